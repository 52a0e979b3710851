"""Gives each age group and period its extent along one axis of the surface.

A label such as "5-9" states its own. A bare number reaches to the next label, unless
the gap is so long that groups must be missing in it. Gaps become blank cells.

Labels that overlap may belong to different years, or periods to different ages. Each
is then read among those that it occurs with, and the axis is cut at all their edges.
"""

import bisect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._errors import shown, warn
from .._input.periods import (
    DAY,
    OUTLIER_REMEDY,
    Span,
    days_in_month,
    find_outlier,
    read_digit_dates,
    read_spans,
    refuse_split_year,
)
from .._input.totals import is_total
from .._math.types import Bools, Floats, Ints

#: A month is taken for 28 to 31 days, so ages in two units meet only roughly.
_UNIT_SLACK = 3.5 * DAY
#: A gap of this many steps holds a missing period: two, less what months vary.
_MISSING_STEP = 1.92
#: From the first edge of an axis to its last. Beyond it, floats lose whole years.
_LONGEST_AXIS = 1e15

OVERLAP_REMEDY = "Keep one set of groups, and drop the rows that sum up others."


@dataclass(frozen=True)
class Bins:
    """The cells along one axis of a Lexis surface, gaps included."""

    edges: Floats
    labels: list[str | None]  #: ``None`` for a gap
    spans: list[Span]  #: what each label that was read says
    cells: Ints  #: the first cell of each of those; -1 if it is not drawn
    ends: Ints  #: the cell after its last
    changing: bool = False  #: whether some of them overlap

    @property
    def span(self) -> float:
        """The years from the first edge to the last, or 1 without cells."""
        return float(self.edges[-1] - self.edges[0]) or 1.0


class Usage(NamedTuple):
    """Which labels occur together: the ages of a period, or the periods of an age."""

    present: Bools  #: a row for each such line, and a column for each label
    describe: Callable[[int], str]  #: names a line, for an error


class _OverlapError(ValueError):
    """Two of the labels that were read together overlap."""

    def __init__(self, first: int, second: int) -> None:
        self.pair = first, second


def read_bins(
    labels: Sequence[object],
    name: str,
    widths: Floats | None,
    *,
    ages: bool,
    usage: Callable[[], Usage] | None = None,
) -> Bins:
    """Order labels, and give each its extent. One may come again with another width.

    The *usage* is asked for only if some overlap. Without it, all occur together.
    """
    spans = _read_spans(labels, name, widths, ages=ages)

    def overlap_error(pair: Sequence[int], where: str = "") -> ValueError:
        first, second = (
            shown(labels[i]) + ("" if widths is None else f" (width {widths[i]:g})")
            for i in pair
        )
        remedy = OVERLAP_REMEDY
        if widths is not None:
            remedy += f" Or correct {'age' if ages else 'period'}_width."
        return ValueError(
            f"{name} holds {first} and {second}, which overlap{where}. {remedy}"
        )

    try:
        starts, stops = _extents(spans, widths, ages=ages)
    except _OverlapError as overlap:
        if usage is None:
            raise overlap_error(overlap.pair) from None
    else:
        return _cut_axis(labels, name, spans, starts, stops, changing=False)

    present, describe = usage()
    starts, stops = np.full((2, len(spans)), np.nan)
    is_open = np.zeros(len(spans), bool)
    # A label is read in the fullest line that has it, where its neighbors tell most.
    by_size = np.argsort(-present.sum(axis=1), kind="stable")
    fullest = by_size[present[by_size].argmax(axis=0)]
    for line in np.unique(fullest[present.any(axis=0)]).tolist():
        own = np.flatnonzero(present[line])
        given = None if widths is None else widths[own]
        try:
            low, high = _extents([spans[i] for i in own], given, ages=ages)
        except _OverlapError as overlap:
            where = f" where {describe(line)}"
            raise overlap_error(own[list(overlap.pair)].tolist(), where) from None
        new = fullest[own] == line
        starts[own[new]], stops[own[new]] = low[new], high[new]
        last = own[new & (low == low.max())]
        is_open[last] = [spans[i].open or spans[i].dashed for i in last]
    if widths is None:
        _end_at_next_start(spans, starts, stops, present)
        stops[is_open] = np.nanmax(stops, initial=-np.inf)  # "85+" is beside "100+"
    return _cut_axis(labels, name, spans, starts, stops, changing=True)


def _extents(
    spans: list[Span], widths: Floats | None, *, ages: bool
) -> tuple[Floats, Floats]:
    """Return where labels start and stop, unless they overlap."""
    starts, first, index = np.unique(
        [span.start for span in spans], return_index=True, return_inverse=True
    )
    for i, twin in enumerate(first[index].tolist()):
        if spans[i] != spans[twin] or (
            widths is not None and abs(widths[i] - widths[twin]) > _slack(widths[i])
        ):
            raise _OverlapError(twin, i)
    spans = [spans[i] for i in first]
    if not ages:
        spans = _ending_on_dates(spans, None if widths is None else widths[first])
        starts = np.array([span.start for span in spans])
    stops = (
        _find_stops(spans, starts, ages=ages)
        if widths is None
        else starts + widths[first]
    )
    _close_small_gaps(spans, starts, stops)
    for i in np.flatnonzero(_overlaps_next(starts, stops)).tolist():
        raise _OverlapError(first[i], first[i + 1])
    return starts[index], stops[index]


def _slack(widths: Floats) -> Floats:
    """Return how far an edge may miss the next one, and still meet it."""
    return 1e-6 * np.minimum(widths, 1)


def _overlaps_next(starts: Floats, stops: Floats) -> Bools:
    return stops[:-1] > starts[1:] + _slack(stops - starts)[:-1]


def is_bare(span: Span) -> bool:
    """Test for a label that leaves its end to be guessed from the next one."""
    return span.stop is None and not span.open


def is_range(span: Span) -> bool:
    """Test for a label such as "1-4", beside which a bare number is a single year."""
    return span.stop is not None and span.start > 0


def _end_at_next_start(
    spans: list[Span], starts: Floats, stops: Floats, present: Bools
) -> None:
    """End each bare number at the latest where another label follows it in a line."""
    order = np.argsort(starts)
    lines, places = np.nonzero(present[:, order])
    lower, upper = order[places[:-1]], order[places[1:]]
    bare = np.array([is_bare(span) for span in spans])
    follows = (np.diff(lines) == 0) & bare[lower] & (starts[upper] > starts[lower])
    np.minimum.at(stops, lower[follows], starts[upper[follows]])


def _cut_axis(
    labels: Sequence[object],
    name: str,
    spans: list[Span],
    starts: Floats,
    stops: Floats,
    *,
    changing: bool,
) -> Bins:
    """Make a cell between each two edges. Labels that start at NaN get none."""
    cells, ends = np.full((2, len(spans)), -1)
    drawn = np.flatnonzero(~np.isnan(starts))
    if not drawn.size:
        return Bins(np.zeros(1), [], spans, cells, ends, changing)
    low, high = starts[drawn], np.maximum(stops, np.nextafter(starts, np.inf))[drawn]
    if not high.max() / 2 - low.min() / 2 <= _LONGEST_AXIS / 2:
        raise ValueError(
            f"{name} runs from {low.min():.10g} to {high.max():.10g}, more than the "
            f"limit of {_LONGEST_AXIS:g} years. Give it and its widths in years."
        )
    slack = _slack(high - low)
    for known in np.unique(high), np.unique(low):  # edges that nearly meet become one
        near = known[np.searchsorted(known, high - slack).clip(max=len(known) - 1)]
        high = np.where(np.abs(near - high) <= slack, near, high)
    edges = np.union1d(low, high)
    cells[drawn], ends[drawn] = np.searchsorted(edges, [low, high])

    steps = np.bincount(cells[drawn], None, len(edges)) - np.bincount(ends[drawn])
    names: list[str | None] = [None] * (len(edges) - 1)
    exact = {cells[i]: i for i in drawn[::-1] if ends[i] == cells[i] + 1}
    for cell in np.flatnonzero(steps.cumsum()).tolist():
        start, stop = edges[cell : cell + 2]
        i = exact.get(cell)
        label, span = (None, Span(start)) if i is None else (labels[i], spans[i])
        names[cell] = _bin_label(label, span, start, stop)
    return Bins(edges, names, spans, cells, ends, changing)


def _ending_on_dates(spans: list[Span], widths: Floats | None) -> list[Span]:
    """Give dates that all end a month, a quarter or a year the period that they end."""
    moments = [span.moment for span in spans if span.moment and span.stop is None]
    months = np.array([12 * moment.year + moment.month for moment in moments])
    # The last working day may be three days early.
    early = [days_in_month(moment) - moment.day for moment in moments]
    if not spans or len(set(months)) < len(spans) or max(early) > 3 or min(early) > 2:
        return spans
    if (months % 12 == 0).all() and (widths is None or (widths >= 1).all()):
        return [Span(float(moment.year)) for moment in moments]
    step = int(np.gcd.reduce(np.diff(months))) or 1
    if widths is None:
        if step > 12:  # census days
            return spans
        widths = np.full(len(spans), np.gcd(step, 12) / 12)
    starts, stops = months / 12 - widths, months / 12
    given = np.array([span.start for span in spans])
    if (
        _overlaps_next(starts, stops).any()
        and not _overlaps_next(given, given + widths).any()
    ):
        return spans  # the widths fit only if the dates are starts
    return [Span(start, stop) for start, stop in zip(starts, stops, strict=True)]


def _find_stops(spans: list[Span], starts: Floats, *, ages: bool) -> Floats:
    """Work out where each cell ends."""
    gaps = np.diff(starts)
    extras = _includes_upper_end(spans)
    has_ranges = any(map(is_range, spans))
    rounded, counts = np.unique(gaps.round(9), return_counts=True)
    step = rounded[counts.argmax()] if gaps.size else 1.0
    regular = np.flatnonzero(np.isclose(gaps, step, atol=1e-9))

    stops = np.empty(len(spans))
    width = step
    for i, span in enumerate(spans):
        if span.stop is not None:
            width = span.stop - span.start + extras[i] * span.unit
        elif span.open or (span.dashed and i == len(gaps)):
            width = np.inf if i < len(gaps) else max(width, span.unit)
        elif (has_ranges and not span.dashed) or not gaps.size:
            width = span.unit
        elif i < len(gaps):
            # Periods with a long gap have missing ones between them. Age groups
            # often widen at either end, so there it takes a gap in the middle.
            within = not ages or regular[0] < i < regular[-1]
            width = step if within and gaps[i] > _MISSING_STEP * step else gaps[i]
        elif i and span.unit != spans[i - 1].unit:
            width = span.unit
        stops[i] = span.start + width
    return stops


def _includes_upper_end(spans: list[Span]) -> list[int]:
    """Tell for each range whether it includes its upper number: "5-9", not "5-10"."""
    starts = {round(span.start, 6) for span in spans if not span.above}
    ranges = {
        i: (span.stop, round((span.stop - span.start) / span.unit))
        for i, span in enumerate(spans)
        if span.inclusive and span.stop is not None
    }
    # After "2018-19" and "2019-20", a "2021-22" follows a gap.
    seasons = sum(n == 1 and round(stop, 6) in starts for stop, n in ranges.values())
    seasonal = seasons > 0 and all(n == 1 for _, n in ranges.values())
    known = {}
    for i, (stop, length) in ranges.items():
        if length and (seasonal or round(stop, 6) in starts):
            known[i] = 0
        elif not length or round(stop + spans[i].unit, 6) in starts:
            known[i] = 1
    # Other ranges follow the nearest known one, unless that is as short as "0-1".
    informative = [i for i in known if ranges[i][1] > 1]
    bare = any(map(is_bare, spans))
    extras = [0] * len(spans)
    for i, (stop, length) in ranges.items():
        after = bisect.bisect_left(informative, i)
        near = sorted(
            informative[max(after - 1, 0) : after + 1], key=lambda j: abs(i - j)
        )
        start, unit = spans[i].start, spans[i].unit
        if i in known or near:
            extras[i] = known[i if i in known else near[0]]
        elif length == 1 and start > 1000:  # a season, unless others span two years
            extras[i] = int(bare or any(known.values()))
        else:  # "5-10" ends at 10, since both are multiples of five
            extras[i] = int(round(start / unit) % 5 != 0 or round(stop / unit) % 5 != 0)
    return extras


def _close_small_gaps(spans: list[Span], starts: Floats, stops: Floats) -> None:
    """Join "7-27 days" to "1-11 months", and "80-84" to "over 85"."""
    for i, span in enumerate(spans[1:]):
        gap = starts[i + 1] - stops[i]
        if span.above and np.isclose(gap, span.unit):
            stops[i + 1] -= gap
            starts[i + 1] = stops[i]
        elif span.unit != spans[i].unit and abs(gap) < min(_UNIT_SLACK, span.unit / 2):
            stops[i] = starts[i + 1]


def _bin_label(label: object, span: Span, start: float, stop: float) -> str:
    coded = isinstance(label, str) and re.match(r"Y[_\d]", label)
    stated = span.stop is not None or span.open or span.unit != 1
    if isinstance(label, str) and stated and not coded:
        return re.sub(r"(?<=\d)-(?=\d)", "–", label)
    if span.open:
        return f"{start:g}+"
    if span.unit != 1:
        return f"{start / DAY:g} days"
    whole = float(stop).is_integer() and stop - start > 1
    return f"{max(start, 0):g}–{stop - 1:g}" if whole else f"{start:g}"


def _read_spans(
    labels: Sequence[object], name: str, widths: Floats | None, *, ages: bool
) -> list[Span]:
    """Return what each of an axis's labels says of its extent."""
    if not ages:
        refuse_split_year(labels, name)
    spans = []
    for label, span in zip(labels, read_spans(labels), strict=True):
        dated = ages and span and span.moment and isinstance(label, str)
        if span is None or not np.isfinite(span.start) or dated:
            raise _unreadable_error(name, label, ages=ages)
        spans.append(span)
    if not spans:
        return spans
    if not ages and all(map(is_bare, spans)):
        dates = read_digit_dates([span.start for span in spans]) or spans
        steps = np.diff(np.unique([date.start for date in dates]))
        # Cells of a year or more that would overlap as dates are meant as numbers.
        if widths is None or widths.min() < 1 or (steps > widths.min() - DAY).all():
            spans = dates
    starts = [span.start for span in spans]
    if odd := find_outlier(labels, starts, ages=ages, codes_only=widths is not None):
        warn(f"{name} holds {odd}. {OUTLIER_REMEDY}")
    return spans


def _unreadable_error(name: str, label: object, *, ages: bool) -> ValueError:
    if is_total(label):
        return ValueError(
            f"{name} holds {shown(label)}, which is named like a total, and has no "
            "place on the surface. Drop those rows."
        )
    if not ages and re.fullmatch(r"\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?", str(label)):
        return ValueError(
            f"{name} holds {shown(label)}, which cannot be read as one date. Convert "
            "the column with pandas.to_datetime, giving its format."
        )
    examples = (
        "5, '<1', '5-9', '7-27 days' or '100+'"
        if ages
        else "1990, '1990-94', '2018/19', '2020Q1' or '2020-01-31'"
    )
    return ValueError(
        f"{name} holds {shown(label)}, which cannot be read as a number or a range. "
        f"Write it like {examples}, or drop those rows."
    )
