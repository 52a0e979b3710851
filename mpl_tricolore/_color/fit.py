"""Learns a center and a spread from data. Nothing here changes a norm.

Both come from sums that add up over blocks, chunks and panels, so data of any size
take one pass for each:

1. For a ``"mean"`` center, the sums are of each part's log share, with its zeros
   left out. For a ``"pooled"`` one, they are of its amounts; in a change, at both
   dates, so that the center is the change of the sums.
2. For an ``"auto"`` spread, the data are then counted by their distance from that
   center, in a fixed histogram. The spread takes its 95th percentile most of the way
   to the edge of the scale.

Colors need only the center's shares, but for a key with ``part_units`` the same pass
finds the amounts. A fit also keeps the names of the parts that its center is for, and
refuses data that list them in another order.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Protocol, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from .._input.centers import (
    CenterRule,
    Compositions,
    Weighted,
    amounts_from_sums,
    center_from_sums,
    center_sums,
    check_center,
    given_amounts,
)
from .._input.checks import check_choice
from .._input.names import names_of, order_by_name
from .._math import summaries
from .._math.types import Floats, Triple

_T = TypeVar("_T")
PartNames = tuple[Hashable, ...]


@dataclass(frozen=True)
class Fit:
    """A center and a spread, each given, learned, or waiting to be learned."""

    center: Triple | CenterRule
    spread: float | Literal["auto"]
    labels: PartNames | None = None  #: the parts that the center is for
    #: The given numbers or the parts' means, in their own units, if they are known.
    amounts: tuple[float, ...] | None = None

    @property
    def complete(self) -> bool:
        """Whether nothing is left to learn."""
        return not isinstance(self.center, str) and self.spread != "auto"

    @property
    def totals(self) -> Floats | None:
        """What the center adds up to in the data's units, as each part has it.

        The three agree, unless a mean has left out zeros.
        """
        if self.amounts is None or isinstance(self.center, str):
            return None
        totals: Floats = np.divide(self.amounts, self.center)
        return totals

    @property
    def total(self) -> float | None:
        """The one total with which the center comes nearest to the amounts."""
        totals = self.totals
        return None if totals is None else float(np.exp(np.log(totals).mean()))

    def learn(self, data: Sequence[Weighted], dtype: DTypeLike) -> "Fit":
        """Fill in what is missing. Data without a composition change nothing."""
        fit = self.with_names([labels_of(item.source) for item in data])
        if isinstance(self.center, str) and data:
            sums = [
                piece
                for source, weights in data
                for piece in _summarize_chunks(
                    source, CenterSums(self.center, dtype, weights)
                )
            ]
            fit = fit.with_center(sums, data[0].source.names)
        if self.spread == "auto":
            fit = fit.with_spread(
                [
                    n
                    for d in data
                    for n in _summarize_chunks(d.source, fit.distance_counts)
                ]
            )
        return self if isinstance(fit.center, str) else fit

    def with_names(self, all_labels: Sequence[PartNames | None]) -> "Fit":
        """Refuse parts in another order, and note their names for a future center."""
        known = self.labels
        for labels in filter(None, all_labels):
            if known is not None:
                _check_order(labels, known)
            elif isinstance(self.center, str):
                known = labels
        return self if known is self.labels else replace(self, labels=known)

    def with_center(self, sums: Sequence[Floats], names: Sequence[str]) -> "Fit":
        """Take the center from the `CenterSums` of all data."""
        assert isinstance(self.center, str)
        if not sums:
            return self
        summed = np.sum(sums, axis=0)
        shares = center_from_sums(summed, self.center, names)
        if shares is None:
            return self
        amounts = amounts_from_sums(summed, self.center)
        return replace(self, center=check_center(shares), amounts=amounts)

    def distance_counts(self, source: Compositions) -> Floats | None:
        """Count the data by their distance from the center, if there are any."""
        if isinstance(self.center, str):
            return None
        total = None
        for batch in source.batches():
            ratios, _ = batch.present(None)
            if ratios.size:
                counts = summaries.distance_counts(ratios, self.center)
                total = counts if total is None else total + counts
        return total

    def with_spread(self, counts: Sequence[Floats | None]) -> "Fit":
        """Take the spread from the `distance_counts` of all data."""
        found = [item for item in counts if item is not None]
        if not found:
            return self
        return replace(self, spread=summaries.filling_spread(np.sum(found, axis=0)))


@dataclass(frozen=True, eq=False)
class CenterSums:
    """Sums up one chunk for `Fit.with_center`."""

    rule: CenterRule
    dtype: DTypeLike
    weights: Floats | None = None

    def __call__(self, source: Compositions) -> Floats:
        return center_sums(Weighted(source, self.weights), self.rule, self.dtype)


def read_center(center: object) -> dict[str, Any]:
    """Check a norm's *center*, and return the fields of a `Fit` that it sets."""
    if isinstance(center, str):
        rule = check_choice(center, "center", ["mean", "pooled"])
        return {"center": rule, "labels": None, "amounts": None}
    shares, amounts = check_center(center), given_amounts(center)
    return {"center": shares, "labels": names_of(center), "amounts": amounts}


def labels_of(source: object) -> PartNames | None:
    """Return what the data call their parts, if anything."""
    return getattr(source, "labels", None)


def _summarize_chunks(
    source: Compositions, summarize: Callable[[Compositions], _T]
) -> Sequence[_T]:
    """Summarize a source: chunk by chunk, if it has an ``each`` that does that."""
    each = getattr(source, "each", None)
    return [summarize(source)] if each is None else list(each(summarize))


def _check_order(labels: PartNames, known: PartNames) -> None:
    if order_by_name(labels, known, "The parts", "those of the norm's center"):
        raise ValueError(
            f"The norm's center is for the parts {known}, but the data list them as "
            f"{labels}. Use the same order for both."
        )


class Deferred(Protocol):
    """A dask computation that completes a fit."""

    def compute(self) -> Fit:
        """Run it."""


@dataclass(frozen=True, eq=False)
class NormState:
    """What was asked of a norm, and what it has learned. It is never altered."""

    request: Fit
    fit: Fit
    deferred: Deferred | None = None  #: completes *fit*, once that is needed
    #: The earlier fit, while the new one is provisional: it is restored if the data
    #: are replaced before the norm is used, or if deferred data prove bad.
    fallback: Fit | None = None
