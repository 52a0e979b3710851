"""Tables of square regions, in the shapes that maps have."""

import numpy as np

from tests.support.data import sample
from tests.support.figures import LABELS

RING = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])


def squares(columns, rows, keep=lambda x, y: x >= 0, parts=None):
    """Return the cells of a grid for which *keep* holds, given x and y from 0 to 1."""
    cells = np.indices((columns, rows)).reshape(2, -1).T
    cells = cells[keep(*((cells + 0.5) / (columns, rows)).T)]
    parts = sample(len(cells)) if parts is None else np.resize(parts, (len(cells), 3))
    table = dict(zip(LABELS, parts.T, strict=True))
    table["geometry"] = [{"type": "Polygon", "coordinates": [c + RING]} for c in cells]
    return table
