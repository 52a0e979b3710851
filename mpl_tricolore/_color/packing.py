"""Packs a composition into one float64, which matplotlib carries to the norm.

Each part's ratio to the largest is cut to a small float with 18 mantissa bits,
whose bit pattern is its *code*. The largest part's code is a constant, so two
differences of codes hold all three. They take 50 bits, and 8 more are a check.
The result lies between 2**-120 and 2**-56. That is far below ordinary data, and
survives the casts to int32 and float32 that hosts try, so that the check sees them.

None of this is a storage format.
"""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._input.numbers import position, read_numbers
from .._input.parts import NOISE_EXPONENT, Batch, Parts, runs
from .._math.types import Array, Block, Bools, Floats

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
    if isinstance(values, list | tuple) and values and np.ndim(values[0]):
        return values
    return [values]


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
        if not 0 < value < 2.0**-50:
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
