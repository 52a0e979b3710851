"""Pivots a long or a wide table into a Lexis grid."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._errors import shown, suggest
from .._input.arrays import align, read_amount_columns, read_amounts
from .._input.checks import MAX_AMOUNTS, MAX_GROUPS
from .._input.groups import Grouping, read_pools, refuse_duplicates
from .._input.long_tables import check_before, warn_single_counts
from .._input.missing import warn_blank_terms
from .._input.parts import Whole
from .._input.pivot import Pivot, listed_order, panel_codes, placed_rows
from .._input.table_parts import (
    PartSource,
    check_relabeled,
    is_constant,
    read_table_change,
    remainder_label,
)
from .._input.tables import (
    Factor,
    column,
    column_names,
    columns,
    has_column,
    head,
    is_categorical,
    names_column,
)
from .._input.totals import (
    check_pooled_rows,
    sample_rows,
    warn_total_group,
    warn_wider_total,
)
from .._input.types import ColumnName, Table
from .._input.wholes import find_whole
from .._math.types import Bools, Floats, Ints
from ._grid import LexisArguments, LexisGrid, Selection, is_among
from ._layout import Coordinate, Layout, Rows, check_size, lay_out

#: How many amounts are searched for a group that is the total of the others.
_MAX_SEARCHED = 4_000_000
_DUPLICATES_REMEDY = (
    "Select the rows you mean, or pass sum_duplicates=True to add them up."
)


class _Values(NamedTuple):
    """A table's amounts: one column if it is long, or else one for each group."""

    names: list[Hashable]
    amounts: Floats  #: a row for each of the table's
    before: Floats | None
    used: list[ColumnName]
    first: ColumnName  #: the column whose order the rows are in, if each has an index
    #: These are set for three parts that were read, and checked, as in `heatmap`.
    whole: Whole | None = None
    source: PartSource | None = None
    counted: bool = False  #: whether each row is one case, for lack of a value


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

    def sample(self, groups: int, most: int = _MAX_SEARCHED) -> Floats:
        """Return a row for each cell with data, or for some if they are many."""
        occupied, cells = np.unique(self.cells, return_inverse=True)
        chosen = sample_rows(len(occupied), most // max(groups, 1))
        ranks = np.full(len(occupied), -1)
        ranks[chosen] = np.arange(len(chosen))
        kept = self._replace(cells=ranks[cells]).where(ranks[cells] >= 0)
        return Pivot(kept.cells, kept.groups, (len(chosen), groups)).sum(kept.amounts)


def from_table(
    data: Table, arguments: LexisArguments, panels: Sequence[Ints | slice]
) -> LexisGrid:
    """Put the rows of each of the *panels* into their cells."""
    wide = arguments.group is None
    roles = [("period", arguments.period), ("age", arguments.age)]
    roles += [] if wide else [("group", arguments.group)]
    arguments, values = _read_values(data, arguments)
    found = columns(data, [("period", values.first), *roles])[1:]
    factors = [Factor.read(name, c) for (_, name), c in zip(roles, found, strict=True)]
    check_size(len(panels), factors[1], factors[0])
    names = values.names if wide else factors[2].labels
    now, then = arguments.totals(names)
    # In a long table, a column goes before a group of the same name.
    as_groups = [
        object() if not wide and has_column(data, total) else total
        for total in (now, then)
    ]
    selection = Selection.of(names, arguments, as_groups)
    table = _PlacedTable(data, arguments, values, factors, panels)
    shape = selection.shape(table.layout)
    entries = table.entries(values.amounts)
    has_order = wide or arguments.groups is not None or is_categorical(found[2])
    if not has_order and len(names) <= MAX_GROUPS:
        order = listed_order(names, entries.cells, entries.groups)
        selection = Selection.of(names, arguments, as_groups, order)
    whole = values.whole or table.check_groups(entries, selection)

    before = None
    if values.before is not None:
        earlier = table.entries(values.before)
        if not wide:
            table.warn_blanks(earlier, selection.grouping, arguments.before)
        before = table.pooled(earlier, selection, then).reshape(shape)
    return LexisGrid(
        table.layout,
        selection.grouping.labels,
        table.pooled(entries, selection, now).reshape(shape),
        (str(arguments.period), str(arguments.age)),
        whole=whole,
        before=before,
        fade=table.fade(),
        weights=table.weights(selection),
        source=values.source,
    )


def _read_values(
    data: Table, arguments: LexisArguments
) -> tuple[LexisArguments, _Values]:
    """Read the amounts, and return the arguments that are still to be applied."""
    argument = "value" if arguments.parts is None else "parts"
    given, groups = getattr(arguments, argument), arguments.groups
    wide, before = arguments.group is None, arguments.before
    if given is None and not wide:
        return arguments, _count_rows(data, arguments)
    if given is None:
        given, groups = groups, None
    further = (arguments.parts, arguments.total, before)
    if arguments.ternary and wide and any(item is not None for item in further):
        if groups is None and given is not None:
            values = _read_three(data, given, arguments)
            return replace(arguments, groups=None, total=None), values
        if before is not None and given is not None:
            raise ValueError(
                f"before={shown(before)} does not go with groups= in a wide table. "
                "Pass parts= and before= as dicts of the columns to add up."
            )
    if wide and (pools := _read_sums(data, given)):
        if groups is not None:
            raise ValueError(
                f"{argument}={shown(given)} gives the groups already; leave out groups."
            )
        given = [name for names in pools.values() for name in names]
        arguments = replace(arguments, groups=pools)
    names = _value_columns(given, argument, arguments)
    wanted = [(argument, name) for name in names]
    if before is not None:
        wanted.append(("before", before))
    found = columns(data, [("period", arguments.period), *wanted])[1:]
    described = [f"column {name!r}" for _, name in wanted]
    count, nodata = len(names), arguments.nodata
    amounts = read_amount_columns(found[:count], described[:count], nodata)
    earlier = None
    if before is not None:
        earlier = read_amount_columns(found[count:], described[count:], nodata)
    used = [name for _, name in wanted]
    return arguments, _Values(names, amounts, earlier, used, arguments.period)


def _count_rows(data: Table, arguments: LexisArguments) -> _Values:
    check_before(arguments.before, None)
    ones = np.ones((len(column(data, arguments.period, "period")), 1))
    return _Values([], ones, None, [], arguments.period, counted=True)


def _read_three(data: Table, parts: Any, arguments: LexisArguments) -> _Values:
    total, before, nodata = arguments.total, arguments.before, arguments.nodata
    read, then = read_table_change(data, parts, before, total, nodata=nodata)
    earlier = None if then is None else read_amount_columns(then.arrays, then.names)
    check_relabeled(data, parts, arguments.learned)
    names = list(read.labels or ())
    if len(parts) == 2:
        names[2] = remainder_label(names[:2], arguments.other)
    source = PartSource.of(data, parts, total, before, nodata)
    amounts = read_amount_columns(read.arrays, read.names)
    used = source.columns
    return _Values(names, amounts, earlier, used, used[0], read.whole, source)


def _read_sums(data: Table, given: object) -> dict[Hashable, list[Hashable]]:
    """Read a dict of the columns to add up, or a list that holds lists of them."""
    if isinstance(given, list | tuple) and any(isinstance(i, list) for i in given):
        given = {
            " + ".join(map(str, i)) if isinstance(i, list) else i: i for i in given
        }
    if not isinstance(given, Mapping):
        return {}
    return read_pools(given, column_names(data))


def _value_columns(
    wanted: Any, argument: str, arguments: LexisArguments
) -> list[ColumnName]:
    wide = arguments.group is None
    listed = np.iterable(wanted) and not isinstance(wanted, str)
    if wanted is None or (listed != wide and not (wide and arguments.single)):
        raise ValueError(
            f"group={shown(arguments.group)} and {argument}={shown(wanted)} do not "
            "describe data. For long data, name one column each with group= and "
            "value=. For wide data, list the groups' columns as parts=."
        )
    names = list(wanted) if listed else [wanted]
    if len(set(map(repr, names))) < len(names) or not names:
        raise ValueError(
            f"{argument}={shown(wanted)} must list each group's column once."
        )
    return names


class _PlacedTable:
    """A table's rows in their cells. The *factors* are period, age and any group."""

    def __init__(
        self,
        data: Table,
        arguments: LexisArguments,
        values: _Values,
        factors: list[Factor],
        panels: Sequence[Ints | slice],
    ) -> None:
        self._data, self._arguments, self._values = data, arguments, values
        self._wide = arguments.group is None
        self._names = values.names if self._wide else factors[2].labels
        self._used = [factor.name for factor in factors] + values.used
        self.layout = self._lay_out(factors, panels)
        self._rows = rows = np.flatnonzero(self.layout.places >= 0)
        places, count = self.layout.places[rows], len(self._names)
        self._cells = np.repeat(places, values.amounts.shape[1])
        self._groups: Ints = (
            np.tile(np.arange(count), len(rows))
            if self._wide
            else factors[2].codes[rows]
        )
        self._check_duplicates(
            factors, places if self._wide else places * count + self._groups
        )
        # What stands for a whole cell, such as its population, repeats in each group's
        # row, or else in each row that is counted.
        self._repeats = np.arange(len(rows)) if values.counted else self._groups
        self._most_repeats = max(len(rows) if values.counted else count, 1)

    def _read(self, given: object, argument: str) -> Floats:
        """Read the column that an argument names, or the amounts that it holds."""
        data, first = self._data, self._values.first
        if names_column(data, given):
            found = columns(data, [("data", first), (argument, given)])[1]
            return read_amounts(found, f"{argument}={given!r}", self._arguments.nodata)
        found = align([column(data, first, "data"), given], ["data", argument])[1]
        return read_amounts(found, argument)

    def _read_widths(self, given: object, argument: str) -> Floats:
        """Read a column, one number, or a width for each row."""
        data, first = self._data, self._values.first
        if isinstance(given, str):
            given = columns(data, [("data", first), (argument, given)])[1]
        with suppress(TypeError, ValueError):  # with other labels, they go by position
            given = align([column(data, first, "data"), given], ["data", argument])[1]
        return read_amounts(given, argument)

    def _lay_out(self, factors: list[Factor], panels: Sequence[Ints | slice]) -> Layout:
        amounts, coordinates = self._values.amounts, []
        for factor, role in zip(factors, ("period", "age"), strict=False):
            coordinate = Coordinate(factor, f"column {factor.name!r}")
            argument = f"{role}_width"
            if (given := getattr(self._arguments, argument)) is not None:
                widths = self._read_widths(given, argument)
                coordinate = coordinate.with_widths(widths, argument, given)
            coordinates.append(coordinate)
        panel = panel_codes(panels, len(amounts))
        if self._values.counted:  # as in heatmap, a row that lacks a label is no case
            panel[np.any([factor.codes < 0 for factor in factors], axis=0)] = -1
        else:
            panel[~placed_rows(factors, amounts)] = -1
        period, age = coordinates
        alone = len(self._names) == 1
        rows = Rows.of(len(panels), panel, age, period, amounts, zeros=alone)
        return lay_out(rows)

    def _check_duplicates(self, factors: list[Factor], slots: Ints) -> None:
        distinct, slots = np.unique(slots, return_inverse=True)
        if self._values.counted:
            if len(distinct) == len(slots) > len(np.unique(self._cells)):
                warn_single_counts("cell")
            return
        if len(distinct) == len(slots):
            return
        data, rows, used = self._data, self._rows, self._used
        if not self._arguments.sum_duplicates:
            refuse_duplicates(data, factors, rows, slots, used, _DUPLICATES_REMEDY)
        check_pooled_rows(data, rows, slots, self._values.amounts[rows], used)

    def entries(self, amounts: Floats) -> _Entries:
        """Turn amounts for each row, or for each row and group, into long form."""
        own = amounts[self._rows]
        flat = (
            own.ravel() if own.ndim == 2 else own.repeat(self._values.amounts.shape[1])
        )
        return _Entries(self._cells, self._groups, flat)

    def check_groups(self, entries: _Entries, selection: Selection) -> Whole:
        """Warn of totals and blanks among the groups, and find what they add up to."""
        data, values, grouping = self._data, self._values, selection.grouping
        if values.counted:  # such rows hold no totals, blanks or shares
            return Whole(selection.partial)
        sample, total = entries.sample(len(self._names)), self._arguments.total
        warn_total_group(sample, self._names, grouping.kept)
        if self._wide and len(self._names) == 3 == grouping.kept.sum():
            warn_wider_total(data, list(values.amounts.T), values.names, self._used)
        self.warn_blanks(entries, grouping, None if self._wide else values.names[0])
        if not self._arguments.ternary or len(grouping.labels) != 3:
            return Whole()
        if self._wide and total is None:
            kept = [n for n, k in zip(self._names, grouping.kept, strict=True) if k]
            found = find_whole(list(grouping.add_up(values.amounts).T), data, kept)
            return found._replace(larger=found.larger or selection.partial)
        text = list(head(column(data, values.used[0], "value"), 1))
        return selection.whole(sample, total, values.used[0], text)

    def warn_blanks(
        self, entries: _Entries, grouping: Grouping, value: ColumnName | None
    ) -> None:
        """Warn of cells that are lost to a blank among groups that are added up."""
        if np.isnan(entries.amounts).any():
            amounts = entries.sample(len(self._names), MAX_AMOUNTS // 2)
            names = self._names if value is None else [value]
            sources = [column(self._data, name, "value") for name in names]
            alone, targets = self._arguments.series, grouping.targets
            warn_blank_terms(
                amounts, self._names, targets, sources, value=value, alone=alone
            )

    def pooled(self, entries: _Entries, selection: Selection, total: object) -> Floats:
        """Add up the groups to draw in each cell, and take the rest from a *total*."""
        amounts = entries.pooled(selection.grouping, self.layout.size)
        if total is None:
            return amounts
        if is_among(total, self._names) and (
            self._wide or not has_column(self._data, total)
        ):
            own = entries.where(entries.groups == self._names.index(total))
            pivot = Pivot(own.cells, 0, (self.layout.size, 1))
            wholes = pivot.sum(own.amounts, nan="cells")[:, 0]
        else:
            wholes = self._repeated_total(total)
        # Where only other groups have rows, the chosen ones are zero.
        if selection.rest is not None:
            listed = np.bincount(entries.cells, None, self.layout.size) > 0
            kept = entries.cells[selection.grouping.kept[entries.groups]]
            amounts[listed & (np.bincount(kept, None, self.layout.size) == 0)] = 0
        selection.add_rest(amounts, wholes, total, self.layout)
        return amounts

    def _repeated_total(self, total: object) -> Floats:
        """Return each cell's total, from a number or a column that each group has."""
        if has_column(self._data, total):
            per_row = self._read(total, "total")
        elif is_constant(self._data, total):
            per_row = np.full(len(self._values.amounts), total, float)
        else:
            known = dict.fromkeys([*column_names(self._data), *self._names])
            raise ValueError(
                f"total={shown(total)} is not a number, a column or a group of data. "
                + suggest(total, known)
            )
        entries = self.entries(per_row)._replace(groups=self._repeats)
        entries = entries.where(~np.isnan(entries.amounts))
        count = self._most_repeats
        slots, which, sizes = np.unique(
            entries.cells * count + entries.groups,
            return_inverse=True,
            return_counts=True,
        )
        cells, sums = slots // count, np.bincount(which, entries.amounts, len(slots))
        # Where rows are added up, a group that lacks one has only some of the total.
        most = np.zeros(self.layout.size, int)
        np.maximum.at(most, cells, sizes)
        cells, sums = cells[sizes == most[cells]], sums[sizes == most[cells]]
        wholes = np.full(self.layout.size, np.nan)
        wholes[cells] = sums
        for i in np.flatnonzero(~np.isclose(wholes[cells], sums, 1e-6, 0))[:1].tolist():
            raise ValueError(
                f"total={shown(total)} is both {sums[i]:g} and {wholes[cells[i]]:g} in "
                f"{self.layout.describe(cells[i])}. Repeat the whole in each group's "
                "row."
            )
        return wholes

    def fade(self) -> Floats | None:
        """Return what each cell fades by."""
        spec, amounts = self._arguments.fade, self._values.amounts
        if spec is None:
            return None
        per_row = spec.read_rows(self._data, self._values.first, (len(amounts),))
        spec.check(per_row[self._rows][(amounts[self._rows] > 0).any(axis=1)])
        return self._per_cell(per_row, spec.by)

    def weights(self, selection: Selection) -> Floats | None:
        """Return each cell's weight, to which groups that are left out add nothing."""
        given, count = self._arguments.weights, len(self._values.amounts)
        if given is None:
            return None
        per_row = self._read(given, "weights")
        if per_row.shape != (count,):
            raise ValueError(
                f"weights has shape {per_row.shape}, but data has {count} rows. Pass a "
                "column, or a weight for each row."
            )
        if selection.rest is None and not self._wide:
            per_row[self._rows[~selection.grouping.kept[self._groups]]] = np.nan
        return self._per_cell(per_row, given)

    def _per_cell(self, per_row: Floats, by: object) -> Floats:
        summed = not self._wide and is_among(by, self._values.used)
        cells, _, amounts = self.entries(per_row)
        pivot = Pivot(cells, self._repeats, (self.layout.size, self._most_repeats))
        return pivot.per_cell(amounts, summed=summed).reshape(self.layout.shape)
