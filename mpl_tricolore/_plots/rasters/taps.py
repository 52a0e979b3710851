"""Weights that turn the cells along one axis of a raster into pixels.

Cell ``i`` covers the coordinates from ``i`` to ``i + 1``. No weight is negative,
so every result is a mixture of real cells.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..._math.types import Array, Floats, Ints

_SNAP = 1e-6  # in cells: a pixel's edge that is this near a cell's lies on it
_LONG_RUN = 4096  # in cells: a loop over such runs is faster than copying them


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
        """Return the results that a range of *cells* adds to, and their taps in it."""
        last = self._last[0]
        if last is None or last[0] != cells:
            last = self._last[0] = cells, self._cut(cells)
        return last[1]  # type: ignore[no-any-return]

    def _cut(self, cells: slice) -> tuple[slice, Ints, Floats]:
        results = self.reaching(cells)
        size, length = cells.stop - cells.start, self.weights.shape[1]
        first = self.first[results, None] - cells.start
        index = first.clip(0, max(size - length, 0)) + np.arange(min(length, size))
        tap = index - first
        weights = np.take_along_axis(self.weights[results], tap.clip(0, length - 1), 1)
        return results, index, weights * ((tap >= 0) & (tap < length))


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
    if index.shape[1] <= 16:  # the longer axis runs fastest
        subscripts, index, weights = "...tq,tq->...q", index.T, weights.T.copy()
    sums: Floats = np.einsum(subscripts, layers.take(index, -1), weights)
    return sums
