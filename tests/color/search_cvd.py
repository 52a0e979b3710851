"""The search that found the colors of "tricolore_cvd".

Run ``python -m tests.color.search_cvd``; it takes a few minutes.
"""

import numpy as np
from colorspacious import cspace_convert
from matplotlib.colors import to_hex

import mpl_tricolore as tc
from tests.color.measures import CLASSES, smallest_distances


def colormap(levels):
    """Build a colormap from three corners and a gray, in levels of 255."""
    values = np.rint(levels) / 255
    return tc.CornerColormap(values[:9].reshape(3, 3), [values[9]] * 3)


def loss(levels):
    rgb = np.rint(255 * tc.colorize(CLASSES, cmap=colormap(levels))[:, :3]) / 255
    # Simulated colors may leave the gamut, and tools differ on whether to clip them.
    apart = min(smallest_distances(rgb, clip=clip).min() for clip in (True, False))
    corners = cspace_convert(np.reshape(levels[:9], (3, 3)), "sRGB255", "CIELCh")
    # Corners must be colorful, to be named, and stand out from white paper.
    drab = np.maximum(40 - corners[:, 1], 0).sum()
    pale = np.maximum(corners[:, 0] - 92, 0).sum()
    return -apart + 0.2 * (drab + pale)


if __name__ == "__main__":
    from scipy.optimize import differential_evolution

    bounds = [(0, 255)] * 9 + [(100, 200)]
    best = differential_evolution(
        loss,
        bounds,
        seed=1,
        maxiter=500,
        popsize=8,
        recombination=0.9,
        tol=0,
        polish=False,
    )
    levels = np.rint(best.x)
    print([to_hex(color / 255) for color in levels[:9].reshape(3, 3)])
    print(to_hex([levels[9] / 255] * 3), f"{-best.fun:.2f}")
