"""The units that data declare, and whether two spellings mean the same."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from .checks import is_data_array

_SYNONYMS = {
    "": ("1", "-", "none", "unitless", "dimensionless", "fraction", "0-1", "0 - 1"),
    "%": ("percent", "percentage", "per cent", "pct", "0.01"),
    "‰": (
        "per mille",
        "per mil",
        "permille",
        "permil",
        "g/kg",
        "mg/g",
        "1e-3",
        "0.001",
    ),
    "ppm": ("parts per million", "mg/kg", "mg kg-1", "μg/g", "ug/g", "g/t", "1e-6"),
    "ppb": ("parts per billion", "μg/kg", "ug/kg", "ug kg-1", "ng/g", "1e-9"),
    "m": ("meter", "metre"),
    "km": ("kilometer", "kilometre"),
    "mm": ("millimeter", "millimetre"),
    "g": ("gram",),
    "kg": ("kilogram",),
    "mg": ("milligram",),
    "μg": ("ug", "microgram"),
    "ng": ("nanogram",),
    "mol": ("mole",),
    "mmol": ("millimole", "millimol"),
    "μmol": ("umol", "micromole", "micromol"),
    "nmol": ("nanomole", "nanomol"),
    "l": ("L", "liter", "litre"),
    "ml": ("mL", "milliliter", "millilitre"),
    "Mg": ("t", "tonne"),
    "ha": ("hectare",),
    "s": ("sec", "second"),
    "d": ("day",),
    "yr": ("year",),
    "person": ("people",),
}
_USUAL = {word: usual for usual, words in _SYNONYMS.items() for word in words}
#: A symbol with its power, and the sign before it that divides.
_FACTOR = re.compile(
    r"\s*(/|\bper\b)?\s*([^\W\d_]+|[%‰°$€£¥]|\d+(?:\.\d+)?(?:e-?\d+)?)(-?\d+)?"
)
#: Longer names are words, in which case and a plural mean nothing. "Mg" is not "mg".
_LONGEST_SYMBOL = 3


def unit_of(values: object) -> str:
    """Return the unit that a column, a band or a coordinate declares, if any."""
    unit = getattr(values, "attrs", {}).get("units")
    if is_data_array(values) and "units" in values.coords and not values["units"].ndim:
        unit = values["units"].item()  # from a coordinate along the bands
    if isinstance(unit, bytes):
        unit = unit.decode(errors="replace")
    return str(unit).strip() if isinstance(unit, str | int | float) else ""


def declares_percent(values: object) -> bool:
    """Test whether the unit of a column or a band is percent."""
    return _factors(unit_of(values)) == _factors("%")


def units_differ(units: Sequence[str]) -> bool:
    """Test for two *units* that differ by more than spelling. A blank is unknown."""
    return len({_factors(unit) for unit in units if unit}) > 1


def with_unit(number: str, unit: str, space: str = " ") -> str:
    """Write an amount. A unit such as CF's "1" goes unsaid."""
    return f"{number}{space}{unit}" if _USUAL.get(unit.lower(), unit) else number


def _factors(unit: str) -> frozenset[tuple[str, int]]:
    """Return the symbols and their powers, alike for "kg/m²" and "kg m**-2"."""
    text = unicodedata.normalize("NFKC", unit).replace("\N{MINUS SIGN}", "-")
    text = re.sub(r"\*\*|\$?\^|[{}]\$?", "", text).replace("_", " ").strip()
    # What is measured is no part of the unit: "m of water", "% sand", "wt. %".
    text = re.sub(r"\s+(of|by)\s.*", "", text.strip("()"))
    text = re.sub(r"\b(?:square|sq\.?) ?(\w+?)s?\b", r"\g<1>2", text)
    if re.fullmatch(r"[\w. ]*(%|percent(age)?)[\w. ]*", text, re.I) and not re.search(
        r"\bper\b|-\d", text
    ):
        text = "%"
    folded = text.lower()
    if folded in _SYNONYMS and len(folded) == _LONGEST_SYMBOL:
        text = folded
    text = _USUAL.get(text if "/" in text or "-1" in text else folded, text)
    powers: Counter[str] = Counter()
    for divides, symbol, power in _FACTOR.findall(text):
        if len(symbol) > _LONGEST_SYMBOL:
            symbol = symbol.lower().removesuffix("s")
        powers[_USUAL.get(symbol, symbol)] += int(power or 1) * (-1 if divides else 1)
    factors = {symbol: power for symbol, power in powers.items() if symbol and power}
    if sorted(factors.values()) == [-1, 1]:  # a ratio may have a name, as g/kg has
        ratio = "/".join(sorted(factors, key=lambda symbol: -factors[symbol]))
        factors = {_USUAL[ratio]: 1} if ratio in _USUAL else factors
    return frozenset(factors.items())
