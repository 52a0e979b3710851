"""A checked raster of any size, which pools its cells for each view.

Colors cannot be averaged, so a pixel is colored by the sum of the parts in its cells.
That takes three steps:

1. One scan reads every cell, tile by tile. It checks them, sums them up for the norm,
   and keeps a sample for the key. It also keeps an *overview*: a copy of a small
   raster, or block means of a huge one. One in between is quick to read again.
2. For each view, `resample` finds the spans of rows and columns under the pixels.
3. `Raster.pool` averages the cells in those spans, first down and then across. It uses
   the overview if that is fine enough, and else reads only the tiles that are in view.

What is pooled are the cells' `layers`.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from ..._errors import warn
from ..._input.centers import Compositions, Weighted, forget_amounts
from ..._input.missing import Tally
from ..._input.parts import Whole
from ..._input.wholes import find_whole
from ..._math.types import Floats, Ints
from ..shared.pooling import Summarize, center_rule, check_some_weight, with_weights
from .layers import REST, Tile, clip_noise, shown_parts
from .resample import ResampleWeights, Spans, weigh_columns, weigh_rows
from .tiles import Cells, PooledTile, assemble, pool_tile

_OVERVIEW_PER_PIXEL = 2  # along each axis, for the overview to stand in for the cells

#: The size of an overview, and of the largest raster that is copied whole.
_OVERVIEW_CELLS = 2**20
#: A raster up to this size is read again for each view, which is exact.
_MAX_CELLS_REREAD = 2**24
#: Enough for the key's quantiles and contours.
_SAMPLE_CELLS = 40_000


@dataclass(frozen=True)
class Overview:
    """Layers in memory, as means over blocks of a raster's cells."""

    layers: Floats
    steps: tuple[int, int] = (1, 1)

    def pool(self, rows: Spans, columns: Spans) -> Floats:
        """Return the mean of each layer within spans of the raster's cells."""
        down, across = (
            ResampleWeights.of_spans(Spans(spans.low / step, spans.high / step))
            for spans, step in zip((rows, columns), self.steps, strict=True)
        )
        _, height, width = self.layers.shape
        start = across.first[0]
        window = self.layers[..., start : across.cells[-1, -1] + 1]
        index = down.cells.clip(0, height - 1)
        sums = np.array([weigh_rows(layer, index, down.weights) for layer in window])
        return weigh_columns(
            sums, across.cells.clip(0, width - 1) - start, across.weights
        )

    def resolves(self, rows: Spans, columns: Spans) -> bool:
        """Test that its blocks are small beside all spans but those at the ends."""
        for (low, high), step in zip((rows, columns), self.steps, strict=True):
            widths = high - low
            least = widths[1:-1].min() if len(widths) > 2 else widths.max()
            if step > 1 and least < _OVERVIEW_PER_PIXEL * step:
                return False
        return True


@dataclass(frozen=True)
class RasterSummary:
    """What is kept in memory of a raster."""

    overview: Overview | None
    preview: Floats  #: the overview's layers, or else those of the sampled cells
    #: Cells spread evenly over the raster, and then the extreme ones, in columns.
    sample: Floats
    complete: bool  #: whether every cell has a composition
    measured: bool  #: whether every cell has one or, in a fade, is known to be empty
    weighted: bool  #: whether a cell with a color has a weight
    zeros_before: int  #: the cells whose change is undefined
    tallies: dict[str, Tally]  #: of the bands with a valid range or flags


class Raster:
    """Cells that are read again whenever they are needed."""

    def __init__(self, cells: Cells, fades: bool) -> None:
        self.cells, self.fades = cells, fades
        self.shape, self.labels = cells.shape, cells.labels
        self.names = cells.names
        self._summary: RasterSummary | None = None

    @property
    def summary(self) -> RasterSummary:
        """What the check of all cells has found."""
        if self._summary is None:
            self._scan(None)
        assert self._summary is not None
        return self._summary

    @property
    def is_small(self) -> bool:
        """Whether the overview is a copy of the cells."""
        return _overview_steps(self.shape) == (1, 1)

    def each(self, summarize: Summarize) -> list[Floats]:
        """Sum up all cells for a norm. The first time, check them in the same pass."""
        if self._summary is None:
            sums = self._scan(summarize)
        else:
            sums = self.cells.reduce(partial(_summarize, summarize), _sum_summaries)
        if sums is None:
            return []
        pooled = center_rule(summarize) == "pooled"
        if pooled and self.whole.shares:
            sums[2] = sums[2, 0]  # `center_sums` has counted totals; all are of shares
        if self.cells.scale != 1 and center_rule(summarize) is not None:
            forget_amounts(sums)
        return [sums]

    @property
    def whole(self) -> Whole:
        """What the data have stated, or else what the sample shows."""
        stated, sample = self.cells.whole, self.summary.sample[:3] * self.cells.scale
        labels = (self.labels or ("",) * 3)[: 2 if self.names[2] == REST else 3]
        found = find_whole(tuple(sample), {}, ["%"] * 3 if stated.shares else labels)
        among = stated.larger or (found.larger and self.names[2] != REST)
        return Whole(among, stated.shares or found.shares)

    @property
    def data(self) -> Weighted:
        """What a norm learns from. It calls `each`, and asks for no batches."""
        # Weights are read tile by tile, so the norm is only told that there are any.
        weights = np.empty(0) if self.cells.has("weights") else None
        return Weighted(cast(Compositions, self), weights)

    def pool(self, rows: Spans, columns: Spans) -> Floats:
        """Return the mean of each layer within spans of rows and of columns."""
        overview = self.summary.overview
        if overview is not None and overview.resolves(rows, columns):
            return overview.pool(rows, columns)
        weights = ResampleWeights.of_spans(rows), ResampleWeights.of_spans(columns)
        job = partial(_pool_tile, self.fades, self.summary.complete, *weights)
        pieces = self.cells.without("weights").reduce(job, _join, weights)
        return assemble(pieces, (len(weights[0]), len(weights[1])))

    def _scan(self, summarize: Summarize | None) -> Floats | None:
        scanner = _TileScanner.of(self.shape, self.fades, summarize)
        found = self.cells.reduce(scanner, _TileStats.merge)
        order = np.argsort(np.concatenate(found.places))
        sample = np.hstack(found.sample)[:, order]
        steps, overview = _overview_steps(self.shape), None
        if steps is None:
            preview = sample.reshape(
                -1, *_reduced_shape(self.shape, _sample_steps(self.shape))
            )
        else:
            preview = assemble(found.pieces, _reduced_shape(self.shape, steps))
            overview = Overview(preview, steps)
        if sample.shape[1] < np.prod(self.shape):
            sample = np.hstack([sample, found.extremes])
        self._summary = RasterSummary(
            overview,
            preview,
            sample,
            found.complete,
            found.measured,
            found.weighted,
            found.zeros_before,
            found.tallies,
        )
        if self.is_small:  # so the caller may reuse the array, as with Axes.imshow
            self.cells = self.cells.replaced(preview)
        return found.norm_sums


def check_found(rasters: Sequence[Raster]) -> None:
    """Refuse weights that count for nothing, and warn of cells that are lost."""
    for name, tally in _sum_tallies([r.summary.tallies for r in rasters]).items():
        tally.warn(name)
    if rasters[0].cells.has("weights"):
        empty = not any(raster.summary.sample[:3].any() for raster in rasters)
        check_some_weight(empty or any(raster.summary.weighted for raster in rasters))
    if zeros := sum(raster.summary.zeros_before for raster in rasters):
        warn(
            f"In before, a part is zero in {zeros:,} cells, and a ratio to zero is "
            "undefined. They count in the sums, but a pixel that holds only such cells "
            "may be drawn as missing. Replace the zeros with a small amount, or add up "
            "larger cells."
        )


def _reduced_shape(shape: tuple[int, int], steps: tuple[int, int]) -> tuple[int, int]:
    return -(-shape[0] // steps[0]), -(-shape[1] // steps[1])


def _pool_tile(
    fades: bool,
    complete: bool,
    rows: ResampleWeights,
    columns: ResampleWeights,
    tile: Tile,
) -> list[PooledTile]:
    return [pool_tile(tile, tile.layers(fades, complete), rows, columns)]


def _summarize(summarize: Summarize, tile: Tile) -> Floats | None:
    return with_weights(summarize, tile.weights)(tile)


def _join(lists: Sequence[list[PooledTile]]) -> list[PooledTile]:
    return list(itertools.chain.from_iterable(lists))


class _TileStats(NamedTuple):
    """What some tiles hold. A *cell* is a column with a value from each layer."""

    pieces: list[PooledTile]  #: of the overview
    places: list[Ints]  #: where in the flattened raster the sample lies
    sample: list[Floats]
    extremes: Floats  #: the cells with the least and the most of each share
    complete: bool  #: whether every cell has a composition
    measured: bool  #: whether every cell has one or, in a fade, is known to be empty
    weighted: bool
    zeros_before: int
    tallies: dict[str, Tally]
    norm_sums: Floats | None

    @staticmethod
    def merge(items: Sequence["_TileStats"]) -> "_TileStats":
        """Combine the statistics of several tiles."""
        cells = np.hstack([item.extremes for item in items])
        shown = shown_parts(cells)
        return _TileStats(
            [piece for item in items for piece in item.pieces],
            [places for item in items for places in item.places],
            [sample for item in items for sample in item.sample],
            cells[:, _find_extremes(shown / shown.max(axis=0), cells[3:4])],
            all(item.complete for item in items),
            all(item.measured for item in items),
            any(item.weighted for item in items),
            sum(item.zeros_before for item in items),
            _sum_tallies([item.tallies for item in items]),
            _sum_summaries([item.norm_sums for item in items]),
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
        """Plan the scan of a raster."""
        steps = _overview_steps(shape)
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
            for side, step in zip(tile.place, _sample_steps(self.shape), strict=True)
        )
        top, left = tile.parts.offset
        places = (top + rows[:, None]) * self.shape[1] + left + columns
        sample = [layer[rows[:, None], columns].ravel() for layer in layers]
        extremes = np.unravel_index(self._extremes(tile, layers[3:4]), layers[0].shape)
        zeros = tile.zeros_before
        measured = gaps is None or (self.fades and bool(layers[4][gaps].all()))
        return _TileStats(
            [] if self.blocks is None else [pool_tile(tile, layers, *self.blocks)],
            [places.ravel()],
            [clip_noise(np.array(sample, dtype=float))],
            clip_noise(np.array([layer[extremes] for layer in layers], float)),
            gaps is None,
            measured and not zeros,
            tile.weights is not None and bool(tile.weights.any()),
            zeros,
            {name: Tally.of(*band) for name, band in tile.limited.items()},
            None if self.summarize is None else _summarize(self.summarize, tile),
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


def _sum_tallies(items: Sequence[dict[str, Tally]]) -> dict[str, Tally]:
    sums: dict[str, Tally] = {}
    for item in items:
        for name, tally in item.items():
            sums[name] = sums.get(name, Tally()).plus(tally)
    return sums


def _sample_steps(shape: tuple[int, int]) -> tuple[int, int]:
    """Return the steps between the rows and between the columns that are sampled."""
    rows, columns = _steps(shape, _SAMPLE_CELLS)
    # Odd steps do not line up with a sensor's stripes.
    return rows | 1, columns | 1


def _overview_steps(shape: tuple[int, int]) -> tuple[int, int] | None:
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
