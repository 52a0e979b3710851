"""The norms: the data side of a ternary color scale.

A norm learns what it was told to from the first data that it sees, and then keeps it.
matplotlib shows it an array in `CompositionNorm.autoscale_None`; our own plots ask for
a `PendingFit`, and commit that when nothing can fail any more.

All that a norm knows is one immutable `NormState`. A new state is worked out aside,
and replaces the old one only if that is still in place. So neither an error nor
another thread can leave a norm half fitted.
"""

import copy
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any, Literal, NoReturn, cast

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike, DTypeLike

from .._errors import shown, undo_on_error, warn
from .._input.centers import (
    CenterRule,
    Compositions,
    NoTotalsError,
    Weighted,
)
from .._input.checks import check_choice, check_integer, check_number
from .._input.parts import from_stacked
from .._math.scale import ClassScale, Cut, Scale, SextantScale, TriangleScale
from .._math.summaries import MAX_SPREAD
from .._math.types import BARYCENTER, Array, Floats, Triple
from .._mpl.compat import set_callbacks
from .callstack import calling_mappable, check_seaborn_plot, host_array
from .colormaps import CompositionColormap, check_cmap
from .fit import Deferred, Fit, NormState, PartNames, read_center
from .mappables import (
    COLORBAR_ADVICE,
    IMAGE_ADVICE,
    NormCallbacks,
    data_of_mappables,
    explaining_colorbar,
    is_mesh,
    is_new_array,
    mappable_with_array,
    own_array,
    prepare_mappable,
    prepare_new_mappables,
    read_panels,
    refuse_image_parts,
    set_fit_data,
    set_values,
)
from .packing import SEXTANT_TAG, TERNARY_TAG, Packed, normalize, pack

Center = ArrayLike | Mapping[Any, float] | CenterRule | None
Spread = float | Literal["auto"]

MAX_BREAKS = 100
_LEAST_SPREAD = 1e-30  # that float32 can tell from zero
# One lock for all norms, which keeps them picklable. It guards a single assignment.
_SWAP_LOCK = threading.Lock()


class CompositionNorm(Normalize):
    """What `TernaryNorm` and `SextantNorm` share."""

    _tag: int  #: marks the values that it hands to a colormap

    def __init__(self, center: Center = None) -> None:
        super().__init__(0, 0)
        self._state = NormState(Fit(BARYCENTER, 1.0), Fit(BARYCENTER, 1.0))
        set_callbacks(self, NormCallbacks(_on_new_data))
        if center is not None:
            self.center = center

    @property
    def center(self) -> Floats | None:
        """The shares shown as neutral, or ``None`` until they are learned."""
        center = self._resolved(strict=True).fit.center
        if isinstance(center, str):
            return None
        shares = np.array(center)
        shares.flags.writeable = False
        return shares

    @center.setter
    def center(self, center: Center) -> None:
        self._set_request(**read_center(center))

    @property
    def class_corners(self) -> Floats | None:
        """The shares at the corners of each class, or ``None`` without classes.

        The shape is ``(n_classes, n_corners, 3)``, in the order of the ids that
        `classify` gives.
        """
        scale = self._color_scale
        return scale.corners.copy() if isinstance(scale, ClassScale) else None

    def __call__(self, value: ArrayLike, clip: bool | None = None) -> Any:
        """Turn values from `compose` into the input of a tricolore colormap."""
        with explaining_colorbar(self):
            packed = Packed.read(value)
            if packed.shape:
                self._check_caller()
            state = self._resolved()
            if not state.fit.complete or state.fallback is not None:
                self._fit_in_call(packed)
            return normalize(packed, self._color_scale, self._tag)[()]

    def autoscale(self, A: ArrayLike, weights: ArrayLike | None = None) -> None:
        """Learn a ``"mean"`` or ``"pooled"`` center and an ``"auto"`` spread anew.

        A center or a spread that was given as numbers stays as it is.

        Parameters
        ----------
        A : array-like or list of array-like
            Values from `compose`, or parts of shape (M, N, 3) as for ``pcolormesh``,
            or a Dataset of three. A list holds those of several panels.
        weights : array-like or list of array-like, optional
            How much each composition counts toward the center. For
            ``"pooled"``, each composition's total.
        """
        data = read_panels(self, A, weights)
        if weights is not None and not self._fits_center:
            self._warn_of_weights()
        self._refit(data)

    def autoscale_None(self, A: ArrayLike) -> None:
        """Learn what is still unknown from values from `compose`."""
        with explaining_colorbar(self):
            state = self._resolved()
            if state.fallback is not None and is_new_array(self, A):
                self._swap(state, NormState(state.request, state.fallback))
            self._fit_array(A)
            PendingFit(self, []).commit()  # a provisional fit now stays

    def scaled(self) -> bool:
        """Return False, so that matplotlib shows the norm every new array."""
        return False

    def inverse(self, value: ArrayLike) -> NoReturn:
        """Refuse: a composition has no place on a colorbar."""
        with explaining_colorbar(self):
            raise ValueError(COLORBAR_ADVICE)

    # Hosts read and write limits as a matter of course. Equal limits also keep
    # matplotlib's mouse-over from calling `inverse`.
    @property
    def vmin(self) -> float:
        """Unused; compositions have no limits."""
        return 0.0

    @vmin.setter
    def vmin(self, value: float | None) -> None:
        pass

    vmax = vmin

    def __copy__(self) -> "CompositionNorm":
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        set_callbacks(twin, NormCallbacks(_on_new_data))  # it has no artists yet
        return twin

    # What the rest of the package asks of a norm

    @property
    def _color_scale(self) -> Scale:
        """The scale with which it colors now."""
        return self._scale_for(self._resolved().fit)

    @property
    def _is_fitted(self) -> bool:
        """Whether it knows its center and its spread."""
        return self._resolved().fit.complete

    @property
    def _fits_center(self) -> bool:
        """Whether it was told to take its center from data."""
        return isinstance(self._state.request.center, str)

    @property
    def _part_names(self) -> PartNames | None:
        """The parts, in order, that its center is for, if they have names."""
        return self._state.fit.labels

    def _fit(self, *data: Compositions | Weighted) -> "PendingFit":
        """Check *data*, and work out what the norm would learn from them all."""
        weighted = [d if isinstance(d, Weighted) else Weighted(d) for d in data]
        pending = PendingFit(self, weighted)
        if pending.ignores_weights:
            self._warn_of_weights()
        return pending

    def _refit(self, data: Sequence[Weighted]) -> None:
        """Forget what was learned, and learn it from *data*."""
        request = self._state.request
        fit = request.learn(data, self._dtype)
        self._update(lambda _: NormState(request, fit))

    def _fit_lazily(
        self, names: PartNames | None, graph: Callable[[Fit, DTypeLike], Deferred]
    ) -> tuple[Callable[[Fit], Scale], Fit | Deferred]:
        """Leave what is unknown to the dask computation that *graph* builds.

        Return a function that makes the scale, and the fit to call it with. Later
        changes to the norm affect neither.
        """

        def defer(state: NormState) -> NormState:
            fit = state.fit.with_names([names])
            if state.deferred is not None:
                return state
            if fit.complete:
                return NormState(state.request, fit)
            return NormState(state.request, fit, graph(fit, self._dtype), state.fit)

        state = self._update(defer)
        snapshot = copy.copy(self)
        snapshot._state = NormState(state.request, state.fit)
        return (
            snapshot._scale_for,
            state.fit if state.deferred is None else state.deferred,
        )

    def _restore(self, earlier: "CompositionNorm") -> None:
        """Take the parameters and the fit of an *earlier* copy."""
        self._update(lambda _: earlier._state)

    # The state

    def _swap(self, old: NormState, new: NormState) -> bool:
        """Put *new* in place of *old*; fail if another thread has replaced that."""
        with _SWAP_LOCK:
            if self._state is not old:
                return False
            self._state = new
        if (old.fit.center, old.fit.spread) != (new.fit.center, new.fit.spread):
            self.callbacks.process("changed")
        return True

    def _update(self, change: Callable[[NormState], NormState]) -> NormState:
        """Apply *change* to the current state, and return the result."""
        while True:
            old = self._state
            new = change(old)
            if new is old or self._swap(old, new):
                return new

    def _resolved(self, *, strict: bool = False) -> NormState:
        """Return the state, once any deferred computation has run.

        If its data prove bad, the norm stays as it was; *strict* raises their error.
        """
        while (state := self._state).deferred is not None:
            earlier = NormState(state.request, state.fallback or state.fit)
            try:
                fit = state.deferred.compute()
            except ValueError:
                self._swap(state, earlier)
                if strict:
                    raise
            else:
                had_no_data = isinstance(fit.center, str)  # so their names do not count
                self._swap(
                    state, earlier if had_no_data else NormState(state.request, fit)
                )
        return state

    def _set_request(self, **request: Any) -> None:
        """Change the request, and learn what it leaves open from the mappables."""

        def change(state: NormState) -> NormState:
            fit = replace(state.fit, **request)
            if not fit.complete:
                with suppress(NoTotalsError):  # autoscale can still bring them
                    fit = fit.learn(data_of_mappables(self), self._dtype)
            return NormState(replace(state.request, **request), fit)

        self._resolved()
        self._update(change)

    # The ways in which matplotlib brings data

    def _fit_array(self, array: ArrayLike) -> None:
        """Check an array, and learn from all the data that it belongs to."""
        mappable = mappable_with_array(self, array)
        if mappable is not None and np.ndim(array) == 3:
            if is_mesh(mappable):
                self._compose_mesh(mappable, np.asanyarray(array))
                return
            refuse_image_parts(array)
        packed = Packed.read(array)
        packed.spot_check()
        if mappable is not None:
            prepare_mappable(mappable)
        if not self._is_fitted:
            data = [] if mappable is None else data_of_mappables(self, mappable)
            PendingFit(self, data or [Weighted(packed)]).commit()

    def _compose_mesh(self, mesh: ScalarMappable, cube: Array) -> None:
        """Give a mesh the composed values of the parts that it holds."""
        with undo_on_error() as undo:
            # The old array is gone, and this one would be drawn as red, green and blue.
            undo.callback(lambda: set_values(mesh, np.full(cube.shape[:2], np.nan)))
            parts = from_stacked(host_array(cube), name="The array")
            pending = PendingFit(self, [Weighted(parts)])
            values = pack(parts)
        pending.commit()
        set_values(mesh, values)
        # The parts have the totals, in case a pooled center is asked for later.
        set_fit_data(mesh, Weighted(parts))

    def _fit_provisionally(self, mappable: ScalarMappable) -> None:
        """Learn from a mappable that has just been given this norm, or new data.

        The other of the two may be about to change as well. So the fit is dropped
        if the data are replaced before they are drawn, and what is wrong with them
        is left for the draw to report.
        """
        before, array = self._resolved(), own_array(mappable)
        if array is not None and array.shape[2:] != (3,):
            with suppress(ValueError):
                self.autoscale_None(array)
        elif array is not None and is_mesh(mappable):
            self.autoscale_None(array)
        elif array is not None:
            warn(f"The norm has no effect. {IMAGE_ADVICE}")
        prepare_mappable(mappable)
        after = self._state
        if after.fit != before.fit:
            self._swap(after, replace(after, fallback=before.fallback or before.fit))

    def _fit_in_call(self, packed: Packed) -> None:
        """Learn while being called, since a host without artists does nothing else."""
        PendingFit(self, [] if self._is_fitted else data_of_mappables(self)).commit()
        if self._is_fitted:
            return
        if packed.shape:
            PendingFit(self, [Weighted(packed)]).commit()
        elif np.ma.masked_invalid(packed.array).count():
            packed.spot_check()
            raise ValueError(
                f"{self!r} cannot learn from a single value. Call "
                "norm.autoscale(values) with all the data first."
            )

    def _check_caller(self) -> None:
        """Refuse to hand compositions to an ordinary colormap."""
        check_seaborn_plot(self, _is_ternary)
        caller = calling_mappable(self)
        if caller is None:
            return
        prepare_new_mappables(caller)
        if not _is_ternary(caller.cmap):
            raise ValueError(
                f"cmap={caller.cmap.name!r} cannot color compositions; pass "
                f"cmap='tricolore' or another tricolore colormap along with {self!r}."
            )

    def _warn_of_weights(self) -> None:
        remedy = (
            "use a new norm, or norm.autoscale(values, weights=...) on all the data"
        )
        if not self._fits_center:
            remedy = "pass center='mean' or 'pooled' to the norm"
        warn(
            f"weights are ignored, since {self!r} has its center already. To count "
            f"them, {remedy}."
        )

    # What differs between the norms

    @property
    def _dtype(self) -> DTypeLike:
        """Class edges need float64, while float32 is ample for colors."""
        return float

    def _scale_for(self, fit: Fit) -> Scale:
        """Make the scale. Without data to learn from, it is the plain one."""
        center = BARYCENTER if isinstance(fit.center, str) else fit.center
        return self._make_scale(center, 1.0 if fit.spread == "auto" else fit.spread)

    def _make_scale(self, center: Triple, spread: float) -> Scale:
        raise NotImplementedError

    def _center_repr(self) -> str:
        center = self._state.fit.center
        if isinstance(center, str):
            return repr(center)
        if center == BARYCENTER:
            return "None"
        return f"({', '.join(f'{share:.6g}' for share in center)})"


class PendingFit:
    """What a norm would learn from some data: checked, but not yet committed."""

    def __init__(self, norm: CompositionNorm, data: Sequence[Weighted]) -> None:
        self._norm, self._data = norm, data
        self._compute()

    @property
    def scale(self) -> Scale:
        """The scale with which the norm colors, once this is committed."""
        return self._norm._scale_for(self._after.fit)

    @property
    def ignores_weights(self) -> bool:
        """Whether the data have weights that would have given another center."""
        request, center = self._before.request, self._before.fit.center
        if isinstance(center, str) or all(item.weights is None for item in self._data):
            return False
        if not isinstance(request.center, str):
            return True
        try:
            own = Fit(request.center, 1).learn(self._data, self._norm._dtype).center
        except ValueError:
            return True
        return not isinstance(own, str) and not np.allclose(own, center, 1e-4, 0)

    def commit(self, undo: ExitStack | None = None) -> bool:
        """Change the norm, and tell *undo* how to change it back.

        False means that another thread was first, so that `scale` has changed.
        """
        expected = self._after.fit
        while self._after is not self._before:
            if self._norm._swap(self._before, self._after):
                break
            self._compute()
        if undo is not None:
            undo.callback(self._norm._swap, self._after, self._before)
        return self._after.fit == expected

    def _compute(self) -> None:
        self._before = self._after = state = self._norm._resolved()
        fit = state.fit.learn(self._data, self._norm._dtype)
        if fit != state.fit or state.fallback is not None:
            self._after = replace(state, fit=fit, fallback=None)


def _on_new_data(mappable: ScalarMappable) -> None:
    cast(CompositionNorm, mappable.norm)._fit_provisionally(mappable)


def _is_ternary(cmap: object) -> bool:
    return isinstance(cmap, CompositionColormap)


class TernaryNorm(CompositionNorm):
    """Center, stretch and classify compositions for a ternary colormap.

    Every parameter is also an attribute. Setting one recolors the artists that
    use the norm, and their keys.

    Parameters
    ----------
    center : None, "mean", "pooled" or three positive numbers, default: None
        The composition shown as neutral; ``None`` is equal shares. ``"mean"``
        is the geometric mean and ``"pooled"`` the grand total, or in a plot with
        ``before`` the change of that. Both are learned from the first data, or
        from those of the norm's artists if set later, and then stay; see
        `autoscale`.
    spread : float or "auto", default: 1
        The power, above 0 and up to 1000, that stretches differences from the
        center. ``"auto"`` learns one of at least 1 with which the central 95%
        of the data fill the scale.
    breaks : int, optional
        Cut each side into this many steps, from 2 to 100, which gives
        ``breaks**2`` classes. The default is a continuous scale.
    cut : {"shares", "centered"}, default: "shares"
        Cut the classes from the original shares, as R does, or from the
        centered ones, which spreads unbalanced data over more classes.

    Examples
    --------
    >>> norm = tc.TernaryNorm(center=(4, 24, 72), breaks=4)
    >>> norm.center
    array([0.04, 0.24, 0.72])
    >>> norm
    TernaryNorm(center=(0.04, 0.24, 0.72), spread=1, breaks=4)
    """

    _tag = TERNARY_TAG

    def __init__(
        self,
        center: Center = None,
        spread: Spread = 1,
        breaks: int | None = None,
        *,
        cut: Cut = "shares",
    ) -> None:
        super().__init__()
        self.breaks = breaks
        self.center = center
        self.spread = spread
        self.cut = cut

    @property
    def spread(self) -> float | None:
        """The power that stretches the scale, or ``None`` until it is learned."""
        spread = self._resolved(strict=True).fit.spread
        return None if spread == "auto" else spread

    @spread.setter
    def spread(self, spread: Spread) -> None:
        if isinstance(spread, str):
            self._set_request(spread=check_choice(spread, "spread", ["auto"]))
        elif check_number(spread, "spread", 0, MAX_SPREAD) < _LEAST_SPREAD:
            raise ValueError(
                f"spread={spread:g} makes all data gray; use a number above 0, of at "
                f"least {_LEAST_SPREAD:g}."
            )
        else:
            self._set_request(spread=float(spread))

    @property
    def breaks(self) -> int | None:
        """The number of steps along each side, or ``None`` if continuous."""
        return self._breaks

    @breaks.setter
    def breaks(self, breaks: int | None) -> None:
        if breaks is not None:
            breaks = check_integer(breaks, "breaks", 2, MAX_BREAKS)
        self._breaks = breaks
        self.callbacks.process("changed")

    @property
    def cut(self) -> Cut:
        """Whether classes are cut from the original or the centered shares."""
        return self._cut

    @cut.setter
    def cut(self, cut: Cut) -> None:
        cuts: list[Cut] = ["shares", "centered"]
        self._cut = check_choice(cut, "cut", cuts)
        self.callbacks.process("changed")

    @property
    def _dtype(self) -> DTypeLike:
        return np.float32 if self.breaks is None else float

    def _make_scale(self, center: Triple, spread: float) -> Scale:
        if self.breaks is None:
            return Scale(center, spread)
        return TriangleScale(center, spread, self.breaks, self.cut)

    def _restore(self, earlier: CompositionNorm) -> None:
        super()._restore(earlier)
        if isinstance(earlier, TernaryNorm):
            self.breaks, self.cut = earlier.breaks, earlier.cut

    def __repr__(self) -> str:
        spread = self._state.fit.spread
        return (
            f"{type(self).__name__}(center={self._center_repr()}, "
            f"spread={repr(spread) if spread == 'auto' else f'{spread:.6g}'}, "
            f"breaks={self.breaks}{f', cut={self.cut!r}' * (self.cut != 'shares')})"
        )


class SextantNorm(CompositionNorm):
    """Sort compositions into six classes, by which shares exceed the center's.

    The classes are, in order: the first part; the first and second; the
    second; the second and third; the third; the third and first. A share
    equal to the center's does not exceed it, and the center itself joins the
    first class. Use it with ``cmap="tricolore_sextant"``.

    Parameters
    ----------
    center : None, "mean", "pooled" or three positive numbers, default: None
        As for `TernaryNorm`.

    Examples
    --------
    >>> tc.classify([[60, 20, 20], [10, 45, 45]], tc.SextantNorm())
    array([0, 3])
    """

    _tag = SEXTANT_TAG

    def _make_scale(self, center: Triple, spread: float) -> Scale:
        return SextantScale(center, spread)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(center={self._center_repr()})"


def check_norm(norm: object, name: str = "norm") -> CompositionNorm:
    """Return *norm*, or a new default one for ``None``."""
    if norm is None:
        return TernaryNorm()
    if not isinstance(norm, CompositionNorm):
        raise TypeError(
            f"{name} is {norm!r}, which cannot color compositions; pass "
            "norm=TernaryNorm(...) or norm=SextantNorm(...)."
        )
    return norm


def read_norm(
    norm: object,
    center: Center,
    spread: Spread | None,
    breaks: int | None,
    *,
    change: bool = False,
) -> CompositionNorm:
    """Return *norm*, or the `TernaryNorm` that the other arguments are short for.

    A *change* is small, so by default its spread is learned.
    """
    given = {"center": center, "spread": spread, "breaks": breaks}
    for name, value in given.items():
        if norm is not None and value is not None:
            raise ValueError(
                f"{name}={shown(value)} is short for norm=TernaryNorm({name}=...), so "
                f"it cannot go with norm={norm!r}. Leave one out, and set {name} on "
                "the norm if you keep that."
            )
    if norm is not None:
        return check_norm(norm)
    if spread is None:
        spread = "auto" if change else 1
    return TernaryNorm(center, spread, breaks)


def check_pair(
    norm: object, cmap: object
) -> tuple[CompositionNorm, CompositionColormap]:
    """Return a norm and a colormap that go together."""
    norm, cmap = check_norm(norm), check_cmap(cmap)
    cmap._check_tag(norm._tag)
    return norm, cmap
