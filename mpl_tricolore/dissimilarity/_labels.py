"""Fits the diagram and its texts to the size at which they are drawn.

Lengths are in points.
"""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patheffects import withStroke
from matplotlib.text import Text

from .._math.types import Bools, Floats, Ints
from .._mpl.axes import full_size_in_points, size_in_points
from .._mpl.compat import show_wrapped
from .._mpl.placing import Occupancy, boxes_around
from .._mpl.text import Ruler, literal
from ._measures import CORNERS, LARGEST_STD, RADIUS

_GAP = 3.0  # points

_DIRECTIONS = np.array(
    [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]
)
_OFFSETS = 3.5 * _DIRECTIONS / np.hypot(*_DIRECTIONS.T)[:, None]
_CLEARANCE = 6.0  # from a name to the points that it does not belong to
_CLUSTER = 8.0  # points this near to each other may share the room around them
_MAX_CELLS = 1500  # along a side
_ARROW_WIDTH = 2.0  # that names keep free along the path
#: The share of the width that the top, left and right label may take.
_LABEL_WIDTHS = 0.9, 0.45, 0.45
#: The limits of the view's height over its width.
_VIEW_RATIOS = 0.6, 1.4


class LabelLayout:
    """Scales the diagram so that the axis labels fit, and places the other texts.

    The view holds the whole *hexagon*, or else just the triangle.
    """

    def __init__(
        self, ax: Axes, labels: Sequence[str], size: float, hexagon: bool
    ) -> None:
        self._ax, self._hexagon, self._size = ax, hexagon, size
        self._axis_labels = [
            ax.text(x, y, label, size=size, color=mpl.rcParams["axes.labelcolor"])
            for (x, y), label in zip(CORNERS, labels, strict=True)
        ]
        for text in self._axis_labels:
            text.set(ha="center", va="center", in_layout=False)
        self._rings: list[Text] = []
        self._names: list[Text] = []
        self._points: Floats = np.empty((0, 2))
        self._path: Floats = np.empty((0, 2))
        self._low = -RADIUS if hexagon else -RADIUS / 2
        # The view has the shape of the room, so that the labels can use all of it.
        width, height = full_size_in_points(ax)
        self._shape = float(np.clip(height / width, *_VIEW_RATIOS))
        self._set_view(max(1.15, 1.15 * (RADIUS - self._low) / self._shape))

    def add_rings(self, stds: Sequence[float], below: bool) -> None:
        """Write the rings' standard deviations *below* the center, or above it."""
        for std in sorted(stds, reverse=True):
            label = f"{'' if self._rings else 'SD '}{std:.3g}"
            radius = RADIUS * std / LARGEST_STD
            place = (0.0, -radius) if below else (0.012, radius)
            text = self._on_colors(label, place, 0.7 * self._size)
            text.set_horizontalalignment("center" if below else "left")  # off the axis
            self._rings.append(text)

    def avoid_path(self, stops: Floats) -> None:
        """Keep the points' names off the arrows between *stops*."""
        self._path = np.linspace(stops[:-1], stops[1:], 60).reshape(-1, 2)

    def add_names(self, points: Floats, names: Sequence[object]) -> None:
        """Name each point."""
        self._points = points
        self._names = [
            self._on_colors("" if name is None else literal(name), (x, y), "small")
            for (x, y), name in zip(points, names, strict=True)
        ]

    def _on_colors(
        self, label: str, place: tuple[float, float], size: float | str
    ) -> Text:
        halo = [withStroke(linewidth=1.8, foreground="white", alpha=0.85)]
        return self._ax.text(
            *place,
            label,
            size=size,
            color="black",
            path_effects=halo,
            ha="center",
            va="center",
            in_layout=False,
        )

    def _set_view(self, width: float, shift: float = 0) -> None:
        middle, half = (RADIUS + self._low) / 2 + shift, self._shape * width / 2
        self._limits = (-width / 2, width / 2), (middle - half, middle + half)
        self._ax.set(xlim=self._limits[0], ylim=self._limits[1])

    def __call__(self, renderer: RendererBase) -> None:
        width, height = size_in_points(self._ax)
        sizes = self._wrap_axis_labels(width)
        # Beside a hexagon, a lower label hangs below the side that slopes inward.
        above, below = sizes[0, 1] + 2 * _GAP, sizes[1:, 1].max() + 2 * _GAP
        sides = min(sizes[1:, 0].max() * (1 + self._hexagon) + 2 * _GAP, 0.25 * width)
        scale = max(
            min((height - above - below) / (RADIUS - self._low), width - sides), 1
        )
        if (self._ax.get_xlim(), self._ax.get_ylim()) == self._limits:  # not zoomed
            self._set_view(width / scale, (above - below) / 2 / scale)
        scale = width / np.ptp(self._ax.get_xlim())
        taken = self._place_axis_labels(sizes, width, scale)
        for text in self._rings:
            size, middle = _size_of(text), scale * np.array(text.get_position())
            if text.get_horizontalalignment() == "left":
                middle[0] += size[0] / 2
            text.set_visible(bool(taken.is_free(boxes_around(middle, size))[0]))
            if text.get_visible():  # with room beside it, so it reads as one number
                taken.add(boxes_around(middle, size * [1.3, 1]))
        self._place_names(scale, taken)

    def _wrap_axis_labels(self, width: float) -> Floats:
        """Return the width and height that each label then has."""
        sizes = []
        for text, share in zip(self._axis_labels, _LABEL_WIDTHS, strict=True):
            ruler = Ruler.of(text)
            wrapped = ruler.wrap(text.get_text(), share * width, break_words=True)
            show_wrapped(text, wrapped)
            sizes.append((ruler.width(wrapped), ruler.height(wrapped)))
        return np.array(sizes)

    def _place_axis_labels(
        self, sizes: Floats, width: float, scale: float
    ) -> Occupancy:
        """Put each label beyond its corner, and return the boxes that they take."""
        taken = Occupancy()
        for text, size, corner in zip(
            self._axis_labels, sizes, CORNERS * scale, strict=True
        ):
            reach = (width - size[0]) / 2
            x = corner[0] + self._hexagon * np.sign(corner[0]) * size[0] / 2
            x = float(np.clip(x, -reach, reach))
            y = corner[1] + np.sign(corner[1]) * (size[1] / 2 + _GAP)
            if self._hexagon and corner[1] < 0:
                y -= max(abs(corner[0]) - abs(x) + size[0] / 2, 0) / 3**0.5
            text.set_position((x / scale, y / scale))
            taken.add(boxes_around(np.array([x, y]), size))
        return taken

    def _place_names(self, scale: float, taken: Occupancy) -> None:
        if not self._names:
            return
        sizes = np.array([_size_of(text) for text in self._names])
        view = np.sort(self._ax.viewLim.get_points(), axis=0) * scale
        taken.add(boxes_around(self._path * scale, np.full(2, _ARROW_WIDTH)))
        middles = _place_point_names(self._points * scale, sizes, view, taken) / scale
        for text, (x, y) in zip(self._names, middles.tolist(), strict=True):
            text.set_visible(not np.isnan(x))
            if text.get_visible():
                text.set_position((x, y))


def _size_of(text: Text) -> Floats:
    ruler = Ruler.of(text)
    return np.array([ruler.width(text.get_text()), ruler.height(text.get_text())])


def _place_point_names(
    points: Floats, sizes: Floats, view: Floats, taken: Occupancy
) -> Floats:
    """Return the middle of each name, or NaN. Earlier names choose first.

    A name takes the first side of its point that is free, and not near other points.
    """
    halves = sizes[:, None] / 2
    middles = points[:, None] + _DIRECTIONS * halves + _OFFSETS
    lows, highs = middles - halves, middles + halves
    grid = _Grid(view)
    fitting = ((lows > view[0]) & (highs < view[1])).all(axis=2)
    fitting &= ~grid.near_others(points, lows - _CLEARANCE, highs + _CLEARANCE)
    # Rounding the boxes out to whole cells keeps a small gap between names.
    boxes = grid.spans(lows, highs)
    cells = Occupancy(grid.spans(taken.boxes[:, :2], taken.boxes[:, 2:]))
    found = np.full(points.shape, np.nan)
    for name in np.flatnonzero(fitting.any(axis=1)):
        free = fitting[name] & cells.is_free(boxes[name])
        if free.any():
            cells.add(boxes[name, free.argmax()])
            found[name] = middles[name, free.argmax()]
    return found


class _Grid:
    """Square cells over the view, which count the points in any box in one step."""

    def __init__(self, view: Floats) -> None:
        self._origin, extent = view[0], view[1] - view[0]
        self._cell = max(extent.max() / _MAX_CELLS, 1)
        self.shape = (extent // self._cell).astype(int) + 1

    def spans(self, lows: Floats, highs: Floats) -> Ints:
        """Return the first cells and the stops of boxes, as ``x0, y0, x1, y1``."""
        starts = (lows - self._origin) // self._cell
        stops = (highs - self._origin) // self._cell + 1
        ends = np.clip([starts, stops], 0, self.shape).astype(int)
        return np.concatenate(list(ends), axis=-1)

    def near_others(self, points: Floats, lows: Floats, highs: Floats) -> Bools:
        """Tell which of each point's boxes hold a point from beyond its cluster."""
        x0, y0, x1, y1 = self.spans(points, points).T
        counts = np.zeros(self.shape + 1, int)
        np.add.at(counts, (x1, y1), (x0 < x1) & (y0 < y1))
        before = counts.cumsum(axis=0).cumsum(axis=1)

        def count(lows: Floats, highs: Floats) -> Ints:
            x0, y0, x1, y1 = np.moveaxis(self.spans(lows, highs), -1, 0)
            inside: Ints = (
                before[x1, y1] - before[x0, y1] - before[x1, y0] + before[x0, y0]
            )
            return inside

        own = points[:, None]
        cluster = np.maximum(lows, own - _CLUSTER), np.minimum(highs, own + _CLUSTER)
        crowded: Bools = count(lows, highs) > count(*cluster)
        return crowded
