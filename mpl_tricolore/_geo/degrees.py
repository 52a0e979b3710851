"""Converts shapes to longitude and latitude, without tearing them at the date line.

A ring's longitudes run on beyond 180, and a ring around a pole is closed over the pole.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.path import Path

from .._math.types import Bools, Floats
from .crs import DEGREES, equator_of, name_of, period_of, project, read_crs
from .edges import follow_edges, unwrapped
from .shapes import Kind, Shapes

if TYPE_CHECKING:
    from pyproj import CRS


#: Web Mercator ends here.
_LAST_LATITUDE = 85.0
#: A ring that gets beyond this latitude goes through the pole, and not around it.
_AT_POLE = 89.99
#: Rounding can put a vertex just outside the outline of the world. It is then moved by
#: these shares of the way to the middle of the shapes.
_NUDGES = 1e-7, 1e-5, 1e-3
#: Shapes are joined across the date line if that leaves so many degrees empty
#: elsewhere, and so many times as much as lies empty at the date line.
_EMPTY_DEGREES, _EMPTIER = 120, 1.5
#: A polygon around the world is cut if so many degrees lie beyond the far meridian.
_OVERHANG = 90
#: The world ends no fewer degrees than this from the middle of a given view.
_BESIDE_VIEW = 45


def in_degrees(shapes: Shapes, crs: "CRS | None", degrees: Any = DEGREES) -> Shapes:
    """Convert *shapes*. Without a *crs*, they must be in degrees already."""
    if not len(shapes.rows):
        return shapes
    if crs is None or read_crs(degrees).equals(crs, ignore_axis_order=True):
        check_angles(shapes, None)
        moved, crs = unwrapped(shapes, crs, 360), None
    else:
        check_angles(shapes, crs)
        shapes = unwrapped(shapes, crs, period_of(crs))
        moved = _converted(shapes, crs, degrees)
    if moved is shapes:
        return shapes
    around = _turns(moved) != 0
    special = moved.whole_pieces(around | ((moved.areas < 0) & _is_large(moved)))
    pieces = moved.take(special).each_piece()
    poles = np.zeros((len(pieces), 2), dtype=bool)
    if crs is not None and pieces:
        poles = _poles_within(shapes.take(special), crs, degrees)
    over_poles = [
        (row, _over_poles(rings, *within))
        for (row, rings), within in zip(pieces, poles, strict=True)
    ]
    moved = moved.take(~special).merged(Shapes.of_pieces(moved.kinds, over_poles))
    middles = _middles(moved)
    holes_in_place = _shifted(moved, middles - middles[moved.outer][moved.pieces])
    return holes_in_place.closed().oriented()


def check_angles(shapes: Shapes, crs: "CRS | None") -> None:
    """Refuse what cannot be longitudes and latitudes, if the *crs* has those."""
    if crs is not None and not read_crs(crs, "data.crs").is_geographic:
        return
    limits = np.array([540, 90.001]) * (1 if crs is None else equator_of(crs) / 360)
    if (np.abs(shapes.boxes) > np.tile(limits, 2)).any():
        x, y = shapes.xy[(np.abs(shapes.xy) > limits).any(axis=1).argmax()]
        raise ValueError(
            f"The geometry has the point ({x:g}, {y:g}), which is no longitude and "
            "latitude. Name its coordinate system, as in crs='EPSG:3035', or correct "
            "the one that the data state with set_crs."
        )


def _converted(shapes: Shapes, crs: "CRS", degrees: Any) -> Shapes:
    """Convert each ring, so that its longitudes are continuous. None is dropped."""
    middle = (shapes.boxes[:, :2].min(axis=0) + shapes.boxes[:, 2:].max(axis=0)) / 2

    def convert(xy: Floats) -> Floats:
        found = project(xy, crs, degrees)
        for share in _NUDGES:
            lost = np.flatnonzero(np.isnan(found[:, 0]))
            found[lost] = project(xy[lost] + share * (middle - xy[lost]), crs, degrees)
        return found

    moved, torn = follow_edges(shapes, convert, equator_of(crs), period=360)
    latitudes, polygons = np.abs(moved.xy[:, 1]), moved.ring_kinds == Kind.POLYGON
    # Where a system has the pole as a point, the longitude of that means nothing.
    pole = np.flatnonzero((latitudes > 90 - 1e-7) & moved.per_vertex(polygons))
    lost = ~(latitudes < 90.001)
    if len(pole):
        loose = torn | ~moved.steps(moved.xy).any(axis=1)
        lost[pole] |= loose[pole] & loose[pole - 1]
    left = np.add.reduceat(~lost, moved.starts, dtype=np.intp)
    outside = moved.any_in_ring(lost) & (left <= moved.ring_kinds)
    if outside.any():
        x, y = shapes.xy[shapes.starts[outside.argmax()]]
        raise ValueError(
            f"The geometry has the point ({x:g}, {y:g}), which lies outside its "
            f"coordinate system, {name_of(crs)}. Correct the crs."
        )
    moved = moved.without(lost).closed()
    turns = np.round(moved.steps(moved.xy[:, 0]) / 360)
    # A ring that touches a pole takes back there any turn that it has made.
    winding = np.add.reduceat(turns, moved.starts) * polygons
    for ring in np.flatnonzero(winding):
        heights = np.abs(moved.xy[moved.starts[ring] : moved.lasts[ring] + 1, 1])
        heights = np.minimum(heights[:-1], heights[1:])
        if heights.max() > _AT_POLE:
            turns[moved.starts[ring] + heights.argmax()] -= winding[ring]
    xy = moved.xy.copy()
    xy[:, 0] -= 360 * moved.running_sum(turns)
    return replace(moved, xy=xy)


def _turns(shapes: Shapes) -> Floats:
    """Return how often each ring of a polygon goes east around the world."""
    east = shapes.xy[shapes.lasts, 0] - shapes.xy[shapes.starts, 0]
    turns: Floats = np.round(east / 360) * (shapes.ring_kinds == Kind.POLYGON)
    return turns


def _is_large(shapes: Shapes) -> Bools:
    """Tell which rings are the outer ones of polygons that are wider than a tile."""
    wide = shapes.boxes[:, 2] - shapes.boxes[:, 0] > 10
    large: Bools = wide & shapes.outer & (shapes.ring_kinds == Kind.POLYGON)
    return large


def _poles_within(shapes: Shapes, crs: "CRS", degrees: Any) -> Bools:
    """Tell for each piece whether its outer ring holds the south and the north pole."""
    poles = project([(0, -90), (0, 90)], degrees, crs)
    copies = poles + np.outer([-1, 0, 1], [period_of(crs) or 0, 0])[:, None]
    within = [
        Path(rings[0]).contains_points(copies.reshape(-1, 2)).reshape(3, 2).any(axis=0)
        & (rings[0][0] == rings[0][-1]).all()
        for _, rings in shapes.each_piece()
    ]
    return np.array(within)


def _over_poles(rings: list[Floats], south: bool, north: bool) -> list[Floats]:
    """Close a polygon whose rings go around a pole, or that holds both poles."""
    around = [ring for ring in rings if abs(ring[-1, 0] - ring[0, 0]) > 180]
    holes = [ring for ring in rings if abs(ring[-1, 0] - ring[0, 0]) <= 180]
    if around and around[0] is rings[0]:
        up = north if north != south else rings[0][:, 1].mean() > 0
    elif around or (south and north):  # the outer ring is around what is left out
        up = not around or around[0][:, 1].mean() < 0
    else:
        return rings
    # The polygon ends at the date line, or else beside a hole that lies on it.
    west = -180.0
    for hole in holes:
        if (low := west + (hole[:, 0].min() - west) % 360) + np.ptp(hole[:, 0]) > 180:
            west = low - 360
    pole = 90 if up else -90
    sides = [_from_meridian(ring, west, pole) for ring in around[:2]]
    for latitude in (pole, -pole)[: 2 - len(sides)]:
        sides.append(np.array([(west, latitude), (west + 360, latitude)]))
    return [np.vstack([sides[0], sides[1][::-1], sides[0][:1]]), *holes]


def _from_meridian(ring: Floats, west: float, pole: float) -> Floats:
    """Start a ring around the world at *west*, nearest the *pole*, and run it east."""
    ring = ring if ring[-1, 0] > ring[0, 0] else ring[::-1]
    x, y = ring.T
    turns = np.floor((x - west) / 360)
    turns[-1] = turns[0] + 1  # whatever the rounding
    edges = np.flatnonzero(np.diff(turns))
    meridians = west + 360 * np.maximum(turns[edges], turns[edges + 1])
    dx, dy = x[edges + 1] - x[edges], y[edges + 1] - y[edges]
    heights = y[edges] + dy * (meridians - x[edges]) / np.where(dx == 0, 1, dx)
    best = np.argmax(heights * pole)
    start, cut = (meridians[best], heights[best]), edges[best] + 1
    turn = np.array([360, 0])
    whole = np.vstack([start, ring[cut:-1], ring[:cut] + turn, start + turn])
    whole[:, 0] -= meridians[best] - west
    return whole


def _middles(shapes: Shapes) -> Floats:
    """Return each ring's middle longitude."""
    middles: Floats = (shapes.boxes[:, 0] + shapes.boxes[:, 2]) / 2
    return middles


def _shifted(shapes: Shapes, distances: Floats) -> Shapes:
    """Move rings by whole turns, to make up for their *distances* east of a place."""
    turns = np.round((distances / 360).round(9))
    if not turns.any():
        return shapes
    xy = shapes.xy.copy()
    xy[:, 0] -= 360 * shapes.per_vertex(turns)
    return replace(shapes, xy=xy)


def in_one_world(shapes: Shapes, view: float | None) -> Shapes:
    """Join a region that lies astride the date line, such as Fiji.

    The shapes also lie on both sides of the longitude of a *view*, if there is one.
    """
    if not len(shapes.rows):
        return shapes
    center = _center_of(shapes.boxes[shapes.outer])
    if view is not None:
        center += 360 * round((view - center) / 360)
        center = center if abs(view - center) <= 180 - _BESIDE_VIEW else view
    return around_meridian(shapes, center)


def around_meridian(shapes: Shapes, center: float) -> Shapes:
    """Move each piece by whole turns to within 180 degrees of a *center*."""
    shapes = _shifted(shapes, _middles(shapes)[shapes.outer][shapes.pieces] - center)
    overhang = np.abs(shapes.boxes[:, ::2] - center).max(axis=1) - 180
    long = shapes.whole_pieces((overhang > _OVERHANG) & _is_large(shapes))
    halves = [
        (row, _between(rings, center - 180, turn))
        for row, rings in shapes.take(long).each_piece()
        for turn in (-360, 0, 360)
    ]
    return shapes.take(~long).merged(Shapes.of_pieces(shapes.kinds, halves))


def _center_of(boxes: Floats) -> float:
    """Return the meridian opposite the widest gap, if that beats the date line's."""
    wests, widths = (boxes[:, 0] + 180) % 360 - 180, boxes[:, 2] - boxes[:, 0]
    order = np.argsort(wests)
    easts = np.maximum.accumulate((wests + widths)[order])
    easts = np.maximum(easts, easts[-1] - 360)
    gaps = np.append(wests[order][1:], wests.min() + 360) - easts
    widest = gaps.argmax()
    if gaps[widest] < max(_EMPTY_DEGREES, _EMPTIER * gaps[-1]):
        return 0
    # The larger side keeps its longitudes, which other layers will have too.
    seam = easts[widest] + gaps[widest] / 2
    areas = widths * (boxes[:, 3] - boxes[:, 1]) + 1e-9
    west = areas @ ((seam - wests) / (widths + 1e-9)).clip(0, 1)
    west += areas @ ((wests + widths - 180) / (widths + 1e-9)).clip(0, 1)
    return float(seam - math.copysign(180, 2 * west - areas.sum() - 1e-12))


def _between(rings: list[Floats], west: float, turn: float) -> list[Floats]:
    """Move a polygon by a *turn*, and keep what lies in the 360 degrees from *west*."""
    kept = []
    for ring in rings:
        ring = ring + np.array([turn, 0])
        for meridian, side in (west, 1), (west + 360, -1):
            inside = side * (ring[:, 0] - meridian)
            edges = np.flatnonzero(inside[:-1] * inside[1:] < 0)
            shares = inside[edges] / (inside[edges] - inside[edges + 1])
            cuts = ring[edges] + shares[:, None] * (ring[edges + 1] - ring[edges])
            ring = np.insert(ring, edges + 1, cuts, axis=0)
            ring = ring[np.insert(inside >= 0, edges + 1, True)]
            ring = (
                np.vstack([ring, ring[:1]]) if (ring[:1] != ring[-1:]).any() else ring
            )
        if len(ring) and np.ptp(ring[:, 0]) > 1e-9:
            kept.append(ring)
    return kept


def bounds_of(shapes: Shapes) -> list[list[float]] | None:
    """Return the south-west and the north-east corner, latitude first."""
    if not len(shapes.rows):
        return None
    corners = shapes.boxes.reshape(-1, 2)[:, ::-1].copy()
    corners[:, 0] = corners[:, 0].clip(-_LAST_LATITUDE, _LAST_LATITUDE)
    return [corners.min(axis=0).tolist(), corners.max(axis=0).tolist()]
