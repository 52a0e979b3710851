"""
Three samples, original and centered
====================================

The simulation of von Eynatten, Pawlowsky-Glahn and Egozcue (2002): 25 samples
from an additive logistic normal distribution, placed near the middle, an edge and
a corner. Centering gives each the same shape, and the grid still shows the
original shares.
"""

import matplotlib.pyplot as plt
import numpy as np

from mpl_tricolore import simplex

log_ratios = np.random.default_rng(1).multivariate_normal(
    [0, 0], [[0.5, 0.3], [0.3, 0.5]], 25
)
sample = simplex.close(np.exp(np.column_stack([log_ratios, np.zeros(25)])))
sample = simplex.change(simplex.center(sample), sample)

centers = [(33.6, 42.8, 23.6), (48.4, 50.0, 1.6), (4.6, 8.3, 87.2)]
fig = plt.figure(figsize=(6.4, 8.6), layout="constrained")
for row, center in enumerate(centers):
    parts = simplex.perturb(sample, center)
    for column, perturbed in enumerate([False, True]):
        ax = fig.add_subplot(
            3,
            2,
            2 * row + column + 1,
            projection="tricolore",
            center=center if perturbed else None,
        )
        ax.scatter(*parts.T, s=10, color="C0", zorder=3)
        ax.group_center(*parts.T, color="C3", s=40)
        ax.set_labels(["X", "Y", "Z"], perturbed=perturbed)
        ax.tick_params(labelsize="small")
        ax.set_title("Centered" if perturbed else f"Center {center}", size="medium")
fig.suptitle("Perturbation spreads out crowded samples (simulated)")
plt.show()
