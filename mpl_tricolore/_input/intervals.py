"""Reads a column's ages, ranges, periods and dates, and puts them in order."""

import datetime as dt
import math
import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from .._math.types import Array
from . import dates
from .missing import is_missing
from .numbers import is_instance
from .ranges import DAY, Span, _fold_text, _read_range, _span_from_bounds

_OPEN_CODE = "y_open"
#: What makes a number larger is no unit that other labels could leave out.
_MULTIPLIER = re.compile(r"(k|m|b|bn|mn|mio|mrd|tsd|thousands?|[mb]illions?)\b")
#: So many labels are enough to tell that a long column holds plain names.
_SAMPLED_LABELS = 200


class LabelOrder(NamedTuple):
    """Labels in their natural order."""

    order: list[int]  #: the labels' indices, from first to last
    #: Where each label starts, in the order given: ``datetime64`` for dates, months,
    #: quarters and weeks, else floats. ``None`` unless each has a place of its own.
    positions: Array | None


def order_labels(labels: Sequence[object]) -> LabelOrder | None:
    """Sort distinct numbers, ages, ranges, periods or dates, be they text or not.

    Ranges with one start are sorted by their end. A few labels of another kind, such
    as "Unknown", go last. If most are of another kind, there is no natural order.
    """
    if (
        len(labels) > 2 * _SAMPLED_LABELS
        and order_labels(labels[:: len(labels) // _SAMPLED_LABELS]) is None
    ):
        return None
    spans = read_spans(labels)
    if None in spans:
        spans = max(spans, read_spans(_without_unit(labels)), key=_count_read)
    if 2 * _count_read(spans) <= len(spans):
        return _order_by_comparison(labels)
    read = {i: span for i, span in enumerate(spans) if span is not None}
    order = sorted(read, key=lambda i: (read[i].start, _span_end(read[i])))
    order += [i for i in range(len(spans)) if i not in read]
    starts = np.array([span.start for span in read.values()])
    if len(np.unique(starts[np.isfinite(starts)])) < len(spans):
        return LabelOrder(order, None)
    moments = [span.moment for span in read.values()]
    dated = None not in moments
    return LabelOrder(order, np.array(moments, "datetime64[us]") if dated else starts)


def read_spans(labels: Sequence[object]) -> list[Span | None]:
    """Return the extent that each of a column's labels states, or ``None``."""
    texts = {label: _fold_text(label) for label in labels if isinstance(label, str)}
    dated = dates.read_dates(list(texts.values()))
    spans: list[Span | None] = []
    for label in labels:
        if isinstance(label, str):
            text = texts[label]
            span = dated[text] if text in dated else _read_range(text)
        else:
            span = _read_object(label)
        spans.append(span if span is not None and _is_rising(span) else None)
    read = [span for span in spans if span is not None]
    first, last = (f((span.start for span in read), default=0) for f in (min, max))
    for i, (label, span) in enumerate(zip(labels, spans, strict=True)):
        text = texts[label] if isinstance(label, str) else ""
        if text == _OPEN_CODE:
            spans[i] = _open_span_after(read)
        elif span and text.endswith("-") and span.start == first < last:
            spans[i] = Span(0, first + 1)  # "12-" comes first, and "85-" last
    return spans


def _read_object(label: object) -> Span | None:
    if is_missing(label):
        return None
    if isinstance(label, numbers.Real | Decimal) and not isinstance(label, np.generic):
        return Span(float(label))
    if isinstance(label, np.datetime64 | np.timedelta64):
        return _read_object(label.astype(f"{label.dtype.kind}8[us]").item())
    if isinstance(label, np.generic):
        return _read_object(label.item())
    if isinstance(label, dt.timedelta):
        return Span(label / dt.timedelta(1) * DAY, unit=DAY)
    if is_instance(label, "pandas", "Period"):
        return dates.span_between(
            _to_datetime(label.start_time), _to_datetime((label + 1).start_time)
        )
    if is_instance(label, "pandas", "Interval"):
        if isinstance(label.left, dt.date):
            return dates.span_between(
                _to_datetime(label.left), _to_datetime(label.right)
            )
        if isinstance(label.left, dt.timedelta):
            days = label.left / dt.timedelta(1), label.right / dt.timedelta(1)
            return _span_from_bounds(*days, label.closed == "both", DAY)
        return _span_from_bounds(
            float(label.left), float(label.right), label.closed == "both"
        )
    if isinstance(label, dt.date) or is_instance(label, "cftime", "datetime"):
        return dates.span_at(_to_datetime(label))
    return None


def _to_datetime(date: Any) -> dt.datetime:
    """Return the local time of any kind of date. A model's February 30 is clipped."""
    first = dt.datetime(date.year, date.month, 1)
    fields = "hour", "minute", "second", "microsecond"
    time: dict[str, Any] = {field: getattr(date, field, 0) for field in fields}
    return first.replace(day=min(date.day, dates.days_in_month(first)), **time)


def _is_rising(span: Span) -> bool:
    stop = math.inf if span.stop is None else span.stop + span.inclusive * span.unit
    return stop > span.start


def _span_end(span: Span) -> float:
    if span.stop is None:
        return math.inf if span.open else span.start
    return span.stop


def _open_span_after(spans: list[Span]) -> Span | None:
    """Return the open group that follows the last closed one."""
    ends = [
        span.start
        if span.open
        else _span_end(span) + span.unit * (span.inclusive or span.stop is None)
        for span in spans
    ]
    return Span(max(ends), open=True) if ends else None


def _order_by_comparison(labels: Sequence[Any]) -> LabelOrder | None:
    """Sort objects that know their order, such as times of day, but no text."""
    if not labels or any(isinstance(label, str) for label in labels):
        return None
    try:
        return LabelOrder(sorted(range(len(labels)), key=labels.__getitem__), None)
    except TypeError:
        return None


def _count_read(spans: list[Span | None]) -> int:
    return len(spans) - spans.count(None)


def _without_unit(labels: Sequence[object]) -> list[str]:
    """Drop the one unit that labels end with, as in "0-5 cm", "5-15" and "15+ cm"."""
    texts = [str(label) for label in labels]
    ends = [re.sub(r"^.*[\d+]|^\D*$", "", text) for text in texts]
    units = {end.strip().casefold() for end in ends}
    if len(units - {""}) > 1 or (len(units) > 1 and _MULTIPLIER.match(max(units))):
        return texts
    return list(map(str.removesuffix, texts, ends))
