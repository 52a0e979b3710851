"""Works through a raster in tiles, whether it is in memory, in a file or in dask."""

import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..._input.arrays import read_floats, read_numbers, reduce_chunks
from ..._input.checks import is_instance
from ..._input.parts import Batch, Parts
from ..._math.types import Array, Bools, Floats
from .resample import ResampleWeights, weigh_columns, weigh_rows

_T = TypeVar("_T")
_CHUNK = 512, 8192  # what is read at once, where dask does not say
_TILE_CELLS = 2**17  # what is worked on at once, to stay in the processor's cache


class Band(NamedTuple):
    """One value for each cell, not yet read."""

    data: Any  #: a numpy or dask array, or an xarray Variable
    name: str
    fills: tuple[float, ...]


class PooledTile(NamedTuple):
    """What one tile adds to pooled layers."""

    rows: slice
    columns: slice
    sums: Floats


class Tile:
    """A block of cells that fits the processor's cache. It reads them only once."""

    def __init__(self, parts: Parts, fade: Array | None) -> None:
        self.parts, self._fade = parts, fade
        self.names = parts.names
        self._batches: dict[Any, list[Batch]] = {}

    @property
    def place(self) -> tuple[slice, slice]:
        """Its rows and columns in the raster."""
        (top, left), (height, width) = self.parts.offset, self.parts.shape
        return slice(top, top + height), slice(left, left + width)

    def batches(self, dtype: Any = np.float32) -> Iterator[Batch]:
        """Yield the checked compositions in order."""
        if dtype not in self._batches:
            self._batches[dtype] = list(self.parts.batches(dtype))
        return iter(self._batches[dtype])

    @cached_property
    def missing(self) -> Bools | None:
        """Which cells have no composition, if any."""
        missing = None
        for batch in self.batches():
            if batch.missing is not None:
                if missing is None:
                    missing = np.zeros(self.parts.shape, dtype=bool)
                missing.reshape(-1)[batch.where] = batch.missing
        return missing

    def layers(self, fades: bool, complete: bool = False) -> list[Array]:
        """Return the parts, zero where missing, unless known to be *complete*.

        For a fade two more follow: the amounts, and where these are known. A cell
        that holds nothing is known, unlike one that was not measured.
        """
        raw = [np.ma.getdata(array) for array in self.parts.arrays]
        missing = None if complete else self.missing
        layers = raw if missing is None else [np.where(missing, 0, a) for a in raw]
        if not fades:
            return layers
        known = np.ones(self.parts.shape, dtype=bool)
        if missing is not None:
            zeros = [np.ma.filled(array == 0, False) for array in self.parts.arrays]
            known = ~missing | np.logical_and.reduce(zeros)
        if self._fade is None:
            amounts = np.add(layers[0], layers[1], dtype=float) + layers[2]
        else:
            amounts = read_floats(self._fade, "fade")
            known &= ~np.isnan(amounts)
            amounts[~known] = 0
        return [*layers, amounts, known]

    def pooled(
        self, layers: Sequence[Array], rows: ResampleWeights, columns: ResampleWeights
    ) -> PooledTile:
        """Weigh this tile's *layers* into the results that it reaches."""
        down, row_index, row_weights = rows.within(self.place[0])
        across, index, weights = columns.within(self.place[1])
        if (cube := _interleaved(layers)) is None:
            sums = np.array([weigh_rows(a, row_index, row_weights) for a in layers])
        else:
            flat = weigh_rows(cube, row_index, row_weights)
            sums = np.moveaxis(
                flat.reshape(len(flat), self.parts.shape[1], len(layers)), 2, 0
            )
        return PooledTile(down, across, weigh_columns(sums, index, weights))


@dataclass(frozen=True)
class Cells:
    """The three parts of a raster and, as a fourth band, what it may fade by."""

    bands: tuple[Band, ...]
    labels: tuple[Hashable, ...] | None
    transposed: bool = False  #: whether the caller's rows ran across the map

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        rows, columns = self.bands[0].data.shape
        return rows, columns

    @property
    def is_lazy(self) -> bool:
        """Whether dask computes any band."""
        return any(_is_dask(band.data) for band in self.bands)

    def replaced(self, parts: Floats) -> "Cells":
        """Return cells that hold the checked *parts*, and nothing to fade by."""
        pairs = zip(parts, self.bands, strict=False)
        return Cells(tuple(Band(a, band.name, ()) for a, band in pairs), self.labels)

    def arranged(
        self, order: Sequence[int], flips: Sequence[bool], fade: bool
    ) -> "Cells":
        """Put the parts in an *order*, and flip them and perhaps the *fade*."""
        turn = tuple(slice(None, None, -1 if flip else None) for flip in flips)
        bands = [self.bands[i]._replace(data=self.bands[i].data[turn]) for i in order]
        bands += [b._replace(data=b.data[turn]) if fade else b for b in self.bands[3:]]
        labels = self.labels and tuple(self.labels[i] for i in order)
        return Cells(tuple(bands), labels)

    def reduce(
        self,
        job: Callable[[Tile], _T],
        merge: Callable[[list[_T]], _T],
        resampling: tuple[ResampleWeights, ResampleWeights] | None = None,
    ) -> _T:
        """Run *job* on all tiles, or those that *resampling* needs, and merge."""
        arrays = self._chunked() if self.is_lazy else [b.data for b in self.bands]
        sizes = (
            arrays[0].chunks
            if self.is_lazy
            else map(_chunk_lengths, self.shape, _CHUNK)
        )
        sides = [
            _needed_chunks(lengths, None if resampling is None else resampling[axis])
            for axis, lengths in enumerate(sizes)
        ]
        bare = [band._replace(data=None) for band in self.bands]
        work = partial(_in_tiles, job, merge, bare)
        if self.is_lazy:
            arrays = [array.to_delayed(optimize_graph=False) for array in arrays]
        chunks = []
        for (i, top, rows), (j, left, columns) in itertools.product(*sides):
            corner = top + rows.start, left + columns.start
            if self.is_lazy:
                chunks.append((corner, (rows, columns), *(a[i, j] for a in arrays)))
            else:
                whole = (
                    slice(corner[0], top + rows.stop),
                    slice(corner[1], left + columns.stop),
                )
                chunks.append((corner, whole, *arrays))
        if self.is_lazy:
            return reduce_chunks(work, chunks, merge)
        return merge(list(itertools.starmap(work, chunks)))

    def _chunked(self) -> list[Any]:
        """Return every band as a dask array, all with the same chunks."""
        import dask.array as da

        arrays = [band.data for band in self.bands]
        chunks = next(filter(_is_dask, arrays)).chunks
        return [
            array.rechunk(chunks)
            if _is_dask(array)
            else da.from_array(array, chunks, name=False, asarray=False)
            if isinstance(array, np.ndarray)
            else array.chunk(dict(zip(array.dims, chunks, strict=True))).data
            for array in arrays
        ]


def assemble(pieces: Sequence[PooledTile], shape: tuple[int, int]) -> Floats:
    """Add up the *pieces* into layers of a *shape*."""
    layers = np.zeros((len(pieces[0].sums), *shape))
    for rows, columns, sums in pieces:
        layers[:, rows, columns] += sums
    return clip_noise(layers)


def clip_noise(layers: Floats) -> Floats:
    """Clip the parts, whose rounding noise can be below zero, in place."""
    np.maximum(layers[:3], 0, out=layers[:3])
    return layers


def _interleaved(layers: Sequence[Array]) -> Array | None:
    """View layers that alternate in memory as one, whose rows are faster to add."""
    first, count = layers[0], len(layers)
    size, (height, width) = first.itemsize, first.shape
    for place, layer in enumerate(layers):
        follows = layer.ctypes.data == first.ctypes.data + place * size
        if not (
            follows and (layer.dtype, layer.strides) == (first.dtype, first.strides)
        ):
            return None
    if first.strides[1] != count * size:
        return None
    shape, strides = (height, count * width), (first.strides[0], size)
    return np.lib.stride_tricks.as_strided(first, shape, strides, writeable=False)


def _is_dask(array: object) -> bool:
    return is_instance(array, "dask.array", "Array")


def _chunk_lengths(size: int, most: int) -> list[int]:
    return [min(most, size - start) for start in range(0, size, most)]


def _needed_chunks(
    lengths: Sequence[int], resampling: ResampleWeights | None
) -> list[tuple[int, int, slice]]:
    """List the chunks that count: their number, their start, and the part to read."""
    needed = []
    for number, (stop, length) in enumerate(
        zip(itertools.accumulate(lengths), lengths, strict=True)
    ):
        start, part = stop - length, slice(0, length)
        if resampling is not None and length:
            _, index, weights = resampling.within(slice(start, stop))
            used = index[weights > 0]
            part = slice(int(used.min(initial=length)), int(used.max(initial=-1)) + 1)
        if part.stop > part.start:
            needed.append((number, start, part))
    return needed


def _in_tiles(
    job: Callable[[Tile], _T],
    merge: Callable[[list[_T]], _T],
    bands: Sequence[Band],
    corner: tuple[int, int],
    window: tuple[slice, slice],
    *arrays: Any,
) -> _T:
    """Run *job* on the tiles in a *window* of the arrays, which begins at *corner*."""
    loaded = [array[window] for array in arrays]
    loaded = [a if isinstance(a, np.ndarray) else a.to_numpy() for a in loaded]
    height, width = loaded[0].shape
    across = min(width, _CHUNK[1])
    down = _TILE_CELLS // across
    names = tuple(band.name for band in bands[:3])
    results = []
    for top, left in itertools.product(range(0, height, down), range(0, width, across)):
        offset = corner[0] + top, corner[1] + left
        tile = slice(top, top + down), slice(left, left + across)
        read = [
            read_numbers(a[tile], b.name, b.fills or None)
            for a, b in zip(loaded, bands, strict=True)
        ]
        parts = Parts(tuple(read[:3]), names, offset=offset)
        results.append(job(Tile(parts, read[3] if len(read) > 3 else None)))
    return merge(results)
