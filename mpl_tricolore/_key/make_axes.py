"""Makes room for a key: in the user's Axes, inside the plot, or beside it.

A `KeySpace` is a box that follows an Axes through resizes and layout engines. The
triangle is a further Axes, whose locator fits it and its texts into that box.

matplotlib's own way to make room beside several Axes is undone by tight layout, so
there we add a row or a column to their grid. In those functions, an *axis* is 0 for
rows and 1 for columns.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib import colorbar
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure, SubFigure
from matplotlib.gridspec import (
    GridSpec,
    GridSpecBase,
    GridSpecFromSubplotSpec,
    SubplotSpec,
)
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox

from .._diagram.axes import TricoloreAxes
from .._input.types import Properties
from .._math.types import Floats, Ints
from .._mpl.axes import set_position
from .._mpl.compat import (
    BareAxes,
    get_nested_spacing,
    get_parent_spec,
    set_parent_spec,
    unlist_colorbar,
)
from .._mpl.text import LINE_HEIGHT
from .options import LOCATIONS, LOCS, Anchor, KeyOptions

# A key's width in font sizes: what it needs at least, and what it can use.
_NARROWEST, _WIDEST = 9.5, 18
#: The share of the parents that a key asks for: inside, beside, and above or below.
_INSIDE_SHARE, _BESIDE_SHARE, _BELOW_SHARE = 0.36, 0.46, 0.42
#: The most that it gets beside them, and above or below. A legend may take more.
_MAX_BESIDE, _MAX_BELOW, _MAX_LEGEND = 0.5, 0.58, 0.65
#: The default gap to the plot, as a fraction of the parents: inside, and outside.
_INSIDE_PAD, _OUTSIDE_PAD = 0.015, 0.025

_ANCHORS: dict[str, Any] = dict(zip(LOCATIONS, "EWNS", strict=True))
_PLACEHOLDER_FRACTION = 1e-3


def check_parents(parents: list[Axes], options: KeyOptions) -> list[Axes]:
    """Return the Axes that are to give the room."""
    if options.cax is not None:
        return [options.cax]
    if not parents:
        raise ValueError(
            "The mappable is not in an Axes, so there is nowhere to put its key; "
            "pass ax= or cax=."
        )
    if options.inside and len(parents) > 1:
        raise ValueError("loc puts the key inside one Axes; pass one as ax.")
    return parents


def make_axes(
    parents: list[Axes], options: KeyOptions
) -> tuple["KeySpace", TricoloreAxes]:
    """Take the room from the *parents*, and add the triangle's Axes."""
    root: Any = parents[0].get_figure(root=True)
    current = root.gca()
    em, rows = options.label_size, options.extra_rows
    if options.cax is not None:
        space = KeySpace(options.cax)
    elif options.inside:
        pad = _INSIDE_PAD if options.pad is None else options.pad
        space = InsetSpace(parents[0], options.anchor, options.shrink, pad, em, rows)
    else:
        space = SideSpace(
            parents,
            options.location,
            em=em,
            fraction=options.fraction,
            shrink=options.shrink,
            pad=options.pad,
            rows=rows,
        )
    triangle = _add_triangle(space.ax, users_ax=options.cax is not None)
    root.sca(current)
    return space, triangle


def list_axes(ax: Axes | Iterable[Axes] | None) -> list[Axes]:
    """Return one Axes or several, however they are nested, as a list."""
    if ax is None:
        return []
    several = ax.values() if isinstance(ax, Mapping) else ax
    listed = list(several) if isinstance(several, Iterable) else [ax]
    parents = list(np.array(listed, dtype=object).flat)
    if not parents or not all(isinstance(parent, Axes) for parent in parents):
        raise TypeError(f"ax={ax!r} is not an Axes; pass one, or a list of them.")
    if len({parent.figure for parent in parents}) > 1:
        raise ValueError("ax holds Axes of several figures; pass those of one.")
    return parents


def _add_triangle(ax: Axes, *, users_ax: bool) -> TricoloreAxes:
    """Add the key's Axes on top of *ax*, unless the user has made one to be it."""
    if users_ax and isinstance(ax, TricoloreAxes) and ax.get_axes_locator() is None:
        return ax
    if users_ax:
        ax.set_axis_off()
    triangle = TricoloreAxes(ax.figure, (0, 0, 1, 1), label="<colorkey triangle>")
    if ax in ax.figure.axes:
        triangle.set_zorder(ax.get_zorder())
        ax.figure.add_axes(triangle)
    else:  # an inset, which its figure does not list
        ax.add_child_axes(triangle)
    return triangle


class KeySpace:
    """The whole of an Axes that the user has set aside."""

    def __init__(self, ax: Axes) -> None:
        self.ax = ax

    def box(self, renderer: RendererBase) -> Bbox:
        """Return the room in display coordinates."""
        locator = self.ax.get_axes_locator()
        if locator is None or hasattr(locator, "space"):  # a `KeyLocator`
            position = self.ax.get_position(original=True)
        else:
            position = locator(self.ax, renderer)
        return self._to_display(position)

    def locate(self, ax: Axes, renderer: RendererBase) -> Bbox:
        """Serve as the locator of an Axes that fills the room."""
        return self.box(renderer).transformed(self.ax.figure.transSubfigure.inverted())

    def anchor(self, size: Floats) -> Anchor:
        """Return where in the room a key of *size* pixels sits."""
        return 0.5, 0.5

    def subplotspec(self) -> SubplotSpec | None:
        """Return the grid cell with which tight layout should count the key."""
        return self.ax.get_subplotspec()

    def remove(self, triangle: Axes, *, keep: Axes | None = None) -> None:
        """Remove the key's Axes but for *keep*, and give the room back.

        Either may be gone already.
        """
        if triangle is not self.ax and _is_in_figure(triangle):
            triangle.remove()
        if self.ax is not keep and _is_in_figure(self.ax):
            self.release()

    def release(self) -> None:
        """Give the room back."""
        self.ax.remove()

    def _to_display(self, position: Bbox) -> Bbox:
        return position.transformed(self.ax.figure.transSubfigure)


class InsetSpace(KeySpace):
    """A part of the plot's own Axes, as for a legend."""

    def __init__(
        self,
        ax: Axes,
        loc: Anchor | None,
        shrink: float,
        pad: float,
        em: float,
        rows: int,
    ) -> None:
        super().__init__(ax)
        self._loc, self._shrink, self._pad, self._em = loc, shrink, pad, em
        self._rows = rows  # of text, beyond the three labels

    def _area(self) -> Bbox:
        area = self._to_display(self.ax.get_position())
        return area.padded(-self._pad * min(area.size))

    def box(self, renderer: RendererBase) -> Bbox:
        area = self._area()
        em = self._em * self.ax.figure.dpi / 72
        width = (
            np.clip(_INSIDE_SHARE * area.width, _NARROWEST * em, _WIDEST * em)
            * self._shrink
        )
        size = np.minimum([width, 1.1 * width + 1.1 * self._rows * em], area.size)
        return Bbox.from_bounds(0, 0, *size).anchored(self.anchor(size), area)

    def anchor(self, size: Floats) -> Anchor:
        return self._loc or self._emptiest(size)

    def _emptiest(self, size: Floats) -> Anchor:
        """Choose the corner that covers the fewest vertices, once."""
        points = [
            line.get_transform().transform(line.get_xydata()) for line in self.ax.lines
        ]
        for item in self.ax.collections:
            if len(np.asarray(item.get_offsets())) > 1:
                points.append(item.get_offset_transform().transform(item.get_offsets()))
            elif not hasattr(item, "get_coordinates"):  # a mesh fills all corners
                transform = item.get_transform()
                points += [transform.transform(p.vertices) for p in item.get_paths()]
        vertices = np.vstack([np.empty((0, 2)), *points])
        box, area = Bbox.from_bounds(0, 0, *size), self._area()
        corners = list(LOCS.values())[:4]
        self._loc = min(
            corners, key=lambda c: box.anchored(c, area).count_contains(vertices)
        )
        return self._loc

    def release(self) -> None:
        pass


def _is_in_figure(ax: Axes) -> bool:
    """Test that an Axes has not been removed, on its own or with all others."""
    figure = ax.get_figure(root=True)
    if figure is None:
        return False
    return ax in figure.axes or any(
        ax in _descendant_axes(other) for other in figure.axes
    )


def _descendant_axes(ax: Axes) -> list[Axes]:
    children: list[Axes] = list(ax.child_axes)  # type: ignore[arg-type]
    return [
        *children,
        *(inner for child in children for inner in _descendant_axes(child)),
    ]


class SideSpace(KeySpace):
    """A strip beside the *parents*, as for a colorbar.

    Its thickness is *fraction* of theirs, or *points*, or else what suits a
    key whose font has the size *em*, and which has *rows* of extra text.
    """

    def __init__(
        self,
        parents: list[Axes],
        location: str,
        *,
        em: float = 10,
        fraction: float | None = None,
        points: float | None = None,
        shrink: float = 1,
        pad: float | None = None,
        rows: int = 0,
    ) -> None:
        self._parents, self._location = parents, location
        self._em, self._fraction, self._points = em, fraction, points
        self._shrink, self._rows = shrink, rows
        self._dim = int(location in ("top", "bottom"))  # along which it is thick
        self._far = int(location in ("right", "top"))  # 1 if it lies past the parents
        self._saved = [
            (ax.get_position(original=True).frozen(), ax.get_anchor()) for ax in parents
        ]
        self._span = Bbox.union([box for box, _ in self._saved]).size
        root: Any = parents[0].get_figure(root=True)
        shared = {ax.get_gridspec() for ax in parents}
        self._on_grid = len(shared) == 1 and None not in shared
        #: Whether constrained layout keeps the strip free.
        self.managed = self._on_grid and isinstance(
            root.get_layout_engine(), ConstrainedLayoutEngine
        )
        current = root.gca()
        super().__init__(self._make_axes(_OUTSIDE_PAD if pad is None else pad))
        root.sca(current)
        self.ax.set_label("<key>")
        self.ax.set_axis_off()
        self.ax.set_navigate(False)
        for axis in self.ax.xaxis, self.ax.yaxis:
            axis.set_major_locator(NullLocator())

    def _make_axes(self, pad: float) -> Axes:
        parents = self._parents
        common: Properties = {"location": self._location, "pad": pad}
        ax: Axes
        if self.managed:
            # The engine sizes a colorbar from its parents, which it shrinks in turn,
            # and does not converge for one this wide. So the Axes is a thin
            # placeholder, and a spacer in it claims the thickness.
            ax, _ = colorbar.make_axes(
                parents, fraction=_PLACEHOLDER_FRACTION, **common
            )
            ax.add_artist(_Spacer(self))
            for parent in parents:
                # The engine mistakes the slack around a fixed aspect for room that
                # labels can use. Starting without any, its two passes are enough.
                set_position(parent, parent.get_position())
            return ax
        fraction = self._thickness() / self._parents_size()[self._dim]
        axis, after = 1 - self._dim, self._location in ("right", "bottom")
        if not self._on_grid:
            ax, _ = colorbar.make_axes(parents, fraction=fraction, **common)
            ax.set_box_aspect(None)
            return ax
        if len(parents) > 1:
            return _insert_row_or_column(parents, axis, after, fraction)
        parents[0].set_anchor(_ANCHORS[self._location])
        return _split_cell(parents[0], axis, after, fraction, pad)

    def _parents_size(self) -> Floats:
        """Return in points what the parents had at first, at today's figure size."""
        figure = self._parents[0].figure
        size: Floats = np.multiply(self._span, figure.bbox.size) * 72 / figure.dpi
        return size

    def _thickness(self) -> float:
        """Return the strip's thickness in points."""
        size = self._parents_size()
        length, other = size[self._dim], size[1 - self._dim]
        if self._fraction is not None:
            return float(self._fraction * length)
        if self._points is not None:
            return float(min(self._points, _MAX_LEGEND * length))
        least, most = np.array([_NARROWEST, _WIDEST]) * self._em
        if self._dim:  # a key is a little less tall than wide
            wanted = np.clip(_BELOW_SHARE * length, 0.9 * least, 0.85 * most)
            wanted += LINE_HEIGHT * self._rows * self._em
        else:  # it cannot use much more width than the parents have height
            wanted = np.clip(min(_BESIDE_SHARE * length, 1.2 * other), least, most)
        limit = _MAX_BELOW if self._dim else _MAX_BESIDE
        return float(min(wanted * self._shrink, limit * length))

    def strip(self) -> Bbox:
        """Return the whole strip in display coordinates."""
        box = self._to_display(self.ax.get_position(original=True))
        if not self.managed:
            return box
        size = np.array(box.size)
        size[self._dim] = self._thickness() * self.ax.figure.dpi / 72
        return Bbox([box.min, box.min + size])

    def box(self, renderer: RendererBase) -> Bbox:
        corners = self.strip().get_points().copy()
        if not self.managed and self._is_decorated():
            # Nothing else keeps the strip clear of the parents' tick labels.
            boxes = [ax.get_tightbbox(renderer) for ax in self._parents_and_twins()]
            edge = Bbox.union([box for box in boxes if box]).get_points()[self._far]
            low, high = corners[:, self._dim]
            middle = (low + high) / 2
            limits = (low, middle) if self._far else (middle, high)
            corners[1 - self._far, self._dim] = np.clip(edge[self._dim], *limits)
        along = min(self._shrink, 1)
        return Bbox(corners).expanded(*((along, 1) if self._dim else (1, along)))

    def _is_decorated(self) -> bool:
        """Test whether the parents may have labels on the key's side."""
        return self._location != "right" or any(
            ax.name != "rectilinear"
            or ax.child_axes
            or ax.yaxis.get_ticks_position() == "right"
            for ax in self._parents_and_twins()
            if ax.axison
        )

    def _parents_and_twins(self) -> list[Axes]:
        return [ax for parent in self._parents for ax in _with_twins(parent)]

    def release(self) -> None:
        spec: Any = self.ax.get_subplotspec()
        super().release()
        if spec is not None and len(self._parents) > 1:
            _remove_row_or_column(self._parents[0].figure, spec, 1 - self._dim)
        for parent, (box, anchor) in zip(self._parents, self._saved, strict=True):
            unlist_colorbar(parent, self.ax)
            parent.set_anchor(anchor)
            if spec is None:
                set_position(parent, box)
            elif len(self._parents) == 1:
                for ax in _with_twins(parent):
                    ax.set_subplotspec(get_parent_spec(spec.get_gridspec()))


class _Spacer(Artist):
    """Tells constrained layout how much room the key takes."""

    def __init__(self, space: SideSpace) -> None:
        super().__init__()
        self._space = space
        self.set_clip_on(False)

    def get_tightbbox(self, renderer: RendererBase | None = None) -> Bbox:
        return self._space.strip()


def _with_twins(ax: Axes) -> list[Axes]:
    """List an Axes and its twins."""
    spec = ax.get_subplotspec()
    twins = [a for a in ax.figure.axes if spec and a.get_subplotspec() == spec]
    return twins or [ax]


def _split_cell(
    parent: Axes, axis: int, after: bool, fraction: float, pad: float
) -> Axes:
    """Return a new Axes that takes *fraction* of the cell of *parent*."""
    spec: Any = parent.get_subplotspec()
    ratios = [1 - fraction - pad, fraction][:: 1 if after else -1]
    gap = 2 * pad / (1 - pad)  # a grid counts its gaps in mean cell sizes
    if axis:
        grid = spec.subgridspec(1, 2, width_ratios=ratios, wspace=gap)
    else:
        grid = spec.subgridspec(2, 1, height_ratios=ratios, hspace=gap)
    for ax in _with_twins(parent):
        ax.set_subplotspec(grid[int(not after)])
    return parent.figure.add_subplot(grid[int(after)], axes_class=BareAxes)


def _insert_row_or_column(
    parents: list[Axes], axis: int, after: bool, fraction: float
) -> Axes:
    """Return a new Axes beside the *parents*, with *fraction* of their joint size."""
    figure = parents[0].figure
    grid: Any = parents[0].get_gridspec()
    specs = [ax.get_subplotspec() for ax in parents]
    spans = np.array([_spans(spec) for spec in specs if spec is not None])
    cell = np.column_stack([spans[..., 0].min(axis=0), spans[..., 1].max(axis=0)])
    at = cell[axis, int(after)]
    ratios = _ratios(grid)
    taken = sum(ratios[axis][slice(*cell[axis])])
    ratios[axis].insert(at, taken * fraction / (1 - fraction))
    wider = _move_to_new_grid(figure, grid, ratios, axis, at, 1)
    cell[axis] = at, at + 1
    return figure.add_subplot(_subplotspec(wider, cell), axes_class=BareAxes)


def _remove_row_or_column(
    figure: Figure | SubFigure, spec: SubplotSpec, axis: int
) -> None:
    """Undo `_insert_row_or_column`, given the cell of the Axes that it made."""
    grid, at = spec.get_gridspec(), _spans(spec)[axis, 0]
    ratios = _ratios(grid)
    del ratios[axis][at]
    _move_to_new_grid(figure, grid, ratios, axis, at, -1)


def _move_to_new_grid(
    figure: Figure | SubFigure,
    old: Any,
    ratios: list[list[float]],
    axis: int,
    at: int,
    shift: int,
) -> GridSpecBase:
    """Move all that lies on a grid to a new one, shifting what follows *at*."""
    shape = len(ratios[0]), len(ratios[1])
    new: GridSpecBase
    sizes: Properties = {"height_ratios": ratios[0], "width_ratios": ratios[1]}
    if isinstance(old, GridSpecFromSubplotSpec):
        gaps = get_nested_spacing(old)
        new = get_parent_spec(old).subgridspec(*shape, **sizes, **gaps)
    else:
        own = {
            name: getattr(old, name) for name in old.locally_modified_subplot_params()
        }
        new = GridSpec(shape[0], shape[1], figure, **sizes, **own)  # type: ignore[arg-type]

    def moved(spec: SubplotSpec) -> SubplotSpec:
        spans = _spans(spec)
        spans[axis] += shift * (spans[axis] >= [at, at + 1])
        return _subplotspec(new, spans)

    for ax in figure.axes:
        spec, nested = ax.get_subplotspec(), None
        while spec is not None and spec.get_gridspec() is not old:
            nested = spec.get_gridspec()
            spec = get_parent_spec(nested)
        if spec is not None and nested is not None:
            set_parent_spec(nested, moved(spec))
        elif spec is not None:
            ax.set_subplotspec(moved(spec))
    for ax in figure.axes:
        if (spec := ax.get_subplotspec()) and ax.get_in_layout():
            ax.set_subplotspec(spec)  # which updates its position
    return new


def _ratios(grid: GridSpecBase) -> list[list[float]]:
    both = grid.get_height_ratios(), grid.get_width_ratios()
    return [np.asarray(ratios).tolist() for ratios in both]


def _spans(spec: SubplotSpec) -> Ints:
    """Return the first and the one-past-last row and column."""
    return np.array([[span.start, span.stop] for span in (spec.rowspan, spec.colspan)])


def _subplotspec(grid: GridSpecBase, spans: Ints) -> SubplotSpec:
    return grid[slice(*spans[0]), slice(*spans[1])]
