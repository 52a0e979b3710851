"""The two ways to cut the triangle into classes: equal triangles and sextants."""

import numpy as np

from .types import Block, Floats, Ints, Triple

#: Which parts exceed the center's, in the order of the sextant ids.
SEXTANTS = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1], [1, 0, 1]])
# Indexed by those flags read as bits. The center itself joins the first class.
_SEXTANT_OF_BITS = np.zeros(8, dtype=np.intp)
_SEXTANT_OF_BITS[SEXTANTS @ [1, 2, 4]] = range(6)


def triangle_ids(ratios: Block, breaks: int, tolerance: float) -> Ints:
    """Return ids that run row by row from the top, and from left to right.

    A share on an edge belongs to the class above it. *tolerance* is the
    relative error of the ratios, and decides what counts as on an edge.
    """
    scaled = ratios * (breaks / (ratios[0] + ratios[1] + ratios[2]))
    scaled += breaks * tolerance / 4  # the largest error that a share inherits
    steps = scaled.astype(np.int32)
    on_vertex = np.flatnonzero(steps[0] + steps[1] + steps[2] >= breaks)
    if on_vertex.size:
        steps[:, on_vertex] = _leave_vertex(steps[:, on_vertex])
    top, left, right = steps
    row = breaks - 1 - top
    ids: Ints = row * (row + 1) + right - left
    return ids


def _leave_vertex(steps: Ints) -> Ints:
    """Choose one of the triangles that meet at each lattice vertex.

    On the border it is the one that a trace of the absent part would lead
    into; elsewhere the largest part (the first, in a tie) is lowered.
    """
    largest = np.arange(3)[:, None] == steps.argmax(axis=0)
    lowered: Ints = steps - np.where((steps == 0).any(axis=0), steps > 0, largest)
    return lowered


def triangle_corners(breaks: int) -> Floats:
    """Return the shares at each triangle's corners, shape ``(breaks**2, 3, 3)``."""
    ids = np.arange(breaks**2)
    row = np.sqrt(ids).astype(int)
    place = ids - row**2
    right, points_down = np.divmod(place, 2)
    steps = np.column_stack([breaks - 1 - row, row - right - points_down, right])
    offsets = np.where(points_down[:, None, None], 1 - np.eye(3), np.eye(3))
    corners: Floats = (steps[:, None] + offsets) / breaks
    return corners


def sextant_ids(ratios: Block, center: Triple, tolerance: float) -> Ints:
    """Return ids by which shares exceed the center's."""
    bits = np.zeros(ratios.shape[1], dtype=np.uint8)
    for part in range(3):
        # Odds keep their precision where a share is close to one.
        odds = center[part] / (center[part - 1] + center[part - 2])
        others = ratios[part - 1] + ratios[part - 2]
        exceeds = ratios[part] > others * (odds * (1 + tolerance))
        bits += exceeds.view(np.uint8) * np.uint8(1 << part)
    return _SEXTANT_OF_BITS.take(bits)


def sextant_corners(center: Triple) -> Floats:
    """Return the shares at each sextant's corners, shape ``(6, 4, 3)``.

    The three triangular sextants repeat a corner.
    """
    vertices = np.eye(3)

    def end(kept: int, toward: int) -> Floats:
        """Where the line of the center's share of *kept* meets the border."""
        point: Floats = center[kept] * vertices[kept]
        point[toward] = 1 - center[kept]
        return point

    polygons = []
    for part in range(3):
        after, before = (part + 1) % 3, (part + 2) % 3
        polygons.append([center, end(before, part), vertices[part], end(after, part)])
        polygons.append([center, end(after, part), end(part, after), center])
    return np.array(polygons)
