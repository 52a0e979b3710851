"""Measures the Axes that give a key its room, and the figure around them.

Boxes are rows ``(x0, y0, x1, y1)``, in points.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._math.types import Floats
from .._mpl.compat import is_compressed
from .._mpl.placing import OUTWARD, union
from .._mpl.positions import FigureLayout, own_locator, to_points
from .placement import Page

#: What stays free along the figure's edge and its texts, as in constrained layout.
_EDGE_PAD = 3.0
_TIGHT_PAD = 8.0  # what that leaves of the default pad of tight layout
#: How much longer a cell of constrained layout is than a plain one, with its labels.
_CONSTRAINED_GAIN = 1.28
#: An Axes that shares an axis with the plot is a marginal if it is this much thinner.
_MARGINAL_SHARE = 0.4
#: The most of its columns' width that a title can fill, and stay clear of the edges.
_TITLE_FILL = 0.97
#: Places are rated by the share of its area that a plot keeps, so it must have some.
_LEAST_CELL_SIDE = 0.1


def is_key_axes(ax: Axes) -> bool:
    """Test for the Axes of a key, whose locator follows a space."""
    return hasattr(ax.get_axes_locator(), "space")


class Parents:
    """Some Axes that are to give room, with all others that must move along."""

    def __init__(
        self, given: list[Axes], layout: FigureLayout, renderer: RendererBase | None
    ) -> None:
        self._layout, self._renderer = layout, renderer
        self._first = first = given[0]
        root: Any = first.get_figure(root=True)
        self._root = root
        self._others = [a for a in self._root.axes if not is_key_axes(a)]
        self._locator = own_locator(first)
        #: Whether the plot lies on another Axes.
        self.is_inset = self._locator is not None and not self._is_divided(first)
        if self.is_inset:  # its host's aspect has not been applied to this layout yet
            for ax in self._others:
                ax.get_position()
        #: The boxes of other Axes, and of the figure's texts.
        self._around: tuple[Floats, Floats] = np.empty((0, 4)), np.empty((0, 4))
        self.axes = self._with_companions(given)
        self._others = [ax for ax in self._others if ax not in self.axes]

    @property
    def has_fixed_shape(self) -> bool:
        """Whether any has an aspect that sets its box."""
        return any(np.isfinite(_ratio(ax)) for ax in self.axes)

    @property
    def has_managed_neighbors(self) -> bool:
        """Whether constrained layout keeps them as large as some other Axes."""
        beside = [ax for ax in self._others if ax.figure is self._first.figure]
        return (
            self._locator is None
            and all(map(self._layout.is_constrained, self.axes))
            and any(map(self._layout.is_constrained, beside))
        )

    def managed_share(self, keys: int) -> float:
        """Return about what share of the room for so many *keys* is theirs to give."""
        if not self.has_managed_neighbors:
            return 1.0
        panels = len(self.axes) + sum(map(self._layout.is_constrained, self._others))
        return min(keys * len(self.axes) / panels, 1)

    def _nominal_cells(self, labels: Floats) -> Floats:
        """Return about what constrained layout would give each, without any key."""
        specs: list[Any] = [ax.get_subplotspec() for ax in self.axes]
        boxes = [spec.get_position(self._first.figure) for spec in specs]
        cells = np.array([to_points(box, self._first) for box in boxes])
        area = union(cells)
        factors = _CONSTRAINED_GAIN - (labels[:2] + labels[2:]) / (area[2:] - area[:2])
        scaled: Floats = cells * np.tile(factors.clip(0.5), 2)
        return scaled

    def labels(self) -> Floats:
        """Return how far ticks, titles and legends reach out on each side."""
        plots, labeled = self._extents
        beyond: Floats = (union(labeled) - union(plots)) * OUTWARD
        return beyond.clip(0)

    def tick_overhang(self) -> float:
        """Return how far the label of a tick at the end of an x-axis would reach."""
        widths = [
            label.get_window_extent(self._renderer).width
            for ax in self.axes
            if ax.axison and ax.name == "rectilinear"
            for label in ax.get_xticklabels()
        ]
        return float(max(widths, default=0) / 2 * 72 / self._root.dpi)

    def _gaps(self) -> Floats:
        """Return what labels need between Axes that do not fill their cells.

        A layout engine sets nothing aside for labels that fit into a cell's spare room.
        """
        if len(self.axes) == 1 or not self.has_fixed_shape:
            return np.zeros(2)
        plots, labeled = self._extents
        inner = ~np.isclose(plots, union(plots), atol=1)
        reach = ((labeled - plots) * OUTWARD * inner).max(axis=0).clip(0)
        gaps: Floats = reach[:2] + reach[2:] + _EDGE_PAD
        return gaps * (self._locator is None)  # a divider has the user's own pads

    @cached_property
    def _extents(self) -> Floats:
        """The box of each Axes, and then that of each with its labels."""
        labeled = [self._with_labels(ax) for ax in self.axes]
        boxes = [ax.bbox for ax in self.axes], labeled
        pixels = np.array([[box.extents for box in row] for row in boxes])
        return np.asarray(pixels * 72 / self._root.dpi)

    def _with_labels(self, ax: Axes) -> Bbox:
        """Measure an Axes, without the ends of a title that cannot fit in any case."""
        spec, renderer = ax.get_subplotspec(), self._renderer
        share = len(spec.colspan) / spec.get_gridspec().ncols if spec else 1
        titles = [t for t in ax.get_children() if isinstance(t, Text) and t.get_text()]
        widths = [
            t.get_window_extent(renderer).width for t in titles if t not in ax.texts
        ]
        too_wide = max(widths, default=0) > _TITLE_FILL * share * ax.figure.bbox.width
        return ax.get_tightbbox(renderer, for_layout_only=too_wide) or ax.bbox

    def is_bare_on_right(self) -> bool:
        """Test without measuring, which is slow, that no label stands on that side."""
        return not any(
            ax.name != "rectilinear"
            or ax.child_axes
            or ax.texts
            or ax.get_legend()
            or str(ax.yaxis.get_label_position()) == "right"
            or (ax.axison and ax.yaxis.get_ticks_position() != "left")
            for ax in self.axes
        )

    def page(
        self, labels: Floats, reserved: Floats, keys: Floats, *, nominal: bool = False
    ) -> Page:
        """Describe the room, with what an engine has *reserved* and earlier *keys*.

        A *nominal* page goes by the plain grid, and not by the engine's result.
        """
        first = self._first
        cells = np.array([self._layout.box(ax, self._renderer) for ax in self.axes])
        cells = self._nominal_cells(labels) if nominal else cells
        cells[:, 2:] = np.maximum(cells[:, 2:], cells[:, :2] + _LEAST_CELL_SIDE)
        ratios = np.array([_ratio(ax) for ax in self.axes])
        area = union(cells)
        alike = bool(np.allclose(cells, cells[0]))  # one Axes, and its twins
        rigid = bool(np.isfinite(ratios).any()) and (alike or self._locator is not None)
        if rigid and alike:
            ratios[:] = np.nanmax(ratios)
        if self._is_divided(first):
            area = union(np.array([area, self._layout.cell(first)]))
        limits = area + (labels + reserved) * OUTWARD
        former = self._layout.former_cell(first)
        if former is not None and not nominal:
            limits = union(np.array([limits, former + labels * OUTWARD]))
        obstacles = np.empty((0, 4))
        if not (nominal or self.is_inset):
            axes = np.vstack(
                [keys, *(self._layout.box(a, self._renderer) for a in self._others)]
            )
            texts = self._figure_texts()
            engine = self._layout.engine
            trimmed = isinstance(engine, ConstrainedLayoutEngine | TightLayoutEngine)
            most = 0 if trimmed and not is_compressed(engine) else np.inf
            limits = self._with_margins(area, limits, axes, texts, most)
            obstacles = np.vstack([axes, texts])
            self._around = axes, texts
        anchors = np.array([_anchor(ax) for ax in self.axes])
        pinned = former is not None
        return Page(
            cells,
            ratios,
            anchors,
            area,
            limits,
            labels,
            self._gaps(),
            obstacles,
            rigid,
            pinned,
            first.axison,
        )

    def with_engine_pad(self, page: Page) -> Page | None:
        """Return *page* with most of the pad that tight layout leaves, if it does."""
        if self.is_inset or not isinstance(self._layout.engine, TightLayoutEngine):
            return None
        limits = self._with_margins(page.area, page.limits, *self._around, _TIGHT_PAD)
        return replace(page, limits=limits)

    def _with_margins(
        self, area: Floats, limits: Floats, axes: Floats, texts: Floats, most: float
    ) -> Floats:
        """Keep within the figure, and reach *most* further where nothing else is."""
        edge = to_points(Bbox.unit(), self._first) - _EDGE_PAD * OUTWARD
        # Outward is positive from here on, so that all four sides read alike.
        area, limits, edge = area * OUTWARD, limits * OUTWARD, edge * OUTWARD
        near_sides = texts[:, [2, 3, 0, 1]] * OUTWARD - _EDGE_PAD
        beyond = np.where(texts * OUTWARD > area, near_sides, np.inf)
        free = np.minimum(limits + most, beyond.min(axis=0, initial=np.inf))
        blocked = (axes * OUTWARD > area + 1).any(axis=0)
        limits = np.where(blocked, limits, np.maximum(limits, free))
        # The plot's labels may reach over a neighbor or a title, but the key may not.
        items = np.vstack([axes, texts])
        across = (items[:, :2] < area[2:]) & (items[:, 2:] > -area[:2])
        across, near_sides = across[:, [1, 0, 1, 0]], items[:, [2, 3, 0, 1]] * OUTWARD
        facing = np.where(across & (near_sides >= area), near_sides - _EDGE_PAD, np.inf)
        edge = np.minimum(edge, facing.min(axis=0, initial=np.inf))
        within: Floats = np.minimum(limits, np.maximum(edge, area)) * OUTWARD
        return within

    def _figure_texts(self) -> Floats:
        figures = {self._root: None, self._first.figure: None}
        items = [item for f in figures for item in (*f.texts, *f.legends, *f.images)]
        boxes = [i.get_window_extent(self._renderer) for i in items if i.get_visible()]
        found = [box.extents for box in boxes if box.width > 0]
        points: Floats = np.reshape(found, (-1, 4)) * 72 / self._root.dpi
        return points

    @staticmethod
    def _is_divided(ax: Axes) -> bool:
        """Test for an Axes that a divider places, as in an ImageGrid."""
        return hasattr(own_locator(ax), "get_subplotspec")

    def _with_companions(self, given: list[Axes]) -> list[Axes]:
        """Add twins, marginals, the rest of an ImageGrid, and panels in between."""
        first, layout = self._first, self._layout
        others = [
            a for a in self._others if a.figure is first.figure and a not in given
        ]
        if self._is_divided(first):
            spec = self._locator.get_subplotspec()
            return given + [
                ax
                for ax in filter(self._is_divided, others)
                if np.allclose(layout.cell(ax), layout.cell(first))
                or (spec is not None and own_locator(ax).get_subplotspec() == spec)
            ]
        grids = {ax.get_gridspec() for ax in given} - {None}
        others = [a for a in others if a.get_gridspec() in grids and not own_locator(a)]
        if self.is_inset or not others:
            return given
        marginals = [a for a in others if any(self._is_marginal(a, p) for p in given)]
        area = union(np.array([layout.cell(ax) for ax in given + marginals]))
        return given + [
            ax for ax in others if ((layout.cell(ax) - area) * OUTWARD < 0.01).all()
        ]

    def _is_marginal(self, ax: Axes, plot: Axes) -> bool:
        own, its = self._layout.cell(ax), self._layout.cell(plot)
        thin = own[2:] - own[:2] < _MARGINAL_SHARE * (its[2:] - its[:2])
        shared = plot.get_shared_x_axes(), plot.get_shared_y_axes()
        return any(
            thin[1 - dim]
            and shared[dim].joined(plot, ax)
            and np.allclose(own[dim::2], its[dim::2])
            for dim in (0, 1)
        )


def _ratio(ax: Axes) -> float:
    """Return the height over the width that an Axes keeps, or NaN."""
    shape: Any = ax.get_box_aspect()
    if shape is not None:
        return 1.0 if np.ndim(shape) else float(shape)  # a 3-D Axes is square
    aspect = ax.get_aspect()
    if aspect == "auto" or ax.get_adjustable() != "box":
        return np.nan
    return float(aspect * ax.get_data_ratio())


def _anchor(ax: Axes) -> tuple[float, float]:
    anchor = ax.get_anchor()
    return Bbox.coefs[anchor] if isinstance(anchor, str) else anchor
