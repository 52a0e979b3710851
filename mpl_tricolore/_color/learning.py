"""Learns a norm's center and spread from data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from .._input.options import check_center
from .._input.weights import CenterRule, Source, Weighted, center_from, center_sums
from .._math import summaries
from .._math.types import Floats, Triple


@dataclass(frozen=True)
class Fit:
    """A center and a spread, each given, learned, or waiting to be learned."""

    center: Triple | CenterRule
    spread: float | Literal["auto"]

    @property
    def complete(self) -> bool:
        """Whether nothing is left to learn."""
        return not isinstance(self.center, str) and self.spread != "auto"

    def learn(self, data: Sequence[Weighted], dtype: Any) -> "Fit":
        """Fill in what is missing. Data without a composition change nothing."""
        fit = self
        if isinstance(self.center, str) and data:
            sums = [center_sums(item, self.center, dtype) for item in data]
            fit = fit.with_center(sums, data[0].source.names)
        if self.spread == "auto":
            fit = fit.with_spread([fit.count(item.source) for item in data])
        return fit

    def with_center(self, sums: Sequence[Floats], names: Sequence[str]) -> "Fit":
        """Take the center from the `center_sums` of all data."""
        assert isinstance(self.center, str)
        shares = center_from(np.sum(sums, axis=0), self.center, names)
        return self if shares is None else replace(self, center=check_center(shares))

    def count(self, source: Source) -> Floats | None:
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
        """Take the spread from the `count` of all data."""
        found = [item for item in counts if item is not None]
        if not found:
            return self
        return replace(self, spread=summaries.filling_spread(np.sum(found, axis=0)))
