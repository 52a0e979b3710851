"""The center of some compositions: given as numbers, or computed with weights."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._errors import shown, warn
from .._math import aitchison, summaries
from .._math.aitchison import close
from .._math.types import BARYCENTER, Floats, Triple
from .arrays import align, read_amounts, read_floats
from .parts import Batch, Parts

#: The smallest share of a center. Packed values are precise down to here.
_SMALLEST_CENTER_SHARE = 1e-14

#: How far rounding takes the sum of published percentages from their whole.
PERCENT_ROUNDING = 0.025
#: What holds in this share of the rows holds of the table.
NEARLY_ALL = 0.9
_SAMPLED_TOTALS = 256  # of each batch

CenterRule = Literal["mean", "pooled"]


def check_center(value: object, name: str = "center") -> Triple:
    """Return three positive numbers as closed shares; ``None`` is the barycenter."""
    if value is None:
        return BARYCENTER
    parts = _read_center(value, name)
    if parts.ndim == 2 and parts.size == 3:  # a table of one row
        parts = parts.reshape(3)
    if parts.shape != (3,) or not (parts > 0).all():
        raise ValueError(
            f"{name}={shown(value)} is not a center; give three positive, finite "
            "numbers such as (4, 24, 72). Replace a zero with a small share."
        )
    shares = close(parts)
    if shares.min() < _SMALLEST_CENTER_SHARE:
        raise ValueError(
            f"{name}={shown(value)} has a share of {shares.min():.0e}, which cannot "
            f"be told from zero; use shares of at least {_SMALLEST_CENTER_SHARE:g}."
        )
    top, left, right = shares.tolist()
    return top, left, right


def _read_center(value: object, name: str) -> Floats:
    given = list(value.values()) if isinstance(value, Mapping) else value
    return np.empty(0) if isinstance(value, str) else read_floats(given, name)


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
    """Return sums that add up over data sets, for the center's shares and amounts.

    The last row turns shares into amounts. For the mean it holds the logs of the
    totals, and if pooled the count, to which a weight adds weight / total.
    For a pooled change, the first row holds the amounts before.
    """
    if rule == "pooled" and (dates := getattr(data.source, "dates", None)):
        now, before = (
            center_sums(Weighted(parts, data.weights), rule, float) for parts in dates
        )
        now[0], now[2] = before[1], np.maximum(now[2], before[2])
        forget_amounts(now)
        return now
    sums = np.zeros((4, len(data.source.names)))
    if getattr(data.source, "scaled", False):
        forget_amounts(sums)
    for batch in data.source.batches(dtype):
        weights = None if data.weights is None else data.weights[batch.where]
        largest = batch.largest
        if largest is not None and batch.missing is not None:
            largest = largest[~batch.missing]
        if rule == "mean":
            sums[[0, 1, 3]] += summaries.log_sums(*batch.present(weights), largest)
            continue
        own = weights is None
        if own and batch.largest is not None:
            weights = batch.largest * batch.ratios.sum(axis=0, dtype=float)
        ratios, totals = batch.present(weights)
        if not ratios.size:
            continue
        if totals is None:
            raise NoTotalsError(
                "center='pooled' needs each composition's total, which compose does "
                "not keep. Call norm.autoscale(values, weights=totals) before "
                "plotting, or pass center=simplex.pool(parts)."
            )
        sums[1] += summaries.share_sums(ratios, totals)
        if own:
            sums[2] += _count_shares(ratios, totals, data.source)
            sums[3] += len(totals)
        elif largest is None:
            forget_amounts(sums)
        else:
            with np.errstate(over="ignore", under="ignore"):
                sums[3] += (totals / largest / ratios.sum(axis=0)).sum()
    return sums


def forget_amounts(sums: Floats) -> None:
    """Note in `center_sums` that they do not tell the amounts."""
    sums[3] = np.nan


def amounts_from_sums(sums: Floats, rule: CenterRule) -> tuple[float, ...] | None:
    """Return each part's geometric or arithmetic mean in its own unit, if known."""
    logs, weights, _, totals = sums
    with np.errstate(all="ignore"):
        means = (
            np.exp((logs + totals) / weights) if rule == "mean" else weights / totals
        )
    return tuple(means.tolist()) if ((means > 0) & (means < np.inf)).all() else None


def given_amounts(center: object) -> tuple[float, ...] | None:
    """Return the numbers of a checked *center*, unless they may be shares."""
    if center is None:
        return None
    amounts = tuple(_read_center(center, "center").ravel().tolist())
    shares = any(abs(sum(amounts) / x - 1) <= PERCENT_ROUNDING for x in (1, 100))
    return None if shares else amounts


def _count_shares(ratios: Floats, totals: Floats, source: Compositions) -> list[int]:
    """Count a sample of the *totals*: all, those that are 1, and those that are 100."""
    step = len(totals) // _SAMPLED_TOTALS | 1
    sample = totals[::step]
    if isinstance(source, Parts) and source.whole.shares:
        return [len(sample)] * 3
    return [len(sample), *count_wholes(sample, ratios[:, ::step])]


def count_wholes(totals: Floats, parts: Floats) -> tuple[int, int]:
    """Count the *totals* of some *parts* that are about 1, and about 100."""
    ones, hundreds = (
        int((abs(totals / whole - 1) <= PERCENT_ROUNDING).sum()) for whole in (1, 100)
    )
    return ones if (parts % 1).any() else 0, hundreds  # a lone 1 counts one person


def center_from_sums(
    sums: Floats, rule: CenterRule, names: Sequence[str]
) -> Floats | None:
    """Turn `center_sums` into shares, or ``None`` if there were no data."""
    logs, weights, counts, _ = sums
    if not weights.any():
        return None
    if not weights.all():
        raise ValueError(
            f"{names[weights.argmin()]} is always zero, so the data have no {rule!r} "
            "center. Give a center of positive numbers instead, or replace the zeros "
            "with simplex.replace_zeros."
        )
    if rule == "pooled":
        if counts[0] > 1 and counts[1:].max() >= NEARLY_ALL * counts[0]:
            warn(
                "center='pooled' weights each composition by its total, but these are "
                "percentages, shares or ratios, which tell nothing of their size. So a "
                "village counts as much as a city. Pass the counts behind them as "
                "weights=, to the plot or to norm.autoscale."
            )
        before = sums[0]
        return aitchison.close(weights / before if before.all() else weights)
    return aitchison.from_log(logs / weights)
