"""Reads polygons, lines and points from anything with the geo interface."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from matplotlib.path import Path

from .._errors import shown, warn
from .._input.missing import is_missing
from .._math.types import Floats, Ints

#: A polygon's closed rings: the outer one counterclockwise, then its holes clockwise.
#: A line or a point is a single array of vertices.
Piece = list[Floats]


class Kind(IntEnum):
    """The kinds of shapes, by their dimension."""

    POINT = 0
    LINE = 1
    POLYGON = 2


_KINDS = {"Point": Kind.POINT, "LineString": Kind.LINE, "Polygon": Kind.POLYGON}
_KINDS["LinearRing"] = Kind.LINE


class Shape(NamedTuple):
    """One row's geometry. An empty or missing one has no pieces."""

    kind: Kind
    pieces: list[Piece]

    @property
    def path(self) -> Path:
        """All of its pieces in one path."""
        closed = self.kind is Kind.POLYGON
        lines = (line for piece in self.pieces for line in piece)
        return Path.make_compound_path(*(Path(line, closed=closed) for line in lines))

    @property
    def vertices(self) -> Floats:
        """The vertices of all of its pieces."""
        lines = (line for piece in self.pieces for line in piece)
        return np.concatenate([np.empty((0, 2)), *lines])

    @property
    def middle(self) -> Floats:
        """A point for its disc: within the largest polygon, or amid the points."""
        if not self.pieces:
            return np.full(2, np.nan)
        if self.kind is not Kind.POLYGON:
            return np.asarray(self.vertices.mean(axis=0))
        return _point_within(max(self.pieces, key=lambda p: _moments(p, p[0][0])[2]))

    def identity(self, *, directed: bool = True) -> bytes:
        """Return what equal shapes have in common, wherever a ring starts."""
        x, y = self.vertices.T + 0.0  # never a negative zero
        in_order = directed and self.kind is Kind.LINE
        points = x + 1j * y if in_order else np.unique(x + 1j * y)
        return bytes([self.kind]) + points.tobytes()


def read_shapes(geometries: Iterable[object]) -> list[Shape]:
    """Return each row's shape. Empty ones are of the kind that most others are."""
    shapes = [_read_shape(geometry, row) for row, geometry in enumerate(geometries)]
    counts = np.bincount([shape.kind for shape in shapes if shape.pieces], minlength=3)
    empty = Shape(Kind(2 - int(counts[::-1].argmax())), [])
    return [shape if shape.pieces else empty for shape in shapes]


def _read_shape(geometry: object, row: int) -> Shape:
    # Repairing a polygon can leave bits of line beside it; they have no area.
    found = list(_read_pieces(geometry, row))
    kind = max((kind for kind, _ in found), default=Kind.POLYGON)
    return Shape(kind, [piece for own, piece in found if own is kind])


def _read_pieces(geometry: object, row: int) -> Iterator[tuple[Kind, Piece]]:
    if is_missing(geometry) or getattr(geometry, "is_empty", False):
        return
    shape: Any = getattr(geometry, "__geo_interface__", geometry)
    if isinstance(shape, str | bytes):
        reader = "from_wkt" if isinstance(shape, str) else "from_wkb"
        raise TypeError(
            f"The geometry in row {row} is {shown(shape)}, which is not a shape yet. "
            f"Convert the column with geopandas.GeoSeries.{reader}."
        )
    name = str(shape.get("type")) if isinstance(shape, Mapping) else ""
    if name == "GeometryCollection":
        for member in shape["geometries"]:
            yield from _read_pieces(member, row)
        return
    kind = _KINDS.get(name.removeprefix("Multi"))
    if kind is None:
        raise TypeError(
            f"The geometry in row {row} is a {name or type(shape).__name__}. Pass "
            "polygons, lines or points, from shapely or as GeoJSON geometries."
        )
    members = shape["coordinates"]
    for member in filter(len, members if name.startswith("Multi") else [members]):
        if kind is Kind.POLYGON:
            yield kind, [_oriented(r, outer=i == 0) for i, r in enumerate(member)]
        else:
            yield kind, [np.array(member, dtype=float, ndmin=2)[:, :2]]


def _oriented(coordinates: Sequence[Sequence[float]], *, outer: bool) -> Floats:
    ring = np.array(coordinates, dtype=float)[:, :2]
    if (ring[0] != ring[-1]).any():
        ring = np.vstack([ring, ring[0]])
    x, y = (ring - ring[0]).T
    counterclockwise = x[:-1] @ y[1:] > x[1:] @ y[:-1]
    return ring if counterclockwise == outer else ring[::-1]


def _moments(rings: Piece, origin: Floats) -> Floats:
    """Return a polygon's area times its centroid's x and y, and its area."""
    sums = np.zeros(3)
    for ring in rings:
        x, y = (ring - origin).T
        areas = (x[:-1] * y[1:] - x[1:] * y[:-1]) / 2
        sums += areas @ (x[:-1] + x[1:]) / 3, areas @ (y[:-1] + y[1:]) / 3, areas.sum()
    return sums


def _point_within(rings: Piece) -> Floats:
    """Return the centroid, or else the middle of the widest chord at its height."""
    origin = rings[0][0]
    *moments, area = _moments(rings, origin)
    if not area > 0:
        return np.array(origin)
    x, y = origin + np.array(moments) / area
    starts, ends = (np.vstack([r[cut] for r in rings]) for cut in np.s_[:-1, 1:])
    crossing = (starts[:, 1] > y) != (ends[:, 1] > y)
    (x0, y0), (x1, y1) = starts[crossing].T, ends[crossing].T
    chords = np.sort(x0 + (y - y0) / (y1 - y0) * (x1 - x0)).reshape(-1, 2)
    if len(chords) and not ((chords[:, 0] < x) & (x < chords[:, 1])).any():
        x = chords[np.diff(chords).argmax()].mean()
    return np.array([x, y])


def factorize_shapes(geometries: Iterable[object]) -> tuple[Ints, list[str]]:
    """Give equal shapes one code, and empty ones -1. A label names the first row."""
    rows = list(geometries)  # which keeps each object, and so its id, alive
    seen: dict[Hashable, int] = {}
    known: dict[bytes, int] = {}
    codes, labels = np.empty(len(rows), np.intp), list[str]()
    for row, geometry in enumerate(rows):
        key = getattr(geometry, "wkb", None) or id(geometry)
        if key not in seen:
            shape = _read_shape(geometry, row)
            code = (
                known.setdefault(shape.identity(), len(known)) if shape.pieces else -1
            )
            labels += [f"as in row {row}"] * (code == len(labels))
            seen[key] = code
        codes[row] = seen[key]
    return codes, labels


def warn_duplicate_shapes(
    shapes: Sequence[Shape], panels: Sequence[Ints | slice], *, sized: bool
) -> None:
    """Warn of rows that have the same shape and are drawn in the same panel.

    Of a line there and one back, both show if they are *sized*.
    """
    for rows in panels:
        first: dict[bytes, int] = {}
        repeats = []
        for row in np.arange(len(shapes))[rows].tolist():
            outline = shapes[row].identity(directed=sized)
            if shapes[row].pieces and first.setdefault(outline, row) != row:
                repeats.append((first[outline], row))
        if repeats:
            more = f", and {len(repeats) - 1:,} more repeat one" * (len(repeats) > 1)
            kind = shapes[repeats[0][0]].kind.name.lower()
            warn(
                f"Rows {repeats[0][0]} and {repeats[0][1]} of data have identical "
                f"{kind}s{more}. One covers the other, yet all count toward a learned "
                "center. Keep one row for each place, add them up, or draw them with "
                "facet. For a row for each group, pass group= and value=."
            )
            return
