"""The transforms of the centered ternary diagram."""

from typing import Protocol

import numpy as np
from matplotlib.transforms import Transform
from numpy.typing import ArrayLike

from .._math.types import Floats
from .geometry import Centering, Triangle, barycentric


class _HasGeometry(Protocol):
    """What the transforms look up anew each time, since it may change."""

    lens: Centering

    def frame(self) -> Triangle:
        """Return the geometry of the grid and the limits."""


class Perturbation(Transform):
    """From original shares to those of the triangle's corners."""

    input_dims = output_dims = 3
    has_inverse = True
    pass_through = True

    def __init__(self, view: _HasGeometry, *, undo: bool = False) -> None:
        super().__init__()
        self._view, self._undo = view, undo

    def transform_non_affine(self, values: ArrayLike) -> Floats:
        lens = self._view.lens
        return (lens.undo if self._undo else lens.apply)(np.asarray(values, float))

    def inverted(self) -> "Perturbation":
        return Perturbation(self._view, undo=not self._undo)


class Recentering(Transform):
    """Moves points that were drawn through an earlier lens."""

    input_dims = output_dims = 2
    has_inverse = True

    def __init__(self, old: Centering, new: Centering, corners: Floats) -> None:
        super().__init__()
        self._old, self._new, self._corners = old, new, corners

    def transform_non_affine(self, values: ArrayLike) -> Floats:
        shares = self._old.undo(barycentric(np.asarray(values), self._corners))
        return self._new.apply(shares) @ self._corners

    def inverted(self) -> "Recentering":
        return Recentering(self._new, self._old, self._corners)


class FollowCentering(Transform):
    """Moves points that were drawn through one lens to wherever the lens is now."""

    input_dims = output_dims = 2
    pass_through = True

    def __init__(self, view: _HasGeometry) -> None:
        super().__init__()
        self._view, self._lens = view, view.lens

    def transform_non_affine(self, values: ArrayLike) -> Floats:
        move = Recentering(self._lens, self._view.lens, self._view.frame().corners)
        return move.transform_non_affine(values)


class GridLines(Transform):
    """From (share, fraction along that share's grid line) to data coordinates."""

    input_dims = output_dims = 2
    has_inverse = True
    pass_through = True

    def __init__(
        self, view: _HasGeometry, part: int, total: float, *, undo: bool = False
    ) -> None:
        super().__init__()
        self._view, self._part, self._total, self._undo = view, part, total, undo

    def transform_non_affine(self, values: ArrayLike) -> Floats:
        frame, pairs = self._view.frame(), np.asarray(values, dtype=float)
        if self._undo:
            share = frame.shares(pairs)[:, self._part]
        else:
            share = pairs[:, 0] / self._total
        if self._undo or len(pairs) > 2 or not len(pairs):
            start, stop = (frame.feet(self._part, share, end) for end in (0, 1))
        else:
            lines = np.array([frame.line(self._part, item) for item in share.tolist()])
            start, stop = lines[:, 0], lines[:, 1]
        line = stop - start
        if not self._undo:
            points: Floats = start + pairs[:, 1:] * line
            return points
        length = np.maximum((line * line).sum(axis=1), np.finfo(float).tiny)
        fraction = ((pairs - start) * line).sum(axis=1) / length
        return np.column_stack([share * self._total, fraction])

    def inverted(self) -> "GridLines":
        return GridLines(self._view, self._part, self._total, undo=not self._undo)
