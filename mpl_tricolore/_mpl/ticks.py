"""Ticks whose labels have room."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.dates import AutoDateFormatter, AutoDateLocator, ConciseDateFormatter
from matplotlib.text import Text
from matplotlib.ticker import (
    AutoLocator,
    Formatter,
    Locator,
    MaxNLocator,
    ScalarFormatter,
)

from .._errors import warn
from .._math.types import Floats
from .axes import BeforeDraw, full_size_in_points
from .text import LINE_HEIGHT, Ruler, find_repeats, literal, shorten_distinctly

_SMALLEST_TICK_FONT = 5.0
#: A layout engine may yet give an Axes this much more than it has at the call.
LAYOUT_GAIN = 1.2
_SMALL_NAMES = 7.5


def tick_text(axis: Axis) -> Text:
    """Return a label that has the font and the rotation of an axis's labels."""
    return axis.majorTicks[0].label1


class NameLocator(Locator):
    """Keeps as many of some rising places as their labels have room for."""

    axis: Axis

    def __init__(self, places: Floats, labels: Sequence[str]) -> None:
        self.places, self._labels = places, labels
        self._longest = sorted(labels, key=len)[-20:]
        self._lines = max((label.count("\n") + 1 for label in labels), default=1)

    def __call__(self) -> Floats:  # type: ignore[override]
        return self.along(self.axis)

    def along(self, axis: Axis) -> Floats:
        """Return the places that have room on *axis*."""
        if len(self.places) < 2:
            return self.places
        gap = self.needed(axis) / self.points_per_unit(axis)
        if np.diff(self.places).min() >= gap:
            return self.places
        if (rounded := self._round_places(gap)) is not None:
            return rounded
        kept, index = [], 0
        while index < len(self.places):
            kept.append(self.places[index])
            index = max(int(np.searchsorted(self.places, kept[-1] + gap)), index + 1)
        return np.array(kept)

    def needed(self, axis: Axis) -> float:
        """Return the points that one label takes along *axis*."""
        text = tick_text(axis)
        ruler = Ruler(text.get_fontproperties())
        height = self._lines * ruler.size * LINE_HEIGHT
        width = max(map(ruler.width, self._longest)) + 0.5 * ruler.size
        angle = np.radians(text.get_rotation())
        across = abs(np.cos(angle) if axis is axis.axes.yaxis else np.sin(angle))
        if across < 0.01:
            return width
        return float(height if across > 0.87 else height / across)

    @staticmethod
    def points_per_unit(axis: Axis) -> float:
        """Return the length in points of one data unit along *axis*."""
        ax = axis.axes
        length = ax.bbox.size[int(axis is ax.yaxis)] * 72 / ax.figure.dpi
        return float(max(length / np.ptp(axis.get_view_interval()), 1e-9))

    def _round_places(self, gap: float) -> Floats | None:
        """Prefer 1990, 2000 and 2010 to 1991, 1998 and 2005."""
        if not all(label.isdecimal() for label in self._labels):
            return None
        numbers = np.array(self._labels, dtype=float)
        for step in 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000:
            kept: Floats = self.places[numbers % step == 0]
            gaps = np.diff(kept)
            if gaps.size and gaps.min() >= gap and gaps.max() < 1.5 * gaps.min():
                return kept if np.ptp(kept) > 0.4 * np.ptp(self.places) else None
        return None


class DateLocator(AutoDateLocator):
    """Keeps as many of matplotlib's date ticks as their labels have room for."""

    axis: Axis

    def __call__(self) -> Floats:  # type: ignore[override]
        places = np.asarray(super().__call__())  # type: ignore[no-untyped-call]
        low, high = sorted(self.axis.get_view_interval())
        places = places[(places >= low) & (places <= high)]
        labels = self.axis.get_major_formatter().format_ticks(list(places))
        return NameLocator(places, labels).along(self.axis)


class NameFormatter(Formatter):
    """Gives a tick the label of the nearest place."""

    def __init__(self, places: Floats, labels: Sequence[str]) -> None:
        self._places, self._labels = places, labels

    def __call__(self, x: float, pos: int | None = None) -> str:
        if not len(self._labels):
            return ""
        return self._labels[int(np.abs(self._places - x).argmin())]


class _NameFitter:
    """Shrinks the font if all names then fit, and else warns once.

    It runs at the call and before each draw, since only then is the size certain.
    A *remedy* of ``None`` says that a reader can infer what is left out.
    """

    def __init__(self, axis: Axis, locator: NameLocator, remedy: str | None) -> None:
        self._axis, self._locator, self._remedy = axis, locator, remedy
        self._size = tick_text(axis).get_fontproperties().get_size_in_points()

    def __call__(self, renderer: RendererBase | None, gain: float = 1.0) -> None:
        axis, places = self._axis, self._locator.places
        locator = axis.get_major_locator()
        if not isinstance(locator, NameLocator) or not np.array_equal(
            locator.places, places
        ):
            return  # the user has set other ticks
        room = np.diff(places).min() * locator.points_per_unit(axis)
        share = room / locator.needed(axis)
        if share >= 1:
            return
        size = tick_text(axis).get_fontproperties().get_size_in_points()
        upright = axis is axis.axes.yaxis or tick_text(axis).get_rotation() == 90
        if size == self._size and (upright or self._remedy is not None):
            if share * size >= _SMALLEST_TICK_FONT:
                self._size = max(0.97 * share * size, 0.999 * _SMALLEST_TICK_FONT)
                axis.set_tick_params(labelsize=self._size)
                return
            share *= size / _SMALLEST_TICK_FONT
        if share * gain < 1:
            self._warn(locator)

    def _warn(self, locator: NameLocator) -> None:
        axis, remedy = self._axis, self._remedy
        shown = axis.get_visible() and axis.axes.axison
        tick = axis.majorTicks[0]
        labeled = tick.label1.get_visible() or tick.label2.get_visible()
        if remedy is None or not (shown and labeled):
            return
        self._remedy = None
        vertical = axis is axis.axes.yaxis
        inches = len(locator.places) * 7 * LINE_HEIGHT / 72
        warn(
            f"The {'y' if vertical else 'x'} axis has no room for all of its "
            f"{len(locator.places)} names, so some {'rows' if vertical else 'columns'} "
            f"cannot be identified. Pass an Axes that is about {inches:.2g} inches "
            f"{'tall' if vertical else 'wide'}, or show fewer names{remedy}."
        )


def _shorten_names(
    names: Sequence[str], ruler: Ruler, width: float, lines: int
) -> list[str]:
    """Wrap and shorten names to *width*, in a way that keeps them distinct."""
    fitted = shorten_distinctly(names, ruler, width, lines)
    for group in find_repeats(fitted):
        if len({names[index] for index in group}) > 1:
            warn(
                f"{len(group)} names are too long for the figure, and all read "
                f"{fitted[group[0]]!r}. Pass a larger Axes, or shorten them."
            )
            break
    return fitted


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


def set_named_ticks(
    axis: Axis,
    places: Floats,
    labels: Sequence[str],
    *,
    ordered: bool = False,
    remedy: str = "",
) -> None:
    """Name rising *places* along an axis, as many as there is room for.

    Leaving names out draws a warning, which ends in *remedy*, unless they are
    *ordered* like years, so that a reader can infer them.
    """
    locator = NameLocator(places, labels)
    axis.set_major_locator(locator)
    axis.set_major_formatter(NameFormatter(places, labels))
    axis.set_tick_params(which="minor", length=0)
    if len(places) > 1:
        fit = _NameFitter(axis, locator, None if ordered else remedy and f", {remedy}")
        fit(None, LAYOUT_GAIN)
        axis.axes.add_artist(BeforeDraw(fit))


def set_category_ticks(
    axis: Axis, places: Floats, names: Sequence[str], *, ordered: bool
) -> None:
    """Label places with names from data, turned and abridged to fit the figure."""
    ax, vertical = axis.axes, axis is axis.axes.yaxis
    labels = [literal(name) for name in names]
    ruler = Ruler(tick_text(axis).get_fontproperties())
    room = full_size_in_points(ax)
    step = room[int(vertical)] / max(len(labels), 1)
    widest = max(map(ruler.width, sorted(labels, key=len)[-20:]), default=0)
    # Names that are left out cannot be guessed, unlike years: turn them instead.
    # So are dates, if a key would leave room for only one.
    lone = widest > max(0.22 * room[0], 4.5 * ruler.size)
    turned = not vertical and (lone or not ordered) and widest > 0.55 * step
    if turned:
        axis.set_tick_params(labelrotation=90)
    most = max(_room_for_names(axis), 4 * ruler.size)
    if (vertical or turned) and widest > most:
        lines = int(np.clip(0.6 * step // (ruler.size * LINE_HEIGHT), 1, 3))
        if widest > 0.8 * lines * most:  # a smaller font loses less than a cut
            size = max(0.99 * ruler.size * most / widest, min(_SMALL_NAMES, ruler.size))
            axis.set_tick_params(labelsize=size)
            ruler = Ruler(tick_text(axis).get_fontproperties())
            lines = int(np.clip(0.75 * step // (size * LINE_HEIGHT), 1, 3))
        labels = _shorten_names(labels, ruler, most, lines)
    set_named_ticks(axis, places, labels, ordered=ordered)


def _room_for_names(axis: Axis) -> float:
    """Return the points that names may take, and still leave a plot and its key."""
    ax = axis.axes
    vertical = axis is ax.yaxis
    most = 0.35 * ax.figure.bbox.size[int(not vertical)] * 72 / ax.figure.dpi
    shared = ax.get_shared_y_axes() if vertical else ax.get_shared_x_axes()
    if len(shared.get_siblings(ax)) > 1:  # the names stand once for all
        return float(most)
    return float(min(most, 0.45 * full_size_in_points(ax)[int(not vertical)] + 36))


def set_date_ticks(axis: Axis, zone: dt.tzinfo | None = None) -> None:
    """Keep the default labels of a date axis apart, in the time *zone* if given."""
    own = axis.get_major_locator()
    if zone is None and type(own) is not AutoDateLocator:
        return
    zone = zone or getattr(own, "tz", None)
    locator = DateLocator(zone)  # type: ignore[no-untyped-call]
    concise = isinstance(axis.get_major_formatter(), ConciseDateFormatter)
    axis.set_major_locator(locator)
    if concise or type(axis.get_major_formatter()) is AutoDateFormatter:
        kind = ConciseDateFormatter if concise else AutoDateFormatter
        axis.set_major_formatter(kind(locator, zone))
