"""Reads ages and periods: numbers, intervals, dates, or statistical offices' labels."""

import datetime
import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._math.types import Floats, Ints
from .numbers import is_instance

_TOTAL = re.compile(
    r"(grand |sub)?totals?\b.*|.*\btotal|all( ages?| causes?| years| groups)?|sum|_t"
    r"|overall|ensemble|insgesamt|gesamt|totale|totaal|tous âges"
)
_NUMBER = r"(-?\d+(?:\.\d+)?)"
_FILLER = re.compile(
    r"\b(years?|yrs?|aged?|ages|of|old|from)\b|^y_?(?=[\dlg])|(?<=\d)y\b"
)
_PATTERNS = {
    "single": _NUMBER,
    "range": rf"{_NUMBER} ?(?:[-‐‑‒–—−_]|to|t|through) ?{_NUMBER}",
    "up to": rf"{_NUMBER} ?(?:to|-) ?(?:under|less than|<) ?{_NUMBER}",
    "decade": r"(\d{3}0)'?s",
    "bracket": rf"[\[(] ?{_NUMBER} ?[,;] ?{_NUMBER} ?([\])])",
    "below": rf"(?:<|under|below|less than|lt) ?{_NUMBER}",
    "at most": rf"(?:<=|≤|up to|le) ?{_NUMBER}"
    rf"|{_NUMBER} (?:and|or) (?:under|less|younger)",
    "open": rf"{_NUMBER} ?(?:\+|plus|(?:and|or|&) (?:over|older|more|above|up))"
    rf"|(?:>=|≥|ge) ?{_NUMBER}|\[{_NUMBER}, ?inf[\])]",
    "above": rf"(?:>|over|above|more than|gt) ?{_NUMBER}",
}


class _Span(NamedTuple):
    start: float
    stop: float | None = None  #: unknown for a bare number or an open group
    inclusive: bool = False  #: whether "5-9" may mean up to 10
    open: bool = False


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


def is_total(label: Any) -> bool:
    """Test whether a label marks the sum of other rows."""
    return isinstance(label, str) and bool(_TOTAL.fullmatch(label.strip().casefold()))


def read_bins(
    labels: Sequence[Any], name: str, widths: Floats | None, *, ages: bool
) -> Bins:
    """Order distinct labels, and give each its extent."""
    spans = [_parse(label, name) for label in labels]
    starts, first, index = np.unique(
        [span.start for span in spans], return_index=True, return_inverse=True
    )
    for label, span, twin in zip(labels, spans, first[index], strict=True):
        if span != spans[twin]:
            raise _overlap(name, labels[twin], label)
    spans = [spans[i] for i in first]
    if widths is None:
        stops = _stops(spans, starts, ages=ages)
    else:
        stops = starts + widths[first]
    slack = 1e-6 * np.minimum(stops - starts, 1)
    for i in np.flatnonzero(stops[:-1] > starts[1:] + slack[:-1]).tolist():
        raise _overlap(name, labels[first[i]], labels[first[i + 1]])

    edges, names, cells = list(starts[:1]), list[str | None](), []
    for i, (start, stop) in enumerate(zip(starts, stops, strict=True)):
        if start > edges[-1] + slack[i]:
            edges.append(start)
            names.append(None)
        cells.append(len(names))
        edges.append(stop)
        names.append(_display(labels[first[i]], spans[i], stop))
    return Bins(np.array(edges or [0.0]), names, np.array(cells, dtype=int)[index])


def _stops(spans: list[_Span], starts: Floats, *, ages: bool) -> Floats:
    """Work out where each cell ends."""
    gaps = np.diff(starts)
    extras = _inclusive_extras(spans)
    has_ranges = any(span.stop is not None and span.start > 0 for span in spans)
    rounded, counts = np.unique(gaps.round(9), return_counts=True)
    step = rounded[counts.argmax()] if gaps.size else 1.0
    regular = np.flatnonzero(np.isclose(gaps, step))

    stops = np.empty(len(spans))
    width = step
    for i, span in enumerate(spans):
        if span.stop is not None:
            width = span.stop - span.start + extras[i]
        elif span.open:
            width = np.inf if i < len(gaps) else width
        elif has_ranges:
            width = 1
        elif i < len(gaps):
            # Periods with a long gap have missing ones between them. Age groups
            # often widen at either end, so there it takes a gap in the middle.
            within = not ages or regular[0] < i < regular[-1]
            width = step if within and gaps[i] > 1.99 * step else gaps[i]
        stops[i] = span.start + width
    return stops


def _inclusive_extras(spans: list[_Span]) -> list[int]:
    """Tell for each range whether it includes its upper number: "5-9", not "5-10"."""
    starts = {span.start for span in spans}
    known = {
        i: int(span.stop not in starts or span.stop == span.start)
        for i, span in enumerate(spans)
        if span.inclusive
        and span.stop is not None
        and (span.stop == span.start or starts & {span.stop, span.stop + 1})
    }
    extras = []
    for i, span in enumerate(spans):
        if not span.inclusive or span.stop is None:
            extras.append(0)
        elif known:  # as its nearest neighbor does
            extras.append(known[min(known, key=lambda j, i=i: abs(i - j))])  # type: ignore[misc]
        else:
            extras.append(int(span.start % 5 != 0 or span.stop % 5 != 0))
    return extras


def start_of(label: Any) -> float | None:
    """Return where a text label such as "5-9" starts, if it is one."""
    span = _parse_text(label) if isinstance(label, str) else None
    return None if span is None else span.start


def _parse(label: Any, name: str) -> _Span:
    span = None
    if isinstance(label, numbers.Real):
        span = _Span(float(label))
    elif is_instance(label, "pandas", "Interval"):
        if isinstance(label.left, numbers.Real) and np.isinf(label.right):
            span = _Span(float(label.left), open=True)
        elif isinstance(label.left, numbers.Real):
            span = _Span(float(label.left), float(label.right), label.closed == "both")
    elif is_instance(label, "pandas", "Period"):
        span = _Span(_year(label.start_time), _year((label + 1).start_time))
    elif isinstance(label, datetime.date):
        span = _Span(_year(label))
    elif isinstance(label, str):
        span = _parse_text(label)
    if span is not None and np.isfinite(span.start):
        stop = np.inf if span.stop is None else span.stop + span.inclusive
        if stop > span.start:
            return span
    if is_total(label):
        raise ValueError(
            f"{name} holds {label!r}, which is the sum of other rows and has no place "
            "on the surface. Drop those rows."
        )
    raise ValueError(
        f"{name} holds {label!r}, which cannot be read as a number or a range. Write "
        "it like 5, '<1', '5-9', '5 to 9' or '100+', or drop those rows."
    )


def _parse_text(label: str) -> _Span | None:
    text = " ".join(_FILLER.sub(" ", label.casefold()).split())
    for kind, pattern in _PATTERNS.items():
        match = re.fullmatch(pattern, text)
        if match is None:
            continue
        first, *rest = (group for group in match.groups() if group is not None)
        number = float(first)
        if kind == "range":
            # "1950-54" leaves out the century.
            if len(first) == 4 and len(rest[0]) == 2 and first.isdigit():
                length = (float(rest[0]) - number) % 100
                # A longer one is more likely a month, as in "2020-01".
                return _Span(number, number + length, True) if length < 25 else None
            return _Span(number, float(rest[0]), (first + rest[0]).isdigit())
        if kind == "up to":
            return _Span(number, float(rest[0]))
        if kind == "bracket":
            return _Span(number, float(rest[0]), text[0] + rest[1] == "[]")
        return {
            "single": _Span(number),
            "decade": _Span(number, number + 10),
            "below": _Span(0, number),
            "at most": _Span(0, number + 1),
            "open": _Span(number, open=True),
            "above": _Span(number + 1, open=True),
        }[kind]
    return None


def _year(date: Any) -> float:
    """Count months as twelfths, so that monthly and yearly steps come out even."""
    return float(date.year + (date.month - 1 + (date.day - 1) / 31) / 12)


def _display(label: Any, span: _Span, stop: float) -> str:
    if isinstance(label, str) and (span.stop is not None or span.open):
        return re.sub(r"(?<=\d)-(?=\d)", "–", label)
    if span.open:
        return f"{span.start:g}+"
    whole = float(stop).is_integer() and stop - span.start > 1
    return f"{span.start:g}–{stop - 1:g}" if whole else f"{span.start:g}"


def _overlap(name: str, first: Any, second: Any) -> ValueError:
    return ValueError(
        f"{name} holds {first!r} and {second!r}, which overlap. Keep one set of "
        "groups, and drop the rows that sum up others."
    )
