"""Where a raster's cells lie: by an extent, by its dimensions, or on a curved grid."""

import numbers
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.transforms import Transform

from ..._errors import listed, warn
from ..._geo import cf
from ..._geo.crs import (
    DEGREES,
    equator_of,
    given_crs,
    is_same_crs,
    name_of,
    period_of,
    project,
    read_crs,
    wrap_around,
)
from ..._geo.grids import CurvedGrid, TurnedGrid, points_in
from ..._geo.maps import check_map, degrees_for
from ..._input.checks import check_number, is_data_array
from ..._math.types import Floats
from .dimensions import Dimension, cell_names

if TYPE_CHECKING:
    from pyproj import CRS
    from xarray import DataArray


Extent = tuple[float, float, float, float]

_MAX_STRETCH = 20  # beyond this ratio of its sides, a raster is no map
_MAX_LONGITUDE, _MAX_LATITUDE = 720, 100  # of the edges of cells, with room for grads
_NEARBY = 2.5e-5  # of the equator: datums differ by less than this kilometer
_NAME_SYSTEM = "Or name the system with transform=, which may be ax.projection."


@dataclass(frozen=True)
class Placing:
    """What the user has said of a raster's place, and the map's projection."""

    extent: Any = None
    crs: object = None
    transform: object = None
    projection: Any = None

    def __post_init__(self) -> None:
        check_map(self.transform, self.projection)
        if (extent := self.extent) is None:
            return
        if np.ndim(extent) != 1 or len(extent) != 4:
            raise ValueError(
                f"extent={extent!r} must list four numbers: left, right, bottom, top."
            )
        for limit in extent:
            if isinstance(limit, numbers.Real):  # and no date
                check_number(limit, "extent", -np.inf, np.inf, exclusive=True)
        if extent[0] == extent[1] or extent[2] == extent[3]:
            raise ValueError(f"extent={extent!r} has no area; give unequal limits.")

    def system(self, declared: "CRS | None" = None) -> "CRS | None":
        """Return the system that the user has named, or else the *declared* one."""
        return given_crs(self.crs, {"transform": self.transform}, declared)

    @property
    def is_named(self) -> bool:
        """Whether the user has said what the coordinates are."""
        return self.crs is not None or self.transform is not None


@dataclass(frozen=True, eq=False)
class RasterCoordinates:
    """The places of a raster's cells."""

    shape: tuple[int, int]
    placing: Placing
    #: Of the rows and of the columns. With a *grid*, they only label the axes.
    dimensions: tuple[Dimension, Dimension] = (Dimension(), Dimension())
    grid: CurvedGrid | TurnedGrid | None = None
    crs: "CRS | None" = None  #: ``None`` for the coordinates of the Axes
    #: What y and x are multiplied by, to be in the unit of the system.
    factors: tuple[float, float] = (1, 1)
    #: The end of a given extent at which the coordinates have the first row.
    extent_origin: str | None = None

    @classmethod
    def read(
        cls, shape: tuple[int, int], band: Any, holder: Any, placing: Placing
    ) -> "RasterCoordinates":
        """Read what a *band*, if it is a DataArray, and its *holder* declare."""
        if not is_data_array(band):
            return cls(shape, placing, crs=placing.system())
        declared, fault = _read_declared(band, holder, placing)
        crs = placing.system(declared)
        if placing.extent is not None:
            found = cls._in_extent(shape, band, placing, crs)
        elif pair := _curved_coordinates(band, placing, crs):
            found = cls._on_grid(shape, band, holder, placing, pair, crs)
        else:
            found = cls._along_dimensions(shape, band, holder, placing, crs)
            if pair := found._contradicting_degrees(band):
                found = cls._on_grid(shape, band, holder, placing, pair, None)
        if placing.projection is not None:
            found._check_placed(band, fault, declared is not None)
        return found

    @classmethod
    def _in_extent(
        cls, shape: tuple[int, int], band: Any, placing: Placing, crs: "CRS | None"
    ) -> "RasterCoordinates":
        """Replace the coordinates, but keep their system."""
        numeric = all(isinstance(limit, numbers.Real) for limit in placing.extent)
        if not numeric or isinstance(placing.transform, Transform):
            return cls(shape, placing, crs=crs)
        x, y = np.reshape(placing.extent, (2, 2)).astype(float)
        crs = _system_of(band[band.dims[1]], x, y, placing, crs)
        factors, scaled = [], []
        for name, ends in zip(band.dims, (y, x), strict=True):
            factor = _unit_factor(band[name], placing, crs)
            # The extent may be in the coordinate's unit, or in that of the system.
            own = np.ptp(band[name].values) if factor != 1 else 0
            in_own = own and abs(np.log(np.ptp(ends) / own)) < abs(np.log(factor)) / 2
            factors.append(factor if in_own else 1.0)
            scaled.append(factor / factors[-1])
        rows, origin = band[band.dims[0]], None
        north = crs is not None or cf.quantity_of(rows) == "lat"
        pixels = _is_index(rows, (0, 0.5)) and 0 <= rows[0] <= 0.5  # as in a picture
        if north and rows.dtype.kind in "iuf" and not pixels:
            first, last = (scaled[0] * rows.values[[0, -1]] - y[0]) / (y[1] - y[0])
            if max(abs(first - 0.5), abs(last - 0.5)) < 0.51:  # so the two agree
                origin = "lower" if first < last else "upper"
        return cls(
            shape,
            placing,
            crs=crs,
            factors=(factors[0], factors[1]),
            extent_origin=origin,
        )

    @classmethod
    def _on_grid(
        cls,
        shape: tuple[int, int],
        band: Any,
        holder: Any,
        placing: Placing,
        pair: "tuple[DataArray, DataArray]",
        crs: "CRS | None",
    ) -> "RasterCoordinates":
        """Place the cells by a *pair* of coordinates that have a value for each."""
        spherical = cf.quantity_of(pair[0]) == "lon"
        if spherical and placing.projection is not None:
            # They are true degrees, though perhaps from another prime meridian.
            plain = crs is not None and crs.is_geographic and not crs.is_derived
            if crs is None or not plain or period_of(crs) != 360:
                crs = degrees_for(placing.projection)
        pair = pair[0].transpose(*band.dims), pair[1].transpose(*band.dims)
        factors = [_unit_factor(c, placing, crs) for c in pair]
        x, y = (f * c.to_numpy() for f, c in zip(factors, pair, strict=True))
        across, up = (cf.bounds_of_cells(c, holder) for c in pair)
        bounds = None
        if across is not None and up is not None:
            bounds = across * factors[0], up * factors[1]
        grid: CurvedGrid | TurnedGrid | None = TurnedGrid.through(x, y)
        grid = grid or CurvedGrid(x, y, bounds, spherical=spherical)
        if not len(grid.outline()):
            raise ValueError(
                f"The coordinates {pair[0].name!r} and {pair[1].name!r} of parts give "
                f"none of its {shape[0]} by {shape[1]} cells an area. Correct them, "
                "drop them, or pass extent=."
            )
        dimensions = Dimension.named(pair[1]), Dimension.named(pair[0])
        return cls(shape, placing, dimensions, grid, crs)

    @classmethod
    def _along_dimensions(
        cls,
        shape: tuple[int, int],
        band: Any,
        holder: Any,
        placing: Placing,
        crs: "CRS | None",
    ) -> "RasterCoordinates":
        """Place the cells by their dimensions' coordinates, or by a GeoTransform."""
        matrix = cf.geotransform(band, holder)
        if matrix is not None and (matrix[0, 1] or matrix[1, 0]):
            rows, columns = (Dimension.named(band[name]) for name in band.dims)
            return cls(shape, placing, (rows, columns), TurnedGrid(matrix, shape), crs)
        if matrix is not None and not set(band.dims) & set(band.coords):
            y, x = (np.arange(size) + 0.5 for size in shape)
            centers = matrix[1, 2] + matrix[1, 1] * y, matrix[0, 2] + matrix[0, 0] * x
            band = band.assign_coords(dict(zip(band.dims, centers, strict=True)))
        y, x = (band[name] for name in band.dims)
        if x.name in band.coords:
            crs = _system_of(x, x, y, placing, crs)
        factors = _unit_factor(y, placing, crs), _unit_factor(x, placing, crs)
        periods = [
            360.0 if cf.quantity_of(c) in ("lon", "rlon") else None for c in (y, x)
        ]
        if crs is not None and cf.quantity_of(x) in cf.ACROSS:
            period = period_of(crs)
            periods[1] = period / factors[1] if period else periods[1]
        steps = [1.0, 1.0] if matrix is None else [matrix[1, 1] or 1, matrix[0, 0] or 1]
        rows, columns = (
            Dimension.read(band, name, holder, period=period, step=step)
            for name, period, step in zip(band.dims, periods, steps, strict=True)
        )
        return cls(shape, placing, (rows, columns), None, crs, factors)

    def _contradicting_degrees(self, band: Any) -> "tuple[DataArray, DataArray] | None":
        """Return a longitude and a latitude that put the cells somewhere else."""
        placing, pair = self.placing, cf.coordinate_pair(band.coords, "lon")
        if None in (self.crs, placing.projection) or placing.is_named or not pair:
            return None
        crs: Any = self.crs
        if crs.is_geographic and not crs.is_derived:  # they may have its prime meridian
            return None
        if self.grid is not None or not self.has_coordinates or min(self.shape) < 2:
            return None
        some = cf.few_cells(band)
        stated = np.stack([some[c.name].transpose(*band.dims) for c in pair], -1)
        y, x = (
            f * some[d].values for f, d in zip(self.factors, band.dims, strict=True)
        )
        errors = project(stated, degrees_for(placing.projection), crs)
        errors -= np.stack(np.meshgrid(x, y), -1)
        errors[..., 0] = wrap_around(errors[..., 0], 0, period_of(crs))
        cell = max(np.ptp(x) / self.shape[1], np.ptp(y) / self.shape[0])
        if not (abs(errors) > max(2 * cell, _NEARBY * equator_of(crs))).any(-1).all():
            return None
        warn(
            f"In {name_of(crs)}, the dimensions {list(band.dims)} of parts put the "
            f"cells elsewhere than {pair[0].name!r} and {pair[1].name!r} do, which are "
            "used. To use the dimensions, drop these two."
        )
        return pair

    def _check_placed(self, band: Any, fault: Exception | None, declared: bool) -> None:
        """Refuse to take the data's own coordinates for those of the map."""
        placing, across = self.placing, band[band.dims[1]]
        if fault is not None and not placing.is_named:
            if self.crs is None:
                raise ValueError(f"The parts {fault}. {_NAME_SYSTEM}")
            if not isinstance(fault, LookupError):
                warn(
                    f"The parts {fault}. They are placed by their longitude and "
                    f"latitude. {_NAME_SYSTEM}"
                )
        rotated = cf.quantity_of(across) == "rlon" and not placing.is_named
        if rotated and self.crs is None and not _is_rotated(placing.projection):
            raise ValueError(
                f"The coordinate {across.name!r} of parts is about a rotated pole, "
                "but the data do not say where that is. Name it, as in "
                "transform=ccrs.RotatedPole(-162, 39.25)."
            )
        units = across.attrs.get("units")
        own = self.crs is None and not placing.is_named and placing.extent is None
        if own and cf.length_of(units) and placing.projection.x_limits[1] <= 180:
            raise ValueError(
                f"The coordinate {across.name!r} of parts is in {units!r}, but the map "
                "is in degrees, and the data declare no coordinate system. Name it, as "
                "in crs='EPSG:3035'."
            )
        located = self.grid or all(d.bounds is not None for d in self.dimensions)
        if located or placing.extent is not None:
            return
        remedy = (
            "Give them coordinates, or a longitude and a latitude, or pass extent=."
        )
        if declared:
            raise ValueError(
                f"The parts have a coordinate system, but their dimensions "
                f"{list(band.dims)} do not both have coordinates in it. {remedy}"
            )
        if not self.has_coordinates and not isinstance(placing.transform, Transform):
            warn(
                f"The dimensions {list(band.dims)} of parts have no coordinates, as "
                "in a rotated or curved grid, so the cells are not in their places on "
                f"the map. {remedy}"
            )

    def for_new_cells(
        self, shape: tuple[int, int], band: Any, holder: Any
    ) -> tuple["RasterCoordinates", list[bool]]:
        """Place new cells in this extent, and tell which of their axes to flip."""
        if is_data_array(band):
            for old, name in zip(self.dimensions, band.dims, strict=True):
                _warn_other_names(old, band, name)
        plain = RasterCoordinates(
            shape, self.placing, crs=self.crs, factors=self.factors
        )
        new = plain
        if self.has_coordinates and is_data_array(band) and band.coords:
            # Arithmetic can drop what the first parts have declared.
            placing = Placing(projection=self.placing.projection)
            if self.crs is not None and placing.projection is not None:
                placing = replace(placing, transform=self.crs)
            new = RasterCoordinates.read(shape, band, holder, placing)
            own = _read_declared(band, holder, self.placing)[0]
            if own and self.crs and new.grid is None and not is_same_crs(own, self.crs):
                warn(
                    f"The new parts are in {name_of(own)}, but the image stays in "
                    f"{name_of(self.crs)}. Call imshow again."
                )
        if new.grid is not None:
            return new, [False, False]
        if self.grid is not None and shape != self.shape:
            raise ValueError(
                f"The new parts have shape {shape}, but the image lies on a turned or "
                f"curved grid of shape {self.shape}. Pass them with their coordinates, "
                "or call imshow again."
            )
        if self.grid is not None or not new.has_coordinates:
            return self if shape == self.shape else plain, [False, False]
        pairs = list(map(_match_dimension, self.dimensions, new.dimensions))
        dimensions = pairs[0][0], pairs[1][0]
        return replace(self, shape=shape, dimensions=dimensions), [p[1] for p in pairs]

    @property
    def has_coordinates(self) -> bool:
        """Whether the cells are placed by more than their index or an extent."""
        bounded = any(dimension.bounds is not None for dimension in self.dimensions)
        return bounded or self.grid is not None

    @property
    def is_even(self) -> bool:
        """Whether the cells have one size, and fill their extent."""
        return self.grid is None and all(d.is_even for d in self.dimensions)

    @property
    def fills_extent(self) -> bool:
        """Whether the rows and the columns run along x and y, without gaps."""
        return self.grid is None and not any(d.has_gaps for d in self.dimensions)

    def cells(self, points: Floats, extent: Extent, period: float | None) -> Floats:
        """Return the rows and the columns at *points*, as fractions.

        The *extent* has the edges of the first and the last column, and of the rows.
        """
        if self.grid is not None:
            return self.grid.locate(points, period)
        left, right, first, last = extent
        x = wrap_around(points[:, 0], (left + right) / 2, period)
        along = (points[:, 1] - first) / (last - first), (x - left) / (right - left)
        return np.array(list(map(Dimension.cells, self.dimensions, along, self.shape)))

    def extent(self, origin: str) -> Any:
        """Return the extent that puts every cell in its place."""
        if self.grid is not None:
            points = self.grid.outline()
            return tuple(
                np.ravel([points.min(axis=0), points.max(axis=0)], "F").tolist()
            )
        extent = self.placing.extent
        if extent is None:
            rows, columns = map(Dimension.ends, self.dimensions, self.shape)
            extent = *columns, *(rows[::-1] if origin == "upper" else rows)
        if self.factors == (1, 1):
            return extent  # which may hold dates
        return tuple(np.multiply(extent, np.repeat(self.factors[::-1], 2)).tolist())

    def outline(self, extent: Extent) -> Floats:
        """Return points that cover the raster, if it has this *extent*."""
        return points_in(extent) if self.grid is None else self.grid.outline()

    def origin(self) -> str | None:
        """Return the origin with which the coordinates rise upward, or a depth down."""
        rows = self.dimensions[0]
        if rows.bounds is None:
            return self.extent_origin
        first, last = rows.ends(self.shape[0])
        return "upper" if (first > last) != (rows.quantity == "depth") else "lower"

    def aspect(self) -> str | None:
        """Return ``"auto"`` for coordinates that are not those of a map."""
        if not self.has_coordinates:
            return "auto" if any(own.names for own in self.dimensions) else None
        rows, columns = self.dimensions
        left, right, bottom, top = self.extent("lower")
        stretch = abs((right - left) / (top - bottom))
        is_map = self.grid or (columns.quantity in cf.ACROSS and rows.quantity in cf.UP)
        return None if is_map and max(stretch, 1 / stretch) < _MAX_STRETCH else "auto"


def _read_declared(
    band: "DataArray", holder: Any, placing: Placing
) -> "tuple[CRS | None, Exception | None]":
    """Return the data's own system, or why it cannot be had."""
    if placing.transform is None:
        with suppress(ImportError):  # cartopy would have brought pyproj
            try:
                return cf.declared_crs(band, holder), None
            except (LookupError, ValueError) as fault:
                return None, fault
    return None, None


def _curved_coordinates(
    band: "DataArray", placing: Placing, crs: "CRS | None"
) -> "tuple[DataArray, DataArray] | None":
    """Return coordinates with a value for each cell, if these place it best."""
    if isinstance(placing.transform, Transform):
        return None
    grids = {n: band.coords[n] for n, c in band.coords.items() if c.ndim == 2}
    lonlat, planar = (cf.coordinate_pair(grids, across) for across in ("lon", "x"))
    if not (lonlat or planar):
        return None
    own_system = crs is not None and not _is_lonlat(crs)
    if all(_is_index(band[name]) for name in band.dims):
        return planar if planar and own_system else lonlat or planar
    # Beside true ones, the longitudes of an ocean model's dimensions are nominal.
    return lonlat if placing.projection is not None and not own_system else None


def _is_index(coordinate: "DataArray", offsets: tuple[float, ...] = (0,)) -> bool:
    """Test for a coordinate that only counts the cells, plus one of the *offsets*."""
    measures = cf.quantity_of(coordinate) not in ("", "x", "y")
    unitless = str(coordinate.attrs.get("units", "")) in ("1", "")
    if measures or not unitless or coordinate.dtype.kind not in "iuf":
        return False
    values = coordinate.to_numpy().astype(float)
    return bool(
        np.isin(values % 1, offsets).all() and (abs(np.diff(values)) == 1).all()
    )


def _is_lonlat(crs: "CRS") -> bool:
    """Test for degrees from Greenwich, on any datum."""
    return is_same_crs(crs, read_crs(DEGREES), within=5000)


def _is_rotated(crs: "CRS") -> bool:
    return "ob_tran" in crs.srs


def _system_of(
    across: "DataArray", x: Any, y: Any, placing: Placing, crs: "CRS | None"
) -> "CRS | None":
    """Take a longitude for one, also beside a grid mapping that is a projection."""
    guess = placing.projection is not None and placing.transform is None
    if not guess or cf.quantity_of(across) != "lon":
        return crs
    if crs is not None and (crs.is_geographic or placing.crs is not None):
        return crs
    numeric = all(values.dtype.kind in "iuf" for values in (x, y))
    if numeric and abs(x).max() <= _MAX_LONGITUDE and abs(y).max() <= _MAX_LATITUDE:
        return degrees_for(placing.projection)
    return crs


def _unit_factor(coordinate: "DataArray", placing: Placing, crs: "CRS | None") -> float:
    """Return the factor to the unit of the system. A plain Axes keeps the data's."""
    unplaced = placing.projection is None or isinstance(placing.transform, Transform)
    if unplaced or coordinate.dtype.kind not in "iuf":
        return 1.0
    return cf.unit_factor(coordinate, placing.projection if crs is None else crs)


def _warn_other_names(old: Dimension, band: "DataArray", name: Any) -> None:
    """Warn of new cells that the ticks of an *old* dimension would name wrongly."""
    if old.names and (names := cell_names(band, name)) and names != old.names:
        warn(
            f"The new parts have [{listed(names)}] along {name!r}, but the image's had "
            f"[{listed(old.names)}], and set_data does not change the ticks. Select "
            "them in that order with .sel, or call imshow again."
        )


def _match_dimension(old: Dimension, new: Dimension) -> tuple[Dimension, bool]:
    """Turn a *new* dimension as the *old* one runs, and tell whether that flips it."""
    if old.centers is None or new.centers is None:
        return new, False
    size = len(new.centers)
    ends = old.ends(size), new.ends(size)
    flip = bool(np.diff(ends).prod() < 0)
    new = new.flipped() if flip else new
    if np.array_equal(old.centers, new.centers):  # type: ignore[arg-type]
        return replace(old, first=new.first), flip  # a DataArray has lost its bounds
    if np.ptp(np.sort(ends), axis=0).max() > np.ptp(ends[0]) / size / 2:
        warn(
            f"The new parts span {ends[1]} along {new.name!r}, but the image's spanned "
            f"{ends[0]}, and set_data does not move it. Call imshow again, or follow "
            "with set_extent."
        )
    return new, flip
