"""Reads the coordinate of one dimension of a DataArray."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import matplotlib.dates as mdates
import numpy as np

from ..._diagram.escaping import literal
from ..._input.numbers import is_instance
from ..._input.warning import warn
from ..._math.types import Array, Floats

if TYPE_CHECKING:
    from xarray import DataArray

LONGITUDE = {"lon", "long", "longitude"}
_ACROSS = {*LONGITUDE, "x", "rlon", "easting"}
_UP = {"y", "lat", "latitude", "rlat", "northing"}
_SECONDS = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1}
_EVEN_TOLERANCE = 0.02  # in cells: coordinates this near to a regular grid lie on it
_MAX_JUMP = 4.5  # in steps: a coordinate that leaps farther has a gap


@dataclass(frozen=True)
class Dimension:
    """One dimension of a DataArray."""

    name: str
    label: str
    role: str = ""  #: its name in lower case, or what its attributes say that it is
    edges: Floats | None = None  #: of its cells, if it has coordinates
    dates: bool = False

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
        return cls(str(name), literal(label), role, edges, dates)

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
    unit = next((u for u, size in _SECONDS.items() if longest >= 3 * size), "seconds")
    return seconds / _SECONDS[unit], unit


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
