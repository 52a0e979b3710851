"""The Lexis plots that fill one Axes: two surfaces, and the agewise area graph."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from .._color.norms import CompositionNorm, check_norm
from .._errors import listed, shown
from .._input.checks import check_limit, refuse_keywords
from .._input.parts import Parts
from .._input.types import ColumnName, Groups, Keywords, Table
from .._key.options import KeyOptions
from .._math import schemes
from .._math.types import Floats
from .._mpl.mesh import draw_mesh
from .._mpl.text import literal
from .._mpl.ticks import set_named_ticks
from .._plots.shared.coloring import Coloring
from .._plots.shared.fade import FadeLike, read_fade
from .._plots.shared.panels import Panels, facetable
from ._axes import LexisFrame, add_legend
from ._dominance import GroupColors, Tints, group_colors, is_colorblind
from ._reading import LabelsLike, LexisArguments, LexisGrid, read_grid

_OF_TABLE_PLOTS = {
    "parts": "list the groups' columns as value=",
    "total": "subtract the two groups from it, and list all three as value=",
}
_OF_SURFACE = {
    **dict.fromkeys(("cmap", "norm", "vmin", "vmax"), "use colors= and bins="),
    "fade": "the tints show the share here, and only lexis.surface fades",
}

_MAX_STRIPS = 1_000
_STRIP_HEIGHT = 0.9
_STRIP_POINTS = 14  # the height of a strip, in a figure that facet makes
#: Large areas look best in lighter tints of our colors, and the rest in the lightest.
_TINT, _TINT_OF_OTHER = 0.85, 0.25


@facetable
def surface(
    data: Table | ArrayLike,
    *,
    period: LabelsLike,
    age: LabelsLike,
    group: LabelsLike | None = None,
    value: LabelsLike | None = None,
    groups: Groups | None = None,
    other: str | None = "Other",
    sum_duplicates: bool = False,
    period_width: ColumnName | ArrayLike | None = None,
    age_width: ColumnName | ArrayLike | None = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    fade: FadeLike = None,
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
    value : str or list of str, optional
        The column of counts or shares; for wide data, one column per group.
    groups : list or dict, optional
        The groups to show, in order. A dict gives each label the groups to add up.
        The default is all, in the order that *norm* has learned, if it has.
    other : str or None, default: "Other"
        The name under which the remaining groups are summed. ``None`` leaves
        them out, so that the shares are those among *groups*.
    sum_duplicates : bool, default: False
        Add up several rows for one cell, instead of refusing them.
    period_width, age_width : float or str, optional
        The extent of each cell, as a number or a column. By default it follows
        from the labels.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``.
    cmap : str or Colormap, default: "tricolore"
        A tricolore colormap.
    fade : bool, str, array-like or Normalize, optional
        Fade cells with small amounts: ``True`` for the total, or a column (for an
        array, one of shape ``(ages, periods)``). A column is summed over the groups,
        unless it repeats for all of them, as a population does. A matplotlib norm,
        or a pair of a column and a norm, sets the scale.
    grid : bool or float, default: True
        Draw dotted period, age and cohort lines; a number sets their spacing.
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
    >>> ax = tc.lexis.surface(table, period="year", age="age", value=["a", "b", "c"])
    >>> np.array(ax.get_ylim())
    array([0., 5.])
    """
    refuse_keywords(kwargs, _OF_TABLE_PLOTS)
    panels, spec, norm = Panels.of(ax), read_fade(fade, data), check_norm(norm)
    by = None if spec is None or spec.by is None else spec
    arguments = LexisArguments(
        period, age, group, value, groups, other, sum_duplicates,
        period_width, age_width, norm._part_names, by,
    )  # fmt: skip
    table = read_grid(data, arguments, panels)
    frame = LexisFrame.of(table, grid)
    names, parts = _three_parts(table, groups)
    fading = None if spec is None else spec.fit(table.amounts.sum(axis=-1), table.fade)
    options = KeyOptions(among=table.partial)
    coloring = Coloring.of_parts(
        parts, names, norm, cmap, fading=fading, key_options=options
    )
    with coloring.drawing(panels, key, key_kws) as axes:
        for i, panel in enumerate(axes):
            style = coloring.artist_kws(kwargs, i)
            draw_mesh(panel, table.edges, coloring.values[i], **style)
        frame.draw(axes, cohort_labels)
    return axes[0]


def _three_parts(table: LexisGrid, groups: object) -> tuple[list[Hashable], Parts]:
    names, amounts = table.groups, table.amounts
    if not amounts.size:
        names, amounts = [*names, "", "", ""][:3], np.empty((*amounts.shape[:3], 3))
    if len(names) != 3:
        raise ValueError(
            f"A ternary surface shows three groups, but groups={shown(groups)} gives "
            f"{len(names)}: {listed(names)}. Pick two, and the rest are summed as the "
            "third; pick three and pass other=None; or use lexis.dominance."
        )
    return names, Parts(
        tuple(np.moveaxis(amounts, -1, 0)),
        tuple(f"group {name!r}" for name in names),
        labels=tuple(names) if table.named and amounts.size else None,
    )


@facetable
def dominance(
    data: Table | ArrayLike,
    *,
    period: LabelsLike,
    age: LabelsLike,
    group: LabelsLike | None = None,
    value: LabelsLike | None = None,
    groups: Groups | None = None,
    other: str | None = "Other",
    sum_duplicates: bool = False,
    period_width: ColumnName | ArrayLike | None = None,
    age_width: ColumnName | ArrayLike | None = None,
    colors: GroupColors = None,
    bins: ArrayLike | None = None,
    unused_bins: bool = True,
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
    it leaves out the colors that no cell has. All else is as for `surface`.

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
        period, age, group, value, groups, other, sum_duplicates,
        period_width, age_width,
    )  # fmt: skip
    table = read_grid(data, arguments, panels)
    frame = LexisFrame.of(table, grid)
    if not table.amounts.size:
        with panels.drawing() as axes:
            frame.draw(axes, cohort_labels=False)
        return axes[0]
    tints = Tints.of(table.groups, colors, bins, other)
    ids = tints.classify(table.shares)
    cmap = ListedColormap(tints.table.reshape(-1, 3))
    style = {"cmap": cmap, "vmin": -0.5, "vmax": cmap.N - 0.5, **kwargs}
    with panels.drawing() as axes:
        for panel, classes in zip(axes, ids, strict=True):
            draw_mesh(panel, table.edges, np.ma.masked_less(classes, 0), **style)
        frame.draw(axes, cohort_labels)
        panels.arrange()
        if key:
            tints.legend(axes, None if unused_bins else ids, **(key_kws or {}))
    return axes[0]


@facetable
def agewise_area(
    data: Table | ArrayLike,
    *,
    period: LabelsLike,
    age: LabelsLike,
    group: LabelsLike | None = None,
    value: LabelsLike | None = None,
    groups: Groups | None = None,
    other: str | None = "Other",
    sum_duplicates: bool = False,
    period_width: ColumnName | ArrayLike | None = None,
    age_width: ColumnName | ArrayLike | None = None,
    colors: GroupColors = None,
    grid: bool | float = True,
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a stacked area chart of the groups' shares for each age group.

    All strips are equally high, so that narrow age groups can be read too.
    Strip ``i`` runs from ``y = i`` (0%) to ``y = i + 0.9`` (100%), and each
    share is exact at the middle of its period.

    *colors* is a list or a dict with a color for each group, or ``"colorblind"``.
    The key is the Axes' legend, and *key_kws* go to ``Axes.legend``. Further keywords
    go to each group's ``PolyCollection``. All else is as for `surface`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> counts = np.random.default_rng(0).poisson(9, (3, 30, 4))
    >>> ax = tc.lexis.agewise_area(
    ...     counts, period=range(1990, 2020), age=["<15", "15-64", "65+"]
    ... )
    """
    panels = Panels.of(ax)
    arguments = LexisArguments(
        period, age, group, value, groups, other, sum_duplicates,
        period_width, age_width,
    )  # fmt: skip
    table = read_grid(data, arguments, panels)
    check_limit(
        len(table.ages.labels),
        _MAX_STRIPS,
        "age groups",
        "Group the ages more coarsely.",
    )
    frame = LexisFrame.of(table, grid)
    palette = group_colors(table.groups, colors, other)
    if (colors is None or is_colorblind(colors)) and len(palette):
        is_rest = np.array([name == other for name in table.groups])
        palette = schemes.tint(palette.T, np.where(is_rest, _TINT_OF_OTHER, _TINT)).T
    labels = [literal(name) for name in table.groups]
    panels.reserve(np.array([0, _STRIP_POINTS * len(table.ages.labels)]), np.zeros(2))
    with panels.drawing() as axes:
        for panel, shares in zip(axes, table.shares, strict=True):
            bands = _bands(table.periods.edges, shares)
            for label, color, band in zip(labels, palette, bands, strict=True):
                # A hairline in the face color closes the seams between neighbors.
                areas = PolyCollection(
                    band, facecolor=color, edgecolor="face", linewidth=0.15
                )
                areas.set(**{"label": label, **kwargs})
                panel.add_collection(areas)
            _frame_strips(panel, frame)
        panels.arrange()
        if key and labels:
            alpha = kwargs.get("alpha")
            handles = [Patch(facecolor=c, alpha=alpha, linewidth=0) for c in palette]
            add_legend(axes, handles[::-1], labels[::-1], key_kws or {})
    return axes[0]


def _frame_strips(ax: Axes, frame: LexisFrame) -> None:
    names = frame.grid.ages.labels  # a missing age group keeps a blank strip
    if names:
        ax.set_xlim(*frame.grid.periods.edges[[0, -1]])
        ax.set_ylim(0, len(names) - 1 + _STRIP_HEIGHT)
    frame.name_axes(ax)
    ax.tick_params(axis="y", length=0, labelsize="small")
    named = {
        i + _STRIP_HEIGHT / 2: literal(name) for i, name in enumerate(names) if name
    }
    set_named_ticks(ax.yaxis, np.array(list(named)), list(named.values()), ordered=True)
    if frame.lines:
        ax.grid(axis="x", color="black", alpha=0.45, linewidth=0.5, linestyle=":")
        ax.set_axisbelow(False)
    ax.spines[["left", "right", "top"]].set_visible(False)


def _bands(edges: Floats, shares: Floats) -> list[list[Floats]]:
    """Return each group's polygons, from shares of shape (ages, periods, groups)."""
    bands: list[list[Floats]] = [[] for _ in range(shares.shape[-1])]
    for strip, row in enumerate(shares if shares.size else []):
        for x, levels in _stacked_runs(edges, row):
            y = strip + _STRIP_HEIGHT * levels
            for i, band in enumerate(bands):
                outline = np.concatenate([y[:, i], y[::-1, i + 1]])
                band.append(np.column_stack([np.concatenate([x, x[::-1]]), outline]))
    return bands


def _stacked_runs(edges: Floats, shares: Floats) -> list[tuple[Floats, Floats]]:
    """Return x and the stacked levels for each run of periods that have data."""
    present = np.concatenate([[False], ~np.isnan(shares[:, 0]), [False]])
    levels = np.column_stack([np.zeros(len(shares)), shares.cumsum(axis=1)])
    middles = (edges[:-1] + edges[1:]) / 2
    return [
        (
            np.concatenate([edges[[start]], middles[start:stop], edges[[stop]]]),
            levels[[start, *range(start, stop), stop - 1]],
        )
        for start, stop in np.flatnonzero(np.diff(present)).reshape(-1, 2)
    ]
