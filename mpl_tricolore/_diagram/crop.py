"""Limits that crop a diagram to its data."""

import math

import numpy as np

from .._math.types import Floats
from .locators import round_steps

_SMALLEST_SPAN = 0.6  # of the room that a part has, if the data do not vary


def rounded_minima(shares: Floats, center: Floats) -> Floats:
    """Return round lower limits whose triangle holds *shares* and the *center*."""
    shares = np.vstack([shares, center])
    lowest, highest = shares.min(axis=0), shares.max(axis=0)
    minima = []
    for low, high in zip(lowest, highest, strict=True):
        span = high - low
        if span < 1e-5 * low:
            span = _SMALLEST_SPAN * min(low, 1 - low)
        step = round_steps(span)[0]
        # Strictly below the data, so that no point lies on the new border.
        minima.append(max(math.ceil((low - 0.03 * span) / step) - 1, 0) * step)
    return np.round(minima, 15)
