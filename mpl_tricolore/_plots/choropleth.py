"""A polygon for each row of a table, colored by its composition."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PathCollection
from matplotlib.colors import Colormap, to_rgba
from matplotlib.path import Path

from .._color.norms import CompositionNorm
from .._input.numbers import is_instance
from .._input.tables import columns
from .canvas import current_axes
from .coloring import Coloring
from .polygons import rings


def choropleth(
    data: Any,
    *,
    parts: Sequence[Any],
    before: Sequence[Any] | None = None,
    weights: Any = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    key: bool = True,
    key_kws: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a map of polygons, colored by their compositions, and add the key.

    *data* is a GeoDataFrame, or any table with a ``"geometry"`` column of
    shapely or GeoJSON polygons. Rows whose geometry is empty or missing are not
    drawn, but count toward a learned center. On a cartopy map, a GeoDataFrame
    is converted to the map's projection unless you pass ``transform``; a plain
    Axes loses its frame and ticks. Further keywords go to the
    ``PathCollection``. All else is as for `scatterplot`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> square = {"type": "Polygon", "coordinates": [[(0, 0), (1, 0), (1, 1), (0, 0)]]}
    >>> table = {"geometry": [square], "a": [5], "b": [2], "c": [1]}
    >>> ax = tc.choropleth(table, parts=["a", "b", "c"])
    """
    coloring = Coloring.of_table(data, parts, before, weights, norm, cmap)
    ax = current_axes(ax)
    projection = getattr(ax, "projection", None)
    crs = None
    if is_instance(data, "geopandas", "GeoDataFrame"):
        geometries, crs = data.geometry, data.crs
        if projection is not None and crs is not None and "transform" not in kwargs:
            geometries = geometries.to_crs(projection)
    else:
        geometries = columns(data, [("parts", parts[0]), ("geometry", "geometry")])[1]
    paths = [
        Path.make_compound_path(
            *(Path(ring, closed=True) for ring in rings(shape, row))
        )
        for row, shape in enumerate(geometries)
    ]
    border = to_rgba(mpl.rcParams["axes.edgecolor"], 0.45)
    style = {
        "edgecolor": border,
        "linewidth": 0.2,
        **normalize_kwargs(kwargs, PathCollection),
    }
    regions = PathCollection(paths, array=coloring.values, **coloring.artist_kws(style))
    ax.add_collection(regions)
    if projection is None:
        ax.margins(0.01)
        ax.set_axis_off()
        latitude = (
            np.mean(ax.get_ylim()) if crs is not None and crs.is_geographic else 0
        )
        ax.set_aspect(1 / np.cos(np.radians(np.clip(latitude, -80, 80))))
    ax.autoscale_view()
    coloring.note_missing(np.array([len(path) > 0 for path in paths], dtype=bool))
    coloring.add_key(regions, ax, key, key_kws)
    return ax
