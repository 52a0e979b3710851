"""The key of a web map: a picture in a corner, beside which the shapes are fitted."""

import io
import json
import re
import warnings
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
from matplotlib.colorizer import Colorizer, ColorizingArtist
from matplotlib.figure import Figure

from ..._input.checks import check_choice, check_number
from ..._input.types import Keywords, Properties
from ..._key.colorkey import colorkey
from ..._key.options import KeyOptions, set_key_options
from ..shared.coloring import Coloring

if TYPE_CHECKING:
    import folium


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
{% if this.shrinks %}
.tricolore-key svg { max-width: min(50vw, 50vh); height: auto; }
{% endif %}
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


def add_key(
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
    control.shrinks = defaults.size is None  # its discs must match those of the map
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
