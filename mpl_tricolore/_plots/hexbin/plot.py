"""Rows of a table, pooled in hexagons and colored by each one's composition."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap

from ..._color.norms import Center, CompositionNorm, Spread, check_pair, read_norm
from ..._errors import listed, shown
from ..._geo.maps import is_crs, is_map
from ..._input.checks import check_choice, check_number, refuse_keywords
from ..._input.groups import pick_groups
from ..._input.parts import Parts
from ..._input.table_parts import PartSource
from ..._input.tables import column, is_table, names_column, warn_spellings
from ..._input.totals import warn_total_group
from ..._input.types import ColumnName, Groups, Keywords, PartColumns, Table
from ..._key.options import NO_DATA, KeyOptions, PartLabels, with_labels
from ..._math.types import Floats
from ..._mpl.text import literal
from ..._mpl.ticks import describe_axis
from ..shared.coloring import Coloring
from ..shared.fade import FadeLike, FadeSpec, read_fade, warn_missing_fade
from ..shared.missing import check_hatch
from ..shared.panels import Panels, facetable
from .hexagons import HexGrid, draw_hexagons, nonsingular, read_extent, read_gridsize
from .sums import HexColumns, HexSums, empty_table

if TYPE_CHECKING:
    from cartopy.crs import CRS


_MISPLACED = {
    "C": "name the amounts with parts=, or with group= and value=",
    "hue": "pass the column of categories as group=",
    "weights": "pass the column of amounts as value=",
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
    total: ColumnName | float | None = None,
    gridsize: int | tuple[int, int] = 100,
    extent: Sequence[float] | None = None,
    mincnt: float | None = 1,
    xscale: Literal["linear", "log"] = "linear",
    yscale: Literal["linear", "log"] = "linear",
    fade: FadeLike = None,
    missing_hatch: str | bool | None = None,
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
        With two *parts*, the whole of which the third is the remainder.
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
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``. It learns from the hexagons that are drawn.
    cmap, center, spread, breaks, labels, key, key_kws, ax
        As for `scatterplot`.
    **kwargs
        Properties of the ``PolyCollection``. On a cartopy Axes, ``transform`` is
        the projection of *x* and *y*, and the grid is in that of the map.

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
    norm, cmap = check_pair(read_norm(norm, center, spread, breaks), cmap)
    key_kws = with_labels(key_kws, labels)
    refuse_keywords(kwargs, _MISPLACED)
    _check_mode(group, parts, groups=groups, value=value, total=total)
    least = check_number(1 if mincnt is None else mincnt, "mincnt", 0, np.inf)
    size = read_gridsize(gridsize)
    spec, hatch = read_fade(fade, empty_table(data)), check_hatch(missing_hatch)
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
    learned = norm._part_names
    asked = _named_in(groups) or list(learned or ())
    projections = _projections(kwargs, ax)
    by = None if spec is None or spec.by is None else spec
    logs = log_x, log_y
    query = HexColumns(x, y, group, asked, value, parts, total, by, logs, projections)
    dates = query.has_dates(data)

    if extent is None:
        across, up = query.limits(data).T.tolist()
        extent = *nonsingular(*across), *nonsingular(*up)
    grid = HexGrid(*size, read_extent(extent))
    tables = zip(panels.split(data), _fade_arrays(data, x, by, panels), strict=True)
    by_panel = [query.add_up(table, grid, own) for table, own in tables]
    whole = HexSums.merge(by_panel)

    names, targets = whole.names, {name: i for i, name in enumerate(whole.names)}
    if group is not None:
        names, targets = _pick_three(whole, group, groups, other, learned)
    amounts, rows, fades = _three_parts(by_panel, len(grid), targets)
    drawn = (rows.sum(axis=-1) >= least) & amounts.any(axis=-1)
    fading = None
    if spec is not None:
        if whole.unknown_fades:
            where = f"{whole.unknown_fades} rows that have parts"
            warn_missing_fade(where, "They count as zero in their hexagons")
        label = (
            "Total" if group is None else "Count" if value is None else literal(value)
        )
        totals = amounts[drawn].sum(axis=-1)
        fading = spec.fit(totals, fades[drawn].sum(axis=-1), total_label=label)
        hatch = hatch or ""  # an empty hexagon is the faintest, and not a missing one
    described = tuple(f"part {label!r}" for label in names)
    pooled = Parts(tuple(amounts[drawn].T), described, labels=tuple(names))
    source = None if parts is None else PartSource.of(empty_table(data), parts, total)
    options = KeyOptions(source=source, among=whole.among)
    coloring = Coloring.of_parts(
        pooled, names, norm, cmap, fading=fading, hatch=hatch, key_options=options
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


def _check_mode(group: object, parts: object, **options: object) -> None:
    if (group is None) == (parts is None):
        raise TypeError(
            f"hexbin got group={shown(group)} and parts={shown(parts)}; pass one: "
            "group= for a column of categories, or parts= for three of amounts."
        )
    for name, option in options.items():
        if option is not None and (name == "total") != (group is None):
            mine, given = ("parts", "group") if name == "total" else ("group", "parts")
            raise TypeError(
                f"{name}={shown(option)} goes with {mine}=, not with {given}=; leave "
                "it out."
            )


def _named_in(groups: object) -> list[Hashable]:
    """List whatever in *groups* may name a group in the data."""
    names = list(groups) if isinstance(groups, list | Mapping) else []
    for item in groups.values() if isinstance(groups, Mapping) else ():
        single = isinstance(item, str) or not np.iterable(item)
        names.extend([item] if single else item)
    return [name for name in names if isinstance(name, Hashable)]


def _projections(kwargs: dict[str, Any], ax: Any) -> "tuple[CRS, CRS] | None":
    """Take a cartopy ``transform`` out of the keywords, and pair it with the map's."""
    if "transform" not in kwargs:
        return None
    source = kwargs.pop("transform")
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.gca() if plt.get_fignums() and plt.gcf().axes else None
    if not (is_crs(source) and is_map(ax)):
        raise ValueError(
            f"transform={shown(source)} needs a map; pass a cartopy projection, and a "
            "cartopy Axes as ax=. Otherwise, convert the columns x and y first."
        )
    return source, ax.projection


def _fade_arrays(
    data: Table, x: ColumnName, spec: FadeSpec | None, panels: Panels
) -> Sequence[Floats | None]:
    """Return each panel's amounts to fade by, if they are not a column of *data*."""
    if spec is None or names_column(empty_table(data), spec.by):
        return [None] * len(panels)
    if not is_table(data):
        raise TypeError(
            f"fade is a {type(spec.by).__name__}, which cannot be matched to the rows "
            "of a lazy table; pass the name of a column of data."
        )
    amounts = spec.read_rows(data, x, (len(column(data, x, "x")),))
    return [amounts[rows] for rows in panels.rows]


def _three_parts(
    by_panel: list[HexSums], size: int, targets: dict[Hashable, int]
) -> Floats:
    """Return all sums, with the shape ``(3, panels, hexagons, parts)``."""
    sums = np.zeros((3, len(by_panel), size, 3))
    for panel, own in enumerate(by_panel):
        for name, found in own.by_name.items():
            if targets[name] >= 0:
                sums[:, panel, :, targets[name]] += found
    return sums


def _pick_three(
    sums: HexSums,
    group: ColumnName,
    groups: Groups | None,
    other: str | None,
    learned: Sequence[Hashable] | None,
) -> tuple[list[Hashable], dict[Hashable, int]]:
    """Return the three groups to draw, and the one that each name in *sums* joins."""
    names = sums.names
    warn_spellings(names, group)
    if groups is None and len(names) != 3 and not set(learned or ()) & set(names):
        raise ValueError(
            f"column {group!r} holds {len(names)} groups ({listed(names)}), but colors "
            f"can show three. {_group_count_remedy(len(names))}"
        )
    grouping = pick_groups(names, groups, other, learned=learned)
    labels = grouping.labels
    if len(labels) == 2 and other is not None and other not in labels:
        labels = [*labels, other]  # a remainder that happens to be empty
    if len(labels) != 3:
        raise ValueError(
            f"groups={shown(groups)} gives {len(labels)} groups ({listed(labels)}), "
            f"but colors can show three. {_group_count_remedy(len(labels))}"
        )
    if names and None not in sums.by_name:
        amounts = np.transpose([sums.by_name[name][0] for name in names])
        warn_total_group(amounts, names, grouping.kept)
    targets = dict(zip(names, grouping.targets.tolist(), strict=True))
    return labels, {**targets, None: labels.index(other) if other in labels else -1}


def _group_count_remedy(count: int) -> str:
    if count < 2:
        return "Pass a column with more, or count the rows with Axes.hexbin."
    if count == 2:
        return "For the share of one group in two, use Axes.hexbin with C=."
    return "Pass two as groups= and the rest is pooled, or three with other=None."


def _name_axes(ax: Axes, names: Sequence[ColumnName], dates: Sequence[bool]) -> None:
    for axis, name, dated in zip((ax.xaxis, ax.yaxis), names, dates, strict=True):
        describe_axis(axis, literal(name), dates=dated)
