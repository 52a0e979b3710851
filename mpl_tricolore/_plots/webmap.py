"""A Leaflet map of polygons, colored by their compositions."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, to_hex, to_rgba
from numpy.typing import ArrayLike

from .._color.norms import CompositionNorm
from .._color.readout import format_shares
from .._input.labels import factorize
from .._input.names import read_labels
from .._input.numbers import is_instance
from .._input.options import refuse_keywords
from .._input.positions import label_text
from .._input.tables import column_names
from .._input.types import Column, ColumnName, Keywords, PartColumns, Properties, Table
from .._key.defaults import MissingStyle
from .._key.surface import blend
from .._key.words import NO_DATA
from .._math.aitchison import close
from .._math.types import Floats
from .coloring import MISPLACED, Coloring
from .polygons import Rings, geometry_of, path_of, warn_duplicate_shapes
from .rows import TableRows, TotalLike
from .webmap_page import add_key, as_text
from .webmap_shapes import bounds_of, in_degrees

if TYPE_CHECKING:
    import folium

_MISPLACED = {
    **MISPLACED,
    **dict.fromkeys(
        ("ax", "col", "row", "fade", "alpha", "missing_hatch"), "choropleth has it"
    ),
    "tooltip": "pass the column of the regions' names as name=",
}
_BORDER = {"color": "#333333", "opacity": 0.6, "weight": 0.5}
#: Where a blank region would look like a typical one.
_MISSING_GRAY = "#8c8c8c"


def webmap(
    data: Table,
    *,
    parts: PartColumns,
    total: TotalLike = None,
    before: PartColumns | None = None,
    weights: ColumnName | ArrayLike | None = None,
    name: ColumnName | None = None,
    crs: object = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    key: bool = True,
    key_kws: Keywords | None = None,
    **kwargs: Any,
) -> "folium.Map":
    """Make a web map with the colors of `choropleth`, its key, and shares on hover.

    It needs folium: ``pip install "mpl_tricolore[web]"``.

    Parameters
    ----------
    data : GeoDataFrame, or table with a ``"geometry"`` column
        The regions, in any coordinate system.
    parts, total, before, weights, norm, cmap
        As for `scatterplot`.
    name : str, optional
        The column that names the regions. The default is one called "name", or
        else an index or the first column of distinct texts.
    crs : str, int or pyproj.CRS, optional
        The coordinate system of data that state none. The default is longitude
        and latitude.
    key : bool, default: True
        Whether to add a key.
    key_kws : dict, optional
        Passed to `colorkey`. ``loc`` is one of the four corners, by default
        ``"lower left"``.
    **kwargs
        Passed to ``folium.Map``, such as ``tiles``. The view fits the regions
        unless you give a ``location``.

    Returns
    -------
    folium.Map
        A notebook shows it, and its ``save`` writes a page.

    Examples
    --------
    >>> world = tc.datasets.countries()
    >>> web = tc.webmap(world, parts=["working", "young", "old"], crs="EPSG:8857")
    >>> "Japan" in web.get_root().render()
    True
    """
    try:
        import folium
    except ImportError:
        raise ImportError(
            'webmap needs folium; run: pip install "mpl_tricolore[web]"'
        ) from None
    refuse_keywords(kwargs, _MISPLACED)
    table = TableRows(data, parts, total, before)
    coloring = table.coloring(norm, cmap, weights, None)
    geometries, own_crs = geometry_of(data, table)
    if crs is not None and own_crs is not None and own_crs != crs:
        raise ValueError(
            f"crs={crs!r}, but data state that they are in {own_crs.name}. Leave crs "
            "out, or correct the data with set_crs."
        )
    shapes = in_degrees(geometries, crs if own_crs is None else own_crs)
    warn_duplicate_shapes(list(map(path_of, shapes)), [slice(None)])
    drawn = np.array([bool(shape) for shape in shapes], dtype=bool)
    options = dict(key_kws or {})
    names = _region_names(data, table, name)
    leaflet = folium.Map(**{"zoom_snap": 0.25, "font_size": "0.85rem", **kwargs})

    with coloring.teaching(options if key else None):
        notes = _tooltips(table, names, options)
        fills, blank = _fill_colors(coloring)
        if drawn.any():
            _layer(shapes, fills, notes).add_to(leaflet)
        bounds = bounds_of(shapes) if kwargs.get("location") is None else None
        defaults = coloring.key_defaults
        if np.isnan(coloring.values[drawn]).any():
            style = MissingStyle(blank)
            defaults = replace(defaults, missing=NO_DATA, missing_style=style)
        if key:
            add_key(leaflet, coloring, defaults, options, bounds)
        elif bounds is not None:
            leaflet.fit_bounds(bounds)
    return leaflet


def _layer(
    shapes: list[list[Rings]], fills: list[str], notes: list[str]
) -> "folium.GeoJson":
    import folium

    features = [
        {
            "type": "Feature",
            "id": str(row),
            "properties": {"color": fills[row], "note": notes[row]},
            "geometry": {
                "type": "MultiPolygon",
                "coordinates": [[ring.round(6).tolist() for ring in p] for p in shape],
            },
        }
        for row, shape in enumerate(shapes)
        if shape
    ]
    return folium.GeoJson(
        {"type": "FeatureCollection", "features": features},
        name="Compositions",
        style_function=_style,
        highlight_function=_highlight,
        tooltip=folium.GeoJsonTooltip(["note"], labels=False),
        smooth_factor=0.3,  # more would open gaps between neighbors
    )


def _style(feature: Mapping[str, Any]) -> Properties:
    # Tiles that showed through would change the colors.
    return {"fillColor": feature["properties"]["color"], "fillOpacity": 1, **_BORDER}


def _highlight(feature: Mapping[str, Any]) -> Properties:
    return {"color": "#000000", "opacity": 1, "weight": 2}


def _fill_colors(coloring: Coloring) -> tuple[list[str], str]:
    """Return each row's color, and that of the rows without data."""
    paper = blend(np.array(to_rgba(mpl.rcParams["figure.facecolor"])), np.ones(3))
    bad = np.array(coloring.cmap.get_bad())
    blank = to_hex(tuple(blend(bad, paper)))
    if not bad[3] and coloring.center_resembles(bad, paper):
        blank = _MISSING_GRAY
    colors = blend(np.asarray(coloring.cmap(coloring.norm(coloring.values))), paper)
    missing = np.isnan(coloring.values)
    return [
        blank if m else to_hex(c) for c, m in zip(colors, missing, strict=True)
    ], blank


def _region_names(data: Table, table: TableRows, name: ColumnName | None) -> list[str]:
    """Return each region's name, which is empty if it has none."""
    if name is None:
        free = [n for n in column_names(data) if n not in (*table.used, "geometry")]
        name = next((n for n in free if str(n).casefold() == "name"), None)
    if name is not None:
        values = table.column(name, "name")
    else:
        telling = [n for n in free if "name" in str(n).casefold()]
        index = [data.index] if is_instance(data, "pandas", "DataFrame") else []
        candidates = [*(data[n] for n in telling), *index, *(data[n] for n in free)]
        found = (column for column in candidates if _are_names(column, len(table)))
        values = table.aligned(next(found, [None] * len(table)), "name")
    codes, labels = factorize(values)
    written = [*map(label_text, labels), ""]
    return [written[code] for code in codes]


def _are_names(values: Column, count: int) -> bool:
    """Test for texts that tell most of *count* rows apart."""
    try:
        codes, labels = factorize(values)
    except TypeError:  # not a column of labels
        return False
    texts = all(isinstance(label, str) for label in labels)
    return texts and len(codes) == count < 2 * len(labels)


def _tooltips(table: TableRows, names: list[str], key_kws: Keywords) -> list[str]:
    """Write each region's name and shares, in the words of the key."""
    labels = [str(label) for label in table.parts.labels or ()]
    if key_kws.get("labels") is not None:
        given = read_labels(key_kws["labels"], table.parts.labels)
        labels = [str(label).replace(r"\$", "$") for label in given]
    dates = [table.parts] if table.before is None else [table.before, table.parts]
    shares = np.stack([close(date.amounts()) for date in dates], axis=-1)
    words = key_kws.get("words") or {}
    missing = key_kws.get("missing") or words.get("missing", NO_DATA)
    notes = []
    for name, row in zip(names, shares, strict=True):
        lines = [f"<b>{as_text(name)}</b>"] if name else []
        if np.isnan(row).any():
            lines.append(as_text(missing))
        else:
            lines += map(_tooltip_line, labels, row)
        notes.append("<br>".join(lines))
    return notes


def _tooltip_line(label: str, shares: Floats) -> str:
    percents = " → ".join(format_shares(shares[i : i + 1]) for i in range(len(shares)))
    return f"{as_text(label)}: {percents}"
