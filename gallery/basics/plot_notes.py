"""
A key with notes
================

After Kashnitsky and Schöley's map in The Lancet (2018): the key has a plain grid, is
cropped to the data, and names four places.
"""

import matplotlib.pyplot as plt
import pandas as pd

import mpl_tricolore as tc

world = pd.DataFrame(tc.datasets.countries()).set_index("name")
ages = {"Under 15": "young", "15 to 64": "working", "65 and over": "old"}

plain = {"form": "plain", "crop": True, "show_data": True}
ax = tc.choropleth(world, parts=ages, center="pooled", spread=1.5, key_kws=plain)
for name in "Niger", "Qatar", "Japan", "India":
    ax.collections[0].colorkey.annotate(world.loc[name], name)
ax.figure.suptitle("Niger is young, and Japan old (2020)")
ax.figure.supxlabel("Data: UN (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
