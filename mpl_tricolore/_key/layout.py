"""Fits a key into its space, with the largest fonts that leave a good triangle.

From the top, a key has its title, the top corner's label, the triangle with its
ticks, the two lower corners' labels, and the footers. Notes go around the triangle.

First, `KeyLocator.shapes` tells the space how small the key can be. Then the layout
runs at each draw at which the space or a text has changed, in two loops:

1. `KeyLocator` starts with the font that suits the space, and shrinks it step by step
   until the key reads well. At 6 points it would rather have fewer lines, and then no
   names beside the ticks. Only a triangle that is still too small gets smaller type.
2. At one font size, `KeyArrangement` wraps the texts and guesses a size for the
   triangle. The ticks depend on that size, so it lays them out, measures the whole,
   and shrinks the triangle until all fits.

Lengths are in points, and an *em* is the font size of the tick labels.
"""

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._diagram.axes import TricoloreAxes
from .._diagram.axis import ShareAxis
from .._diagram.tick_layout import AxisSpec, TickLayout
from .._math.types import Floats
from .._mpl.placing import Occupancy, boxes_around, union
from .._mpl.text import SMALL_FONT, SMALLEST_FONT, Ruler
from .._mpl.ticks import tick_text
from .captions import Captions, TextBlock, text_block
from .drawing import KeyDrawing
from .notes import Note, NotePlacer
from .options import KeyOptions
from .space import KeySpace, SpaceLocator

#: By how many corners these label positions are turned from the part's own.
_TURNS = {"tick1b": 1, "tick2b": 2}

# In em
_GAP = 0.3  # between texts
_NOTE_WIDTH = 10
#: Between a corner's name and the one under the triangle, or they would read as one.
_NAME_GAP = 1.3
#: The side of a triangle that reads well. With 6 points, it is over an inch.
_GOOD_SIDE = 12.3
#: Below these sides, the name under the triangle goes, and then all such names.
_SIDE_FOR_CAPTION_BELOW, _SIDE_FOR_CAPTIONS = 12, 11
#: Below this side, a part has no room for two labels, and smaller type is worth it.
_LEGIBLE_SIDE, _LEGIBLE_SIDE_OF_SPOKES = 7, 13
#: Spokes have no ticks around them, so their triangle takes that room too.
_SPOKES_GAIN = 1.2
_SMALLEST_SIDE = 2
#: The first guess at the width and the height that the ticks add to the triangle.
_TICK_ROOM = np.array([3.5, 1.7])
#: The width and height that look best.
_BEST_ROOM, _BEST_ROOM_OF_SPOKES = 18, 17

_SHRINK_STEP = 0.9  # from one font size to the next
_MAX_LABEL_LINES = 3
#: Long names may make the smallest key so much wider than its triangle and ticks.
_WIDENINGS = 1, 1.15, 1.3, 1.5, 1.8
_MAX_ATTEMPTS = 9  # at sizing the triangle
#: The margin around the key, with a frame and without.
_FRAME_PAD, _PAD = 3.0, 1.0
#: In a room that is so much wider than high, names beside the triangle are tried too.
_WIDE_ROOM = 1.15
#: If the smaller of the two guesses is this close to the larger, both are tried.
_CLOSE_GUESS = 0.93
_CAUTION = 0.985  # a first try a little below the guess mostly saves a second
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
        self.scale = 1.0
        self._taken = Occupancy()  # by all but the triangle
        self.extent: Floats = np.zeros(4)  #: the box around everything

    @property
    def labels_are_tidy(self) -> bool:
        """Whether the corners' names take few lines, and stand at their corners."""
        lines = max(self._top.lines, self._left.lines, self._right.lines)
        return lines <= _MAX_LABEL_LINES and not self._stacked

    @property
    def is_short_of_height(self) -> bool:
        """Whether a small triangle would grow if a row of text below it went."""
        spare = self._room - (self.extent[2:] - self.extent[:2])
        return bool(spare[1] < spare[0] and self.side < _SIDE_FOR_CAPTION_BELOW)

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

    def size_at(self, scale: float, *, labels_beside: bool) -> Floats:
        """Return the width and height that all takes, for a triangle at *scale*."""
        self._labels_beside = labels_beside
        self._excess_at(scale)
        return self.extent[2:] - self.extent[:2]

    def fit(self, around: Floats | None) -> None:
        """Size the triangle and place the texts.

        *around* is what the texts have been found to add to the triangle, in em: with
        the lower labels below it, and beside it.
        """
        em, size = self.em, self._ax.viewLim.size
        guesses = _scales_within(
            self._room,
            size,
            em * around if around is not None else self._guess_around(),
        )
        close = guesses.min() > _CLOSE_GUESS * guesses.max() or around is None
        wide = self._room[0] > _WIDE_ROOM * self._room[1]
        results = []
        for beside in ([0, 1] if close else [int(guesses.argmax())]) if wide else [0]:
            self._labels_beside = bool(beside)
            self._fit_triangle(guesses[beside] * _CAUTION)
            results.append((self.fits, self.scale, self._labels_beside))
        if max(results) != results[-1]:
            _, scale, self._labels_beside = max(results)
            self._excess_at(scale)
        for item, x, top in self._placed:
            item.place(x, top)
        for note, line in self._leaders.items():
            note.leader.set_data(*self._taken.interrupt(line).T)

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
        placer.keep_within(self.extent, self._room - [0, rows])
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


def _scales_within(room: Floats, view: Floats, around: Floats) -> Floats:
    """Return the scales at which a *view* fits *room*, with each of the margins."""
    scales: Floats = ((room - around) / view).min(axis=1)
    return scales


class KeyLocator(SpaceLocator):
    """The triangle's Axes locator, which places everything around it too.

    matplotlib calls it ahead of each draw, so it also has the *drawing* refresh.
    """

    def __init__(
        self,
        ax: TricoloreAxes,
        space: KeySpace,
        captions: Captions,
        drawing: KeyDrawing,
        options: KeyOptions,
    ) -> None:
        super().__init__(space)
        self._ax, self._view, self._captions = ax, ax._view, captions
        self._drawing, self._options = drawing, options
        # Each text's size, and the ticks', in full and as it was last set here.
        self._sizes: dict[object, tuple[float, float]] = {}
        self._state: object = None  # of the content, as it was last left here
        self._shapes: dict[float, Floats] = {}  # by the triangle's side
        self._around: Floats | None = None  # as `KeyArrangement.fit` takes it
        self._room: object = None  # that the key has been fitted to
        self._scale = 1.0
        self._content = Bbox.unit()  # in points from the data's origin

    def __call__(self, ax: TricoloreAxes, renderer: RendererBase) -> Bbox:
        pixels = ax.figure.dpi / 72
        notes = self._refresh()
        if self._room is None and not self._shapes:  # the content has changed
            self.space.forget()
        box = self.space.box(renderer)
        framed = self._options.frameon
        self._captions.frame.set_visible(
            self.space.covers if framed is None else framed
        )
        room = np.maximum(box.size / pixels, 1)
        if room.round(2).tolist() != self._room:
            self._fit(room, notes, renderer)
            self._drawing.after_layout(self._scale)
            self._room, self._state = room.round(2).tolist(), self._inputs()
        content = self._content.size * pixels
        corner = box.min + (box.size - content) * self.space.anchor()
        view = self._scale * ax.viewLim.get_points() - self._content.min
        return Bbox(corner + view * pixels).transformed(
            ax.figure.transSubfigure.inverted()
        )

    def shapes(self, side: float, renderer: RendererBase | None) -> Floats:
        """Return the sizes of the smallest key whose triangle has this *side*.

        In the first, the lower labels stand below the triangle, and else beside it.
        """
        notes = self._refresh()
        if side not in self._shapes:
            self._shapes[side] = self._measure(side, notes, renderer) + 2 * self._margin
            self._room, self._state = None, self._inputs()
        return self._shapes[side]

    @property
    def _margin(self) -> float:
        """A frame that comes and goes stands outside the room, in the gap around it."""
        framed = self._options.frameon
        named = self._options.anchor is not None
        return _FRAME_PAD if framed or (framed is None and named) else _PAD

    def _refresh(self) -> list[Note]:
        """Bring the content up to date, and forget the layouts if it has changed."""
        notes = self._drawing.refresh()
        specs = self._view.specs()
        self._captions.write_center(specs)
        if (state := self._inputs(specs)) != self._state:
            self._shapes, self._around = {}, None
            self._room, self._state = None, state
            for text in self._texts():
                text.set_transform(self._view.points_transform())
        return notes

    def _texts(self) -> list[Text]:
        labels = [axis.label for axis in self._view.axes]
        return [self._ax.title, *labels, *self._captions.texts()]

    def _inputs(self, specs: list[AxisSpec] | None = None) -> object:
        """Return all that the layout depends on, but for the room."""
        title = self._ax.title
        return (
            self._view.triangle(),
            specs or self._view.specs(),
            [axis.label_position for axis in self._view.axes],
            (title.get_position(), title.get_transform()),
            [
                (t.get_text(), t.get_visible(), hash(t.get_fontproperties()))
                for t in self._texts()
            ],
        )

    def _measure(
        self, side: float, notes: list[Note], renderer: RendererBase | None
    ) -> Floats:
        full = self._full_font()
        fixed = self._options.fontsize is not None
        self._scale_fonts(1 if fixed else min(SMALL_FONT / full, 1))
        em = self._view.specs()[0].style.size  # which the user may have set
        side *= max(em / SMALL_FONT, 1) * (_SPOKES_GAIN if self._view.spokes else 1)
        self._view.captions = side >= _SIDE_FOR_CAPTIONS * em
        self._view.caption_below = side >= _SIDE_FOR_CAPTION_BELOW * em
        scale = side / max(self._ax.viewLim.size)
        outline = scale * self._view.triangle().outline
        boxes = np.vstack([np.tile(outline, 2), self._view.layout(scale).boxes])
        typed = [n.text for n in notes if "\n" in n.text.get_text()]
        widths = [Ruler.of(text).width(text.get_text()) for text in typed]
        ticks = np.ptp(boxes[:, ::2]) + em / 2
        width = max([ticks, *widths])
        for factor in _WIDENINGS:
            room = np.array([factor * width, np.inf])
            tall = KeyArrangement(self._ax, self._captions, notes, room, renderer)
            if tall.labels_are_tidy:
                break
        size = tall.size_at(scale, labels_beside=False)
        width = max(size[0], room[0])  # with any less, the names would wrap anew
        room = np.array([2 * width, size[1] - 3 * em])
        flat = KeyArrangement(self._ax, self._captions, notes, room, renderer)
        sizes = np.array([size, flat.size_at(scale, labels_beside=True)])
        self._around = (sizes - scale * self._ax.viewLim.size) / em
        # Names and notes slide along a wider triangle, so only its ticks add width.
        self._around[0, 0] = (ticks - scale * self._ax.viewLim.width) / em
        sizes[0, 0] = width
        return sizes

    def _fit(self, room: Floats, notes: list[Note], renderer: RendererBase) -> None:
        room, view = np.maximum(room - 2 * self._margin, 1), self._view
        full, around, sides = self._full_font(), self._around, self._ax.viewLim.size
        for size in self._font_sizes(full, room):
            view.captions = view.caption_below = True
            large = size > SMALL_FONT and self._options.fontsize is None
            if large and around is not None:
                scale = _scales_within(room, sides, size * around).max()
                if scale * max(sides) < _GOOD_SIDE * size:
                    continue
            self._scale_fonts(size / full)
            found = KeyArrangement(self._ax, self._captions, notes, room, renderer)
            found.fit(around)
            if large:
                if found.fits and found.labels_are_tidy and found.side >= _GOOD_SIDE:
                    break
                continue
            if found.is_short_of_height:
                view.caption_below = False
                found.fit(around)
            if not (found.fits and found.side >= _SIDE_FOR_CAPTIONS):
                view.captions = False
                found.fit(around)
            legible = _LEGIBLE_SIDE_OF_SPOKES if view.spokes else _LEGIBLE_SIDE
            if found.fits and found.side >= legible:
                break
        self._scale = found.scale
        extent = Bbox(found.extent.reshape(2, 2))
        self._content = extent.padded(self._margin)
        self._captions.frame.set_bounds(*extent.padded(_FRAME_PAD - 0.5).bounds)

    def _full_font(self) -> float:
        """Return the size of the tick labels before any shrinking."""
        first = self._view.axes[0]
        now = Ruler.of(tick_text(first)).size
        return self._sizes.get(first, (now, now))[0]

    def _font_sizes(self, full: float, room: Floats) -> list[float]:
        """List the sizes of tick labels to try, from the one that suits *room*."""
        if self._options.fontsize is not None:
            return [full]
        best = min(room / (_BEST_ROOM_OF_SPOKES if self._view.spokes else _BEST_ROOM))
        size, sizes = min(full, best), []
        while size > SMALL_FONT / _SHRINK_STEP**0.5:
            sizes.append(size)
            size *= _SHRINK_STEP
        small = SMALL_FONT, (SMALL_FONT + SMALLEST_FONT) / 2, SMALLEST_FONT
        return sizes + list(dict.fromkeys(min(size, full) for size in small))

    def _scale_fonts(self, factor: float) -> None:
        """Scale each font, except one that the user has set since."""
        items: list[Text | ShareAxis] = [*self._texts(), *self._view.axes]
        least = factor * self._full_font()
        for item in items:
            text = item if isinstance(item, Text) else tick_text(item)
            now = float(text.get_fontsize())
            full, last = self._sizes.get(item, (now, now))
            if now != last:
                self._sizes[item] = full, np.nan
                continue
            size = round(max(full * factor, min(full, least)), 2)
            self._sizes[item] = full, size
            if isinstance(item, Text):
                item.set_fontsize(size)
            elif size != now:
                item.set_tick_params(labelsize=size)
