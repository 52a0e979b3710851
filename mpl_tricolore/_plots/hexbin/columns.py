"""Reads the columns that hexagons add up; a dask table partition by partition."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import matplotlib.dates as mdates
import numpy as np

from ..._errors import shown
from ..._geo.maps import project_columns
from ..._input.arrays import read_amounts, read_floats, read_numbers, reduce_chunks
from ..._input.checks import is_instance
from ..._input.positions import Positions, read_positions
from ..._input.table_parts import part_columns, read_table_change
from ..._input.tables import columns, names_column, take
from ..._input.totals import check_pooled_sample, sample_rows
from ..._input.types import ColumnName, NoData, PartColumns, Table
from ..._math.types import BLOCK_SIZE, Array, Floats, Ints
from ..shared.fade import FadeSpec
from .hexagons import HexGrid
from .long_form import GroupChoice, LongRows, named_in
from .sums import HexSums, RowValues, sum_parts

if TYPE_CHECKING:
    from pyproj import CRS


_T = TypeVar("_T")
_SAMPLED_PLACES = 24


class LongForm(NamedTuple):
    """The columns of a long table."""

    group: ColumnName
    asked: list[Hashable]  #: the groups that may be drawn
    value: ColumnName | None
    before: ColumnName | None
    choice: GroupChoice | None = None  #: given if the rows are to be joined by place


class WideForm(NamedTuple):
    """The columns of a wide table."""

    parts: PartColumns
    before: PartColumns | None


@dataclass(frozen=True)
class HexColumns:
    """Which columns place the rows, and which of them are added up."""

    x: ColumnName
    y: ColumnName
    form: LongForm | WideForm
    total: object
    weights: ColumnName | None  #: if they are a column
    fade: FadeSpec | None  #: unless it goes by the total
    nodata: NoData
    logs: tuple[bool, bool]
    projections: "tuple[CRS, CRS] | None"  #: of the data and of the map

    def limits(self, data: Table) -> Floats:
        """Return the least x and y of the rows that have both, and the greatest."""
        return self._reduce(data, self._limits, _union_of_limits)

    def add_up(self, data: Table, grid: HexGrid, given: RowValues) -> HexSums:
        """Add up the rows in the hexagons. What is *given* stands in for columns."""
        job = partial(self._add_up, grid=grid, given=given)
        return self._reduce(data, job, HexSums.merge)

    def dates(self, data: Table) -> list[Positions | None]:
        """Return the first few of x and of y, if they are dates."""
        x, y, *_ = self._columns(empty_table(data))
        return [_first_dates(x, self.x), _first_dates(y, self.y)]

    def used(self, data: Table) -> list[tuple[str, ColumnName]]:
        """List the arguments that name columns, each with its column."""
        form = self.form
        used: list[tuple[str, Any]] = [("x", self.x), ("y", self.y)]
        fade = self.fade.by if self.fade and names_column(data, self.fade.by) else None
        optional = {"weights": self.weights, "fade": fade}
        if isinstance(form, LongForm):
            optional.update(group=form.group, value=form.value, before=form.before)
        else:
            for argument, given in ("parts", form.parts), ("before", form.before):
                names = [] if given is None else part_columns(data, given)
                used += [(argument, name) for name in names]
        used += [("total", name) for name in part_columns(data, [], self.total)]
        return used + [pair for pair in optional.items() if pair[1] is not None]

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
        form = self.form
        adds = isinstance(form, WideForm) or form.value is not None
        selected = data[[*used, *(labels if adds else [])]]
        if isinstance(form, LongForm) and form.choice is not None:
            # The rows of one place must be in one partition.
            selected = selected.shuffle([n for n in used if n in (self.x, self.y)])
        partitions = selected.to_delayed()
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
                run = project_columns(run[0], run[1], *self.projections)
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

    def _add_up(self, table: Table, grid: HexGrid, given: RowValues) -> HexSums:
        found, size, form = self._columns(table), len(grid), self.form
        named = dict(zip((name for _, name in self.used(table)), found, strict=True))
        # Rows that do not count go to a spare cell, the one after the last.
        cells = np.empty(len(found[0]), dtype=np.intp)
        for where, x, y in self._points(found):
            cells[where] = grid.find(x, y)
        fade, weights, _ = given
        if self.fade is not None and fade is None:
            fade = self.fade.read(named[self.fade.by])  # type: ignore[index]
        if self.weights is not None:
            weights = self._amounts(named, self.weights)
        values = RowValues(fade, weights)
        if isinstance(form, LongForm):
            sums, amounts = self._add_long(form, named, values, cells, size)
        else:
            # A dict's columns may each have their own index, so pass them aligned.
            source = {**table, **named} if isinstance(table, Mapping) else table
            now, before = read_table_change(
                source, form.parts, form.before, self.total, nodata=self.nodata
            )
            sums, amounts = sum_parts(now, before, values, cells, size), [*now.arrays]
        if self.fade is not None and fade is not None:
            counted = fade[cells < size]
            self.fade.check(counted)
            if isinstance(form, WideForm) or form.choice is None:
                sums.unknown_fades = int(np.isnan(counted).sum())
        if amounts:
            check_pooled_sample(table, cells, size, amounts, list(named))
        return sums

    def _add_long(
        self,
        form: LongForm,
        named: Mapping[ColumnName, Any],
        values: RowValues,
        cells: Ints,
        size: int,
    ) -> tuple[HexSums, list[Array]]:
        """Return the sums, and the amounts in which to look for rows of totals."""
        names = [name for name in (form.value, form.before) if name is not None]
        amounts = {name: self._amounts(named, name) for name in names}
        asked = [*form.asked, *named_in([self.total])]
        table = LongRows.read(named[form.group], asked, amounts, cells, size)
        if form.choice is not None:
            # The amounts themselves never repeat, even if they happen to be equal.
            by = self.fade.by if self.fade and self.fade.name else None
            fade = amounts.get(by) if isinstance(by, Hashable) else None
            values = RowValues(
                values.fade if fade is None else fade,
                amounts.get(self.weights, values.weights),
            )
            rows: Ints = np.flatnonzero(cells < size)
            places, totals = self._places(named, rows), self._totals(named)
            sums = table.sum_places(
                rows, places, form.choice, values, self.total, totals, named
            )
            return sums, []
        sums = table.sum_groups(values.fade)
        if amounts and (cells < size).any():
            rows = self._sample_places(named, cells, size)
            places = self._places(named, rows)
            if table.lists_places(rows, places):
                sums.needs_places = table.needs_places(rows, places, values.fade)
                sums.blanks = table.blank_groups()
        return sums, [*amounts.values()][:1]

    def _amounts(self, named: Mapping[ColumnName, Any], name: ColumnName) -> Floats:
        return read_amounts(named[name], f"column {name!r}", self.nodata)

    def _totals(self, named: Mapping[ColumnName, Any]) -> dict[ColumnName, Floats]:
        """Read a long table's columns of totals."""
        names = part_columns(named, [], self.total)
        paired = isinstance(self.total, list | tuple) and self.total not in names
        if paired and (len(names) != 2 or self.form.before is None):
            raise ValueError(
                f"total={shown(self.total)} is not a total; pass a number, a column or "
                "a group. With before=, pass (the column now, the column before)."
            )
        return {name: self._amounts(named, name) for name in names}

    def _coordinate(
        self, named: Mapping[ColumnName, Any], name: ColumnName, rows: Ints
    ) -> Floats:
        return read_floats(_read_places(named[name], name, rows), f"column {name!r}")

    def _places(self, named: Mapping[ColumnName, Any], rows: Ints) -> Ints:
        """Return a code for each of the *rows*, the same where x and y are."""
        x, y = (
            np.unique(self._coordinate(named, name, rows), return_inverse=True)[1]
            for name in (self.x, self.y)
        )
        return np.unique(x * len(rows) + y, return_inverse=True)[1]

    def _sample_places(
        self, named: Mapping[ColumnName, Any], cells: Ints, size: int
    ) -> Ints:
        """Return all rows of a few places."""
        seeds, chosen = (
            sample_rows(len(cells), _SAMPLED_PLACES),
            np.zeros(size + 1, bool),
        )
        chosen[cells[seeds]], chosen[size] = True, False
        rows = np.flatnonzero(chosen[cells])
        for name in self.x, self.y:
            found = self._coordinate(named, name, np.append(seeds, rows))
            rows = rows[np.isin(found[len(seeds) :], found[: len(seeds)])]
        return rows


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


def _first_dates(values: Any, name: ColumnName) -> Positions | None:
    if getattr(getattr(values, "dtype", None), "kind", "O") in "biuf":
        return None
    positions = read_positions(values[:100], name)
    return positions if positions.places.dtype.kind == "M" else None


def _read_places(
    values: Any, name: ColumnName, rows: Ints | slice = slice(None)
) -> Array:
    if _first_dates(values, name) is None:
        return read_numbers(values, f"column {name!r}")[rows]
    dates = read_positions(take(values, rows), name).places
    return np.asarray(mdates.date2num(dates))  # type: ignore[no-untyped-call]
