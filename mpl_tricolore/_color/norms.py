"""The norms: the data side of a ternary color scale."""

from typing import Literal

import numpy as np
from numpy.typing import DTypeLike

from .._input.options import check_choice, check_integer, check_number
from .._math.scale import Cut, Scale, SextantScale, TriangleScale
from .._math.summaries import MAX_SPREAD
from .._math.types import Triple
from . import normed
from .colormaps import CompositionColormap, check_cmap, check_tag
from .norm_base import (
    Center,
    CompositionNorm,
    has_learned,
    learned_labels,
    learns_center,
    memory_of,
    scale_of,
    study,
    tag_of,
)

__all__ = [
    "CompositionNorm",
    "SextantNorm",
    "TernaryNorm",
    "check_norm",
    "check_pair",
    "has_learned",
    "learned_labels",
    "learns_center",
    "restore",
    "scale_of",
    "study",
]

MAX_BREAKS = 100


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

    _tag = normed.TERNARY_TAG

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

    _tag = normed.SEXTANT_TAG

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
