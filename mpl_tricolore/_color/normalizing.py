"""The arithmetic of calling a norm: from composed values to a colormap's input."""

import numpy as np

from .._math.scale import ClassScale, Scale
from .._math.types import Array
from . import normed
from .packing import Packed


def normalize(packed: Packed, scale: Scale, tag: int) -> Array:
    """Return the encoded shares to mix, masked where a composition is missing."""
    result = np.empty(packed.shape)
    flat = result.reshape(-1)
    any_missing = False
    if isinstance(scale, ClassScale):
        table = normed.encode_classes(scale.class_shares, tag)
    for batch in packed.batches():
        if isinstance(scale, ClassScale):
            ids = scale.ids(batch.ratios.astype(float), packed.tolerance)
            flat[batch.where] = table.take(ids)
        else:
            normed.encode_shares(scale.shares(batch.ratios), tag, flat[batch.where])
        if batch.missing is not None:
            any_missing = True
            np.copyto(flat[batch.where], np.nan, where=batch.missing)
    return np.ma.array(result, mask=np.isnan(result) if any_missing else np.ma.nomask)
