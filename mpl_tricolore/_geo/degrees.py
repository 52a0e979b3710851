"""Converts shapes to longitude and latitude, without tearing them at the date line."""

from typing import Any

import numpy as np

from .._errors import shown
from .._math.types import Floats
from .shapes import Kind, Piece, Shape

#: Web Mercator ends here.
_LAST_LATITUDE = 85.0


def in_degrees(shapes: list[Shape], crs: object) -> list[Shape]:
    """Convert *shapes*. Without a *crs*, they must be in degrees already."""
    transformer = None if crs is None else _transformer(crs)
    if transformer is not None:
        shapes = [
            Shape(kind, [_to_degrees(piece, kind, transformer) for piece in pieces])
            for kind, pieces in shapes
        ]
    parts = [part for shape in shapes for part in shape.pieces]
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


def bounds_of(shapes: list[Shape]) -> list[list[float]] | None:
    """Return the south-west and the north-east corner, latitude first."""
    outlines = [part[0] for shape in shapes for part in shape.pieces]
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


def _to_degrees(part: Piece, kind: Kind, transformer: Any) -> Piece:
    """Convert rings without tearing those that touch or cross the date line."""
    rings: Piece = []
    for ring in part:
        xy = ring.T if len(ring) > 1 else ring[0]  # pyproj takes one point as scalars
        points = np.column_stack(transformer.transform(*xy))
        points = points[np.isfinite(points).all(axis=1)]
        if len(points) <= kind and not rings:
            raise ValueError(
                f"The geometry has the point ({ring[0, 0]:g}, {ring[0, 1]:g}), which "
                "lies outside its coordinate system. Correct the crs."
            )
        if len(points) > kind:
            rings.append(_unwrap(points, kind, rings[0] if rings else None))
    return rings


def _unwrap(ring: Floats, kind: Kind, outer: Floats | None) -> Floats:
    ring[:, 0] = np.unwrap(ring[:, 0], period=360)
    if kind is Kind.POLYGON and abs(ring[-1, 0] - ring[0, 0]) > 180:  # around a pole
        pole = np.copysign(90, ring[:, 1].mean())
        ring = np.vstack([ring, (ring[-1, 0], pole), (ring[0, 0], pole), ring[0]])
    ring[:, 0] -= 360 * round(
        (_middle(ring) - (0 if outer is None else _middle(outer))) / 360
    )
    return ring


def _middle(ring: Floats) -> float:
    return float(ring[:, 0].min() + ring[:, 0].max()) / 2


def _join_across_date_line(parts: list[Piece]) -> None:
    """Bring a region that lies astride the date line, such as Fiji, to one side."""
    middles = np.array([_middle(part[0]) for part in parts])
    if np.ptp(middles % 360) < min(np.ptp(middles) - 1, 240):
        for part, middle in zip(parts, middles, strict=True):
            for ring in part:
                ring[:, 0] -= 360 * (middle // 360)
