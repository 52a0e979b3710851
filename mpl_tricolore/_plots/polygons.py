"""Reads polygons from anything that has the geo interface, such as shapely's."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .._input.numbers import is_missing
from .._math.types import Floats


def rings(geometry: Any, row: int) -> Iterator[Floats]:
    """Yield closed rings: outer ones counterclockwise, and holes clockwise."""
    if is_missing(geometry) or getattr(geometry, "is_empty", False):
        return
    shape = getattr(geometry, "__geo_interface__", geometry)
    kind = shape.get("type") if isinstance(shape, Mapping) else type(shape).__name__
    if kind == "GeometryCollection":
        # Repairing a polygon can leave stray lines beside it; they have no area.
        for member in shape["geometries"]:
            if "Point" not in member["type"] and "Line" not in member["type"]:
                yield from rings(member, row)
        return
    if kind not in ("Polygon", "MultiPolygon"):
        raise TypeError(
            f"The geometry in row {row} is a {kind}, but a choropleth needs polygons. "
            "Use scatterplot for points, or GeoDataFrame.plot with compose for lines."
        )
    polygons = [shape["coordinates"]] if kind == "Polygon" else shape["coordinates"]
    for polygon in polygons:
        for index, coordinates in enumerate(polygon):
            ring = np.array(coordinates, dtype=float)[:, :2]
            x, y = (ring - ring[0]).T
            counterclockwise = x[:-1] @ y[1:] > x[1:] @ y[:-1]
            yield ring if counterclockwise == (index == 0) else ring[::-1]
