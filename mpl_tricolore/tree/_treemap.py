"""The squarified, nested treemap."""

import bisect
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from os.path import commonprefix
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from numpy.typing import ArrayLike

from .._color.norms import Center, CompositionNorm, Spread, read_norm
from .._input.checks import check_font_size, refuse_keywords
from .._input.types import ColumnName, Keywords, NoData, PartColumns
from .._key.options import PartLabels, with_labels
from .._math.colorspace import srgb_to_lab
from .._math.types import Floats, Ints
from .._mpl.axes import BeforeDraw, size_in_points
from .._mpl.colors import background_color, face_colors, opaque_colors, text_color
from .._mpl.compat import show_wrapped
from .._mpl.outlines import TileCollection
from .._mpl.placing import Occupancy
from .._mpl.text import LINE_HEIGHT, Ruler, fit_text, literal
from .._mpl.ticks import points_per_unit
from .._plots.shared.fade import FadeLike, read_fade
from .._plots.shared.missing import check_hatch
from .._plots.shared.panels import Panels
from .._plots.shared.rows import TotalLike
from ._colors import USE_LEVELS, NodeColors, node_colors
from ._hierarchy import Children, Hierarchy
from ._parts import RowParts, TileArguments, without_fills
from ._reading import TreeLike, read_tree
from ._totals import (
    ValueLike,
    node_sums,
    node_values,
    row_values,
    used_columns,
)

_MISPLACED = {
    **dict.fromkeys(
        ("group", "groups", "other"), f"{USE_LEVELS}, and three of amounts as parts="
    ),
    **dict.fromkeys(("size", "max_size"), "value= sets the tiles' areas"),
}
_NEEDS_PARTS = "without parts=, the tiles have Tree Colors, and value= sets their areas"

_BESIDE_KEY = 0.72  # about how much of its width an Axes keeps
_Box = tuple[float, float, float, float]  #: x, y, width, height

_MAX_NAMES = 300  # only the largest tiles are named, since no more would fit
_PAD = 1.5  # points
#: Where color is data, a level's tabs lose their fill if the median one would cover
#: this much of the height of the tile in its corner.
_MAX_TAB_SHARE = 0.5
_ROUNDING = 1e-9  # of the tiles' corners
_BARE_SIZE = 0.85  # of the font, for a tab without fill


def treemap(
    data: TreeLike,
    *,
    levels: Sequence[ColumnName] | None = None,
    value: ValueLike = None,
    pairs: bool = False,
    colors: NodeColors | None = None,
    parts: PartColumns | None = None,
    total: TotalLike = None,
    before: PartColumns | None = None,
    weights: ValueLike = None,
    nodata: NoData = None,
    fade: FadeLike = None,
    missing_hatch: str | bool | None = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    labels: PartLabels | None = None,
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
        no amounts.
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
    total, before, weights, fade, missing_hatch
        With *parts*: as for `~mpl_tricolore.hexbin`, whose hexagons add rows up as the
        tiles do.
    nodata : float or list of float, optional
        Values that stand for missing in the columns of amounts, such as -999.
    norm, cmap, center, spread, breaks, labels, key, key_kws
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
    refuse_keywords(kwargs, _MISPLACED)
    panels, used, arguments = Panels.of(ax), used_columns(data, value), None
    if parts is None:
        given = {
            **{"total": total, "before": before, "weights": weights, "fade": fade},
            **{"center": center, "spread": spread, "breaks": breaks, "labels": labels},
            "missing_hatch": missing_hatch,
        }
        asked = {name: item for name, item in given.items() if item is not None}
        refuse_keywords(asked, dict.fromkeys(given, _NEEDS_PARTS))
    else:
        spec = read_fade(fade, data, nodata)
        arguments = TileArguments(parts, total, before, weights, spec, nodata)
        used += arguments.columns(data)
    source = read_tree(data, levels, pairs, used)
    font = FontProperties(size=check_font_size(fontsize))
    style = normalize_kwargs(kwargs, PolyCollection)
    if arguments is None:
        value = without_fills(source, value, nodata)
        own, totals = np.nan_to_num(node_values(source, value, used))
        fills = node_colors(source.tree, colors)
        with panels.drawing() as (ax,):
            style.setdefault("facecolor", fills[np.flatnonzero(own)])
            _draw_tiles(ax, source.tree, own, totals, 1, style, fills, font)
        return ax

    norm = read_norm(norm, center, spread, breaks, change=before is not None)
    key_kws, hatch = with_labels(key_kws, labels), check_hatch(missing_hatch)
    rows, sizes = RowParts(source, arguments), None
    if value is not None:
        sizes = row_values(source, without_fills(source, value, nodata))
    amounts = rows.now.sum(axis=1) if sizes is None else sizes
    own, totals = np.nan_to_num(node_sums(source, amounts, used))
    coloring = rows.coloring(np.flatnonzero(own), sizes, norm, cmap, hatch)
    with coloring.drawing(panels, key, key_kws, cover=True) as (ax,):
        style = {**coloring.artist_kws(style), "array": coloring.values}
        _draw_tiles(  # hues on the tabs would be read as parts
            ax, source.tree, own, totals, _BESIDE_KEY if key else 1, style, None, font
        )
    return ax


def _draw_tiles(
    ax: Axes,
    tree: Hierarchy,
    own: Floats,
    totals: Floats,
    width_share: float,
    style: dict[str, Any],
    tabs: Floats | None,
    font: FontProperties,
) -> None:
    """Draw a tile for each node that has an amount of its *own*, in their order."""
    width, height = size_in_points(ax)
    aspect = width_share * width / height
    boxes, tiles = _layout_tiles(tree.children, own, totals, (0, 0, aspect, 1))
    nodes = sorted(tiles)
    paper = to_rgba(background_color(None, ax.figure))  # type: ignore[arg-type]
    outline = {"edgecolor": paper, "linewidth": 0.3}
    collection = TileCollection(_corners(tiles, nodes), **{**outline, **style})
    collection.thin(paper, unless=style)
    ax.add_collection(collection)
    inner = [node for node in boxes if node and tree.children[node]]
    widths = [max(2.0 / len(tree.paths[node]), 0.4) for node in inner]
    borders = TileCollection(
        _corners(boxes, inner), facecolor="none", linewidths=widths
    )
    borders.set_edgecolor(style.get("edgecolor", paper))
    borders.thin(paper, unless=style.keys() - {"linewidth"})
    ax.add_collection(borders)
    ax.set(xlim=(0, aspect), ylim=(1, 0))
    ax.set_axis_off()
    names = _TileNames(ax, collection, nodes, tiles)
    names.add(tree, boxes, tabs, font)
    ax.add_artist(BeforeDraw(names))


def _corners(boxes: Mapping[int, _Box], nodes: list[int]) -> list[Floats]:
    x, y, width, height = np.array([boxes[node] for node in nodes]).reshape(-1, 4).T
    corners = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
    return list(np.transpose(corners, (2, 0, 1)))


def _squarify(sizes: Sequence[float], box: _Box) -> list[_Box]:
    """Tile *box* with areas in proportion to positive, falling *sizes*.

    This is the method of Bruls, Huizing and van Wijk: fill a row along the
    shorter side for as long as that makes its tiles squarer.
    """
    x, y, width, height = box
    remaining = np.cumsum(sizes[::-1])[::-1].tolist()
    tiles: list[_Box] = []
    start = 0
    while start < len(sizes):
        stretch = max(width, height) / max(min(width, height), 1e-300)
        stop, total, best = start, 0.0, math.inf
        while stop < len(sizes):
            grown = total + sizes[stop]
            thickness = stretch * grown / remaining[start]  # in shorter sides
            worst = max(
                thickness * grown / sizes[stop], sizes[start] / grown / thickness
            )
            if worst > best:
                break
            stop, total, best = stop + 1, grown, worst
        taken = total / remaining[start]
        left = remaining[stop] / remaining[start] if stop < len(sizes) else 0.0
        offset = 0.0
        for size in sizes[start:stop]:
            part = size / total
            if width >= height:
                tiles.append((x, y + offset * height, taken * width, part * height))
            else:
                tiles.append((x + offset * width, y, part * width, taken * height))
            offset += part
        if width >= height:
            x, width = x + taken * width, left * width
        else:
            y, height = y + taken * height, left * height
        start = stop
    return tiles


def _layout_tiles(
    children: Children, own: Floats, totals: Floats, box: _Box
) -> tuple[dict[int, _Box], dict[int, _Box]]:
    """Return each node's box and the tile of its own value, where they have area."""
    boxes = {0: box} if totals[0] > 0 else {}
    tiles: dict[int, _Box] = {}
    for node, siblings in enumerate(children):
        if node not in boxes:
            continue
        items = [
            (float(totals[child]), child) for child in siblings if totals[child] > 0
        ]
        items += [(float(own[node]), node)] if own[node] > 0 else []
        items.sort(key=lambda item: -item[0])
        pieces = _squarify([size for size, _ in items], boxes[node])
        for (_, owner), piece in zip(items, pieces, strict=True):
            (tiles if owner == node else boxes)[owner] = piece
    return boxes, tiles


class _Name(NamedTuple):
    text: Text
    box: _Box
    depth: int
    tile: int  #: -1 for a branch, whose name is on a tab
    shared: str  #: the longest start that it has in common with a sibling's name


def _shared_starts(tree: Hierarchy, nodes: list[int]) -> dict[int, str]:
    """Return the start of each node's name that a sibling's has too."""
    siblings = {
        parent: sorted(str(tree.paths[child][-1]) for child in tree.children[parent])
        for parent in {tree.parents[node] for node in nodes}
    }
    starts = {}
    for node in nodes:
        name, names = str(tree.paths[node][-1]), siblings[tree.parents[node]]
        at = bisect.bisect_left(names, name)
        near = names[max(at - 1, 0) : at] + names[at + 1 : at + 2]
        common = [commonprefix([name, other]) for other in near]  # noqa: RUF071
        starts[node] = literal(max(common, key=len, default=""))
    return starts


def _fit_name(name: _Name, ruler: Ruler, width: float, lines: int) -> str:
    """Wrap and cut a name, but not to a start that could be a sibling's."""
    fitted = ruler.fit(name.text.get_text(), width, lines)
    kept, shared = ("".join(text.split()) for text in (fitted, name.shared))
    return "" if kept.endswith("…") and shared.startswith(kept[:-1]) else fitted


def _fill_tab(text: Text, faces: Floats, *, needed: bool) -> None:
    """Leave a tab's fill out if there are *faces*, and one color stands out on all."""
    patch = text.get_bbox_patch()
    if patch is None:
        return
    extremes = srgb_to_lab(faces.T)[0].argsort()[[0, -1]] if len(faces) else []
    colors = {text_color(faces[i]) for i in extremes}
    bare = len(colors) == 1 and not needed
    patch.set_visible(not bare)
    text.set_color(
        colors.pop() if bare else text_color(np.array(patch.get_facecolor()))
    )


class _TileNames:
    """Wraps, shortens or hides each name, and makes it black or white."""

    def __init__(
        self,
        ax: Axes,
        tiles: PolyCollection,
        nodes: list[int],
        boxes: Mapping[int, _Box],
    ) -> None:
        self._ax, self._tiles = ax, tiles
        self._tile_of = {node: index for index, node in enumerate(nodes)}
        self._boxes = np.reshape([boxes[node] for node in nodes], (-1, 4))
        self._downward = self._boxes[:, 1].argsort()
        self._tops = self._boxes[self._downward, 1]
        self._names: list[_Name] = []
        self._sizes: dict[Text, float] = {}  # of the tabs that may lose their fill

    def add(
        self,
        tree: Hierarchy,
        boxes: Mapping[int, _Box],
        fills: Floats | None,
        font: FontProperties,
    ) -> None:
        """Name the largest *boxes*. Tabs have the colors *fills*, or the paper's."""
        # Below the top level, a tab above a lone child would only repeat its label.
        named = [
            node
            for node in boxes
            if node and (tree.parents[node] == 0 or len(tree.children[node]) != 1)
        ]
        named.sort(key=lambda node: -boxes[node][2] * boxes[node][3])
        named = sorted(named[:_MAX_NAMES], key=lambda node: len(tree.paths[node]))
        clear = np.zeros((len(named), 4))
        colors = opaque_colors(clear if fills is None else fills[named], self._ax)
        shared = _shared_starts(tree, named)
        self._full_size = font.get_size_in_points()
        for node, fill in zip(named, colors, strict=True):
            text = self._ax.text(0, 0, literal(tree.paths[node][-1]), font=font)
            text.set(in_layout=False, visible=False, ha="center", va="center")
            if tree.children[node]:
                shape = f"square,pad={_PAD / self._full_size}"
                tab = {"boxstyle": shape, "linewidth": 0, "facecolor": fill}
                text.set(ha="left", va="top", color=text_color(fill), bbox=tab)
                text.set_fontweight("bold" if tree.parents[node] == 0 else "normal")
                if fills is None:
                    self._sizes[text] = self._full_size
            tile = -1 if tree.children[node] else self._tile_of[node]
            depth = len(tree.paths[node])
            self._names.append(_Name(text, boxes[node], depth, tile, shared[node]))

    def __call__(self, renderer: RendererBase) -> None:
        faces = face_colors(self._tiles)
        scale, to_data = self._ax.figure.dpi / 72, self._ax.transData.inverted()
        tabs, bare_levels = Occupancy(), self._bare_levels()
        values = self._tiles.get_array()
        missing = np.isnan(np.ma.filled([] if values is None else values, np.nan))
        for name in self._names:
            text, box, depth, tile, _ = name
            left, bottom, right, top = self._free_part(box, tabs)
            width, bare = right - left - 2 * _PAD - 2, tile < 0 and depth in bare_levels
            if text in self._sizes:
                self._resize(text, width if bare else None)
            ruler = Ruler.of(text)
            room = int((top - bottom - 2 * _PAD) / (ruler.size * LINE_HEIGHT))
            lines = min(room, 4)
            if tile < 0:  # a tab covers tiles, so it must be small beside its box
                lines = min(room // 10 + 1 + bare, 2) * (room >= 3 * depth - 1)
            fitted = _fit_name(name, ruler, width, lines)
            show_wrapped(text, fitted)
            text.set_visible(bool(fitted))
            if not fitted:
                continue
            if tile < 0:
                place = np.array([left + _PAD + 0.8, top - _PAD - 0.8])
                end = min(left + ruler.width(fitted) + 2 * _PAD + 1, right)
                low = top - ruler.height(fitted) - 2 * _PAD - 1.5
                tabs.add((left, low, end, top))
                if text in self._sizes:
                    corner = to_data.transform(np.array([end - 1, low]) * scale)
                    under = self._tiles_from(box, corner) if bare else np.arange(0)
                    _fill_tab(text, faces[under], needed=missing[under].any())
            else:
                place = np.array([left + right, bottom + top]) / 2
                text.set_color(text_color(faces[tile]))
                plain = {"facecolor": faces[tile], "linewidth": 0, "pad": 1}
                hatched = missing.size and missing[tile]  # lines would cross the name
                text.set_bbox(plain if hatched else None)
            text.set_position(tuple(to_data.transform(place * scale)))

    def _tiles_from(self, box: _Box, corner: ArrayLike) -> Ints:
        """Return the tiles that start between the upper left of *box* and *corner*."""
        start = np.subtract(box[:2], _ROUNDING)
        (x0, y0), (x1, y1) = start, np.asarray(corner)
        band = self._downward[slice(*np.searchsorted(self._tops, [y0, y1]))]
        found: Ints = band[(self._boxes[band, 0] > x0) & (self._boxes[band, 0] < x1)]
        return found

    def _bare_levels(self) -> set[int]:
        """Return the levels whose filled tabs would hide too much of their tiles."""
        heights = defaultdict(list)
        for text, box, depth, *_ in self._names:
            if text in self._sizes:
                first = self._tiles_from(box, np.add(box[:2], _ROUNDING))
                heights[depth].append(self._boxes[first, 3].max(initial=0))
        tab = self._full_size * LINE_HEIGHT + 2 * _PAD
        least = tab / _MAX_TAB_SHARE / points_per_unit(self._ax.yaxis)
        return {depth for depth, own in heights.items() if np.median(own) < least}

    def _resize(self, text: Text, width: float | None) -> None:
        """Shrink a bare tab's words to *width*, or give a filled one its full size."""
        ruler, size = Ruler.of(text), self._full_size
        if ruler.size != self._sizes[text]:  # the user's
            return
        if width is not None:
            longest = max(ruler.longest_word(text.get_text()), 1) * size / ruler.size
            size = fit_text(size, min(0.99 * width / longest, _BARE_SIZE))
        text.set_fontsize(size)
        self._sizes[text] = size

    def _free_part(self, box: _Box, tabs: Occupancy) -> Floats:
        """Return in points what of a box is in view, and below the *tabs* on it."""
        ax, (x, y, width, height) = self._ax, box
        scale = ax.figure.dpi / 72
        view = ax.bbox.get_points() / scale
        corners = ax.transData.transform([(x, y), (x + width, y + height)]) / scale
        left, bottom = np.maximum(corners.min(axis=0), view[0])
        right, top = np.minimum(corners.max(axis=0), view[1])
        # The tab of a neighbor may touch the border.
        covering = tabs.overlaps([left + 0.5, bottom + 0.5, right - 0.5, top])[0]
        return np.array([left, bottom, right, tabs.boxes[covering, 1].min(initial=top)])
