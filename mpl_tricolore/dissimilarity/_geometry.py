"""The dissimilarity triangle's plane. The triangle has sides of length one."""

import numpy as np

from .._math.types import Floats

#: From the center to a corner.
RADIUS: float = 3**-0.5
#: The top, left and right corner: where one ratio of 1 leads from the center.
CORNERS = np.array([[0, 1], [-(3**0.5) / 2, -0.5], [3**0.5 / 2, -0.5]]) / 3**0.5
#: The corners of all that three ratios can reach.
HEXAGON = np.stack([CORNERS, -CORNERS[[2, 0, 1]]], axis=1).reshape(6, 2)
#: The standard deviation of three ratios at a corner.
LARGEST_STD: float = 2**0.5 / 3


def path_vertices(ratios: Floats) -> Floats:
    """Return the center, and where each of a point's three steps ends."""
    return np.vstack([np.zeros(2), np.cumsum(ratios[:, None] * CORNERS, axis=0)])


def is_outside(points: Floats) -> bool:
    """Test whether any point lies beyond the triangle."""
    return bool((points @ CORNERS.T < -1 / 6 - 1e-9).any())
