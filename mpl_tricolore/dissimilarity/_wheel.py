"""Draws the dissimilarity diagram. Its triangle has sides of length one."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Polygon
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._diagram.hooks import show_wrapped
from .._diagram.text import Ruler
from .._input.options import literal
from .._math import schemes
from .._math.types import Floats
from .._plots.canvas import BeforeDraw, room_in_points, size_in_points

#: The top, left and right corner: where one ratio of 1 leads from the center.
CORNERS = np.array([[0, 1], [-(3**0.5) / 2, -0.5], [3**0.5 / 2, -0.5]]) / 3**0.5
_HEXAGON = np.stack([CORNERS, -CORNERS[[2, 0, 1]]], axis=1).reshape(6, 2)
_RADIUS = 3**-0.5
_PIXELS = 400
_GAP = 3.0  # points


def draw_surface(
    ax: Axes, labels: Sequence[str], wide_white: bool, hexagon: bool
) -> "Labels":
    """Draw the colors, the outline and the three axes."""
    edge = 1.02 * _RADIUS
    steps = np.linspace(-edge, edge, 2 * _PIXELS + 1)[1::2]
    points = np.stack(np.meshgrid(steps, steps)).reshape(2, -1)
    # Ratios that differ by a constant have one color, so any solution serves.
    rgb = schemes.wheel(2 * CORNERS @ points, wide_white=wide_white)
    pixels = np.rint(255 * rgb).astype(np.uint8).T.reshape(_PIXELS, _PIXELS, 3)
    image = ax.imshow(pixels, origin="lower", extent=(-edge, edge, -edge, edge))
    line: dict[str, Any] = {
        "fill": False,
        "linewidth": 0.6,
        "clip_on": False,
        "in_layout": False,
    }
    outline = Polygon(
        _HEXAGON if hexagon else CORNERS,
        edgecolor=mpl.rcParams["axes.edgecolor"],
        **line,
    )
    image.set_clip_path(ax.add_patch(outline))
    image.set(mouseover=False, in_layout=False)
    if hexagon:
        ax.add_patch(
            Polygon(CORNERS, edgecolor="black", alpha=0.4, linestyle=":", **line)
        )
    for corner in CORNERS:
        _arrow(ax, np.zeros(2), corner, linewidth=0.6, mutation_scale=7, alpha=0.7)
    ax.set_axis_off()
    fitter = Labels(ax, labels, hexagon)
    ax.add_artist(BeforeDraw(fitter))
    return fitter


def draw_path(ax: Axes, ratios: Floats) -> None:
    """Draw the three steps that lead to one point."""
    stops = np.vstack([np.zeros(2), np.cumsum(ratios[:, None] * CORNERS, axis=0)])
    for start, stop, ratio in zip(stops, stops[1:], ratios, strict=False):
        if ratio > 0:
            _arrow(ax, start, stop, linewidth=1.3, mutation_scale=10, zorder=2.4)


def is_outside(points: Floats) -> bool:
    """Test whether any point lies beyond the triangle."""
    return bool((points @ CORNERS.T < -1 / 6 - 1e-9).any())


def _arrow(ax: Axes, start: Floats, stop: Floats, **style: Any) -> None:
    arrow = FancyArrowPatch(
        tuple(start), tuple(stop), arrowstyle="-|>", shrinkA=0, shrinkB=0
    )
    arrow.set(color="black", clip_on=False, in_layout=False, **style)
    ax.add_patch(arrow)


class Labels:
    """Scales the diagram so that the axis labels fit, and places the points' names."""

    def __init__(self, ax: Axes, labels: Sequence[str], hexagon: bool) -> None:
        self._ax, self._hexagon = ax, hexagon
        color = mpl.rcParams["axes.labelcolor"]
        style: dict[str, Any] = {"size": mpl.rcParams["axes.labelsize"], "color": color}
        self.axis_labels = [
            ax.text(x, y, label, ha="center", va="center", in_layout=False, **style)
            for (x, y), label in zip(CORNERS, labels, strict=True)
        ]
        self._names: list[Text] = []
        self._points: Floats = np.empty((0, 2))
        self._low = -_RADIUS if hexagon else -_RADIUS / 2
        self._limits: Any = None
        # The view has the shape of the room, so that the labels can use all of it.
        width, height = room_in_points(ax)
        self._shape = float(np.clip(height / width, 0.6, 1.4))
        self._set_view(max(1.15, 1.15 * (_RADIUS - self._low) / self._shape))

    def add_names(self, points: Floats, names: Sequence[Any]) -> None:
        """Name each point."""
        halo = [withStroke(linewidth=1.8, foreground="white", alpha=0.85)]
        style: dict[str, Any] = {
            "size": "small",
            "color": "black",
            "path_effects": halo,
        }
        self._points = points
        self._names = [
            self._ax.text(
                x,
                y,
                literal(name),
                ha="center",
                va="center",
                in_layout=False,
                **style,
            )
            for (x, y), name in zip(points, names, strict=True)
        ]

    def _set_view(self, width: float, shift: float = 0) -> None:
        middle, half = (_RADIUS + self._low) / 2 + shift, self._shape * width / 2
        self._limits = (-width / 2, width / 2), (middle - half, middle + half)
        self._ax.set(xlim=self._limits[0], ylim=self._limits[1])

    def __call__(self, renderer: Any) -> None:
        ax = self._ax
        width, height = size_in_points(ax)
        sizes = np.zeros((3, 2))
        for text, size, share in zip(
            self.axis_labels, sizes, (0.9, 0.45, 0.45), strict=True
        ):
            ruler = Ruler(text.get_fontproperties())
            wrapped = ruler.wrap(text.get_text(), share * width, break_words=True)
            show_wrapped(text, wrapped)
            size[:] = ruler.width(wrapped), ruler.height(wrapped)
        # Beside a hexagon, a lower label hangs below the side that slopes inward.
        above, below = sizes[0, 1] + 2 * _GAP, sizes[1:, 1].max() + 2 * _GAP
        sides = min(sizes[1:, 0].max() * (1 + self._hexagon) + 2 * _GAP, 0.25 * width)
        scale = max(
            min((height - above - below) / (_RADIUS - self._low), width - sides), 1
        )
        if (ax.get_xlim(), ax.get_ylim()) == self._limits:  # not zoomed by the user
            self._set_view(width / scale, (above - below) / 2 / scale)
        scale = width / np.ptp(ax.get_xlim())

        taken = []
        for text, size, corner in zip(
            self.axis_labels, sizes, CORNERS * scale, strict=True
        ):
            reach = (width - size[0]) / 2
            x = corner[0] + self._hexagon * np.sign(corner[0]) * size[0] / 2
            x = float(np.clip(x, -reach, reach))
            y = corner[1] + np.sign(corner[1]) * (size[1] / 2 + _GAP)
            if self._hexagon and corner[1] < 0:
                y -= max(abs(corner[0]) - abs(x) + size[0] / 2, 0) / 3**0.5
            text.set_position((x / scale, y / scale))
            taken.append(Bbox.from_bounds(x - size[0] / 2, y - size[1] / 2, *size))
        self._place_names(scale, taken)

    def _place_names(self, scale: float, taken: list[Bbox]) -> None:
        points = self._points * scale
        view = Bbox(self._ax.viewLim.get_points() * scale)
        directions = [
            (1, 0),
            (-1, 0),
            (0, 1),
            (0, -1),
            (1, 1),
            (-1, 1),
            (1, -1),
            (-1, -1),
        ]
        for text, point in zip(self._names, points, strict=True):
            ruler = Ruler(text.get_fontproperties())
            half = (
                np.array([ruler.width(text.get_text()), ruler.height(text.get_text())])
                / 2
            )
            text.set_visible(False)
            others = points[np.hypot(*(points - point).T) > 9]
            for direction in np.array(directions):
                middle = point + direction * (half + 3.5 / np.hypot(*direction))
                box = Bbox([middle - half, middle + half])
                inside = view.count_contains(box.get_points()) == 2
                if (
                    inside
                    and not box.count_overlaps(taken)
                    and not box.padded(6).count_contains(others)
                ):
                    text.set(position=middle / scale, visible=True)
                    taken.append(box)
                    break
