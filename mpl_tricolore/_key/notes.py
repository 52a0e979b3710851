"""Named compositions: a dot in the key, and a line to a text that stands clear.

Lengths are in points.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.text import Text

from .._diagram.transforms import side_normals, unit_vectors
from .._math.types import Bools, Floats
from .._mpl.placing import Occupancy, union

#: Only so many of the nearest places are rated.
_MAX_TRIED = 800
# What a note costs, in font sizes of its line's length. A line that passes behind
# a text is hard to follow, and so are lines that cross. A note right beside a tick
# label reads as a part of it.
_THROUGH_TEXT_COST, _CROSSING_COST, _BESIDE_TEXT_COST = 19.0, 16.0, 4.0
#: A line that runs across the whole triangle, beyond the shortest way out, is worse
#: than all of that. The cost rises faster than the length, with this power.
_ACROSS_COST, _ACROSS_POWER = 200.0, 1.5
#: What it costs to make the key wider or higher, and to do so beyond its room.
_GROWTH_COST, _OVERFLOW_COST = 0.3, 1.6

# In font sizes
_TRIANGLE_GAP, _TEXT_GAP, _LINE_GAP = 0.6, 0.3, 0.15  # that a note keeps to each
_BESIDE = 1.2  # a text that is nearer to its left or right is beside it
_TWO_ROWS = 1.6  # a higher text, such as a corner's name and center, counts as two
_GRID_STEP = 0.55  # between the places that are tried
_MAX_GRID = 70  # places along each side of the window
#: A line leaves a note sideways unless its target is mostly above or below: less
#: than this far across for each unit up.
_SIDEWAYS = 0.6


TextCoords = Literal["offset points", "axes fraction", "data"]
TEXT_COORDS: list[TextCoords] = ["offset points", "axes fraction", "data"]


@dataclass(frozen=True, eq=False)
class NotePlace:
    """Where the user wants a note."""

    xy: Floats
    coords: TextCoords
    #: Which point of the text is there, from 0 to 1. NaN is the side nearest the dot.
    alignment: Floats

    def box(self, target: Floats, size: Floats, scale: float, view: Floats) -> Floats:
        """Return the box of a text of *size*, in an Axes with the corners *view*."""
        point = {
            "offset points": target + self.xy,
            "axes fraction": view[0] + self.xy * (view[1] - view[0]),
            "data": scale * self.xy,
        }[self.coords]
        away = point - target
        facing = np.where(np.abs(away) > _SIDEWAYS * np.abs(away[::-1]), away < 0, 0.5)
        low = point - size * np.where(np.isnan(self.alignment), facing, self.alignment)
        return np.concatenate([low, low + size])

    def align(self, text: Text, height: float) -> None:
        """Move a text from the top of its box, which is a little higher than it is."""
        share = 0.5 if np.isnan(self.alignment[1]) else float(self.alignment[1])
        text.set_y(text.get_position()[1] - (1 - share) * height)
        text.set(va={0: "bottom", 0.5: "center", 1: "top"}[share])


@dataclass(eq=False)
class Note:
    """One composition, in original shares, and the artists that name it."""

    shares: Floats
    text: Text
    dot: Line2D
    leader: Line2D
    place: NotePlace | None  #: ``None`` is wherever suits


class NotePlacer:
    """Places notes one by one within *window*, around a triangle's *outline*.

    It tries a grid of places, drops those that are *taken*, and picks the one with
    the cheapest line.
    """

    def __init__(
        self, window: Floats, outline: Floats, taken: Occupancy, em: float
    ) -> None:
        self._window, self._outline, self._taken, self._em = window, outline, taken, em
        self._normals = side_normals(outline)
        self._lines: Floats = np.empty((0, 2, 2))
        self._extent, self._room, self._urgency = window, np.full(2, np.inf), 1.0

    def keep_within(self, extent: Floats, room: Floats, urgency: float) -> None:
        """Prefer places that add little to the key's *extent*, and fit its *room*.

        The cost of not fitting is multiplied by *urgency*.
        """
        self._extent, self._room, self._urgency = extent, room, urgency

    def place(self, target: Floats, size: Floats) -> tuple[Floats, Floats]:
        """Take a box for a text of *size*, and return it with the start of its line."""
        em = self._em
        boxes = self._candidates(size)
        boxes = boxes[~self._on_triangle(boxes, _TRIANGLE_GAP * em)]
        boxes = boxes[self._taken.is_free(boxes, _TEXT_GAP * em)]
        if not len(boxes):  # there is always room further down
            low = union(np.vstack([self._window, self._taken.boxes]))[1] - size[1] - em
            corner = np.array([target[0] - size[0] / 2, low])
            boxes = np.concatenate([corner, corner + size])[None]
        starts = _leader_starts(boxes, target, _LINE_GAP * em)
        costs = self._length_costs(starts, target) + self._growth_costs(boxes)
        tried = np.argsort(costs, kind="stable")[:_MAX_TRIED]
        boxes, starts, costs = boxes[tried], starts[tried], costs[tried] / em
        lines = np.stack([starts, np.broadcast_to(target, starts.shape)], axis=1)

        heights = self._taken.boxes[:, 3] - self._taken.boxes[:, 1]
        spoiled = self._taken.crossed_by(lines) @ (1 + (heights > _TWO_ROWS * em))
        spoiled += Occupancy(boxes).crossed_by(self._lines).sum(axis=0)
        crossings = _crosses(lines, self._lines).sum(axis=1)
        wide = boxes + np.array([-_BESIDE, 0, _BESIDE, 0]) * em
        costs += _THROUGH_TEXT_COST * spoiled + _CROSSING_COST * crossings
        costs += _BESIDE_TEXT_COST * ~self._taken.is_free(wide)
        best = boxes[costs.argmin()]
        return best, self.take(target, best)

    def take(self, target: Floats, box: Floats) -> Floats:
        """Take *box* for a note, and return the start of its line."""
        start: Floats = _leader_starts(box[None], target, _LINE_GAP * self._em)[0]
        self._taken.add(box)
        self._lines = np.concatenate([self._lines, [[start, target]]])
        self._extent = union(np.array([self._extent, box]))
        return start

    def _length_costs(self, starts: Floats, target: Floats) -> Floats:
        normals = self._normals
        depths = ((self._outline @ normals.T).max(axis=0) - normals @ target).clip(0)
        outward = unit_vectors(starts - target) @ normals.T
        inside = (depths / outward.clip(1e-9)).min(
            axis=1, where=outward > 0, initial=1e9
        )
        lengths = np.hypot(*(starts - target).T)
        detours = (np.minimum(inside, lengths) - depths.min()).clip(0)
        across = (detours / np.ptp(self._outline, axis=0).max()) ** _ACROSS_POWER
        return np.asarray(lengths + _ACROSS_COST * self._em * across)

    def _growth_costs(self, boxes: Floats) -> Floats:
        low, high = self._extent[:2], self._extent[2:]
        sizes = np.maximum(boxes[:, 2:], high) - np.minimum(boxes[:, :2], low)
        overflow = (sizes - np.maximum(self._room, high - low)).clip(0)
        costs = (
            _GROWTH_COST * (sizes - (high - low))
            + _OVERFLOW_COST * self._urgency * overflow
        )
        return np.asarray(costs.sum(axis=1))

    def _candidates(self, size: Floats) -> Floats:
        low, high = self._window[:2], self._window[2:] - size
        counts = np.clip((high - low) / (_GRID_STEP * self._em) + 1, 0, _MAX_GRID)
        x, y = np.meshgrid(*map(np.linspace, low, high, counts.astype(int)))
        corners = np.column_stack([x.ravel(), y.ravel()])
        return np.hstack([corners, corners + size])

    def _on_triangle(self, boxes: Floats, gap: float) -> Bools:
        """Tell which boxes come within *gap* of it: no side separates them."""
        outline = self._outline
        bounds = Occupancy([*outline.min(axis=0), *outline.max(axis=0)])
        touching = ~bounds.is_free(boxes, gap)
        low, high = boxes[:, :2], boxes[:, 2:]
        middles, halves = (low + high) / 2, (high - low) / 2
        for normal in self._normals:
            nearest = middles @ normal - halves @ np.abs(normal)
            touching &= nearest < (outline @ normal).max() + gap
        return touching


def _leader_starts(boxes: Floats, target: Floats, gap: float) -> Floats:
    """Return for each box the middle of the edge that faces *target*."""
    low, high = boxes[:, :2] - gap, boxes[:, 2:] + gap
    middles, nearest = (low + high) / 2, np.clip(target, low, high)
    away = np.abs(target - nearest)
    beside = away[:, 0] > _SIDEWAYS * away[:, 1]
    x = np.where(beside, nearest[:, 0], (nearest[:, 0] + middles[:, 0]) / 2)
    return np.column_stack([x, np.where(beside, middles[:, 1], nearest[:, 1])])


def _crosses(lines: Floats, others: Floats) -> Bools:
    """Tell for each line which others it crosses."""

    def separates(line: Floats, other: Floats) -> Bools:
        """Test whether the ends of *other* lie on both sides of *line*."""
        step, ends = line[..., 1:, :] - line[..., :1, :], other - line[..., :1, :]
        sides = step[..., 0] * ends[..., 1] - step[..., 1] * ends[..., 0]
        apart: Bools = sides[..., 0] * sides[..., 1] < 0
        return apart

    return separates(lines[:, None], others) & separates(others, lines[:, None])
