"""The squarified, nested treemap."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap

from .._color.norms import CompositionNorm
from .._diagram.hooks import show_wrapped
from .._diagram.text import LINE_HEIGHT, Ruler
from .._input.options import check_columns, literal
from .._input.parts import Parts
from .._key.surface import backdrop, flatten
from .._math.types import Floats
from .._plots.canvas import BeforeDraw, current_axes, size_in_points
from .._plots.coloring import Coloring
from . import _layouts
from ._colors import node_colors
from ._hierarchy import Hierarchy, Path
from ._text import text_color
from ._values import add_up, node_parts, node_values

_MOST_LABELS = 300
_PAD = 1.5  # points


def treemap(
    data: Any,
    *,
    levels: Sequence[Any] | None = None,
    value: Any = None,
    pairs: bool = False,
    colors: Mapping[Path, Any] | None = None,
    parts: Sequence[Any] | None = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    key: bool = True,
    key_kws: Mapping[str, Any] | None = None,
    fontsize: float | str = "x-small",
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw nested tiles whose areas are proportional to the values.

    Labels are wrapped, shortened or left out, as the room allows.

    Parameters
    ----------
    data : list of tuple, table or dict
        The hierarchy, as for `~mpl_tricolore.tree_colors`.
    levels : list of str, optional
        The table's columns, from the top down.
    value : str or array-like, optional
        The column of amounts, or one amount per row. The default is the numbers
        in a nested dict or a Series, or else 1 for each leaf. Rows of one node add
        up, and missing and zero amounts take no room. An amount on an inner node
        is a remainder beside its children, unless it is their sum to within 2%.
    pairs : bool, default: False
        Read each row as ``(parent, child)``.
    colors : dict, optional
        A color for each node's path. The default is ``tree_colors(data)``.
    parts : three str, optional
        Color the tiles by the composition in these columns instead. Where rows
        of one node hold shares or percentages, *value* weights them.
    norm, cmap, key, key_kws
        With *parts*: as for `~mpl_tricolore.scatterplot`.
    fontsize : float or str, default: "x-small"
        The size of the labels.
    ax : Axes, optional
        The default is the current Axes.
    **kwargs
        Passed to the tiles' ``PolyCollection``.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = tc.tree.treemap({"Europe": {"France": 68, "Spain": 48}, "Asia": 124})
    """
    tree = Hierarchy(data, levels, pairs)
    coloring = None
    if parts is not None:
        names = check_columns(parts, "parts")
        amounts = node_parts(tree, names, value)
    if parts is not None and value is None:
        own, totals = add_up(tree, np.nan_to_num(amounts.sum(axis=1)))
    else:
        own, totals = node_values(tree, value)
    fills = node_colors(tree, colors)
    ax = current_axes(ax)
    width, height = size_in_points(ax) * [0.65 if parts is not None and key else 1, 1]
    aspect = width / height
    boxes, tiles = _layouts.treemap(tree.children, own, totals, (0, 0, aspect, 1))

    nodes = list(tiles)
    paper = tuple(backdrop(None, ax.figure))
    style = {
        "edgecolor": paper,
        "linewidth": 0.3,
        **normalize_kwargs(kwargs, PolyCollection),
    }
    if parts is None:
        style.setdefault("facecolor", fills[nodes])
    else:
        read = Parts(
            tuple(amounts[nodes].T), tuple(f"column {name!r}" for name in names)
        )
        coloring = Coloring.of_parts(read, names, norm, cmap)
        style = {**coloring.artist_kws(style), "array": coloring.values}
        fills[:] = (*paper, 1)  # the branches' hues would be read as compositions
    collection = PolyCollection(_corners(tiles, nodes), **style)
    ax.add_collection(collection)
    inner = [node for node in boxes if node and tree.children[node]]
    widths = [max(2.0 / len(tree.paths[node]), 0.4) for node in inner]
    borders = PolyCollection(
        _corners(boxes, inner), facecolor="none", linewidths=widths
    )
    ax.add_collection(borders).set_edgecolor(style["edgecolor"])
    ax.set(xlim=(0, aspect), ylim=(1, 0))
    ax.set_axis_off()
    ax.add_artist(
        BeforeDraw(_Labels(ax, tree, boxes, nodes, collection, fills, fontsize))
    )
    if coloring is not None:
        coloring.note_missing()
        coloring.add_key(collection, ax, key, key_kws)
    return ax


def _corners(boxes: Mapping[int, _layouts.Rectangle], nodes: list[int]) -> Any:
    x, y, width, height = np.array([boxes[node] for node in nodes]).reshape(-1, 4).T
    corners = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
    return np.transpose(corners, (2, 0, 1))


class _Labels:
    """Fits the names: an inner node's as a tab at its top, a leaf's in its middle."""

    def __init__(
        self,
        ax: Axes,
        tree: Hierarchy,
        boxes: dict[int, _layouts.Rectangle],
        tiles: list[int],
        collection: PolyCollection,
        fills: Floats,
        fontsize: float | str,
    ) -> None:
        self._ax, self._collection, self._boxes = ax, collection, boxes
        self._tile_of = {node: index for index, node in enumerate(tiles)}
        # Below the top level, a tab above a lone child would only repeat its label.
        named = [
            node
            for node in boxes
            if node and (tree.parents[node] == 0 or len(tree.children[node]) != 1)
        ]
        named.sort(key=lambda node: -boxes[node][2] * boxes[node][3])
        self._texts = {}
        self._depths = {node: len(tree.paths[node]) for node in named[:_MOST_LABELS]}
        for node in sorted(self._depths, key=self._depths.__getitem__):
            text = ax.text(
                0, 0, literal(tree.paths[node][-1]), size=fontsize, visible=False
            )
            text.set(in_layout=False, ha="center", va="center")
            if tree.children[node]:
                pad = _PAD / float(text.get_fontsize())
                tab = {
                    "boxstyle": f"square,pad={pad}",
                    "linewidth": 0,
                    "facecolor": fills[node],
                }
                text.set(ha="left", va="top", color=text_color(fills[node]), bbox=tab)
                text.set_fontweight("bold" if tree.parents[node] == 0 else "normal")
            self._texts[node] = text

    def __call__(self, renderer: Any) -> None:
        ax = self._ax
        self._collection.update_scalarmappable()
        faces = flatten(
            np.asarray(self._collection.get_facecolor()), backdrop(None, ax.figure)
        )
        scale = ax.figure.dpi / 72
        view = ax.bbox.get_points() / scale
        to_data = ax.transData.inverted()
        tabs: list[tuple[float, float, float, float]] = []
        for node, text in self._texts.items():
            x, y, width, height = self._boxes[node]
            corners = ax.transData.transform([(x, y), (x + width, y + height)]) / scale
            left, bottom = np.maximum(corners.min(axis=0), view[0])
            right, top = np.minimum(corners.max(axis=0), view[1])
            for x0, y0, x1, y1 in tabs:
                if (
                    x0 < right - 0.5
                    and x1 > left + 0.5
                    and y0 < top
                    and y1 > bottom + 0.5
                ):
                    top = y0
            ruler = Ruler(text.get_fontproperties())
            line = ruler.size * LINE_HEIGHT
            is_tab = text.get_bbox_patch() is not None
            room = int((top - bottom - 2 * _PAD) / line)
            lines = min(room, 4)
            if is_tab:  # it covers tiles, so it must be small beside its box
                lines = min(room // 10 + 1, 2) * (room >= 3 * self._depths[node] - 1)
            fitted = ruler.fit(text.get_text(), right - left - 2 * _PAD - 2, lines)
            show_wrapped(text, fitted)
            text.set_visible(bool(fitted))
            if not fitted:
                continue
            if is_tab:
                place = np.array([left + _PAD + 0.8, top - _PAD - 0.8])
                size = (
                    ruler.width(fitted) + 2 * _PAD + 1,
                    ruler.height(fitted) + 2 * _PAD + 1.5,
                )
                tabs.append((left, top - size[1], min(left + size[0], right), top))
            else:
                place = np.array([left + right, bottom + top]) / 2
                text.set_color(text_color(faces[self._tile_of[node] % len(faces)]))
            text.set_position(tuple(to_data.transform(place * scale)))
