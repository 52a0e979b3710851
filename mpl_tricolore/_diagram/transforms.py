"""The transforms of the centered ternary diagram."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.transforms import Transform

from .._math.types import Floats
from . import geometry


class Perturbation(Transform):
    """Perturbs shares by weights, which their owner may change in place."""

    input_dims = output_dims = 3
    has_inverse = True
    pass_through = True

    def __init__(self, weights: Floats, *, undo: bool = False) -> None:
        super().__init__()
        self._weights = weights
        self._undo = undo

    def transform_non_affine(self, values: Any) -> Floats:
        weights = 1 / self._weights if self._undo else self._weights
        return geometry.perturb(np.asarray(values, dtype=float), weights)

    def inverted(self) -> "Perturbation":
        return Perturbation(self._weights, undo=not self._undo)


class Reprojection(Transform):
    """Moves points that are already drawn by a further perturbation."""

    input_dims = output_dims = 2
    has_inverse = True

    def __init__(self, weights: Floats, corners: Floats) -> None:
        super().__init__()
        self._weights = weights
        self._corners = corners

    def transform_non_affine(self, values: Any) -> Floats:
        shares = geometry.unproject(np.asarray(values), np.ones(3), self._corners)
        return geometry.project(shares, self._weights, self._corners)

    def inverted(self) -> "Reprojection":
        return Reprojection(1 / self._weights, self._corners)


class GridLines(Transform):
    """From (share, fraction along that share's grid line) to data coordinates."""

    input_dims = output_dims = 2
    has_inverse = True
    pass_through = True

    def __init__(
        self,
        get_frame: Callable[[], geometry.Frame],
        part: int,
        total: float,
        *,
        undo: bool = False,
    ) -> None:
        super().__init__()
        self._get_frame = get_frame
        self._part = part
        self._total = total
        self._undo = undo

    def transform_non_affine(self, values: Any) -> Floats:
        drawn = self._get_frame()
        values = np.asarray(values, dtype=float)
        if self._undo:
            share = geometry.unproject(values, drawn.weights, drawn.corners)[
                :, self._part
            ]
        else:
            share = values[:, 0] / self._total
        start, stop = (
            drawn.points(drawn.line_end(self._part, share, e)) for e in (0, 1)
        )
        line = stop - start
        if not self._undo:
            points: Floats = start + values[:, 1:] * line
            return points
        length = np.maximum((line * line).sum(axis=1), np.finfo(float).tiny)
        fraction = ((values - start) * line).sum(axis=1) / length
        return np.column_stack([share * self._total, fraction])

    def inverted(self) -> "GridLines":
        return GridLines(self._get_frame, self._part, self._total, undo=not self._undo)
