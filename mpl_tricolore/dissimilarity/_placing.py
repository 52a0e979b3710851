"""Finds a free place for each point's name. All lengths are in points.

Points and names are marked on a raster, so the time for one name does not depend
on how many others there are.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.transforms import Bbox

from .._math.types import Bools, Floats, Ints

_DIRECTIONS = np.array(
    [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]
)
_OFFSETS = 3.5 * _DIRECTIONS / np.hypot(*_DIRECTIONS.T)[:, None]
_CLEARANCE = 6.0  # from a name to the points that it does not belong to
_CLUSTER = 8.0  # points this near to each other may share the room around them
_MAX_CELLS = 1500  # along a side


def _place_point_names(
    points: Floats, sizes: Floats, view: Floats, taken: Sequence[Bbox]
) -> Floats:
    """Return the middle of each name, or NaN. Earlier names choose first."""
    halves = sizes[:, None] / 2
    middles = points[:, None] + _DIRECTIONS * halves + _OFFSETS
    lows, highs = middles - halves, middles + halves
    raster = _Grid(view)
    fitting = ((lows > view[0]) & (highs < view[1])).all(axis=2)
    fitting &= ~raster.near_others(points, lows - _CLEARANCE, highs + _CLEARANCE)

    used = np.zeros(raster.shape, bool)
    for box in taken:
        x0, y0, x1, y1 = raster.spans(*box.get_points())
        used[x0:x1, y0:y1] = True
    spans = raster.spans(lows, highs)
    found = np.full(points.shape, np.nan)
    for name in np.flatnonzero(fitting.any(axis=1)):
        for side in np.flatnonzero(fitting[name]):
            x0, y0, x1, y1 = spans[name, side]
            if not used[x0:x1, y0:y1].any():
                used[x0:x1, y0:y1] = True
                found[name] = middles[name, side]
                break
    return found


class _Grid:
    """Square cells over the view."""

    def __init__(self, view: Floats) -> None:
        self._origin, extent = view[0], view[1] - view[0]
        self._cell = max(extent.max() / _MAX_CELLS, 1)
        self.shape = (extent // self._cell).astype(int) + 1

    def spans(self, lows: Floats, highs: Floats) -> Ints:
        """Return the first cells and the stops of boxes, as ``x0, y0, x1, y1``."""
        starts = (lows - self._origin) // self._cell
        stops = (highs - self._origin) // self._cell + 1
        ends = np.clip([starts, stops], 0, self.shape).astype(int)
        return np.concatenate(list(ends), axis=-1)

    def near_others(self, points: Floats, lows: Floats, highs: Floats) -> Bools:
        """Tell which of each point's boxes hold a point from beyond its cluster."""
        x0, y0, x1, y1 = self.spans(points, points).T
        counts = np.zeros(self.shape + 1, int)
        np.add.at(counts, (x1, y1), (x0 < x1) & (y0 < y1))
        before = counts.cumsum(axis=0).cumsum(axis=1)

        def count(lows: Floats, highs: Floats) -> Ints:
            x0, y0, x1, y1 = np.moveaxis(self.spans(lows, highs), -1, 0)
            inside: Ints = (
                before[x1, y1] - before[x0, y1] - before[x1, y0] + before[x0, y0]
            )
            return inside

        own = points[:, None]
        cluster = np.maximum(lows, own - _CLUSTER), np.minimum(highs, own + _CLUSTER)
        crowded: Bools = count(lows, highs) > count(*cluster)
        return crowded
