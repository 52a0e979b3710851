"""Learns a center and a spread from data. Nothing here changes a norm."""

import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from types import TracebackType
from typing import Literal, Protocol, TypeVar

import numpy as np
from matplotlib.cbook import CallbackRegistry
from numpy.typing import DTypeLike

from .._input.centers import (
    CenterRule,
    Compositions,
    Weighted,
    center_from_sums,
    center_sums,
    check_center,
)
from .._input.names import order_by_name
from .._math import summaries
from .._math.scale import Scale
from .._math.types import Floats, Triple

_T = TypeVar("_T")
PartNames = tuple[Hashable, ...]

# One lock for all norms, which keeps them picklable. It guards a single assignment.
_SWAP = threading.Lock()


@dataclass(frozen=True)
class Fit:
    """A center and a spread, each given, learned, or waiting to be learned."""

    center: Triple | CenterRule
    spread: float | Literal["auto"]
    labels: PartNames | None = None  #: the parts that the center is for

    @property
    def complete(self) -> bool:
        """Whether nothing is left to learn."""
        return not isinstance(self.center, str) and self.spread != "auto"

    def learn(self, data: Sequence[Weighted], dtype: DTypeLike) -> "Fit":
        """Fill in what is missing. Data without a composition change nothing."""
        fit = self.named([labels_of(item.source) for item in data])
        if isinstance(self.center, str) and data:
            sums = [
                piece
                for source, weights in data
                for piece in _summarize_chunks(
                    source, partial(sum_chunk, self.center, dtype, weights)
                )
            ]
            fit = fit.with_center(sums, data[0].source.names)
        if self.spread == "auto":
            fit = fit.with_spread(
                [n for d in data for n in _summarize_chunks(d.source, fit.count)]
            )
        return self if isinstance(fit.center, str) else fit

    def named(self, all_labels: Sequence[PartNames | None]) -> "Fit":
        """Refuse parts in another order; note their names for a center to come."""
        known = self.labels
        for labels in filter(None, all_labels):
            if known is not None:
                _check_order(labels, known)
            elif isinstance(self.center, str):
                known = labels
        return self if known is self.labels else replace(self, labels=known)

    def with_center(self, sums: Sequence[Floats], names: Sequence[str]) -> "Fit":
        """Take the center from the `sum_chunk` of all data."""
        assert isinstance(self.center, str)
        if not sums:
            return self
        shares = center_from_sums(np.sum(sums, axis=0), self.center, names)
        return self if shares is None else replace(self, center=check_center(shares))

    def count(self, source: Compositions) -> Floats | None:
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


def sum_chunk(
    rule: CenterRule, dtype: DTypeLike, weights: Floats | None, source: Compositions
) -> Floats:
    """Return one chunk's contribution to `Fit.with_center`."""
    return center_sums(Weighted(source, weights), rule, dtype)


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
    """What was asked of a norm, and what it has learned."""

    request: Fit
    fit: Fit
    deferred: Deferred | None = None
    #: What to go back to if the data are replaced before the norm is used.
    fallback: Fit | None = None


@dataclass(eq=False)
class Memory:
    """Holds a norm's state, and tells its listeners when the colors change."""

    state: NormState
    callbacks: CallbackRegistry

    def swap(self, old: NormState, new: NormState) -> bool:
        """Put *new* in place of *old*; fail if another thread has replaced that."""
        with _SWAP:
            if self.state is not old:
                return False
            self.state = new
        if (old.fit.center, old.fit.spread) != (new.fit.center, new.fit.spread):
            self.callbacks.process("changed")
        return True

    def update(self, change: Callable[[NormState], NormState]) -> NormState:
        """Apply *change* to the current state, and return the result."""
        while True:
            old = self.state
            new = change(old)
            if new is old or self.swap(old, new):
                return new

    def settled(self, *, strict: bool = False) -> NormState:
        """Return the state, once any deferred learning has run.

        Data that prove bad then teach nothing. If *strict*, their error is raised.
        """
        while (state := self.state).deferred is not None:
            try:
                fit = state.deferred.compute()
            except ValueError:
                self.swap(state, NormState(state.request, state.fallback or state.fit))
                if strict:
                    raise
            else:
                empty = isinstance(
                    fit.center, str
                )  # then the names do not count either
                self.swap(
                    state, NormState(state.request, (empty and state.fallback) or fit)
                )
        return state


class PendingFit:
    """What a norm would learn from some data, checked but not yet taught.

    Call `teach` when nothing can fail any more. Or use the lesson as a context
    manager, which teaches on entry and takes that back if the block raises.
    """

    def __init__(
        self,
        memory: Memory,
        data: Sequence[Weighted],
        dtype: DTypeLike,
        build: Callable[[Fit], Scale],
    ) -> None:
        self._memory, self._data, self._dtype, self._build = memory, data, dtype, build
        self._prepare()

    @property
    def scale(self) -> Scale:
        """The scale with which the norm colors, once it is taught."""
        return self._build(self._after.fit)

    @property
    def ignores_weights(self) -> bool:
        """Whether the data have weights that would have given another center."""
        request, center = self._before.request, self._before.fit.center
        if isinstance(center, str) or all(item.weights is None for item in self._data):
            return False
        if not isinstance(request.center, str):
            return True
        try:
            own = Fit(request.center, 1).learn(self._data, self._dtype).center
        except ValueError:
            return True
        return not isinstance(own, str) and not np.allclose(own, center, 1e-4, 0)

    def teach(self) -> bool:
        """Teach the norm. False means that `scale` changed: another thread won."""
        promised = self._after.fit
        while self._after is not self._before:
            if self._memory.swap(self._before, self._after):
                break
            self._prepare()
        return self._after.fit == promised

    def __enter__(self) -> "PendingFit":
        self.teach()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if error is not None:
            self._memory.swap(self._after, self._before)

    def _prepare(self) -> None:
        self._before = self._after = state = self._memory.settled()
        fit = state.fit.learn(self._data, self._dtype)
        if fit != state.fit or state.fallback is not None:
            self._after = replace(state, fit=fit, fallback=None)
