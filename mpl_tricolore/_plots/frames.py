"""A scatter plot, a heat map and a choropleth from three columns of a table."""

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
from .._diagram.text import Ruler
from .._input.cells import Key, placed_rows, refuse_duplicates
from .._input.geometry import rings
from .._input.labeled import align
from .._input.numbers import is_instance, read_floats
from .._input.options import literal
from .._input.tables import column, columns
from .canvas import current_axes, draw_mesh, label_categories, size_in_points
from .coloring import Coloring


def scatterplot(
    data: Any,
    *,
    x: Any,
    y: Any,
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
    """Draw a point per row, colored by its composition, and add the key.

    Parameters
    ----------
    data : pandas or polars DataFrame, or dict of columns
        The table.
    x, y : str
        The columns that place the points.
    parts : three str
        The columns of the top, left and right part. They label the key.
    before : three str, optional
        The same parts at an earlier date. The color then shows the change
        from there, gray means none, and the key reads as ratios.
    weights : str or array-like, optional
        How much each row counts toward a ``"mean"`` center.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``, with ``spread="auto"`` for change.
    cmap : str or Colormap, default: "tricolore"
        A tricolore colormap.
    key : bool, default: True
        Whether to add a key. It is kept as the artist's ``colorkey``.
    key_kws : dict, optional
        Passed to `colorkey`.
    ax : Axes, optional
        The default is the current Axes.
    **kwargs
        Passed to ``Axes.scatter``. ``s`` may name a column.

    Returns
    -------
    Axes

    Examples
    --------
    >>> table = {"x": [1, 2], "y": [3, 1], "a": [5, 1], "b": [2, 2], "c": [1, 6]}
    >>> ax = tc.scatterplot(table, x="x", y="y", parts=["a", "b", "c"])
    >>> ax.collections[0].colorkey.ax.get_tlabel()
    'a'
    """
    coloring = Coloring.of_table(data, parts, before, weights, norm, cmap)
    first, *found = columns(data, [("parts", parts[0]), ("x", x), ("y", y)])
    if isinstance(kwargs.get("s"), str):
        kwargs["s"] = column(data, kwargs["s"], "s")
    _, *aligned = align([first, *kwargs.values()], ["data", *kwargs])
    kwargs = dict(zip(kwargs, aligned, strict=True))
    places = [
        _coordinates(c, f"column {n!r}") for c, n in zip(found, (x, y), strict=True)
    ]
    ax = current_axes(ax)
    style = normalize_kwargs(kwargs, PathCollection)
    if np.isnan(coloring.values).any():
        # Without an edge, a point of the transparent bad color would vanish.
        style = {"edgecolor": "0.5", "linewidth": 0.4, **style}
    style = {"plotnonfinite": True, **coloring.artist_kws(style)}
    points = ax.scatter(places[0], places[1], c=coloring.values, **style)
    ax.set(xlabel=ax.get_xlabel() or literal(x), ylabel=ax.get_ylabel() or literal(y))
    coloring.note_missing(
        ~np.ma.getmaskarray(np.ma.array(points.get_offsets())).any(axis=1)
    )
    coloring.add_key(points, ax, key, key_kws)
    return ax


def heatmap(
    data: Any,
    *,
    x: Any,
    y: Any,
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
    """Draw a cell per row, colored by its composition, and add the key.

    The columns *x* and *y* name each row's cell. Numbers, dates and ranges such
    as "5-9" are sorted; other text keeps a categorical's order or that of first
    appearance. All cells are one unit wide, whatever their names. Further keywords
    go to ``Axes.pcolormesh``. All else is as for `scatterplot`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> table = {"x": [1, 2], "y": ["N", "S"], "a": [5, 1], "b": [2, 2], "c": [1, 6]}
    >>> ax = tc.heatmap(table, x="x", y="y", parts=["a", "b", "c"])
    """
    coloring = Coloring.of_table(data, parts, before, weights, norm, cmap)
    _, *found = columns(data, [("parts", parts[0]), ("x", x), ("y", y)])
    across, down = keys = [
        Key.ordered(n, c) for n, c in zip((x, y), found, strict=True)
    ]
    rows = np.flatnonzero(placed_rows(keys, coloring.values[:, None]))
    cells = down.codes[rows] * len(across.labels) + across.codes[rows]
    remedy = "Select the rows you mean, or add them up first."
    refuse_duplicates(data, keys, rows, cells, [x, y, *parts], remedy)
    grid = np.full((len(down.labels), len(across.labels)), np.nan)
    grid.flat[cells] = coloring.values[rows]
    coloring.values = grid

    ax = current_axes(ax)
    edges = [np.arange(len(k.labels) + 1.0) for k in keys]
    mesh = draw_mesh(ax, edges, grid, **coloring.artist_kws(kwargs))
    ax.yaxis.set_inverted(True)
    ax.set(xlabel=literal(x), ylabel=literal(y))
    ax.grid(False)
    names = [[literal(_plain(label)) for label in k.labels] for k in keys]
    # Names that are left out cannot be guessed, unlike numbers: turn them instead.
    ruler = Ruler(ax.xaxis.majorTicks[0].label1.get_fontproperties())
    needed = len(names[0]) * max(map(ruler.width, names[0]), default=0)
    if needed > 0.55 * size_in_points(ax)[0] and isinstance(across.labels[0], str):
        ax.tick_params(axis="x", labelrotation=90)
    for axis, borders, labels in zip((ax.xaxis, ax.yaxis), edges, names, strict=True):
        label_categories(axis, borders[:-1] + 0.5, labels)
    coloring.note_missing()
    coloring.add_key(mesh, ax, key, key_kws)
    return ax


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


def _coordinates(values: Any, name: str) -> Any:
    """Return numbers as floats, and dates and categories for matplotlib to place."""
    array = np.asarray(values)
    if array.dtype.kind in "mM":
        return array
    try:
        return read_floats(values, name)
    except ValueError:
        texts = [cell for cell in array.tolist() if isinstance(cell, str)]
        if any(_looks_numeric(text) for text in texts):
            raise
        return array


def _looks_numeric(text: str) -> bool:
    return text.strip(" -%").replace(",", "").replace(".", "").isdigit()


def _plain(label: Any) -> str:
    """Write 1990.0, as a column with gaps holds it, as 1990."""
    return (
        f"{label:.12g}"
        if isinstance(label, float)
        else str(label).removesuffix(" 00:00:00")
    )
