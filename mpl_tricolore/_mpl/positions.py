"""Moves Axes after the figure has been laid out, and without touching their grid.

A layout engine, ``subplots_adjust``, a locator or the user gives each Axes a *cell*.
Just before each draw, `FigureLayout` puts all Axes back in their cells, and lets each
of its claims move them anew. So the engines never see two layouts at once, and a
claim sees the size, the limits and the artists that the figure has by then.

Boxes are rows ``(x0, y0, x1, y1)``, in points from the figure's corner.
"""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.layout_engine import (
    ConstrainedLayoutEngine,
    LayoutEngine,
    PlaceHolderLayoutEngine,
)
from matplotlib.transforms import Bbox, BboxBase
from numpy.typing import ArrayLike

from .._math.types import Floats
from .axes import BeforeDraw, is_in_figure, set_position


def to_points(box: BboxBase, ax: Axes) -> Floats:
    """Convert a position of *ax*, which is in fractions of its figure."""
    pixels = ax.figure.transSubfigure.transform(box.get_points())
    return np.ravel(pixels * 72 / ax.figure.dpi)


def to_position(box: ArrayLike, ax: Axes) -> Bbox:
    """Undo `to_points`."""
    pixels = np.reshape(box, (2, 2)) * ax.figure.dpi / 72
    return Bbox(ax.figure.transSubfigure.inverted().transform(pixels))


class _MovedLocator:
    """Stands in for the locator of an Axes that has been moved."""

    def __init__(self, inner: Any, position: Bbox) -> None:
        self.inner, self._position = inner, position

    def __call__(self, ax: Any, renderer: RendererBase) -> Bbox:
        return self._position

    def get_subplotspec(self) -> SubplotSpec | None:
        return getattr(self.inner, "get_subplotspec", type(None))()


def own_locator(ax: Axes) -> Any:
    """Return the locator that *ax* has of itself, if any."""
    locator = ax.get_axes_locator()
    return locator.inner if isinstance(locator, _MovedLocator) else locator


class _Slot:
    """The cell of one Axes, and where it has been moved from there."""

    def __init__(self, ax: Axes) -> None:
        self._ax = ax
        self.cell = self._moved = ax.get_position(original=True)
        #: The cell that it had before the user set its position, if they have.
        self.former: Bbox | None = None

    def update(self, *, constrained: bool) -> None:
        """Take a position that someone else has set as the new cell."""
        ax = self._ax
        now, spec = ax.get_position(original=True), ax.get_subplotspec()
        if np.array_equal(now, self._moved):
            return
        on_grid = spec is not None and np.allclose(now, spec.get_position(ax.figure))  # type: ignore[arg-type]
        self.former = None if on_grid or constrained else self.former or self.cell
        self.cell = self._moved = now

    def move(self, position: Bbox) -> None:
        locator = own_locator(self._ax)
        if locator is not None:
            self._ax.set_axes_locator(_MovedLocator(locator, position))
        elif not np.array_equal(position, self._ax.get_position(original=True)):
            set_position(self._ax, position)
        self._moved = self._ax.get_position(original=True)

    def restore(self) -> None:
        self._ax.set_axes_locator(own_locator(self._ax))
        if not np.array_equal(self.cell, self._ax.get_position(original=True)):
            set_position(self._ax, self.cell)
        self._moved = self.cell


class Claim(Protocol):
    """Something that needs room from some Axes."""

    def is_frozen(self) -> bool:
        """Tell whether its place has been fixed, as ``bbox_inches="tight"`` does."""

    def inputs(self) -> object:
        """Return what its place depends on, as far as that is quick to find."""

    def take_room(self, renderer: RendererBase | None) -> None:
        """Move the Axes, with `FigureLayout.move`."""


class FigureLayout(BeforeDraw):
    """The claims on one figure's Axes, in the order in which they were made."""

    def __init__(self) -> None:
        super().__init__(self._before_draw)
        self.claims: list[Claim] = []
        self._slots: dict[Axes, _Slot] = {}
        self._rigid: dict[Axes, bool] = {}  # for each Axes that a claim has moved
        self._state: object = None
        self._busy = self._is_fresh = False
        self._engine: LayoutEngine | None = None

    @classmethod
    def of(cls, figure: Figure) -> "FigureLayout":
        """Return the one of *figure*, which is added if there is none."""
        found = next((item for item in figure.artists if isinstance(item, cls)), None)
        if found is None:
            figure.add_artist(found := cls())
        return found

    @property
    def engine(self) -> LayoutEngine | None:
        """The engine whose layout the figure has, even if it is switched off.

        ``savefig`` does that between its two draws.
        """
        root: Any = self.get_figure(root=True)
        if not isinstance(now := root.get_layout_engine(), PlaceHolderLayoutEngine):
            self._engine = now
        return self._engine

    def is_constrained(self, ax: Axes) -> bool:
        """Test whether constrained layout places *ax*."""
        return (
            isinstance(self.engine, ConstrainedLayoutEngine)
            and ax.get_subplotspec() is not None
            and ax.get_in_layout()
        )

    def discard(self, claim: Claim) -> None:
        """Give the room of *claim* back."""
        self.claims = [other for other in self.claims if other is not claim]
        self.restore()
        figure = self.get_figure(root=True)
        if not self.claims and figure is not None and self in figure.artists:
            figure.artists.remove(self)

    def refresh(self, renderer: RendererBase | None) -> None:
        """Arrange, if something obvious has changed."""
        if not self._busy and self._inputs() != self._state:
            self.arrange(renderer)
            self._is_fresh = True
            for ax in self._slots:
                ax.stale = False  # so that a change shows

    def forget(self) -> None:
        """Have the next `refresh` arrange in any case."""
        self._state = None

    def arrange(self, renderer: RendererBase | None) -> None:
        """Put all Axes back, and have each claim take its room."""
        claims = [claim for claim in self.claims if not claim.is_frozen()]
        if self._busy or not claims:
            return
        self._busy = True
        try:
            self.restore()
            for claim in claims:
                claim.take_room(renderer)
            self._align(renderer)
            self._state = self._inputs()
        finally:
            self._busy = False

    def restore(self) -> None:
        """Put all Axes back in their cells."""
        self._slots = {ax: s for ax, s in self._slots.items() if is_in_figure(ax)}
        self._rigid, self._state = {}, None
        for ax, slot in self._slots.items():  # all first, since twins move together
            slot.update(constrained=self.is_constrained(ax))
        for slot in self._slots.values():
            slot.restore()

    def box(self, ax: Axes, renderer: RendererBase | None) -> Floats:
        """Return what *ax* may fill now, before its aspect is applied."""
        locator: Any = ax.get_axes_locator()
        position = locator(ax, renderer) if locator else ax.get_position(original=True)
        return to_points(position, ax)

    def cell(self, ax: Axes) -> Floats:
        """Return what *ax* would fill without any claim."""
        slot = self._slot(ax)
        slot.update(constrained=self.is_constrained(ax))
        return to_points(slot.cell, ax)

    def former_cell(self, ax: Axes) -> Floats | None:
        """Return the cell that the user has moved *ax* out of, if they have."""
        former = self._slot(ax).former
        return None if former is None else to_points(former, ax)

    def move(self, axes: Iterable[Axes], boxes: Floats, *, rigid: bool) -> None:
        """Move Axes until the next draw. If *rigid*, they must stay as they are put."""
        slots = [self._slot(ax) for ax in axes]  # first, since twins move together
        for ax, slot, box in zip(axes, slots, boxes, strict=True):
            slot.move(to_position(box, ax))
            self._rigid[ax] = rigid

    def _before_draw(self, renderer: RendererBase) -> None:
        """Arrange, unless the start of this draw has, and nothing has moved since."""
        fresh, self._is_fresh = self._is_fresh, False
        changed = any(ax.stale for ax in self._slots) or self._inputs() != self._state
        if changed or not fresh:
            self.arrange(renderer)

    def _slot(self, ax: Axes) -> _Slot:
        if ax not in self._slots:
            self._slots[ax] = _Slot(ax)
        return self._slots[ax]

    def _inputs(self) -> object:
        root: Any = self.get_figure(root=True)
        return (
            root.get_size_inches().tolist(),
            len(root.get_children()),
            [ax.get_position(original=True).bounds for ax in self._slots],
            [claim.inputs() for claim in self.claims],
        )

    def _align(self, renderer: RendererBase | None) -> None:
        """Keep Axes in line that share an axis, and were in line along it."""
        moved = [ax for ax in self._rigid if own_locator(ax) is None]
        for ax in moved:
            for dim, shared in enumerate(
                [ax.get_shared_x_axes(), ax.get_shared_y_axes()]
            ):
                for other in shared.get_siblings(ax):
                    if other is ax or other.figure is not ax.figure:
                        continue
                    if self._rigid.get(other) or own_locator(other) is not None:
                        continue
                    if np.allclose(self.cell(other)[dim::2], self.cell(ax)[dim::2]):
                        self._follow(other, dim, self.box(ax, renderer)[dim::2])

    def _follow(self, ax: Axes, dim: int, span: Floats) -> None:
        box = self.box(ax, None)
        if ax in self._rigid:  # it has given room itself, and may only give more
            span = np.clip(span, *box[dim::2])
        box[dim::2] = span
        self._slot(ax).move(to_position(box, ax))
