"""Compositional math.

Functions take arrays of shape ``(..., n_parts)`` or tables with one column per
part, on any scale, and return numpy arrays. A composition with a missing part,
or with nothing but zeros, gives NaN. Two labeled arguments are matched by label.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._input.arrays import read_floats
from ._input.centers import Weighted, center_from_sums, center_sums, read_weights
from ._input.checks import check_number
from ._input.parts import Parts, from_stacked
from ._input.samples import (
    complete_shares,
    fill_zeros,
    fit_polygon,
    fit_region,
    positive_amounts,
    read_pair,
    without_zeros,
)
from ._input.types import PartsLike
from ._math import aitchison
from ._math.types import Floats

__all__ = [
    "alr",
    "alr_inverse",
    "center",
    "change",
    "close",
    "clr",
    "clr_inverse",
    "confidence_region",
    "distance",
    "error_polygon",
    "ilr",
    "ilr_inverse",
    "inverse",
    "perturb",
    "pool",
    "power",
    "predictive_region",
    "replace_zeros",
    "total_variance",
]


def close(parts: PartsLike) -> Floats:
    """Scale each composition to sum to one.

    Examples
    --------
    >>> simplex.close([10, 30, 60])
    array([0.1, 0.3, 0.6])
    """
    return aitchison.close(_read(parts).amounts())


def perturb(parts: PartsLike, by: PartsLike) -> Floats:
    """Multiply two compositions part by part, and close: the simplex's addition.

    Examples
    --------
    >>> simplex.perturb([1, 1, 2], [2, 1, 1])
    array([0.4, 0.2, 0.4])
    """
    first, second = (p.amounts() for p in read_pair(parts, by, "parts", "by"))
    return aitchison.from_log(aitchison.log(first) + aitchison.log(second))


def inverse(parts: PartsLike) -> Floats:
    """Return the composition that undoes a perturbation by *parts*.

    Examples
    --------
    >>> simplex.inverse([1, 1, 2])
    array([0.4, 0.4, 0.2])
    """
    return aitchison.from_log(-np.log(positive_amounts(_read(parts))))


def power(parts: PartsLike, exponent: float) -> Floats:
    """Raise each part to a power, and close: the simplex's scaling.

    Examples
    --------
    >>> simplex.power([1, 1, 2], 3)
    array([0.1, 0.1, 0.8])
    """
    exponent = check_number(exponent, "exponent", -np.inf, np.inf, exclusive=True)
    amounts = _read(parts).amounts() if exponent > 0 else positive_amounts(_read(parts))
    return aitchison.from_log(exponent * aitchison.log(amounts))


def change(before: PartsLike, after: PartsLike) -> Floats:
    """Return the perturbation that turns *before* into *after*.

    No change gives equal shares. ``change(center, parts)`` centers the parts.

    Examples
    --------
    >>> simplex.change([20, 30, 50], [40, 30, 50])
    array([0.5 , 0.25, 0.25])
    """
    start, end = read_pair(before, after, "before", "after")
    return aitchison.from_log(
        aitchison.log(end.amounts()) - np.log(positive_amounts(start))
    )


def center(
    parts: PartsLike,
    weights: ArrayLike | None = None,
    *,
    delta: ArrayLike | None = None,
) -> Floats:
    """Return the closed geometric mean of all compositions.

    Missing compositions are left out.

    Parameters
    ----------
    parts : array-like of shape (..., n_parts)
        The compositions.
    weights : array-like of shape (...), optional
        How much each composition counts. A missing weight counts as zero.
    delta : float or array-like of shape (n_parts,), optional
        The share that stands in for zeros, as in `replace_zeros` and in the
        regions. Give it where a zero means "below detection". Without it, each
        part is averaged over its non-zero shares, as a norm does.

    Examples
    --------
    >>> simplex.center([[1, 4, 4], [4, 1, 4]])
    array([0.25, 0.25, 0.5 ])
    >>> simplex.center([[0, 100], [4, 96]], delta=0.01).round(3)
    array([0.02, 0.98])
    """
    read = _read(parts)
    factors = read_weights(weights, read.shape, read.template)
    if delta is not None:
        read = _read(without_zeros(read, delta))
    source = Weighted(read, factors)
    mean = center_from_sums(center_sums(source, "mean", float), "mean", read.names)
    if mean is None:
        raise ValueError("parts holds no complete composition; a center needs one.")
    return mean


def pool(parts: PartsLike) -> Floats:
    """Return the shares of the pooled total, such as a country's from its regions.

    Examples
    --------
    >>> simplex.pool([[10, 0, 10], [10, 30, 40]])
    array([0.2, 0.3, 0.5])
    """
    amounts = _read(parts).amounts()
    rows = amounts.reshape(-1, amounts.shape[-1])
    largest = np.nanmax(rows, initial=np.finfo(float).tiny)
    return aitchison.close(np.nansum(rows / largest, axis=0))


def total_variance(parts: PartsLike, *, delta: ArrayLike | None = None) -> float:
    """Return the spread of a sample, which perturbation leaves unchanged.

    It is the sum of the sample variances of the `clr` coordinates. Missing
    compositions are left out, and zeros need a *delta*; see `replace_zeros`.

    Examples
    --------
    >>> round(simplex.total_variance([[1, 1], [np.e, 1]]), 6)
    0.25
    """
    shares = complete_shares(_read(parts), delta, 2, "a variance")
    return float(aitchison.clr(shares).var(axis=0, ddof=1).sum())


def alr(parts: PartsLike) -> Floats:
    """Return additive log-ratios: the log of each part over the last.

    Examples
    --------
    >>> simplex.alr([4, 2, 1]).round(3)
    array([1.386, 0.693])
    """
    logs = np.log(positive_amounts(_read(parts)))
    ratios: Floats = logs[..., :-1] - logs[..., -1:]
    return ratios


def alr_inverse(coordinates: ArrayLike) -> Floats:
    """Return the shares that have these additive log-ratios."""
    values = np.atleast_1d(read_floats(coordinates, "coordinates"))
    return aitchison.from_log(np.insert(values, values.shape[-1], 0, axis=-1))


def clr(parts: PartsLike) -> Floats:
    """Return centered log-ratios: each part's log less the mean log.

    Examples
    --------
    >>> simplex.clr([1, 2, 4]).round(3)
    array([-0.693,  0.   ,  0.693])
    """
    return aitchison.clr(positive_amounts(_read(parts)))


def clr_inverse(coordinates: ArrayLike) -> Floats:
    """Return the shares that have these centered log-ratios."""
    return aitchison.from_log(np.atleast_1d(read_floats(coordinates, "coordinates")))


def ilr(parts: PartsLike) -> Floats:
    """Return isometric log-ratios, one fewer than there are parts.

    Coordinate ``i`` sets the parts up to ``i`` against part ``i + 1``.

    Examples
    --------
    >>> simplex.ilr([4, 1]).round(3)
    array([0.98])
    """
    logs = clr(parts)
    return logs @ aitchison.ilr_basis(logs.shape[-1]).T


def ilr_inverse(coordinates: ArrayLike) -> Floats:
    """Return the shares that have these isometric log-ratios."""
    values = np.atleast_1d(read_floats(coordinates, "coordinates"))
    return aitchison.from_log(values @ aitchison.ilr_basis(values.shape[-1] + 1))


def distance(parts: PartsLike, other: PartsLike) -> Floats:
    """Return the Aitchison distance, which perturbation leaves unchanged.

    Examples
    --------
    >>> simplex.distance([[1, 2, 4]], [1, 1, 1]).round(3)
    array([0.98])
    """
    pair = read_pair(parts, other, "parts", "other")
    first, second = (aitchison.clr(positive_amounts(read)) for read in pair)
    lengths: Floats = np.linalg.norm(first - second, axis=-1)
    return lengths


def replace_zeros(parts: PartsLike, delta: ArrayLike) -> Floats:
    """Replace zeros with small shares, keeping the ratios of the other parts.

    Parameters
    ----------
    parts : array-like of shape (..., n_parts)
        The compositions.
    delta : float or array-like of shape (n_parts,)
        The share, as a fraction of one, that stands in for a zero. A common
        choice is two thirds of the detection limit.

    Examples
    --------
    >>> simplex.replace_zeros([0, 50, 50], 0.02)
    array([0.02, 0.49, 0.49])
    """
    return fill_zeros(close(parts), delta)


def predictive_region(
    parts: PartsLike, level: float = 0.95, *, delta: ArrayLike | None = None
) -> Floats:
    """Outline the region expected to hold a new sample with probability *level*.

    The model is the additive logistic normal.

    Parameters
    ----------
    parts : array-like of shape (n, 3)
        At least three samples. Missing ones are left out.
    level : float, default: 0.95
        The probability.
    delta : float or array-like of shape (3,), optional
        Needed if the samples hold zeros; see `replace_zeros`.

    Returns
    -------
    ndarray of shape (n_points, 3)
        Shares along the closed outline.
    """
    return fit_region(from_stacked(parts), level, delta, of_center=False)


def confidence_region(
    parts: PartsLike, level: float = 0.95, *, delta: ArrayLike | None = None
) -> Floats:
    """Outline the confidence region of the center; see `predictive_region`."""
    return fit_region(from_stacked(parts), level, delta, of_center=True)


def error_polygon(parts: PartsLike) -> Floats:
    """Outline where each share is within a standard deviation of its mean.

    Petrologists have long drawn these, but they hold no known probability, and
    usually fewer samples than ``predictive_region(parts, 0.67)`` does. Use them to
    compare with older work. The mean is the arithmetic one, and zeros count.

    Parameters
    ----------
    parts : array-like of shape (n, 3)
        At least two samples. Missing ones are left out.

    Returns
    -------
    ndarray of shape (7, 3)
        The shares at the corners, and the first again. Corners coincide where
        the triangle's border cuts a side off.
    """
    return fit_polygon(from_stacked(parts))


def _read(parts: PartsLike, name: str = "parts") -> Parts:
    return from_stacked(parts, name=name, n_parts=None)


def __dir__() -> list[str]:
    return __all__
