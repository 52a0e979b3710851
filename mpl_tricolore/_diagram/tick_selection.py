"""Chooses the shares that get a grid line: round, legible, and through the data.

On a perturbed axis, equal steps of a share are not drawn equally long, so
matplotlib's locators cannot serve. `TickCandidates` lists the round shares of one
part once, each with a cost for how odd or long its label is. For each size of the
diagram, it then chooses among them:

1. It takes the finest evenly spaced series whose labels fit, if enough of its lines
   cross the *focus*, which is the range of the data.
2. Failing that, it takes the cheapest three lines in the focus, or else two. If
   they are evenly spaced, it continues them by a step at each end. Then it fills
   the wide gaps with other round lines.
3. If the unit counts from the center, it makes sure of a line on each side of it.

A line's *depth* runs from 0 to 1 across the triangle, toward its part's corner. The
*gap* between two lines is measured where their labels stand, in font sizes. Their
*room* is the gap over what the labels need. Below 1, the labels have to move apart.

A cost of 1 is about that of a number that is e times less round, such as 12 for 10.
The weights are not derived from anything: they were set by looking at keys.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations

import numpy as np

from .._math.types import Bools, Floats, Ints
from .._mpl.text import LINE_HEIGHT
from .transforms import Border, Triangle
from .units import ShareUnit

#: The steps that count as round, from coarse to fine.
_STEPS = np.array([m * 10.0**k for k in range(6, -15, -1) for m in (5, 2, 1)])
#: The depths between which shares are interpolated.
_DEPTHS = np.linspace(0, 1, 129)
#: More lines than this for one part hide the colors.
_MAX_LINES = 10
#: A step must fit more often than this into an axis, or it may give no line.
_MIN_STEPS = 1.5
#: Far below any step or gap, and above rounding errors.
_TINY = 1e-9

# The candidates
#: Without data, lines go between these depths, around the middle of the triangle.
_DEFAULT_FOCUS = 0.12, 0.7
#: The roundest share is sought in each of so many slices, of the focus and of all
#: depths that are clear of the side and the corner.
_SLICES, _SEARCHED_DEPTHS = 20, (0.03, 0.95)
#: Quarters suit a regular axis that spans more percent than this.
_WHOLE_AXIS = 90
#: The step of a class edge per class between it and the next as round: a half of the
#: side is rounder than a quarter.
_STEP_PER_CLASS = 0.05
#: Subsets are made of only so many of the cheapest lines, to keep them few.
_MAX_SUBSET_CANDIDATES = 11

# What one line costs
#: A line is free if the next one as round is this much deeper.
_FREE_STEP = 0.3
#: Per font size of a label's width: one more digit costs about 0.45.
_WIDTH_COST = 0.7
#: A line this close to the side is hard to tell from it, which outweighs any digit.
_NEAR_SIDE, _NEAR_SIDE_COST = 0.03, 3

# What a subset costs beyond its lines
#: It should span this much of the focus. Spanning none costs 1.4.
_WANTED_SPAN, _SPAN_COST = 0.7, 2
#: Per log of its widest gap over its narrowest: a mild preference for even gaps.
_UNEVEN_GAPS_COST = 0.6
#: For numbers that are no series such as 10, 20, 30. Double where they count from 0.
_NO_SERIES_COST = 1
#: For having all other lines on one side of the center's.
_ONE_SIDED_COST = 3
#: Per unit of room that a label lacks: moving it halfway is as bad as an odd number.
_TIGHT_COST = 2

# The least gaps and room
#: Lines that are any closer cannot be told apart at a glance, or at all.
_CLEAR_GAP, _MIN_GAP = 0.55, 0.12
#: The gap and the room that a subset of three lines needs, and one of two.
_SUBSET_NEEDS = {3: (_CLEAR_GAP, 0.45), 2: (_MIN_GAP, 0.0)}
#: Counting from the center takes three lines, so those make do with less room.
_TWO_SIDED_ROOM = 0.7
#: The gap within a series. With data, lines may have to be added between.
_SERIES_GAP, _SERIES_GAP_WITH_DATA = 1.6, 2
#: In a large diagram, a series still cuts the height into at most so many steps.
_MAX_SERIES_STEPS = 12
#: The room within a series, beside a pinned line, and for a line that continues one.
#: Each is below 1, since moving a label a little is better than breaking a series.
_SERIES_ROOM, _PINNED_ROOM, _CONTINUED_ROOM = 0.87, 0.7, 0.8
#: Up to so many class edges are all drawn, however tight their labels are.
_FEW_EDGES = 4
#: From so many lines on, a series looks regular enough to take a third in the focus.
_LONG_SERIES = 4
#: With more lines than this, a regular grid needs a font size of air between labels.
_DENSE_SERIES = 5
#: A series looks even while its longest step is less than this times its shortest.
_MAX_STEP_RATIO = 2.4
#: On a regular grid, a line whose step is less deep than this looks like a mistake.
_ROUND_ON_REGULAR_GRID = 0.045
#: The least step of a line that is added to a series, and its least distance in depth.
_ADDED_STEP = 0.09

# Filling the gaps
#: Added lines keep this many font sizes apart, within these limits in depth.
_FILL_GAP, _FILL_GAP_LIMITS = 2, (0.06, 0.2)
#: Away from the data they are sparser by this factor.
_SPARSER_OUTSIDE = 1.5
#: They are extras, so they need spare room, and must be round.
_FILL_ROOM, _FILL_STEP = 1.15, 0.042
#: Any nearer to the side, an added line would merge with it.
_FILL_DEPTH = 0.025
#: Per depth away from the middle of the triangle. Being in the focus is worth 1.
_OFF_MIDDLE_COST = 1.5
#: The font sizes of the triangle's height that each line needs, and its tip, where
#: none is of use. So a key of an inch or so has three lines for each part.
_HEIGHT_PER_LINE, _HEIGHT_OF_TIP = 2.4, 3.5
#: Per depth between the center's line and one that is added beside it.
_FLANK_DISTANCE_COST = 12

# What it costs to label the chosen lines at one end. `tick_layout` compares the ends.
#: Times the square of how many lines the focus is short of three.
_MISSING_LINE_COST = 1.5
#: For two lines that are closer than `_CLEAR_GAP`.
_UNCLEAR_COST = 6
#: Lines bunch if the focus takes fewer font sizes than this at their labeled end, and
#: so many times more at the other. That costs so much per log of the excess, at most.
_BUNCHED_LENGTH, _BUNCHED_RATIO, _BUNCHED_COST, _MAX_BUNCHED_COST = 3, 2.5, 5, 6

_WORD_GAP = 0.35  # between two labels in a row, in font sizes
_LINE_PITCH = 1.02 * LINE_HEIGHT  # between two above each other, so none touch
#: On a border that rises less than this, labels are centered on their ticks.
LEVEL_SLOPE = 0.25

# Cropping
#: The margins below and above the data, in their span. The far corner takes more.
_CROP_MARGINS, _CONSTANT_CROP_MARGINS = (0.03, 0.3), (0.25, 0.5)
_SMALLEST_SPAN = 0.6  # of the room that a part has, if the data do not vary
_LONGEST_CORNER = 3.0  # in distances from the center to the nearest corner


@dataclass(frozen=True)
class TickSpec:
    """What the lines of one part should show."""

    unit: ShareUnit = field(default_factory=ShareUnit)
    focus: tuple[float, float] | None = None  #: shares that need lines between them
    pinned: tuple[float, ...] = ()  #: shares that get a line in any case
    breaks: int | None = None  #: allow only the edges of this many equal classes


def round_steps(span: float) -> list[float]:
    """List the steps 1, 2 and 5 times a power of ten that suit *span*, fine first."""
    decade = 10.0 ** math.floor(math.log10(span))
    steps = (m * decade / d for d in (100, 10, 1) for m in (1, 2, 5))
    return [step for step in steps if _MIN_STEPS < span / step < _MAX_LINES + 0.5]


def roundest_shares(
    unit: ShareUnit, starts: Floats, stops: Floats
) -> tuple[Floats, Floats]:
    """Return the roundest share in each range, and its step as a part of the range."""
    low, high = unit.value(starts)[:, None], unit.value(stops)[:, None]
    multiples = np.floor(high / _STEPS) * _STEPS
    first = (multiples > low).argmax(axis=1)
    values = multiples[np.arange(len(first)), first]
    steps = _STEPS[first] / np.maximum(high - low, 1e-300)[:, 0]
    return unit.share(values).round(15), steps


def min_spacing(first: Floats, second: Floats, tangents: Floats) -> Floats:
    """Return how far apart labels of these widths must be, all in font sizes.

    They may clear each other sideways or in height, whichever takes less.
    """
    across, up = np.abs(tangents).T + _TINY
    width = np.where(up < LEVEL_SLOPE, (first + second) / 2, np.maximum(first, second))
    needed: Floats = np.minimum((width + _WORD_GAP) / across, _LINE_PITCH / up)
    return needed


def crowding_cost(gaps: Floats, needed: Floats) -> float:
    """Rate how hard neighbors are to read, given their gaps in font sizes."""
    lacking = (1 - gaps / needed).clip(0)
    return float((_TIGHT_COST * lacking + _UNCLEAR_COST * (gaps < _CLEAR_GAP)).sum())


class TickCandidates:
    """All the lines that one part might get, whatever the size of the diagram.

    *measure* gives the widths of the labels for some shares, in font sizes. Within
    this class, a line is an index into `shares`.
    """

    def __init__(
        self,
        triangle: Triangle,
        part: int,
        spec: TickSpec,
        measure: Callable[[Floats], Floats],
    ) -> None:
        self._triangle, self._part, self._spec = triangle, part, spec
        limits = triangle.limits[part]
        base, tip = np.mean([triangle.endpoints(part, limits, e) for e in (0, 1)], 0)
        self._height = float(np.hypot(*(tip - base)))
        median = base + _DEPTHS[:, None] * (tip - base)
        self._by_depth = triangle.shares(median)[:, part]
        low, high = self._share_at(np.array(_DEFAULT_FOCUS))
        self._focus = np.clip(spec.focus or (low, high), *limits)

        series = self._even_series()
        singles, steps = self._single_shares()
        pins = self._inside(np.array(spec.pinned, dtype=float).round(15))
        self.shares = np.unique(np.concatenate([singles, pins, *series]))
        self._series = [np.searchsorted(self.shares, shares) for shares in series]
        self._pins = np.unique(np.searchsorted(self.shares, pins))
        self._depths = self._depth_at(self.shares)
        #: The depth from each line to the next that is as round.
        self._steps = np.full(len(self.shares), _TINY)
        np.maximum.at(self._steps, np.searchsorted(self.shares, singles), steps)
        low, high = self._focus
        self._in_focus = (self.shares > low) & (self.shares < high)
        self._widths = measure(self.shares)

        self._costs = np.log(_FREE_STEP / self._steps).clip(0)
        if spec.breaks is None:
            near_side = self._depths < _NEAR_SIDE
            self._costs += _WIDTH_COST * self._widths + _NEAR_SIDE_COST * near_side
        borders = triangle.borders[part]
        self._spacings = [self._spacing(border) for border in borders]
        self._focus_lengths = [float(np.ptp(b.locate(self._focus)[1])) for b in borders]
        self._subsets = {size: self._rate_subsets(size) for size in _SUBSET_NEEDS}

    def choose(self, end: int, scale: float) -> tuple[Floats, float]:
        """Return the shares to label at one *end*, and how hard they are to read.

        *scale* is the length of a data unit in font sizes.
        """
        distances, needed = self._spacings[end]
        gaps = distances * scale
        room = gaps / needed
        room[np.ix_(self._pins, self._pins)] = 1  # pinned lines stay in any case
        chosen = self._best_series(gaps, room, scale)
        if chosen is None:
            chosen = self._continued(self._best_subset(gaps, room), room)
            chosen = self._filled(chosen, room, scale)
        chosen = sorted(self._flanked(chosen, room))

        pairs = chosen[:-1], chosen[1:]
        missing = max(3 - self._in_focus[chosen].sum(), 0)
        cost = crowding_cost(gaps[pairs], needed[pairs])
        cost += _MISSING_LINE_COST * missing**2
        return self.shares[chosen], cost + self._bunching_cost(end, scale)

    # Listing the candidates

    def _share_at(self, depths: Floats) -> Floats:
        return np.asarray(np.interp(depths, _DEPTHS, self._by_depth))

    def _depth_at(self, shares: Floats | float) -> Floats:
        return np.asarray(np.interp(shares, self._by_depth, _DEPTHS))

    def _inside(self, shares: Floats) -> Floats:
        """Drop shares at the limits, since the next side's labels begin there."""
        low, high = self._triangle.limits[self._part]
        margin = 1e-14 + _TINY * (high - low) * (low > 0)
        kept = (shares > low + margin) & (shares < high - margin - 1e-14)
        inside: Floats = shares[kept]
        return inside

    def _even_series(self) -> list[Floats]:
        """List evenly spaced lines across the whole triangle, fine first."""
        breaks, unit = self._spec.breaks, self._spec.unit
        if breaks is not None:
            counts = [n for n in range(breaks, 1, -1) if breaks % n == 0]
            series: list[Floats] = [np.arange(1, n) / n for n in counts]
        else:
            low, high = unit.value(self._triangle.limits[self._part])
            steps = round_steps(high - low)
            whole = self._triangle.centering.is_even and high - low > _WHOLE_AXIS
            if whole and not unit.two_sided:
                steps = sorted([*steps, 25])
            series = [
                unit.share(np.arange(math.ceil(low / s), math.floor(high / s) + 1) * s)
                for s in steps
            ]
        inside = (self._inside(shares.round(15)) for shares in series)
        return [shares for shares in inside if 0 < len(shares) <= _MAX_LINES]

    def _single_shares(self) -> tuple[Floats, Floats]:
        """Return round shares, and the depth of a step that is as round as each."""
        breaks = self._spec.breaks
        if breaks is not None:
            edges = self._inside((np.arange(1, breaks) / breaks).round(15))
            classes = np.gcd(np.rint(edges * breaks).astype(int), breaks)
            return edges, _STEP_PER_CLASS * classes
        ranges = _SEARCHED_DEPTHS, self._depth_at(self._focus)
        cuts = np.stack([np.linspace(low, high, _SLICES + 1) for low, high in ranges])
        shares = self._share_at(cuts)
        found, steps = roundest_shares(
            self._spec.unit, shares[:, :-1].ravel(), shares[:, 1:].ravel()
        )
        keep = np.isin(found, self._inside(found))
        return found[keep], (steps * np.diff(cuts).ravel())[keep]

    def _spacing(self, border: Border) -> tuple[Floats, Floats]:
        """Return how far apart any two lines end, and what their labels need."""
        _, along, tangents, _ = border.locate(self.shares)
        needed = min_spacing(self._widths[:, None], self._widths, tangents)
        return np.abs(along[:, None] - along), needed

    def _rate_subsets(self, size: int) -> tuple[Ints, Floats]:
        """List the ways to have *size* lines in the focus, and what each costs."""
        free = self._in_focus & (self._steps > _TINY)
        if size == 3 and self._triangle.centering.is_even:
            free &= self._steps > _ROUND_ON_REGULAR_GRID
        free[self._pins] = False
        lines = np.flatnonzero(free)
        lines = lines[np.argsort(self._costs[lines], kind="stable")]
        lines = lines[:_MAX_SUBSET_CANDIDATES]
        wanted = min(max(size - self._in_focus[self._pins].sum(), 0), len(lines))
        picks = lines[_combinations(len(lines), int(wanted))]
        subsets = np.sort(np.hstack([picks, np.tile(self._pins, (len(picks), 1))]))
        costs = self._costs[picks].sum(axis=1)
        if subsets.shape[1] > 1:
            for cost in self._spread_costs(subsets):
                costs += cost
        return subsets, costs

    def _spread_costs(self, subsets: Ints) -> Iterator[Floats]:
        """Yield what each subset costs for how its lines are spread."""
        unit, depths = self._spec.unit, self._depths[subsets]
        start, stop = self._depth_at(self._focus)
        span = np.ptp(depths, axis=1) / max(stop - start, _TINY)
        yield _SPAN_COST * (_WANTED_SPAN - span).clip(0)
        gaps = np.diff(depths) + _TINY
        yield _UNEVEN_GAPS_COST * np.log(gaps.max(axis=1) / gaps.min(axis=1))
        no_series = ~_is_series(unit.value(self.shares[subsets]))
        yield _NO_SERIES_COST * (2.0 if unit.two_sided else 1.0) * no_series
        if unit.two_sided:
            pinned_at_end = np.isin(subsets[:, [0, -1]], self._pins).any(axis=1)
            yield np.where(pinned_at_end, _ONE_SIDED_COST, 0.0)

    # Step 1: a series

    def _best_series(
        self, gaps: Floats, room: Floats, scale: float
    ) -> list[int] | None:
        """Take the finest even series that fits, if it serves the focus."""
        regular, focus = self._triangle.centering.is_even, self._spec.focus
        classes = self._spec.breaks is not None
        for series in self._series:
            pairs = series[:-1], series[1:]
            few_edges = classes and len(series) <= _FEW_EDGES
            if few_edges and (gaps[pairs] > _CLEAR_GAP).all():
                return self._with_pins(series, room)
            least = self._min_series_gap(series, scale)
            if (room[pairs] < _SERIES_ROOM).any() or (gaps[pairs] < least).any():
                continue
            chosen = self._with_pins(series, room)
            if regular:  # a coarser series would have even fewer lines in the focus
                if classes or not focus:
                    return chosen
                wanted = 2 if len(series) < _LONG_SERIES else 3
                chosen = self._topped_up(chosen, room, wanted)
                return chosen if self._in_focus[chosen].sum() >= 2 else None
            if self._looks_even(series) and self._in_focus[chosen].sum() >= 3:
                return chosen
        return None

    def _min_series_gap(self, series: Ints, scale: float) -> float:
        least = _SERIES_GAP_WITH_DATA if self._spec.focus else _SERIES_GAP
        least = max(least, scale * self._height / _MAX_SERIES_STEPS)
        if self._triangle.centering.is_even:
            # All sides take the step that suits the level one, which has least room.
            air = 1 if len(series) > _DENSE_SERIES else 0
            least = max(least, self._widths[series].max() + air)
        return least

    def _looks_even(self, series: Ints) -> bool:
        """Test that no step, nor the rest of the triangle, dwarfs another step."""
        steps = np.diff([0, *self._depths[series], 1])
        return len(series) > 2 and steps.max() < _MAX_STEP_RATIO * steps[1:-1].min()

    def _with_pins(self, series: Ints, room: Floats) -> list[int]:
        """Add the pinned lines to a series, and drop those that crowd them."""
        clear = (room[np.ix_(series, self._pins)] >= _PINNED_ROOM).all(axis=1)
        return list({*series[clear].tolist(), *self._pins.tolist()})

    def _topped_up(self, chosen: list[int], room: Floats, wanted: int) -> list[int]:
        """Add round lines between those of a series, until enough are in the focus."""
        for line in np.argsort(self._costs, kind="stable").tolist():
            enough = self._in_focus[chosen].sum() >= wanted
            if enough or self._steps[line] < _ADDED_STEP:
                break
            fits = line not in chosen and (room[line, chosen] >= 1).all()
            if self._in_focus[line] and fits:
                chosen = [*chosen, line]
        return chosen

    # Step 2: a subset

    def _best_subset(self, gaps: Floats, room: Floats) -> list[int]:
        """Pick three lines in the focus, or else two, or else one."""
        for size, (subsets, costs) in self._subsets.items():
            min_gap, min_room = _SUBSET_NEEDS[size]
            if self._spec.unit.two_sided:
                min_room *= _TWO_SIDED_ROOM
            pairs = subsets[:, :-1], subsets[:, 1:]
            lacking = (1 - room[pairs]).clip(0)
            apart = (gaps[pairs] >= min_gap) | (lacking == 0)
            fits = (apart & (room[pairs] >= min_room)).all(axis=1)
            if fits.any() and (size == 2 or subsets.shape[1] >= 3):
                total = costs + _TIGHT_COST * lacking.sum(axis=1)
                return list(subsets[np.where(fits, total, np.inf).argmin()].tolist())
        in_focus = np.flatnonzero(self._in_focus)
        cheapest = in_focus[np.argsort(self._costs[in_focus])[:1]]
        return list(self._pins.tolist() or cheapest.tolist())

    def _continued(self, chosen: list[int], room: Floats) -> list[int]:
        """Go on by a step at either end of evenly spaced lines, where there is room."""
        values = self._spec.unit.value(self.shares)
        if len(chosen) < 3 or not _is_series(values[chosen]):
            return chosen
        steps = np.diff(values[chosen])
        for last, step in (chosen[0], -steps[0]), (chosen[-1], steps[0]):
            line = int(np.abs(values - values[last] - step).argmin())
            if (
                abs(values[line] - values[last] - step) < 1e-6 * abs(step)
                and abs(self._depths[line] - self._depths[last]) > _ADDED_STEP
                and room[line, last] >= _CONTINUED_ROOM
                and self._depths[line] > _NEAR_SIDE
            ):
                chosen = [*chosen, line]
        return chosen

    def _filled(self, chosen: list[int], room: Floats, scale: float) -> list[int]:
        """Add round lines wherever there is ample room, the cheapest first."""
        height = scale * self._height
        least = np.full(
            len(self.shares), np.clip(_FILL_GAP / height, *_FILL_GAP_LIMITS)
        )
        if self._spec.breaks is not None:
            least[:] = 0  # every class edge helps
        elif self._spec.focus:
            least[~self._in_focus] *= _SPARSER_OUTSIDE
        too_near = np.abs(self._depths[:, None] - self._depths) < least
        blocked = too_near | (room < _FILL_ROOM)
        free = ~blocked[chosen].any(axis=0) & (self._depths > _FILL_DEPTH)
        free &= self._steps > (least / 2).clip(_FILL_STEP)
        off_middle = np.abs(self._depths - 1 / 3)
        costs = self._costs + _OFF_MIDDLE_COST * off_middle - self._in_focus
        most = np.clip((height - _HEIGHT_OF_TIP) / _HEIGHT_PER_LINE, 3, _MAX_LINES)
        while free.any() and len(chosen) + 1 <= most:
            best = int(np.where(free, costs, np.inf).argmin())
            chosen = [*chosen, best]
            free &= ~blocked[best]
        return chosen

    # Step 3, and the rating

    def _flanked(self, chosen: list[int], room: Floats) -> list[int]:
        """Make sure of a line on each side of the origin, if the unit has one."""
        unit = self._spec.unit
        if not (unit.two_sided and chosen):
            return chosen
        distances = np.abs(self._depths - self._depth_at(unit.origin))
        for sign in -1, 1:
            beyond = sign * (self.shares - unit.origin) > 1e-12
            if beyond.any() and not beyond[chosen].any():
                lacking = (1 - room[:, chosen].min(axis=1)).clip(0)
                costs = self._costs + _TIGHT_COST * lacking
                costs += _FLANK_DISTANCE_COST * distances
                chosen = [*chosen, int(np.where(beyond, costs, np.inf).argmin())]
        return chosen

    def _bunching_cost(self, end: int, scale: float) -> float:
        """Rate lines that all but meet at this end, and so are hard to follow."""
        here, there = self._focus_lengths[end], self._focus_lengths[1 - end]
        if here * scale >= _BUNCHED_LENGTH or there <= _BUNCHED_RATIO * here:
            return 0.0
        excess = there / (_BUNCHED_RATIO * here + 1e-12)
        return min(_BUNCHED_COST * math.log(excess), _MAX_BUNCHED_COST)


def _is_series(values: Floats) -> Bools:
    """Test for neighboring multiples of one step, along the last axis."""
    multiples = values / np.maximum(values[..., 1:2] - values[..., :1], 1e-12)
    expected = np.rint(multiples[..., :1]) + np.arange(values.shape[-1])
    return np.asarray((np.abs(multiples - expected) < 1e-4).all(axis=-1))


@cache
def _combinations(count: int, size: int) -> Ints:
    return np.array(list(combinations(range(count), size)), dtype=int)


def rounded_limits(shares: Floats, center: Floats, triangle: Triangle) -> Floats:
    """Return round limits, of shape ``(3, 2)``, that hold *shares* and the *center*.

    They form a triangle, unless perturbation would draw that out into a needle;
    then its far corner is cut off.
    """
    shares = np.vstack([shares, center])
    limits = np.empty((3, 2))
    for part, (low, high) in enumerate(zip(shares.min(0), shares.max(0), strict=True)):
        span, margins = high - low, _CROP_MARGINS
        if span <= 1e-5 * min(low, 1 - low):
            span, margins = _SMALLEST_SPAN * min(low, 1 - low), _CONSTANT_CROP_MARGINS
        step = round_steps(span)[0]
        # Strictly beyond the data, so that no point lies on the new border.
        below = math.ceil((low - margins[0] * span) / step) - 1
        above = math.floor((high + margins[1] * span) / step) + 1
        limits[part] = below * step, above * step
    limits = limits.clip(0, 1).round(15)
    corners = limits[:, 0] + np.eye(3) * (1 - limits[:, 0].sum())
    distances = np.hypot(*(triangle.points(corners) - triangle.points(center)).T)
    limits[distances <= _LONGEST_CORNER * distances.min(), 1] = 1
    if triangle.centering.is_even:
        limits[:, 1] = 1
    return limits
