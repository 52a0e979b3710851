"""The position, distance and color of three values."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._input.labeled import wrap
from .._math import schemes
from . import _wheel
from ._reading import read_ratios


class Measures(NamedTuple):
    """What `measure` returns. Lengths refer to a triangle with sides of length one."""

    x: Any
    """The position to the right of the center."""
    y: Any
    """The position above the center."""
    distance: Any
    """The distance from the center, at most ``1 / sqrt(3)``."""
    std: Any
    """The population standard deviation of the three ratios."""
    angle: Any
    """The direction in degrees: 0 is the first axis, 120 the second, 240 the third."""
    dominant: Any
    """The index of the largest value; -1 if all are equal or one is missing."""


def measure(values: ArrayLike, z: ArrayLike = 1, *, axis: int | str = -1) -> Measures:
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
    ratios, parts = read_ratios(values, z, axis)
    x, y = np.moveaxis((ratios - ratios[..., :1]) @ _wheel.CORNERS, -1, 0)
    distance = np.hypot(x, y)
    angle = np.where(distance > 0, np.degrees(np.arctan2(-x, y)) % 360, np.nan)
    dominant = np.where(distance > 0, ratios.argmax(axis=-1), -1)
    fields = x, y, distance, ratios.std(axis=-1), angle, dominant
    return Measures(*(wrap(field, parts.template) for field in fields))


def colorize(
    values: ArrayLike,
    z: ArrayLike = 1,
    *,
    wide_white: bool = False,
    axis: int | str = -1,
) -> Any:
    """Return RGBA: white for equal values, and red, blue or green for the largest.

    With *wide_white*, saturation grows with the square of the distance. Missing
    rows are transparent. The other parameters are those of `measure`.

    Examples
    --------
    >>> tc.dissimilarity.colorize([[1, 0, 0], [0.4, 0.4, 0.4]])
    array([[1., 0., 0., 1.],
           [1., 1., 1., 1.]])
    """
    ratios, parts = read_ratios(values, z, axis)
    rows = ratios.reshape(-1, 3)
    rgba = np.ones((len(rows), 4))
    rgba[:, :3] = schemes.wheel(np.nan_to_num(rows).T, wide_white=wide_white).T
    rgba[np.isnan(rows).any(axis=1)] = 0
    return wrap(rgba.reshape(*parts.shape, 4), parts.template, "rgba")
