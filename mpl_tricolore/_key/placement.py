"""Decides where a key goes and how large it is, so that the plot loses least.

The key has a few *shapes*: the smallest boxes in which it reads well. Each is tried at
several scales, in two kinds of place:

1. In a strip along one side. The plot first gives up the margin that its shape leaves,
   and only then shrinks.
2. Wherever a map has drawn nothing. The key may lie partly on the map's box and partly
   beside it, and the map may shift or shrink a little for that.

The best place keeps most of the plot's area, with a bonus for a larger key. Nothing
here knows matplotlib. Boxes are rows ``(x0, y0, x1, y1)``, in points.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from .._math.types import Bools, Floats
from .._mpl.placing import OUTWARD, Occupancy, union

#: For each side, the dimension along which its strip is thick, and which end it is at.
SIDES = {"right": (0, 1), "left": (0, 0), "top": (1, 1), "bottom": (1, 0)}

#: The share of its area that a plot keeps before the key may grow: one of a fixed
#: shape, such as a map, and any other.
_KEPT_BY_MAP, _KEPT_BY_PLOT = 0.88, 0.69
#: Scales at which the key no longer reads well, each with the share that the plot must
#: have fallen below. Type can follow the first; the others go at the triangle's cost.
_SCALES_IF_CRAMPED = {0.85: 0.42, 0.7: 0.2, 0.55: 0.12, 0.4: 0.08, 0.25: 0.05}
_SCALE_STEPS = 4  # from the largest key down to the smallest good one
#: The share of the plot's area that a key twice as large is worth.
_KEY_WORTH = 0.4
#: What it costs to be below the plot, where a colorbar is not, and within its box.
_BELOW_COST, _INSIDE_COST = 0.02, 0.01
_BLOCKED_COST = 2  # of hiding something, which outweighs any area
#: The scales of a map that are tried with the key on its box.
_MAP_SCALES = 1 - 0.02 * np.arange(11)
#: How much of a key may stick out of a map's box, if a strip would do as well.
_OVERHANG = 0.45
_GRID = 40  # places that are tried along each side
#: What it costs to stand a whole map away from a corner, against doubling the area
#: that map and key take together.
_OFF_CORNER_COST = 0.8
#: A strip gives the key this much more than its shape along the side, if it can.
_SPARE_LENGTH = 1.8

#: For the plot at some scale, tells which boxes, in its fractions, are clear of it.
IsFree = Callable[[Floats, float], Bools]


@dataclass(frozen=True, eq=False)
class Placement:
    """The boxes of the plot's Axes and of the key."""

    cells: Floats
    key: Floats
    kept: float  #: of the plot's area
    side: str | None  #: ``None`` is on the plot's box, or in a gap between panels
    scale: float = 1.0  #: of the key
    blocked: bool = False  #: whether the key lies on something else in the figure


@dataclass(frozen=True, eq=False)
class Page:
    """The Axes that give the room, and what lies around them."""

    cells: Floats  #: of shape (n, 4)
    ratios: Floats  #: the height over the width of each, or NaN if it fills its cell
    anchors: Floats  #: where each stands in a cell that it does not fill
    area: Floats  #: the box in which plot and key are anchored together
    limits: Floats  #: the box that they may take, with the plot's labels
    labels: Floats  #: how far those reach past the plot: left, bottom, right and top
    gaps: Floats  #: what the labels between the cells need, across and up
    obstacles: Floats  #: other things in the figure
    rigid: bool  #: whether the cells keep their shape and move as one
    pinned: bool  #: whether the plot should stay where it is
    framed: bool  #: whether its box shows, so that a key cannot lie across the edge

    @property
    def has_fixed_shape(self) -> bool:
        """Whether the plot has an aspect, as maps do."""
        return bool(np.isfinite(self.ratios).any())

    @cached_property
    def plot(self) -> Floats:
        """The box around all that the Axes fill without a key."""
        return union(self.drawn(self.cells))

    def can_afford(self, kept: float) -> bool:
        """Test whether the plot keeps enough with this share of its area."""
        if self.pinned:
            return kept > 0.999
        return kept >= (_KEPT_BY_MAP if self.has_fixed_shape else _KEPT_BY_PLOT)

    def without_margins(self, kept: Floats) -> "Page":
        """Return the page without the figure's free margins, except those *kept*."""
        own = self.area * OUTWARD + self.labels + kept
        return replace(self, limits=np.minimum(self.limits * OUTWARD, own) * OUTWARD)

    def drawn(self, cells: Floats) -> Floats:
        """Return what the Axes fill of some cells."""
        sizes = _sizes(cells)
        fitted = np.fmin(sizes, sizes[:, ::-1] * self.ratios[:, None] ** [-1, 1])
        low = cells[:, :2] + self.anchors * (sizes - fitted)
        return np.hstack([low, low + fitted])

    def beside(
        self, side: str, size: Floats, gap: float, *, stretch: float = _SPARE_LENGTH
    ) -> Placement:
        """Put a key of *size* in a strip, which is up to *stretch* times as long."""
        dim, far = SIDES[side]
        labels = self.labels[dim::2]
        needed = labels[far] + gap + size[dim]
        # From here on, the key's end of the span is that of the key itself.
        span = self.limits[dim::2].copy()
        span[1 - far] += labels[1 - far] * (1 if far else -1)
        if not self.has_fixed_shape:
            span[1 - far] = self.area[dim::2][1 - far]
        cells = self._shrunk(dim, span[1] - span[0] - needed)
        drawn = self.drawn(cells)
        plot = union(drawn)

        length = _sizes(plot)[dim] + needed
        start = self._anchored(dim, length, self.plot[dim] - needed * (1 - far))
        start = max(min(start, span[1] - length), span[0])
        shift = np.zeros(2)
        shift[dim] = start + needed * (1 - far) - plot[dim]
        shift[1 - dim] = self._into_limits(1 - dim, plot)
        key: Floats = np.empty(4)
        key[dim::2] = start + far * (length - size[dim]) + np.array([0, size[dim]])
        low, high = self.limits[1 - dim :: 2]
        half = min(stretch * size[1 - dim], high - low) / 2
        middle = plot[1 - dim :: 2].mean() + shift[1 - dim]
        middle = np.clip(middle, low + half, high - half)
        key[1 - dim :: 2] = middle - half, middle + half
        kept = _area(drawn) / (_area(self.drawn(self.cells)) or np.inf)
        if self.pinned:  # a move is as unwelcome as a loss
            kept -= np.abs(plot[:2] + shift - self.plot[:2]).sum() / _sizes(plot).sum()
        clear = self._clear_of_obstacles(key, 1 - dim, size[1 - dim])
        key = key if clear is None else clear
        return Placement(
            cells + np.tile(shift, 2), key, kept, side, blocked=clear is None
        )

    def inside(
        self, size: Floats, scale: float, gap: float, is_free: IsFree, overhang: float
    ) -> Placement | None:
        """Put a key of *size* on the box of the plot at *scale*, if there is room.

        It may stick out by the share *overhang* of its size.
        """
        # The plot's corner is the origin, until both have their place on the page.
        extent = scale * _sizes(self.plot)
        plot = np.array([0, 0, *extent])
        whole = plot + self.labels * OUTWARD
        spare = _sizes(self.limits) - _sizes(whole)
        movable = self.rigid and not self.pinned
        reach = spare.clip(0, 0 if self.framed else overhang * size)
        window = whole + np.tile(reach, 2) * OUTWARD if movable else plot
        if (_sizes(window) < size).any() or (movable and (spare < -1).any()):
            return None
        x, y = np.meshgrid(*np.linspace(window[:2], window[2:] - size, _GRID).T)
        corners = np.column_stack([x.ravel(), y.ravel()])
        keys = np.hstack([corners, corners + size])
        both = np.hstack(
            [np.minimum(keys, whole)[:, :2], np.maximum(keys, whole)[:, 2:]]
        )
        padded = keys + gap * OUTWARD
        most = np.maximum(_sizes(self.limits), _sizes(whole)) + 1e-6
        free = (_sizes(both) <= most).all(axis=1)
        free &= Occupancy(self._label_boxes(plot, whole)).is_free(padded)
        free &= is_free(padded / np.tile(extent, 2), scale)
        if not free.any():
            return None
        keys, both = keys[free], both[free]
        shifts = np.tile(self.plot[:2], (len(keys), 1))
        if movable:
            lengths = _sizes(both) - self.labels[:2] - self.labels[2:]
            starts = self.area[:2] + self.anchors[0] * (_sizes(self.area) - lengths)
            starts = np.minimum(
                starts - self.labels[:2], self.limits[2:] - _sizes(both)
            )
            shifts = np.maximum(starts, self.limits[:2]) - both[:, :2]
        off_corner = np.abs(keys - both).reshape(-1, 2, 2).min(axis=1) / extent
        costs = _sizes(both).prod(axis=1) / _sizes(whole).prod()
        costs += _OFF_CORNER_COST * off_corner.sum(axis=1)
        keys = keys + np.tile(shifts, 2)
        costs[~Occupancy(self.obstacles).is_free(keys)] = np.inf
        # Of equal places the last wins, which is upper right, as for a legend.
        best = len(costs) - 1 - costs[::-1].round(6).argmin()
        if np.isinf(costs[best]):
            return None
        cells = self.cells
        if self.rigid:
            cells = scale * (self.drawn(cells) - np.tile(self.plot[:2], 2))
            cells = cells + np.tile(shifts[best], 2)
        return Placement(cells, keys[best], scale**2, None)

    def in_gap(self, size: Floats, gap: float) -> Placement | None:
        """Put a key of *size* where the last row of panels ends short, if it fits."""
        last_row = np.isclose(self.cells[:, 1], self.cells[:, 1].min())
        row = union(self.cells[last_row])
        room = np.array([row[2] + gap, row[1], self.area[2], row[3]])
        taken = np.vstack([self.cells, self.obstacles])
        if (_sizes(room) < size).any() or not Occupancy(taken).is_free(room)[0]:
            return None
        middle = (room[:2] + room[2:]) / 2
        return Placement(
            self.cells, np.r_[middle - size / 2, middle + size / 2], 1, None
        )

    @property
    def _inner(self) -> Floats:
        """The box in which the plot's labels stay within the limits."""
        return np.asarray(self.limits - self.labels * OUTWARD)

    def _clear_of_obstacles(self, key: Floats, dim: int, least: float) -> Floats | None:
        """Return *key*, or else the nearest free box of the *least* length."""
        taken = Occupancy(self.obstacles)
        if taken.is_free(key, -1)[0]:
            return key
        low, high = self.limits[dim::2]
        length = min(least, high - low)
        boxes = np.tile(key, (_GRID, 1))
        boxes[:, dim::2] = np.linspace(low, high - length, _GRID)[:, None] + [0, length]
        boxes = boxes[taken.is_free(boxes)]
        distances = np.abs(boxes - key)[:, dim::2].max(axis=1)
        return np.asarray(boxes[distances.argmin()]) if len(boxes) else None

    def _label_boxes(self, plot: Floats, whole: Floats) -> Floats:
        """Return a strip for each side of the *plot* that has labels."""
        strips = np.tile(plot, (4, 1))
        for side in range(4):
            strips[side, [side, side ^ 2]] = whole[side], plot[side]
        return strips[self.labels > 1]

    def _anchored(self, dim: int, length: float, pinned: float) -> float:
        if self.pinned:
            return pinned
        anchor = self.anchors[0, dim] if self.rigid else 0.5
        return float(self.area[dim] + anchor * (_sizes(self.area)[dim] - length))

    def _into_limits(self, dim: int, plot: Floats) -> float:
        """Return the shift that anchors a rigid *plot* where it was before."""
        if not self.rigid:
            return 0.0
        lost = _sizes(self.plot)[dim] - _sizes(plot)[dim]
        start = self.plot[dim] + self.anchors[0, dim] * lost
        low, high = self._inner[dim::2]
        return float(max(min(start, high - _sizes(plot)[dim]), low) - plot[dim])

    def _shrunk(self, dim: int, length: float) -> Floats:
        """Return cells that are no longer than *length* together."""
        if self.rigid:
            room = _sizes(self._inner)
            room[dim] = length
            scale = np.clip(min(room / _sizes(self.plot)), 0.05, 1)
            scaled: Floats = scale * self.drawn(self.cells)
            return scaled
        # The gaps between the cells hold labels, so they stay as wide as they are.
        spans, cells = self.cells[:, dim::2], self.cells.copy()
        edges = np.unique(spans.round(6))
        steps, middles = np.diff(edges), (edges[1:] + edges[:-1]) / 2
        covered = ((spans[:, :1] < middles) & (middles < spans[:, 1:])).any(axis=0)
        if length < steps.sum():  # labels may have stood in a cell's spare room
            steps[~covered] = steps[~covered].clip(self.gaps[dim])
        scale = (length - steps[~covered].sum()) / steps[covered].sum()
        steps[covered] *= np.clip(scale, 0.05, 1)
        cells[:, dim::2] = np.interp(spans, edges, edges[0] + np.r_[0, steps.cumsum()])
        return cells


def best_placement(
    page: Page,
    shapes: Floats,
    scales: Sequence[float],
    gap: float,
    sides: Sequence[str],
    *,
    is_free: IsFree | None = None,
    map_scales: int | None = None,
    prefer_inside: bool = False,
) -> Placement:
    """Choose among the *sides* and, given *is_free*, the places on the plot's box.

    Of the key's *scales*, which fall, the last is taken if the plot cannot afford any.
    Only the first *map_scales* are tried for the plot under a key.
    """

    def rate(kept: float, scale: float, side: str | None) -> float:
        cost = _BELOW_COST * (side == "bottom")
        if side is None:
            cost = -_KEY_WORTH if prefer_inside else _INSIDE_COST
        affordable = page.can_afford(kept) or scale == scales[-1]
        return kept + _KEY_WORTH * scale - cost if affordable else -np.inf

    rated: list[tuple[float, Placement]] = []
    for scale in scales:
        if any(found.kept > 0.999 and not found.blocked for _, found in rated):
            break  # a smaller key has nothing to gain
        for found in _in_strips(page, scale * shapes, gap, sides, scale == scales[-1]):
            rating = rate(found.kept, scale, found.side) - _BLOCKED_COST * found.blocked
            rated.append((rating, replace(found, scale=scale)))
    rating, best = max(rated, key=lambda pair: pair[0])
    # A key that is mostly off the map looks better in the middle of a strip.
    overhang = _OVERHANG if page.can_afford(best.kept) else 1
    # Shrinking a map can only help a key that may stick out of it.
    shrinks = page.rigid and not page.framed
    plot_scales = _MAP_SCALES[: map_scales if shrinks else 1].tolist()

    @cache
    def inside(plot_scale: float, scale: float) -> Placement | None:
        assert is_free is not None
        sizes = scale * shapes
        found = (page.inside(s, plot_scale, gap, is_free, overhang) for s in sizes)
        return next(filter(None, found), None)

    trials = [(rate(s**2, k, None), s, k) for s in plot_scales for k in scales]
    for own, plot_scale, scale in sorted(trials, reverse=True) if is_free else []:
        if own <= rating:
            break
        # Where the smallest key has no room, none has.
        if inside(plot_scale, scales[-1]) and (place := inside(plot_scale, scale)):
            return replace(place, scale=scale)
    return best


def _in_strips(
    page: Page, sizes: Floats, gap: float, sides: Sequence[str], last: bool
) -> Iterator[Placement]:
    """Yield the places for keys of some *sizes*. The *last* resort may be too long."""
    for side in sides:
        along = 1 - SIDES[side][0]
        fits = sizes[:, along] <= _sizes(page.limits)[along]
        fits[sizes[:, along].argmin()] |= last
        if fits.any():
            thinnest = sizes[fits][sizes[fits, 1 - along].argmin()]
            yield page.beside(side, thinnest, gap)
    if len(sides) > 1 and len(page.cells) > 1:
        yield from filter(None, (page.in_gap(size, gap) for size in sizes))


def fit_placement(
    place: Callable[[Floats, Sequence[float]], Placement],
    shapes: Floats,
    terse_shapes: Callable[[], Floats],
    page: Page,
    largest: float,
    share: float,
) -> Placement:
    """Call *place* with ever smaller *shapes* and scales, until the plot keeps enough.

    The usual ones grow up to the *largest* scale. The plot bears this *share* of the
    loss, and its neighbors the rest.
    """
    scales = np.unique(np.linspace(1, largest, _SCALE_STEPS))[::-1]
    found = place(shapes, scales.tolist())
    if not page.can_afford(found.kept):
        shapes = terse_shapes()
        found = max(
            found, place(shapes, [1]), key=lambda item: (-item.blocked, item.kept)
        )
    for scale, least_kept in _SCALES_IF_CRAMPED.items():
        if found.kept >= least_kept * share:
            break
        found = place(shapes, [scale])
    return found


def _sizes(boxes: Floats) -> Floats:
    return boxes[..., 2:] - boxes[..., :2]


def _area(boxes: Floats) -> float:
    return float(_sizes(boxes).prod(axis=-1).sum())
