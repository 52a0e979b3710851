"""Places tick labels, arrows and names along one side of the triangle.

Tick labels stay horizontal. Those that would touch move apart, and their marks lean
to follow them. Lengths are in points.
"""

from dataclasses import dataclass, field

import numpy as np

from .._math.types import Bools, Floats, Ints, Triple
from .._mpl.placing import Occupancy, boxes_around
from .._mpl.text import LINE_HEIGHT, Ruler
from .tick_selection import LEVEL_SLOPE, min_spacing
from .transforms import Border

_MIN_LEAN = 1.5  # a label that moves less than this leaves its tick as it is
_MAX_SHIFT = 3.2  # that a label may move, in font sizes

#: The mark of a label that has moved is at least this long, and grows with the move.
_MIN_LEANING_MARK, _MARK_PER_SHIFT = 3, 0.35
#: Rounds of dropping labels that have less than this share of the room they need.
_THINNING_ROUNDS = 0.0, 0.3, 0.6, 1.0

# The arrow, in font sizes: its shape, its least length, and its length after a name.
_SHAFT, _HEAD_LENGTH, _HEAD_WIDTH = 0.13, 0.8, 0.62
_SHORTEST_ARROW, _INLINE_ARROW = 3.8, 2.4
#: How far a slanted name may move out, in its font size, until even the upright box
#: around it clears the tick labels. Layout engines measure that box.
_MAX_PUSH = 4.2
#: How far it may slide up its side, as a share of the length.
_MAX_SLIDE = 0.3
#: What a point of sliding costs against a point of moving out, and a point by which
#: the name makes the diagram wider. A collision outweighs both.
_SLIDE_COST, _OVERHANG_COST, _COLLISION_COST = 0.6, 1.5, 1e4
_NAME_GAP = 0.3  # from a name to any other text
#: A border is flat if its normal points up or down this much.
_FLAT = 0.8


@dataclass(frozen=True)
class TickStyle:
    """What decides the room that an axis's tick labels take."""

    size: float
    reach: float  #: how far a tick mark sticks out
    pad: float
    upright: bool = True  #: whether the labels are horizontal, and so placed here


@dataclass
class TickRow:
    """The ticks at one end of a part's lines. Vectors start where each line ends."""

    shares: Floats
    starts: Floats  #: where the marks begin
    marks: Floats  #: their directions, or if *leaning* their whole lengths
    leaning: bool
    anchors: Floats  #: of the labels
    alignments: Floats  #: an anchor's place in its label: 0, 0.5 or 1 in x and y
    boxes: Floats  #: of the labels, as ``(x0, y0, x1, y1)`` from the data's origin
    shown: Bools
    depth: float = 0.0  #: how far the labels reach from the side


def place_row(
    border: Border,
    scale: float,
    shares: Floats,
    widths: Floats,
    style: TickStyle,
    base: float = 0.0,
) -> TickRow:
    """Place labels of rising *shares*, whose *widths* are in font sizes.

    A row that shares its side with another starts at the distance *base* from it.
    """
    endpoints, along, tangents, normals = border.locate(shares)
    marks = normals if base else border.directions(shares)
    slant = style.reach * (marks * tangents).sum(axis=1)
    wanted = scale * along + slant
    length = scale * border.lengths.sum()
    shown, moves = _spread_labels(wanted, widths, tangents, length, style)
    farthest = np.abs(moves).max(initial=0)
    leaning = farthest > _MIN_LEAN
    reach = style.reach
    if leaning:
        reach = max(reach, _MIN_LEANING_MARK) + _MARK_PER_SHIFT * farthest
    tips = tangents * (slant + moves)[:, None] + normals * reach

    # Labels go above or below a flat border, and are centered on a level one. Else
    # they go beside their marks.
    across, up = normals.T
    flat, level = np.abs(up) > _FLAT, np.abs(across) < LEVEL_SLOPE
    alignments = np.column_stack(
        [np.where(level, 0.5, across < 0), np.where(flat, up < 0, 0.5)]
    )
    # A label that is centered on a slanted border needs room for its near corner.
    corner = style.size * 2 * np.abs(across) * level
    beside = np.column_stack([np.sign(across), np.zeros(len(up))])
    away = np.where(flat[:, None], normals, beside)
    starts = normals * base
    anchors = starts + tips + away * (style.pad + corner + 0.5 * ~flat)[:, None]
    extents = style.size * np.column_stack([widths, np.full(len(up), LINE_HEIGHT)])
    lower = scale * endpoints + anchors - alignments * extents
    far = lower + extents * (normals > 0) - scale * endpoints
    named = shown & (border.legs(shares) == border.longer)  # where the name will go
    return TickRow(
        shares,
        starts,
        tips if leaning else marks,
        leaning,
        anchors,
        alignments,
        np.hstack([lower, lower + extents]),
        shown,
        float((far * normals).sum(axis=1)[named].max(initial=base + reach)),
    )


def _spread_labels(
    wanted: Floats, widths: Floats, tangents: Floats, length: float, style: TickStyle
) -> tuple[Bools, Floats]:
    """Return which labels show, and how far each moves along the side.

    They move as little as gives each its room. If they then overrun the side, or one
    moves too far, the most crowded are dropped and the rest try again.
    """
    shown, moves = np.zeros(len(wanted), dtype=bool), np.zeros(len(wanted))
    labeled = np.flatnonzero(widths > 0)
    if not len(labeled):
        return shown, moves
    if not style.upright:  # turned labels lie across the side
        widths, tangents = np.ones(len(widths)), np.tile([0.0, 1.0], (len(widths), 1))
    needed = style.size * min_spacing(widths[:, None], widths, tangents)
    for least in _THINNING_ROUNDS if style.upright else (1.0,):
        kept = _drop_close_labels(labeled, wanted, least * needed) if least else labeled
        steps = np.concatenate([[0], needed[kept[:-1], kept[1:]].cumsum()])
        first, last = min(wanted[kept[0]], 0), max(wanted[kept[-1]], length)
        places = (
            _nearest_rising(wanted[kept] - steps).clip(first, last - steps[-1]) + steps
        )
        moved = places - wanted[kept]
        if steps[-1] <= last - first and np.abs(moved).max() <= _MAX_SHIFT * style.size:
            break
    shown[kept], moves[kept] = True, moved
    return shown, moves


def _drop_close_labels(labeled: Ints, places: Floats, needed: Floats) -> Ints:
    """Keep the first label, and each that is far enough from the last one kept."""
    kept = [labeled[0]]
    for label in labeled[1:]:
        if places[label] - places[kept[-1]] >= needed[kept[-1], label]:
            kept.append(label)
    return np.array(kept)


def _nearest_rising(values: Floats) -> Floats:
    """Return the nearest sequence that never falls, by pooling neighbors."""
    pools: list[tuple[float, int]] = []
    for value in values.tolist():
        mean, count = value, 1
        while pools and pools[-1][0] > mean:
            last, size = pools.pop()
            mean, count = (last * size + mean * count) / (size + count), size + count
        pools.append((mean, count))
    return np.array([mean for mean, count in pools for _ in range(count)])


@dataclass
class SideText:
    """A text along a side."""

    text: str
    middle: Floats
    angle: float
    box: Floats


@dataclass
class AxisLabel:
    """The arrow and the name that tie a row of ticks to its part."""

    arrow: Floats = field(default_factory=lambda: np.empty((0, 2)))
    name: SideText | None = None


def _text_height(text: str, ruler: Ruler) -> float:
    """Return the height with the leading of several lines, or of mathtext."""
    return ruler.height(text) + 0.3 * ruler.size * ("\n" in text or "$" in text)


class SideStack:
    """Stacks things along a side, from the inside out."""

    def __init__(
        self,
        border: Border,
        scale: float,
        depth: float,
        span: Triple,
        leg: int,
    ) -> None:
        self._span = span  # the left, right and top of what the diagram takes anyway
        self._middle = scale * border.vertices[leg : leg + 2].mean(axis=0)
        self.length = float(scale * border.lengths[leg])
        self._forward, self._outward = border.tangents[leg], border.normals[leg]
        self._is_level = border.is_level
        self.depth = depth  #: how far out the side is taken

    def full_arrow(self, base: float, size: float) -> Floats:
        """Return an arrow along the whole side, for ticks to stand on."""
        return self._arrow(0, base, self.length, size)

    def add_label(
        self, text: str, ruler: Ruler, size: float, taken: Occupancy, *, arrow: bool
    ) -> AxisLabel:
        """Add a name that is clear of the boxes *taken*, with an arrow beside it."""
        width, height = ruler.width(text), _text_height(text, ruler)
        length = min(max(width, _SHORTEST_ARROW * size), self.length)
        band = (_HEAD_WIDTH + 0.1) * size if arrow else 0.0  # the arrow's own strip
        depth = self.depth + 0.15 * size
        label, shift = AxisLabel(), 0.0
        short, gap = (_INLINE_ARROW * size, 0.3 * size) if arrow else (0.0, 0.0)
        if text and self._is_level and width + gap + short <= self.length:
            depth += height / 2  # the arrow follows the name, to save height
            label.name = self._name(text, ruler, -(short + gap) / 2, depth)
            if arrow:
                label.arrow = self._arrow((width + gap) / 2, depth, short, size)
            self.depth = depth + height / 2
            return label
        depth += band
        if text:
            shift, depth = self._clear_place(text, ruler, depth, taken)
            label.name = self._name(text, ruler, shift, depth + height / 2)
        if arrow:
            label.arrow = self._arrow(shift, depth - band / 2, length, size)
        self.depth = depth + height
        return label

    def _clear_place(
        self, text: str, ruler: Ruler, depth: float, taken: Occupancy
    ) -> tuple[float, float]:
        """Find a place near the middle, or higher up where that saves width."""
        shifts = np.linspace(0, _MAX_SLIDE * self.length, 6) * self._forward[1]
        pushes = np.linspace(0, _MAX_PUSH * ruler.size, 18)
        along, out = (
            grid.reshape(-1, 1) for grid in np.meshgrid(shifts, depth + pushes)
        )
        boxes = self._boxes(text, ruler, along, out + _text_height(text, ruler) / 2)
        left, right, top = self._span
        overhang = np.maximum(left - boxes[:, 0], boxes[:, 2] - right).clip(0)
        overhang += (boxes[:, 3] - top).clip(0)  # which would push the top's name away
        costs = (out + _SLIDE_COST * np.abs(along))[:, 0] + _OVERHANG_COST * overhang
        best = (costs + _COLLISION_COST * ~taken.is_free(boxes, _NAME_GAP)).argmin()
        return along[best, 0], out[best, 0]

    def fit_between(
        self, text: str, ruler: Ruler, base: float, taken: Occupancy
    ) -> SideText | None:
        """Fit a name between the side and a second row at *base*, if there is room."""
        spare, half = (
            (self.length - ruler.width(text)) / 2,
            _text_height(text, ruler) / 2,
        )
        along, out = np.meshgrid(
            np.linspace(spare, -spare, 15), np.linspace(half + 4, base - half - 1, 8)
        )
        boxes = self._boxes(text, ruler, along.reshape(-1, 1), out.reshape(-1, 1))
        free = np.flatnonzero(taken.is_free(boxes, _NAME_GAP))
        if not (text and len(free)):
            return None
        return self._name(text, ruler, along.flat[free[0]], out.flat[free[0]])

    def _at(self, along: float | Floats, out: float | Floats) -> Floats:
        """Return the points so far along the side from its middle, and so far out."""
        points: Floats = self._middle + along * self._forward + out * self._outward
        return points

    def _boxes(
        self, text: str, ruler: Ruler, along: float | Floats, out: float | Floats
    ) -> Floats:
        """Return the upright boxes around a text that lies along the side."""
        across, up = np.abs(self._forward)
        size = np.array([[across, up], [up, across]]) @ [
            ruler.width(text),
            _text_height(text, ruler),
        ]
        return boxes_around(self._at(along, out), size)

    def _name(self, text: str, ruler: Ruler, along: float, out: float) -> SideText:
        x, y = self._forward
        angle = round((np.degrees(np.arctan2(y, x)) + 90) % 180 - 90, 6)
        return SideText(
            text, self._at(along, out), angle, self._boxes(text, ruler, along, out)
        )

    def _arrow(self, along: float, out: float, length: float, size: float) -> Floats:
        """Return the seven vertices of an arrow that points to more of the part."""
        tip, shaft, head = length / 2, _SHAFT * size / 2, _HEAD_WIDTH * size / 2
        neck = max(tip - _HEAD_LENGTH * size, -tip)
        x = np.array([-tip, neck, neck, tip, neck, neck, -tip])[:, None]
        y = np.array([shaft, shaft, head, 0, -head, -shaft, -shaft])[:, None]
        return self._at(along + x, out + y)
