"""What the data declare about their values: missing ones, fill values, scaling."""

import itertools
import numbers
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .._errors import listed, shown, warn
from .._math.types import Array, Floats, Ints
from .types import NoData

#: Where netCDF, GDAL and their readers declare fill values. xarray's ``encoding``
#: is left alone: it describes the file, whose fill values are already NaN.
_ATTRIBUTES = ("_FillValue", "missing_value", "nodata", "nodatavals", "fill_value")
_FLOAT32_MAX = float(np.finfo(np.float32).max)

_UNPACK = (
    "Open the file with mask_and_scale=True, or unpack the values and delete the "
    "attribute."
)


def is_missing(value: object) -> bool:
    """Test one value for ``None``, NaN, ``pd.NA``, ``NaT`` or masked."""
    if value is None or value is np.ma.masked:
        return True
    if isinstance(value, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(np.isnan(value))
    return type(value).__name__ in ("NAType", "NaTType")


def fill_values(source: object, nodata: NoData = None) -> tuple[float, ...]:
    """Return the values that stand for missing: *nodata*, and what *source* declares.

    A declared zero is left out. It marks the cells where every part is zero, which
    are missing anyway, and elsewhere a zero is a share like any other.
    """
    given = _finite_numbers(nodata, text=False)
    if given is None:
        raise TypeError(
            f"nodata={shown(nodata)} is not a number; pass the value that stands for "
            "missing, such as 255, or a list of them."
        )
    by_band = declared_numbers(source, "nodatavals")
    if len(set(by_band)) > 1:
        raise ValueError(
            f"The data declare another fill value for each band, {by_band}. Replace "
            "each band's with NaN, and delete attrs['nodatavals']."
        )
    given += [value for value in declared_numbers(source, *_ATTRIBUTES) if value != 0]
    return tuple(dict.fromkeys(given))


def declared_numbers(source: object, *attributes: str) -> list[float]:
    """List the numbers in these *attributes* of an array, a table or a variable."""
    attrs: Any = getattr(source, "attrs", None)
    if hasattr(attrs, "get"):
        found = [attrs.get(name) for name in attributes]
    elif hasattr(source, "ncattrs"):  # netCDF4
        found = [getattr(source, name, None) for name in attributes]
    else:
        return []
    return [
        x
        for item in found
        if item is not None
        for x in _finite_numbers(item, text=True) or []
    ]


def mask_fills(array: Array, fills: Iterable[float]) -> Array:
    """Mask the *fills* in a numeric array, without copying or changing its values."""
    values, mask = np.ma.getdata(array), None
    for fill in fills:
        for low, high in _stored_ranges(fill, values.dtype):
            found = values == low if low == high else (values >= low) & (values <= high)
            mask = found if mask is None else mask | found
    if mask is None or not mask.any():
        return array
    if np.ma.is_masked(array):
        mask = mask | np.ma.getmask(array)
    return np.ma.array(values, mask=mask, copy=False)


def _finite_numbers(value: object, *, text: bool) -> list[float] | None:
    """List the finite numbers in *value*; ``None`` if it holds anything else."""
    found = []
    for item in np.ravel(np.array(value, dtype=object)).tolist():
        if text and isinstance(item, str | bytes):
            try:
                item = float(item)
            except ValueError:
                continue
        if isinstance(item, numbers.Real) and not isinstance(item, bool):
            found.append(float(item))
        elif item is not None:
            return None
    return [number for number in found if np.isfinite(number)]


def _stored_ranges(
    fill: float, dtype: np.dtype[np.generic]
) -> set[tuple[float, float]]:
    """Return the ranges of values that *fill* may have become in *dtype*."""
    if dtype.kind != "f":
        return {(fill, fill)} if dtype.kind != "b" and fill.is_integer() else set()
    if abs(abs(fill) / _FLOAT32_MAX - 1) < 1e-5 and dtype.itemsize >= 4:
        # Headers round the largest float32 to a few digits.
        ends = np.copysign([_FLOAT32_MAX * (1 - 2e-5), _FLOAT32_MAX], fill).tolist()
        exact = {(fill, fill)} if dtype.itemsize > 4 else set()
        return {(min(ends), max(ends)), *exact}
    with np.errstate(over="ignore", under="ignore"):
        # Doubles are often widened from a float32 file, fill values and all.
        forms = [np.array(fill, kind).astype(dtype) for kind in (dtype, np.float32)]
    return {(float(form), float(form)) for form in forms if (form == 0) == (fill == 0)}


def warn_blank_terms(
    amounts: Floats,
    names: Sequence[Hashable],
    owners: Ints,
    sources: Sequence[object],
    *,
    value: Hashable | None = None,
    alone: bool = False,
) -> None:
    """Warn of compositions that are lost to a blank among the terms of a sum.

    The last axis of *amounts* holds the columns *names*, which were read from the
    *sources*, or else the groups of a long table's column *value*. *owners* tells for
    each the part that it is added to, or -1. A source that is *alone* is all the data.
    """
    kept = owners >= 0
    summed = kept & (np.bincount(owners + 1)[owners + 1] > 1)
    if not summed.any() or not amounts.size:
        return
    rows = amounts.reshape(-1, len(owners))
    blank = np.isnan(rows)
    lost = blank[:, summed].any(axis=1)
    if lost.any():
        lost &= ~blank[:, kept & ~summed].any(axis=1) & (rows[:, kept] > 0).any(axis=1)
    if not lost.any():
        return
    has_blanks = blank[lost].any(axis=0) & summed
    blank_names = list(itertools.compress(names, has_blanks))
    if value is None:
        sources = list(itertools.compress(sources, has_blanks))
    line = _fill_call(blank_names if value is None else [value], sources, alone=alone)
    items, terms = ("rows", "columns") if value is None else ("places", "groups")
    warn(
        f"{lost.sum():,} of {len(rows):,} {items} are missing, because of blanks in "
        f"{terms} that are added up: {listed(blank_names, 4)}. If a blank means zero, "
        "as for a party that did not stand, write 0 there"
        + (f": {line}" if line else ".")
    )


def _fill_call(
    names: Sequence[Hashable], sources: Sequence[Any], *, alone: bool
) -> str:
    """Write the code that makes the blanks zero, if they are no text or fill value."""
    for found in map(np.asarray, sources):
        if found.dtype.kind == "f" and np.isnan(found).any():
            continue
        distinct = set(found.ravel().tolist()) if found.dtype.kind == "O" else ()
        marks = (isinstance(x, str) and not any(map(str.isdigit, x)) for x in distinct)
        if not any(map(is_missing, distinct)) or any(marks):
            return ""
    library = type(sources[0]).__module__.split(".")[0]
    if alone:
        labeled = library in ("pandas", "xarray")
        return "data = data.fillna(0)" if labeled else "data = np.nan_to_num(data)"
    if len(sources) == len(names):  # the headings may have spaces around them
        names = [
            getattr(s, "name", None) or n for s, n in zip(sources, names, strict=True)
        ]
    if library == "polars":
        return f"data = data.with_columns(pl.col({names!r}).fill_null(0))"
    tables = {"pandas": "data", "xarray": "data", "pyarrow": "data.to_pandas()"}
    table = tables.get(library, "pd.DataFrame(data)")
    return f"data = {table}.fillna({dict.fromkeys(names, 0)!r})"


def warn_scaling(sources: Sequence[object]) -> None:
    """Warn of bands that declare a scale or an offset which has not been applied."""
    for source in sources:
        warn_offset(source)
    warn_scales(sources)


def warn_offset(source: object) -> None:
    """Warn of an offset that has not been applied: it changes every share."""
    for offset in filter(None, declared_numbers(source, "add_offset", "offsets")):
        warn(f"The data declare add_offset={offset:g}, so they are packed. {_UNPACK}")
        return


def warn_scales(sources: Sequence[object]) -> None:
    """Warn of scales that have not been applied. One for all the parts cancels."""
    scales = [declared_numbers(source, "scale_factor", "scales") for source in sources]
    factors = sorted({factor for found in scales for factor in found or [1.0]})
    if len(factors) > 1:
        warn(
            f"The parts declare scale_factor={factors[0]:g} and {factors[-1]:g}, so "
            f"they are packed in different units. {_UNPACK}"
        )
