"""Arranges a key's texts around its triangle, at one font size.

From the top, a key has its title, the top corner's label, the triangle with its
ticks, the two lower corners' labels, and the footers. Notes go around the triangle.

`KeyArrangement` wraps the texts and guesses a size for the triangle. The ticks depend
on that size, so it lays them out, measures the whole, and shrinks the triangle until
all fits.

Lengths are in points, and an *em* is the font size of the tick labels.
"""

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

from .._diagram.axes import TricoloreAxes
from .._diagram.tick_layout import TickLayout
from .._math.types import Floats
from .._mpl.placing import Occupancy, boxes_around, union
from .._mpl.text import Ruler
from .captions import Captions, TextBlock, text_block
from .notes import Note, NotePlacer

#: By how many corners these label positions are turned from the part's own.
_TURNS = {"tick1b": 1, "tick2b": 2}

# In em
_GAP = 0.3  # between texts
_NOTE_WIDTH = 10
#: Between a corner's name and the one under the triangle, or they would read as one.
_NAME_GAP = 1.3
#: Below this side, the name under the triangle is not worth its height.
SIDE_FOR_CAPTION_BELOW = 12
_SMALLEST_SIDE = 2
#: The first guess at the width and the height that the ticks add to the triangle.
_TICK_ROOM = np.array([3.5, 1.7])

_MAX_LABEL_LINES = 3
_MAX_ATTEMPTS = 9  # at sizing the triangle
#: In a room that is so much wider than high, names beside the triangle are tried too.
_WIDE_ROOM = 1.15
#: If the smaller of the two guesses is this close to the larger, both are tried.
_CLOSE_GUESS = 0.93
_CAUTION = 0.985  # a first try a little below the guess mostly saves a second
#: The more the triangle has had to shrink, the more it costs a note to overflow.
_URGENCY = 40
#: Another try at a larger triangle must gain this much to be worth its time.
_MIN_GROWTH = 1.03
#: The share of the width for each lower label, if one has to stand below the other.
_STACKED_WIDTH = 0.7


class KeyArrangement:
    """The places of all texts, for the largest triangle that leaves them room."""

    def __init__(
        self,
        ax: TricoloreAxes,
        captions: Captions,
        notes: list[Note],
        room: Floats,
        renderer: RendererBase | None,
    ) -> None:
        self._ax, self._view = ax, ax._view
        self._room, self._renderer = room, renderer
        specs = self._view.specs()
        self.em = specs[0].style.size
        self._gap = _GAP * self.em
        at_corners: list[list[Text]] = [[], [], []]
        for axis, spec, center in zip(
            self._view.axes, specs, captions.centers, strict=True
        ):
            if spec.name_end is None:
                part = (axis.part + _TURNS.get(axis.label_position, 0)) % 3
                corner = self._view.centering.order.index(part)
                at_corners[corner] += [axis.label, center]
        self._title = text_block([ax.title], room[0], renderer)
        self._footers = captions.footers(room[0], renderer)
        self._top = text_block(at_corners[0], room[0], renderer)
        self._left, self._right = self._wrap_lower(at_corners[1:])
        self._notes = {note: self._wrap_note(note.text) for note in notes}
        self._placed: list[tuple[TextBlock, float, float]] = []
        self._leaders: dict[Note, Floats] = {}
        self._labels_beside = False
        self.scale = self._first_scale = 1.0
        self._taken = Occupancy()  # by all but the triangle
        self.extent: Floats = np.zeros(4)  #: the box around everything

    @property
    def labels_are_tidy(self) -> bool:
        """Whether the names are few lines at their corners, and notes are as typed."""
        for note, block in self._notes.items():
            if 0 < note.text.get_text().count("\n") < block.lines - 1:
                return False
        lines = max(self._top.lines, self._left.lines, self._right.lines)
        return lines <= _MAX_LABEL_LINES and not self._stacked

    @property
    def is_short_of_height(self) -> bool:
        """Whether a small triangle would grow if a row of text below it went."""
        spare = self._room - (self.extent[2:] - self.extent[:2])
        return bool(spare[1] < spare[0] and self.side < SIDE_FOR_CAPTION_BELOW)

    @property
    def side(self) -> float:
        """The side of the triangle, in em."""
        return float(self.scale * max(self._ax.viewLim.size) / self.em)

    @property
    def fits(self) -> bool:
        """Whether everything lies within the room."""
        return bool((self.extent[2:] - self.extent[:2] <= self._room + 0.5).all())

    def _wrap_lower(self, texts: list[list[Text]]) -> tuple[TextBlock, TextBlock]:
        """Wrap the two lower labels side by side, or else one below the other."""
        width = self._room[0]
        rulers = [[(Ruler.of(t), t.get_text()) for t in s] for s in texts]
        least, most = (
            np.array([max((size(*pair) for pair in s), default=0) for s in rulers])
            for size in (Ruler.longest_word, Ruler.width)
        )
        # Each gets half the width, or less if it needs less, but its longest word.
        shared = width - self.em
        self._stacked = bool(least.sum() > shared)
        first = most[0]
        if most.sum() > shared:
            first = np.clip(shared / 2, shared - most[1], most[0])
        first = np.clip(first, least[0], max(shared - least[1], least[0]))
        widths = first + 0.01, shared - first + 0.01
        if self._stacked:
            widths = (max(_STACKED_WIDTH * width, min(least.max() + 0.01, width)),) * 2
        left, right = map(text_block, texts, widths, [self._renderer] * 2)
        return left, right

    def _wrap_note(self, text: Text) -> TextBlock:
        """Wrap a note, unless the user has broken its lines and they fit."""
        width = np.inf if "\n" in text.get_text() else _NOTE_WIDTH * self.em
        return text_block([text], min(width, self._room[0]), self._renderer)

    def set_scale(self, scale: float, *, labels_beside: bool) -> Floats:
        """Arrange all around a triangle at *scale*, and return the size that takes."""
        self._labels_beside, self._first_scale = labels_beside, scale
        self._excess_at(scale)
        return self.extent[2:] - self.extent[:2]

    def fit(self, around: Floats | None) -> None:
        """Find the largest triangle for which all fits.

        *around* is what the texts have been found to add to the triangle, in em: with
        the lower labels below it, and beside it.
        """
        margins = self._guess_around() if around is None else self.em * around
        guesses = _CAUTION * scales_within(self._room, self._ax.viewLim.size, margins)
        self._first_scale = max(guesses.max(), 1e-9)
        close = guesses.min() > _CLOSE_GUESS * guesses.max() or around is None
        wide = self._room[0] > _WIDE_ROOM * self._room[1]
        tried = [0, 1] if close else [int(guesses.argmax())]
        results = []
        for beside in tried if wide else [0]:
            self._labels_beside = bool(beside)
            self._fit_triangle(guesses[beside])
            results.append((self.fits, self.scale, self._labels_beside))
        if max(results) != results[-1]:
            _, scale, self._labels_beside = max(results)
            self._excess_at(scale)

    def place(self) -> None:
        """Move the texts to where they have been arranged."""
        for item, x, top in self._placed:
            item.place(x, top)
        for note, line in self._leaders.items():
            note.leader.set_data(*self._taken.interrupt(line).T)
            if note.place is not None:
                note.place.align(note.text, self._notes[note].height)

    def _guess_around(self) -> Floats:
        rows = [self._title, self._top, *self._footers]
        around = np.tile(_TICK_ROOM * self.em * (not self._view.spokes), (2, 1))
        around[:, 1] += sum(row.height + self._gap for row in rows if row.height)
        around[0, 1] += max(self._left.height, self._right.height)
        around[1, 0] = max(around[1, 0], self._left.width + self._right.width)
        return around

    def _fit_triangle(self, scale: float) -> None:
        em, size = self.em, self._ax.viewLim.size
        least, too_large = _SMALLEST_SIDE * em / max(size), np.inf
        for attempt in range(_MAX_ATTEMPTS):
            scale = max(float(scale), least)
            excess = self._excess_at(scale)
            if excess <= 0 or scale == least:
                break
            too_large = scale
            # Overshoot a little, and more each time, but never by over a fifth.
            scale -= min(excess * (1 + 0.5 * attempt) + 0.005 * scale, 0.2 * scale)
        # The ticks change in jumps, so the last step may have been far too long.
        larger = min((scale + too_large) / 2, scale - 0.8 * excess)
        if larger > _MIN_GROWTH * scale and self._excess_at(larger) > 0:
            self._excess_at(scale)

    def _excess_at(self, scale: float) -> float:
        """Arrange all at *scale*, and return by how much that is too large."""
        self.scale = scale
        self._arrange(self._view.layout(scale))
        excess = self.extent[2:] - self.extent[:2] - self._room
        return float(max(excess / self._ax.viewLim.size))

    def _arrange(self, layout: TickLayout) -> None:
        """Put the texts around the triangle and its ticks, from the inside out."""
        triangle, gap = self._view.triangle(), self._gap
        self._outline = layout.scale * triangle.outline
        tips = layout.scale * triangle.tips[list(self._view.centering.order)]
        # A row of small boxes from its tail to its tip stands for each arrow.
        arrows = layout.arrows.reshape(-1, 7, 2)
        tails, heads = arrows[:, [0, 6]].mean(axis=1), arrows[:, 3]
        along = np.linspace(tails, heads, 12).reshape(-1, 2)
        self._taken = Occupancy(layout.boxes)
        self._taken.add(boxes_around(along, np.full(2, self.em / 2)))
        margin = 0.5 if self._view.spokes else 1.5
        corners = self._outline.min(axis=0) - margin, self._outline.max(axis=0) + margin
        self._triangle_box = np.concatenate(corners)
        names = [s.caption.name for s in layout.axes if s.caption.name]
        self._names = np.reshape([name.box for name in names], (-1, 4))
        self._placed = []
        self._update_extent()
        middle = (self.extent[0] + self.extent[2]) / 2
        self._span = middle - self._room[0] / 2, middle + self._room[0] / 2
        axis = (self._triangle_box[0] + self._triangle_box[2]) / 2

        x = self._clip_x(tips[0, 0], self._top)
        top = (
            self._boxes_in_column(x, self._top)[:, 3].max() + gap / 2 + self._top.height
        )
        self._add_block(self._top, x, top)
        self._add_lower_labels(tips[1:, 0])
        if self._notes:
            self._add_notes()
            middle = (self.extent[0] + self.extent[2]) / 2
            self._span = middle - self._room[0] / 2, middle + self._room[0] / 2
        top = self.extent[3] + 2 * gap + self._title.height
        self._add_block(self._title, self._clip_x(tips[0, 0], self._title), top)
        for footer in self._footers:
            self._add_block(
                footer, self._clip_x(axis, footer), self.extent[1] - 2 * gap
            )

    def _add_lower_labels(self, tips: Floats) -> None:
        """Put them beside the triangle, one below the other, or under their corners."""
        left, right, gap, em = self._left, self._right, self._gap, self.em
        if self._labels_beside:
            floor = self._triangle_box[1] - em * (not self._view.spokes)
            for item, end in (left, 0), (right, 2):
                boxes, sign = self._taken.boxes, end - 1
                beside = boxes[boxes[:, 1] < floor + item.height + gap, end]
                edge = sign * max(sign * np.append(beside, self._triangle_box[end]))
                x = edge + sign * (2 * gap + item.width / 2)
                self._add_block(item, x, floor + item.height)
            return
        if self._stacked:
            for item, x in zip((left, right), self._span, strict=True):
                self._add_block(item, self._clip_x(x, item), self.extent[1] - gap)
            return
        middle, apart = tips.mean(), (left.width + right.width) / 2 + em
        x0 = self._clip_x(min(tips[0], middle - (left.width + em) / 2), left)
        x1 = max(tips[1], middle + (right.width + em) / 2, x0 + apart)
        x1 = self._clip_x(x1, right)
        x0 = min(x0, x1 - apart)
        columns = np.vstack(
            [self._boxes_in_column(x0, left), self._boxes_in_column(x1, right)]
        )
        apart = _NAME_GAP * em + np.array([left.width, right.width]) / 2
        near = (
            np.abs(self._names[:, None, ::2] - np.array([[x0], [x1]])) < apart[:, None]
        )
        crowding = self._names[near.any(axis=(1, 2)), 1]
        top = min(columns[:, 1].min() - gap / 2, crowding.min(initial=np.inf))
        self._add_block(left, x0, top)
        self._add_block(right, x1, top)

    def _clip_x(self, x: float, item: TextBlock) -> float:
        """Move the middle of a block so that the block stays within the room."""
        start, stop = self._span
        return float(min(max(x, start + item.width / 2), stop - item.width / 2))

    def _boxes_in_column(self, x: float, item: TextBlock) -> Floats:
        """Return the triangle's box, and those above or below a block at *x*."""
        reach, boxes = item.width / 2 + 0.6 * self.em, self._taken.boxes
        near = (boxes[:, 0] < x + reach) & (boxes[:, 2] > x - reach)
        return np.vstack([self._triangle_box, boxes[near]])

    def _add_block(self, item: TextBlock, x: float, top: float) -> None:
        if item.height:
            self._placed.append((item, x, top))
            box = x - item.width / 2, top - item.height, x + item.width / 2, top
            self._taken.add(box)
            self._update_extent()

    def _update_extent(self) -> None:
        self.extent = union(np.vstack([self._triangle_box, self._taken.boxes]))

    def _add_notes(self) -> None:
        """Put each note near its point, on as little new ground as will do."""
        rows = sum(
            b.height + 2 * self._gap for b in [self._title, *self._footers] if b.height
        )
        reach = np.max([(b.width, b.height) for b in self._notes.values()], axis=0)
        reach = (reach + 2 * self.em) * [1, 1 + len(self._notes) // 4]
        window = self.extent + np.concatenate([-reach, reach])
        placer = NotePlacer(window, self._outline, self._taken, self.em)
        shrunk = max(1 - self.scale / self._first_scale, 0)
        placer.keep_within(self.extent, self._room - [0, rows], 1 + _URGENCY * shrunk)
        notes = list(self._notes)
        shares = np.array([note.shares for note in notes])
        targets = self.scale * self._ax.transProjection.transform(shares)
        # Those near the border have the least choice of short lines, so they go first.
        outward = np.hypot(*(targets - self._outline.mean(axis=0)).T)
        self._leaders = {}
        for i in np.lexsort([-outward, [note.place is None for note in notes]]):
            note, block = notes[i], self._notes[notes[i]]
            size = np.array([block.width, block.height])
            if note.place is None:
                box, start = placer.place(targets[i], size)
            else:
                view = self.scale * self._ax.viewLim.get_points()
                box = note.place.box(targets[i], size, self.scale, view)
                start = placer.take(targets[i], box)
            self._placed.append((block, (box[0] + box[2]) / 2, box[3]))
            self._leaders[note] = np.array([start, targets[i]])
        self._update_extent()


def scales_within(room: Floats, view: Floats, around: Floats) -> Floats:
    """Return the scales at which a *view* fits *room*, with each of the margins."""
    scales: Floats = ((room - around) / view).min(axis=1)
    return scales
