"""Markers that are whole on the diagram's edge, where every sample with a zero lies.

They are not clipped by the frame. Instead, those that lie beyond it are left out.
"""

from functools import partial
from typing import Any, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from matplotlib.transforms import Transform

from .._input.types import Keywords
from .._math.types import Bools
from .._mpl.compat import detached_copy, override_draw
from .._mpl.postscript import is_postscript
from .transforms import side_normals

_Artist = TypeVar("_Artist", bound=Artist)
_ON_EDGE = 0.1  # how many pixels beyond the frame still count as on it


def keep_markers_whole(artist: Artist, kwargs: Keywords) -> None:
    """Change what ``scatter`` or ``plot`` has drawn, unless *kwargs* set its clip."""
    if kwargs.keys() & {"clip_on", "clip_path", "clip_box"}:
        return
    if type(artist) is PathCollection:
        override_draw(artist, partial(_draw_points, artist))
    elif type(artist) is Line2D:
        override_draw(artist, partial(_draw_line, artist))


def _is_shown(artist: Any, points: Any, transform: Transform) -> Bools:
    """Tell which points lie within the frame, which is convex, or on it."""
    corners = np.asarray(artist.axes.patch.get_verts())
    normals = side_normals(corners)
    pixels = transform.transform(np.ma.filled(points, np.nan))
    limits = (corners @ normals.T).max(axis=0) + _ON_EDGE
    shown: Bools = (pixels @ normals.T <= limits).all(axis=1)
    return shown


def _draw_points(original: PathCollection, renderer: RendererBase) -> None:
    original.update_scalarmappable()
    original.set_sizes(original.get_sizes(), original.figure.dpi)  # for picking
    points = _copy(original, PathCollection)
    if points.get_clip_on() and points.axes is not None:
        offsets = np.ma.filled(points.get_offsets(), np.nan)
        beyond = ~_is_shown(points, offsets, points.get_offset_transform())
        points.set_offsets(np.ma.masked_array(offsets, np.tile(beyond[:, None], 2)))
        points.set_clip_on(False)
    points.draw(renderer)
    original.stale = False


def _draw_line(original: Line2D, renderer: RendererBase) -> None:
    points, line = original.get_xydata(), _copy(original, Line2D)
    marked = str(line.get_marker()).strip().lower() not in ("", "none")
    if marked and line.get_clip_on() and line.get_markevery() is None:
        if line.get_linestyle() != "None":  # the line itself still ends at the frame
            line.set_marker("none")
            line.draw(renderer)
            line = _copy(original, Line2D)
            line.set(linestyle="none", gid=None)
        line.set(clip_on=False, markevery=_is_shown(line, points, line.get_transform()))
    line.draw(renderer)
    original.stale = False


def _copy(original: _Artist, base: type[_Artist]) -> _Artist:
    twin = detached_copy(original, base)
    # In PostScript, an image has no clear pixels, and would hide the grid.
    twin.set_rasterized(bool(original.get_rasterized()) and not is_postscript(original))
    twin.set_agg_filter(original.get_agg_filter())
    return twin
