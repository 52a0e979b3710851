"""Generated hierarchies, and what the tests of their plots share."""

from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from tests.support.figures import drawn_texts, pixels_at, render

PATHS = [("B", "y", "1"), ("B", "x"), ("A", "z"), ("B", "y", "2"), ("C",)]
TABLE = pd.DataFrame(
    [(*path, None, None)[:3] for path in PATHS], columns=["one", "two", "three"]
)
LEVELS = ["division", "group", "class"]
_WORDS = ["making", "repair", "of", "and", "wooden", "electrical", "boats", "toys"]


@cache
def classification(*counts, seed=0):
    """Make a table with long, coded names and *counts* nodes on its three levels."""
    rng = np.random.default_rng(seed)
    paths = [()]
    for count in counts or (3, 9, 22):
        extra = rng.integers(len(paths), size=count - len(paths))
        sizes = np.bincount(extra, minlength=len(paths)) + 1
        paths = [
            (*p, i + 1) for p, n in zip(paths, sizes, strict=True) for i in range(n)
        ]
    names = {
        path[:depth]: ".".join(map(str, path[:depth]))
        + " - "
        + " ".join(rng.choice(_WORDS, rng.integers(1, 7))).capitalize()
        for path in paths
        for depth in (1, 2, 3)
    }
    rows = [[names[path[:depth]] for depth in (1, 2, 3)] for path in paths]
    turnover = rng.lognormal(10, 1, len(rows))
    turnover[4::7] = np.nan
    return pd.DataFrame(rows, columns=LEVELS).assign(turnover=turnover)


def axes(*size, **figure):
    return plt.figure(figsize=size or None, layout="constrained", **figure).gca()


def bars(ax):
    """Return each bar's length by its name."""
    name = ax.yaxis.get_major_formatter()
    return {name(bar.get_center()[1]): bar.get_width() for bar in ax.patches}


def shown_text(text):
    return text._get_wrapped_text()


def outline(text):
    """Return the rotated rectangle that a text covers."""
    angle, anchor = (
        text.get_rotation(),
        text.get_transform().transform(text.get_position()),
    )
    text.set_rotation(0)
    corners = text.get_window_extent().corners()[[0, 1, 3, 2, 0]]
    return Path(Affine2D().rotate_deg_around(*anchor, angle).transform(corners))


def _luminance(rgb):
    linear = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


def contrasts(ax, drawn=None):
    """Return the WCAG contrast of each name with the pixel behind its middle."""
    drawn, own = drawn or drawn_texts(ax.figure), set(ax.texts)
    texts = {text: box for text, box in drawn.items() if text in own}
    inks = np.array([to_rgb(text.get_color()) for text in texts])
    for text in texts:
        text.set_alpha(0)
    middles = [box.get_points().mean(axis=0) for box in texts.values()]
    ax.figure.set_layout_engine("none")
    behind = pixels_at(ax.figure, middles, render(ax.figure))[:, :3]
    low, high = np.sort([_luminance(inks), _luminance(behind)], axis=0)
    return (high + 0.05) / (low + 0.05)
