"""The diagram, on its own and as the key of a map."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._input.options import check_choice, check_number
from .._input.types import ColumnName, Keywords, PartsLike, Properties
from .._key.beside import LOCATIONS, SideSpace
from .._key.style import font_size
from .._plots.canvas import BeforeDraw
from .._plots.panels import Panels
from . import _surface
from ._content import _Content, _read_content
from ._geometry import path_vertices
from ._labels import LabelLayout

_OPTIONS = {"labels", "names", "path", "wide_white", "hexagon", "rings"}


def diagram(
    values: PartsLike | None = None,
    z: ArrayLike = 1,
    *,
    labels: Sequence[str] | Mapping[ColumnName, str] | None = None,
    names: Sequence[object] | None = None,
    path: int | None = None,
    wide_white: bool = False,
    hexagon: bool | None = None,
    rings: bool | Sequence[float] = False,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw the diagram, with a point for each row of *values*.

    Parameters
    ----------
    values, z
        As for `measure`. Without values, only the colors are drawn.
    labels : three str or dict, optional
        The names of the axes, in order or by column. The default is a table's
        columns, or A, B and C.
    names : list, optional
        A name for each point. One that has no room is left out.
    path : int, optional
        The position of the row whose three steps are drawn as arrows.
    wide_white : bool, default: False
        As for `colorize`.
    hexagon : bool, optional
        Color the whole hexagon that points can reach. The default is to do so
        if one lies outside the triangle, or if there are none. With ``False``,
        such a point lies on the bare background.
    rings : bool or list of float, default: False
        Circles on which the three ratios have these standard deviations, the
        ``std`` of `measure`. ``True`` means 0.1, 0.2, 0.3 and 0.4.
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
    content = _read_content(values, z, labels, names, path, wide_white, hexagon, rings)
    with Panels.of(ax).drawing() as (ax,):
        _draw(ax, content, font_size(mpl.rcParams["axes.labelsize"]), kwargs)
    return ax


def key(
    values: PartsLike | None = None,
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
    options = {name: kwargs.pop(name) for name in _OPTIONS & kwargs.keys()}
    content = _read_content(values, z, **options)
    em = font_size(mpl.rcParams["axes.labelsize"])
    with Panels.of(ax).drawing() as (ax,):
        room = SideSpace([ax], side, em=em, shrink=shrink)
        try:
            inset = room.host.inset_axes((0, 0, 1, 1))
            inset.set_axes_locator(room.locate)  # type: ignore[arg-type]
            _draw(inset, content, 0.85 * em, {"s": 5, **kwargs})
        except BaseException:
            room.release()
            raise
    return inset


def _draw(ax: Axes, content: _Content, em: float, kwargs: Keywords) -> None:
    if len(content.points):  # first, since the user's keywords may be refused
        ax.scatter(*content.points.T, **_dot_style(kwargs))
    _surface._draw_surface(ax, content.wide_white, content.hexagon, content.rings)
    fitter = LabelLayout(ax, content.labels, em, content.hexagon or content.outside)
    if content.steps is not None:
        _surface._draw_path(ax, content.steps)
        fitter.avoid_path(path_vertices(content.steps))
    fitter.add_rings(content.rings, below=content.hexagon)
    if content.names is not None:
        present = np.flatnonzero(~np.isnan(content.points[:, 0]))
        fitter.add_names(content.points[present], [content.names[i] for i in present])
    ax.add_artist(BeforeDraw(fitter))


def _dot_style(kwargs: Keywords) -> Properties:
    """Make dots black with a thin white rim, unless the user says otherwise."""
    style: Properties = {"s": 14, "zorder": 2.5, "clip_on": False}
    if not kwargs.keys() & {"lw", "linewidth"}:
        style["linewidths"] = 0.5
    if not kwargs.keys() & {"c", "color", "facecolor", "facecolors"}:
        style.update(facecolor="black", edgecolors="white")
    return {**style, **kwargs}
