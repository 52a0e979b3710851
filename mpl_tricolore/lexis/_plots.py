"""The two surfaces that show all groups at once: ternary, and by the largest."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap
from numpy.typing import ArrayLike

from .._color.norms import Center, CompositionNorm, Spread, read_norm
from .._errors import listed, shown
from .._input.centers import read_weights
from .._input.checks import refuse_keywords
from .._input.parts import Parts
from .._input.types import ColumnName, Groups, Keywords, NoData, PartColumns, Table
from .._key.options import KeyOptions, PartLabels, with_labels
from .._math.types import Floats
from .._mpl.mesh import draw_mesh
from .._plots.shared.coloring import Coloring
from .._plots.shared.fade import FadeLike, read_fade
from .._plots.shared.missing import check_hatch
from .._plots.shared.panels import Panels, facetable
from ._axes import LexisFrame, hatch_missing
from ._dominance import GroupColors, Tints
from ._grid import LabelsLike, LexisArguments, LexisGrid, TotalLike
from ._reading import NO_SIZES, TERNARY_ONLY, read_grid

_OF_SURFACE = {
    **TERNARY_ONLY,
    **dict.fromkeys(("cmap", "norm", "vmin", "vmax"), "use colors= and bins="),
    "fade": "the tints show the share here, and only lexis.surface fades",
}


@facetable
def surface(
    data: Table | ArrayLike,
    *,
    period: LabelsLike,
    age: LabelsLike,
    group: LabelsLike | None = None,
    value: LabelsLike | None = None,
    parts: PartColumns | None = None,
    groups: Groups | None = None,
    other: str | None = "Other",
    total: TotalLike = None,
    nodata: NoData = None,
    sum_duplicates: bool = False,
    period_width: ColumnName | ArrayLike | None = None,
    age_width: ColumnName | ArrayLike | None = None,
    before: PartColumns | ColumnName | ArrayLike | None = None,
    weights: ColumnName | ArrayLike | None = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    labels: PartLabels | None = None,
    fade: FadeLike = None,
    missing_hatch: str | bool | None = None,
    grid: bool | float = True,
    cohort_labels: bool = False,
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Color a Lexis surface by the shares of three groups.

    A year is as long as a year of age. A cell without rows, or with a missing value,
    stays blank. A group that has no row in a cell where others do counts as zero.

    Parameters
    ----------
    data : table, DataArray or array-like
        A pandas or polars DataFrame or a dict, long or wide; a DataArray; or an
        array of shape ``(ages, periods, groups)``.
    period, age : str or list
        The columns or dimensions; for an array, its labels. They may be
        numbers, intervals, dates or text such as ``"<1"``, ``"5-9"``, ``"100+"``,
        ``"7-27 days"``, ``"2018/19"`` and ``"2020Q1"``.
    group : str or list, optional
        The column or dimension that names the group; for an array, the names.
        Leave it out for wide data.
    value : str, optional
        The column of counts or shares. A list or a dict is the same as *parts*.
        Without it, the rows of each *group* are counted.
    parts : list or dict, optional
        For wide data, the groups' columns. A dict gives each label the columns to
        add up.
    groups : list or dict, optional
        The groups to show, in order. A dict gives each label the groups to add up.
        The default is all, in the order that *norm* has learned, if it has.
    other : str or None, default: "Other"
        The name under which the remaining groups are summed. ``None`` leaves
        them out, so that the shares are those among *groups*.
    total : float, str or array-like, optional
        The whole: a number, a column or a group, or an array's ``(ages, periods)``.
        With two groups, its rest is the third. With three, the key says that the
        shares are among these.
    nodata : float or list of float, optional
        The values that stand for missing amounts.
    sum_duplicates : bool, default: False
        Add up several rows for one cell, instead of refusing them.
    period_width, age_width : float or str, optional
        The extent of each row, as a number or a column. By default it follows
        from the labels. Age groups may change between periods, and the reverse.
    before : str, list, dict or array-like, optional
        Color the change from these amounts: a column of a long table, columns like
        *parts*, or an array like *data*. A *total* may then be a pair: now, before.
    weights : str or array-like, optional
        How much each cell counts toward a learned center, given like *fade*.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``.
    cmap : str or Colormap, default: "tricolore"
        A tricolore colormap.
    center, spread, breaks : optional
        Short for ``norm=TernaryNorm(center, spread, breaks)``.
    labels : list or dict, optional
        The groups' names in the key.
    fade : bool, str, array-like or Normalize, optional
        Fade cells with small amounts: ``True`` for the total, or a column (for an
        array, one of shape ``(ages, periods)``). A column is summed over the groups,
        unless it repeats for all of them, as a population does. A matplotlib norm,
        or a pair of a column and a norm, sets the scale.
    missing_hatch : bool or str, optional
        Hatch the cells without data. By default they are hatched if they could be
        taken for data.
    grid : bool or float, default: True
        Draw dotted period, age and cohort lines; a number sets their spacing.
        Periods that are not calendar years, such as weeks 1 to 52, have no cohorts.
    cohort_labels : bool, default: False
        Write the year of birth where each diagonal leaves the surface.
    key : bool, default: True
        Whether to add a key. It is kept as the mesh's ``colorkey``.
    key_kws : dict, optional
        Passed to `~mpl_tricolore.colorkey`.
    ax : Axes, optional
        The default is the current Axes.
    **kwargs
        Passed to ``Axes.pcolormesh``.

    Returns
    -------
    Axes
        Its coordinates are years and ages.

    Examples
    --------
    >>> table = {"year": [2000, 2000], "age": ["<1", "1-4"]}
    >>> table.update(a=[5, 1], b=[2, 2], c=[1, 6])
    >>> ax = tc.lexis.surface(table, period="year", age="age", parts=["a", "b", "c"])
    >>> np.array(ax.get_ylim())
    array([0., 5.])
    """
    refuse_keywords(kwargs, NO_SIZES)
    panels, spec = Panels.of(ax), read_fade(fade, data, nodata)
    norm = read_norm(norm, center, spread, breaks, change=before is not None)
    key_kws, hatch = with_labels(key_kws, labels), check_hatch(missing_hatch)
    arguments = LexisArguments(
        period, age, group, value, parts, groups, other, total, nodata, sum_duplicates,
        period_width, age_width, ternary=True, learned=norm._part_names, before=before,
        fade=None if spec is None or spec.by is None else spec, weights=weights,
    )  # fmt: skip
    table = _with_three_groups(read_grid(data, arguments, panels), groups)
    layout, frame = table.layout, LexisFrame.of(table, grid, cohort_labels)
    fading = None if spec is None else spec.fit(table.amounts.sum(axis=-1), table.fade)
    coloring = Coloring.of_parts(
        _as_parts(table, table.amounts),
        table.groups,
        norm,
        cmap,
        before=_parts_before(table),
        weights=read_weights(table.weights, layout.shape, None),
        fading=fading,
        hatch=hatch,
        key_options=KeyOptions(source=table.source),
    )
    if layout.owners is not None:  # the key shows each row once, not each of its cells
        coloring.key_options = replace(coloring.key_options, values=coloring.values)
    with coloring.drawing(panels, key, key_kws) as axes:
        for i, panel in enumerate(axes):
            style = coloring.artist_kws(kwargs, i)
            if fading is not None and layout.size:
                style["alpha"] = layout.spread(style["alpha"], i)
            draw_mesh(
                panel, layout.edges, layout.spread(coloring.values[i], i), **style
            )
        frame.draw(axes)
    return axes[0]


def _with_three_groups(table: LexisGrid, groups: object) -> LexisGrid:
    names = table.groups
    if not table.amounts.size:
        amounts = np.full((*table.layout.shape, 3), np.nan)
        names = [*names, "", "", ""][:3]
        return replace(table, groups=names, amounts=amounts, named=False, before=None)
    if len(names) != 3:
        raise ValueError(
            f"A ternary surface shows three groups, but groups={shown(groups)} gives "
            f"{len(names)}: {listed(names)}. Pick two, and the rest are summed as the "
            "third or taken from total=; pick three and pass other=None; or use "
            "lexis.dominance."
        )
    return table


def _as_parts(table: LexisGrid, amounts: Floats) -> Parts:
    return Parts(
        tuple(np.moveaxis(amounts, -1, 0)),
        tuple(f"group {name!r}" for name in table.groups),
        labels=tuple(table.groups) if table.named else None,
        whole=table.whole,
    )


def _parts_before(table: LexisGrid) -> Parts | None:
    if table.before is None:
        return None
    cells = table.before.reshape(-1, 3)
    for cell, part in np.argwhere((cells == 0) & (cells.sum(axis=1) > 0)[:, None])[:1]:
        raise ValueError(
            f"before is zero for {shown(table.groups[part])} in "
            f"{table.layout.describe(cell)}, and a ratio to zero is undefined. Leave "
            "that cell out, or use simplex.replace_zeros."
        )
    return _as_parts(table, table.before)


@facetable
def dominance(
    data: Table | ArrayLike,
    *,
    period: LabelsLike,
    age: LabelsLike,
    group: LabelsLike | None = None,
    value: LabelsLike | None = None,
    parts: PartColumns | None = None,
    groups: Groups | None = None,
    other: str | None = "Other",
    total: TotalLike = None,
    nodata: NoData = None,
    sum_duplicates: bool = False,
    period_width: ColumnName | ArrayLike | None = None,
    age_width: ColumnName | ArrayLike | None = None,
    colors: GroupColors = None,
    bins: ArrayLike | None = None,
    unused_bins: bool = True,
    missing_hatch: str | bool | None = None,
    grid: bool | float = True,
    cohort_labels: bool = False,
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Color a Lexis surface by the largest of any number of groups, and its share.

    *colors* and *bins* are those of `~mpl_tricolore.DominanceScale`. The key is
    the Axes' legend, and *key_kws* go to ``Axes.legend``. With ``unused_bins=False``
    it leaves out the colors that no cell has. The rest of a *total* is the group
    *other*. All else is as for `surface`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> counts = np.random.default_rng(0).poisson(9, (20, 30, 4))
    >>> ax = tc.lexis.dominance(
    ...     counts, period=range(1990, 2020), age=range(20), group=list("ABCD")
    ... )
    """
    panels = Panels.of(ax)
    refuse_keywords(kwargs, _OF_SURFACE)
    arguments = LexisArguments(
        period, age, group, value, parts, groups, other, total, nodata, sum_duplicates,
        period_width, age_width,
    )  # fmt: skip
    hatch = check_hatch(missing_hatch)
    table = read_grid(data, arguments, panels)
    frame = LexisFrame.of(table, grid, cohort_labels)
    if not table.amounts.size:
        with panels.drawing() as axes:
            replace(frame, cohort_labels=False).draw(axes)
        return axes[0]
    tints = Tints.of(table.groups, colors, bins, other)
    ids = tints.classify(table.shares)
    cmap = ListedColormap(tints.table.reshape(-1, 3))
    style = {"cmap": cmap, "vmin": -0.5, "vmax": cmap.N - 0.5, **kwargs}
    with panels.drawing() as axes:
        for panel, classes in zip(axes, ids, strict=True):
            cells = np.ma.masked_less(classes.astype(float), 0)
            hatch_missing(draw_mesh(panel, table.layout.edges, cells, **style), hatch)
        frame.draw(axes)
        panels.arrange()
        if key:
            shown_hatch = hatch if (ids < 0).any() else None
            tints.legend(axes, None if unused_bins else ids, key_kws or {}, shown_hatch)
    return axes[0]
