"""What plots need to know of cartopy's Axes and coordinate systems."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.image import AxesImage
from matplotlib.transforms import Transform

from .._errors import shown
from .._input.checks import is_instance

if TYPE_CHECKING:
    from cartopy.crs import CRS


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


def is_crs(transform: object) -> bool:
    """Test for a cartopy coordinate system."""
    return is_instance(transform, "cartopy.crs", "CRS")


def period_of(transform: Any) -> float | None:
    """Return after how much x repeats itself, if it is a longitude."""
    circular = is_instance(transform, "cartopy.crs", "PlateCarree", "RotatedPole")
    return (
        360.0 if circular or (is_crs(transform) and transform.is_geographic) else None
    )


def fit_map(ax: Any, image: AxesImage, crs: "CRS") -> None:
    """Make a map show a raster that is in another projection."""
    left, right, bottom, top = image.get_extent()
    x, y = np.meshgrid(np.linspace(left, right, 181), np.linspace(bottom, top, 181))
    points = ax.projection.transform_points(crs, x.ravel(), y.ravel())[:, :2]
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return
    world = np.transpose([ax.projection.x_limits, ax.projection.y_limits])
    corners = np.clip([points.min(axis=0), points.max(axis=0)], *world)
    # The grid of points can just miss the edge of the world.
    corners = np.where(abs(corners - world) < 0.01 * np.ptp(corners, 0), world, corners)
    ax.update_datalim(corners)
    image.sticky_edges.x[:], image.sticky_edges.y[:] = corners.T.tolist()
    ax.autoscale_view()


def is_own_projection(ax: Any, transform: Any, extent: Sequence[float]) -> bool:
    """Test for a map's own projection, and an extent that needs no wrapping."""
    if not (is_crs(transform) and transform == ax.projection):
        return False
    west, east = transform.x_limits
    slack = 1e-6 * (east - west)
    return bool(west - slack <= min(extent[:2]) and max(extent[:2]) <= east + slack)
