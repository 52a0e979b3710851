"""Bar and area charts whose colors hint at a hierarchy, and its legend."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerPatch
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from .._diagram.text import HINTING, LINE_HEIGHT, Ruler
from .._input.cells import Key, placed_rows
from .._input.options import check_integer, literal
from .._input.tables import column_names
from .._key.style import font_size
from .._math.types import Floats
from .._plots.canvas import (
    current_axes,
    label_categories,
    legend_beside,
    size_in_points,
)
from . import _layouts
from ._colors import node_colors, tree_colors
from ._hierarchy import Hierarchy, Path
from ._values import add_up, column_of, node_values, row_values

_INDENT = 0.9  # per level, in font sizes
_LEGEND_SPACING = 0.2
_SMALLEST_FONT = 5.5


def bar(
    data: Any,
    *,
    levels: Sequence[Any] | None = None,
    value: Any = None,
    pairs: bool = False,
    colors: Mapping[Path, Any] | None = None,
    fontsize: float | str = "x-small",
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a horizontal bar for each leaf, in the order of the hierarchy.

    Further keywords go to ``Axes.barh``. All else is as for `treemap`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = tc.tree.bar({"Europe": {"France": 68, "Spain": 48}, "Asia": 124})
    >>> [float(bar.get_width()) for bar in ax.patches]
    [68.0, 48.0, 124.0]
    """
    tree = Hierarchy(data, levels, pairs)
    own, _ = node_values(tree, value)
    fills = node_colors(tree, colors)
    nodes = [
        n for n in _layouts.preorder(tree.children) if own[n] or not tree.children[n]
    ]
    branches = [tree.paths[node][0] for node in nodes]
    new_branch = [
        a != b for a, b in zip(branches, branches[:1] + branches, strict=False)
    ]
    places = np.arange(len(nodes)) + 0.5 * np.cumsum(new_branch)
    ax = current_axes(ax)
    ax.barh(places, own[nodes], **{"color": fills[nodes], **kwargs})
    ax.set_ylim(places.max(initial=0) + 0.7, -0.7)
    ruler = Ruler(FontProperties(size=fontsize))
    width = 0.5 * size_in_points(ax)[0]
    names = [ruler.shorten(literal(tree.paths[node][-1]), width) for node in nodes]
    ax.tick_params(axis="y", length=0, labelsize=fontsize)
    label_categories(ax.yaxis, places, names)
    ax.grid(False, axis="y")
    if isinstance(value, str):
        ax.set_xlabel(literal(value))
    return ax


def area(
    data: Any,
    *,
    levels: Sequence[Any],
    x: Any,
    value: Any,
    pairs: bool = False,
    colors: Mapping[Path, Any] | None = None,
    key: bool = True,
    key_kws: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Stack the leaves' values over the column *x*, with the first leaf on top.

    *data* is a long table. The key is a `legend`, which takes *key_kws*. Further
    keywords go to ``Axes.stackplot``. All else is as for `treemap`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> table = {"sector": list("AABB"), "year": [1, 2, 1, 2], "sales": [3, 4, 2, 1]}
    >>> ax = tc.tree.area(table, levels=["sector"], x="year", value="sales")
    """
    column_names(data)
    tree = Hierarchy(data, levels, pairs)
    amounts = row_values(tree, value)
    times = Key.ordered(x, column_of(tree, x, "x"))
    rows = placed_rows([times], amounts[:, None])
    own: Floats = np.zeros((len(tree.paths), len(times.labels)))
    np.add.at(
        own,
        (np.array(tree.rows, int)[rows], times.codes[rows]),
        np.nan_to_num(amounts[rows]),
    )
    own, _ = add_up(tree, own)
    if colors is None:
        colors = tree_colors(tree)
    fills = node_colors(tree, colors)
    nodes = [node for node in _layouts.preorder(tree.children) if own[node].any()][::-1]

    ax = current_axes(ax)
    named = any(isinstance(label, str) for label in times.labels)
    places = (
        np.arange(len(times.labels), dtype=float) if named else np.array(times.labels)
    )
    if nodes:
        style = {"colors": fills[nodes], "edgecolor": mpl.rcParams["axes.facecolor"]}
        ax.stackplot(places, own[nodes], **{**style, "linewidth": 0.25, **kwargs})
    ax.margins(x=0)
    if named:
        label_categories(ax.xaxis, places, [literal(label) for label in times.labels])
    elif places.dtype.kind in "if" and (places % 1 == 0).all():
        ax.xaxis.set_major_locator(
            MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10])
        )
        ax.ticklabel_format(axis="x", useOffset=False)
    ax.set(xlabel=literal(x), ylabel=literal(value) if isinstance(value, str) else "")
    if key and nodes:
        drawn = {
            tree.paths[n]: colors[tree.paths[n]]
            for n in _layouts.preorder(tree.children)
        }
        legend(drawn, ax=ax, **(key_kws or {}))
    return ax


def legend(
    colors: Mapping[Path, Any],
    *,
    depth: int | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Legend:
    """Add a legend that indents each node under its parent.

    Parameters
    ----------
    colors : dict
        The result of `~mpl_tricolore.tree_colors`.
    depth : int, optional
        How many levels to list. The default is as many as fit beside the Axes.
    ax : Axes, optional
        The default is the current Axes. The legend goes to its right.
    **kwargs
        Passed to ``Axes.legend``.

    Returns
    -------
    Legend

    Examples
    --------
    >>> colors = tc.tree_colors({"Europe": ["France", "Spain"], "Asia": ["Japan"]})
    >>> len(tc.tree.legend(colors).get_texts())
    5
    """
    ax = current_axes(ax)
    width, height = size_in_points(ax)
    # Prefer a smaller font to leaving out a level, as long as it can be read.
    full = font_size("x-small")
    fitting = 0.999 * height / max(len(colors), 1) / (LINE_HEIGHT + _LEGEND_SPACING)
    size = fitting if _SMALLEST_FONT <= fitting < full and depth is None else full
    kwargs = {"fontsize": size, "labelspacing": _LEGEND_SPACING, **kwargs}
    ruler = Ruler(FontProperties(size=kwargs["fontsize"]))
    rows = max(int(height / (ruler.size * (LINE_HEIGHT + kwargs["labelspacing"]))), 1)
    if depth is None:
        listed = np.bincount([len(path) for path in colors], minlength=2).cumsum()
        depth = max(
            int(np.searchsorted(listed, rows * kwargs.get("ncols", 1), "right")) - 1, 1
        )
    depth = check_integer(depth, "depth", 1)
    paths = [path for path in colors if len(path) <= depth]
    kwargs.setdefault("ncols", -(-len(paths) // rows) or 1)
    room = max(0.42 * width / kwargs["ncols"], 6 * ruler.size)

    indents = [_INDENT * min(len(path) - 1, 6) for path in paths]
    spaces = [round(indent * ruler.size / ruler.width(" ")) for indent in indents]
    labels = [
        ruler.shorten(" " * count + literal(path[-1]), room)
        for count, path in zip(spaces, paths, strict=True)
    ]
    handles = [Patch(facecolor=colors[path], linewidth=0) for path in paths]
    handlers = {
        h: HandlerPatch(_Swatch(i)) for h, i in zip(handles, indents, strict=True)
    }
    style = {
        "handlelength": 1,
        "handleheight": 1,
        "handletextpad": 0.6,
        "handler_map": handlers,
    }
    box = legend_beside(ax, list(handles), labels, **{**style, **kwargs})
    for text, path in zip(box.get_texts(), paths, strict=True):
        if len(path) == 1 and any(indents):
            text.set_fontweight("bold")
    return box


class _Swatch:
    """Makes a legend's square, moved right along with its indented label."""

    def __init__(self, indent: float) -> None:
        self._indent = indent

    def __call__(
        self, *, xdescent: float, ydescent: float, fontsize: float, **box: Any
    ) -> Rectangle:
        corner = self._indent * fontsize / HINTING - xdescent, -ydescent
        return Rectangle(corner, box["width"], box["height"])
