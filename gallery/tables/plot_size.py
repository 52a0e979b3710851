"""
Discs that follow the people
============================

A map gives most ink to large, empty regions. With ``size``, each region gets a disc
whose area is in proportion to a column.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

world = tc.datasets.countries()
world["People"] = world["young"] + world["working"] + world["old"]
ages = {"15 to 64": "working", "Under 15": "young", "65 and over": "old"}

fig, ax = plt.subplots(figsize=(7.2, 4.4), layout="constrained")
tc.choropleth(world, parts=ages, size="People", center="pooled", spread=1.5, ax=ax)
fig.suptitle("Most people live in Asia, between a young Africa and an old Europe")
fig.supxlabel("Data: UN, for 2020 (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
