"""What a norm hands to a colormap: the shares to mix, again as one float64.

A tag in the top byte sets these values apart from composed ones and from the
[0, 1] of ordinary norms. Each half holds a share in fixed point. The top byte of
the lower half is 0 on a continuous scale, and otherwise a mark of the class.
"""

import numpy as np

from .._math import table
from .._math.types import Block, Floats, Ints
from .packing import HIGH, LOW

TERNARY_TAG = 0x50
SEXTANT_TAG = 0x51
_FINE_BITS = 14  # those of a share that lie within a cell of the table
_FIXED_ONE = table.STEPS << _FINE_BITS  # halves and thirds are exact
_SHARE_MASK = (1 << 24) - 1
_CLASS_MARKS = 256


def encode_shares(shares: Block, tag: int, out: Floats | None = None) -> Floats:
    """Return one value for each column of *shares*."""
    if out is None:
        out = np.empty(shares.shape[1])
    fixed = np.rint(shares[:2] * _FIXED_ONE).astype(np.int32)
    fixed[0] += tag << 24
    words = out.view(np.int32)
    words[HIGH], words[LOW] = fixed
    return out


def encode_classes(shares: Block, tag: int) -> Floats:
    """Encode the shares of classes, whose colors must be exact."""
    values = encode_shares(shares, tag)
    marks = np.arange(len(values), dtype=np.uint32) % (_CLASS_MARKS - 1) + 1
    values.view(np.uint32)[LOW] |= marks << 24
    return values


def decode_shares(values: Floats) -> Block:
    """Return the float32 shares in contiguous, encoded *values*."""
    words = values.view(np.int32) & _SHARE_MASK
    shares = np.empty((3, len(values)), dtype=np.float32)
    shares[0], shares[1] = words[HIGH], words[LOW]
    np.abs(_FIXED_ONE - shares[0] - shares[1], out=shares[2])  # rounding can leave -1
    shares /= np.float32(_FIXED_ONE)
    return shares


def decode_shares_at(values: Floats, places: Ints) -> Block:
    """Return the shares of some of the *values*."""
    return decode_shares(values.take(places))


def has_classes(values: Floats) -> bool:
    """Test whether any of the encoded *values* stands for a class."""
    return bool(np.bitwise_or.reduce(values.view(np.int64)) >> 24 & 0xFF)


def decode_classes(values: Floats) -> tuple[Block, Ints] | None:
    """Return the shares for each mark, and the marks, unless classes share one."""
    marks = (values.view(np.uint32)[LOW] >> 24).astype(np.intp)
    marked = np.zeros(_CLASS_MARKS)
    marked[marks] = values
    return (
        (decode_shares(marked), marks) if (marked.take(marks) == values).all() else None
    )


def table_cells(values: Floats) -> Ints:
    """Return where contiguous, encoded *values* lie in a table of colors."""
    steps = values.view(np.int32) & _SHARE_MASK
    steps += 1 << (_FINE_BITS - 1)
    steps >>= _FINE_BITS
    return table.cells_at(steps[HIGH], steps[LOW])


def read_tag(value: float) -> int:
    """Return the top byte of one value."""
    return int(np.float64(value).view(np.uint64)) >> 56
