"""Small multiples: a Lexis surface for each group, with one scale and one colorbar."""

import copy
import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import matplotlib as mpl
import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, QuadMesh
from matplotlib.colorizer import Colorizer
from matplotlib.colors import BoundaryNorm, Colormap, ListedColormap, Normalize
from matplotlib.ticker import Formatter, MaxNLocator
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from .._color.colormaps import CompositionColormap
from .._color.norms import CompositionNorm
from .._errors import listed, shown, undo_on_error
from .._input.arrays import read_floats
from .._input.checks import check_integer, check_number, refuse_keywords
from .._input.types import (
    ColumnName,
    Groups,
    Keywords,
    NoData,
    PartColumns,
    Properties,
    Table,
)
from .._math.types import Array, Bools, Floats
from .._mpl.axes import BeforeLayout, size_in_points
from .._mpl.compat import show_wrapped
from .._mpl.mesh import draw_mesh
from .._mpl.text import Ruler, fit_text, literal, shorten_distinctly
from .._mpl.ticks import ThinningLocator, TickSet, is_vertical, tick_text
from .._plots.shared.missing import check_hatch
from .._plots.shared.panels import Panels, facetable
from ._axes import LexisFrame, hatch_missing, outer_sides
from ._dominance import largest_groups
from ._grid import LabelsLike, LexisArguments, LexisGrid, TotalLike, length
from ._reading import TERNARY_ONLY, read_grid

_FIGURE_WIDTH = 7.2  # inches: two columns of a journal page
_FIGURE_HEIGHT = 9.0  # and the most that such a page holds
_MAX_COLUMNS = 8  # narrower panels have no room for a title
_TALLEST_PANEL, _AGE_LABELS, _KEY_PAD = 3.5, 0.55, 0.1  # inches
_KEY_PLACES = {"location", "orientation", "cax"}
_REST = "\0rest"  # no group in any data has this name

_MAX_BINS = 254
_EXTEND = ("neither", "min", "max", "both")

_THINNEST, _WIDEST = 0.25, 0.8  # points
#: The part of the narrowest cell that the lines on its two sides may cover.
_MAX_LINE_COVER = 0.3


@facetable  # type: ignore[type-var]  # it returns several Axes
def small_multiples(
    data: Table | ArrayLike,
    *,
    period: LabelsLike,
    age: LabelsLike,
    group: LabelsLike | None = None,
    value: LabelsLike | None = None,
    parts: PartColumns | None = None,
    groups: Groups | str | None = None,
    other: str | None = "Other",
    total: TotalLike = None,
    nodata: NoData = None,
    sum_duplicates: bool = False,
    period_width: ColumnName | ArrayLike | None = None,
    age_width: ColumnName | ArrayLike | None = None,
    cmap: str | Colormap | None = None,
    bins: int | ArrayLike | None = None,
    norm: Normalize | str | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
    col_wrap: int | None = None,
    missing_hatch: str | bool | None = None,
    grid: bool | float = True,
    cohort_labels: bool = False,
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | Iterable[Axes] | None = None,
    **kwargs: Any,
) -> Array:
    """Draw each group's share on its own Lexis surface, outlined where it leads.

    In a tie, all leading groups are outlined. The key is one colorbar, and *key_kws*
    go to ``Figure.colorbar``. What is not listed here is as for `surface`.

    Parameters
    ----------
    groups : list or str, optional
        One name draws just that group's share of the whole, as an ordinary Lexis
        surface. If the data hold no other group, their values are drawn as they are.
    total : float, str or array-like, optional
        The whole that the shares are of. Its rest has a panel, unless *other* is
        ``None``.
    cmap : str or Colormap, optional
        An ordinary colormap.
    bins : int or list of float, optional
        The number of bins, or their edges as shares. The default is steps of 10%.
    norm : Normalize or str, optional
        A matplotlib norm to use instead of bins, for all panels.
    vmin, vmax : float, optional
        The ends of the scale, such as ``vmax=0.8``.
    col_wrap : int, optional
        The most panels in a row of a new figure.
    ax : Axes or list of Axes, optional
        One for each group. The default is a new figure.

    Returns
    -------
    ndarray of Axes
        One for each group.

    Examples
    --------
    >>> counts = np.random.default_rng(0).poisson(9, (20, 30, 4))
    >>> panels = tc.lexis.small_multiples(
    ...     counts, period=range(1990, 2020), age=range(20), group=list("ABCD")
    ... )
    >>> [panel.get_title() for panel in panels]
    ['A', 'B', 'C', 'D']
    """
    refuse_keywords(kwargs, TERNARY_ONLY)
    hatch = check_hatch(missing_hatch)
    one_axes = isinstance(ax, Axes | Panels)
    # The rest of a total gets no panel if it has no name, or if there is no room.
    rest = _REST if total is not None and (other is None or one_axes) else other
    arguments = LexisArguments(
        period, age, group, value, parts, groups, rest, total, nodata, sum_duplicates,
        period_width, age_width, single=True,
    )  # fmt: skip
    chosen = _one_group(groups, other is None or one_axes)
    if chosen is not None:
        arguments = replace(arguments, groups=chosen, other=_REST)
    facets = ax if isinstance(ax, Panels) else Panels(None)
    table = read_grid(data, arguments, facets)
    names, values = _surfaces(table)
    are_shares = len(table.groups) != 1
    scale = _SharedScale.of(values, cmap, bins, norm, (vmin, vmax), shares=are_shares)
    several = len(names) > 1
    frame = LexisFrame.of(table, grid, cohort_labels, most=8 if several else 15)
    panels = _panels(ax, frame, names, col_wrap)

    with panels.drawing() as axes, undo_on_error() as undo:
        scale.commit(undo)
        meshes = [
            draw_mesh(panel, table.layout.edges, cells, **scale.artist_kws, **kwargs)
            for panel, cells in zip(axes, values, strict=True)
        ]
        for mesh in meshes:
            hatch_missing(mesh, hatch)
        frame.draw(axes, linewidth=0.35 if several else 0.5)
        if several:
            for panel, name, inside in zip(
                axes, names, _is_largest(values), strict=True
            ):
                panel.add_collection(
                    _Outline(inside, *table.layout.edges), autolim=False
                )
                _style_panel(panel, name)
            _keep_outer_labels(axes, own_figure=ax is None)
            fit_titles = _TitleFitter(axes, own_figure=ax is None)
            fit_titles(None)
            axes[0].add_artist(BeforeLayout(fit_titles))
        elif are_shares and panels is not facets:
            axes[0].set_title(literal(names[0]))
        panels.arrange()
        if key:
            label = "Share (outlined where largest)" if several else "Share"
            if not are_shares:
                label = literal(value if isinstance(value, str) else names[0])
            kws = {"label": label, **(key_kws or {})}
            if several and ax is None and not kws.keys() & _KEY_PLACES:
                # The default grows with the figure, and pushes the label off it.
                kws.setdefault(
                    "pad", _KEY_PAD * axes[0].figure.dpi / axes[0].figure.bbox.height
                )
            scale.add_key(meshes[-1], axes, kws, below=several)
    return np.array(axes, dtype=object)


def _one_group(groups: Any, alone: bool) -> list[Hashable] | None:
    """Return the group to draw by itself, if the arguments leave no room for a rest."""
    if isinstance(groups, str):
        return [groups]
    return list(groups) if alone and np.shape(groups) == (1,) else None


def _surfaces(table: LexisGrid) -> tuple[list[Hashable], Floats]:
    """Return the groups to draw, and the values of each Axes."""
    if not table.groups:
        return [""], np.empty((len(table.amounts), 0, 0))
    names = [name for name in table.groups if name != _REST]
    if len(table.groups) > 1:  # rounded, 0.3 belongs to the bin that starts at 30%
        values = table.shares.round(12)
    else:
        values = table.layout.spread(table.amounts)
    return names, np.concatenate(np.moveaxis(values[..., : len(names)], -1, 1))


def _is_largest(shares: Floats) -> Array:
    return np.moveaxis(largest_groups(np.moveaxis(shares, 0, -1)), -1, 0)


class _GroupPanels(Panels):
    """An Axes for each group, from a function that is called once all is checked."""

    def __init__(self, make: Callable[[], list[Axes]]) -> None:
        super().__init__(None)
        self._make = make

    def _make_axes(self) -> list[Axes]:
        return self._make()


def _figure_height(count: int, columns: int, shape: float, cohorts: bool) -> float:
    """Return the inches that panels need to fill the width."""
    # In inches: each panel's gap and title, and the colorbar.
    width = (_FIGURE_WIDTH - _AGE_LABELS) / columns - 0.17
    panel = min(width * shape, _TALLEST_PANEL)
    return math.ceil(count / columns) * (panel + 0.4) + 1.15 + 0.5 * cohorts


def _count_columns(count: int, shape: float, cohorts: bool) -> int:
    """Take more columns for taller surfaces and to stay on a page, in full rows."""
    usual = int(np.clip(round(4.2 * math.sqrt(shape)), 2, 5))
    for most in range(usual, _MAX_COLUMNS + 1):
        columns = math.ceil(count / math.ceil(count / most))
        if _figure_height(count, columns, shape, cohorts) <= _FIGURE_HEIGHT:
            break
    return columns


def _new_axes(count: int, columns: int, shape: float, cohorts: bool) -> list[Axes]:
    import matplotlib.pyplot as plt

    if count == 1:
        return [plt.figure(layout="compressed").add_subplot()]
    rows = math.ceil(count / columns)
    height = _figure_height(count, columns, shape, cohorts)
    figure = plt.figure(figsize=(_FIGURE_WIDTH, height))
    figure.set_layout_engine("constrained", w_pad=0.03, wspace=0)
    axes = figure.subplots(rows, columns, sharex=True, sharey=True)
    for spare in axes.flat[count:]:
        spare.remove()
    return list(axes.flat[:count])


def _panels(
    ax: object,
    frame: LexisFrame,
    names: list[Hashable],
    col_wrap: int | None,
) -> Panels:
    if isinstance(ax, Panels):
        if len(names) > 1:
            raise ValueError(
                f"small_multiples already has a panel for each of {len(names)} groups. "
                f"In facet, pick one, such as groups={shown(str(names[0]))}."
            )
        return ax
    axes = [] if ax is None else list(np.array(_listed(ax), dtype=object).flat)
    if not all(isinstance(item, Axes) for item in axes):
        raise TypeError(f"ax={shown(ax)} must hold an Axes for each group.")
    if ax is not None and len(axes) < len(names):
        raise ValueError(
            f"ax holds {len(axes)} Axes, but there are {len(names)} groups: "
            f"{listed(names)}. Pass one for each, or leave ax out."
        )
    shape = frame.layout.ages.span / frame.layout.periods.span if frame.equal else 1
    cohorts = frame.cohort_labels
    if col_wrap is None:
        col_wrap = _count_columns(len(names), shape, cohorts)
    columns = min(check_integer(col_wrap, "col_wrap", 1), len(names))
    if axes:
        return _GroupPanels(lambda: axes[: len(names)])
    return _GroupPanels(partial(_new_axes, len(names), columns, shape, cohorts))


def _listed(ax: object) -> list[Any]:
    return list(ax) if np.iterable(ax) else [ax]


def _style_panel(panel: Axes, name: Hashable) -> None:
    """Give a panel its title, and a frame that cannot be taken for an outline."""
    panel.spines[["top", "right"]].set_visible(False)
    panel.spines[["left", "bottom"]].set(position=("outward", 2), color="0.6")
    panel.tick_params(labelsize="x-small", length=2, pad=2, color="0.6")
    panel.set_title(literal(name), fontsize="small", pad=4)


def _keep_outer_labels(panels: list[Axes], *, own_figure: bool) -> None:
    """Name the axes only along the left and the bottom of the panels."""
    for panel, outer in zip(panels, outer_sides(panels), strict=True):
        if own_figure:
            panel.tick_params(labelbottom=outer.bottom)
            panel.tick_params(left=outer.left)
            panel.add_artist(BeforeLayout(partial(_cell_with_labels, panel)))
        panel.xaxis.label.set(visible=outer.bottom, fontsize="small")
        panel.yaxis.label.set(visible=outer.left, fontsize="small")


def _cell_with_labels(panel: Axes, renderer: RendererBase | None) -> Bbox:
    """Return a panel's cell, with room for its title above and its years below.

    A layout engine takes the slack around a fixed aspect for such room, and then
    removes it.
    """
    cell = panel.get_position(original=True).transformed(panel.figure.transSubfigure)
    above = panel.title.get_window_extent(renderer).y1 - panel.bbox.y1
    years = (
        panel.xaxis.get_tightbbox(renderer) if panel.xaxis.label.get_visible() else None
    )
    below = panel.bbox.y0 - (years or panel.bbox).y0
    return Bbox([[panel.bbox.x0, cell.y0 - below], [panel.bbox.x1, cell.y1 + above]])


class _TitleFitter:
    """Keeps the titles of panels apart, in one font size."""

    def __init__(self, panels: list[Axes], *, own_figure: bool) -> None:
        self._panels, self._own_figure = panels, own_figure
        self._size = self._full_size = Ruler.of(panels[0].title).size

    def __call__(self, renderer: RendererBase | None) -> None:
        width = self._width()
        # Any other size is the user's.
        titles = [p.title for p in self._panels if Ruler.of(p.title).size == self._size]
        if not titles:
            return
        names = [title.get_text() for title in titles]
        ruler = Ruler(titles[0].get_fontproperties(), self._full_size)
        # Two lines are seldom both full.
        longest = max(
            max(ruler.longest_word(n), ruler.width(n) / 1.7, 1) for n in names
        )
        self._size = ruler.size = fit_text(ruler.size, 0.99 * width / longest)
        for title, name in zip(
            titles, shorten_distinctly(names, ruler, width, lines=2), strict=True
        ):
            title.set_fontsize(self._size)
            show_wrapped(title, name)

    def _width(self) -> float:
        """Return a title's room. In our figure, it is known before the layout."""
        first = self._panels[0]
        if not self._own_figure or (grid := first.get_gridspec()) is None:
            return float(
                max(1.15 * min(size_in_points(p)[0] for p in self._panels), 36)
            )
        inches = first.figure.bbox.width / first.figure.dpi - _AGE_LABELS
        return float(72 * inches / grid.ncols - 2)


@dataclass(frozen=True)
class _SharedScale:
    """An ordinary norm and colormap, fitted to all panels."""

    norm: Normalize
    cmap: Colormap
    extend: str
    shares: bool
    fitted: Normalize  #: a copy of the norm, with the limits that it is to learn

    @classmethod
    def of(
        cls,
        values: Floats,
        cmap: str | Colormap | None,
        bins: int | ArrayLike | None,
        norm: Normalize | str | None,
        limits: tuple[float | None, float | None],
        *,
        shares: bool,
    ) -> "_SharedScale":
        """Check the arguments. Only *shares* are cut into bins by default."""
        if cmap is None:  # stopping short of the darkest blue keeps the outline visible
            cmap = ListedColormap(mpl.colormaps["YlGnBu"](np.linspace(0.03, 0.85, 256)))
        cmap = mpl.colormaps.get_cmap(cmap)
        _check_choices(cmap, bins, norm, limits)
        known = values[np.isfinite(values)]
        low, high = _check_limits(limits, shares)
        if norm is None and (shares or bins is not None):
            ends = (0, 1) if shares or not known.size else (known.min(), known.max())
            low = ends[0] if low is None else low
            edges = _bin_edges(bins, low, ends[1] if high is None else high, shares)
            extend: Any = _find_extend(known, edges[0], edges[-1])
            norm = BoundaryNorm(edges, cmap.N, extend == "neither", extend=extend)
            return cls(norm, cmap, extend, shares, norm)
        if not isinstance(norm, Normalize):
            norm = cast("Normalize", Colorizer(norm=norm or "linear").norm)
            norm.vmin, norm.vmax = low, high
        fitted = copy.deepcopy(norm)
        fitted.autoscale_None(known if known.size else np.array([0.01, 1]))
        return cls(
            norm, cmap, _find_extend(known, fitted.vmin, fitted.vmax), shares, fitted
        )

    @property
    def artist_kws(self) -> Properties:
        """The keywords for each panel's mesh."""
        return {"norm": self.norm, "cmap": self.cmap}

    def commit(self, undo: ExitStack) -> None:
        """Give the norm the limits that it lacks, and tell *undo* to take them back."""
        undo.callback(_set_limits, self.norm, self.norm.vmin, self.norm.vmax)
        self.norm.autoscale_None(np.array([self.fitted.vmin, self.fitted.vmax]))

    def add_key(
        self, mesh: QuadMesh, axes: list[Axes], kws: Keywords, *, below: bool
    ) -> None:
        """Add one colorbar for all *axes*."""
        style: Properties = {"aspect": 40 if below else 25}
        if not isinstance(self.norm, BoundaryNorm):
            style["extend"] = self.extend
        if below and not kws.keys() & _KEY_PLACES:
            style.update(location="bottom", shrink=0.7)
        bar = axes[0].figure.colorbar(mesh, ax=axes, **{**style, **kws})
        bar.ax.tick_params(labelsize="small")
        if below:
            bar.long_axis.label.set_fontsize("small")
        if isinstance(self.norm, BoundaryNorm) and "ticks" not in kws:
            bar.locator = _BinEdgeLocator(np.asarray(self.norm.boundaries))
        if self.shares and "format" not in kws:
            bar.formatter = _PercentFormatter()


def _set_limits(norm: Normalize, low: float | None, high: float | None) -> None:
    norm.vmin, norm.vmax = low, high


class _BinEdgeLocator(ThinningLocator):
    """Ticks at the edges of equally long bins: all, or every second, and so on."""

    def __init__(self, edges: Floats) -> None:
        self._edges = edges

    def tick_sets(self) -> Iterator[TickSet]:
        vertical, ruler = is_vertical(self.axis), Ruler.of(tick_text(self.axis))
        needed = 1.3 * ruler.size if vertical else ruler.width("100%")
        spacing = size_in_points(self.axis.axes)[int(vertical)] / len(self._edges)
        for step in range(1, len(self._edges) + 1):
            yield TickSet(self._edges[::step], step * spacing, needed)


class _PercentFormatter(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{100 * x:.3g}" + (r"\%" if mpl.rcParams["text.usetex"] else "%")


def _check_choices(
    cmap: Colormap, bins: Any, norm: object, limits: tuple[object, object]
) -> None:
    if isinstance(cmap, CompositionColormap) or isinstance(norm, CompositionNorm):
        raise TypeError(
            "small_multiples shows one share in each panel; pass an ordinary cmap and "
            "norm, such as 'viridis' and Normalize(0, 0.8), or use lexis.surface."
        )
    if not isinstance(norm, Normalize | str | None):
        raise TypeError(f"norm={shown(norm)} is no norm; pass one such as LogNorm().")
    given = {"bins": bins, "norm": norm, "vmin": limits[0], "vmax": limits[1]}
    names = [name for name, value in given.items() if value is not None]
    if length(bins) > _MAX_BINS:
        raise ValueError(
            f"bins has {length(bins):,} edges; the limit is {_MAX_BINS}. Give fewer, "
            "or pass a norm for a continuous scale."
        )
    complete = isinstance(norm, Normalize) or np.ndim(bins) > 0
    if len(names) > 1 and (complete or names[:2] == ["bins", "norm"]):
        raise ValueError(f"{' and '.join(names)} each set the scale; pass one of them.")


def _check_limits(
    limits: tuple[float | None, float | None], shares: bool
) -> tuple[float | None, float | None]:
    bounds = (0, 1) if shares else (-np.inf, np.inf)
    low, high = (
        None if limit is None else check_number(limit, name, *bounds)
        for name, limit in zip(("vmin", "vmax"), limits, strict=True)
    )
    if (bounds[0] if low is None else low) >= (bounds[1] if high is None else high):
        raise ValueError(
            f"vmin={low} and vmax={high} leave no scale; make vmin smaller."
        )
    return low, high


def _bin_edges(bins: Any, low: float, high: float, shares: bool) -> Floats:
    if bins is None:
        steps = np.asarray(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high))
        margin = (steps[1] - steps[0]) / 4
        inner = steps[(steps > low + margin) & (steps < high - margin)]
        return np.concatenate([[low], inner.round(12), [high]])
    if not np.ndim(bins):
        count = check_integer(bins, "bins", 2, _MAX_BINS)
        even = np.linspace(low, high if high > low else low + 1, count + 1)
        return even.round(12) if shares else even
    edges = read_floats(bins, "bins")
    edges = edges.round(12) if shares else edges
    rising = edges.ndim == 1 and len(edges) > 2 and all(np.diff(edges) > 0)
    if not rising or (shares and not 0 <= edges[0] < edges[-1] <= 1):
        raise ValueError(
            f"bins={shown(bins)} must be a number of bins, or three or more rising "
            f"edges{' from 0 to 1, such as [0, 0.1, 0.2, 0.4, 0.8]' * shares}."
        )
    return edges


def _find_extend(known: Floats, low: Any, high: Any) -> str:
    """Tell at which ends of the scale some values lie beyond it."""
    return _EXTEND[int((known < low).any()) + 2 * int((known > high).any())]


class _Outline(LineCollection):
    """Cell edges, drawn thin enough for the narrowest cell's color to show."""

    def __init__(self, inside: Bools, x: Floats, y: Floats) -> None:
        super().__init__(list(_segments(inside, x, y)), label="_outline")
        self.set(color="black", linewidth=_WIDEST, capstyle="projecting", zorder=2)
        self.set_snap(False)  # snapping would move both sides onto a thin cell
        self.set_in_layout(False)
        self._cell = np.array([np.diff(edges).min(initial=1e6) for edges in (x, y)])
        self._fitted = _WIDEST

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        ax = self.axes
        if ax is not None:
            point = np.asarray(renderer.points_to_pixels(1.0)).item()
            view = np.abs(ax.viewLim.size)
            narrowest = (self._cell * ax.bbox.size / view).min() / point
            if np.array_equal(self.get_linewidth(), [self._fitted]):  # not the user's
                self._fitted = float(
                    np.clip(_MAX_LINE_COVER * narrowest, _THINNEST, _WIDEST)
                )
                self.set_linewidth(self._fitted)
            # Along the edge of the Axes, the outer half of the line shows too.
            self.set_clip_box(ax.bbox.padded(self._fitted * point + 1))
        super().draw(renderer)


def _segments(inside: Bools, x: Floats, y: Floats) -> Floats:
    """Return the straight runs of cell edges between the inside and the outside."""
    upright = _edge_runs(inside.T, x, y)
    return np.concatenate([upright, _edge_runs(inside, y, x)[..., ::-1]])


def _edge_runs(inside: Bools, across: Floats, along: Floats) -> Floats:
    borders = np.diff(inside, axis=0, prepend=False, append=False)
    line, ends = np.nonzero(np.diff(borders, axis=1, prepend=False, append=False))
    return np.stack([across[line], along[ends]], axis=-1).reshape(-1, 2, 2)
