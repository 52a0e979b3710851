"""
Forms of the key
================

A to D are the forms of Figure 3 in Schöley's paper on the centered scheme. Spokes
need the least room, and percentage points say how far a country is from the mean.
"""

import matplotlib.pyplot as plt
from matplotlib.cm import ScalarMappable

import mpl_tricolore as tc

world = tc.datasets.countries()
values = tc.compose(world["young"], world["working"], world["old"])
labels = ["Under 15", "15 to 64", "65 and over"]

forms = {
    'A: "crosshair"': {"form": "crosshair"},
    'B: "relative"': {"form": "relative"},
    'C: "centered"': {},
    'D: "plain"': {"form": "plain"},
    '"spokes"': {"form": "spokes"},
    'C with units="points"': {"units": "points"},
}
fig, axes = plt.subplots(2, 3, figsize=(8.4, 6.4), layout="constrained")
for ax, (title, options) in zip(axes.flat, forms.items(), strict=True):
    norm = tc.TernaryNorm(None if title.startswith("A") else "mean")
    tc.colorkey(
        ScalarMappable(norm, "tricolore"),
        cax=ax,
        labels=labels,
        values=values,
        show_data=True,
        data_kws={"alpha": 0.35},
        fontsize=8.5,
        **options,
    )
    ax.set_title(title, fontweight="bold", fontsize="medium")
fig.suptitle("Six keys for the age structure of the world's countries in 2020")
fig.supxlabel("Data: UN, World Population Prospects 2024", size="x-small")
plt.show()
