"""Limits on the counts that a diagram hands on to mpltern and matplotlib."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import Locator, MultipleLocator

from .._input.checks import check_integer
from .._input.types import Keywords

_MAX_TICKS = 2_000  # on one axis; a step of 0.1% has half as many
_GRID = {"gridsize": (4, 1, 1_000), "bins": (5, 0, 100_000)}
_LEVELS = {"levels": (4, 0, 10_000)}
#: For each method's counts: the place among its arguments, the least and the most.
_COUNTS = {
    "tribin": _GRID,
    "hexbin": _GRID,
    "hist2d": {"bins": (3, 1, 3_000)},
    "tricontour": _LEVELS,
    "tricontourf": _LEVELS,
}


def check_counts(method: str, args: Sequence[Any], kwargs: Keywords) -> None:
    """Refuse a number of bins or levels before anything of that size is allocated."""
    for name, (place, low, high) in _COUNTS.get(method, {}).items():
        given = kwargs.get(name, args[place] if place < len(args) else None)
        paired = method == "hist2d" and isinstance(given, list | tuple)
        for count in given if paired and len(given) == 2 else [given]:
            if isinstance(count, numbers.Real):  # and not the edges themselves
                check_integer(count, name, low, high)


def check_tick_count(count: float) -> None:
    """Refuse more ticks than could be told apart."""
    if not count <= _MAX_TICKS:
        raise ValueError(
            f"An axis of the diagram would have {count:,.6g} ticks; the limit is "
            f"{_MAX_TICKS:,}. Pass fewer ticks, or a locator with a larger step."
        )


def check_tick_step(locator: Locator, limits: Sequence[float]) -> None:
    """Refuse a step that gives too many ticks, without having them listed."""
    if isinstance(locator, MultipleLocator):
        step = np.diff(locator.tick_values(0, 0)).max(initial=0)
        with np.errstate(divide="ignore", over="ignore"):
            check_tick_count(np.ptp(limits) / step)
