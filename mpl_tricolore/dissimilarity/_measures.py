"""The position, distance and color of three values."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._input.labeled import wrap
from .._input.types import LikeInput, PartsLike
from .._math import schemes
from ._geometry import CORNERS
from ._reading import Ratios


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
