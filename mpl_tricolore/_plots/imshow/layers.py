"""Turns a tile of cells into *layers*, which can be averaged within a pixel.

The first three layers are the parts, zero where a cell is missing. For a fade two
follow: its amounts, and where these are known. For a change, the last three are the
parts before.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..._color.packing import pack
from ..._input.arrays import negative_error, position, read_floats
from ..._input.missing import Fills
from ..._input.parts import Batch, Parts, missing_mask
from ..._input.table_parts import remainder
from ..._math.types import Array, Bools, Floats

Role = Literal["parts", "total", "before", "total_before", "fade", "weights"]
REST = "the rest of total"
_LAYERS_OF_CHANGE = 6  # at the least


class Tile:
    """A block of cells that fits the processor's cache. It reads them only once."""

    def __init__(
        self,
        bands: Mapping[Role, Mapping[str, Array]],
        offset: tuple[int, int],
        limited: Mapping[str, tuple[Array, Fills]],
    ) -> None:
        self._bands, self._offset = bands, offset
        self.limited = limited  #: the bands with a valid range or flags, not masked
        self._batches: dict[Any, list[Batch]] = {}
        self.parts = self._shown = self._read_date("parts", "total")
        self._before: Floats | None = None
        if "before" in bands:
            # What is unknown at one date would pass for a change.
            now = _checked_floats(self.parts)
            before = _checked_floats(self._read_date("before", "total_before"))
            unknown = np.isnan(now).any(axis=0) | np.isnan(before).any(axis=0)
            np.copyto(now, np.nan, where=unknown)
            np.copyto(before, 0, where=unknown)
            self.parts, self._before = replace(self.parts, arrays=tuple(now)), before
            self._shown = replace(self.parts, arrays=tuple(_change(now, before)))
        self.names = self.parts.names

    @property
    def place(self) -> tuple[slice, slice]:
        """Its rows and columns in the raster."""
        (top, left), (height, width) = self._offset, self.parts.shape
        return slice(top, top + height), slice(left, left + width)

    @property
    def dates(self) -> tuple[Parts, Parts] | None:
        """In a change, the parts now and before, of the cells that have both."""
        if self._before is None:
            return None
        return self.parts, replace(self.parts, arrays=tuple(self._before))

    def batches(self, dtype: Any = np.float32) -> Iterator[Batch]:
        """Yield the checked compositions, or their changes, in order."""
        if dtype not in self._batches:
            self._batches[dtype] = list(self._shown.batches(dtype))
        return iter(self._batches[dtype])

    @cached_property
    def missing(self) -> Bools | None:
        """Which cells have no composition now, if any."""
        batches = self.batches() if self._before is None else self.parts.batches()
        return missing_mask(batches, self.parts.shape)

    @cached_property
    def weights(self) -> Floats | None:
        """The flat weights, zero where they or the cell's color are missing."""
        if "weights" not in self._bands:
            return None
        weights = np.nan_to_num(self._floats("weights")).reshape(-1)
        # The cosine of a pole is below zero in float32, as are other rounded zeros.
        if (least := weights.min()) < -min(1e-6 * max(weights.max(), 1), 0.5):
            where = position(int(weights.argmin()), self.parts.shape, self._offset)
            raise negative_error("weights", least, where)
        if (missing := missing_mask(self.batches(), self.parts.shape)) is not None:
            weights[missing.reshape(-1)] = 0
        return weights.clip(0)

    @property
    def zeros_before(self) -> int:
        """The number of cells with a composition now, and a part that was zero."""
        if self._before is None:
            return 0
        present = True if self.missing is None else ~self.missing
        return int(np.count_nonzero(present & ~self._before.all(axis=0)))

    def layers(self, fades: bool, complete: bool = False) -> list[Array]:
        """Return the layers. Cells that are known to be *complete* need no check.

        In a fade, a cell that holds nothing is known, unlike one that was not measured.
        """
        raw = [np.ma.getdata(array) for array in self.parts.arrays]
        missing = None if complete else self.missing
        layers = raw if missing is None else [np.where(missing, 0, a) for a in raw]
        before = [] if self._before is None else list(self._before)
        if not fades:
            return layers + before
        known = np.ones(self.parts.shape, dtype=bool)
        if missing is not None:
            known = ~missing | self.parts.all_zero()
        if "fade" not in self._bands:
            amounts = np.add(layers[0], layers[1], dtype=float) + layers[2]
        else:
            amounts = self._floats("fade")
            known &= ~np.isnan(amounts)
            amounts[~known] = 0
        return [*layers, amounts, known, *before]

    def _floats(self, role: Role) -> Floats:
        (values,) = self._bands[role].values()
        return read_floats(values, role)

    def _read_date(self, role: Role, total: Role) -> Parts:
        """Return three parts, or two and the rest of the *total*."""
        bands = self._bands[role]
        parts = Parts(tuple(bands.values()), tuple(bands), offset=self._offset)
        if total not in self._bands:
            return parts
        whole = self._floats(total)
        terms = np.moveaxis(_checked_floats(parts), 0, -1)
        try:
            rest = remainder(whole, terms, total)
        except ValueError:  # which speaks of a table's rows
            sums = terms.sum(axis=-1)
            worst = int(np.nanargmax(sums - whole))
            raise ValueError(
                f"total is {whole.flat[worst]:g} at "
                f"{position(worst, parts.shape, self._offset)}, less than the sum of "
                f"the bands of {role}, {sums.flat[worst]:g}. Give a total that "
                "includes them, in the same unit. If either is still packed with a "
                "scale_factor, open its file with mask_and_scale=True."
            ) from None
        if len(bands) == 3:
            return parts
        return replace(parts, arrays=(*parts.arrays, rest), names=(*bands, REST))


def _checked_floats(parts: Parts) -> Floats:
    """Refuse negative parts, and stack them with NaN for each that is unknown."""
    floats = np.array([read_floats(array, "parts") for array in parts.arrays])
    if (floats < 0).any():
        parts.amounts()  # which tells rounding noise from an error
        np.maximum(floats, 0, out=floats)
    return floats


def _change(now: Floats, before: Floats) -> Floats:
    """Divide the parts; all three are zero where one of them was zero before."""
    with np.errstate(over="ignore", under="ignore"):
        defined = (before > 0).all(axis=0)
        return np.divide(now, before, out=np.zeros(now.shape), where=defined)


def shown_parts(layers: Floats) -> Floats:
    """Return the three parts that some *layers* show: their own, or their change."""
    if len(layers) < _LAYERS_OF_CHANGE:
        return layers[:3]
    return _change(layers[:3], layers[-3:])


def composed_values(layers: Floats) -> Floats:
    """Compose what some *layers* show."""
    return pack(Parts(tuple(shown_parts(layers)), ("parts",) * 3))


def clip_noise(layers: Floats) -> Floats:
    """Clip the parts, whose rounding noise can be below zero, in place."""
    np.maximum(layers[:3], 0, out=layers[:3])
    return layers
