"""Colors items that each add up several rows or cells: hexagons, tiles and pixels.

Sums lose what a center needs to know of the rows. So a plot also adds up the rows'
shares times their weights, and hands on what it has found out about their whole.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from matplotlib.colors import Colormap

from ..._color.fit import CenterSums
from ..._color.norms import CompositionNorm
from ..._input.centers import NEARLY_ALL, CenterRule, Compositions, count_wholes
from ..._input.parts import Parts, Whole
from ..._input.totals import sample_rows, stack_rows
from ..._key.options import KeyOptions
from ..._math.aitchison import close
from ..._math.types import Floats
from .coloring import Coloring
from .fade import FadeMapping

#: Sums up compositions for a norm, in a way that adds up over chunks.
Summarize = Callable[[Compositions], Floats | None]


def center_rule(summarize: Summarize) -> CenterRule | None:
    """Return the center that a norm is summing up for, or ``None`` for its spread."""
    return summarize.rule if isinstance(summarize, CenterSums) else None


def with_weights(summarize: Summarize, weights: Floats | None) -> Summarize:
    """Have the sums for a center count one chunk by its own *weights*."""
    if isinstance(summarize, CenterSums):
        return replace(summarize, weights=weights)
    return summarize


def check_some_weight(found: object) -> None:
    """Refuse weights unless a positive one was *found*."""
    if not found:
        raise ValueError(
            "weights are all zero or missing where there are parts; give some positive "
            "ones."
        )


def whole_of_rows(parts: Parts) -> Whole:
    """Return the rows' whole. Those whose totals are about 1 or 100 are shares too."""
    rows = sample_rows(parts.arrays[0].size)
    amounts = stack_rows(parts.arrays, rows)
    amounts = amounts[np.isfinite(amounts).all(axis=1) & amounts.any(axis=1)]
    shares = max(count_wholes(amounts.sum(axis=1), amounts)) > NEARLY_ALL * len(amounts)
    return parts.whole._replace(shares=parts.whole.shares or shares)


def weigh_shares(amounts: Floats, weights: Floats) -> Floats:
    """Scale each row of *amounts* so that its weight is its total; zero if missing."""
    weighted: Floats = np.nan_to_num(close(amounts) * weights[:, None])
    return weighted


@dataclass(frozen=True)
class _PartsOfRows(Parts):
    """Sums whose pooled center is that of the rows behind them."""

    pooled: Floats | None = None  #: the three amounts of all rows together
    pooled_before: Floats | None = None

    def each(self, summarize: Summarize) -> list[Floats | None]:
        """Sum up for a norm, which asks this of any source that has the method."""
        if self.pooled is None or center_rule(summarize) != "pooled":
            return [summarize(self)]
        everything = Parts(tuple(self.pooled[:, None]), self.names, scaled=True)
        if self.pooled_before is not None:
            before = replace(everything, arrays=tuple(self.pooled_before[:, None]))
            change = replace(everything, dates=(everything, before))
            return [with_weights(summarize, None)(change)]
        return [with_weights(summarize, self.pooled.sum(keepdims=True))(everything)]


class ItemSums(NamedTuple):
    """The sums in each item, of shape ``(items, 3)``."""

    now: Floats
    before: Floats | None = None
    weighted: Floats | None = None  #: of `weigh_shares`
    weighted_before: Floats | None = None

    def coloring(
        self,
        labels: Sequence[Hashable] | None,
        whole: Whole,
        norm: CompositionNorm,
        cmap: str | Colormap,
        *,
        items: str,
        zero_remedy: str,
        fading: FadeMapping | None,
        hatch: str | None,
        key_options: KeyOptions,
    ) -> Coloring:
        """Color the *items*, given what is known of the rows' *whole*.

        Amounts add up as they are. Shares add up only with their weights, so these
        then count within each item too, even if no center is learned.
        """
        now, before, weights = self.now, self.before, None
        if self.weighted is not None:
            weights = self.weighted.sum(axis=1)
            if whole.shares:
                # An item without weights keeps its plain sums, and a gap stays one.
                weighed = weights[:, None] > 0
                now = np.where(weighed & ~np.isnan(now), self.weighted, now)
                if before is not None and self.weighted_before is not None:
                    known = weighed & ~np.isnan(before)
                    before = np.where(known, self.weighted_before, before)
                weights = weights if norm._fits_center else None
        own = None if labels is None else tuple(labels)
        names = tuple(f"part {label!r}" for label in own or "ABC")
        parts = _PartsOfRows(tuple(now.T), names, labels=own, whole=whole, scaled=True)
        earlier = None
        if before is not None:
            _refuse_zeros(before, names, items, zero_remedy)
            earlier = Parts(tuple(before.T), names)
            colored = (now.sum(axis=1) > 0) & (before.sum(axis=1) > 0)
            if self.weighted is not None and self.weighted_before is not None:
                now, before = self.weighted, self.weighted_before
            if self.weighted is not None or not whole.shares:
                end, start = now[colored].sum(axis=0), before[colored].sum(axis=0)
                parts = replace(parts, pooled=end, pooled_before=start)
        elif self.weighted is not None:
            parts = replace(parts, pooled=self.weighted.sum(axis=0))
        elif not whole.shares:  # though each item may happen to hold just one
            parts = replace(parts, pooled=now[~np.isnan(now).any(axis=1)].sum(axis=0))
        return Coloring.of_parts(
            parts,
            own or "ABC",
            norm,
            cmap,
            before=earlier,
            weights=weights,
            fading=fading,
            hatch=hatch,
            key_options=key_options,
        )


def _refuse_zeros(
    before: Floats, names: Sequence[str], items: str, remedy: str
) -> None:
    zeros = ((before == 0) & (before.sum(axis=1, keepdims=True) > 0)).sum(axis=0)
    if zeros.any():
        raise ValueError(
            f"In before, {names[zeros.argmax()]} is zero in {zeros.max():,} of "
            f"{len(before):,} {items}, and a ratio to zero is undefined. {remedy}"
        )
