"""Draws what has no data as the key's swatch shows it.

Regions, cells and points are items of a collection, and get an overlay. A raster and
a grid of hexagons have gaps instead, whose outline they pass to `hatch_gaps`. Whether
there is a hatch at all is decided by ``Coloring.missing_style``.
"""

from collections.abc import Callable
from typing import cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection, LineCollection, PathCollection, QuadMesh
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from ..._errors import shown
from ..._input.types import Properties
from ..._key.options import MISSING_DASHES, MissingStyle, get_key_options
from ..._math.types import Array, Bools, Floats
from ..._mpl.colors import background_color, blend
from ..._mpl.outlines import ThinOutlines
from ..._mpl.paths import outline_of

HATCH_COLOR = "0.5"
HATCH = "//////"
FINE_HATCH = "xxxxxxx"  # a point has room for only two lines of the other
_HATCH_MARKS = set("/\\|-+xXoO.*")
_MAX_HATCH_MARKS = 30  # with more, the lines are closer than their width


def check_hatch(hatch: str | bool | None) -> str | None:
    """Return a pattern, ``""`` for none, or ``None`` to have one where it is needed."""
    if isinstance(hatch, bool):
        return HATCH if hatch else ""
    is_pattern = isinstance(hatch, str) and set(hatch) <= _HATCH_MARKS
    if hatch is None or (is_pattern and len(hatch) <= _MAX_HATCH_MARKS):
        return hatch
    raise ValueError(
        f"missing_hatch={shown(hatch)} is not a hatch; pass True, or a pattern of up "
        f"to {_MAX_HATCH_MARKS} marks, such as '////', 'xxx' or '...'."
    )


def shows_missing(items: Collection) -> bool:
    """Test whether an item without data has a place and a shape."""
    missing = _is_missing_item(items)
    if isinstance(items, QuadMesh) or not missing.any():
        return bool(missing.any())
    shaped = np.array([len(path) > 0 for path in items.get_paths()])
    placed = np.isfinite(np.ma.filled(items.get_offsets(), np.nan).sum(axis=1))
    shown = _select(shaped, missing) & _select(placed, missing)
    if len(sizes := drawn_sizes(items)):
        shown = shown & _select(sizes > 0, missing)
    return bool(shown.any())


def drawn_sizes(items: Collection) -> Floats:
    """Return a copy of the widths of lines, or of the areas of markers."""
    lines = isinstance(items, LineCollection)
    return np.array(items.get_linewidth() if lines else _areas(items), dtype=float)


def _areas(items: Collection) -> Floats:
    """Return the areas of markers. Other items have none."""
    return np.asarray(getattr(items, "get_sizes", list)())


def mark_missing(
    items: Collection, style: MissingStyle, *, cover: bool, outline: bool
) -> None:
    """At each draw, draw over those items of a collection that then have no data.

    With *cover*, regions are opaque, so that no base map shows through them. With
    *outline*, markers get an edge of their own, without which they would vanish. Lines
    are dashed.
    """
    assert items.axes is not None
    markers = bool(len(_areas(items)))
    cover, outline = cover and not markers, outline and markers
    items.axes.add_artist(_MissingOverlay(items, style, cover=cover, outline=outline))


class _MissingOverlay(Artist):
    def __init__(
        self, items: Collection, style: MissingStyle, *, cover: bool, outline: bool
    ) -> None:
        super().__init__()
        self._items, self._style = items, style
        self._cover, self._outline = cover, outline
        self.set(zorder=items.get_zorder(), in_layout=False)

    def draw(self, renderer: RendererBase) -> None:
        items = self._items
        missing = _is_missing_item(items)
        if items.axes is None or not items.get_visible() or not missing.any():
            return
        if isinstance(items, LineCollection):
            self._draw_dashed(missing, renderer)
            return
        marks = shapes_of(items, missing)
        _draw_hatched(marks, self._style, self._fill(), renderer)
        edges: Properties = {"edgecolor": HATCH_COLOR, "linewidth": 0.6}
        if self._cover:  # the fill has hidden half of each border
            edges["edgecolor"] = _select(self._edges(), missing)
            edges["linewidth"] = _select(np.asarray(items.get_linewidth()), missing)
        if self._cover or self._outline:
            marks.set(facecolor="none", hatch=None, **edges)
            marks.draw(renderer)

    def _draw_dashed(self, missing: Bools, renderer: RendererBase) -> None:
        items = self._items
        if not items.cmap.get_bad()[3]:
            widths = np.resize(items.get_linewidth(), len(missing))
            lines = shapes_of(items, missing & (widths > 0))
            lines.set(facecolor="none", edgecolor=HATCH_COLOR, **MISSING_DASHES)
            lines.draw(renderer)

    def _edges(self) -> Floats:
        items = self._items
        if isinstance(items, ThinOutlines):
            return items.drawn_edges()
        return np.asarray(items.get_edgecolor())

    def _fill(self) -> str | tuple[float, ...]:
        items = self._items
        if not self._cover:
            return "none"
        bad, alpha = np.array(items.cmap.get_bad()), items.get_alpha()
        if bad.any() and alpha is not None and not np.ndim(alpha):
            bad[3] = alpha
        return tuple(blend(bad, background_color(cast(Axes, items.axes), items.figure)))


def _is_missing_item(items: Collection) -> Bools:
    values = items.get_array()
    missing: Bools = np.isnan(np.ma.filled([] if values is None else values, np.nan))
    return missing


def shapes_of(items: Collection, chosen: Bools) -> PathCollection:
    """Return the shapes of the *chosen* items, ready to be drawn in their places."""
    return _clipped_like(_subset(items, chosen), items)


def _clipped_like(shapes: PathCollection, artist: Artist) -> PathCollection:
    shapes.set_figure(artist.figure)
    shapes.set(clip_box=artist.get_clip_box(), clip_on=artist.get_clip_on())
    shapes.set_clip_path(artist.get_clip_path())
    return shapes


def _draw_hatched(
    shapes: PathCollection, style: MissingStyle, fill: object, renderer: RendererBase
) -> None:
    shapes.set(facecolor=fill, edgecolor=HATCH_COLOR, linewidth=0, hatch=style.hatch)
    shapes.draw(renderer)


def _subset(items: Collection, chosen: Bools) -> PathCollection:
    if isinstance(items, QuadMesh):
        corners = np.asarray(items.get_coordinates())
        cells = chosen.reshape(corners.shape[0] - 1, corners.shape[1] - 1)
        outline = outline_of(cells, corners)
        return PathCollection([outline], transform=items.get_transform())
    paths = items.get_paths()
    sizes = _areas(items)
    return PathCollection(
        [paths[i] for i in _select(np.arange(len(paths)), chosen)],
        sizes=_select(sizes, chosen) if len(sizes) else None,
        offsets=_select(np.ma.filled(items.get_offsets(), np.nan), chosen),
        offset_transform=items.get_offset_transform(),
        transform=items.get_transform(),
    )


def _select(values: Array, chosen: Bools) -> Array:
    """Pick from a property that a collection cycles through."""
    if len(values) < 2:
        return values
    picked: Array = values[np.flatnonzero(chosen) % len(values)]
    return picked


def hatch_gaps(
    artist: Artist, renderer: RendererBase, outline: Callable[[], Path | None]
) -> None:
    """Hatch within an *outline* in pixels, if the artist's key shows a hatch."""
    style = get_key_options(artist).missing_style
    path = outline() if style.hatch and artist.get_visible() else None
    if path is not None:
        shapes = PathCollection([path], transform=IdentityTransform())
        _draw_hatched(_clipped_like(shapes, artist), style, "none", renderer)
