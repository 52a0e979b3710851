"""An RGBA array that is filled run by run."""

from collections.abc import Callable

import numpy as np
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike, DTypeLike

from .._input.numbers import read_floats
from .._math.schemes import Formula
from .._math.table import table_of, to_bytes, to_words
from .._math.types import Array, Block, Bools, Floats, Ints


class Painter:
    """Writes a formula's colors, by matplotlib's rules for alpha and the bad color.

    A *dtype* of uint8 gives levels of 255, which are rounded.
    """

    def __init__(
        self,
        cmap: Colormap,
        formula: Formula,
        shape: tuple[int, ...],
        alpha: ArrayLike | None,
        dtype: DTypeLike,
    ) -> None:
        self.rgba: Array = np.empty((*shape, 4), dtype=dtype)
        self._flat = self.rgba.reshape(-1, 4)
        self._formula = formula
        self._bad = cmap.get_bad()
        self._opacity = Colormap.__call__(cmap, 0)[3]
        self._alpha = None
        if alpha is not None:
            opacities = np.nan_to_num(read_floats(alpha, "alpha")).clip(0, 1)
            if opacities.shape not in ((), shape):
                raise ValueError(
                    f"alpha has shape {opacities.shape}, but the compositions have "
                    f"shape {shape}; give one number, or one for each."
                )
            self._alpha = np.broadcast_to(opacities.reshape(-1), len(self._flat))

    def mix(self, shares: Block) -> Array:
        """Return the exact colors of *shares*, as rows of the array."""
        rows = np.full((shares.shape[1], 4), self._scaled(1.0), self.rgba.dtype)
        for channel, values in enumerate(self._scaled(self._formula(shares))):
            rows[:, channel] = values
        return rows

    def paint_exact(self, where: slice, shares: Block, missing: Bools | None) -> None:
        """Write the exact colors of a run."""
        self._flat[where] = self.mix(shares)
        self._finish(where, missing)

    def paint_classes(
        self, where: slice, rows: Array, ids: Ints, missing: Bools | None
    ) -> None:
        """Write a run of class ids, given the *rows* that `mix` made for them."""
        rows.take(ids, axis=0, out=self._flat[where], mode="clip")
        self._finish(where, missing)

    def paint_cells(
        self,
        where: slice,
        cells: Ints,
        shares_at: Callable[[Ints], Block],
        missing: Bools | None,
    ) -> None:
        """Write a run from the table; *shares_at* serves its empty cells."""
        words = table_of(self._formula).take(cells, mode="wrap")  # quickest
        if words.min() == 0:
            empty = np.flatnonzero(words == 0)
            words[empty] = to_words(to_bytes(self._formula(shares_at(empty))))
        levels, out = words.view(np.uint8).reshape(-1, 4), self._flat[where]
        if out.dtype == np.uint8:
            out[:] = levels
        else:
            np.divide(levels, 255, out=out, dtype=out.dtype)
        self._finish(where, missing)

    def _finish(self, where: slice, missing: Bools | None) -> None:
        out = self._flat[where]
        if self._opacity != 1:
            out[:, 3] = self._scaled(self._opacity)
        rows = None if missing is None else np.flatnonzero(missing)
        if rows is not None:
            whole_row = f"V{4 * out.itemsize}"  # five times as fast as four numbers
            bad = self._scaled(self._bad).astype(out.dtype)
            out.view(whole_row).put(rows, bad.view(whole_row))
        if self._alpha is not None:
            out[:, 3] = self._scaled(self._alpha[where])
            if rows is not None and not self._bad.any():
                out[rows, 3] = 0

    def _scaled(self, values: Floats | float) -> Array:
        return to_bytes(values) if self.rgba.dtype == np.uint8 else np.asarray(values)
