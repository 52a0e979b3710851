"""Names the nodes of a hierarchy: in a legend, and on a chart."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerPatch
from matplotlib.patches import Patch, Rectangle

from .._input.checks import check_font_size, check_integer, check_limit, check_number
from .._mpl.axes import size_in_points
from .._mpl.text import (
    HINTING,
    LINE_HEIGHT,
    Ruler,
    find_repeats,
    fit_text,
    font_size,
    literal,
    shorten_distinctly,
)
from .._plots.shared.legend import legend_beside
from .._plots.shared.panels import Panels
from ._colors import NodeColors, refuse_ternary_options
from ._hierarchy import Hierarchy, NodePath

MAX_ENTRIES = 10_000
_INDENT = 0.9  # per level, in font sizes
_MAX_SPACING = 100  # in font sizes
_LEGEND_SPACING = 0.2
#: To list one more level, the font may shrink to this size in points.
_SMALLEST_ENTRY = 5.5

NO_VALUE = "no data"
_MAX_WIDTH = 0.42  # of the Axes, for the names in all columns
_MAX_INDENTS = 6


def legend(
    colors: NodeColors,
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
    refuse_ternary_options(kwargs)
    with Panels.of(ax).drawing() as (ax,):
        return draw_legend(colors, (), depth=depth, ax=ax, **kwargs)


def draw_legend(
    colors: NodeColors,
    empty: Collection[NodePath],
    *,
    depth: int | None = None,
    ax: Axes,
    **kwargs: Any,
) -> Legend:
    """Add a `legend`, which says that the nodes *empty* have no data."""
    width, height = size_in_points(ax)
    # Prefer a smaller font to leaving out a level, as long as it can be read.
    full = font_size("x-small")
    needed = max(len(colors), 1) * full * (LINE_HEIGHT + _LEGEND_SPACING)
    size = fit_text(full, 0.999 * height / needed, smallest=0)
    if size < _SMALLEST_ENTRY or depth is not None:
        size = full
    kwargs = {"fontsize": size, "labelspacing": _LEGEND_SPACING, **kwargs}
    ruler = Ruler(FontProperties(size=check_font_size(kwargs["fontsize"])))
    check_number(kwargs["labelspacing"], "labelspacing", -1, _MAX_SPACING)
    if "ncols" in kwargs:
        kwargs["ncols"] = check_integer(kwargs["ncols"], "ncols", 1, MAX_ENTRIES)
    rows = max(int(height / (ruler.size * (LINE_HEIGHT + kwargs["labelspacing"]))), 1)
    if depth is None:
        listed = np.bincount([len(path) for path in colors], minlength=2).cumsum()
        depth = max(
            int(np.searchsorted(listed, rows * kwargs.get("ncols", 1), "right")) - 1, 1
        )
    depth = check_integer(depth, "depth", 1)
    paths = [path for path in colors if len(path) <= depth]
    check_limit(len(paths), MAX_ENTRIES, "nodes to list", "Pass a smaller depth.")
    kwargs.setdefault("ncols", -(-len(paths) // rows) or 1)
    room = max(_MAX_WIDTH * width / kwargs["ncols"], 6 * ruler.size)

    indents = [_INDENT * min(len(path) - 1, _MAX_INDENTS) for path in paths]
    labels = _labels(paths, indents, empty, room, ruler)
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
    box = legend_beside([ax], list(handles), labels, {**style, **kwargs})
    for text, path in zip(box.get_texts(), paths, strict=True):
        if len(path) == 1 and any(indents):
            text.set_fontweight("bold")
    return box


def _labels(
    paths: list[NodePath],
    indents: list[float],
    empty: Collection[NodePath],
    room: float,
    ruler: Ruler,
) -> list[str]:
    names = [
        " " * round(indent * ruler.size / ruler.width(" ")) + literal(path[-1])
        for indent, path in zip(indents, paths, strict=True)
    ]
    note = f" ({NO_VALUE})"
    noted = (
        shorten_distinctly(names, ruler, room - ruler.width(note)) if empty else names
    )
    return [
        short + note if path in empty else label
        for path, label, short in zip(
            paths, shorten_distinctly(names, ruler, room), noted, strict=True
        )
    ]


class _Swatch:
    """Makes a legend's square, moved right along with its indented label."""

    def __init__(self, indent: float) -> None:
        self._indent = indent

    def __call__(
        self,
        *,
        xdescent: float,
        ydescent: float,
        width: float,
        height: float,
        fontsize: float,
        **_: object,
    ) -> Rectangle:
        corner = self._indent * fontsize / HINTING - xdescent, -ydescent
        return Rectangle(corner, width, height)


def node_names(tree: Hierarchy, nodes: Sequence[int]) -> list[str]:
    """Name the nodes' own amounts, with their ancestors where that tells them apart."""
    paths = [tree.paths[node] for node in nodes]
    names = [str(path[-1]) for path in paths]
    for count in range(2, max(map(len, paths), default=0) + 1):
        groups = find_repeats(names)
        if not groups:
            break
        for index in (index for group in groups for index in group):
            names[index] = ": ".join(map(str, paths[index][-count:]))
    return [
        literal(name) + " (rest)" * bool(tree.children[node])
        for name, node in zip(names, nodes, strict=True)
    ]
