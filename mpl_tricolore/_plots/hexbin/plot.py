"""Rows of a table, pooled in hexagons and colored by each one's composition."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from ..._color.norms import Center, CompositionNorm, Spread, check_pair, read_norm
from ..._errors import shown
from ..._geo.maps import is_map, read_projections
from ..._input.centers import read_weights
from ..._input.checks import check_choice, check_number, refuse_keywords
from ..._input.long_tables import check_form
from ..._input.positions import Positions
from ..._input.table_parts import PartSource, check_relabeled
from ..._input.tables import column, is_table, names_column
from ..._input.types import ColumnName, Groups, Keywords, NoData, PartColumns, Table
from ..._key.options import NO_DATA, KeyOptions, PartLabels, with_labels
from ..._math.types import Floats
from ..._mpl.text import literal
from ..._mpl.ticks import describe_axis
from ..shared.fade import FadeLike, FadeSpec, read_fade, warn_missing_fade
from ..shared.missing import check_hatch
from ..shared.panels import Panels, facetable
from ..shared.pooling import ItemSums, check_some_weight
from ..shared.rows import TotalLike
from .columns import HexColumns, LongForm, WideForm, empty_table
from .hexagons import HexGrid, draw_hexagons, nonsingular, read_extent, read_gridsize
from .long_form import GroupChoice, named_in
from .sums import HexSums, Layer, RowValues

_MISPLACED = {
    "C": "name the amounts with parts=, or with group= and value=",
    "hue": "pass the column of categories as group=",
    "reduce_C_function": "the amounts in a hexagon are always added up",
    "bins": "pass breaks= for classes",
    "marginals": "it cannot show compositions",
    "colorizer": "pass norm= and cmap=",
}


@facetable
def hexbin(
    data: Table,
    *,
    x: ColumnName,
    y: ColumnName,
    group: ColumnName | None = None,
    groups: Groups | None = None,
    other: str | None = "Other",
    value: ColumnName | None = None,
    parts: PartColumns | None = None,
    total: TotalLike = None,
    before: PartColumns | ColumnName | None = None,
    weights: ColumnName | ArrayLike | None = None,
    nodata: NoData = None,
    gridsize: int | tuple[int, int] = 100,
    extent: Sequence[float] | None = None,
    mincnt: float | None = 1,
    xscale: Literal["linear", "log"] = "linear",
    yscale: Literal["linear", "log"] = "linear",
    fade: FadeLike = None,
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
    """Pool rows in hexagons, color each by its composition, and add the key.

    Parameters
    ----------
    data : pandas, polars or dask DataFrame, or dict of columns
        The table. Rows without a place, a group or a composition are left out.
    x, y : str
        The columns of numbers or dates that place the rows.
    group : str, optional
        The column with each row's category. Give either this or *parts*.
    groups : list or dict, optional
        The groups of the top, left and right part: three, or two and the
        remainder. The default is all, in a categorical's order or else sorted. A dict
        gives each part the groups that it adds up.
    other : str or None, default: "Other"
        The name under which all further groups are pooled; ``None`` drops them.
    value : str, optional
        With *group*, the column with each row's amount. By default rows are counted.
    parts : three str or dict, optional
        The columns of amounts to add up, as for `scatterplot`.
    total : str or float, optional
        A column or a number. With two parts, its rest is the third; with three, the
        key says that the shares are among these. With *group*, it is the whole of the
        rows that have the same x and y, and may also name a group.
    before : list, dict or str, optional
        The *parts* at an earlier date, or the column of the earlier *value*. A hexagon
        then shows the change between its sums, over the rows that have both dates.
    weights : str or array-like, optional
        How much each row counts toward a learned center; for ``"pooled"``, its total.
        Rows of percentages are also weighted so within their hexagon.
    nodata : float or list of float, optional
        Values that stand for missing in the columns of amounts, such as -999.
    gridsize : int or (int, int), default: 100
        The number of hexagons across, or across and up, as for ``Axes.hexbin``.
    extent : (xmin, xmax, ymin, ymax), optional
        The limits of the grid; on a log scale, their exponents. The default is
        those of the data.
    mincnt : int, default: 1
        The least number of rows for which a hexagon is drawn.
    xscale, yscale : {"linear", "log"}, default: "linear"
        The scales on which the hexagons are regular.
    fade : bool, str, array-like, Normalize or pair, optional
        Fade hexagons by their total (``True``), or by their sum of a column or of an
        amount for each row. A matplotlib norm sets the scale, which the key shows.
    missing_hatch : str or bool, optional
        The hatch of the hexagons that are not drawn. By default they have one only
        where blank would pass for the center, and nothing fades.
    crs : str, int, pyproj.CRS or cartopy.crs.CRS, optional
        As for `scatterplot`. The grid is in the projection of the map.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``. It learns from the hexagons that are drawn.
    cmap, center, spread, breaks, labels, key, key_kws, ax
        As for `scatterplot`.
    **kwargs
        Properties of the ``PolyCollection``. On a cartopy Axes, ``transform`` may
        stand for *crs*.

    Returns
    -------
    Axes

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> trees = {"x": rng.random(900), "y": rng.random(900)}
    >>> trees["kind"] = rng.choice(["oak", "ash", "elm", "yew"], 900)
    >>> ax = tc.hexbin(
    ...     trees, x="x", y="y", group="kind", groups=["oak", "ash"], gridsize=6
    ... )
    >>> ax.collections[0].colorkey.ax.get_rlabel()
    'Other'
    """
    panels = Panels.of(ax)
    refuse_keywords(kwargs, _MISPLACED)
    check_form(group, parts, groups=groups, value=value)
    norm = read_norm(norm, center, spread, breaks, change=before is not None)
    norm, cmap = check_pair(norm, cmap)
    key_kws = with_labels(key_kws, labels)
    least = check_number(1 if mincnt is None else mincnt, "mincnt", 0, np.inf)
    size, head = read_gridsize(gridsize), empty_table(data)
    spec, hatch = read_fade(fade, head, nodata), check_hatch(missing_hatch)
    scales = {"xscale": xscale, "yscale": yscale}
    log_x, log_y = (
        check_choice(scale, name, ["linear", "log"]) == "log"
        for name, scale in scales.items()
    )
    if (
        groups is not None
        and np.iterable(groups)
        and not isinstance(groups, str | Mapping)
    ):
        groups = list(groups)
    learned, earlier = norm._part_names, cast(Any, before)
    form: LongForm | WideForm
    if parts is None:
        _check_long(head, value, total, before)
        form = LongForm(group, named_in(groups) or list(learned or ()), value, earlier)
    else:
        form = WideForm(parts, earlier)
    by = None if spec is None or spec.by is None else spec
    named = cast(ColumnName, weights) if names_column(head, weights) else None
    projections = read_projections(crs, kwargs, panels.projection, data, (x, y))
    if "transform" in kwargs:
        raise ValueError(
            f"transform={shown(kwargs['transform'])} is no coordinate system; pass a "
            "cartopy projection, or convert the columns x and y first."
        )
    query = HexColumns(
        x, y, form, total, named, by, nodata, (log_x, log_y), projections
    )
    dates = query.dates(data)
    given = _row_values(data, x, by, weights if named is None else None, panels)

    if extent is None:
        across, up = query.limits(data).T.tolist()
        extent = *nonsingular(*across), *nonsingular(*up)
    grid = HexGrid(*size, read_extent(extent, query.logs))
    tables = list(zip(panels.split(data), given, strict=True))
    by_panel, merged, names, targets = _add_up(
        query, grid, tables, groups, other, learned
    )

    def layer(name: Layer) -> Floats:
        return np.array([s.three_parts(name, len(grid), targets) for s in by_panel])

    now = layer("now").clip(0)
    drawn = (layer("rows").sum(axis=-1) >= least) & now.any(axis=-1)
    sums = ItemSums(now[drawn])
    if before is not None:
        then = layer("before").clip(0)
        drawn &= then.any(axis=-1)
        sums = ItemSums(now[drawn], then[drawn])
    if weights is not None:
        sums = sums._replace(
            weighted=layer("weighted")[drawn],
            weighted_before=layer("weighted_before")[drawn],
        )
        check_some_weight(not drawn.any() or np.any(sums.weighted))
    fading = None
    if spec is not None:
        if merged.unknown_fades:
            where = f"{merged.unknown_fades} rows that have parts"
            warn_missing_fade(where, "They count as zero in their hexagons")
        label = (
            "Total" if group is None else "Count" if value is None else literal(value)
        )
        fades = layer("fade")[drawn].sum(axis=-1)
        fading = spec.fit(sums.now.sum(axis=-1), fades, total_label=label)
        hatch = hatch or ""  # an empty hexagon is the faintest, and not a missing one
    source = None
    if parts is not None:
        check_relabeled(head, parts, learned)
        source = PartSource.of(head, parts, total, earlier, nodata)
    coloring = sums.coloring(
        names,
        merged.whole,
        norm,
        cmap,
        items="hexagons",
        zero_remedy="Use a smaller gridsize or a larger mincnt, or replace the zeros.",
        fading=fading,
        hatch=hatch,
        key_options=KeyOptions(source=source),
    )
    gaps = None if drawn.all() else "Too few data" if least > 1 else NO_DATA

    owners, places = np.nonzero(drawn)
    with coloring.drawing(panels, key, key_kws, gaps=gaps) as axes:
        for i, panel in enumerate(axes):
            style = coloring.artist_kws(kwargs, owners == i)
            style["array"] = coloring.values[owners == i]
            draw_hexagons(panel, grid, query.logs, places[owners == i], **style)
            if not is_map(panel):
                _name_axes(panel, (x, y), dates)
    return axes[0]


def _check_long(data: Table, value: object, total: object, before: object) -> None:
    if not isinstance(total, Hashable | list):
        raise TypeError(
            f"total is a {type(total).__name__}; pass a number, or the name of a "
            "column or of a group."
        )
    if before is None:
        return
    if value is None or not names_column(data, before) or before == value:
        raise TypeError(
            f"before={shown(before)} and value={shown(value)} are not two columns; "
            "with group=, pass the amounts now as value=, and the earlier as before=."
        )


def _add_up(
    query: HexColumns,
    grid: HexGrid,
    tables: Sequence[tuple[Table, RowValues]],
    groups: Groups | None,
    other: str | None,
    learned: Sequence[Hashable] | None,
) -> tuple[list[HexSums], HexSums, list[Hashable], dict[Hashable, int]]:
    """Return the sums of each panel and of all, three labels, and each name's part."""
    by_panel = [query.add_up(table, grid, own) for table, own in tables]
    merged, form, total = HexSums.merge(by_panel), query.form, query.total
    if isinstance(form, LongForm):
        choice = GroupChoice.of(
            merged,
            form.group,
            groups,
            other,
            learned,
            total,
            counted=form.value is None,
        )
        among = total is None and choice.drops_any(merged)
        weighted = query.weights is not None or tables[0][1].weights is not None
        by_place = merged.needs_places or choice.adds_up_any(merged.blanks)
        if total is None and not weighted and not by_place:
            return by_panel, replace(merged, among=among), choice.labels, choice.targets
        query = replace(query, form=form._replace(choice=choice))
        by_panel = [query.add_up(table, grid, own) for table, own in tables]
        merged = HexSums.merge(by_panel)
        merged.among |= among
    return by_panel, merged, merged.names, {n: i for i, n in enumerate(merged.names)}


def _row_values(
    data: Table, x: ColumnName, spec: FadeSpec | None, weights: Any, panels: Panels
) -> list[RowValues]:
    """Return each panel's fade and weights, if they are not columns of *data*."""
    by = None if spec is None or names_column(empty_table(data), spec.by) else spec.by
    if by is None and weights is None:
        return [RowValues()] * len(panels)
    if not is_table(data):
        name, array = ("weights", weights) if by is None else ("fade", by)
        raise TypeError(
            f"{name} is a {type(array).__name__}, which cannot be matched to the rows "
            "of a lazy table; pass the name of a column of data."
        )
    template = column(data, x, "x")
    shape = (len(template),)
    fade = None if spec is None or by is None else spec.read_rows(data, x, shape)
    arrays = fade, read_weights(weights, shape, template)
    return [
        RowValues(*(None if array is None else array[rows] for array in arrays))
        for rows in panels.rows
    ]


def _name_axes(
    ax: Axes, names: Sequence[ColumnName], dates: Sequence[Positions | None]
) -> None:
    for axis, name, dated in zip((ax.xaxis, ax.yaxis), names, dates, strict=True):
        zone = None if dated is None else dated.zone
        describe_axis(axis, literal(name), dates=dated is not None, zone=zone)
