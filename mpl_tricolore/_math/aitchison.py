"""Aitchison geometry on arrays of shape ``(..., n_parts)``."""

import numpy as np

from .types import Floats


def close(parts: Floats) -> Floats:
    """Scale each row to sum to one. A row of zeros becomes NaN."""
    with np.errstate(invalid="ignore", divide="ignore", under="ignore"):
        # Dividing by the largest part first keeps the sum from overflowing.
        ratios = parts / np.abs(parts).max(axis=-1, keepdims=True)
        closed: Floats = ratios / ratios.sum(axis=-1, keepdims=True)
    return closed


def log(parts: Floats) -> Floats:
    """Take logarithms, with ``-inf`` for zero and no warning."""
    with np.errstate(divide="ignore"):
        return np.log(parts)


def from_log(logs: Floats) -> Floats:
    """Close the exponentials of *logs* without overflow."""
    with np.errstate(invalid="ignore", under="ignore"):
        return close(np.exp(logs - logs.max(axis=-1, keepdims=True)))


def clr(parts: Floats) -> Floats:
    """Return centered log-ratio coordinates."""
    logs = np.log(parts)
    centered: Floats = logs - logs.mean(axis=-1, keepdims=True)
    return centered


def ilr_basis(n_parts: int) -> Floats:
    """Return the Helmert basis: row ``i`` sets parts ``0..i`` against ``i + 1``."""
    rank = np.arange(1.0, n_parts)[:, None]
    basis = np.tri(n_parts - 1, n_parts) - rank * np.eye(n_parts - 1, n_parts, 1)
    normalized: Floats = basis / np.sqrt(rank * (rank + 1))
    return normalized


def ellipse(shares: Floats, level: float, n_points: int, *, of_center: bool) -> Floats:
    """Outline a region of the additive logistic normal fitted to ``(n, 3)`` shares."""
    n = len(shares)
    basis = ilr_basis(3)
    coordinates = clr(shares) @ basis.T
    # The F quantile with two numerator degrees of freedom has a closed form.
    bound = (n**2 - 1) / n * ((1 - level) ** (-2 / (n - 2)) - 1)
    if of_center:
        bound /= n + 1
    variances, directions = np.linalg.eigh(np.cov(coordinates.T))
    angle = np.linspace(0, 2 * np.pi, n_points)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    offsets = circle * np.sqrt(bound * variances.clip(0)) @ directions.T
    return from_log((coordinates.mean(axis=0) + offsets) @ basis)
