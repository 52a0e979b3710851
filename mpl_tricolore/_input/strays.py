"""Names the ages and years that have no place on an axis: codes, slips and splits."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import dates
from .intervals import read_spans
from .limits import shown

UNKNOWN_CODES = (777, 888, 997, 998, 999, 9998, 9999)
#: No person is older, and no series resumes after a longer break for a year or two.
_OLDEST, _LONGEST_BREAK = 130, 500
_SPLIT_YEAR = re.compile(r"(\d{4}) ?([-+−])")
OUTLIER_REMEDY = (
    "If it is a code for 'unknown', drop those rows; if it is mistyped, correct it."
)


def refuse_split_year(labels: Sequence[object], name: str) -> None:
    """Refuse "1959-", and "1959+" unless it is an open period at the end."""
    for label in labels:
        split = _SPLIT_YEAR.fullmatch(label) if isinstance(label, str) else None
        if split and (
            split[2] != "+"
            or any(span and span.start > int(split[1]) for span in read_spans(labels))
        ):
            raise ValueError(
                f"{name} holds {shown(label)}, one side of a year that is split by a "
                f"change of territory. Keep one of '{split[1]}-' and '{split[1]}+', "
                f"and call it {split[1]}."
            ) from None


def find_outlier(
    labels: Sequence[object], places: ArrayLike, *, ages: bool
) -> str | None:
    """Describe a code for "unknown" or a typing error, which would stretch the axis."""
    starts, first = np.unique(places, return_index=True)
    gaps = np.diff(starts)

    def label(i: int) -> str:
        return shown(labels[first[i]])

    # Fetal ages pass, as do the first edge of pandas.cut and years before an event.
    below = int((starts <= -1).sum())
    if ages and below and (below == 1 or np.ptp(gaps[: below + 1]) > 1e-6):
        return f"{label(0)}, which is below zero"
    coded = starts[-1] in UNKNOWN_CODES and (ages or starts[-1] > 9000)
    if coded and (not gaps.size or gaps[-1] > 2 * gaps[:-1].max(initial=0)):
        return f"{label(-1)}, which is no {'age' if ages else 'year'}"
    # Among YYYYMM, one of which has no such month, all are too large.
    if not ages and starts[0] > (1e5 if gaps.size else 9999):
        odd = (i for i, x in enumerate(starts) if not dates.read_digit_dates([x]))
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
        # Of two years alone, one is a slip only if it has a digit more.
        far = few and gaps[i] > max(_LONGEST_BREAK, 20 * usual or 5 * starts[0])
    above = ages or abs(starts[i + 1] - 2000) > abs(starts[i] - 2000)
    stray, neighbor = (i + 1, i) if above else (i, i + 1)
    return f"{label(stray)}, which is far from {label(neighbor)}" if far else None
