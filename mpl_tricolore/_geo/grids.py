"""Finds the cells under given points, in a grid that is turned or curved.

A curved grid is a mesh of quadrilaterals. To project them would tear those at a map's
edge and around a pole, so the search runs the other way, from the points:

1. Longitude and latitude become vectors, which have neither a seam nor a pole.
2. The points are seen from the Earth's center on the faces of a cube, where the great
   circles between the cells' corners are straight. A planar grid has a single face.
3. On each face the points are sorted into square bins. A cell tests the points in the
   bins under its bounding box, against its two triangles.

The corners are worked out tile by tile, so that only the coordinates stay in memory.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .._math.types import Array, Bools, Floats, Ints
from .crs import wrap_around
from .shapes import joined_ranges

_TILE = 128  # cells along a side
_SAMPLE = 181  # points along a side, in an outline
#: The corners of a cell, in turn, as steps along the rows and along the columns.
_CORNERS = np.array([(0, 0), (0, 1), (1, 1), (1, 0)])
#: A cell with a neighbor so many times farther than its nearest lies at a break in the
#: grid, as around the seas that ocean models move onto land.
_BREAK = 4.0
_LEAST_RING = 8  # cells, for a grid to go around
_LEAST_DEPTH = 1e-3  # of a corner that can be seen on a face of the cube
_SLACK = 1e-9  # in cells


def points_in(extent: Sequence[float]) -> Floats:
    """Return points that cover a rectangle, of shape (n, 2)."""
    sides = (np.linspace(a, b, _SAMPLE) for a, b in np.reshape(extent, (2, 2)))
    return np.reshape(np.meshgrid(*sides), (2, -1)).T


@dataclass(frozen=True, eq=False)
class TurnedGrid:
    """Equal cells, whose rows need not run east."""

    matrix: Floats  #: from a column, a row and 1 to x and y
    shape: tuple[int, int]

    @classmethod
    def through(cls, x: Array, y: Array) -> "TurnedGrid | None":
        """Return the grid that has these centers, if there is one."""
        if min(x.shape) < 2:
            return None
        cells = np.meshgrid(*(_spread(size, 9) for size in x.shape), indexing="ij")
        rows, columns = (index.ravel() for index in cells)
        places = np.column_stack([columns + 0.5, rows + 0.5, np.ones(len(rows))])
        centers = np.column_stack([x[rows, columns], y[rows, columns]]).astype(float)
        if not np.isfinite(centers).all():
            return None
        matrix = np.linalg.lstsq(places, centers, rcond=None)[0].T
        side = np.linalg.svd(matrix[:, :2], compute_uv=False).min()
        fits = np.abs(places @ matrix.T - centers).max() < 0.01 * side
        return cls(matrix, (len(x), x.shape[1])) if fits else None

    def outline(self) -> Floats:
        """Return points that cover it, of shape (n, 2)."""
        places = points_in((0, self.shape[1], 0, self.shape[0]))
        return np.asarray(places @ self.matrix[:, :2].T + self.matrix[:, 2])

    def locate(self, points: Floats, period: float | None) -> Floats:
        """Return the rows and the columns at *points*, as fractions."""
        middle = self.matrix[0] @ [self.shape[1] / 2, self.shape[0] / 2, 1]
        xy = np.array([wrap_around(points[:, 0], middle, period), points[:, 1]])
        places = np.linalg.inv(self.matrix[:, :2]) @ (xy - self.matrix[:, 2:])
        return np.asarray(places[::-1])


class CurvedGrid:
    """Cells around the centers *x* and *y*, which are degrees if it is *spherical*.

    *bounds* are the x and the y of each cell's four corners, in any order around it.
    """

    def __init__(
        self, x: Array, y: Array, bounds: tuple[Array, Array] | None, *, spherical: bool
    ) -> None:
        self.shape, self._spherical = (len(x), x.shape[1]), spherical
        self._x, self._y = np.where(_is_filler(x, y), np.nan, x), np.array(y)
        self._bounds = None if bounds is None else np.array(bounds)
        self._closed = [self._is_closed(axis) for axis in (0, 1)]
        self._tiles = []
        outline: list[Floats] = [np.empty((0, 3))]
        # Of a fine grid, some corners; of a coarse one, also points between them.
        step = max(x.size // _SAMPLE**2, 1) | 1
        between = min(max(_SAMPLE**2 // x.size, 1), 32)
        shares = np.arange(between).reshape(-1, 1, 1, 1) / between
        for tile in itertools.product(*(range(0, n, _TILE) for n in self.shape)):
            corners = self._corners(*tile)[1]
            if corners.size:
                flat = corners.transpose(1, 0, 2).reshape(3, -1)
                bulge = _width(corners).max() ** 2 * spherical
                box = flat.min(axis=1) - bulge, flat.max(axis=1) + bulge
                self._tiles.append((tile, box))
                ends = np.r_[flat.argmin(axis=1), flat.argmax(axis=1)]
                some = corners[..., ::step]
                edges = some + shares * (np.roll(some, 1, axis=0) - some)
                outline += [np.moveaxis(edges, 2, -1).reshape(-1, 3), flat.T[ends]]
        if spherical:
            covered = self.locate(np.array([(0.0, 90.0), (0.0, -90.0)]), None)[0] >= 0
            outline.append(np.array([(0.0, 0.0, 1.0), (0.0, 0.0, -1.0)])[covered])
        self._outline = self._as_points(np.concatenate(outline))

    def outline(self) -> Floats:
        """Return points that cover it, of shape (n, 2)."""
        return self._outline

    def _as_points(self, vectors: Floats) -> Floats:
        """Undo `_vectors`. The longitudes are in one piece, if they can be."""
        x, y, z = vectors.T
        if not (self._spherical and len(x)):
            return np.column_stack([x, y])
        lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        around = np.sort(lon)
        gaps = np.diff(around, append=around[0] + 360)
        known = self._x[np.abs(self._y) <= 90]
        middle = float(np.nanmin(known) + np.nanmax(known)) / 2
        if gaps.max() > max(4 * np.partition(gaps, -2)[-2], 20):
            opposite = around[gaps.argmax()] + gaps.max() / 2
            middle = float(wrap_around(opposite + 180, middle + 1, 360))
            return np.column_stack([wrap_around(lon, middle, 360), lat])
        # It goes around the globe, and is cut where the file's longitudes are.
        points = np.column_stack([wrap_around(lon, middle, 360), lat])
        return np.vstack([points, [(middle + end, lat[0]) for end in (-180, 180)]])

    def locate(self, points: Floats, period: float | None) -> Floats:
        """Return the rows and the columns at *points*, as fractions, or else NaN."""
        vectors = self._vectors(*points.T)
        known = np.flatnonzero(np.isfinite(vectors).all(axis=0))
        places, widths = np.full((2, len(points)), np.nan), np.full(len(points), np.inf)
        faces = list(_Face.all_of(vectors.take(known, 1), known, self._spherical))
        for tile, box in self._tiles:
            if not (near := [face for face in faces if face.reaches(*box)]):
                continue
            cells, corners = self._corners(*tile)
            own = _width(corners)
            for face in near:
                point, cell, within = face.search(corners)
                # Where cells overlap, the smallest is written last.
                order = np.argsort(-own[cell], kind="stable")
                order = order[own[cell[order]] < widths[point[order]]]
                point, cell = point[order], cell[order]
                places[:, point] = cells[:, cell] + within[:, order]
                widths[point] = own[cell]
        return places

    def _vectors(self, x: Array, y: Array) -> Floats:
        """Return points in space, along the first axis."""
        x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        if not self._spherical:
            return np.array([x, y, np.ones(x.shape)])
        valid = (np.abs(x) <= 1000) & (np.abs(y) <= 90.001)  # and no fill value
        lon, lat = np.radians(np.where(valid, [x, y], np.nan))
        radius = np.cos(lat)
        return np.array([radius * np.cos(lon), radius * np.sin(lon), np.sin(lat)])

    def _is_closed(self, axis: int) -> bool:
        """Test whether the last cells along an axis lie beside the first."""
        if self.shape[axis] < _LEAST_RING:
            return False
        ends = (
            np.moveaxis(a.take([-1, 0, 1], axis), axis, 0) for a in (self._x, self._y)
        )
        last, first, second = self._vectors(*ends).swapaxes(0, 1)
        return bool(
            np.mean(_squared(2 * first - second - last) < _squared(second - first) / 4)
            > 0.5
        )

    def _centers(self, top: int, left: int) -> Floats:
        """Return the centers of a tile's cells, and of one more on each side."""
        rows, columns = (
            np.arange(start - 1, min(start + _TILE, size) + 1)
            for start, size in zip((top, left), self.shape, strict=True)
        )
        wrapped = np.ix_(rows % self.shape[0], columns % self.shape[1])
        centers = self._vectors(self._x[wrapped], self._y[wrapped])
        for axis, index in enumerate((rows, columns)):
            lines = np.moveaxis(centers, axis + 1, 0)
            for end, inward in (0, 1), (-1, -1):
                if not (self._closed[axis] or 0 <= index[end] < self.shape[axis]):
                    near, far = lines[end + inward], lines[end + 2 * inward]
                    # On a sphere, the step goes on along its great circle.
                    cosine = (near * far).sum(axis=0) if self._spherical else 1
                    lines[end] = (
                        2 * cosine * near - far if self.shape[axis] > 1 else near
                    )
        return centers

    def _corners(self, top: int, left: int) -> tuple[Ints, Floats]:
        """Return a tile's cells that have a place, and their corners: (4, 3, n)."""
        corners = _between(self._centers(top, left))
        if self._bounds is not None:
            x, y = self._bounds[:, top : top + _TILE, left : left + _TILE]
            corners = _in_order(np.moveaxis(self._vectors(x, y), -1, 0), corners)
        cells = np.add(np.indices(corners.shape[2:]).reshape(2, -1), [[top], [left]])
        corners = corners.reshape(4, 3, -1)
        placed = _width(corners) > 0
        corners = corners.compress(placed, axis=-1)
        if self._spherical:
            corners /= np.sqrt(_squared(corners, 1))[:, None]
        return cells[:, placed], corners


def _is_filler(x: Array, y: Array) -> Bools:
    """Mark blocks of equal centers, which a model writes where it has left out land."""
    down = (x[1:] == x[:-1]) & (y[1:] == y[:-1])
    across = (x[:, 1:] == x[:, :-1]) & (y[:, 1:] == y[:, :-1])
    down, across = np.pad(down, [(1, 1), (0, 0)]), np.pad(across, [(0, 0), (1, 1)])
    return np.asarray((down[1:] | down[:-1]) & (across[:, 1:] | across[:, :-1]))


def _between(centers: Floats) -> Floats:
    """Return the corners of the inner cells, halfway to their neighbors."""
    rows = centers[:, 1:] + centers[:, :-1]
    shared = (rows[:, :, 1:] + rows[:, :, :-1]) / 4
    height, width = shared.shape[1] - 1, shared.shape[2] - 1
    corners = np.array([shared[:, j : j + height, i : i + width] for j, i in _CORNERS])
    # At a break or a hole, a cell is as large as the step to its nearer neighbor.
    own = centers[:, 1:-1, 1:-1]
    down = _shorter(own - centers[:, :-2, 1:-1], centers[:, 2:, 1:-1] - own)
    across = _shorter(own - centers[:, 1:-1, :-2], centers[:, 1:-1, 2:] - own)
    usual = _squared(down) + _squared(across)
    broken = np.zeros(usual.shape, dtype=bool)
    for j, i in itertools.product(range(3), repeat=2):
        neighbor = centers[:, j : j + height, i : i + width]
        broken |= ~(_squared(neighbor - own) <= _BREAK**2 * usual)
    for corner, (j, i) in zip(corners, _CORNERS - 0.5, strict=True):
        corner[:, broken] = own[:, broken] + j * down[:, broken] + i * across[:, broken]
    corners[:, :, _squared(down) * _squared(across) == 0] = np.nan
    return corners


def _in_order(given: Floats, estimated: Floats) -> Floats:
    """Turn the *given* corners to run as the *estimated* do, which fill any holes."""
    turns = [
        np.roll(order, n) for order in ([0, 1, 2, 3], [3, 2, 1, 0]) for n in range(4)
    ]
    few = np.s_[..., ::5, ::5]
    errors = np.array(
        [_squared(given[t][few] - estimated[few], 1).sum(0) for t in turns]
    )
    votes = (errors == errors.min(axis=0)).sum(axis=(1, 2))
    given = given[turns[votes.argmax()]]
    # Files have bounds at the breaks too, and these reach across.
    plausible = _width(given) <= _BREAK * np.nan_to_num(_width(estimated), nan=np.inf)
    return np.where(plausible & (_width(given) > 0), given, estimated)


def _shorter(one: Floats, other: Floats) -> Floats:
    return np.where((_squared(one) <= _squared(other)) | np.isnan(other[0]), one, other)


def _squared(vectors: Floats, axis: int = 0) -> Floats:
    """Return the squared lengths of vectors whose components lie along *axis*."""
    return np.asarray(np.square(vectors).sum(axis=axis))


def _width(corners: Floats) -> Floats:
    """Return each cell's longer diagonal."""
    diagonals = _squared(corners[2] - corners[0]), _squared(corners[3] - corners[1])
    return np.sqrt(np.maximum(*diagonals))


def _spread(size: int, most: int) -> Ints:
    return np.linspace(0, size - 1, min(size, most)).round().astype(np.intp)


class _Face:
    """The points that are seen on one face of the cube, sorted into bins."""

    def __init__(self, vectors: Floats, points: Ints, axis: int, sign: int) -> None:
        self._axis, self._sign = axis, sign
        self._box = vectors.min(axis=1), vectors.max(axis=1)
        xy = self._flatten(vectors)
        self._low, self._high = xy.min(axis=1)[:, None], xy.max(axis=1)[:, None]
        self._count = int(len(points) ** 0.5) + 1  # of bins along each side
        columns, rows = self._bins(xy)
        bins = rows * self._count + columns
        order = np.argsort(bins)
        self._xy, self._points = xy.take(order, 1), points[order]
        self._starts = np.r_[0, np.bincount(bins, minlength=self._count**2).cumsum()]

    @classmethod
    def all_of(
        cls, vectors: Floats, points: Ints, spherical: bool
    ) -> Iterator["_Face"]:
        """Yield the faces that have any of the *points*."""
        nearest = np.abs(vectors).argmax(axis=0) if spherical else 2
        for axis, sign in itertools.product(range(3), (1, -1)):
            own = (nearest == axis) & (sign * vectors[axis] > 0)
            if own.any():
                yield cls(vectors.compress(own, axis=1), points[own], axis, sign)

    def reaches(self, low: Floats, high: Floats) -> bool:
        """Test whether any of its points may lie in a box in space."""
        return bool((low <= self._box[1]).all() and (high >= self._box[0]).all())

    def search(self, corners: Floats) -> tuple[Ints, Ints, Floats]:
        """Return the points that lie in a cell, that cell, and where in it they are."""
        quads = self._flatten(corners.swapaxes(0, 1))
        low, high = quads.min(axis=1), quads.max(axis=1)
        cell = np.flatnonzero(((low <= self._high) & (high >= self._low)).all(axis=0))
        first, last = self._bins(low.take(cell, 1)), self._bins(high.take(cell, 1))
        owner, row = _expand(first[1], last[1] + 1)
        start = row * self._count
        run, point = _expand(
            self._starts[start + first[0, owner]],
            self._starts[start + last[0, owner] + 1],
        )
        cell = cell[owner[run]]
        a, b, c, d = quads.swapaxes(0, 1)
        offset = self._xy.take(point, 1) - a.take(cell, 1)
        found = []
        for across, down, lower in (b - a, c - b, False), (c - d, d - a, True):
            with np.errstate(divide="ignore", invalid="ignore"):
                area = across[0] * down[1] - across[1] * down[0]
                across, down = (
                    (across / area).take(cell, 1),
                    (down / area).take(cell, 1),
                )
                column = offset[0] * down[1] - offset[1] * down[0]
                line = offset[1] * across[0] - offset[0] * across[1]
            less, more = (column, line) if lower else (line, column)
            hit = (less >= -_SLACK) & (less <= more + _SLACK) & (more <= 1 + _SLACK)
            within = np.array([line[hit], column[hit]]).clip(0, 1 - 1e-6)
            found.append((self._points[point[hit]], cell[hit], within))
        points, cells, places = zip(*found, strict=True)
        return np.concatenate(points), np.concatenate(cells), np.hstack(places)

    def _flatten(self, vectors: Floats) -> Floats:
        depth = self._sign * vectors[self._axis]
        depth = np.where(depth > _LEAST_DEPTH, depth, np.nan)
        return np.asarray(np.delete(vectors, self._axis, axis=0) / depth)

    def _bins(self, xy: Floats) -> Ints:
        spans = np.maximum(self._high - self._low, 1e-300)
        shares = (xy.clip(self._low, self._high) - self._low) / spans
        return np.asarray(np.minimum(shares * self._count, self._count - 1), np.intp)


def _expand(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Join ranges, and tell for each number which range it is from."""
    lengths = stops - starts
    return np.repeat(np.arange(len(lengths)), lengths), joined_ranges(starts, lengths)
