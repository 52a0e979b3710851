"""The three axis objects of a diagram, their ticks, and the view that they share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XTick
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.ticker import Locator
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation, Transform
from mpltern.ternary import TernaryAxes
from mpltern.ternary.axis import TernaryAxis
from mpltern.ternary.tick import TernaryTick

from .._math.types import BARYCENTER, Floats, Triple
from .._mpl.text import LINE_HEIGHT, Ruler, show_wrapped
from .tick_labels import SideText, TickRow, TickStyle, place_row
from .tick_layout import AxisLayout, AxisSpec, TickLayout, layout_sides, layout_spokes
from .tick_selection import TickCandidates, TickSpec
from .transforms import Centering, GridLines, Recentering, Triangle, perturb

_KEPT_PLANS = 12
_SIDE_FOR_CAPTIONS = 17  # in font sizes; a key decides for itself

AXIS_NAMES = "tlr"
_HORIZONTAL = {0.0: "left", 0.5: "center", 1.0: "right"}
_VERTICAL = {0.0: "bottom", 0.5: "center_baseline", 1.0: "top"}

_NAME_ENDS = {"tick1": 0, "tick2": 1}


class DiagramView:
    """The lens, the limits and the plan of the scales of one Axes."""

    def __init__(self, ax: TernaryAxes, center: Triple) -> None:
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


class ShareLocator(Locator):
    """Picks round shares whose labels fit, together with the other two axes."""

    axis: "ShareAxis"

    def __init__(self, wish: TickSpec | None = None) -> None:
        self.wish = wish or TickSpec()

    def __call__(self) -> Floats:  # type: ignore[override]
        shares: Floats = self.axis.view.plan().scales[self.axis.part].shares
        total: float = self.axis.axes.ternary_sum
        return shares * total

    def tick_values(self, vmin: float, vmax: float) -> Floats:  # type: ignore[override]
        """Return the current ticks that lie between the two values."""
        ticks = self()
        return ticks[(ticks >= min(vmin, vmax)) & (ticks <= max(vmin, vmax))]


class ShareTick(TernaryTick):  # type: ignore[misc]
    """A tick that points along its own grid line."""

    def __init__(self, axes: Axes, part: int, **kwargs: Any) -> None:
        self.part = part
        self.tick_name = f"{AXIS_NAMES[part]}tick"
        self.placed: object = None  #: what it was last placed for
        super().__init__(axes, 0, **kwargs)
        self.gridline.get_path()._interpolation_steps = 1

    def get_tick_angle(self) -> float:
        share = np.array([self.get_loc() / self.axes.ternary_sum])
        track = self.axes.taxis.view.frame().tracks[self.part][0]
        x, y = track.directions(share)[0]
        return float(np.degrees(np.arctan2(-y, -x)))

    def update_position(self, loc: float) -> None:
        if loc != self._loc or self.placed is None:
            XTick.update_position(self, loc)
            self.placed = None

    def _apply_params(self, **kwargs: Any) -> None:
        super()._apply_params(**kwargs)
        self.placed = None

    def place(self, slot: int, end: int, row: TickRow, index: int) -> None:
        """Move the first or second mark and label to one *end* of the line."""
        mark, label = (self.tick1line, self.label1)
        if slot:
            mark, label = (self.tick2line, self.label2)
        on_grid = self._get_axis_transform("grid")
        x, y = row.marks[index]
        mark.set_ydata([end])
        mark.set_transform(_offset_transform(on_grid, row.starts[index], self))
        self._tilt_marker(mark, np.arctan2(y, x) + np.pi / 2)
        if row.leaning and self._size:
            length = np.hypot(x, y) / self._size
            lean = Affine2D().scale(length).rotate(np.arctan2(y, x) - np.pi / 2)
            mark._marker._transform = lean
        label.set_y(end)
        mode, angle = self._labelrotation
        if mode == "horizontal":
            across, up = row.alignments[index]
            label.set_horizontalalignment(_HORIZONTAL[across])
            label.set_verticalalignment(_VERTICAL[up])
            label.set_rotation(angle)
            label.set_transform(_offset_transform(on_grid, row.anchors[index], self))
        else:
            TernaryTick.update_position(self, self._loc)
            label.set_transform(
                _offset_transform(on_grid, row.marks[index] * self._pad, self)
            )


def _offset_transform(
    transform: Transform, points: Floats, artist: Artist
) -> Transform:
    x, y = points / 72
    if not (x or y):
        return transform
    return transform + ScaledTranslation(x, y, artist.figure.dpi_scale_trans)


class LazyTicks:
    """An axis that makes no ticks just to style or clip them, which is slow."""

    def set_clip_path(self, path: object, transform: object = None) -> None:
        pass

    def set_tick_params(self, *args: Any, **kwargs: Any) -> None:
        unmade = {"majorTicks", "minorTicks"} - vars(self).keys()
        vars(self).update({name: [] for name in unmade})
        try:
            super().set_tick_params(*args, **kwargs)  # type: ignore[misc]
        finally:
            for name in unmade:
                vars(self).pop(name, None)


class ShareAxis(LazyTicks, TernaryAxis):  # type: ignore[misc]
    """The axis of one part, with an arrow toward more of it."""

    def __init__(self, axes: Axes, part: int, view: DiagramView) -> None:
        self.part, self.view = part, view
        self.axis_name = AXIS_NAMES[part]
        self._ticks_are_set = False  # whether the user has chosen their side
        self._is_drawing = False
        self._rulers: dict[int, Ruler] = {}
        self.arrow = Polygon(np.zeros((3, 2)), linewidth=0, clip_on=False)
        self.caption = Text(clip_on=False, alpha=0.75)
        self.leaders = Line2D(
            [], [], linewidth=0.4, linestyle="-", marker="", clip_on=False
        )
        super().__init__(axes, clear=False)  # the Axes clears it
        for artist in self.arrow, self.caption, self.leaders:
            artist.set_figure(axes.figure)

    def set_ticks_position(self, position: str) -> None:
        super().set_ticks_position(position)
        if position in ("tick1", "tick2", "default"):
            self._ticks_are_set = position != "default"

    def get_children(self) -> list[Artist]:
        return [*super().get_children(), self.arrow, self.caption, self.leaders]

    def get_tightbbox(
        self, renderer: RendererBase | None = None, **kwargs: bool
    ) -> Bbox | None:
        with self.view.holding():
            box: Bbox | None = super().get_tightbbox(renderer, **kwargs)
            if box is None:
                return None
            aids = [artist.get_window_extent(renderer) for artist in self._aids()]
        return Bbox.union([box, *aids])

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        self._is_drawing = True
        try:
            with self.view.holding():
                super().draw(renderer)
                for artist in self._aids():
                    artist.draw(renderer)
        finally:
            self._is_drawing = False

    def _get_ticklabel_bboxes(self, *args: object) -> tuple[list[Bbox], list[Bbox]]:
        if self._is_drawing and not self.major.formatter.get_offset():
            return [], []  # a draw measures the labels only to place an offset
        return super()._get_ticklabel_bboxes(*args)  # type: ignore[no-any-return]

    def request(self) -> AxisSpec:
        """Return all that this axis contributes to the diagram's plan."""
        tick, locator = self.majorTicks[0], self.major.locator
        ruler, name_ruler = self._ruler(tick.label1), self._ruler(self.label)
        upright = tick._labelrotation[0] == "horizontal"
        style = TickStyle(ruler.size, tick.get_tick_padding(), tick.get_pad(), upright)
        labeled = tuple(
            self.get_visible() and self._major_tick_kw.get(f"label{n}On", n == 1)
            for n in (1, 2)
        )
        wish = locator.wish if isinstance(locator, ShareLocator) else None
        free = self.view.in_key and upright and not (self._ticks_are_set or labeled[1])
        end = None if free else 0
        name_end = _NAME_ENDS.get(self.label_position) if self._is_planned() else None
        if free and name_end:  # a name must not stand beside another part's ticks
            end, name_end = 1, 0
        return AxisSpec(
            wish,
            () if wish else self._given_ticks(),
            style,
            labeled,
            end,
            self.label.get_text() if self.label.get_visible() else "",
            name_end,
            (self.major.formatter, ruler.face, name_ruler.face, name_ruler.size),
            self._measure,
            ruler,
            name_ruler,
        )

    def _ruler(self, text: Text) -> Ruler:
        font = text.get_fontproperties()
        known = hash(font)
        if known not in self._rulers:
            self._rulers[known] = Ruler(font)
        return self._rulers[known]

    def _measure(self, shares: Floats) -> Floats:
        """Return the widths of the labels for some shares, in font sizes."""
        values = shares * self.axes.ternary_sum
        labels = self.major.formatter.format_ticks(values) if len(values) else []
        ruler = self._ruler(self.majorTicks[0].label1)
        widths: Floats = np.array([ruler.width(label) for label in labels]) / ruler.size
        return widths

    def _given_ticks(self) -> tuple[tuple[float, float], ...]:
        shares = np.asarray(self.major.locator(), dtype=float) / self.axes.ternary_sum
        low, high = self.view.frame().limits[self.part] + [-1e-10, 1e-10]
        pairs = zip(shares.tolist(), self._measure(shares).tolist(), strict=True)
        return tuple(sorted(pair for pair in pairs if low <= pair[0] <= high))

    def _get_tick(self, major: bool) -> ShareTick:
        style = self._major_tick_kw if major else self._minor_tick_kw
        return ShareTick(self.axes, self.part, major=major, **style)

    def _copy_tick_props(self, src: ShareTick, dest: ShareTick) -> None:
        dest.label1.update_from(src.label1)
        dest.label2.update_from(src.label2)
        for name in "tick1line", "tick2line", "gridline":
            model, line = getattr(src, name), getattr(dest, name)
            if _line_style(model) != _line_style(
                line
            ):  # copying a line's marker is slow
                line.update_from(model)
        dest.placed = None

    def _update_ticks(self) -> list[ShareTick]:
        ticks: list[ShareTick] = super()._update_ticks()
        plan = self.view.plan()
        own, seen = plan.scales[self.part], set()
        for tick in ticks:
            share = tick.get_loc() / self.axes.ternary_sum
            for slot, label in enumerate([tick.label1, tick.label2]):
                end = own.end ^ slot
                row = own.rows.get(end) if tick._major else None
                index = 0
                if row is not None:
                    index = int(np.abs(row.shares - share).argmin())
                    if not row.shown[index] or (end, index) in seen:
                        label.set_text("")
                    seen.add((end, index))
                mark = tick.tick2line if slot else tick.tick1line
                if tick.placed is not plan and (mark.get_visible() or row):
                    tick.place(slot, end, row or self._lone(tick, end, plan), index)
            tick.placed = plan
        return ticks

    def _lone(self, tick: ShareTick, end: int, plan: TickLayout) -> TickRow:
        """Place a tick that the plan does not know, such as a minor one."""
        size = tick.label1.get_fontsize()
        style = TickStyle(size, tick.get_tick_padding(), tick.get_pad())
        share = np.array([tick.get_loc() / self.axes.ternary_sum])
        track = self.view.frame().tracks[self.part][end]
        return place_row(track, plan.scale, share, np.zeros(1), style)

    def _aids(self) -> list[Artist]:
        """Bring the arrow and the caption up to date, and list those that show."""
        own: AxisLayout = self.view.plan().scales[self.part]
        tick, points = self.majorTicks[0], self.view.points()
        shown: list[Artist] = []
        outline = max(own.caption.arrow, own.label.arrow, key=len)
        if len(outline):
            self.arrow.set_xy(outline)
            self.arrow.set_transform(points)
            self.arrow.set_facecolor(tick.tick1line.get_markeredgecolor())
            shown.append(self.arrow)
        if own.leaders is not None:
            self.leaders.set_data(*own.leaders.T)
            self.leaders.set_transform(points)
            self.leaders.set_color(tick.tick1line.get_markeredgecolor())
            shown.append(self.leaders)
        self.caption.set_text(own.caption.name.text if own.caption.name else "")
        if own.caption.name:
            self.caption.set_fontproperties(tick.label1.get_fontproperties())
            self.caption.set_color(self.label.get_color())
            self.caption.set_usetex(self.label.get_usetex())
            self.caption.set_parse_math(self.label.get_parse_math())
            _place_text(self.caption, own.caption.name, points)
            shown.append(self.caption)
        return [artist for artist in shown if artist.get_visible()]

    def _is_planned(self) -> bool:
        """Test that the label's place is ours to choose, and not mpltern's."""
        if self.view.in_key:
            return not self.view.spokes
        return bool(self._autolabelpos and self._label_rotation_mode != "manual")

    def _update_label_position(self, renderer: RendererBase) -> None:
        if not self.label.get_text():
            return
        plan = self.view.plan()
        name = plan.scales[self.part].label.name
        if name is not None:
            show_wrapped(self.label, name.text)
            _place_text(self.label, name, self.view.points())
        elif self._autolabelpos and not self.view.in_key:
            upright = self.axes.corners_data[1, 1] == self.axes.corners_data[2, 1] == 0
            style = self.label_position, self._label_rotation_mode
            plain = all(request.style.upright for request in self.view.requests())
            if upright and plain and style == ("corner", "horizontal"):
                self._place_at_corner(plan)
            else:
                super()._update_label_position(renderer)

    def _place_at_corner(self, plan: TickLayout) -> None:
        """Put the label above or below its corner.

        mpltern puts it to the side, where a layout engine, misled by the fixed
        aspect, lets it run off the figure.
        """
        outline = plan.scale * self.view.frame().outline
        corner = outline[2 * self.part : 2 * self.part + 2]
        ruler = Ruler(self.label.get_fontproperties())
        half = ruler.width(self.label.get_text()) / 2
        x = corner[:, 0].mean() + (0, 1, -1)[self.part] * half
        if self.part:  # each stays in its own half, however narrow the diagram
            middle, sign = outline[2:, 0].mean(), (0, -1, 1)[self.part]
            x = middle + sign * max(sign * (x - middle), half + ruler.size / 2)
        border = np.linspace(outline, np.roll(outline, 1, axis=0), 30).reshape(-1, 2)
        border = np.vstack([border, plan.arrows])
        taken = np.vstack([np.hstack([border, border]), plan.boxes])
        reach = half + ruler.size
        taken = taken[(taken[:, 0] < x + reach) & (taken[:, 2] > x - reach)]
        if self.part == 0:
            y = taken[:, 3].max() + self.labelpad
        else:
            ticks = self.axes.raxis.request().style
            row = ticks.reach + ticks.pad + ticks.size * LINE_HEIGHT
            y = min(taken[:, 1].min(), corner[:, 1].min() - row) - self.labelpad / 2
        self.label.set(position=(x, y), transform=self.view.points(), rotation=0)
        self.label.set(ha="center", va="top" if self.part else "bottom")

    def _update_offset_text_position(self, bboxes: object, bboxes2: object) -> None:
        if self.major.formatter.get_offset():
            super()._update_offset_text_position(bboxes, bboxes2)


def _line_style(line: Line2D) -> str:
    names = "color alpha visible linewidth linestyle marker markersize markeredgecolor"
    names += " markeredgewidth path_effects"
    return repr([getattr(line, f"get_{name}")() for name in names.split()])


def _place_text(text: Text, name: SideText, points: Transform) -> None:
    x, y = name.middle
    text.set_position((x, y))
    text.set_transform(points)
    text.set_rotation(name.angle)
    text.set_rotation_mode("anchor")
    text.set_horizontalalignment("center")
    text.set_verticalalignment("center")
