"""Checks of single arguments, and the limits on a plot's size.

Each error names the argument and its value. Check a limit before allocating anything.
"""

import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeGuard, TypeVar

import numpy as np

from .._errors import shown

#: Cells of one mesh, empty ones included. Days by ages over a century are 4 million.
MAX_CELLS = 10_000_000
#: Amounts in one grid: its cells times its groups.
MAX_AMOUNTS = 50_000_000
#: Groups, or panels, that are drawn. The data may hold any number.
MAX_GROUPS = 200
#: In points. Far larger letters take gigabytes to draw, or make FreeType fail.
MAX_FONT_SIZE = 1_000
#: A key's factor of size.
MAX_SHRINK = 100

#: The arguments that mean the same in all ternary plots.
_COMMON = (
    *("parts", "total", "before", "weights", "nodata", "fade", "missing_hatch"),
    *("group", "value", "groups", "other", "size", "max_size"),
    *("center", "spread", "breaks", "labels"),
)

_T = TypeVar("_T")


def check_limit(count: float, limit: int, what: str, remedy: str) -> None:
    """Refuse too many: "data has {count} *what*; the limit is ... *remedy*"."""
    if count > limit:
        raise ValueError(
            f"data has {count:,.0f} {what}; the limit is {limit:,}. {remedy}"
        )


def check_cells(sizes: Mapping[str, int], remedy: str, limit: int = MAX_CELLS) -> None:
    """Refuse a grid that is too large. *sizes* names the length of each side."""
    sides = " by ".join(f"{size:,} {name}" for name, size in sizes.items())
    check_limit(math.prod(sizes.values()), limit, f"cells ({sides})", remedy)


def is_instance(value: object, module: str, *names: str) -> TypeGuard[Any]:
    """Test for a class of an optional library without importing that library."""
    library = sys.modules.get(module)
    return library is not None and isinstance(
        value, tuple(getattr(library, name) for name in names)
    )


def is_data_array(value: object) -> TypeGuard[Any]:
    """Test for xarray's DataArray."""
    return is_instance(value, "xarray", "DataArray")


def is_xarray(value: object) -> TypeGuard[Any]:
    """Test for a DataArray or a Dataset."""
    return is_instance(value, "xarray", "DataArray", "Dataset")


def check_number(
    value: object, name: str, low: float, high: float, *, exclusive: bool = False
) -> float:
    """Return a real number between *low* and *high*."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = _to_float(value)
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
        number = _to_float(value)
        if number.is_integer() and low <= number <= high:
            return int(number)
    limits = f"of at least {low}" if high == np.inf else f"from {low} to {high}"
    raise ValueError(
        f"{name}={shown(value)} is out of range; use a whole number {limits}."
    )


def _to_float(value: numbers.Real) -> float:
    try:
        return float(value)
    except OverflowError:  # a Python int has no bound
        return -math.inf if value < 0 else math.inf


def check_font_size(size: _T, name: str = "fontsize") -> _T:
    """Return a size in points, or a name such as ``"small"`` for matplotlib to read."""
    if isinstance(size, numbers.Real):
        check_number(size, name, 0, MAX_FONT_SIZE)
    return size


def check_choice(value: object, name: str, choices: Sequence[_T]) -> _T:
    """Return *value* if it is one of *choices*."""
    if np.isscalar(value) or value is None:
        for choice in choices:
            if value == choice:
                return choice
    options = ", ".join(map(repr, choices))
    raise ValueError(f"{name}={shown(value)} is not supported; use one of {options}.")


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


def refuse_common(kwargs: Mapping[str, object], reason: str, **remedies: str) -> None:
    """Refuse the arguments of the ternary plots, for a *reason* or with *remedies*."""
    refuse_keywords(kwargs, {**dict.fromkeys(_COMMON, reason), **remedies})
