"""Adds up a long table, which has a group in each row.

Its rows usually go straight into the hexagons, and the three groups are chosen from
the sums. But a total, a weight, a percentage or a blank in a sum belongs to a place,
whose rows share their x and y. Then the table is read once more, and made wide first.
"""

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..._errors import shown, suggest, warn
from ..._input.checks import MAX_AMOUNTS, check_limit, check_number
from ..._input.groups import Grouping
from ..._input.long_tables import pick_three
from ..._input.missing import warn_blank_terms
from ..._input.parts import Parts
from ..._input.pivot import Pivot
from ..._input.table_parts import read_table_change, remainder_label
from ..._input.tables import clean_label, factorize, is_categorical, warn_spellings
from ..._input.totals import warn_total_group
from ..._input.types import Column, ColumnName, Groups
from ..._input.wholes import find_whole
from ..._math.types import Floats, Ints
from .sums import HexSums, Layer, RowValues, sum_parts

_MAX_GROUPS_KEPT = 50  # with more, those that are not asked for are added up early
#: A total is then looked for in so many sets of hexagons, among up to so many groups.
_COARSE_CELLS, _MAX_GROUPS_SEARCHED = 127, 10_000


class GroupChoice(NamedTuple):
    """The groups that are drawn."""

    labels: list[Hashable]  #: three, or two beside the rest of a total
    #: For each name in the data, its place among the labels; -1 if it is dropped.
    targets: dict[Hashable, int]
    other: str | None  #: what to call the rest

    @classmethod
    def of(
        cls,
        sums: HexSums,
        group: ColumnName,
        groups: Groups | None,
        other: str | None,
        learned: Sequence[Hashable] | None,
        total: object,
        *,
        counted: bool,
    ) -> "GroupChoice":
        """Choose among the names in *sums*, of which *total* may be one."""
        warn_spellings(sums.names, group)
        if sums.ungrouped:
            warn(
                f"column {group!r} is empty in {sums.ungrouped:,} of the rows that "
                "have a value. Those are left out, which can change the colors. "
                "Fill it in (merged cells need ffill, and pandas.read_csv keeps 'NA' "
                "with keep_default_na=False), or drop the rows."
            )
        names = [name for name in sums.names if total is None or name != total]
        if total is not None and learned is not None and learned[-1] not in names:
            learned = learned[:-1]  # the rest
        rest = total is not None
        chosen = pick_three(names, group, groups, other, learned=learned, rest=rest)
        early = ("now", None) in sums.layers
        by_name = sums.coarse if early else {n: sums.layers["now", n] for n in names}
        if names and by_name.keys() >= set(names):
            amounts = np.transpose([by_name[name] for name in names])
            warn_total_group(amounts, names, chosen.kept, counted=counted)
        labels = chosen.labels
        targets = dict.fromkeys(sums.names, -1)
        targets.update(zip(names, chosen.targets.tolist(), strict=True))
        targets[None] = labels.index(other) if other in labels and not rest else -1
        return cls(labels, targets, other)

    def adds_up_any(self, names: Iterable[Hashable]) -> bool:
        """Test whether one of the *names* is added up with another."""
        sizes = Counter(own for name, own in self.targets.items() if name is not None)
        return any(self.targets[n] >= 0 and sizes[self.targets[n]] > 1 for n in names)

    def drops_any(self, sums: HexSums) -> bool:
        """Test whether a group with an amount is left out."""
        return any(
            layer == "now" and self.targets[name] < 0 and amounts.any()
            for (layer, name), amounts in sums.layers.items()
        )


def named_in(groups: object) -> list[Hashable]:
    """List whatever in *groups* may name a group in the data."""
    names = list(groups) if isinstance(groups, list | Mapping) else []
    for item in groups.values() if isinstance(groups, Mapping) else ():
        single = isinstance(item, str) or not np.iterable(item)
        names.extend([item] if single else item)
    return [name for name in names if isinstance(name, Hashable)]


@dataclass(frozen=True)
class LongRows:
    """The rows of one long table, each with its hexagon."""

    cells: Ints  #: *size* for a row that does not count
    size: int
    codes: Ints  #: each row's place among the *kept*
    kept: list[Hashable]  #: the names, or those asked for and ``None`` for all others
    names: list[Hashable]
    declared: tuple[Hashable, ...]
    #: The amounts now and perhaps before, by their columns. Else rows are counted.
    amounts: dict[ColumnName, Floats]
    name_codes: Ints  #: each row's place among the *names*
    ungrouped: int  #: as in `HexSums`

    @classmethod
    def read(
        cls,
        labels: Column,
        asked: Sequence[Hashable],
        amounts: dict[ColumnName, Floats],
        cells: Ints,
        size: int,
    ) -> "LongRows":
        """Find the groups. The *cells* of rows without one are set to *size*."""
        name_codes, names = factorize(labels)
        codes = name_codes
        kept: list[Hashable] = names
        if len(names) > _MAX_GROUPS_KEPT:
            wanted = {n.strip() if isinstance(n, str) else n for n in asked}
            kept = [*(name for name in names if name in wanted), None]
            places = [kept.index(name if name in wanted else None) for name in names]
            codes = np.array([*places, -1])[codes]
        ungrouped = 0
        if codes.min(initial=0) < 0:
            lost = (codes < 0) & (cells < size)
            held = [values[lost] > 0 for values in amounts.values()]
            ungrouped = int(np.any(held, axis=0).sum())
            cells[codes < 0], codes = size, codes.clip(0)
        column: Any = labels
        order = column.dtype.categories.to_list() if is_categorical(labels) else []
        declared = tuple(map(clean_label, order))
        return cls(
            cells, size, codes, kept, names, declared, amounts, name_codes, ungrouped
        )

    def sum_groups(self, fade: Floats | None) -> HexSums:
        """Add up each group. The cells of rows without an amount are set to *size*."""
        remedy = "Use a smaller gridsize, or fewer groups."
        check_limit(self.size * len(self.kept), MAX_AMOUNTS, "sums in hexagons", remedy)
        for values in self.amounts.values():
            self.cells[np.isnan(values)] = self.size
        pivot = Pivot(self.cells, self.codes, (self.size + 1, max(len(self.kept), 1)))
        wide: dict[Layer, Floats] = {"rows": pivot.count().astype(float)}
        wide["now"] = wide["rows"]
        dates: list[Layer] = ["now", "before"]
        wide.update(zip(dates, map(pivot.sum, self.amounts.values()), strict=False))
        if fade is not None:
            wide["fade"] = pivot.sum(np.nan_to_num(fade))
        layers = {
            (layer, name): sums[: self.size, i]
            for layer, sums in wide.items()
            for i, name in enumerate(self.kept)
        }
        coarse = self._sum_coarsely(wide["now"])
        return HexSums(
            layers, self.names, self.declared, ungrouped=self.ungrouped, coarse=coarse
        )

    def _sum_coarsely(self, now: Floats) -> dict[Hashable, Floats]:
        """Add up each name in sets of hexagons, where a total is still their sum."""
        count = len(self.names)
        if not 0 < count <= _MAX_GROUPS_SEARCHED:
            return {}
        cells: Ints
        codes: Ints
        if self.kept is self.names:  # the hexagons are fewer than the rows
            cells, codes = np.indices(now.shape).reshape(2, -1)
            amounts = now.ravel()
        else:
            cells, codes = self.cells, self.name_codes.clip(0)
            amounts = next(iter(self.amounts.values()), np.ones(len(cells)))
        sets = np.where(cells < self.size, cells % _COARSE_CELLS, _COARSE_CELLS)
        sums = Pivot(sets, codes, (_COARSE_CELLS + 1, count)).sum(amounts)[:-1]
        return dict(zip(self.names, sums.T, strict=True))

    def lists_places(self, rows: Ints, places: Ints) -> bool:
        """Test a sample for a row for each place and group, not single observations."""
        counts = self._pivot(rows, places).count()
        return bool(counts.max(initial=0) == 1 and np.median(counts.sum(axis=1)) >= 2)

    def blank_groups(self) -> set[Hashable]:
        """Return the groups that lack an amount in some row."""
        codes = [self.name_codes[np.isnan(values)] for values in self.amounts.values()]
        return {self.names[i] for i in np.unique(np.concatenate(codes)) if i >= 0}

    def needs_places(self, rows: Ints, places: Ints, fade: Floats | None) -> bool:
        """Test a sample of *rows* for percentages, or a fade that repeats by group."""
        pivot = self._pivot(rows, places)
        if fade is not None:
            once, summed = (pivot.per_cell(fade[rows], summed=s) for s in (False, True))
            if not np.array_equal(once, summed, equal_nan=True):
                return True
        name, values = next(iter(self.amounts.items()))
        return find_whole(
            list(pivot.sum(values[rows]).T), {}, [name] * len(self.kept)
        ).shares

    def sum_places(
        self,
        rows: Ints,
        places: Ints,
        choice: GroupChoice,
        values: RowValues,
        total: object,
        totals: Mapping[ColumnName, Floats],
        columns: Mapping[ColumnName, Column],
    ) -> HexSums:
        """Join the *rows* in their *places*, and add those up as a wide table.

        *totals* are the columns that *total* names, if it does, among the *columns*.
        """
        pivot = self._pivot(rows, places)
        counts = pivot.count()
        targets = np.array([choice.targets[n] for n in self.kept] or [-1], np.intp)
        grouping = Grouping(self.kept, choice.labels, targets)
        wide = {
            name: _sum_known(pivot, amounts[rows], counts)
            for name, amounts in self.amounts.items()
        }
        for name, amounts in wide.items():
            warn_blank_terms(amounts, self.kept, targets, [columns[name]], value=name)
        wholes = {n: _repeated(pivot, t[rows], n) for n, t in totals.items()}
        by_date = wide or {"rows": counts.astype(float)}
        if total is not None and not totals:
            wholes = self._find_totals(total, choice, by_date, counts)
        now, before = _read_wide(by_date, wholes, grouping)
        if len(labels := choice.labels) == 2:
            now = replace(now, labels=(*labels, remainder_label(labels, choice.other)))
        if not totals and total not in choice.targets and total in (1, 100):
            now = replace(now, whole=now.whole._replace(shares=True))

        def per_place(column: Floats | None) -> Floats | None:
            if column is None:
                return None
            summed = any(column is own for own in self.amounts.values())
            once = pivot.per_cell(column[rows], summed=summed)
            added = pivot.per_cell(column[rows], summed=True)
            if not np.array_equal(once, added, equal_nan=True):
                return once
            drawn = np.where(grouping.kept[self.codes[rows]], column[rows], np.nan)
            return pivot.per_cell(drawn, summed=True)

        cells = np.zeros(len(counts), np.intp)
        cells[places] = self.cells[rows]
        own = counts[:, grouping.kept | (len(choice.labels) == 2)].sum(axis=1)
        values = RowValues(per_place(values.fade), per_place(values.weights), own)
        sums = sum_parts(now, before, values, cells, self.size)
        if not self.amounts:  # counts of one are no shares
            sums.share_rows = 0
        if values.fade is not None:
            sums.unknown_fades = int(
                own[np.isnan(values.fade) & (cells < self.size)].sum()
            )
        return sums

    def _pivot(self, rows: Ints, places: Ints) -> Pivot:
        shape = int(places.max(initial=-1)) + 1, max(len(self.kept), 1)
        remedy = "Pool some groups first, or pass a wide table with parts=."
        check_limit(shape[0] * shape[1], MAX_AMOUNTS, "places times groups", remedy)
        return Pivot(places, self.codes[rows], shape)

    def _find_totals(
        self,
        total: Any,
        choice: GroupChoice,
        by_date: Mapping[ColumnName, Floats],
        counts: Ints,
    ) -> dict[ColumnName, Floats]:
        """Return each date's whole in each place, from a group or from a number."""
        if total in choice.targets:
            found = np.array([name == total for name in self.kept] or [False])
            known = counts[:, found].any(axis=1)
            return {
                f"{total} ({name})": np.where(known, wide[:, found].sum(axis=1), np.nan)
                for name, wide in by_date.items()
            }
        if not isinstance(total, numbers.Real):
            raise ValueError(
                f"total={shown(total)} is neither a column nor a group. "
                + suggest(total, [name for name in choice.targets if name is not None])
            )
        whole = check_number(total, "total", 0, np.inf, exclusive=True)
        # Two towns may have the same x and y, and each has the total.
        units = counts.max(axis=1) if self.amounts else np.ones(len(counts))
        return {f"{total} ({name})": whole * units for name in by_date}


def _sum_known(pivot: Pivot, amounts: Floats, counts: Ints) -> Floats:
    """Add up each slot. It is NaN if it has rows, but none with an amount."""
    sums = pivot.sum(np.nan_to_num(amounts))
    sums[(counts > 0) & (pivot.sum(np.isnan(amounts)) == counts)] = np.nan
    return sums


def _repeated(pivot: Pivot, totals: Floats, name: ColumnName) -> Floats:
    """Return the total that each place repeats in the rows of all its groups."""
    once = pivot.per_cell(totals)
    largest = pivot.sum(np.nan_to_num(totals)).max(axis=1)
    if not np.allclose(np.nan_to_num(once), largest, rtol=1e-6, atol=0):
        raise ValueError(
            f"total={shown(name)} differs between rows of the same x and y. Repeat "
            "the whole in each group's row, or pass a number or the name of a group."
        )
    return once


def _read_wide(
    by_date: Mapping[ColumnName, Floats],
    wholes: Mapping[ColumnName, Floats],
    grouping: Grouping,
) -> tuple[Parts, Parts | None]:
    """Read the places' amounts and *wholes* as the columns of a wide table."""
    table, parts = dict(wholes), []
    for name, wide in by_date.items():
        headings: dict[Any, str] = {
            label: f"{label} ({name})" for label in grouping.labels
        }
        table.update(zip(headings.values(), grouping.add_up(wide).T, strict=True))
        parts.append(headings)
    total = tuple(wholes) if len(wholes) > 1 else next(iter(wholes), None)
    before = parts[1] if len(parts) > 1 else None
    try:
        return read_table_change(table, parts[0], before, total)
    except ValueError as error:
        raise ValueError(f"With one row for each x and y: {error}") from None
