"""
Compositional fields
====================

Named regions are perturbed with the grid, so a sample stays in its class. Centered
on a sandy soil, the diagram magnifies the classes that matter there.
"""

import matplotlib.pyplot as plt
from mpltern.datasets import soil_texture_classes

import mpl_tricolore  # noqa: F401  (registers the projection)

fig = plt.figure(figsize=(9, 4.6), layout="constrained")
centers = {"Original": None, "Centered on 10% clay, 70% sand": (10, 70, 20)}
for place, (title, center) in enumerate(centers.items(), start=1):
    ax = fig.add_subplot(1, 2, place, projection="tricolore", center=center)
    fields = ax.fields(soil_texture_classes)
    for name, color in {"sand": "#fbe7a1", "loamy sand": "#f2c078"}.items():
        fields[name].set(facecolor=color, zorder=0.4)
    ax.set_labels(["Clay", "Sand", "Silt"])
    ax.grid(color="0.88")
    ax.tick_params(labelsize="small")
    ax.set_title(title, size="medium")
fig.suptitle("Centering makes room for the sandy classes of soil")
fig.supxlabel("USDA soil texture classes, via mpltern", size="x-small")
plt.show()
