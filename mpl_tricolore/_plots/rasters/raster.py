"""A checked raster: it teaches a norm from all its cells, and pools them for a view."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np

from ..._input.weights import Compositions, Weighted
from ..._math.types import Floats
from .cells import Cells, PooledTile, Tile, assemble
from .survey import (
    Summarize,
    _sum_summaries,
    _TileScanner,
    _TileStats,
    overview_steps,
    sample_steps,
)
from .taps import ResampleWeights, Spans, weigh_columns, weigh_rows

_OVERVIEW_PER_PIXEL = 2  # along each axis, for the overview to stand in for the cells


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


class Raster:
    """Cells that are read again whenever they are needed."""

    def __init__(self, cells: Cells, fades: bool) -> None:
        self.cells, self.fades = cells, fades
        self.shape, self.labels = cells.shape, cells.labels
        self.names = tuple(band.name for band in cells.bands[:3])
        self._digest: RasterSummary | None = None

    @property
    def digest(self) -> RasterSummary:
        """What the check of all cells has found."""
        if self._digest is None:
            self._survey(None)
        assert self._digest is not None
        return self._digest

    @property
    def is_small(self) -> bool:
        """Whether the overview is a copy of the cells."""
        return overview_steps(self.shape) == (1, 1)

    def each(self, summarize: Summarize) -> list[Floats]:
        """Sum up all cells for a norm. The first time, check them in the same pass."""
        if self._digest is None:
            summary = self._survey(summarize)
        else:
            summary = self.cells.reduce(summarize, _sum_summaries)
        return [] if summary is None else [summary]

    @property
    def data(self) -> Weighted:
        """What a norm learns from. It goes through `each`, and asks for no batches."""
        return Weighted(cast(Compositions, self))

    def pool(self, rows: Spans, columns: Spans) -> Floats:
        """Return the mean of each layer within spans of rows and of columns."""
        overview = self.digest.overview
        if overview is not None and overview.resolves(rows, columns):
            return overview.pool(rows, columns)
        taps = ResampleWeights.of_spans(rows), ResampleWeights.of_spans(columns)
        job = partial(_pool_tile, self.fades, self.digest.complete, *taps)
        pieces = self.cells.reduce(job, _join, taps)
        return assemble(pieces, (len(taps[0]), len(taps[1])))

    def _survey(self, summarize: Summarize | None) -> Floats | None:
        survey = _TileScanner.of(self.shape, self.fades, summarize)
        found = self.cells.reduce(survey, _TileStats.merge)
        order = np.argsort(np.concatenate(found.places))
        sample = np.hstack(found.sample)[:, order]
        steps, overview = overview_steps(self.shape), None
        if steps is None:
            preview = sample.reshape(
                -1, *_reduced_shape(self.shape, sample_steps(self.shape))
            )
        else:
            preview = assemble(found.pieces, _reduced_shape(self.shape, steps))
            overview = Overview(preview, steps)
        if sample.shape[1] < np.prod(self.shape):
            sample = np.hstack([sample, found.extremes])
        self._digest = RasterSummary(
            overview, preview, sample, found.complete, found.measured
        )
        if self.is_small:  # so the caller may reuse the array, as with Axes.imshow
            self.cells = self.cells.replaced(preview[:3])
        return found.summary


def _reduced_shape(shape: tuple[int, int], steps: tuple[int, int]) -> tuple[int, int]:
    return -(-shape[0] // steps[0]), -(-shape[1] // steps[1])


def _pool_tile(
    fades: bool,
    complete: bool,
    rows: ResampleWeights,
    columns: ResampleWeights,
    tile: Tile,
) -> list[PooledTile]:
    return [tile.pooled(tile.layers(fades, complete), rows, columns)]


def _join(lists: Sequence[list[PooledTile]]) -> list[PooledTile]:
    return list(itertools.chain.from_iterable(lists))
