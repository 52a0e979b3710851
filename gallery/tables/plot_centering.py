"""
Centering shows the differences
===============================

Most people in nearly every country are of working age, so the plain scale gives only
shades of teal. Centered on the world's age structure, it shows who is young or old.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

world = tc.datasets.countries()
ages = {"Under 15": "young", "15 to 64": "working", "65 and over": "old"}

fig, (top, bottom) = plt.subplots(2, figsize=(7.6, 7.8), layout="constrained")
tc.choropleth(world, parts=ages, ax=top)
top.set_title("Uncentered")
tc.choropleth(world, parts=ages, center="pooled", spread=1.5, ax=bottom)
bottom.set_title("Centered")
fig.suptitle("Africa is young, and Europe old")
fig.supxlabel("Data: UN, for 2020 (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
