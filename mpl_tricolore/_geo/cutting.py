"""Puts shapes on a cartopy map. Importing this file needs cartopy.

pyproj converts all of them, which is enough for a piece that lies whole on the map or
off it. Only the others go to cartopy, which cuts them at the map's edge but takes
milliseconds for each. It gets them in degrees, since it cannot work with every system.

cartopy tells the inside of a polygon by its outline alone. So it loses one that holds
the whole map, and turns some inside out. Each result is therefore checked at a grid of
points, and a polygon that fails is taken in halves.
"""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import cartopy.crs as ccrs
import numpy as np
import shapely

from .._errors import warn
from .._math.types import Bools
from .crs import equator_of, name_of, period_of, project
from .degrees import around_meridian, check_angles, in_degrees
from .edges import LONG, follow_edges, unwrapped
from .geometries import read_shapes
from .maps import project_onto
from .shapes import Kind, Shapes

if TYPE_CHECKING:
    from pyproj import CRS


#: A vertex is on the map within this share of its width: cartopy's outline is made of
#: chords, just inside the true one.
_MARGIN = 1e-4
#: In degrees. cartopy's own curves are too coarse to meet those of uncut neighbors.
_LONGEST_EDGE = 1.0
#: The points along a side of the grid that checks cartopy, and how many may disagree.
_PROBES, _WRONG_PROBES = 40, 3
_HALVINGS = 6
#: In degrees, about a meter. cartopy loses polygons that run along a map's very edge.
_INSET = 1e-5


def on_map(shapes: Shapes, crs: "CRS", projection: Any) -> Shapes:
    """Convert *shapes* to a map's *projection*, and keep what lies on the map."""
    if not len(shapes.rows):
        return shapes
    check_angles(shapes, crs)
    source = unwrapped(shapes, crs, period_of(crs))
    width = float(np.ptp(projection.x_limits))
    domain = shapely.buffer(projection.domain, _MARGIN * width, quad_segs=1)
    shapely.prepare(domain)
    convert = partial(project_onto, crs=crs, projection=projection)
    moved, torn = follow_edges(source, convert, equator_of(crs), widest=width)
    lost = np.isnan(moved.xy[:, 0])
    inside, near = _locate(moved, domain)
    doubtful = moved.any_in_ring(torn) | _may_be_inside_out(source, moved, crs, width)
    whole = ~moved.whole_pieces(doubtful | moved.any_in_ring(lost) | ~inside)
    near |= doubtful | _may_hold_map(source, crs, projection)
    cut = moved.whole_pieces(near) & ~whole & (moved.ring_kinds != Kind.POINT)
    hidden = source.take(~whole & ~cut)
    _check_places(hidden, crs, projection)
    found = moved.take(whole).merged(_cut(shapes.take(cut), crs, projection))
    if not len(found.rows):
        warn(
            f"None of the shapes lies on the map, if they are in {name_of(crs)}. Check "
            "their coordinate system, and the projection of ax."
        )
    return found.oriented()


def _locate(shapes: Shapes, domain: Any) -> tuple[Bools, Bools]:
    """Tell which rings have all vertices in a *domain*, and which may touch it."""
    boxes = shapely.box(*shapes.boxes.T)
    near, inside = shapely.intersects(domain, boxes), np.zeros(len(boxes), dtype=bool)
    inside[near] = shapely.covers(domain, boxes[near])
    unsure = shapes.take(near & ~inside)
    outside = ~shapely.contains_xy(domain, *unsure.xy.T)
    inside[near & ~inside] = ~unsure.any_in_ring(outside)
    return inside, near


def _may_be_inside_out(
    source: Shapes, moved: Shapes, crs: "CRS", width: float
) -> Bools:
    """Find rings around a point that the map tears open, as a polar map does a pole."""
    sides = moved.boxes[:, 2:] - moved.boxes[:, :2]
    large = sides.max(axis=1) > width / 4
    large |= source.boxes[:, 2] - source.boxes[:, 0] > LONG * equator_of(crs)
    turned = np.where(moved.outer, 1, -1) * moved.areas <= 1e-9 * width**2
    unclosed = source.xy[source.starts, 0] != source.xy[source.lasts, 0]
    found: Bools = (unclosed | (large & turned)) & (moved.ring_kinds == Kind.POLYGON)
    return found


def _may_hold_map(source: Shapes, crs: "CRS", projection: Any) -> Bools:
    """Find rings that may lie all around the map."""
    point = projection.domain.representative_point()
    x, y = project([point.x, point.y], projection, crs)
    x0, y0, x1, y1 = source.boxes.T
    east = (x - x0) % period if (period := period_of(crs)) else x - x0
    found: Bools = (east >= 0) & (east <= x1 - x0) & (y0 <= y) & (y <= y1)
    return found


def _check_places(shapes: Shapes, crs: "CRS", projection: Any) -> None:
    """Refuse shapes that are off the map because they are nowhere on the Earth."""
    if len(shapes.rows):
        degrees = ccrs.PlateCarree(globe=projection.globe)
        nowhere = ~(np.abs(project(shapes.xy[shapes.starts], crs, degrees)[:, 1]) < 91)
        in_degrees(shapes.take(shapes.whole_pieces(nowhere)), crs, degrees)


def _cut(shapes: Shapes, crs: "CRS", projection: Any) -> Shapes:
    """Have cartopy project each piece, and cut it at the edge of the map."""
    if not len(shapes.rows):
        return shapes
    cutter = _Cutter(projection)
    pieces = around_meridian(in_degrees(shapes, crs, cutter.degrees), 0).each_piece()
    found = read_shapes(
        cutter.project(shapely.linestrings(rings[0]))
        if shapes.kinds[row] == Kind.LINE
        else cutter.project_polygon(shapely.Polygon(rings[0], rings[1:]))
        for row, rings in pieces
    )
    if cutter.failed:
        warn(
            "cartopy could not cut every polygon at the edge of this map, so parts of "
            "them are left out. Clip the data to the map's area, or use another "
            "projection."
        )
    rows = np.array([row for row, _ in pieces], dtype=np.intp)[found.rows]
    same_kind = found.ring_kinds == shapes.kinds[rows]
    return replace(found, kinds=shapes.kinds, rows=rows).take(same_kind)


class _Cutter:
    """Projects shapely's geometries from `degrees` to a map."""

    def __init__(self, projection: Any) -> None:
        self._projection = projection
        self.degrees = ccrs.PlateCarree(globe=projection.globe)
        self._convert = partial(project_onto, crs=self.degrees, projection=projection)
        self._width = float(np.ptp(projection.x_limits))
        # Uneven steps keep the points off the round meridians where shapes end.
        steps = (np.arange(_PROBES) + 0.4142) / _PROBES
        limits = projection.x_limits, projection.y_limits
        grid = np.meshgrid(*(low + steps * (high - low) for low, high in limits))
        points = np.reshape(grid, (2, -1)).T
        places = project(points, projection, self.degrees)
        sound = np.hypot(*(self._convert(places) - points).T) < _MARGIN * self._width
        sound &= shapely.contains_xy(projection.domain, *points.T)
        self._points, self._places = points[sound], places[sound]
        self._reach = 10 * _MARGIN * self._width
        self._inland = projection.domain.buffer(-self._reach)
        # This closes the crack where a polygon around a pole meets itself.
        self._outset = 3 * _INSET / 360 * equator_of(projection)
        self.failed = False  #: whether a part of a polygon has been left out

    def project(self, geometry: Any) -> Any:
        """Return what cartopy makes of a geometry."""
        dense = shapely.segmentize(geometry, _LONGEST_EDGE)
        return self._projection.project_geometry(dense, self.degrees)

    def project_polygon(self, polygon: Any, halvings: int = _HALVINGS) -> Any:
        """Return the part of the map that a polygon covers."""
        polygon = _valid(polygon)
        inner = shapely.buffer(polygon, -_INSET, join_style="mitre")
        if inner.is_empty:
            return inner
        try:
            found = _valid(self.project(inner))
            found = shapely.buffer(found, self._outset, join_style="mitre")
        except (ValueError, RuntimeError, shapely.errors.GEOSException):
            found = shapely.Polygon()
        if self._agrees(inner, found):
            return found
        if self._agrees(inner, rest := _valid(self._projection.domain - found)):
            return rest
        if not halvings:
            self.failed = True
            return shapely.Polygon()
        west, south, east, north = polygon.bounds
        # The halves overlap a little, so that their union has no crack.
        low, high = np.array([[west, south, east, north]] * 2)
        dim = int(north - south > east - west)
        middle = 0.53 * low[dim] + 0.47 * low[dim + 2]
        low[dim + 2], high[dim] = middle + 0.1, middle - 0.1
        halves = (polygon & shapely.box(*box) for box in (low, high))
        return shapely.union_all(
            [self.project_polygon(h, halvings - 1) for h in halves]
        )

    def _agrees(self, polygon: Any, found: Any) -> bool:
        """Test what was *found* at the grid of points, and at one in the polygon."""
        x, y = self._places.T
        covered = [shapely.contains_xy(polygon, x + t, y) for t in (-360, 0, 360)]
        wrong = shapely.contains_xy(found, *self._points.T) != np.any(covered, axis=0)
        if np.count_nonzero(wrong) > _WRONG_PROBES:
            return False
        (point,) = self._convert(shapely.get_coordinates(polygon.point_on_surface()))
        if not shapely.contains_xy(self._inland, *point):
            return True
        return bool(found.distance(shapely.Point(point)) < self._reach)


def _valid(geometry: Any) -> Any:
    """Return the area of a geometry, as polygons that do not cross themselves."""
    parts = shapely.make_valid(shapely.get_parts(geometry))
    parts = shapely.get_parts(shapely.get_parts(parts))
    parts = parts[shapely.get_dimensions(parts) == 2]
    return shapely.union_all(parts) if len(parts) else shapely.Polygon()
