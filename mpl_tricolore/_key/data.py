"""The plotted data within the key: as points or as density contours."""

import numpy as np
from contourpy import contour_generator  # a dependency of matplotlib
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PathCollection

from .._diagram.axes import TricoloreAxes
from .._input.types import Properties
from .._math.types import Floats
from .style import black_or_white, halo

MAX_POINTS = 2000
DENSITY_LEVELS = (0.5, 0.9)
_BINS = 96


def marker_area(count: int, side: float) -> float:
    """Return the area of each of *count* dots on a triangle with this side."""
    return float(np.clip(450 / max(count, 1), 1.0, 7) * np.clip(side / 110, 0.4, 2))


def draw_points(
    ax: TricoloreAxes, shares: Floats, under: Floats, style: Properties
) -> PathCollection:
    """Draw a dot per composition, to stand out on the color *under* it."""
    defaults: Properties = {"linewidths": 0, "zorder": 2.6}
    if not style.keys() & {"c", "color", "facecolor", "facecolors", "fc"}:
        alpha = 0.7 if len(shares) < 400 else 0.45
        inks = black_or_white(under)
        defaults.update(facecolors=inks if inks.any() else "black", alpha=alpha)
    if style.keys() & {"lw", "linewidth", "edgecolor", "edgecolors", "ec", "marker"}:
        del defaults["linewidths"]
    # Thousands of markers would make a vector file of the key large.
    defaults["rasterized"] = len(shares) > 1000
    points: PathCollection = ax.scatter(*shares.T, **{**defaults, **style})
    return points


def draw_density(ax: TricoloreAxes, shares: Floats, style: Properties) -> Artist:
    """Outline the smallest regions that hold half, and nine tenths, of the data."""
    lines = LineCollection([], colors="black", linewidths=[0.9, 0.5], zorder=2.6)
    lines.set_path_effects(halo(0.6))
    points = ax.transProjection.transform(shares)
    if len(points):
        segments, widths = [], []
        for level, width in zip(_contours(points), lines.get_linewidth(), strict=True):  # type: ignore[arg-type]
            segments += level
            widths += [width] * len(level)
        lines.set(segments=segments, linewidth=widths)
    lines.set(**style)
    ax.add_collection(lines, autolim=False)
    return lines


def _contours(points: Floats) -> list[list[object]]:
    low, high = np.quantile(points, [0.002, 0.998], axis=0)
    margin = 0.2 * (high - low) + 1e-6
    limits = np.column_stack([low - margin, high + margin])
    counts, x, y = np.histogram2d(points[:, 0], points[:, 1], _BINS, limits)
    # A Gaussian kernel, as wide as Scott's rule asks for data that span the bins.
    width = max(_BINS / 9 * len(points) ** (-1 / 6), 1.5)
    steps = np.arange(_BINS)
    kernel = np.exp(-0.5 * ((steps - steps[:, None]) / width) ** 2)
    density = kernel @ counts @ kernel
    order = np.argsort(-density, axis=None)
    held = np.cumsum(counts.ravel()[order]) / len(points)
    heights = density.ravel()[order][np.searchsorted(held, DENSITY_LEVELS)]
    generator = contour_generator((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, density.T)
    return [list(generator.lines(0.999 * height)) for height in heights]
