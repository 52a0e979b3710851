"""Plans the three scales together: their lines, sides, labels, arrows and names.

A part's lines may all meet at a corner. In a key they are then labeled at their
other end, where two parts may come to share a side. Lengths are in points.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np

from .._math.types import Floats
from .._mpl.placing import overlaps
from .._mpl.text import LINE_HEIGHT, Ruler
from .tick_labels import AxisLabel, SideStack, SideText, TickRow, TickStyle, place_row
from .tick_selection import (
    TickCandidates,
    TickSpec,
    crowding_cost,
    min_spacing,
    roundest_shares,
)
from .transforms import Triangle

# What it costs to label a part at its other end, and two parts on one side.
_TURNED, _TURNED_IF_EVEN, _SHARED = 0.3, 1.4, 5.0
_LONGEST_CAPTION = 9.5  # in font sizes

_SPOKE_CUTS = np.linspace(0.14, 0.82, 15)  # along a spoke, from the center
_CENTER_RADIUS = 0.45  # in font sizes


@dataclass(frozen=True)
class AxisSpec:
    """All that one axis contributes to a plan."""

    wish: TickSpec | None  #: ``None`` if the user has chosen the ticks
    given: tuple[tuple[float, float], ...]  #: their shares, and their labels' widths
    style: TickStyle
    labeled: tuple[bool, bool]  #: whether the ticks' first and second labels show
    end: int | None  #: where the first ones stand; ``None`` is wherever suits
    name: str
    name_end: int | None  #: the end that the name stands at; ``None`` is a corner
    fonts: tuple[object, ...]  #: anything else that changes the size of a label
    measure: Callable[[Floats], Floats] = field(compare=False)
    tick_ruler: Ruler = field(compare=False)
    name_ruler: Ruler = field(compare=False)


@dataclass
class AxisLayout:
    """One part's share of a plan."""

    shares: Floats
    end: int = 0
    rows: dict[int, TickRow] = field(default_factory=dict)  #: by end
    caption: AxisLabel = field(default_factory=AxisLabel)
    label: AxisLabel = field(default_factory=AxisLabel)
    leaders: Floats | None = None  #: one line, which NaN breaks up


@dataclass
class TickLayout:
    """Where everything around a triangle goes, when a data unit is *scale* long."""

    scale: float
    scales: list[AxisLayout]
    boxes: Floats  #: of all texts
    arrows: Floats  #: the vertices of all arrows


def layout_sides(
    frame: Triangle,
    scale: float,
    requests: list[AxisSpec],
    ladders: list[TickCandidates | None],
    *,
    captions: bool,
    beneath: bool,
) -> TickLayout:
    """Plan scales that stand along the border.

    With *captions*, names are repeated beside the arrows; below the triangle, where
    the corners' names stand close by, only if there is room *beneath* it.
    """
    options = [
        {
            end: _ticks_and_cost(frame, part, end, scale, request, ladder)
            for end in _allowed_ends(request)
        }
        for part, (request, ladder) in enumerate(zip(requests, ladders, strict=True))
    ]

    turned = _TURNED_IF_EVEN if frame.lens.is_even else _TURNED
    # A second row takes room that a small triangle cannot spare.
    side = scale * np.ptp(frame.outline, axis=0).max() / requests[0].style.size
    shared = _SHARED * max(10 / side, 1) ** 3

    def cost(ends: tuple[int, ...]) -> float:
        sides = {frame.tracks[part][end].side for part, end in enumerate(ends)}
        trouble = sum(options[part][end][1] for part, end in enumerate(ends))
        return trouble + turned * sum(ends) + shared * (3 - len(sides))

    scales = []
    for part, end in enumerate(min(product(*options), key=cost)):
        first = end if requests[part].end is None else requests[part].end
        scales.append(AxisLayout(options[part][end][0], first or 0))
    sides = _SideLayout(frame, scale, requests, scales)
    sides.add_rows()
    sides.add_signposts(captions=captions, beneath=beneath)
    sides.add_leaders()
    arrows = [post.arrow for s in scales for post in (s.caption, s.label)]
    return TickLayout(scale, scales, sides.boxes, np.vstack(arrows))


def _allowed_ends(request: AxisSpec) -> tuple[int, ...]:
    """List the ends at which a part's lines may be labeled."""
    if request.end is None:
        return 0, 1
    return (request.end ^ (request.labeled == (False, True)),)


def _ticks_and_cost(
    frame: Triangle,
    part: int,
    end: int,
    scale: float,
    request: AxisSpec,
    ladder: TickCandidates | None,
) -> tuple[Floats, float]:
    """Return a part's shares, and how hard they are to read at one *end*."""
    scale /= request.style.size
    if ladder is not None:
        return ladder.choose(end, scale)
    shares, widths = np.array(request.given).reshape(-1, 2).T
    _, along, tangents, _ = frame.tracks[part][end].locate(shares)
    needed = min_spacing(widths[:-1], widths[1:], tangents[1:])
    return shares, crowding_cost(scale * np.diff(along), needed)


class _SideLayout:
    """Fills the room around the triangle."""

    def __init__(
        self,
        frame: Triangle,
        scale: float,
        requests: list[AxisSpec],
        scales: list[AxisLayout],
    ) -> None:
        self._frame, self._scale = frame, scale
        self._parts = list(zip(range(3), requests, scales, strict=True))
        x = scale * frame.outline[:, 0]
        margin = 2 * requests[0].style.size
        self._span = x.min() - margin, x.max() + margin
        self._depths = [0.0, 0.0, 0.0]
        self._bases: list[dict[int, float]] = [{}, {}, {}]  # by side, then by part
        self.boxes: Floats = np.empty((0, 4))

    def add_rows(self) -> None:
        """Place the tick labels, and leave out any that would still collide."""
        for slot, (part, request, plan) in product((0, 1), self._parts):
            if not (request.labeled[slot] and len(plan.shares)):
                continue
            track = self._frame.tracks[part][plan.end ^ slot]
            widths = (
                request.measure(plan.shares)
                if request.wish
                else np.array(request.given)[:, 1]
            )
            depth = self._depths[track.side]
            # Below a level row, its name has room before the next row begins.
            level = abs(track.tangents[track.longer, 1]) < 0.05
            base = depth and depth + (0.45 + 1.6 * level) * request.style.size
            row = place_row(
                track, self._scale, plan.shares, widths, request.style, base
            )
            if request.style.upright:
                row.shown &= ~overlaps(row.boxes, self.boxes, -0.5).any(axis=1)
                touching = np.triu(overlaps(row.boxes, row.boxes, -0.5), 1)
                row.shown &= ~touching[row.shown].any(axis=0)
            else:
                row.depth = base + request.style.size * (widths.max() + 1.2)
            if request.wish and not plan.rows:
                plan.shares = plan.shares[row.shown | (widths == 0)]
            plan.rows[track.end] = row
            self._depths[track.side], self._bases[track.side][part] = row.depth, base
            self.boxes = np.vstack([self.boxes, row.boxes[row.shown]])

    def add_signposts(self, *, captions: bool, beneath: bool) -> None:
        """Place arrows and names."""
        texts = self._captions() if captions else [""] * 3
        for (part, request, plan), text in zip(self._parts, texts, strict=True):
            if request.name_end is not None and request.name:
                end = request.name_end ^ plan.end
                side = self._side(part, end)
                name = request.name_ruler.wrap(request.name, 1.1 * side.length)
                plan.label = self._post(part, end, name, request.name_ruler)
                if end in plan.rows:
                    continue
            if not plan.rows:
                continue
            end = next(iter(plan.rows))
            bases = self._bases[self._frame.tracks[part][end].side]
            if len(bases) > 1:
                self._share_side(part, end, text, bases)
            elif captions and (text or not request.name):
                named = beneath or not self._side(part, end).is_level
                plan.caption = self._post(part, end, text * named, request.tick_ruler)
            else:  # hugging the side, the arrow takes no room
                size = request.style.size
                plan.caption.arrow = self._side(part, end).ruler(0.25 * size, size)

    def _share_side(
        self, part: int, end: int, text: str, bases: dict[int, float]
    ) -> None:
        """Give one of two rows on a side an arrow to stand on, and its name."""
        _, request, plan = self._parts[part]
        side, size, ruler = (
            self._side(part, end),
            request.style.size,
            request.tick_ruler,
        )
        if bases[part]:
            plan.caption = self._post(part, end, text, ruler, arrow=False)
        else:
            plan.caption.name = side.nestle(
                text, ruler, max(bases.values()), self.boxes
            )
            self._take(plan.caption)
        plan.caption.arrow = side.ruler(bases[part] or 0.2 * size, size)

    def add_leaders(self) -> None:
        """Lead each line on to its tick in an outer row, passing behind texts."""
        for part, _, plan in self._parts:
            for end, row in plan.rows.items():
                if row.starts.any():
                    feet = self._scale * self._frame.feet(part, row.shares, end)
                    points = np.linspace(feet, feet + row.starts, 40, axis=1)
                    points = np.insert(points, 0, np.nan, axis=1).reshape(-1, 2)
                    hidden = overlaps(np.hstack([points, points]), self.boxes, 0.5)
                    points[hidden.any(axis=1)] = np.nan
                    plan.leaders = points

    def _captions(self) -> list[str]:
        """Shorten the names, unless they then fail to tell the parts apart."""
        texts = []
        for part, request, plan in self._parts:
            length = self._side(part, plan.end).length
            width = min(_LONGEST_CAPTION * request.style.size, 0.85 * length)
            texts.append(request.tick_ruler.first_words(request.name, width))
        names = {request.name for _, request, _ in self._parts}
        whole = all(
            text or not r.name
            for text, (_, r, _) in zip(texts, self._parts, strict=True)
        )
        return texts if whole and len(set(texts)) == len(names) else [""] * 3

    def _side(self, part: int, end: int) -> SideStack:
        track = self._frame.tracks[part][end]
        return SideStack(track, self._scale, self._depths[track.side], self._span)

    def _post(
        self, part: int, end: int, text: str, ruler: Ruler, *, arrow: bool = True
    ) -> AxisLabel:
        _, request, plan = self._parts[part]
        side = self._side(part, end)
        size = request.style.size
        post = side.post(
            text, ruler, size, self.boxes, arrow=arrow and end in plan.rows
        )
        self._depths[self._frame.tracks[part][end].side] = side.depth
        if post.name and request.name_end is None and self._collides(post.name):
            post.name = None  # the corner has it too
        self._take(post)
        return post

    def _collides(self, name: SideText) -> bool:
        return bool(overlaps(name.box[None], self.boxes).any())

    def _take(self, post: AxisLabel) -> None:
        if post.name is not None:
            self.boxes = np.vstack([self.boxes, post.name.box])


def layout_spokes(
    frame: Triangle, scale: float, requests: list[AxisSpec]
) -> TickLayout:
    """Put each label on its spoke, centered on the share that it states."""
    middle = scale * frame.points(np.array(frame.lens.center))
    radius = _CENTER_RADIUS * requests[0].style.size
    taken = np.array([[*(middle - radius), *(middle + radius)]])
    scales = []
    for part, request in enumerate(requests):
        if request.wish is None:
            shares, widths = np.array(request.given).reshape(-1, 2).T
        else:
            wish = request.wish
            pins = np.array([s for s in wish.pinned if s != wish.unit.origin])
            size = request.style.size
            held = _spoke_boxes(frame, part, scale, pins, request.measure(pins), size)
            others = _choose_spoke_ticks(
                frame, part, scale, request, wish, np.vstack([taken, held])
            )
            shares = np.sort(np.concatenate([pins, others]))
            widths = request.measure(shares)
        boxes = _spoke_boxes(frame, part, scale, shares, widths, request.style.size)
        shown = np.zeros(len(shares), dtype=bool)
        for i in range(len(shares) * any(request.labeled)):
            shown[i] = not overlaps(boxes[[i]], taken).any()
            taken = np.vstack([taken, boxes[[i]][shown[[i]]]])
        still = np.zeros((len(shares), 2))
        row = TickRow(shares, still, still, True, still, still + 0.5, boxes, shown)
        scales.append(AxisLayout(shares, rows={int(not request.labeled[0]): row}))
    return TickLayout(scale, scales, taken[1:], np.empty((0, 2)))


def _spoke_boxes(
    frame: Triangle,
    part: int,
    scale: float,
    shares: Floats,
    widths: Floats,
    size: float,
) -> Floats:
    middles = scale * frame.feet(part, shares, 0)
    half = size / 2 * np.column_stack([widths, np.full(len(widths), LINE_HEIGHT)])
    return np.hstack([middles - half, middles + half])


def _choose_spoke_ticks(
    frame: Triangle,
    part: int,
    scale: float,
    request: AxisSpec,
    wish: TickSpec,
    taken: Floats,
) -> Floats:
    """Pick round shares whose labels are evenly spread and clear of each other."""
    middle = frame.points(np.array(frame.lens.center))
    spoke = frame.tips[part] - middle
    cuts = frame.shares(middle + _SPOKE_CUTS[:, None] * spoke)[:, part]
    shares, steps = roundest_shares(wish.unit, cuts[:-1], cuts[1:])
    costs = np.log(8 / steps).clip(0)
    if wish.breaks:  # class edges are best, where they are in reach
        edges = np.arange(1, wish.breaks) / wish.breaks
        nearest = edges[np.abs(edges[:, None] - shares).argmin(axis=0)]
        within = (nearest > cuts[:-1]) & (nearest <= cuts[1:])
        shares, costs = np.where(within, nearest, shares), np.where(within, -2, costs)
    size = request.style.size
    boxes = _spoke_boxes(frame, part, scale, shares, request.measure(shares), size)
    places = (frame.feet(part, shares, 0) - middle) @ spoke / (spoke @ spoke)
    # Near the center, the other spokes' labels need their share of the room.
    reach = np.abs(boxes[:, [0, 2]] - scale * middle[0]).min(axis=1)
    own = (reach > 0.15 * size) & (boxes[:, 0] > scale * middle[0]) | (
        boxes[:, 2] < scale * middle[0] - 0.15 * size
    )
    free = ~overlaps(boxes, taken, 0.5).any(axis=1) & (own | (abs(spoke[0]) < 1e-9))
    touching = overlaps(boxes, boxes, 0.05 * size)
    roomy = scale * np.hypot(*spoke) > 12 * size
    for count in range(2 + roomy, 0, -1):
        teams = np.array(list(combinations(np.flatnonzero(free), count)), dtype=int)
        teams = teams.reshape(-1, count)
        teams = teams[~touching[teams[:, :-1], teams[:, 1:]].any(axis=1)]
        if len(teams):
            targets = 0.66 * np.arange(1, count + 1) / max(count, 1.4)
            off = np.abs(places[teams] - targets)
            chosen: Floats = shares[teams[(costs[teams] + 9 * off).sum(1).argmin()]]
            return chosen
    return np.empty(0)
