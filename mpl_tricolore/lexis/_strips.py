"""The agewise area graph."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from .._diagram.escaping import literal
from .._input.limits import check_limit
from .._input.types import ColumnName, Groups, Keywords, Table
from .._math import schemes
from .._math.types import Floats
from .._plots.canvas import set_named_ticks
from .._plots.panels import Panels, facetable
from ._axes import LexisFrame, add_legend
from ._grid import LabelsLike, LexisArguments
from ._palettes import GroupColors, group_colors, is_colorblind
from ._reading import read_grid

_MAX_STRIPS = 1_000
_STRIP_HEIGHT = 0.9
_STRIP_POINTS = 14  # where we make the figure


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
    request = LexisArguments(
        period, age, group, value, groups, other, sum_duplicates,
        period_width, age_width,
    )  # fmt: skip
    table = read_grid(data, request, panels)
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
        palette = schemes.tint(palette.T, np.where(is_rest, 0.25, 0.85)).T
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
