"""Reads the compositions of a treemap's rows, and adds them up in its tiles."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from matplotlib.colors import Colormap

from .._color.norms import CompositionNorm
from .._input.arrays import align, read_amount_columns, read_amounts
from .._input.centers import read_weights
from .._input.parts import Parts, from_separate
from .._input.table_parts import (
    PartSource,
    check_relabeled,
    part_columns,
    read_table_change,
)
from .._input.tables import names_column
from .._input.types import ColumnName, NoData, PartColumns, Table
from .._key.options import KeyOptions
from .._math.aitchison import close
from .._math.types import Floats, Ints
from .._plots.shared.coloring import Coloring
from .._plots.shared.fade import FadeSpec
from .._plots.shared.pooling import (
    ItemSums,
    check_some_weight,
    weigh_shares,
    whole_of_rows,
)
from ._reading import TreeData, TreeLike
from ._totals import ValueLike, are_arrays, one_for_each_row, row_values, used_columns


def without_fills(source: TreeData, value: ValueLike, nodata: NoData) -> ValueLike:
    """Return the amounts for the tiles' areas, with NaN in place of *nodata*."""
    given: Any = source.amounts if value is None else value
    if nodata is None or given is None:
        return value
    if names_column(source.table, given):
        return read_amounts(*_column(source, given, "value"), nodata)
    return read_amounts(_in_order(source, given, "value"), "value", nodata)


@dataclass(frozen=True)
class TileArguments:
    """The arguments that color a treemap's tiles."""

    parts: PartColumns
    total: Any
    before: PartColumns | None
    weights: Any
    fade: FadeSpec | None
    nodata: NoData

    def columns(self, data: TreeLike) -> list[ColumnName]:
        """List the columns that they name."""
        used = used_columns(data, None, self.parts, self.total)
        used += used_columns(data, self.weights, self.before)
        return used + used_columns(data, self.fade and self.fade.by)


class RowParts:
    """Three amounts for each row of a hierarchy, now and perhaps before."""

    def __init__(self, source: TreeData, arguments: TileArguments) -> None:
        self._source, self._arguments = source, arguments
        self._parts, before = self._read()
        self.now = read_amount_columns(self._parts.arrays, self._parts.names)
        one_for_each_row(source, self.now.sum(axis=-1), "parts")
        self._before: Floats | None = None
        if before is not None:
            self._before = read_amount_columns(before.arrays, before.names)

    def coloring(
        self,
        tiles: Ints,
        sizes: Floats | None,
        norm: CompositionNorm,
        cmap: str | Colormap,
        hatch: str | None,
    ) -> Coloring:
        """Color the nodes *tiles*. The rows have the areas *sizes*, or their sums."""
        source, arguments = self._source, self._arguments
        dates = [self.now] if self._before is None else [self.now, self._before]
        whole = whole_of_rows(self._parts)
        # Rows without area do not count, unless they had one before. One with area but
        # unknown parts makes its tile's composition unknown.
        counted = (self.now.sum(axis=1) if sizes is None else sizes) > 0
        if sizes is None and self._before is not None:
            counted |= ~self.now.any(axis=1) & (self._before.sum(axis=1) > 0)
        if sizes is not None and whole.shares:  # these add up only with their weights
            dates = [close(rows) * sizes[:, None] for rows in dates]
            whole = whole._replace(shares=False)

        def in_tiles(rows: Floats) -> Floats:
            sums = np.zeros((len(source.tree.paths), *rows.shape[1:]))
            np.add.at(sums, source.rows[counted], rows[counted])
            return sums[tiles]

        sums = ItemSums(*map(in_tiles, dates))
        if (weights := self._read_weights()) is not None:
            weighted = [in_tiles(weigh_shares(rows, weights)) for rows in dates]
            check_some_weight(weighted[0].any() or not (sums.now > 0).any())
            sums = sums._replace(weighted=weighted[0], weighted_before=weighted[-1])
        fading = None
        if (spec := arguments.fade) is not None:
            fades = None if spec.by is None else in_tiles(self._read_fade(spec))
            fading = spec.fit(sums.now.sum(axis=1), fades, items="places")

        table, row_source = cast(Table, source.table), None
        if source.table is not None and self._parts.labels is not None:
            given = arguments.parts, arguments.total, arguments.before, arguments.nodata
            row_source = PartSource.of(table, *given)
        check_relabeled(table, arguments.parts, norm._part_names)
        return sums.coloring(
            self._parts.labels,
            whole,
            norm,
            cmap,
            items="tiles",
            zero_remedy="Pass fewer levels, or use simplex.replace_zeros.",
            fading=fading,
            hatch=hatch,
            key_options=KeyOptions(source=row_source),
        )

    def _read(self) -> tuple[Parts, Parts | None]:
        source, arguments = self._source, self._arguments
        parts, total, before = arguments.parts, arguments.total, arguments.before
        nodata = arguments.nodata
        if are_arrays(parts) and total is None:
            now = self._read_arrays(parts, "parts")
            return now, None if before is None else self._read_arrays(before, "before")
        table = source.table
        if table is None or isinstance(table, Mapping):  # its indexes may differ
            wanted = part_columns(table or {}, parts, total)
            wanted += [] if before is None else part_columns(table or {}, before)
            found = zip(wanted, source.columns(wanted, "parts"), strict=True)
            table = {**(table or {}), **dict(found)}
        return read_table_change(table, parts, before, total, nodata=nodata)

    def _read_arrays(self, arrays: Any, argument: str) -> Parts:
        if not are_arrays(arrays):
            raise TypeError("before must be three arrays of numbers, as parts is.")
        source, nodata = self._source, self._arguments.nodata
        rows = [row_values(source, without_fills(source, a, nodata)) for a in arrays]
        return from_separate(rows, [f"{argument}[{i}]" for i in range(3)])

    def _read_weights(self) -> Floats | None:
        source, given = self._source, self._arguments.weights
        if names_column(source.table, given):
            values, name = _column(source, given, "weights")
            given = read_amounts(values, name, self._arguments.nodata)
        return read_weights(given, source.rows.shape, _template(source))

    def _read_fade(self, spec: FadeSpec) -> Floats:
        source = self._source
        if names_column(source.table, spec.by):
            amounts = spec.read(_column(source, spec.by, "fade")[0])
        else:
            amounts = spec.read(_in_order(source, spec.by, "fade"))
        spec.check(one_for_each_row(source, amounts, "fade"))
        return amounts


def _column(source: TreeData, name: Any, argument: str) -> tuple[Any, str]:
    """Return a column, and what errors call it."""
    return source.columns([name], argument)[0], f"column {name!r}"


def _template(source: TreeData) -> object:
    """Return what has the rows' index, if they have one."""
    if source.amounts is not None or source.table is None:
        return source.amounts
    return source.columns(source.levels[:1], "levels")[0]


def _in_order(source: TreeData, values: object, name: str) -> object:
    return align([_template(source), values], ["data", name])[1]
