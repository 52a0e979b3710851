"""From parts straight to colors, without the packing that matplotlib needs."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._input.parts import Parts
from .._math import table
from .._math.scale import ClassScale, Scale, closed
from .._math.types import Array, Block, Ints
from . import normed
from .colormaps import CompositionColormap, formula_of
from .rgba import Painter


def paint_parts(
    parts: Parts,
    scale: Scale,
    cmap: CompositionColormap,
    alpha: ArrayLike | None,
    bytes: bool,
    *,
    exact: bool | None = None,
) -> Array:
    """Color parts as a norm and a colormap would.

    Classes are always exact, and other colors by default if there are few.
    """
    dtype = np.uint8 if bytes else float
    painter = Painter(cmap, formula_of(cmap), parts.shape, alpha, dtype)
    if exact is None:
        exact = table.is_exact(parts.shape)
    if isinstance(scale, ClassScale):
        # Through the norm's encoding, so that a class has one color everywhere.
        encoded = normed.encode_shares(scale.class_shares, normed.TERNARY_TAG)
        rows = painter.mix(normed.decode_shares(encoded))
        for batch in parts.batches(float):
            ids = scale.ids(batch.ratios, parts.tolerance)
            painter.paint_classes(batch.where, rows, ids, batch.missing)
        return painter.rgba
    for batch in parts.batches():
        ratios = scale.stretched(batch.ratios)
        if exact:
            painter.paint_exact(batch.where, closed(ratios), batch.missing)
        else:
            cells, shares_at = table.cells_of(ratios), partial(_shares_at, ratios)
            painter.paint_cells(batch.where, cells, shares_at, batch.missing)
    return painter.rgba


def _shares_at(ratios: Block, places: Ints) -> Block:
    return closed(ratios.take(places, axis=1))
