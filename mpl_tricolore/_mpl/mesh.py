"""A rectangular mesh that is quick to save as PDF or SVG, and shows no seams there."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import QuadMesh
from matplotlib.path import Path

from .._math.types import Floats
from .colors import background_color
from .compat import apply_clip, change_class, plain_copy
from .outlines import SEAM_WIDTH
from .postscript import flatten, is_postscript

#: A larger mesh goes into PDF and SVG as an image, to keep the file small.
_MAX_VECTOR_CELLS = 100_000
_FACE_KEYWORDS = {"color", "facecolor", "facecolors", "fc"}
_RECTANGLE = [Path.MOVETO, Path.LINETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY]


def draw_mesh(
    ax: Axes, edges: Sequence[Floats], values: Any, **kwargs: Any
) -> QuadMesh:
    """Call ``pcolormesh`` for the cells between *edges* along x and y."""
    if np.size(values) > _MAX_VECTOR_CELLS or kwargs.get("alpha") is not None:
        kwargs.setdefault("rasterized", True)
    if not np.size(values):
        edges, values = [np.arange(2.0)] * 2, np.full((1, 1), np.nan)
        kwargs.pop("alpha", None)
    if np.ndim(kwargs.get("alpha", 1)) and not kwargs.keys() & _FACE_KEYWORDS:
        # Matplotlib would convert its unused default color once for each alpha.
        kwargs["facecolors"] = np.zeros((1, 4))
    mesh = ax.pcolormesh(*edges, values, **kwargs)
    if type(mesh) is QuadMesh:
        change_class(mesh, _VectorMesh)
    return mesh


class _VectorMesh(QuadMesh):
    """In vector formats, all cells of one color are one path.

    Matplotlib writes a path for each cell, which is slow, and viewers show the
    background between them. A hairline in the path's color closes what seams remain.
    """

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        flat = is_postscript(self)
        if not (self.get_visible() and (flat or renderer.option_scale_image())):
            return super().draw(renderer)
        self.update_scalarmappable()
        corners = np.asarray(self.get_coordinates())
        x, y = corners[0, :, 0], corners[:, 0, 1]
        colors = np.asarray(self.get_facecolor())
        ax, edges = cast(Axes, self.axes), np.asarray(self.get_edgecolor())
        vector = renderer.option_scale_image()
        if flat:
            colors = flatten(colors, self)
            if not vector:  # the image will have no clear pixels either
                colors[colors[:, 3] == 0] = *background_color(ax, ax.figure), 1
        if len(edges) or len(colors) != (len(x) - 1) * (len(y) - 1) or not vector:
            self.stale = False
            return plain_copy(self, colors, edges).draw(renderer)
        renderer.open_group("QuadMesh", self.get_gid())
        gc = renderer.new_gc()
        apply_clip(self, gc)
        gc.set_url(self.get_url())
        gc.set_joinstyle("miter")
        transform = self.get_transform()
        for rgba, path in _paths_by_color(x, y, colors):
            gc.set_foreground(rgba)
            gc.set_linewidth(SEAM_WIDTH if rgba[3] == 1 else 0)
            path = transform.transform_path_non_affine(path)
            renderer.draw_path(gc, path, transform.get_affine(), rgba)
        gc.restore()
        renderer.close_group("QuadMesh")
        self.stale = False
        return None


def _paths_by_color(
    x: Floats, y: Floats, colors: Floats
) -> Iterator[tuple[tuple[float, float, float, float], Path]]:
    """Yield each visible color with its cells, joined along the rows."""
    levels = np.ascontiguousarray(np.rint(255 * colors), dtype=np.uint8)
    codes = levels.view(np.uint32).reshape(len(y) - 1, -1).astype(np.int64)
    first = np.flatnonzero(np.diff(codes, prepend=-1))
    lengths = np.diff(first, append=codes.size)
    row, column = np.divmod(first, codes.shape[1])
    left, right, low, high = x[column], x[column + lengths], y[row], y[row + 1]
    boxes = np.transpose(
        [[left, right, right, left, left], [low, low, high, high, low]]
    )
    order = np.argsort(codes.flat[first], kind="stable")
    for runs in np.split(order, np.flatnonzero(np.diff(codes.flat[first[order]])) + 1):
        red, green, blue, alpha = (levels[first[runs[0]]] / 255).tolist()
        if alpha:
            path = Path(boxes[runs].reshape(-1, 2), _RECTANGLE * len(runs))
            path.should_simplify = False
            yield (red, green, blue, alpha), path
