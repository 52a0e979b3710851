"""Where a raster's cells lie: by an extent, by coordinates, or on a map."""

import sys
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from ..._input.numbers import is_instance
from ..._input.warning import warn
from ..._math.types import Floats
from ..coordinates import describe_axis
from .dimensions import LONGITUDE, Dimension, is_sideways

if TYPE_CHECKING:
    from cartopy.crs import CRS

_MAX_STRETCH = 20  # beyond this ratio of its sides, a raster is no map


@dataclass(frozen=True)
class RasterCoordinates:
    """The coordinates that a raster brings along."""

    shape: tuple[int, int]
    dimensions: tuple[Dimension, ...] = ()  #: of the rows and of the columns
    wkt: str | None = None  #: its coordinate reference system

    @classmethod
    def read(
        cls, shape: tuple[int, int], template: Any, extent: Any
    ) -> "RasterCoordinates":
        """Read the coordinates of a DataArray, unless an *extent* replaces them."""
        if extent is not None and (np.ndim(extent) != 1 or len(extent) != 4):
            raise ValueError(
                f"extent={extent!r} must list four numbers: left, right, bottom, top."
            )
        if extent is not None and (extent[0] == extent[1] or extent[2] == extent[3]):
            raise ValueError(f"extent={extent!r} has no area; give unequal limits.")
        if extent is not None or not is_instance(template, "xarray", "DataArray"):
            return cls(shape)
        dimensions = tuple(Dimension.read(template, name) for name in template.dims)
        systems = [c.attrs.get("crs_wkt") for c in template.coords.values()]
        return cls(shape, dimensions, next(filter(None, systems), None))

    def followed_by(
        self, shape: tuple[int, int], template: object
    ) -> tuple["RasterCoordinates", list[bool]]:
        """Place new cells in this extent, and tell which of their axes to flip."""
        new = RasterCoordinates.read(
            shape, template if self.has_coordinates else None, None
        )
        if not new.has_coordinates:
            return self if shape == self.shape else RasterCoordinates(shape), [
                False,
                False,
            ]
        flips, dimensions = [], []
        for old, own, size in zip(self.dimensions, new.dimensions, shape, strict=True):
            flip = False
            if old.edges is not None and own.edges is not None:
                ends = old.ends(size), own.ends(size)
                flip = bool(np.diff(ends).prod() < 0)
                if np.ptp(np.sort(ends), axis=0).max() > np.ptp(ends[0]) / size / 2:
                    warn(
                        f"The new parts span {ends[1]} along {own.name!r}, but the "
                        f"image's spanned {ends[0]}, and set_data does not move "
                        "it. Call imshow again, or follow with set_extent."
                    )
            flips.append(flip)
            dimensions.append(replace(own, edges=own.edges[::-1]) if flip else own)  # type: ignore[index]
        return replace(self, shape=shape, dimensions=tuple(dimensions)), flips

    def warn_unplaced(self) -> None:
        """Warn that a DataArray's cells are about to lie on a map by their index."""
        if self.dimensions and not self.has_coordinates:
            names = [dimension.name for dimension in self.dimensions]
            warn(
                f"The dimensions {names} of parts have no coordinates, as in a rotated "
                "or curved grid, so the cells are not in their places on the map. "
                "Reproject the raster, pass extent=, or use pcolormesh."
            )

    @property
    def has_coordinates(self) -> bool:
        """Whether the cells are placed by more than their index."""
        return any(dimension.edges is not None for dimension in self.dimensions)

    @property
    def is_even(self) -> bool:
        """Whether all cells have one size."""
        return all(dimension.fractions is None for dimension in self.dimensions)

    def cells(self, along: tuple[Floats, Floats]) -> Floats:
        """Turn places from 0 to 1 along the rows and the columns into cells."""
        cells = np.array([a * size for a, size in zip(along, self.shape, strict=True)])
        for axis, dimension in enumerate(self.dimensions):
            if (edges := dimension.fractions) is not None:
                within = np.interp(along[axis], edges, np.arange(len(edges)))
                np.copyto(cells[axis], within, where=abs(along[axis] - 0.5) <= 0.5)
        return cells

    def extent(self, origin: str) -> tuple[float, float, float, float]:
        """Return the extent that puts every cell at its coordinates."""
        dimensions = self.dimensions or (Dimension("", ""),) * 2
        rows, columns = map(Dimension.ends, dimensions, self.shape)
        bottom, top = rows[::-1] if origin == "upper" else rows
        return *columns, bottom, top

    def origin(self) -> str | None:
        """Return the origin with which the coordinates rise upward, if any."""
        if not self.dimensions or self.dimensions[0].edges is None:
            return None
        first, last = self.dimensions[0].ends(self.shape[0])
        return "upper" if first > last else "lower"

    def aspect(self) -> str | None:
        """Return ``"auto"`` for coordinates that are not those of a map."""
        if not self.has_coordinates:
            return None
        rows, columns = self.dimensions
        left, right, bottom, top = self.extent("lower")
        stretch = abs((right - left) / (top - bottom))
        is_map = is_sideways((columns.role, rows.role))
        return None if is_map and max(stretch, 1 / stretch) < _MAX_STRETCH else "auto"

    def crs(self, ax: Axes) -> "CRS | None":
        """Return the raster's own projection, if it has one and *ax* is a map."""
        if not (self.has_coordinates and is_map(ax)):
            return None
        ccrs = sys.modules["cartopy.crs"]
        if self.wkt is None:
            degrees = self.dimensions[1].role in LONGITUDE
            return ccrs.PlateCarree() if degrees else None
        crs = ccrs.Projection(self.wkt)
        return ccrs.PlateCarree() if crs.is_geographic else crs

    def decorate(self, ax: Axes) -> None:
        """Name the axes after the dimensions, and let x rise to the right."""
        if is_map(ax) or not self.dimensions:
            return
        for axis, dimension in zip((ax.yaxis, ax.xaxis), self.dimensions, strict=True):
            describe_axis(axis, dimension.label, dates=dimension.dates)
        if self.dimensions[1].edges is not None and ax.get_autoscalex_on():
            ax.xaxis.set_inverted(False)


def is_map(ax: object) -> bool:
    """Test for a cartopy Axes."""
    return is_instance(ax, "cartopy.mpl.geoaxes", "GeoAxes")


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
