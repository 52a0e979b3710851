"""Fits the triangle and its texts into the key's room. Lengths are in points.

From the top: the title, the top corner's label, the triangle with its ticks, the
two lower corners' labels, a note, and the swatch for missing data.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.patches import FancyBboxPatch, Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation, Transform

from .._diagram.axes import TricoloreAxes
from .._diagram.hooks import show_wrapped
from .._diagram.text import Ruler
from .._math.types import Floats
from .room import Room

_SMALLEST_FONT = 5.0
_SHRINK_STEP = 0.92


@dataclass
class Captions:
    """The key's texts and patches, other than its title, labels and ticks."""

    centers: list[Text]  #: below each corner's label
    note: Text
    missing: Text
    swatch: Rectangle
    backing: FancyBboxPatch


@dataclass
class _Block:
    """Wrapped texts, stacked and centered."""

    texts: list[tuple[Text, float]] = field(default_factory=list)
    width: float = 0.0
    height: float = 0.0
    lines: int = 0

    @classmethod
    def of(cls, texts: list[Text], width: float, renderer: Any) -> "_Block":
        block = cls()
        for text in texts:
            if not (text.get_text() and text.get_visible()):
                continue
            ruler = Ruler(text.get_fontproperties())
            wrapped = ruler.wrap(text.get_text(), width, break_words=True)
            show_wrapped(text, wrapped)
            text.set(ha="center", va="top", rotation=0, position=(0, 0))
            box = text.get_window_extent(renderer)
            drawn_width, height = np.array(box.size) * 72 / text.figure.dpi
            height = max(height, ruler.height(wrapped)) + 0.5
            block.texts.append((text, height))
            block.width = max(block.width, drawn_width)
            block.height += height
            block.lines = max(block.lines, wrapped.count("\n") + 1)
        return block

    def place(self, x: float, top: float) -> None:
        for text, height in self.texts:
            text.set_position((x, top))
            top -= height


class Layout:
    """The triangle's Axes locator, which places everything around it too."""

    def __init__(
        self,
        ax: TricoloreAxes,
        room: Room,
        captions: Captions,
        refresh: Any,
        fixed: bool,
    ) -> None:
        self.room = room
        self._ax, self._captions, self._refresh = ax, captions, refresh
        # From points, counted from the Axes' lower left corner, to display.
        self._points: Transform = (
            Affine2D().scale(1 / 72)
            + ax.figure.dpi_scale_trans
            + ScaledTranslation(0, 0, ax.transAxes)
        )
        for patch in (captions.swatch, captions.backing):
            patch.set_transform(self._points)
        self._fixed = fixed
        # Each text's size, and the ticks', in full and as it was last set here.
        self._sizes: dict[Any, tuple[float, float]] = {}
        self._state: Any = None
        self._size = np.ones(2)
        self._content = Bbox.unit()

    def get_subplotspec(self) -> Any:
        """Tell tight layout which grid cell the key belongs to."""
        return self.room.subplotspec()

    def __call__(self, ax: Any, renderer: Any) -> Bbox:
        self._refresh()
        pixels = ax.figure.dpi / 72
        box = self.room.box(renderer)
        room = np.maximum(box.size / pixels, 1)
        if self._describe(room) != self._state:
            self._fit(room, renderer)
            self._state = self._describe(room)
        content = self._content.size * pixels
        corner = box.min + (box.size - content) * self.room.anchor(content)
        return self._position(corner - self._content.min * pixels)

    def _position(self, corner: Any) -> Bbox:
        figure = self._ax.figure
        box = Bbox([corner, corner + self._size * figure.dpi / 72])
        return box.transformed(figure.transSubfigure.inverted())

    def _corner_texts(self) -> list[list[Text]]:
        pairs = zip(self._ax._axes_by_part, self._captions.centers, strict=True)
        return [[axis.label, center] for axis, center in pairs]

    def _texts(self) -> list[Text]:
        corners = [text for pair in self._corner_texts() for text in pair]
        return [self._ax.title, *corners, self._captions.note, self._captions.missing]

    def _describe(self, room: Floats) -> Any:
        """Return all that the layout depends on."""
        frame = self._ax._frame()
        return (
            room.round(2).tolist(),
            self._ax.figure.dpi,
            frame.limits.tolist(),
            frame.weights.tolist(),
            [
                (
                    t.get_text(),
                    t.get_visible(),
                    hash(t.get_fontproperties()),
                    t.get_position(),
                    t.get_transform() is self._points,
                )
                for t in self._texts()
            ],
            [
                (a.major.locator, a.major.formatter, a.majorTicks[0].label1.get_size())
                for a in self._ax._axes_by_part
            ],
        )

    def _fit(self, room: Floats, renderer: Any) -> None:
        """Arrange the key with the largest fonts that leave a good triangle."""
        for text in self._texts():
            text.set_transform(self._points)
        border = 3.0 if self._captions.backing.get_visible() else 1.0
        room = np.maximum(room - 2 * border, 1)
        self._scale_fonts(1)
        full = self._ax.taxis.tick_style().ruler.size
        least = 1.0 if self._fixed else min(_SMALLEST_FONT / full, 1)
        scale = float(np.clip(min(room[0] / 16, room[1] / 15) / full, least, 1))
        while True:
            self._scale_fonts(scale)
            if self._arrange(room, renderer) or scale == least:
                break
            scale = max(scale * _SHRINK_STEP, least)
        self._content = self._content.padded(border)
        self._captions.backing.set_bounds(*self._content.padded(-0.5).bounds)

    def _scale_fonts(self, scale: float) -> None:
        """Scale each font, except one that the user has set since."""
        items: list[Any] = [*self._texts(), *self._ax._axes_by_part]
        for item in items:
            text = item if isinstance(item, Text) else item.majorTicks[0].label1
            now = float(text.get_fontsize())
            full, last = self._sizes.get(item, (now, now))
            if now != last:
                self._sizes[item] = full, np.nan
                continue
            size = round(full * scale, 2)
            self._sizes[item] = full, size
            if isinstance(item, Text):
                item.set_fontsize(size)
            elif size != now:
                item.set_tick_params(labelsize=size)

    def _arrange(self, room: Floats, renderer: Any) -> bool:
        """Place everything, and tell whether the result reads well."""
        width, height = room
        em = self._ax.taxis.tick_style().ruler.size
        gap = 0.3 * em
        captions = self._captions
        title = _Block.of([self._ax.title], width, renderer)
        note = _Block.of([captions.note], width, renderer)
        missing = _Block.of([captions.missing], width - 2 * em, renderer)
        top_texts, *lower_texts = self._corner_texts()
        top = _Block.of(top_texts, width, renderer)
        left, right, staggered = self._lower_labels(lower_texts, width, em, renderer)
        lower = (
            left.height + right.height if staggered else max(left.height, right.height)
        )
        rows = [title.height, top.height, note.height, missing.height]
        free = height - sum(row + 2 * gap for row in rows if row)
        # In a wide room, the lower labels stand beside the triangle, not below it.
        between = width - 2 * (max(left.width, right.width) + gap)
        beside = between > 1.15 * free + 2 * em and lower < free
        if not beside and lower:
            free -= lower + 2 * gap

        body, corners = self._fit_triangle(
            np.array([between if beside else width, free]), em
        )
        middle = (body.x0 + body.x1) / 2
        start, stop = middle - width / 2, middle + width / 2

        def within(x: float, block: _Block) -> float:
            return float(np.clip(x, start + block.width / 2, stop - block.width / 2))

        left_x, right_x = within(corners[1, 0], left), within(corners[2, 0], right)
        left_y, right_y = body.y0 - gap, body.y0 - gap - staggered * left.height
        if beside:
            left_x, right_x = (
                body.x0 - gap - left.width / 2,
                body.x1 + gap + right.width / 2,
            )
            left_y, right_y = body.y0 + left.height, body.y0 + right.height
        elif staggered:
            left_x, right_x = within(start, left), within(stop, right)
        else:
            apart = (left.width + right.width) / 2 + em
            left_x = within(min(left_x, middle - (left.width + em) / 2), left)
            right_x = max(right_x, middle + (right.width + em) / 2, left_x + apart)
            right_x = within(right_x, right)
            left_x = min(left_x, right_x - apart)
        boxes = [body]

        def put(block: _Block, x: float, y: float) -> None:
            block.place(x, y)
            if block.height:
                boxes.append(
                    Bbox.from_bounds(x - block.width / 2, y, block.width, -block.height)
                )

        def edges() -> tuple[float, float]:
            return min(b.ymin for b in boxes), max(b.ymax for b in boxes)

        put(top, within(corners[0, 0], top), body.y1 + gap + top.height)
        put(title, within(corners[0, 0], title), edges()[1] + 2 * gap + title.height)
        put(left, left_x, left_y)
        put(right, right_x, right_y)
        put(note, middle, edges()[0] - 2 * gap)
        if missing.height:
            y = edges()[0] - 2 * gap
            x = middle - missing.width / 2 - 0.9 * em
            put(missing, middle + 0.9 * em, y)
            captions.swatch.set_bounds(x, y - missing.height / 2 - em / 2, 1.3 * em, em)
            boxes.append(captions.swatch.get_bbox())
        self._content = Bbox.union(boxes)
        return bool(
            max(self._size) >= (11 if em > 6.2 else 8) * em
            and not staggered
            and max(top.lines, left.lines, right.lines) <= 3
            and (self._content.size <= room + 0.5).all()
        )

    def _lower_labels(
        self, texts: list[list[Text]], width: float, em: float, renderer: Any
    ) -> tuple[_Block, _Block, bool]:
        """Wrap the two lower labels side by side, or else one below the other."""
        rulers = [
            [(Ruler(t.get_fontproperties()), t.get_text()) for t in s] for s in texts
        ]
        least = np.array([max(r.longest_word(t) for r, t in side) for side in rulers])
        most = np.array([max(r.width(t) for r, t in side) for side in rulers])
        shared = width - em
        staggered = bool(least.sum() > shared)
        first = (
            np.clip(shared / 2, shared - most[1], most[0])
            if most.sum() > shared
            else most[0]
        )
        first = np.clip(first, least[0], max(shared - least[1], least[0]))
        widths = (
            (max(0.7 * width, min(least.max() + 0.01, width)),) * 2
            if staggered
            else (first + 0.01, shared - first + 0.01)
        )
        left, right = (
            _Block.of(t, w, renderer) for t, w in zip(texts, widths, strict=True)
        )
        return left, right, staggered

    def _fit_triangle(self, room: Floats, em: float) -> tuple[Bbox, Floats]:
        """Size the triangle so that it fits with its ticks.

        Returns the box around both, and the places of the three corners.
        """
        ax = self._ax
        view = ax.viewLim.frozen()
        scale = min((room - [3 * em, 2 * em + 3]) / view.size)
        for _ in range(8):
            scale = max(scale, 2 * em / max(view.size))
            self._size = scale * view.size
            ax.set_position(self._position(np.zeros(2)), which="active")
            ax.set_in_layout(True)  # which setting a position turns off
            boxes = np.vstack([axis.label_boxes() for axis in ax._axes_by_part])
            points = boxes.reshape(-1, 2) - scale * view.min
            points = np.vstack([points, [-3, -3], self._size + 3])
            body = Bbox([points.min(axis=0), points.max(axis=0)])
            excess = max((body.size - room) / view.size)
            if excess <= 0:
                break
            scale -= excess + 0.01 * scale
        frame = ax._frame()
        corners = frame.points(frame.outline()).reshape(3, 2, 2).mean(axis=1)
        return body, scale * (corners - view.min)
