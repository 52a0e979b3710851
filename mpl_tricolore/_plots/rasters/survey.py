"""The one pass over a raster that checks every cell and keeps a little of it."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._input.weights import Compositions
from ..._math.types import Floats, Ints
from .cells import PooledTile, Tile, clip_noise
from .taps import ResampleWeights, Spans

#: Sums up compositions, in a way that adds up over tiles.
Summarize = Callable[[Compositions], Floats | None]

_OVERVIEW_CELLS = 2**20
_MAX_CELLS_REREAD = 2**24
_SAMPLE_CELLS = 40_000


class _TileStats(NamedTuple):
    """What some tiles hold. A *cell* is a column with a value from each layer."""

    pieces: list[PooledTile]  #: of the overview
    places: list[Ints]  #: where in the flattened raster the sample lies
    sample: list[Floats]
    extremes: Floats  #: the cells with the least and the most of each share
    complete: bool  #: whether every cell has a composition
    measured: bool  #: whether every cell has one or, in a fade, is known to be empty
    summary: Floats | None

    @staticmethod
    def merge(items: Sequence["_TileStats"]) -> "_TileStats":
        """Combine the findings of several tiles."""
        cells = np.hstack([item.extremes for item in items])
        return _TileStats(
            [piece for item in items for piece in item.pieces],
            [places for item in items for places in item.places],
            [sample for item in items for sample in item.sample],
            cells[:, _find_extremes(cells[:3] / cells[:3].max(axis=0), cells[3:4])],
            all(item.complete for item in items),
            all(item.measured for item in items),
            _sum_summaries([item.summary for item in items]),
        )


@dataclass(frozen=True)
class _TileScanner:
    """Looks at one tile. Where the tiles are cut does not change what is found."""

    shape: tuple[int, int]
    fades: bool
    blocks: (
        tuple[ResampleWeights, ResampleWeights] | None
    )  #: of the overview, if one is needed
    summarize: Summarize | None

    @classmethod
    def of(
        cls, shape: tuple[int, int], fades: bool, summarize: Summarize | None
    ) -> "_TileScanner":
        """Plan the survey of a raster."""
        steps = overview_steps(shape)
        if steps is None:
            return cls(shape, fades, None, summarize)
        rows, columns = map(
            ResampleWeights.of_spans, map(Spans.of_blocks, shape, steps)
        )
        return cls(shape, fades, (rows, columns), summarize)

    def __call__(self, tile: Tile) -> _TileStats:
        layers, gaps = tile.layers(self.fades), tile.missing
        rows, columns = (
            np.arange(-side.start % step, side.stop - side.start, step)
            for side, step in zip(tile.place, sample_steps(self.shape), strict=True)
        )
        top, left = tile.parts.offset
        places = (top + rows[:, None]) * self.shape[1] + left + columns
        sample = [layer[rows[:, None], columns].ravel() for layer in layers]
        outermost = np.unravel_index(self._extremes(tile, layers[3:4]), layers[0].shape)
        return _TileStats(
            [] if self.blocks is None else [tile.pooled(layers, *self.blocks)],
            [places.ravel()],
            [clip_noise(np.array(sample, dtype=float))],
            clip_noise(np.array([layer[outermost] for layer in layers], float)),
            gaps is None,
            gaps is None or (self.fades and bool(layers[4][gaps].all())),
            None if self.summarize is None else self.summarize(tile),
        )

    @staticmethod
    def _extremes(tile: Tile, amounts: Sequence[Floats]) -> Ints:
        found = [np.empty(0, dtype=np.intp)]
        for batch in tile.batches():
            ratios = batch.ratios
            own = [layer.reshape(-1)[batch.where] for layer in amounts]
            if batch.missing is None:
                found.append(batch.where.start + _find_extremes(ratios, own))
            else:
                kept = np.flatnonzero(~batch.missing)
                picked = _find_extremes(ratios.take(kept, 1), [a[kept] for a in own])
                found.append(batch.where.start + kept[picked])
        return np.concatenate(found)


def _find_extremes(ratios: Floats, amounts: Sequence[Floats] | Floats) -> Ints:
    """Find the cells with the least and the most of each share, and of an amount.

    Sums of cells have shares between these, so they bound what any view shows.
    """
    if not ratios.size:
        return np.empty(0, dtype=np.intp)
    totals = ratios[0] + ratios[1]
    totals += ratios[2]
    shares = np.empty_like(totals)  # one part at a time, to stay in the cache
    rows = itertools.chain((np.divide(r, totals, out=shares) for r in ratios), amounts)
    return np.array([(row.argmin(), row.argmax()) for row in rows]).ravel()


def _sum_summaries(summaries: Sequence[Floats | None]) -> Floats | None:
    """Add the summaries that there are."""
    found = [summary for summary in summaries if summary is not None]
    return np.sum(found, axis=0) if found else None


def sample_steps(shape: tuple[int, int]) -> tuple[int, int]:
    """Return the steps between the rows and between the columns that are sampled."""
    rows, columns = _steps(shape, _SAMPLE_CELLS)
    # Odd steps do not fall in with the stripes that sensors and tests make.
    return rows | 1, columns | 1


def overview_steps(shape: tuple[int, int]) -> tuple[int, int] | None:
    """Return how many rows and columns go into one cell of the overview.

    A raster that is too large to copy, but quick to read again, needs none.
    """
    if math.prod(shape) <= _OVERVIEW_CELLS:
        return 1, 1
    huge = math.prod(shape) > _MAX_CELLS_REREAD
    return _steps(shape, _OVERVIEW_CELLS) if huge else None


def _steps(shape: tuple[int, int], most: int) -> tuple[int, int]:
    """Thin a raster to about *most* cells; a narrow one only along its length."""
    short, long = sorted(shape)
    kept = min(short, math.isqrt(most))
    steps = {long: -(-long // (most // kept)), short: -(-short // kept)}
    return steps[shape[0]], steps[shape[1]]
