"""Reads a column that places rows along an axis: numbers, dates, periods or names."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._math.types import Array, Floats
from .cells import Key
from .numbers import read_floats
from .types import ColumnName


@dataclass(frozen=True)
class Positions:
    """Where each row lies along an axis."""

    name: ColumnName
    places: Array  #: floats or dates, with NaN or NaT where a row has no place
    #: The rising places that have names, or ``None`` if they speak for themselves.
    ticks: Floats | None = None
    labels: tuple[str, ...] = ()
    ordered: bool = True  #: whether a name that is left out can be inferred

    @property
    def distinct(self) -> Array:
        """The places that occur, rising."""
        return np.unique(self.places[~np.isnan(self.places)])

    @property
    def key(self) -> Key:
        """Each row's index into `distinct`, or -1."""
        distinct = self.distinct
        found = np.searchsorted(distinct, self.places)
        codes = np.where(np.isnan(self.places), -1, found)
        return Key(self.name, codes, list(self.labels) or distinct.tolist())


def read_positions(values: ArrayLike, name: ColumnName) -> Positions:
    """Place the rows of the column *name*."""
    array = np.asarray(values)
    if array.dtype.kind in "mM":
        return Positions(name, array)
    try:
        return Positions(name, read_floats(values, f"column {name!r}"))
    except ValueError:
        _, codes, labels = Key.ordered(name, values)
    places = np.where(codes < 0, np.nan, codes)
    ticks = np.arange(len(labels), dtype=float)
    return Positions(name, places, ticks, tuple(map(str, labels)), ordered=False)
