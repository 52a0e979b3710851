"""Finds the mean of a raster's layers within each pixel of a view.

Where rows and columns run along the pixels, each axis is handled on its own: a pixel
averages the cells under it, or interpolates between cells that are larger than it.
In a rotated or reprojected view, each quarter of a pixel takes the mean of a block of
cells of about its size.

Cell ``i`` covers the coordinates from ``i`` to ``i + 1``. No weight is negative, so
every result is a mixture of real cells.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..._math.types import Array, Bools, Floats, Ints

_SNAP = 1e-6  # in cells: a pixel's edge that is this near a cell's lies on it
_SLIVER = 3 * _SNAP  # which would snap to nothing
_LONG_RUN = 4096  # in cells: a loop over such runs is faster than copying them

_BLOCK = 512  # the side, in pixels, of the squares in which a warped view is made
_QUARTERS = list(itertools.product((-0.25, 0.25), repeat=2))


class Spans(NamedTuple):
    """Stretches of one axis, in rising order."""

    low: Floats
    high: Floats

    @classmethod
    def of_blocks(cls, size: int, step: int) -> "Spans":
        """Cut an axis into blocks of whole cells; the last may be shorter."""
        low = np.arange(0.0, size, step)
        return cls(low, np.minimum(low + step, size))


@dataclass(frozen=True)
class Kernel:
    """A smoothing filter: its reach in cells, and its weight at a distance."""

    radius: float
    weight: Callable[[Floats], Floats]


def _spline(order: int) -> Kernel:
    """Return the B-spline of degree two or three."""

    def weight(distance: Floats) -> Floats:
        outer = np.maximum((order + 1) / 2 - distance, 0)
        weights: Floats = outer**order - (order + 1) * np.maximum(outer - 1, 0) ** order
        return weights

    return Kernel((order + 1) / 2, weight)


_KERNELS = {
    "bilinear": Kernel(1, lambda d: 1 - d),
    "hanning": Kernel(1, lambda d: 1 + np.cos(np.pi * d)),
    "hamming": Kernel(1, lambda d: 0.54 + 0.46 * np.cos(np.pi * d)),
    "hermite": Kernel(1, lambda d: (2 * d - 3) * d * d + 1),
    "kaiser": Kernel(1, lambda d: np.i0(6.33 * np.sqrt(1 - d * d))),
    "quadric": _spline(2),
    "bicubic": _spline(3),
    "gaussian": Kernel(2, lambda d: np.exp(-2 * d * d)),
}


def kernel_for(interpolation: str) -> Kernel | None:
    """Return the filter that matplotlib calls so, or ``None`` for sharp cells.

    Its other filters overshoot, which would make up compositions; the cubic spline
    stands in for them.
    """
    if interpolation in ("auto", "antialiased", "nearest", "none"):
        return None
    return _KERNELS.get(interpolation, _KERNELS["bicubic"])


@dataclass(frozen=True)
class ResampleWeights:
    """For each result, the weights of a run of cells. The runs are in order."""

    first: Ints  #: shape (n,)
    weights: Floats  #: shape (n, cells in a run)
    #: The last answer of `within`, which tiles below each other share.
    _last: list[Any] = field(default_factory=lambda: [None], compare=False)

    @classmethod
    def of_spans(cls, spans: Spans) -> "ResampleWeights":
        """Average over spans. A cell that is cut counts by the part that is inside."""
        low, high = (
            np.where(np.abs(end - end.round()) < _SNAP, end.round(), end)
            for end in spans
        )
        first = np.floor(low).astype(np.intp)
        cells = first[:, None] + np.arange(int((np.ceil(high) - first).max()))
        inside = np.minimum(cells + 1, high[:, None]) - np.maximum(cells, low[:, None])
        return cls(first, inside.clip(0) / (high - low)[:, None])

    @classmethod
    def of_points(cls, points: Floats, kernel: Kernel | None) -> "ResampleWeights":
        """Interpolate at points. Runs may reach past the raster's ends."""
        if kernel is None:
            return cls(np.floor(points).astype(np.intp), np.ones((len(points), 1)))
        first = np.floor(points + 0.5 - kernel.radius).astype(np.intp)
        centers = first[:, None] + np.arange(round(2 * kernel.radius)) + 0.5
        distance = np.minimum(np.abs(centers - points[:, None]), kernel.radius)
        weights = kernel.weight(distance).clip(0)
        return cls(first, weights / weights.sum(axis=1, keepdims=True))

    def __len__(self) -> int:
        return len(self.first)

    @property
    def cells(self) -> Ints:
        """The cell that each weight is for."""
        return self.first[:, None] + np.arange(self.weights.shape[1])

    def reaching(self, cells: slice) -> slice:
        """Return the results that may draw on a range of *cells*."""
        ends = cells.start - self.weights.shape[1] + 1, cells.stop
        return slice(*np.searchsorted(self.first, ends).tolist())

    def within(self, cells: slice) -> tuple[slice, Ints, Floats]:
        """Return the results that a range of *cells* adds to, and their weights."""
        last = self._last[0]
        if last is None or last[0] != cells:
            last = self._last[0] = cells, self._cut(cells)
        return last[1]  # type: ignore[no-any-return]

    def _cut(self, cells: slice) -> tuple[slice, Ints, Floats]:
        results = self.reaching(cells)
        size, length = cells.stop - cells.start, self.weights.shape[1]
        first = self.first[results, None] - cells.start
        index = first.clip(0, max(size - length, 0)) + np.arange(min(length, size))
        offset = index - first
        weights = np.take_along_axis(
            self.weights[results], offset.clip(0, length - 1), 1
        )
        return results, index, weights * ((offset >= 0) & (offset < length))


def weigh_rows(layer: Array, index: Ints, weights: Floats) -> Floats:
    """Return weighted sums of rows, in float64 whatever the type of *layer*."""
    sums: Floats = np.empty((len(index), layer.shape[1]))
    length = index.shape[1]
    if length * layer.shape[1] < _LONG_RUN or (np.diff(index) != 1).any():
        return np.einsum("ptw,pt->pw", layer[index], weights, out=sums)
    for row, first, factors in zip(sums, index[:, 0].tolist(), weights, strict=True):
        np.einsum("tw,t->w", layer[first : first + length], factors, out=row)
    return sums


def weigh_columns(layers: Floats, index: Ints, weights: Floats) -> Floats:
    """Return weighted sums along the last axis."""
    subscripts = "...qt,qt->...q"
    if index.shape[1] <= 16:  # einsum is fastest with the longer axis innermost
        subscripts, index, weights = "...tq,tq->...q", index.T, weights.T.copy()
    sums: Floats = np.einsum(subscripts, layers.take(index, -1), weights)
    return sums


def pool_rolled(
    pool: Callable[[Spans], Floats], columns: Spans, first: int, size: int
) -> Floats:
    """Pool *columns* that count from the column *first*, and wrap around."""
    layers = None
    for shift in first, first - size:
        low, high = (np.clip(ends + shift, 0, size) for ends in columns)
        if (kept := high - low > _SLIVER).any():
            means = pool(Spans(low[kept], high[kept]))
            if layers is None:
                layers = np.zeros((*means.shape[:2], len(kept)))
            shares = (high - low) / (columns.high - columns.low)
            layers[..., kept] += means * shares[kept]
    assert layers is not None
    return layers


class Window(NamedTuple):
    """Whole pixels of the output, counted from its lower left corner."""

    left: int
    bottom: int
    right: int
    top: int


@dataclass(frozen=True)
class ViewSampler:
    """Takes pixels from a raster whose first three layers are its parts."""

    shape: tuple[int, int]
    #: Gives each layer's mean within spans of rows and spans of columns.
    pool: Callable[[Spans, Spans], Floats]
    #: Gives the row and the column, as fractions, at pixel coordinates x and y.
    locate: Callable[[Floats, Floats], Floats]
    kernel: Kernel | None

    def upright(self, window: Window) -> Floats:
        """Return the layers of a view whose rows and columns run along the cells'."""
        x = np.arange(window.left, window.right + 1.0)
        y = np.arange(window.bottom, window.top + 1.0)
        edges = (
            self.locate(np.full_like(y, x.mean()), y)[0],
            self.locate(x, np.full_like(x, y.mean()))[1],
        )
        rows, columns = map(self._axis_weights, edges, self.shape)
        pooled = self.pool(rows.spans, columns.spans)
        layers = pooled.take(rows.nearest, 1).take(columns.nearest, 2)
        if self.kernel is None:
            return layers
        smooth = weigh_columns(pooled.swapaxes(1, 2), rows.sources, rows.weights)
        smooth = weigh_columns(smooth.swapaxes(1, 2), columns.sources, columns.weights)
        return _keep_gaps(smooth, layers)

    def warped(self, window: Window) -> Iterator[tuple[slice, slice, Bools, Floats]]:
        """Yield blocks of any view: their place, the pixels on the raster, layers."""
        x = np.arange(window.left, window.right) + 0.5
        y = np.arange(window.bottom, window.top) + 0.5
        sizes = np.reshape(self.shape, (2, 1, 1))
        for rows, columns in itertools.product(_blocks(len(y)), _blocks(len(x))):
            places = self.locate(*np.meshgrid(x[columns], y[rows]))
            inside = np.logical_and(*(places >= 0) & (places < sizes))
            if inside.any():
                slopes = np.array([_slope(places, axis)[:, inside] for axis in (1, 2)])
                yield (
                    rows,
                    columns,
                    inside,
                    self._sample_points(places[:, inside], slopes),
                )

    def _axis_weights(self, edges: Floats, size: int) -> "_AxisWeights":
        """Plan one axis, given the edges of its pixels in cells."""
        order = slice(None, None, 1 if edges[-1] >= edges[0] else -1)
        edges = edges[order].copy()
        centers = _clip_to_cells((edges[:-1] + edges[1:]) / 2, size)
        widths = np.diff(edges)
        if self.kernel is not None and centers[-1] - centers[0] < len(centers) - 1.001:
            resampling = ResampleWeights.of_points(centers, self.kernel)
            cells = resampling.cells.clip(0, size - 1)
            low = np.arange(cells.min(), cells.max() + 1.0)
            return _AxisWeights(
                Spans(low, low + 1),
                (centers.astype(np.intp) - cells.min())[order],
                (cells - cells.min())[order],
                resampling.weights[order],
            )
        # Less than half a pixel of the raster is not drawn; its neighbor takes it in.
        edges[0] *= edges[0] > 0.501 * widths[0]
        edges[-1] = size if edges[-1] > size - 0.501 * widths[-1] else edges[-1]
        wide = (widths > 0.999) & (edges[:-1] < size) & (edges[1:] > 0)
        low = np.where(wide, edges[:-1].clip(0), np.floor(centers))
        high = np.where(wide, edges[1:].clip(None, size), low + 1)
        new = np.r_[True, (np.diff(low) != 0) | (np.diff(high) != 0)]
        nearest = (np.cumsum(new) - 1)[order]
        ones = np.ones((len(nearest), 1))
        return _AxisWeights(Spans(low[new], high[new]), nearest, nearest[:, None], ones)

    def _sample_points(self, places: Floats, slopes: Floats) -> Floats:
        """Return the layers at pixels, given their centers and sides in cells."""
        reach = np.median(np.hypot(*slopes), axis=1)[:, None]
        if self.kernel is not None and reach.min() < 1:
            steps = np.maximum(reach, 1)
            rows, columns = (
                ResampleWeights.of_points(p, self.kernel) for p in places / steps
            )
            pick = self._lookup([rows.cells, columns.cells], steps)
            smooth = sum(
                pick(row, column) * (a * b)
                for row, a in zip(rows.cells.T, rows.weights.T, strict=True)
                for column, b in zip(columns.cells.T, columns.weights.T, strict=True)
            )
            nearest = pick(*(places / steps).astype(np.intp))
            return _keep_gaps(np.asarray(smooth), nearest)
        # Each quarter of a pixel takes the mean of as many cells as it holds. The
        # slopes are limited, since they jump where a map is cut open.
        steps = np.maximum(reach / 2, 1)
        slopes = slopes.clip(-4 * reach, 4 * reach) * (reach > 1)
        shifts = _QUARTERS if reach.max() > 1 else [(0.0, 0.0)]
        points = np.array([places + a * slopes[0] + b * slopes[1] for a, b in shifts])
        index = (points / steps).astype(np.intp)
        pick = self._lookup([index[:, 0], index[:, 1]], steps)
        return np.asarray(sum(pick(*quarter) for quarter in index) / len(index))

    def _lookup(
        self, wanted: list[Ints], steps: Floats
    ) -> Callable[[Ints, Ints], Floats]:
        """Pool just the *wanted* rows and columns of a coarser grid, for look-up."""
        spans, ranks = [], []
        for index, step, size in zip(wanted, steps.ravel(), self.shape, strict=True):
            used = np.zeros(int(np.ceil(size / step - 1e-3)) or 1, dtype=bool)
            used[index.clip(0, len(used) - 1)] = True
            low = np.flatnonzero(used) * step
            spans.append(Spans(low, np.minimum(low + step, size)))
            ranks.append(np.cumsum(used) - 1)
        pooled = self.pool(*spans)
        flat = pooled.reshape(len(pooled), -1)

        def pick(rows: Ints, columns: Ints) -> Floats:
            start = ranks[0].take(rows, mode="clip") * pooled.shape[2]
            return np.asarray(flat.take(start + ranks[1].take(columns, mode="clip"), 1))

        return pick


class _AxisWeights(NamedTuple):
    """How the pixels along one axis are made from pooled spans."""

    spans: Spans
    nearest: Ints  #: each pixel's own span
    sources: Ints  #: the spans that each pixel is interpolated from
    weights: Floats


def _clip_to_cells(places: Floats, size: int) -> Floats:
    return np.clip(places, 0, np.nextafter(size, 0))


def _keep_gaps(smooth: Floats, nearest: Floats) -> Floats:
    """Leave a missing cell empty, though its neighbors reach into it."""
    smooth[:3] *= nearest[:3].any(axis=0)
    return smooth


def _blocks(length: int) -> list[slice]:
    count = -(-length // _BLOCK)
    cuts = (np.arange(count + 1) * length // count).tolist()
    return list(itertools.starmap(slice, itertools.pairwise(cuts)))


def _slope(places: Floats, axis: int) -> Floats:
    """Return the step from each pixel to the next; zero where that is off the map."""
    if places.shape[axis] < 2:
        return np.zeros_like(places)
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(np.gradient(places, axis=axis), posinf=0, neginf=0)
