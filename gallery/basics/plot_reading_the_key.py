"""
Reading the key
===============

From a color to its three shares: follow one line of each part to its ticks.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.cm import ScalarMappable

import mpl_tricolore as tc

world = tc.datasets.countries()
people = np.column_stack([world["young"], world["working"], world["old"]])
china = people[world["name"] == "China"][0]
norm = tc.TernaryNorm(tc.simplex.pool(people), spread=1.5)

fig, ax = plt.subplots(layout="constrained")
key = tc.colorkey(
    ScalarMappable(norm, "tricolore"),
    cax=ax,
    labels=["Under 15", "15 to 64", "65 and over"],
    title="China has few children and many old people",
    values=tc.compose(people),
    show_data=True,
    data_kws={"alpha": 0.3},
    fontsize=11,
)
key.highlight(china)
key.annotate(china, "China: follow the black lines")
key.annotate(norm.center, "Gray is the world")
fig.supxlabel("Data for 2020: UN, World Population Prospects 2024", size="x-small")
plt.show()
