"""
One map in every colormap
=========================

Each country's age structure in 2020, against that of the world. The keys go without
their scales here, to show the colors alone. :doc:`/colors` says which colormap to
choose when.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

world = tc.datasets.countries()
ages = {"Young": "young", "Working": "working", "Old": "old"}
cmaps = {
    "tricolore": "tricolore",
    "tricolore_uniform": "tricolore_uniform",
    "tricolore_light": "tricolore_light",
    "tricolore_cvd": "tricolore_cvd",
    'TernaryColormap(space="lab")': tc.TernaryColormap(space="lab"),
    "tricolore_sextant": "tricolore_sextant",
    "tricolore_rgb": "tricolore_rgb",
    "tricolore_wheel": "tricolore_wheel",
}
bare = {"crop": False, "show_center": False, "loc": "lower left", "fraction": 0.24}

fig, axes = plt.subplots(4, 2, figsize=(8.4, 8.6), layout="constrained")
for ax, (name, cmap) in zip(axes.flat, cmaps.items(), strict=True):
    norm = tc.TernaryNorm(center="pooled", spread=1.5)
    if name == "tricolore_sextant":
        norm = tc.SextantNorm(center="pooled")
    tc.choropleth(world, parts=ages, norm=norm, cmap=cmap, key_kws=bare, ax=ax)
    key = ax.collections[0].colorkey
    for axis in key.ax.taxis, key.ax.laxis, key.ax.raxis:
        axis.set_ticks([])
    ax.set_title(name, size="medium")
fig.suptitle("Young Africa and old Europe, in eight colormaps")
fig.supxlabel("Data: UN (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
