"""Checks samples before log-ratios are taken, and fits regions to them.

A zero has no log-ratio, so it is refused or replaced.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._errors import warn
from .._math import aitchison
from .._math.types import Floats
from .arrays import align, position, read_floats, reorder
from .checks import check_number, is_data_array, is_instance
from .parts import Parts, from_stacked

_OUTLINE_POINTS = 257
_BELOW_LIMIT = 2 / 3  # the usual stand-in for a value below a detection limit
_NOTABLE_BIAS = 1.03  # a center that is off by less is not worth a warning


def positive_amounts(parts: Parts, remedy: str = "use simplex.replace_zeros") -> Floats:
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


def fill_zeros(shares: Floats, delta: ArrayLike) -> Floats:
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


def without_zeros(parts: Parts, delta: ArrayLike | None) -> Floats:
    """Return closed shares with their zeros replaced, or refused without *delta*."""
    if delta is None:
        remedy = "pass delta=, a small share such as 0.001 to stand in for zeros"
        return aitchison.close(positive_amounts(parts, remedy))
    return fill_zeros(aitchison.close(parts.amounts()), delta)


def warn_zeros(parts: Parts, center: Floats) -> None:
    """Warn if leaving out the zeros has raised a part's share of the *center*.

    A zero lies below the part's smallest other share, so standing in for it
    with a fraction of that shows how large the bias is at the least.
    """
    shares = _drop_missing(aitchison.close(parts.amounts()), 1, "a center")
    zeros = shares == 0
    smallest = np.where(zeros, 1, shares).min(axis=0)
    logs = np.log(np.where(zeros, _BELOW_LIMIT * smallest, shares))
    excess = center / aitchison.from_log(logs.mean(axis=0)) * zeros.any(axis=0)
    part = int(excess.argmax())
    if excess[part] > _NOTABLE_BIAS:
        warn(
            f"{parts.names[part]} is zero in {zeros[:, part].sum()} of {len(shares)} "
            f"samples. They are left out, which makes its share of the center "
            f"({center[part]:.2%}) too high. Pass delta=, a small share such as two "
            "thirds of the detection limit, to stand in for zeros."
        )


def complete_shares(
    parts: Parts, delta: ArrayLike | None, least: int, what: str
) -> Floats:
    """Return the closed rows, without zeros, of a sample for *what*."""
    return _drop_missing(without_zeros(parts, delta), least, what)


def fit_region(
    parts: Parts, level: float, delta: ArrayLike | None, *, of_center: bool
) -> Floats:
    """Check a sample and outline its predictive or confidence region."""
    level = check_number(level, "level", 0, 1, exclusive=True)
    shares = complete_shares(parts, delta, 3, "a region")
    return aitchison.ellipse(shares, level, _OUTLINE_POINTS, of_center=of_center)


def fit_polygon(parts: Parts) -> Floats:
    """Check a sample and outline its mean shares ± one standard deviation."""
    shares = _drop_missing(aitchison.close(parts.amounts()), 2, "a polygon")
    mean, deviation = shares.mean(axis=0), shares.std(axis=0, ddof=1)
    low, high = np.clip([mean - deviation, mean + deviation], 0, 1)
    # A limit that the other two parts' limits keep out of reach is moved in.
    low, high = (
        np.maximum(low, 1 - high.sum() + high),
        np.minimum(high, 1 - low.sum() + low),
    )
    # At each corner one part is at its highest and another at its lowest.
    most, least = np.eye(3)[[[0, 0, 1, 1, 2, 2, 0], [1, 2, 2, 0, 0, 1, 1]]]
    corners: Floats = most * high + least * low
    corners += (1 - most - least) * (1 - corners.sum(axis=1, keepdims=True)).clip(0)
    return corners


def _drop_missing(shares: Floats, least: int, what: str) -> Floats:
    rows = shares.reshape(-1, shares.shape[-1])
    rows = rows[~np.isnan(rows[:, 0])]
    if len(rows) < least:
        raise ValueError(
            f"parts holds {len(rows)} complete compositions; {what} needs at "
            f"least {least}. Add samples, or merge groups."
        )
    return rows


def read_pair(first: Any, second: Any, *names: str) -> tuple[Parts, Parts]:
    """Read two arguments that broadcast, matching their rows and parts by label."""
    pair = " and ".join(names)
    if all(is_instance(item, "pandas", "DataFrame") for item in (first, second)):
        second = second.iloc[reorder(first.index, second.index, pair)]
    elif all(is_data_array(item) and item.ndim > 1 for item in (first, second)):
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
