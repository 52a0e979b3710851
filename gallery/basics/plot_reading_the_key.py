"""
Reading the key
===============

From a color to its three shares: follow one line of each part to its ticks.
"""

import matplotlib.pyplot as plt
from matplotlib.cm import ScalarMappable

import mpl_tricolore as tc

world = tc.datasets.countries()
columns = ["young", "working", "old"]
values = tc.compose(*(world[column] for column in columns))
china = [world[column][list(world["name"]).index("China")] for column in columns]

fig, ax = plt.subplots(figsize=(6.4, 4.6), layout="constrained")
key = tc.colorkey(
    ScalarMappable(tc.TernaryNorm(center="mean", spread=2), "tricolore"),
    cax=ax,
    labels=["Under 15", "15 to 64", "65 and over"],
    title="China has few children and many old people",
    values=values,
    show_data=True,
    data_kws={"alpha": 0.3},
    fontsize=11,
)
key.highlight(china)
key.annotate(china, "China: follow the black lines")
key.annotate(key.mappable.norm.center, "Gray is the mean country")
fig.supxlabel("Data for 2020: UN, World Population Prospects 2024", size="x-small")
plt.show()
