"""Adds up the rows of a table in hexagons; a dask table partition by partition."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar

import matplotlib.dates as mdates
import numpy as np

from ..._input.arrays import read_amounts, read_numbers, reduce_chunks
from ..._input.checks import MAX_AMOUNTS, check_limit, is_instance
from ..._input.positions import read_positions
from ..._input.table_parts import (
    is_part_of_larger_whole,
    part_columns,
    read_table_parts,
)
from ..._input.tables import (
    clean_label,
    column_names,
    columns,
    factorize,
    is_categorical,
    take,
)
from ..._input.totals import check_pooled_rows
from ..._input.types import Column, ColumnName, PartColumns, Table
from ..._math.types import BLOCK_SIZE, Array, Floats, Ints
from .hexagons import HexGrid

if TYPE_CHECKING:
    from cartopy.crs import CRS


_T = TypeVar("_T")
_MAX_GROUPS_KEPT = 50  # with more, those that are not asked for are added up early

_CHECKED_ROWS = 5_000


@dataclass
class HexSums:
    """Sums in each hexagon, by part or by group."""

    #: Amounts, numbers of rows and what to fade by, of shape ``(3, hexagons)``. The
    #: key ``None`` holds the groups that were added up early.
    sums: dict[Hashable, Floats] = field(default_factory=dict)
    names: list[Hashable] = field(default_factory=list)
    declared: tuple[Hashable, ...] = ()  #: the order of the names, if one is meant
    among: bool = False  #: whether the parts are shares of a larger whole

    @staticmethod
    def merge(tallies: Sequence["HexSums"]) -> "HexSums":
        """Add up the tallies of several tables."""
        orders = {tally.declared for tally in tallies if tally.names}
        merged = HexSums(declared=orders.pop() if len(orders) == 1 else ())
        merged.among = any(tally.among for tally in tallies)
        for tally in tallies:
            for name, sums in tally.sums.items():
                merged.sums[name] = merged.sums.get(name, 0) + sums
        names: list[Any] = list(dict.fromkeys(n for t in tallies for n in t.names))
        if merged.declared and set(merged.declared) >= set(names):
            ranks = {name: rank for rank, name in enumerate(merged.declared)}
            merged.names = sorted(names, key=ranks.__getitem__)
        elif all(isinstance(name, Real) for name in names):
            merged.names = sorted(names)  # so that shuffled rows give the same colors
        else:
            merged.names = sorted(names, key=str)
        return merged


@dataclass(frozen=True)
class HexColumns:
    """Which columns place the rows, and which of them are added up."""

    x: ColumnName
    y: ColumnName
    group: ColumnName | None
    groups: list[Hashable]  #: those that may be drawn
    value: ColumnName | None
    parts: PartColumns | None
    total: ColumnName | float | None
    fade: ColumnName | None
    logs: tuple[bool, bool]
    projections: "tuple[CRS, CRS] | None"  #: of the data and of the map

    def limits(self, data: Table) -> Floats:
        """Return the least x and y of the rows that have both, and the greatest."""
        return self._over(data, self._limits, _union_of_limits)

    def tally(self, data: Table, grid: HexGrid) -> HexSums:
        """Add up the rows in the hexagons of *grid*."""
        return self._over(data, partial(self._tally, grid=grid), HexSums.merge)

    def has_dates(self, data: Table) -> tuple[bool, bool]:
        """Test x and y for dates."""
        x, y, *_ = self._columns(_empty_table(data))
        return _is_dates(x, self.x), _is_dates(y, self.y)

    def used(self, data: Table) -> list[tuple[str, ColumnName]]:
        """List the arguments that name columns, each with its column."""
        named = ("x", "y", "group", "value", "fade")
        used = [(argument, getattr(self, argument)) for argument in named]
        used = used[:2] + [pair for pair in used[2:] if pair[1] is not None]
        if self.parts is not None:
            used += [("parts", n) for n in part_columns(data, self.parts, self.total)]
        return used

    def _columns(self, table: Table) -> list[Any]:
        used = self.used(table)
        found = columns(table, used)
        for (argument, name), values in zip(used, found, strict=True):
            if getattr(values, "ndim", 1) != 1:
                raise ValueError(
                    f"{argument}={name!r} has shape {values.shape}, but a column has "
                    "one value for each row. Flatten it, or draw a raster with imshow."
                )
        return found

    def _over(
        self, data: Table, job: Callable[[Table], _T], merge: Callable[[list[_T]], _T]
    ) -> _T:
        if not is_instance(data, "dask.dataframe", "DataFrame"):
            return job(data)
        head = _empty_table(data)
        used = dict.fromkeys(n for _, n in self.used(head) if n in head.columns)
        # Other columns of labels are read too, since they may reveal totals.
        labels = [
            n for n in head.columns if n not in used and head[n].dtype.kind == "O"
        ]
        adds = self.parts is not None or self.value is not None
        partitions = data[[*used, *(labels if adds else [])]].to_delayed()
        return reduce_chunks(
            partial(_in_partition, job), list(enumerate(partitions)), merge
        )

    def _points(
        self, found: Sequence[object]
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """Yield runs of rows, with their places in the units of the grid."""
        names = self.x, self.y
        arrays = [_read_places(*pair) for pair in zip(found, names, strict=False)]
        for start in range(0, len(arrays[0]), BLOCK_SIZE):
            where = slice(start, start + BLOCK_SIZE)
            run = [
                np.ma.filled(a[where].astype(float, copy=False), np.nan) for a in arrays
            ]
            if self.projections is not None:
                source, target = self.projections
                run = list(target.transform_points(source, *run).T[:2])
            for i in np.flatnonzero(self.logs):
                if (run[i] <= 0).any():
                    row = int((run[i] <= 0).argmax())
                    raise ValueError(
                        f"column {names[i]!r} holds {run[i][row]:g} in row "
                        f"{start + row}, which {'xy'[i]}scale='log' cannot place. Drop "
                        "such rows, or use a linear scale."
                    )
                run[i] = np.log10(run[i])
            yield where, run[0], run[1]

    def _limits(self, table: Table) -> Floats:
        found = [np.array([[np.inf] * 2, [-np.inf] * 2])]
        for _, x, y in self._points(self._columns(table)):
            limits = np.array([[x.min(), y.min()], [x.max(), y.max()]])
            if not np.isfinite(limits).all():
                points = np.column_stack([x, y])[np.isfinite(x) & np.isfinite(y)]
                limits = np.array(
                    [points.min(0, initial=np.inf), points.max(0, initial=-np.inf)]
                )
            found.append(limits)
        return _union_of_limits(found)

    def _tally(self, table: Table, grid: HexGrid) -> HexSums:
        found = self._columns(table)
        named = dict(zip((name for _, name in self.used(table)), found, strict=True))
        cells = np.empty(len(found[0]), dtype=np.intp)
        for where, x, y in self._points(found):
            cells[where] = grid.find(x, y)
        fade, value = (
            None if name is None else read_amounts(named[name], f"column {name!r}")
            for name in (self.fade, self.value)
        )
        if fade is not None:
            fade = np.nan_to_num(fade, copy=False)
        if self.parts is None:
            tally = self._by_group(named[self.group], cells, len(grid), value, fade)
            amounts = [] if value is None else [value]
        else:
            # A dict's columns may each have their own index, so pass them aligned.
            source = named if isinstance(table, dict) else table
            read = read_table_parts(source, self.parts, self.total)
            for batch in read.batches():
                if batch.missing is not None:
                    cells[batch.where][batch.missing] = len(grid)
            amounts = list(read.arrays)
            tally = HexSums({}, list(read.labels or ()), read.labels or ())
            if self.total is None:
                used = part_columns(table, self.parts)
                tally.among = are_among_three(table, self.x, used, amounts)
            shared = _sums(cells, len(grid), None, fade)
            for i, (name, array) in enumerate(zip(tally.names, amounts, strict=True)):
                tally.sums[name] = shared * (i == 0)  # each row counts once
                tally.sums[name][0] = _count(
                    cells, len(grid), np.ma.getdata(array)
                ).clip(0)
        if amounts:
            check_totals(table, list(named), cells, len(grid), amounts)
        return tally

    def _by_group(
        self,
        labels: Any,
        cells: Ints,
        size: int,
        value: Floats | None,
        fade: Floats | None,
    ) -> HexSums:
        codes, names = factorize(labels)
        kept: list[Hashable] = names
        if len(names) > _MAX_GROUPS_KEPT:
            asked = {n.strip() if isinstance(n, str) else n for n in self.groups}
            kept = [*(name for name in names if name in asked), None]
            places = [kept.index(name if name in asked else None) for name in names]
            codes = np.array([*places, -1])[codes]
        remedy = "Use a smaller gridsize, or fewer groups."
        check_limit(size * len(kept), MAX_AMOUNTS, "sums in hexagons", remedy)
        # Slot zero takes the rows without a group, or without a value.
        slots = codes + 1
        if value is not None:
            slots[np.isnan(value)] = 0
        slots *= size + 1
        slots += cells
        sums = _sums(slots, (len(kept) + 1) * (size + 1), value, fade)
        order = labels.dtype.categories.to_list() if is_categorical(labels) else []
        declared = tuple(map(clean_label, order))
        by_slot = sums.reshape(3, -1, size + 1)[:, 1:, :-1].swapaxes(0, 1)
        return HexSums(dict(zip(kept, by_slot, strict=True)), names, declared)


def _count(cells: Ints, size: int, weights: Array | None) -> Floats:
    return np.bincount(cells, weights, size)[:size].astype(float)


def _sums(cells: Ints, size: int, value: Floats | None, fade: Floats | None) -> Floats:
    rows = _count(cells, size, None)
    amounts = rows if value is None else _count(cells, size, value)
    return np.array(
        [amounts, rows, amounts if fade is None else _count(cells, size, fade)]
    )


def _union_of_limits(limits: Sequence[Floats]) -> Floats:
    both = np.array(limits)
    return np.array([both[:, 0].min(axis=0), both[:, 1].max(axis=0)])


def _empty_table(data: Table) -> Any:
    """Return a table with the columns of *data*, without computing any rows."""
    if not is_instance(data, "dask.dataframe", "DataFrame"):
        return data
    from dask.dataframe.utils import make_meta

    return make_meta(data)


def _in_partition(job: Callable[[Table], _T], number: int, table: Table) -> _T:
    try:
        return job(table)
    except ValueError as error:
        raise ValueError(f"In partition {number} of data: {error}") from None


def _is_dates(values: Any, name: ColumnName) -> bool:
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "kind", "O") in "biuf":
        return False
    return read_positions(values[:100], name).places.dtype.kind == "M"


def _read_places(values: Any, name: ColumnName) -> Array:
    if _is_dates(values, name):
        return np.asarray(mdates.date2num(read_positions(values, name).places))  # type: ignore[no-untyped-call]
    return read_numbers(values, f"column {name!r}")


def check_totals(
    table: Table,
    used: list[ColumnName],
    cells: Ints,
    size: int,
    amounts: Sequence[Array],
) -> None:
    """Look for rows that are totals of others, among all those of some hexagons."""
    if not len(cells) or set(column_names(table)) <= set(used):
        return
    chosen = np.full(size + 1, len(cells) <= _CHECKED_ROWS)
    chosen[cells[:: len(cells) // max(8, _CHECKED_ROWS * size // len(cells)) or 1]] = (
        True
    )
    chosen[size] = False
    rows = np.flatnonzero(chosen[cells])
    if len(rows) > 100 * _CHECKED_ROWS:
        rows = rows[cells[rows] == cells[rows[0]]]
    sample = _take_rows(table, used[0], rows)
    order = np.arange(len(rows))
    check_pooled_rows(sample, order, cells[rows], _stack_rows(amounts, rows), used)


def are_among_three(
    table: Table, first: ColumnName, parts: list[ColumnName], amounts: Sequence[Array]
) -> bool:
    """Test whether the columns *parts* are evidently shares of a larger whole."""
    rows = np.arange(0, len(amounts[0]), len(amounts[0]) // _CHECKED_ROWS | 1)
    return is_part_of_larger_whole(
        _stack_rows(amounts, rows), _take_rows(table, first, rows), parts
    )


def _stack_rows(amounts: Sequence[Array], rows: Ints) -> Floats:
    return np.column_stack(
        [np.ma.filled(a[rows].astype(float), np.nan) for a in amounts]
    )


def _take_rows(table: Table, first: ColumnName, rows: Ints) -> dict[ColumnName, Column]:
    """Take *rows*, in the order of the column *first*, from every column."""
    sample = {}
    for name in column_names(table):
        try:
            sample[name] = take(columns(table, [("x", first), ("data", name)])[1], rows)
        except ValueError:  # not a column like the others
            continue
    return sample
