"""From a long table to a wide one: each row's slot, and the order of the groups."""

import graphlib
import math
from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any, Literal

import numpy as np

from .._math.types import Array, Bools, Floats, Ints
from .tables import Factor


class Pivot:
    """Where each row of a long table lies in a wide one of *shape* (cells, groups)."""

    def __init__(self, cells: Ints, groups: Ints | int, shape: tuple[int, int]) -> None:
        self.shape = shape
        self.slots: Ints = cells * shape[1]  #: each row's flat index
        self.slots += groups

    def count(self) -> Ints:
        """Return the number of rows in each slot."""
        return np.bincount(self.slots, None, math.prod(self.shape)).reshape(self.shape)

    def sum(
        self, amounts: Array, *, nan: Literal["slots", "cells"] | None = None
    ) -> Floats:
        """Add up the rows' *amounts* in each slot.

        A slot without rows is zero, or else *nan*: all such slots, or only those of
        cells that have no row at all.
        """
        sums = np.bincount(self.slots, amounts, math.prod(self.shape))
        wide = sums.astype(float, copy=False).reshape(self.shape)
        if nan is not None:
            empty = self.count() == 0
            wide[empty if nan == "slots" else empty.all(axis=1)] = np.nan
        return wide

    def per_cell(self, amounts: Floats, *, summed: bool = False) -> Floats:
        """Add up the rows' *amounts* in each cell, unless they repeat for all groups.

        For example, a population stands in the row of each cause of death. Amounts
        that are known to be *summed* never do. A cell without any is NaN.
        """
        known, (cells, groups) = ~np.isnan(amounts), self.shape
        slots, which = np.unique(self.slots[known], return_inverse=True)
        places = slots // max(groups, 1)
        sums = np.bincount(which, amounts[known], len(slots))
        found = np.full(cells, np.nan)
        found[places] = sums
        if summed or not np.allclose(found[places], sums, rtol=1e-9, atol=0):
            found[places] = np.bincount(places, sums, cells)[places]
        return found

    def arrange(self, rows: Ints) -> Ints:
        """Put the numbers of the *rows* in their slots, and -1 in the others."""
        wide = np.full(self.shape, -1)
        wide.flat[self.slots] = rows
        return wide


def panel_codes(panels: Sequence[Ints | slice], count: int) -> Ints:
    """Return the panel of each of *count* rows, or -1 for one that is in none."""
    codes = np.full(count, -1)
    for i, rows in enumerate(panels):
        codes[rows] = i
    return codes


def placed_rows(factors: Sequence[Factor], values: Floats) -> Bools:
    """Tell which rows have a place. Only rows without values may lack one."""
    has_value = ~np.isnan(values).all(axis=1)
    for factor in factors:
        lost = np.flatnonzero((factor.codes < 0) & has_value)
        if lost.size:
            raise ValueError(
                f"column {factor.name!r} is empty in row {lost[0]}, which has a value. "
                "Fill it in (merged cells need ffill), or drop the row."
            )
    placed: Bools = np.all([factor.codes >= 0 for factor in factors], axis=0)
    return placed


def sorted_order(names: Sequence[Any], declared: Sequence[Hashable] = ()) -> list[Any]:
    """Order groups as a categorical has *declared*, or else by value or by text.

    The order sets the colors, so it must not change when the rows are shuffled.
    """
    if declared and set(declared) >= set(names):
        ranks = {name: rank for rank, name in enumerate(declared)}
        return sorted(names, key=ranks.__getitem__)
    if all(isinstance(name, Real) for name in names):
        return sorted(names)
    return sorted(names, key=str)


def listed_order(names: Sequence[Hashable], cells: Ints, groups: Ints) -> list[Any]:
    """Order groups as the rows of all cells list them; if those differ, sort."""
    by_cell = np.argsort(cells, kind="stable")
    codes, count = groups[by_cell], len(names)
    follows = (np.diff(cells[by_cell]) == 0) & (np.diff(codes) != 0)
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for code in range(count):
        sorter.add(code)
    pairs = np.bincount((codes[1:] * count + codes[:-1])[follows])
    for pair in np.flatnonzero(pairs).tolist():
        sorter.add(*divmod(pair, count))
    try:
        return [names[code] for code in sorter.static_order()]
    except graphlib.CycleError:
        return sorted_order(names)
