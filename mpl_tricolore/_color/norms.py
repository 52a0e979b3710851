"""The norms: the data side of a ternary color scale."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NoReturn

import numpy as np
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._input.options import check_center, check_choice, check_integer, check_number
from .._input.parts import Parts
from .._input.weights import CenterRule, Weighted, read_weights
from .._math.scale import ClassScale, Cut, Scale, SextantScale, TriangleScale
from .._math.summaries import MAX_SPREAD
from .._math.types import BARYCENTER, Floats, Triple
from . import hosts, normed
from .colormaps import CompositionColormap, check_cmap
from .learning import Fit
from .packing import Packed, as_panels
from .readout import attach_readout

MAX_BREAKS = 100
Center = ArrayLike | CenterRule | None


class CompositionNorm(Normalize):
    """What `TernaryNorm` and `SextantNorm` share."""

    _tag: int

    def __init__(self, center: Center = None) -> None:
        super().__init__(0, 0)
        self._request = self._known = Fit(BARYCENTER, 1.0)
        self._deferred: Any = None  # a dask computation that completes the fit
        self.center = center

    @property
    def center(self) -> Floats | None:
        """The shares shown as neutral, or ``None`` until they are learned."""
        center = self._fit.center
        if isinstance(center, str):
            return None
        shares = np.array(center)
        shares.flags.writeable = False
        return shares

    @center.setter
    def center(self, center: Center) -> None:
        labels = center.keys() if hasattr(center, "keys") else None  # type: ignore[union-attr]
        self._part_labels = None if labels is None else tuple(labels)
        if isinstance(center, str):
            rules: list[CenterRule] = ["mean", "pooled"]
            self._ask(center=check_choice(center, "center", rules))
        else:
            self._ask(center=check_center(center))

    @property
    def class_corners(self) -> Floats | None:
        """The shares at the corners of each class, or ``None`` without classes.

        The shape is ``(n_classes, n_corners, 3)``, in the order of the ids that
        `classify` gives.
        """
        scale = self._current_scale
        return scale.corners.copy() if isinstance(scale, ClassScale) else None

    def __call__(self, value: ArrayLike, clip: bool | None = None) -> Any:
        """Turn values from `compose` into the input of a tricolore colormap."""
        packed = Packed.read(value)
        self._greet_users()
        if packed.shape:
            self._learn_from(packed)
        elif not self._fit.complete and np.ma.masked_invalid(packed.array).count():
            packed.spot_check()
            raise ValueError(
                f"{self!r} cannot learn from a single value. Call "
                "norm.autoscale(values) with all the data first."
            )
        scale = self._current_scale
        result = np.empty(packed.shape)
        flat = result.reshape(-1)
        any_missing = False
        if isinstance(scale, ClassScale):
            table = normed.encode(scale.class_shares, self._tag)
        for batch in packed.batches():
            if isinstance(scale, ClassScale):
                ids = scale.ids(batch.ratios.astype(float), packed.tolerance)
                flat[batch.where] = table.take(ids)
            else:
                normed.encode(scale.shares(batch.ratios), self._tag, flat[batch.where])
            if batch.missing is not None:
                any_missing = True
                np.copyto(flat[batch.where], np.nan, where=batch.missing)
        self._refuse_scalar_colormap()
        return np.ma.array(
            result, mask=np.isnan(result) if any_missing else np.ma.nomask
        )[()]

    def autoscale(self, A: ArrayLike, weights: ArrayLike | None = None) -> None:
        """Learn a ``"mean"`` or ``"pooled"`` center and an ``"auto"`` spread anew.

        A center or a spread that was given as numbers stays as it is.

        Parameters
        ----------
        A : array-like or list of array-like
            Values from `compose`; a list holds those of several panels.
        weights : array-like or list of array-like, optional
            How much each composition counts toward the center. For
            ``"pooled"``, each composition's total.
        """
        panels = as_panels(A)
        factors: Any = [weights] if panels is not A else weights
        if weights is None:
            factors = [None] * len(panels)
        if len(factors) != len(panels):
            raise ValueError(
                f"weights has {len(factors)} items for {len(panels)} arrays of values; "
                "give a list with one array of weights for each."
            )
        data = []
        for values, factor in zip(panels, factors, strict=True):
            packed = Packed.read(values)
            packed.spot_check()
            data.append(Weighted(packed, read_weights(factor, packed.shape, values)))
        if isinstance(self._request.center, str):
            self._part_labels = None
        self._set_fit(self._request.learn(data, self._dtype))

    def autoscale_None(self, A: ArrayLike) -> None:
        """Learn what is still unknown from values from `compose`."""
        packed = Packed.read(A)
        packed.spot_check()
        self._greet_users()
        self._learn_from(packed)

    def scaled(self) -> bool:
        """Return False, so that matplotlib shows the norm every new array."""
        return False

    def inverse(self, value: ArrayLike) -> NoReturn:
        """Refuse: a composition has no place on a colorbar."""
        raise ValueError(
            "A colorbar cannot show three-part compositions; call "
            "mpl_tricolore.colorkey(mappable) instead. To stop another library from "
            "adding one, pass cbar=False (seaborn), add_colorbar=False (xarray), "
            "legend=False (geopandas) or colorbar=False (pandas)."
        )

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

    @property
    def _fit(self) -> Fit:
        if self._deferred is not None:
            self._known, self._deferred = self._deferred.compute(), None
        return self._known

    @property
    def _current_scale(self) -> Scale:
        return self._scale_for(self._fit)

    @property
    def _dtype(self) -> Any:
        """Class edges need float64, while float32 is ample for colors."""
        return float

    def _set_fit(self, fit: Fit) -> None:
        changed = fit != self._known or self._deferred is not None
        self._known, self._deferred = fit, None
        if changed:
            self._changed()  # type: ignore[attr-defined]

    def _ask(self, **request: Any) -> None:
        self._request = replace(self._request, **request)
        self._set_fit(replace(self._fit, **request))

    def _learn(self, data: Sequence[Weighted]) -> None:
        self._set_fit(self._fit.learn(data, self._dtype))

    def _learn_parts(self, parts: Parts, weights: Floats | None = None) -> None:
        """Learn from parts, and refuse them if the center lists them otherwise."""
        known = self._part_labels
        if (
            parts.ordered_like(known, "those of the norm's center").labels
            != parts.labels
        ):
            raise ValueError(
                f"The norm's center is for the parts {known}, but the data list them "
                f"as {parts.labels}. Use the same order for both."
            )
        if isinstance(self._fit.center, str):
            self._part_labels = parts.labels
        self._learn([Weighted(parts, weights)])

    def _learn_from(self, packed: Packed) -> None:
        if not self._fit.complete:
            self._learn([Weighted(Packed.read(hosts.whole_column(packed.array)))])

    def _scale_for(self, fit: Fit) -> Scale:
        """Build the scale. Without data to learn from, it is the plain one."""
        center = BARYCENTER if isinstance(fit.center, str) else fit.center
        return self._build(center, 1.0 if fit.spread == "auto" else fit.spread)

    def _build(self, center: Triple, spread: float) -> Scale:
        raise NotImplementedError

    def _greet_users(self) -> None:
        hosts.refuse_seaborn_legend()
        for artist in hosts.artists(self):
            attach_readout(artist)

    def _refuse_scalar_colormap(self) -> None:
        cmaps = [user.cmap for user in hosts.colorizers(self)]
        if cmaps and not any(isinstance(cmap, CompositionColormap) for cmap in cmaps):
            raise ValueError(
                f"cmap={cmaps[0].name!r} cannot color compositions; pass "
                f"cmap='tricolore' or another tricolore colormap along with {self!r}."
            )

    def _center_repr(self) -> str:
        center = self._known.center
        if isinstance(center, str):
            return repr(center)
        if center == BARYCENTER:
            return "None"
        return f"({', '.join(f'{share:.6g}' for share in center)})"


class TernaryNorm(CompositionNorm):
    """Center, stretch and classify compositions for a ternary colormap.

    Every parameter is also an attribute. Setting one recolors the artists that
    use the norm, and their keys.

    Parameters
    ----------
    center : None, "mean", "pooled" or three positive numbers, default: None
        The composition shown as neutral; ``None`` is equal shares. ``"mean"``
        is the geometric mean and ``"pooled"`` the grand total. Both are learned
        from the first data and then stay; see `autoscale`.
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

    _tag = normed.TERNARY_TAG

    def __init__(
        self,
        center: Center = None,
        spread: float | Literal["auto"] = 1,
        breaks: int | None = None,
        *,
        cut: Cut = "shares",
    ) -> None:
        super().__init__(center)
        self.spread = spread
        self.breaks = breaks
        self.cut = cut

    @property
    def spread(self) -> float | None:
        """The power that stretches the scale, or ``None`` until it is learned."""
        spread = self._fit.spread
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
        self._changed()  # type: ignore[attr-defined]

    @property
    def cut(self) -> Cut:
        """Whether classes are cut from the original or the centered shares."""
        return self._cut

    @cut.setter
    def cut(self, cut: Cut) -> None:
        cuts: list[Cut] = ["shares", "centered"]
        self._cut = check_choice(cut, "cut", cuts)
        self._changed()  # type: ignore[attr-defined]

    @property
    def _dtype(self) -> Any:
        return np.float32 if self.breaks is None else float

    def _build(self, center: Triple, spread: float) -> Scale:
        if self.breaks is None:
            return Scale(center, spread)
        return TriangleScale(center, spread, self.breaks, self.cut)

    def __repr__(self) -> str:
        spread = self._known.spread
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

    _tag = normed.SEXTANT_TAG

    def _build(self, center: Triple, spread: float) -> Scale:
        return SextantScale(center, spread)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(center={self._center_repr()})"


def check_norm(norm: Any, name: str = "norm") -> CompositionNorm:
    """Return *norm*, or a new default one for ``None``."""
    if norm is None:
        return TernaryNorm()
    if not isinstance(norm, CompositionNorm):
        raise TypeError(
            f"{name} is {norm!r}, which cannot color compositions; pass "
            "norm=TernaryNorm(...) or norm=SextantNorm(...)."
        )
    return norm


def check_pair(norm: Any, cmap: Any) -> tuple[CompositionNorm, CompositionColormap]:
    """Return a norm and a colormap that go together."""
    norm, cmap = check_norm(norm), check_cmap(cmap)
    cmap._check_tag(norm._tag)
    return norm, cmap


def scale_of(norm: CompositionNorm) -> Scale:
    """Return the scale with which *norm* colors now."""
    return norm._current_scale


def has_learned(norm: CompositionNorm) -> bool:
    """Test that *norm* knows its center and its spread."""
    return norm._fit.complete


def learns_center(norm: CompositionNorm) -> bool:
    """Test whether *norm* was told to take its center from data."""
    return isinstance(norm._request.center, str)


def learn_parts(
    norm: CompositionNorm, parts: Parts, weights: Floats | None = None
) -> None:
    """Teach *norm* what it does not know yet, from checked parts."""
    norm._learn_parts(parts, weights)
