"""The one pass over a raster that checks every cell and keeps a little of it."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._input.weights import Source
from ..._math.types import Floats, Ints
from .cells import Piece, Tile, without_noise
from .taps import Spans, Taps

#: Sums up compositions, in a way that adds up over tiles.
Summarize = Callable[[Source], Floats | None]

_OVERVIEW_CELLS = 2**20
_MOST_CELLS_REREAD = 2**24
_SAMPLE_CELLS = 40_000


class Findings(NamedTuple):
    """What some tiles hold. A *cell* is a column with a value from each layer."""

    pieces: list[Piece]  #: of the overview
    places: list[Ints]  #: where in the flattened raster the sample lies
    sample: list[Floats]
    extremes: Floats  #: the cells with the least and the most of each share
    complete: bool  #: whether every cell has a composition
    measured: bool  #: whether every cell has one or, in a fade, is known to be empty
    summary: Floats | None

    @staticmethod
    def merge(items: Sequence["Findings"]) -> "Findings":
        """Combine the findings of several tiles."""
        cells = np.hstack([item.extremes for item in items])
        return Findings(
            [piece for item in items for piece in item.pieces],
            [places for item in items for places in item.places],
            [sample for item in items for sample in item.sample],
            cells[:, _outermost(cells[:3] / cells[:3].max(axis=0), cells[3:4])],
            all(item.complete for item in items),
            all(item.measured for item in items),
            add_up([item.summary for item in items]),
        )


@dataclass(frozen=True)
class Survey:
    """Looks at one tile. Where the tiles are cut does not change what is found."""

    shape: tuple[int, int]
    fades: bool
    blocks: tuple[Taps, Taps] | None  #: of the overview, if one is needed
    summarize: Summarize | None

    @classmethod
    def of(
        cls, shape: tuple[int, int], fades: bool, summarize: Summarize | None
    ) -> "Survey":
        """Plan the survey of a raster."""
        steps = overview_steps(shape)
        if steps is None:
            return cls(shape, fades, None, summarize)
        rows, columns = map(Taps.of_spans, map(Spans.of_blocks, shape, steps))
        return cls(shape, fades, (rows, columns), summarize)

    def __call__(self, tile: Tile) -> Findings:
        layers, gaps = tile.layers(self.fades), tile.missing
        rows, columns = (
            np.arange(-side.start % step, side.stop - side.start, step)
            for side, step in zip(tile.place, sample_steps(self.shape), strict=True)
        )
        top, left = tile.parts.offset
        places = (top + rows[:, None]) * self.shape[1] + left + columns
        sample = [layer[rows[:, None], columns].ravel() for layer in layers]
        outermost = np.unravel_index(self._extremes(tile, layers[3:4]), layers[0].shape)
        return Findings(
            [] if self.blocks is None else [tile.pooled(layers, *self.blocks)],
            [places.ravel()],
            [without_noise(np.array(sample, dtype=float))],
            without_noise(np.array([layer[outermost] for layer in layers], float)),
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
                found.append(batch.where.start + _outermost(ratios, own))
            else:
                kept = np.flatnonzero(~batch.missing)
                picked = _outermost(ratios.take(kept, 1), [a[kept] for a in own])
                found.append(batch.where.start + kept[picked])
        return np.concatenate(found)


def _outermost(ratios: Floats, amounts: Sequence[Floats] | Floats) -> Ints:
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


def add_up(summaries: Sequence[Floats | None]) -> Floats | None:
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
    huge = math.prod(shape) > _MOST_CELLS_REREAD
    return _steps(shape, _OVERVIEW_CELLS) if huge else None


def _steps(shape: tuple[int, int], most: int) -> tuple[int, int]:
    """Thin a raster to about *most* cells; a narrow one only along its length."""
    short, long = sorted(shape)
    kept = min(short, math.isqrt(most))
    steps = {long: -(-long // (most // kept)), short: -(-short // kept)}
    return steps[shape[0]], steps[shape[1]]
