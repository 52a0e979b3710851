"""Turns any kind of data into one grid of ages, periods and groups."""

import graphlib
import math
import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._errors import shown, suggest
from .._input.arrays import align, read_amount_columns, read_amounts, read_floats
from .._input.checks import (
    MAX_AMOUNTS,
    MAX_GROUPS,
    check_cells,
    check_limit,
    is_instance,
)
from .._input.missing import fill_values
from .._input.pivot import (
    Grouping,
    pick_groups,
    placed_rows,
    read_pools,
    refuse_duplicates,
)
from .._input.tables import Factor, column_names, columns, is_categorical, is_table
from .._input.totals import check_pooled_rows, warn_wider_total
from .._input.types import ColumnName, Groups, Table
from .._math.aitchison import close
from .._math.types import Floats, Ints
from .._plots.shared.panels import Panels
from ._bins import Bins, read_bins

#: A column or a dimension, or else a list: of columns, or of an array's labels.
LabelsLike: TypeAlias = ColumnName | Iterable[Hashable]

#: Ages or periods along one axis. The days of a century are 36,525.
_MAX_LABELS = 100_000
_COARSER = "Group the ages and periods more coarsely, or select fewer."

#: How many amounts are searched for a group that is the total of the others.
_MAX_SEARCHED = 4_000_000


@dataclass(frozen=True)
class LexisGrid:
    """Amounts of shape ``(panels, ages, periods, groups)``; NaN where unknown."""

    periods: Bins
    ages: Bins
    groups: list[Hashable]
    amounts: Floats
    axis_labels: tuple[str, str]
    named: bool = True  #: whether the groups' names come from the data
    partial: bool = False  #: whether groups were left out
    fade: Floats | None = None  #: what to fade each cell by, if it was asked for

    @property
    def shares(self) -> Floats:
        """The amounts, closed. All are NaN in a missing cell."""
        return close(self.amounts) if self.groups else self.amounts

    @property
    def edges(self) -> tuple[Floats, Floats]:
        """The edges of the cells along x and y."""
        return self.periods.edges, self.ages.edges


@dataclass(frozen=True)
class LexisArguments:
    """The arguments with which every Lexis plot takes its data."""

    period: Any  #: `LabelsLike`, of a kind that depends on the data
    age: Any
    group: Any
    value: Any
    groups: Groups | None
    other: str | None
    sum_duplicates: bool
    period_width: ColumnName | ArrayLike | None
    age_width: ColumnName | ArrayLike | None
    learned: Sequence[Hashable] | None = None  #: the groups that the norm knows
    fade: ColumnName | ArrayLike | None = None
    single: bool = False  #: whether data without groups will do

    def bins(
        self, table: Table | None, period: Factor, age: Factor, panels: int
    ) -> tuple[Bins, Bins]:
        """Read the periods and the ages, unless there are too many."""
        for key in period, age:
            what = f"values of {shown(key.name)}"
            check_limit(len(key.labels), _MAX_LABELS, what, _COARSER)
        check_cells(_sizes(panels, age.labels, period.labels), _COARSER)
        periods, ages = (
            read_bins(
                key.labels,
                role if table is None else f"column {key.name!r}",
                self._widths(table, key, f"{role}_width"),
                ages=role == "age",
            )
            for role, key in (("period", period), ("age", age))
        )
        check_cells(_sizes(panels, ages.labels, periods.labels), _COARSER)
        return periods, ages

    def _widths(self, table: Table | None, key: Factor, argument: str) -> Floats | None:
        given = width = getattr(self, argument)
        if width is None:
            return None
        if isinstance(width, str) and table is not None:
            width = columns(table, [(argument, width)])[0]
        per_row = read_amounts(width, argument)
        widths = np.zeros(len(key.labels))
        if per_row.shape in ((), key.codes.shape):
            known = key.codes >= 0
            widths[key.codes[known]] = np.broadcast_to(per_row, known.shape)[known]
        if not (widths > 0).all():
            raise ValueError(
                f"{argument}={shown(given)} does not give every cell a width above "
                "zero; pass one number, or a column's name."
            )
        return widths


def grid_shape(
    panels: int, ages: Bins, periods: Bins, groups: Sequence[Hashable]
) -> tuple[int, int, int, int]:
    """Return the shape of a grid's amounts, unless it is too large."""
    sizes = {**_sizes(panels, ages.labels, periods.labels), "groups": len(groups)}
    check_cells(sizes, f"Name fewer groups with groups=. {_COARSER}", MAX_AMOUNTS)
    return panels, len(ages.labels), len(periods.labels), len(groups)


def _sizes(
    panels: int, ages: Sequence[object], periods: Sequence[object]
) -> dict[str, int]:
    sizes = {"ages": len(ages), "periods": len(periods)}
    return {"panels": panels, **sizes} if panels > 1 else sizes


def read_grid(data: object, request: LexisArguments, panels: Panels) -> LexisGrid:
    """Read all panels at once, so that they have the same cells and groups."""
    if is_instance(data, "pandas", "Series"):  # as groupby gives it
        name = "value" if request.value is None else request.value
        return _from_table(
            data.to_frame(name), replace(request, value=name), panels.rows
        )
    if is_instance(data, "xarray", "Dataset"):
        table, rows = _flatten(panels.split(data))
        return _from_table(table, request, rows)
    if is_table(data):
        return _from_table(data, request, panels.rows)
    if data is None or hasattr(type(data), "columns"):
        raise TypeError(
            f"data is a {type(data).__name__}; pass a pandas or polars DataFrame, a "
            "dict of columns, a DataArray or an array. Compute a lazy table first."
        )
    return _from_array(panels.split(data), request)


def _flatten(datasets: list[Any]) -> tuple[Any, Sequence[Ints | slice]]:
    """Return one table, and the rows that came from each Dataset."""
    tables = []
    for dataset in datasets:
        # A table has no place for the attributes that declare fill values.
        fills = fill_values(dataset)
        numbers = {
            name: (variable.dims, read_floats(variable, f"variable {name!r}", fills))
            for name, variable in dataset.data_vars.items()
            if variable.dtype.kind in "iuf" and (variable.attrs or fills)
        }
        tables.append(dataset.assign(numbers).to_dataframe().reset_index())
    ends = np.cumsum([0, *map(len, tables)])
    table = sys.modules["pandas"].concat(tables, ignore_index=True)
    return table, [slice(*ends[i : i + 2]) for i in range(len(tables))]


class _Entries(NamedTuple):
    """The table's amounts, each with its cell and its group."""

    places: Ints  #: flat indices into (panels, ages, periods)
    codes: Ints
    amounts: Floats

    def sums(self, cells: int, groups: int) -> Floats:
        """Add up the amounts. A cell without any is NaN."""
        flat = self.places * groups + self.codes
        sums = np.bincount(flat, self.amounts, cells * groups).astype(float, copy=False)
        sums = sums.reshape(cells, groups)
        sums[np.bincount(self.places, minlength=cells) == 0] = np.nan
        return sums

    def where(self, chosen: np.ndarray) -> "_Entries":
        """Return some of the entries."""
        return _Entries(*(field[chosen] for field in self))

    def by_occupied_cell(self, groups: int) -> Floats:
        """Return a row for each cell with data; for an even sample if they are many."""
        occupied, places = np.unique(self.places, return_inverse=True)
        step = len(occupied) * groups // _MAX_SEARCHED + 1
        sample = self._replace(places=places // step).where(places % step == 0)
        return sample.sums(math.ceil(len(occupied) / step), groups)


def _from_table(
    data: Table, request: LexisArguments, panels: Sequence[Ints | slice]
) -> LexisGrid:
    """Put the rows of each of the *panels* into their cells."""
    request = _with_summed_columns(data, request)
    wide, values = request.group is None, _value_columns(request)
    roles = [("period", request.period), ("age", request.age)]
    roles += [] if wide else [("group", request.group)]
    found = columns(data, [*roles, *(("value", name) for name in values)])
    keys = [Factor.read(name, c) for (_, name), c in zip(roles, found, strict=False)]
    periods, ages = request.bins(data, keys[0], keys[1], len(panels))
    names = values if wide else keys[2].labels
    grouping = pick_groups(
        names, request.groups, request.other, learned=request.learned
    )
    shape = grid_shape(len(panels), ages, periods, grouping.labels)
    amounts = read_amount_columns(
        found[len(roles) :], [f"column {n!r}" for n in values]
    )

    panel = np.full(len(amounts), -1)
    for i, chosen in enumerate(panels):
        panel[chosen] = i
    rows = np.flatnonzero(placed_rows(keys, amounts) & (panel >= 0))
    places = panel[rows] * shape[1] + ages.cells[keys[1].codes[rows]]
    places = places * shape[2] + periods.cells[keys[0].codes[rows]]
    cells = places if wide else places * len(names) + keys[2].codes[rows]
    used = [name for _, name in roles] + values
    _check_duplicates(data, request, keys, rows, cells, amounts[rows], used)

    codes = np.tile(np.arange(len(names)), len(rows)) if wide else keys[2].codes[rows]
    entries = _Entries(np.repeat(places, len(values)), codes, amounts[rows].ravel())
    grouping.warn_total(entries.by_occupied_cell(len(names)))
    if wide and len(values) == 3 == np.count_nonzero(grouping.targets >= 0):
        remedy = "If it is, list those columns as value= in its place."
        warn_wider_total(data, list(amounts.T), values, used, remedy)
    if not (wide or request.groups is not None or is_categorical(found[2])):
        grouping = _in_listed_order(grouping, entries, request)
    fade = None
    if request.fade is not None:
        per_row = _fade_column(data, request)[rows]
        by = entries._replace(amounts=np.repeat(per_row, len(values)))
        summed = (
            not wide and isinstance(request.fade, Hashable) and request.fade in values
        )
        fade = _fade_per_cell(by, shape, len(names), summed).reshape(shape[:3])
    return LexisGrid(
        periods,
        ages,
        grouping.labels,
        _add_up(entries, grouping, math.prod(shape[:3])).reshape(shape),
        (str(request.period), str(request.age)),
        partial=bool((grouping.targets < 0).any()),
        fade=fade,
    )


def _with_summed_columns(data: Table, request: LexisArguments) -> LexisArguments:
    """Turn a dict of a wide table's columns into those columns, and their groups."""
    wanted = request.groups if request.value is None else request.value
    pools = read_pools(wanted, column_names(data)) if request.group is None else {}
    if not pools:
        return request
    if request.value is not None and request.groups is not None:
        raise ValueError(
            f"value={shown(wanted)} gives the groups already; leave out groups."
        )
    names = [name for names in pools.values() for name in names]
    return replace(request, value=names, groups=pools)


def _value_columns(request: LexisArguments) -> list[ColumnName]:
    wide = request.group is None
    wanted = request.groups if wide and request.value is None else request.value
    listed = np.iterable(wanted) and not isinstance(wanted, str)
    if wanted is None or (listed != wide and not (wide and request.single)):
        raise ValueError(
            f"group={shown(request.group)} and value={shown(request.value)} do not "
            "describe data. For long data, name one column with each. For wide data, "
            "leave out group and list the groups' columns as value."
        )
    names = list(wanted) if listed else [wanted]
    if len(set(map(repr, names))) < len(names) or not names:
        raise ValueError(f"value={shown(wanted)} must list each group's column once.")
    return names


def _check_duplicates(
    data: Table,
    request: LexisArguments,
    keys: list[Factor],
    rows: Ints,
    cells: Ints,
    amounts: Floats,
    used: list[ColumnName],
) -> None:
    distinct, cells = np.unique(cells, return_inverse=True)
    if len(distinct) == len(cells):
        return
    remedy = "Select the rows you mean, or pass sum_duplicates=True to add them up."
    refuse_duplicates(
        data, keys, rows, cells, used, None if request.sum_duplicates else remedy
    )
    check_pooled_rows(data, rows, cells, amounts, used)


def _add_up(entries: _Entries, grouping: Grouping, cells: int) -> Floats:
    targets = grouping.targets[entries.codes]
    kept = entries._replace(codes=targets).where(targets >= 0)
    return kept.sums(cells, len(grouping.labels))


def _in_listed_order(
    grouping: Grouping, entries: _Entries, request: LexisArguments
) -> Grouping:
    """Order the groups as the cells list them, unless the norm has an order."""
    names = grouping.names
    if len(names) > MAX_GROUPS or grouping.labels == list(request.learned or ()):
        return grouping
    ordered = [names[i] for i in _group_order(names, entries.places, entries.codes)]
    return pick_groups(names, ordered or None, request.other)


def _group_order(groups: list[Hashable], places: Ints, codes: Ints) -> list[int]:
    """Keep the order in which all cells list the groups; if they differ, sort.

    Shuffled rows then give the same colors each time.
    """
    by_cell = np.argsort(places, kind="stable")
    codes, count = codes[by_cell], len(groups)
    follows = (np.diff(places[by_cell]) == 0) & (np.diff(codes) != 0)
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for code in range(count):
        sorter.add(code)
    pairs = np.bincount((codes[1:] * count + codes[:-1])[follows])
    for pair in np.flatnonzero(pairs).tolist():
        sorter.add(*divmod(pair, count))
    try:
        return list(sorter.static_order())
    except graphlib.CycleError:
        numbers = all(isinstance(group, int | float) for group in groups)
        labels = np.array(groups if numbers else list(map(str, groups)))
        return list(np.argsort(labels, kind="stable"))


def _fade_column(data: Table, request: LexisArguments) -> Floats:
    """Read a column, or an amount for each row."""
    if isinstance(request.fade, Hashable):
        column = columns(data, [("age", request.age), ("fade", request.fade)])[1]
        return read_amounts(column, f"column {request.fade!r}")
    ages = columns(data, [("age", request.age)])[0]
    amounts = read_amounts(align([ages, request.fade], ["data", "fade"])[1], "fade")
    if amounts.shape != (len(ages),):
        raise ValueError(
            f"fade has shape {amounts.shape}, but data has {len(ages)} rows. Pass "
            "True, a column, or an amount for each row."
        )
    return amounts


def _fade_per_cell(
    by: _Entries, shape: Sequence[int], groups: int, summed: bool
) -> Floats:
    """Add up a column over each cell's groups, unless it repeats for all of them.

    A population stands in the row of every cause of death, but counts only once.
    """
    by, cells = by.where(~np.isnan(by.amounts)), math.prod(shape[:3])
    pairs, which = np.unique(by.places * groups + by.codes, return_inverse=True)
    places, sums = pairs // max(groups, 1), np.bincount(which, by.amounts, len(pairs))
    found = np.full(cells, np.nan)
    found[places] = sums
    if summed or not np.allclose(found[places], sums, rtol=1e-9, atol=0):
        found[places] = np.bincount(places, sums, cells)[places]
    return found


def _from_array(panels: list[Any], request: LexisArguments) -> LexisGrid:
    """Put each panel's array into the cells that its labels name."""
    period, age, names = request.period, request.age, request.group
    titles = "Year", "Age"
    if is_instance(panels[0], "xarray", "DataArray"):
        panels = [_transposed(panel, request) for panel in panels]
        titles, period, age = (period, age), panels[0][period], panels[0][age]
        if names is not None:
            names = panels[0][names].values.tolist()
    keys = [
        _read_factor(titles[0], period, "period"),
        _read_factor(titles[1], age, "age"),
    ]
    periods, ages = request.bins(None, keys[0], keys[1], len(panels))
    if len(set(periods.cells)) + len(set(ages.cells)) < sum(len(k.codes) for k in keys):
        raise ValueError("period or age names one cell in two ways; give each once.")

    size = sum(math.prod(getattr(panel, "shape", ())) for panel in panels)
    check_limit(size, MAX_AMOUNTS, "values", "Select or add up some of them first.")
    amounts = np.stack([read_amounts(panel, "data") for panel in panels])
    if request.single and amounts.ndim == 3:
        amounts = amounts[..., None]
        if names is None or isinstance(names, str):
            names = [names or getattr(panels[0], "name", None) or ""]
    named = names is not None
    names = _group_names(
        names, amounts.shape[1:], (len(keys[1].codes), len(keys[0].codes))
    )
    grouping = pick_groups(
        names, request.groups, request.other, learned=request.learned
    )
    grouping.warn_total(amounts)

    grid = np.full(grid_shape(len(panels), ages, periods, grouping.labels), np.nan)
    rows, columns = np.ix_(ages.cells[keys[1].codes], periods.cells[keys[0].codes])
    grid[:, rows, columns] = grouping.add_up(amounts)
    fade = None
    if request.fade is not None:
        fade = np.full(grid.shape[:3], np.nan)
        fade[:, rows, columns] = [
            _read_fade_array(p, request, amounts.shape[1:3]) for p in panels
        ]
    partial = bool((grouping.targets < 0).any())
    return LexisGrid(periods, ages, grouping.labels, grid, titles, named, partial, fade)


def _transposed(data: Any, request: LexisArguments) -> Any:
    dims = {"age": request.age, "period": request.period, "group": request.group}
    if request.single and request.group is None and data.ndim == 2:
        del dims["group"]
    for argument, dim in dims.items():
        if not isinstance(dim, str) or dim not in data.dims:
            raise ValueError(
                f"{argument}={shown(dim)} is not a dimension of data. "
                + suggest(dim, data.dims)
            )
    for dim in set(data.dims) - set(dims.values()):
        raise ValueError(
            f"data has the further dimension {dim!r}. Select one of its values, sum "
            "over it, or give each a panel with facet."
        )
    return data.transpose(*dims.values())


def _read_factor(title: str, labels: Any, argument: str) -> Factor:
    key = Factor.read(title, labels if np.ndim(labels) else np.atleast_1d(labels))
    if len(key.labels) != len(key.codes):
        raise ValueError(f"{argument} has missing or repeated labels; give each once.")
    return key


def _group_names(
    given: Any, shape: tuple[int, ...], cells: tuple[int, int]
) -> list[Hashable]:
    """Return the groups' names, if the labels fit the array."""
    if given is None:
        given = [f"Group {i + 1}" for i in range(shape[-1] if shape else 0)]
    names = [given] if isinstance(given, str) else list(given)
    if shape != (*cells, len(names)):
        raise ValueError(
            f"data has shape {shape}, but age, period and group list "
            f"{(*cells, len(names))} labels. Pass a table, or an array of shape "
            "(ages, periods, groups) with one label for each."
        )
    if len(set(names)) < len(names):
        raise ValueError(f"group={shown(names)} repeats a name; give each once.")
    return names


def _read_fade_array(
    data: object, request: LexisArguments, shape: tuple[int, ...]
) -> Floats:
    """Read an array with an amount for each cell, or a DataArray's coordinate."""
    by: Any = request.fade
    if is_instance(data, "xarray", "DataArray"):
        by = data.coords.get(by, by) if isinstance(by, str) else by
        if is_instance(by, "xarray", "DataArray"):
            # A panel's own coordinates are scalars, which select its part.
            chosen = {d: data[d].values for d in by.dims if d in data.coords}
            cells = data.isel({request.group: 0}, drop=True)
            by = by.sel(chosen).broadcast_like(cells).transpose(*cells.dims, ...)
    if isinstance(by, str) or np.shape(by) != shape:
        raise ValueError(
            f"fade={shown(request.fade)} does not give an amount for each cell. Pass "
            f"True for the total, or an array of shape {shape}: (ages, periods)."
        )
    return read_amounts(by, "fade")
