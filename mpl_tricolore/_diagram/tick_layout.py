"""Lays out the three axes together: their lines, tick labels, arrows and names.

Each grid line has two ends, and is normally labeled at the first. In a centered
triangle, a part's lines may all but meet there. So a key tries both ends for each
part, and takes the combination that costs least, even if two parts then share a
side. Then it stacks things outward on each side: the rows of tick labels first,
and the arrows and names beyond them.

A key in the form of spokes has its labels on the triangle instead.

Lengths are in points, and *scale* is the length of a data unit.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np

from .._math.types import Floats
from .._mpl.placing import Occupancy, boxes_around
from .._mpl.text import LINE_HEIGHT, Ruler
from .tick_labels import AxisLabel, SideStack, TickRow, TickStyle, place_row
from .tick_selection import (
    TickCandidates,
    TickSpec,
    crowding_cost,
    min_spacing,
    roundest_shares,
)
from .transforms import Border, Triangle

#: What it costs to label a part at its other end. On a regular grid, readers expect
#: the usual one. The unit is that of `tick_selection`.
_OTHER_END_COST, _OTHER_END_COST_IF_EVEN = 0.3, 1.4
#: What two rows of labels on one side cost. They take room, so it rises steeply for a
#: triangle that is fewer font sizes wide than this.
_SHARED_SIDE_COST, _SMALL_TRIANGLE = 5.0, 10

# In font sizes
_LONGEST_CAPTION = 8
_SIDE_MARGIN = 2  # what tick labels take beside the triangle in any case
_ROW_GAP = 0.45  # between two rows on a side
_NAME_HEIGHT = 1.6  # what the name of a level row takes between it and the next
_ARROW_GAP, _INNER_ARROW_GAP = 0.25, 0.2  # from the side to an arrow along it
_SHORTEST_LEG = 2  # that has room for an arrow
_CENTER_RADIUS = 0.45  # of the ring in the middle of the spokes

#: The share of a side's length that a name may take, and a caption.
_NAME_LENGTH, _CAPTION_LENGTH = 1.1, 0.85
#: A caption may have two lines, and three on a side of so many font sizes.
_SIDE_FOR_THREE_LINES = 20
_LONG_WORD = 1.15  # by this much, a word that cannot be wrapped may exceed its line
#: Tick labels may overlap by so many points, since their boxes are a little large.
_LABEL_OVERLAP = 0.5

#: A label is sought between each two of these places along a spoke, from the center.
_SPOKE_CUTS = np.linspace(0.14, 0.82, 15)
#: A number is free of cost if it is the roundest within so many of those slices.
_FREE_SPOKE_STEP = 8
_CLASS_EDGE_COST = -2  # so that a class edge beats any round number
#: Labels should be evenly spread up to this place; a lone one goes a little nearer.
_LAST_LABEL, _LONE_LABEL_DIVISOR = 0.66, 1.4
#: What it costs to miss such a place by the whole length of the spoke.
_OFF_TARGET_COST = 9
#: A spoke of more font sizes than this takes a third label.
_LONG_SPOKE = 12


@dataclass(frozen=True)
class AxisSpec:
    """All that the layout needs to know of one axis. Equal specs share a layout."""

    tick_spec: TickSpec | None  #: ``None`` if the user has chosen the ticks
    given: tuple[tuple[float, float], ...]  #: their shares, and their labels' widths
    style: TickStyle
    labeled: tuple[bool, bool]  #: whether the ticks' first and second labels show
    end: int | None  #: where the first ones stand; ``None`` is wherever suits
    name: str
    caption: str | None  #: what the user wants beside the arrow; ``None`` is the name
    name_end: int | None  #: the end that the name stands at; ``None`` is a corner
    fonts: tuple[object, ...]  #: anything else that changes the size of a label
    measure: Callable[[Floats], Floats] = field(compare=False)
    tick_ruler: Ruler = field(compare=False)
    name_ruler: Ruler = field(compare=False)


@dataclass
class AxisLayout:
    """Where the ticks and texts of one axis go."""

    shares: Floats
    end: int = 0  #: where the ticks' first labels stand
    rows: dict[int, TickRow] = field(default_factory=dict)  #: by end
    #: The arrow, and the name that repeats the corner's.
    caption: AxisLabel = field(default_factory=AxisLabel)
    #: The axis label, if it stands along a side.
    label: AxisLabel = field(default_factory=AxisLabel)
    #: Where the ticks go around a corner that is cut off, the arrow of the other leg.
    second_arrow: Floats | None = None
    #: From the grid lines out to a second row of ticks: one line, which NaN breaks up.
    leaders: Floats | None = None


@dataclass
class TickLayout:
    """Where everything around a triangle goes, when a data unit is *scale* long."""

    scale: float
    axes: list[AxisLayout]
    boxes: Floats  #: of all texts
    arrows: Floats  #: the vertices of all arrows


def layout_sides(
    triangle: Triangle,
    scale: float,
    specs: list[AxisSpec],
    candidates: list[TickCandidates | None],
    *,
    captions: bool,
    caption_below: bool,
    tight: bool,
) -> TickLayout:
    """Lay out axes that stand along the border.

    With *captions*, names are repeated beside the arrows. Below the triangle, where
    the corners' names stand close by, that also takes *caption_below*. If *tight*, all
    arrows run along the sides, under the ticks.
    """
    options = [
        {
            end: _ticks_and_cost(triangle.borders[part][end], scale, spec, own)
            for end in _allowed_ends(spec)
        }
        for part, (spec, own) in enumerate(zip(specs, candidates, strict=True))
    ]
    even = triangle.centering.is_even
    other_end = _OTHER_END_COST_IF_EVEN if even else _OTHER_END_COST
    width = scale * np.ptp(triangle.outline, axis=0).max() / specs[0].style.size
    shared_side = _SHARED_SIDE_COST * max(_SMALL_TRIANGLE / width, 1) ** 3

    def cost(ends: tuple[int, ...]) -> float:
        sides = {triangle.borders[part][end].side for part, end in enumerate(ends)}
        ticks = sum(options[part][end][1] for part, end in enumerate(ends))
        return ticks + other_end * sum(ends) + shared_side * (3 - len(sides))

    axes = []
    for part, end in enumerate(min(product(*options), key=cost)):
        first = end if specs[part].end is None else specs[part].end
        axes.append(AxisLayout(options[part][end][0], first or 0))
    sides = _SideLayout(triangle, scale, specs, axes)
    sides.add_rows()
    sides.add_axis_labels(captions=captions, caption_below=caption_below, tight=tight)
    sides.add_second_arrows()
    sides.add_leaders()
    arrows = [item.arrow for axis in axes for item in (axis.caption, axis.label)]
    return TickLayout(scale, axes, sides.taken.boxes, np.vstack(arrows))


def _allowed_ends(spec: AxisSpec) -> tuple[int, ...]:
    """List the ends at which a part's lines may be labeled."""
    if spec.end is None:
        return 0, 1
    only_second_labels = spec.labeled == (False, True)
    return (1 - spec.end if only_second_labels else spec.end,)


def _ticks_and_cost(
    border: Border, scale: float, spec: AxisSpec, candidates: TickCandidates | None
) -> tuple[Floats, float]:
    """Return a part's shares, and how hard they are to read on one *border*."""
    scale /= spec.style.size
    if candidates is not None:
        return candidates.choose(border.end, scale)
    shares, widths = np.array(spec.given).reshape(-1, 2).T
    _, along, tangents, _ = border.locate(shares)
    needed = min_spacing(widths[:-1], widths[1:], tangents[1:])
    return shares, crowding_cost(scale * np.diff(along), needed)


class _SideLayout:
    """Fills in the `AxisLayout` of each part, from the triangle outward."""

    def __init__(
        self,
        triangle: Triangle,
        scale: float,
        specs: list[AxisSpec],
        axes: list[AxisLayout],
    ) -> None:
        self._triangle, self._scale = triangle, scale
        self._parts = list(zip(range(3), specs, axes, strict=True))
        x, y = scale * triangle.outline.T
        margin = _SIDE_MARGIN * specs[0].style.size
        self._span = x.min() - margin, x.max() + margin, y.max()
        #: How far out each side is taken.
        self._depths = [0.0, 0.0, 0.0]
        #: For each side, how far out the row of each part on it starts.
        self._bases: list[dict[int, float]] = [{}, {}, {}]
        self.taken = Occupancy()

    def add_rows(self) -> None:
        """Place the tick labels, and leave out any that would still collide."""
        for slot, (part, spec, axis) in product((0, 1), self._parts):
            if not (spec.labeled[slot] and len(axis.shares)):
                continue
            border = self._triangle.borders[part][axis.end ^ slot]
            size = spec.style.size
            if spec.tick_spec:
                widths = spec.measure(axis.shares)
            else:
                widths = np.array(spec.given)[:, 1]
            base = self._depths[border.side]
            if base:  # another row is there already
                base += (_ROW_GAP + _NAME_HEIGHT * border.is_level) * size
            row = place_row(border, self._scale, axis.shares, widths, spec.style, base)
            if spec.style.upright:
                row.shown &= self.taken.is_free(row.boxes, -_LABEL_OVERLAP)
                touching = Occupancy(row.boxes).overlaps(row.boxes, -_LABEL_OVERLAP)
                row.shown &= ~np.triu(touching, 1)[row.shown].any(axis=0)
            else:
                row.depth = base + size * (widths.max() + LINE_HEIGHT)
            if spec.tick_spec and not axis.rows:  # our own lines all have a label
                axis.shares = axis.shares[row.shown | (widths == 0)]
            axis.rows[border.end] = row
            self._depths[border.side], self._bases[border.side][part] = row.depth, base
            self.taken.add(row.boxes[row.shown])

    def add_axis_labels(
        self, *, captions: bool, caption_below: bool, tight: bool
    ) -> None:
        """Place arrows and names."""
        texts = self._captions(repeat_names=captions)
        for (part, spec, axis), text in zip(self._parts, texts, strict=True):
            if spec.name_end is not None and spec.name:
                end = spec.name_end ^ axis.end
                length = _NAME_LENGTH * self._stack(part, end).length
                name = spec.name_ruler.wrap(spec.name, length)
                axis.label = self._add_label(
                    part, end, name, spec.name_ruler, not tight
                )
                if end in axis.rows and not tight:  # it has brought its arrow
                    continue
                text = "" if end in axis.rows and spec.caption is None else text
            if not axis.rows:
                continue
            end = next(iter(axis.rows))
            border = self._triangle.borders[part][end]
            bases = self._bases[border.side]
            if len(bases) > 1:
                self._add_on_shared_side(part, end, text, bases)
                continue
            captioned = bool(text) or (captions and not spec.name)
            if border.is_on_corner:  # no corner is near to tell whose ticks these are
                text = text or self._wrapped(
                    part, spec.name if spec.caption is None else ""
                )
            elif border.is_level and not caption_below and spec.caption is None:
                text = ""
            # Under the triangle, an arrow after the name tells it from the corners'.
            arrow = bool(text) and border.is_level if tight else bool(text) or captioned
            if text or arrow:
                axis.caption = self._add_label(part, end, text, spec.tick_ruler, arrow)
            if not arrow:  # close along the side, it takes no room
                size, stack = spec.style.size, self._stack(part, end)
                axis.caption.arrow = stack.full_arrow(_ARROW_GAP * size, size)

    def add_second_arrows(self) -> None:
        """Give the shorter leg of a bent row an arrow too, if it has labels."""
        for part, spec, axis in self._parts:
            for end, row in list(axis.rows.items())[:1]:
                border = self._triangle.borders[part][end]
                shorter, size = 1 - border.longer, spec.style.size
                if (border.legs(row.shares[row.shown]) == shorter).any():
                    stack = SideStack(border, self._scale, 0, self._span, shorter)
                    if stack.length > _SHORTEST_LEG * size:
                        axis.second_arrow = stack.full_arrow(_ARROW_GAP * size, size)

    def add_leaders(self) -> None:
        """Lead each line on to its tick in an outer row, passing behind texts."""
        for part, _, axis in self._parts:
            for end, row in axis.rows.items():
                if row.starts.any():
                    ends = self._scale * self._triangle.endpoints(part, row.shares, end)
                    points = np.linspace(ends, ends + row.starts, 40, axis=1)
                    points = np.insert(points, 0, np.nan, axis=1).reshape(-1, 2)
                    hidden = ~self.taken.is_free(np.hstack([points, points]), 0.5)
                    points[hidden] = np.nan
                    axis.leaders = points

    def _add_on_shared_side(
        self, part: int, end: int, text: str, bases: dict[int, float]
    ) -> None:
        """Give one of two rows on a side its name, and an arrow under its ticks."""
        _, spec, axis = self._parts[part]
        stack, size, ruler = self._stack(part, end), spec.style.size, spec.tick_ruler
        if bases[part]:  # the outer row
            axis.caption = self._add_label(part, end, text, ruler, False)
        else:
            outer = max(bases.values())
            axis.caption.name = stack.fit_between(text, ruler, outer, self.taken)
            self._take(axis.caption)
        base = bases[part] or _INNER_ARROW_GAP * size
        axis.caption.arrow = stack.full_arrow(base, size)

    def _captions(self, *, repeat_names: bool) -> list[str]:
        """Wrap the names, and leave all out if one would take too much room."""
        given, names = [], []
        for part, spec, axis in self._parts:
            given.append(self._wrapped(part, spec.caption or ""))
            names.append(self._wrapped(part, spec.name) if spec.caption is None else "")
            side = self._stack(part, axis.end).length / spec.style.size
            most = 2 if side < _SIDE_FOR_THREE_LINES else 3
            repeat_names &= names[-1].count("\n") < most
            width = spec.tick_ruler.width(names[-1])
            repeat_names &= width <= _LONG_WORD * self._caption_width(part)
        pairs = zip(given, names, strict=True)
        return [own or (name if repeat_names else "") for own, name in pairs]

    def _wrapped(self, part: int, text: str) -> str:
        return self._parts[part][1].tick_ruler.wrap(text, self._caption_width(part))

    def _caption_width(self, part: int) -> float:
        """Keep a slanted caption short, or it would have to stand far out."""
        _, spec, axis = self._parts[part]
        width = _CAPTION_LENGTH * self._stack(part, axis.end).length
        if self._triangle.borders[part][axis.end].is_level:
            return width
        return min(width, max(_LONGEST_CAPTION * spec.style.size, width / 2))

    def _stack(self, part: int, end: int) -> SideStack:
        border = self._triangle.borders[part][end]
        depth = self._depths[border.side]
        return SideStack(border, self._scale, depth, self._span, border.longer)

    def _add_label(
        self, part: int, end: int, text: str, ruler: Ruler, arrow: bool
    ) -> AxisLabel:
        _, spec, axis = self._parts[part]
        stack, arrow = self._stack(part, end), arrow and end in axis.rows
        label = stack.add_label(text, ruler, spec.style.size, self.taken, arrow=arrow)
        self._depths[self._triangle.borders[part][end].side] = stack.depth
        # A name that the corner has too can be spared.
        repeated = spec.name_end is None and spec.caption is None
        if label.name and repeated and not self.taken.is_free(label.name.box)[0]:
            label.name = None
        self._take(label)
        return label

    def _take(self, label: AxisLabel) -> None:
        if label.name is not None:
            self.taken.add(label.name.box)


def layout_spokes(
    triangle: Triangle, scale: float, specs: list[AxisSpec]
) -> TickLayout:
    """Put each label on its spoke, centered on the share that it states."""
    middle = scale * triangle.points(np.array(triangle.centering.center))
    ring = np.full(2, 2 * _CENTER_RADIUS * specs[0].style.size)
    taken, axes = Occupancy(boxes_around(middle, ring)), []
    for part, spec in enumerate(specs):
        if spec.tick_spec is None:
            shares, widths = np.array(spec.given).reshape(-1, 2).T
        else:
            shares = _choose_spoke_ticks(triangle, part, scale, spec, taken)
            widths = spec.measure(shares)
        boxes = _spoke_boxes(triangle, part, scale, shares, widths, spec.style.size)
        shown = np.zeros(len(shares), dtype=bool)
        for i, box in enumerate(boxes):
            shown[i] = any(spec.labeled) and taken.is_free(box)[0]
            if shown[i]:
                taken.add(box)
        zeros = np.zeros((len(shares), 2))  # no marks, and centered labels
        row = TickRow(shares, zeros, zeros, True, zeros, zeros + 0.5, boxes, shown)
        axes.append(AxisLayout(shares, rows={int(not spec.labeled[0]): row}))
    return TickLayout(scale, axes, taken.boxes[1:], np.empty((0, 2)))


def _spoke_boxes(
    triangle: Triangle,
    part: int,
    scale: float,
    shares: Floats,
    widths: Floats,
    size: float,
) -> Floats:
    sizes = size * np.column_stack([widths, np.full(len(widths), LINE_HEIGHT)])
    return boxes_around(scale * triangle.endpoints(part, shares, 0), sizes)


def _spoke_candidates(spec: TickSpec, cuts: Floats) -> tuple[Floats, Floats]:
    """Return the best share between each two *cuts*, and its cost."""
    shares, steps = roundest_shares(spec.unit, cuts[:-1], cuts[1:])
    costs = np.log(_FREE_SPOKE_STEP / steps).clip(0)
    if not spec.breaks:
        return shares, costs
    edges = np.arange(1, spec.breaks) / spec.breaks
    nearest = edges[np.abs(edges[:, None] - shares).argmin(axis=0)]
    within = (nearest > cuts[:-1]) & (nearest <= cuts[1:])
    return np.where(within, nearest, shares), np.where(within, _CLASS_EDGE_COST, costs)


def _choose_spoke_ticks(
    triangle: Triangle, part: int, scale: float, spec: AxisSpec, taken: Occupancy
) -> Floats:
    """Pick round shares whose labels are evenly spread and clear of each other."""
    ticks, size = spec.tick_spec, spec.style.size
    assert ticks is not None
    pins = np.array([share for share in ticks.pinned if share != ticks.unit.origin])
    pinned = _spoke_boxes(triangle, part, scale, pins, spec.measure(pins), size)

    middle = triangle.points(np.array(triangle.centering.center))
    spoke = triangle.tips[part] - middle
    cuts = triangle.shares(middle + _SPOKE_CUTS[:, None] * spoke)[:, part]
    shares, costs = _spoke_candidates(ticks, cuts)
    boxes = _spoke_boxes(triangle, part, scale, shares, spec.measure(shares), size)
    places = (triangle.endpoints(part, shares, 0) - middle) @ spoke / (spoke @ spoke)

    free = taken.is_free(boxes, 0.5) & Occupancy(pinned).is_free(boxes, 0.5)
    if abs(spoke[0]) >= 1e-9:  # the two lower spokes each keep to their own half
        x, margin = scale * middle[0], 0.15 * size
        free &= (boxes[:, 0] > x + margin) | (boxes[:, 2] < x - margin)
    touching = Occupancy(boxes).overlaps(boxes, 0.05 * size)
    most = 3 if scale * np.hypot(*spoke) > _LONG_SPOKE * size else 2
    for count in range(most, 0, -1):
        subsets = np.array(list(combinations(np.flatnonzero(free), count)), dtype=int)
        subsets = subsets.reshape(-1, count)
        subsets = subsets[~touching[subsets[:, :-1], subsets[:, 1:]].any(axis=1)]
        if len(subsets):
            steps = np.arange(1, count + 1)
            targets = _LAST_LABEL * steps / max(count, _LONE_LABEL_DIVISOR)
            misses = np.abs(places[subsets] - targets)
            totals = (costs[subsets] + _OFF_TARGET_COST * misses).sum(axis=1)
            return np.sort(np.concatenate([pins, shares[subsets[totals.argmin()]]]))
    return np.sort(pins)
