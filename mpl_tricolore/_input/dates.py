"""Reads dates and calendar periods. What has two readings is decided by column."""

import calendar
import datetime as dt
import itertools
import re
from collections.abc import Sequence

from .ranges import Span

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
_MONTH_NAME = r"(?P<name>[a-z]{3,10})\.?"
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
        rf"{_YEAR}[- ]{_MONTH_NAME}",
        rf"(?:(?P<day>\d\d?)(?:\.|er|st)?[- ](?:de )?)?{_MONTH_NAME}[- ](?:de )?{_YEAR}",
        rf"{_MONTH_NAME} (?P<day>\d\d?),? {_YEAR}",
    )
]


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
        valid = length >= 0 and not (short and length >= 25)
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
