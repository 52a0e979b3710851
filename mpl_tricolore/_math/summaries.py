"""Sums from which a center or a spread is learned.

Summaries of blocks or chunks add up to the summary of the whole, so one
reduction serves data of any size.
"""

import numpy as np

from .scale import centered
from .types import Block, Floats, Triple

MAX_SPREAD = 1000.0

# The automatic spread brings this quantile of the data to where the largest
# centered part is this many times the smallest: about 80 % of the way out.
_QUANTILE = 0.95
_TARGET_RATIO = 12.0
# Distances are counted in bins given by the upper bits of their float32.
_BIN_SHIFT = 16
_N_BINS = (int(np.float32(128).view(np.int32)) >> _BIN_SHIFT) + 1
_IDENTICAL = 1e-5  # data that differ by less have no spread to learn

_FEW = 4096  # so many logarithms cost less than another round of products
_SMALLEST_FACTOR = 1e-18  # its square is still a float32 of full precision


def log_sums(ratios: Floats, weights: Floats | None, largest: Floats | None) -> Floats:
    """Sum each part's log share, weight and log total, over its non-zero values.

    The last is NaN without each composition's *largest* part.
    """
    logs = np.nan if largest is None else np.log(largest)
    if weights is None and ratios.size and (least := ratios.min()) > 0:
        # With no part left out, the totals can be taken off once for all parts.
        totals = _log_sum(1 / ratios.sum(axis=0, keepdims=True))
        sums = _log_sum(ratios, least) + totals
        rows = np.broadcast_arrays(sums, ratios.shape[1], np.sum(logs) - totals)
        return np.array(rows)
    totals = ratios.sum(axis=0)
    shares = ratios * (1 / totals)
    logs = (logs + np.log(totals)) * (1 if weights is None else weights)
    counts = np.full(len(shares), shares.shape[1] if weights is None else weights.sum())
    log_totals = np.full(len(shares), logs.sum())
    if shares.size and shares.min() == 0:
        absent = shares == 0
        shares += absent
        log_totals = (~absent * logs).sum(axis=1)
        if weights is None:
            counts = counts - [np.count_nonzero(row) for row in absent]
        else:
            counts = (~absent * weights).sum(axis=1)
    if weights is None:
        return np.array([_log_sum(shares), counts, log_totals])
    sums = (np.log(shares) * weights).sum(axis=1, dtype=float)
    return np.array([sums, counts, log_totals])


def _log_sum(factors: Floats, least: float = 0) -> Floats:
    """Sum the logs in each row of *factors*, which lie between *least* and one.

    Logarithms are slow, so factors are multiplied for as long as that is safe.
    """
    sums: Floats = np.zeros(len(factors))
    least = float(least)
    while factors.shape[1] > _FEW:
        least = least if least > _SMALLEST_FACTOR else float(factors.min())
        if least <= _SMALLEST_FACTOR:
            break
        half, odd = divmod(factors.shape[1], 2)
        if odd:
            sums += np.log(factors[:, -1])
        factors, least = factors[:, :half] * factors[:, half : 2 * half], least**2
    sums += np.log(factors).sum(axis=1, dtype=float)
    return sums


def share_sums(ratios: Floats, weights: Floats) -> Floats:
    """Sum each part's amount, given each composition's total as its weight."""
    sums: Floats = (ratios * (weights / ratios.sum(axis=0))).sum(axis=1)
    return sums


def distance_counts(ratios: Block, center: Triple) -> Floats:
    """Count compositions by the log of their largest over their smallest part.

    Compositions with a zero are infinitely far out, and are not counted.
    """
    moved = centered(ratios, center)
    with np.errstate(divide="ignore", over="ignore"):
        distance = np.log(moved.max(axis=0) / moved.min(axis=0), dtype=np.float32)
    bins = np.minimum(distance.view(np.int32) >> _BIN_SHIFT, _N_BINS)
    return np.bincount(bins, minlength=_N_BINS + 1)[:_N_BINS].astype(float)


def filling_spread(counts: Floats) -> float:
    """Return the spread, at least 1, with which the counted data fill the scale."""
    cumulative = np.cumsum(counts)
    # The lower quantile, so that in a small table the farthest row is left out.
    rank = np.floor(_QUANTILE * (cumulative[-1] - 1)) + 1
    index = int(np.searchsorted(cumulative, rank))
    distance = float(np.int32(index << _BIN_SHIFT).view(np.float32))
    if distance < _IDENTICAL:
        return 1.0
    return float(np.clip(np.log(_TARGET_RATIO) / distance, 1, MAX_SPREAD))
