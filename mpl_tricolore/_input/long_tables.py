"""A long table, with a row for each place and group, as a table plot takes it.

A place is a point, a cell or a shape in one panel. `LongTable` pivots the rows, so that
a plot sees one composition for each place, as if the table had been wide.
"""

from collections.abc import Hashable, Sequence, Sized
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._errors import listed, shown, warn
from .._math.types import Bools, Floats, Ints
from .arrays import read_amount_columns
from .checks import MAX_AMOUNTS, check_cells
from .groups import Grouping, pick_groups, refuse_duplicates
from .missing import warn_blank_terms
from .parts import Parts, Whole
from .pivot import Pivot, listed_order, panel_codes, placed_rows
from .table_parts import is_constant, remainder, remainder_label, two_totals
from .tables import Factor, columns, factorize, has_column, is_categorical, take
from .totals import is_total, warn_total_group
from .types import ColumnName, Groups, NoData, PartColumns, Table
from .wholes import find_whole, warn_total_unit

DUPLICATES_REMEDY = (
    "Select the rows you mean, add them up first, or draw them with facet."
)


@dataclass(frozen=True)
class TableArguments:
    """The arguments with which every table plot takes its data, wide or long."""

    parts: PartColumns | None
    total: Any
    before: Any
    group: ColumnName | None
    value: ColumnName | None
    groups: Groups | None
    other: str | None
    nodata: NoData

    def __post_init__(self) -> None:
        check_form(self.group, self.parts, value=self.value, groups=self.groups)


class LongTable:
    """The parts of each place, and those before, if a change is asked for.

    The factors *places* tell the places apart, within each of the *panels*. Unless they
    are *required*, whole places that lack one are left out. A norm may have *learned*
    groups.
    """

    def __init__(
        self,
        data: Table,
        arguments: TableArguments,
        places: Sequence[Factor],
        panels: Sequence[Ints | slice],
        learned: Sequence[Hashable] | None,
        *,
        required: bool = True,
    ) -> None:
        self._data, self._arguments = data, arguments
        #: The column whose order the rows have.
        self.first = places[0].name
        group = self._column("group", arguments.group)
        factor = Factor.read(arguments.group, group)
        self._names = factor.labels
        values = self._read_values(len(factor.codes))

        panel = panel_codes(panels, len(values))
        self._rows = rows = self._placed(places, factor, values, panel >= 0, required)
        cells = panel[rows]
        for _, codes, labels in places:
            cells = factorize(cells * len(labels) + codes[rows])[0]
        #: The first row of each place.
        self.firsts: Ints = rows[np.unique(cells, return_index=True)[1]]
        #: Each panel's places.
        self.panels = [
            np.flatnonzero(panel[self.firsts] == i) for i in range(len(panels))
        ]
        sizes = {"places": len(self.firsts), "groups": len(self._names)}
        check_cells(sizes, "Add up the smaller groups first.", MAX_AMOUNTS)
        self._cells, self._groups = cells, factor.codes[rows]
        self._pivot = Pivot(cells, self._groups, (len(self.firsts), len(self._names)))
        self._check_counts([*places, factor])

        total_now, total_then = arguments.total, arguments.total
        if arguments.before is not None and not self._is_group(total_now):
            total_now, total_then = two_totals(data, total_now, self._wants_rest)
        self._grouping = self._pick(learned, declared=is_categorical(group))
        self.parts = self._read_parts(values[:, 0], arguments.value, total_now)
        self.before: Parts | None = None
        if arguments.before is not None:
            self.before = self._read_parts(values[:, 1], arguments.before, total_then)

    def per_place(self, amounts: Floats, name: object) -> Floats:
        """Add up the rows' *amounts*, of the column *name*, unless they repeat."""
        counted = self._grouping.kept[self._groups]
        summed = isinstance(name, Hashable) and name in self._value_columns
        repeated = None if summed else self._repeated(amounts)
        if repeated is not None:
            return repeated
        own = np.where(counted, amounts[self._rows], np.nan)
        return self._pivot.per_cell(own, summed=True)

    @property
    def used(self) -> list[ColumnName]:
        """The columns that give the parts."""
        return [self._arguments.group, *self._value_columns]

    @property
    def _value_columns(self) -> list[ColumnName]:
        given = self._arguments.value, self._arguments.before
        return [name for name in given if name is not None]

    @property
    def _wants_rest(self) -> bool:
        groups = self._arguments.groups
        return len(groups if isinstance(groups, Sized) else self._names) < 3

    def _column(self, argument: str, name: object) -> Any:
        return columns(self._data, [("data", self.first), (argument, name)])[1]

    def _is_group(self, total: object) -> bool:
        """Test for a total that names a group, and no column."""
        is_text = isinstance(total, str) and not has_column(self._data, total)
        return is_text and str(total).strip() in self._names

    def _repeated(self, amounts: Floats) -> Floats | None:
        """Return each place's amount, unless some place's rows differ in it."""
        known = ~np.isnan(amounts[self._rows])
        cells, own = self._cells[known], amounts[self._rows][known]
        found = np.full(len(self.firsts), np.nan)
        found[cells] = own
        return found if np.allclose(found[cells], own, 1e-9, 0) else None

    def _read_values(self, count: int) -> Floats:
        """Return a column of amounts, and perhaps one of those before."""
        check_before(self._arguments.before, self._arguments.value)
        if self._arguments.value is None:
            return np.ones((count, 1))
        wanted = dict(zip(("value", "before"), self._value_columns, strict=False))
        return read_amount_columns(
            [self._column(*pair) for pair in wanted.items()],
            [f"column {name!r}" for name in wanted.values()],
            self._arguments.nodata,
        )

    def _placed(
        self,
        places: Sequence[Factor],
        group: Factor,
        values: Floats,
        shown_rows: Bools,
        required: bool,
    ) -> Ints:
        """Return the rows that have a place and a group."""
        has_place = np.all([factor.codes >= 0 for factor in places], axis=0)
        if self._arguments.value is None:  # as in hexbin, these are not counted
            return np.flatnonzero(has_place & (group.codes >= 0) & shown_rows)
        lost = np.flatnonzero(~has_place & (values > 0).any(axis=1))
        # A place that has lost only some of its rows would get a wrong color.
        counts = np.bincount(group.codes[~has_place] + 1, None, len(group.labels) + 1)
        strict = required or (lost.size and len(set(counts[1:].tolist())) > 1)
        placed = placed_rows([*places, group] if strict else [group], values)
        if lost.size:
            empty = next(f.name for f in places if f.codes[lost[0]] < 0)
            warn(
                f"column {empty!r} is empty in row {lost[0]}. In all, {lost.size:,} "
                "rows with a value have no place, so they are not drawn and do not "
                "count toward a center; fill them in, or drop them."
            )
        return np.flatnonzero(placed & has_place & shown_rows)

    def _check_counts(self, factors: list[Factor]) -> None:
        """Refuse two amounts for one slot, and warn if there is nothing to count."""
        slots = self._pivot.slots
        if self._arguments.value is not None:
            used = [*(factor.name for factor in factors), *self._value_columns]
            on_map = len(factors) == 2  # a shape, in place of x and y
            refuse_duplicates(
                self._data, factors, self._rows, slots, used, DUPLICATES_REMEDY, on_map
            )
            if len(slots) == len(self.firsts) > 2 and len(self._names) > 1:
                by = " and ".join(shown(factor.name) for factor in factors[:-1])
                warn(
                    f"No two rows of data agree in {by}, so each place has a single "
                    "group, and the color of a corner. Place the rows by something "
                    "that the groups of one place share."
                )
        elif len(slots) > len(self.firsts) and self._pivot.count().max() == 1:
            warn_single_counts("place")

    def _pick(self, learned: Sequence[Hashable] | None, *, declared: bool) -> Grouping:
        """Choose the three groups. One that is the total is none of them."""
        arguments, names = self._arguments, self._names
        if not declared and arguments.groups is None and len(names) <= 4:
            names = listed_order(names, self._cells, self._groups)
        if self._is_group(arguments.total):
            names = [name for name in names if name != arguments.total.strip()]
        picked = pick_three(
            names,
            arguments.group,
            arguments.groups,
            arguments.other,
            learned=learned,
            rest=arguments.total is not None,
        )
        joins = dict(zip(names, picked.targets.tolist(), strict=True))
        targets = np.array([joins.get(name, -1) for name in self._names], np.intp)
        return Grouping(self._names, picked.labels, targets)

    def _read_parts(self, values: Floats, name: object, total: Any) -> Parts:
        grouping, wide = self._grouping, self._pivot.sum(values[self._rows])
        if name is not None:  # counted rows cannot be a total
            warn_total_group(wide, grouping.names, grouping.kept)
            source = self._column("value", name)
            warn_blank_terms(
                wide, grouping.names, grouping.targets, [source], value=name
            )
        sums, labels = grouping.add_up(wide), grouping.labels
        arrays = list(sums.T)
        larger = len(labels) == 3 and (total is not None or not grouping.kept.all())
        if total is not None:
            wholes = self._read_total(total, wide)
            rest = remainder(wholes, sums, total, self.firsts)
            if len(labels) == 2:
                if name is not None and not self._is_group(total):
                    dropped = np.nansum(wide[:, ~grouping.kept], axis=1)
                    table = {name: take(source, self.firsts), (name, "rest"): dropped}
                    warn_total_unit(sums, wholes, table, [name], total)
                label = remainder_label(labels, self._arguments.other)
                arrays, labels = [*arrays, rest], [*labels, label]
        described = tuple(f"group {label!r}" for label in labels)
        parts = Parts(tuple(arrays), described, labels=tuple(labels))
        found = Whole() if name is None else find_whole(parts.arrays, {}, [name])
        shares = is_constant(self._data, total) and total in (1, 100)
        whole = Whole(larger or found.larger, shares or found.shares)
        return replace(parts, whole=whole)

    def _read_total(self, total: Any, wide: Floats) -> Floats:
        if self._is_group(total):
            place = self._names.index(total.strip())
            return np.where(self._pivot.count()[:, place], wide[:, place], np.nan)
        if is_constant(self._data, total):
            return np.full(len(wide), float(total))
        source, nodata = self._column("total", total), self._arguments.nodata
        amounts = read_amount_columns([source], [f"column {total!r}"], nodata)[:, 0]
        found = self._repeated(amounts)
        if found is None:
            raise ValueError(
                f"total={shown(total)} differs between the rows of one place. Name a "
                "column that repeats the whole in each of them, or the group that is "
                "the total."
            )
        return found


def check_form(group: object, parts: object, **options: object) -> None:
    """Refuse a mix of the wide form and the long one, to which the *options* belong."""
    if (group is None) == (parts is None):
        raise TypeError(
            f"The plot got group={shown(group)} and parts={shown(parts)}; pass one: "
            "parts= for three columns of amounts, or group= for a column of categories."
        )
    for name, option in options.items():
        if option is not None and group is None:
            raise TypeError(
                f"{name}={shown(option)} goes with group=, not with parts=; leave it "
                "out."
            )


def check_before(before: object, value: object) -> None:
    """Refuse a *before* that is not one column beside a long table's *value*."""
    if before is not None and (value is None or not isinstance(before, Hashable)):
        raise TypeError(
            f"before={shown(before)} does not go with value={shown(value)}. In a "
            "long table, each names one column: of the amounts before, and now."
        )


def warn_single_counts(where: str) -> None:
    """Warn of counted rows that look like amounts: one for each group and *where*."""
    warn(
        "Without value=, the rows are counted, but no group has more than one "
        f"in any {where}. Pass the column of the amounts as value=."
    )


def pick_three(
    names: Sequence[Hashable],
    group: ColumnName,
    groups: Groups | None,
    other: str | None,
    *,
    learned: Sequence[Hashable] | None = None,
    rest: bool = False,
) -> Grouping:
    """Choose three of the *names* in the column *group*, as `pick_groups` does.

    Two will do if the third is the *rest* of a total, and then no others are pooled.
    """
    counts = (2, 3) if rest else (3,)
    if (
        groups is None
        and len(names) not in counts
        and not {*(learned or ())} & {*names}
    ):
        remedy = _count_remedy(len(names))
        if len(names) > 3 and not rest and (name := next(filter(is_total, names), "")):
            remedy += f" If {shown(name)} is their total, pass total={shown(name)}"
            remedy += "." if len(names) == 4 else ", and two or three as groups=."
        raise ValueError(
            f"column {group!r} holds {len(names)} groups ({listed(names)}), but colors "
            f"can show three. {remedy}"
        )
    other = None if rest else other
    grouping = pick_groups(names, groups, other, learned=learned)
    labels = grouping.labels
    if len(labels) == 2 and other is not None and other not in labels:
        labels = [*labels, other]  # a remainder that happens to be empty
    if len(labels) not in counts:
        remedy = _count_remedy(len(labels))
        if len(labels) == 2 and other in labels and other in names:
            remedy = f"The rest joins the group {other!r}; name it apart with other=."
        raise ValueError(
            f"groups={shown(groups)} gives {len(labels)} groups ({listed(labels)}), "
            f"but colors can show three. {remedy}"
        )
    return grouping._replace(labels=labels)


def _count_remedy(count: int) -> str:
    if count < 2:
        return "Pass a column with more."
    if count == 2:
        return "Pass total= to make the rest a third, or use an ordinary colormap."
    return "Pass two as groups= and the rest is pooled, or three with other=None."
