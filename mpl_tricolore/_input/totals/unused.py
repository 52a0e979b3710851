"""The columns that a plot does not use, which may tell what its amounts are."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..._math.types import Array, Floats, Ints
from ..arrays import align, to_numpy
from ..checks import is_instance
from ..tables import (
    Factor,
    column,
    column_names,
    factorize,
    find_heading,
    head,
    level_names,
    take,
)
from ..text import try_cells
from ..types import ColumnName, Table

#: Up to so many whole floats are codes, as from Stata, and not amounts.
_MAX_CODES = 30


def stack_rows(arrays: Sequence[Array], rows: Ints) -> Floats:
    """Return some flat *rows* of each array as a column, with NaN where masked."""
    places = np.unravel_index(rows, arrays[0].shape or (1,))
    picked = (np.atleast_1d(array)[places].astype(float) for array in arrays)
    return np.column_stack([np.ma.filled(values, np.nan) for values in picked])


def unused_names(data: Table, used: Sequence[ColumnName]) -> list[ColumnName]:
    """List the columns and index levels besides those *used*."""
    names = [*column_names(data), *level_names(data)]
    taken = {find_heading(name, names) for name in used}
    return [name for name in dict.fromkeys(names) if name not in taken]


def unused_columns(
    data: Table, used: Sequence[ColumnName], length: int | None = None
) -> Iterator[tuple[ColumnName, Any]]:
    """Yield the other columns, of this *length*, in the order of the first one used."""
    first = None
    if used and isinstance(data, Mapping):  # its columns may each have their own index
        first = data.get(find_heading(used[0], list(data)))
    levels = level_names(data)
    for name in unused_names(data, used):
        try:
            values = column(data, name, "data") if name in levels else data[name]
            values = values if first is None else align([first, values], ["", ""])[1]
            fits = getattr(values, "ndim", 1) == 1 and length in (len(values), None)
        except (TypeError, ValueError, LookupError):  # not a column like the others
            continue
        if fits:
            yield name, values


def unused_factors(
    data: Table, used: Sequence[ColumnName], rows: Ints, most: int | None = None
) -> Iterator[Factor]:
    """Yield the other columns and index levels with two to *most* labels."""
    for name, values in unused_columns(data, used):
        try:
            if _are_amounts(factorize(head(values, 5 * _MAX_CODES))[1]):
                continue
            if most and len(factorize(head(values, 5 * most))[1]) > most:
                continue
            codes, labels = factorize(values)
        except (TypeError, ValueError, LookupError):  # such as lists
            continue
        fits = 1 < len(labels) <= (most or np.inf) and len(codes) > rows.max(initial=0)
        if fits and not _are_amounts(labels):
            yield Factor(name, codes, labels)


def _are_amounts(labels: list[object]) -> bool:
    """Test for floats, unless they are a few whole ones, as codes from Stata are."""
    if not labels or not isinstance(labels[0], float):
        return False
    whole = (isinstance(label, float) and label.is_integer() for label in labels)
    return len(labels) > _MAX_CODES or not all(whole)


def unused_numbers(
    data: Table, used: Sequence[ColumnName], length: int, rows: Ints
) -> tuple[list[ColumnName], Floats]:
    """Return the other columns that hold *length* numbers: their names, and *rows*."""
    found = {}
    for name, values in unused_columns(data, used, length):
        try:
            if is_instance(values, "pandas", "Series") and _is_plain(values.dtype):
                cells = values.to_numpy()[rows]  # much quicker than iloc
            elif _read_numbers(to_numpy(head(values, 1), "")) is None:
                continue
            else:
                cells = to_numpy(take(values, rows), "")
        except (TypeError, ValueError, LookupError):
            continue
        numbers = _read_numbers(cells)
        if numbers is not None and numbers.ndim == 1:
            found[name] = np.ma.filled(numbers.astype(float), np.nan)
    return list(found), np.reshape(list(found.values()), (len(found), len(rows))).T


def _is_plain(dtype: object) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "iuf"


def _read_numbers(cells: Array) -> Array | None:
    if _is_plain(cells.dtype):
        return cells
    return try_cells(cells.tolist()) if cells.dtype.kind in "OUT" else None
