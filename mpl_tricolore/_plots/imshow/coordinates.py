"""Where a raster's cells lie: by an extent, or by a DataArray's coordinates."""

import datetime as dt
import numbers
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import matplotlib.dates as mdates
import numpy as np
from matplotlib.axes import Axes

from ..._errors import warn
from ..._geo.maps import is_map
from ..._input.checks import check_number, is_data_array, is_instance
from ..._input.positions import DURATION_UNITS
from ..._math.types import Array, Floats
from ..._mpl.text import literal
from ..._mpl.ticks import describe_axis

if TYPE_CHECKING:
    from cartopy.crs import CRS
    from xarray import DataArray


LONGITUDE = {"lon", "long", "longitude"}
_ACROSS = {*LONGITUDE, "x", "rlon", "easting"}
_UP = {"y", "lat", "latitude", "rlat", "northing"}
_EVEN_TOLERANCE = 0.02  # in cells: coordinates this near to a regular grid lie on it
_MAX_JUMP = 4.5  # in steps: a coordinate that jumps farther has a gap

_MAX_STRETCH = 20  # beyond this ratio of its sides, a raster is no map


@dataclass(frozen=True)
class Dimension:
    """One dimension of a DataArray."""

    name: str
    label: str
    role: str = ""  #: its name in lower case, or what its attributes say that it is
    edges: Floats | None = None  #: of its cells, if it has coordinates
    dates: bool = False
    zone: dt.tzinfo | None = None  #: that of dates which had one; *edges* are UTC

    @classmethod
    def read(cls, array: "DataArray", name: Any) -> "Dimension":
        """Put the edges of the cells halfway between their coordinates."""
        role, values = _role(array, name), _coordinate_values(array, name)
        if values is None:
            return cls(str(name), literal(name), role)
        attrs = dict(array[name].attrs)
        if values.dtype.kind == "m":
            values, attrs["units"] = _in_units(values)
        label = str(attrs.get("long_name", name))
        if attrs.get("units"):
            label += f" ({str(attrs['units']).replace('_', ' ')})"
        dates = values.dtype.kind == "M"
        centers = np.asarray(mdates.date2num(values) if dates else values, float)  # type: ignore[no-untyped-call]
        if role in LONGITUDE and not _is_monotonic(centers):
            centers = np.unwrap(centers, period=360)  # across the date line
        steps = np.diff(centers) if len(centers) > 1 else np.ones(1)
        if not _is_monotonic(centers):
            raise ValueError(
                f"The coordinate {name!r} of parts neither rises nor falls throughout "
                f"({np.array2string(values, threshold=6)}). Sort it with "
                f".sortby({name!r}), and drop missing or repeated values."
            )
        _warn_jump(name, values, np.abs(steps))
        ends = centers[0] - steps[0] / 2, centers[-1] + steps[-1] / 2
        edges = np.r_[ends[0], (centers[:-1] + centers[1:]) / 2, ends[1]]
        zone = getattr(array.indexes.get(name), "tz", None)
        return cls(str(name), literal(label), role, edges, dates, zone)

    def ends(self, size: int) -> tuple[float, float]:
        """Return the outer edges of the first cell and of the last."""
        if self.edges is None:
            return -0.5, size - 0.5
        return float(self.edges[0]), float(self.edges[-1])

    @property
    def fractions(self) -> Floats | None:
        """The edges from 0 to 1, if the cells are of unequal sizes."""
        if self.edges is None:
            return None
        found = (self.edges - self.edges[0]) / (self.edges[-1] - self.edges[0])
        cells = len(found) - 1
        even = np.abs(found * cells - np.arange(cells + 1)).max() < _EVEN_TOLERANCE
        return None if even else found


def _coordinate_values(array: "DataArray", name: object) -> Array | None:
    """Return a coordinate of numbers, dates or durations."""
    if name not in array.coords:
        return None
    index = array.indexes.get(name)
    if is_instance(index, "pandas", "PeriodIndex"):
        index = index.start_time + (index.end_time - index.start_time) / 2
    if is_instance(index, "pandas", "DatetimeIndex"):
        return np.asarray(index if index.tz is None else index.tz_convert(None))  # UTC
    values: Array = array[name].to_numpy()
    return values if values.dtype.kind in "iufMm" else None


def _in_units(durations: Array) -> tuple[Floats, str]:
    """Express durations in a unit of which the longest has at least three."""
    seconds = durations / np.timedelta64(1, "s")
    longest = np.abs(seconds).max()
    unit = next(
        (u for u, size in DURATION_UNITS.items() if longest >= 3 * size), "seconds"
    )
    return seconds / DURATION_UNITS[unit], unit


def _is_monotonic(centers: Floats) -> bool:
    steps = np.diff(centers)
    return bool(np.isfinite(centers).all() and (steps * steps[:1] > 0).all())


def _warn_jump(name: object, values: Array, steps: Floats) -> None:
    """Warn of a step that is far longer than is usual, and than those beside it."""
    beside = np.maximum(steps[:-2], steps[2:]).clip(np.median(steps))
    for i in np.flatnonzero(steps[1:-1] > _MAX_JUMP * beside)[:1] + 1:
        warn(
            f"The coordinate {name!r} of parts jumps from {values[i]} to "
            f"{values[i + 1]}, and the cells on both sides are stretched over the gap. "
            "To leave it blank, fill in the coordinate with .reindex."
        )


def _role(array: "DataArray", name: object) -> str:
    """Tell a dimension of a map by its CF attributes, or else by its name."""
    attrs = array[name].attrs
    units = str(attrs.get("units", "")).casefold().replace("_", "").replace(" ", "")
    if re.fullmatch("degrees?(e|east)", units):
        return "lon"
    if re.fullmatch("degrees?(n|north)", units):
        return "lat"
    own, axis = str(name).casefold(), str(attrs.get("axis", "")).casefold()
    return axis if axis in ("x", "y") and own not in _ACROSS | _UP else own


def roles_of(array: "DataArray") -> list[str]:
    """Return the `Dimension.role` of each dimension."""
    return [_role(array, name) for name in array.dims]


def is_sideways(roles: Sequence[str]) -> bool:
    """Test whether the first dimension is the one that runs across a map."""
    return roles[0] in _ACROSS and roles[1] in _UP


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
        for limit in () if extent is None else extent:
            if isinstance(limit, numbers.Real):  # and no date
                check_number(limit, "extent", -np.inf, np.inf, exclusive=True)
        if extent is not None and (extent[0] == extent[1] or extent[2] == extent[3]):
            raise ValueError(f"extent={extent!r} has no area; give unequal limits.")
        if extent is not None or not is_data_array(template):
            return cls(shape)
        dimensions = tuple(Dimension.read(template, name) for name in template.dims)
        systems = [c.attrs.get("crs_wkt") for c in template.coords.values()]
        return cls(shape, dimensions, next(filter(None, systems), None))

    def for_new_cells(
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

    def label_axes(self, ax: Axes) -> None:
        """Name the axes after the dimensions, and let x rise to the right."""
        if is_map(ax) or not self.dimensions:
            return
        for axis, dimension in zip((ax.yaxis, ax.xaxis), self.dimensions, strict=True):
            describe_axis(
                axis, dimension.label, dates=dimension.dates, zone=dimension.zone
            )
        if self.dimensions[1].edges is not None and ax.get_autoscalex_on():
            ax.xaxis.set_inverted(False)
