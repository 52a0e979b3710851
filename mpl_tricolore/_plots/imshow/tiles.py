"""Works through a raster in tiles, whether it is in memory, in a file or in dask."""

import itertools
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..._input.arrays import read_numbers, reduce_chunks, to_numpy
from ..._input.checks import is_instance
from ..._input.missing import Fills, mask_fills
from ..._input.parts import Whole
from ..._math.types import Array, Floats
from .layers import REST, Role, Tile, clip_noise
from .resample import ResampleWeights, weigh_columns, weigh_rows

_T = TypeVar("_T")
_CHUNK = 512, 8192  # what is read at once, where dask does not say
_TILE_CELLS = 2**17  # what is worked on at once, to stay in the processor's cache


class Band(NamedTuple):
    """One value for each cell, not yet read."""

    #: A numpy or dask array, or an xarray Variable. Except in the parts and in those
    #: before, one row may stand for all, and so may one column.
    data: Any
    name: str
    fills: Fills = Fills()
    role: Role = "parts"
    scale: float = 1.0  #: one that it declares, and that has not been applied
    unit: str = ""


class PooledTile(NamedTuple):
    """What one tile adds to pooled layers."""

    rows: slice
    columns: slice
    sums: Floats


def pool_tile(
    tile: Tile, layers: Sequence[Array], rows: ResampleWeights, columns: ResampleWeights
) -> PooledTile:
    """Weigh a tile's *layers* into the results that it reaches."""
    down, row_index, row_weights = rows.within(tile.place[0])
    across, index, weights = columns.within(tile.place[1])
    if (cube := _interleaved(layers)) is None:
        sums = np.array([weigh_rows(a, row_index, row_weights) for a in layers])
    else:
        flat = weigh_rows(cube, row_index, row_weights)
        sums = np.moveaxis(
            flat.reshape(len(flat), tile.parts.shape[1], len(layers)), 2, 0
        )
    return PooledTile(down, across, weigh_columns(sums, index, weights))


@dataclass(frozen=True)
class Cells:
    """The parts of a raster, and after them the bands that come with these."""

    bands: tuple[Band, ...]
    labels: tuple[Hashable, ...] | None
    transposed: bool = False  #: whether the caller's rows ran across the map
    whole: Whole = field(default_factory=Whole)  #: as a total or the units state it
    units: tuple[str, ...] = ("", "", "")  #: as the parts declare them
    scale: float = 1.0  #: as in a `Band` of the parts

    @property
    def names(self) -> tuple[str, ...]:
        """What errors call the three parts."""
        own = [band.name for band in self.bands if band.role == "parts"]
        return (*own, REST)[:3]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        rows, columns = self.bands[0].data.shape
        return rows, columns

    @property
    def is_lazy(self) -> bool:
        """Whether dask computes any band."""
        return any(_is_dask(band.data) for band in self.bands)

    def has(self, role: Role) -> bool:
        """Test for a band with this *role*."""
        return any(band.role == role for band in self.bands)

    def without(self, role: Role) -> "Cells":
        """Leave out a band that need not be read."""
        return replace(self, bands=tuple(b for b in self.bands if b.role != role))

    def replaced(self, layers: Floats) -> "Cells":
        """Return cells that hold what a norm needs: checked *layers*, and weights."""
        bands = [Band(a, name) for a, name in zip(layers, self.names, strict=False)]
        if self.has("before"):
            bands += [
                Band(layers[i], f"before {i}", role="before") for i in (-3, -2, -1)
            ]
        bands += [
            band._replace(data=to_numpy(band.data, band.name).copy())
            for band in self.bands
            if band.role == "weights"
        ]
        return replace(self, bands=tuple(bands))

    def arranged(self, order: Sequence[int], flips: Sequence[bool]) -> "Cells":
        """Put the parts in an *order*, and flip all bands."""
        turn = tuple(slice(None, None, -1 if flip else None) for flip in flips)
        count = sum(band.role == "parts" for band in self.bands)
        bands = [*(self.bands[i] for i in order if i < count), *self.bands[count:]]
        flipped = tuple(band._replace(data=band.data[turn]) for band in bands)
        labels = self.labels and tuple(self.labels[i] for i in order)
        units = tuple(self.units[i] for i in order)
        return Cells(flipped, labels, False, self.whole, units, self.scale)

    def reduce(
        self,
        job: Callable[[Tile], _T],
        merge: Callable[[list[_T]], _T],
        resampling: tuple[ResampleWeights, ResampleWeights] | None = None,
    ) -> _T:
        """Run *job* on all tiles, or those that *resampling* needs, and merge."""
        arrays = self._chunked() if self.is_lazy else self._broadcast()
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

    def _broadcast(self) -> list[Any]:
        return [
            band.data
            if band.data.shape == self.shape
            else np.broadcast_to(band.data, self.shape)
            for band in self.bands
        ]

    def _chunked(self) -> list[Any]:
        """Return every band as a dask array, all with the same chunks."""
        import dask.array as da

        def chunked(band: Band) -> Any:
            array = band.data
            if array.shape != self.shape:  # dask would copy a broadcast array in full
                sides = zip(array.shape, chunks, strict=True)
                own = tuple(lengths if size > 1 else (1,) for size, lengths in sides)
                narrow = da.from_array(array, own)
                return da.broadcast_to(narrow, self.shape, chunks)
            if _is_dask(array):
                return array.rechunk(chunks)
            if isinstance(array, np.ndarray):
                return da.from_array(array, chunks, name=False, asarray=False)
            return array.chunk(dict(zip(array.dims, chunks, strict=True))).data

        chunks = next(band.data for band in self.bands if _is_dask(band.data)).chunks
        return list(map(chunked, self.bands))


def assemble(pieces: Sequence[PooledTile], shape: tuple[int, int]) -> Floats:
    """Add up the *pieces* into layers of a *shape*."""
    layers = np.zeros((len(pieces[0].sums), *shape))
    for rows, columns, sums in pieces:
        layers[:, rows, columns] += sums
    return clip_noise(layers)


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
    results = []
    for top, left in itertools.product(range(0, height, down), range(0, width, across)):
        offset = corner[0] + top, corner[1] + left
        tile = slice(top, top + down), slice(left, left + across)
        read: dict[Role, dict[str, Array]] = {}
        limited = {}
        for array, band in zip(loaded, bands, strict=True):
            name, fills, role = band.name, band.fills, band.role
            values = read_numbers(array[tile], name)
            read.setdefault(role, {})[name] = mask_fills(values, fills)
            if fills.has_limits:
                limited[name] = values, fills
        results.append(job(Tile(read, offset, limited)))
    return merge(results)
