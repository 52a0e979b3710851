"""The years of birth, written where their diagonals leave the surface."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator
from matplotlib.transforms import offset_copy

from .._diagram.text import LINE_HEIGHT, Ruler
from .._plots.canvas import size_in_points
from ._ticks import multiples

_FONT_SIZE = "x-small"
_OFFSET = 4.5  # points up and to the right, so that no corner of a label is inside
_IDENTITY = np.positive, np.positive  # matplotlib's own identity cannot be pickled


def label_cohorts(ax: Axes, step: float, *, top: bool, right: bool) -> None:
    """Label the diagonals along the top, under a title, and along the right side.

    They are ticks of secondary axes, so layouts and the Axes' title make room.
    """
    sides: list[Axis] = [ax.secondary_xaxis("top", _IDENTITY).xaxis] if top else []
    sides += [ax.secondary_yaxis("right", _IDENTITY).yaxis] if right else []
    for axis in sides:
        upper = axis is axis.axes.xaxis
        axis.axes.spines[:].set_visible(False)
        axis.set_major_locator(_CohortLocator(ax, step, upper))
        axis.set_major_formatter(_CohortFormatter(ax, upper))
        axis.set_tick_params(which="both", length=0, pad=0, labelsize=_FONT_SIZE)
        if upper:
            axis.set_label_text("Cohort", fontsize="small", style="italic")


def cohort_width(ax: Axes) -> float:
    """Return the points that the labels take to the right of an Axes."""
    for child in ax.child_axes:
        if isinstance(child.yaxis.get_major_locator(), _CohortLocator):
            return _OFFSET + _label_size(child.yaxis)
    return 0.0


def _label_size(axis: Axis) -> float:
    """Return the side of the square that a slanted label takes, in points."""
    ruler = Ruler(axis.majorTicks[0].label2.get_fontproperties())
    return float((ruler.width("0000") + LINE_HEIGHT * ruler.size) / 2**0.5)


class _CohortLocator(Locator):
    axis: Axis

    def __init__(self, ax: Axes, step: float, upper: bool) -> None:
        self._ax, self._step, self._upper = ax, step, upper

    def __call__(self) -> Any:
        (x0, x1), (y0, y1) = sorted(self._ax.get_xlim()), sorted(self._ax.get_ylim())
        points = np.maximum(size_in_points(self._ax), 1) / [x1 - x0, y1 - y0]
        least = _label_size(self.axis) / points
        steps = self._step * np.array([1, 2, 4, 5, 10, 20, 50, 100, 1000])
        step = steps[np.searchsorted(steps[:-1], least[int(not self._upper)])]
        if self._upper:
            years = multiples(x0 - y1, x1 - y1, step) + y1
            return years[years > x0]
        # The corner belongs to the top, whose last label may be just left of it.
        last = multiples(x0 - y1, x1 - y1, steps[np.searchsorted(steps[:-1], least[0])])
        crowded = last.size and x1 - y1 - last[-1] < least[0]
        ages = x1 - multiples(x1 - y1, x1 - y0, step)
        return ages[(ages > y0) & (ages < y1 - (least[1] if crowded else 0))][::-1]


class _CohortFormatter(Formatter):
    def __init__(self, ax: Axes, upper: bool) -> None:
        self._ax, self._upper = ax, upper

    def format_ticks(self, values: list[float]) -> list[str]:
        """Also lay each label along its diagonal, since ticks are made as needed."""
        axis: Any = self.axis
        edge = (
            axis.axes.get_xaxis_transform
            if self._upper
            else axis.axes.get_yaxis_transform
        )
        moved = offset_copy(
            edge("tick2"), axis.get_figure(True), _OFFSET, _OFFSET, "points"
        )
        for tick in axis.get_major_ticks(len(values)):
            tick.label2.set(rotation=45, rotation_mode="anchor", transform=moved)
            tick.label2.set(ha="left", va="center_baseline")
        return super().format_ticks(values)

    def __call__(self, x: float, pos: int | None = None) -> str:
        year, age = max(self._ax.get_xlim()), max(self._ax.get_ylim())
        cohort = x - age if self._upper else year - x
        return self.fix_minus(f"{round(cohort, 6) + 0.0:g}")
