"""The squarified, nested treemap."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap
from matplotlib.font_manager import FontProperties

from .._color.norms import CompositionNorm, learned_labels
from .._input.options import refuse_keywords
from .._input.sums import check_relabeled
from .._input.types import ColumnName, Keywords, PartColumns, Table
from .._key.surface import background_color
from .._math.types import Floats
from .._plots.canvas import BeforeDraw, size_in_points
from .._plots.coloring import Coloring
from .._plots.panels import Panels
from . import _layouts
from ._colors import NodeColors, node_colors
from ._hierarchy import Hierarchy
from ._reading import TreeLike, read_tree
from ._tile_names import _TileNames
from ._values import (
    ValueLike,
    node_sums,
    node_values,
    row_parts,
    row_values,
    tile_parts,
    used_columns,
)

_BESIDE_KEY = 0.65  # about how much of its width an Axes keeps


def treemap(
    data: TreeLike,
    *,
    levels: Sequence[ColumnName] | None = None,
    value: ValueLike = None,
    pairs: bool = False,
    colors: NodeColors | None = None,
    parts: PartColumns | None = None,
    total: ColumnName | float | None = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    key: bool = True,
    key_kws: Keywords | None = None,
    fontsize: float | str = "x-small",
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw nested tiles whose areas are proportional to the values.

    Labels are wrapped, shortened or left out, as the room allows. Each is black or
    white, with a contrast of at least 4.5:1 to what lies behind it.

    Parameters
    ----------
    data : list of tuple, table or dict
        The hierarchy, as for `~mpl_tricolore.tree_colors`.
    levels : list of str, optional
        The table's columns, from the top down. The default is those that hold
        neither *value* nor *parts*.
    value : str or array-like, optional
        The column of amounts, or one amount per row. The default is the numbers
        in a nested dict or a Series, or else 1 for each leaf. Rows of one node add
        up, and missing and zero amounts take no room. An amount on an inner node
        is a remainder beside its children, unless it is their sum to within 2%.
    pairs : bool, default: False
        Read each row as ``(parent, child)``.
    colors : dict, optional
        A color for each node's path. The default is ``tree_colors(data)``.
    parts : three str or dict, optional
        Color the tiles by the composition in these columns instead; their sum is
        then the default *value*. Where rows of one node hold shares or
        percentages, *value* weights them.
    total, norm, cmap, key, key_kws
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
    refuse_keywords(kwargs, {"fade": "the tiles' areas show the amounts; use value="})
    if parts is None and total is not None:
        raise TypeError(
            f"total={total!r} gives the rest beside two parts; pass parts= too, or "
            "value= for the tiles' sizes."
        )
    panels, used = Panels.of(ax), used_columns(data, value, parts, total)
    source = read_tree(data, levels, pairs, used)
    font = FontProperties(size=fontsize)
    style = {"linewidth": 0.3, **normalize_kwargs(kwargs, PolyCollection)}
    if parts is None:
        own, totals = np.nan_to_num(node_values(source, value, used))
        fills = node_colors(source.tree, colors)
        with panels.drawing() as (ax,):
            style.setdefault("facecolor", fills[np.flatnonzero(own)])
            _draw(ax, source.tree, own, totals, 1, style, fills, font)
        return ax

    read, rows = row_parts(source, parts, total)
    sizes = None if value is None else row_values(source, value)
    amounts = rows.sum(axis=1) if sizes is None else sizes
    own, totals = np.nan_to_num(node_sums(source, amounts, used))
    tiles = tile_parts(source, read, rows, sizes, np.flatnonzero(own))
    coloring = Coloring.of_parts(tiles, tiles.labels or "ABC", norm, cmap)
    check_relabeled(cast(Table, source.table), parts, learned_labels(coloring.norm))
    with coloring.drawing(panels, key, key_kws, cover=True) as (ax,):
        style = {**coloring.artist_kws(style), "array": coloring.values}
        clear = np.zeros((len(own), 4))  # hues on the tabs would be read as parts
        _draw(
            ax, source.tree, own, totals, _BESIDE_KEY if key else 1, style, clear, font
        )
    return ax


def _draw(
    ax: Axes,
    tree: Hierarchy,
    own: Floats,
    totals: Floats,
    width_share: float,
    style: dict[str, Any],
    tabs: Floats,
    font: FontProperties,
) -> None:
    """Draw a tile for each node that has an amount of its *own*, in their order."""
    width, height = size_in_points(ax)
    aspect = width_share * width / height
    boxes, tiles = _layouts._layout_tiles(tree.children, own, totals, (0, 0, aspect, 1))
    nodes = sorted(tiles)
    style = {"edgecolor": tuple(background_color(None, ax.figure)), **style}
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
    names = _TileNames(ax, collection, nodes)
    names.add(tree, boxes, tabs, font)
    ax.add_artist(BeforeDraw(names))


def _corners(boxes: Mapping[int, _layouts._Box], nodes: list[int]) -> list[Floats]:
    x, y, width, height = np.array([boxes[node] for node in nodes]).reshape(-1, 4).T
    corners = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
    return list(np.transpose(corners, (2, 0, 1)))
