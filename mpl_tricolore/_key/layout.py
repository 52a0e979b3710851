"""Fits a key into its room, with the largest fonts that leave a good triangle."""

from collections.abc import Callable

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.gridspec import SubplotSpec
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._diagram.axes import TricoloreAxes, view_of
from .._diagram.axis import ShareAxis
from .._diagram.tick_layout import TickLayout
from .._math.types import Floats
from .._mpl.text import Ruler
from .captions import Captions, TextBlock, text_block
from .make_axes import KeySpace
from .notes import Note, NotePlacer, interrupted

_NOTE_WIDTH = 10  # in font sizes
#: By how many corners these label positions are turned from the part's own.
_TURNS = {"tick1b": 1, "tick2b": 2}

_SMALL_FONT, _SMALLEST_FONT = 6.0, 5.0
_SHRINK_STEP = 0.9
_SPARE_FOR_NOTES = 0.0, 0.15, 0.3, 0.45  # of the room's height


class KeyArrangement:
    """The places of all texts, for the largest triangle that leaves them room."""

    def __init__(
        self,
        ax: TricoloreAxes,
        captions: Captions,
        room: Floats,
        renderer: RendererBase,
    ) -> None:
        self._ax, self._view = ax, view_of(ax)
        self._room, self._renderer = room, renderer
        requests = self._view.requests()
        self.em = requests[0].style.size
        self._gap = 0.3 * self.em
        at_corners: list[list[Text]] = [[], [], []]
        for axis, request, center in zip(
            self._view.axes, requests, captions.centers, strict=True
        ):
            if request.name_end is None:
                part = (axis.part + _TURNS.get(axis.label_position, 0)) % 3
                at_corners[self._view.lens.order.index(part)] += [axis.label, center]
        self._title = text_block([ax.title], room[0], renderer)
        self._footers = captions.footers(room[0], renderer)
        self._top = text_block(at_corners[0], room[0], renderer)
        self._left, self._right = self._wrap_lower(at_corners[1:])
        self._placed: list[tuple[TextBlock, float, float]] = []
        self.scale = 1.0
        self.boxes: Floats = np.empty((0, 4))  #: of all but the triangle
        self.extent: Floats = np.zeros(4)

    @property
    def reads_well(self) -> bool:
        """Whether the triangle is large enough for its font, and all fits."""
        least = (12 if self.em > 6.2 else 10.5) * self.em
        lines = max(self._top.lines, self._left.lines, self._right.lines)
        return self._side >= least and lines <= 3 and self.fits and not self._staggered

    @property
    def wants_height(self) -> bool:
        """Whether a small triangle would grow if a row of text below it went."""
        spare = self._room - (self.extent[2:] - self.extent[:2])
        return bool(
            spare[1] < spare[0] and not self._beside and self._side < 16 * self.em
        )

    @property
    def is_roomy(self) -> bool:
        """Whether the triangle can spare the room that names beside it take."""
        return self._side >= 9 * self.em

    @property
    def _side(self) -> float:
        return float(self.scale * max(self._ax.viewLim.size))

    @property
    def fits(self) -> bool:
        """Whether everything lies within the room."""
        return bool((self.extent[2:] - self.extent[:2] <= self._room + 0.5).all())

    def _wrap_lower(self, texts: list[list[Text]]) -> tuple[TextBlock, TextBlock]:
        """Wrap the two lower labels side by side, or else one below the other."""
        width = self._room[0]
        rulers = [
            [(Ruler(t.get_fontproperties()), t.get_text()) for t in s] for s in texts
        ]
        least, most = (
            np.array([max((size(*pair) for pair in s), default=0) for s in rulers])
            for size in (Ruler.longest_word, Ruler.width)
        )
        shared = width - self.em
        self._staggered = bool(least.sum() > shared)
        first = most[0]
        if most.sum() > shared:
            first = np.clip(shared / 2, shared - most[1], most[0])
        first = np.clip(first, least[0], max(shared - least[1], least[0]))
        widths = first + 0.01, shared - first + 0.01
        if self._staggered:
            widths = (max(0.7 * width, min(least.max() + 0.01, width)),) * 2
        left, right = map(text_block, texts, widths, [self._renderer] * 2)
        return left, right

    def fit(self, spare: float = 0.0) -> None:
        """Size the triangle and place the texts, leaving *spare* height for notes."""
        em, size = self.em, self._ax.viewLim.size
        room = self._room - [0, spare]
        rows = [self._title, self._top, *self._footers]
        free = room[1] - sum(row.height + self._gap for row in rows if row.height)
        lower = max(self._left.height, self._right.height)
        # In a wide room, the lower labels stand beside the triangle, not below it.
        between = room[0] - 2 * (max(self._left.width, self._right.width) + self._gap)
        self._beside = between > 1.15 * free + 2 * em and lower < free
        around = [0, 0] if self._view.spokes else [3.5 * em, 2 * em]
        inner = [between, free] if self._beside else [room[0], free - lower]
        scale = min(np.subtract(inner, around) / size)
        least, too_large = 2 * em / max(size), np.inf
        for attempt in range(9):
            scale = max(float(scale), least)
            excess = self._try(scale, room)
            if excess <= 0 or scale == least:
                break
            too_large = scale
            scale -= min(excess * (1.1 + 0.5 * attempt) + 0.01 * scale, 0.2 * scale)
        # What stands around the triangle changes in jumps, so a step may overshoot.
        larger = min((scale + too_large) / 2, scale - 0.8 * excess)
        if larger > 1.015 * scale and self._try(larger, room) > 0:
            self._try(scale, room)
        for item, x, top in self._placed:
            item.place(x, top)

    def _try(self, scale: float, room: Floats) -> float:
        """Arrange all at *scale*, and return by how much that is too large."""
        self.scale = scale
        self._compose(self._view.plan(scale))
        excess = self.extent[2:] - self.extent[:2] - room
        return float(max(excess / self._ax.viewLim.size))

    def _compose(self, plan: TickLayout) -> None:
        frame, gap = self._view.frame(), self._gap
        self._outline = plan.scale * frame.outline
        tips = plan.scale * frame.tips[list(self._view.lens.order)]
        heads = plan.arrows.reshape(-1, 7, 2)
        along = np.linspace(heads[:, [0, 6]].mean(axis=1), heads[:, 3], 12).reshape(
            -1, 2
        )
        reach = 0.25 * self.em
        self.boxes = np.vstack([plan.boxes, np.hstack([along - reach, along + reach])])
        margin = 0.5 if self._view.spokes else 1.5
        corners = self._outline.min(axis=0) - margin, self._outline.max(axis=0) + margin
        self._triangle = np.concatenate(corners)
        names = [s.caption.name for s in plan.scales if s.caption.name]
        self._under_names = min((name.box[1] for name in names), default=np.inf)
        self._placed = []
        self._measure()
        body = self.extent
        middle = (body[0] + body[2]) / 2
        self._span = middle - self._room[0] / 2, middle + self._room[0] / 2
        axis = (self._triangle[0] + self._triangle[2]) / 2

        x = self._within(tips[0, 0], self._top)
        top = self._in_column(x, self._top)[:, 3].max() + gap / 2 + self._top.height
        self._put(self._top, x, top)
        self._put_lower(tips[1:, 0], body)
        top = self.extent[3] + 2 * gap + self._title.height
        self._put(self._title, self._within(tips[0, 0], self._title), top)
        for footer in self._footers:
            self._put(footer, self._within(axis, footer), self.extent[1] - 2 * gap)

    def _put_lower(self, tips: Floats, body: Floats) -> None:
        left, right, gap, em = self._left, self._right, self._gap, self.em
        if self._beside:
            floor = self._triangle[1] - 1.5 * em * (not self._view.spokes)
            self._put(left, body[0] - gap - left.width / 2, floor + left.height)
            self._put(right, body[2] + gap + right.width / 2, floor + right.height)
            return
        if self._staggered:
            for item, x in zip((left, right), self._span, strict=True):
                self._put(item, self._within(x, item), self.extent[1] - gap)
            return
        middle, apart = tips.mean(), (left.width + right.width) / 2 + em
        x0 = self._within(min(tips[0], middle - (left.width + em) / 2), left)
        x1 = max(tips[1], middle + (right.width + em) / 2, x0 + apart)
        x1 = self._within(x1, right)
        x0 = min(x0, x1 - apart)
        columns = np.vstack([self._in_column(x0, left), self._in_column(x1, right)])
        # Clear of a name beside the arrow too, or the three would read as one row.
        top = min(columns[:, 1].min() - gap, self._under_names)
        self._put(left, x0, top)
        self._put(right, x1, top)

    def _within(self, x: float, item: TextBlock) -> float:
        start, stop = self._span
        return float(min(max(x, start + item.width / 2), stop - item.width / 2))

    def _in_column(self, x: float, item: TextBlock) -> Floats:
        """Return the triangle's box, and those above or below a block at *x*."""
        reach, boxes = item.width / 2 + 0.6 * self.em, self.boxes
        near = (boxes[:, 0] < x + reach) & (boxes[:, 2] > x - reach)
        return np.vstack([self._triangle, boxes[near]])

    def _put(self, item: TextBlock, x: float, top: float) -> None:
        if item.height:
            self._placed.append((item, x, top))
            box = x - item.width / 2, top - item.height, x + item.width / 2, top
            self.boxes = np.vstack([self.boxes, box])
            self._measure()

    def _measure(self) -> None:
        boxes = np.vstack([self._triangle, self.boxes])
        self.extent = np.concatenate([boxes[:, :2].min(0), boxes[:, 2:].max(0)])

    def add_notes(self, notes: list[Note], *, beyond: bool = False) -> bool:
        """Place notes within the room or, if need be, *beyond*. Tell if all fit."""
        middle = (self.extent[:2] + self.extent[2:]) / 2
        half = np.maximum(self._room, self.extent[2:] - self.extent[:2]) / 2
        width = min(_NOTE_WIDTH * self.em, self._room[0])
        blocks = [text_block([note.text], width, self._renderer) for note in notes]
        needed = sum((b.width + self.em) * (b.height + self.em / 2) for b in blocks)
        taken = 0.7 * np.prod(self.extent[2:] - self.extent[:2])
        if not beyond and needed > 4 * np.prod(half) - taken:
            return False
        if beyond:
            half[1] += sum(item.height + self.em for item in blocks)
        window = np.concatenate([middle - half, middle + half])
        board = NotePlacer(window, self._outline, self.boxes, self.em)
        shares = np.array([note.shares for note in notes])
        targets = self.scale * self._ax.transProjection.transform(shares)
        # Those near the border have the least choice of short lines.
        order = np.argsort(-np.hypot(*(targets - self._outline.mean(axis=0)).T))
        lines = {}
        for i in order:
            found = board.pin(targets[i], np.array([blocks[i].width, blocks[i].height]))
            if found is None:
                return False
            box, start = found
            blocks[i].place((box[0] + box[2]) / 2, box[3])
            lines[i] = np.array([start, targets[i]])
            self.boxes = np.vstack([self.boxes, box])
        for i, line in lines.items():
            notes[i].leader.set_data(*interrupted(line, self.boxes).T)
        self._measure()
        return True


class KeyLocator:
    """The triangle's Axes locator, which places everything around it too.

    It calls *before* ahead of each draw, and *after* once it has moved anything.
    """

    def __init__(
        self,
        ax: TricoloreAxes,
        room: KeySpace,
        captions: Captions,
        hooks: tuple[Callable[[], list[Note]], Callable[[float], None]],
        *,
        fixed: bool,
    ) -> None:
        self.room = room
        self._ax, self._view, self._captions = ax, view_of(ax), captions
        self._before, self._after = hooks
        self._fixed = fixed
        # Each text's size, and the ticks', in full and as it was last set here.
        self._sizes: dict[object, tuple[float, float]] = {}
        self._state: object = None
        self._scale = 1.0
        self._content = Bbox.unit()  # in points from the data's origin

    def get_subplotspec(self) -> SubplotSpec | None:
        """Tell tight layout which grid cell the key belongs to."""
        return self.room.subplotspec()

    def __call__(self, ax: TricoloreAxes, renderer: RendererBase) -> Bbox:
        notes = self._before()
        self._captions.write_center()
        pixels = ax.figure.dpi / 72
        box = self.room.box(renderer)
        room = np.maximum(box.size / pixels, 1)
        if self._describe(room) != self._state:
            self._fit(room, notes, renderer)
            self._after(self._scale)
            self._state = self._describe(room)
        content = self._content.size * pixels
        corner = box.min + (box.size - content) * self.room.anchor(content)
        view = self._scale * ax.viewLim.get_points() - self._content.min
        return Bbox(corner + view * pixels).transformed(
            ax.figure.transSubfigure.inverted()
        )

    def _texts(self) -> list[Text]:
        labels = [axis.label for axis in self._view.axes]
        return [self._ax.title, *labels, *self._captions.texts()]

    def _describe(self, room: Floats) -> object:
        """Return all that the layout depends on."""
        title = self._ax.title
        return (
            room.round(2).tolist(),
            self._view.frame(),
            self._view.requests(),
            [axis.label_position for axis in self._view.axes],
            (title.get_position(), title.get_transform()),
            [
                (t.get_text(), t.get_visible(), hash(t.get_fontproperties()))
                for t in self._texts()
            ],
        )

    def _fit(self, room: Floats, notes: list[Note], renderer: RendererBase) -> None:
        for text in self._texts():
            text.set_transform(self._view.points())
        border = 3.0 if self._captions.backing.get_visible() else 1.0
        room = np.maximum(room - 2 * border, 1)
        first = self._view.axes[0]
        size = first.majorTicks[0].label1.get_fontsize()
        full = self._sizes.get(first, (size, size))[0]
        least = 1.0 if self._fixed else min(_SMALLEST_FONT / full, 1)
        # The room in font sizes that looks best, and that will do for a small font.
        best, enough = min(room / (22, 19)), min(room / 17)
        if self._view.spokes:
            best, enough = min(room / 17), min(room / 15)
        factor = float(np.clip(max(best, min(enough, _SMALL_FONT)) / full, least, 1))
        self._view.captions = True
        while True:
            self._view.beneath = True
            self._scale_fonts(factor)
            found = KeyArrangement(self._ax, self._captions, room, renderer)
            found.fit()
            if found.wants_height:
                self._view.beneath = False
                found.fit()
            last = not factor > least
            if last and not (found.fits and found.is_roomy):
                self._view.captions = False
                found.fit()
            if (found.reads_well or last) and _add_notes(found, notes, room, last=last):
                break
            factor = max(factor * _SHRINK_STEP, least)
        self._scale = found.scale
        self._content = Bbox(found.extent.reshape(2, 2)).padded(border)
        self._captions.backing.set_bounds(*self._content.padded(-0.5).bounds)

    def _scale_fonts(self, factor: float) -> None:
        """Scale each font, except one that the user has set since."""
        items: list[Text | ShareAxis] = [*self._texts(), *self._view.axes]
        for item in items:
            text = item if isinstance(item, Text) else item.majorTicks[0].label1
            now = float(text.get_fontsize())
            full, last = self._sizes.get(item, (now, now))
            if now != last:
                self._sizes[item] = full, np.nan
                continue
            size = round(full * factor, 2)
            self._sizes[item] = full, size
            if isinstance(item, Text):
                item.set_fontsize(size)
            elif size != now:
                item.set_tick_params(labelsize=size)


def _add_notes(
    found: KeyArrangement, notes: list[Note], room: Floats, *, last: bool
) -> bool:
    """Shrink the triangle until the notes fit; the *last* attempt must succeed."""
    if not notes:
        return True
    for spare in _SPARE_FOR_NOTES if last else _SPARE_FOR_NOTES[:3]:
        found.fit(spare * room[1])
        if (last or found.reads_well) and found.add_notes(notes):
            return True
    if last:
        found.fit(spare * room[1])
        found.add_notes(notes, beyond=True)
    return last
