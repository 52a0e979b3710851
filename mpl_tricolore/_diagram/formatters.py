"""Tick labels for shares: percent, percentage points and ratios."""

import math
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter


def decimal(value: float, scale: float) -> str:
    """Write a round number in full, and another to two digits of *scale*."""
    if scale <= 0 or value == 0:
        return f"{value:g}"
    places = max(1 - math.floor(math.log10(scale) + 1e-9), 0)
    for longer in range(places, places + 3):
        if abs(round(value, longer) - value) < 1e-6 * 10.0**-longer:
            places = longer
            break
    return np.format_float_positional(round(value, places), trim="-")


def percent(share: float, span: float = 1.0) -> str:
    """Write a share in percent, with enough digits to tell it from 0 and 100."""
    value = 100 * share
    return decimal(value, min(abs(value), abs(100 - value), 100 * span)) + "%"


class ShareFormatter(Formatter):
    """Writes shares in percent."""

    axis: Any

    def __call__(self, x: float, pos: int | None = None) -> str:
        total = self.axis.axes.ternary_sum
        low, high = self.axis.get_view_interval()
        text = self.fix_minus(self._write(float(x / total), (high - low) / total))
        return text.replace("%", r"\%") if self.axis.label.get_usetex() else text

    def _write(self, share: float, span: float) -> str:
        return percent(share, span)


class PointsFormatter(ShareFormatter):
    """Writes shares as percentage points from the center's."""

    def __init__(self, origin: float) -> None:
        self._origin = origin

    def _write(self, share: float, span: float) -> str:
        points = round(100 * (share - self._origin), 12)
        return ("+" if points > 0 else "") + decimal(points + 0.0, abs(points))


class RatioFormatter(ShareFormatter):
    """Writes a share as its ratio to the mean of the other two."""

    def _write(self, share: float, span: float) -> str:
        if share >= 1:
            return ""
        ratio = round(2 * share / (1 - share), 12)
        return "×" + decimal(ratio, min(ratio, abs(ratio - 1), 4 * span))
