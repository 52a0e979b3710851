"""Reads one array of numbers from lists, numpy, pandas, polars or xarray."""

import numbers
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from .._math.types import Array, Floats
from .missing import fill_values, is_missing, mask_fills
from .types import NoData


def is_instance(value: object, module: str, *names: str) -> bool:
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


def read_numbers(values: Any, name: str, nodata: NoData = None) -> Array:
    """Return *values* as a real array, where NaN or a mask marks missing values.

    The result keeps a numeric dtype and may share the caller's memory: never
    write to it. *nodata* and the fill values that *values* declare are masked.
    """
    array = _read_real(values, name)
    if nodata is None and type(values) in (np.ndarray, list):
        return array
    return mask_fills(array, fill_values(values, nodata))


def _read_real(values: Any, name: str) -> Array:
    array = _to_numpy(values, name)
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind not in "OUST":
        raise TypeError(
            f"{name} holds values of type {array.dtype}; pass real numbers instead."
        )
    cells = np.ma.filled(array.astype(object), np.nan)
    try:
        return np.asarray(cells, dtype=float)
    except (TypeError, ValueError):
        # Only object data that hold pd.NA or text take this slow path.
        parsed = [_parse(cell, name, i, cells) for i, cell in enumerate(cells.flat)]
        return np.array(parsed, dtype=float).reshape(cells.shape)


def read_floats(values: Any, name: str, nodata: NoData = None) -> Floats:
    """Return a float64 copy of *values*, with NaN for all that is not finite."""
    return _to_floats(read_numbers(values, name, nodata))


def read_amounts(values: Any, name: str, nodata: NoData = None) -> Floats:
    """Like `read_floats`, for weights, sizes and counts, which are never negative.

    A negative amount that is only rounding noise, as from ``1 - a - b``, is zero.
    """
    return read_amount_columns([values], [name], nodata)[..., 0]


def read_amount_columns(
    values: Sequence[Any], names: Sequence[str], nodata: NoData = None
) -> Floats:
    """Read several `read_amounts` of one shape, and stack them along a last axis."""
    arrays = [read_numbers(v, n, nodata) for v, n in zip(values, names, strict=True)]
    amounts = np.stack([_to_floats(array) for array in arrays], axis=-1)
    negative = amounts < 0
    if negative.any():
        # A column of nothing but noise has no scale of its own: take that of shares.
        scale = max(float(np.nanmax(amounts)), 100.0)
        # Codes such as -1 are never noise, however large the other amounts are.
        wrong = np.flatnonzero(amounts < -min(noise_of(arrays) * scale, 0.5))
        if wrong.size:
            row, column = divmod(int(wrong[0]), len(arrays))
            where = position(row, amounts.shape[:-1])
            raise negative_error(names[column], amounts.flat[wrong[0]], where)
        amounts[negative] = 0
    return amounts


def noise_of(arrays: Sequence[Array]) -> float:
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


def _to_numpy(values: Any, name: str) -> Array:
    if is_instance(values, "xarray", "DataArray", "Variable"):
        values = values.data
    if is_instance(values, "dask.array", "Array"):
        values = values.compute()  # np.asarray would drop the chunks' masks
    if isinstance(values, np.ma.MaskedArray):
        return values if np.ma.is_masked(values) else np.asarray(values.data)
    if is_instance(values, "pandas", "Series", "Index"):
        if not isinstance(values.dtype, np.dtype) and values.dtype.kind in "biuf":
            single = values.dtype.kind == "f" and values.dtype.itemsize == 4
            dtype = np.float32 if single else float
            return np.asarray(values.to_numpy(dtype=dtype, na_value=np.nan))
    elif isinstance(values, list | tuple) and _holds_masks(values):
        return np.ma.stack([read_numbers(item, name) for item in values])
    try:
        return np.asarray(values)
    except ValueError:
        shapes = sorted({np.shape(np.array(item, dtype=object)) for item in values})
        raise ValueError(
            f"{name} has rows of unequal shapes {shapes}; give every row the same "
            "number of values, with NaN for the missing ones."
        ) from None


def _holds_masks(items: Sequence[Any]) -> bool:
    kinds = set(map(type, items))
    if any(issubclass(kind, np.ma.MaskedArray) for kind in kinds):
        return True
    return bool(kinds & {list, tuple}) and any(
        isinstance(item, list | tuple) and _holds_masks(item) for item in items
    )


def _parse(cell: Any, name: str, index: int, cells: Array) -> float:
    if is_missing(cell):
        return np.nan
    if isinstance(cell, str | bytes | numbers.Real | Decimal):
        try:
            return float(cell)
        except ValueError:
            pass
    shown = str(cell) if isinstance(cell, str) else cell
    raise ValueError(
        f"{name} holds {shown!r} at {position(index, cells.shape)}, which is not a "
        "number. Convert it first: pandas.read_csv takes decimal=',' for decimal "
        "commas, thousands=, and na_values=[':'] for markers of missing values; "
        "strip units such as '%'."
    )
