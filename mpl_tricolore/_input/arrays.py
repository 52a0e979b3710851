"""Reads arrays of numbers from lists, numpy, pandas, polars, xarray and dask.

Labeled arrays are matched by label, and results get their labels back.
"""

import itertools
import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeGuard, TypeVar

import numpy as np

from .._errors import listed
from .._math.types import Array, Floats
from .checks import is_data_array, is_instance
from .missing import Fills, Tally, mask_fills, read_fills, warn_offset, warn_scales
from .text import is_percent, read_cells
from .types import LikeInput, NoData

_T = TypeVar("_T")
_FAN_IN = 8  # how many results one task merges
#: How far rounded shares may miss a sum of one.
_SHARE_ROUNDING = 0.02


def position(flat_index: int, shape: Sequence[int], offset: Sequence[int] = ()) -> str:
    """Describe where in an array a value lies."""
    index = tuple(int(i) for i in np.unravel_index(flat_index, shape or (1,)))
    if offset:
        index = tuple(i + start for i, start in zip(index, offset, strict=True))
    return f"position {index[0] if len(index) == 1 else index}"


def read_numbers(values: object, name: str, nodata: NoData | Fills = None) -> Array:
    """Return *values* as a real array, where NaN or a mask marks missing values.

    The result keeps a numeric dtype and may share the caller's memory: never
    write to it. *nodata* is masked, and so is what *values* declare to be missing,
    unless that has been read already and comes as `Fills`.
    """
    array = _read_real(values, name)
    if nodata is None and type(values) in (np.ndarray, list):
        return array
    if isinstance(nodata, Fills):
        return mask_fills(array, nodata)
    warn_offset(values)
    fills = read_fills(values, nodata)
    Tally.of(array, fills).warn(name)
    return mask_fills(array, fills)


def _read_real(values: object, name: str) -> Array:
    array = to_numpy(values, name)
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind not in "OUST":
        raise TypeError(
            f"{name} holds values of type {array.dtype}; pass real numbers instead."
        )
    cells = np.ma.filled(array.astype(object, copy=False), np.nan)
    return read_cells(
        cells, name, lambda index: position(index, cells.shape), _as_text(values)
    )


def _as_text(values: object) -> str:
    """Write the code for a column in which any text can be replaced by any other."""
    if not hasattr(getattr(values, "dtype", None), "categories"):
        return "column"
    polars = is_instance(values, "polars", "Series")
    return "column.cast(str)" if polars else "column.astype(object)"


def read_floats(values: object, name: str, nodata: NoData | Fills = None) -> Floats:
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
    """Return an item of each type, so that a million items take only a few tests."""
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
    """Test for an item whose mask or fill value ``np.array`` would drop."""
    masked = isinstance(item, np.ma.MaskedArray)
    return masked or hasattr(item, "attrs") or is_instance(item, "dask.array", "Array")


def _ragged_error(rows: Sequence[object], name: str) -> ValueError:
    shapes = sorted({np.shape(np.array(row, dtype=object)) for row in rows})
    return ValueError(
        f"{name} has rows of unequal shapes [{listed(shapes)}]; give every row the "
        "same number of values, with NaN for the missing ones."
    )


def refuse_mixed_percentages(
    sources: Sequence[object], arrays: Sequence[Array], names: Sequence[str]
) -> None:
    """Refuse "45%" beside 0.3 and 0.25: only as 0.45 does it complete them."""
    signed = [_has_percent_signs(source) for source in sources]
    if all(signed) or not any(signed):
        return
    head = np.array([np.ma.filled(a[:100].astype(float), np.nan) for a in arrays])
    head = head[:, np.isfinite(head).all(axis=0)]
    percent, bare = head[signed].sum(axis=0), head[np.invert(signed)].sum(axis=0)
    as_shares, as_given = abs(percent / 100 + bare - 1), abs((percent + bare) / 100 - 1)
    if as_shares.size and as_shares.max() < min(_SHARE_ROUNDING, as_given.max()):
        raise ValueError(
            f"{names[signed.index(True)]} holds percentages, but "
            f"{names[signed.index(False)]} holds shares of 1. Multiply those by 100."
        )


def _has_percent_signs(source: object) -> bool:
    kind = getattr(getattr(source, "dtype", None), "kind", "O")
    if kind not in "OUT" or isinstance(source, str) or not np.iterable(source):
        return False
    return any(map(is_percent, itertools.islice(source, 5)))


def is_labeled(value: object) -> TypeGuard[Any]:
    """Test for a Series, a DataFrame or a DataArray."""
    return is_instance(value, "pandas", "Series", "DataFrame") or is_data_array(value)


def align(values: Sequence[object], names: Sequence[str]) -> list[Any]:
    """Order every labeled item of *values* like the first, or refuse."""
    labeled = [i for i, value in enumerate(values) if is_labeled(value)]
    aligned = list(values)
    for i in labeled[1:]:
        pair = f"{names[labeled[0]]} and {names[i]}"
        aligned[i] = _order_like(values[labeled[0]], values[i], pair)
    return aligned


def wrap(result: Array, template: object, channels: str | None = None) -> LikeInput:
    """Give *result* the index or coordinates of *template*, if it has any.

    *channels* names one further, last dimension of the result.
    """
    if is_data_array(template):
        dims = template.dims + ((channels,) if channels else ())
        return sys.modules["xarray"].DataArray(result, template.coords, dims)
    if channels is None and is_instance(template, "pandas", "Series", "DataFrame"):
        pandas = sys.modules["pandas"]
        kind = pandas.Series if template.ndim == 1 else pandas.DataFrame
        return kind(result, *template.axes, dtype=result.dtype)
    return result[()]  # a single value comes as a scalar


def reorder(wanted: Any, given: Any, pair: str) -> Any:
    """Return where the labels *wanted* lie in the pandas index *given*."""
    if wanted.equals(given):
        return slice(None)
    if len(wanted) == len(given) and wanted.is_unique and given.is_unique:
        positions = given.get_indexer(wanted)
        if (positions >= 0).all():
            return positions
    odd = list(set(wanted) ^ set(given))
    cause = f"{min(odd, key=str)!r} is in only one" if odd else "some labels repeat"
    raise ValueError(
        f"{pair} have different indexes (lengths {len(wanted)} and {len(given)}; "
        f"{cause}), so they cannot be matched by label. Align them first, or pass "
        "plain arrays to pair them by position."
    )


def _order_like(first: Any, other: Any, pair: str) -> Any:
    first_is_xarray = is_data_array(first)
    if first_is_xarray != is_data_array(other):
        raise TypeError(
            f"{pair} mix pandas and xarray, so they cannot be matched by label. "
            "Convert one of them with .to_xarray() or .to_pandas()."
        )
    if not first_is_xarray:
        if first.ndim != other.ndim:
            return other  # the caller reports the unequal shapes
        axes = zip(first.axes, other.axes, strict=True)
        order = tuple(reorder(wanted, given, pair) for wanted, given in axes)
        return other.iloc[order[0] if first.ndim == 1 else order]
    if set(first.dims) != set(other.dims):
        raise ValueError(
            f"{pair} have different dimensions, {dict(first.sizes)} and "
            f"{dict(other.sizes)}. Rename or broadcast them to match."
        )
    shared = [d for d in first.dims if d in first.indexes and d in other.indexes]
    return other.transpose(*first.dims).isel(
        {d: reorder(first.indexes[d], other.indexes[d], pair) for d in shared}
    )


def reduce_chunks(
    job: Callable[..., _T],
    chunks: Sequence[Sequence[object]],
    merge: Callable[[list[_T]], _T],
) -> _T:
    """Call *job* with each list of arguments, some of them delayed, in one graph."""
    from dask.delayed import delayed

    # As an argument the job is in the graph once, and not once for each chunk.
    shared = delayed([job], traverse=False)
    results = [delayed(_call_shared)(shared, *arguments) for arguments in chunks]
    while len(results) > 1:
        starts = range(0, len(results), _FAN_IN)
        results = [delayed(merge)(results[i : i + _FAN_IN]) for i in starts]
    merged: _T = results[0].compute()
    return merged


def _call_shared(job: list[Callable[..., _T]], *arguments: object) -> _T:
    return job[0](*arguments)
