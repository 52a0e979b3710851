"""The axis of one part, whose ticks and name go where the diagram's plan says."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Bbox, Transform
from mpltern.ternary.axis import TernaryAxis

from .._math.types import Floats
from .locators import ShareLocator
from .plan import AxisLayout, AxisSpec, TickLayout
from .rows import TickRow, TickStyle, place_row
from .signposts import SideText
from .text import LINE_HEIGHT, Ruler, show_wrapped
from .ticks import AXIS_NAMES, ShareTick
from .view import DiagramView

_NAME_ENDS = {"tick1": 0, "tick2": 1}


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
