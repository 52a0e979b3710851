"""Finds the key its room: an Axes of its own, or a part of the plot's."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.gridspec import SubplotSpec
from matplotlib.transforms import Bbox

from .._math.types import Floats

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
NARROWEST, WIDEST = 9.5, 18


class KeySpace:
    """The whole of an Axes that the user has set aside."""

    def __init__(self, host: Axes) -> None:
        self.host = host
        self.keeps_host = False  #: whether `release` leaves the Axes to its owner

    def box(self, renderer: RendererBase) -> Bbox:
        """Return the room in display coordinates."""
        locator = self.host.get_axes_locator()
        if locator is None or hasattr(locator, "room"):
            position = self.host.get_position(original=True)
        else:
            position = locator(self.host, renderer)
        return self._to_display(position)

    def locate(self, ax: Axes, renderer: RendererBase) -> Bbox:
        """Serve as the locator of an Axes that fills the room."""
        return self.box(renderer).transformed(
            self.host.figure.transSubfigure.inverted()
        )

    def anchor(self, size: Floats) -> Anchor:
        """Return where in the room a key of *size* pixels sits."""
        return 0.5, 0.5

    def subplotspec(self) -> SubplotSpec | None:
        """Return the grid cell with which tight layout should count the key."""
        return self.host.get_subplotspec()

    def vacate(self, triangle: Axes) -> None:
        """Remove the key's Axes and give the room back, unless they are gone."""
        if triangle is not self.host and _is_in_figure(triangle):
            triangle.remove()
        if _is_in_figure(self.host):
            self.release()

    def release(self) -> None:
        """Give the room back."""
        if not self.keeps_host:
            self.host.remove()

    def _to_display(self, position: Bbox) -> Bbox:
        return position.transformed(self.host.figure.transSubfigure)


class InsetSpace(KeySpace):
    """A part of the plot's own Axes, as for a legend."""

    def __init__(
        self,
        host: Axes,
        loc: Anchor | None,
        shrink: float,
        pad: float,
        em: float,
        rows: int,
    ) -> None:
        super().__init__(host)
        self._loc, self._shrink, self._pad, self._em = loc, shrink, pad, em
        self._rows = rows  # of text, beyond the three labels

    def _area(self) -> Bbox:
        area = self._to_display(self.host.get_position())
        return area.padded(-self._pad * min(area.size))

    def box(self, renderer: RendererBase) -> Bbox:
        area = self._area()
        em = self._em * self.host.figure.dpi / 72
        width = np.clip(0.36 * area.width, NARROWEST * em, WIDEST * em) * self._shrink
        size = np.minimum([width, 1.1 * width + 1.1 * self._rows * em], area.size)
        return Bbox.from_bounds(0, 0, *size).anchored(self.anchor(size), area)

    def anchor(self, size: Floats) -> Anchor:
        return self._loc or self._emptiest(size)

    def _emptiest(self, size: Floats) -> Anchor:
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


def _is_in_figure(ax: Axes) -> bool:
    """Test that an Axes has not been removed, on its own or with all others."""
    figure = ax.get_figure(root=True)
    if figure is None:
        return False
    return ax in figure.axes or any(
        ax in _descendant_axes(other) for other in figure.axes
    )


def _descendant_axes(ax: Axes) -> list[Axes]:
    children: list[Axes] = list(ax.child_axes)  # type: ignore[arg-type]
    return [
        *children,
        *(inner for child in children for inner in _descendant_axes(child)),
    ]
