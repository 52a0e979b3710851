"""The three axis objects of a diagram, their ticks, and the view that they share.

matplotlib asks each axis for its ticks on its own, but ours must be chosen together.
So the `DiagramView` collects a spec from each, and keeps the layout for all three.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.spines import Spine
from matplotlib.text import Text
from matplotlib.ticker import Locator
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation, Transform
from mpltern.ternary import TernaryAxes

from .._math.types import BARYCENTER, Floats, Triple
from .._mpl.compat import AxisHooks, TickHooks, show_wrapped
from .._mpl.text import LINE_HEIGHT, Ruler
from .counts import check_tick_count, check_tick_step
from .tick_labels import SideText, TickRow, TickStyle, place_row
from .tick_layout import AxisLayout, AxisSpec, TickLayout, layout_sides, layout_spokes
from .tick_selection import TickCandidates, TickSpec
from .transforms import Centering, GridLines, Recentering, Triangle, perturb

#: A key tries several sizes, and then draws at one of them.
_KEPT_LAYOUTS = 12
#: A diagram of more font sizes than this repeats its names beside the ticks.
_SIDE_FOR_CAPTIONS = 17
#: A cut across a corner that is shorter than this share of the width has no ticks.
_SHORTEST_CUT = 0.05

_HORIZONTAL = {0.0: "left", 0.5: "center", 1.0: "right"}
_VERTICAL = {0.0: "bottom", 0.5: "center_baseline", 1.0: "top"}

_NAME_ENDS = {"tick1": 0, "tick2": 1}


class DiagramView:
    """The centering, the limits and the tick layout of one Axes.

    A key steers its Axes through this.
    """

    def __init__(self, ax: TernaryAxes, center: Triple) -> None:
        self._ax = ax
        self.centering = Centering(center)
        self.grids: list[GridLines] = []
        self.centered_grid = False  #: whether the grid shows centered shares
        self.ratios = False  #: whether the status bar shows the grid's as ratios
        self.spokes = False
        #: A key places the corners' names itself, and lets ticks change sides.
        self.in_key = False
        self.captions = True  #: whether names are repeated beside the ticks
        self.caption_below = False  #: whether that goes for the lower side too
        self._triangle: Triangle | None = None
        self._points: Transform | None = None
        self._candidates: dict[int, tuple[object, TickCandidates]] = {}
        self._kept: TickLayout | None = None
        self._layouts: list[tuple[object, TickLayout]] = []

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

    def triangle(self) -> Triangle:
        """Return the geometry of the grid and the limits."""
        if self._triangle is None:
            centering = (
                Centering(power=self.centering.power, order=self.centering.order)
                if self.centered_grid
                else self.centering
            )
            self._triangle = Triangle(
                self.limits(), centering, self._ax.corners_data, self.spokes
            )
        return self._triangle

    def invalidate(self) -> None:
        """Drop what depends on the limits or the centering, since these changed."""
        self._triangle, self._layouts = None, []
        for grid in self.grids:
            grid.invalidate()

    def to_grid(self, shares: Floats) -> Floats:
        """Convert original shares to those that the grid shows."""
        center = self.centering.center if self.centered_grid else BARYCENTER
        return perturb(shares, 1 / np.array(center))

    def from_grid(self, shares: Floats) -> Floats:
        """Undo `to_grid`."""
        center = self.centering.center if self.centered_grid else BARYCENTER
        return perturb(shares, np.array(center))

    def points_transform(self) -> Transform:
        """Return the transform from the points of a layout to the display."""
        if self._points is None:
            inches = Affine2D().scale(1 / 72) + self._ax.figure.dpi_scale_trans
            self._points = inches + ScaledTranslation(0, 0, self._ax.transData)
        return self._points

    def set_centering(self, centering: Centering) -> None:
        """Change the centering, taking along what has been plotted."""
        if centering != self.centering:
            move = Recentering(self.centering, centering, self._ax.corners_data)
            for artist in self._ax.get_children():
                if not isinstance(artist, Axis | Spine):  # which follow the grid
                    self._move_artist(artist, move)
            self.centering = centering
            self.invalidate()

    def set_view(self, centering: Centering, limits: Floats) -> None:
        """Change the centering and the limits together."""
        self.set_centering(self._fitted(centering, limits[:, 0]))
        self._ax.set_ternary_lim(*limits.ravel() * self._ax.ternary_sum)

    def fit_centering(self, lowest: Floats) -> None:
        """In a key, let the shares above new lower limits fill the triangle."""
        self.set_centering(self._fitted(self.centering, lowest))

    def _fitted(self, centering: Centering, lowest: Floats) -> Centering:
        """Give a centering the floor that a key with these *lowest* shares needs."""
        regular = centering.center == BARYCENTER or self.centered_grid or self.spokes
        fills = self.in_key and not regular and (lowest < centering.center).all()
        top, left, right = (lowest.round(14) if fills else np.zeros(3)).tolist()
        floor = top, left, right
        return replace(
            centering, floor=floor, top_weight=centering.top_weight if any(floor) else 1
        )

    def _move_artist(self, artist: Artist, move: Transform) -> None:
        """Put *move* before the data transform of an artist that is not on the grid."""
        data = self._ax.transData
        old = Artist.get_transform(artist)
        setter: Callable[[Transform], None] = artist.set_transform
        if isinstance(artist, Collection):
            offsets = artist.get_offset_transform()
            if offsets.contains_branch(data):
                old, setter = offsets, artist.set_offset_transform
        if not old.contains_branch(data) or artist is self._ax.patch:
            return
        if not any(old.contains_branch(line + data) for line in self.grids):
            setter((old - data) + move + data)

    def specs(self) -> list[AxisSpec]:
        """Return all that the layout depends on, but for the triangle and the size."""
        return [axis.spec() for axis in self.axes]

    @contextmanager
    def keeping_layout(self) -> Iterator[None]:
        """Keep to one layout while an axis is drawn or measured."""
        earlier, self._kept = self._kept, self.layout()
        try:
            yield
        finally:
            self._kept = earlier

    def layout(self, scale: float | None = None) -> TickLayout:
        """Lay out the axes for a data unit of *scale* points, by default as drawn."""
        if scale is None and self._kept is not None:
            return self._kept
        if scale is None:
            scale = self._ax.transData.get_matrix()[0, 0] * 72 / self._ax.figure.dpi
        scale = abs(scale) if np.isfinite(scale) and scale else 1.0
        triangle, specs = self.triangle(), self.specs()
        state = specs, self.captions, self.caption_below
        for known, layout in reversed(self._layouts):
            if abs(layout.scale / scale - 1) < 1e-6 and known == state:
                return layout
        if self.spokes:
            layout = layout_spokes(triangle, scale, specs)
        else:
            candidates = [
                self._tick_candidates(part, item) for part, item in enumerate(specs)
            ]
            side = scale * np.ptp(triangle.outline, axis=0).max() / specs[0].style.size
            captions = self.captions and (self.in_key or side > _SIDE_FOR_CAPTIONS)
            layout = layout_sides(
                triangle,
                scale,
                specs,
                candidates,
                captions=captions,
                caption_below=self.caption_below,
                tight=self.in_key,
            )
        self._layouts = [*self._layouts[-_KEPT_LAYOUTS:], (state, layout)]
        return layout

    def _tick_candidates(self, part: int, spec: AxisSpec) -> TickCandidates | None:
        if spec.tick_spec is None:
            return None
        triangle = self.triangle()
        state = triangle, spec.tick_spec, spec.fonts[:2]
        if part not in self._candidates or self._candidates[part][0] != state:
            candidates = TickCandidates(triangle, part, spec.tick_spec, spec.measure)
            self._candidates[part] = state, candidates
        return self._candidates[part][1]


class ShareLocator(Locator):
    """Picks round shares whose labels fit, together with the other two axes."""

    axis: "ShareAxis"

    def __init__(self, tick_spec: TickSpec | None = None) -> None:
        self.tick_spec = tick_spec or TickSpec()

    def __call__(self) -> Floats:  # type: ignore[override]
        shares: Floats = self.axis.view.layout().axes[self.axis.part].shares
        total: float = self.axis.axes.ternary_sum
        return shares * total

    def tick_values(self, vmin: float, vmax: float) -> Floats:  # type: ignore[override]
        """Return the current ticks that lie between the two values."""
        ticks = self()
        return ticks[(ticks >= min(vmin, vmax)) & (ticks <= max(vmin, vmax))]


class ShareTick(TickHooks):
    """A tick that points along its own grid line."""

    def get_tick_angle(self) -> float:
        share = np.array([self.get_loc() / self.axes.ternary_sum])
        border = self.axes.taxis.view.triangle().borders[self.part][0]
        x, y = border.directions(share)[0]
        return float(np.degrees(np.arctan2(-y, -x)))

    def place(self, slot: int, end: int, row: TickRow, index: int) -> None:
        """Move the first or second mark and label to one *end* of the line."""
        mark, label = (self.tick1line, self.label1)
        if slot:
            mark, label = (self.tick2line, self.label2)
        on_grid = self.grid_transform
        mark.set_ydata([end])
        mark.set_transform(_offset_transform(on_grid, row.starts[index], self))
        self.aim_mark(mark, row.marks[index], stretch=row.leaning)
        label.set_y(end)
        mode, angle = self.label_rotation
        if mode == "horizontal":
            across, up = row.alignments[index]
            label.set_horizontalalignment(_HORIZONTAL[across])
            label.set_verticalalignment(_VERTICAL[up])
            label.set_rotation(angle)
            label.set_transform(_offset_transform(on_grid, row.anchors[index], self))
        else:
            self.rotate_labels()
            offset = row.marks[index] * self.label_distance
            label.set_transform(_offset_transform(on_grid, offset, self))


def _offset_transform(
    transform: Transform, points: Floats, artist: Artist
) -> Transform:
    x, y = points / 72
    if not (x or y):
        return transform
    return transform + ScaledTranslation(x, y, artist.figure.dpi_scale_trans)


class _Caption(Text):
    """The text beside an arrow. It repeats the part's name, until the user sets it."""

    def __init__(self) -> None:
        super().__init__(clip_on=False, alpha=0.75)
        self.given: str | None = None

    def set_text(self, s: object) -> None:
        super().set_text(s)
        self.given = None if s is None else self.get_text()

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        given = self.given
        super().draw(renderer)  # which calls set_text on matplotlib 3.10
        self.given = given

    def show(self, name: str, placed: SideText | None) -> None:
        """Read as the layout has it."""
        if self.given is None:
            super().set_text(name if placed else "")
        show_wrapped(self, placed.text if placed else "")


class ShareAxis(AxisHooks):
    """The axis of one part, with an arrow toward more of it."""

    tick_class = ShareTick

    def __init__(self, axes: Axes, part: int, view: DiagramView) -> None:
        self.view = view
        self._ticks_are_set = False  # whether the user has chosen their side
        self.arrow = Polygon(np.zeros((3, 2)), linewidth=0, clip_on=False)
        self._second_arrow = Polygon(np.zeros((3, 2)), linewidth=0, clip_on=False)
        self.caption = _Caption()
        self.leaders = Line2D(
            [], [], linewidth=0.4, linestyle="-", marker="", clip_on=False
        )
        super().__init__(axes, part)
        for artist in self.arrow, self._second_arrow, self.caption, self.leaders:
            artist.set_figure(axes.figure)

    def set_ticks_position(self, position: str) -> None:
        super().set_ticks_position(position)
        if position in ("tick1", "tick2", "default"):
            self._ticks_are_set = position != "default"

    def set_ticks(self, ticks: Any, *args: Any, **kwargs: Any) -> Any:
        check_tick_count(np.size(ticks))
        return super().set_ticks(ticks, *args, **kwargs)

    def get_majorticklocs(self) -> Floats:
        return self._checked_ticks(self.major.locator, super().get_majorticklocs)

    def get_minorticklocs(self) -> Floats:
        return self._checked_ticks(self.minor.locator, super().get_minorticklocs)

    def _checked_ticks(self, locator: Locator, find: Callable[[], Floats]) -> Floats:
        check_tick_step(locator, self.get_view_interval())
        ticks = find()
        check_tick_count(len(ticks))
        return ticks

    def get_children(self) -> list[Artist]:
        return [*super().get_children(), self.arrow, self.caption, self.leaders]

    def get_tightbbox(
        self, renderer: RendererBase | None = None, **kwargs: bool
    ) -> Bbox | None:
        with self.view.keeping_layout():
            box: Bbox | None = super().get_tightbbox(renderer, **kwargs)
            if box is None:
                return None
            decorations = [
                artist.get_window_extent(renderer) for artist in self._decorations()
            ]
        return Bbox.union([box, *decorations])

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        with self.view.keeping_layout():
            super().draw(renderer)
            for artist in self._decorations():
                artist.draw(renderer)

    def spec(self) -> AxisSpec:
        """Return all that the diagram's layout needs to know of this axis."""
        tick, locator = self.majorTicks[0], self.major.locator
        ruler, name_ruler = Ruler.of(tick.label1), Ruler.of(self.label)
        upright = tick.label_rotation[0] == "horizontal"
        style = TickStyle(ruler.size, tick.get_tick_padding(), tick.get_pad(), upright)
        labeled = self.labels_on if self.get_visible() else (False, False)
        tick_spec = locator.tick_spec if isinstance(locator, ShareLocator) else None
        # A key may move the ticks to the other end, unless the user has set them up.
        free = self.view.in_key and upright and not (self._ticks_are_set or labeled[1])
        end = None if free else 0
        name_end = None
        if self._label_is_laid_out():
            displaced = self.label_position == "corner" and self._has_lost_corner()
            name_end = 0 if displaced else _NAME_ENDS.get(self.label_position)
        if free and name_end:  # a name must not stand beside another part's ticks
            end, name_end = 1, 0
        return AxisSpec(
            tick_spec,
            () if tick_spec else self._given_ticks(),
            style,
            labeled,
            end,
            self.label.get_text() if self.label.get_visible() else "",
            self.caption.given if self.caption.get_visible() else "",
            name_end,
            (self.major.formatter, ruler.face, name_ruler.face, name_ruler.size),
            self._measure,
            ruler,
            name_ruler,
        )

    def _has_lost_corner(self) -> bool:
        """Test whether limits cut it off, so that another part's ticks stand there."""
        outline = self.view.triangle().outline
        cut = np.hypot(*(outline[2 * self.part] - outline[2 * self.part + 1]))
        return bool(cut > _SHORTEST_CUT * np.ptp(outline[:, 0])) and any(
            any(axis.labels_on) for axis in self.view.axes if axis is not self
        )

    def _measure(self, shares: Floats) -> Floats:
        """Return the widths of the labels for some shares, in font sizes."""
        values = shares * self.axes.ternary_sum
        labels = self.major.formatter.format_ticks(values) if len(values) else []
        ruler = Ruler.of(self.majorTicks[0].label1)
        widths: Floats = np.array([ruler.width(label) for label in labels]) / ruler.size
        return widths

    def _given_ticks(self) -> tuple[tuple[float, float], ...]:
        """Return the shares of the user's ticks in view, with their labels' widths."""
        shares = np.asarray(self.get_majorticklocs(), float) / self.axes.ternary_sum
        low, high = self.view.triangle().limits[self.part] + [-1e-10, 1e-10]
        pairs = zip(shares.tolist(), self._measure(shares).tolist(), strict=True)
        return tuple(sorted(pair for pair in pairs if low <= pair[0] <= high))

    def place_ticks(self, ticks: list[ShareTick]) -> None:
        layout = self.view.layout()
        own, seen = layout.axes[self.part], set()
        for tick in ticks:
            share = tick.get_loc() / self.axes.ternary_sum
            for slot, label in enumerate([tick.label1, tick.label2]):
                end = own.end ^ slot
                row = own.rows.get(end) if tick.is_major else None
                index = 0
                if row is not None:
                    index = int(np.abs(row.shares - share).argmin())
                    if not row.shown[index] or (end, index) in seen:
                        label.set_text("")
                    seen.add((end, index))
                mark = tick.tick2line if slot else tick.tick1line
                if tick.placed_for is not layout and (mark.get_visible() or row):
                    tick.place(
                        slot, end, row or self._place_alone(tick, end, layout), index
                    )
            tick.placed_for = layout

    def _place_alone(self, tick: ShareTick, end: int, layout: TickLayout) -> TickRow:
        """Place a tick that the layout does not know, such as a minor one."""
        size = tick.label1.get_fontsize()
        style = TickStyle(size, tick.get_tick_padding(), tick.get_pad())
        share = np.array([tick.get_loc() / self.axes.ternary_sum])
        border = self.view.triangle().borders[self.part][end]
        return place_row(border, layout.scale, share, np.zeros(1), style)

    def _decorations(self) -> list[Artist]:
        """Bring the arrow and the caption up to date, and list those that show."""
        own: AxisLayout = self.view.layout().axes[self.part]
        tick, points = self.majorTicks[0], self.view.points_transform()
        shown: list[Artist] = []
        outline = max(own.caption.arrow, own.label.arrow, key=len)
        self._second_arrow.set_visible(self.arrow.get_visible())
        for arrow, xy in (self.arrow, outline), (self._second_arrow, own.second_arrow):
            if xy is not None and len(xy):
                arrow.set_xy(xy)
                arrow.set_transform(points)
                arrow.set_facecolor(tick.tick1line.get_markeredgecolor())
                shown.append(arrow)
        if own.leaders is not None:
            self.leaders.set_data(*own.leaders.T)
            self.leaders.set_transform(points)
            self.leaders.set_color(tick.tick1line.get_markeredgecolor())
            shown.append(self.leaders)
        self.caption.show(self.label.get_text(), own.caption.name)
        if own.caption.name:
            self.caption.set_fontproperties(tick.label1.get_fontproperties())
            self.caption.set_color(self.label.get_color())
            self.caption.set_usetex(self.label.get_usetex())
            self.caption.set_parse_math(self.label.get_parse_math())
            _place_text(self.caption, own.caption.name, points)
            shown.append(self.caption)
        return [artist for artist in shown if artist.get_visible()]

    def _label_is_laid_out(self) -> bool:
        """Test that the label's place is ours to choose, and not mpltern's."""
        if self.view.in_key:
            return not self.view.spokes
        return self.label_is_automatic and self.label_rotation_mode != "manual"

    def place_label(self) -> bool:
        layout = self.view.layout()
        name = layout.axes[self.part].label.name
        if name is not None:
            show_wrapped(self.label, name.text)
            _place_text(self.label, name, self.view.points_transform())
            return True
        if self.view.in_key or not self.label_is_automatic:
            return True  # the key or the user has placed it
        level = self.axes.corners_data[1, 1] == self.axes.corners_data[2, 1] == 0
        style = self.label_position, self.label_rotation_mode
        upright = all(spec.style.upright for spec in self.view.specs())
        if not (level and upright and style == ("corner", "horizontal")):
            return False
        self._place_at_corner(layout)
        return True

    def _place_at_corner(self, layout: TickLayout) -> None:
        """Put the label above or below its corner.

        mpltern puts it to the side, where a layout engine, misled by the fixed
        aspect, lets it run off the figure.
        """
        outline = layout.scale * self.view.triangle().outline
        corner = outline[2 * self.part : 2 * self.part + 2]
        ruler = Ruler.of(self.label)
        half = ruler.width(self.label.get_text()) / 2
        x = corner[:, 0].mean() + (0, 1, -1)[self.part] * half
        if self.part:  # each stays in its own half, however narrow the diagram
            middle, sign = outline[2:, 0].mean(), (0, -1, 1)[self.part]
            x = middle + sign * max(sign * (x - middle), half + ruler.size / 2)
        border = np.linspace(outline, np.roll(outline, 1, axis=0), 30).reshape(-1, 2)
        border = np.vstack([border, layout.arrows])
        taken = np.vstack([np.hstack([border, border]), layout.boxes])
        reach = half + ruler.size
        # Only what lies straight above or below the label is in its way.
        taken = taken[(taken[:, 0] < x + reach) & (taken[:, 2] > x - reach)]
        if self.part == 0:
            y = taken[:, 3].max() + self.labelpad
        else:
            ticks = self.axes.raxis.spec().style
            row = ticks.reach + ticks.pad + ticks.size * LINE_HEIGHT
            y = min(taken[:, 1].min(), corner[:, 1].min() - row) - self.labelpad / 2
        self.label.set(
            position=(x, y), transform=self.view.points_transform(), rotation=0
        )
        self.label.set(ha="center", va="top" if self.part else "bottom")


def _place_text(text: Text, name: SideText, points: Transform) -> None:
    x, y = name.middle
    text.set_position((x, y))
    text.set_transform(points)
    text.set_rotation(name.angle)
    text.set_rotation_mode("anchor")
    text.set_horizontalalignment("center")
    text.set_verticalalignment("center")
