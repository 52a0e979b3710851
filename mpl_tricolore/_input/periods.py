"""Reads labels that are ages, ranges, periods or dates, and puts them in order.

`read_spans` turns each label of a column into a `Span` in years. Ranges may be in
English, French, German or Spanish, or in Eurostat's codes. A label with two readings,
such as "2001-03", is decided by the rest of its column. `order_labels` sorts by those
spans, and `find_outlier` names a label that has no place among the others.
"""

import calendar
import datetime
import datetime as dt
import itertools
import math
import numbers
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._errors import shown
from .._math.types import Array, Floats
from .checks import is_instance
from .missing import is_missing

DAY = 1 / 365


_UNITS = {
    1.0: "years?|yrs?|y|ans?|annees?|jahre?n?|jahrige?|anos?",
    1 / 12: "months?|mos?|mths?|mois|monate?n?|mes|meses",
    7 * DAY: "weeks?|wks?|w|semaines?|wochen?|semanas?",
    DAY: "days?|d|jours?|tage?n?|dias?",
    DAY / 24: "hours?|hrs?|h|heures?|stunden?|horas?",
}
_EUROSTAT_UNITS = {"y": "years", "m": "months", "w": "weeks", "d": "days"}
_EUROSTAT_CODE = re.compile(
    r"([ymwd])(?:_?(lt|le|ge|gt)_?|_?)(\d+)(?:[-t_]\1?(\d+|max))?"
)
_FILLER_WORDS = re.compile(
    r"\b(aged?s?|of|old|from|between|de|d(?=')|entre|von|im alter|alter|edad"
    r"|revolus?|cumplidos?|completed)\b'?|-(?=jahrige|years?\b|olds?\b)|\bolds\b"
)
_ONE = re.compile(r"\b(one|une?|eine?[mr]?|uno)\b")
_ANY_UNIT = "|".join(_UNITS.values())
# In "85 y más años" the "y" is no unit, and the unit comes last.
_UNIT = re.compile(rf"(?<![a-z])({_ANY_UNIT})(?![a-z])(?<!y(?= mas))\.?")
_NUMBER = r"(-?\d+(?:\.\d+)?)"
_TO = r"(?:-|_|to|t|through|and|a|et|bis|y|hasta)"
_UNDER = r"(?:<|under|below|less than|younger than|lt|moins|unter|menos|menor(?:es)?)"
_AND = r"(?:and|or|&|et|ou|und|oder|u\.|y|o)"
_RANGE_PATTERNS = {
    kind: re.compile(pattern)
    for kind, pattern in {
        "single": _NUMBER,
        "range": rf"{_NUMBER} ?{_TO} ?{_NUMBER}",
        "up to": rf"{_NUMBER} ?{_TO} ?{_UNDER} ?{_NUMBER}",
        "decade": r"(\d{3}0)(?:'?s|er)",
        "below": rf"(?:bis )?{_UNDER} ?{_NUMBER}",
        "at most": rf"(?:<=|≤|up to|le|jusqu'a|bis|hasta|- ) ?{_NUMBER}"
        rf"|{_NUMBER} {_AND} (?:under|less|younger|below|moins|junger|weniger|menos)",
        "open": rf"{_NUMBER} ?(?:{_AND} ?)?"
        r"(?:\+|plus|over|older|more|above|up|upwards?|mehr|elder|daruber|mas)"
        rf"|(?:>=|≥|ge|ab|a partir) ?{_NUMBER}",
        "from": r"(\d+(?:\.\d+)?) ?-",
        "above": r"(?:>|over|above|more than|older than|gt|plus|uber|mas|mayor(?:es)?)"
        rf" ?{_NUMBER}",
    }.items()
}
_BOUND = r"([-+]?(?:\d+(?:\.\d+)?(?:e[-+]?\d+)?|inf))"
_BRACKETS = re.compile(rf"([\[(\]]) ?{_BOUND} ?([,;-]) ?{_BOUND} ?([\])\[])")
_DASHES = str.maketrans("‐‑‒–—−’", "------'")

_MONTHS = (
    "jan january janv janvier januar ene enero",
    "feb february fev fevr fevrier februar febrero",
    "mar march mars marz mrz marzo",
    "apr april avr avril abr abril",
    "may mai mayo",
    "jun june juin juni junio",
    "jul july juil juillet juli julio",
    "aug august aout ago agosto",
    "sep sept september septembre septiembre",
    "oct october octobre okt oktober octubre",
    "nov november novembre noviembre",
    "dec december decembre dez dezember dic diciembre",
)
_MONTH_OF = {name: i + 1 for i, names in enumerate(_MONTHS) for name in names.split()}
#: The months in a month, a quarter (trimestre) and a half-year (semester).
_MONTHS_IN = {"m": 1, "q": 3, "t": 3, "s": 6, "h": 6}
_YEAR = r"(?P<year>[12]\d{3})"
_MONTH = r"(?P<name>[a-z]{3,10})\.?"
_TIME = r"(?:[t ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:z|utc|[-+]\d\d:?\d\d)?)?"
_ISO = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_TIME}")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})")
_TWO_NUMBERS = re.compile(r"(?:fy ?)?(\d{4}) ?([-/_]) ?(\d\d?|\d{4})")
_NAMED_PERIODS = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}[-/ ]?(?P<letter>[mqtshw])(?P<count>\d\d?)",
        rf"(?P<letter>[mqtshw])(?P<count>\d\d?)[-/ ]{_YEAR}",
        rf"(?P<count>\d)(?P<letter>[qtsh]) ?{_YEAR}",
        rf"(?P<count>\d\d)[/.]{_YEAR}",
        rf"{_YEAR}[- ]{_MONTH}",
        rf"(?:(?P<day>\d\d?)(?:\.|er|st)?[- ](?:de )?)?{_MONTH}[- ](?:de )?{_YEAR}",
        rf"{_MONTH} (?P<day>\d\d?),? {_YEAR}",
    )
]

_OPEN_CODE = "y_open"  # Eurostat's name for the last age group
#: Words such as "million" change a number, so they cannot be dropped like a unit.
_MULTIPLIER = re.compile(r"(k|m|b|bn|mn|mio|mrd|tsd|thousands?|[mb]illions?)\b")
#: So many labels are enough to tell that a long column holds plain names.
_SAMPLED_LABELS = 200

#: What statistical offices write for an unknown age or year.
UNKNOWN_CODES = (777, 888, 997, 998, 999, 9998, 9999)
_NEGATIVE_CODES = (-9, -99, -999, -9999)
#: No person is older, and no series resumes after a longer break for a year or two.
_OLDEST, _LONGEST_BREAK = 130, 500
#: An age or a year is an outlier after a gap that is so many times any other.
_AGE_GAP_RATIO, _YEAR_GAP_RATIO = 5, 20
#: A two-digit end, as in "1950-54", is never so many years on.
_LONGEST_SHORT_RANGE = 25
_SPLIT_YEAR = re.compile(r"(\d{4}) ?([-+−])")
OUTLIER_REMEDY = (
    "If it is a code for 'unknown', drop those rows; if it is mistyped, correct it."
)


class Span(NamedTuple):
    """What a label says of its extent. Ages and dates are in years."""

    start: float
    stop: float | None = None  #: unknown for a bare number or an open group
    inclusive: bool = False  #: whether "5-9" may mean up to 10
    open: bool = False
    unit: float = 1.0  #: the step in which it counts: a twelfth for "6-11 months"
    above: bool = False  #: "over 85" starts at 86, but often means 85
    moment: datetime.datetime | None = None  #: where a date or a period starts
    dashed: bool = False  #: "20-" reaches to the next label, and is open without one


def _fold_text(label: str) -> str:
    """Fold case, accents, dashes and spaces."""
    letters = unicodedata.normalize("NFKD", label.casefold().translate(_DASHES))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def _read_range(text: str) -> Span | None:
    """Read plain text such as "5-9", "y_ge85", "[0, 5)" or "unter 6 monate"."""
    if match := _BRACKETS.match(text):
        left, low, between, high, right = match.groups()
        unit = _find_units(text[match.end() :])[0]
        if between != "-" or left + right not in ("[]", "()"):
            if _UNIT.sub("", text[match.end() :]).strip():
                return None
            return _span_from_bounds(
                float(low), float(high), left + right == "[]", unit
            )
    text = _spell_out(re.sub(r"[\[\]()]", " ", text).strip())
    first_unit, last_unit = _find_units(text)
    text = " ".join(_UNIT.sub(" ", text).split())
    for kind, pattern in _RANGE_PATTERNS.items():
        if match := pattern.fullmatch(text):
            found = [group for group in match.groups() if group is not None]
            return _span_of_kind(kind, found, first_unit, last_unit)
    return None


def _span_from_bounds(
    low: float, high: float, inclusive: bool, unit: float = 1.0
) -> Span:
    """Return the span between two bounds, of which the upper may be infinite."""
    if high == math.inf:
        return Span(low * unit, open=True, unit=unit)
    whole = low.is_integer() and high.is_integer()
    return Span(low * unit, high * unit, inclusive and whole, unit=unit)


def _spell_out(text: str) -> str:
    """Put Eurostat's codes into words, and drop the words that say nothing."""
    if code := _EUROSTAT_CODE.fullmatch(text):
        letter, relation, low, high = code.groups(default="")
        end = {"": "", "max": "+"}.get(high, f"-{high}")
        return f"{relation} {low}{end} {_EUROSTAT_UNITS[letter]}"
    text = re.sub(r"(?<=[a-z])_|_(?=[a-z])|^fy|^ages?(?=\d|lt)", " ", text)
    # The World Bank's "2019 [YR2019]", R's "X2019", and a year with a footnote mark.
    text = re.sub(r"^(?:x|yr)?(\d{4})(?: +yr\1| ?[*†‡]+)?$", r"\1", text)
    text = re.sub(r"(und|oder|u\.) alter", r"\1 elder", text)
    text = re.sub(r"(?<=\d),(?=\d\d?\b)", ".", text)
    return " ".join(_ONE.sub("1", _FILLER_WORDS.sub(" ", text)).split())


def _find_units(text: str) -> tuple[float, float]:
    """Return the units of the first and the last number, in years."""
    found = [
        unit
        for word in _UNIT.findall(text)
        for unit, words in _UNITS.items()
        if re.fullmatch(words, word)
    ] or [1.0]
    return found[0], found[-1]


def _span_of_kind(kind: str, found: list[str], first_unit: float, unit: float) -> Span:
    number, last = float(found[0]), float(found[-1])
    if kind == "range" and re.fullmatch(r"\d{4} \d\d", " ".join(found)):  # "1950 to 54"
        length = (last - number) % 100
        last = number + length if length < _LONGEST_SHORT_RANGE else last
    start = number * first_unit
    return {
        "single": Span(start, unit=unit),
        "range": Span(start, last * unit, "".join(found).isdigit(), unit=unit),
        "up to": Span(start, last * unit, unit=unit),
        "decade": Span(number, number + 10),
        "below": Span(0 if start > 0 else -math.inf, start, unit=unit),
        "at most": Span(0 if start >= 0 else -math.inf, start + unit, unit=unit),
        "open": Span(start, open=True, unit=unit),
        "from": Span(start, unit=unit, dashed=True),
        "above": Span(start + unit, open=True, unit=unit, above=True),
    }[kind]


def span_at(moment: dt.datetime) -> Span:
    """Place a moment. Months count as twelfths, so that monthly steps are even."""
    days = moment.day - 1 + (moment.hour + moment.minute / 60) / 24
    days += (moment.second + moment.microsecond / 1e6) / 86400
    month = moment.month - 1 + days / days_in_month(moment)
    return Span(moment.year + month / 12, moment=moment)


def span_between(first: dt.datetime, after: dt.datetime) -> Span:
    """Return the period from one moment up to another."""
    return span_at(first)._replace(stop=span_at(after).start)


def days_in_month(moment: dt.datetime) -> int:
    """Return the length of a moment's month."""
    return calendar.monthrange(moment.year, moment.month)[1]


def read_dates(texts: Sequence[str]) -> dict[str, Span | None]:
    """Read those of a column's plain texts that have the form of a date or period."""
    found = {**_read_number_pairs(texts), **_read_year_last(texts)}
    for text in texts:
        try:
            if match := _ISO.fullmatch(text):
                year, month, day, hour, minute, second = map(float, match.groups("0"))
                time = dt.timedelta(hours=hour, minutes=minute, seconds=second)
                found[text] = span_at(
                    dt.datetime(int(year), int(month), int(day)) + time
                )
            elif span := _read_named_period(text):
                found[text] = span
        except ValueError:  # no such day
            found[text] = None
    return found


def read_digit_dates(numbers: Sequence[float]) -> list[Span] | None:
    """Read numbers as YYYYMM or as YYYYMMDD, if all of them are."""
    if not all(float(number).is_integer() for number in numbers):
        return None
    whole = [int(number) for number in numbers]
    try:
        if all(1000_01 <= n <= 2999_12 for n in whole):
            return [_span_of_months(n // 100, n % 100, 1) for n in whole]
        if all(1000_01_01 <= n <= 2999_12_31 for n in whole):
            return [
                span_at(dt.datetime(n // 10000, n // 100 % 100, n % 100)) for n in whole
            ]
    except ValueError:
        pass
    return None


def _span_of_months(year: int, count: int, length: int) -> Span:
    """Return a year's *count*-th period of *length* months."""
    first = dt.datetime(year, (count - 1) * length + 1, 1)
    return span_at(first)._replace(stop=year + count * length / 12)


def _read_named_period(text: str) -> Span | None:
    match = next(
        filter(None, (pattern.fullmatch(text) for pattern in _NAMED_PERIODS)), None
    )
    if match is None:
        return None
    fields = match.groupdict()
    year, letter = int(fields["year"]), fields.get("letter", "m")
    if "name" in fields and fields["name"] not in _MONTH_OF:
        return None
    count = _MONTH_OF[fields["name"]] if "name" in fields else int(fields["count"])
    if fields.get("day"):
        return span_at(dt.datetime(year, count, int(fields["day"])))
    if letter == "w":
        monday = dt.datetime.fromisocalendar(year, count, 1)
        return span_between(monday, monday + dt.timedelta(7))
    return _span_of_months(year, count, _MONTHS_IN[letter])


def _read_number_pairs(texts: Sequence[str]) -> dict[str, Span | None]:
    """Tell months ("2020-01") from seasons ("2018/19") and ranges ("1950-54")."""
    matches = [match for text in texts if (match := _TWO_NUMBERS.fullmatch(text))]
    years: dict[str, Span | None] = {}
    for match in matches:
        year, end = int(match[1]), int(match[3])
        short = len(match[3]) < 4
        length = (end - year) % 100 if short else end - year
        season = length == 1 and (match[2] == "/" or match[0].startswith("fy"))
        valid = length >= 0 and not (short and length >= _LONGEST_SHORT_RANGE)
        years[match[0]] = Span(year, year + length, not season) if valid else None
    if not all(len(match[3]) < 4 and 1 <= int(match[3]) <= 12 for match in matches):
        return years
    ranges = sorted({(s.start, s.stop or 0) for s in years.values() if s is not None})
    apart = all(a[1] <= b[0] for a, b in itertools.pairwise(ranges))
    even = len({stop - start for start, stop in ranges} - {0}) == 1
    # Moving averages such as "2001-03", "2002-04" overlap, but are equally long.
    single_years = any(start == stop for start, stop in ranges)
    if None not in years.values() and (even or apart) and not single_years:
        return years
    return {
        match[0]: _span_of_months(int(match[1]), int(match[3]), 1) for match in matches
    }


def _read_year_last(texts: Sequence[str]) -> dict[str, Span | None]:
    """Read "31.12.2020" and "12/31/2020", if the column tells day from month."""
    matches = [match for text in texts if (match := _YEAR_LAST.fullmatch(text))]
    readings = []
    for day, month in (1, 3), (3, 1):
        try:
            dates = [
                dt.datetime(int(m[4]), int(m[month]), int(m[day])) for m in matches
            ]
        except ValueError:
            continue
        if dates not in readings:
            readings.append(dates)
    if readings and (len(readings) == 1 or matches[0][2] == "."):
        return {
            m[0]: span_at(date) for m, date in zip(matches, readings[0], strict=True)
        }
    return dict.fromkeys(match[0] for match in matches)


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
    dated = read_dates(list(texts.values()))
    spans: list[Span | None] = []
    for label in labels:
        if isinstance(label, str):
            text = texts[label]
            span = dated[text] if text in dated else _read_range(text)
        else:
            span = _read_object(label)
        spans.append(span if span is not None and _is_rising(span) else None)
    spans = _read_dashes(spans)
    read = [span for span in spans if span is not None]
    for i, label in enumerate(labels):
        if isinstance(label, str) and texts[label] == _OPEN_CODE:
            spans[i] = _open_span_after(read)
    return spans


def _read_dashes(spans: list[Span | None]) -> list[Span | None]:
    """Tell "12-" for "up to 12" from the starts "20-", "25-". The last is open."""
    if not any(span and span.dashed for span in spans):
        return spans
    first, *later = sorted(filter(None, spans), key=lambda span: span.start)
    last = [first, *later][-1].start
    at_most = (
        bool(later)
        and not later[0].dashed
        and 0 < first.start < min(later[0].start, _OLDEST)
        and (later[0].stop is not None or later[0].start <= first.start + first.unit)
    )

    def read(span: Span) -> Span:
        if span == first and at_most:
            return Span(0, span.start + span.unit, unit=span.unit)
        return span._replace(open=span.start == last)

    return [read(span) if span and span.dashed else span for span in spans]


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
        return span_between(
            _to_datetime(label.start_time), _to_datetime((label + 1).start_time)
        )
    if is_instance(label, "pandas", "Interval"):
        if isinstance(label.left, dt.date):
            return span_between(_to_datetime(label.left), _to_datetime(label.right))
        if isinstance(label.left, dt.timedelta):
            days = label.left / dt.timedelta(1), label.right / dt.timedelta(1)
            return _span_from_bounds(*days, label.closed == "both", DAY)
        return _span_from_bounds(
            float(label.left), float(label.right), label.closed == "both"
        )
    if isinstance(label, dt.date) or is_instance(label, "cftime", "datetime"):
        return span_at(_to_datetime(label))
    return None


def _to_datetime(date: Any) -> dt.datetime:
    """Return the local time of any kind of date. A model's February 30 is clipped."""
    first = dt.datetime(date.year, date.month, 1)
    fields = "hour", "minute", "second", "microsecond"
    time: dict[str, Any] = {field: getattr(date, field, 0) for field in fields}
    return first.replace(day=min(date.day, days_in_month(first)), **time)


def _is_rising(span: Span) -> bool:
    """Test that a span ends after it starts."""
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


def refuse_split_year(labels: Sequence[object], name: str) -> None:
    """Refuse "1959-" beside "1959+", as the Human Mortality Database has them."""
    sides: dict[str, bool] = {}
    for label in labels:
        split = _SPLIT_YEAR.fullmatch(label) if isinstance(label, str) else None
        if split and sides.setdefault(split[1], split[2] == "+") != (split[2] == "+"):
            year = split[1]
            raise ValueError(
                f"{name} holds '{year}-', one side of a year that is split, and "
                f"'{year}+', the other, as after a change of territory. Keep one of "
                f"them, and call it {year}."
            ) from None


def _find_joined_range(ages: Floats) -> int | None:
    """Find the first of rising *ages* such as 1524 and 2534, if most large ones are."""
    large = np.flatnonzero((ages > _OLDEST) & (ages < 10_000))
    low, high = np.divmod(ages[large], 100)
    # Trees are as old, but their ages do not each end where the next one starts.
    following = np.append(low[1:], ages[ages <= _OLDEST].max(initial=0))  # as in "65"
    joined = (low < high) & np.isin(following - high, (0, 1))
    return int(large[joined][0]) if joined.sum() > (len(large) - 1) / 2 >= 0 else None


def find_outlier(
    labels: Sequence[object], places: ArrayLike, *, ages: bool, codes_only: bool = False
) -> str | None:
    """Describe a likely code for "unknown" or typing error, to warn of it.

    With *codes_only*, a number is not suspected just for lying far from the others.
    """
    starts, first = np.unique(places, return_index=True)
    gaps = np.diff(starts)

    def label(i: int) -> str:
        return shown(labels[first[i]])

    # Negative ages pass if they are above -1, many, or in step with the next ones.
    below = int((starts <= -1).sum())
    in_step = len(gaps) > 1 and np.ptp(gaps[: below + 1]) < 1e-6
    likely = starts[0] in _NEGATIVE_CODES or (0 < below < 3 and not codes_only)
    if ages and likely and not in_step:
        return f"{label(0)}, which is below zero"
    coded = starts[-1] in UNKNOWN_CODES and (ages or starts[-1] > 9000)
    if coded and (not gaps.size or gaps[-1] > 2 * gaps[:-1].max(initial=0)):
        what = "age of a person" if ages else "year of the past"
        return f"{label(-1)}, which is no {what}"
    if ages and (joined := _find_joined_range(starts)) is not None:
        low, high = divmod(int(starts[joined]), 100)
        return f"{label(joined)}, which looks like '{low}-{high}' without its dash"
    if codes_only:
        return None
    # Numbers this large were meant as YYYYMM, so name the one that is no date.
    if not ages and starts[0] > (1e5 if gaps.size else 9999):
        for odd in (i for i, x in enumerate(starts) if not read_digit_dates([x])):
            return f"{label(odd)}, which is no year, YYYYMM or YYYYMMDD"
    if not gaps.size:
        return None
    # Flag a large value only after a large gap.
    i = int(gaps.argmax())
    usual = np.delete(gaps, i).max(initial=0)
    if ages:
        large = _AGE_GAP_RATIO * usual or _LONGEST_BREAK
        far = starts[i + 1] > _OLDEST and gaps[i] > large
    else:
        few = min(i + 1, len(gaps) - i) <= 2
        # With only two years, one is an outlier only if it has a digit more.
        large = max(_LONGEST_BREAK, _YEAR_GAP_RATIO * usual or 5 * starts[0])
        far = few and gaps[i] > large
    above = ages or abs(starts[i + 1] - 2000) > abs(starts[i] - 2000)
    outlier, neighbor = (i + 1, i) if above else (i, i + 1)
    return f"{label(outlier)}, which is far from {label(neighbor)}" if far else None
