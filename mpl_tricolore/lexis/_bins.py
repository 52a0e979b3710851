"""Gives each age group and period its extent on the surface.

A label such as "5-9" states its own. A bare number reaches to the next label, unless
the gap is so long that groups must be missing in it. Gaps become blank cells.
"""

import bisect
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._errors import shown
from .._input.checks import MAX_YEARS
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
from .._math.types import Floats, Ints

#: A month is taken for 28 to 31 days, so ages in two units meet only roughly.
_UNIT_SLACK = 3.5 * DAY
#: A gap of this many steps holds a missing period: two, less what months vary.
_MISSING_STEP = 1.92


@dataclass(frozen=True)
class Bins:
    """The cells along one axis of a Lexis surface, gaps included."""

    edges: Floats
    labels: list[str | None]  #: ``None`` for a gap
    cells: Ints  #: the cell of each label that was read

    @property
    def span(self) -> float:
        """The years from the first edge to the last, or 1 without cells."""
        return float(self.edges[-1] - self.edges[0]) or 1.0


def read_bins(
    labels: Sequence[object], name: str, widths: Floats | None, *, ages: bool
) -> Bins:
    """Order distinct labels, and give each its extent."""
    spans = _read_spans(labels, name, ages=ages)
    starts, first, index = np.unique(
        [span.start for span in spans], return_index=True, return_inverse=True
    )
    for label, span, same_start in zip(labels, spans, first[index], strict=True):
        if span != spans[same_start]:
            raise _overlap_error(name, labels[same_start], label)
    labels, spans = [labels[i] for i in first], [spans[i] for i in first]
    if not ages:
        spans = _ending_on_dates(spans, None if widths is None else widths[first])
        starts = np.array([span.start for span in spans])
    stops = (
        _find_stops(spans, starts, ages=ages)
        if widths is None
        else starts + widths[first]
    )
    _close_small_gaps(spans, starts, stops)
    slack = 1e-6 * np.minimum(stops - starts, 1)
    for i in np.flatnonzero(stops[:-1] > starts[1:] + slack[:-1]).tolist():
        raise _overlap_error(name, labels[i], labels[i + 1])
    if len(spans) and stops[-1] - starts[0] > MAX_YEARS:
        raise ValueError(
            f"{name} runs from {starts[0]:.10g} to {stops[-1]:.10g}, more than the "
            f"limit of {MAX_YEARS:,} years. Give it in years, or select fewer."
        )

    edges, names, cells = list(starts[:1]), list[str | None](), []
    for i, (start, stop) in enumerate(zip(starts, stops, strict=True)):
        if start > edges[-1] + slack[i]:
            edges.append(start)
            names.append(None)
        cells.append(len(names))
        edges.append(stop)
        names.append(_bin_label(labels[i], spans[i], start, stop))
    return Bins(np.array(edges or [0.0]), names, np.array(cells, dtype=int)[index])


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
    return [
        Span(month / 12 - width, month / 12)
        for month, width in zip(months, widths, strict=True)
    ]


def _find_stops(spans: list[Span], starts: Floats, *, ages: bool) -> Floats:
    """Work out where each cell ends."""
    gaps = np.diff(starts)
    extras = _includes_upper_end(spans)
    has_ranges = any(span.stop is not None and span.start > 0 for span in spans)
    rounded, counts = np.unique(gaps.round(9), return_counts=True)
    step = rounded[counts.argmax()] if gaps.size else 1.0
    regular = np.flatnonzero(np.isclose(gaps, step, atol=1e-9))

    stops = np.empty(len(spans))
    width = step
    for i, span in enumerate(spans):
        if span.stop is not None:
            width = span.stop - span.start + extras[i] * span.unit
        elif span.open:
            width = np.inf if i < len(gaps) else max(width, span.unit)
        elif has_ranges or not gaps.size:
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
    bare = any(span.stop is None and not span.open for span in spans)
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


def _overlap_error(name: str, first: object, second: object) -> ValueError:
    return ValueError(
        f"{name} holds {shown(first)} and {shown(second)}, which overlap. Keep one "
        "set of groups, and drop the rows that sum up others."
    )


def _read_spans(labels: Sequence[object], name: str, *, ages: bool) -> list[Span]:
    """Return what each of an axis's labels says of its extent."""
    if not ages:
        refuse_split_year(labels, name)
    spans = []
    for label, span in zip(labels, read_spans(labels), strict=True):
        if span is None or not np.isfinite(span.start) or (ages and span.moment):
            raise _unreadable_error(name, label, ages=ages)
        spans.append(span)
    if not ages and all(span.stop is None and not span.open for span in spans):
        spans = read_digit_dates([span.start for span in spans]) or spans
    if spans and (outlier := find_outlier(labels, [s.start for s in spans], ages=ages)):
        raise ValueError(f"{name} holds {outlier}. {OUTLIER_REMEDY}")
    return spans


def _unreadable_error(name: str, label: object, *, ages: bool) -> ValueError:
    if is_total(label):
        return ValueError(
            f"{name} holds {shown(label)}, which is the sum of other rows and has no "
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
