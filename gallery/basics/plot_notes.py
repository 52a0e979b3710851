"""
A key with notes
================

The key of Kashnitsky and Schöley's map in The Lancet (2018): cropped to the data,
with working age on top, each side named beside its arrow, and four named places.
"""

import matplotlib.pyplot as plt
import pandas as pd

import mpl_tricolore as tc

world = pd.DataFrame(tc.datasets.countries()).set_index("name")

ax = tc.choropleth(
    world,
    parts={"Young": "young", "Working age": "working", "Old": "old"},
    center="mean",
    spread=2,
    key_kws={
        "corners": ["left", "top", "right"],
        "form": "plain",
        "crop": True,
        "show_data": True,
    },
)
key = ax.collections[0].colorkey
for axis in key.ax.taxis, key.ax.laxis, key.ax.raxis:
    axis.set_label_position("tick2")
for name in "Niger", "Qatar", "Japan", "India":
    key.annotate(world.loc[name], name)
ax.set_title("The Gulf states are of working age, and Japan is old (2020)")
ax.figure.supxlabel(
    "Data: UN, World Population Prospects 2024; Natural Earth", size="x-small"
)
plt.show()
