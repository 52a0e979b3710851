"""Fits a key into its space, with the largest fonts that leave a good triangle.

First, `KeyLocator.shapes` tells the space how small the key can be. Then, whenever the
room or a text has changed, it starts with the font that suits the room, and shrinks it
step by step until the `KeyArrangement` reads well. At 6 points it would rather have
fewer lines, and then no names beside the ticks. Only a triangle that is still too small
gets smaller type.

Lengths are in points, and an *em* is the font size of the tick labels.
"""

from typing import NamedTuple

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._diagram.axes import TricoloreAxes
from .._diagram.axis import ShareAxis
from .._diagram.tick_layout import AxisSpec
from .._math.types import Floats
from .._mpl.text import SMALL_FONT, SMALLEST_FONT, Ruler
from .._mpl.ticks import tick_text
from .arrangement import SIDE_FOR_CAPTION_BELOW, KeyArrangement, scales_within
from .captions import Captions
from .drawing import KeyDrawing
from .notes import Note
from .options import KeyOptions
from .space import KeySpace, SpaceLocator

# In em
#: The side of a triangle that reads well. With 6 points, it is over an inch.
_GOOD_SIDE = 12.3
_SIDE_FOR_CAPTIONS = 11  # below it, the names beside the ticks go
#: Below this side, a part has no room for two labels, and smaller type is worth it.
_LEGIBLE_SIDE, _LEGIBLE_SIDE_OF_SPOKES = 7, 13
#: The width and height that look best.
_BEST_ROOM, _BEST_ROOM_OF_SPOKES = 18, 17

#: Spokes have no ticks around them, so their triangle takes that room too.
_SPOKES_GAIN = 1.2
_TERSE_SIDE = 0.96  # of the usual side; it is still over an inch by default
_MOST_SQUEEZED = 1.3  # how much new ticks may need before they get more room
_SHRINK_STEP = 0.9  # from one font size to the next
#: Long names may make the smallest key so much wider than its triangle and ticks.
_WIDENINGS = 1, 1.15, 1.3, 1.5, 1.8
#: The margin around the key, with a frame and without.
_FRAME_PAD, _PAD = 3.0, 1.0


class _Style(NamedTuple):
    """What a key can give up to get smaller."""

    font: float  #: of the tick labels
    captions: bool = True
    caption_below: bool = True
    small_names: bool = False  #: whether the corners' names are no larger than that


class _Smallest(NamedTuple):
    """The smallest key of one shape, and how to arrange it."""

    size: Floats
    room: Floats
    labels_beside: bool
    scale: float
    style: _Style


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
        self._side = 0.0  # that the shapes are for
        self._shapes: dict[bool, list[_Smallest]] = {}  # the usual and the terse ones
        self._reported: dict[bool, tuple[object, Floats]] = {}  # their last sizes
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

    def shapes(self, side: float, terse: bool, renderer: RendererBase | None) -> Floats:
        """Return two sizes of the smallest key whose triangle has this *side*.

        The lower labels stand below the triangle in the first, and beside it in the
        second. A *terse* key has small names, no captions, and a side that is a little
        shorter.
        """
        notes = self._refresh()
        if side != self._side:
            self._side, self._shapes = side, {}
        if terse not in self._shapes:
            self._shapes[terse] = self._measure(side, terse, notes, renderer)
            self._room, self._state = None, self._inputs()
        sizes = np.array([item.size for item in self._shapes[terse]]) + 2 * self._margin
        # While an animation or a slider changes only the ticks, the plot holds still.
        names = [(a.label.get_text(), a.caption.given) for a in self._view.axes]
        zoom = self._captions.size_zoom()
        state = side, len(notes), names, self._ax.title.get_text(), zoom
        before, held = self._reported.get(terse, (None, sizes))
        if self._drawing.has_been_shown and before == state:
            sizes = held if (sizes < _MOST_SQUEEZED * held).all() else sizes
        self._reported[terse] = state, sizes
        return sizes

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
            self._captions.size_zoom(),
            [
                (t.get_text(), t.get_visible(), hash(t.get_fontproperties()))
                for t in self._texts()
            ],
        )

    def _measure(
        self, side: float, terse: bool, notes: list[Note], renderer: RendererBase | None
    ) -> list[_Smallest]:
        full, view = self._full_font(), self._view
        font = full if self._options.fontsize is not None else min(SMALL_FONT, full)
        self._set_style(_Style(font, small_names=terse))
        em = view.specs()[0].style.size  # which the user may have set
        side *= max(em / SMALL_FONT, 1) * (_SPOKES_GAIN if view.spokes else 1)
        side *= _TERSE_SIDE if terse else 1
        view.captions = side >= _SIDE_FOR_CAPTIONS * em and not terse
        view.caption_below = side >= SIDE_FOR_CAPTION_BELOW * em
        style = _Style(font, view.captions, view.caption_below, terse)
        scale = side / max(self._ax.viewLim.size)
        outline = scale * view.triangle().outline
        boxes = np.vstack([np.tile(outline, 2), view.layout(scale).boxes])
        ticks = np.ptp(boxes[:, ::2]) + em / 2
        typed = [note.text for note in notes if "\n" in note.text.get_text()]
        width = max([ticks, *(Ruler.of(t).width(t.get_text()) for t in typed)])
        for factor in _WIDENINGS:
            narrow = np.array([factor * width, np.inf])
            tall = KeyArrangement(self._ax, self._captions, notes, narrow, renderer)
            if tall.labels_are_tidy:
                break
        size = tall.set_scale(scale, labels_beside=False)
        size[0] = max(size[0], narrow[0])  # with any less, the names would wrap anew
        wide = np.array([2 * size[0], size[1] - 3 * em])
        flat = KeyArrangement(self._ax, self._captions, notes, wide, renderer)
        sizes = np.array([size, flat.set_scale(scale, labels_beside=True)])
        if not terse:
            self._around = (sizes - scale * self._ax.viewLim.size) / em
            # Names and notes slide along a wider triangle, so only ticks add width.
            self._around[0, 0] = (ticks - scale * self._ax.viewLim.width) / em
        return [
            _Smallest(sizes[0], narrow, False, scale, style),
            _Smallest(sizes[1], wide, True, scale, style),
        ]

    def _fit(self, room: Floats, notes: list[Note], renderer: RendererBase) -> None:
        room = np.maximum(room - 2 * self._margin, 1)
        found = self._search(room, notes, renderer)
        # Ticks and notes change in jumps, so the search can miss what is known to fit.
        measured = [item for items in self._shapes.values() for item in items]
        known = next((i for i in measured if (i.size <= room + 0.01).all()), None)
        if known is not None and (
            not found.fits or found.scale < known.scale or found.em < known.style.font
        ):
            self._set_style(known.style)
            found = KeyArrangement(
                self._ax, self._captions, notes, known.room, renderer
            )
            found.set_scale(known.scale, labels_beside=known.labels_beside)
        found.place()
        self._scale = found.scale
        extent = Bbox(found.extent.reshape(2, 2))
        self._content = extent.padded(self._margin)
        self._captions.frame.set_bounds(*extent.padded(_FRAME_PAD - 0.5).bounds)

    def _search(
        self, room: Floats, notes: list[Note], renderer: RendererBase
    ) -> KeyArrangement:
        """Shrink the fonts until the key reads well."""
        around, sides = self._around, self._ax.viewLim.size
        legible = _LEGIBLE_SIDE_OF_SPOKES if self._view.spokes else _LEGIBLE_SIDE

        def arranged(style: _Style) -> KeyArrangement:
            self._set_style(style)
            found = KeyArrangement(self._ax, self._captions, notes, room, renderer)
            found.fit(None if style.small_names else around)
            return found

        for size in self._font_sizes(self._full_font(), room):
            style = _Style(size)
            if size > SMALL_FONT and self._options.fontsize is None:
                if around is not None:
                    scale = scales_within(room, sides, size * around).max()
                    if scale * max(sides) < _GOOD_SIDE * size:
                        continue
                found = arranged(style)
                if found.fits and found.labels_are_tidy and found.side >= _GOOD_SIDE:
                    break
                continue
            found = arranged(style)
            if not (found.fits and found.labels_are_tidy):
                found = arranged(style := style._replace(small_names=True))
            if found.is_short_of_height:
                found = arranged(style := style._replace(caption_below=False))
            if not (found.fits and found.side >= _SIDE_FOR_CAPTIONS):
                found = arranged(style._replace(captions=False))
            if found.fits and found.side >= legible:
                break
        return found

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

    def _set_style(self, style: _Style) -> None:
        """Choose the captions, and scale each font but those that the user has set."""
        self._view.captions = style.captions
        self._view.caption_below = style.caption_below
        factor = style.font / self._full_font()
        shrunk = style.small_names and self._options.fontsize is None
        names = [axis.label for axis in self._view.axes] if shrunk else []
        items: list[Text | ShareAxis] = [*self._texts(), *self._view.axes]
        for item in items:
            text = item if isinstance(item, Text) else tick_text(item)
            now = float(text.get_fontsize())
            full, last = self._sizes.get(item, (now, now))
            if now != last:
                self._sizes[item] = full, np.nan
                continue
            least = min(full, style.font)
            size = round(least if item in names else max(full * factor, least), 2)
            self._sizes[item] = full, size
            if isinstance(item, Text):
                item.set_fontsize(size)
            elif size != now:
                item.set_tick_params(labelsize=size)
