"""What the norms share: matplotlib's `Normalize` protocol, and learning."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NoReturn, cast

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike, DTypeLike

from .._input.names import names_of
from .._input.options import check_center, check_choice
from .._input.warning import warn
from .._input.weights import CenterRule, Compositions, NoTotalsError, Weighted
from .._math.scale import ClassScale, Scale
from .._math.types import BARYCENTER, Floats, Triple
from . import attaching, hosts
from .colormaps import CompositionColormap
from .learning import Fit, PartNames
from .memory import Memory, NormState, PendingFit
from .normalizing import normalize
from .packing import Packed

Center = ArrayLike | Mapping[Any, float] | CenterRule | None


class CompositionNorm(Normalize):
    """What `TernaryNorm` and `SextantNorm` share."""

    _tag: int

    def __init__(self, center: Center = None) -> None:
        super().__init__(0, 0)
        self._remember(NormState(Fit(BARYCENTER, 1.0), Fit(BARYCENTER, 1.0)))
        if center is not None:
            self.center = center

    @property
    def center(self) -> Floats | None:
        """The shares shown as neutral, or ``None`` until they are learned."""
        center = self._memory.settled(strict=True).fit.center
        if isinstance(center, str):
            return None
        shares = np.array(center)
        shares.flags.writeable = False
        return shares

    @center.setter
    def center(self, center: Center) -> None:
        if isinstance(center, str):
            rules: list[CenterRule] = ["mean", "pooled"]
            self._ask(center=check_choice(center, "center", rules), labels=None)
        else:
            self._ask(center=check_center(center), labels=names_of(center))

    @property
    def class_corners(self) -> Floats | None:
        """The shares at the corners of each class, or ``None`` without classes.

        The shape is ``(n_classes, n_corners, 3)``, in the order of the ids that
        `classify` gives.
        """
        scale = scale_of(self)
        return scale.corners.copy() if isinstance(scale, ClassScale) else None

    def __call__(self, value: ArrayLike, clip: bool | None = None) -> Any:
        """Turn values from `compose` into the input of a tricolore colormap."""
        packed = Packed.read(value)
        if packed.shape:
            self._check_caller()
        state = self._memory.settled()
        if not state.fit.complete or state.fallback is not None:
            self._learn_late(packed)
        return normalize(packed, scale_of(self), self._tag)[()]

    def autoscale(self, A: ArrayLike, weights: ArrayLike | None = None) -> None:
        """Learn a ``"mean"`` or ``"pooled"`` center and an ``"auto"`` spread anew.

        A center or a spread that was given as numbers stays as it is.

        Parameters
        ----------
        A : array-like or list of array-like
            Values from `compose`, or parts of shape (M, N, 3) as for ``pcolormesh``.
            A list holds those of several panels.
        weights : array-like or list of array-like, optional
            How much each composition counts toward the center. For
            ``"pooled"``, each composition's total.
        """
        data = attaching.read_panels(self, A, weights)
        request = self._memory.state.request
        if weights is not None and not isinstance(request.center, str):
            _warn_of_weights(self)
        fit = request.learn(data, self._dtype)
        self._memory.update(lambda state: NormState(request, fit))

    def autoscale_None(self, A: ArrayLike) -> None:
        """Learn what is still unknown from values from `compose`."""
        state = self._memory.settled()
        if state.fallback is not None and hosts.is_new_array(self, A):
            self._memory.swap(state, NormState(state.request, state.fallback))
        attaching.attach(self, A, self._study, learns=not has_learned(self))
        self._study([]).teach()  # what was learned on trial now stays

    def scaled(self) -> bool:
        """Return False, so that matplotlib shows the norm every new array."""
        return False

    def inverse(self, value: ArrayLike) -> NoReturn:
        """Refuse: a composition has no place on a colorbar."""
        raise ValueError(hosts.COLORBAR_ADVICE)

    # Hosts read and write limits as a matter of course. Equal limits also keep
    # matplotlib's mouse-over from calling `inverse`.
    @property
    def vmin(self) -> float:
        """Unused; compositions have no limits."""
        return 0.0

    @vmin.setter
    def vmin(self, value: float | None) -> None:
        hosts.refuse_colorbar(self)  # every colorbar begins by setting the limits

    vmax = vmin

    def __copy__(self) -> "CompositionNorm":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin._remember(self._memory.state)
        return twin

    @property
    def _dtype(self) -> DTypeLike:
        """Class edges need float64, while float32 is ample for colors."""
        return float

    def _remember(self, state: NormState) -> None:
        vars(self)["callbacks"] = hosts.NormCallbacks(_adopt)
        self._memory = Memory(state, self.callbacks)

    def _ask(self, **request: Any) -> None:
        """Change the request, and learn what it leaves open from the artists."""

        def change(state: NormState) -> NormState:
            fit = replace(state.fit, **request)
            if not fit.complete:
                with suppress(NoTotalsError):  # autoscale can still bring them
                    fit = fit.learn(hosts.data_of_mappables(self), self._dtype)
            return NormState(replace(state.request, **request), fit)

        self._memory.settled()
        self._memory.update(change)

    def _study(self, data: Sequence[Weighted]) -> PendingFit:
        return PendingFit(self._memory, data, self._dtype, self._scale_for)

    def _learn_late(self, packed: Packed) -> None:
        """Learn in a call, which is all that a host without artists makes."""
        self._study([] if has_learned(self) else hosts.data_of_mappables(self)).teach()
        if has_learned(self):
            return
        if packed.shape:
            self._study([Weighted(packed)]).teach()
        elif np.ma.masked_invalid(packed.array).count():
            packed.spot_check()
            raise ValueError(
                f"{self!r} cannot learn from a single value. Call "
                "norm.autoscale(values) with all the data first."
            )

    def _check_caller(self) -> None:
        """Refuse to hand compositions to an ordinary colormap."""
        hosts.check_seaborn_plot(self, _suits)
        user = hosts.calling_mappable(self)
        if user is None:
            return
        hosts.prepare_new_mappables(user)
        if not _suits(user.cmap):
            raise ValueError(
                f"cmap={user.cmap.name!r} cannot color compositions; pass "
                f"cmap='tricolore' or another tricolore colormap along with {self!r}."
            )

    def _scale_for(self, fit: Fit) -> Scale:
        """Build the scale. Without data to learn from, it is the plain one."""
        center = BARYCENTER if isinstance(fit.center, str) else fit.center
        return self._build(center, 1.0 if fit.spread == "auto" else fit.spread)

    def _build(self, center: Triple, spread: float) -> Scale:
        raise NotImplementedError

    def _center_repr(self) -> str:
        center = self._memory.state.fit.center
        if isinstance(center, str):
            return repr(center)
        if center == BARYCENTER:
            return "None"
        return f"({', '.join(f'{share:.6g}' for share in center)})"


def study(norm: CompositionNorm, *data: Compositions | Weighted) -> PendingFit:
    """Check *data* against *norm*, and work out what it would learn from them all.

    A source with a method ``each(summarize)`` is summarized chunk by chunk.
    """
    lesson = norm._study([d if isinstance(d, Weighted) else Weighted(d) for d in data])
    if lesson.ignores_weights:
        _warn_of_weights(norm)
    return lesson


def scale_of(norm: CompositionNorm) -> Scale:
    """Return the scale with which *norm* colors now."""
    return norm._scale_for(norm._memory.settled().fit)


def has_learned(norm: CompositionNorm) -> bool:
    """Test that *norm* knows its center and its spread."""
    return norm._memory.settled().fit.complete


def learns_center(norm: CompositionNorm) -> bool:
    """Test whether *norm* was told to take its center from data."""
    return isinstance(norm._memory.state.request.center, str)


def learned_labels(norm: CompositionNorm) -> PartNames | None:
    """Return the parts, in order, that the norm's center is for, if it has names."""
    return norm._memory.state.fit.labels


def memory_of(norm: CompositionNorm) -> Memory:
    """Return what holds the state of *norm*, to defer learning or to go back."""
    return norm._memory


def dtype_of(norm: CompositionNorm) -> DTypeLike:
    """Return the precision in which *norm* learns."""
    return norm._dtype


def scale_for(norm: CompositionNorm, fit: Fit) -> Scale:
    """Return the scale with which *norm* would color, if it knew *fit*."""
    return norm._scale_for(fit)


def tag_of(norm: CompositionNorm) -> int:
    """Return the mark on the values that *norm* hands to a colormap."""
    return norm._tag


def _adopt(mappable: ScalarMappable) -> None:
    """Learn from a mappable's data, unless they are replaced before they are used."""
    memory = memory_of(cast(CompositionNorm, mappable.norm))
    before = memory.settled()
    attaching.adopt(mappable)
    after = memory.state
    if after.fit != before.fit:
        memory.swap(after, replace(after, fallback=before.fallback or before.fit))


def _suits(cmap: object) -> bool:
    return isinstance(cmap, CompositionColormap)


def _warn_of_weights(norm: CompositionNorm) -> None:
    remedy = "use a new norm, or norm.autoscale(values, weights=...) on all the data"
    if not learns_center(norm):
        remedy = "pass center='mean' or 'pooled' to the norm"
    warn(
        f"weights are ignored, since {norm!r} has its center already. To count them, "
        f"{remedy}."
    )
