"""Chooses the shares that get a grid line: round, legible, and through the data.

A line's *depth* runs from 0 to 1 across the triangle, toward its part's corner.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations

import numpy as np

from .._math.types import Bools, Floats, Ints
from .._mpl.text import LINE_HEIGHT
from .transforms import Triangle
from .units import ShareUnit

_STEPS = np.array([m * 10.0**k for k in range(6, -15, -1) for m in (5, 2, 1)])
_DEPTHS = np.linspace(0, 1, 129)
_MAX_LINES = 10
_MAX_RIVALS = 11
# How much of their labels' room three lines need, and two.
_LEAST_ROOM = {3: 0.45, 2: 0.0}
# In font sizes: feet any closer cannot be told apart at a glance, or at all.
_APART, _DISTINCT = 0.55, 0.12

_WORD_GAP = 0.35  # in font sizes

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
    return [step for step in steps if 1.5 < span / step < _MAX_LINES + 0.5]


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


class TickCandidates:
    """All the lines that one part might get, whatever the size of the diagram."""

    def __init__(
        self,
        frame: Triangle,
        part: int,
        wish: TickSpec,
        measure: Callable[[Floats], Floats],
    ) -> None:
        self._frame, self._part, self._wish = frame, part, wish
        limits = frame.limits[part]
        base, tip = sum(frame.feet(part, limits, end) for end in (0, 1)) / 2  # type: ignore[misc]
        self._height = float(np.hypot(*(tip - base)))
        self._by_depth = frame.shares(base + _DEPTHS[:, None] * (tip - base))[:, part]
        low, high = self._share_at(np.array([0.12, 0.7]))
        self._focus = np.clip(wish.focus or (low, high), *limits)

        series = list(self._even_series())
        singles, steps = self._singles()
        pins = self._inside(np.array(wish.pinned, dtype=float).round(15))
        self.shares = np.unique(np.concatenate([singles, pins, *series]))
        self._series = [np.searchsorted(self.shares, shares) for shares in series]
        self._pins = np.unique(np.searchsorted(self.shares, pins))
        self._depths = np.interp(self.shares, self._by_depth, _DEPTHS)
        #: The depth from each line to the next that is as round.
        self._steps = np.full(len(self.shares), 1e-9)
        np.maximum.at(self._steps, np.searchsorted(self.shares, singles), steps)
        self._costs = np.log(0.3 / self._steps).clip(0)
        low, high = self._focus
        self._focused = (self.shares > low) & (self.shares < high)
        self._widths = measure(self.shares)
        if wish.breaks is None:
            self._costs += 0.7 * self._widths + 3 * (self._depths < 0.03)
        self._spacings = [self._spacing(end) for end in (0, 1)]
        tracks = frame.tracks[part]
        self._fans = [float(np.ptp(track.locate(self._focus)[1])) for track in tracks]
        self._teams = {size: self._rate_teams(size) for size in (3, 2)}

    def _share_at(self, depths: Floats) -> Floats:
        return np.asarray(np.interp(depths, _DEPTHS, self._by_depth))

    def _inside(self, shares: Floats) -> Floats:
        """Leave the ends bare, since the next side's labels begin there."""
        low, high = self._frame.limits[self._part]
        margin = 1e-14 + 1e-9 * (high - low) * (low > 0)
        inside: Floats = shares[
            (shares > low + margin) & (shares < high - margin - 1e-14)
        ]
        return inside

    def _even_series(self) -> list[Floats]:
        """List evenly spaced lines across the whole triangle, fine first."""
        breaks, unit = self._wish.breaks, self._wish.unit
        if breaks is not None:
            counts = [n for n in range(breaks, 1, -1) if breaks % n == 0]
            series: list[Floats] = [np.arange(1, n) / n for n in counts]
        else:
            low, high = unit.value(self._frame.limits[self._part])
            steps = round_steps(high - low)
            if self._frame.lens.is_even and high - low > 90 and not unit.two_sided:
                steps = sorted([*steps, 25])
            series = [
                unit.share(np.arange(math.ceil(low / s), math.floor(high / s) + 1) * s)
                for s in steps
            ]
        inside = (self._inside(shares.round(15)) for shares in series)
        return [shares for shares in inside if 0 < len(shares) <= _MAX_LINES]

    def _singles(self) -> tuple[Floats, Floats]:
        """Return single shares, and the depth of a step that is as round as each."""
        breaks = self._wish.breaks
        if breaks is not None:
            edges = self._inside((np.arange(1, breaks) / breaks).round(15))
            return edges, 0.05 * np.gcd(np.rint(edges * breaks).astype(int), breaks)
        start, stop = np.interp(self._focus, self._by_depth, _DEPTHS)
        cuts = np.stack([np.linspace(0.03, 0.95, 21), np.linspace(start, stop, 21)])
        shares = self._share_at(cuts)
        found, steps = roundest_shares(
            self._wish.unit, shares[:, :-1].ravel(), shares[:, 1:].ravel()
        )
        keep = np.isin(found, self._inside(found))
        return found[keep], (steps * np.diff(cuts).ravel())[keep]

    def _spacing(self, end: int) -> tuple[Floats, Floats]:
        """Return the distance between any two feet, and what their labels need."""
        _, along, tangents, _ = self._frame.tracks[self._part][end].locate(self.shares)
        needed = min_spacing(self._widths[:, None], self._widths, tangents)
        return np.abs(along[:, None] - along), needed

    def _rate_teams(self, size: int) -> tuple[Ints, Floats]:
        """List the ways to have *size* lines in the focus, and how poor each looks."""
        free = self._focused & (self._steps > 1e-9)
        if size == 3 and self._frame.lens.is_even:
            free &= self._steps > 0.045  # on a regular grid, an odd line looks wrong
        free[self._pins] = False
        rivals = np.flatnonzero(free)
        rivals = rivals[np.argsort(self._costs[rivals], kind="stable")][:_MAX_RIVALS]
        wanted = min(max(size - self._focused[self._pins].sum(), 0), len(rivals))
        picks = rivals[_subsets(len(rivals), int(wanted))]
        teams = np.sort(np.hstack([picks, np.tile(self._pins, (len(picks), 1))]))
        costs = self._costs[picks].sum(axis=1)
        if teams.shape[1] > 1:
            depths, shares = self._depths[teams], self.shares[teams]
            start, stop = np.interp(self._focus, self._by_depth, _DEPTHS)
            covered = np.ptp(depths, axis=1) / max(stop - start, 1e-9)
            costs += 2 * (0.7 - covered).clip(0)
            gaps = np.diff(depths) + 1e-9
            costs += 0.6 * np.log(gaps.max(axis=1) / gaps.min(axis=1))
            uneven = ~_is_series(self._wish.unit.value(shares))
            costs += (1 + self._wish.unit.two_sided) * uneven
            if self._wish.unit.two_sided:
                costs += 3 * np.isin(teams[:, [0, -1]], self._pins).any(axis=1)
        return teams, costs

    def choose(self, end: int, scale: float) -> tuple[Floats, float]:
        """Return the shares to label at one *end*, and how hard they are to read.

        *scale* is the length of a data unit in font sizes.
        """
        distances, needed = self._spacings[end]
        gaps = distances * scale
        room = gaps / needed
        room[np.ix_(self._pins, self._pins)] = 1
        chosen = self._even(gaps, room, scale)
        if chosen is None:
            chosen = self._continued(self._team(gaps, room), room)
            chosen = self._fill(chosen, room, scale)
        chosen = sorted(self._flanked(chosen, room))
        pairs = chosen[:-1], chosen[1:]
        missing = max(3 - self._focused[chosen].sum(), 0)
        trouble = crowding_cost(gaps[pairs], needed[pairs]) + 1.5 * missing**2
        # Lines that all but meet at this end are hard to follow from it.
        here, there = self._fans[end], self._fans[1 - end]
        if here * scale < 3 and there > 2.5 * here:
            trouble += min(5 * math.log(there / (2.5 * here + 1e-12)), 6)
        return self.shares[chosen], trouble

    def _even(self, gaps: Floats, room: Floats, scale: float) -> list[int] | None:
        """Take the finest even series that fits, if it serves the focus."""
        lattice, classes = self._frame.lens.is_even, self._wish.breaks is not None
        for series in self._series:
            pairs = series[:-1], series[1:]
            if classes and len(series) <= 4 and (gaps[pairs] > _APART).all():
                return self._around_pins(series, room)
            least = max(2 if self._wish.focus else 1.6, scale * self._height / 12)
            if lattice:  # all sides take the step that suits the one with least room
                least = max(least, self._widths[series].max() + (len(series) > 5))
            if (room[pairs] < 0.87).any() or (gaps[pairs] < least).any():
                continue
            chosen = self._around_pins(series, room)
            if lattice:
                if self._wish.focus and not classes:
                    chosen = self._top_up(chosen, room, 2 if len(series) < 4 else 3)
                if self._focused[chosen].sum() >= 2 or classes or not self._wish.focus:
                    return chosen
                return None
            steps = np.diff([0, *self._depths[series], 1])
            even = len(series) > 2 and steps.max() < 2.4 * steps[1:-1].min()
            if even and self._focused[chosen].sum() >= 3:
                return chosen
        return None

    def _around_pins(self, series: Ints, room: Floats) -> list[int]:
        clear = (room[np.ix_(series, self._pins)] >= 0.7).all(axis=1)
        return list({*series[clear].tolist(), *self._pins.tolist()})

    def _top_up(self, chosen: list[int], room: Floats, wanted: int) -> list[int]:
        """Add round lines between those of a series, until enough are in the focus."""
        for line in np.argsort(self._costs, kind="stable").tolist():
            count = self._focused[chosen].sum()
            if count >= wanted or self._steps[line] < 0.09:
                break
            if self._focused[line] and line not in chosen:
                chosen += [line] * bool((room[line, chosen] >= 1).all())
        return chosen

    def _team(self, gaps: Floats, room: Floats) -> list[int]:
        """Pick three lines in the focus, or else two."""
        best: list[int] = self._pins.tolist()
        for size, (teams, costs) in self._teams.items():
            pairs = teams[:, :-1], teams[:, 1:]
            tight = (1 - room[pairs]).clip(0)
            apart = (gaps[pairs] >= (_APART if size == 3 else _DISTINCT)) | (tight == 0)
            least = _LEAST_ROOM[size] * (0.7 if self._wish.unit.two_sided else 1)
            fits = (apart & (room[pairs] >= least)).all(axis=1)
            if fits.any() and (size == 2 or teams.shape[1] >= 3):
                total = costs + 2 * tight.sum(axis=1) + 1e3 * ~fits
                return list(teams[total.argmin()].tolist())
        focused = np.flatnonzero(self._focused)
        return best or focused[np.argsort(self._costs[focused])[:1]].tolist()

    def _continued(self, team: list[int], room: Floats) -> list[int]:
        """Go on by a step at either end of evenly spaced lines, where there is room."""
        values = self._wish.unit.value(self.shares)
        steps = np.diff(values[team])
        if len(team) < 3 or not _is_series(values[team]):
            return team
        for last, step in (team[0], -steps[0]), (team[-1], steps[0]):
            line = int(np.abs(values - values[last] - step).argmin())
            exact = abs(values[line] - values[last] - step) < 1e-6 * abs(step)
            apart = abs(self._depths[line] - self._depths[last]) > 0.09
            if (
                exact
                and apart
                and room[line, last] >= 0.8
                and self._depths[line] > 0.03
            ):
                team = [*team, line]
        return team

    def _fill(self, chosen: list[int], room: Floats, scale: float) -> list[int]:
        """Add round lines wherever there is ample room."""
        height = scale * self._height
        least = np.clip(2 / height, 0.06, 0.2) * np.where(
            self._focused | (not self._wish.focus), 1, 1.5
        )
        if self._wish.breaks is not None:
            least = 0 * least
        blocked = (np.abs(self._depths[:, None] - self._depths) < least) | (room < 1.15)
        free = ~blocked[chosen].any(axis=0) & (self._steps > (0.5 * least).clip(0.042))
        costs = self._costs + 1.5 * np.abs(self._depths - 1 / 3) - self._focused
        free &= self._depths > 0.025  # any nearer, a line merges with the border
        most = np.clip(height / 2.6, 3, _MAX_LINES)
        while free.any() and len(chosen) + 1 <= most:
            best = int(np.where(free, costs, np.inf).argmin())
            chosen.append(best)
            free &= ~blocked[best]
        return chosen

    def _flanked(self, chosen: list[int], room: Floats) -> list[int]:
        """Make sure of a line on each side of the origin, if the unit has one."""
        unit = self._wish.unit
        origin = np.interp(unit.origin, self._by_depth, _DEPTHS)
        for sign in (-1, 1) if unit.two_sided and chosen else ():
            beyond = sign * (self.shares - unit.origin) > 1e-12
            if beyond.any() and not beyond[chosen].any():
                tight = (1 - room[:, chosen].min(axis=1)).clip(0)
                costs = self._costs + 2 * tight + 12 * np.abs(self._depths - origin)
                chosen = [*chosen, int(np.where(beyond, costs, np.inf).argmin())]
        return chosen


def crowding_cost(gaps: Floats, needed: Floats) -> float:
    """Rate how hard neighbors are to read, given their gaps in font sizes."""
    tight = 2 * (1 - gaps / needed).clip(0) + 6 * (gaps < _APART)
    return float(tight.sum())


def _is_series(values: Floats) -> Bools:
    """Test for neighboring multiples of one step, along the last axis."""
    multiples = values / np.maximum(values[..., 1:2] - values[..., :1], 1e-12)
    expected = np.rint(multiples[..., :1]) + np.arange(values.shape[-1])
    return np.asarray((np.abs(multiples - expected) < 1e-4).all(axis=-1))


@cache
def _subsets(count: int, size: int) -> Ints:
    return np.array(list(combinations(range(count), size)), dtype=int)


def min_spacing(first: Floats, second: Floats, tangents: Floats) -> Floats:
    """Return how far apart labels of these widths must be, all in font sizes."""
    across, up = np.abs(tangents).T + 1e-9
    width = np.where(up < 0.25, (first + second) / 2, np.maximum(first, second))
    needed: Floats = np.minimum((width + _WORD_GAP) / across, 1.02 * LINE_HEIGHT / up)
    return needed


def rounded_limits(shares: Floats, center: Floats, frame: Triangle) -> Floats:
    """Return round limits, of shape ``(3, 2)``, that hold *shares* and the *center*.

    They form a triangle, unless perturbation would draw that out into a needle;
    then its far corner is cut off.
    """
    shares = np.vstack([shares, center])
    limits = np.empty((3, 2))
    for part, (low, high) in enumerate(zip(shares.min(0), shares.max(0), strict=True)):
        span = high - low
        margins = 0.03 * span, 0.3 * span
        if span <= 1e-5 * min(low, 1 - low):
            span = _SMALLEST_SPAN * min(low, 1 - low)
            margins = 0.25 * span, 0.5 * span
        step = round_steps(span)[0]
        # Strictly beyond the data, so that no point lies on the new border.
        below = math.ceil((low - margins[0]) / step) - 1
        above = math.floor((high + margins[1]) / step) + 1
        limits[part] = below * step, above * step
    limits = limits.clip(0, 1).round(15)
    corners = limits[:, 0] + np.eye(3) * (1 - limits[:, 0].sum())
    distances = np.hypot(*(frame.points(corners) - frame.points(center)).T)
    limits[distances <= _LONGEST_CORNER * distances.min(), 1] = 1
    if frame.lens.is_even:
        limits[:, 1] = 1
    return limits
