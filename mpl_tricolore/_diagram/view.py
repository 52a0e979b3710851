"""How a diagram looks at the triangle. A key steers its Axes through this."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import Collection
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform

from .._math.types import BARYCENTER, Floats, Triple
from .choice import TickCandidates
from .geometry import Centering, Triangle, perturb
from .plan import AxisSpec, TickLayout, layout_sides
from .spokes import layout_spokes
from .transforms import GridLines, Recentering

if TYPE_CHECKING:
    from .axis import ShareAxis
    from .hooks import PerturbedAxes

_KEPT_PLANS = 12
_SIDE_FOR_CAPTIONS = 17  # in font sizes; a key decides for itself


class DiagramView:
    """The lens, the limits and the plan of the scales of one Axes."""

    def __init__(self, ax: "PerturbedAxes", center: Triple) -> None:
        self._ax = ax
        self.lens = Centering(center)
        self.grids: list[GridLines] = []
        self.centered_grid = False  #: whether the grid shows centered shares
        self.spokes = False
        #: A key places the corners' names itself, and lets ticks change sides.
        self.in_key = False
        self.captions = True  #: whether names are repeated beside the ticks
        self.beneath = False  #: whether that goes for the lower side too
        self._frame: Triangle | None = None
        self._points: Transform | None = None
        self._ladders: dict[int, tuple[object, TickCandidates]] = {}
        self._held: TickLayout | None = None
        self._plans: list[tuple[object, TickLayout]] = []

    @property
    def axes(self) -> tuple["ShareAxis", "ShareAxis", "ShareAxis"]:
        """The axis of each part."""
        return self._ax.taxis, self._ax.laxis, self._ax.raxis

    def limits(self) -> Floats:
        """Return the lowest and the highest share of each part."""
        ax = self._ax
        limits: Floats = np.array([ax.get_tlim(), ax.get_llim(), ax.get_rlim()])
        total: float = ax.ternary_sum
        return limits / total

    def frame(self) -> Triangle:
        """Return the geometry of the grid and the limits."""
        if self._frame is None:
            lens = Centering(order=self.lens.order) if self.centered_grid else self.lens
            self._frame = Triangle(
                self.limits(), lens, self._ax.corners_data, self.spokes
            )
        return self._frame

    def forget(self) -> None:
        """Take note that the limits or the lens have changed."""
        self._frame, self._plans = None, []
        for grid in self.grids:
            grid.invalidate()

    def to_grid(self, shares: Floats) -> Floats:
        """Convert original shares to those that the grid shows."""
        center = self.lens.center if self.centered_grid else BARYCENTER
        return perturb(shares, 1 / np.array(center))

    def points(self) -> Transform:
        """Return the transform from the points of a plan to the display."""
        if self._points is None:
            inches = Affine2D().scale(1 / 72) + self._ax.figure.dpi_scale_trans
            self._points = inches + ScaledTranslation(0, 0, self._ax.transData)
        return self._points

    def look_through(self, lens: Centering) -> None:
        """Change the lens, taking along what has been plotted."""
        if lens != self.lens:
            move = Recentering(self.lens, lens, self._ax.corners_data)
            for artist in self._ax.get_children():
                self._move_artist(artist, move)
            self.lens = lens
            self.forget()

    def show(self, lens: Centering, limits: Floats) -> None:
        """Change the lens and the limits together."""
        self.look_through(self._fitted(lens, limits[:, 0]))
        self._ax.set_ternary_lim(*limits.ravel() * self._ax.ternary_sum)

    def fit_lens(self, lowest: Floats) -> None:
        """In a key, let the shares above new lower limits fill the triangle."""
        self.look_through(self._fitted(self.lens, lowest))

    def _fitted(self, lens: Centering, lowest: Floats) -> Centering:
        bent = lens.center != BARYCENTER and not (self.centered_grid or self.spokes)
        fills = self.in_key and bent and (lowest < lens.center).all()
        floor = tuple((lowest.round(14) * fills).tolist())
        return replace(
            lens, floor=floor, top_weight=lens.top_weight if any(floor) else 1
        )

    def _move_artist(self, artist: Artist, move: Transform) -> None:
        data = self._ax.transData
        old = Artist.get_transform(artist)
        setter: Callable[[Transform], None] = artist.set_transform
        if isinstance(artist, Collection):
            offsets = artist.get_offset_transform()
            if offsets.contains_branch(data):
                old, setter = offsets, artist.set_offset_transform
        on_grid = any(old.contains_branch(line + data) for line in self.grids)
        if old.contains_branch(data) and not on_grid and artist is not self._ax.patch:
            setter((old - data) + move + data)

    def requests(self) -> list[AxisSpec]:
        """Return all that the plan depends on, but for the frame and the size."""
        return [axis.request() for axis in self.axes]

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Keep to one plan while an axis is drawn or measured."""
        earlier, self._held = self._held, self.plan()
        try:
            yield
        finally:
            self._held = earlier

    def plan(self, scale: float | None = None) -> TickLayout:
        """Plan the scales for a data unit of *scale* points, by default as drawn."""
        if scale is None and self._held is not None:
            return self._held
        if scale is None:
            scale = self._ax.transData.get_matrix()[0, 0] * 72 / self._ax.figure.dpi
        scale = abs(scale) if np.isfinite(scale) and scale else 1.0
        frame, requests = self.frame(), self.requests()
        state = requests, self.captions, self.beneath
        for known, plan in reversed(self._plans):
            if abs(plan.scale / scale - 1) < 1e-6 and known == state:
                return plan
        if self.spokes:
            plan = layout_spokes(frame, scale, requests)
        else:
            ladders = [self._ladder(part, item) for part, item in enumerate(requests)]
            side = scale * np.ptp(frame.outline, axis=0).max() / requests[0].style.size
            captions = self.captions and (self.in_key or side > _SIDE_FOR_CAPTIONS)
            plan = layout_sides(
                frame, scale, requests, ladders, captions=captions, beneath=self.beneath
            )
        self._plans = [*self._plans[-_KEPT_PLANS:], (state, plan)]
        return plan

    def _ladder(self, part: int, request: AxisSpec) -> TickCandidates | None:
        if request.wish is None:
            return None
        frame = self.frame()
        state = frame, request.wish, request.fonts[:2]
        if part not in self._ladders or self._ladders[part][0] != state:
            ladder = TickCandidates(frame, part, request.wish, request.measure)
            self._ladders[part] = state, ladder
        return self._ladders[part][1]
