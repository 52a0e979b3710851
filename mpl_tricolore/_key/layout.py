"""Fits a key into its room, with the largest fonts that leave a good triangle."""

from collections.abc import Callable

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.gridspec import SubplotSpec
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._diagram.axes import TricoloreAxes
from .._diagram.axis import ShareAxis
from .._diagram.hooks import view_of
from .._math.types import Floats
from .arrangement import KeyArrangement
from .captions import Captions
from .notes import Note
from .room import KeySpace

_SMALL_FONT, _SMALLEST_FONT = 6.0, 5.0
_SHRINK_STEP = 0.9
_SPARE_FOR_NOTES = 0.0, 0.15, 0.3, 0.45  # of the room's height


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
