"""Lines and marks on a key's colors: its center, its spokes, and a highlight."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from .._diagram.axes import TricoloreAxes
from .._diagram.hooks import view_of
from .._input.types import Properties
from .._math.types import Floats
from .style import halo
from .surface import class_outline


@dataclass
class Highlight:
    """One composition, or the corners of one class, in original shares."""

    shares: Floats  #: shape (n, 3)
    style: Properties

    def starts(self, ax: TricoloreAxes, ends: Sequence[int] = (0, 0, 0)) -> Floats:
        """Return where each part's guide line starts, in the grid's shares.

        For a class that is the far end of an edge on a grid line, or its middle.
        """
        corners = np.unique(view_of(ax).to_grid(self.shares).round(13), axis=0)
        starts = np.tile(corners.mean(axis=0), (3, 1))
        for part in range(3):
            share = corners[:, part]
            on_edge = np.isclose(share, share[:, None], atol=1e-12).sum(axis=1) > 1
            if on_edge.any():
                edge = corners[np.isclose(share, share[on_edge].max(), atol=1e-12)]
                starts[part] = edge[edge[:, (part + 1 + ends[part]) % 3].argmax()]
        return starts

    def draw(self, ax: TricoloreAxes, ends: Sequence[int]) -> list[Artist]:
        """Draw a ring or an outline, and guide lines to the *ends* with the ticks."""
        view = view_of(ax)
        frame, lines = view.frame(), []
        for part, start in enumerate(self.starts(ax, ends)):
            foot = frame.line_end(part, start[[part]], ends[part])[0]
            path = np.linspace(start, foot, 24 if view.spokes else 2)
            lines.append(_line(frame.points(path), 0.8, path_effects=halo(0.8)))
        if len(self.shares) > 1:
            border = class_outline(self.shares, view.lens) @ ax.corners_data
            closed = np.vstack([border, border[:1]])
            lines.append(_line(closed, 1.4, path_effects=halo(1.4)))
        else:
            point = ax.transProjection.transform(self.shares)
            lines.append(_line(point, 0.8, marker="o", ms=4.5, mfc="white"))
        for line in lines:
            ax.add_line(line).set(**self.style)
        return list(lines)


def draw_crosshair(ax: TricoloreAxes, center: Floats, color: ColorType) -> list[Artist]:
    """Draw the three lines on which a share equals the center's."""
    view = view_of(ax)
    lines: list[Artist] = []
    for part, share in enumerate(view.to_grid(center)[:, None]):
        ends = np.vstack([view.frame().feet(part, share, end) for end in (0, 1)])
        lines.append(ax.add_line(_line(ends, 0.6, alpha=0.75, color=color)))
    return lines


def draw_spokes(ax: TricoloreAxes, colors: Floats) -> list[Artist]:
    """Draw the lines from the center to the corners, in a color for each."""
    frame = view_of(ax).frame()
    middle = frame.tips.mean(axis=0)
    return [
        ax.add_line(_line(np.array([middle, tip]), 0.5, alpha=0.55, color=tuple(color)))
        for tip, color in zip(frame.tips, colors, strict=True)
    ]


def draw_center(ax: TricoloreAxes, center: Floats, color: Floats) -> Artist:
    """Draw a ring, in which the center's own color shows."""
    point = ax.transProjection.transform(center[None])
    ring = _line(point, 0, marker="o", ms=4.6, mfc="none", mew=1.1, color=tuple(color))
    ring.set_zorder(2.9)
    ax.add_line(ring)
    return ring


def _line(points: Floats, width: float, **style: Any) -> Line2D:
    x, y = points.T
    return Line2D(
        x, y, **{"color": "black", "linewidth": width, "zorder": 2.7, **style}
    )
