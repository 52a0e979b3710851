"""Names and ticks an axis of coordinates, such as eastings or dates."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import AutoLocator, MaxNLocator, ScalarFormatter

from .canvas import set_date_ticks
from .ticks import NameLocator


def describe_axis(axis: Axis, label: str, *, dates: bool) -> None:
    """Give an axis a label and ticks that fit, unless it has the user's."""
    axis.set_label_text(axis.get_label_text() or label)
    if dates:
        axis.axis_date()
        set_date_ticks(axis)
    elif axis is axis.axes.xaxis and type(axis.get_major_locator()) is AutoLocator:
        axis.set_major_locator(NumberLocator())
        axis.isDefault_majloc = True  # so dates or names can still take the axis over


class NumberLocator(AutoLocator):
    """Has fewer ticks for long labels; matplotlib allows for three digits."""

    axis: Axis

    def __call__(self) -> Sequence[float]:
        ticks, limits = super().__call__(), self.axis.get_view_interval()
        formatter = self.axis.get_major_formatter()
        if not isinstance(formatter, ScalarFormatter):
            return ticks
        for bins in range(len(ticks) - 2, 0, -1):
            fitting = NameLocator(
                np.asarray(ticks), formatter.format_ticks(list(ticks))
            )
            room = abs(ticks[1] - ticks[0]) * fitting.points_per_unit(self.axis)
            if room >= fitting.needed(self.axis):
                break
            ticks = MaxNLocator(bins, steps=[1, 2, 5, 10]).tick_values(*limits)
        return ticks
