"""
One map in every colormap
=========================

Each country's age structure in 2020, against that of the average country. Africa
is young, the Gulf states are of working age, and Europe and Japan are old. The
keys go without their scales here, to show the colors alone.
:doc:`/colors` says which colormap to choose when.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

world = tc.datasets.countries()
ages = {"Young": "young", "Working": "working", "Old": "old"}
continuous = tc.TernaryNorm(center="mean", spread=1.5)
CHOICES = {
    "tricolore": "tricolore",
    "tricolore_uniform": "tricolore_uniform",
    "tricolore_light": "tricolore_light",
    "tricolore_cvd": "tricolore_cvd",
    'TernaryColormap(space="lab")': tc.TernaryColormap(space="lab"),
    "tricolore_sextant": "tricolore_sextant",
    "tricolore_rgb": "tricolore_rgb",
    "tricolore_wheel": "tricolore_wheel",
}
BARE = {"crop": False, "show_center": False}

fig, axes = plt.subplots(4, 2, figsize=(9, 7), layout="constrained")
for ax, (name, cmap) in zip(axes.flat, CHOICES.items(), strict=True):
    norm = tc.SextantNorm("mean") if name == "tricolore_sextant" else continuous
    tc.choropleth(world, parts=ages, norm=norm, cmap=cmap, key=False, ax=ax)
    key = tc.colorkey(ax, **BARE, location="left")
    for axis in key.ax.taxis, key.ax.laxis, key.ax.raxis:
        axis.set_ticks([])
    ax.set_title(name, fontsize=10)
fig.suptitle("Young Africa and old Europe, in eight colormaps")
fig.supxlabel("Data: UN World Population Prospects 2024; Natural Earth", fontsize=8)
plt.show()
