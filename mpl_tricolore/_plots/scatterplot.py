"""A point for each row of a table, colored by its composition."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PathCollection
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from .._color.norms import Center, CompositionNorm, Spread, read_norm
from .._errors import warn
from .._geo.maps import project_columns, read_projections
from .._input.arrays import read_amounts, read_floats
from .._input.long_tables import TableArguments
from .._input.positions import Positions
from .._input.types import ColumnName, Groups, Keywords, NoData, PartColumns, Table
from .._key.options import PartLabels, with_labels
from .._math.types import Array, Floats, Ints
from .._mpl.text import literal
from .._mpl.ticks import fit_unit_categories
from .shared.fade import FadeLike
from .shared.panels import Panels, facetable
from .shared.points import apply_sizes, draw_points, refuse_other_sizes, widen_margins
from .shared.rows import TableRows, TotalLike
from .shared.size import MAX_AREA, SizeLike
from .shared.ticks import set_position_ticks

#: Labels that start below this are ages or sizes, and not years such as "2018/19".
_FIRST_YEAR = 1000


@facetable
def scatterplot(
    data: Table,
    *,
    x: ColumnName,
    y: ColumnName,
    parts: PartColumns | None = None,
    group: ColumnName | None = None,
    value: ColumnName | None = None,
    groups: Groups | None = None,
    other: str | None = "Other",
    total: TotalLike = None,
    before: PartColumns | ColumnName | None = None,
    nodata: NoData = None,
    weights: ColumnName | ArrayLike | None = None,
    fade: FadeLike = None,
    size: SizeLike = None,
    max_size: float | None = None,
    missing_hatch: str | bool | None = None,
    crs: object = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    labels: PartLabels | None = None,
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
        In a wide table, the columns of the top, left and right part. They label the
        key. A dict gives each label a column, or a list of columns to add up.
    group, value : str, optional
        In a long table, the column with each row's category, and that with its amount.
        Rows with the same *x* and *y* make one point, and a group that has no row
        there counts as zero. Without *value*, the rows are counted.
    groups : list or dict, optional
        The groups of the top, left and right part: three, or two and the remainder.
        A dict gives each label the groups that it adds up. The default is all, in a
        categorical's order or else as the rows list them.
    other : str or None, default: "Other"
        The name under which all further groups are pooled; ``None`` drops them.
    total : str or float, optional
        The whole: a column, a number such as 100, or in a long table also a group.
        With two parts, its rest is the third. With three, the key says that its shares
        are among these. With *before*, a pair of columns: now, and before.
    before : list, dict or str, optional
        The same parts at an earlier date, matched by name; in a long table, the column
        of the earlier amounts. The color then shows the change from there, gray means
        none, and the key reads as ratios.
    nodata : float or list of float, optional
        Values that stand for missing in the columns of amounts, such as -999.
    weights : str or array-like, optional
        How much each row counts toward a learned center. For the ``"pooled"`` center
        of percentages, the counts behind them.
    fade : bool, str, array-like, Normalize or pair, optional
        Make rows with small amounts faint. ``True`` goes by the total of the parts,
        and a column by its values. A matplotlib norm, alone or in a pair such as
        ``("people", LogNorm())``, sets the scale, which the key shows.
    size : bool, str or array-like, optional
        Make each disc's area proportional to a column, or to the total of the parts
        (``True``). Small discs lie on top, and the key shows the scale.
    max_size : float, optional
        The largest disc's area, in the square points of ``s``. The default suits the
        Axes and the number of discs.
    missing_hatch : str or bool, optional
        Hatch what has no data: ``True``, or a pattern such as ``"xxx"``. That is the
        default where it could be taken for a faded or near-white color.
    crs : str, int, pyproj.CRS or cartopy.crs.CRS, optional
        The coordinate system of *x* and *y*, east first, such as ``"EPSG:4326"``. On a
        cartopy Axes they are converted from it, and ``transform=`` may stand for it.
        In a GeoDataFrame, the default is the one in which they lie on the geometry.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``, with ``spread="auto"`` for change.
    cmap : str or Colormap, default: "tricolore"
        A tricolore colormap.
    center, spread, breaks : optional
        Those of the default `TernaryNorm`, such as ``center="mean"``. They do not go
        with *norm*.
    labels : three str or dict, optional
        The names of the parts in the key; short for ``key_kws={"labels": ...}``.
    key : bool, default: True
        Whether to add a key. It is kept as the artist's ``colorkey``.
    key_kws : dict, optional
        Passed to `colorkey`.
    ax : Axes, optional
        The default is the current Axes.
    **kwargs
        Passed to ``Axes.scatter``. ``s`` may name a column of square points.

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
    norm = read_norm(norm, center, spread, breaks, change=before is not None)
    key_kws = with_labels(key_kws, labels)
    arguments = TableArguments(
        parts, total, before, group, value, groups, other, nodata
    )
    table = TableRows(data, arguments, norm, panels.rows, (x, y), points=True)
    coloring = table.coloring(cmap, weights, fade, missing_hatch)
    across, down = table.positions()
    projections = read_projections(crs, kwargs, panels.projection, data, (x, y))
    on_map = None
    if projections is not None:  # on which text is no category
        east, north = (
            read_floats(table.column(name, argument), f"column {name!r}")
            for argument, name in (("x", x), ("y", y))
        )
        on_map = project_columns(east, north, *projections)
    given = normalize_kwargs(table.artist_kws(kwargs), PathCollection)
    if size is None and isinstance(name := given.get("s"), str):
        given["s"] = read_amounts(table.column(name, "s"), f"column {name!r}")
        if _are_amounts(given["s"], name):
            size = kwargs["s"]
            del given["s"]
    if sizing := table.sizing(size, max_size):
        refuse_other_sizes(given, lines=False)

    with coloring.drawing(panels, key, key_kws, outline=True) as axes:
        drawn, sized = [], sizing is not None
        for panel, chosen in zip(axes, table.panels, strict=True):
            rows: Ints = np.arange(len(table))[chosen]
            rows = rows if sizing is None else sizing.largest_first(rows)
            xy = on_map or [
                table.of_rows(_coordinates(axis, along))
                for axis, along in ((panel.xaxis, across), (panel.yaxis, down))
            ]
            places = [along[rows] for along in xy]
            points = draw_points(panel, places, rows, coloring, given, sized=sized)
            drawn.append((points, rows))
        for panel in axes:
            _label(panel.xaxis, across)
            _label(panel.yaxis, down)
        if sizing is not None:
            panels.arrange()
            apply_sizes(sizing, drawn, coloring)
            widen_margins([points for points, _ in drawn])
    return axes[0]


def _are_amounts(areas: Floats, name: str) -> bool:
    """Test for a column that is far too large for square points, and warn if so."""
    largest = np.nanmax(areas, initial=0)
    if largest > MAX_AREA:
        warn(
            f"s={name!r} holds {largest:,.0f}, which as square points is a disc "
            f"{largest**0.5 / 72:.1f} inches wide, so it is scaled as size={name!r} "
            "would be. Pass that, or for such discs, pass the values themselves as s."
        )
    return bool(largest > MAX_AREA)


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
