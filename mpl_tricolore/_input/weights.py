"""Compositions with weights, and the center that they give."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._math import aitchison, summaries
from .._math.types import Floats
from .labeled import align
from .numbers import read_amounts
from .parts import Batch

CenterRule = Literal["mean", "pooled"]


class NoTotalsError(ValueError):
    """A pooled center was asked of compositions without their totals."""


class Compositions(Protocol):
    """Compositions, whether as parts or packed."""

    @property
    def names(self) -> tuple[str, ...]:
        """What error messages call the parts."""

    def batches(self, dtype: DTypeLike = ...) -> Iterator[Batch]:
        """Yield the compositions in order."""


class Weighted(NamedTuple):
    """Compositions and, optionally, one flat weight for each."""

    source: Compositions
    weights: Floats | None = None


def read_weights(
    weights: ArrayLike | None, shape: tuple[int, ...], template: object
) -> Floats | None:
    """Return flat weights in the order of *template*; missing ones become zero."""
    if weights is None:
        return None
    _, weights = align([template, weights], ["the data", "weights"])
    amounts = np.nan_to_num(read_amounts(weights, "weights"))
    if amounts.shape != shape:
        raise ValueError(
            f"weights has shape {amounts.shape}, but the compositions have shape "
            f"{shape}; give one weight for each."
        )
    if amounts.size and not amounts.any():
        raise ValueError("weights are all zero or missing; give some positive ones.")
    return amounts.reshape(-1)


def center_sums(data: Weighted, rule: CenterRule, dtype: DTypeLike) -> Floats:
    """Return sums that add up over several data sets; see `center_from_sums`."""
    sums = np.zeros((2, len(data.source.names)))
    for batch in data.source.batches(dtype):
        weights = None if data.weights is None else data.weights[batch.where]
        if rule == "mean":
            sums += summaries.log_sums(*batch.present(weights))
            continue
        if weights is None and batch.largest is not None:
            weights = batch.largest * batch.ratios.sum(axis=0, dtype=float)
        ratios, totals = batch.present(weights)
        if totals is None:
            raise NoTotalsError(
                "center='pooled' needs each composition's total, which compose does "
                "not keep. Call norm.autoscale(values, weights=totals) before "
                "plotting, or pass center=simplex.pool(parts)."
            )
        sums[1] += summaries.share_sums(ratios, totals)
    return sums


def center_from_sums(
    sums: Floats, rule: CenterRule, names: Sequence[str]
) -> Floats | None:
    """Turn `center_sums` into shares, or ``None`` if there were no data."""
    logs, weights = sums
    if not weights.any():
        return None
    if not weights.all():
        raise ValueError(
            f"{names[weights.argmin()]} is always zero, so the data have no {rule!r} "
            "center. Give a center of positive numbers instead, or replace the zeros "
            "with simplex.replace_zeros."
        )
    if rule == "pooled":
        return aitchison.close(weights)
    return aitchison.from_log(logs / weights)
