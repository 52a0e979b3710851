"""Finds room inside a radial tree for the names of its branches.

Every branch first gets the shortest name that can be read. Then the names grow
in turn, so that a long one never takes the place of its neighbor. All lengths
are in points, from the tree's center.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from .._diagram.text import Ruler
from .._math.types import Bools, Floats, Ints

_PAD = 0.2  #: around a name, in font sizes
_SHORTEST = 3.7  # in font sizes
#: The widths, in font sizes, and the numbers of lines through which a name grows.
_GROWTH = (4.5, 1), (6, 1), (5, 2), (6.5, 2), (8, 1), (8, 2), (11, 1), (9, 3), (11, 3)
_TIGHT, _LOOSE = 0.2, 0.8  # between names, in font sizes; lines show in a loose gap
_LEVEL_SPACING = 3.5  # in font sizes; branches that are nearer get turned names
# A name may slide off its node by these fractions of its half width and height.
_STEPS = 0, -0.4, 0.4, -0.8, 0.8
_SLIDES = np.array(
    sorted(product(_STEPS, _STEPS), key=lambda xy: 1.5 * xy[0] ** 2 + xy[1] ** 2)
)
_OUTWARD = np.array(list(product((1.3, 2, 3, 4), (0, -0.5, 0.5))))  # a last resort


class _Branches(NamedTuple):
    """The nodes to name, from the root outward, in a tree of radius one."""

    points: Floats
    depths: Ints
    lines: Floats  #: points along the tree's lines
    owners: Ints  #: for each of those, the branches at both ends of its line, or -1


class _BranchLabel(NamedTuple):
    """A name as it is shown, and where."""

    text: str
    center: Floats
    angle: float  #: in radians
    clear: bool  #: whether it covers only its own lines


def _place_branch_labels(
    names: Sequence[str], branches: _Branches, radius: float, ruler: Ruler
) -> list[_BranchLabel | None]:
    """Give each branch a name inside the circle, as far as there is room."""
    board = _BranchPlacer(branches, radius, ruler)
    outward = np.arctan2(branches.points[:, 1], branches.points[:, 0])
    for depth in np.unique(branches.depths):
        level = np.flatnonzero(branches.depths == depth).tolist()
        if depth > 1 and len(level) * ruler.size > 1.5 * np.pi * board.reach(level[0]):
            break  # a few names, picked by chance, would only hide the tree
        turned = _is_crowded(branches.points[level] * radius, ruler.size)
        for index in level:
            short = ruler.shorten(
                " ".join(names[index].split()), _SHORTEST * ruler.size
            )
            board.start(index, short, outward[index], turned)
    roots = np.flatnonzero(branches.depths == 0).tolist()
    _grow(board, {index: names[index] for index in roots}, ruler, _TIGHT)
    _grow(board, dict(enumerate(names)), ruler, _LOOSE)
    return board.pills


def _grow(
    board: "_BranchPlacer", names: dict[int, str], ruler: Ruler, gap: float
) -> None:
    for width, lines in _GROWTH:
        for index, name in names.items():
            pill = board.pills[index]
            if pill is not None and _is_shortened(pill.text):
                longer = ruler.fit(name, width * ruler.size, lines)
                if _letters(longer) > _letters(pill.text):
                    # Turned names lie side by side, with no lines between them.
                    own_gap = _TIGHT if pill.angle or width < 5 else gap
                    board.put(index, longer, pill.angle, own_gap, pill.clear)


def _is_shortened(text: str) -> bool:
    """Test whether a name has lost its end."""
    return text.endswith("…")


def _letters(text: str) -> int:
    return len("".join(text.split())) - _is_shortened(text)


def _is_crowded(ring: Floats, em: float) -> bool:
    """Test whether a level is too full for horizontal names."""
    gaps = np.hypot(*(ring - np.roll(ring, 1, axis=0)).T)
    return len(ring) > 9 and bool(np.quantile(gaps, 0.25) < _LEVEL_SPACING * em)


def _box_axes(angles: Floats | float) -> Floats:
    """Return the unit vectors along and across turned boxes, as rows."""
    cos, sin = np.cos(angles), np.sin(angles)
    return np.stack([np.stack([cos, sin], -1), np.stack([-sin, cos], -1)], -2)


class _BranchPlacer:
    """One box for each branch: its name, or else just its node."""

    def __init__(self, branches: _Branches, radius: float, ruler: Ruler) -> None:
        self.pills: list[_BranchLabel | None] = [None] * len(branches.points)
        self._branches, self._radius, self._ruler = branches, radius, ruler
        self._points, self._lines = branches.points * radius, branches.lines * radius
        self._centers = self._points.copy()
        self._halves = np.ones_like(self._points)
        self._sides = _box_axes(np.zeros(len(self._points)))
        self._blocking = np.ones(len(self._points), bool)

    def reach(self, index: int) -> float:
        """Return a branch's distance from the center."""
        return float(np.hypot(*self._points[index]))

    def start(self, index: int, text: str, outward: float, turned: bool) -> None:
        """Set a first name. If it must, it covers lines, and then deeper nodes."""
        angle, other_angle = (outward, 0) if turned else (0, outward)
        if not (
            self.put(index, text, angle, _TIGHT, True)
            or self.put(index, text, angle, _TIGHT, False)
            or self.put(index, text, other_angle, _TIGHT, True)
        ):
            self._blocking = self._branches.depths <= self._branches.depths[index]
            if not self.put(index, text, angle, _TIGHT, False):
                self.put(index, text, outward, _TIGHT, False, _OUTWARD)
            self._blocking[:] = True

    def put(
        self,
        index: int,
        text: str,
        angle: float,
        gap: float,
        clear: bool,
        slides: Floats = _SLIDES,
    ) -> bool:
        """Set a branch's name, if there is a free place at its node."""
        ruler, point, sides = self._ruler, self._points[index], _box_axes(angle)
        half = np.array([ruler.width(text), ruler.height(text)]) / 2 + _PAD * ruler.size
        centers = point + (slides * half * point.any()) @ sides  # the root stays put
        free = np.hypot(*(np.abs(centers @ sides.T) + half).T) < self._radius - 3
        free &= ~self._meet_boxes(index, centers, half + gap * ruler.size, sides)
        if clear and point.any() and free.any():
            free &= ~self._meet_lines(index, centers, half, sides)
        if free.any():
            center = centers[free.argmax()]
            self._centers[index], self._halves[index] = center, half
            self._sides[index] = sides
            self.pills[index] = _BranchLabel(text, center, angle, clear)
        return bool(free.any())

    def _meet_lines(
        self, index: int, centers: Floats, half: Floats, sides: Floats
    ) -> Bools:
        near = np.hypot(*(self._lines - self._points[index]).T) < 2 * np.hypot(*half)
        foreign = self._lines[near & (self._branches.owners != index).all(axis=1)]
        inside = np.abs((centers[:, None] - foreign) @ sides.T) < half
        met: Bools = inside.all(axis=2).any(axis=1)
        return met

    def _meet_boxes(
        self, index: int, centers: Floats, half: Floats, sides: Floats
    ) -> Bools:
        """Tell which boxes meet another: no side of either one separates them."""
        farthest = np.hypot(*(centers - self._points[index]).T).max()
        reach = farthest + np.hypot(*half) + np.hypot(*self._halves.T)
        near = np.hypot(*(self._centers - self._points[index]).T) < reach
        near &= self._blocking
        near[index] = False
        halves, others = self._halves[near], self._sides[near]
        apart = centers[:, None] - self._centers[near]
        cosines = np.abs(others @ sides.T)
        on_ours = np.abs(apart @ sides.T) < half + (halves[:, None] @ cosines)[:, 0]
        on_theirs = (
            np.abs((others @ apart[..., None])[..., 0]) < halves + cosines @ half
        )
        met: Bools = (on_ours & on_theirs).all(axis=2).any(axis=1)
        return met
