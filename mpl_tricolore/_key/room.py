"""Finds the key its room: an Axes of its own, or a part of the plot's."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.gridspec import SubplotSpec
from matplotlib.transforms import Bbox

Anchor = tuple[float, float]

LOCS: dict[str, Anchor] = {
    "upper right": (1, 1),
    "upper left": (0, 1),
    "lower left": (0, 0),
    "lower right": (1, 0),
    "right": (1, 0.5),
    "center left": (0, 0.5),
    "center right": (1, 0.5),
    "lower center": (0.5, 0),
    "upper center": (0.5, 1),
    "center": (0.5, 0.5),
}
# A key's width in font sizes: what it needs at least, and what it can use.
NARROWEST, WIDEST = 9.5, 16


class Room:
    """The whole of an Axes that the user has set aside."""

    def __init__(self, host: Axes) -> None:
        self.host = host

    def box(self, renderer: Any) -> Bbox:
        """Return the room in display coordinates."""
        locator = self.host.get_axes_locator()
        if locator is None or hasattr(locator, "room"):
            position = self.host.get_position(original=True)
        else:
            position = locator(self.host, renderer)
        return self._to_display(position)

    def locate(self, ax: Any, renderer: Any) -> Bbox:
        """Serve as the locator of an Axes that fills the room."""
        return self.box(renderer).transformed(
            self.host.figure.transSubfigure.inverted()
        )

    def anchor(self, size: Any) -> Anchor:
        """Return where in the room a key of *size* pixels sits."""
        return 0.5, 0.5

    def subplotspec(self) -> SubplotSpec | None:
        """Return the grid cell with which tight layout should count the key."""
        return self.host.get_subplotspec()

    def release(self) -> None:
        """Give the room back."""
        self.host.remove()

    def _to_display(self, position: Bbox) -> Bbox:
        return position.transformed(self.host.figure.transSubfigure)


class Inside(Room):
    """A part of the plot's own Axes, as for a legend."""

    def __init__(
        self, host: Axes, loc: Anchor | None, shrink: float, pad: float, em: float
    ) -> None:
        super().__init__(host)
        self._loc, self._shrink, self._pad, self._em = loc, shrink, pad, em

    def _area(self) -> Bbox:
        area = self._to_display(self.host.get_position())
        return area.padded(-self._pad * min(area.size))

    def box(self, renderer: Any) -> Bbox:
        area = self._area()
        em = self._em * self.host.figure.dpi / 72
        width = np.clip(0.36 * area.width, NARROWEST * em, WIDEST * em) * self._shrink
        size = np.minimum([width, 1.25 * width], area.size)
        return Bbox.from_bounds(0, 0, *size).anchored(self.anchor(size), area)

    def anchor(self, size: Any) -> Anchor:
        return self._loc or self._emptiest(size)

    def _emptiest(self, size: Any) -> Anchor:
        """Choose the corner that covers the fewest vertices, once."""
        points = [
            line.get_transform().transform(line.get_xydata())
            for line in self.host.lines
        ]
        for item in self.host.collections:
            if len(np.asarray(item.get_offsets())) > 1:
                points.append(item.get_offset_transform().transform(item.get_offsets()))
            elif not hasattr(item, "get_coordinates"):  # a mesh fills all corners
                transform = item.get_transform()
                points += [transform.transform(p.vertices) for p in item.get_paths()]
        vertices = np.vstack([np.empty((0, 2)), *points])
        box, area = Bbox.from_bounds(0, 0, *size), self._area()
        corners = list(LOCS.values())[:4]
        self._loc = min(
            corners, key=lambda c: box.anchored(c, area).count_contains(vertices)
        )
        return self._loc

    def release(self) -> None:
        pass
