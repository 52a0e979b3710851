"""A table of a formula's colors, which makes every scheme equally fast.

The triangle is cut into square cells by its first two shares, and each cell
holds the 8-bit color of its middle. Where that could be more than one level of
255 from the formula, as beside a clipped channel or across an edge, the cell is
left empty, and what falls into it is mixed by the formula. So every scheme has
the same bound on its error.
"""

import math
import threading
from functools import lru_cache

import numpy as np

from .schemes import Formula
from .types import Array, Block, Floats, Ints

#: Cells along a side. Halves, thirds, quarters and tenths are their middles.
STEPS = 1020

#: Up to so many colors are mixed one by one, without a table.
_MAX_EXACT = 2**18
_SIDE = STEPS + 1
_STRIP_HEIGHT = 32
_MAX_ERROR = 0.95  # in levels; less than one, since it is an estimate
_making = threading.Lock()


def is_exact(shape: tuple[int, ...]) -> bool:
    """Test for so few colors that mixing them all is quicker than making a table."""
    return math.prod(shape) <= _MAX_EXACT


def to_bytes(values: Floats | float) -> Array:
    """Round numbers in [0, 1] to levels of 255."""
    levels: Array = np.rint(np.multiply(values, 255, dtype=float)).astype(np.uint8)
    return levels


def to_words(levels: Array) -> Array:
    """Join whole levels (channels first) into RGBA as one uint32, which is never 0."""
    rgba = np.full((*levels.shape[1:], 4), 255, dtype=np.uint8)
    for channel, values in enumerate(levels):
        rgba[..., channel] = values
    return rgba.view(np.uint32)[..., 0]


def cells_at(top: Array, left: Array) -> Ints:
    """Return places in a table, from two shares as whole numbers of `STEPS`."""
    cells = top * _SIDE
    cells += left
    return cells.astype(np.int32, copy=False)


def cells_of(ratios: Block) -> Ints:
    """Return the places in a table of compositions that need not be closed."""
    factor = ratios[0] + ratios[1]
    factor += ratios[2]
    np.divide(STEPS, factor, out=factor)
    top, left = ratios[0] * factor, np.multiply(ratios[1], factor, out=factor)
    return cells_at(np.rint(top, out=top), np.rint(left, out=left))


def table_of(formula: Formula) -> Array:
    """Return the `to_words` of each cell, and 0 for the empty ones."""
    with _making:  # threads that need one table wait for it, and make it once
        return _make(formula)


@lru_cache(maxsize=8)
def _make(formula: Formula) -> Array:
    table = np.zeros((_SIDE, _SIDE), dtype=np.uint32)
    for start in range(0, _SIDE, _STRIP_HEIGHT):
        width = _SIDE - start
        height = min(_STRIP_HEIGHT, width)
        table[start : start + height, :width] = _strip(formula, start, height, width)
    table.flags.writeable = False
    return table.reshape(-1)


def _strip(formula: Formula, start: int, height: int, width: int) -> Array:
    """Fill some rows of cells, judging each cell by its four neighbors.

    Along the border, the formula is asked a step beyond the triangle.
    """
    shares = np.empty((3, height + 2, width + 2), dtype=np.float32)
    shares[0] = np.arange(start - 1, start + height + 1)[:, None]
    shares[1] = np.arange(-1, width + 1)
    shares[2] = STEPS - shares[0] - shares[1]
    shares /= STEPS
    levels = 255 * formula(shares.reshape(3, -1)).clip(0, 1).reshape(shares.shape)
    down = np.abs(np.diff(levels[:, :, 1:-1], axis=1))
    across = np.abs(np.diff(levels[:, 1:-1], axis=2))
    error = np.maximum(down[:, 1:], down[:, :-1])
    error += np.maximum(across[:, :, 1:], across[:, :, :-1])
    error /= 2  # a cell reaches halfway to its neighbors
    rounded = np.rint(levels[:, 1:-1, 1:-1])
    error += np.abs(rounded - levels[:, 1:-1, 1:-1])
    words: Array = to_words(rounded) * (error.max(axis=0) <= _MAX_ERROR)
    return words
