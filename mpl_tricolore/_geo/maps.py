"""What plots need to know of cartopy's Axes and coordinate systems."""

from collections.abc import Hashable, MutableMapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.image import AxesImage
from matplotlib.transforms import Transform
from numpy.typing import ArrayLike

from .._errors import shown, warn
from .._input.arrays import read_floats
from .._input.checks import is_instance
from .._math.types import Bools, Floats
from .crs import (
    DEGREES,
    EARTH_RADIUS,
    equator_of,
    given_crs,
    is_same_crs,
    name_of,
    period_of,
    project,
    read_crs,
    wrap_around,
)

if TYPE_CHECKING:
    from pyproj import CRS


_NEAR = 0.01  # of the width of a map, or of a planet
_COMPARED_ROWS = 200
_ROUNDED = 1e-4  # of the equator: how far rounding may take a column from its geometry
_SAME_PROJECTION = 0.001  # in meters
_SPOT_CHECK = 61  # one in so many points is converted back, and all if one is off


def is_map(ax: object) -> bool:
    """Test for a cartopy Axes."""
    return is_instance(ax, "cartopy.mpl.geoaxes", "GeoAxes")


def projection_of(ax: Any) -> Any:
    """Return the projection of a cartopy Axes, or ``None`` for any other."""
    return ax.projection if is_map(ax) else None


def check_map(transform: object, projection: object) -> None:
    """Refuse a *transform* that names a coordinate system, if there is no map."""
    if projection is None and not isinstance(transform, Transform | None):
        raise ValueError(
            f"transform={shown(transform)} needs a map, but ax is no map. Make one "
            "with plt.subplots(subplot_kw={'projection': ...}), or leave out transform."
        )


def read_projections(
    crs: object,
    kwargs: MutableMapping[str, Any],
    projection: "CRS | None",
    data: Any,
    xy: tuple[Hashable, Hashable],
) -> "tuple[CRS, CRS] | None":
    """Return the system of a table's x and y and that of the map, if both are known."""
    check_map(kwargs.get("transform"), projection)
    source = given_crs(crs, kwargs)
    if projection is None or "transform" in kwargs:
        return None
    if source is None and is_instance(data, "geopandas", "GeoDataFrame"):
        source = _system_of_columns(data, xy, projection)
    return None if source is None else (source, projection)


def _system_of_columns(
    data: Any, xy: tuple[Hashable, Hashable], projection: "CRS"
) -> "CRS | None":
    """Find the system in which x and y lie on their rows' geometry.

    That need not be the geometry's own, since ``to_crs`` leaves the columns alone.
    """
    own = getattr(data, "crs", None)
    if own is None or not all(name in data.columns for name in xy):
        return None
    rows = data.iloc[:: len(data) // _COMPARED_ROWS + 1]
    points = np.column_stack([read_floats(rows[n], f"column {n!r}") for n in xy])
    low, high = np.hsplit(rows.geometry.bounds.to_numpy(), 2)
    known = ~np.isnan(points + low).any(axis=1)
    if not known.any():
        return None
    for system in own, projection, degrees_for(projection):
        with suppress(ValueError):  # a local system, which cannot be converted
            places = project(points, read_crs(system), own)
            reach = high - low + _ROUNDED * equator_of(own)
            near = (abs(places - (low + high) / 2) <= reach).all(axis=1)
            if near[known].mean() > 0.5:
                return None if system is projection else system
    warn(
        f"data are in {name_of(own)}, but x={shown(xy[0])} and y={shown(xy[1])} do not "
        "lie on their geometry, so they are taken for the map's own coordinates. Name "
        "their system with crs=, which may be ax.projection."
    )
    return None


def is_crs(transform: object) -> bool:
    """Test for a cartopy coordinate system."""
    return is_instance(transform, "cartopy.crs", "CRS")


class MapTransform(Transform):
    """Converts from one coordinate system to another, point by point.

    Some projections fold the far side of the Earth onto the near one. So a point that
    comes back farther from its place than a *tolerance* has none.
    """

    input_dims = output_dims = 2

    def __init__(
        self, source: "CRS", target: "CRS", tolerance: float | None = None
    ) -> None:
        super().__init__()
        self._source, self._target, self._tolerance = source, target, tolerance

    def transform_non_affine(self, values: ArrayLike) -> Floats:
        points = np.asarray(values, dtype=float)
        moved = project(points, self._source, self._target)
        if self._tolerance is not None:
            points, flat = points.reshape(-1, 2), moved.reshape(-1, 2)
            if self._misplaced(points[::_SPOT_CHECK], flat[::_SPOT_CHECK]).any():
                flat[self._misplaced(points, flat)] = np.nan
        return moved

    def inverted(self) -> "MapTransform":
        limits = getattr(self._target, "x_limits", None)
        folds = self._tolerance is None and not self._source.is_geographic
        tolerance = _NEAR * float(np.ptp(limits)) if folds and limits else None
        return MapTransform(self._target, self._source, tolerance)

    def _misplaced(self, points: Floats, moved: Floats) -> Bools:
        errors = project(moved, self._target, self._source) - points
        near = np.hypot(*errors.T) <= self._tolerance
        return np.asarray(~near & np.isfinite(moved[:, 0]))


def fit_map(ax: Any, image: AxesImage, points: Floats, crs: "CRS | None") -> None:
    """Make a map show a raster that is covered by *points* in *crs*.

    Without a *crs* they are in the map's own coordinates, and are only checked.
    """
    world = np.transpose([ax.projection.x_limits, ax.projection.y_limits])
    moved = points if crs is None else project_onto(points, crs, ax.projection)
    moved = moved[np.isfinite(moved[:, 0])]
    corners = np.array(
        [moved.min(axis=0, initial=np.inf), moved.max(axis=0, initial=-np.inf)]
    )
    if not (np.diff(corners.clip(*world), axis=0) > 0).all():
        (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
        where = "the map's own coordinates" if crs is None else name_of(crs)
        warn(
            f"The parts span x from {left:g} to {right:g} and y from {bottom:g} to "
            f"{top:g} in {where}, which is off the map. If they are in another "
            "system, name it with transform=."
        )
    elif crs is not None:
        corners = corners.clip(*world)
        # The points can just miss the edge of the world.
        near = abs(corners - world) < _NEAR * np.ptp(corners, axis=0)
        corners = np.where(near, world, corners)
        ax.update_datalim(corners)
        image.sticky_edges.x[:], image.sticky_edges.y[:] = corners.T.tolist()
        ax.autoscale_view()


def project_onto(points: Floats, crs: "CRS", projection: Any) -> Floats:
    """Convert points for a map, and wrap those that pyproj leaves beside it."""
    moved = project(points, crs, projection)
    if period := period_of(projection):
        x, middle = moved[..., 0], sum(projection.x_limits) / 2
        beside = abs(x - middle) > period / 2 * (1 + 1e-9)
        x[beside] = wrap_around(x[beside], middle, period)
    return moved


def project_columns(
    x: ArrayLike, y: ArrayLike, crs: "CRS", projection: "CRS"
) -> list[Floats]:
    """Convert a table's x and y for a map, and warn of what is no latitude."""
    points = np.stack([x, y], axis=-1).astype(float)
    if crs.is_geographic and (period := period_of(crs)):
        beyond = abs(points[..., 1]) > period / 4 + 1e-3
        if beyond.any():
            warn(
                f"y holds {points[beyond][0, 1]:g}, which is no latitude in "
                f"{name_of(crs)}. Such rows are left out. Pass the longitude as x, "
                "and the system of x and y as crs=."
            )
            points[beyond] = np.nan
    return list(np.moveaxis(project_onto(points, crs, projection), -1, 0))


def degrees_for(projection: "CRS") -> "CRS":
    """Return longitude and latitude on the planet of a map."""
    globe = projection.ellipsoid
    if globe is None or abs(globe.semi_major_metre / EARTH_RADIUS - 1) < _NEAR:
        return read_crs(DEGREES)
    axes = f"+a={globe.semi_major_metre} +b={globe.semi_minor_metre}"
    return read_crs(f"+proj=longlat {axes}")


def is_own_projection(ax: Any, crs: "CRS", x: Sequence[float]) -> bool:
    """Test for a map's own projection, and values of *x* that need no wrapping."""
    if not is_same_crs(crs, ax.projection, within=_SAME_PROJECTION):
        return False
    west, east = ax.projection.x_limits
    slack = 1e-6 * (east - west)
    return not period_of(crs) or bool(west - slack <= min(x) and max(x) <= east + slack)
