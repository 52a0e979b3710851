"""Reads what the table plots share: a composition, a weight and an amount per row."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, TypeGuard

import numpy as np
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from ... import simplex
from ..._color.norms import CompositionNorm, TernaryNorm, learned_labels
from ..._errors import warn
from ..._input.arrays import align, read_floats
from ..._input.centers import read_weights
from ..._input.checks import is_instance
from ..._input.parts import Parts
from ..._input.samples import positive_amounts
from ..._input.table_parts import (
    check_relabeled,
    is_part_of_larger_whole,
    part_columns,
    read_table_change,
    read_table_parts,
)
from ..._input.tables import column_names, columns, take
from ..._input.types import Column, ColumnName, Keywords, PartColumns, Properties, Table
from ..._math.types import Floats, Ints
from ..._mpl.text import literal
from .coloring import Coloring
from .fade import FadeLike, FadeMapping, read_fade

#: A column or a number. With ``before``, a pair of columns: now, and before.
TotalLike = ColumnName | float | None
#: The arguments that may hold a value for each row.
_PER_ROW = {
    *("weights", "fade", "alpha", "s", "sizes", "urls"),
    *("ec", "edgecolor", "edgecolors", "lw", "linewidth", "linewidths"),
}


class TableRows:
    """A table's checked parts. Its other columns are read in the same order."""

    def __init__(
        self,
        data: Table,
        parts: PartColumns,
        total: TotalLike,
        before: PartColumns | None,
    ) -> None:
        self._data, self._wanted = data, parts
        self.before: Parts | None = None
        if before is None:
            self.parts = read_table_parts(data, parts, total)
        else:
            self.parts, self.before = read_table_change(data, parts, before, total)
        self.used = part_columns(data, parts, total)
        self._complete = total is not None

    def __len__(self) -> int:
        return len(self.parts.arrays[0])

    def column(self, name: ColumnName, argument: str) -> Column:
        """Return the column that *argument* names."""
        wanted = [("parts", self.used[0]), (argument, name)]
        found: Column = columns(self._data, wanted)[1]
        return found

    def aligned(self, values: object, argument: str) -> Any:
        """Put *values* in the order of the rows, if both have labels."""
        return align([self.parts.template, values], ["data", argument])[1]

    def coloring(
        self,
        norm: CompositionNorm | None,
        cmap: str | Colormap,
        weights: ColumnName | ArrayLike | None,
        fade: FadeLike,
    ) -> Coloring:
        """Color the parts, or their change."""
        parts, amounts = self.parts, self.parts.amounts()
        names = parts.labels or ()
        given: Any = (
            self.column(weights, "weights") if self._is_name(weights) else weights
        )
        factors = read_weights(given, parts.shape, parts.template)
        fading = self._fading(fade, amounts.sum(axis=-1))
        if self.before is not None:
            change = simplex.change(positive_amounts(self.before), amounts)
            parts = replace(parts, arrays=tuple(np.moveaxis(change, -1, 0)))
            norm = TernaryNorm(spread="auto") if norm is None else norm
        coloring = Coloring.of_parts(parts, names, norm, cmap, factors, fading)
        check_relabeled(self._data, self._wanted, learned_labels(coloring.norm))
        defaults = coloring.key_defaults
        if self.before is not None:
            coloring.key_defaults = replace(defaults, units="ratio", crop=True)
        elif not self._complete and is_part_of_larger_whole(
            amounts, self._data, self.used
        ):
            coloring.key_defaults = replace(defaults, among=True)
        return coloring

    def _is_name(self, value: object) -> TypeGuard[ColumnName]:
        if value is None or not isinstance(value, Hashable):
            return False
        return isinstance(value, str) or value in column_names(self._data)

    def _fading(self, fade: FadeLike, totals: Floats) -> FadeMapping | None:
        request = read_fade(fade)
        if request is None:
            return None
        if request.by is None:
            return request.fit(totals)
        if self._is_name(request.by):
            label, values = request.by, self.column(request.by, "fade")
        else:
            label = getattr(request.by, "name", None) or ""
            values = self.aligned(request.by, "fade")
        amounts = read_floats(values, f"fade={label!r}" if label else "fade")
        if amounts.shape != totals.shape:
            raise ValueError(
                f"fade has shape {amounts.shape}, but data has {len(totals)} rows. "
                "Pass True, a column, or an amount for each row; for one opacity, "
                "pass alpha=."
            )
        unknown = np.flatnonzero(np.isnan(amounts) & ~np.isnan(totals))
        if unknown.size:
            warn(
                f"fade is missing in {unknown.size} rows that have parts, first in row "
                f"{unknown[0]}. They are drawn faintest; fill them in, or drop them."
            )
        return request.fit(np.where(np.isnan(totals), np.nan, amounts), literal(label))


def kwargs_for_rows(kwargs: Keywords, rows: Ints | slice, count: int) -> Properties:
    """Cut the keywords that have a value for each of *count* rows down to *rows*."""
    cut = dict(kwargs)
    for name in () if isinstance(rows, slice) else _PER_ROW & cut.keys():
        value = cut[name]
        if hasattr(value, "__len__") and not isinstance(value, str | tuple):
            cut[name] = take(value, rows) if len(value) == count else value
    return cut


def geometry_of(data: Table, table: TableRows) -> tuple[Any, Any]:
    """Return a table's shapes, and their ``pyproj.CRS`` if it knows one."""
    if is_instance(data, "geopandas", "GeoDataFrame"):
        shapes = data.geometry
        return shapes, shapes.crs
    column: Any = table.column("geometry", "geometry")
    if crs := getattr(getattr(column, "array", None), "crs", None):  # from geopandas
        return column.array, crs
    return column, None
