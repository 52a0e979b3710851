"""What a norm hands to a colormap: the shares to mix, again as one float64.

A tag in the top byte sets these values apart from composed ones and from the
[0, 1] of ordinary norms. Two shares follow in fixed point.
"""

import numpy as np

from .._math.types import Block, Floats
from .packing import HIGH, LOW

TERNARY_TAG = 0x50
SEXTANT_TAG = 0x51
_ONE = 3 << 22  # halves and thirds are exact


def encode(shares: Block, tag: int, out: Floats | None = None) -> Floats:
    """Return one value for each column of *shares*."""
    if out is None:
        out = np.empty(shares.shape[1])
    fixed = np.rint(shares[:2] * _ONE).astype(np.int32)
    fixed[0] += tag << 24
    words = out.view(np.int32)
    words[HIGH], words[LOW] = fixed
    return out


def decode(values: Floats) -> Block:
    """Return the float32 shares in contiguous, encoded *values*."""
    words = values.view(np.int32)
    shares = np.empty((3, len(values)), dtype=np.float32)
    shares[0] = words[HIGH] & 0xFFFFFF
    shares[1] = words[LOW]
    np.abs(_ONE - shares[0] - shares[1], out=shares[2])  # rounding can leave -1
    shares /= np.float32(_ONE)
    return shares


def tag_of(value: float) -> int:
    """Return the top byte of one value."""
    return int(np.float64(value).view(np.uint64)) >> 56
