"""Reads one array of numbers from lists, numpy, pandas, polars or xarray."""

import itertools
import sys
from collections.abc import Sequence
from typing import Any, TypeGuard

import numpy as np

from .._math.types import Array, Floats
from .limits import listed
from .missing import fill_values, mask_fills
from .text import read_cells
from .types import NoData
from .units import refuse_mixed_percentages, warn_offset, warn_scales


def is_instance(value: object, module: str, *names: str) -> TypeGuard[Any]:
    """Test for a class of an optional library without importing that library."""
    library = sys.modules.get(module)
    return library is not None and isinstance(
        value, tuple(getattr(library, name) for name in names)
    )


def position(flat_index: int, shape: Sequence[int], offset: Sequence[int] = ()) -> str:
    """Describe where in an array a value lies."""
    index = tuple(int(i) for i in np.unravel_index(flat_index, shape or (1,)))
    if offset:
        index = tuple(i + start for i, start in zip(index, offset, strict=True))
    return f"position {index[0] if len(index) == 1 else index}"


def read_numbers(values: object, name: str, nodata: NoData = None) -> Array:
    """Return *values* as a real array, where NaN or a mask marks missing values.

    The result keeps a numeric dtype and may share the caller's memory: never
    write to it. *nodata* and the fill values that *values* declare are masked.
    """
    array = _read_real(values, name)
    if nodata is None and type(values) in (np.ndarray, list):
        return array
    warn_offset(values)
    return mask_fills(array, fill_values(values, nodata))


def _read_real(values: object, name: str) -> Array:
    array = to_numpy(values, name)
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind not in "OUST":
        raise TypeError(
            f"{name} holds values of type {array.dtype}; pass real numbers instead."
        )
    cells = np.ma.filled(array.astype(object, copy=False), np.nan)
    return read_cells(cells, name, lambda index: position(index, cells.shape))


def read_floats(values: object, name: str, nodata: NoData = None) -> Floats:
    """Return a float64 copy of *values*, with NaN for all that is not finite."""
    return _to_floats(read_numbers(values, name, nodata))


def read_amounts(values: object, name: str, nodata: NoData = None) -> Floats:
    """Like `read_floats`, for weights, sizes and counts, which are never negative.

    A negative amount that is only rounding noise, as from ``1 - a - b``, is zero.
    """
    return read_amount_columns([values], [name], nodata)[..., 0]


def read_amount_columns(
    values: Sequence[object], names: Sequence[str], nodata: NoData = None
) -> Floats:
    """Read several `read_amounts` of one shape, and stack them along a last axis."""
    arrays = [read_numbers(v, n, nodata) for v, n in zip(values, names, strict=True)]
    warn_scales(values)
    amounts = np.stack([_to_floats(array) for array in arrays], axis=-1)
    refuse_mixed_percentages(values, arrays, names)
    negative = amounts < 0
    if negative.any():
        # A column of nothing but noise has no scale of its own: take that of shares.
        scale = max(float(np.nanmax(amounts)), 100.0)
        # Codes such as -1 are never noise, however large the other amounts are.
        wrong = np.flatnonzero(amounts < -min(relative_noise(arrays) * scale, 0.5))
        if wrong.size:
            row, column = divmod(int(wrong[0]), len(arrays))
            where = position(row, amounts.shape[:-1])
            raise negative_error(names[column], amounts.flat[wrong[0]], where)
        amounts[negative] = 0
    return amounts


def relative_noise(arrays: Sequence[Array]) -> float:
    """Return the relative error to expect from the dtypes and earlier arithmetic."""
    floats = [array.dtype for array in arrays if array.dtype.kind == "f"]
    return max([1e-12, *(4 * float(np.finfo(dtype).eps) for dtype in floats)])


def _to_floats(array: Array) -> Floats:
    floats = np.array(np.ma.getdata(array), dtype=float)
    floats[np.isinf(floats) | np.ma.getmask(array)] = np.nan
    return floats


def negative_error(name: str, value: float, where: str) -> ValueError:
    """Build the error for a negative amount."""
    return ValueError(
        f"{name} is negative ({value:g}) at {where}. Amounts must be zero or "
        "more. If this is a fill value, replace it with NaN, or pass it as nodata= "
        "where there is such an argument; otherwise correct it or clip it to zero."
    )


def to_numpy(values: object, name: str) -> Array:
    """Return any array-like as an array with its mask, still of its own dtype."""
    held = values
    if is_instance(held, "xarray", "DataArray", "Variable"):
        held = held.data
    if is_instance(held, "dask.array", "Array"):
        held = held.compute()  # np.asarray would drop the chunks' masks
    if isinstance(held, np.ma.MaskedArray):
        return held if np.ma.is_masked(held) else np.asarray(held.data)
    if isinstance(held, list | tuple):
        return _from_lists(held, name)
    if is_instance(held, "pandas", "Series", "Index"):
        dtype = held.dtype
        if not isinstance(dtype, np.dtype) and dtype.kind in "biuf":
            single = dtype.kind == "f" and dtype.itemsize == 4
            return np.asarray(held.to_numpy("f4" if single else "f8", na_value=np.nan))
    if is_instance(held, "polars", "LazyFrame"):
        raise TypeError(f"{name} is a LazyFrame; call its collect() first.")
    return np.asarray(held)


def one_of_each_type(items: Sequence[object]) -> list[object]:
    """Return an item of each type, to test a million of them at the price of a few."""
    kinds = set(map(type, items))
    if len(kinds) == 1:
        return [items[0]]
    return list(dict(zip(map(type, items), items, strict=True)).values())


def _from_lists(rows: Sequence[Any], name: str) -> Array:
    """Flatten nested lists a level at a time, so that no Python code runs per row."""
    shape, flat = [len(rows)], rows
    while (kinds := one_of_each_type(flat)) and all(map(_is_list, kinds)):
        lengths = set(map(len, flat))
        if len(lengths) > 1 or len(shape) > 32:
            raise _ragged_error(rows, name)
        shape.append(lengths.pop())
        flat = list(itertools.chain.from_iterable(flat))
    text = any(isinstance(kind, str | bytes) for kind in kinds)
    masks = not text and any(map(_may_hide_missing, kinds))
    if masks:
        flat = [read_numbers(item, name) for item in flat]
    try:
        # As objects, numbers among text stay numbers.
        array = np.ma.stack(flat) if masks else np.array(flat, object if text else None)
    except ValueError:
        raise _ragged_error(rows, name) from None
    return array.reshape(*shape, *array.shape[1:])


def _is_list(item: object) -> bool:
    return isinstance(item, list | tuple)


def _may_hide_missing(item: object) -> bool:
    masked = isinstance(item, np.ma.MaskedArray)
    return masked or hasattr(item, "attrs") or is_instance(item, "dask.array", "Array")


def _ragged_error(rows: Sequence[object], name: str) -> ValueError:
    shapes = sorted({np.shape(np.array(row, dtype=object)) for row in rows})
    return ValueError(
        f"{name} has rows of unequal shapes [{listed(shapes)}]; give every row the "
        "same number of values, with NaN for the missing ones."
    )
