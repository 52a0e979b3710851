"""The geometry of the centered triangle, and its matplotlib transforms.

A `Centering` moves shares within the triangle. A `Triangle` adds the limits and the
corners, and knows where each grid line ends. The transforms wrap these two.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from matplotlib.transforms import Transform
from numpy.typing import ArrayLike

from .._math.types import BARYCENTER, Floats, Ints, Triple

#: Keeps a point far below the floor from being divided by zero or mirrored.
_MIN_TOTAL = 1e-4


def perturb(shares: Floats, weights: Floats) -> Floats:
    """Perturb shares that may be negative. A sum of zero gives NaN."""
    with np.errstate(invalid="ignore", divide="ignore"):
        weighted = shares * weights
        closed: Floats = weighted / weighted.sum(axis=-1, keepdims=True)
    return closed


def unit_vectors(vectors: Floats) -> Floats:
    """Scale 2-D vectors to length one, leaving a zero vector as it is."""
    lengths = np.hypot(vectors[..., :1], vectors[..., 1:])
    scaled: Floats = vectors / np.maximum(lengths, np.finfo(float).tiny)
    return scaled


@dataclass(frozen=True)
class Centering:
    """From original shares to the shares of the top, left and right corner.

    It draws ``C(((p - floor) / (center - floor)) ** power)``. With a floor, the
    shares above it fill the whole triangle, and straight lines stay straight.
    """

    center: Triple = BARYCENTER
    floor: Triple = (0.0, 0.0, 0.0)
    power: float = 1.0
    order: tuple[int, ...] = (0, 1, 2)  #: the part at each corner
    top_weight: float = 1.0  #: below 1, the center is drawn lower

    @property
    def is_even(self) -> bool:
        """Whether equal steps of a share are drawn equally long everywhere."""
        return self.center == BARYCENTER and self.power == 1 and not any(self.floor)

    @cached_property
    def _divisors(self) -> Floats:
        divisors: Floats = np.subtract(self.center, self.floor)
        divisors[self.order[0]] /= self.top_weight
        return divisors

    def apply(self, shares: Floats) -> Floats:
        """Return the corners' shares for ``(..., 3)`` original ones."""
        weights = 1 / self._divisors
        if any(self.floor):
            moved = (perturb(shares, np.ones(3)) - self.floor) * weights
            total = moved.sum(axis=-1, keepdims=True)
            # Far below the floor the total turns negative; such points stay far out.
            least = _MIN_TOTAL * np.abs(moved).sum(axis=-1, keepdims=True)
            drawn = (moved - total / 3) / np.maximum(total, least) + 1 / 3
        else:
            drawn = _powered(perturb(shares, weights), self.power)
        placed: Floats = drawn[..., self.order]
        return placed

    def undo(self, drawn: Floats) -> Floats:
        """Return the original shares for those of the corners."""
        own = _powered(drawn[..., np.argsort(self.order)], 1 / self.power)
        above = perturb(own, self._divisors)
        shares: Floats = self.floor + (1 - sum(self.floor)) * above
        return shares


def _powered(shares: Floats, power: float) -> Floats:
    if power == 1:
        return shares
    with np.errstate(under="ignore"):
        ratios = shares.clip(0) / shares.max(axis=-1, keepdims=True)
        return perturb(ratios**power, np.ones(3))


def barycentric(points: Floats, corners: Floats) -> Floats:
    """Return the shares of the *corners* in points; one is negative outside."""
    inverse = np.linalg.inv(np.column_stack([corners, np.ones(3)]))
    shares: Floats = points @ inverse[:2] + inverse[2]
    return shares


@dataclass(frozen=True, eq=False)
class Triangle:
    """A triangle as drawn. Shares here are those that its grid shows."""

    limits: Floats  #: lowest and highest share of each part, shape (3, 2)
    centering: Centering
    corners: Floats
    spokes: bool = False  #: whether a share is a point on a spoke, and not a line

    def points(self, shares: Floats) -> Floats:
        """Return where shares are drawn."""
        return self.centering.apply(shares) @ self.corners

    def shares(self, points: Floats) -> Floats:
        """Return the shares that are drawn at points."""
        return self.centering.undo(barycentric(points, self.corners))

    def line_end(self, part: int, share: Floats, end: int) -> Floats:
        """Return the shares where grid lines meet the border.

        A line has two ends. End 0 is where the next part is at its lowest, and end 1
        where the other one is.
        """
        low, high = (part + 1 + end) % 3, (part + 2 - end) % 3
        shares = np.empty((len(share), 3))
        shares[:, part] = share
        if self.spokes:
            center = self.centering.center
            shares[:, low] = (1 - share) * center[low] / (center[low] + center[high])
        else:
            least = 1 - share - self.limits[high, 1]
            shares[:, low] = np.maximum(self.limits[low, 0], least)
        shares[:, high] = 1 - share - shares[:, low]
        return shares

    def endpoints(self, part: int, share: Floats, end: int) -> Floats:
        """Return the points where grid lines meet the border."""
        return self.points(self.line_end(part, share, end))

    def line(self, part: int, share: float) -> Floats:
        """Return both ends of one grid line. Each tick asks several times a draw."""
        if (part, share) not in self._lines:
            ends = [self.line_end(part, np.array([share]), end) for end in (0, 1)]
            self._lines[part, share] = self.points(np.vstack(ends))
        return self._lines[part, share]

    @cached_property
    def _lines(self) -> dict[tuple[int, float], Floats]:
        return {}

    @cached_property
    def outline(self) -> Floats:
        """The six corners of the border; a triangle repeats each of three."""
        highest = self.limits[:, 1:]
        ends = [self.line_end(i, highest[i], end) for i in range(3) for end in (0, 1)]
        return self.points(np.vstack(ends))

    @cached_property
    def tips(self) -> Floats:
        """Where each part is at its highest."""
        tips: Floats = self.outline.reshape(3, 2, 2).mean(axis=1)
        return tips

    @cached_property
    def borders(self) -> list[list["Border"]]:
        """For each part, the border at either end of its grid lines."""
        return [[Border(self, part, end) for end in (0, 1)] for part in range(3)]


def side_normals(outline: Floats) -> Floats:
    """Return the directions across the sides of a polygon, both ways."""
    steps = outline - np.roll(outline, 1, axis=0)
    edges = unit_vectors(steps[np.hypot(*steps.T) > 1e-6])
    return np.vstack([edges[:, ::-1] * [1, -1], edges[:, ::-1] * [-1, 1]])


class Border:
    """The stretch of border on which one end of a part's grid lines lies.

    It runs toward more of the part: along a corner that a crop has cut off, if
    there is one, and then along a side.
    """

    def __init__(self, triangle: Triangle, part: int, end: int) -> None:
        self._triangle, self.part, self.end = triangle, part, end
        #: The part that is at its lowest along the side.
        self.side = (part + 1 + end) % 3
        low, high = triangle.limits[part]
        bend = (
            1 - triangle.limits[self.side, 0] - triangle.limits[(part + 2 - end) % 3, 1]
        )
        self._bend = min(max(bend, low), high)  # the share at which it turns
        self.vertices = triangle.endpoints(part, np.array([low, self._bend, high]), end)
        steps = np.diff(self.vertices, axis=0)
        self.lengths: Floats = np.hypot(*steps.T)
        #: Which of its two legs is longer.
        self.longer = int(self.lengths.argmax())
        absent = self.lengths < 1e-7 * self.lengths.max()
        self.tangents = unit_vectors(
            np.where(absent[:, None], steps[self.longer], steps)
        )
        normals = self.tangents[:, ::-1] * [1, -1]
        outward = self.vertices[1] - triangle.outline.mean(axis=0)
        self.normals: Floats = normals * np.sign(normals @ outward)[:, None]

    @property
    def is_level(self) -> bool:
        """Whether its longer leg is about horizontal."""
        return bool(abs(self.tangents[self.longer, 1]) < 0.05)

    @property
    def is_on_corner(self) -> bool:
        """Whether its longer leg is where a crop has cut off a corner."""
        return self.longer == 0

    def legs(self, shares: Floats) -> Ints:
        """Return on which leg each line ends."""
        return np.asarray(shares >= self._bend, dtype=int)

    def locate(self, shares: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Return where lines end, how far along that is, its tangents and normals."""
        endpoints = self._triangle.endpoints(self.part, shares, self.end)
        leg = self.legs(shares)
        tangents = self.tangents[leg]
        along = ((endpoints - self.vertices[leg]) * tangents).sum(axis=1)
        return endpoints, along + leg * self.lengths[0], tangents, self.normals[leg]

    def directions(self, shares: Floats) -> Floats:
        """Return the directions in which grid lines leave the triangle here."""
        low, high = self._triangle.limits[self.part]
        margin = 1e-6 * (high - low)  # at a corner, a line has no length
        shares = shares.clip(low + margin * (low > 0), high - margin)
        here, there = (
            self._triangle.endpoints(self.part, shares, end)
            for end in (self.end, 1 - self.end)
        )
        return unit_vectors(here - there)


class _HasGeometry(Protocol):
    """What the transforms look up anew each time, since it may change."""

    centering: Centering

    def triangle(self) -> Triangle:
        """Return the geometry of the grid and the limits."""


class Perturbation(Transform):
    """From original shares to those of the triangle's corners."""

    input_dims = output_dims = 3
    has_inverse = True
    pass_through = True

    def __init__(self, view: _HasGeometry, *, undo: bool = False) -> None:
        super().__init__()
        self._view, self._undo = view, undo

    def transform_non_affine(self, values: ArrayLike) -> Floats:
        centering = self._view.centering
        move = centering.undo if self._undo else centering.apply
        return move(np.asarray(values, float))

    def inverted(self) -> "Perturbation":
        return Perturbation(self._view, undo=not self._undo)


class Recentering(Transform):
    """Moves points that were drawn with one centering to where another draws them."""

    input_dims = output_dims = 2
    has_inverse = True

    def __init__(self, old: Centering, new: Centering, corners: Floats) -> None:
        super().__init__()
        self._old, self._new, self._corners = old, new, corners

    def transform_non_affine(self, values: ArrayLike) -> Floats:
        shares = self._old.undo(barycentric(np.asarray(values), self._corners))
        return self._new.apply(shares) @ self._corners

    def inverted(self) -> "Recentering":
        return Recentering(self._new, self._old, self._corners)


class FollowCentering(Transform):
    """Keeps points at their shares when the diagram's centering changes later."""

    input_dims = output_dims = 2
    pass_through = True

    def __init__(self, view: _HasGeometry) -> None:
        super().__init__()
        self._view, self._centering = view, view.centering

    def transform_non_affine(self, values: ArrayLike) -> Floats:
        move = Recentering(
            self._centering, self._view.centering, self._view.triangle().corners
        )
        return move.transform_non_affine(values)


class GridLines(Transform):
    """From (share, fraction along that share's grid line) to data coordinates."""

    input_dims = output_dims = 2
    has_inverse = True
    pass_through = True

    def __init__(
        self, view: _HasGeometry, part: int, total: float, *, undo: bool = False
    ) -> None:
        super().__init__()
        self._view, self._part, self._total, self._undo = view, part, total, undo

    def transform_non_affine(self, values: ArrayLike) -> Floats:
        triangle, pairs = self._view.triangle(), np.asarray(values, dtype=float)
        if self._undo:
            share = triangle.shares(pairs)[:, self._part]
        else:
            share = pairs[:, 0] / self._total
        if self._undo or len(pairs) > 2 or not len(pairs):
            start, stop = (triangle.endpoints(self._part, share, end) for end in (0, 1))
        else:
            lines = np.array(
                [triangle.line(self._part, item) for item in share.tolist()]
            )
            start, stop = lines[:, 0], lines[:, 1]
        line = stop - start
        if not self._undo:
            points: Floats = start + pairs[:, 1:] * line
            return points
        length = np.maximum((line * line).sum(axis=1), np.finfo(float).tiny)
        fraction = ((pairs - start) * line).sum(axis=1) / length
        return np.column_stack([share * self._total, fraction])

    def inverted(self) -> "GridLines":
        return GridLines(self._view, self._part, self._total, undo=not self._undo)
