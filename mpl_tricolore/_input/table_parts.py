"""Reads a table plot's parts: columns, sums of columns, and the rest of a total.

It also tells whether three columns are percentages of a whole with further parts.
"""

import itertools
import numbers
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._errors import listed, shown, warn
from .._math.types import Floats
from .arrays import is_labeled, read_amount_columns
from .names import order_by_name, order_by_stem
from .parts import Parts, from_columns
from .periods import read_spans
from .tables import column_names, columns, find_heading
from .totals import (
    ROUNDING,
    fits_float32,
    rounding_unit,
    sample_rows,
    unused_numbers,
    warn_total_column,
    warn_total_part,
    warn_wider_total,
)
from .types import ColumnName, PartColumns, Table

_Sums = dict[Hashable, list[ColumnName]]

_REMAINDERS = ("Other", "Rest", "Remainder")  #: the first that no part goes by
_AS_TOTAL = "give the other two as parts, and pass it as total=."

_PERCENT_NAME = re.compile(
    r"%|per[ _]?cent|pourcent|porcent|prozent|anteil|proportion|^perc(?!ep|h$)"
    r"|(?<![a-z])(pct|perc|share|prop|frac|fraction)(?![a-z])"
)
#: How far rounding takes the sum of published percentages from their whole.
_PERCENT_ROUNDING = 0.025
#: So many rows of fractional values that fill over half of the whole are evidence.
_ENOUGH_ROWS = 5


class PartSource(NamedTuple):
    """The arguments by which a plot has read its table, to read one row alike."""

    parts: PartColumns
    total: object
    before: PartColumns | None
    columns: list[ColumnName]

    @classmethod
    def of(
        cls,
        data: Table,
        parts: PartColumns,
        total: object,
        before: PartColumns | None = None,
    ) -> "PartSource":
        """Copy arguments that have been checked against *data*."""

        def copied(given: PartColumns) -> Any:
            items = _read_items(data, given, "parts")
            return dict(items) if isinstance(given, Mapping) else [n for _, n in items]

        names = part_columns(data, parts, total)
        names += [] if before is None else part_columns(data, before)
        earlier = None if before is None else copied(before)
        return cls(copied(parts), total, earlier, list(dict.fromkeys(names)))


def read_table_parts(
    data: Table, parts: PartColumns, total: object = None, argument: str = "parts"
) -> Parts:
    """Read three parts, or two and the rest of *total*: a column or a number."""
    read = _read_parts(data, parts, total, argument)
    if total is None:
        used = part_columns(data, parts)
        warn_wider_total(data, read.arrays, read.labels, used, _AS_TOTAL)
    return read


def _read_parts(data: Table, parts: PartColumns, total: object, argument: str) -> Parts:
    sums = _read_sums(data, parts, total, argument)
    wanted = [(argument, name) for names in sums.values() for name in names]
    if total is None and len(wanted) == 3:
        read = from_columns(data, [name for _, name in wanted], argument)
        return replace(read, labels=tuple(sums))
    constant = _is_constant(data, total)
    if total is not None and not constant:
        wanted.append(("total", total))
    found = columns(data, wanted)
    amounts = read_amount_columns(found, [f"column {n!r}" for _, n in wanted])

    arrays, start, labels = [], 0, list(sums)
    for names in sums.values():
        arrays.append(amounts[..., start : start + len(names)].sum(axis=-1))
        start += len(names)
    if not warn_total_column(amounts[..., :start], sums):
        if start > len(sums):
            _warn_overlap([name for _, name in wanted[:start]])
        if total is None:
            warn_total_part(arrays, labels, _AS_TOTAL)
    if total is not None:
        whole = np.full_like(arrays[0], total) if constant else amounts[..., -1]
        arrays.append(_remainder(whole, amounts[..., :start], total))
        labels.append(next(name for name in _REMAINDERS if name not in sums))
    described = tuple(f"part {label!r}" for label in labels)
    template = next(filter(is_labeled, found), None)
    return Parts(tuple(arrays), described, template, tuple(labels))


def _warn_overlap(names: list[ColumnName]) -> None:
    """Warn of columns named for ranges that overlap, as Y15-24 and Y15-64 do."""
    spans = read_spans(names)
    ranges = sorted(
        (span.start, np.inf if span.stop is None else span.stop, str(name))
        for span, name in zip(spans, names, strict=True)
        if span is not None and (span.stop is not None or span.open)
    )
    for (_, stop, first), (start, _, second) in itertools.pairwise(ranges):
        if start < stop - 1e-9:
            return warn(
                f"The columns {shown(first)} and {shown(second)} are ranges that "
                "overlap, so what they share counts twice. Choose ones that do not."
            )


def read_table_change(
    data: Table, parts: PartColumns, before: PartColumns, total: object = None
) -> tuple[Parts, Parts]:
    """Read the parts now and *before*, matched by name and row by row.

    *total* is one number for both dates, or a pair of columns: now, and before.
    """
    later = _read_items(data, parts, "parts")
    earlier = _read_items(data, before, "before")
    total_now, total_then = _two_totals(data, total, len(earlier) < 3)
    now = read_table_parts(data, parts, total_now)
    # A dict's columns may each have their own index, so align them all as one table.
    names = part_columns(data, parts)[:1] + part_columns(data, before, total_then)
    found = columns(data, [("before", name) for name in names])
    then = _read_parts(
        dict(zip(names, found, strict=True)), before, total_then, "before"
    )
    if isinstance(before, Mapping):
        order = order_by_name(then.labels, now.labels, "The parts before", "those now")
    else:
        count = min(len(earlier), len(later))
        given = [label for label, _ in earlier[:count]]
        spellings = [" + ".join(map(str, terms)) for _, terms in later[:count]]
        order = order_by_stem(given, spellings, "before")
        if order == sorted(order) and isinstance(parts, Mapping):
            order = order_by_stem(given, list(parts)[:count], "before")
        order += range(count, 3)
    return now, replace(then.reordered(order), labels=now.labels)


def _two_totals(data: Table, total: object, needed: bool) -> tuple[object, object]:
    """Return the total now and the total before, if that is *needed*."""
    if isinstance(total, list | tuple) and not _is_column(data, total):
        if len(total) == 2:
            return total[0], total[1]
    elif not needed or total is None or _is_constant(data, total):
        return total, total if needed else None
    raise ValueError(
        f"total={shown(total)} does not give a total for each date; with before=, "
        "pass total=(the column now, the column before)."
    )


def part_columns(
    data: Table, parts: PartColumns, total: object = None
) -> list[ColumnName]:
    """List the columns that *parts* and *total* use. The first orders the rows."""
    names = [n for _, terms in _read_items(data, parts, "parts") for n in terms]
    totals = total if isinstance(total, list | tuple) else [total]
    return names + [name for name in totals if _is_column(data, name)]


def check_relabeled(
    data: Table, parts: PartColumns, learned: Sequence[Hashable] | None
) -> None:
    """Refuse labels that hide columns in another order than a norm has *learned*."""
    if not isinstance(parts, Mapping) or learned is None or set(parts) & set(learned):
        return
    items = _read_items(data, parts, "parts")
    names = [terms[0] if len(terms) == 1 else label for label, terms in items]
    if any(a != b and a in learned for a, b in zip(names, learned, strict=False)):
        raise ValueError(
            f"The norm's center is for the parts {tuple(learned)}, but parts lists the "
            f"columns as {tuple(names)}. Use the same order for both."
        )


def _is_column(data: Table, name: object) -> bool:
    names = column_names(data)
    return isinstance(name, Hashable) and find_heading(name, names) in names


def _is_constant(data: Table, total: object) -> bool:
    if not isinstance(total, numbers.Real) or _is_column(data, total):
        return False
    if isinstance(total, bool) or not 0 < float(total) < np.inf:
        raise ValueError(
            f"total={total!r} is not a total; name a column, or give a positive "
            "number such as 100."
        )
    return True


def _read_items(
    data: Table, parts: PartColumns, argument: str
) -> list[tuple[Hashable, list[ColumnName]]]:
    """Pair each part's label with the columns that it adds up."""

    def terms(item: object) -> list[ColumnName]:
        if isinstance(item, str) or not isinstance(item, Iterable):
            return [item]
        names: list[ColumnName] = [item] if _is_column(data, item) else list(item)
        # Misspelled names are reported later; this is for columns in place of names.
        known = (isinstance(n, str | tuple) or _is_column(data, n) for n in names)
        if not names or not all(known):
            raise TypeError(
                f"{argument} holds {shown(item)}; give the name of a column of data "
                "for each part, or a list of names to add up."
            )
        return names

    if isinstance(parts, Mapping):
        return [(label, terms(item)) for label, item in parts.items()]
    listable = np.iterable(parts) and not isinstance(parts, str | set | frozenset)
    return [
        (names[0] if len(names) == 1 else " + ".join(map(str, names)), names)
        for names in map(terms, parts if listable else [[parts]])
    ]


def _read_sums(data: Table, parts: PartColumns, total: object, argument: str) -> _Sums:
    items = _read_items(data, parts, argument)
    if total is None and len(items) != 3:
        raise ValueError(
            f"{argument}={shown(parts, 120)} must list three items: for the top, left "
            "and right part. To add up columns, pass a dict such as {'Young': ['0-4', "
            "'5-14'], ...}; for two parts and the rest, pass total=."
        )
    if total is not None and len(items) != 2:
        raise ValueError(
            f"total={shown(total)} makes the rest a third part, so {argument} must "
            f"list two, not {len(items)}. List two, or leave out total."
        )
    names = [name for _, terms in items for name in terms]
    names += [total] if _is_column(data, total) else []
    seen = set()
    for name in map(repr, names):
        if name in seen:
            raise ValueError(
                f"{argument} names a column twice: {name} in [{listed(names)}]. Use "
                "each column once, as a part or as the total."
            )
        seen.add(name)
    return dict(items)


def _remainder(whole: Floats, terms: Floats, total: object) -> Floats:
    """Subtract the *terms*. What rounding alone can leave, below zero, is zero."""
    sums = terms.sum(axis=-1)
    rest: Floats = whole - sums
    noise = (5e-7 if fits_float32(terms) else 1e-12) * whole
    rounding = rounding_unit(terms) * (terms.shape[-1] + 1) / 2
    short = np.flatnonzero(rest < -np.minimum(rounding, ROUNDING * whole) - noise)
    if short.size:
        row = short[0]
        raise ValueError(
            f"total={shown(total)} is {whole.flat[row]:g} in row {row}, less than the "
            f"sum of the parts, {sums.flat[row]:g}. Give a total that includes them, "
            "in the same unit."
        )
    rest[rest <= np.minimum(noise, 0.5)] = 0
    return rest


def is_part_of_larger_whole(
    amounts: Floats, data: Table, used: Iterable[ColumnName]
) -> bool:
    """Test the ``(rows, 3)`` *amounts* that come from the columns *used*.

    Small counts also sum to less than 100, so it takes evidence: the columns'
    names or cells say "percent", other columns fill the whole up, or fractional
    values have sums that stay just below it.
    """
    amounts = amounts.reshape(-1, 3)
    sums = amounts.sum(axis=1)
    rows = np.flatnonzero(sums > 0)
    if not rows.size or amounts[rows].max() > 100 * (1 + _PERCENT_ROUNDING):
        return False
    whole = 1 if sums[rows].max() <= 1 + _PERCENT_ROUNDING else 100
    incomplete = np.abs(sums[rows] / whole - 1) > _PERCENT_ROUNDING
    if incomplete.mean() < 0.1:  # nearly all rows are whole
        return False
    rows = rows[sample_rows(len(rows))]
    filled, used = sums[rows] / whole, list(used)
    if all(_says_percent(data, name, int(rows[0])) for name in used):
        return True
    if filled.max() > 1 + _PERCENT_ROUNDING:
        return False
    if len(rows) >= _ENOUGH_ROWS and filled.min() > 0.5 and (amounts[rows] % 1).any():
        return True
    unused = unused_numbers(data, used, len(sums), rows)
    others = [np.nan_to_num(values) / whole for _, values in unused]
    return len(rows) > 1 and _completes_whole(filled, others)


def _says_percent(data: Table, name: ColumnName, row: int) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold()
    if _PERCENT_NAME.search(words):
        return True
    return name in column_names(data) and "%" in str(np.ravel(data[name])[row])


def _completes_whole(filled: Floats, others: Sequence[Floats]) -> bool:
    """Test whether one column, or a run of them, is what each row lacks."""
    lacking = 1 - filled
    # Where the sums hardly vary, any constant column could fit by chance.
    tolerance = min(_PERCENT_ROUNDING, 0.1 * float(np.ptp(lacking))) + 1e-9
    fitting = [
        values
        for values in others
        if (values >= 0).all() and (values <= lacking + _PERCENT_ROUNDING).all()
    ]
    for first in range(len(fitting)):
        misses = np.abs(np.cumsum(fitting[first:], axis=0) - lacking).max(axis=1)
        if misses.min() <= tolerance:
            return True
    return False
