"""The agewise area graph."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from .._input.options import literal
from .._math import schemes
from .._math.types import Floats
from .._plots.canvas import current_axes, label_categories, legend_beside
from ._axes import YearLocator, grid_step, label_axes
from ._dominance import group_colors
from ._reading import Request

_STRIP_HEIGHT = 0.9


def agewise_area(
    data: Any,
    *,
    period: Any,
    age: Any,
    group: Any = None,
    value: Any = None,
    groups: Sequence[Any] | None = None,
    other: str | None = "Other",
    sum_duplicates: bool = False,
    period_width: Any = None,
    age_width: Any = None,
    colors: Sequence[Any] | Mapping[Any, Any] | None = None,
    grid: bool | float = True,
    key: bool = True,
    key_kws: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a stacked area chart of the groups' shares for each age group.

    All strips are equally high, so that narrow age groups can be read too.
    Strip ``i`` runs from ``y = i`` (0%) to ``y = i + 0.9`` (100%), and each
    share is exact at the middle of its period.

    *colors* is a list or a dict with a color for each group. The key is the
    Axes' legend, and *key_kws* go to ``Axes.legend``. Further keywords go to
    each group's ``PolyCollection``. All else is as for `surface`.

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
    table = Request(
        period,
        age,
        group,
        value,
        groups,
        other,
        sum_duplicates,
        period_width,
        age_width,
    ).read(data)
    step = grid_step(table, grid)
    palette = group_colors(table.groups, colors, other)
    if colors is None and len(palette):
        is_rest = np.array([name == other for name in table.groups])
        palette = schemes.tint(palette.T, np.where(is_rest, 0.25, 0.85)).T
    ax = current_axes(ax)
    names = table.ages.labels  # a missing age group keeps a blank strip
    edges = table.periods.edges
    bands: list[list[Floats]] = [[] for _ in table.groups]
    for strip, shares in enumerate(table.shares if table.amounts.size else []):
        for x, levels in _runs(edges, shares):
            y = strip + _STRIP_HEIGHT * levels
            for i, band in enumerate(bands):
                outline = np.concatenate([y[:, i], y[::-1, i + 1]])
                band.append(np.column_stack([np.concatenate([x, x[::-1]]), outline]))

    handles = []
    for name, color, band in zip(table.groups, palette, bands, strict=True):
        # A hairline in the face color closes the seams between neighbors.
        areas = PolyCollection(band, facecolor=color, edgecolor="face", linewidth=0.15)
        areas.set(**{"label": literal(name), **kwargs})
        ax.add_collection(areas)
        handles.append(Patch(facecolor=color, alpha=areas.get_alpha(), linewidth=0))
    if names:
        ax.set(xlim=edges[[0, -1]], ylim=(0, len(names) - 1 + _STRIP_HEIGHT))
    label_axes(ax, table)
    ax.tick_params(axis="y", length=0, labelsize="small")
    named = {
        i + _STRIP_HEIGHT / 2: literal(name) for i, name in enumerate(names) if name
    }
    label_categories(ax.yaxis, np.array(list(named)), list(named.values()))
    ax.xaxis.set_major_locator(YearLocator(step or 1))
    ax.grid(False)
    if step is not None:
        ax.grid(axis="x", color="black", alpha=0.45, linewidth=0.5, linestyle=":")
        ax.set_axisbelow(False)
    ax.spines[["left", "right", "top"]].set_visible(False)
    if key and handles:
        labels = [literal(name) for name in table.groups]
        legend_beside(ax, handles[::-1], labels[::-1], **(key_kws or {}))
    return ax


def _runs(edges: Floats, shares: Floats) -> list[tuple[Floats, Floats]]:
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
