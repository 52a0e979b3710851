"""
Centering shows the differences
===============================

Most people in nearly every country are of working age, so the plain scale gives only
shades of olive. Centered on the world's age structure, it shows who is young or old.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

world = tc.datasets.countries()
ages = {"15 to 64": "working", "Under 15": "young", "65 and over": "old"}
scales = {
    "Uncentered: gray would be equal thirds": {},
    "Centered: gray is the world as a whole": {"center": "pooled", "spread": 1.5},
}

fig, axes = plt.subplots(2, figsize=(7.2, 5.4), layout="constrained")
for ax, (title, scale) in zip(axes, scales.items(), strict=True):
    tc.choropleth(world, parts=ages, **scale, key_kws={"show_data": True}, ax=ax)
    ax.set_title(title, size="medium")
fig.suptitle("Africa is young and Europe old: age structure in 2020")
fig.supxlabel("Data: UN (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
