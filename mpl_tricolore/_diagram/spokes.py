"""Plans scales that stand on the lines from the center to the corners.

Lengths are in points.
"""

from itertools import combinations

import numpy as np

from .._math.types import Floats
from .choice import TickSpec, roundest_shares
from .geometry import Triangle
from .plan import AxisLayout, AxisSpec, TickLayout
from .rows import TickRow, overlaps
from .text import LINE_HEIGHT

_SPOKE_CUTS = np.linspace(0.14, 0.82, 15)  # along a spoke, from the center
_CENTER_RADIUS = 0.45  # in font sizes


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
