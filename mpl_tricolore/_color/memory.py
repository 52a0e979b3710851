"""What a norm knows, and the one way in which that changes.

A state is never altered. A new one is worked out aside, and replaces the old
one only if that is still in place, so neither an error nor another thread can
leave a norm half taught.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from types import TracebackType
from typing import Protocol

import numpy as np
from matplotlib.cbook import CallbackRegistry
from numpy.typing import DTypeLike

from .._input.weights import Weighted
from .._math.scale import Scale
from .learning import Fit

# One lock for all norms, which keeps them picklable. It guards a single assignment.
_SWAP = threading.Lock()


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
