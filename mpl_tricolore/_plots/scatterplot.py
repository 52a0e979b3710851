"""A point for each row of a table, colored by its composition."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PathCollection
from matplotlib.colors import Colormap
from matplotlib.markers import MarkerStyle
from numpy.typing import ArrayLike

from .._color.norms import CompositionNorm
from .._input.arrays import read_amounts
from .._input.positions import Positions, read_positions
from .._input.types import ColumnName, Keywords, PartColumns, Table
from .._math.types import Array
from .._mpl.colors import background_color
from .._mpl.compat import change_class
from .._mpl.outlines import PointCollection
from .._mpl.text import literal
from .._mpl.ticks import fit_unit_categories
from .shared.decorations import set_position_ticks
from .shared.fade import FadeLike
from .shared.panels import Panels, facetable
from .shared.rows import TableRows, TotalLike, kwargs_for_rows

#: Labels that start below this are ages or sizes, and not years such as "2018/19".
_FIRST_YEAR = 1000
_PALE_EDGE = "0.6"


@facetable
def scatterplot(
    data: Table,
    *,
    x: ColumnName,
    y: ColumnName,
    parts: PartColumns,
    total: TotalLike = None,
    before: PartColumns | None = None,
    weights: ColumnName | ArrayLike | None = None,
    fade: FadeLike = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a point per row, colored by its composition, and add the key.

    Parameters
    ----------
    data : pandas or polars DataFrame, or dict of columns
        The table.
    x, y : str
        The columns that place the points: numbers, dates, periods or names.
    parts : list or dict
        The columns of the top, left and right part. They label the key. A dict
        gives each label a column, or a list of columns to add up.
    total : str or float, optional
        A column, or a number such as 100. *parts* then lists two, and the rest of
        the total is the third. With *before*, a pair of columns: now, and before.
    before : list or dict, optional
        The same parts at an earlier date, matched by name. The color then shows
        the change from there, gray means none, and the key reads as ratios.
    weights : str or array-like, optional
        How much each row counts toward a ``"mean"`` center.
    fade : bool, str, array-like, Normalize or pair, optional
        Make rows with small amounts faint. ``True`` goes by the total of the parts,
        and a column by its values. A matplotlib norm, alone or in a pair such as
        ``("people", LogNorm())``, sets the scale, which the key shows.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``, with ``spread="auto"`` for change.
    cmap : str or Colormap, default: "tricolore"
        A tricolore colormap.
    key : bool, default: True
        Whether to add a key. It is kept as the artist's ``colorkey``.
    key_kws : dict, optional
        Passed to `colorkey`.
    ax : Axes, optional
        The default is the current Axes.
    **kwargs
        Passed to ``Axes.scatter``. ``s`` may name a column.

    Returns
    -------
    Axes

    Examples
    --------
    >>> table = {"x": [1, 2], "y": [3, 1], "a": [5, 1], "b": [2, 2], "c": [1, 6]}
    >>> ax = tc.scatterplot(table, x="x", y="y", parts=["a", "b", "c"])
    >>> ax.collections[0].colorkey.ax.get_tlabel()
    'a'
    """
    panels = Panels.of(ax)
    table = TableRows(data, parts, total, before)
    coloring = table.coloring(norm, cmap, weights, fade)
    across = read_positions(table.column(x, "x"), x)
    down = read_positions(table.column(y, "y"), y)
    if isinstance(kwargs.get("s"), str):
        sizes = table.column(kwargs["s"], "s")
        kwargs["s"] = read_amounts(sizes, f"column {kwargs['s']!r}")
    kwargs = {name: table.aligned(value, name) for name, value in kwargs.items()}
    given = normalize_kwargs(kwargs, PathCollection)
    style = {"plotnonfinite": True, **given}

    with coloring.drawing(panels, key, key_kws, outline=True) as axes:
        background = background_color(axes[0], axes[0].figure)
        edge = _edge_color(
            given, pale=coloring.center_resembles(np.zeros(4), background)
        )
        if edge == _PALE_EDGE:
            style = {"edgecolor": edge, "linewidth": 0.3, **style}
        for panel, rows in zip(axes, panels.rows, strict=True):
            points = panel.scatter(
                _coordinates(panel.xaxis, across)[rows],
                _coordinates(panel.yaxis, down)[rows],
                c=coloring.values[rows],
                **coloring.artist_kws(kwargs_for_rows(style, rows, len(table)), rows),
            )
            if edge is not None and type(points) is PathCollection:
                change_class(points, PointCollection).thin(edge, unless=given)
        for panel in axes:
            _label(panel.xaxis, across)
            _label(panel.yaxis, down)
    return axes[0]


def _edge_color(given: Keywords, *, pale: bool) -> str | None:
    """Return the default edge: gray for *pale* points, and clear for their own color.

    It is ``None`` if the marker consists of its edge, or a style has chosen one.
    """
    if not MarkerStyle(given.get("marker", mpl.rcParams["scatter.marker"])).is_filled():
        return None
    if pale:
        return _PALE_EDGE
    return "none" if mpl.rcParams["scatter.edgecolors"] == "face" else None


def _are_categories(positions: Positions) -> bool:
    if not positions.labels or positions.places.dtype.kind == "M":
        return False
    return not positions.ordered or positions.distinct[0] < _FIRST_YEAR


def _are_years(positions: Positions) -> bool:
    places = positions.places
    return places.dtype.kind == "f" and not (abs(places - 2000) > _FIRST_YEAR).any()


def _coordinates(axis: Axis, positions: Positions) -> Array:
    """Place names as matplotlib's categories, so that later plots can use them."""
    if not _are_categories(positions):
        return positions.places
    labels = list(positions.labels)
    axis.update_units(labels)  # type: ignore[no-untyped-call]
    places = axis.convert_units(labels)  # type: ignore[no-untyped-call]
    return np.append(places, np.nan)[positions.factor.codes]


def _label(axis: Axis, positions: Positions) -> None:
    axis.label.set_text(axis.get_label_text() or literal(positions.title))
    if _are_categories(positions):
        fit_unit_categories(axis, ordered=positions.ordered)
    elif (
        positions.labels or positions.places.dtype.kind == "M" or _are_years(positions)
    ):
        set_position_ticks(axis, positions)
