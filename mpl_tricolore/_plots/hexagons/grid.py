"""The grid of hexagons that ``Axes.hexbin`` uses, and which one a point lies in."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._input.limits import shown
from ..._input.numbers import read_floats
from ..._input.options import check_integer
from ..._math.types import Floats, Ints

Extent = tuple[float, float, float, float]
_MAX_HEXAGONS = 5_000_000


def read_gridsize(gridsize: int | tuple[int, int]) -> tuple[int, int]:
    """Return how many hexagons go across and up."""
    if isinstance(gridsize, str) or np.shape(gridsize) != (2,):
        across = check_integer(gridsize, "gridsize", 1)
        up = max(int(across / math.sqrt(3)), 1)
    else:
        across, up = (check_integer(n, "gridsize", 1) for n in np.ravel(gridsize))
    if 2 * across * up > _MAX_HEXAGONS:
        raise ValueError(
            f"gridsize={gridsize!r} gives {2 * across * up:,} hexagons; the limit is "
            f"{_MAX_HEXAGONS:,}. Use a smaller one."
        )
    return across, up


def read_extent(extent: Sequence[float]) -> Extent:
    """Check the limits that were given for the grid."""
    limits = read_floats(extent, "extent")
    if limits.shape != (4,) or not (limits[::2] < limits[1::2]).all():
        raise ValueError(
            f"extent={shown(extent)} must list xmin, xmax, ymin and ymax, each maximum "
            "above its minimum."
        )
    left, right, bottom, top = limits.tolist()
    return left, right, bottom, top


def nonsingular(low: float, high: float) -> tuple[float, float]:
    """Return limits that enclose something, even for one point or for none."""
    if low > high:
        return 0.0, 1.0
    largest = max(abs(low), abs(high))
    if largest < 1e-280:
        return -0.1, 0.1
    if high - low <= 1e-15 * largest:
        return low - 0.1 * abs(low), high + 0.1 * abs(high)
    return low, high


@dataclass(frozen=True)
class HexGrid:
    """Two rectangular lattices of centers, the second in the gaps of the first."""

    across: int
    up: int
    extent: Extent  #: left, right, bottom, top

    def __len__(self) -> int:
        return (self.across + 1) * (self.up + 1) + self.across * self.up

    def find(self, x: Floats, y: Floats) -> Ints:
        """Return each point's hexagon, or the number of hexagons if it is in none.

        The arithmetic is matplotlib's, so that points on a border go the same way.
        """
        (left, bottom), (width, height) = self._frame
        with np.errstate(invalid="ignore", over="ignore"):
            x, y = (x - left) / width, (y - bottom) / height
            near_x, near_y, low_x, low_y = (
                x.round(),
                y.round(),
                np.floor(x),
                np.floor(y),
            )
            first = (x - near_x) ** 2 + 3.0 * (y - near_y) ** 2
            second = (x - low_x - 0.5) ** 2 + 3.0 * (y - low_y - 0.5) ** 2
            # Arithmetic on the choice is faster than branching on it.
            on_first = (first < second).astype(float)
            column = low_x + on_first * (near_x - low_x)
            row = low_y + on_first * (near_y - low_y)
            rows = self.up + on_first
            start = (1 - on_first) * ((self.across + 1) * (self.up + 1))
            index = start + column * rows + row
            inside = (row >= 0) & (row < rows)
            inside &= (column >= 0) & (column < self.across + on_first)
        index[~inside] = len(self)
        return np.asarray(index, dtype=np.intp)

    @property
    def centers(self) -> Floats:
        """The center of each hexagon, of shape ``(n, 2)``."""
        first = np.mgrid[: self.across + 1, : self.up + 1].reshape(2, -1)
        second = np.mgrid[: self.across, : self.up].reshape(2, -1) + 0.5
        corner, size = self._frame
        centers: Floats = np.hstack([first, second]).T * size + corner
        return centers

    def corners(self, which: Ints) -> Floats:
        """Return the corners of some hexagons, of shape ``(n, 6, 2)``."""
        unit = np.array([[3, -1], [3, 1], [0, 2], [-3, 1], [-3, -1], [0, -2]]) / 6
        corners: Floats = self.centers[which, None] + unit * self._frame[1]
        return corners

    @property
    def _frame(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The first center, and the distances between those of one lattice."""
        left, right, bottom, top = self.extent
        padding = 1e-9 * (right - left)
        left, right = left - padding, right + padding
        return (left, bottom), ((right - left) / self.across, (top - bottom) / self.up)
