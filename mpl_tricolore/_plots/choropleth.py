"""A polygon, a line or a point for each row of a table, colored by its composition."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import Collection, LineCollection, PathCollection
from matplotlib.colors import Colormap, to_rgba
from matplotlib.path import Path
from matplotlib.ticker import ScalarFormatter
from numpy.typing import ArrayLike

from .._color.norms import Center, CompositionNorm, Spread, read_norm
from .._geo.crs import equator_of, given_crs
from .._geo.geometries import read_shapes, warn_duplicate_shapes
from .._geo.maps import check_map
from .._geo.shapes import Kind, Shapes, joined_ranges
from .._input.checks import refuse_keywords
from .._input.long_tables import TableArguments
from .._input.types import (
    ColumnName,
    Groups,
    Keywords,
    NoData,
    PartColumns,
    Properties,
    Table,
)
from .._key.options import PartLabels, with_labels
from .._math.types import Floats, Ints
from .._mpl.outlines import RegionCollection
from .._mpl.paths import add_paths
from .shared.coloring import Coloring
from .shared.fade import FadeLike
from .shared.missing import HATCH
from .shared.panels import Panels, facetable
from .shared.points import apply_sizes, draw_points, refuse_other_sizes, widen_margins
from .shared.rows import TableRows, TotalLike, kwargs_for_rows
from .shared.size import SizeLike, SizeMapping

#: The opacities of a region's border, and of the border and the fill under discs.
_BORDER, _FAINT_BORDER, _FAINT_FILL = 0.45, 0.35, 0.04
_ABOVE_REGIONS = 2  # the zorder of lines and discs


@facetable
def choropleth(
    data: Table,
    *,
    parts: PartColumns | None = None,
    group: ColumnName | None = None,
    value: ColumnName | None = None,
    groups: Groups | None = None,
    other: str | None = "Other",
    total: TotalLike = None,
    before: PartColumns | ColumnName | None = None,
    nodata: NoData = None,
    weights: ColumnName | ArrayLike | None = None,
    fade: FadeLike = None,
    size: SizeLike = None,
    max_size: float | None = None,
    missing_hatch: str | bool | None = None,
    crs: object = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    labels: PartLabels | None = None,
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a map of polygons, lines or points in their colors, and add the key.

    *data* is a GeoDataFrame, or any table with a ``"geometry"`` column of shapely or
    GeoJSON shapes. In a long table, rows with equal geometry belong together. In a
    wide one, rows whose geometry is empty or missing are not drawn, but count toward a
    learned center.

    *crs* names the coordinate system of data that state none, as anything that pyproj
    reads or a cartopy CRS. ``transform`` does the same, and overrules the data. On a
    cartopy map, the shapes are converted from there, and cut at the map's edge; without
    a system, they are in the map's own coordinates. A plain Axes shows them as they
    are, and loses its frame and ticks.

    With *size*, each region or point becomes a disc, over the faint outlines of the
    regions. Of a line, *size* sets the width, and *max_size* is the largest in points.

    Regions without data are blank, or have the colormap's bad color, and such lines
    are dashed. Further keywords go to the collection of the regions, lines or discs.
    Unless they set an outline, it thins out on regions that are small on the page.
    All else is as for `scatterplot`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> square = {"type": "Polygon", "coordinates": [[(0, 0), (1, 0), (1, 1), (0, 0)]]}
    >>> table = {"geometry": [square], "a": [5], "b": [2], "c": [1]}
    >>> ax = tc.choropleth(table, parts=["a", "b", "c"])
    """
    panels = Panels.of(ax)
    norm = read_norm(norm, center, spread, breaks, change=before is not None)
    key_kws = with_labels(key_kws, labels)
    arguments = TableArguments(
        parts, total, before, group, value, groups, other, nodata
    )
    table = TableRows(data, arguments, norm, panels.rows)
    coloring = table.coloring(cmap, weights, fade, missing_hatch)
    geometries, declared = table.geometry()
    projection = panels.projection
    check_map(kwargs.get("transform"), projection)
    system = given_crs(crs, kwargs, declared)
    shapes = read_shapes(geometries)
    sizing = table.sizing(size, max_size, shapes)
    warn_duplicate_shapes(shapes, table.panels, sized=sizing is not None)
    given = normalize_kwargs(table.artist_kws(kwargs), PathCollection)
    if sizing is not None:
        refuse_other_sizes(given, lines=sizing.lines)
    kinds = set(shapes.kinds.tolist())
    markers = any(_is_marker(kind, sizing) for kind in kinds)
    only_points = kinds <= {Kind.POINT}
    plain_s = only_points and not isinstance(given.get("s"), str)
    misplaced = ["markersize"] if plain_s else ["markersize", "s"]
    refuse_keywords(given, dict.fromkeys(misplaced, "use size= and max_size="))
    apart = np.inf
    if projection is not None and system is not None:
        from .._geo.cutting import on_map

        shapes = on_map(shapes, system, projection)
        apart = np.ptp(projection.x_limits) / 2

    with coloring.drawing(panels, key, key_kws, cover=True, outline=markers) as axes:
        layers, drawn = _MapLayers(shapes, coloring, sizing, given, apart), []
        for panel, chosen in zip(axes, table.panels, strict=True):
            drawn += layers.draw(panel, np.arange(len(table))[chosen])
        for panel in axes:
            if projection is None:
                _style_as_map(panel, declared if system is None else system)
            panel.autoscale_view()
        panels.arrange()
        if sizing is not None:
            apply_sizes(sizing, drawn, coloring)
        if drawn:
            widen_margins([items for items, _ in drawn])
    return axes[0]


def _is_marker(kind: int, sizing: SizeMapping | None) -> bool:
    return kind == Kind.POINT or (kind == Kind.POLYGON and sizing is not None)


@dataclass
class _MapLayers:
    """Draws a panel's rows, with a collection for each way in which they are shown."""

    shapes: Shapes
    coloring: Coloring
    sizing: SizeMapping | None
    given: Keywords  #: the user's, normalized
    apart: float  #: see `Shapes.middles`

    @cached_property
    def _all_paths(self) -> list[Path]:
        return self.shapes.paths()

    def _paths(self, rows: Ints) -> list[Path]:
        return [self._all_paths[row] for row in rows.tolist()]

    @cached_property
    def _middles(self) -> Floats:
        return self.shapes.middles(self.apart)

    def draw(self, ax: Axes, rows: Ints) -> list[tuple[Collection, Ints]]:
        """Return the collections that can have sizes, each with its rows."""
        sizing, drawn = self.sizing, list[tuple[Collection, Ints]]()
        present = set(self.shapes.kinds.tolist()) or {Kind.POLYGON}
        rows = rows if sizing is None else sizing.largest_first(rows)
        kinds = self.shapes.kinds[rows]
        regions = rows[kinds == Kind.POLYGON]
        if Kind.POLYGON in present and sizing is None:
            self._draw_regions(ax, regions, self.given)
        if Kind.LINE in present:
            drawn.append(self._draw_lines(ax, rows[kinds == Kind.LINE]))
        if markers := [kind for kind in present if _is_marker(kind, sizing)]:
            drawn.append(self._draw_markers(ax, rows[np.isin(kinds, markers)]))
        if Kind.POLYGON in present and sizing is not None:
            self._draw_outlines(ax, regions, sizing)
        return drawn

    def _style(self, style: Keywords, rows: Ints) -> Properties:
        own = kwargs_for_rows(style, rows, len(self.shapes))
        return {
            **self.coloring.artist_kws(own, rows),
            "array": self.coloring.values[rows],
        }

    def _draw_regions(self, ax: Axes, rows: Ints, given: Keywords) -> None:
        border = to_rgba(mpl.rcParams["axes.edgecolor"], _BORDER)
        style = self._style({"linewidth": 0.2, "edgecolor": border, **given}, rows)
        regions = RegionCollection(self._paths(rows), **style)
        regions.thin(border, unless=given)
        add_paths(ax, regions)

    def _draw_lines(self, ax: Axes, rows: Ints) -> tuple[Collection, Ints]:
        colors = "color", "edgecolor", "facecolor"
        refuse_keywords(self.given, dict.fromkeys(colors, "the parts color the lines"))
        if self.sizing is not None and "linestyle" in self.given:
            rows = rows[self.sizing.amounts[rows] > 0]  # dashes need a width
        style = {"capstyle": "round", "joinstyle": "round", **self.given}
        lines = LineCollection([], **self._style(style, rows))
        # A row is one item, however many pieces its line has.
        Collection.set_paths(lines, self._paths(rows))
        ax.add_collection(lines)
        return lines, rows

    def _draw_markers(self, ax: Axes, rows: Ints) -> tuple[Collection, Ints]:
        sized, counts = self.sizing is not None, self.shapes.counts
        if sized:
            xy = self._middles[rows]
        else:  # a marker for each point of a row, and one without a place for none
            shown = counts[rows].clip(1)
            points = joined_ranges((counts.cumsum() - counts)[rows], shown)
            rows = np.repeat(rows, shown)
            xy = np.full((len(rows), 2), np.nan)
            xy[counts[rows] > 0] = self.shapes.xy[points[counts[rows] > 0]]
        given = {"zorder": _ABOVE_REGIONS, **self.given}
        return draw_points(ax, [*xy.T], rows, self.coloring, given, sized=sized), rows

    def _draw_outlines(self, ax: Axes, rows: Ints, sizing: SizeMapping) -> None:
        """Draw the regions under their discs."""
        placing = {k: v for k, v in self.given.items() if k in ("transform", "zorder")}
        placing["zorder"] = min(placing.get("zorder", _ABOVE_REGIONS) - 0.01, 1)
        color = mpl.rcParams["axes.edgecolor"]
        border, fill = to_rgba(color, _FAINT_BORDER), to_rgba(color, _FAINT_FILL)
        paths = self._paths(rows)
        outlines = RegionCollection(
            paths, facecolor=fill, edgecolor=border, linewidth=0.25, **placing
        )
        outlines.thin(border, unless=())
        add_paths(ax, outlines)
        # A region that has neither data nor a disc would pass for an empty one.
        blank = rows[np.isnan(self.coloring.values[rows]) & (sizing.amounts[rows] == 0)]
        if self.shapes.counts[blank].any():
            self._draw_regions(ax, blank, placing)
            if self.coloring.hatch is None:
                self.coloring.hatch = HATCH


def _style_as_map(ax: Axes, crs: Any) -> None:
    """Hide the frame, and keep shapes true at the middle latitude."""
    ax.margins(0.01)
    ax.set_axis_off()
    if isinstance(formatter := ax.yaxis.get_major_formatter(), ScalarFormatter):
        formatter.set_scientific(False)  # a hidden "1e6" would still move the title
        formatter.set_useOffset(False)
    latitude = 0.0
    # cartopy's PlateCarree may call itself projected, with a degree for its unit.
    on_earth = crs is not None and (crs.is_geographic or crs.is_projected)
    if on_earth and (crs.is_geographic or round(equator_of(crs)) == 360):
        latitude = sum(ax.get_ylim()) / 2 * 360 / equator_of(crs)
    ax.set_aspect(1 / np.cos(np.radians(np.clip(latitude, -80, 80))))
