"""The radial tree."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._diagram.hooks import show_wrapped
from .._diagram.text import LINE_HEIGHT, Ruler
from .._input.options import literal
from .._math.types import Floats
from .._plots.canvas import BeforeDraw, current_axes, size_in_points
from . import _layouts
from ._colors import node_colors, text_color
from ._hierarchy import Hierarchy, Path

_MOST_LABELS = 300
_GAP = 6.0  # points between a leaf and its label
_CURVE = np.linspace(0, 1, 12)


def radial(
    data: Any,
    *,
    levels: Sequence[Any] | None = None,
    pairs: bool = False,
    colors: Mapping[Path, Any] | None = None,
    fontsize: float | str = "x-small",
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a hierarchy as a tree around its root, with the leaves on a circle.

    Further keywords go to ``Axes.scatter``. All else is as for `treemap`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = tc.tree.radial({"Europe": ["France", "Spain"], "Asia": ["Japan"]})
    """
    tree = Hierarchy(data, levels, pairs)
    fills = node_colors(tree, colors)
    ax = current_axes(ax)
    order = _layouts.preorder(tree.children)
    leaves = [node for node in order if not tree.children[node]]
    inner = sorted(set(order) - set(leaves), key=lambda node: len(tree.paths[node]))
    angles = _layouts.angles(tree.children)
    radii = np.array([len(path) for path in tree.paths], dtype=float)
    radii /= max(radii.max(), 1)
    radii[leaves] = 1
    points = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])

    # Each edge turns early, and then runs outward along its child's direction.
    parents = np.array(tree.parents)[1:]
    start = np.where(parents == 0, angles[1:], angles[parents])
    turn = _CURVE**2 * (3 - 2 * _CURVE)
    angle = start[:, None] + (angles[1:] - start)[:, None] * turn
    radius = radii[parents, None] + (radii[1:] - radii[parents])[:, None] * _CURVE
    curves = np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1)
    ax.add_collection(LineCollection(list(curves), colors=fills[1:], linewidths=0.9))
    size = float(np.clip(2000 / max(len(leaves), 1), 2, 45))
    ax.scatter(
        *points[1:].T,
        **{"c": fills[1:], "s": size, "linewidths": 0, "zorder": 2.5, **kwargs},
    )

    texts = {}
    for node in leaves[:: len(leaves) // _MOST_LABELS + 1] + inner[:_MOST_LABELS]:
        text = ax.text(
            points[node, 0],
            points[node, 1],
            literal(tree.paths[node][-1]),
            size=fontsize,
        )
        text.set(in_layout=False, visible=False, va="center", ha="center")
        if tree.children[node]:
            pill = {
                "boxstyle": "round,pad=0.2",
                "linewidth": 0,
                "facecolor": fills[node],
            }
            text.set(color=text_color(fills[node]), bbox=pill)
        else:
            on_left = points[node, 0] < 0
            rotation = np.degrees(angles[node]) + 180 * on_left
            text.set(
                rotation=rotation,
                rotation_mode="anchor",
                ha="right" if on_left else "left",
            )
        texts[node] = text
    ax.set(aspect="equal", xlim=(-1.1, 1.1), ylim=(-1.1, 1.1))
    ax.set_axis_off()
    ax.add_artist(BeforeDraw(_Labels(ax, texts, points)))
    return ax


class _Labels:
    """Makes room around the circle, and fits the names."""

    def __init__(self, ax: Axes, texts: dict[int, Text], points: Floats) -> None:
        self._ax, self._points = ax, points
        self._leaves = {n: t for n, t in texts.items() if t.get_bbox_patch() is None}
        self._inner = {n: t for n, t in texts.items() if n not in self._leaves}
        self._limit = 1.1

    def __call__(self, renderer: Any) -> None:
        ax = self._ax
        if not self._leaves:
            return
        ruler = Ruler(next(iter(self._leaves.values())).get_fontproperties())
        half = size_in_points(ax)[0] / 2
        longest = max(ruler.width(text.get_text()) for text in self._leaves.values())
        room = min(longest + 0.1, 0.42 * half)
        if ax.get_xlim() == (-self._limit, self._limit):  # not zoomed by the user
            self._limit = half / max(half - room - _GAP - 2, 1)
            ax.set(xlim=(-self._limit, self._limit), ylim=(-self._limit, self._limit))
        scale = 2 * half / np.ptp(ax.get_xlim())

        shown: list[Floats] = []
        for node, text in self._leaves.items():
            place = self._points[node] * (scale + _GAP)
            neighbors = shown[:1] + shown[-1:]
            free = all(
                np.hypot(*(place - p)) > ruler.size * LINE_HEIGHT for p in neighbors
            )
            fitted = ruler.fit(text.get_text(), room) if free else ""
            show_wrapped(text, fitted)
            text.set(position=place / scale, visible=bool(fitted))
            shown += [place] * bool(fitted)
        self._fit_inner(ruler, scale)

    def _fit_inner(self, ruler: Ruler, scale: float) -> None:
        nodes = self._points * scale
        taken: list[Bbox] = []
        for node, text in self._inner.items():
            others = np.delete(nodes, [0, node], axis=0)
            text.set_visible(False)
            for ems, lines in (8, 2), (6, 2), (6, 1), (4, 1), (3, 1):
                fitted = ruler.fit(text.get_text(), ems * ruler.size, lines)
                half = np.array([ruler.width(fitted), ruler.height(fitted)]) / 2 + 2
                box = Bbox([nodes[node] - half, nodes[node] + half])
                inside = np.hypot(*(np.abs(nodes[node]) + half)) < scale + _GAP
                clear = not box.padded(3).count_contains(others)
                if fitted and inside and clear and not box.count_overlaps(taken):
                    show_wrapped(text, fitted)
                    text.set_visible(True)
                    taken.append(box)
                    break
