"""Named compositions: a dot in the key, and a line to a text that stands clear.

Lengths are in points.
"""

from dataclasses import dataclass

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.text import Text

from .._diagram.transforms import unit_vectors
from .._math.types import Bools, Floats
from .._mpl.placing import overlaps

_MAX_TRIED = 800
# What a line costs that crosses a text or another line, in font sizes of its length.
_THROUGH_TEXT, _ACROSS_LINE, _CROWDED = 25.0, 6.0, 4.0


@dataclass(eq=False)
class Note:
    """One composition, in original shares, and the artists that name it."""

    shares: Floats
    text: Text
    dot: Line2D
    leader: Line2D


class NotePlacer:
    """The room around a triangle, which notes fill one by one."""

    def __init__(
        self, window: Floats, outline: Floats, taken: Floats, em: float
    ) -> None:
        self._window, self._outline, self._taken, self._em = window, outline, taken, em
        self._lines: Floats = np.empty((0, 2, 2))

    def pin(self, target: Floats, size: Floats) -> tuple[Floats, Floats] | None:
        """Find the box for a text of *size*, and where its line to *target* starts."""
        em = self._em
        boxes = self._spots(size)
        boxes = boxes[~self._on_triangle(boxes, 0.6 * em)]
        boxes = boxes[~overlaps(boxes, self._taken, 0.3 * em).any(axis=1)]
        if not len(boxes):
            return None
        starts = _leader_starts(boxes, target, 0.15 * em)
        lengths = np.hypot(*(starts - target).T) / em
        tried = np.argsort(lengths, kind="stable")[:_MAX_TRIED]
        boxes, lines = (
            boxes[tried],
            np.stack([starts[tried], np.broadcast_to(target, (len(tried), 2))], axis=1),
        )
        struck = _strikes(lines, self._taken).sum(axis=1)
        struck += _strikes(self._lines, boxes).sum(axis=0)
        crossed = _crosses(lines, self._lines).sum(axis=1)
        costs = lengths[tried] + _THROUGH_TEXT * struck + _ACROSS_LINE * crossed
        # Beside a tick label, a note would read as a part of it.
        wide = boxes + np.array([-1.2, 0, 1.2, 0]) * em
        costs += _CROWDED * overlaps(wide, self._taken).any(axis=1)
        best = costs.argmin()
        self._taken = np.vstack([self._taken, boxes[best]])
        self._lines = np.concatenate([self._lines, lines[[best]]])
        return boxes[best], lines[best, 0]

    def _spots(self, size: Floats) -> Floats:
        low, high = self._window[:2], self._window[2:] - size
        counts = np.clip((high - low) / (0.55 * self._em) + 1, 0, 70).astype(int)
        x, y = np.meshgrid(*map(np.linspace, low, high, counts))
        corners = np.column_stack([x.ravel(), y.ravel()])
        return np.hstack([corners, corners + size])

    def _on_triangle(self, boxes: Floats, gap: float) -> Bools:
        outline = self._outline
        around = np.array([[*outline.min(axis=0), *outline.max(axis=0)]])
        touching: Bools = overlaps(boxes, around, gap)[:, 0]
        middles, halves = (
            (boxes[:, :2] + boxes[:, 2:]) / 2,
            np.diff(boxes.reshape(-1, 2, 2), axis=1)[:, 0] / 2,
        )
        for edge in unit_vectors(outline - np.roll(outline, 1, axis=0)):
            for normal in edge[::-1] * [[1, -1], [-1, 1]] if edge.any() else []:
                nearest = middles @ normal - halves @ np.abs(normal)
                touching &= nearest < (outline @ normal).max() + gap
        return touching


def _leader_starts(boxes: Floats, target: Floats, gap: float) -> Floats:
    """Return for each box the middle of the edge that faces *target*."""
    low, high = boxes[:, :2] - gap, boxes[:, 2:] + gap
    middles, nearest = (low + high) / 2, np.clip(target, low, high)
    away = np.abs(target - nearest)
    beside = away[:, 0] > 0.6 * away[:, 1]
    x = np.where(beside, nearest[:, 0], (nearest[:, 0] + middles[:, 0]) / 2)
    return np.column_stack([x, np.where(beside, middles[:, 1], nearest[:, 1])])


def interrupted(line: Floats, boxes: Floats) -> Floats:
    """Return the vertices of *line*, with NaN where it would run through a box."""
    enters, leaves = _passages(line[None], boxes)
    hidden = sorted(zip(enters[enters < leaves], leaves[enters < leaves], strict=True))
    places = [0.0]
    for start, stop in hidden:
        if start > places[-1]:
            places += [start, np.nan, stop]
        else:
            places[-1] = max(places[-1], stop)
    vertices: Floats = line[0] + np.outer([*places, 1], line[1] - line[0])
    return vertices


def _passages(lines: Floats, boxes: Floats) -> tuple[Floats, Floats]:
    """Return how far along each line it enters and leaves each box."""
    start, step = lines[:, None, 0], lines[:, None, 1] - lines[:, None, 0] + 1e-9
    first, second = (boxes[:, :2] - start) / step, (boxes[:, 2:] - start) / step
    enters = np.minimum(first, second).max(axis=-1).clip(0)
    return enters, np.maximum(first, second).min(axis=-1).clip(None, 1)


def _strikes(lines: Floats, boxes: Floats) -> Bools:
    """Tell for each line which boxes it runs through."""
    through: Bools = np.less(*_passages(lines, boxes))
    return through


def _crosses(lines: Floats, others: Floats) -> Bools:
    """Tell for each line which others it crosses."""

    def parts(line: Floats, other: Floats) -> Bools:
        step, ends = line[..., 1:, :] - line[..., :1, :], other - line[..., :1, :]
        sides = step[..., 0] * ends[..., 1] - step[..., 1] * ends[..., 0]
        apart: Bools = sides[..., 0] * sides[..., 1] < 0
        return apart

    return parts(lines[:, None], others) & parts(others, lines[:, None])
