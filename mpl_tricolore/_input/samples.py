"""Compositions on their way into log-ratios, where a zero has no place."""

from typing import Any

import numpy as np

from .._math import aitchison
from .._math.types import Floats
from .labeled import align, reorder
from .numbers import is_instance, position, read_floats
from .options import check_number
from .parts import Parts, from_stacked

_OUTLINE_POINTS = 257


def positive(parts: Parts, remedy: str = "use simplex.replace_zeros") -> Floats:
    """Return the amounts, or refuse them if one is zero."""
    amounts = parts.amounts()
    zeros = np.flatnonzero(amounts == 0)
    if zeros.size:
        row, part = divmod(int(zeros[0]), amounts.shape[-1])
        raise ValueError(
            f"{parts.names[part]} is zero at {position(row, parts.shape)}, and a ratio "
            f"to zero is undefined. Leave that row out, or {remedy}."
        )
    return amounts


def fill_zeros(shares: Floats, delta: Any) -> Floats:
    """Replace the zeros among closed *shares* multiplicatively."""
    deltas = read_floats(delta, "delta")
    if deltas.shape in ((), shares.shape[-1:]) and ((deltas > 0) & (deltas < 1)).all():
        added = np.where(shares == 0, deltas, 0)
        kept = 1 - added.sum(axis=-1, keepdims=True)
        if (kept > 0).all():
            filled: Floats = shares * kept + added
            return filled
    raise ValueError(
        f"delta={delta!r} cannot stand in for zeros; give one small share, such as "
        f"0.001, or one for each of the {shares.shape[-1]} parts. Those used in a row "
        "must sum to less than 1."
    )


def without_zeros(parts: Parts, delta: Any) -> Floats:
    """Return closed shares with their zeros replaced, or refused without *delta*."""
    if delta is None:
        remedy = "pass delta=, a small share such as 0.001 to stand in for zeros"
        return aitchison.close(positive(parts, remedy))
    return fill_zeros(aitchison.close(parts.amounts()), delta)


def fit_region(parts: Parts, level: float, delta: Any, *, of_center: bool) -> Floats:
    """Check a sample and outline its predictive or confidence region."""
    level = check_number(level, "level", 0, 1, exclusive=True)
    shares = without_zeros(parts, delta).reshape(-1, 3)
    shares = shares[~np.isnan(shares[:, 0])]
    if len(shares) < 3:
        raise ValueError(
            f"parts holds {len(shares)} complete compositions; a region needs at "
            "least 3. Add samples, or merge groups."
        )
    return aitchison.ellipse(shares, level, _OUTLINE_POINTS, of_center=of_center)


def read_pair(first: Any, second: Any, *names: str) -> tuple[Parts, Parts]:
    """Read two arguments that broadcast, matching their rows and parts by label."""
    pair = " and ".join(names)
    if all(is_instance(item, "pandas", "DataFrame") for item in (first, second)):
        second = second.iloc[reorder(first.index, second.index, pair)]
    elif all(
        is_instance(item, "xarray", "DataArray") and item.ndim > 1
        for item in (first, second)
    ):
        first, second = align([first, second], names)
    one = from_stacked(first, name=names[0], n_parts=None)
    other = from_stacked(second, name=names[1], n_parts=None)
    other = other.ordered_like(one.labels, f"those of {names[0]}")
    shapes = [(*read.shape, len(read.arrays)) for read in (one, other)]
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        raise ValueError(
            f"{pair} have the shapes {shapes[0]} and {shapes[1]}; give them the same "
            "parts, and the same rows or a single one."
        ) from None
    return one, other
