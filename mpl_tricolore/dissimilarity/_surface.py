"""Draws the diagram's colors and lines."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch, Polygon

from .._math import schemes
from .._math.types import Floats
from ._geometry import CORNERS, HEXAGON, LARGEST_STD, RADIUS, path_vertices

_PIXELS = 400


def _draw_surface(
    ax: Axes, wide_white: bool, hexagon: bool, rings: Sequence[float]
) -> None:
    """Draw the colors, the outline, the three axes and the *rings*."""
    edge = 1.02 * RADIUS
    steps = np.linspace(-edge, edge, 2 * _PIXELS + 1, dtype=np.float32)[1::2]
    points = np.stack(np.meshgrid(steps, steps)).reshape(2, -1)
    # Ratios that differ by a constant have one color, so any solution serves.
    rgb = schemes.wheel(2 * CORNERS.astype(np.float32) @ points, wide_white=wide_white)
    pixels = np.rint(255 * rgb).astype(np.uint8).T.reshape(_PIXELS, _PIXELS, 3)
    image = ax.imshow(pixels, origin="lower", extent=(-edge, edge, -edge, edge))
    image.set(mouseover=False, in_layout=False)

    outline = _add_outline(ax, HEXAGON if hexagon else CORNERS)
    outline.set_edgecolor(mpl.rcParams["axes.edgecolor"])
    image.set_clip_path(outline)
    if hexagon:
        _add_outline(ax, CORNERS).set(edgecolor="black", alpha=0.4, linestyle=":")
    for std in rings:
        ring = Circle((0, 0), RADIUS * std / LARGEST_STD, fill=False, in_layout=False)
        ring.set(edgecolor="black", alpha=0.45, linewidth=0.5)
        ax.add_patch(ring).set_clip_path(outline)
    for corner in CORNERS:
        arrow = _add_arrow(ax, np.zeros(2), corner)
        arrow.set(linewidth=0.6, mutation_scale=7, alpha=0.7)
    ax.set_axis_off()


def _draw_path(ax: Axes, ratios: Floats) -> None:
    """Draw the three steps that lead to one point."""
    stops = path_vertices(ratios)
    for start, stop, ratio in zip(stops, stops[1:], ratios, strict=False):
        if ratio > 0:
            _add_arrow(ax, start, stop).set(
                linewidth=1.3, mutation_scale=10, zorder=2.4
            )


def _add_outline(ax: Axes, corners: Floats) -> Polygon:
    outline = Polygon(corners, fill=False, linewidth=0.6)
    ax.add_patch(outline).set(clip_on=False, in_layout=False)
    return outline


def _add_arrow(ax: Axes, start: Floats, stop: Floats) -> FancyArrowPatch:
    arrow = FancyArrowPatch(
        tuple(start), tuple(stop), arrowstyle="-|>", shrinkA=0, shrinkB=0
    )
    ax.add_patch(arrow).set(color="black", clip_on=False, in_layout=False)
    return arrow
