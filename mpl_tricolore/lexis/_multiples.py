"""Small multiples: a Lexis surface for each group."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, Colormap, ListedColormap

from .._diagram.hooks import show_wrapped
from .._diagram.text import Ruler
from .._input.options import check_integer, literal
from .._math.types import Array, Bools, Floats
from .._plots.canvas import BeforeDraw, draw_mesh, label_categories, size_in_points
from ._axes import draw_frame, grid_step
from ._dominance import leaders
from ._reading import Grid, Request

_SMALLEST_TITLE = 6.0
_BINS = np.arange(11) / 10
_FIGURE_WIDTH = 7.2  # inches: two columns of a journal page


def small_multiples(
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
    cmap: str | Colormap | None = None,
    col_wrap: int | None = None,
    grid: bool | float = True,
    cohort_labels: bool = False,
    key: bool = True,
    key_kws: Mapping[str, Any] | None = None,
    ax: Iterable[Axes] | None = None,
    **kwargs: Any,
) -> Array:
    """Draw each group's share on its own Lexis surface, outlined where it leads.

    *cmap* is an ordinary colormap, cut into bins of 10%. The key is one colorbar,
    and *key_kws* go to ``Figure.colorbar``. Pass as *ax* an Axes for each group,
    or get a new figure with *col_wrap* panels in a row. In a tie, all leading
    groups are outlined. All else is as for `surface`.

    Returns
    -------
    ndarray of Axes
        One for each group.

    Examples
    --------
    >>> counts = np.random.default_rng(0).poisson(9, (20, 30, 4))
    >>> panels = tc.lexis.small_multiples(
    ...     counts, period=range(1990, 2020), age=range(20), group=list("ABCD")
    ... )
    >>> [panel.get_title() for panel in panels]
    ['A', 'B', 'C', 'D']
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
    step = grid_step(table, grid, most_lines=7)
    if cmap is None:  # stopping short of the darkest blue keeps the outline visible
        cmap = ListedColormap(mpl.colormaps["YlGnBu"](np.linspace(0.03, 0.85, 10)))
    cmap = mpl.colormaps.get_cmap(cmap)
    norm = BoundaryNorm(_BINS, cmap.N, clip=True)
    names = table.groups or [""]
    panels = (
        _new_panels(table, len(names), col_wrap) if ax is None else _given(ax, names)
    )
    shares = table.shares if table.groups else np.empty((0, 0, 1))
    shares = shares.round(12)  # 0.3 belongs to the bin that starts at 30%
    edges = table.periods.edges, table.ages.edges
    leading = leaders(shares)
    for i, (name, panel) in enumerate(zip(names, panels, strict=True)):
        mesh = draw_mesh(panel, edges, shares[..., i], norm=norm, cmap=cmap, **kwargs)
        draw_frame(panel, table, step, cohort_labels)
        outline = LineCollection(
            list(_outline(leading[..., i], *edges)), label="_outline"
        )
        outline.set(color="black", linewidth=0.8, capstyle="projecting", zorder=2)
        panel.add_collection(outline, autolim=False)
        panel.set_title(literal(name), fontsize="small", pad=3)
        _wrap_title(panel, None)  # now, so that the layout leaves room for two lines
        panel.add_artist(BeforeDraw(partial(_wrap_title, panel)))
    _keep_outer_labels(panels, own_figure=ax is None)
    if key:
        style: dict[str, Any] = {"aspect": 40}
        style.update(label="Share (outlined where largest)")
        if not (key_kws or {}).keys() & {"location", "orientation", "cax"}:
            style.update(location="bottom", shrink=0.7)
        bar = panels[0].figure.colorbar(mesh, ax=panels, **{**style, **(key_kws or {})})
        bar.ax.tick_params(labelsize="small")
        if not (key_kws or {}).keys() & {"ticks", "format"}:
            label_categories(bar.long_axis, _BINS, [f"{edge:.0%}" for edge in _BINS])
    return panels


def _new_panels(table: Grid, count: int, col_wrap: int | None) -> Array:
    import matplotlib.pyplot as plt

    shape = table.ages.span / table.periods.span
    if col_wrap is None:
        most = int(np.clip(round(4.2 * math.sqrt(shape)), 2, 5))
        col_wrap = math.ceil(count / math.ceil(count / most))
    columns = check_integer(col_wrap, "col_wrap", 1)
    rows = math.ceil(count / columns)
    height = min(((_FIGURE_WIDTH - 0.6) / columns - 0.22) * shape, 3.5) + 0.4
    figure = plt.figure(
        figsize=(_FIGURE_WIDTH, rows * height + 1.1), layout="constrained"
    )
    panels: Array = figure.subplots(
        rows, columns, sharex=True, sharey=True, squeeze=False
    )
    for spare in panels.flat[count:]:
        spare.remove()
    return panels.ravel()[:count]


def _given(ax: Any, names: list[Any]) -> Array:
    panels = np.array(list(ax) if np.iterable(ax) else [ax], dtype=object).ravel()
    if len(panels) < len(names):
        raise ValueError(
            f"ax holds {len(panels)} Axes, but there are {len(names)} groups: {names}. "
            "Pass one for each, or leave ax out."
        )
    return panels[: len(names)]


def _keep_outer_labels(panels: Array, *, own_figure: bool) -> None:
    """Name the axes only along the left and the bottom of the panels."""
    boxes = [panel.get_position(original=True) for panel in panels]
    for panel, box in zip(panels, boxes, strict=True):
        lowest = not any(
            b.y1 <= box.y0 and b.x0 < box.x1 and b.x1 > box.x0 for b in boxes
        )
        panel.tick_params(labelsize="small")
        if own_figure:
            panel.tick_params(labelbottom=lowest)
        panel.xaxis.label.set_visible(lowest)
        panel.yaxis.label.set_visible(not any(b.x1 <= box.x0 for b in boxes))


def _wrap_title(panel: Axes, renderer: Any) -> None:
    """Keep a title within the width of its panel."""
    title = panel.title
    width = max(1.15 * size_in_points(panel)[0], 36)
    ruler = Ruler(title.get_fontproperties())
    longest = ruler.longest_word(title.get_text())
    if longest > width and ruler.size > _SMALLEST_TITLE:
        title.set_fontsize(max(0.99 * ruler.size * width / longest, _SMALLEST_TITLE))
        ruler = Ruler(title.get_fontproperties())
    show_wrapped(title, ruler.fit(title.get_text(), width, lines=2))


def _outline(inside: Bools, x: Floats, y: Floats) -> Floats:
    """Return the cell edges between the inside and the outside, as segments."""
    padded = np.pad(inside, 1)
    row, column = np.nonzero(padded[1:-1, 1:] != padded[1:-1, :-1])
    upright = [[x[column], y[row]], [x[column], y[row + 1]]]
    row, column = np.nonzero(padded[1:, 1:-1] != padded[:-1, 1:-1])
    level = [[x[column], y[row]], [x[column + 1], y[row]]]
    return np.concatenate([upright, level], axis=2).transpose(2, 0, 1)
