"""The Lexis frame: equal scales, the dotted grid and the cohort labels."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.ticker import Locator

from .._diagram.text import Ruler
from .._input.options import check_number, literal
from .._math.types import Floats
from .._plots.canvas import BeforeDraw, size_in_points
from ._reading import Grid

_STEPS = np.array([1, 2, 5, 10, 20, 50, 100, 200, 500, 1000])
_MOST_LINES = 15


def label_axes(ax: Axes, grid: Grid) -> None:
    """Name the axes after the columns."""
    x, y = (literal(name[:1].upper() + name[1:]) for name in grid.axis_labels)
    ax.set(xlabel=x, ylabel=y)
    ax.ticklabel_format(axis="x", useOffset=False, style="plain")


def grid_step(grid: Grid, wanted: Any, most_lines: int = _MOST_LINES) -> float | None:
    """Return the years between grid lines, or ``None`` for no grid."""
    if wanted is False or wanted is None:
        return None
    span = max(grid.periods.span, grid.ages.span)
    if wanted is True:
        return _round_step(span / most_lines)
    return check_number(wanted, "grid", span / 1000, np.inf)


def _round_step(least: float) -> float:
    return float(_STEPS[np.searchsorted(_STEPS[:-1], least)])


def draw_frame(ax: Axes, grid: Grid, step: float | None, cohort_labels: bool) -> None:
    """Give a drawn surface its scales, its grid and its labels."""
    label_axes(ax, grid)
    ax.set_aspect("equal")
    ax.grid(False)
    (x0, x1), (y0, y1) = grid.periods.edges[[0, -1]], grid.ages.edges[[0, -1]]
    spacing = step or _round_step(max(x1 - x0, y1 - y0) / _MOST_LINES)
    ax.xaxis.set_major_locator(YearLocator(spacing))
    ax.yaxis.set_major_locator(YearLocator(spacing))
    cohorts = _between(x0 - y1, x1 - y0, spacing)
    first, last = np.maximum(x0, cohorts + y0), np.minimum(x1, cohorts + y1)
    diagonals = np.stack([[first, first - cohorts], [last, last - cohorts]]).transpose(
        2, 0, 1
    )
    if step is not None:
        lines: list[Any] = [[(x, y0), (x, y1)] for x in _between(x0, x1, step)]
        lines += [[(x0, y), (x1, y)] for y in _between(y0, y1, step)]
        dotted = LineCollection([*lines, *diagonals], linestyles=":", label="_grid")
        dotted.set(color="black", alpha=0.45, linewidth=0.5, zorder=1.6)
        ax.add_collection(dotted, autolim=False)
    if cohort_labels:
        halo = [withStroke(linewidth=1.6, foreground="white", alpha=0.8)]
        style: dict[str, Any] = {
            "size": "x-small",
            "color": "black",
            "path_effects": halo,
        }
        texts = [
            ax.text(x, y, f"{cohort:g}", rotation=45, ha="center", va="center", **style)
            for cohort, (_, (x, y)) in zip(cohorts, diagonals, strict=True)
        ]
        for text in texts:
            text.set_in_layout(False)
        ax.add_artist(BeforeDraw(partial(_place_cohorts, ax, texts, diagonals)))


def _between(low: float, high: float, step: float) -> Floats:
    return np.arange(np.floor(low / step) + 1, np.ceil(high / step)) * step


def _place_cohorts(
    ax: Axes, texts: list[Text], diagonals: Floats, renderer: Any
) -> None:
    """Put each label at its diagonal's upper end, if there is room."""
    points_per_year = size_in_points(ax)[0] / np.ptp(ax.get_xlim())
    previous = np.full(2, np.inf)
    for text, (start, stop) in zip(texts, diagonals, strict=True):
        ruler = Ruler(text.get_fontproperties())
        side = (
            (ruler.width(text.get_text()) + 1.2 * ruler.size) / 2**0.5 / points_per_year
        )
        middle = stop - 0.6 * side
        inside = (middle - side / 2 >= [ax.get_xlim()[0], ax.get_ylim()[0]]).all()
        shown = inside and stop[0] - start[0] > 1.2 * side
        text.set(
            position=middle, visible=shown and np.abs(middle - previous).max() > side
        )
        if text.get_visible():
            previous = middle


class YearLocator(Locator):
    """Ticks on the grid lines: each, or as many as their labels leave room for."""

    axis: Any

    def __init__(self, step: float) -> None:
        self._step = step

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        vertical = self.axis.axis_name == "y"
        ruler = Ruler(self.axis.majorTicks[0].label1.get_fontproperties())
        needed = (
            1.7 * ruler.size
            if vertical
            else ruler.width(f"{high:.0f}") + 0.6 * ruler.size
        )
        length = max(size_in_points(self.axis.axes)[int(vertical)], 1)
        least = needed / length * (high - low)
        steps = self._step * np.array([1, 2, 4, 5, 10, 20, 50, 100])
        if high - low < 2 * self._step:  # zoomed in, or a narrow surface
            steps = _STEPS * 1.0
        step = steps[np.searchsorted(steps[:-1], least)]
        return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step
