"""Reads the labels of an axis, and names those that have no place on it."""

import re
from collections.abc import Sequence

import numpy as np

from .._input import dates
from .._input.intervals import read_spans
from .._input.limits import shown
from .._input.ranges import Span
from .._input.strays import OUTLIER_REMEDY, find_outlier, refuse_split_year
from .._input.totals import is_total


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
        spans = dates.read_digit_dates([span.start for span in spans]) or spans
    if spans and (stray := find_outlier(labels, [s.start for s in spans], ages=ages)):
        raise ValueError(f"{name} holds {stray}. {OUTLIER_REMEDY}")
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
