"""Packs a composition into one float64, which matplotlib carries as scalar data.

There are two codes, and neither is a storage format.

From `compose` to the norm: each part's ratio to the largest is cut to a small float
with 18 mantissa bits, whose bit pattern is its *code*. The largest part's code is a
constant, so two differences of codes hold all three. They take 50 bits, and 8 more are
a checksum. The result lies between 2**-120 and 2**-56. That is far below ordinary
data, and survives the casts to int32 and float32 that hosts try, so that the check
sees them.

From the norm to the colormap: each half of the float holds one of the shares to mix,
in fixed point. A tag in the top byte sets these values apart from composed ones and
from the [0, 1] of ordinary norms. The top byte of the lower half is 0 on a continuous
scale, and otherwise a mark of the class.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._input.arrays import position, read_numbers, wrap
from .._input.parts import (
    NOISE_EXPONENT,
    Batch,
    Parts,
    from_arguments,
    from_stacked,
    runs,
)
from .._input.types import LikeInput, NoData, PartsLike
from .._math import table
from .._math.scale import ClassScale, Scale
from .._math.types import Array, Block, Bools, Floats, Ints

_MANTISSA_BITS = 18
_DROPPED_BITS = 23 - _MANTISSA_BITS
_CODE_OFFSET = ((127 + NOISE_EXPONENT) << _MANTISSA_BITS) - 1  # code 0 is a zero
_CODE_OF_ONE = (127 << _MANTISSA_BITS) - _CODE_OFFSET
_FIELD_BITS = 25
_FIELD_MASK = (1 << _FIELD_BITS) - 1
_FIELD_BIAS = 1 << (_FIELD_BITS - 1)
# Each difference fills most of one 32-bit half, since those are fastest to work on.
_HIGH_BASE = (1023 - 120) << 20  # the upper half of 2**-120
_MULTIPLIERS = np.uint32(0x9E3779B1), np.uint32(0x85EBCA77)  # large odd numbers

#: Where the upper and the lower half of each float64 lie in a 32-bit view.
HIGH, LOW = (
    slice(i, None, 2) for i in ((1, 0) if sys.byteorder == "little" else (0, 1))
)

#: The largest relative error in the ratio of two parts after packing.
TOLERANCE = 5e-6
#: Every packed value is below this, and hardly any real amount.
ABOVE_PACKED = 2.0**-50

TERNARY_TAG = 0x50
SEXTANT_TAG = 0x51
_FINE_BITS = 14  # those of a share that lie within a cell of the table
_FIXED_ONE = table.STEPS << _FINE_BITS  # halves and thirds are exact
_SHARE_MASK = (1 << 24) - 1
_CLASS_MARKS = 256


def compose(
    *parts: PartsLike, axis: int | str = -1, nodata: NoData = None
) -> LikeInput:
    """Pack three parts into one number per composition, to plot as scalar data.

    Call it as ``compose(a, b, c)`` or ``compose(parts, axis=-1)``. Pass the
    result wherever matplotlib takes values to color, along with a
    `TernaryNorm` and a tricolore colormap.

    The numbers are a vehicle and not a storage format: they may differ between
    releases, and arithmetic on them means nothing. Store the parts.

    Parameters
    ----------
    *parts : array-like
        The top, left and right part as three arrays of one shape, or as one
        array or table that holds all three. Shares, percentages and counts
        give the same result. Labeled arrays are matched by label.
    axis : int or str, default: -1
        For a single argument, the axis or xarray dimension of the parts.
    nodata : float or list of float, optional
        Values that stand for missing, such as 255. What the data declare
        (``_FillValue``, ``nodata``, ``valid_range``, ``flag_values``) needs no mention.

    Returns
    -------
    ndarray, Series, DataFrame or DataArray of float64
        With the index or coordinates of the input. NaN where a part is
        missing or all three are zero.

    Examples
    --------
    >>> values = tc.compose([10, 1], [30, 1], [60, 2])
    >>> values.shape
    (2,)
    >>> tc.decompose(values).round(4)
    array([[0.1 , 0.3 , 0.6 ],
           [0.25, 0.25, 0.5 ]])
    """
    if len(parts) == 1:
        read = from_stacked(parts[0], axis, nodata=nodata)
    elif len(parts) == 3 and axis == -1:
        read = from_arguments(parts, nodata)
    else:
        raise TypeError(
            f"compose got {len(parts)} arguments and axis={axis!r}; call it as "
            "compose(a, b, c) or as compose(parts, axis=-1)."
        )
    return wrap(pack(read), read.template)


def decompose(values: ArrayLike) -> Floats:
    """Return the shares in values from `compose`.

    Parameters
    ----------
    values : array-like
        Composed values, such as an artist's ``get_array()``.

    Returns
    -------
    ndarray of shape (..., 3)
        Shares that sum to one, to a relative precision of 5e-6. Zeros are
        exact, and missing compositions are NaN.

    Examples
    --------
    >>> tc.decompose(tc.compose(0, 25, 75)).round(4)
    array([0.  , 0.25, 0.75])
    """
    return Packed.read(values).shares()


def _add_checksum(first: Array, second: Array) -> tuple[Array, Array]:
    """Return the halves that hold two uint32 fields and their check."""
    check = first * _MULTIPLIERS[0]
    check += second * _MULTIPLIERS[1]
    check *= check  # a linear check would survive averaging
    high = first << 1
    high += _HIGH_BASE
    high |= check >> 31
    check >>= 24
    check &= 0x7F
    check |= 1  # round numbers and float32 values end in a zero bit
    check |= second << 7
    return high, check


def _pack(ratios: Block, out: Floats) -> Floats:
    rounding = 1 << (_DROPPED_BITS - 1)
    codes = ratios.view(np.int32) + (rounding - (_CODE_OFFSET << _DROPPED_BITS))
    codes >>= _DROPPED_BITS
    if codes.min() < 0:
        codes.clip(0, _CODE_OF_ONE, out=codes)
    codes[:2] += _FIELD_BIAS - codes[2]
    halves = out.view(np.uint32)
    halves[HIGH], halves[LOW] = _add_checksum(*codes[:2].view(np.uint32))
    return out


def _unpack(values: Floats) -> tuple[Block, Bools | None]:
    """Return the ratios, and which values fail the check if any does."""
    halves = values.view(np.uint32)
    high, low = halves[HIGH].copy(), halves[LOW].copy()
    codes = np.empty((3, len(values)), dtype=np.int32)
    fields = codes.view(np.uint32)
    np.bitwise_and((high - _HIGH_BASE) >> 1, _FIELD_MASK, out=fields[0])
    np.right_shift(low, 7, out=fields[1])
    sealed = _add_checksum(fields[0], fields[1])
    intact = (sealed[0] == high) & (sealed[1] == low)
    codes[2] = _FIELD_BIAS
    codes -= codes.max(axis=0) - (_CODE_OF_ONE + _CODE_OFFSET)
    if codes.min() <= _CODE_OFFSET:
        intact &= codes.min(axis=0) >= _CODE_OFFSET
        codes *= codes > _CODE_OFFSET
    codes <<= _DROPPED_BITS
    return codes.view(np.float32), None if intact.all() else ~intact


#: Stands in for a missing value, so that a whole run can be unpacked.
_FILLER = float(_pack(np.ones((3, 1), dtype=np.float32), np.empty(1))[0])


def pack(parts: Parts) -> Floats:
    """Return one float64 per composition, and NaN for a missing one."""
    packed = np.empty(parts.shape)
    flat = packed.reshape(-1)
    for batch in parts.batches():
        _pack(batch.ratios, flat[batch.where])
        if batch.missing is not None:
            np.copyto(flat[batch.where], np.nan, where=batch.missing)
    return packed


def float_runs(
    array: Array, filler: float
) -> Iterator[tuple[slice, Floats, Bools | None]]:
    """Yield each run's place, its values as float64 and which are missing, if any."""
    start = 0
    masked = np.ma.is_masked(array)
    for run in runs(array if masked else np.ma.getdata(array)):
        values = np.ascontiguousarray(np.ma.getdata(run), dtype=np.float64)
        present = np.isfinite(values)
        if masked:
            present &= ~np.ma.getmaskarray(run)
        where = slice(start, start + len(values))
        start = where.stop
        if present.all():
            yield where, values, None
        else:
            yield where, np.where(present, values, filler), ~present


def all_missing(missing: Bools | None) -> bool:
    """Test whether a run of `float_runs` holds no value."""
    return missing is not None and bool(missing.all())


def as_panels(values: ArrayLike) -> Sequence[ArrayLike]:
    """Return a list of arrays as it is, and wrap a single array in a list."""
    if not isinstance(values, list | tuple) or not values:
        return [values]
    return values if isinstance(values[0], Mapping) or np.ndim(values[0]) else [values]


def is_packed(value: float) -> bool:
    """Test whether one number came from `pack`."""
    return _unpack(np.array([value], dtype=np.float64))[1] is None


@dataclass(frozen=True)
class Packed:
    """Values that should have come from `pack`; they are checked as they are read."""

    array: Array
    names: tuple[str, ...] = ("The first part", "The second part", "The third part")
    tolerance: float = TOLERANCE

    @classmethod
    def read(cls, values: ArrayLike) -> "Packed":
        """Accept any array-like."""
        return cls(read_numbers(values, "values"))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the values."""
        return self.array.shape

    def batches(self, dtype: DTypeLike = np.float32) -> Iterator[Batch]:
        """Check the values and yield their compositions in order."""
        for where, values, missing in float_runs(self.array, _FILLER):
            ratios, broken = _unpack(values)
            if broken is not None:
                first = int(broken.argmax())
                raise self._error(float(values[first]), where.start + first)
            yield Batch(where, ratios.astype(dtype, copy=False), missing)

    def shares(self) -> Floats:
        """Return closed shares, parts last, with NaN in missing rows."""
        shares = np.empty((*self.shape, 3))
        flat = shares.reshape(-1, 3)
        for batch in self.batches(float):
            flat[batch.where] = (batch.ratios / batch.ratios.sum(axis=0)).T
            if batch.missing is not None:
                flat[batch.where][batch.missing] = np.nan
        return shares

    def spot_check(self) -> None:
        """Refuse raw parts and most other mistakes, at next to no cost."""
        flat = self.array.reshape(-1)
        sample = flat[:: max(1, flat.size // 1000)]
        for _, values, missing in float_runs(sample, _FILLER):
            if _unpack(values)[1] is not None or all_missing(missing):
                for _ in self.batches():
                    pass

    def _error(self, value: float, index: int) -> ValueError:
        found = f"{value:g} at {position(index, self.shape)}"
        if not 0 < value < ABOVE_PACKED:
            return ValueError(
                f"The data (shape {self.shape}) hold {found}, which did not come from "
                "compose. Pass compose(a, b, c), or compose(parts) for an array of "
                "shape (..., 3), instead of the parts themselves. Calls that average "
                "or count values, such as hexbin, cannot be used."
            )
        return ValueError(
            f"The data hold {found}, which was changed after compose. Composed "
            "values must stay float64, and cannot be averaged, interpolated or "
            "saved as text: do that to the parts, and compose afterwards. With "
            "imshow, pass interpolation_stage='rgba'. With tripcolor, pass "
            "shading='gouraud' or one value per triangle. For hexbin and contours, "
            "bin or interpolate the parts first. In place of a legend or colorbar "
            "use colorkey (legend=False)."
        )


def encode_shares(shares: Block, tag: int, out: Floats | None = None) -> Floats:
    """Return one value for each column of *shares*."""
    if out is None:
        out = np.empty(shares.shape[1])
    fixed = np.rint(shares[:2] * _FIXED_ONE).astype(np.int32)
    fixed[0] += tag << 24
    words = out.view(np.int32)
    words[HIGH], words[LOW] = fixed
    return out


def encode_classes(shares: Block, tag: int) -> Floats:
    """Encode the shares of classes, whose colors must be exact."""
    values = encode_shares(shares, tag)
    marks = np.arange(len(values), dtype=np.uint32) % (_CLASS_MARKS - 1) + 1
    values.view(np.uint32)[LOW] |= marks << 24
    return values


def decode_shares(values: Floats) -> Block:
    """Return the float32 shares in contiguous, encoded *values*."""
    words = values.view(np.int32) & _SHARE_MASK
    shares = np.empty((3, len(values)), dtype=np.float32)
    shares[0], shares[1] = words[HIGH], words[LOW]
    np.abs(_FIXED_ONE - shares[0] - shares[1], out=shares[2])  # rounding can leave -1
    shares /= np.float32(_FIXED_ONE)
    return shares


def decode_shares_at(values: Floats, places: Ints) -> Block:
    """Return the shares of some of the *values*."""
    return decode_shares(values.take(places))


def has_classes(values: Floats) -> bool:
    """Test whether any of the encoded *values* stands for a class."""
    return bool(np.bitwise_or.reduce(values.view(np.int64)) >> 24 & 0xFF)


def decode_classes(values: Floats) -> tuple[Block, Ints] | None:
    """Return the shares for each mark, and the marks, unless classes share one."""
    marks = (values.view(np.uint32)[LOW] >> 24).astype(np.intp)
    marked = np.zeros(_CLASS_MARKS)
    marked[marks] = values
    return (
        (decode_shares(marked), marks) if (marked.take(marks) == values).all() else None
    )


def table_cells(values: Floats) -> Ints:
    """Return where contiguous, encoded *values* lie in a table of colors."""
    steps = values.view(np.int32) & _SHARE_MASK
    steps += 1 << (_FINE_BITS - 1)
    steps >>= _FINE_BITS
    return table.cells_at(steps[HIGH], steps[LOW])


def read_tag(value: float) -> int:
    """Return the top byte of one value."""
    return int(np.float64(value).view(np.uint64)) >> 56


def normalize(packed: Packed, scale: Scale, tag: int) -> Array:
    """Return the encoded shares to mix, masked where a composition is missing."""
    result = np.empty(packed.shape)
    flat = result.reshape(-1)
    any_missing = False
    if isinstance(scale, ClassScale):
        table = encode_classes(scale.class_shares, tag)
    for batch in packed.batches():
        if isinstance(scale, ClassScale):
            ids = scale.ids(batch.ratios.astype(float), packed.tolerance)
            flat[batch.where] = table.take(ids)
        else:
            encode_shares(scale.shares(batch.ratios), tag, flat[batch.where])
        if batch.missing is not None:
            any_missing = True
            np.copyto(flat[batch.where], np.nan, where=batch.missing)
    return np.ma.array(result, mask=np.isnan(result) if any_missing else np.ma.nomask)
