"""Fits a treemap's names: a branch's as a tab at its top, a leaf's in its middle."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

from .._diagram.escaping import literal
from .._diagram.text import LINE_HEIGHT, Ruler, show_wrapped
from .._math.types import Floats
from ._hierarchy import Hierarchy
from ._layouts import _Box
from ._text import face_colors, opaque_colors, text_color

_MAX_NAMES = 300
_PAD = 1.5  # points

_Edges = tuple[float, float, float, float]  # left, bottom, right and top, in points


class _TileNames:
    """Wraps, shortens or hides each name, and makes it black or white."""

    def __init__(self, ax: Axes, tiles: PolyCollection, nodes: list[int]) -> None:
        self._ax, self._tiles = ax, tiles
        self._tile_of = {node: index for index, node in enumerate(nodes)}
        self._texts: list[tuple[Text, _Box, int, int]] = []

    def add(
        self,
        tree: Hierarchy,
        boxes: Mapping[int, _Box],
        fills: Floats,
        font: FontProperties,
    ) -> None:
        """Name the largest *boxes*. The branches' tabs have the colors *fills*."""
        # Below the top level, a tab above a lone child would only repeat its label.
        named = [
            node
            for node in boxes
            if node and (tree.parents[node] == 0 or len(tree.children[node]) != 1)
        ]
        named.sort(key=lambda node: -boxes[node][2] * boxes[node][3])
        fills = opaque_colors(fills, self._ax)
        for node in sorted(named[:_MAX_NAMES], key=lambda n: len(tree.paths[n])):
            text = self._ax.text(0, 0, literal(tree.paths[node][-1]), font=font)
            text.set(in_layout=False, visible=False, ha="center", va="center")
            if tree.children[node]:
                fill = fills[node]
                shape = f"square,pad={_PAD / font.get_size_in_points()}"
                tab = {"boxstyle": shape, "linewidth": 0, "facecolor": fill}
                text.set(ha="left", va="top", color=text_color(fill), bbox=tab)
                text.set_fontweight("bold" if tree.parents[node] == 0 else "normal")
            tile = -1 if tree.children[node] else self._tile_of[node]
            self._texts.append((text, boxes[node], len(tree.paths[node]), tile))

    def __call__(self, renderer: RendererBase) -> None:
        faces = face_colors(self._tiles)
        scale, to_data = self._ax.figure.dpi / 72, self._ax.transData.inverted()
        tabs: list[_Edges] = []
        values = self._tiles.get_array()
        missing = np.isnan(np.ma.filled([] if values is None else values, np.nan))
        for text, box, depth, tile in self._texts:
            left, bottom, right, top = self._free_part(box, tabs)
            ruler = Ruler(text.get_fontproperties())
            room = int((top - bottom - 2 * _PAD) / (ruler.size * LINE_HEIGHT))
            lines = min(room, 4)
            if tile < 0:  # a tab covers tiles, so it must be small beside its box
                lines = min(room // 10 + 1, 2) * (room >= 3 * depth - 1)
            fitted = ruler.fit(text.get_text(), right - left - 2 * _PAD - 2, lines)
            show_wrapped(text, fitted)
            text.set_visible(bool(fitted))
            if not fitted:
                continue
            if tile < 0:
                place = np.array([left + _PAD + 0.8, top - _PAD - 0.8])
                end = min(left + ruler.width(fitted) + 2 * _PAD + 1, right)
                tabs.append(
                    (left, top - ruler.height(fitted) - 2 * _PAD - 1.5, end, top)
                )
            else:
                place = np.array([left + right, bottom + top]) / 2
                text.set_color(text_color(faces[tile]))
                plain = {"facecolor": faces[tile], "linewidth": 0, "pad": 1}
                hatched = missing.size and missing[tile]  # lines would cross the name
                text.set_bbox(plain if hatched else None)
            text.set_position(tuple(to_data.transform(place * scale)))

    def _free_part(self, box: _Box, tabs: list[_Edges]) -> _Edges:
        """Return the part of a box that is in view, and below the *tabs* on it."""
        ax, (x, y, width, height) = self._ax, box
        scale = ax.figure.dpi / 72
        view = ax.bbox.get_points() / scale
        corners = ax.transData.transform([(x, y), (x + width, y + height)]) / scale
        left, bottom = np.maximum(corners.min(axis=0), view[0])
        right, top = np.minimum(corners.max(axis=0), view[1])
        for x0, y0, x1, y1 in tabs:
            if x0 < right - 0.5 and x1 > left + 0.5 and y0 < top and y1 > bottom + 0.5:
                top = y0
        return left, bottom, right, top
