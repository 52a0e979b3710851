"""The sums in each hexagon, which add up over panels and over a table's partitions."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ..._input.parts import Parts, Whole, missing_mask
from ..._input.pivot import Pivot, sorted_order
from ..._math.types import Bools, Floats, Ints
from ..shared.pooling import weigh_shares, whole_of_rows

#: What is added up. Besides the numbers of rows and the fade, see `ItemSums`.
Layer = Literal["rows", "fade", "now", "before", "weighted", "weighted_before"]


class RowValues(NamedTuple):
    """What rows hold besides their parts."""

    fade: Floats | None = None
    weights: Floats | None = None
    counts: Floats | None = None  #: of the table's rows, if each stands for several


@dataclass
class HexSums:
    """Sums in each hexagon, by part or by group."""

    #: The name ``None`` stands for the groups that were added up early.
    layers: dict[tuple[Layer, Hashable], Floats] = field(default_factory=dict)
    names: list[Hashable] = field(default_factory=list)
    declared: tuple[Hashable, ...] = ()  #: the order of the names, if one is meant
    among: bool = False  #: whether the parts belong to a larger whole
    #: The rows that were found to be shares, less the others. A partition or a panel
    #: of a few rows may add up to 100 by chance.
    share_rows: int = 0
    unknown_fades: int = 0  #: the rows that count, but have no amount to fade by
    ungrouped: int = 0  #: the rows that have a place and an amount, but no group
    #: Whether a long table has shown that its rows must first be joined by place.
    needs_places: bool = False
    #: The groups with blanks, in a table that has a row for each place and group.
    blanks: set[Hashable] = field(default_factory=set)
    #: Each group's amounts in a few sets of hexagons, even if it was added up early.
    coarse: dict[Hashable, Floats] = field(default_factory=dict)

    @staticmethod
    def merge(items: Sequence["HexSums"]) -> "HexSums":
        """Add up the sums of several tables."""
        orders = {item.declared for item in items if item.names}
        merged = HexSums(declared=orders.pop() if len(orders) == 1 else ())
        for item in items:
            merged.among |= item.among
            merged.needs_places |= item.needs_places
            merged.blanks |= item.blanks
            merged.share_rows += item.share_rows
            merged.unknown_fades += item.unknown_fades
            merged.ungrouped += item.ungrouped
            for key, sums in item.layers.items():
                merged.layers[key] = merged.layers.get(key, 0) + sums
            for name, sums in item.coarse.items():
                merged.coarse[name] = merged.coarse.get(name, 0) + sums
        names = list(dict.fromkeys(name for item in items for name in item.names))
        merged.names = sorted_order(names, merged.declared)
        return merged

    @property
    def whole(self) -> Whole:
        """What the rows have shown of their whole."""
        return Whole(self.among, self.share_rows > 0)

    def three_parts(
        self, layer: Layer, size: int, targets: Mapping[Hashable, int]
    ) -> Floats:
        """Join the names in their *targets*, for a shape of ``(hexagons, 3)``."""
        joined = np.zeros((size, 3))
        for (own, name), sums in self.layers.items():
            if own == layer and targets[name] >= 0:
                joined[:, targets[name]] += sums
        return joined


def sum_parts(
    now: Parts, before: Parts | None, values: RowValues, cells: Ints, size: int
) -> HexSums:
    """Add up three columns. The *cells* of rows that do not count are set to *size*."""
    if before is None:
        cells[_missing_rows(now)] = size
    else:
        # What is unknown at one date would pass for a change. An empty row is known.
        empty_now, empty_before = now.all_zero(), before.all_zero()
        cells[_missing_rows(now) & ~empty_now] = size
        cells[_missing_rows(before) & (empty_now | ~empty_before)] = size
    names, pivot = now.labels or (), Pivot(cells, 0, (size + 1, 1))
    share_rows = len(cells) if whole_of_rows(now).shares else -len(cells)
    sums = HexSums({}, list(names), names, now.whole.larger, share_rows)

    def add(layer: Layer, arrays: Sequence[Floats] | Floats) -> None:
        for name, array in zip(names, arrays, strict=False):
            sums.layers[layer, name] = pivot.sum(np.ma.getdata(array))[:size, 0]

    rows = pivot.count() if values.counts is None else pivot.sum(values.counts)
    sums.layers["rows", names[0]] = rows[:size, 0].astype(float)
    if values.fade is not None:
        add("fade", [np.nan_to_num(values.fade)])
    dates: list[tuple[Layer, Layer, Parts | None]]
    dates = [("now", "weighted", now), ("before", "weighted_before", before)]
    for plain, weighted, parts in dates:
        if parts is not None:
            add(plain, parts.arrays)
            if values.weights is not None:
                add(weighted, weigh_shares(parts.amounts(), values.weights).T)
    return sums


def _missing_rows(parts: Parts) -> Bools:
    """Check the parts, and tell which rows have no composition."""
    missing = missing_mask(parts.batches(), parts.shape)
    return np.zeros(parts.shape, dtype=bool) if missing is None else missing
