"""Reads polygons from anything with the geo interface, and converts them to degrees."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.path import Path

from .._errors import shown, warn
from .._input.missing import is_missing
from .._math.types import Floats, Ints

#: Closed rings: the outer one counterclockwise, then its holes clockwise.
Rings = list[Floats]

#: Web Mercator ends here.
_LAST_LATITUDE = 85.0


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
        # Repairing a polygon can leave bits of line beside it; they have no area.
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
        repeats = []
        for row in np.arange(len(paths))[rows].tolist():
            x, y = np.asarray(paths[row].vertices).T
            outline = np.unique(x + 1j * y).tobytes()  # wherever a ring starts
            if outline and first.setdefault(outline, row) != row:
                repeats.append((first[outline], row))
        if repeats:
            more = f", and {len(repeats) - 1:,} more repeat one" * (len(repeats) > 1)
            warn(
                f"Rows {repeats[0][0]} and {repeats[0][1]} of data have identical "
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


def in_degrees(geometries: Iterable[object], crs: object) -> list[list[Rings]]:
    """Return each row's polygons. Without a *crs*, they must be in degrees already."""
    shapes = [list(_read_polygons(shape, row)) for row, shape in enumerate(geometries)]
    transformer = None if crs is None else _transformer(crs)
    if transformer is not None:
        shapes = [
            [part for part in (_to_degrees(p, transformer) for p in shape) if part]
            for shape in shapes
        ]
    parts = [part for shape in shapes for part in shape]
    for part in parts:
        outside = ~(np.abs(part[0]) <= [540, 90.001]).all(axis=1)
        if outside.any():
            x, y = part[0][outside.argmax()]
            raise ValueError(
                f"The geometry has the point ({x:g}, {y:g}), which is no longitude and "
                "latitude. Name its coordinate system, as in crs='EPSG:3035'."
            )
    if parts:
        _join_across_date_line(parts)
    return shapes


def bounds_of(shapes: list[list[Rings]]) -> list[list[float]] | None:
    """Return the south-west and the north-east corner, latitude first."""
    outlines = [part[0] for shape in shapes for part in shape]
    if not outlines:
        return None
    points = np.vstack(outlines)[:, ::-1].copy()
    points[:, 0] = points[:, 0].clip(-_LAST_LATITUDE, _LAST_LATITUDE)
    return [points.min(axis=0).tolist(), points.max(axis=0).tolist()]


def _transformer(crs: object) -> Any:
    try:
        import pyproj
    except ImportError:
        raise ImportError("crs needs pyproj; run: pip install pyproj") from None
    try:
        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise ValueError(
            f"crs={shown(crs)} is not a coordinate system of the Earth; pass one such "
            "as 'EPSG:3035'."
        ) from None
    same = pyproj.CRS(crs).equals("EPSG:4326", ignore_axis_order=True)
    return None if same else transformer


def _to_degrees(part: Rings, transformer: Any) -> Rings:
    """Convert rings without tearing those that touch or cross the date line."""
    rings: Rings = []
    for ring in part:
        points = np.column_stack(transformer.transform(*ring.T))
        points = points[np.isfinite(points).all(axis=1)]
        if len(points) < 3 and not rings:
            raise ValueError(
                f"The geometry has the point ({ring[0, 0]:g}, {ring[0, 1]:g}), which "
                "lies outside its coordinate system. Correct the crs."
            )
        if len(points) >= 3:
            rings.append(_unwrap_ring(points, rings[0] if rings else None))
    return rings


def _unwrap_ring(ring: Floats, outer: Floats | None) -> Floats:
    ring[:, 0] = np.unwrap(ring[:, 0], period=360)
    if abs(ring[-1, 0] - ring[0, 0]) > 180:  # it goes around a pole
        pole = np.copysign(90, ring[:, 1].mean())
        ring = np.vstack([ring, (ring[-1, 0], pole), (ring[0, 0], pole), ring[0]])
    ring[:, 0] -= 360 * round(
        (_middle(ring) - (0 if outer is None else _middle(outer))) / 360
    )
    return ring


def _middle(ring: Floats) -> float:
    return float(ring[:, 0].min() + ring[:, 0].max()) / 2


def _join_across_date_line(parts: list[Rings]) -> None:
    """Bring a region that lies astride the date line, such as Fiji, to one side."""
    middles = np.array([_middle(part[0]) for part in parts])
    if np.ptp(middles % 360) < min(np.ptp(middles) - 1, 240):
        for part, middle in zip(parts, middles, strict=True):
            for ring in part:
                ring[:, 0] -= 360 * (middle // 360)
