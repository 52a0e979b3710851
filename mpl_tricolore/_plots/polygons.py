"""Reads polygons from anything that has the geo interface, such as shapely's."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.path import Path

from .._input.limits import shown
from .._input.missing import is_missing
from .._input.numbers import is_instance
from .._input.types import Table
from .._input.warning import warn
from .._math.types import Floats, Ints
from .rows import TableRows

#: Closed rings: the outer one counterclockwise, then its holes clockwise.
Rings = list[Floats]


def geometry_of(data: Table, table: TableRows) -> tuple[Any, Any]:
    """Return a table's shapes, and their ``pyproj.CRS`` if it knows one."""
    if is_instance(data, "geopandas", "GeoDataFrame"):
        shapes = data.geometry
        return shapes, shapes.crs
    column: Any = table.column("geometry", "geometry")
    if crs := getattr(getattr(column, "array", None), "crs", None):  # from geopandas
        return column.array, crs
    return column, None


def read_paths(geometries: Iterable[object]) -> list[Path]:
    """Return one path for each row, which is empty if its geometry is."""
    return [path_of(_read_polygons(shape, row)) for row, shape in enumerate(geometries)]


def path_of(parts: Iterable[Rings]) -> Path:
    """Join polygons into one path."""
    rings = (ring for part in parts for ring in part)
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))


def _read_polygons(geometry: object, row: int) -> Iterator[Rings]:
    """Yield the polygons of one row's geometry."""
    if is_missing(geometry) or getattr(geometry, "is_empty", False):
        return
    shape: Any = getattr(geometry, "__geo_interface__", geometry)
    kind = shape.get("type") if isinstance(shape, Mapping) else type(shape).__name__
    if kind == "GeometryCollection":
        # Repairing a polygon can leave stray lines beside it; they have no area.
        for member in shape["geometries"]:
            if "Point" not in member["type"] and "Line" not in member["type"]:
                yield from _read_polygons(member, row)
        return
    if isinstance(shape, str | bytes):
        reader = "from_wkt" if isinstance(shape, str) else "from_wkb"
        raise TypeError(
            f"The geometry in row {row} is {shown(shape)}, which is not a shape yet. "
            f"Convert the column with geopandas.GeoSeries.{reader}."
        )
    if kind not in ("Polygon", "MultiPolygon") or not isinstance(shape, Mapping):
        raise TypeError(
            f"The geometry in row {row} is a {kind}, but a choropleth needs polygons. "
            "Use scatterplot for points, or GeoDataFrame.plot with compose for lines."
        )
    for rings in [shape["coordinates"]] if kind == "Polygon" else shape["coordinates"]:
        if len(rings):
            yield [_oriented(ring, outer=i == 0) for i, ring in enumerate(rings)]


def warn_duplicate_shapes(
    paths: Sequence[Path], panels: Sequence[Ints | slice]
) -> None:
    """Warn of rows that have the same polygons and are drawn in the same panel."""
    for rows in panels:
        first: dict[bytes, int] = {}
        twins = []
        for row in np.arange(len(paths))[rows].tolist():
            x, y = np.asarray(paths[row].vertices).T
            outline = np.unique(x + 1j * y).tobytes()  # wherever a ring starts
            if outline and first.setdefault(outline, row) != row:
                twins.append((first[outline], row))
        if twins:
            more = f", and {len(twins) - 1:,} more repeat one" * (len(twins) > 1)
            warn(
                f"Rows {twins[0][0]} and {twins[0][1]} of data have identical "
                f"polygons{more}. The last hides the others, yet all count toward a "
                "learned center. Keep one row for each place, add them up, or draw "
                "them with facet."
            )
            return


def _oriented(coordinates: Sequence[Sequence[float]], *, outer: bool) -> Floats:
    ring = np.array(coordinates, dtype=float)[:, :2]
    if (ring[0] != ring[-1]).any():
        ring = np.vstack([ring, ring[0]])
    x, y = (ring - ring[0]).T
    counterclockwise = x[:-1] @ y[1:] > x[1:] @ y[:-1]
    return ring if counterclockwise == outer else ring[::-1]
