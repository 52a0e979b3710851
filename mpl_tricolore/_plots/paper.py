"""Lets faint regions and points fade into the paper, as their key shows them."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection

from .._key.surface import background_color
from .missing import shapes_of


class FadeBackground(Artist):
    """Hides a base map under the faint items of the collection that is added next."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax, self._strength = ax, 1.0
        self._items: Collection | None = None
        ax.add_artist(self).set_in_layout(False)

    def lay_under(self, items: Collection, strength: float) -> None:
        """Follow *items*. Their overall alpha, *strength*, still lets a map through."""
        self._items, self._strength = items, strength

    @property
    def zorder(self) -> float:  # type: ignore[override]
        """That of the items, so that it is always drawn just before them."""
        return 0 if self._items is None else self._items.get_zorder()

    def draw(self, renderer: RendererBase) -> None:
        items, ax = self._items, self._ax
        if items is None or items.axes is None or not items.get_visible():
            return
        alphas = np.asarray(items.get_alpha(), dtype=float)
        faint = alphas < self._strength
        alone = len([*ax.collections, *ax.images, *ax.patches, *ax.lines]) == 1
        if alone or not alphas.ndim or not faint.any():
            return
        colors = np.ones((np.count_nonzero(faint), 4))
        colors[:, :3] = background_color(ax, ax.figure)
        colors[:, 3] = 1 - (1 - self._strength) / (1 - alphas[faint])
        sheet = shapes_of(items, faint)
        sheet.set(color=colors, linewidth=np.min(items.get_linewidth()))
        sheet.set_rasterized(bool(items.get_rasterized()))
        sheet.draw(renderer)
