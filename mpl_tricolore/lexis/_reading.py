"""Turns any kind of data into one grid of ages, periods and groups.

A table is pivoted. An array has that shape already, and is only put in order.
"""

import math
import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._errors import shown, suggest
from .._input.arrays import read_amount_columns, read_amounts, read_floats
from .._input.checks import (
    MAX_AMOUNTS,
    MAX_GROUPS,
    check_cells,
    check_limit,
    is_instance,
)
from .._input.groups import Grouping, pick_groups, read_pools, refuse_duplicates
from .._input.missing import fill_values
from .._input.pivot import Pivot, listed_order, placed_rows
from .._input.tables import (
    Factor,
    column_names,
    columns,
    is_categorical,
    is_table,
    names_column,
)
from .._input.totals import (
    check_pooled_rows,
    sample_rows,
    warn_total_group,
    warn_wider_total,
)
from .._input.types import ColumnName, Groups, Table
from .._math.aitchison import close
from .._math.types import Bools, Floats, Ints
from .._plots.shared.fade import FadeSpec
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
    fade: FadeSpec | None = None  #: unless it goes by the total
    single: bool = False  #: whether data without groups will do

    def bins(
        self, table: Table | None, period: Factor, age: Factor, panels: int
    ) -> tuple[Bins, Bins]:
        """Read the periods and the ages, unless there are too many."""
        for factor in period, age:
            what = f"values of {shown(factor.name)}"
            check_limit(len(factor.labels), _MAX_LABELS, what, _COARSER)
        check_cells(_sizes(panels, age.labels, period.labels), _COARSER)
        periods, ages = (
            read_bins(
                factor.labels,
                role if table is None else f"column {factor.name!r}",
                self._widths(table, factor, f"{role}_width"),
                ages=role == "age",
            )
            for role, factor in (("period", period), ("age", age))
        )
        check_cells(_sizes(panels, ages.labels, periods.labels), _COARSER)
        return periods, ages

    def _widths(
        self, table: Table | None, factor: Factor, argument: str
    ) -> Floats | None:
        given = width = getattr(self, argument)
        if width is None:
            return None
        if isinstance(width, str) and table is not None:
            width = columns(table, [(argument, width)])[0]
        per_row = read_amounts(width, argument)
        widths = np.zeros(len(factor.labels))
        if per_row.shape in ((), factor.codes.shape):
            known = factor.codes >= 0
            widths[factor.codes[known]] = np.broadcast_to(per_row, known.shape)[known]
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


def read_grid(data: object, arguments: LexisArguments, panels: Panels) -> LexisGrid:
    """Read all panels at once, so that they have the same cells and groups."""
    if is_instance(data, "pandas", "Series"):  # as groupby gives it
        name = "value" if arguments.value is None else arguments.value
        return _from_table(
            data.to_frame(name), replace(arguments, value=name), panels.rows
        )
    if is_instance(data, "xarray", "Dataset"):
        table, rows = _flatten(panels.split(data))
        return _from_table(table, arguments, rows)
    if is_table(data):
        return _from_table(data, arguments, panels.rows)
    if data is None or hasattr(type(data), "columns"):
        raise TypeError(
            f"data is a {type(data).__name__}; pass a pandas or polars DataFrame, a "
            "dict of columns, a DataArray or an array. Compute a lazy table first."
        )
    return _from_array(panels.split(data), arguments)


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
    """A table's amounts in long form, each with its cell and its group."""

    cells: Ints  #: flat indices into (panels, ages, periods)
    groups: Ints
    amounts: Floats

    def where(self, chosen: Bools) -> "_Entries":
        """Return some of the entries."""
        return _Entries(self.cells[chosen], self.groups[chosen], self.amounts[chosen])

    def pooled(self, grouping: Grouping, cells: int) -> Floats:
        """Add up the amounts of each group to draw. A cell without any is NaN."""
        targets = grouping.targets[self.groups]
        kept = self._replace(groups=targets).where(targets >= 0)
        pivot = Pivot(kept.cells, kept.groups, (cells, len(grouping.labels)))
        return pivot.sum(kept.amounts, nan="cells")

    def sample(self, groups: int) -> Floats:
        """Return a row for each cell with data, or for some if they are many."""
        occupied, cells = np.unique(self.cells, return_inverse=True)
        chosen = sample_rows(len(occupied), _MAX_SEARCHED // max(groups, 1))
        ranks = np.full(len(occupied), -1)
        ranks[chosen] = np.arange(len(chosen))
        kept = self._replace(cells=ranks[cells]).where(ranks[cells] >= 0)
        return Pivot(kept.cells, kept.groups, (len(chosen), groups)).sum(kept.amounts)


def _from_table(
    data: Table, arguments: LexisArguments, panels: Sequence[Ints | slice]
) -> LexisGrid:
    """Put the rows of each of the *panels* into their cells."""
    arguments = _with_summed_columns(data, arguments)
    wide, values = arguments.group is None, _value_columns(arguments)
    roles = [("period", arguments.period), ("age", arguments.age)]
    roles += [] if wide else [("group", arguments.group)]
    found = columns(data, [*roles, *(("value", name) for name in values)])
    factors = [Factor.read(name, c) for (_, name), c in zip(roles, found, strict=False)]
    periods, ages = arguments.bins(data, factors[0], factors[1], len(panels))
    names = values if wide else factors[2].labels
    grouping = pick_groups(
        names, arguments.groups, arguments.other, learned=arguments.learned
    )
    shape = grid_shape(len(panels), ages, periods, grouping.labels)
    amounts = read_amount_columns(
        found[len(roles) :], [f"column {n!r}" for n in values]
    )

    panel = np.full(len(amounts), -1)
    for i, chosen in enumerate(panels):
        panel[chosen] = i
    rows = np.flatnonzero(placed_rows(factors, amounts) & (panel >= 0))
    places = panel[rows] * shape[1] + ages.cells[factors[1].codes[rows]]
    places = places * shape[2] + periods.cells[factors[0].codes[rows]]
    cells = places if wide else places * len(names) + factors[2].codes[rows]
    used = [name for _, name in roles] + values
    _check_duplicates(data, arguments, factors, rows, cells, amounts[rows], used)

    codes = (
        np.tile(np.arange(len(names)), len(rows)) if wide else factors[2].codes[rows]
    )
    entries = _Entries(np.repeat(places, len(values)), codes, amounts[rows].ravel())
    warn_total_group(entries.sample(len(names)), names, grouping.kept)
    if wide and len(values) == 3 == grouping.kept.sum():
        remedy = "list those columns as value= in its place."
        warn_wider_total(data, list(amounts.T), values, used, remedy)
    has_order = wide or arguments.groups is not None or is_categorical(found[2])
    if not has_order and len(names) <= MAX_GROUPS:
        order = listed_order(names, entries.cells, entries.groups)
        grouping = pick_groups(
            names, None, arguments.other, learned=arguments.learned, order=order
        )

    fade = None
    if (spec := arguments.fade) is not None:
        per_row = spec.read_rows(data, arguments.age, (len(amounts),))[rows]
        spec.check(per_row[(amounts[rows] > 0).any(axis=1)])
        summed = not wide and names_column(data, spec.by) and spec.by in values
        pivot = Pivot(entries.cells, entries.groups, (math.prod(shape[:3]), len(names)))
        fade = pivot.per_cell(np.repeat(per_row, len(values)), summed=summed)
        fade = fade.reshape(shape[:3])
    return LexisGrid(
        periods,
        ages,
        grouping.labels,
        entries.pooled(grouping, math.prod(shape[:3])).reshape(shape),
        (str(arguments.period), str(arguments.age)),
        partial=not grouping.kept.all(),
        fade=fade,
    )


def _with_summed_columns(data: Table, arguments: LexisArguments) -> LexisArguments:
    """Turn a dict of a wide table's columns into those columns, and their groups."""
    wanted = arguments.groups if arguments.value is None else arguments.value
    pools = read_pools(wanted, column_names(data)) if arguments.group is None else {}
    if not pools:
        return arguments
    if arguments.value is not None and arguments.groups is not None:
        raise ValueError(
            f"value={shown(wanted)} gives the groups already; leave out groups."
        )
    names = [name for names in pools.values() for name in names]
    return replace(arguments, value=names, groups=pools)


def _value_columns(arguments: LexisArguments) -> list[ColumnName]:
    wide = arguments.group is None
    wanted = arguments.groups if wide and arguments.value is None else arguments.value
    listed = np.iterable(wanted) and not isinstance(wanted, str)
    if wanted is None or (listed != wide and not (wide and arguments.single)):
        raise ValueError(
            f"group={shown(arguments.group)} and value={shown(arguments.value)} do not "
            "describe data. For long data, name one column with each. For wide data, "
            "leave out group and list the groups' columns as value."
        )
    names = list(wanted) if listed else [wanted]
    if len(set(map(repr, names))) < len(names) or not names:
        raise ValueError(f"value={shown(wanted)} must list each group's column once.")
    return names


def _check_duplicates(
    data: Table,
    arguments: LexisArguments,
    factors: list[Factor],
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
        data, factors, rows, cells, used, None if arguments.sum_duplicates else remedy
    )
    check_pooled_rows(data, rows, cells, amounts, used)


def _from_array(panels: list[Any], arguments: LexisArguments) -> LexisGrid:
    """Put each panel's array into the cells that its labels name."""
    period, age, names = arguments.period, arguments.age, arguments.group
    titles = "Year", "Age"
    if is_instance(panels[0], "xarray", "DataArray"):
        panels = [_transposed(panel, arguments) for panel in panels]
        titles, period, age = (period, age), panels[0][period], panels[0][age]
        if names is not None:
            names = panels[0][names].values.tolist()
    factors = [
        _read_factor(titles[0], period, "period"),
        _read_factor(titles[1], age, "age"),
    ]
    periods, ages = arguments.bins(None, factors[0], factors[1], len(panels))
    given = sum(len(factor.codes) for factor in factors)
    if len(set(periods.cells)) + len(set(ages.cells)) < given:
        raise ValueError("period or age names one cell in two ways; give each once.")

    size = sum(math.prod(getattr(panel, "shape", ())) for panel in panels)
    check_limit(size, MAX_AMOUNTS, "values", "Select or add up some of them first.")
    amounts = np.stack([read_amounts(panel, "data") for panel in panels])
    if arguments.single and amounts.ndim == 3:
        amounts = amounts[..., None]
        if names is None or isinstance(names, str):
            names = [names or getattr(panels[0], "name", None) or ""]
    named = names is not None
    names = _group_names(
        names, amounts.shape[1:], (len(factors[1].codes), len(factors[0].codes))
    )
    grouping = pick_groups(
        names, arguments.groups, arguments.other, learned=arguments.learned
    )
    warn_total_group(amounts, names, grouping.kept)

    grid = np.full(grid_shape(len(panels), ages, periods, grouping.labels), np.nan)
    rows, columns = np.ix_(
        ages.cells[factors[1].codes], periods.cells[factors[0].codes]
    )
    grid[:, rows, columns] = grouping.add_up(amounts)
    fade = None
    if arguments.fade is not None:
        fade = np.full(grid.shape[:3], np.nan)
        fade[:, rows, columns] = [
            _read_fade_array(p, arguments, amounts.shape[1:3]) for p in panels
        ]
    partial = not grouping.kept.all()
    return LexisGrid(periods, ages, grouping.labels, grid, titles, named, partial, fade)


def _transposed(data: Any, arguments: LexisArguments) -> Any:
    dims = {"age": arguments.age, "period": arguments.period, "group": arguments.group}
    if arguments.single and arguments.group is None and data.ndim == 2:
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
    factor = Factor.read(title, labels if np.ndim(labels) else np.atleast_1d(labels))
    if len(factor.labels) != len(factor.codes):
        raise ValueError(f"{argument} has missing or repeated labels; give each once.")
    return factor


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
    data: object, arguments: LexisArguments, shape: tuple[int, ...]
) -> Floats:
    """Read an array with an amount for each cell, or a DataArray's coordinate."""
    spec = arguments.fade
    assert spec is not None
    by: Any = spec.by
    if is_instance(data, "xarray", "DataArray"):
        by = data.coords.get(by, by) if isinstance(by, str) else by
        if is_instance(by, "xarray", "DataArray"):
            # A panel's own coordinates are scalars, which select its part.
            chosen = {d: data[d].values for d in by.dims if d in data.coords}
            cells = data.isel({arguments.group: 0}, drop=True)
            by = by.sel(chosen).broadcast_like(cells).transpose(*cells.dims, ...)
    if isinstance(by, str) or np.shape(by) != shape:
        raise ValueError(
            f"fade={shown(spec.by)} does not give an amount for each cell. Pass "
            f"True for the total, or an array of shape {shape}: (ages, periods)."
        )
    return spec.read(by)
