"""The diagram, on its own and as the key of a map."""

from collections.abc import Sequence
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._input.labeled import align
from .._input.options import (
    check_choice,
    check_integer,
    check_number,
    check_three,
    literal,
)
from .._input.tables import column_names, is_table
from .._key.beside import LOCATIONS, Beside
from .._key.style import font_size
from .._plots.canvas import current_axes
from . import _wheel
from ._reading import read_ratios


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
    points = rows @ _wheel.CORNERS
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
            [reached, np.cumsum(steps[:, None] * _wheel.CORNERS, axis=0)]
        )
    if hexagon is None or _wheel.is_outside(reached):
        hexagon = not len(reached) or _wheel.is_outside(reached)

    ax = current_axes(ax)
    fitter = _wheel.draw_surface(ax, labels, wide_white, hexagon)
    if path is not None:
        _wheel.draw_path(ax, steps)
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
