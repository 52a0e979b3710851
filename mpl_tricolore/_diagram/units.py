"""The units in which ticks state a share, and how their numbers are written."""

import locale
import math
import re
from dataclasses import dataclass, field
from typing import ClassVar

import matplotlib as mpl
import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter

from .._math.types import Floats


def _decimal_point() -> str:
    localized = mpl.rcParams["axes.formatter.use_locale"]
    return str(locale.localeconv()["decimal_point"]) if localized else "."


@dataclass(frozen=True)
class NumberFormat:
    """Writes numbers, with the decimal point that rcParams ask for when it is made."""

    sign: str = "%"  #: what follows a percentage
    point: str = field(default_factory=_decimal_point)

    def decimal(self, value: float, scale: float) -> str:
        """Write a round number in full, and another to two digits of *scale*."""
        if scale <= 0 or value == 0:
            return f"{value + 0.0:g}"
        places = max(1 - math.floor(math.log10(scale) + 1e-9), 0)
        for longer in range(places, places + 3):
            if abs(round(value, longer) - value) < 1e-6 * 10.0**-longer:
                places = longer
                break
        text = f"{value:.{places}f}"
        return (text.rstrip("0").rstrip(".") if places else text).replace(
            ".", self.point
        )

    def signed(self, value: float) -> str:
        """Write a difference."""
        value = round(value, 12)
        return "+" * (value > 0) + self.decimal(value, abs(value))

    def share(self, share: float, span: float = 1.0) -> str:
        """Write a percentage without its sign, precisely enough for a *span*."""
        value = 100 * share
        return self.decimal(value, min(abs(value), abs(100 - value), 100 * span))

    def stated(self, share: float, span: float = 1.0) -> str:
        """Write a share that is not round, to a tenth of a percent or finer."""
        if 0.00995 <= share <= 0.99 and span > 0.01:  # from "1.0" to "99.0"
            return f"{100 * share:.1f}".replace(".", self.point) + self.sign
        return self.share(share, span / 10) + self.sign

    def amount(self, value: float) -> str:
        """Write a positive amount to three digits."""
        text = f"{float(f'{value:.3g}'):g}".replace(".", self.point)
        return re.sub(r"e\+?(-?)0*", r"e\1", text)


@dataclass(frozen=True)
class ShareUnit:
    """Percent. Other units count from *origin*, the center's share."""

    origin: float = 1 / 3
    number_format: NumberFormat = field(default_factory=NumberFormat)
    #: Whether the origin gets a line, with others on both sides.
    two_sided: ClassVar[bool] = False

    def value(self, shares: Floats) -> Floats:
        """Return the numbers that stand for shares."""
        return 100 * shares

    def share(self, values: Floats) -> Floats:
        """Undo `value`."""
        return values / 100

    def write(self, share: float, span: float) -> str:
        """Label a share on an axis that covers *span*."""
        return self.number_format.share(share, span) + self.number_format.sign


class PointsUnit(ShareUnit):
    """Percentage points from the center."""

    two_sided = True

    def value(self, shares: Floats) -> Floats:
        return 100 * (shares - self.origin)

    def share(self, values: Floats) -> Floats:
        return self.origin + values / 100

    def write(self, share: float, span: float) -> str:
        return self.number_format.signed(100 * (share - self.origin))


class PointsAndPercentUnit(PointsUnit):
    """Percentage points, with the share in parentheses."""

    def write(self, share: float, span: float) -> str:
        # The nudge keeps the share from passing for round, and being written in full.
        rounded = self.number_format.share(share * (1 + 1e-7), span)
        return f"{super().write(share, span)} ({rounded})"


class RatioUnit(ShareUnit):
    """A part's ratio to the mean of the other two."""

    two_sided = True

    def value(self, shares: Floats) -> Floats:
        return 2 * shares / np.maximum(1 - shares, 1e-15)

    def share(self, values: Floats) -> Floats:
        return values / (2 + values)

    def write(self, share: float, span: float) -> str:
        if share >= 1:
            return ""
        ratio = round(2 * share / (1 - share), 12)
        return "×" + self.number_format.decimal(
            ratio, min(ratio, abs(ratio - 1), 4 * span)
        )


class LogRatioUnit(ShareUnit):
    """The natural logarithm of a share over the center's."""

    two_sided = True

    def value(self, shares: Floats) -> Floats:
        return np.log(np.maximum(shares, 1e-300) / self.origin)

    def share(self, values: Floats) -> Floats:
        return self.origin * np.exp(values)

    def write(self, share: float, span: float) -> str:
        return (
            self.number_format.signed(math.log(share / self.origin))
            if share > 0
            else ""
        )


class ShareFormatter(Formatter):
    """Writes shares in a unit, by default in percent."""

    axis: Axis

    def __init__(self, unit: ShareUnit | None = None) -> None:
        self._unit = unit or ShareUnit()

    def __call__(self, x: float, pos: int | None = None) -> str:
        total = self.axis.axes.ternary_sum  # type: ignore[attr-defined]
        low, high = self.axis.get_view_interval()
        text = self._unit.write(float(x / total), float((high - low) / total))
        return escape_percent(self.fix_minus(text), self.axis.label.get_usetex())


def escape_percent(text: str, usetex: bool) -> str:
    """Keep TeX from reading a percent sign as the start of a comment."""
    return text.replace(r"\%", "%").replace("%", r"\%") if usetex else text
