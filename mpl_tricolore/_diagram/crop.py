"""Limits that crop a diagram to its data."""

import math

import numpy as np

from .._math.types import Floats
from .choice import round_steps
from .geometry import Triangle

_SMALLEST_SPAN = 0.6  # of the room that a part has, if the data do not vary
_LONGEST_CORNER = 3.0  # in distances from the center to the nearest corner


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
