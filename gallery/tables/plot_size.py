"""
Discs that follow the people
============================

A map gives most ink to large, empty regions. With ``size``, each region gets a disc
whose area is in proportion to a column.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

world = tc.datasets.countries()
world["Million people"] = (world["young"] + world["working"] + world["old"]) / 1e6
ages = {"Under 15": "young", "15 to 64": "working", "65 and over": "old"}

plt.figure(figsize=(8, 4.6), layout="constrained")
ax = tc.choropleth(
    world, parts=ages, size="Million people", center="pooled", spread=1.5
)
ax.figure.suptitle("Most people live in Asia")
ax.figure.supxlabel("Data: UN, for 2020 (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
