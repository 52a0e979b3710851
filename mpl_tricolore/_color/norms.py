"""The norms: the data side of a ternary color scale."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, NoReturn, cast

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike, DTypeLike

from .._errors import warn
from .._input.centers import (
    CenterRule,
    Compositions,
    NoTotalsError,
    Weighted,
    check_center,
    read_weights,
)
from .._input.checks import check_choice, check_integer, check_number
from .._input.names import names_of
from .._input.parts import from_stacked
from .._math.scale import ClassScale, Cut, Scale, SextantScale, TriangleScale
from .._math.summaries import MAX_SPREAD
from .._math.types import BARYCENTER, Array, Floats, Triple
from .callstack import calling_mappable, check_seaborn_plot, host_array
from .colormaps import CompositionColormap, check_cmap, check_tag
from .fit import Fit, Memory, NormState, PartNames, PendingFit
from .mappables import (
    COLORBAR_ADVICE,
    IMAGE_ADVICE,
    NormCallbacks,
    data_of_mappables,
    get_fit_data,
    is_mesh,
    is_new_array,
    mappable_with_array,
    own_array,
    prepare_mappable,
    prepare_new_mappables,
    refuse_colorbar,
    refuse_image_parts,
    set_fit_data,
    set_values,
)
from .packing import SEXTANT_TAG, TERNARY_TAG, Packed, as_panels, normalize, pack

Center = ArrayLike | Mapping[Any, float] | CenterRule | None

MAX_BREAKS = 100

_ABOVE_COMPOSED = 2.0**-50
Study = Callable[[Sequence[Weighted]], PendingFit]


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
        data = read_panels(self, A, weights)
        request = self._memory.state.request
        if weights is not None and not isinstance(request.center, str):
            _warn_of_weights(self)
        fit = request.learn(data, self._dtype)
        self._memory.update(lambda state: NormState(request, fit))

    def autoscale_None(self, A: ArrayLike) -> None:
        """Learn what is still unknown from values from `compose`."""
        state = self._memory.settled()
        if state.fallback is not None and is_new_array(self, A):
            self._memory.swap(state, NormState(state.request, state.fallback))
        attach(self, A, self._study, learns=not has_learned(self))
        self._study([]).teach()  # what was learned on trial now stays

    def scaled(self) -> bool:
        """Return False, so that matplotlib shows the norm every new array."""
        return False

    def inverse(self, value: ArrayLike) -> NoReturn:
        """Refuse: a composition has no place on a colorbar."""
        raise ValueError(COLORBAR_ADVICE)

    # Hosts read and write limits as a matter of course. Equal limits also keep
    # matplotlib's mouse-over from calling `inverse`.
    @property
    def vmin(self) -> float:
        """Unused; compositions have no limits."""
        return 0.0

    @vmin.setter
    def vmin(self, value: float | None) -> None:
        refuse_colorbar(self)  # every colorbar begins by setting the limits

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
        vars(self)["callbacks"] = NormCallbacks(_adopt)
        self._memory = Memory(state, self.callbacks)

    def _ask(self, **request: Any) -> None:
        """Change the request, and learn what it leaves open from the artists."""

        def change(state: NormState) -> NormState:
            fit = replace(state.fit, **request)
            if not fit.complete:
                with suppress(NoTotalsError):  # autoscale can still bring them
                    fit = fit.learn(data_of_mappables(self), self._dtype)
            return NormState(replace(state.request, **request), fit)

        self._memory.settled()
        self._memory.update(change)

    def _study(self, data: Sequence[Weighted]) -> PendingFit:
        return PendingFit(self._memory, data, self._dtype, self._scale_for)

    def _learn_late(self, packed: Packed) -> None:
        """Learn in a call, which is all that a host without artists makes."""
        self._study([] if has_learned(self) else data_of_mappables(self)).teach()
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
        check_seaborn_plot(self, _suits)
        user = calling_mappable(self)
        if user is None:
            return
        prepare_new_mappables(user)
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
    adopt(mappable)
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


class TernaryNorm(CompositionNorm):
    """Center, stretch and classify compositions for a ternary colormap.

    Every parameter is also an attribute. Setting one recolors the artists that
    use the norm, and their keys.

    Parameters
    ----------
    center : None, "mean", "pooled" or three positive numbers, default: None
        The composition shown as neutral; ``None`` is equal shares. ``"mean"``
        is the geometric mean and ``"pooled"`` the grand total. Both are learned
        from the first data, or from those of the norm's artists if set later,
        and then stay; see `autoscale`.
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
        spread: float | Literal["auto"] = 1,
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
        spread = memory_of(self).settled(strict=True).fit.spread
        return None if spread == "auto" else spread

    @spread.setter
    def spread(self, spread: float | Literal["auto"]) -> None:
        if isinstance(spread, str):
            self._ask(spread=check_choice(spread, "spread", ["auto"]))
        elif check_number(spread, "spread", 0, MAX_SPREAD) == 0:
            raise ValueError("spread=0 makes all data gray; use a number above 0.")
        else:
            self._ask(spread=float(spread))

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

    def _build(self, center: Triple, spread: float) -> Scale:
        if self.breaks is None:
            return Scale(center, spread)
        return TriangleScale(center, spread, self.breaks, self.cut)

    def __repr__(self) -> str:
        spread = memory_of(self).state.fit.spread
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

    def _build(self, center: Triple, spread: float) -> Scale:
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


def check_pair(
    norm: object, cmap: object
) -> tuple[CompositionNorm, CompositionColormap]:
    """Return a norm and a colormap that go together."""
    norm, cmap = check_norm(norm), check_cmap(cmap)
    check_tag(cmap, tag_of(norm))
    return norm, cmap


def restore(norm: CompositionNorm, earlier: CompositionNorm) -> None:
    """Give *norm* the parameters and the knowledge of an *earlier* copy of it."""
    memory_of(norm).update(lambda _: memory_of(earlier).state)
    if isinstance(norm, TernaryNorm) and isinstance(earlier, TernaryNorm):
        norm.breaks, norm.cut = earlier.breaks, earlier.cut


def attach(norm: Normalize, array: ArrayLike, study: Study, *, learns: bool) -> None:
    """Check an array that *norm* is shown, and learn from all of it if *learns*."""
    mappable = mappable_with_array(norm, array)
    if mappable is not None and np.ndim(array) == 3:
        if is_mesh(mappable):
            _compose_on(mappable, np.asanyarray(array), study)
            return
        refuse_image_parts(array)
    packed = Packed.read(array)
    packed.spot_check()
    if mappable is not None:
        prepare_mappable(mappable)
    if learns:
        whole = [] if mappable is None else data_of_mappables(norm, mappable)
        study(whole or [Weighted(packed)]).teach()


def adopt(mappable: ScalarMappable) -> None:
    """Show a norm the data of a mappable that has just been given the one or other.

    Other data may be about to follow, so what is wrong with these is left for the
    draw to report.
    """
    array = own_array(mappable)
    if array is not None and array.shape[2:] != (3,):
        with suppress(ValueError):
            mappable.norm.autoscale_None(array)
    elif array is not None and is_mesh(mappable):
        mappable.norm.autoscale_None(array)
    elif array is not None:
        warn(f"The norm has no effect. {IMAGE_ADVICE}")
    prepare_mappable(mappable)


def read_panels(
    norm: Normalize, values: ArrayLike, weights: ArrayLike | None
) -> list[Weighted]:
    """Read the arguments of ``autoscale``."""
    panels = as_panels(values)
    factors: Any = [weights] if panels is not values else weights
    if weights is None:
        factors = [None] * len(panels)
    if len(factors) != len(panels):
        raise ValueError(
            f"weights has {len(factors)} items for {len(panels)} arrays of values; "
            "give a list with one array of weights for each."
        )
    return [_read_panel(norm, *pair) for pair in zip(panels, factors, strict=True)]


def _read_panel(
    norm: Normalize, values: ArrayLike, weights: ArrayLike | None
) -> Weighted:
    mappable = mappable_with_array(norm, values)
    if mappable is not None and weights is None:
        declared = get_fit_data(mappable)
        if declared is not None:
            return declared
    packed = Packed.read(values)
    if packed.shape[2:] == (3,) and (packed.array > _ABOVE_COMPOSED).any():
        parts = from_stacked(values, name="A")
        return Weighted(parts, read_weights(weights, parts.shape, parts.template))
    packed.spot_check()
    return Weighted(packed, read_weights(weights, packed.shape, values))


def _compose_on(mesh: ScalarMappable, cube: Array, study: Study) -> None:
    """Give a mesh the composed values of the parts that it holds."""
    try:
        parts = from_stacked(host_array(cube), name="The array")
        lesson = study([Weighted(parts)])
        values = pack(parts)
    except ValueError:
        # The old array is gone, and this one would be drawn as red, green and blue.
        set_values(mesh, np.full(cube.shape[:2], np.nan))
        raise
    lesson.teach()
    set_values(mesh, values)
    # The parts have the totals, in case a pooled center is asked for later.
    set_fit_data(mesh, Weighted(parts))
