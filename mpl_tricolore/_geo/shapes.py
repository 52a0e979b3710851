"""The polygons, lines and points of a table, in a few flat arrays.

A row has pieces, and a piece has rings. A polygon's rings are closed: the outer one
counterclockwise, then its holes clockwise. A line or a point is a piece with one ring.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from matplotlib.path import Path

from .._math.types import Array, Bools, Floats, Ints

_Items = TypeVar("_Items", Array, list[Any])


class Kind(IntEnum):
    """The kinds of shapes, by their dimension."""

    POINT = 0
    LINE = 1
    POLYGON = 2


@dataclass(frozen=True)
class Shapes:
    """Each row's geometry. An empty or missing one has no rings, and no ring is empty.

    The rings are in the order of their rows.
    """

    kinds: Ints  #: of each row
    rows: Ints  #: of each ring
    outer: Bools  #: whether a ring is the first of its piece
    sizes: Ints  #: how many vertices each ring has
    xy: Floats

    @classmethod
    def of_pieces(
        cls, kinds: Ints, pieces: Sequence[tuple[int, Sequence[Floats]]]
    ) -> "Shapes":
        """Gather pieces, each given as its row and its rings."""
        rings = [ring for _, own in pieces for ring in own]
        return cls(
            kinds,
            np.array([row for row, own in pieces for _ in own], dtype=np.intp),
            np.array([i == 0 for _, own in pieces for i in range(len(own))], bool),
            np.fromiter(map(len, rings), np.intp, len(rings)),
            np.concatenate([np.empty((0, 2)), *rings]),
        )

    def __len__(self) -> int:
        return len(self.kinds)

    @cached_property
    def starts(self) -> Ints:
        """Each ring's first vertex."""
        return np.asarray(self.sizes.cumsum() - self.sizes)

    @cached_property
    def lasts(self) -> Ints:
        """Each ring's last vertex."""
        return self.starts + self.sizes - 1

    @cached_property
    def pieces(self) -> Ints:
        """Each ring's piece."""
        return np.asarray(self.outer.cumsum() - 1)

    @cached_property
    def counts(self) -> Ints:
        """How many vertices each row has."""
        return np.bincount(self.rows, self.sizes, len(self)).astype(np.intp)

    @cached_property
    def ring_kinds(self) -> Ints:
        """Each ring's `Kind`."""
        return self.kinds[self.rows]

    @cached_property
    def boxes(self) -> Floats:
        """Each ring's ``(x0, y0, x1, y1)``, apart from vertices that are NaN."""
        ends = [f.reduceat(self.xy, self.starts) for f in (np.fmin, np.fmax)]
        return np.hstack(ends)

    @cached_property
    def areas(self) -> Floats:
        """Each ring's area, which is positive if it runs counterclockwise."""
        return self._fans()[2]

    def per_vertex(self, values: Array) -> Array:
        """Repeat each ring's value for its vertices."""
        return np.repeat(values, self.sizes, axis=0)

    def any_in_ring(self, vertices: Bools) -> Bools:
        """Tell which rings have one of the *vertices*."""
        found: Bools = np.logical_or.reduceat(vertices, self.starts)
        return found

    def whole_pieces(self, rings: Bools) -> Bools:
        """Choose all rings of the pieces that have one of the *rings*."""
        return np.isin(self.pieces, self.pieces[rings])

    def steps(self, values: Floats) -> Floats:
        """Return the change from each vertex to the next, or 0 at a ring's end."""
        steps = np.empty_like(values)
        with np.errstate(invalid="ignore"):
            np.subtract(values[1:], values[:-1], out=steps[:-1])
        steps[self.lasts] = 0
        return steps

    def running_sum(self, steps: Array) -> Array:
        """Add up the *steps* of each ring that lead to each of its vertices."""
        sums = steps.cumsum() - steps
        within: Array = sums - self.per_vertex(sums[self.starts])
        return within

    def take(self, rings: Bools | Ints) -> "Shapes":
        """Keep some rings, or put them in another order."""
        if rings.dtype == bool and rings.all():
            return self
        sizes = self.sizes[rings]
        xy = self.xy.take(joined_ranges(self.starts[rings], sizes), axis=0)
        return Shapes(self.kinds, self.rows[rings], self.outer[rings], sizes, xy)

    def merged(self, other: "Shapes") -> "Shapes":
        """Add the pieces of *other*, which has the same rows."""
        if not len(other.rows):
            return self
        both = Shapes(
            self.kinds,
            np.concatenate([self.rows, other.rows]),
            np.concatenate([self.outer, other.outer]),
            np.concatenate([self.sizes, other.sizes]),
            np.concatenate([self.xy, other.xy]),
        )
        return both.take(np.argsort(both.rows, kind="stable"))

    def inserted(self, after: Ints, xy: Floats) -> "Shapes":
        """Put the vertices *xy* into rings, each *after* one of their vertices."""
        if not len(after):
            return self
        rings = np.searchsorted(self.lasts, after)
        sizes = self.sizes + np.bincount(rings, minlength=len(self.sizes))
        return replace(self, sizes=sizes, xy=np.insert(self.xy, after + 1, xy, axis=0))

    def without(self, vertices: Bools) -> "Shapes":
        """Drop some vertices, and the rings and pieces that are left with too few."""
        if not vertices.any():
            return self
        sizes = np.add.reduceat(~vertices, self.starts, dtype=np.intp)
        enough = sizes > self.ring_kinds
        rest = replace(self, sizes=sizes, xy=self.xy[~vertices])
        return rest.take(enough & enough[self.outer][self.pieces])

    def closed(self) -> "Shapes":
        """End each ring of a polygon where it starts."""
        apart = (self.xy[self.starts] != self.xy[self.lasts]).any(axis=1)
        apart &= self.ring_kinds == Kind.POLYGON
        return self.inserted(self.lasts[apart], self.xy[self.starts[apart]])

    def oriented(self) -> "Shapes":
        """Turn outer rings counterclockwise and holes clockwise, so that holes show."""
        wrong = ((self.areas > 0) != self.outer) & (self.ring_kinds == Kind.POLYGON)
        if not wrong.any():
            return self
        order = np.arange(len(self.xy))
        backward = self.per_vertex(self.starts + self.lasts) - order
        order = np.where(self.per_vertex(wrong), backward, order)
        return replace(self, xy=self.xy.take(order, axis=0))

    def each_piece(self) -> list[tuple[int, list[Floats]]]:
        """Return each piece's row and rings, as `of_pieces` takes them."""
        rings = runs(self.xy, self.sizes)
        pieces = runs(rings, np.bincount(self.pieces))
        return list(zip(self.rows[self.outer].tolist(), pieces, strict=True))

    def paths(self) -> list[Path]:
        """Return a path for each row, with all of its pieces."""
        codes = np.full(len(self.xy), Path.LINETO, dtype=Path.code_type)
        codes[self.lasts[self.ring_kinds == Kind.POLYGON]] = Path.CLOSEPOLY
        codes[self.starts] = Path.MOVETO
        return list(map(Path, runs(self.xy, self.counts), runs(codes, self.counts)))

    def lengths(self, scale: Floats) -> Floats:
        """Return the length of each row's rings, with x and y times *scale*."""
        edges = np.hypot(*(self.steps(self.xy) * scale).T)
        return np.bincount(self.per_vertex(self.rows), edges, len(self)).astype(float)

    def middles(self, apart: float = np.inf) -> Floats:
        """Return a point for each row's disc: within its largest polygon, or its mean.

        Points that are farther *apart* in x lie at both edges of a map. One of them
        stands for all.
        """
        middles = np.full((len(self), 2), np.nan)
        points = self.take(self.ring_kinds != Kind.POLYGON)
        rows = np.flatnonzero(points.counts)
        counts = points.counts[rows]
        firsts = counts.cumsum() - counts
        means = np.add.reduceat(points.xy, firsts) / counts[:, None]
        low, high = (f.reduceat(points.xy[:, 0], firsts) for f in (np.fmin, np.fmax))
        middles[rows] = np.where(high - low > apart, points.xy[firsts].T, means.T).T
        polygons = self.take(self.ring_kinds == Kind.POLYGON)
        areas = np.bincount(polygons.pieces, polygons.areas)
        largest = _largest_of_each(polygons.rows[polygons.outer], areas)
        polygons = polygons.take(np.isin(polygons.pieces, largest))
        middles[polygons.rows[polygons.outer]] = polygons._points_within()
        return middles

    def _fans(self) -> tuple[list[Floats], Floats, Floats]:
        """Cut each ring into triangles that meet at its first vertex.

        Return x and y from there, twice each triangle's area, and the rings' areas.
        """
        with np.errstate(invalid="ignore"):
            x, y = (z - self.per_vertex(z[self.starts]) for z in self.xy.T)
            doubled = np.zeros(len(x))
            np.subtract(x[:-1] * y[1:], x[1:] * y[:-1], out=doubled[:-1])
            doubled[self.lasts] = 0
            return [x, y], doubled, np.add.reduceat(doubled, self.starts) / 2

    def _points_within(self) -> Floats:
        """Return each piece's centroid, or the middle of the widest chord beside it."""
        offsets, doubled, areas = self._fans()
        origins, area = self.xy[self.starts], np.bincount(self.pieces, areas)
        points = origins[self.outer]
        for dim, z in enumerate(offsets):
            moments = np.add.reduceat(doubled * (z + np.roll(z, -1)), self.starts) / 6
            moments += areas * (origins[:, dim] - points[self.pieces, dim])
            sums = np.bincount(self.pieces, moments)
            points[area > 0, dim] += sums[area > 0] / area[area > 0]
        above = self.xy[:, 1] > self.per_vertex(points[self.pieces, 1])
        edges = np.setdiff1d(np.flatnonzero(above[:-1] != above[1:]), self.lasts)
        pieces = self.pieces[np.searchsorted(self.lasts, edges)]
        (x0, y0), (x1, y1) = self.xy[edges].T, self.xy[edges + 1].T
        x = x0 + (points[pieces, 1] - y0) / (y1 - y0) * (x1 - x0)
        # A closed ring crosses a height an even number of times.
        order = np.lexsort((x, pieces))
        left, right, pieces = x[order[::2]], x[order[1::2]], pieces[order[::2]]
        inside = (left < points[pieces, 0]) & (points[pieces, 0] < right)
        widest = _largest_of_each(pieces, right - left)
        widest = widest[~np.isin(pieces[widest], pieces[inside])]
        points[pieces[widest], 0] = (left[widest] + right[widest]) / 2
        return points


def runs(items: _Items, counts: Ints) -> list[_Items]:
    """Cut a list or an array into runs of these lengths."""
    ends = [0, *counts.cumsum().tolist()]
    return [items[start:stop] for start, stop in pairwise(ends)]


def joined_ranges(starts: Ints, lengths: Ints) -> Ints:
    """Return the numbers of several ranges, one range after the other."""
    shifts = starts - (lengths.cumsum() - lengths)
    return np.asarray(np.arange(lengths.sum()) + np.repeat(shifts, lengths))


def _largest_of_each(groups: Ints, values: Array) -> Ints:
    """Return where each group has its largest value first."""
    order = np.lexsort((-values, groups))
    return order[np.unique(groups[order], return_index=True)[1]]
