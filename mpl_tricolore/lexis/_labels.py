"""Reads the labels of an axis, and names those that have no place on it."""

import re
from collections.abc import Sequence

import numpy as np

from .._input import dates
from .._input.intervals import read_spans
from .._input.limits import shown
from .._input.ranges import Span
from .._input.totals import is_total

_CODES_OF_UNKNOWN = (777, 888, 997, 998, 999, 9998, 9999)
#: No person is older, and no series resumes after a longer break for a year or two.
_OLDEST, _LONGEST_BREAK = 130, 500
_SPLIT_YEAR = re.compile(r"(\d{4}) ?([-+−])")


def read_labels(labels: Sequence[object], name: str, *, ages: bool) -> list[Span]:
    """Return what each of an axis's labels says of its extent."""
    found = read_spans(labels)
    last = max((span.start for span in found if span is not None), default=0)
    spans = []
    for label, span in zip(labels, found, strict=True):
        split = None if ages else _SPLIT_YEAR.fullmatch(str(label))
        if split and (split[2] != "+" or int(split[1]) < last):
            raise ValueError(
                f"{name} holds {shown(label)}, one side of a year that is split by a "
                f"change of territory. Keep one of '{split[1]}-' and '{split[1]}+', "
                f"and call it {split[1]}."
            )
        if span is None or not np.isfinite(span.start) or (ages and span.moment):
            raise _unreadable(name, label, ages=ages)
        spans.append(span)
    if not ages and all(span.stop is None and not span.open for span in spans):
        spans = dates.read_digits([span.start for span in spans]) or spans
    if spans and (stray := _stray(labels, spans, ages=ages)):
        raise ValueError(
            f"{name} holds {stray}. If it is a code for 'unknown', drop those rows; "
            "if it is mistyped, correct it."
        )
    return spans


def _stray(labels: Sequence[object], spans: list[Span], *, ages: bool) -> str | None:
    """Describe a code for "unknown" or a typing error, which would stretch the axis."""
    starts, first = np.unique([span.start for span in spans], return_index=True)
    gaps = np.diff(starts)

    def label(i: int) -> str:
        return shown(labels[first[i]])

    # Fetal ages pass, as do the first edge of pandas.cut and years before an event.
    below = int((starts <= -1).sum())
    if ages and below and (below == 1 or np.ptp(gaps[: below + 1]) > 1e-6):
        return f"{label(0)}, which is below zero"
    coded = starts[-1] in _CODES_OF_UNKNOWN and (ages or starts[-1] > 9000)
    if coded and (not gaps.size or gaps[-1] > 2 * gaps[:-1].max(initial=0)):
        return f"{label(-1)}, which is no {'age' if ages else 'year'}"
    # Among YYYYMM, one of which has no such month, all are too large.
    if not ages and starts[0] > (1e5 if gaps.size else 9999):
        odd = (i for i, x in enumerate(starts) if not dates.read_digits([x]))
        return f"{label(next(odd, 0))}, which is no year, YYYYMM or YYYYMMDD"
    if not gaps.size:
        return None
    # Trees and empires run to large numbers too, but they get there step by step.
    i = int(gaps.argmax())
    usual = np.delete(gaps, i).max(initial=0)
    if ages:
        far = starts[i + 1] > _OLDEST and gaps[i] > (5 * usual or _LONGEST_BREAK)
    else:
        few = min(i + 1, len(gaps) - i) <= 2
        far = few and gaps[i] > max(_LONGEST_BREAK, 20 * usual)
    above = ages or abs(starts[i + 1] - 2000) > abs(starts[i] - 2000)
    stray, neighbor = (i + 1, i) if above else (i, i + 1)
    return f"{label(stray)}, which is far from {label(neighbor)}" if far else None


def _unreadable(name: str, label: object, *, ages: bool) -> ValueError:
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
