"""The shapes of a web map, with their colors and sizes, as a layer of Leaflet."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import to_hex, to_rgba
from matplotlib.path import Path

from ..._geo.shapes import Kind, Shapes, runs
from ..._input.types import Properties
from ..._key.options import MISSING_DASHES, NO_DATA, KeyOptions, MissingStyle
from ..._math.types import Floats, Ints
from ..._mpl.colors import blend
from ..shared.coloring import Coloring
from ..shared.missing import HATCH, HATCH_COLOR
from ..shared.size import SizeMapping

if TYPE_CHECKING:
    import folium


_PIXELS = 96 / 72  # of CSS, in a point
#: The width and height in points for which default sizes are chosen.
_ROOM = np.array([520.0, 400.0])
_POINT_AREA, _LINE_WIDTH = 50, 2  # without a size
_DIGITS = 6  # of a degree, which is a decimeter
_BORDER = {"color": "#333333", "opacity": 0.6, "weight": 0.5}
#: For shapes without data where a hatch is needed, but the map is drawn on a canvas.
_MISSING_GRAY = "#8c8c8c"
_PATTERN = """
<svg width="0" height="0" style="position: absolute">
<pattern id="{name}" width="72" height="72" patternUnits="userSpaceOnUse"
 patternTransform="scale({scale:g} -{scale:g})">
<rect width="72" height="72" fill="{fill}"/>
<path d="{path}" fill="{color}" stroke="{color}" stroke-width="{width:g}"/>
</pattern>
</svg>
"""
_SVG_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Keep Python from searching the lists of coordinates for cycles as they grow."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class WebLayer:
    """Styles *shapes* in degrees. The norm of *coloring* must be fitted."""

    def __init__(
        self,
        leaflet: "folium.Map",
        shapes: Shapes,
        coloring: Coloring,
        sizing: SizeMapping | None,
    ) -> None:
        self._leaflet, self._shapes, self._coloring = leaflet, shapes, coloring
        rows: Ints = np.flatnonzero(shapes.counts)
        if sizing is not None:
            lengths = _lengths_on_screen(shapes) if sizing.lines else None
            sizing = sizing.fit(_ROOM, [rows], lengths)
            rows = sizing.largest_first(rows)
        # Regions lie under lines, and those under points.
        if sizing is None:
            rows = rows[np.argsort(-shapes.kinds[rows], kind="stable")]
        self._rows, self._kinds = rows, shapes.kinds.tolist()
        self._sizing = sizing
        self._sizes = None if sizing is None else sizing.sizes
        self._missing = np.isnan(coloring.values)
        face = np.array(to_rgba(mpl.rcParams["figure.facecolor"]))
        self._background = blend(face, np.ones(3))
        self._bad = np.array(coloring.cmap.get_bad())
        self._blank = self._fill = to_hex(tuple(blend(self._bad, self._background)))
        hatch = coloring.hatch
        if hatch is None and (
            sizing is not None or coloring.missing_is_ambiguous(self._background)
        ):
            hatch = "" if self._bad[3] else HATCH
        self._style = MissingStyle(self._blank)
        if hatch:
            self._hatch(hatch)

    def _hatch(self, hatch: str) -> None:
        """Fill what is missing with a pattern, or with gray where there can be none."""
        import folium

        options = self._leaflet.options
        paper, self._blank = self._blank, _MISSING_GRAY
        if {"prefer_canvas", "preferCanvas"} & {k for k, v in options.items() if v}:
            self._fill, self._style = _MISSING_GRAY, MissingStyle(_MISSING_GRAY)
            return
        name = f"hatch_{self._leaflet.get_name()}"
        pattern = _PATTERN.format(
            name=name,
            scale=_PIXELS,
            fill=paper,
            path=_svg_path(Path.hatch(hatch)),
            color=to_hex(HATCH_COLOR),
            width=mpl.rcParams["hatch.linewidth"],
        )
        root: Any = self._leaflet.get_root()
        root.html.add_child(folium.Element(pattern))
        self._fill = f"url(#{name}) {_MISSING_GRAY}"
        self._style = MissingStyle(paper, hatch, HATCH_COLOR)

    @property
    def key_options(self) -> KeyOptions:
        """The key of this layer, with its scales and what is missing."""
        options, fading = self._coloring.key_options, self._coloring.fading
        if fading is not None:
            options = replace(options, fade=fading.scale)
        if self._sizing is not None:
            disc = None if self._sizing.lines else Path.circle(radius=0.5)
            options = replace(options, size=self._sizing.scale(disc))
        lacking = {
            self._kinds[row]
            for row in self._rows[self._missing[self._rows]]
            if self._kinds[row] == Kind.POLYGON or self._is_shown(row)
        }
        if not lacking:
            return options
        style = self._style
        if lacking == {Kind.LINE}:
            style = MissingStyle(dashed=not self._bad[3])
        return replace(options, missing=NO_DATA, missing_style=style)

    @_collector_paused()
    def add(self, tooltips: list[str]) -> None:
        """Add the shapes to the map, each with its text."""
        import folium

        from .geojson import GeoJson

        colors, under, over = self._colors(), [], []
        geometries = _geometries(self._shapes)
        discs = None if self._sizes is None else self._shapes.middles().round(_DIGITS)
        for row in self._rows.tolist():
            kind, geometry = self._kinds[row], geometries[row]
            own = {"note": tooltips[row]}
            if discs is not None and kind != Kind.LINE:
                if kind == Kind.POLYGON:
                    outline = _feature(f"outline {row}", geometry, own)
                    under.append((outline, self._outline_style(row)))
                kind = Kind.POINT
                geometry = {"type": "Point", "coordinates": discs[row].tolist()}
            if self._is_shown(row):
                feature = _feature(str(row), geometry, {"color": colors[row], **own})
                over.append((feature, self._shape_style(row, kind, colors[row])))
        styles = {feature["id"]: style for feature, style in under + over}
        if styles:
            GeoJson(
                {"type": "FeatureCollection", "features": [f for f, _ in under + over]},
                name="Compositions",
                style_function=lambda feature: styles[feature["id"]],
                highlight_function=_highlight,
                marker=folium.CircleMarker(fill=True),
                tooltip=folium.GeoJsonTooltip(["note"], labels=False),
                smooth_factor=0.3,  # more would open gaps between neighbors
            ).add_to(self._leaflet)

    def _is_shown(self, row: int) -> bool:
        return self._sizes is None or bool(self._sizes[row] > 0)

    def _colors(self) -> list[str]:
        """Return opaque colors, since tiles that showed through would change them."""
        coloring = self._coloring
        rgba = np.array(coloring.cmap(coloring.norm(coloring.values)))
        if coloring.fading is not None:
            rgba[:, 3] *= coloring.fading.opacity(coloring.fading.amounts)
        levels = np.round(255 * blend(rgba, self._background)).astype(int)
        numbers = levels @ (1 << 16, 1 << 8, 1)
        colors = zip(numbers.tolist(), self._missing.tolist(), strict=True)
        return [self._blank if missing else f"#{c:06x}" for c, missing in colors]

    def _shape_style(self, row: int, kind: int, color: str) -> Properties:
        size = None if self._sizes is None else float(self._sizes[row])
        if kind != Kind.LINE:
            fill = self._fill if self._missing[row] else color
            style = {"fillColor": fill, "fillOpacity": 1, **_BORDER}
            radius = round(_PIXELS * (size or _POINT_AREA) ** 0.5 / 2, 3)
            return {**style, "radius": radius} if kind == Kind.POINT else style
        style = {
            "color": color,
            "opacity": 1,
            "weight": _PIXELS * (size or _LINE_WIDTH),
        }
        if self._missing[row] and not self._bad[3]:
            width, (_, dashes) = (
                MISSING_DASHES["linewidth"],
                MISSING_DASHES["linestyle"],
            )
            lengths = " ".join(f"{_PIXELS * width * dash:g}" for dash in dashes)
            style.update(color=to_hex(HATCH_COLOR), weight=_PIXELS * width)
            style.update(dashArray=lengths, lineCap="butt")
        return style

    def _outline_style(self, row: int) -> Properties:
        blank = self._missing[row] and not self._is_shown(row)
        fill = {"fillColor": self._fill, "fillOpacity": int(blank)}
        return {**_BORDER, "opacity": 0.35, **fill}


def _feature(name: str, geometry: Properties, properties: Properties) -> Properties:
    return {
        "type": "Feature",
        "id": name,
        "properties": properties,
        "geometry": geometry,
    }


def _geometries(shapes: Shapes) -> list[Properties]:
    """Return each row's shape as GeoJSON."""
    rings = runs(shapes.xy.round(_DIGITS).tolist(), shapes.sizes)
    pieces = runs(rings, np.bincount(shapes.pieces))
    rows = runs(pieces, np.bincount(shapes.rows[shapes.outer], minlength=len(shapes)))
    return list(map(_geometry, shapes.kinds.tolist(), rows))


def _geometry(kind: int, pieces: list[Any]) -> Properties:
    if kind == Kind.POLYGON:
        return {"type": "MultiPolygon", "coordinates": pieces}
    if kind == Kind.LINE:
        return {"type": "MultiLineString", "coordinates": [p[0] for p in pieces]}
    if len(pieces) == 1:
        return {"type": "Point", "coordinates": pieces[0][0][0]}
    return {"type": "MultiPoint", "coordinates": [p[0][0] for p in pieces]}


def _highlight(feature: Mapping[str, Any]) -> Properties:
    if "Line" in feature["geometry"]["type"]:  # whose width may be its amount
        return {"color": "#000000"}
    return {"color": "#000000", "opacity": 1, "weight": 2}


def _lengths_on_screen(shapes: Shapes) -> Floats:
    """Return about how many points long each line is, in a view that shows all."""
    vertices = shapes.xy
    if not len(vertices):
        return np.zeros(len(shapes))
    stretch = np.array([np.cos(np.radians(vertices[:, 1].mean())), 1])
    scale = stretch / max((np.ptp(vertices, axis=0) * stretch / _ROOM).max(), 1e-12)
    return shapes.lengths(scale)


def _svg_path(hatch: Path) -> str:
    """Write one square inch of a hatch, in points."""
    return " ".join(
        "Z"
        if code == Path.CLOSEPOLY
        else _SVG_COMMANDS[code] + " ".join(f"{72 * x:.2f}" for x in vertices)
        for vertices, code in hatch.iter_segments(simplify=False)
    )
