"""Reads compositions: finds their parts, then checks them block by block."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .._errors import listed
from .._math.types import BLOCK_SIZE, Array, Block, Bools, Floats
from .arrays import (
    align,
    is_labeled,
    negative_error,
    one_of_each_type,
    position,
    read_numbers,
    refuse_mixed_percentages,
    relative_noise,
    to_numpy,
)
from .bands import part_names, split_bands
from .checks import is_data_array, is_instance
from .missing import (
    Fills,
    Tally,
    is_scaled,
    mask_fills,
    read_fills,
    warn_scales,
    warn_scaling,
)
from .names import order_by_name
from .tables import column_names, columns, is_table
from .totals import warn_total_part
from .types import NoData

#: A part this much smaller than the largest is rounding noise, and counts as
#: zero. Otherwise the 1e-17 left by ``1 - a - b`` would drag a geometric mean.
NOISE_EXPONENT = -50
_NOISE = 2.0**NOISE_EXPONENT


class Batch(NamedTuple):
    """A run of compositions, as ratios to each one's largest part."""

    where: slice  #: its place in the flattened data
    ratios: Block  #: missing compositions hold ones
    missing: Bools | None
    largest: Floats | None = None  #: unknown once the parts are packed

    def present(self, weights: Floats | None) -> tuple[Block, Floats | None]:
        """Return the compositions that are not missing, with their *weights*."""
        if self.missing is None:
            return self.ratios, weights
        kept = ~self.missing
        ratios = self.ratios.compress(kept, axis=1)
        return ratios, None if weights is None else weights[kept]


def missing_mask(batches: Iterable[Batch], shape: tuple[int, ...]) -> Bools | None:
    """Tell which compositions of the *batches* are missing, if any."""
    missing = None
    for batch in batches:
        if batch.missing is not None:
            if missing is None:
                missing = np.zeros(shape, dtype=bool)
            missing.reshape(-1)[batch.where] = batch.missing
    return missing


class Whole(NamedTuple):
    """What is known of the whole that three parts belong to."""

    larger: bool = False  #: it has further parts
    shares: bool = False  #: the parts are shares of it, and tell nothing of its size


@dataclass(frozen=True)
class Parts:
    """One array per part, in the caller's dtype and often the caller's memory."""

    arrays: tuple[Array, ...]
    names: tuple[str, ...]  #: for error messages
    template: Any = None  #: a labeled object whose index the results take
    labels: tuple[Any, ...] | None = None  #: what the caller's data call the parts
    offset: tuple[int, ...] = ()  #: where a tile lies in the whole, for errors
    whole: Whole = field(default_factory=Whole)
    #: Whether the numbers are multiples of the amounts, as sums and packed ones are.
    scaled: bool = False
    #: Of a change, the parts now and before. Both are missing where the change is.
    dates: "tuple[Parts, Parts] | None" = None

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of one part."""
        return self.arrays[0].shape

    @property
    def tolerance(self) -> float:
        """How near to a class's edge counts as on it, as a relative error."""
        return min(self.noise, 5e-7)

    @property
    def noise(self) -> float:
        """The relative error to expect from the dtype and earlier arithmetic."""
        return relative_noise(self.arrays)

    def batches(self, dtype: DTypeLike = np.float32) -> Iterator[Batch]:
        """Check the data and yield them in order, a cache-sized run at a time."""
        start = 0
        for pieces in zip(*map(runs, self.arrays), strict=True):
            where = slice(start, start + len(pieces[0]))
            start = where.stop
            # Ordinary data go straight to the working precision. A block with
            # anything else is read again in float64, and checked in full.
            ratios, missing = _stack(pieces, dtype), None
            divisor = largest = ratios.max(axis=0)
            if not (ratios.min() >= 0 and _is_moderate(largest)):
                block = _stack(pieces, float)
                largest, missing = self._check_block(block, where)
                if not _is_moderate(largest):  # powers of two scale without rounding
                    block = np.ldexp(block, -np.frexp(largest)[1])
                ratios = np.clip(block, 0, None).astype(dtype, copy=False)
                divisor = ratios.max(axis=0)
            ratios /= divisor
            if ratios.min() < _NOISE:
                np.abs(ratios, out=ratios)  # -0.0 would not pack as a zero
                ratios *= ratios >= _NOISE
            yield Batch(where, ratios, missing, largest)

    def ordered_like(self, wanted: Sequence[Hashable] | None, what: str) -> "Parts":
        """Put the parts in the order of the labels *wanted*, if they go by those."""
        return self.reordered(order_by_name(self.labels, wanted, "The parts", what))

    def reordered(self, order: Sequence[int] | None) -> "Parts":
        """Return the parts at the places *order*; ``None`` keeps them as they are."""
        if order is None:
            return self
        return replace(
            self,
            arrays=tuple(self.arrays[i] for i in order),
            names=tuple(self.names[i] for i in order),
            labels=self.labels and tuple(self.labels[i] for i in order),
        )

    def amounts(self) -> Floats:
        """Return a checked float64 copy, parts last, with NaN in missing rows."""
        flat = _stack([array.reshape(-1) for array in self.arrays], float)
        if flat.size:
            _, missing = self._check_block(flat, slice(0, flat.shape[1]))
            np.maximum(flat, 0, out=flat)
            if missing is not None:
                flat[:, missing] = np.nan
        return flat.T.reshape(*self.shape, len(self.arrays))

    def all_zero(self) -> Bools:
        """Tell which compositions are known to hold nothing."""
        zeros = [np.ma.filled(array == 0, False) for array in self.arrays]
        empty: Bools = np.logical_and.reduce(zeros)
        return empty

    def _check_block(self, block: Floats, where: slice) -> tuple[Floats, Bools | None]:
        """Refuse negatives, fill missing rows with ones, return each row's maximum."""
        largest = block.max(axis=0)
        lowest = block.min()
        if lowest >= 0 and largest.min() > 0 and largest.max() < np.inf:
            return largest, None
        smallest = block.min(axis=0)
        missing = ~(np.isfinite(largest) & np.isfinite(smallest))
        with np.errstate(under="ignore"):
            negative = ~missing & (smallest < -self.noise * largest)
        if negative.any():
            row = int(negative.argmax())
            part = int(block[:, row].argmin())
            place = position(where.start + row, self.shape, self.offset)
            raise negative_error(self.names[part], block[part, row], place)
        missing |= largest == 0
        np.copyto(block, 1, where=missing)
        np.copyto(largest, 1, where=missing)
        return largest, missing if missing.any() else None


def runs(array: Array) -> Iterator[Array]:
    """Yield *array* flattened in runs, without ever copying the whole of it."""
    if array.ndim == 0:
        array = array.reshape(1)
    if array.size == 0:
        return
    row_size = math.prod(array.shape[1:])
    if row_size > BLOCK_SIZE:
        for row in array:
            yield from runs(row)
        return
    step = BLOCK_SIZE // row_size
    for start in range(0, len(array), step):
        yield array[start : start + step].reshape(-1)


def _is_moderate(largest: Floats) -> bool:
    """Test that float32 holds every part that is more than noise. NaN fails."""
    return bool(largest.min() > 1e-20 and largest.max() < 1e30)


def _stack(pieces: Sequence[Array], dtype: DTypeLike) -> Floats:
    block = np.empty((len(pieces), len(pieces[0])), dtype)
    with np.errstate(over="ignore"):
        for row, piece in zip(block, pieces, strict=True):
            row[:] = piece
            if isinstance(piece, np.ma.MaskedArray):
                np.copyto(row, np.nan, where=piece.mask)
    return block


def from_separate(
    values: Sequence[object], names: Sequence[str], nodata: NoData = None
) -> Parts:
    """Read one array-like per part."""
    values = align(values, names)
    arrays = tuple(
        read_numbers(v, n, nodata) for v, n in zip(values, names, strict=True)
    )
    if len({array.shape for array in arrays}) > 1:
        shapes = ", ".join(f"{n} {a.shape}" for n, a in zip(names, arrays, strict=True))
        raise ValueError(f"The parts have unequal shapes: {shapes}. Make them equal.")
    warn_scales(values)
    refuse_mixed_percentages(values, arrays, names)
    template = next(filter(is_labeled, values), None)
    return Parts(arrays, tuple(names), template, scaled=is_scaled(values))


def from_arguments(values: Sequence[object], nodata: NoData = None) -> Parts:
    """Read three positional arguments, naming each after its column if it has one."""
    names = []
    for part, value in zip(("a", "b", "c"), values, strict=True):
        name = getattr(value, "name", None)
        names.append(f"part {part}" + (f" (column {name!r})" if name else ""))
    read = from_separate(values, names, nodata)
    labels = [getattr(value, "name", None) for value in values]
    if all(isinstance(label, str) for label in labels):
        warn_total_part(read.arrays, labels)
    return read


def from_columns(
    data: object,
    names: Sequence[Hashable],
    argument: str = "parts",
    nodata: NoData = None,
    *,
    totals: bool = True,
) -> Parts:
    """Read the named columns of a table."""
    values = columns(data, [(argument, name) for name in names])
    read = from_separate(values, [f"column {name!r}" for name in names], nodata)
    if totals:
        warn_total_part(read.arrays, names)
    return replace(read, labels=tuple(names))


def from_stacked(
    parts: object,
    axis: int | str = -1,
    *,
    name: str = "parts",
    n_parts: int | None = 3,
    nodata: NoData = None,
    totals: bool = True,
) -> Parts:
    """Read an array with its parts along *axis*, or a table with one per column.

    With *totals*, a named part that is the total of the others draws a warning.
    """
    if is_table(parts) and axis in (-1, 1):
        names = column_names(parts)
        if len(names) != (n_parts or max(len(names), 2)):
            raise ValueError(
                f"{name} has the {len(names)} columns [{listed(names)}]; select "
                f"one column for each of the {n_parts or 'two or more'} parts, or pass "
                "axis=0 if the parts are its rows."
            )
        return from_columns(parts, names, name, nodata, totals=totals)
    if is_instance(parts, "pandas", "DataFrame") and axis in (0, -2):
        return from_stacked(
            parts.T, name=name, n_parts=n_parts, nodata=nodata, totals=totals
        )
    if isinstance(parts, list | tuple) and any(
        map(is_labeled, one_of_each_type(parts))
    ):
        items = [f"{name}[{i}]" for i in range(len(parts))]
        if axis == 0 and len(parts) == (n_parts or len(parts)):
            return from_separate(parts, items, nodata)
        parts = np.ma.stack(from_separate(parts, items).arrays)

    read = _from_array(parts, axis, name, n_parts, nodata)
    if totals and read.labels and all(isinstance(x, str) for x in read.labels):
        warn_total_part(read.arrays, read.labels)
    return read


def _from_array(
    parts: object, axis: int | str, name: str, n_parts: int | None, nodata: NoData
) -> Parts:
    template = labels = None
    if is_instance(parts, "pandas", "Series"):
        labels = tuple(parts.index)
    elif is_data_array(parts):
        axis = find_axis(parts, axis, name, n_parts)
        labels = part_names(parts, axis)
        template = parts.isel({parts.dims[axis]: 0}, drop=True)
    array = to_numpy(parts, name)
    # Text is read part by part, since each column decides what its commas mean.
    if array.dtype.kind not in "OUST":
        array = read_numbers(array, name)
    if array.shape == (0,):
        array = array.reshape(0, n_parts or 3)
    axis = find_axis(array, axis, name, n_parts)
    fills, scaled = read_declared(parts, axis, array.shape[axis], nodata)
    read = from_cube(np.moveaxis(array, axis, 0), name, fills)
    return replace(read, template=template, labels=labels, scaled=scaled)


def read_declared(
    parts: object, axis: int, count: int, nodata: NoData
) -> tuple[list[Fills], bool]:
    """Return the fills of the *count* parts of an array, and whether it `is_scaled`."""
    if is_data_array(parts) and parts.attrs:
        bands = split_bands(parts, axis)
        fills = [read_fills(band, nodata) for band in bands]
    else:
        bands, fills = [parts], [read_fills(parts, nodata)] * count
    warn_scaling(bands)
    return fills, is_scaled(bands)


def from_cube(
    cube: Array, name: str, fills: Sequence[Fills], *, whole: bool = True
) -> Parts:
    """Read a plain array with its parts first: the *whole* data, or a chunk."""
    names = [f"{name} (part {i + 1} of {len(cube)})" for i in range(len(cube))]
    read = from_separate([cube[i, ...] for i in range(len(cube))], names)
    for array, own in zip(read.arrays, fills, strict=True):
        Tally.of(array, own).warn(name, whole=whole)
    return replace(read, arrays=tuple(map(mask_fills, read.arrays, fills)))


def find_axis(parts: Any, axis: int | str, name: str, n_parts: int | None = 3) -> int:
    """Return the axis, given by number or name, along which the parts lie."""
    shape = tuple(parts.shape)
    dims = list(getattr(parts, "dims", ()))
    index = dims.index(axis) if axis in dims else axis
    exists = isinstance(index, int | np.integer) and -len(shape) <= index < len(shape)
    if exists and shape[int(index)] == (n_parts or max(shape[int(index)], 2)):
        return int(index) % len(shape)
    fitting = [dims[i] if dims else i for i, n in enumerate(shape) if n == n_parts]
    remedy = f"Pass axis={fitting[0]!r}." if fitting else "Stack the parts along it."
    raise ValueError(
        f"{name} has shape {shape}, but axis={axis!r} must hold "
        f"{n_parts or 'two or more'} parts. {remedy}"
    )
