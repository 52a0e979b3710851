"""A table of a formula's colors, which makes every scheme equally fast.

The triangle is cut into square cells by its first two shares, and each cell
holds the 8-bit color of its middle. Where the formula changes too fast for
that, as beside a clipped channel or across an edge, a cell is left empty, and
what falls into it is mixed by the formula. So the error is bounded whatever
the formula is: half a level of 255 for the cell, and half for the rounding.
"""

import math
import threading
from functools import lru_cache

import numpy as np

from .schemes import Formula
from .types import BLOCK_SIZE, Array, Block, Floats, Ints

#: Cells along a side. Halves, thirds, quarters and tenths are their middles.
STEPS = 1020

_MOST_EXACT = 2**18
_SIDE = STEPS + 1
_MOST_CHANGE = 0.45 / 255  # within a cell; less than half, since it is an estimate
_making = threading.Lock()


def is_exact(shape: tuple[int, ...]) -> bool:
    """Test for so few colors that mixing them all is quicker than making a table."""
    return math.prod(shape) <= _MOST_EXACT


def to_bytes(values: Floats | float) -> Array:
    """Round numbers in [0, 1] to levels of 255."""
    levels: Array = np.rint(np.multiply(values, 255, dtype=float)).astype(np.uint8)
    return levels


def to_words(rgb: Block) -> Array:
    """Return each color as one uint32 that holds its RGBA bytes, and is never 0."""
    rgba = np.full((rgb.shape[1], 4), 255, dtype=np.uint8)
    for channel, levels in enumerate(to_bytes(rgb)):
        rgba[:, channel] = levels
    return rgba.view(np.uint32).reshape(-1)


def cells_of(top: Ints, left: Ints) -> Ints:
    """Return places in a table, from two shares that are rounded to `STEPS`."""
    cells: Ints = top * _SIDE
    cells += left
    return cells


def table_of(formula: Formula) -> Array:
    """Return the `to_words` of each cell, and 0 for the empty ones."""
    with _making:  # threads that need one table wait for it, and make it once
        return _make(formula)


@lru_cache(maxsize=8)
def _make(formula: Formula) -> Array:
    table = np.zeros((_SIDE, _SIDE), dtype=np.uint32)
    start = 0
    while start < _SIDE:
        width = _SIDE - start
        height = min(BLOCK_SIZE // width, width, 64)
        table[start : start + height, :width] = _strip(formula, start, height, width)
        start += height
    table.flags.writeable = False
    return table.reshape(-1)


def _strip(formula: Formula, start: int, height: int, width: int) -> Array:
    """Fill some rows of cells, judging each cell by its four neighbors."""
    shares = np.empty((3, height + 2, width + 2), dtype=np.float32)
    shares[0] = np.arange(start - 1, start + height + 1).clip(0)[:, None]
    shares[1] = np.arange(-1, width + 1).clip(0)
    shares[2] = np.maximum(STEPS - shares[0] - shares[1], 0)
    shares /= shares.sum(axis=0)
    rgb = formula(shares.reshape(3, -1)).reshape(shares.shape)
    down = np.abs(np.diff(rgb[:, :, 1:-1], axis=1))
    across = np.abs(np.diff(rgb[:, 1:-1], axis=2))
    change = np.maximum(down[:, 1:], down[:, :-1])
    change += np.maximum(across[:, :, 1:], across[:, :, :-1])
    words = to_words(rgb[:, 1:-1, 1:-1].reshape(3, -1)).reshape(height, width)
    words *= change.max(axis=0) <= 2 * _MOST_CHANGE  # a cell reaches half way
    return words
