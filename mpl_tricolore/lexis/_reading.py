"""Turns long, wide or array data into one grid of ages, periods and groups."""

import graphlib
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._input.cells import Key, placed_rows, refuse_duplicates
from .._input.intervals import is_total
from .._input.numbers import is_instance, read_amounts
from .._input.options import nearest
from .._input.tables import columns, is_categorical, is_table
from .._math.aitchison import close
from .._math.types import Floats, Ints
from ._cells import Bins, read_bins


@dataclass(frozen=True)
class Grid:
    """Amounts of shape ``(ages, periods, groups)``, all NaN in a missing cell."""

    periods: Bins
    ages: Bins
    groups: list[Any]
    amounts: Floats
    axis_labels: tuple[str, str]
    other: Any = None  #: the name of the group that holds the rest

    @property
    def shares(self) -> Floats:
        """The amounts, closed."""
        return close(self.amounts)


@dataclass(frozen=True)
class Request:
    """The arguments with which every Lexis plot takes its data."""

    period: Any
    age: Any
    group: Any
    value: Any
    groups: Sequence[Any] | None
    other: str | None
    sum_duplicates: bool
    period_width: Any
    age_width: Any

    def read(self, data: Any) -> Grid:
        """Build the grid, and pick its groups."""
        if isinstance(self.groups, str) or (
            self.groups is not None and not len(self.groups)
        ):
            raise ValueError(f"groups={self.groups!r} must be a list of group names.")
        if is_instance(data, "pandas", "Series"):  # as groupby gives it
            name = "value" if self.value is None else self.value
            return replace(self, value=name).read(data.to_frame(name))
        if is_instance(data, "xarray", "Dataset"):
            data = data.to_dataframe().reset_index()
        grid = self._from_table(data) if is_table(data) else self._from_array(data)
        return _pick(grid, self.groups, self.other)

    def _from_table(self, data: Any) -> Grid:
        wide = self.group is None
        wanted = self.groups if wide and self.value is None else self.value
        listed = np.iterable(wanted) and not isinstance(wanted, str)
        if wanted is None or listed != wide:
            raise ValueError(
                f"group={self.group!r} and value={self.value!r} do not describe data. "
                "For long data, name one column with each. For wide data, leave out "
                "group and list the groups' columns as value."
            )
        values = list(wanted) if wide else [wanted]
        roles = [("period", self.period), ("age", self.age)]
        roles += [] if wide else [("group", self.group)]
        found = columns(data, [*roles, *(("value", name) for name in values)])
        keys = [Key.read(name, c) for (_, name), c in zip(roles, found, strict=False)]
        amounts = np.column_stack(
            [
                read_amounts(c, f"column {name!r}")
                for name, c in zip(values, found[len(roles) :], strict=True)
            ]
        )
        rows = np.flatnonzero(placed_rows(keys, amounts))
        periods = self._bins(data, keys[0], "period_width", f"column {self.period!r}")
        ages = self._bins(data, keys[1], "age_width", f"column {self.age!r}")
        groups = values if wide else keys[2].labels
        shape = len(ages.labels), len(periods.labels), len(groups)

        places = ages.cells[keys[1].codes[rows]] * shape[1]
        places += periods.cells[keys[0].codes[rows]]
        cells = places if wide else places * shape[2] + keys[2].codes[rows]
        remedy = "Select the rows you mean, or pass sum_duplicates=True to add them up."
        used = [name for _, name in roles] + values
        refuse_duplicates(
            data, keys, rows, cells, used, None if self.sum_duplicates else remedy
        )
        size = shape[0] * shape[1] * (1 if wide else shape[2])
        sums = [np.bincount(cells, column, size) for column in amounts[rows].T]
        grid = np.column_stack(sums).astype(float).reshape(shape)
        grid[
            np.bincount(places, minlength=shape[0] * shape[1]).reshape(shape[:2]) == 0
        ] = np.nan
        if not wide and not is_categorical(found[2]):
            order = _group_order(groups, places, keys[2].codes[rows])
            groups, grid = [groups[i] for i in order], grid[..., order]
        return Grid(periods, ages, groups, grid, (str(self.period), str(self.age)))

    def _from_array(self, data: Any) -> Grid:
        axes, groups, names = [self.period, self.age], self.group, ("Year", "Age")
        if is_instance(data, "xarray", "DataArray"):
            dims = {"age": self.age, "period": self.period, "group": self.group}
            for argument, dim in dims.items():
                if not isinstance(dim, str) or dim not in data.dims:
                    raise ValueError(
                        f"{argument}={dim!r} is not a dimension of data. "
                        + nearest(dim, data.dims)
                    )
            if data.ndim == 3:
                data = data.transpose(*dims.values())
            axes, groups = [data[dim] for dim in axes], data[groups].values.tolist()
            names = self.period, self.age
        amounts = read_amounts(data, "data")
        keys = [
            Key.read(n, np.atleast_1d(a) if np.ndim(a) == 0 else a)
            for n, a in zip(names, axes, strict=True)
        ]
        expected = len(keys[1].codes), len(keys[0].codes)
        if groups is None:
            groups = [
                f"Group {i + 1}"
                for i in range(amounts.shape[-1] if amounts.ndim else 0)
            ]
        if amounts.shape != (*expected, len(groups)) or isinstance(groups, str):
            raise ValueError(
                f"data has shape {amounts.shape}, but age, period and group list "
                f"{(*expected, len(groups))} labels. Pass a table, or an array of "
                "shape (ages, periods, groups) with one label for each."
            )
        for argument, key in zip(("period", "age"), keys, strict=True):
            if len(key.labels) != len(key.codes):
                raise ValueError(
                    f"{argument} has missing or repeated labels; give each once."
                )
        periods = self._bins(None, keys[0], "period_width", "period")
        ages = self._bins(None, keys[1], "age_width", "age")
        if len(set(periods.cells)) + len(set(ages.cells)) < sum(expected):
            raise ValueError(
                "period or age names one cell in two ways; give each once."
            )
        grid = np.full((len(ages.labels), len(periods.labels), len(groups)), np.nan)
        grid[np.ix_(ages.cells[keys[1].codes], periods.cells[keys[0].codes])] = amounts
        return Grid(periods, ages, list(groups), grid, names)

    def _bins(self, data: Any, key: Key, argument: str, name: str) -> Bins:
        width = getattr(self, argument)
        widths = None
        if width is not None:
            if isinstance(width, str) and data is not None:
                width = columns(data, [(argument, width)])[0]
            per_row = read_amounts(width, argument)
            widths = np.zeros(len(key.labels))
            if per_row.shape in ((), key.codes.shape):
                known = key.codes >= 0
                widths[key.codes[known]] = np.broadcast_to(per_row, known.shape)[known]
            if not (widths > 0).all():
                raise ValueError(
                    f"{argument}={getattr(self, argument)!r} does not give every cell "
                    "a width above zero; pass one number, or a column's name."
                )
        return read_bins(key.labels, name, widths, ages=argument == "age_width")


def _group_order(groups: list[Any], places: Ints, codes: Ints) -> list[int]:
    """Keep the order in which all cells list the groups; if they differ, sort.

    Shuffled rows then give the same colors each time.
    """
    by_cell = np.argsort(places, kind="stable")
    codes, count = codes[by_cell], len(groups)
    follows = (np.diff(places[by_cell]) == 0) & (np.diff(codes) != 0)
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for code in range(count):
        sorter.add(code)
    for pair in np.unique((codes[1:] * count + codes[:-1])[follows]).tolist():
        sorter.add(*divmod(pair, count))
    try:
        return list(sorter.static_order())
    except graphlib.CycleError:
        text = any(isinstance(group, str) for group in groups)
        return sorted(range(count), key=lambda i: str(groups[i]) if text else groups[i])


def _pick(grid: Grid, wanted: Sequence[Any] | None, other: str | None) -> Grid:
    """Keep the wanted groups, in their order, and sum the rest."""
    names = grid.groups
    picked = list(names if wanted is None else wanted)
    picked = [n.strip() if isinstance(n, str) and n not in names else n for n in picked]
    for name in picked:
        if name not in names and name != other and names:
            raise ValueError(
                f"groups holds {name!r}, which is not in the data. "
                + nearest(name, names)
            )
        if picked.count(name) > 1:
            raise ValueError(f"groups holds {name!r} twice; list each group once.")
    rest = [name for name in names if name not in picked and other is not None]
    if rest and other not in picked:
        picked.append(other)
    _notice_totals(grid, [name for name in names if name in picked or name in rest])

    amounts = np.zeros((*grid.amounts.shape[:2], len(picked)))
    for source, name in enumerate(names):
        if name in picked or name in rest:
            target = picked.index(name if name in picked else other)
            amounts[..., target] += grid.amounts[..., source]
    amounts[~(amounts.sum(axis=-1) > 0)] = np.nan
    return Grid(grid.periods, grid.ages, picked, amounts, grid.axis_labels, other)


def _notice_totals(grid: Grid, counted: list[Any]) -> None:
    for name in filter(is_total, counted):
        raise ValueError(
            f"The group {name!r} is the sum of the others, and would be counted as a "
            "part. Drop it from the data, or rename it if it is a part after all."
        )
    if len(counted) < 4:
        return
    shares = close(grid.amounts[..., [grid.groups.index(name) for name in counted]])
    shares = shares[~np.isnan(shares[..., 0])]
    if len(shares) < 2 or np.ptp(shares, axis=0).max() < 0.01:
        return
    for index in np.flatnonzero((np.abs(shares - 0.5) < 0.002).all(axis=0)):
        warnings.warn(
            f"The group {counted[index]!r} equals the sum of the others in every cell. "
            "If it is their total, drop it from the data.",
            stacklevel=5,
        )
