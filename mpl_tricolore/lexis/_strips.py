"""The agewise area graph: a stacked area chart for each age group."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from .._input.checks import check_limit, refuse_keywords
from .._input.types import ColumnName, Groups, Keywords, NoData, PartColumns, Table
from .._math import schemes
from .._math.types import Bools, Floats, Ints
from .._mpl.text import literal
from .._mpl.ticks import set_named_ticks
from .._plots.shared.missing import check_hatch
from .._plots.shared.panels import Panels, facetable
from ._axes import LexisFrame, add_legend, hatch_style
from ._dominance import GroupColors, group_colors, is_colorblind
from ._grid import LabelsLike, LexisArguments, TotalLike
from ._reading import TERNARY_ONLY, read_grid

_MAX_STRIPS = 1_000
_STRIP_HEIGHT = 0.9
_STRIP_POINTS = 14  # the height of a strip, in a figure that facet makes
#: Large areas look best in lighter tints of our colors, and the rest in the lightest.
_TINT, _TINT_OF_OTHER = 0.85, 0.25


@facetable
def agewise_area(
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
    missing_hatch: str | bool | None = None,
    grid: bool | float = True,
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a stacked area chart of the groups' shares for each age group.

    All strips are equally high, so that narrow age groups can be read too.
    Strip ``i`` runs from ``y = i`` (0%) to ``y = i + 0.9`` (100%), and each
    share is exact at the middle of its period. Where age groups change, a wide one
    is repeated in each strip that it covers.

    *colors* is a list or a dict with a color for each group, or ``"colorblind"``.
    The key is the Axes' legend, and *key_kws* go to ``Axes.legend``. Further keywords
    go to each group's ``PolyCollection``. The rest of a *total* is the group *other*.
    All else is as for `surface`.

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
    refuse_keywords(kwargs, TERNARY_ONLY)
    panels, hatch = Panels.of(ax), check_hatch(missing_hatch)
    arguments = LexisArguments(
        period, age, group, value, parts, groups, other, total, nodata, sum_duplicates,
        period_width, age_width,
    )  # fmt: skip
    table = read_grid(data, arguments, panels)
    layout, shares = table.layout, table.shares
    strips, edges = len(layout.ages.labels), layout.periods.edges
    check_limit(strips, _MAX_STRIPS, "age groups", "Group the ages more coarsely.")
    frame = LexisFrame.of(table, grid)
    palette = group_colors(table.groups, colors, other)
    if (colors is None or is_colorblind(colors)) and len(palette):
        is_rest = np.array([name == other for name in table.groups])
        palette = schemes.tint(palette.T, np.where(is_rest, _TINT_OF_OTHER, _TINT)).T
    labels = [literal(name) for name in table.groups]
    panels.reserve(np.array([0, _STRIP_POINTS * strips]), np.zeros(2))
    owners = layout.spread(np.arange(layout.size).reshape(layout.shape))
    missing = np.isnan(shares.sum(axis=-1))
    hatch = hatch if missing.any() else None
    with panels.drawing() as axes:
        for i, panel in enumerate(axes):
            bands = _bands(edges, shares[i], owners[i])
            for label, color, band in zip(labels, palette, bands, strict=True):
                # A hairline in the face color closes the seams between neighbors.
                areas = PolyCollection(
                    band, facecolor=color, edgecolor="face", linewidth=0.15
                )
                areas.set(**{"label": label, **kwargs})
                panel.add_collection(areas)
            if hatch:
                gaps = PolyCollection(_gaps(edges, missing[i]), **hatch_style(hatch))
                panel.add_collection(gaps, autolim=False)
            _frame_strips(panel, frame)
        panels.arrange()
        if key and labels:
            alpha = kwargs.get("alpha")
            handles = [Patch(facecolor=c, alpha=alpha, linewidth=0) for c in palette]
            add_legend(axes, handles[::-1], labels[::-1], key_kws or {}, hatch)
    return axes[0]


def _frame_strips(ax: Axes, frame: LexisFrame) -> None:
    names = frame.layout.ages.labels  # a missing age group keeps a blank strip
    if names:
        ax.set_xlim(*frame.layout.periods.edges[[0, -1]])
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


def _bands(edges: Floats, shares: Floats, owners: Ints) -> list[list[Floats]]:
    """Return each group's polygons, from shares of shape (ages, periods, groups)."""
    bands: list[list[Floats]] = [[] for _ in range(shares.shape[-1])]
    for strip, row in enumerate(shares if shares.size else []):
        first = np.diff(owners[strip], prepend=-1) != 0  # a period may cover several
        for x, levels in _stacked_runs(edges[np.append(first, True)], row[first]):
            y = strip + _STRIP_HEIGHT * levels
            for i, band in enumerate(bands):
                outline = np.concatenate([y[:, i], y[::-1, i + 1]])
                band.append(np.column_stack([np.concatenate([x, x[::-1]]), outline]))
    return bands


def _stacked_runs(edges: Floats, shares: Floats) -> list[tuple[Floats, Floats]]:
    """Return x and the stacked levels for each run of periods that have data."""
    levels = np.column_stack([np.zeros(len(shares)), shares.cumsum(axis=1)])
    middles = (edges[:-1] + edges[1:]) / 2
    return [
        (
            np.concatenate([edges[[start]], middles[start:stop], edges[[stop]]]),
            levels[[start, *range(start, stop), stop - 1]],
        )
        for start, stop in _runs(~np.isnan(shares[:, 0]))
    ]


def _gaps(edges: Floats, missing: Bools) -> list[Floats]:
    """Return a rectangle for each run of periods that a strip has no data for."""
    heights = _STRIP_HEIGHT * np.array([0, 0, 1, 1])
    return [
        np.column_stack([edges[[start, stop, stop, start]], strip + heights])
        for strip, row in enumerate(missing)
        for start, stop in _runs(row)
    ]


def _runs(marked: Bools) -> Ints:
    """Return where each run of marks starts and stops."""
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
