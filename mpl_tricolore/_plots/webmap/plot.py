"""A Leaflet map of shapes, colored by their compositions, with a text for each."""

import html
import itertools
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from ..._color.mappables import format_shares
from ..._color.norms import Center, CompositionNorm, Spread, read_norm
from ..._diagram.units import NumberFormat
from ..._errors import shown
from ..._geo.crs import given_crs
from ..._geo.degrees import bounds_of, in_degrees, in_one_world
from ..._geo.geometries import read_shapes, warn_duplicate_shapes
from ..._input.checks import is_instance, refuse_keywords
from ..._input.long_tables import TableArguments
from ..._input.names import read_labels
from ..._input.positions import label_text
from ..._input.tables import column_names, factorize, find_heading
from ..._input.types import (
    Column,
    ColumnName,
    Groups,
    Keywords,
    NoData,
    PartColumns,
    Table,
)
from ..._input.units import with_unit
from ..._key.options import NO_DATA, PartLabels, with_labels
from ..._math.aitchison import close
from ..._math.types import Floats
from ..shared.coloring import MISPLACED
from ..shared.fade import FadeLike
from ..shared.rows import TableRows, TotalLike
from ..shared.size import SizeLike
from .key import add_key
from .layer import WebLayer

if TYPE_CHECKING:
    import folium


_MISPLACED = {
    **MISPLACED,
    **dict.fromkeys(("ax", "col", "row", "alpha"), "choropleth has it"),
    **dict.fromkeys(("s", "linewidth", "radius"), "use size= and max_size="),
    "tooltip": "pass the column of the regions' names as name=",
}


def webmap(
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
    name: ColumnName | None = None,
    crs: object = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    labels: PartLabels | None = None,
    key: bool = True,
    key_kws: Keywords | None = None,
    **kwargs: Any,
) -> "folium.Map":
    """Make a web map with the colors of `choropleth`, its key, and shares on hover.

    It needs two more libraries: ``pip install folium pyproj``.

    Parameters
    ----------
    data : GeoDataFrame, or table with a ``"geometry"`` column
        The regions, lines or points, in any coordinate system.
    parts, group, value, groups, other, total, before, nodata, weights, fade
        As for `scatterplot`.
    size, max_size, missing_hatch
        As for `choropleth`. Discs and lines keep their size at every zoom.
    name : str, optional
        The column that names the regions. The default is one called "name", or
        else an index or the first column of distinct texts.
    crs : str, int, pyproj.CRS or cartopy.crs.CRS, optional
        The coordinate system of data that state none. The default is longitude
        and latitude. ``transform`` does the same, and overrules the data.
    norm, cmap, center, spread, breaks, labels
        As for `scatterplot`.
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
    >>> web = tc.webmap(world, parts=["young", "working", "old"], crs="EPSG:8857")
    >>> "Japan" in web.get_root().render()
    True
    """
    try:
        import folium
    except ImportError:
        raise ImportError("webmap needs folium; run: pip install folium") from None
    refuse_keywords(kwargs, _MISPLACED)
    norm = read_norm(norm, center, spread, breaks, change=before is not None)
    key_kws = with_labels(key_kws, labels)
    arguments = TableArguments(
        parts, total, before, group, value, groups, other, nodata
    )
    table = TableRows(data, arguments, norm)
    coloring = table.coloring(cmap, weights, fade, missing_hatch)
    geometries, declared = table.geometry()
    system = given_crs(crs, kwargs, declared)
    if "transform" in kwargs:
        raise TypeError(
            f"transform={shown(kwargs['transform'])} is one of matplotlib's, which a "
            "web map cannot use. Name the data's coordinate system, as in "
            "crs='EPSG:3035'."
        )
    shapes = read_shapes(geometries)
    sizing = table.sizing(size, max_size, shapes)
    warn_duplicate_shapes(shapes, table.panels, sized=sizing is not None)
    options = dict(key_kws or {})
    names = _region_names(data, table, name)
    leaflet = folium.Map(**{"zoom_snap": 0.25, "font_size": "0.85rem", **kwargs})
    # Leaflet repeats its tiles around the world, but not the shapes.
    meridian = None if kwargs.get("location") is None else leaflet.location[1]
    shapes = in_one_world(in_degrees(shapes, system), meridian)

    with coloring.fitting(options if key else None):
        layer = WebLayer(leaflet, shapes, coloring, sizing)
        about_units = {name: options.get(name) for name in ("labels", "part_units")}
        units = coloring.key_options.updated(**about_units).part_units
        layer.add(_tooltips(table, names, options, units))
        bounds = bounds_of(shapes) if meridian is None else None
        if key:
            add_key(leaflet, coloring, layer.key_options, options, bounds)
        elif bounds is not None:
            leaflet.fit_bounds(bounds)
    return leaflet


def _region_names(data: Table, table: TableRows, name: ColumnName | None) -> list[str]:
    """Return each region's name, which is empty if it has none."""
    headings = column_names(data)
    used = [find_heading(used, headings) for used in (*table.used, "geometry")]
    free = [heading for heading in headings if heading not in used]
    if name is None:
        name = next((n for n in free if str(n).strip().casefold() == "name"), None)
    if name is not None:
        values = table.column(name, "name")
    else:
        named_so = [n for n in free if "name" in str(n).casefold()]
        index = [data.index] if is_instance(data, "pandas", "DataFrame") else []
        candidates = [*(data[n] for n in named_so), *index, *(data[n] for n in free)]
        found = next((c for c in candidates if _are_names(c, table)), None)
        if found is None:
            return [""] * len(table)
        values = table.of_rows(table.aligned(found, "name"))
    codes, labels = factorize(values)
    written = [*map(label_text, labels), ""]
    return [written[code] for code in codes]


def _are_names(values: Column, table: TableRows) -> bool:
    """Test for texts that tell most rows apart."""
    try:
        codes, labels = factorize(table.of_rows(values))
    except (TypeError, LookupError):  # not a column of labels
        return False
    texts = all(isinstance(label, str) for label in labels)
    return texts and len(codes) == len(table) < 2 * len(labels)


def _tooltips(
    table: TableRows, names: list[str], key_kws: Keywords, units: Sequence[str] | None
) -> list[str]:
    """Write each region's name and shares, or its amounts if these have *units*."""
    labels = [str(label) for label in table.parts.labels or ()]
    if key_kws.get("labels") is not None:
        given = read_labels(key_kws["labels"], table.parts.labels)
        labels = [str(label).replace(r"\$", "$") for label in given]
    dates = [table.parts] if table.before is None else [table.before, table.parts]
    amounts = [date.amounts() for date in dates]
    shares = np.stack(list(map(close, amounts)), axis=-1)
    shown_values = shares if units is None else np.stack(amounts, axis=-1)
    words = key_kws.get("words") or {}
    missing = key_kws.get("missing") or words.get("missing", NO_DATA)
    starts = [f"{_escape_html(label)}: " for label in labels]
    lacking, tooltips = np.isnan(shares.sum(axis=(1, 2))), []
    for name, row, lacks in zip(names, shown_values.tolist(), lacking, strict=True):
        lines = [f"<b>{_escape_html(name)}</b>"] if name else []
        texts = map(_tooltip_line, starts, row, units or itertools.repeat(None))
        lines += [_escape_html(missing)] if lacks else texts
        tooltips.append("<br>".join(lines))
    return tooltips


def _tooltip_line(start: str, values: Floats, unit: str | None) -> str:
    if unit is None:
        return start + format_shares(values).replace(", ", " → ")
    amounts = " → ".join(map(NumberFormat().amount, values))
    return start + _escape_html(with_unit(amounts, unit))


def _escape_html(name: str) -> str:
    """Write a name so that neither the browser nor folium's templates act on it."""
    escaped = html.escape(name, quote=False)
    return re.sub(r"[{}`\\]", lambda mark: f"&#{ord(mark[0])};", escaped)
