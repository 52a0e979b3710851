"""Names for the array types used throughout the package."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]

#: Shape ``(3, n)``, one contiguous row per part or color channel. Large data
#: are worked through in blocks that fit the processor's cache.
Block: TypeAlias = Floats
BLOCK_SIZE = 65_536
# glibc keeps up to twice the largest array that was ever freed. Without one of this
# size, it returns each block's memory to the system, which doubles the time.
np.empty(16 * BLOCK_SIZE)

Triple: TypeAlias = tuple[float, float, float]
BARYCENTER: Triple = (1 / 3, 1 / 3, 1 / 3)
