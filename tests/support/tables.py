"""A small table that every table plot can draw, and a call for each."""

from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from shapely import box

import mpl_tricolore as tc
from tests.support.data import sample
from tests.support.figures import drawn_texts

ABC = ["a", "b", "c"]
SHARES = sample(6, seed=4)
TOTALS = np.array([1, 25, 100, 400, 400, 900])
COUNTS = SHARES * TOTALS[:, None]
CELLS = np.array([(x, y) for y in range(2) for x in range(3)])
TABLE = pd.DataFrame(np.hstack([CELLS, COUNTS]), columns=["x", "y", *ABC]).assign(
    geometry=[box(x, y, x + 1, y + 1) for x, y in CELLS]
)
PLOTS = {
    "scatterplot": partial(tc.scatterplot, x="x", y="y", parts=ABC, s=300),
    "heatmap": partial(tc.heatmap, x="x", y="y", parts=ABC),
    "choropleth": partial(tc.choropleth, parts=ABC),
}


def middles(name):
    """Return where the plot of that name shows each row."""
    return CELLS + 0.5 * (name != "scatterplot")


def small_axes(**options):
    return plt.figure(figsize=(3, 2), **options).add_subplot()


def shown(ax):
    return {text.get_text() for text in drawn_texts(ax.figure)}
