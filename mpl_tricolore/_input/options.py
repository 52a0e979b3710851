"""Checks for single arguments. Each error names the argument and its value."""

import difflib
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from .._math.aitchison import close
from .._math.types import BARYCENTER, Triple
from .limits import listed, shown
from .numbers import read_floats

_T = TypeVar("_T")

#: The smallest share of a center. Packed values are precise down to here.
_SMALLEST_CENTER_SHARE = 1e-14


def check_number(
    value: object, name: str, low: float, high: float, *, exclusive: bool = False
) -> float:
    """Return a real number between *low* and *high*."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
        if low < number < high or (not exclusive and low <= number <= high):
            return number
    ends = "strictly between" if exclusive else "between"
    raise ValueError(
        f"{name}={shown(value)} is out of range; use a number {ends} "
        f"{low:g} and {high:g}."
    )


def check_integer(value: object, name: str, low: int, high: float = np.inf) -> int:
    """Return a whole number between *low* and *high*."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
        if number.is_integer() and low <= number <= high:
            return int(number)
    limits = f"of at least {low}" if high == np.inf else f"from {low} to {high}"
    raise ValueError(
        f"{name}={shown(value)} is out of range; use a whole number {limits}."
    )


def check_choice(value: object, name: str, choices: Sequence[_T]) -> _T:
    """Return *value* if it is one of *choices*."""
    if np.isscalar(value) or value is None:
        for choice in choices:
            if value == choice:
                return choice
    options = ", ".join(map(repr, choices))
    raise ValueError(f"{name}={shown(value)} is not supported; use one of {options}.")


def check_center(value: object, name: str = "center") -> Triple:
    """Return three positive numbers as closed shares; ``None`` is the barycenter."""
    if value is None:
        return BARYCENTER
    given = list(value.values()) if isinstance(value, Mapping) else value
    parts = np.empty(0) if isinstance(value, str) else read_floats(given, name)
    if parts.ndim == 2 and parts.size == 3:  # a table of one row
        parts = parts.reshape(3)
    if parts.shape != (3,) or not (parts > 0).all():
        raise ValueError(
            f"{name}={shown(value)} is not a center; give three positive, finite "
            "numbers such as (4, 24, 72). Replace a zero with a small share."
        )
    shares = close(parts)
    if shares.min() < _SMALLEST_CENTER_SHARE:
        raise ValueError(
            f"{name}={shown(value)} has a share of {shares.min():.0e}, which cannot "
            f"be told from zero; use shares of at least {_SMALLEST_CENTER_SHARE:g}."
        )
    top, left, right = shares.tolist()
    return top, left, right


def check_three(value: object, name: str) -> tuple[Any, Any, Any]:
    """Return one item for each of the three parts."""
    items = [value]
    if isinstance(value, Iterable) and not isinstance(value, str | set | Mapping):
        items = list(value)
    if len(items) != 3:
        raise ValueError(
            f"{name}={shown(value)} must list three items: for the top, left and "
            "right part."
        )
    return items[0], items[1], items[2]


def refuse_keywords(kwargs: Mapping[str, object], remedies: Mapping[str, str]) -> None:
    """Say where keywords belong that would otherwise go to an artist."""
    for name in kwargs.keys() & remedies.keys():
        raise TypeError(
            f"{name}={shown(kwargs[name])} is not an option here; {remedies[name]}."
        )


def suggest(wanted: object, known: Iterable[object]) -> str:
    """Return a sentence that offers the names closest to a misspelled one."""
    names = {str(name).strip().casefold(): name for name in known}
    text = str(wanted).strip().casefold()
    close_to = difflib.get_close_matches(text, names, n=3)
    close_to += [
        name
        for name in names
        if len(text) > 2 and text in name and name not in close_to
    ]
    if text and close_to:
        return f"Did you mean {' or '.join(shown(names[n]) for n in close_to[:3])}?"
    return f"Choose from {listed(names.values(), 12)}."
