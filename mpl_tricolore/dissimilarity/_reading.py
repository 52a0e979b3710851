"""Reads three values and their common bound, for the dissimilarity triangle."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._input.labeled import align
from .._input.numbers import position, read_floats
from .._input.parts import from_stacked, runs
from .._input.types import PartsLike
from .._math.types import Array, Block, Floats

_RUN = 8192  # rows; coloring them takes some twenty arrays of this length


class Ratios:
    """Three values for each row, as fractions of their bound."""

    def __init__(self, values: PartsLike, z: ArrayLike, axis: int | str) -> None:
        self.parts = parts = from_stacked(values, axis, name="values", totals=False)
        bounds = read_floats(align([parts.template, z], ["values", "z"])[1], "z")
        if bounds.shape not in ((), parts.shape):
            raise ValueError(
                f"z has shape {bounds.shape}, but values has {parts.shape} rows; give "
                "one bound, or one for each row."
            )
        invalid = np.flatnonzero(~(bounds > 0) if not bounds.ndim else bounds <= 0)
        if invalid.size:
            where = f" at {position(invalid[0], bounds.shape)}" if bounds.ndim else ""
            raise ValueError(
                f"z is {bounds.flat[invalid[0]]:g}{where}; use a bound above zero."
            )
        self.count = int(np.prod(parts.shape))
        self._bounds = np.broadcast_to(bounds.reshape(-1), self.count)

    def blocks(self) -> Iterator[tuple[slice, Block]]:
        """Check and yield a run of rows at a time. A missing row is all NaN."""
        raw = zip(*map(runs, self.parts.arrays), strict=True)
        # The batches refuse negative values, but they lose each row's scale.
        for batch, pieces in zip(self.parts.batches(float), raw, strict=True):
            for start in range(0, len(pieces[0]), _RUN):
                run = [piece[start : start + _RUN] for piece in pieces]
                first = batch.where.start + start
                where = slice(first, first + len(run[0]))
                yield where, self._divide(run, where)

    def rows(self) -> Floats:
        """Return all ratios at once, in the shape ``(rows, 3)``."""
        rows = np.empty((self.count, 3))
        for where, block in self.blocks():
            rows[where] = block.T
        return rows

    def _divide(self, run: list[Array], where: slice) -> Block:
        amounts = np.array([np.ma.filled(part.astype(float), np.nan) for part in run])
        ratios: Block = np.maximum(amounts, 0) / self._bounds[where]
        ratios[:, ~np.isfinite(amounts).all(axis=0)] = np.nan
        above = ratios > 1 + self.parts.noise
        if above.any():
            row, part = np.argwhere(above.T)[0]
            raise self._above(where.start + row, part, amounts[part, row])
        return np.minimum(ratios, 1, out=ratios)

    def _above(self, row: int, part: int, value: float) -> ValueError:
        return ValueError(
            f"{self.parts.names[part]} is {value:g} at "
            f"{position(row, self.parts.shape)}, above its bound "
            f"z={self._bounds[row]:g}. Pass a z that no value exceeds; if this is a "
            "fill value, replace it with NaN."
        )
