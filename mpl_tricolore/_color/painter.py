"""Writes colors into an RGBA array."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from .._input.numbers import read_floats
from .._input.parts import Parts
from .._math.scale import ClassScale, Scale
from .._math.types import Array, Block, Bools
from . import normed

if TYPE_CHECKING:
    from .colormaps import CompositionColormap


class Painter:
    """Fills an RGBA array run by run, by matplotlib's rules for alpha and bytes."""

    def __init__(
        self,
        cmap: Colormap,
        shape: tuple[int, ...],
        alpha: ArrayLike | None,
        bytes: bool,
        float_type: Any = float,
    ) -> None:
        self.rgba: Array = np.empty(
            (*shape, 4), dtype=np.uint8 if bytes else float_type
        )
        self._flat = self.rgba.reshape(-1, 4)
        self._bytes = bytes
        self._bad = cmap.get_bad()
        self._alpha = None
        self._opacity = cmap(0)[3]
        if alpha is not None:
            opacities = np.nan_to_num(read_floats(alpha, "alpha")).clip(0, 1)
            if opacities.shape not in ((), shape):
                raise ValueError(
                    f"alpha has shape {opacities.shape}, but the compositions have "
                    f"shape {shape}; give one number, or one for each."
                )
            self._alpha = np.broadcast_to(opacities.reshape(-1), len(self._flat))

    def paint(self, where: slice, rgb: Block, missing: Bools | None) -> None:
        """Write a block of colors."""
        out = self._flat[where]
        out.fill(self._scaled(self._opacity))  # in one sweep, which loads the cache
        for channel, values in enumerate(self._scaled(rgb)):
            out[:, channel] = values
        self._finish(where, missing)

    def table(self, rgb: Block) -> Array:
        """Return the rows that `paint_classes` picks from."""
        rgba = np.vstack([rgb, np.full(rgb.shape[1], self._opacity)])
        return np.ascontiguousarray(self._scaled(rgba).T, dtype=self.rgba.dtype)

    def paint_classes(
        self, where: slice, table: Array, ids: Array, missing: Bools | None
    ) -> None:
        """Write the colors of a run of class ids."""
        table.take(ids, axis=0, out=self._flat[where], mode="clip")
        self._finish(where, missing)

    def _finish(self, where: slice, missing: Bools | None) -> None:
        out = self._flat[where]
        rows = None if missing is None else np.flatnonzero(missing)
        if rows is not None:
            out[rows] = self._scaled(self._bad)
        if self._alpha is not None:
            out[:, 3] = self._scaled(self._alpha[where])
            if rows is not None and not self._bad.any():
                out[rows, 3] = 0

    def _scaled(self, values: Any) -> Any:
        return np.multiply(values, 255, dtype=float) if self._bytes else values


def paint_parts(
    parts: Parts,
    scale: Scale,
    cmap: "CompositionColormap",
    alpha: ArrayLike | None,
    bytes: bool,
) -> Array:
    """Color parts as a norm and a colormap would, without the packing between."""
    painter = Painter(cmap, parts.shape, alpha, bytes)
    if isinstance(scale, ClassScale):
        # Through the norm's encoding, so that a class has one color everywhere.
        shares = normed.decode(normed.encode(scale.class_shares, normed.TERNARY_TAG))
        table = painter.table(cmap._mix(shares))
        for batch in parts.batches(float):
            ids = scale.ids(batch.ratios, parts.tolerance)
            painter.paint_classes(batch.where, table, ids, batch.missing)
    else:
        for batch in parts.batches():
            rgb = cmap._mix(scale.shares(batch.ratios))
            painter.paint(batch.where, rgb, batch.missing)
    return painter.rgba
