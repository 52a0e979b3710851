"""The line around the cells in which a group is the largest."""

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection

from .._math.types import Bools, Floats

_THINNEST, _WIDEST = 0.25, 0.8  # points
#: The part of the narrowest cell that the lines on its two sides may cover.
_MAX_LINE_COVER = 0.3


class _Outline(LineCollection):
    """Cell edges, drawn thin enough for the narrowest cell's color to show."""

    def __init__(self, inside: Bools, x: Floats, y: Floats) -> None:
        super().__init__(list(_segments(inside, x, y)), label="_outline")
        self.set(color="black", linewidth=_WIDEST, capstyle="projecting", zorder=2)
        self.set_snap(False)  # snapping would move both sides onto a thin cell
        self.set_in_layout(False)
        self._cell = np.array([np.diff(edges).min(initial=1e6) for edges in (x, y)])
        self._fitted = _WIDEST

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        ax = self.axes
        if ax is not None:
            point = np.asarray(renderer.points_to_pixels(1.0)).item()
            view = np.abs(ax.viewLim.size)
            narrowest = (self._cell * ax.bbox.size / view).min() / point
            if np.array_equal(self.get_linewidth(), [self._fitted]):  # not the user's
                self._fitted = float(
                    np.clip(_MAX_LINE_COVER * narrowest, _THINNEST, _WIDEST)
                )
                self.set_linewidth(self._fitted)
            # Along the edge of the Axes, the outer half of the line shows too.
            self.set_clip_box(ax.bbox.padded(self._fitted * point + 1))
        super().draw(renderer)


def _segments(inside: Bools, x: Floats, y: Floats) -> Floats:
    """Return the straight runs of cell edges between the inside and the outside."""
    upright = _edge_runs(inside.T, x, y)
    return np.concatenate([upright, _edge_runs(inside, y, x)[..., ::-1]])


def _edge_runs(inside: Bools, across: Floats, along: Floats) -> Floats:
    borders = np.diff(inside, axis=0, prepend=False, append=False)
    line, ends = np.nonzero(np.diff(borders, axis=1, prepend=False, append=False))
    return np.stack([across[line], along[ends]], axis=-1).reshape(-1, 2, 2)
