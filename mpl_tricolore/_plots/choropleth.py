"""A polygon for each row of a table, colored by its composition."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PathCollection
from matplotlib.colors import Colormap, to_rgba
from numpy.typing import ArrayLike

from .._color.norms import CompositionNorm
from .._geo.shapes import read_paths, warn_duplicate_shapes
from .._input.tables import take
from .._input.types import ColumnName, Keywords, PartColumns, Table
from .._mpl.outlines import RegionCollection
from .shared.fade import FadeLike
from .shared.panels import Panels, facetable
from .shared.rows import TableRows, TotalLike, geometry_of, kwargs_for_rows


@facetable
def choropleth(
    data: Table,
    *,
    parts: PartColumns,
    total: TotalLike = None,
    before: PartColumns | None = None,
    weights: ColumnName | ArrayLike | None = None,
    fade: FadeLike = None,
    missing_hatch: str | bool | None = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a map of polygons, colored by their compositions, and add the key.

    *data* is a GeoDataFrame, or any table with a ``"geometry"`` column of
    shapely or GeoJSON polygons. Rows whose geometry is empty or missing are not
    drawn, but count toward a learned center. On a cartopy map, a GeoDataFrame
    is converted to the map's projection unless you pass ``transform``; a plain
    Axes loses its frame and ticks. Further keywords go to the
    ``PathCollection``. Unless they set an outline, it thins out on regions that
    are small on the page.

    Regions without data are blank, or have the colormap's bad color.
    *missing_hatch* hatches them: ``True``, or a pattern such as ``"xxx"``. That is
    the default where they could be taken for faded or near-white ones. All else is
    as for `scatterplot`.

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
    table = TableRows(data, parts, total, before)
    coloring = table.coloring(norm, cmap, weights, fade, missing_hatch)
    geometries, crs = geometry_of(data, table)
    paths = read_paths(geometries)
    warn_duplicate_shapes(paths, panels.rows)
    kwargs = {name: table.aligned(value, name) for name, value in kwargs.items()}
    given = normalize_kwargs(kwargs, PathCollection)
    border = to_rgba(mpl.rcParams["axes.edgecolor"], 0.45)
    style = {"linewidth": 0.2, "edgecolor": border, **given}

    with coloring.drawing(panels, key, key_kws, cover=True) as axes:
        projection = getattr(axes[0], "projection", None)
        if projection is not None and crs is not None and "transform" not in kwargs:
            paths = read_paths(geometries.to_crs(projection))
        for panel, rows in zip(axes, panels.rows, strict=True):
            own = coloring.artist_kws(kwargs_for_rows(style, rows, len(table)), rows)
            values = coloring.values[rows]
            regions = RegionCollection(take(paths, rows), array=values, **own)
            regions.thin(border, unless=given)
            panel.add_collection(regions)
        for panel in axes:
            if projection is None:
                _style_as_map(panel, geographic=crs is not None and crs.is_geographic)
            panel.autoscale_view()
    return axes[0]


def _style_as_map(ax: Axes, *, geographic: bool) -> None:
    """Hide the frame, and keep shapes true at the middle latitude."""
    ax.margins(0.01)
    ax.set_axis_off()
    latitude = np.mean(ax.get_ylim()) if geographic else 0
    ax.set_aspect(1 / np.cos(np.radians(np.clip(latitude, -80, 80))))
