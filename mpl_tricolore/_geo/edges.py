"""Follows the edges of shapes from one coordinate system into another.

An edge is straight in the data's own system, as in cartopy, and so mostly a curve in
any other. All vertices are converted in one go. Then the edges that are long enough to
show are halved, all at once, until each half's middle lies where a straight line would
have it. A half that never gets there spans a tear, such as the edge of a map.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._input.checks import is_instance
from .._math.types import Bools, Floats, Ints
from .shapes import Shapes

if TYPE_CHECKING:
    from pyproj import CRS


#: An edge is straight enough if its middle is off by less than this share of its
#: length, or than the second share of the extent of all shapes.
_BEND, _UNSEEN = 0.004, 1e-4
#: An edge shorter than this share of the extent is not looked at.
_SHORT = 1e-3
#: An edge longer than this share of the equator is halved anyway, so many times at
#: most. Its middle alone says too little: it may be an S, or go around the world.
LONG, _BLIND_HALVINGS = 1 / 36, 6
_HALVINGS = 15
#: As a share of the equator, the widest gap that an edge may bridge at the date line.
_WIDEST_GAP = 1 / 12


def unwrapped(shapes: Shapes, crs: "CRS | None", period: float | None) -> Shapes:
    """Make x run on where an edge crosses the date line, as from 179 to -179.

    A ring around a pole then ends a *period* from its start.
    """
    if is_instance(crs, "cartopy.crs", "CRS") and crs.is_geodetic():
        shapes = _along_great_circles(shapes, crs.get_geod())
    if (
        period is None
        or not (shapes.boxes[:, 2] - shapes.boxes[:, 0] > period / 2).any()
    ):
        return shapes
    dx, dy = shapes.steps(shapes.xy).T
    turns = np.round(dx / period)
    gaps = np.abs(dx / period - turns).round(8)
    # A box or a band means its long edges, and these run along a parallel. So do those
    # of a grid's cell at the date line, but it is as wide as the other cells.
    widths = gaps[(turns == 0) & (dy == 0) & (dx != 0)]
    short = gaps < _WIDEST_GAP
    crossing = (turns != 0) & short & (((dy != 0) & (gaps > 0)) | np.isin(gaps, widths))
    rings = shapes.any_in_ring(crossing) & ~shapes.any_in_ring((turns != 0) & ~short)
    if not rings.any():
        return shapes
    xy = shapes.xy.copy()
    xy[:, 0] -= period * shapes.running_sum(turns * shapes.per_vertex(rings))
    return replace(shapes, xy=xy).oriented()


def _along_great_circles(shapes: Shapes, geod: Any) -> Shapes:
    """Add a vertex about every degree, for ``transform=ccrs.Geodetic()``."""
    added = np.hypot(*shapes.steps(shapes.xy).T).clip(max=360).astype(int)
    if not added.any():
        return shapes
    points = [
        geod.npts(*shapes.xy[edge], *shapes.xy[edge + 1], added[edge])
        for edge in np.flatnonzero(added)
    ]
    return shapes.inserted(np.repeat(np.arange(len(added)), added), np.vstack(points))


def follow_edges(
    shapes: Shapes,
    convert: Callable[[Floats], Floats],
    equator: float,
    *,
    period: float | None = None,
    widest: float = np.inf,
) -> tuple[Shapes, Bools]:
    """Convert the vertices, add more along curves, and tell which start a torn edge.

    The *equator* has this length in the unit of the *shapes*. The converted x may have
    a *period*. At most *widest* of the converted shapes will be seen.
    """

    def difference(ends: Floats, starts: Floats | float = 0) -> Floats:
        steps = ends - starts
        if period is not None:
            steps[:, 0] -= period * np.round(steps[:, 0] / period)
        return steps

    moved = replace(shapes, xy=convert(shapes.xy))
    extent = min(_extent(moved, period), widest)
    chosen = _reach(difference(moved.steps(moved.xy))) > _SHORT * extent
    edges = np.flatnonzero(chosen | (_reach(shapes.steps(shapes.xy)) > LONG * equator))
    # A segment starts this far along its edge, and has these converted ends.
    along, first, last = np.zeros(len(edges)), moved.xy[edges], moved.xy[edges + 1]
    added: list[tuple[Ints, Floats, Floats]] = []
    for depth in range(1, _HALVINGS + 1):
        whole = shapes.xy[edges + 1] - shapes.xy[edges]
        halfway = along + 0.5**depth
        middle = convert(shapes.xy[edges] + halfway[:, None] * whole)
        halves = difference(middle, first), difference(last, middle)
        allowed = np.maximum(_BEND * _reach(halves[0] + halves[1]), _UNSEEN * extent)
        split = _reach(halves[0] - halves[1]) / 2 > allowed
        split |= np.isnan(middle[:, 0]) & ~np.isnan(first[:, 0] + last[:, 0])
        if depth <= _BLIND_HALVINGS:
            split |= _reach(whole) * 0.5 ** (depth - 1) > LONG * equator
        edges, along, halfway = edges[split], along[split], halfway[split]
        first, middle, last = first[split], middle[split], last[split]
        added.append((edges, halfway, middle))
        if depth == _HALVINGS or not len(edges):
            break
        edges, along = np.tile(edges, 2), np.concatenate([along, halfway])
        first, last = np.vstack([first, middle]), np.vstack([middle, last])
    after, places, points = map(np.concatenate, zip(*added, strict=True))
    order = np.lexsort((places, after))
    # Both halves of a segment that was still bent at the end count as torn.
    unresolved = (np.arange(len(after)) >= len(after) - len(edges))[order]
    torn = np.insert(np.zeros(len(moved.xy), dtype=bool), after[order] + 1, unresolved)
    torn[:-1] |= torn[1:]
    return moved.inserted(after[order], points[order]), torn


def _reach(steps: Floats) -> Floats:
    """Return the longer side of each step, which is quicker than its length."""
    reach: Floats = np.maximum(np.abs(steps[:, 0]), np.abs(steps[:, 1]))
    return reach


def _extent(shapes: Shapes, period: float | None) -> float:
    """Return the longer side of the box around all vertices that have a place."""
    boxes = shapes.boxes[~np.isnan(shapes.boxes[:, 0])]
    if not len(boxes):
        return np.inf
    sides = boxes[:, 2:].max(axis=0) - boxes[:, :2].min(axis=0)
    # The corners of a band around the world may all be one point.
    return float(sides.max()) or (period or np.inf)
