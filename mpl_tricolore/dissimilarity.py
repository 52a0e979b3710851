"""Werner Antweiler's dissimilarity triangle.

It shows how much, and in which direction, three values differ. They share an
upper bound ``z`` and are **not** closed: (0.2, 0.2, 0.2) and (1, 1, 1) both lie
in the white center.
"""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ._input.labeled import align, wrap
from ._input.options import (
    check_choice,
    check_integer,
    check_number,
    check_three,
    literal,
)
from ._input.ratios import read_ratios
from ._input.tables import column_names, is_table
from ._key.beside import LOCATIONS, Beside
from ._key.style import font_size
from ._math import schemes
from ._plots import wheel
from ._plots.canvas import current_axes

__all__ = ["Measures", "colorize", "diagram", "key", "measure"]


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
    x, y = np.moveaxis((ratios - ratios[..., :1]) @ wheel.CORNERS, -1, 0)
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


def diagram(
    values: ArrayLike | None = None,
    z: ArrayLike = 1,
    *,
    labels: Sequence[str] | None = None,
    names: Sequence[Any] | None = None,
    path: int | None = None,
    wide_white: bool = False,
    hexagon: bool | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw the diagram, with a point for each row of *values*.

    Parameters
    ----------
    values, z
        As for `measure`. Without values, only the colors are drawn.
    labels : three str, optional
        The names of the axes. The default is a table's columns, or A, B and C.
    names : list, optional
        A name for each point. One that has no room is left out.
    path : int, optional
        The position of the row whose three steps are drawn as arrows.
    wide_white : bool, default: False
        As for `colorize`.
    hexagon : bool, optional
        Color the whole hexagon that points can reach. The default is to do so
        if one lies outside the triangle, or if there are none.
    ax : Axes, optional
        The default is the current Axes.
    **kwargs
        Passed to ``Axes.scatter``.

    Returns
    -------
    Axes
        Its coordinates are the ``x`` and ``y`` of `measure`.

    Examples
    --------
    >>> ax = tc.dissimilarity.diagram([[3, 6, 10]], z=10, names=["Example"], path=0)
    """
    ratios, parts = read_ratios(np.empty((0, 3)) if values is None else values, z, -1)
    rows = ratios.reshape(-1, 3)
    points = rows @ wheel.CORNERS
    if labels is None:
        labels = (
            [literal(n) for n in column_names(values)] if is_table(values) else "ABC"
        )
        labels = list(labels)
    labels = check_three(labels, "labels")
    if names is not None:
        names = list(align([parts.template, names], ["values", "names"])[1])
        if len(names) != len(rows):
            raise ValueError(
                f"names has {len(names)} items for {len(rows)} rows; give one for each."
            )
    present = ~np.isnan(points[:, 0])
    reached = points[present]
    if path is not None:
        steps = rows[check_integer(path, "path", 0, len(rows) - 1)]
        reached = np.vstack(
            [reached, np.cumsum(steps[:, None] * wheel.CORNERS, axis=0)]
        )
    if hexagon is None or wheel.is_outside(reached):
        hexagon = not len(reached) or wheel.is_outside(reached)

    ax = current_axes(ax)
    fitter = wheel.draw_surface(ax, labels, wide_white, hexagon)
    if path is not None:
        wheel.draw_path(ax, steps)
    if len(rows):
        style: dict[str, Any] = {
            "s": 14,
            "zorder": 2.5,
            "clip_on": False,
            "linewidths": 0.5,
        }
        if not kwargs.keys() & {"c", "color", "facecolor", "facecolors"}:
            style.update(facecolor="black", edgecolors="white")
        ax.scatter(*points.T, **{**style, **kwargs})
    if names is not None:
        fitter.add_names(
            points[present], [n for n, p in zip(names, present, strict=True) if p]
        )
    return ax


def key(
    values: ArrayLike | None = None,
    z: ArrayLike = 1,
    *,
    location: Literal["right", "left", "top", "bottom"] = "right",
    shrink: float = 1.0,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Add the diagram beside a map that `colorize` has colored, as its key.

    It takes its room from *ax*, on the side *location*, as
    `~mpl_tricolore.colorkey` does. Further keywords go to `diagram`.

    Returns
    -------
    Axes
        The key's.

    Examples
    --------
    >>> values = np.random.default_rng(0).random((6, 8, 3))
    >>> image = plt.imshow(tc.dissimilarity.colorize(values))
    >>> key = tc.dissimilarity.key(labels=["Rent", "Income", "Age"])
    """
    side = check_choice(location, "location", LOCATIONS)
    shrink = check_number(shrink, "shrink", 0, np.inf, exclusive=True)
    ax = current_axes(ax)
    em = font_size(mpl.rcParams["axes.labelsize"])
    room = Beside([ax], side, em=em, shrink=shrink)
    inset = room.host.inset_axes((0, 0, 1, 1))
    inset.set_axes_locator(room.locate)
    with mpl.rc_context({"axes.labelsize": 0.85 * em}):
        return diagram(values, z, ax=inset, **{"s": 5, **kwargs})


def __dir__() -> list[str]:
    return __all__
