"""Matches pandas and xarray objects by label, and puts their labels on results."""

import sys
from collections.abc import Sequence
from typing import Any, TypeGuard

from .._math.types import Array
from .numbers import is_instance
from .types import LikeInput


def is_labeled(value: object) -> TypeGuard[Any]:
    """Test for a Series, a DataFrame or a DataArray."""
    return is_instance(value, "pandas", "Series", "DataFrame") or is_instance(
        value, "xarray", "DataArray"
    )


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
    if is_instance(template, "xarray", "DataArray"):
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
    first_is_xarray = is_instance(first, "xarray", "DataArray")
    if first_is_xarray != is_instance(other, "xarray", "DataArray"):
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
