"""The radial tree."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties

from .._diagram.escaping import literal
from .._input.types import ColumnName
from .._math.types import Floats, Ints
from .._plots.canvas import BeforeDraw
from .._plots.panels import Panels
from . import _layouts
from ._colors import NodeColors, node_colors
from ._pills import _Branches
from ._radial_names import _MAX_NAMES, _RadialNames
from ._reading import TreeLike, read_tree

_CURVE = np.linspace(0, 1, 12)


def radial(
    data: TreeLike,
    *,
    levels: Sequence[ColumnName] | None = None,
    pairs: bool = False,
    colors: NodeColors | None = None,
    root: str | None = None,
    fontsize: float | str = "x-small",
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a hierarchy as a tree around its root, with the leaves on a circle.

    Branches are named first: to make room for them, the leaves' names are
    shortened, and then the font shrinks. Only a tree that is too large for its
    Axes loses names, from the leaves inward.

    Parameters
    ----------
    data, levels, pairs, colors, fontsize, ax
        As for `treemap`.
    root : str, optional
        The name in the center. By default, a node with which all paths begin is
        drawn there.
    **kwargs
        Passed to ``Axes.scatter``.

    Returns
    -------
    Axes

    Examples
    --------
    >>> world = {"Europe": ["France", "Spain"], "Asia": ["Japan"]}
    >>> ax = tc.tree.radial(world, root="World")
    """
    panels, tree = Panels.of(ax), read_tree(data, levels, pairs).tree
    fills = node_colors(tree, colors)
    font = FontProperties(size=fontsize)
    leaves = tree.leaves()
    branches = [0] * (root is not None) + [
        n for n in tree.preorder() if tree.children[n]
    ]
    branches.sort(key=lambda node: len(tree.paths[node]))
    del branches[_MAX_NAMES:]
    names = [str(root), *(literal(path[-1]) for path in tree.paths[1:])]

    depths = np.array([len(path) for path in tree.paths])
    if root is None and len(tree.children[0]) == 1 and branches:
        depths[1:] -= 1
    radii = depths / max(depths.max(), 1)
    radii[leaves] = 1
    angles = _layouts._layout_angles(tree.children)
    points = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])

    size = float(np.clip(2000 / max(len(leaves), 1), 2, 45))
    style: dict[str, Any] = {"s": size, "linewidths": 0, "zorder": 2.5}
    if not kwargs.keys() & {"color", "facecolor", "facecolors"}:
        style["c"] = fills[1:]
    parents = np.array(tree.parents)
    edges = _edge_curves(parents, radii, angles)
    lines = _lines_by_branch(edges, parents, branches)

    with panels.drawing() as (ax,):
        ax.add_collection(LineCollection(list(edges), colors=fills[1:], linewidths=0.9))
        ax.scatter(*points[1:].T, **{**style, **kwargs})
        ax.set_aspect("equal")
        ax.set_axis_off()
        fitter = _RadialNames(
            ax, font, _Branches(points[branches], depths[branches], *lines)
        )
        fitter.add_leaves([names[node] for node in leaves], points[leaves])
        fitter.add_branches([names[node] for node in branches], fills[branches])
        ax.add_artist(BeforeDraw(fitter))
    return ax


def _lines_by_branch(
    edges: Floats, parents: Ints, branches: list[int]
) -> tuple[Floats, Ints]:
    """Return points on the edges, and which of the *branches* each edge joins."""
    ranks = np.full(len(parents), -1)
    ranks[branches] = np.arange(len(branches))
    step = len(edges) // _MAX_NAMES + 1
    # Near its parent, an edge cannot be told from those of its siblings.
    outer = edges[::step, len(_CURVE) // 2 :]
    owners = np.column_stack([ranks, ranks[parents]])[1::step]
    owners = np.repeat(owners, outer.shape[1], axis=0)
    # The center, where the top branches meet, belongs to none of them.
    return np.vstack([outer.reshape(-1, 2), [0, 0]]), np.vstack([owners, [-1, -1]])


def _edge_curves(parents: Ints, radii: Floats, angles: Floats) -> Floats:
    """Return curves that turn early, and then run outward to each node."""
    above = parents[1:]
    start = np.where(radii[above] == 0, angles[1:], angles[above])
    turn = _CURVE**2 * (3 - 2 * _CURVE)
    angle = start[:, None] + (angles[1:] - start)[:, None] * turn
    radius = radii[above, None] + (radii[1:] - radii[above])[:, None] * _CURVE
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1)
