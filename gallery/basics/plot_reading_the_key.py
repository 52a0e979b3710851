"""
Teaching the key
================

Highlight a composition or a class, or label the key in percentage points from
the center.
"""

import matplotlib.pyplot as plt
from matplotlib.cm import ScalarMappable

import mpl_tricolore as tc

labels = ["Clay", "Sand", "Silt"]
fig, axes = plt.subplots(1, 3, figsize=(7.5, 3.1), layout="constrained")
fig.suptitle("Three ways to explain a key")

smooth = ScalarMappable(tc.TernaryNorm(), "tricolore")
key = tc.colorkey(smooth, cax=axes[0], labels=labels, title="One sample")
key.highlight([47, 23, 30])

classes = ScalarMappable(tc.TernaryNorm(breaks=4), "tricolore")
key = tc.colorkey(classes, cax=axes[1], labels=labels, title="One class")
key.highlight(tc.classify([15, 55, 30], classes.norm))

centered = ScalarMappable(tc.TernaryNorm(center=(20, 45, 35)), "tricolore")
tc.colorkey(
    centered, cax=axes[2], labels=labels, title="From the center", units="points"
)
plt.show()
