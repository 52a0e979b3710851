"""Ticks whose labels have room.

matplotlib counts ticks from the font size alone, so long labels collide. A
`ThinningLocator` measures them. Each kind of axis lists its sets of ticks, from fine
to coarse, and gets the first that fits at the size at which it is drawn.
"""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.category import StrCategoryConverter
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
from .axes import BeforeDraw, full_size_in_points, size_in_points
from .text import (
    LINE_HEIGHT,
    SMALLEST_FONT,
    Ruler,
    find_repeats,
    fit_text,
    literal,
    shorten_distinctly,
)

#: A layout engine may yet give an Axes this much more than it has at the call.
_LAYOUT_GAIN = 1.2
#: Of many labels, only so many with the most letters are measured.
_MEASURED_LABELS = 20
_LABEL_GAP = 0.5  # between two labels in a row, in font sizes
#: Steps for numbered names, such as years.
_ROUND_STEPS = 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000
#: Round names must span this much of an axis, or most of it would have no label.
_MIN_ROUND_SPAN = 0.4
#: Long names shrink to this size in points before they are cut.
_SMALL_NAMES = 7.5
_MAX_NAME_LINES = 3
#: The size in points at which a warning reckons the room for all names.
_LEGIBLE_FONT = 7
#: Names along x get this share of their step, since a key will narrow the Axes.
_WIDTH_BESIDE_KEY = 0.55
#: The most that names beside an axis may take of the figure, and of their Axes.
_NAMES_OF_FIGURE, _NAMES_OF_AXES = 0.35, 0.45
#: The share of its step that a wrapped name may fill, at full size and once shrunk.
_WRAPPED_FILL, _SHRUNK_FILL = 0.6, 0.75


class TickSet(NamedTuple):
    """One way to tick an axis. Lengths are in points."""

    places: Floats
    spacing: float  #: between the nearest two
    needed: float  #: what one label takes along the axis


class ThinningLocator(Locator):
    """Takes the first of its `tick_sets` whose labels have room, or else the last."""

    axis: Axis

    def tick_sets(self) -> Iterable[TickSet]:
        """Yield at least one set of ticks, from fine to coarse."""
        raise NotImplementedError

    def __call__(self) -> Any:
        return first_fitting(self.tick_sets())


def first_fitting(tick_sets: Iterable[TickSet]) -> Floats:
    """Return the first ticks whose labels have room, or else the last."""
    for ticks in tick_sets:
        if ticks.spacing >= ticks.needed:
            break
    return ticks.places


def tick_text(axis: Axis) -> Text:
    """Return a label that has the font and the rotation of an axis's labels."""
    return axis.majorTicks[0].label1


def is_vertical(axis: Axis) -> bool:
    """Test for a y axis."""
    return axis is axis.axes.yaxis


def points_per_unit(axis: Axis) -> float:
    """Return the length in points of one data unit along *axis*."""
    length = size_in_points(axis.axes)[int(is_vertical(axis))]
    return float(max(length / np.ptp(axis.get_view_interval()), 1e-9))


def _longest(labels: Sequence[str]) -> list[str]:
    return sorted(labels, key=len)[-_MEASURED_LABELS:]


def _label_length(axis: Axis, labels: Sequence[str]) -> float:
    """Return the points that the largest of some labels takes along *axis*."""
    text = tick_text(axis)
    ruler = Ruler.of(text)
    lines = max((label.count("\n") + 1 for label in labels), default=1)
    height = lines * ruler.size * LINE_HEIGHT
    angle = np.radians(text.get_rotation())
    across = abs(np.cos(angle) if is_vertical(axis) else np.sin(angle))
    if across < 0.01:  # the text runs along the axis
        widest = max(map(ruler.width, _longest(labels)), default=0)
        return widest + _LABEL_GAP * ruler.size
    # Slanted labels lie side by side. From 60 degrees on, they count as upright.
    return float(height if across > 0.87 else height / across)


def _subsets(axis: Axis, places: Floats, labels: Sequence[str]) -> Iterator[TickSet]:
    """Yield all of some rising *places*, then round ones, then every one that fits."""
    needed, scale = _label_length(axis, labels), points_per_unit(axis)

    def measured(kept: Floats) -> TickSet:
        return TickSet(kept, scale * np.diff(kept).min(initial=np.inf), needed)

    yield measured(places)
    for ticks in map(measured, _round_subsets(places, labels)):
        if np.ptp(ticks.places) > _MIN_ROUND_SPAN * np.ptp(places):
            yield ticks
        elif ticks.spacing >= needed:  # a longer step would leave even less
            break
    kept, index = [], 0
    while index < len(places):
        kept.append(places[index])
        index = max(int(np.searchsorted(places, kept[-1] + needed / scale)), index + 1)
    yield measured(np.array(kept))


def _round_subsets(places: Floats, labels: Sequence[str]) -> Iterator[Floats]:
    """Yield evenly spaced places with labels such as 1990, 2000 and 2010."""
    if not all(label.isdecimal() for label in labels):
        return
    numbers = np.array(labels, dtype=float)
    for step in _ROUND_STEPS:
        kept = places[numbers % step == 0]
        gaps = np.diff(kept)
        if gaps.size and gaps.max() < 1.5 * gaps.min():  # none is skipped
            yield kept


# Numbers and dates


class _NumberLocator(ThinningLocator, AutoLocator):
    """Has fewer ticks for long numbers; matplotlib allows for three digits."""

    def tick_sets(self) -> Iterator[TickSet]:
        axis, formatter = self.axis, self.axis.get_major_formatter()
        ticks = np.asarray(AutoLocator.__call__(self))
        if not isinstance(formatter, ScalarFormatter):  # the user's labels
            yield TickSet(ticks, 0, 0)
            return
        for bins in range(len(ticks) - 2, 0, -1):
            needed = _label_length(axis, formatter.format_ticks(list(ticks)))
            spacing = abs(ticks[1] - ticks[0]) * points_per_unit(axis)
            yield TickSet(ticks, spacing, needed)
            fewer = MaxNLocator(bins, steps=[1, 2, 5, 10])
            ticks = np.asarray(fewer.tick_values(*axis.get_view_interval()))
        yield TickSet(ticks, 0, 0)


class _DateLocator(ThinningLocator, AutoDateLocator):
    """Keeps as many of matplotlib's date ticks as have room."""

    def tick_sets(self) -> Iterator[TickSet]:
        places = np.asarray(AutoDateLocator.__call__(self))  # type: ignore[no-untyped-call]
        low, high = sorted(self.axis.get_view_interval())
        places = places[(places >= low) & (places <= high)]
        labels = self.axis.get_major_formatter().format_ticks(list(places))
        return _subsets(self.axis, places, labels)


def describe_axis(
    axis: Axis, label: str, *, dates: bool, zone: dt.tzinfo | None = None
) -> None:
    """Give an axis a label and ticks that fit, unless it has the user's."""
    axis.set_label_text(axis.get_label_text() or label)
    if dates:
        axis.axis_date()
        set_date_ticks(axis, zone)
    elif not is_vertical(axis):
        set_number_ticks(axis)


def set_number_ticks(axis: Axis) -> None:
    """Keep the default labels of a number axis apart."""
    if type(axis.get_major_locator()) is AutoLocator:
        axis.set_major_locator(_NumberLocator())
        axis.isDefault_majloc = True  # so dates or names can still take the axis over


def set_date_ticks(axis: Axis, zone: dt.tzinfo | None = None) -> None:
    """Keep the default labels of a date axis apart, in the time *zone* if given."""
    own = axis.get_major_locator()
    if zone is None and type(own) is not AutoDateLocator:
        return
    zone = zone or getattr(own, "tz", None)
    locator = _DateLocator(zone)  # type: ignore[no-untyped-call]
    concise = isinstance(axis.get_major_formatter(), ConciseDateFormatter)
    axis.set_major_locator(locator)
    if concise or type(axis.get_major_formatter()) is AutoDateFormatter:
        kind = ConciseDateFormatter if concise else AutoDateFormatter
        axis.set_major_formatter(kind(locator, zone))


# Names


class _NameLocator(ThinningLocator):
    """Keeps as many of some rising, named places as have room."""

    def __init__(self, places: Floats, labels: Sequence[str]) -> None:
        self.places, self.labels = places, labels

    def tick_sets(self) -> Iterator[TickSet]:
        return _subsets(self.axis, self.places, self.labels)


class _NameFormatter(Formatter):
    """Gives a tick the label of the nearest place."""

    def __init__(self, places: Floats, labels: Sequence[str]) -> None:
        self._places, self._labels = places, labels

    def __call__(self, x: float, pos: int | None = None) -> str:
        if not len(self._labels):
            return ""
        return self._labels[int(np.abs(self._places - x).argmin())]


class _LiteralFormatter(Formatter):
    """Shows another formatter's names as they were typed."""

    def __init__(self, names: Formatter) -> None:
        self._names = names

    def __call__(self, x: float, pos: int | None = None) -> str:
        return literal(self._names(x, pos))


class _NameFitter:
    """Shrinks the font if all names then fit, and else warns once.

    It runs at the call and before each draw, since only then is the size certain.
    A *remedy* of ``None`` says that a reader can infer what is left out.
    """

    def __init__(self, axis: Axis, places: Floats, remedy: str | None) -> None:
        self._axis, self._places, self._remedy = axis, places, remedy
        self._own_size = Ruler.of(tick_text(axis)).size  # any other is the user's

    def __call__(self, renderer: RendererBase | None, gain: float = 1.0) -> None:
        axis, locator = self._axis, self._axis.get_major_locator()
        if not isinstance(locator, _NameLocator):
            return  # the user has set other ticks
        if not np.array_equal(locator.places, self._places):
            return  # a later plot has
        spacing = np.diff(self._places).min() * points_per_unit(axis)
        ratio = spacing / _label_length(axis, locator.labels)
        if ratio >= 1:
            return
        size = Ruler.of(tick_text(axis)).size
        stacked = is_vertical(axis) or tick_text(axis).get_rotation() == 90
        if size == self._own_size and (stacked or self._remedy is not None):
            if ratio * size >= SMALLEST_FONT:
                # Stay a little below the exact fit, which rounding could miss.
                self._own_size = fit_text(size, 0.97 * ratio, 0.999 * SMALLEST_FONT)
                axis.set_tick_params(labelsize=self._own_size)
                return
            ratio *= size / SMALLEST_FONT
        if ratio * gain < 1:
            self._warn()

    def _warn(self) -> None:
        axis, remedy = self._axis, self._remedy
        shown = axis.get_visible() and axis.axes.axison
        tick = axis.majorTicks[0]
        labeled = tick.label1.get_visible() or tick.label2.get_visible()
        if remedy is None or not (shown and labeled):
            return
        self._remedy = None
        vertical, count = is_vertical(axis), len(self._places)
        inches = count * _LEGIBLE_FONT * LINE_HEIGHT / 72
        warn(
            f"The {'y' if vertical else 'x'} axis has no room for all of its "
            f"{count} names, so some {'rows' if vertical else 'columns'} "
            f"cannot be identified. Pass an Axes that is about {inches:.2g} inches "
            f"{'tall' if vertical else 'wide'}, or show fewer names{remedy}."
        )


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
    axis.set_major_locator(_NameLocator(places, labels))
    axis.set_major_formatter(_NameFormatter(places, labels))
    axis.set_tick_params(which="minor", length=0)
    if len(places) > 1:
        fit = _NameFitter(axis, places, None if ordered else remedy and f", {remedy}")
        fit(None, _LAYOUT_GAIN)
        axis.axes.add_artist(BeforeDraw(fit))


def set_category_ticks(
    axis: Axis, places: Floats, names: Sequence[str], *, ordered: bool
) -> None:
    """Label places with names from data, turned and shortened to fit the figure."""
    vertical = is_vertical(axis)
    labels = [literal(name) for name in names]
    ruler = Ruler.of(tick_text(axis))
    room = full_size_in_points(axis.axes)
    step = room[int(vertical)] / max(len(labels), 1)
    widest = max(map(ruler.width, _longest(labels)), default=0)
    # Names that are left out cannot be guessed, unlike years: turn them instead.
    # So are dates, if a key would leave room for only one.
    only_one_fits = widest > max(0.22 * room[0], 4.5 * ruler.size)
    crowded = widest > _WIDTH_BESIDE_KEY * step
    turned = not vertical and (only_one_fits or not ordered) and crowded
    if turned:
        axis.set_tick_params(labelrotation=90)
    most = max(_room_for_names(axis), 4 * ruler.size)
    if (vertical or turned) and widest > most:
        lines = _count_lines(_WRAPPED_FILL * step, ruler.size)
        if widest > 0.8 * lines * most:  # a smaller font loses less than a cut
            size = fit_text(ruler.size, 0.99 * most / widest, _SMALL_NAMES)
            axis.set_tick_params(labelsize=size)
            ruler = Ruler.of(tick_text(axis))
            lines = _count_lines(_SHRUNK_FILL * step, size)
        labels = _shorten_names(labels, ruler, most, lines)
    set_named_ticks(axis, places, labels, ordered=ordered)


def fit_unit_categories(axis: Axis, *, ordered: bool) -> None:
    """Label the categories that matplotlib's units have put on an axis.

    If they clearly fit, its own ticks stay, which also show those added later.
    """
    categories = StrCategoryConverter.axisinfo(axis.get_units(), axis)  # type: ignore[no-untyped-call]
    places = np.array(categories.majloc(), dtype=float)
    names = categories.majfmt.format_ticks(places)
    ruler = Ruler.of(tick_text(axis))
    width, height = full_size_in_points(axis.axes)
    widest = max(map(ruler.width, names))
    if is_vertical(axis):
        fits = widest < 0.4 * width and len(names) * 1.5 * ruler.size < height
    else:
        fits = len(names) * widest < _WIDTH_BESIDE_KEY * width
    if fits:
        axis.set_major_locator(categories.majloc)
        axis.set_major_formatter(_LiteralFormatter(categories.majfmt))
    else:
        set_category_ticks(axis, places, names, ordered=ordered)


def _count_lines(height: float, size: float) -> int:
    return int(np.clip(height // (size * LINE_HEIGHT), 1, _MAX_NAME_LINES))


def _room_for_names(axis: Axis) -> float:
    """Return the points that names may take, and still leave a plot and its key."""
    ax, across = axis.axes, int(not is_vertical(axis))
    of_figure = _NAMES_OF_FIGURE * ax.figure.bbox.size[across] * 72 / ax.figure.dpi
    shared = ax.get_shared_x_axes() if across else ax.get_shared_y_axes()
    if len(shared.get_siblings(ax)) > 1:  # the names stand once for all panels
        return float(of_figure)
    margin = 36  # what an Axes has around it anyway
    return float(
        min(of_figure, _NAMES_OF_AXES * full_size_in_points(ax)[across] + margin)
    )


def _shorten_names(
    names: Sequence[str], ruler: Ruler, width: float, lines: int
) -> list[str]:
    """Wrap and shorten names to *width*, and warn if some then read alike."""
    fitted = shorten_distinctly(names, ruler, width, lines)
    for group in find_repeats(fitted):
        if len({names[index] for index in group}) > 1:
            warn(
                f"{len(group)} names are too long for the figure, and all read "
                f"{fitted[group[0]]!r}. Pass a larger Axes, or shorten them."
            )
            break
    return fitted
