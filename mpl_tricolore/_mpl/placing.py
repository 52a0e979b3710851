"""Keeps labels clear of each other."""

import numpy as np

from .._math.types import Bools, Floats


def overlaps(boxes: Floats, others: Floats, gap: float = 0.0) -> Bools:
    """Tell for each of *boxes* which *others* come within *gap* of it."""
    lower = np.maximum(boxes[:, None, :2], others[:, :2])
    upper = np.minimum(boxes[:, None, 2:], others[:, 2:])
    return np.asarray((lower < upper + gap).all(axis=-1))
