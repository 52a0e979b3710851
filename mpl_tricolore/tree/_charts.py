"""The bar chart and the stacked area chart, whose colors hint at a hierarchy."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.transforms import offset_copy
from numpy.lib.stride_tricks import sliding_window_view

from .._errors import shown, warn
from .._input.checks import check_cells, check_font_size
from .._input.pivot import Pivot, placed_rows
from .._input.positions import read_times
from .._input.tables import Factor, column_names
from .._input.types import ColumnName, Keywords, Table
from .._math.types import Bools, Floats
from .._mpl.axes import BeforeDraw, size_in_points
from .._mpl.colors import face_colors, text_color
from .._mpl.compat import show_wrapped
from .._mpl.placing import Occupancy, boxes_around
from .._mpl.text import Ruler, find_repeats, fit_text, literal, shorten_distinctly
from .._mpl.ticks import set_named_ticks, set_number_ticks, tick_text
from .._plots.shared.panels import Panels
from .._plots.shared.ticks import set_position_ticks
from ._colors import NodeColors, node_colors, refuse_ternary_options
from ._hierarchy import Hierarchy
from ._legend import NO_VALUE, draw_legend, node_names
from ._reading import TreeData, TreeLike, read_tree
from ._totals import (
    ValueLike,
    node_values,
    pool_rows,
    row_values,
    search_levels,
    sum_tree,
    used_columns,
)

MAX_BARS = 10_000

MAX_BANDS = 10_000

_MAX_NAMES = 200
_STEP = 2.0  # points between the places that are tried
_STEEPEST = 1.0  # slope of a name
_MARGIN = 3.0  # points at either end of a name
#: Below this size in points, "no data" is left out.
_SMALLEST_NOTE = 3
#: The most of the Axes' width that the name of a bar, or of a band, may take.
_BAR_NAME_WIDTH, _BAND_NAME_WIDTH = 0.5, 0.6
#: The shares of its length to which a name is wrapped, for one, two and three lines.
_WRAP_WIDTHS = 1, 0.65, 0.4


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
    refuse_ternary_options(kwargs)
    panels, used = Panels.of(ax), used_columns(data, value)
    source = read_tree(data, levels, pairs, used, MAX_BARS)
    tree = source.tree
    own, _ = node_values(source, value, used)
    fills = node_colors(tree, colors)
    ruler = Ruler(FontProperties(size=check_font_size(fontsize)))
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
        _name_bars(ax, places, node_names(tree, nodes), ruler)
        _mark_missing(ax, places[np.isnan(own[nodes])])
        set_number_ticks(ax.xaxis)
        if isinstance(value, str):
            ax.set_xlabel(literal(value))
    return ax


def _name_bars(ax: Axes, places: Floats, names: list[str], ruler: Ruler) -> None:
    """Name the bars, in at most half the width of the Axes."""
    short = shorten_distinctly(names, ruler, _BAR_NAME_WIDTH * size_in_points(ax)[0])
    for first, second, *_ in find_repeats(short)[:1]:
        warn(
            f"The bars {names[first]!r} and {names[second]!r} are both named "
            f"{short[first]!r}. Widen the figure, or give them shorter, distinct names."
        )
    set_named_ticks(ax.yaxis, places, short, remedy="as with fewer levels")


def _mark_missing(ax: Axes, places: Floats) -> None:
    """Tell a missing value from a zero, in a font that fits between the bars."""
    step = size_in_points(ax)[1] / np.ptp(ax.get_ylim())
    full = Ruler.of(tick_text(ax.yaxis)).size
    size = fit_text(full, step / (1.25 * full), smallest=0)
    if size <= _SMALLEST_NOTE:
        return
    beside = offset_copy(ax.get_yaxis_transform(), ax.figure, 3, units="points")  # type: ignore[arg-type]
    for place in places:
        text = ax.text(0, place, NO_VALUE, transform=beside, size=size, va="center")
        text.set(style="italic", alpha=0.6, clip_on=True, in_layout=False)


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
    # stackplot has labels of its own.
    refuse_ternary_options({k: v for k, v in kwargs.items() if k != "labels"})
    column_names(data)
    panels, used = Panels.of(ax), [x, *used_columns(data, value)]
    source = read_tree(data, levels, pairs, used, MAX_BANDS)
    tree = source.tree
    positions = read_times(source.columns([x], "x")[0], x)
    own, totals, dated = _read_stack(source, positions.factor, value, used)
    fills = node_colors(tree, colors)
    font = FontProperties(size=check_font_size(fontsize))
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
    """Separate the bands by lines, so fine that they do not wash out thin bands."""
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
    given = pool_rows(source, amounts, used, times)
    own, totals = sum_tree(
        source.tree, given, lambda: search_levels(source, amounts, used[1:])
    )
    blank = placed & np.isnan(amounts)
    stated = Pivot(source.rows[blank], times.codes[blank], shape).count() > 0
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


class _BandNames:
    """Puts each name where its band has the most room around it, if there is any."""

    def __init__(
        self,
        ax: Axes,
        bands: Sequence[PolyCollection],
        names: Sequence[str],
        font: FontProperties,
    ) -> None:
        self._ax, self._font = ax, font
        thickness = [
            np.ptp(_band_edges(band)[..., 1], axis=0).max(initial=0) for band in bands
        ]
        self._texts: dict[PolyCollection, Text] = {}
        for index in np.sort(np.argsort(thickness)[-_MAX_NAMES:]):
            text = ax.text(0, 0, names[index], transform=ax.transAxes, font=font)
            text.set(in_layout=False, visible=False, ha="center", va="center")
            self._texts[bands[index]] = text

    def __call__(self, renderer: RendererBase) -> None:
        ax = self._ax
        scale = ax.figure.dpi / 72
        view = ax.bbox.get_points() / scale
        names = [text.get_text() for text in self._texts.values()]
        short = shorten_distinctly(
            names, Ruler(self._font), _BAND_NAME_WIDTH * np.ptp(view[:, 0])
        )
        strips_of: dict[Text, Floats] = {}
        for band, text in self._texts.items():
            text.set_visible(False)
            edges = _band_edges(band)
            if band.axes and band.get_visible() and edges.size:
                edges = ax.transData.transform(edges.reshape(-1, 2)).reshape(2, -1, 2)
                strips_of[text] = _band_strips(edges / scale, view)
                text.set_color(text_color(face_colors(band)[0]))
        shortened = dict(zip(self._texts.values(), short, strict=True))
        taken = Occupancy()
        # A name is level if it can be, else it follows its band, else it is shortened.
        for whole, sloped in product((True, False), (False, True)):
            for text, strips in strips_of.items():
                if not text.get_visible():
                    name = text.get_text() if whole else shortened[text]
                    _place_band_name(text, name, sloped, strips, view, taken)


def _place_band_name(
    text: Text, name: str, sloped: bool, room: Floats, view: Floats, taken: Occupancy
) -> None:
    """Show a name on as few lines as fit, and add its extent to those *taken*."""
    ruler = Ruler.of(text)
    if not (room[2] - room[1] >= ruler.height(name)).any():
        return
    forms = [ruler.wrap(name, share * ruler.width(name)) for share in _WRAP_WIDTHS]
    for form in dict.fromkeys(forms):
        places = _band_positions(room, ruler.width(form), ruler.height(form), sloped)
        boxes = boxes_around(places[:, :2], 2 * places[:, 2:4])
        free = taken.is_free(boxes)  # so sloped names are staggered, and do not pile up
        places, boxes = places[free], boxes[free]
        if len(places):
            show_wrapped(text, form)
            text.set_position((places[0, :2] - view[0]) / (view[1] - view[0]))
            text.set(rotation=places[0, 4], rotation_mode="anchor", visible=True)
            taken.add(boxes[0])
            return


def _band_edges(band: PolyCollection) -> Floats:
    """Return a band's lower and upper edge, from its outline: forward, then back."""
    paths = band.get_paths()
    outline = np.asarray(paths[0].vertices) if paths else np.empty((3, 2))
    count = (len(outline) - 3) // 2
    return np.array([outline[1 : count + 1], outline[count + 2 : -1][::-1]])


def _band_strips(edges: Floats, view: Floats) -> Floats:
    """Cut a band into strips: each one's x, and the lowest and highest free y."""
    if edges[0, 0, 0] > edges[0, -1, 0]:
        edges = edges[:, ::-1]
    xs = edges[0, :, 0]
    cuts = np.arange(max(xs[0], view[0, 0]), min(xs[-1], view[1, 0]), _STEP)
    if len(cuts) < 2:
        return np.empty((3, 0))
    ys = np.sort(edges[..., 1], axis=0)
    low, high = (np.interp(cuts, xs, y) for y in ys)
    low, high = np.maximum(low[:-1], low[1:]), np.minimum(high[:-1], high[1:])
    strips = np.searchsorted(cuts, xs) - 1  # a spike may lie between two cuts
    inside = (strips >= 0) & (strips < len(low))
    np.maximum.at(low, strips[inside], ys[0, inside])
    np.minimum.at(high, strips[inside], ys[1, inside])
    return np.array([cuts[:-1] + _STEP / 2, *np.clip([low, high], *view[:, 1])])


def _band_positions(room: Floats, width: float, height: float, sloped: bool) -> Floats:
    """List where a box fits in a band, the best place first.

    A row has the middle's x and y, half the extent in both, and the angle in degrees.
    """
    strips = int(np.ceil((width + 2 * _MARGIN + sloped * height / 2) / _STEP))
    if strips > room.shape[1]:
        return np.empty((0, 5))
    xs, lows, highs = sliding_window_view(room, strips, axis=1)
    middles = (lows + highs) / 2
    slopes = sloped * (middles[:, -1] - middles[:, 0]) / (_STEP * strips)
    slopes = np.clip(slopes, -_STEEPEST, _STEEPEST)
    rises = slopes[:, None] * (xs - xs.mean(axis=1, keepdims=True))
    low, high = (lows - rises).max(axis=1), (highs - rises).min(axis=1)
    spare = high - low - height * np.hypot(1, slopes)
    # Of the places that are about as good as the best, take the most central.
    enough = min(0.7 * np.max(spare, initial=0, where=spare > 0), height)
    off_center = np.abs(np.arange(len(spare)) - len(spare) / 2)
    order = np.lexsort([off_center, -np.minimum(spare, enough)])
    angles = np.arctan(slopes)
    cos, sin = np.cos(angles), np.abs(np.sin(angles))
    halves = (width * cos + height * sin) / 2, (width * sin + height * cos) / 2
    places = np.column_stack(
        [xs.mean(axis=1), (low + high) / 2, *halves, np.degrees(angles)]
    )
    fitting: Floats = places[order[spare[order] >= 0]]
    return fitting
