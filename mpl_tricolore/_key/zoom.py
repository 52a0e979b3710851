"""Decides which shares a key shows, and between which it needs lines.

All shares here are those of the key's grid.
"""

from dataclasses import dataclass, replace

import numpy as np

from .._diagram.choice import roundest_shares
from .._diagram.geometry import Centering
from .._diagram.units import ShareUnit
from .._math.types import Floats

#: A part with less than this share in the mix no longer changes the color.
_INVISIBLE_SHARE = 0.005
#: The shares in the mix between which colors change most.
_COLOR_RANGE = np.array([[0.12], [0.7]])
# The lowest value is an outlier if it lies this many times as far below the center
# as the central data reach. Without it, the key reaches so many times as far.
_OUTLYING, _WITHOUT_OUTLIERS = 3.5, 1.7


@dataclass(frozen=True, eq=False)
class Zoom:
    """The lowest shares that a key shows."""

    floor: Floats
    cuts: bool = False  #: whether data may lie below it
    top_weight: float = 1.0  #: as in a `Centering`


NO_ZOOM = Zoom(np.zeros(3))


def _central_range(sample: Floats) -> Floats:
    """Return each part's range in the central 95% of the data, of shape ``(2, 3)``."""
    ranges: Floats = np.quantile(sample, [0.028, 0.972], axis=0)
    return ranges


def _color_range(center: Floats, spread: float) -> Floats:
    """Return each part's range in which the colors change, of shape ``(2, 3)``."""
    return _with_odds(center, (2 * _COLOR_RANGE / (1 - _COLOR_RANGE)) ** (1 / spread))


def _drawn_extent(sample: Floats, lens: Centering) -> Floats:
    """Return how much of the triangle's width and height the central data take."""
    low, high = _central_range(
        lens.apply(sample) @ np.array([[0, 1], [-0.5, 0], [0.5, 0]])
    )
    spans: Floats = high - low
    return spans


def _is_squeezed(sample: Floats, lens: Centering) -> bool:
    """Test whether the data take only a small part of the whole triangle."""
    width, height = _drawn_extent(sample, lens)
    return bool(width < 0.38 or height < 0.25)


def _lower_center(found: Zoom, sample: Floats, lens: Centering) -> Zoom:
    """Move a tall, narrow cloud of data down, until it spans a third of the width."""
    floor = tuple(found.floor.tolist())
    for weight in 1.0, 0.75, 0.55, 0.4:
        width, height = _drawn_extent(
            sample, replace(lens, floor=floor, top_weight=weight)
        )
        if width > 0.35 or height < 0.25:
            break
    return replace(found, top_weight=weight)


def _zoom_to_colors(center: Floats, spread: float, marked: Floats) -> Zoom:
    """Without data, leave out only where the colors no longer change."""
    floor = _saturated_shares(center, spread)
    if _INVISIBLE_SHARE ** (1 / spread) < 0.2:
        return NO_ZOOM
    floor = np.vstack([floor, 0.95 * marked]).min(axis=0)
    return Zoom(_round_down(floor, center - floor), cuts=True)


def _zoom_to_data(
    sample: Floats,
    lowest: Floats,
    center: Floats,
    marked: Floats,
    spread: float | None = None,
) -> Zoom:
    """Hold the center, what is *marked*, and the data down to their *lowest*.

    Given a *spread*, outliers are left out if the key's edge has their color.
    """
    low, high = _central_range(sample)
    held = lowest
    if spread is not None:
        reach = np.maximum(center - low, (high - low) / 2)
        nearer = center - _WITHOUT_OUTLIERS * reach
        nearer = np.minimum(nearer, _saturated_shares(center, spread))
        outlying = (center - lowest > _OUTLYING * reach) & (reach > 0)
        held = np.where(outlying, np.maximum(lowest, nearer), lowest)
    # With the center in the middle, data on one side need room on the other too.
    held = np.vstack([held, marked, center - 0.4 * (high - center), center]).min(axis=0)
    span = np.maximum(high, center) - held
    room = np.minimum(center, 1 - center)
    span = np.where(span > 1e-5 * room, span, 4 * room)
    floor = _round_down(held - 0.015 * span, span / 3)
    return Zoom(floor, cuts=bool((floor > lowest).any()))


def _saturated_shares(center: Floats, spread: float) -> Floats:
    """Return the shares below which a part is unseen, whatever the other two are."""
    return _with_odds(center, _INVISIBLE_SHARE ** (1 / spread))


def _with_odds(shares: Floats, factor: float | Floats) -> Floats:
    odds = shares / (1 - shares) * factor
    return odds / (1 + odds)


def _round_down(floor: Floats, reach: Floats) -> Floats:
    """Round down by a small part of *reach*."""
    rounded: Floats = (
        roundest_shares(ShareUnit(), floor - 0.14 * reach, floor)[0].clip(0) + 0.0
    )
    return rounded
