"""Reads what the table plots share: a composition, a weight and an amount per row."""

from typing import Any

from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from ..._color.norms import CompositionNorm, TernaryNorm
from ..._input.arrays import align
from ..._input.centers import read_weights
from ..._input.checks import is_instance
from ..._input.parts import Parts
from ..._input.table_parts import (
    PartSource,
    check_relabeled,
    part_columns,
    read_table_change,
    read_table_parts,
)
from ..._input.tables import columns, names_column, take
from ..._input.types import Column, ColumnName, Keywords, PartColumns, Properties, Table
from ..._key.options import KeyOptions
from ..._math.types import Floats, Ints
from .coloring import Coloring
from .fade import FadeLike, FadeMapping, read_fade
from .missing import check_hatch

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
        self._source = PartSource.of(data, parts, total, before)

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
        missing_hatch: str | bool | None = None,
    ) -> Coloring:
        """Color the parts, or their change."""
        parts, amounts = self.parts, self.parts.amounts()
        given: Any = weights
        if names_column(self._data, weights):
            given = self.column(given, "weights")
        factors = read_weights(given, parts.shape, parts.template)
        fading = self._fit_fade(fade, amounts.sum(axis=-1))
        if self.before is not None and norm is None:
            norm = TernaryNorm(spread="auto")
        coloring = Coloring.of_parts(
            parts,
            parts.labels or (),
            norm,
            cmap,
            before=self.before,
            weights=factors,
            fading=fading,
            hatch=check_hatch(missing_hatch),
            key_options=KeyOptions(source=self._source),
        )
        check_relabeled(self._data, self._wanted, coloring.norm._part_names)
        return coloring

    def _fit_fade(self, fade: FadeLike, totals: Floats) -> FadeMapping | None:
        spec, amounts = read_fade(fade, self._data), None
        if spec is None:
            return None
        if spec.by is not None:
            template = self.parts.template
            amounts = spec.read_rows(self._data, self.used[0], totals.shape, template)
        return spec.fit(totals, amounts, items="rows")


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
