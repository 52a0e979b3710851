"""The bar chart, whose colors hint at a hierarchy."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import AutoLocator
from matplotlib.transforms import offset_copy

from .._diagram.escaping import literal
from .._diagram.text import Ruler
from .._input.types import ColumnName
from .._input.warning import warn
from .._math.types import Floats
from .._plots.canvas import set_named_ticks, size_in_points
from .._plots.panels import Panels
from .._plots.shortening import find_repeats, shorten_distinctly
from ._colors import NodeColors, node_colors
from ._reading import TreeLike, read_tree
from ._text import NO_VALUE, node_names
from ._values import ValueLike, node_values, used_columns

MAX_BARS = 10_000


def bar(
    data: TreeLike,
    *,
    levels: Sequence[ColumnName] | None = None,
    value: ValueLike = None,
    pairs: bool = False,
    colors: NodeColors | None = None,
    fontsize: float | str = "x-small",
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a horizontal bar for each leaf, in the order of the hierarchy.

    Leaves of one name get their parents' names too, and a missing value reads
    "no data". If the Axes has no room to name every bar, there is a warning.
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
    panels, used = Panels.of(ax), used_columns(data, value)
    source = read_tree(data, levels, pairs, used, MAX_BARS)
    tree = source.tree
    own, _ = node_values(source, value, used)
    fills = node_colors(tree, colors)
    ruler = Ruler(FontProperties(size=fontsize))
    nodes = [n for n in tree.preorder() if own[n] > 0 or not tree.children[n]]
    branches = [tree.paths[node][0] for node in nodes]
    new_branch = [
        a != b for a, b in zip(branches, branches[:1] + branches, strict=False)
    ]
    places = np.arange(len(nodes)) + 0.5 * np.cumsum(new_branch)

    with panels.drawing() as (ax,):
        ax.barh(places, np.nan_to_num(own[nodes]), **{"color": fills[nodes], **kwargs})
        ax.set_ylim(places.max(initial=0) + 0.7, -0.7)
        ax.tick_params(axis="y", length=0, labelsize=fontsize)
        ax.grid(False, axis="y")
        taken = _name_bars(ax, places, node_names(tree, nodes), ruler)
        _mark_missing(ax, places[np.isnan(own[nodes])])
        _space_ticks(ax, size_in_points(ax)[0] - taken)
        if isinstance(value, str):
            ax.set_xlabel(literal(value))
    return ax


def _name_bars(ax: Axes, places: Floats, names: list[str], ruler: Ruler) -> float:
    """Return the width that the names take."""
    short = shorten_distinctly(names, ruler, 0.5 * size_in_points(ax)[0])
    for first, second, *_ in find_repeats(short)[:1]:
        warn(
            f"The bars {names[first]!r} and {names[second]!r} are both named "
            f"{short[first]!r}. Widen the figure, or give them shorter, distinct names."
        )
    set_named_ticks(ax.yaxis, places, short, remedy="as with fewer levels")
    return max(map(ruler.width, short), default=0)


def _space_ticks(ax: Axes, width: float) -> None:
    """Keep long numbers apart. Matplotlib allows for four digits, or a power of ten."""
    longest = ax.get_xlim()[1]
    if isinstance(ax.xaxis.get_major_locator(), AutoLocator) and 1e4 <= longest < 1e6:
        ruler = Ruler(ax.xaxis.majorTicks[0].label1.get_fontproperties())
        count = width / ruler.width(f"{longest:.0f} ")
        ax.locator_params("x", nbins=int(np.clip(count, 2, 8)))


def _mark_missing(ax: Axes, places: Floats) -> None:
    """Tell a missing value from a zero, in a font that fits between the bars."""
    step = size_in_points(ax)[1] / np.ptp(ax.get_ylim())
    label = ax.yaxis.majorTicks[0].label1
    size = min(float(label.get_fontsize()), step / 1.25)
    beside = offset_copy(ax.get_yaxis_transform(), ax.figure, 3, units="points")  # type: ignore[arg-type]
    for place in places if size > 3 else []:
        text = ax.text(0, place, NO_VALUE, transform=beside, size=size, va="center")
        text.set(style="italic", alpha=0.6, clip_on=True, in_layout=False)
