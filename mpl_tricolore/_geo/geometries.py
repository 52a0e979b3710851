"""Reads a column of geometries into `Shapes`, and finds those that are equal.

shapely reads its own all at once. Anything else needs the geo interface.
"""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import shown, warn
from .._input.missing import is_missing
from .._math.types import Array, Floats, Ints
from .shapes import Kind, Shapes, runs

_KINDS = {"Point": Kind.POINT, "LineString": Kind.LINE, "Polygon": Kind.POLYGON}
_KINDS["LinearRing"] = Kind.LINE
#: shapely's type ids from this one on are those of collections.
_MULTIPOINT = 4


def read_shapes(geometries: Iterable[object]) -> Shapes:
    """Return each row's shape. Empty ones are of the kind that most others are."""
    column = _as_array(geometries)
    shapely = sys.modules.get("shapely")
    native = np.zeros(len(column), dtype=bool)
    if shapely is not None and hasattr(shapely, "is_geometry"):  # since version 2
        native = shapely.is_geometry(column)
    shapes = _read_mappings(column, np.flatnonzero(~native))
    if native.any():
        own = _read_shapely(column, np.flatnonzero(native))
        shapes = replace(own, kinds=np.maximum(own.kinds, shapes.kinds)).merged(shapes)
    shapes = _finite(shapes)
    counts = np.bincount(shapes.kinds[shapes.counts > 0], minlength=3)
    kinds = np.where(shapes.counts > 0, shapes.kinds, 2 - counts[::-1].argmax())
    return replace(shapes, kinds=kinds).closed().oriented()


def _as_array(geometries: Any) -> Array:
    if hasattr(geometries, "geom_type"):  # geopandas', which is slow to iterate over
        return np.asarray(geometries)
    return np.fromiter(geometries, dtype=object)


def _finite(shapes: Shapes) -> Shapes:
    """Drop the vertices that have no place. As in matplotlib, they interrupt a line."""
    lost = ~(np.isfinite(shapes.xy[:, 0]) & np.isfinite(shapes.xy[:, 1]))
    if not lost.any():
        return shapes
    gaps = np.flatnonzero(lost & shapes.per_vertex(shapes.ring_kinds == Kind.LINE))
    starts = np.union1d(shapes.starts, gaps)
    rings, sizes = np.searchsorted(shapes.lasts, starts), np.diff([*starts, len(lost)])
    split = replace(
        shapes, rows=shapes.rows[rings], outer=shapes.outer[rings], sizes=sizes
    )
    return split.without(lost)


def _highest_kinds(count: int, rows: Ints, kinds: Ints) -> Ints:
    """Return each row's kind. Repairing a polygon can leave bits of line beside it."""
    highest = np.zeros(count, dtype=int)
    np.maximum.at(highest, rows, kinds)
    return highest


def _read_shapely(column: Array, rows: Ints) -> Shapes:
    import shapely

    parts = column[rows]
    while (shapely.get_type_id(parts) >= _MULTIPOINT).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        rows = rows[index]
    own = np.where(shapely.is_empty(parts), -1, shapely.get_dimensions(parts))
    kinds = _highest_kinds(len(column), rows, own)
    parts, rows = parts[own == kinds[rows]], rows[own == kinds[rows]]
    # Taking a polygon apart copies it, so only those with holes are.
    rings = 1 + shapely.get_num_interior_rings(parts)
    sizes = np.repeat(shapely.get_num_coordinates(parts), rings).astype(np.intp)
    holed = shapely.get_rings(parts[rings > 1])
    sizes[np.repeat(rings > 1, rings)] = shapely.get_num_coordinates(holed)
    outer = np.zeros(len(sizes), dtype=bool)
    outer[rings.cumsum() - rings] = True
    xy = shapely.get_coordinates(parts)
    return Shapes(kinds, np.repeat(rows, rings), outer, sizes, xy).take(sizes > 0)


def _read_mappings(column: Array, rows: Ints) -> Shapes:
    found = [
        (row, *piece) for row in rows.tolist() for piece in _pieces(column[row], row)
    ]
    own = np.array([(row, kind) for row, kind, _ in found], dtype=int).reshape(-1, 2)
    kinds = _highest_kinds(len(column), own[:, 0], own[:, 1])
    highest = kinds.tolist()
    return Shapes.of_pieces(
        kinds, [(row, rings) for row, kind, rings in found if kind == highest[row]]
    )


def _pieces(geometry: object, row: int) -> Iterator[tuple[Kind, list[Floats]]]:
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
            yield from _pieces(member, row)
        return
    kind = _KINDS.get(name.removeprefix("Multi"))
    if kind is None:
        raise TypeError(
            f"The geometry in row {row} is a {name or type(shape).__name__}. Pass "
            "polygons, lines or points, from shapely or as GeoJSON geometries."
        )
    members = shape["coordinates"]
    for member in filter(len, members if name.startswith("Multi") else [members]):
        rings = member if kind is Kind.POLYGON else [member]
        if len(rings[0]):
            rings = filter(len, rings)
            yield kind, [np.array(ring, dtype=float, ndmin=2)[:, :2] for ring in rings]


def _first_equal(shapes: Shapes, *, directed: bool) -> Ints:
    """Return for each row the first that has its shape, or -1 if it is empty.

    Shapes are equal wherever a ring starts. Lines that are *directed* also have their
    vertices in the same order.
    """
    rows = np.flatnonzero(shapes.counts)
    firsts = np.full(len(shapes), -1)
    firsts[rows] = rows
    rings = np.searchsorted(shapes.rows, rows)
    corners = np.fmin.reduceat(shapes.boxes[:, :2], rings)
    corners = np.hstack([corners, np.fmax.reduceat(shapes.boxes[:, 2:], rings)])
    # Only shapes with the same box are compared.
    boxes = np.ascontiguousarray(corners + 0.0).view("V32").ravel()
    _, box, sharing = np.unique(boxes, return_inverse=True, return_counts=True)
    rows = rows[sharing[box] > 1]
    if not len(rows):
        return firsts
    points = np.ascontiguousarray(shapes.xy + 0.0)  # never a negative zero
    outlines = runs(points.view(complex).ravel(), shapes.counts)
    copies: dict[tuple[int, bytes], int] = {}
    known: dict[tuple[int, bytes], int] = {}
    for row, kind in zip(rows.tolist(), shapes.kinds[rows].tolist(), strict=True):
        outline = outlines[row]
        if (copy := (kind, outline.tobytes())) not in copies:
            if not (directed and kind == Kind.LINE):
                outline = np.unique(outline)
            copies[copy] = known.setdefault((kind, outline.tobytes()), row)
        firsts[row] = copies[copy]
    return firsts


def factorize_shapes(geometries: Iterable[object]) -> tuple[Ints, list[str]]:
    """Give equal shapes one code, and empty ones -1. A label names the first row."""
    column = _as_array(geometries)
    # A long table mostly repeats the very same objects, which are read once.
    ids = np.fromiter(map(id, column), np.uint64, len(column))
    _, rows, same = np.unique(ids, return_index=True, return_inverse=True)
    distinct = np.full(len(column), None)
    distinct[rows] = column[rows]
    firsts = _first_equal(read_shapes(distinct), directed=True)[rows[same]]
    named = np.unique(firsts[firsts >= 0])
    codes = np.where(firsts < 0, -1, np.searchsorted(named, firsts))
    return codes, [f"as in row {row}" for row in named.tolist()]


def warn_duplicate_shapes(
    shapes: Shapes, panels: Sequence[Ints | slice], *, sized: bool
) -> None:
    """Warn of rows that have the same shape and are drawn in the same panel.

    Of a line there and one back, both show if they are *sized*.
    """
    codes = _first_equal(shapes, directed=sized)
    for panel in panels:
        rows = np.arange(len(shapes))[panel]
        rows = rows[codes[rows] >= 0]
        _, first, same = np.unique(codes[rows], return_index=True, return_inverse=True)
        firsts = rows[first[same]]
        if len(repeats := np.flatnonzero(firsts != rows)):
            more = f", and {len(repeats) - 1:,} more repeat one" * (len(repeats) > 1)
            one, other = firsts[repeats[0]], rows[repeats[0]]
            warn(
                f"Rows {one} and {other} of data have identical "
                f"{Kind(shapes.kinds[one]).name.lower()}s{more}. One covers the other, "
                "yet all count toward a learned center. Keep one row for each place, "
                "add them up, or draw them with facet. For a row for each group, pass "
                "group= and value=."
            )
            return
