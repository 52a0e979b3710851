"""
Compositional fields
====================

Named regions move with the data, so a sample stays in its class. Centered on a
sandy soil, the diagram magnifies the classes that matter there.
"""

import matplotlib.pyplot as plt
import numpy as np
from mpltern.datasets import soil_texture_classes

import mpl_tricolore as tc

soils = np.random.default_rng(2).dirichlet([4, 50, 8], 25)  # clay, sand, silt

fig = plt.figure(figsize=(9, 4.6), layout="constrained")
centers = {"Original": None, "Centered on the samples": tc.simplex.center(soils)}
for place, (title, center) in enumerate(centers.items(), start=1):
    ax = fig.add_subplot(1, 2, place, projection="tricolore", center=center)
    ax.fields(soil_texture_classes)
    ax.scatter(*soils.T, s=14, color="C1", alpha=0.6, linewidth=0)
    ax.set_labels(["Clay", "Sand", "Silt"])
    ax.grid(color="0.88")
    ax.tick_params(labelsize="small")
    ax.set_title(title)
fig.suptitle("USDA soil texture classes, with simulated samples")
plt.show()
