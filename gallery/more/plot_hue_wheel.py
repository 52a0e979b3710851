"""
How Tree Colors share out the hues
==================================

Each node cuts its range of hues into one slot for each child, in a shuffled order.
A child keeps the middle three quarters of its slot, and the gaps part the branches.
This is the hue wheel of Tennekes and de Jonge, drawn from ``hue_ranges``.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import to_rgb

import mpl_tricolore as tc

tree = {
    "A": {"1": ["a", "b"], "2": ["a", "b", "c"]},
    "B": {"1": ["a", "b", "c"], "2": ["a", "b"], "3": ["a"]},
    "C": {"1": ["a", "b"], "2": ["a", "b"], "3": ["a", "b"], "4": ["a"], "5": ["a"]},
}
colors = tc.tree_colors(tree)
slots = tc.tree_colors(tree, fraction=1)
wheel = list(tc.tree_colors(range(360), permute=False, lightness=80).values())
steps = [
    ("Three branches share the circle", slots, 1),
    ("Each keeps the middle of its slot", colors, 1),
    ("Their children do the same", colors, 2),
    ("And so do theirs", colors, 3),
]

fig, axes = plt.subplots(
    2, 2, figsize=(6, 6.6), layout="constrained", subplot_kw={"projection": "polar"}
)
for ax, (title, scheme, depth) in zip(axes.flat, steps, strict=True):
    ax.pcolormesh(
        np.radians(range(361)), [0.88, 1], [list(map(to_rgb, wheel))], rasterized=True
    )
    for path, (low, high) in scheme.hue_ranges.items():
        if len(path) <= depth:
            hue, width = np.radians([(low + high) / 2, high - low])
            inner = 0.01 + 0.21 * len(path)
            height = 0.21 * (4 - depth if len(path) == depth else 1)
            ax.bar(hue, height, width, inner, color=scheme[path], ec="w", lw=0.5)
        if len(path) == depth:
            turn = np.degrees(hue) + 180 * (np.cos(hue) < 0) if depth == 3 else 0
            size = ["large", "medium", "x-small"][depth - 1]
            place = {"ha": "center", "va": "center", "rotation": turn}
            ax.text(hue, 1.14, "".join(path), size=size, **place)
    ax.set_title(title, size="medium")
    ax.set_ylim(0, 1.2)
    ax.set_axis_off()
fig.suptitle("A node's hue is the middle of its range")
plt.show()
