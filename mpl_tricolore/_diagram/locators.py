"""Tick locators for shares on a perturbed axis."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import Locator

from .._math.types import Bools, Floats
from .geometry import unit
from .ticklabels import label_boxes

_MOST_TICKS = 10
_MOST_CANDIDATES = 26
_LABEL_GAP = np.array([0.3, 0.0])  # beside and above a label, in font sizes
_DECADES = [10.0**-k for k in range(1, 14)]


def round_steps(span: float) -> list[float]:
    """List the steps 1, 2 and 5 times a power of ten that suit *span*, fine first."""
    decade = 10.0 ** math.floor(math.log10(span))
    steps = (m * decade / d for d in (100, 10, 1) for m in (1, 2, 5))
    return [step for step in steps if 1.5 < span / step < _MOST_TICKS + 0.5]


def _multiples(step: float, low: float, high: float) -> Floats:
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step


class ShareLocator(Locator):
    """Picks round shares whose labels fit the drawn side.

    It takes the finest evenly spaced series that fits and is drawn about evenly.
    Where perturbation rules that out, it places single values, roundest first.
    The ends of the side stay bare, since the next side's labels begin there.
    """

    axis: Any

    def __init__(self, pinned: Sequence[float] = ()) -> None:
        self.pinned = tuple(pinned)  #: shares that get a tick before all others
        self._cache: tuple[Any, Any, Floats] | None = None

    def __call__(self) -> Floats:  # type: ignore[override]
        axes, style = self.axis.axes, self.axis.tick_style()
        frame = axes._frame()
        scale = axes._points_per_unit()
        formatter = self.axis.get_major_formatter()
        state = (round(scale, 3), style.ruler.size, style.reach, style.pad, formatter)
        if not self._cache or self._cache[0] is not frame or self._cache[1] != state:
            self._cache = frame, state, self._choose(frame, scale, style)
        ticks: Floats = self._cache[2] * axes.ternary_sum
        return ticks

    def tick_values(self, vmin: float, vmax: float) -> Floats:  # type: ignore[override]
        """Return the current ticks that lie between the two values."""
        ticks = self()
        return ticks[(ticks >= min(vmin, vmax)) & (ticks <= max(vmin, vmax))]

    def series(self, low: float, high: float) -> Iterator[Floats]:
        """Yield evenly spaced candidates, fine first."""
        steps = round_steps(high - low)
        if high - low > 0.9 and not np.ptp(self.axis.axes._frame().weights):
            steps = sorted([*steps, 0.25])
        for step in steps:
            yield _multiples(step, low, high)

    def ranked(self, low: float, high: float) -> list[float]:
        """List single candidates, best first.

        The best are round, and their grid lines pass near the middle of the
        diagram, where the data are.
        """
        costs = {0.5: 0.0, 0.3: 1.0, 0.7: 1.0}
        for factor, cost in (1, 0.3), (5, 0.7), (2, 0.8):
            for decade in _DECADES:
                costs.setdefault(factor * decade, cost)
                costs.setdefault(1 - factor * decade, cost)
        for rank, step in enumerate(reversed(round_steps(high - low))):
            for value in _multiples(step, low, high).round(15).tolist():
                costs.setdefault(value, 1.2 + 0.3 * rank)
        values = np.array(
            [value for value in costs if low < value < high and 0 < value < 1]
        )
        center = 1 / self.axis.axes._frame().weights
        middle = center[self.axis.part] / np.delete(center, self.axis.part).sum()
        distances = np.abs(np.log(values / (1 - values) / middle))
        order = np.argsort(
            distances + [costs[value] for value in values], kind="stable"
        )
        return list(values[order][:_MOST_CANDIDATES])

    def _choose(self, frame: Any, scale: float, style: Any) -> Floats:
        low, high = frame.limits[self.axis.part]
        margin = 1e-14 + 1e-9 * (high - low) * (low > 0)

        def side(shares: Any) -> _Side:
            shares = np.asarray(shares, dtype=float)
            inside = (shares > low + margin) & (shares < high - margin - 1e-14)
            return _Side(self.axis, frame, scale, style, shares[inside])

        for series in self.series(low, high):
            even = side(series)
            if even.is_even():
                return side([*self.pinned, *even.shares]).select(len(self.pinned))
        candidates = side([*self.pinned, *self.ranked(low, high)])
        return candidates.select(len(self.pinned))


class _Side:
    """Candidate ticks along one side, measured in points."""

    def __init__(self, axis: Any, frame: Any, scale: float, style: Any, shares: Floats):
        self.shares = shares
        self._axis, self._style = axis, style
        part = axis.part
        self._is_lattice = np.ptp(frame.weights) == 0
        middle = 1 / frame.weights[part] / (1 / frame.weights).sum()
        around = (shares <= middle + 1e-9).any() and (shares >= middle - 1e-9).any()
        self._misses_middle = not (around or self._is_lattice)
        self._corners = scale * frame.points(frame.outline())
        with_ends = np.concatenate([shares, frame.limits[part]])
        feet, directions, normals = frame.tick_geometry(part, with_ends, 0)
        self._geometry = scale * feet[:-2], directions[:-2], normals[:-2]
        self._ends = scale * feet[-2:]
        self._length = float(np.hypot(*(self._ends[1] - self._ends[0])))
        self._distances = np.hypot(*(self._geometry[0] - self._ends[0]).T)
        self._least_gap = max(1.25 * style.ruler.size, self._length / 12)

    def is_even(self) -> bool:
        """Test whether all candidates fit, and cover the side about evenly."""
        gaps = np.diff([0, *self._distances, self._length])
        inner = gaps[1:-1]
        if inner.size < 2 and not (self._is_lattice and self.shares.size):
            return False
        if not inner.size:
            return True
        if inner.min() < max(1.6 * self._style.ruler.size, self._length / 14):
            return False
        widest_gap = max(0.34 * self._length, 4.5 * self._style.ruler.size)
        if not self._is_lattice and gaps.max() > min(2.3 * inner.min(), widest_gap):
            return False
        if self._misses_middle:
            return False
        boxes = self._boxes(np.arange(len(self.shares)))
        if self._is_lattice:
            # All sides must take the step that suits the one with the least room.
            widest = (boxes[:, 2] - boxes[:, 0]).max()
            gap = _LABEL_GAP[0] * (1 if len(boxes) < 6 else 3)
            return bool(inner.min() >= widest + gap * self._style.ruler.size)
        return not self._collide(boxes[1:], boxes[:-1]).any()

    def select(self, n_pinned: int) -> Floats:
        """Take candidates in order, skipping those that do not fit."""
        to_end = np.minimum(self._distances, self._length - self._distances)
        near_end = to_end < 0.25 * self._least_gap
        near_end[: n_pinned + 1] = False
        rows = np.flatnonzero(~near_end)
        boxes = self._boxes(rows)
        free = self._on_own_side(boxes)
        free[:n_pinned] = True
        distances = self._distances[rows]
        chosen: list[float] = []
        most = np.clip(self._length / self._style.ruler.size / 2.5, 4, _MOST_TICKS)
        while free.any() and len(chosen) < most:
            best = int(free.argmax())
            chosen.append(self.shares[rows[best]])
            free &= np.abs(distances - distances[best]) >= self._least_gap
            free &= ~self._collide(boxes, boxes[best])
            free[best] = False
        return np.sort(chosen)

    def _boxes(self, rows: Any) -> Floats:
        values = self.shares[rows] * self._axis.axes.ternary_sum
        labels = (
            self._axis.get_major_formatter().format_ticks(values) if len(rows) else []
        )
        feet, directions, normals = (array[rows] for array in self._geometry)
        return label_boxes((feet, directions, normals), labels, self._style)

    def _collide(self, boxes: Floats, others: Floats) -> Bools:
        gap = _LABEL_GAP * self._style.ruler.size
        lower = np.maximum(boxes[..., :2], others[..., :2])
        upper = np.minimum(boxes[..., 2:], others[..., 2:])
        touching: Bools = (lower < upper + gap).all(axis=-1)
        return touching

    def _on_own_side(self, boxes: Floats) -> Bools:
        """Test that labels stay between the rays from the middle through the ends."""
        middle = self._corners.mean(axis=0)
        points = boxes[:, [[0, 1], [0, 3], [2, 1], [2, 3]]] - middle
        inside = np.ones(len(boxes), dtype=bool)
        for end, other in (self._ends - middle, self._ends[::-1] - middle):
            normal = unit(end[::-1] * [1, -1])
            inside &= (points @ normal * np.sign(other @ normal) > 0).all(axis=1)
        return inside


class EdgeLocator(ShareLocator):
    """Picks among the class edges of a discrete scale."""

    def __init__(self, edges: Sequence[float], pinned: Sequence[float] = ()) -> None:
        super().__init__(pinned)
        self._edges = np.array(edges)

    def series(self, low: float, high: float) -> Iterator[Floats]:
        breaks = len(self._edges) + 1
        for stride in range(1, breaks):
            if breaks % stride == 0:
                yield self._edges[stride - 1 :: stride]

    def ranked(self, low: float, high: float) -> list[float]:
        rounder = np.round(super().ranked(low, high), 9)
        inside = self._edges[(self._edges > low) & (self._edges < high)]
        if self._edges.size and not inside.size:  # cropped to within one step
            return list(rounder)
        return [*rounder[np.isin(rounder, inside.round(9))], *inside]


class PointsLocator(ShareLocator):
    """Picks round differences from the center's share, in steps of 10 or finer."""

    def __init__(self, origin: float, pinned: Sequence[float] = ()) -> None:
        super().__init__([*pinned, origin])
        self._origin = origin

    def series(self, low: float, high: float) -> Iterator[Floats]:
        for step in round_steps(high - low):
            if step <= 0.2:
                offsets = _multiples(step, low - self._origin, high - self._origin)
                yield self._origin + offsets

    def ranked(self, low: float, high: float) -> list[float]:
        steps = [0.1, 0.2, 0.5, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9]
        steps += [factor * decade for decade in _DECADES[1:] for factor in (5, 2, 1)]
        return [self._origin + sign * step for step in steps for sign in (-1, 1)]


class RatioLocator(ShareLocator):
    """Picks round ratios of a part to the mean of the other two."""

    def __init__(self, pinned: Sequence[float] = ()) -> None:
        super().__init__([*pinned, 1 / 3])

    def series(self, low: float, high: float) -> Iterator[Floats]:
        if high < 0.55:
            least, most = (2 * share / (1 - share) for share in (low, high))
            for step in round_steps(most - least):
                ratios = 1 + _multiples(step, least - 1, most - 1)
                yield ratios / (2 + ratios)

    def ranked(self, low: float, high: float) -> list[float]:
        ratios = [2, 0.5, 5, 0.2, 10, 0.1, 3, 0.3, 1.5, 0.7]
        ratios += [
            1 + s * f * d for d in _DECADES[:5] for f in (2, 1, 0.5) for s in (1, -1)
        ]
        # For limits that lie far from no change.
        least, most = (2 * s / (1 - s) for s in (low, min(high, (low + 9) / 10)))
        for step in reversed(round_steps(most - least)):
            ratios += _multiples(step, least, most).tolist()
        return [ratio / (2 + ratio) for ratio in ratios]
