"""Reads a column that places rows along an axis: numbers, dates, periods or names."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np

from .._errors import shown, warn
from .._math.types import Array, Floats, Ints
from .arrays import read_floats
from .periods import (
    OUTLIER_REMEDY,
    UNKNOWN_CODES,
    find_outlier,
    order_labels,
    read_digit_dates,
    refuse_split_year,
)
from .tables import Factor, clean_label, factorize, is_categorical
from .text import is_no_data
from .totals import is_total, may_be_acronym
from .types import Column, ColumnName

#: Up to this many dates that are given as text or periods keep their own labels.
_MAX_LABELED_DATES = 24
#: Numbers form a series if this share of their steps is about equal.
_EVEN_STEPS = 0.7
_NUMBER = re.compile(r"[<>+−-]? ?\d[\d.,' ]*%?")
#: What makes a label a name: a letter, a limit's sign, or the lack of any digit.
_WORD = re.compile(r"[^\W\d_]|^[<>]|^\D+$")
_SIGN = re.compile("[$€£¥%‰]")
#: Numbers that were refused for a reason: an unclear comma, or a limit.
_DOUBTFUL = re.compile(r"\d,\d|^[<>] ?\d*\.")
#: The units in which durations are shown, with their lengths in seconds.
DURATION_UNITS = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1}


@dataclass(frozen=True)
class Positions:
    """Where each row lies along an axis."""

    name: ColumnName
    places: Array  #: floats or dates, with NaN or NaT where a row has no place
    #: A name for each of the `distinct` places, unless the places are the names.
    labels: tuple[str, ...] = ()
    ordered: bool = True  #: whether a name that is left out can be inferred
    zone: dt.tzinfo | None = None  #: that of dates which had one; *places* are UTC
    unit: str = ""  #: that of durations, or the sign of text such as "45 %"

    @property
    def title(self) -> str:
        """What to call the axis."""
        return f"{self.name} ({self.unit})" if self.unit else str(self.name)

    @property
    def distinct(self) -> Array:
        """The places that occur, rising."""
        return np.unique(self.places[~np.isnan(self.places)])

    @property
    def factor(self) -> Factor:
        """Each row's index into `distinct`, or -1."""
        distinct = self.distinct
        found = np.searchsorted(distinct, self.places)
        codes = np.where(np.isnan(self.places), -1, found)
        return Factor(self.name, codes, list(self.labels) or distinct.tolist())


def read_positions(values: Column, name: ColumnName) -> Positions:
    """Place the rows of the column *name*. Periods lie at their starts."""
    return _label_year_ends(_read_column(values, name))


def read_times(values: Column, name: ColumnName) -> Positions:
    """Place the rows of a series, whose numbers may be years, ages or YYYYMM."""
    if np.asarray(values).dtype.kind in "OUT" and not is_categorical(values):
        labels = factorize(values)[1]
        marks = [x for x in labels if is_no_data(x) and x.isalpha()]
        if marks and any(_NUMBER.fullmatch(str(x)) for x in labels):
            return _as_names(Factor.ordered(name, values), marks[0])
    try:
        positions = read_positions(values, name)
    except ValueError:
        factor = Factor.ordered(name, values)
        words = [x for x in factor.labels if _WORD.search(str(x))]
        if not words or any(is_total(x) and not may_be_acronym(x) for x in words):
            raise
        return _as_names(factor, words[0])
    places = positions.distinct
    if positions.labels or places.dtype.kind != "f" or len(places) < 3:
        return positions
    spans = read_digit_dates(places.tolist())
    # As numbers, 201912 and 202001 would be 89 steps apart.
    if spans and 1800 <= int(spans[0].start) < int(spans[-1].start) < 2200:
        moments = np.array([*(span.moment for span in spans), None], "datetime64[us]")
        return _label_year_ends(Positions(name, moments[positions.factor.codes]))
    # Warn of a code for "unknown" if the other values look like ages or years.
    ages = places[0] >= 0 and places[-2] < 150 and places[-1] in UNKNOWN_CODES
    if ages or 1000 < np.median(places) < 3000:
        labels = [int(x) if x.is_integer() else x for x in places.tolist()]
        if outlier := find_outlier(labels, places, ages=bool(ages)):
            warn(f"column {name!r} holds {outlier}. {OUTLIER_REMEDY}")
    return positions


def _as_names(factor: Factor, word: object) -> Positions:
    warn(
        f"column {factor.name!r} holds {shown(word)} among numbers, so all are evenly "
        "spaced as names. If that is meant, make the column categorical."
    )
    return _from_labels(factor)


def _label_year_ends(positions: Positions) -> Positions:
    """Name year-end dates by their year, since they lie on the next year's tick."""
    places = positions.places
    if places.dtype.kind != "M" or positions.labels or positions.zone:
        return positions
    for dates in places[:100], places:  # a few rows rule out most columns
        dates = dates[~np.isnat(dates)]
        years = dates.astype("datetime64[Y]")
        year_ends = years + np.timedelta64(1, "Y") - np.timedelta64(1, "D")
        if (dates != year_ends).any():
            return positions
    return replace(positions, labels=tuple(map(str, np.unique(years))))


def _read_column(values: Column, name: ColumnName) -> Positions:
    dtype = getattr(values, "dtype", None)
    if zone := getattr(dtype, "tz", None):  # pandas would list each date otherwise
        return Positions(name, np.asarray(values, "datetime64[us]"), zone=zone)
    array = np.asarray(values)
    if array.dtype.kind == "M":
        zone = getattr(dtype, "time_zone", None)  # polars
        return Positions(name, array, zone=ZoneInfo(zone) if zone else None)
    if array.dtype.kind == "m":
        return _from_durations(array / np.timedelta64(1, "s"), name)
    if array.dtype.kind in "biuf":
        return Positions(name, read_floats(values, f"column {name!r}"))
    if _names_hold_no_data(values):
        return _from_labels(Factor.ordered(name, values))
    try:
        numbers = read_floats(values, f"column {name!r}")
    except ValueError:
        factor = Factor.ordered(name, values)
        numeric = [bool(_NUMBER.fullmatch(str(label))) for label in factor.labels]
        positions = _from_labels(factor)
        # Numbers that could not be read must not pass for names.
        doubtful = all(numeric) and any(map(_DOUBTFUL.search, positions.labels))
        mostly = 2 * sum(numeric) >= len(numeric) > 0 and not is_categorical(values)
        if mostly and (doubtful or not positions.ordered):
            refuse_split_year(factor.labels, f"column {name!r}")
            raise
        return positions
    if _are_codes(encoded := factorize(values), numbers):
        return _from_labels(Factor.ordered(name, values))
    return Positions(name, numbers, unit=_find_sign(encoded[1]))


def _names_hold_no_data(values: Column) -> bool:
    """Test for "ND" as a name, such as North Dakota's, and not a mark among numbers."""
    labels = factorize(values)[1]
    if is_categorical(values):
        return any(map(is_no_data, labels))
    return bool(labels) and all(map(is_no_data, labels))


def _find_sign(labels: list[object]) -> str:
    """Return the percent or currency sign that numbers were written with."""
    signs = (_SIGN.search(label) for label in labels if isinstance(label, str))
    return next((sign[0] for sign in signs if sign), "")


def _from_durations(seconds: Floats, name: ColumnName) -> Positions:
    """Count in the largest unit that gives more than one or two."""
    longest = np.abs(np.nan_to_num(seconds)).max(initial=0)
    unit = next(
        (u for u, size in DURATION_UNITS.items() if longest > 2 * size), "seconds"
    )
    return Positions(name, seconds / DURATION_UNITS[unit], unit=unit)


def _are_codes(encoded: tuple[Ints, list[object]], numbers: Floats) -> bool:
    """Test for names that only look like flagged numbers, as "5 b" beside "5 c"."""
    codes, labels = encoded
    if not np.isfinite(numbers).any():
        return any(isinstance(label, str) and label.isalpha() for label in labels)
    flagged = all(isinstance(label, str) and label[-1].isalpha() for label in labels)
    return flagged and len(np.unique(numbers[codes >= 0])) < len(labels)


def label_text(label: object) -> str:
    """Write a cell as a name: 1990.0 is 1990, and midnight goes unsaid."""
    if isinstance(label, float):
        text = f"{label:.12g}"
        if (
            float(text) != label
            and abs(label) < 1e7
            and np.float32(label).item() == label
        ):
            return str(np.float32(label))  # 0.1, which has become 0.10000000149
        return text
    return re.sub(r" 00:00:00([+-]\d\d:\d\d)?$", "", str(clean_label(label)))


def name_texts(names: Sequence[object]) -> tuple[str, ...]:
    """Write the names of parts: dates without a needless time, and no two alike."""
    texts = [label_text(name) if _is_date(name) else str(name) for name in names]
    if all(map(_is_date, names)):
        days = [text.split()[0] for text in texts]
        texts = days if len(set(days)) == len(days) else texts
    return tuple(
        f"{text} ({texts[: i + 1].count(text)})"
        if text and texts.count(text) > 1
        else text
        for i, text in enumerate(texts)
    )


def _is_date(name: object) -> bool:
    """Test for a date of any calendar, cftime's too."""
    return hasattr(name, "timetuple")


def is_series(factor: Factor) -> bool:
    """Test for dates, or numbers in mostly even steps, which a reader can fill in.

    Years and ages are such, and the codes of districts are not.
    """
    starts = _label_starts(factor)
    if starts is None or starts.dtype.kind == "M" or len(starts) < 3:
        return starts is not None
    steps = np.diff(starts)
    return bool(
        np.isclose(steps, np.median(steps), rtol=0.1, atol=0).mean() >= _EVEN_STEPS
    )


def _label_starts(factor: Factor) -> Array | None:
    arranged = order_labels(factor.labels)
    if arranged is None or arranged.order != sorted(arranged.order):
        return None
    return arranged.positions


def _from_labels(factor: Factor) -> Positions:
    labels = tuple(map(label_text, factor.labels))
    starts, zone = _label_starts(factor), None
    ordered = starts is not None
    if starts is None:
        starts = np.arange(len(labels), dtype=float)
    elif starts.dtype.kind == "M":
        zone = getattr(factor.labels[0], "tzinfo", None)
        if zone is not None:
            utc = [x.astimezone(dt.timezone.utc) for x in factor.labels]
            starts = np.array([x.replace(tzinfo=None) for x in utc], "datetime64[us]")
        if isinstance(factor.labels[0], dt.date) or len(labels) > _MAX_LABELED_DATES:
            labels = ()
    nowhere = np.datetime64("NaT", "us") if starts.dtype.kind == "M" else np.nan
    places = np.append(starts, nowhere)[factor.codes]
    return Positions(factor.name, places, labels, ordered, zone)
