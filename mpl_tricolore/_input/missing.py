"""What the data declare about their values: missing ones, fill values, scaling.

By the CF conventions, ``valid_range`` and its kin are in the units of the file. xarray
unpacks the values and leaves these attributes as they were, so `read_fills` unpacks
them too. It also keeps them through arithmetic, which a `Tally` can reveal.
"""

import itertools
import math
import numbers
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._errors import listed, shown, warn
from .._math.types import Array, Floats, Ints
from .checks import is_instance
from .types import NoData
from .units import unit_of

#: Where netCDF, GDAL and their readers declare fill values. xarray's ``encoding``
#: is left alone: it describes the file, whose fill values are already NaN.
_ATTRIBUTES = ("_FillValue", "missing_value", "nodata", "nodatavals", "fill_value")
_FLOAT32_MAX = float(np.finfo(np.float32).max)
#: The attributes that tell amounts from codes, in the units of the file.
_VALIDITY = ("valid_range", "valid_min", "valid_max", "flag_values")
_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf|nan)", re.I)
_DEGREES = re.compile(r"degrees?_?(north|east|N|E)")
#: How far float32, and a product in it, may take a value from its limit.
_ROUNDING = 2 * float(np.finfo(np.float32).eps)

#: Files have no more codes than this, for water, clouds and the like.
_MAX_CODES = 12
#: If each of three parts loses this share of its values, half the cells are missing.
_MANY_INVALID = 0.2
_TALLIED = 2_000  # values of one array or tile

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


@dataclass(frozen=True)
class Fills:
    """All that stands for missing in one array, in the units that it has now."""

    values: tuple[float, ...] = ()
    valid: tuple[float, float] = (-math.inf, math.inf)
    flags: tuple[tuple[float, float], ...] = ()  #: the range that each may lie in
    unsigned: bool = False  #: whether signed integers stand for unsigned ones

    @property
    def has_limits(self) -> bool:
        """Whether there is a valid range, or a flag."""
        return bool(self.flags) or self.valid != Fills.valid


def read_fills(source: object, nodata: NoData = None) -> Fills:
    """Add the valid range and the flags of *source* to its `fill_values`."""
    values = fill_values(source, nodata)
    unsigned = _is_true(_attribute(source, "_Unsigned"))
    declared = [_attribute(source, name) for name in _VALIDITY]
    if all(item is None for item in declared) or _is_position(source):
        return Fills(values, unsigned=unsigned)
    packing = _Packing.of(source)
    low, high = Fills.valid
    for name, item in zip(_VALIDITY[:3], declared, strict=False):
        ends, margin, turned = packing.read(item)
        if len(ends) == 1 and name != "valid_range":
            is_lowest = (name == "valid_min") != turned
            ends.append(math.inf if is_lowest else -math.inf)
        if len(ends) == 2 and not np.isnan(ends).any():
            low, high = max(low, min(ends) - margin), min(high, max(ends) + margin)
    codes, margin, _ = packing.read(declared[3])
    # As among fill values, a zero is a share.
    flags = [(x - margin, x + margin) for x in codes if margin < abs(x) < math.inf]
    return Fills(values, (low, high), tuple(flags), unsigned)


def inherit_fills(data: object, values: Any) -> Any:
    """Hand what a Dataset declares down to a variable, as pandas does by itself."""
    if not is_instance(data, "xarray", "Dataset"):
        return values
    handed = {name: data.attrs[name] for name in _VALIDITY if name in data.attrs}
    if values.attrs.keys() & set(_VALIDITY):
        handed = {}
    if fills := fill_values(data):
        handed["nodata"] = fill_values(values, fills)
    return values.assign_attrs(handed) if handed else values


def _is_position(source: object) -> bool:
    """Test for a coordinate, which is never missing, or the likes of its cosine."""
    dims = getattr(source, "dims", ())
    if isinstance(dims, tuple) and getattr(source, "name", None) in dims:
        return True
    return bool(_DEGREES.fullmatch(unit_of(source)))


class _Packing(NamedTuple):
    """How a file's numbers become amounts."""

    scale: float
    offset: float
    applied: bool  #: whether the array holds the amounts already
    dtype: np.dtype[Any]  #: in the file
    unsigned: bool
    typed: bool  #: whether the attributes have the types that they had in the file

    @classmethod
    def of(cls, source: Any) -> "_Packing":
        """Read it from xarray's ``encoding``, or else from the attributes."""
        encoding = getattr(source, "encoding", None)
        encoding = encoding if isinstance(encoding, dict) else {}
        names = ("scale_factor", "scales"), ("add_offset", "offsets")
        used = [
            [x for name in pair for x in _listed_numbers(encoding.get(name))]
            for pair in names
        ]
        scales, offsets = (
            used if any(used) else [declared_numbers(source, *pair) for pair in names]
        )
        # netCDF4 unpacks as it reads.
        applied = any(used) or (hasattr(source, "ncattrs") and bool(source.scale))
        dtype = encoding.get("dtype", "i8" if any(used) else None)
        dtype = getattr(source, "dtype", None) if dtype is None else np.dtype(dtype)
        return cls(
            (scales or [1.0])[0] or 1.0,
            (offsets or [0.0])[0],
            applied,
            dtype if isinstance(dtype, np.dtype) else np.dtype(float),
            _is_true(encoding.get("_Unsigned", _attribute(source, "_Unsigned"))),
            "rasterio_dtype" not in encoding,  # GDAL has only text
        )

    def read(self, declared: Any) -> tuple[list[float], float, bool]:
        """Convert an attribute to the units of the array.

        Return its numbers, how far rounding may take a value from one of them, and
        whether their order has turned.
        """
        found = _listed_numbers(declared)
        own = np.asarray(declared).dtype if found else np.dtype(int)
        if self.dtype.kind not in "iu" or (self.scale, self.offset) == (1, 0):
            step, unpacked = 0.0, False
        elif self.typed and own.kind in "iuf":
            step, unpacked = 1.0, own.kind == "f"
        else:
            step, unpacked = 1.0, any(x % 1 > 0 for x in found)
        if unpacked and not self.applied:
            return [(x - self.offset) / self.scale for x in found], 0.49, self.scale < 0
        if not unpacked:
            found = self._as_unsigned(found, own)
        if not self.applied:
            return found, 0.0, False
        if not unpacked:
            found = [x * self.scale + self.offset for x in found]
        return found, 0.49 * step * abs(self.scale), self.scale < 0 and not unpacked

    def _as_unsigned(self, found: list[float], own: np.dtype[Any]) -> list[float]:
        """Undo the sign of a format without unsigned types, in which 250 is -6."""
        size = self.dtype.itemsize if self.dtype.kind in "iu" else 0
        if own.kind == "i" and len(found) == 2 and found[0] >= 0 > found[1]:
            size = size if self.unsigned else own.itemsize  # its _Unsigned may be lost
        elif not self.unsigned:
            return found
        return [x + 256**size if x < 0 and size else x for x in found]


def _is_true(value: object) -> bool:
    return str(value).lower() in ("true", "b'true'")


def _attribute(source: object, name: str) -> Any:
    """Return an attribute of an array, a table or a variable, if it has that."""
    attrs: Any = getattr(source, "attrs", None)
    if hasattr(attrs, "get"):
        return attrs.get(name)
    is_netcdf = hasattr(source, "ncattrs")
    return getattr(source, name, None) if is_netcdf else None


def _listed_numbers(value: Any) -> list[float]:
    """List the numbers in an attribute, which GDAL writes as "{0,100}"."""
    found = []
    for item in [] if value is None else np.ravel(value).tolist():
        if isinstance(item, str | bytes):
            found += [float(text) for text in _NUMBER.findall(str(item))]
        elif isinstance(item, numbers.Real):
            found.append(float(item))
    return found


def declared_numbers(source: object, *attributes: str) -> list[float]:
    """List the numbers in these *attributes* of an array, a table or a variable."""
    return [
        x
        for name in attributes
        if (item := _attribute(source, name)) is not None
        for x in _finite_numbers(item, text=True) or []
    ]


def mask_fills(array: Array, fills: Fills) -> Array:
    """Mask the *fills* in a numeric array, without copying or changing its values."""
    codes = fills.values
    if fills.unsigned and array.dtype.kind == "i":
        array = array.view(array.dtype.str.replace("i", "u"))
        codes = tuple(x + 256**array.itemsize if x < 0 else x for x in codes)
    values, mask = np.ma.getdata(array), None
    if fills.has_limits and values.dtype.kind != "b":
        mask = _invalid(values, fills)
    for fill in codes:
        for low, high in _stored_ranges(fill, values.dtype):
            found = values == low if low == high else (values >= low) & (values <= high)
            mask = found if mask is None else mask | found
    if mask is None or not mask.any():
        return array
    if np.ma.is_masked(array):
        mask = mask | np.ma.getmask(array)
    return np.ma.array(values, mask=mask, copy=False)


def _invalid(values: Array, fills: Fills) -> Array:
    """Tell which *values* lie outside the valid range, or are flags."""

    def stored(low: float, high: float) -> tuple[float, float]:
        if values.dtype.kind == "f":
            return low - _ROUNDING * abs(low), high + _ROUNDING * abs(high)
        kind = np.iinfo(values.dtype)  # integers are quickest to compare with integers
        ends = (min(max(x, kind.min - 1), kind.max + 1) for x in (low, high))
        return math.ceil(next(ends)), math.floor(next(ends))

    with np.errstate(over="ignore"):
        low, high = stored(*fills.valid)
        found = (values < low) | (values > high)
        for low, high in itertools.starmap(stored, fills.flags):
            found |= (values >= low) & (values <= high)
    return np.asarray(found)


class Tally(NamedTuple):
    """What a valid range and flags leave out of a sample. It adds up over tiles."""

    known: int = 0  #: the values that are not missing for another reason
    invalid: int = 0
    codes: frozenset[float] = frozenset()  #: a few of the distinct invalid ones

    @classmethod
    def of(cls, array: Array, fills: Fills) -> "Tally":
        """Look at an array that has not been masked."""
        if not fills.has_limits or array.dtype.kind not in "iuf" or not array.size:
            return cls()
        array = np.atleast_1d(array)
        step = array.size // _TALLIED | 1
        places = np.unravel_index(np.arange(0, array.size, step), array.shape)
        others = Fills(fills.values, unsigned=fills.unsigned)
        known = np.ma.compressed(mask_fills(array[places], others))
        known = known[np.isfinite(known)]
        invalid = known[_invalid(known, fills)]
        codes = frozenset(np.unique(invalid)[-_MAX_CODES - 1 :].tolist())
        return cls(step * len(known), step * len(invalid), codes)

    def plus(self, other: "Tally") -> "Tally":
        """Return the tally of both samples."""
        codes = frozenset(sorted(self.codes | other.codes)[-_MAX_CODES - 1 :])
        return Tally(self.known + other.known, self.invalid + other.invalid, codes)

    def warn(self, name: str, *, whole: bool = True) -> None:
        """Warn if all is invalid, or much of it and with more values than codes have.

        A chunk that is not the *whole* may well be all sea.
        """
        varied = len(self.codes) > min(_MAX_CODES, max(self.invalid / 2, 2))
        everything = whole and 0 < self.invalid == self.known
        if everything or (varied and self.invalid > _MANY_INVALID * self.known):
            warn(
                f"{name} declares a valid range or flags by which "
                f"many or all of its values, such as {max(self.codes):g}, "
                "are missing. If it was converted or added up "
                "after it was read, those attributes are out of date: delete "
                "valid_range, valid_min, valid_max and flag_values from its attrs, and "
                "mask the codes before the arithmetic."
            )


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
        if any(declared_numbers(source, "add_offset", "offsets")):
            warn_offset(source)
            break
    warn_scales(sources)


def warn_offset(source: object) -> None:
    """Warn of an offset that has not been applied: it changes every share."""
    for offset in filter(None, declared_numbers(source, "add_offset", "offsets")):
        warn(f"The data declare add_offset={offset:g}, so they are packed. {_UNPACK}")
        return


def is_scaled(sources: Sequence[object]) -> bool:
    """Test for a scale that has not been applied, so that amounts have no unit."""
    return any(scale_of(source) != 1 for source in sources)


def scale_of(source: object) -> float:
    """Return a scale that *source* declares and that has not been applied, or 1."""
    factors = declared_numbers(source, "scale_factor", "scales")
    return next((factor for factor in factors if factor != 1), 1.0)


def warn_packed(name: str, scale: float, effect: str) -> None:
    """Warn of a *scale* that has not been applied, where it does not cancel."""
    warn(f"{name} still declares scale_factor={scale:g}, {effect}. {_UNPACK}")


def warn_scales(sources: Sequence[object]) -> None:
    """Warn of scales that have not been applied. One for all the parts cancels."""
    scales = [declared_numbers(source, "scale_factor", "scales") for source in sources]
    factors = sorted({factor for found in scales for factor in found or [1.0]})
    if len(factors) > 1:
        warn(
            f"The parts declare scale_factor={factors[0]:g} and {factors[-1]:g}, so "
            f"they are packed in different units. {_UNPACK}"
        )
