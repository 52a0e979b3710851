"""Ticks for years, ages and cohorts, as many as their labels leave room for."""

from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Locator, ScalarFormatter

from .._diagram.text import Ruler
from .._math.types import Floats
from .._plots.canvas import size_in_points

_YEARS = np.outer(10.0 ** np.arange(5), [1, 2, 5]).ravel()
#: Parts of a year: months on the axis of periods, decimals on that of ages.
_MONTHS = np.array([1, 3, 6]) / 12
_DECIMALS = np.array([0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5])


def round_step(least: float) -> float:
    """Return the first of 1, 2, 5, 10, ... years that is at least *least*."""
    return float(_YEARS[np.searchsorted(_YEARS[:-1], least)])


def multiples(low: float, high: float, step: float) -> Floats:
    """Return the multiples of *step* from *low* to *high*."""
    first, last = np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9)
    return np.arange(first, last + 1) * step + 0.0  # never a negative zero


def tick_years(axis: Axis, step: float, edges: Floats) -> None:
    """Put ticks on the grid lines, and between years only where cells are shorter."""
    fine = bool(len(edges) > 1 and np.diff(edges).min() < 0.99)
    periods = axis is axis.axes.xaxis
    parts = (_MONTHS if periods else _DECIMALS) if fine else np.empty(0)
    axis.set_major_locator(YearLocator(step, parts))
    axis.set_major_formatter(_YearFormatter(months=periods))


class YearLocator(Locator):
    """Ticks every *step* years, or at round multiples if the labels need more room."""

    axis: Axis

    def __init__(self, step: float, parts: Floats) -> None:
        self._step, self._parts = step, parts

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        steps = self._step * np.array([1, 2, 4, 5, 10, 20, 50, 100, 1000])
        if high - low < 2 * self._step:  # zoomed in, or a narrow surface
            steps = _YEARS
        if high - low < 3:
            steps = np.concatenate([self._parts, _YEARS])
        vertical = self.axis is self.axis.axes.yaxis
        text = self.axis.majorTicks[0].label1
        ruler = Ruler(text.get_fontproperties())
        # Panels share this locator, and its own may not have been drawn yet.
        self.axis.axes.get_position()  # applies the aspect
        length = max(size_in_points(self.axis.axes)[int(vertical)], 1)
        for step in steps:
            needed = (3 if step < 1 else 1.7) * ruler.size
            if not vertical and text.get_rotation() < 45:
                label = f"{high:.0f}" + "-00" * int(step < 1)
                needed = ruler.width(label) + 0.25 * ruler.size * (1 + 3 * (step < 1))
            if step * length >= needed * (high - low):
                break
        return multiples(low, high, step)


class _YearFormatter(ScalarFormatter):
    """Plain numbers, but "2020-04" for periods where ticks fall within years."""

    def __init__(self, *, months: bool) -> None:
        super().__init__(useOffset=False)
        self.set_scientific(False)
        self._months, self._within_years = months, False

    def set_locs(self, locs: Any) -> None:
        super().set_locs(locs)
        years = np.asarray(locs, dtype=float)
        whole = [np.allclose(n, n.round(), 0, 1e-6) for n in (years, 12 * years)]
        self._within_years = self._months and whole == [False, True]

    def __call__(self, x: float, pos: int | None = None) -> str:
        if not self._within_years:
            return super().__call__(x, pos)
        year, month = divmod(round(12 * x), 12)
        return f"{year}-{month + 1:02}"
