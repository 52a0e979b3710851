"""Arranges a key at one font size. Lengths are in points.

From the top: the title, the top corner's label, the triangle with its ticks, the
two lower corners' labels, and the footers. Notes go wherever room is left.
"""

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

from .._diagram.axes import TricoloreAxes
from .._diagram.hooks import view_of
from .._diagram.plan import TickLayout
from .._diagram.text import Ruler
from .._math.types import Floats
from .captions import Captions, TextBlock, text_block
from .notes import Note, NotePlacer, interrupted

_NOTE_WIDTH = 10  # in font sizes
#: By how many corners these label positions are turned from the part's own.
_TURNS = {"tick1b": 1, "tick2b": 2}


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
