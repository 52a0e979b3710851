"""Puts polygons into the longitudes and latitudes that Leaflet draws."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._input.limits import shown
from .._math.types import Floats
from .polygons import Rings, _read_polygons

#: Web Mercator ends here.
_LAST_LATITUDE = 85.0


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
