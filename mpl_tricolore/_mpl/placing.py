"""Keeps labels clear of each other.

Every plot places its labels in the same way: it lists candidate boxes, asks an
`Occupancy` which of them are free, and adds the one that it takes. A box is a row
``(x0, y0, x1, y1)``, and a line is a pair of points.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._math.types import Bools, Floats

#: The direction in which each number of a box moves to make it larger.
OUTWARD = np.array([-1, -1, 1, 1])
#: Among more boxes than this, it pays to pick out the near ones first.
_FEW_BOXES = 64


def boxes_around(middles: Floats, sizes: Floats) -> Floats:
    """Return the boxes that have these middles, widths and heights."""
    return np.concatenate([middles - sizes / 2, middles + sizes / 2], axis=-1)


def union(boxes: Floats) -> Floats:
    """Return the box around all *boxes*."""
    return np.concatenate([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])


def box_axes(angles: Floats | float) -> Floats:
    """Return the unit vectors along and across turned boxes, as rows."""
    cos, sin = np.cos(angles), np.sin(angles)
    return np.array([cos, sin, -sin, cos]).T.reshape(*np.shape(angles), 2, 2)


class Occupancy:
    """The boxes that are taken. Each may be turned about its middle, in radians."""

    def __init__(self, boxes: ArrayLike = ()) -> None:
        self.boxes: Floats = np.array(boxes, dtype=float).reshape(-1, 4)
        self._angles: Floats | None = None  # until a box is turned

    def add(self, boxes: ArrayLike) -> None:
        """Take one upright box, or several."""
        new = np.reshape(boxes, (-1, 4))
        self.boxes = np.concatenate([self.boxes, new])
        if self._angles is not None:
            self._angles = np.append(self._angles, np.zeros(len(new)))

    def replace(self, index: int, box: Floats, angle: float = 0.0) -> None:
        """Put another box in the place of one."""
        self.boxes[index] = box
        if self._angles is None:
            self._angles = np.zeros(len(self.boxes))
        self._angles[index] = angle

    def is_free(self, boxes: ArrayLike, gap: float = 0.0) -> Bools:
        """Tell which *boxes* keep more than *gap* away from all that are taken."""
        return np.asarray(~self.overlaps(boxes, gap).any(axis=1))

    def overlaps(self, boxes: ArrayLike, gap: float = 0.0, angle: float = 0.0) -> Bools:
        """Tell for each of *boxes* which taken ones come within *gap* of it."""
        asked = np.reshape(boxes, (-1, 4))
        upright = not angle and self._angles is None
        if not len(asked) or (upright and len(self.boxes) <= _FEW_BOXES):
            return _upright_overlaps(asked, self.boxes, gap)
        near = self._near(asked, gap)
        found = np.zeros((len(asked), len(self.boxes)), dtype=bool)
        if upright:
            found[:, near] = _upright_overlaps(asked, self.boxes[near], gap)
        elif near.any():
            angles = np.zeros(len(near)) if self._angles is None else self._angles
            found[:, near] = _turned_overlaps(
                asked, angle, self.boxes[near], angles[near], gap
            )
        return found

    def crossed_by(self, lines: Floats) -> Bools:
        """Tell for each line which of the upright boxes it runs through."""
        through: Bools = np.less(*self._crossings(lines))
        return through

    def interrupt(self, line: Floats) -> Floats:
        """Return the vertices of *line*, with NaN where it would run through a box."""
        enters, leaves = self._crossings(line[None])
        through = enters < leaves
        places = [0.0]
        for start, stop in sorted(zip(enters[through], leaves[through], strict=True)):
            if start > places[-1]:
                places += [start, np.nan, stop]
            else:
                places[-1] = max(places[-1], stop)
        vertices: Floats = line[0] + np.outer([*places, 1], line[1] - line[0])
        return vertices

    def _near(self, boxes: Floats, gap: float) -> Bools:
        """Tell which taken boxes could touch any of *boxes*, however all are turned."""
        middles, halves = _halves(boxes)
        x, y = middles[0]
        reach = (np.hypot(*(middles - middles[0]).T) + np.hypot(*halves.T)).max()
        x0, y0, x1, y1 = self.boxes.T
        # Half a box's width and height together are at least its radius.
        reach = reach + 2 * abs(gap) + (x1 - x0 + y1 - y0) / 2
        distances = np.maximum(abs((x0 + x1) / 2 - x), abs((y0 + y1) / 2 - y))
        near: Bools = distances <= reach
        return near

    def _crossings(self, lines: Floats) -> tuple[Floats, Floats]:
        """Return at what fraction of its length each line enters and leaves a box."""
        start, step = lines[:, None, 0], lines[:, None, 1] - lines[:, None, 0] + 1e-9
        first = (self.boxes[:, :2] - start) / step
        second = (self.boxes[:, 2:] - start) / step
        enters = np.minimum(first, second).max(axis=-1).clip(0)
        return enters, np.maximum(first, second).min(axis=-1).clip(None, 1)


def _halves(boxes: Floats) -> tuple[Floats, Floats]:
    """Return the middles of boxes, and half their widths and heights."""
    return (boxes[:, :2] + boxes[:, 2:]) / 2, (boxes[:, 2:] - boxes[:, :2]) / 2


def _upright_overlaps(boxes: Floats, others: Floats, gap: float) -> Bools:
    across, up = (
        np.maximum(boxes[:, dim, None], others[:, dim])
        < np.minimum(boxes[:, dim + 2, None], others[:, dim + 2]) + gap
        for dim in (0, 1)  # numpy is slow along a last axis of two
    )
    return np.asarray(across & up)


def _turned_overlaps(
    boxes: Floats, angle: float, others: Floats, angles: Floats, gap: float
) -> Bools:
    """Two boxes overlap unless a side of one of them separates them."""
    (middles, halves), (other_middles, other_halves) = map(_halves, (boxes, others))
    halves, axes, other_axes = halves + gap, box_axes(angle), box_axes(angles)
    apart = middles[:, None] - other_middles
    cosines = np.abs(other_axes @ axes.T)
    reach = halves[:, None] + (other_halves[:, None] @ cosines)[:, 0]
    other_reach = other_halves + (cosines @ halves[:, None, :, None])[..., 0]
    along_ours = np.abs(apart @ axes.T) < reach
    along_theirs = np.abs((other_axes @ apart[..., None])[..., 0]) < other_reach
    return np.asarray((along_ours & along_theirs).all(axis=2))
