"""Collections whose outlines do not change their colors.

An outline that suits a country would bury a commune. So at each draw, a default outline
fades with the size that its shape has on the page. Without one, the background would
show between neighbors, so their own colors close those seams.

Each class draws a restyled copy of itself, and keeps the properties that it was given.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection, PathCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.typing import ColorType

from .._math.types import Floats
from .colors import blend
from .compat import plain_copy
from .paths import PathSizes
from .postscript import flatten, is_postscript

_OUTLINE_KEYWORDS = {"color", "edgecolor", "linewidth"}
#: The share of a small shape that its outline may cover. That moves no color by more
#: than 3 of 255.
_COVERED_SHARE = 0.012
# Sizes in points
#: On a larger shape the eye tells the line from the fill, and the share grows with it.
_DISTINCT_FROM = 8
#: Outlines vanish between these sizes: of regions, and of markers.
_VANISHING, _VANISHING_MARKERS = (2, 5), (2.5, 6)
#: Seams take a share of the page that matters between shapes smaller than this.
_SEAMS_BELOW = 40
#: The line that closes seams: in points for a vector format, and else in pixels.
SEAM_WIDTH, _SEAM_PIXELS = 0.25, 1.3
#: A shape that fits into so many pixels each way is hardly more than its border. To
#: fill each pixel that it touches closes its seams as well, in a third of the time.
#: A coast then has steps, so it is done only where there are thousands.
_TINY_PIXELS, _MANY_TINY = 4, 5000


class ThinOutlines(Collection):
    """Thins the outline that `thin` was called on, until the user sets another."""

    _outline: Floats | None = None
    #: Whether opacities, if each item has its own, fade into the background alone.
    hides_base = False

    def thin(self, color: ColorType, *, unless: Iterable[str]) -> None:
        """Thin the present outline of *color*, *unless* the user's keywords set it."""
        if not _OUTLINE_KEYWORDS.intersection(unless):
            self._outline = np.array(to_rgba(color))

    def set_edgecolor(self, c: Any) -> None:
        self._outline = None
        super().set_edgecolor(c)

    def set_linewidth(self, lw: Any) -> None:
        self._outline = None
        super().set_linewidth(lw)

    def drawn_edges(self) -> Floats:
        """Return the RGBA that the outlines have at the present size."""
        if self._outline is None or self.get_hatch():  # which has the edge's color
            return np.asarray(self.get_edgecolor())
        strengths, alpha = self._strengths(), self.get_alpha()
        edges = np.tile(self._outline, (len(strengths), 1))
        edges[:, 3] *= strengths * np.resize(1 if alpha is None else alpha, len(edges))
        return edges

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        self.update_scalarmappable()
        faces = np.asarray(self.get_facecolor())
        faded = self.hides_base and isinstance(self.get_alpha(), np.ndarray)
        if faded or is_postscript(self):
            faces = flatten(faces, self)
        self._draw_copies(renderer, faces, self.drawn_edges())
        self.stale = False

    def _strengths(self) -> Floats:
        """Return from 0 to 1 how much of its outline each item keeps."""
        raise NotImplementedError

    def _draw_copies(
        self, renderer: RendererBase, faces: Floats, edges: Floats
    ) -> None:
        raise NotImplementedError


class _ThinRegions(ThinOutlines):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        PathSizes.of(self)  # every draw needs them

    def _widths(self) -> Floats:
        pixels = PathSizes.of(self).drawn_widths(self.get_transform())
        return pixels * 72 / self.figure.dpi

    def _strengths(self) -> Floats:
        assert self._outline is not None
        widths = self._widths()
        ink = 2 * np.asarray(self.get_linewidth()) * self._outline[3] + 1e-9
        allowed = _COVERED_SHARE * widths * (widths / _DISTINCT_FROM).clip(1)
        visible = np.interp(widths, _VANISHING, (0, 1))
        strengths: Floats = (allowed / ink).clip(0, 1) * visible
        return strengths

    def _draw_copies(
        self, renderer: RendererBase, faces: Floats, edges: Floats
    ) -> None:
        shapes = plain_copy(self, faces, edges)
        ours = self._outline is not None and not self.get_hatch()
        if not len(faces):  # the borders of groups, which are wide, get narrower
            if ours:
                shapes.set_edgecolor(self.get_edgecolor())
                shapes.set(linewidth=self._strengths() * self.get_linewidth())
        elif not renderer.option_scale_image():
            self._close_seams(renderer, faces)
            if ours and not edges[:, 3].any():
                shapes.set_linewidth(0)
        elif ours:  # one line is both outline and seam, which keeps the file small
            faces, opaque = np.resize(faces, edges.shape), edges.copy()
            opaque[:, :3], opaque[:, 3] = blend(edges, faces[:, :3]), 1
            clear = flatten(edges, self) if is_postscript(self) else edges
            shapes.set_edgecolor(np.where(faces[:, 3:] == 1, opaque, clear))  # type: ignore[arg-type]
            if self._strengths().min(initial=1) < 1:
                shapes.set(linewidth=np.maximum(self.get_linewidth(), SEAM_WIDTH))
        shapes.draw(renderer)

    def _close_seams(self, renderer: RendererBase, faces: Floats) -> None:
        """Lay a line of its own color under the border of each small, opaque shape."""
        paths = self.get_paths()
        faces = np.resize(faces, (len(paths), 4))
        # On a shared pixel the later fill prevails, so here the earlier line does.
        seamed = (self._widths() < _SEAMS_BELOW) & (faces[:, 3] == 1)
        small = np.flatnonzero(seamed)[::-1]
        if not len(small) or self.get_path_effects():
            return
        boxes = PathSizes.of(self).drawn_boxes(self.get_transform())[small]
        tiny = (boxes[:, 2:] - boxes[:, :2] < _TINY_PIXELS).all(axis=1)
        tiny &= np.count_nonzero(tiny) > _MANY_TINY
        none, width = np.empty((0, 4)), _SEAM_PIXELS * 72 / self.figure.dpi
        lines = plain_copy(self, none, faces[small[~tiny]])
        lines.set(linewidth=width, joinstyle="bevel")
        fills = plain_copy(self, faces[small[tiny]], none)
        fills.set(linewidth=0, antialiased=False)
        for layer, chosen in (fills, small[tiny]), (lines, small[~tiny]):
            Collection.set_paths(layer, [paths[index] for index in chosen.tolist()])
            layer.set(hatch=None, snap=False, linestyle="-")
            layer.draw(renderer)


class RegionCollection(_ThinRegions, PathCollection):
    """The regions of a map."""


class TileCollection(_ThinRegions, PolyCollection):
    """The tiles of a treemap, or the borders around groups of them."""


class PointCollection(ThinOutlines, PathCollection):
    """The filled markers of a scatter plot. A clear outline stands for "face"."""

    def _strengths(self) -> Floats:
        sizes = np.resize(self.get_sizes(), len(np.asarray(self.get_offsets())))
        return np.interp(np.sqrt(sizes), _VANISHING_MARKERS, (0, 1))

    def _draw_copies(
        self, renderer: RendererBase, faces: Floats, edges: Floats
    ) -> None:
        self.set_sizes(self.get_sizes(), self.figure.dpi)  # for picking
        flat = flatten(edges, self) if is_postscript(self) else edges
        points: Any = plain_copy(self, faces, flat)
        if self._outline is not None and not self._outline[3]:
            points.set_edgecolor("face")
            if (faces[:, 3] % 1).any():  # on its own face, the edge would be too strong
                points.set_sizes(
                    (np.sqrt(self.get_sizes()) + self.get_linewidth()) ** 2
                )
                points.set_linewidth(0)
        points.draw(renderer)
