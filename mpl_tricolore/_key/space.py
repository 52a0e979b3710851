"""The room of a key: a box that follows the plot through resizes and layout engines.

The triangle is a further Axes, whose locator fits it and its texts into that box.
Lengths are in points.
"""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.gridspec import SubplotSpec
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from .._math.types import Bools, Floats
from .._mpl.axes import is_in_figure
from .._mpl.compat import BareAxes
from .._mpl.ink import Ink, has_plain_box
from .._mpl.placing import OUTWARD, Occupancy, union
from .._mpl.positions import FigureLayout, to_points, to_position
from .options import Anchor, KeyOptions
from .parents import Parents, is_key_axes
from .placement import SIDES, Page, Placement, best_placement, fit_placement

#: The side of the smallest good triangle, as a share of the figure's width and within
#: limits: just over an inch at the default size, and two thirds of one in a column.
_LEAST_SIDE_SHARE, _LEAST_SIDE_LIMITS = 0.205, (48, 76)
#: Where room is free, the side grows to this share of the plot's, up to so many sizes
#: of the font. Beside a small plot it may take a larger share, up to an inch.
_SIDE_SHARE, _LARGEST_SIDE, _SMALL_PLOT_SHARE = 0.28, 15, 0.34
#: The gap to the plot, in sides of the smallest triangle.
_GAP = 0.075
#: The gap to the frame of a key that the user has put inside, as a share of the plot.
_INSIDE_PAD = 0.015
#: The most of the plot that something of a fixed size, such as a legend, may take.
_MAX_FIXED_SHARE = 0.65

#: For a triangle with some side, gives the ``(n, 2)`` sizes that the key can have,
#: as usual or in a terse style.
Shapes = Callable[[float, bool, RendererBase | None], Floats]


class KeySpace:
    """A box beside or within the Axes *ax*. It stays if that is removed."""

    def __init__(self, ax: Axes, options: KeyOptions) -> None:
        self.ax, self._options = ax, options
        self._figure, self._spec = ax.figure, ax.get_subplotspec()
        self._room = ax.get_position(original=True)
        self._shapes: Shapes | None = None
        #: Whether the key lies on something, and so needs a frame by default.
        self.covers = False

    def attach(self, ax: Axes, shapes: Shapes) -> None:
        """Take the Axes that fills the room, and what it needs of it."""
        self._shapes = shapes

    def box(self, renderer: RendererBase | None) -> Bbox:
        """Return the room in display coordinates."""
        if is_in_figure(self.ax):
            self._room = self._find_position(renderer)
        return self.last_box()

    def last_box(self) -> Bbox:
        """Return the room as it was last found, which is quicker."""
        return self._room.transformed(self._figure.transSubfigure)

    def least_size(self, renderer: RendererBase | None) -> Floats:
        """Return the width and height that the key needs to read well."""
        assert self._shapes is not None
        size: Floats = self._shapes(self._least_side(), False, renderer)[0]
        return size

    def anchor(self) -> Anchor:
        """Return where in the room a smaller key sits."""
        return 0.5, 0.5

    def subplotspec(self) -> SubplotSpec | None:
        """Return the grid cell with which tight layout should count the key."""
        if is_in_figure(self.ax):
            self._spec = self.ax.get_subplotspec()
        return self._spec

    def forget(self) -> None:
        """Find the room anew, since the key needs another size."""

    def reset(self) -> None:
        """Put back any Axes that have made room, until the room is next asked for."""

    def layout_box(self, renderer: RendererBase | None) -> Bbox | None:
        """Return what a layout engine should count, if not the key itself."""
        return None

    def remove(self, triangle: Axes, *, keep: Axes | None = None) -> None:
        """Remove the key's Axes but for *keep*, and give the room back.

        Either may be gone already.
        """
        if triangle is not self.ax and is_in_figure(triangle):
            triangle.remove()
        self.release(keep)

    def release(self, keep: Axes | None = None) -> None:
        """Give the room back."""

    def _find_position(self, renderer: RendererBase | None) -> Bbox:
        """Return the room in fractions of the figure."""
        raise NotImplementedError

    def _least_side(self) -> float:
        root: Any = self._figure.get_figure(root=True)
        width, height = 72 * root.get_size_inches()
        width = max(width, np.sqrt(width * height * 4 / 3))  # height makes up for it
        return float(np.clip(_LEAST_SIDE_SHARE * width, *_LEAST_SIDE_LIMITS))

    def _largest_scale(self, plots: Floats) -> float:
        """Return how many times its least size the key may have, beside *plots*.

        It should outweigh neither all of them nor one, so it goes by both sizes.
        """
        boxes = np.vstack([union(plots), plots])
        whole, *each = np.prod(boxes[:, 2:] - boxes[:, :2], axis=1)
        length = (whole * max(each)) ** 0.25
        small = min(_SMALL_PLOT_SHARE * length, _LEAST_SIDE_LIMITS[1])
        side = min(_SIDE_SHARE * length, _LARGEST_SIDE * self._options.label_size)
        return float(max(max(side, small) / self._least_side(), 1))


class CaxSpace(KeySpace):
    """The whole of an Axes that the user has set aside."""

    def _find_position(self, renderer: RendererBase | None) -> Bbox:
        locator: Any = self.ax.get_axes_locator()
        if locator is None or is_key_axes(self.ax):
            return self.ax.get_position(original=True)
        position: Bbox = locator(self.ax, renderer)
        return position

    def release(self, keep: Axes | None = None) -> None:
        if self.ax is not keep and is_in_figure(self.ax):
            self.ax.remove()


class InsetSpace(KeySpace):
    """The place in the plot's own Axes that the user has named, as for a legend."""

    def __init__(self, ax: Axes, options: KeyOptions) -> None:
        super().__init__(ax, options)
        self.covers = True

    def anchor(self) -> Anchor:
        assert self._options.anchor is not None
        return self._options.anchor

    def _find_position(self, renderer: RendererBase | None) -> Bbox:
        options = self._options
        plot = to_points(self.ax.get_position(), self.ax)
        pad = _INSIDE_PAD if options.pad is None else options.pad
        area = Bbox(plot.reshape(2, 2)).padded(-pad * min(plot[2:] - plot[:2]))
        if options.fraction is not None:
            size = np.array([options.fraction * (plot[2] - plot[0]), np.inf])
        else:
            size = self.least_size(renderer) * self._largest_scale(plot[None])
        room = Bbox.from_bounds(0, 0, *np.minimum(size * options.shrink, area.size))
        return to_position(room.anchored(self.anchor(), area).extents, self.ax)


class _Reservation(NamedTuple):
    """A strip that constrained layout keeps free."""

    side: str
    size: Floats  #: of the key
    margins: Floats  #: left, bottom, right and top; one of them is the strip


class ParentSpace(KeySpace):
    """Room that the *parents* have to spare or give up, found anew at each draw.

    Unless it *grows*, it has the size of its shapes.
    """

    def __init__(
        self, parents: list[Axes], options: KeyOptions, *, grows: bool = True
    ) -> None:
        super().__init__(parents[0], options)
        self._parents, self._grows = parents, grows
        self._layout = FigureLayout.of(parents[0].get_figure(root=True))  # type: ignore[arg-type]
        self._inks: dict[Axes, Ink] = {}  # of those parents that have been asked
        self._last: tuple[object, Placement] | None = None
        self._reserved: _Reservation | None = None
        self._filler: Axes | None = None
        self.is_own_filler = False  #: whether the spacer stands for the content
        #: An empty Axes that covers the room, and speaks for it to a layout engine.
        self.spacer = None if options.inside else _Spacer(self)

    def attach(self, ax: Axes, shapes: Shapes) -> None:
        super().attach(ax, shapes)
        self._filler, self.is_own_filler = self.spacer or ax, ax is self.spacer
        self._layout.claims.append(self)
        if not Parents(self._parents, self._layout, None).has_fixed_shape:
            self._layout.arrange(None)  # a map waits for its limits and its base map

    def release(self, keep: Axes | None = None) -> None:
        if self.spacer is not None and is_in_figure(self.spacer):
            self.spacer.remove()
        self._layout.discard(self)

    def box(self, renderer: RendererBase | None) -> Bbox:
        self._layout.refresh(renderer)
        return self.last_box()

    def subplotspec(self) -> SubplotSpec | None:
        if (corner := self._corner_parent()) is not None:
            self._spec = corner.get_subplotspec()
        return self._spec

    def forget(self) -> None:
        self._last = None
        self._layout.forget()

    def reset(self) -> None:
        self._layout.restore()

    def layout_box(self, renderer: RendererBase | None) -> Bbox:
        """Return a parent's cell with its labels, wherever the plot has moved in it.

        Constrained layout keeps Axes equally large, so there it holds the key too.
        """
        cell = self._own_cell()
        if present := self._present_parents():
            parents = Parents(present, self._layout, renderer)
            margins = self._labels(parents, renderer)
            self._reserve(parents, margins, renderer)
            # Only the sides that this parent has in common with the whole plot count.
            cells = np.array([self._layout.cell(ax) for ax in parents.axes])
            corner = self._corner_parent()
            assert corner is not None
            outer = np.isclose(self._layout.cell(corner), union(cells))
            cell = cell + (margins + self._reserved_margins) * outer * OUTWARD
        return Bbox(cell.reshape(2, 2) * self._figure.dpi / 72)

    # What `FigureLayout` asks for

    def is_frozen(self) -> bool:
        return self._filler is None or not is_key_axes(self._filler)

    def inputs(self) -> object:
        return [(ax.viewLim.bounds, ax.get_aspect()) for ax in self._parents]

    def take_room(self, renderer: RendererBase | None) -> None:
        present = self._present_parents()
        if not present:
            return
        parents = Parents(present, self._layout, renderer)
        if not parents.has_managed_neighbors:
            self._reserved = None
        margins = self._margins_in_line()
        labels = self._labels(parents, renderer)
        page = parents.page(labels, margins, self._earlier_keys())
        if self._options.fraction is not None and not self._options.inside:
            page = page.without_margins(margins)  # the share is the plot's to give
        found = self._decide(parents, page, renderer)
        self._layout.move(parents.axes, found.cells, rigid=page.rigid)
        self._room = to_position(found.key, present[0])
        plots = Occupancy(page.drawn(found.cells))
        on_plot = found.side is None and not plots.is_free(found.key)[0]
        self.covers = parents.is_inset or (on_plot and present[0].axison)

    # Deciding

    def _decide(
        self, parents: Parents, page: Page, renderer: RendererBase | None
    ) -> Placement:
        """Place the key, unless all is as it was the last time."""
        if (reserved := self._reserved) is not None:
            gap = reserved.margins.max() - reserved.size[SIDES[reserved.side][0]]
            fixed = replace(page, pinned=True)  # in line with its neighbors
            return fixed.beside(reserved.side, reserved.size, gap, stretch=1)
        wider = parents.with_engine_pad(page)
        given = [getattr(page, field.name) for field in fields(page)]
        given += [self.least_size(renderer), self._may_overlap(page)]
        state = [np.asarray(item).tobytes() for item in given], wider is None
        asked = [ax for ax in parents.axes if ax in self._inks]
        current = [ax for ax in asked if self._has_current_ink(ax)]
        if self._last is not None and self._last[0] == state and current == asked:
            return self._last[1]
        self._inks = {ax: self._inks[ax] for ax in current}
        found = self._place(parents, page, renderer)
        if wider and not page.can_afford(found.kept) and self._options.fraction is None:
            found = self._place(parents, wider, renderer)
        self._last = state, found
        return found

    def _place(
        self, parents: Parents, page: Page, renderer: RendererBase | None
    ) -> Placement:
        options = self._options
        assert self._shapes is not None
        measure = partial(self._shapes, self._least_side())
        shapes = measure(False, renderer)
        sides, whole = self._sides(parents), page.area[2:] - page.area[:2]
        dim = SIDES[sides[0]][0]
        gap = self._gap(page, dim)
        if options.fraction is not None and not options.inside:
            size = whole * min(options.shrink, 1)
            size[dim] = options.fraction * whole[dim]
            return page.beside(sides[0], size, gap, stretch=1)
        may_overlap = len(sides) > 1 and self._may_overlap(page)
        place = partial(
            best_placement,
            page,
            gap=gap,
            sides=sides,
            is_free=partial(self._is_free, parents.axes) if may_overlap else None,
            map_scales=1 if parents.has_managed_neighbors else None,
            prefer_inside=options.inside,
        )
        if options.fraction is not None:
            width = options.fraction * options.shrink * (page.plot[2] - page.plot[0])
            return place(shapes[:1], [width / shapes[0, 0]])
        if not self._grows:
            return place(np.minimum(shapes, _MAX_FIXED_SHARE * whole), [1])
        share = parents.managed_share(len(self._layout.claims))
        is_one = np.allclose(page.cells, page.area)
        largest = self._largest_scale(page.cells if is_one else page.drawn(page.cells))
        terse = partial(measure, True, renderer)
        found = fit_placement(place, shapes, terse, page, largest, share)
        if options.shrink != 1:
            found = place(shapes, [found.scale * options.shrink])
        return found

    def _sides(self, parents: Parents) -> list[str]:
        """List the sides that the key may take."""
        options = self._options
        if options.location is not None:
            return [options.location]
        if options.inside or parents.has_fixed_shape:
            return ["right", "bottom"]
        cells = np.array([self._layout.cell(ax) for ax in parents.axes])
        x0, y0, x1, y1 = cells[0]
        is_plain = np.allclose(cells, cells[0]) and x1 - x0 > y1 - y0
        return ["right"] if is_plain else ["right", "bottom"]

    def _labels(self, parents: Parents, renderer: RendererBase | None) -> Floats:
        """Measure the plot's labels, which is slow, unless they cannot matter."""
        if self._sides(parents) != ["right"] or parents.has_fixed_shape:
            return parents.labels()
        _, bottom, _, top = self._area()
        if self.least_size(renderer)[1] <= top - bottom:
            return np.zeros(4) if parents.is_bare_on_right() else parents.labels()
        # The key reaches down to the ticks, and the last may come to stand at the end.
        overhang = parents.tick_overhang() if self._grows else 0  # a legend has a pad
        return np.maximum(parents.labels(), [0, 0, overhang, 0])

    def _may_overlap(self, page: Page) -> bool:
        """Test whether the key may lie on the plot's box. No later key may move it."""
        later = self._layout.claims[self._layout.claims.index(self) + 1 :]
        for claim in later:
            if isinstance(claim, ParentSpace) and {*claim._parents} & {*self._parents}:
                return False
        single = bool(np.allclose(page.cells, page.cells[0]))
        plain = all(map(has_plain_box, self._parents))
        return single and plain and (page.rigid or self._options.inside)

    def _is_free(self, axes: list[Axes], boxes: Floats, scale: float) -> Bools:
        free = np.ones(len(boxes), dtype=bool)
        for ax in axes:
            if not self._has_current_ink(ax):
                self._inks[ax] = Ink(ax)
            ink = self._inks[ax]
            texts = ink.text_boxes
            growth = np.tile(texts[:, 2:] - texts[:, :2], 2) * (1 / scale - 1)
            free &= ink.is_free(boxes)
            free &= Occupancy(texts + growth * OUTWARD).is_free(boxes)
        return free

    def _has_current_ink(self, ax: Axes) -> bool:
        locator: Any = ax.get_axes_locator()
        ax.apply_aspect(locator and locator(ax, None))
        return ax in self._inks and self._inks[ax].is_current(ax)

    def _reserve(
        self, parents: Parents, labels: Floats, renderer: RendererBase | None
    ) -> None:
        """Decide what constrained layout should set aside.

        That goes by the plain grid, since the engine's own result depends on it.
        """
        self._reserved = None
        if not parents.has_managed_neighbors:
            return
        page = parents.page(labels, np.zeros(4), np.empty((0, 4)), nominal=True)
        found = self._place(parents, page, renderer)
        if found.side is not None:  # where a map has slack, that costs it nothing
            dim, far = SIDES[found.side]
            margins = np.zeros(4)
            size = found.key[2:] - found.key[:2]
            margins[dim + 2 * far] = size[dim] + self._gap(page, dim)
            self._reserved = _Reservation(found.side, size, margins)

    @property
    def _reserved_margins(self) -> Floats:
        return np.zeros(4) if self._reserved is None else self._reserved.margins

    def _margins_in_line(self) -> Floats:
        """Return what any key has had reserved along the same edges of the grid."""
        margins = np.zeros(4)
        for claim in self._layout.claims:
            if isinstance(claim, ParentSpace) and claim._reserved is not None:
                in_line = np.isclose(claim._area(), self._area())
                margins = np.maximum(margins, claim._reserved.margins * in_line)
        return margins

    def _area(self) -> Floats:
        cells = [self._layout.cell(ax) for ax in self._present_parents()]
        return union(np.array(cells)) if cells else np.full(4, np.nan)

    def _gap(self, page: Page, dim: int) -> float:
        if self._options.pad is None:
            return _GAP * self._least_side()
        return float(self._options.pad * np.ptp(page.area[dim::2]))

    def _present_parents(self) -> list[Axes]:
        return [ax for ax in self._parents if is_in_figure(ax)]

    def _corner_parent(self) -> Axes | None:
        """Return the parent that is nearest to the key's side."""
        sign = -1 if self._options.location in ("left", "top") else 1
        side = self._reserved.side if self._reserved else self._options.location
        dim = SIDES[side or "right"][0]

        def nearness(ax: Axes) -> list[float]:
            x0, y0, x1, y1 = self._layout.cell(ax).round(3)
            across, down = (x1, -y0) if sign > 0 else (-x0, y1)
            return [down, across] if dim else [across, down]

        return max(self._present_parents(), key=nearness, default=None)

    def _own_cell(self) -> Floats:
        """Return the cell against which the layout engine will measure."""
        root: Any = self._figure.get_figure(root=True)
        spec: Any = self.subplotspec()
        position = self._room if spec is None else spec.get_position(self._figure)
        if self.spacer is not None and root.get_constrained_layout():
            position = self.spacer.get_position(original=True)
        return to_points(position, self._filler or self.ax)

    def _earlier_keys(self) -> Floats:
        earlier = self._layout.claims[: self._layout.claims.index(self)]
        boxes = [
            to_points(claim._room, claim._filler)
            for claim in earlier
            if isinstance(claim, ParentSpace) and claim._filler is not None
        ]
        return np.reshape(boxes, (-1, 4))


def reserve_room(ax: Axes, options: KeyOptions, size: ArrayLike) -> ParentSpace:
    """Take room from *ax* for a key of another kind, which needs at least *size*."""
    space = ParentSpace([ax], options)
    assert space.spacer is not None
    space.attach(space.spacer, partial(_same_size, np.array([size], dtype=float)))
    return space


def _same_size(
    size: Floats, side: float, terse: bool, renderer: RendererBase | None
) -> Floats:
    return size


class SpaceLocator:
    """The locator of an Axes that fills a *space*."""

    def __init__(self, space: KeySpace) -> None:
        self.space = space

    def get_subplotspec(self) -> SubplotSpec | None:
        """Tell tight layout which grid cell the key belongs to.

        It asks before it measures the Axes, and must find them in their cells.
        """
        self.space.reset()
        return self.space.subplotspec()

    def __call__(self, ax: Any, renderer: RendererBase) -> Bbox:
        # Behind a triangle, which finds the room itself, an empty Axes need not.
        box = self.space.box(renderer) if ax.child_axes else self.space.last_box()
        return box.transformed(ax.figure.transSubfigure.inverted())


class _Spacer(BareAxes):
    def __init__(self, space: ParentSpace) -> None:
        self._space = space
        figure = space.ax.figure
        root: Any = figure.get_figure(root=True)
        current = root.gca()
        super().__init__(figure, space.ax.get_position(original=True), label="<key>")
        self.set(navigate=False, zorder=space.ax.get_zorder() - 1)
        self.set_axis_off()
        self.set_axes_locator(SpaceLocator(space))
        for axis in self.xaxis, self.yaxis:
            axis.set_major_locator(NullLocator())
        self.get_subplotspec()
        figure.add_axes(self)
        root.sca(current)

    def get_subplotspec(self) -> SubplotSpec | None:
        """Follow the parent's, which a colorbar may have changed."""
        spec = self._space.subplotspec()
        if spec is not None and spec is not super().get_subplotspec():
            self.set_subplotspec(spec)
        return spec

    def draw(self, renderer: RendererBase) -> None:
        if self.child_axes:
            super().draw(renderer)
        else:
            locator: Any = self.get_axes_locator()
            self.apply_aspect(locator and locator(self, renderer))

    def get_tightbbox(
        self, renderer: RendererBase | None = None, *args: Any, **kwargs: Any
    ) -> Bbox | None:
        if kwargs.get("for_layout_only"):
            return self._space.layout_box(renderer)
        room = self._space.box(renderer)
        if not self._space.is_own_filler:  # a triangle is counted by itself
            return room.expanded(0, 0)
        inner = [ax.get_tightbbox(renderer) for ax in self.child_axes]
        return Bbox.union([box for box in inner if box] or [room])
