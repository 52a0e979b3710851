"""Adds up the rows of a table in hexagons; a dask table partition by partition."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

import matplotlib.dates as mdates
import numpy as np

from ..._input.arrays import read_amounts, read_numbers, reduce_chunks
from ..._input.checks import MAX_AMOUNTS, check_limit, is_instance
from ..._input.parts import Parts
from ..._input.pivot import Pivot, sorted_order
from ..._input.positions import read_positions
from ..._input.table_parts import part_columns, read_table_parts
from ..._input.tables import (
    clean_label,
    columns,
    factorize,
    is_categorical,
    names_column,
)
from ..._input.totals import check_pooled_sample
from ..._input.types import ColumnName, PartColumns, Table
from ..._math.types import BLOCK_SIZE, Array, Floats, Ints
from ..shared.fade import FadeSpec
from .hexagons import HexGrid

if TYPE_CHECKING:
    from cartopy.crs import CRS


_T = TypeVar("_T")
_MAX_GROUPS_KEPT = 50  # with more, those that are not asked for are added up early


@dataclass
class HexSums:
    """Sums in each hexagon, by part or by group."""

    #: Amounts, numbers of rows and what to fade by, of shape ``(3, hexagons)``. The
    #: key ``None`` holds the groups that were added up early.
    by_name: dict[Hashable, Floats] = field(default_factory=dict)
    names: list[Hashable] = field(default_factory=list)
    declared: tuple[Hashable, ...] = ()  #: the order of the names, if one is meant
    among: bool = False  #: whether the parts are shares of a larger whole
    unknown_fades: int = 0  #: the rows that count, but have no amount to fade by

    @staticmethod
    def merge(items: Sequence["HexSums"]) -> "HexSums":
        """Add up the sums of several tables."""
        orders = {item.declared for item in items if item.names}
        merged = HexSums(declared=orders.pop() if len(orders) == 1 else ())
        merged.among = any(item.among for item in items)
        merged.unknown_fades = sum(item.unknown_fades for item in items)
        for item in items:
            for name, sums in item.by_name.items():
                merged.by_name[name] = merged.by_name.get(name, 0) + sums
        names = list(dict.fromkeys(name for item in items for name in item.names))
        merged.names = sorted_order(names, merged.declared)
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
    fade: FadeSpec | None  #: unless it goes by the total
    logs: tuple[bool, bool]
    projections: "tuple[CRS, CRS] | None"  #: of the data and of the map

    def limits(self, data: Table) -> Floats:
        """Return the least x and y of the rows that have both, and the greatest."""
        return self._reduce(data, self._limits, _union_of_limits)

    def add_up(self, data: Table, grid: HexGrid, fade: Floats | None) -> HexSums:
        """Add up the rows in the hexagons of *grid*. *fade* stands in for a column."""
        job = partial(self._add_up, grid=grid, fade=fade)
        return self._reduce(data, job, HexSums.merge)

    def has_dates(self, data: Table) -> tuple[bool, bool]:
        """Test x and y for dates."""
        x, y, *_ = self._columns(empty_table(data))
        return _is_dates(x, self.x), _is_dates(y, self.y)

    def used(self, data: Table) -> list[tuple[str, ColumnName]]:
        """List the arguments that name columns, each with its column."""
        fade = self.fade.by if self.fade and names_column(data, self.fade.by) else None
        optional = {"group": self.group, "value": self.value, "fade": fade}
        used: list[tuple[str, Any]] = [("x", self.x), ("y", self.y)]
        used += [pair for pair in optional.items() if pair[1] is not None]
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

    def _reduce(
        self, data: Table, job: Callable[[Table], _T], merge: Callable[[list[_T]], _T]
    ) -> _T:
        """Run *job* on a table, or on each partition of a dask table."""
        if not is_instance(data, "dask.dataframe", "DataFrame"):
            return job(data)
        head = empty_table(data)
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

    def _add_up(self, table: Table, grid: HexGrid, fade: Floats | None) -> HexSums:
        found, size = self._columns(table), len(grid)
        named = dict(zip((name for _, name in self.used(table)), found, strict=True))
        # Rows that do not count go to a spare cell, the one after the last.
        cells = np.empty(len(found[0]), dtype=np.intp)
        for where, x, y in self._points(found):
            cells[where] = grid.find(x, y)
        if self.fade is not None and fade is None:
            fade = self.fade.read(named[cast(ColumnName, self.fade.by)])
        if self.parts is None:
            sums, amounts = self._by_group(named, cells, size, fade)
        else:
            # A dict's columns may each have their own index, so pass them aligned.
            source = named if isinstance(table, dict) else table
            read = read_table_parts(source, self.parts, self.total)
            sums, amounts = _by_part(read, cells, size, fade), list(read.arrays)
            sums.among = read.whole.larger
        if self.fade is not None and fade is not None:
            counted = fade[cells < size]
            self.fade.check(counted)
            sums.unknown_fades = int(np.isnan(counted).sum())
        if amounts:
            check_pooled_sample(table, cells, size, amounts, list(named))
        return sums

    def _by_group(
        self, named: dict[ColumnName, Any], cells: Ints, size: int, fade: Floats | None
    ) -> tuple[HexSums, list[Array]]:
        """Return the sums, and the column of values if there is one."""
        labels, value = named[self.group], None
        if self.value is not None:
            value = read_amounts(named[self.value], f"column {self.value!r}")
            cells[np.isnan(value)] = size
        codes, names = factorize(labels)
        kept: list[Hashable] = names
        if len(names) > _MAX_GROUPS_KEPT:
            asked = {n.strip() if isinstance(n, str) else n for n in self.groups}
            kept = [*(name for name in names if name in asked), None]
            places = [kept.index(name if name in asked else None) for name in names]
            codes = np.array([*places, -1])[codes]
        remedy = "Use a smaller gridsize, or fewer groups."
        check_limit(size * len(kept), MAX_AMOUNTS, "sums in hexagons", remedy)
        if codes.min(initial=0) < 0:
            cells[codes < 0], codes = size, codes.clip(0)
        pivot = Pivot(cells, codes, (size + 1, max(len(kept), 1)))
        wide = np.moveaxis(_sum_slots(pivot, value, fade)[:, :size, : len(kept)], 2, 0)
        order = labels.dtype.categories.to_list() if is_categorical(labels) else []
        declared = tuple(map(clean_label, order))
        sums = HexSums(dict(zip(kept, wide, strict=True)), names, declared)
        return sums, [] if value is None else [value]


def _union_of_limits(limits: Sequence[Floats]) -> Floats:
    both = np.array(limits)
    return np.array([both[:, 0].min(axis=0), both[:, 1].max(axis=0)])


def empty_table(data: Table) -> Any:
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


def _by_part(parts: Parts, cells: Ints, size: int, fade: Floats | None) -> HexSums:
    """Return the sums of three columns."""
    for batch in parts.batches():
        if batch.missing is not None:
            cells[batch.where][batch.missing] = size
    names, pivot = parts.labels or (), Pivot(cells, 0, (size + 1, 1))
    sums = np.zeros((len(names), 3, size))
    sums[0] = _sum_slots(pivot, None, fade)[:, :size, 0]  # each row counts only once
    for own, array in zip(sums, parts.arrays, strict=True):
        own[0] = pivot.sum(np.ma.getdata(array))[:size, 0].clip(0)
    return HexSums(dict(zip(names, sums, strict=True)), list(names), names)


def _sum_slots(pivot: Pivot, value: Floats | None, fade: Floats | None) -> Floats:
    """Return the amounts, the numbers of rows, and what to fade by."""
    rows = pivot.count().astype(float)
    amounts = rows if value is None else pivot.sum(value)
    fades = amounts if fade is None else pivot.sum(np.nan_to_num(fade))
    return np.array([amounts, rows, fades])
