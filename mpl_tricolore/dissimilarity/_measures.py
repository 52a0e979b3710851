"""The position, distance and color of three values.

The triangle has sides of length one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._input.arrays import align, position, read_floats, wrap
from .._input.parts import from_stacked, runs
from .._input.types import LikeInput, PartsLike
from .._math import schemes
from .._math.types import Array, Block, Floats

#: From the center to a corner.
RADIUS: float = 3**-0.5
#: The top, left and right corner: where one ratio of 1 leads from the center.
CORNERS = np.array([[0, 1], [-(3**0.5) / 2, -0.5], [3**0.5 / 2, -0.5]]) / 3**0.5
#: The corners of all that three ratios can reach.
HEXAGON = np.stack([CORNERS, -CORNERS[[2, 0, 1]]], axis=1).reshape(6, 2)
#: The standard deviation of three ratios at a corner.
LARGEST_STD: float = 2**0.5 / 3

_RUN = 8192  # rows; coloring them takes some twenty arrays of this length


def path_vertices(ratios: Floats) -> Floats:
    """Return the center, and where each of a point's three steps ends."""
    return np.vstack([np.zeros(2), np.cumsum(ratios[:, None] * CORNERS, axis=0)])


def is_outside(points: Floats) -> bool:
    """Test whether any point lies beyond the triangle."""
    return bool((points @ CORNERS.T < -1 / 6 - 1e-9).any())


class Measures(NamedTuple):
    """What `measure` returns. Lengths refer to a triangle with sides of length one."""

    x: LikeInput
    """The position to the right of the center."""
    y: LikeInput
    """The position above the center."""
    distance: LikeInput
    """The distance from the center, at most ``1 / sqrt(3)``."""
    std: LikeInput
    """The population standard deviation of the three ratios."""
    angle: LikeInput
    """The direction in degrees: 0 is the first axis, 120 the second, 240 the third."""
    dominant: LikeInput
    """The index of the largest value; -1 if all are equal or one is missing."""


def measure(values: PartsLike, z: ArrayLike = 1, *, axis: int | str = -1) -> Measures:
    """Return the position, distance and direction of each row of three values.

    Parameters
    ----------
    values : array-like of shape (..., 3) or table of three columns
        The values for the top, left and right axis, from 0 to *z*.
    z : float or array-like, default: 1
        Their common bound, for all rows or for each.
    axis : int or str, default: -1
        The axis or xarray dimension of the three values.

    Returns
    -------
    Measures
        The fields ``x``, ``y``, ``distance``, ``std``, ``angle`` (degrees,
        counterclockwise from the top) and ``dominant`` (0, 1 or 2) keep the index
        or coordinates of *values*. For a missing row they are NaN, and
        ``dominant`` is -1, as it is for three equal values.

    Examples
    --------
    >>> found = tc.dissimilarity.measure([3, 6, 10], z=10)
    >>> round(float(found.x), 3), round(float(found.std), 3), int(found.dominant)
    (0.2, 0.287, 2)
    """
    ratios = Ratios(values, z, axis)
    fields = [np.empty(ratios.count) for _ in range(5)] + [np.empty(ratios.count, int)]
    for where, block in ratios.blocks():
        x, y = CORNERS.T @ (block - block[0])
        distance = np.hypot(x, y)
        angle = np.where(distance > 0, np.degrees(np.arctan2(-x, y)) % 360, np.nan)
        dominant = np.where(distance > 0, block.argmax(axis=0), -1)
        found = x, y, distance, block.std(axis=0), angle, dominant
        for field, run in zip(fields, found, strict=True):
            field[where] = run
    shape, template = ratios.parts.shape, ratios.parts.template
    return Measures(*(wrap(field.reshape(shape), template) for field in fields))


def colorize(
    values: PartsLike,
    z: ArrayLike = 1,
    *,
    wide_white: bool = False,
    axis: int | str = -1,
) -> LikeInput:
    """Return RGBA: white for equal values, and red, blue or green for the largest.

    With *wide_white*, saturation grows with the square of the distance. Missing
    rows are transparent. The other parameters are those of `measure`.

    Examples
    --------
    >>> tc.dissimilarity.colorize([[1, 0, 0], [0.4, 0.4, 0.4]])
    array([[1., 0., 0., 1.],
           [1., 1., 1., 1.]])
    """
    ratios = Ratios(values, z, axis)
    rgba = np.ones((ratios.count, 4))
    for where, block in ratios.blocks():
        missing = np.isnan(block[0])
        block[:, missing] = 0
        rgba[where, :3] = schemes.wheel(block, wide_white=wide_white).T
        rgba[where][missing] = 0
    return wrap(rgba.reshape(*ratios.parts.shape, 4), ratios.parts.template, "rgba")


class Ratios:
    """Three values for each row, as fractions of their bound."""

    def __init__(self, values: PartsLike, z: ArrayLike, axis: int | str) -> None:
        self.parts = parts = from_stacked(values, axis, name="values", totals=False)
        bounds = read_floats(align([parts.template, z], ["values", "z"])[1], "z")
        if bounds.shape not in ((), parts.shape):
            raise ValueError(
                f"z has shape {bounds.shape}, but values has {parts.shape} rows; give "
                "one bound, or one for each row."
            )
        invalid = np.flatnonzero(~(bounds > 0) if not bounds.ndim else bounds <= 0)
        if invalid.size:
            where = f" at {position(invalid[0], bounds.shape)}" if bounds.ndim else ""
            raise ValueError(
                f"z is {bounds.flat[invalid[0]]:g}{where}; use a bound above zero."
            )
        self.count = int(np.prod(parts.shape))
        self._bounds = np.broadcast_to(bounds.reshape(-1), self.count)

    def blocks(self) -> Iterator[tuple[slice, Block]]:
        """Check and yield a run of rows at a time. A missing row is all NaN."""
        raw = zip(*map(runs, self.parts.arrays), strict=True)
        # The batches refuse negative values, but they lose each row's scale.
        for batch, pieces in zip(self.parts.batches(float), raw, strict=True):
            for start in range(0, len(pieces[0]), _RUN):
                run = [piece[start : start + _RUN] for piece in pieces]
                first = batch.where.start + start
                where = slice(first, first + len(run[0]))
                yield where, self._divide(run, where)

    def rows(self) -> Floats:
        """Return all ratios at once, in the shape ``(rows, 3)``."""
        rows = np.empty((self.count, 3))
        for where, block in self.blocks():
            rows[where] = block.T
        return rows

    def _divide(self, run: list[Array], where: slice) -> Block:
        amounts = np.array([np.ma.filled(part.astype(float), np.nan) for part in run])
        ratios: Block = np.maximum(amounts, 0) / self._bounds[where]
        ratios[:, ~np.isfinite(amounts).all(axis=0)] = np.nan
        above = ratios > 1 + self.parts.noise
        if above.any():
            row, part = np.argwhere(above.T)[0]
            raise self._above(where.start + row, part, amounts[part, row])
        return np.minimum(ratios, 1, out=ratios)

    def _above(self, row: int, part: int, value: float) -> ValueError:
        return ValueError(
            f"{self.parts.names[part]} is {value:g} at "
            f"{position(row, self.parts.shape)}, above its bound "
            f"z={self._bounds[row]:g}. Pass a z that no value exceeds; if this is a "
            "fill value, replace it with NaN."
        )
