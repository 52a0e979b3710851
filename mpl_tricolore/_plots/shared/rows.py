"""Reads what the table plots share: a composition, a weight and an amount per row.

A long table is pivoted first. From then on, a row is one of its places.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from ..._color.norms import CompositionNorm
from ..._errors import shown
from ..._geo.geometries import factorize_shapes
from ..._geo.shapes import Kind, Shapes
from ..._input.arrays import align, read_amounts
from ..._input.centers import read_weights
from ..._input.checks import is_instance
from ..._input.long_tables import LongTable, TableArguments
from ..._input.parts import Parts
from ..._input.positions import Positions, read_positions
from ..._input.table_parts import (
    PartSource,
    check_relabeled,
    part_columns,
    read_table_change,
)
from ..._input.tables import Factor, column, columns, factorize, names_column, take
from ..._input.totals import warn_total_row
from ..._input.types import Column, ColumnName, Keywords, Properties, Table
from ..._key.options import KeyOptions
from ..._math.types import Floats, Ints
from .coloring import Coloring
from .fade import FadeLike, FadeMapping, read_fade
from .missing import check_hatch
from .size import SizeLike, SizeMapping

#: A column or a number. With ``before``, a pair of columns: now, and before.
TotalLike = ColumnName | float | None
#: The arguments that may hold a value for each row.
_PER_ROW = {
    *("weights", "fade", "size", "alpha", "s", "sizes", "urls"),
    *("ec", "edgecolor", "edgecolors", "lw", "linewidth", "linewidths"),
}


class TableRows:
    """A table's checked parts. Its other columns are read in the same order.

    The rows of a long table belong together by the columns *x* and *y*, or else by
    their geometry. Those of *points* go by their positions, however these are written.
    """

    def __init__(
        self,
        data: Table,
        arguments: TableArguments,
        norm: CompositionNorm,
        panels: Sequence[Ints | slice] = (slice(None),),
        xy: tuple[ColumnName, ColumnName] | None = None,
        *,
        points: bool = False,
    ) -> None:
        self._data, self._arguments, self._norm = data, arguments, norm
        self._long: LongTable | None = None
        self._source: PartSource | None = None
        self._xy, self._positions = xy, list[Positions]()
        self.before: Parts | None = None
        self.panels = panels  #: each panel's rows
        parts, total, before = arguments.parts, arguments.total, arguments.before
        if parts is None:
            places, learned = self._read_places(points), norm._part_names
            required = xy is not None and not points
            self._long = long = LongTable(
                data, arguments, places, panels, learned, required=required
            )
            self.parts, self.before, self.panels = long.parts, long.before, long.panels
            self.used = [long.first, *long.used]
            self._template = column(data, long.first, "data")
            amounts = np.full((len(self._template), 3), np.nan)
            amounts[long.firsts] = self._part_amounts
            firsts = [long.firsts[places] for places in long.panels]
            warn_total_row(data, amounts, long.used, firsts)
            return
        nodata = arguments.nodata
        self.parts, self.before = read_table_change(
            data, parts, before, total, nodata=nodata
        )
        self.used = part_columns(data, parts, total)
        self._template = self.parts.template
        self._source = PartSource.of(data, parts, total, before, nodata)
        if len(self.parts.shape) == 1:  # and not grids, as from meshgrid
            warn_total_row(data, self._part_amounts, self.used, panels)

    def __len__(self) -> int:
        return len(self.parts.arrays[0])

    def column(self, name: ColumnName, argument: str) -> Column:
        """Return the column that *argument* names."""
        found: Column = self.of_rows(self._column(name, argument))
        return found

    def positions(self) -> list[Positions]:
        """Return where the table's rows lie along x and y; see `of_rows`."""
        wanted = zip("xy", self._xy or (), strict=False)
        return self._positions or [
            read_positions(self._column(name, argument), name)
            for argument, name in wanted
        ]

    def aligned(self, values: object, argument: str) -> Any:
        """Put *values* in the order of the table's rows, if both have labels."""
        return align([self._template, values], ["data", argument])[1]

    def of_rows(self, values: Any) -> Any:
        """Of the table's *values*, return one for each row that is drawn."""
        return values if self._long is None else take(values, self._long.firsts)

    def artist_kws(self, kwargs: Keywords) -> Properties:
        """Match the keywords that have a value for each row of the table to ours."""
        aligned = {name: self.aligned(value, name) for name, value in kwargs.items()}
        if self._long is None:
            return aligned
        return kwargs_for_rows(aligned, self._long.firsts, len(self._template))

    def geometry(self) -> tuple[Any, Any]:
        """Return the shapes, and their ``pyproj.CRS`` if the table knows one."""
        shapes = self.column(_geometry_name(self._data), "geometry")
        array = getattr(shapes, "array", None)
        crs = getattr(array, "crs", None)  # from geopandas
        return shapes if crs is None else array, crs

    def coloring(
        self,
        cmap: str | Colormap,
        weights: ColumnName | ArrayLike | None,
        fade: FadeLike,
        missing_hatch: str | bool | None,
    ) -> Coloring:
        """Color the parts, or their change."""
        given = None if weights is None else self._amounts(weights, "weights")
        coloring = Coloring.of_parts(
            self.parts,
            self.parts.labels or (),
            self._norm,
            cmap,
            before=self.before,
            weights=read_weights(given, self.parts.shape, None),
            fading=self._fit_fade(fade),
            hatch=check_hatch(missing_hatch),
            key_options=KeyOptions(source=self._source),
        )
        if self._arguments.parts is not None:
            check_relabeled(self._data, self._arguments.parts, self._norm._part_names)
        return coloring

    def sizing(
        self, size: SizeLike, max_size: float | None, shapes: Shapes | None = None
    ) -> SizeMapping | None:
        """Read what sets the area of each row's disc, or the width of its line."""
        by_total = isinstance(size, bool | np.bool_)
        if size is None or (by_total and not size):
            if max_size is not None:
                raise TypeError(
                    f"max_size={max_size!r} is given without size; pass size=True for "
                    "the parts' total, or a column."
                )
            return None
        if len(self.parts.shape) > 1:
            raise ValueError(
                f"size={shown(size)} puts the rows in order, but the columns of data "
                f"have the shape {self.parts.shape}. Flatten them with ravel."
            )
        kinds = set() if shapes is None else set(shapes.kinds.tolist())
        if Kind.LINE in kinds and len(kinds) > 1:
            raise ValueError(
                f"size={shown(size)} would be a width for the lines of data and an "
                "area for its other shapes. Draw each in a call of its own, with one "
                "norm."
            )
        name = size if names_column(self._data, size) else getattr(size, "name", None)
        amounts = None if by_total else self._amounts(size, "size")
        label, lines = "" if name is None else str(name), Kind.LINE in kinds
        return SizeMapping.of(self._totals(), amounts, label, max_size, lines=lines)

    @property
    def _shape(self) -> tuple[int, ...]:
        """That of a column of the user's table."""
        return self.parts.shape if self._long is None else (len(self._template),)

    def _read_places(self, points: bool) -> list[Factor]:
        data, xy = self._data, self._xy
        if xy is None:
            name = _geometry_name(data)
            return [Factor(name, *factorize_shapes(column(data, name, "geometry")))]
        found = zip(columns(data, list(zip("xy", xy, strict=True))), xy, strict=True)
        if not points:
            return [Factor(name, *factorize(values)) for values, name in found]
        self._positions = [read_positions(values, name) for values, name in found]
        return [positions.factor for positions in self._positions]

    def _column(self, name: object, argument: str) -> Any:
        return columns(self._data, [("data", self.used[0]), (argument, name)])[1]

    @cached_property
    def _part_amounts(self) -> Floats:
        return self.parts.amounts()

    def _totals(self) -> Floats:
        totals: Floats = self._part_amounts.sum(axis=-1)
        return totals

    def _amounts(self, by: object, argument: str) -> Floats:
        """Read a column, or an array with an amount for each row of the table."""
        if names_column(self._data, by):
            values, nodata = self._column(by, argument), self._arguments.nodata
            amounts = read_amounts(values, f"{argument}={by!r}", nodata)
        else:
            amounts = read_amounts(self.aligned(by, argument), argument)
        if amounts.shape != self._shape:
            hint = " For one size, pass s= or linewidth=." * (argument == "size")
            raise ValueError(
                f"{argument} has shape {amounts.shape}, but data has {self._shape[0]} "
                f"rows. Pass a column, or an amount for each row.{hint}"
            )
        return amounts if self._long is None else self._long.per_place(amounts, by)

    def _fit_fade(self, fade: FadeLike) -> FadeMapping | None:
        spec, amounts = read_fade(fade, self._data, self._arguments.nodata), None
        if spec is None:
            return None
        if spec.by is not None:
            amounts = spec.read_rows(
                self._data, self.used[0], self._shape, self._template
            )
            if self._long is not None:
                spec.check(amounts)
                amounts = self._long.per_place(amounts, spec.by)
        items: Any = "rows" if self._long is None else "places"
        return spec.fit(self._totals(), amounts, items=items)


def kwargs_for_rows(kwargs: Keywords, rows: Ints | slice, count: int) -> Properties:
    """Cut the keywords that have a value for each of *count* rows down to *rows*."""
    cut = dict(kwargs)
    for name in () if isinstance(rows, slice) else _PER_ROW & cut.keys():
        value = cut[name]
        if hasattr(value, "__len__") and not isinstance(value, str | tuple):
            cut[name] = take(value, rows) if len(value) == count else value
    return cut


def _geometry_name(data: Table) -> ColumnName:
    is_geo = is_instance(data, "geopandas", "GeoDataFrame")
    name: ColumnName = data.geometry.name if is_geo else "geometry"  # type: ignore[attr-defined]
    return name
