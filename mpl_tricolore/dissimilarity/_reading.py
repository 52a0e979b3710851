"""Reads three values and their common bound, for the dissimilarity triangle."""

from typing import Any

import numpy as np

from .._input.labeled import align
from .._input.numbers import position, read_floats
from .._input.parts import Parts, from_stacked
from .._math.types import Floats


def read_ratios(values: Any, z: Any, axis: int | str) -> tuple[Floats, Parts]:
    """Return ratios in [0, 1] of shape ``(..., 3)``, NaN in missing rows."""
    parts = from_stacked(values, axis, name="values")
    amounts = parts.amounts()
    # Three zeros are no composition, but they are three equal values.
    amounts[np.all([np.ma.filled(a == 0, False) for a in parts.arrays], axis=0)] = 0
    bounds = read_floats(align([parts.template, z], ["values", "z"])[1], "z")
    if bounds.shape not in ((), parts.shape):
        raise ValueError(
            f"z has shape {bounds.shape}, but values has {parts.shape} rows; give one "
            "bound, or one for each row."
        )
    invalid = np.flatnonzero(~(bounds > 0) if not bounds.ndim else bounds <= 0)
    if invalid.size:
        where = f" at {position(invalid[0], bounds.shape)}" if bounds.ndim else ""
        raise ValueError(
            f"z is {bounds.flat[invalid[0]]:g}{where}; use a bound above zero."
        )
    ratios = amounts / bounds[..., None]
    above = np.flatnonzero(ratios > 1 + parts.noise)
    if above.size:
        row, part = divmod(int(above[0]), 3)
        raise ValueError(
            f"{parts.names[part]} is {amounts.flat[above[0]]:g} at "
            f"{position(row, parts.shape)}, above its bound z="
            f"{np.broadcast_to(bounds, parts.shape).flat[row]:g}. Pass a z that no "
            "value exceeds."
        )
    return np.minimum(ratios, 1), parts
