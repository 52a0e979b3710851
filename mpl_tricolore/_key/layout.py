"""Fits a key into its space, with the largest fonts that leave a good triangle.

From the top, a key has its title, the top corner's label, the triangle with its
ticks, the two lower corners' labels, and the footers. Notes go wherever room is left.

The layout runs at each draw at which the space or a text has changed, in three loops:

1. `KeyLocator` starts with the font that suits the space, and shrinks it step by step
   until the key reads well. At the smallest font, it drops the names beside the ticks.
2. At one font size, `KeyArrangement` wraps the texts and guesses a size for the
   triangle. The ticks depend on that size, so it lays them out, measures the whole,
   and shrinks the triangle until all fits.
3. If there are notes and they find no room, the triangle shrinks further for them.

Lengths are in points, and an *em* is the font size of the tick labels.
"""

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.gridspec import SubplotSpec
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._diagram.axes import TricoloreAxes
from .._diagram.axis import ShareAxis
from .._diagram.tick_layout import TickLayout
from .._math.types import Floats
from .._mpl.placing import Occupancy, boxes_around
from .._mpl.text import SMALL_FONT, Ruler, fit_text
from .._mpl.ticks import tick_text
from .captions import Captions, TextBlock, text_block
from .drawing import KeyDrawing
from .make_axes import KeySpace
from .notes import Note, NotePlacer

#: By how many corners these label positions are turned from the part's own.
_TURNS = {"tick1b": 1, "tick2b": 2}

# In em
_GAP = 0.3  # between texts
_NOTE_WIDTH = 10
#: The side of a triangle that reads well. A small font has to make do with less.
_GOOD_SIDE, _GOOD_SIDE_IF_SMALL = 12, 10.5
#: Below these sides, the name under the triangle goes, and then all such names.
_SIDE_FOR_CAPTION_BELOW, _SIDE_FOR_CAPTIONS = 16, 9
_SMALLEST_SIDE = 2
#: The first guess at the width and the height that the ticks add to the triangle.
_TICK_ROOM = np.array([3.5, 2])
#: The width and height that look best, and that will do for a small font.
_BEST_ROOM, _ENOUGH_ROOM = (22, 19), 17
_BEST_ROOM_OF_SPOKES, _ENOUGH_ROOM_OF_SPOKES = 17, 15

_ABOUT_SMALL_FONT = SMALL_FONT + 0.2
_SHRINK_STEP = 0.9  # from one font size to the next
_MAX_LABEL_LINES = 3
_MAX_ATTEMPTS = 9  # at sizing the triangle
#: The shares of the height that are tried in turn as room for notes.
_SPARE_FOR_NOTES = 0.0, 0.15, 0.3, 0.45
#: About how much of its bounding box a key fills; notes can use the rest.
_FILLED_SHARE = 0.7
#: The margin around the key, with a frame and without.
_FRAME_PAD, _PAD = 3.0, 1.0
#: A triangle's width over its height.
_ASPECT = 1.15
#: Another try at a larger triangle must gain this much to be worth its time.
_MIN_GROWTH = 1.015
#: The share of the width for each lower label, if one has to stand below the other.
_STACKED_WIDTH = 0.7


class KeyArrangement:
    """The places of all texts, for the largest triangle that leaves them room."""

    def __init__(
        self,
        ax: TricoloreAxes,
        captions: Captions,
        room: Floats,
        renderer: RendererBase,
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
        self._placed: list[tuple[TextBlock, float, float]] = []
        self.scale = 1.0
        self._taken = Occupancy()  # by all but the triangle
        self.extent: Floats = np.zeros(4)  #: the box around everything

    @property
    def reads_well(self) -> bool:
        """Whether the triangle is large enough for its font, and all fits."""
        side = _GOOD_SIDE if self.em > _ABOUT_SMALL_FONT else _GOOD_SIDE_IF_SMALL
        lines = max(self._top.lines, self._left.lines, self._right.lines)
        labels_are_tidy = lines <= _MAX_LABEL_LINES and not self._stacked
        return self._side >= side * self.em and labels_are_tidy and self.fits

    @property
    def is_short_of_height(self) -> bool:
        """Whether a small triangle would grow if a row of text below it went."""
        spare = self._room - (self.extent[2:] - self.extent[:2])
        return bool(
            spare[1] < spare[0]
            and not self._labels_beside
            and self._side < _SIDE_FOR_CAPTION_BELOW * self.em
        )

    @property
    def has_room_for_captions(self) -> bool:
        """Whether the triangle can spare the room that names beside it take."""
        return self._side >= _SIDE_FOR_CAPTIONS * self.em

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

    def fit(self, spare: float = 0.0) -> None:
        """Size the triangle and place the texts, leaving *spare* height for notes."""
        em, size = self.em, self._ax.viewLim.size
        room = self._room - [0, spare]
        rows = [self._title, self._top, *self._footers]
        free = room[1] - sum(row.height + self._gap for row in rows if row.height)
        lower = max(self._left.height, self._right.height)
        # In a wide room, the lower labels stand beside the triangle, not below it.
        between = room[0] - 2 * (max(self._left.width, self._right.width) + self._gap)
        self._labels_beside = between > _ASPECT * free + 2 * em and lower < free
        around = np.zeros(2) if self._view.spokes else _TICK_ROOM * em
        inner = [between, free] if self._labels_beside else [room[0], free - lower]
        scale = min(np.subtract(inner, around) / size)
        least, too_large = _SMALLEST_SIDE * em / max(size), np.inf
        for attempt in range(_MAX_ATTEMPTS):
            scale = max(float(scale), least)
            excess = self._excess_at(scale, room)
            if excess <= 0 or scale == least:
                break
            too_large = scale
            # Overshoot a little, and more each time, but never by over a fifth.
            scale -= min(excess * (1.1 + 0.5 * attempt) + 0.01 * scale, 0.2 * scale)
        # The ticks change in jumps, so the last step may have been far too long.
        larger = min((scale + too_large) / 2, scale - 0.8 * excess)
        if larger > _MIN_GROWTH * scale and self._excess_at(larger, room) > 0:
            self._excess_at(scale, room)
        for item, x, top in self._placed:
            item.place(x, top)

    def _excess_at(self, scale: float, room: Floats) -> float:
        """Arrange all at *scale*, and return by how much that is too large."""
        self.scale = scale
        self._arrange(self._view.layout(scale))
        excess = self.extent[2:] - self.extent[:2] - room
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
        self._under_names = min((name.box[1] for name in names), default=np.inf)
        self._placed = []
        self._update_extent()
        body = self.extent
        middle = (body[0] + body[2]) / 2
        self._span = middle - self._room[0] / 2, middle + self._room[0] / 2
        axis = (self._triangle_box[0] + self._triangle_box[2]) / 2

        x = self._clip_x(tips[0, 0], self._top)
        top = (
            self._boxes_in_column(x, self._top)[:, 3].max() + gap / 2 + self._top.height
        )
        self._add_block(self._top, x, top)
        self._add_lower_labels(tips[1:, 0], body)
        top = self.extent[3] + 2 * gap + self._title.height
        self._add_block(self._title, self._clip_x(tips[0, 0], self._title), top)
        for footer in self._footers:
            self._add_block(
                footer, self._clip_x(axis, footer), self.extent[1] - 2 * gap
            )

    def _add_lower_labels(self, tips: Floats, body: Floats) -> None:
        """Put them beside the triangle, one below the other, or under their corners."""
        left, right, gap, em = self._left, self._right, self._gap, self.em
        if self._labels_beside:
            floor = self._triangle_box[1] - 1.5 * em * (not self._view.spokes)
            self._add_block(left, body[0] - gap - left.width / 2, floor + left.height)
            self._add_block(
                right, body[2] + gap + right.width / 2, floor + right.height
            )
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
        # Clear of a name beside the arrow too, or the three would read as one row.
        top = min(columns[:, 1].min() - gap, self._under_names)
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
        boxes = np.vstack([self._triangle_box, self._taken.boxes])
        self.extent = np.concatenate([boxes[:, :2].min(0), boxes[:, 2:].max(0)])

    def add_notes(self, notes: list[Note], *, beyond: bool = False) -> bool:
        """Place notes within the room or, if need be, *beyond*. Tell if all fit."""
        middle = (self.extent[:2] + self.extent[2:]) / 2
        half = np.maximum(self._room, self.extent[2:] - self.extent[:2]) / 2
        width = min(_NOTE_WIDTH * self.em, self._room[0])
        blocks = [text_block([note.text], width, self._renderer) for note in notes]
        needed = sum((b.width + self.em) * (b.height + self.em / 2) for b in blocks)
        filled = _FILLED_SHARE * np.prod(self.extent[2:] - self.extent[:2])
        if not beyond and needed > 4 * np.prod(half) - filled:
            return False
        if beyond:
            half[1] += sum(item.height + self.em for item in blocks)
        window = np.concatenate([middle - half, middle + half])
        placer = NotePlacer(window, self._outline, self._taken, self.em)
        shares = np.array([note.shares for note in notes])
        targets = self.scale * self._ax.transProjection.transform(shares)
        # Those near the border have the least choice of short lines, so they go first.
        order = np.argsort(-np.hypot(*(targets - self._outline.mean(axis=0)).T))
        lines = {}
        for i in order:
            size = np.array([blocks[i].width, blocks[i].height])
            found = placer.place(targets[i], size)
            if found is None:
                return False
            box, start = found
            blocks[i].place((box[0] + box[2]) / 2, box[3])
            lines[i] = np.array([start, targets[i]])
        for i, line in lines.items():
            notes[i].leader.set_data(*self._taken.interrupt(line).T)
        self._update_extent()
        return True


class KeyLocator:
    """The triangle's Axes locator, which places everything around it too.

    matplotlib calls it ahead of each draw, so it also has the *drawing* refresh.
    """

    def __init__(
        self,
        ax: TricoloreAxes,
        space: KeySpace,
        captions: Captions,
        drawing: KeyDrawing,
        *,
        fixed_font: bool,
    ) -> None:
        self.space = space
        self._ax, self._view, self._captions = ax, ax._view, captions
        self._drawing = drawing
        self._fixed_font = fixed_font
        # Each text's size, and the ticks', in full and as it was last set here.
        self._sizes: dict[object, tuple[float, float]] = {}
        self._state: object = None
        self._scale = 1.0
        self._content = Bbox.unit()  # in points from the data's origin

    def get_subplotspec(self) -> SubplotSpec | None:
        """Tell tight layout which grid cell the key belongs to."""
        return self.space.subplotspec()

    def __call__(self, ax: TricoloreAxes, renderer: RendererBase) -> Bbox:
        notes = self._drawing.refresh()
        self._captions.write_center()
        pixels = ax.figure.dpi / 72
        box = self.space.box(renderer)
        room = np.maximum(box.size / pixels, 1)
        if self._inputs(room) != self._state:
            self._fit(room, notes, renderer)
            self._drawing.after_layout(self._scale)
            self._state = self._inputs(room)
        content = self._content.size * pixels
        corner = box.min + (box.size - content) * self.space.anchor(content)
        view = self._scale * ax.viewLim.get_points() - self._content.min
        return Bbox(corner + view * pixels).transformed(
            ax.figure.transSubfigure.inverted()
        )

    def _texts(self) -> list[Text]:
        labels = [axis.label for axis in self._view.axes]
        return [self._ax.title, *labels, *self._captions.texts()]

    def _inputs(self, room: Floats) -> object:
        """Return all that the layout depends on."""
        title = self._ax.title
        return (
            room.round(2).tolist(),
            self._view.triangle(),
            self._view.specs(),
            [axis.label_position for axis in self._view.axes],
            (title.get_position(), title.get_transform()),
            [
                (t.get_text(), t.get_visible(), hash(t.get_fontproperties()))
                for t in self._texts()
            ],
        )

    def _fit(self, room: Floats, notes: list[Note], renderer: RendererBase) -> None:
        for text in self._texts():
            text.set_transform(self._view.points_transform())
        pad = _FRAME_PAD if self._captions.frame.get_visible() else _PAD
        room = np.maximum(room - 2 * pad, 1)
        first = self._view.axes[0]
        now = Ruler.of(tick_text(first)).size
        full = self._sizes.get(first, (now, now))[0]
        smallest = full if self._fixed_font else fit_text(full, 0)
        size = fit_text(full, self._suitable_font(room) / full, smallest)
        self._view.captions = True
        while True:
            self._view.caption_below = True
            self._scale_fonts(size / full)
            arrangement = KeyArrangement(self._ax, self._captions, room, renderer)
            arrangement.fit()
            if arrangement.is_short_of_height:
                self._view.caption_below = False
                arrangement.fit()
            last = not size > smallest
            if last and not (arrangement.fits and arrangement.has_room_for_captions):
                self._view.captions = False
                arrangement.fit()
            good_enough = arrangement.reads_well or last
            if good_enough and _add_notes(arrangement, notes, room, last=last):
                break
            size = fit_text(size, _SHRINK_STEP, smallest)
        self._scale = arrangement.scale
        self._content = Bbox(arrangement.extent.reshape(2, 2)).padded(pad)
        self._captions.frame.set_bounds(*self._content.padded(-0.5).bounds)

    def _suitable_font(self, room: Floats) -> float:
        """Return the size of tick labels that looks best in *room*, but is legible."""
        best, enough = min(room / _BEST_ROOM), min(room / _ENOUGH_ROOM)
        if self._view.spokes:
            best = min(room / _BEST_ROOM_OF_SPOKES)
            enough = min(room / _ENOUGH_ROOM_OF_SPOKES)
        return float(max(best, min(enough, SMALL_FONT)))

    def _scale_fonts(self, factor: float) -> None:
        """Scale each font, except one that the user has set since."""
        items: list[Text | ShareAxis] = [*self._texts(), *self._view.axes]
        for item in items:
            text = item if isinstance(item, Text) else tick_text(item)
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
    arrangement: KeyArrangement, notes: list[Note], room: Floats, *, last: bool
) -> bool:
    """Shrink the triangle until the notes fit; the *last* attempt must succeed."""
    if not notes:
        return True
    for spare in _SPARE_FOR_NOTES if last else _SPARE_FOR_NOTES[:3]:
        arrangement.fit(spare * room[1])
        if (last or arrangement.reads_well) and arrangement.add_notes(notes):
            return True
    if last:
        arrangement.fit(spare * room[1])
        arrangement.add_notes(notes, beyond=True)
    return last
