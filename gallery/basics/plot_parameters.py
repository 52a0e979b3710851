"""
What each parameter does
========================

A key needs no plot: a bare ``ScalarMappable`` is enough. The middle triangle of
each row shows the default, except for the center and the breaks.
"""

import matplotlib.pyplot as plt
from matplotlib.cm import ScalarMappable

import mpl_tricolore as tc

SETTINGS = {
    "center": ("The center is gray", [None, (20, 30, 50), (4, 24, 72)]),
    "spread": ("Spread shrinks the gray area", [0.5, 1, 3]),
    "breaks": ("Breaks cut the colors into classes", [2, 4, 10]),
    "hue": ("Hue turns the colors around the circle", [0, 0.2, 0.6]),
    "chroma": ("Chroma makes the corners more colorful", [0.3, 0.7, 1]),
    "lightness": ("Lightness brightens all colors", [0.6, 0.8, 0.95]),
    "contrast": ("Contrast darkens the center", [0, 0.4, 0.8]),
}
WHOLE_TRIANGLE = {"form": "plain", "crop": False, "show_center": False, "fontsize": 9}

for name, (title, choices) in SETTINGS.items():
    fig, axes = plt.subplots(1, 3, figsize=(6.8, 2.3), layout="constrained")
    fig.suptitle(title)
    for ax, choice in zip(axes, choices, strict=True):
        if name in ("center", "spread", "breaks"):
            scale = ScalarMappable(tc.TernaryNorm(**{name: choice}), "tricolore")
        else:
            cmap = tc.TernaryColormap(**{name: choice})
            scale = ScalarMappable(tc.TernaryNorm(), cmap)
        tc.colorkey(scale, cax=ax, title=f"{name}={choice}", **WHOLE_TRIANGLE)
plt.show()
