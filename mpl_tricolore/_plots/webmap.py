"""A Leaflet map of polygons, colored by their compositions."""

import html
import io
import json
import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib.colorizer import Colorizer, ColorizingArtist
from matplotlib.colors import Colormap, to_hex, to_rgba
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._color.mappables import format_shares
from .._color.norms import CompositionNorm
from .._geo.shapes import Rings, bounds_of, in_degrees, path_of, warn_duplicate_shapes
from .._input.checks import check_choice, check_number, is_instance, refuse_keywords
from .._input.names import read_labels
from .._input.positions import label_text
from .._input.tables import column_names, factorize
from .._input.types import Column, ColumnName, Keywords, PartColumns, Properties, Table
from .._key.colorkey import colorkey
from .._key.options import NO_DATA, KeyOptions, MissingStyle, set_key_options
from .._math.aitchison import close
from .._math.types import Floats
from .._mpl.colors import blend
from .shared.coloring import MISPLACED, Coloring
from .shared.rows import TableRows, TotalLike, geometry_of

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
#: For regions without data, where a blank one would look like the center.
_MISSING_GRAY = "#8c8c8c"

_LEAFLET_CORNERS = {
    "lower left": "bottomleft",
    "lower right": "bottomright",
    "upper left": "topleft",
    "upper right": "topright",
}
_KEY_INCHES = 2.7
_CONTROL = """
{% macro header(this, kwargs) %}
<style>
.tricolore-key { line-height: 0; box-shadow: 0 1px 5px rgba(0, 0, 0, 0.4); }
.tricolore-key svg { max-width: min(50vw, 50vh); height: auto; }
.tricolore-key svg * { stroke-linejoin: round; }
</style>
{% endmacro %}
{% macro script(this, kwargs) %}
var {{ this.get_name() }} = L.control({position: "{{ this.corner }}"});
{{ this.get_name() }}.onAdd = function () {
    var box = L.DomUtil.create("div", "tricolore-key");
    box.innerHTML = {{ this.picture }};
    return box;
};
{{ this.get_name() }}.addTo({{ this.target }});
{% if this.bounds %}
// Fit the regions beside the key, or above or below it: where they come out larger.
(function (map, key, bounds) {
    var box = key.getContainer(), corner = key.getPosition();
    var beside = L.point(box.offsetWidth + 15, 0);
    var stacked = L.point(0, box.offsetHeight + 15);
    var wide = map.getBoundsZoom(bounds, false, beside)
        >= map.getBoundsZoom(bounds, false, stacked);
    var first = wide ? corner.endsWith("left") : corner.startsWith("top");
    var options = {animate: false};
    options[first ? "paddingTopLeft" : "paddingBottomRight"] = wide ? beside : stacked;
    map.fitBounds(bounds, options);
})({{ this.target }}, {{ this.get_name() }}, {{ this.bounds }});
{% endif %}
{% endmacro %}
"""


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

    with coloring.fitting(options if key else None):
        tooltips = _tooltips(table, names, options)
        fills, blank = _fill_colors(coloring)
        if drawn.any():
            _layer(shapes, fills, tooltips).add_to(leaflet)
        bounds = bounds_of(shapes) if kwargs.get("location") is None else None
        defaults = coloring.key_options
        if np.isnan(coloring.values[drawn]).any():
            style = MissingStyle(blank)
            defaults = replace(defaults, missing=NO_DATA, missing_style=style)
        if key:
            _add_key(leaflet, coloring, defaults, options, bounds)
        elif bounds is not None:
            leaflet.fit_bounds(bounds)
    return leaflet


def _layer(
    shapes: list[list[Rings]], fills: list[str], tooltips: list[str]
) -> "folium.GeoJson":
    import folium

    features = [
        {
            "type": "Feature",
            "id": str(row),
            "properties": {"color": fills[row], "note": tooltips[row]},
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
    background = blend(np.array(to_rgba(mpl.rcParams["figure.facecolor"])), np.ones(3))
    bad = np.array(coloring.cmap.get_bad())
    blank = to_hex(tuple(blend(bad, background)))
    # Leaflet has no hatch, so gray stands in for one.
    if not bad[3] and coloring.missing_is_ambiguous(background):
        blank = _MISSING_GRAY
    colors = blend(
        np.asarray(coloring.cmap(coloring.norm(coloring.values))), background
    )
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
        named_so = [n for n in free if "name" in str(n).casefold()]
        index = [data.index] if is_instance(data, "pandas", "DataFrame") else []
        candidates = [*(data[n] for n in named_so), *index, *(data[n] for n in free)]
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
    tooltips = []
    for name, row in zip(names, shares, strict=True):
        lines = [f"<b>{_escape_html(name)}</b>"] if name else []
        if np.isnan(row).any():
            lines.append(_escape_html(missing))
        else:
            lines += map(_tooltip_line, labels, row)
        tooltips.append("<br>".join(lines))
    return tooltips


def _tooltip_line(label: str, shares: Floats) -> str:
    percents = " → ".join(format_shares(shares[i : i + 1]) for i in range(len(shares)))
    return f"{_escape_html(label)}: {percents}"


def _escape_html(name: str) -> str:
    """Write a name so that neither the browser nor folium's templates act on it."""
    escaped = html.escape(name, quote=False)
    return re.sub(r"[{}`\\]", lambda mark: f"&#{ord(mark[0])};", escaped)


def _add_key(
    leaflet: "folium.Map",
    coloring: Coloring,
    defaults: KeyOptions,
    key_kws: Keywords,
    bounds: list[list[float]] | None,
) -> None:
    """Put the key in a corner of a map, and fit the *bounds* into the rest."""
    import folium
    from jinja2 import Template

    options = dict(key_kws)
    for name in options.keys() & {"ax", "cax", "location", "fraction", "pad"}:
        raise TypeError(
            f"key_kws has {name!r}, which cannot place the key of a web map; use "
            "'loc', such as 'upper right', and 'shrink'."
        )
    corner = check_choice(
        options.pop("loc", "lower left"), "loc", list(_LEAFLET_CORNERS)
    )
    shrink = check_number(options.pop("shrink", 1), "shrink", 0, 10, exclusive=True)
    control: Any = folium.MacroElement()
    control.bounds = bounds
    control._name = "colorkey"
    control._template = Template(_CONTROL)
    control.corner, control.target = _LEAFLET_CORNERS[corner], leaflet.get_name()
    control.picture = _script_string(_svg(coloring, defaults, options, shrink))
    leaflet.add_child(control)


def _svg(
    coloring: Coloring, defaults: KeyOptions, options: Properties, shrink: float
) -> str:
    size = _KEY_INCHES * shrink
    figure = Figure((size, 1.25 * size))
    mappable = ColorizingArtist(Colorizer(coloring.cmap, coloring.norm))
    mappable.set_array(coloring.values)
    set_key_options(mappable, defaults)
    cax = figure.add_axes((0, 0, 1, 1))
    key = colorkey(mappable, cax=cax, **options)
    file = io.StringIO()
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    # Labels stay text, which the browser can show in any script.
    with (
        mpl.rc_context({"svg.fonttype": "none", "svg.image_inline": True}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.draw_without_rendering()
        box = key.ax.get_tightbbox()
        assert box is not None
        drawn = box.transformed(figure.dpi_scale_trans.inverted())
        figure.savefig(
            file,
            format="svg",
            bbox_inches=drawn.padded(0.08),
            transparent=False,
            metadata=no_metadata,
        )
    key.remove()
    svg = file.getvalue()
    # Inside a page, the picture's style sheet would apply to the map as well.
    return re.sub(
        r"<style.*?</style>|<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.S
    )


def _script_string(text: str) -> str:
    """Quote text for a script, which folium reads as a template once more."""
    unsafe = r"[{}]|<(?=/|!|script)"
    return re.sub(unsafe, lambda mark: f"\\u{ord(mark[0]):04x}", json.dumps(text))
