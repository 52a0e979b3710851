"""Where the cells begin and end along one dimension of a DataArray."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import matplotlib.dates as mdates
import numpy as np

from ..._errors import warn
from ..._geo.cf import ACROSS, UP, Quantity, bounds_of_cells, lost_bounds, quantity_of
from ..._geo.crs import wrap_around
from ..._input.checks import is_instance
from ..._input.positions import DURATION_UNITS, label_text
from ..._math.types import Array, Floats
from ..._mpl.text import literal

if TYPE_CHECKING:
    from xarray import DataArray


_EVEN_TOLERANCE = 0.02  # in cells: coordinates this near to a regular grid lie on it
_TOUCHING = 0.05  # in cells: bounds this near meet, as a month's last day and the next
_MAX_JUMP = 4.5  # in steps: a coordinate that jumps farther has a gap
_UNEQUAL = 1.5  # steps that differ more are not those of months, or of one region
#: The years that a date axis can show, with room for its ticks.
_FIRST_YEAR, _LAST_YEAR = 1000, 9000


@dataclass(frozen=True, eq=False)
class Dimension:
    """One dimension of a DataArray."""

    name: str = ""
    label: str = ""
    quantity: Quantity = ""
    centers: Floats | None = None  #: of its cells, if it has coordinates
    bounds: Floats | None = None  #: where each cell begins and ends, in their order
    #: The cell that *centers* and *bounds* begin with, where longitudes wrap around.
    first: int = 0
    dates: bool = False
    zone: dt.tzinfo | None = None  #: that of dates which had one; *bounds* are UTC
    names: tuple[str, ...] = ()  #: of its cells, if its coordinate is no numbers

    @classmethod
    def named(cls, coordinate: "DataArray", units: str | None = None) -> "Dimension":
        """Read only what a coordinate measures, and how to label it."""
        label = str(coordinate.attrs.get("long_name", coordinate.name))
        if units := units or coordinate.attrs.get("units"):
            label += f" ({str(units).replace('_', ' ')})"
        return cls(str(coordinate.name), literal(label), quantity_of(coordinate))

    @classmethod
    def read(
        cls,
        band: "DataArray",
        name: Any,
        holder: Any,
        *,
        period: float | None,
        step: float,
    ) -> "Dimension":
        """End the cells at their bounds, or else halfway between their coordinates.

        A longitude has a *period*. A single cell without bounds is one *step* long.
        """
        values, zone = _coordinate_values(band, name, holder)
        if values is None:
            return replace(cls.named(band[name]), names=cell_names(band, name))
        numbers, units, dates = _as_numbers(values)
        centers, given, first = numbers[:, 0], numbers[:, 1:], 0
        if period is not None and not _is_monotonic(centers):
            centers = np.unwrap(centers, period=period)  # across the date line
        if not _is_monotonic(centers):
            raise ValueError(
                f"The coordinate {name!r} of parts neither rises nor falls throughout "
                f"({np.array2string(values[:, 0], threshold=6)}). Sort it with "
                f".sortby({name!r}), and drop missing or repeated values."
            )
        if period is not None:
            if name == band.dims[-1]:
                first, centers = _join_across_seam(centers, period)
            given = np.roll(given, -first, axis=0)
            wrapped = wrap_around(given, centers[:, None], period)
            given = wrapped if len(centers) > 1 else given
        bounds = _checked_bounds(given, centers)
        if bounds is None:
            steps = np.diff(centers) if len(centers) > 1 else np.full(1, step)
            _warn_jump(name, np.roll(values[:, 0], -first), np.abs(steps))
            uneven = np.abs(steps).max() > _UNEQUAL * np.abs(steps).min()
            if uneven and (lost := lost_bounds(band[name], holder)):
                warn(
                    f"The cells along {name!r} are of unequal sizes, and their bounds "
                    f"{lost!r} are not in parts, so they end halfway to their "
                    f"neighbors. Select {lost!r} with the bands."
                )
            ends = centers[0] - steps[0] / 2, centers[-1] + steps[-1] / 2
            edges = np.r_[ends[0], centers[:-1] + np.diff(centers) / 2, ends[1]]
            bounds = np.column_stack([edges[:-1], edges[1:]])
        named = cls.named(band[name], units)
        return replace(
            named, centers=centers, bounds=bounds, first=first, dates=dates, zone=zone
        )

    def flipped(self) -> "Dimension":
        """Return it for the cells in the opposite order."""
        assert self.centers is not None
        assert self.bounds is not None
        first = -self.first % len(self.centers)
        centers, bounds = self.centers[::-1], self.bounds[::-1, ::-1]
        return replace(self, centers=centers, bounds=bounds, first=first)

    def ends(self, size: int) -> tuple[float, float]:
        """Return the outer edges of the first cell and of the last."""
        if self.bounds is None:
            return -0.5, size - 0.5
        return float(self.bounds[0, 0]), float(self.bounds[-1, 1])

    @property
    def has_gaps(self) -> bool:
        """Whether any cell ends before the next begins."""
        bounds = self.bounds
        return bounds is not None and bool((bounds[1:, 0] != bounds[:-1, 1]).any())

    @property
    def is_even(self) -> bool:
        """Whether its cells have one size, and no gaps."""
        if self.bounds is None:
            return True
        places = self._fractions * len(self.bounds)
        return bool(np.abs(places - self._steps).max() < _EVEN_TOLERANCE)

    def cells(self, along: Floats, size: int) -> Floats:
        """Turn places from 0 to 1 into cells, and those in a gap into NaN."""
        if self.is_even:
            return along * size
        within = np.interp(along, self._fractions, self._steps)
        if self.has_gaps:
            within[np.searchsorted(self._fractions, along, "right") % 2 == 0] = np.nan
        return np.where(abs(along - 0.5) <= 0.5, within, along * size)

    @property
    def _fractions(self) -> Floats:
        assert self.bounds is not None
        flat = self.bounds.ravel()
        return np.asarray((flat - flat[0]) / (flat[-1] - flat[0]))

    @property
    def _steps(self) -> Floats:
        """The bounds, counted in cells."""
        assert self.bounds is not None
        return np.arange(1.0, self.bounds.size + 1) // 2


def cell_names(band: "DataArray", name: Any) -> tuple[str, ...]:
    """Write the coordinate of a dimension as text, if it has one."""
    values = band[name].to_numpy().tolist() if name in band.coords else []
    return tuple(
        label_text(x.decode(errors="replace") if isinstance(x, bytes) else x)
        for x in values
    )


def is_spatial(array: "DataArray", axis: int) -> bool:
    """Test whether a dimension says that it is that of the rows or of the columns."""
    name = array.dims[axis]
    counted = re.fullmatch("n(lat|lon)|rows?|col(umn)?s?", str(name).casefold())
    return bool(counted) or quantity_of(array[name]) in (*ACROSS, *UP)


def is_sideways(band: "DataArray", *, placed: bool = False) -> bool:
    """Test whether a band's rows should run up and down the page.

    A depth turns it too, unless an extent has *placed* it as it is.
    """
    first, second = (quantity_of(band[name]) for name in band.dims)
    depth_across = second == "depth" != first and not placed
    return depth_across or (first in ACROSS and second in UP)


def _coordinate_values(
    band: "DataArray", name: Any, holder: Any
) -> tuple[Array | None, dt.tzinfo | None]:
    """Return numbers, dates or durations: a column of centers, and two of bounds."""
    if name not in band.coords:
        return None, None
    index = band.indexes.get(name)
    columns: Sequence[Any] = [band[name].to_numpy() if index is None else index]
    if is_instance(index, "pandas", "PeriodIndex"):
        start, stop = index.start_time, (index + 1).start_time
        columns = [start + (stop - start) / 2, start, stop]
    elif is_instance(index, "pandas", "IntervalIndex"):
        columns = [index.mid, index.left, index.right]
    zone = getattr(columns[0], "tz", None)
    values = np.column_stack(
        [c if zone is None else c.tz_convert(None) for c in columns]
    )
    kind = _kind(values)
    given = bounds_of_cells(band[name], holder)
    if given is not None and len(columns) == 1 and _kind(given) == kind:
        values = np.column_stack([values, given])
    return values if kind else None, zone


def _kind(values: Array) -> str:
    if all(is_instance(value, "cftime", "datetime") for value in values.flat):
        return "calendar"
    kinds = {"M": "date", "m": "duration"} | dict.fromkeys("iuf", "number")
    return kinds.get(values.dtype.kind, "")


def _as_numbers(values: Array) -> tuple[Floats, str | None, bool]:
    """Return numbers, a unit if they have got one, and whether they are dates."""
    kind = _kind(values)
    if kind == "calendar":
        return _from_calendar(values)
    if kind == "duration":  # in a unit of which the longest has at least three
        seconds = values / np.timedelta64(1, "s")
        longest = np.abs(seconds).max()
        fitting = (u for u, size in DURATION_UNITS.items() if longest >= 3 * size)
        unit = next(fitting, "seconds")
        return seconds / DURATION_UNITS[unit], unit, False
    numbers = mdates.date2num(values) if kind == "date" else values  # type: ignore[no-untyped-call]
    return np.asarray(numbers, float), None, kind == "date"


def _from_calendar(times: Array) -> tuple[Floats, str | None, bool]:
    """Put a model's dates in the same months of ours; far from today, count years."""
    year, month, day, length = np.array(
        [
            (
                t.year,
                t.month,
                t.day - 1 + (t.hour + t.minute / 60 + t.second / 3600) / 24,
                t.daysinmonth,
            )
            for t in times.flat
        ]
    ).T.reshape(4, *times.shape)
    if year.min() < _FIRST_YEAR or year.max() > _LAST_YEAR:
        return year + (month - 1 + day / length) / 12, "year", False
    months = (12 * (year - 1970) + month - 1).astype(int)
    start, stop = mdates.date2num(np.array([months, months + 1]).astype("M8[M]"))  # type: ignore[no-untyped-call]
    # Days keep their numbers, unless they must make room for a 30th of February.
    crowded = np.isin(months, months[day >= stop - start])
    return start + day * np.where(crowded, (stop - start) / length, 1), None, True


def _is_monotonic(centers: Floats) -> bool:
    steps = np.diff(centers)
    return bool(np.isfinite(centers).all() and (steps * steps[:1] > 0).all())


def _join_across_seam(centers: Floats, period: float) -> tuple[int, Floats]:
    """Start after the gap in a region such as 0 to 30 and 340 to 358 degrees."""
    steps = np.abs(np.diff(centers))
    if not len(steps):
        return 0, centers
    first, seam = int(steps.argmax()) + 1, period - steps.sum()
    beside = np.r_[seam, steps, seam][[first - 1, first + 1]]
    if seam < 0 or steps.max() < _UNEQUAL * max(seam, *beside):
        return 0, centers
    turn = np.copysign(period, centers[1] - centers[0])
    joined = np.r_[centers[first:], centers[:first] + turn]
    middle = (joined[0] + joined[-1]) / 2
    return first, joined - middle + wrap_around(middle, period / 4, period)


def _checked_bounds(given: Floats, centers: Floats) -> Floats | None:
    """Order a file's bounds, unless they overlap or no longer hold the centers."""
    if not given.size:
        return None
    falling = (
        centers[-1] < centers[0] if len(centers) > 1 else given[0, 1] < given[0, 0]
    )
    sign = -1 if falling else 1
    low, high = np.sort(sign * given).T
    slack = _TOUCHING * (high - low)
    holds = (low - slack <= sign * centers) & (sign * centers <= high + slack)
    gaps, near = low[1:] - high[:-1], np.minimum(slack[1:], slack[:-1])
    if not ((holds & (low < high)).all() and (gaps >= -near).all()):
        return None
    high[:-1] = np.where(gaps <= near, low[1:], high[:-1])
    return np.column_stack([sign * low, sign * high])


def _warn_jump(name: object, values: Array, steps: Floats) -> None:
    """Warn of a step that is far longer than is usual, and than those beside it."""
    beside = np.maximum(steps[:-2], steps[2:]).clip(np.median(steps))
    for i in np.flatnonzero(steps[1:-1] > _MAX_JUMP * beside)[:1] + 1:
        warn(
            f"The coordinate {name!r} of parts jumps from {values[i]} to "
            f"{values[i + 1]}, and the cells on both sides are stretched over the gap. "
            "To leave it blank, fill in the coordinate with .reindex."
        )
