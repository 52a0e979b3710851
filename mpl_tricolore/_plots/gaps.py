"""Hatches the places of a raster or of a grid of hexagons that have no data."""

from collections.abc import Callable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from .._key.defaults import MissingStyle, get_key_options
from .._key.surface import background_color
from .._math.types import Bools
from .coloring import Coloring
from .missing import HATCH, HATCH_COLOR


def gap_style(coloring: Coloring, ax: Axes, *, faint: bool) -> MissingStyle:
    """Hatch on request, or where blank would pass for the center or for *faint*."""
    hatch, bad = coloring.hatch, np.array(coloring.cmap.get_bad())
    alike = coloring.center_resembles(bad, background_color(ax, ax.figure))
    if hatch is None and (alike or (faint and not bad[3])):
        hatch = HATCH
    return MissingStyle(hatch=hatch, edgecolor=HATCH_COLOR) if hatch else MissingStyle()


def hatch_gaps(
    artist: Artist, renderer: RendererBase, outline: Callable[[], Path | None]
) -> None:
    """Hatch within an *outline* in pixels, if the artist's key shows a hatch."""
    style = get_key_options(artist).missing_style
    path = outline() if style.hatch and artist.get_visible() else None
    if path is None:
        return
    marks = PathCollection([path], transform=IdentityTransform(), hatch=style.hatch)
    marks.set_figure(artist.get_figure())  # type: ignore[arg-type]
    marks.set(facecolor="none", edgecolor=style.edgecolor, linewidth=0)
    marks.set(clip_box=artist.get_clip_box(), clip_on=artist.get_clip_on())
    marks.set_clip_path(artist.get_clip_path())
    marks.draw(renderer)


def outline_of(cells: Bools) -> Path:
    """Outline each run of true *cells* in a row, with one unit for each cell."""
    steps = np.diff(np.pad(cells, [(0, 0), (1, 1)]).astype(np.int8))
    (row, start), (_, stop) = np.nonzero(steps > 0), np.nonzero(steps < 0)
    corners = [[start, stop, stop, start], [row, row, row + 1, row + 1]]
    return Path.make_compound_path_from_polys(np.transpose(corners))
