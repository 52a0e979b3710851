"""Reads long and wide tables."""

import graphlib
import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._input.cells import Factor, check_pooled_rows, placed_rows, refuse_duplicates
from .._input.groups import Grouping, pick_groups, read_pools
from .._input.labeled import align
from .._input.labels import is_categorical
from .._input.limits import MAX_GROUPS, shown
from .._input.numbers import read_amount_columns, read_amounts
from .._input.tables import column_names, columns
from .._input.types import ColumnName, Table
from .._input.unused import warn_wider_total
from .._math.types import Floats, Ints
from ._grid import LexisArguments, LexisGrid, grid_shape

#: How many amounts are searched for a group that is the total of the others.
_MAX_SEARCHED = 4_000_000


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
