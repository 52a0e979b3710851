"""The stacked area chart, whose colors hint at a hierarchy."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties

from .._diagram.escaping import literal
from .._input.cells import Factor, placed_rows
from .._input.limits import check_cells, shown
from .._input.positions import read_times
from .._input.tables import column_names
from .._input.types import ColumnName, Keywords, Table
from .._input.warning import warn
from .._math.types import Bools, Floats
from .._plots.canvas import BeforeDraw, set_position_ticks
from .._plots.panels import Panels
from ._band_names import _BandNames
from ._colors import NodeColors, node_colors
from ._hierarchy import Hierarchy
from ._legend import draw_legend
from ._reading import TreeData, read_tree
from ._text import node_names
from ._totals import sum_tree
from ._values import ValueLike, pool_rows, row_values, search_levels, used_columns

MAX_BANDS = 10_000


def area(
    data: Table,
    *,
    levels: Sequence[ColumnName],
    x: ColumnName,
    value: ValueLike,
    pairs: bool = False,
    colors: NodeColors | None = None,
    key: bool = True,
    key_kws: Keywords | None = None,
    fontsize: float | str = "x-small",
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Stack the leaves' values over the column *x*, with the first leaf on top.

    A band that is thick enough carries its name. A value that is missing within
    a band counts as zero, with a warning.

    Parameters
    ----------
    data : table
        A long table, with a row for each leaf and *x*.
    x : str
        A column of numbers, dates, periods, ranges or names.
    levels, value, pairs, colors, fontsize, ax
        As for `treemap`.
    key : bool, default: True
        Add a `legend`, which takes *key_kws*.
    **kwargs
        Passed to ``Axes.stackplot``.

    Returns
    -------
    Axes

    Examples
    --------
    >>> table = {"sector": list("AABB"), "year": [1, 2, 1, 2], "sales": [3, 4, 2, 1]}
    >>> ax = tc.tree.area(table, levels=["sector"], x="year", value="sales")
    """
    column_names(data)
    panels, used = Panels.of(ax), [x, *used_columns(data, value)]
    source = read_tree(data, levels, pairs, used, MAX_BANDS)
    tree = source.tree
    positions = read_times(source.columns([x], "x")[0], x)
    own, totals, dated = _read_stack(source, positions.key, value, used)
    fills = node_colors(tree, colors)
    font = FontProperties(size=fontsize)
    nodes = [node for node in tree.preorder() if (own[node] > 0).any()][::-1]

    with panels.drawing() as (ax,):
        if nodes:
            style = {
                "colors": fills[nodes],
                **_edge_style(len(nodes), kwargs),
                **kwargs,
            }
            heights = np.nan_to_num(own[nodes][:, dated])
            bands = ax.stackplot(positions.distinct[dated], heights, **style)
            names = _BandNames(ax, bands, node_names(tree, nodes), font)
            ax.add_artist(BeforeDraw(names))
        ax.margins(x=0)
        set_position_ticks(ax.xaxis, positions)
        ax.set_xlabel(literal(positions.title))
        ax.set_ylabel(literal(value) if isinstance(value, str) else "")
        if key and nodes:
            listed = {tree.paths[n]: tuple(fills[n]) for n in tree.preorder()}
            empty = {
                tree.paths[n] for n in np.flatnonzero(np.isnan(totals).all(axis=1))
            }
            draw_legend(listed, empty, **{"ax": ax, **(key_kws or {})})
    return ax


def _edge_style(count: int, kwargs: Keywords) -> dict[str, Any]:
    """Part the bands by lines, so fine that they do not wash out thin bands."""
    style: dict[str, Any] = {}
    if not kwargs.keys() & {"ec", "edgecolors"}:
        style["edgecolor"] = mpl.rcParams["axes.facecolor"]
    if not kwargs.keys() & {"lw", "linewidths"}:
        style["linewidth"] = min(0.25, 10 / count)
    return style


def _read_stack(
    source: TreeData, times: Factor, value: ValueLike, used: Sequence[ColumnName]
) -> tuple[Floats, Floats, Bools]:
    """Return the nodes' own amounts and totals by date, and the dates with any.

    The first of the columns *used* is that of the *times*.
    """
    shape = len(source.tree.paths), len(times.labels)
    sizes = {"nodes": shape[0], f"values of {times.name!r}": shape[1]}
    check_cells(sizes, "Pass fewer levels, or add up over longer periods.")
    amounts = row_values(source, value)
    placed = placed_rows([times], amounts[:, None])
    cells = source.rows * shape[1] + times.codes
    given = pool_rows(source, amounts, cells, shape[0] * shape[1], used).reshape(shape)
    own, totals = sum_tree(
        source.tree, given, lambda: search_levels(source, amounts, used[1:])
    )
    stated = np.zeros(shape, bool)
    stated.flat[cells[placed & np.isnan(amounts)]] = True
    dated = ~np.isnan(totals[0])
    _warn_gaps(source.tree, times, own, stated, dated)
    return own, totals, dated


def _warn_gaps(
    tree: Hierarchy, times: Factor, own: Floats, stated: Bools, dated: Bools
) -> None:
    """Warn of values that are *stated* as missing, or lack a row within a band."""
    leaves = np.array([not siblings for siblings in tree.children])
    gaps = (stated & dated) | _between_known(~np.isnan(own))
    gaps &= (leaves & (own > 0).any(axis=1))[:, None]
    zeros = gaps & dated
    if gaps.any():
        node, time = np.argwhere(zeros if zeros.any() else gaps)[0]
        where = f"{times.name}={str(times.labels[time]).removesuffix('.0')}"
        warn(
            f"The node {shown(tree.paths[node], 200)} lacks a value at {where}, which "
            f"is drawn as zero ({zeros.sum():,} such in all). Fill in or interpolate "
            "what is missing, give zeros as 0, or drop those dates."
            if zeros.any()
            else f"All values are missing at {where}, and the bands run straight "
            "across. If that is meant, drop those rows."
        )
    if dated.sum() == 1:
        warn(
            f"x={times.name!r} has values at only one place, so the bands have no "
            "width. Use tree.bar for a single date."
        )


def _between_known(known: Bools) -> Bools:
    """Tell which unknown cells have known ones on both sides in their row."""
    before = np.logical_or.accumulate(known, axis=1)
    after = np.logical_or.accumulate(known[:, ::-1], axis=1)[:, ::-1]
    return before & after & ~known
