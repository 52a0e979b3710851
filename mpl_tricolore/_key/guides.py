"""Lines that lead from a composition or a class to the three axes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from .._diagram.axes import TricoloreAxes
from .._math.types import Floats


@dataclass
class Highlight:
    """One composition, or the corners of one class, in original shares."""

    shares: Floats  #: shape (n, 3)
    style: dict[str, Any]

    def starts(self, ax: TricoloreAxes) -> Floats:
        """Return where each part's guide line starts, in the grid's shares.

        For a class that is the far end of an edge on a grid line, or its middle.
        """
        corners = np.unique(ax._to_grid(self.shares).round(13), axis=0)
        starts = np.tile(corners.mean(axis=0), (3, 1))
        for part in range(3):
            share = corners[:, part]
            on_edge = np.isclose(share, share[:, None], atol=1e-12).sum(axis=1) > 1
            if on_edge.any():
                edge = corners[np.isclose(share, share[on_edge].max(), atol=1e-12)]
                starts[part] = edge[edge[:, (part + 1) % 3].argmax()]
        return starts

    def draw(self, ax: TricoloreAxes) -> list[Artist]:
        """Draw the guide lines, and a ring or an outline."""
        frame = ax._frame()
        halo = [withStroke(linewidth=2, foreground="white", alpha=0.7)]
        lines = []
        for part, start in enumerate(self.starts(ax)):
            ends = np.vstack([start, frame.line_end(part, start[[part]], 0)])
            lines.append(_line(frame.points(ends), 0.8, path_effects=halo))
        outline = ax.transProjection.transform(np.vstack([self.shares, self.shares[0]]))
        if len(self.shares) > 1:
            lines.append(_line(outline, 1.4))
        else:
            lines.append(_line(outline[:1], 0.8, marker="o", ms=4.5, mfc="white"))
        for line in lines:
            ax.add_line(line).set(**self.style)
        return list(lines)


def draw_crosshair(ax: TricoloreAxes, center: Floats) -> list[Artist]:
    """Draw the three lines on which a share equals the center's."""
    frame = ax._frame()
    lines: list[Artist] = []
    for part, share in enumerate(ax._to_grid(center)[:, None]):
        ends = np.vstack([frame.line_end(part, share, end) for end in (0, 1)])
        lines.append(ax.add_line(_line(frame.points(ends), 0.6, alpha=0.75)))
    return lines


def _line(points: Floats, width: float, **style: Any) -> Line2D:
    x, y = points.T
    return Line2D(x, y, color="black", linewidth=width, zorder=2.7, **style)
