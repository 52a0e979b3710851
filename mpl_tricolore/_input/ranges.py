"""Reads one label of an age or a range, in English, French, German or Spanish."""

import datetime
import math
import re
import unicodedata
from typing import NamedTuple

DAY = 1 / 365


class Span(NamedTuple):
    """What a label says of its extent. Ages and dates are in years."""

    start: float
    stop: float | None = None  #: unknown for a bare number or an open group
    inclusive: bool = False  #: whether "5-9" may mean up to 10
    open: bool = False
    unit: float = 1.0  #: the step in which it counts: a twelfth for "6-11 months"
    above: bool = False  #: "over 85" starts at 86, but often means 85
    moment: datetime.datetime | None = None  #: where a date or a period starts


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
        rf"|(?:>=|≥|ge|ab|a partir) ?{_NUMBER}|(\d{{1,3}}) ?-",
        "above": r"(?:>|over|above|more than|older than|gt|plus|uber|mas|mayor(?:es)?)"
        rf" ?{_NUMBER}",
    }.items()
}
_BOUND = r"([-+]?(?:\d+(?:\.\d+)?(?:e[-+]?\d+)?|inf))"
_BRACKETS = re.compile(rf"([\[(\]]) ?{_BOUND} ?([,;-]) ?{_BOUND} ?([\])\[])")
_DASHES = str.maketrans("‐‑‒–—−’", "------'")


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
    start = number * first_unit
    return {
        "single": Span(start, unit=unit),
        "range": Span(start, last * unit, "".join(found).isdigit(), unit=unit),
        "up to": Span(start, last * unit, unit=unit),
        "decade": Span(number, number + 10),
        "below": Span(0 if start > 0 else -math.inf, start, unit=unit),
        "at most": Span(0 if start >= 0 else -math.inf, start + unit, unit=unit),
        "open": Span(start, open=True, unit=unit),
        "above": Span(start + unit, open=True, unit=unit, above=True),
    }[kind]
