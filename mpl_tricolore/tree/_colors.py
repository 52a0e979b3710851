"""Tree Colors: a color for every node of a hierarchy."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.typing import ColorType

from .._input.checks import check_integer, check_number, refuse_common
from .._input.types import ColumnName, Keywords
from .._math.colorspace import hcl_to_srgb
from .._math.types import Floats
from ._hierarchy import Children, Hierarchy, NodePath
from ._reading import TreeLike, read_tree

NodeColors: TypeAlias = Mapping[NodePath, ColorType]

# The default steps shrink so that no tree goes farther than five levels would.
_CHROMA_STEP, _LIGHTNESS_STEP, _FULL_STEPS = 5.0, -10.0, 4
_DARKEST = 30.0

#: Where the rows' groups and amounts go, in place of other plots' arguments.
USE_LEVELS = "pass the columns of categories as levels="
USE_VALUE = "tree.treemap, bar and area show the amounts that are passed as value="


class TreeColors(dict[NodePath, str]):
    """A dict from each node's path, a tuple, to its hex color.

    `tree_colors` makes it. Each node is followed by its descendants.

    Attributes
    ----------
    hcl : dict
        Each node's hue in degrees, chroma and lightness, by path. These are
        the values before a color is clipped to sRGB.
    hue_ranges : dict
        The lowest and highest hue that each node shares out among its children,
        by path. Its own hue is their middle, so a range that crosses 0° runs
        below 0 or above 360.
    """

    hcl: dict[NodePath, tuple[float, float, float]]
    hue_ranges: dict[NodePath, tuple[float, float]]

    def by_name(self, depth: int | None = None) -> dict[Any, str]:
        """Return the colors by each node's own name, for seaborn's ``palette=``.

        Parameters
        ----------
        depth : int, optional
            Take only the nodes at this depth, where 1 is the top.

        Examples
        --------
        >>> tc.tree_colors([("A", "a"), ("B", "b"), ("C",)]).by_name(1)
        {'A': '#cca65a', 'B': '#d494e1', 'C': '#00c1b2'}
        """
        if depth is not None:
            depth = check_integer(depth, "depth", 1, max(map(len, self), default=1))
        paths: dict[Any, NodePath] = {}
        for path in self:
            if depth in (None, len(path)) and paths.setdefault(path[-1], path) != path:
                raise ValueError(
                    f"The name {path[-1]!r} stands for both {paths[path[-1]]!r} and "
                    f"{path!r}. Pass a depth at which names differ, or use whole paths."
                )
        return {name: self[path] for name, path in paths.items()}


def tree_colors(
    paths: TreeLike,
    *,
    levels: Sequence[ColumnName] | None = None,
    pairs: bool = False,
    hue_range: tuple[float, float] = (0, 360),
    fraction: float = 0.75,
    permute: bool = True,
    reverse: bool = True,
    chroma: float = 60,
    chroma_slope: float | None = None,
    lightness: float = 70,
    lightness_slope: float | None = None,
) -> TreeColors:
    """Color a hierarchy so that hue shows the branch and lightness the depth.

    This is the method of Tennekes and de Jonge. Siblings keep a categorical's
    order, or that of first appearance. Colors outside sRGB are clipped, which
    shifts them a little; that happens more often with each deeper level.

    Parameters
    ----------
    paths : list of tuple, table or dict
        The paths from the top level down; a table with a column per level; or a
        nested dict. Paths may differ in length.
    levels : list of str, optional
        The table's columns, from the top down. The default for a data frame is
        all columns, or its index if they hold only numbers. A dict is a table only
        if this is given.
    pairs : bool, default: False
        Read each row as ``(parent, child)``. Names must then be unique.
    hue_range : pair of float, default: (0, 360)
        The hues to share out, in degrees.
    fraction : float, default: 0.75
        How much of its slot each child keeps; the rest separates the branches.
    permute : bool, default: True
        Shuffle the siblings' hues, so that they suggest no order.
    reverse : bool, default: True
        Reverse the order of hues within every second sibling.
    chroma, lightness : float, default: 60, 70
        The values at the top level, in CIELUV.
    chroma_slope, lightness_slope : float, optional
        The change per level. The defaults are 5 and -10, and less in a tree of
        more than five levels, whose leaves would otherwise turn black.

    Returns
    -------
    TreeColors

    Examples
    --------
    >>> colors = tc.tree_colors({"Europe": ["France", "Spain"], "Asia": ["Japan"]})
    >>> list(colors)[:2]
    [('Europe',), ('Europe', 'France')]
    >>> colors.hcl["Asia", "Japan"]
    (270.0, 65.0, 60.0)
    >>> colors.hue_ranges["Asia",]
    (202.5, 337.5)
    """
    if np.shape(hue_range) != (2,):
        raise ValueError(
            f"hue_range={hue_range!r} must be a pair of degrees, such as (0, 360)."
        )
    low = check_number(hue_range[0], "hue_range[0]", -360, 720)
    high = check_number(hue_range[1], "hue_range[1]", low - 360, low + 360)
    fraction = check_number(fraction, "fraction", 0, 1)
    chroma = check_number(chroma, "chroma", 0, 200)
    lightness = check_number(lightness, "lightness", 0, 100)
    tree = (
        paths
        if isinstance(paths, Hierarchy)
        else read_tree(paths, levels, pairs, most=None).tree
    )

    order = tree.preorder()
    steps = np.array([len(tree.paths[node]) - 1 for node in order], dtype=float)
    most = max(steps.max(initial=0), 1)
    if chroma_slope is None:
        chroma_slope = min(
            _CHROMA_STEP * min(_FULL_STEPS / most, 1), (200 - chroma) / most
        )
    if lightness_slope is None:
        floor = min(_DARKEST, lightness / 2)
        lightness_slope = max(_LIGHTNESS_STEP, (floor - lightness) / most)
    chromas = chroma + steps * _slope(chroma_slope, "chroma_slope", chroma, 200, most)
    lights = lightness + steps * _slope(
        lightness_slope, "lightness_slope", lightness, 100, most
    )
    hues, widths = _assign_hues(tree.children, low, high, fraction, permute, reverse)
    hues, widths = hues[order], widths[order]

    levels_of_255 = np.rint(255 * hcl_to_srgb(hues, chromas, lights)).astype(int)
    keys = [tree.paths[node] for node in order]
    texts = [f"#{code:06x}" for code in ([1 << 16, 1 << 8, 1] @ levels_of_255).tolist()]
    colors = TreeColors(zip(keys, texts, strict=True))
    hcl = zip(hues.tolist(), chromas.tolist(), lights.tolist(), strict=True)
    colors.hcl = dict(zip(keys, hcl, strict=True))
    ends = zip((hues - widths / 2).tolist(), (hues + widths / 2).tolist(), strict=True)
    colors.hue_ranges = dict(zip(keys, ends, strict=True))
    return colors


def _slope(slope: float, name: str, start: float, top: float, steps: float) -> float:
    """Check that the deepest level stays between zero and *top*."""
    return check_number(slope, name, -start / steps, (top - start) / steps)


def refuse_ternary_options(kwargs: Keywords, **remedies: str) -> None:
    """Refuse the arguments of the ternary plots in one that has only Tree Colors."""
    refuse_common(
        kwargs,
        "Tree Colors show the hierarchy, and no composition. For one, use tree.treemap "
        "with parts=",
        **{
            **dict.fromkeys(("group", "groups", "other"), USE_LEVELS),
            **dict.fromkeys(("size", "max_size"), USE_VALUE),
            "nodata": "replace the fill values with NaN first",
            "labels": "the nodes go by their names in the data, so rename them there",
            **remedies,
        },
    )


def node_colors(tree: Hierarchy, colors: NodeColors | None) -> Floats:
    """Return the RGBA of each node, the root included."""
    if colors is None:
        colors = tree_colors(tree)  # type: ignore[arg-type]
    for path in tree.paths[1:]:
        if path not in colors:
            raise ValueError(
                f"colors has no entry for the node {path!r}; pass the result of "
                "tree_colors for the same levels."
            )
    return to_rgba_array(["0.85", *(colors[path] for path in tree.paths[1:])])


def _slot_order(count: int) -> list[int]:
    """List which sibling takes each hue slot, so that neighbors differ."""
    if count < 5:
        return [*range(0, count, 2), *range(1, count, 2)]
    step = count * 2 // 5
    rounds = math.gcd(count, step)  # after each round, the next sibling is taken
    return [
        (r + i * step) % count for r in range(rounds) for i in range(count // rounds)
    ]


def _assign_hues(
    children: Children,
    low: float,
    high: float,
    fraction: float,
    permute: bool,
    reverse: bool,
) -> tuple[Floats, Floats]:
    """Return the middle and width of each node's hues (Tennekes and de Jonge)."""
    middles, widths = [(low + high) / 2] * len(children), [high - low] * len(children)
    is_even = [False] * len(children)
    for node, siblings in enumerate(children):
        if not siblings:
            continue
        order = _slot_order(len(siblings)) if permute else list(range(len(siblings)))
        if reverse and is_even[node]:
            order.reverse()
        slot = widths[node] / len(siblings)
        for place, rank in enumerate(order):
            child = siblings[rank]
            middles[child] = middles[node] - widths[node] / 2 + (place + 0.5) * slot
            widths[child] = slot * fraction
            is_even[child] = rank % 2 == 1
    return np.array(middles) % 360, np.abs(widths)
