"""Reads a table plot's parts: columns, sums of columns, and the rest of a total."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from .._errors import listed, shown
from .._math.types import Floats, Ints
from .arrays import is_labeled, read_amount_columns
from .missing import is_scaled, warn_blank_terms
from .names import order_by_name, order_by_stem
from .parts import Parts, Whole, from_columns
from .tables import columns, has_column
from .totals import (
    AS_TOTAL,
    ROUNDING,
    fits_float32,
    rounding_unit,
    warn_overlap,
    warn_total_column,
    warn_total_part,
    warn_wider_total,
)
from .types import ColumnName, NoData, PartColumns, Table
from .wholes import find_whole, warn_total_unit

_Sums = dict[Hashable, list[ColumnName]]

_REMAINDERS = ("Other", "Rest", "Remainder")  #: the first that no part goes by


class PartSource(NamedTuple):
    """The arguments by which a plot has read its table, to read one row alike."""

    parts: PartColumns
    total: object
    before: PartColumns | None
    columns: list[ColumnName]
    nodata: NoData = None

    @classmethod
    def of(
        cls,
        data: Table,
        parts: PartColumns,
        total: object,
        before: PartColumns | None = None,
        nodata: NoData = None,
    ) -> "PartSource":
        """Copy arguments that have been checked against *data*."""

        def copied(given: PartColumns) -> Any:
            items = _read_items(data, given, "parts")
            return dict(items) if isinstance(given, Mapping) else [n for _, n in items]

        names = part_columns(data, parts, total)
        names += [] if before is None else part_columns(data, before)
        earlier = None if before is None else copied(before)
        return cls(copied(parts), total, earlier, list(dict.fromkeys(names)), nodata)


def read_table_parts(
    data: Table, parts: PartColumns, total: object = None, *, nodata: NoData = None
) -> Parts:
    """Read three parts, or two and the rest of *total*: a column or a number.

    With three parts, a *total* states that they belong to a larger whole.
    """
    read = _read_parts(data, parts, total, "parts", nodata)
    used = part_columns(data, parts)
    if total is None:
        warn_wider_total(data, read.arrays, read.labels, used)
        return replace(read, whole=find_whole(read.arrays, data, used))
    shares = read.whole.shares or find_whole(read.arrays, data, used).shares
    return replace(read, whole=read.whole._replace(shares=shares))


def _read_parts(
    data: Table, parts: PartColumns, total: object, argument: str, nodata: NoData
) -> Parts:
    sums = _read_sums(data, parts, total, argument)
    wanted = [(argument, name) for names in sums.values() for name in names]
    if total is None and len(wanted) == 3:
        read = from_columns(data, [name for _, name in wanted], argument, nodata)
        return replace(read, labels=tuple(sums))
    constant = is_constant(data, total)
    if total is not None and not constant:
        wanted.append(("total", total))
    found, names = columns(data, wanted), [name for _, name in wanted]
    amounts = read_amount_columns(found, [f"column {n!r}" for n in names], nodata)

    labels = list(sums)
    owners = np.repeat(np.arange(len(sums)), [len(terms) for terms in sums.values()])
    terms = amounts[..., : len(owners)]
    arrays = [terms[..., owners == i].sum(axis=-1) for i in range(len(sums))]
    warn_blank_terms(terms, names, owners, found)
    if not warn_total_column(terms, sums):
        if len(owners) > len(sums):
            warn_overlap(names[: len(owners)], "columns")
        if total is None:
            warn_total_part(arrays, labels, AS_TOTAL)
    if total is not None:
        given = np.full_like(arrays[0], total) if constant else amounts[..., -1]
        rest = remainder(given, terms, total)
        if len(sums) == 2:
            warn_total_unit(terms, given, data, names[: len(owners)], total)
            arrays.append(rest)
            labels.append(remainder_label(labels))
    whole = Whole(total is not None and len(sums) == 3, constant and total in (1, 100))
    described = tuple(f"part {label!r}" for label in labels)
    template = next(filter(is_labeled, found), None)
    read = Parts(tuple(arrays), described, template, tuple(labels), whole=whole)
    return replace(read, scaled=is_scaled(found))


def read_table_change(
    data: Table,
    parts: PartColumns,
    before: PartColumns | None,
    total: object = None,
    *,
    nodata: NoData = None,
) -> tuple[Parts, Parts | None]:
    """Read the parts now and any *before*, matched by name and row by row.

    *total* is one number for both dates, or a pair of columns: now, and before.
    """
    if before is None:
        return read_table_parts(data, parts, total, nodata=nodata), None
    later = _read_items(data, parts, "parts")
    earlier = _read_items(data, before, "before")
    total_now, total_then = two_totals(data, total, len(earlier) < 3)
    now = read_table_parts(data, parts, total_now, nodata=nodata)
    # A dict's columns may each have their own index, so align them all as one table.
    names = part_columns(data, parts)[:1] + part_columns(data, before, total_then)
    found = columns(data, [("before", name) for name in names])
    then = _read_parts(
        dict(zip(names, found, strict=True)), before, total_then, "before", nodata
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


def two_totals(data: Table, total: object, needed: bool) -> tuple[object, object]:
    """Return the total now and the total before, if that is *needed*."""
    if isinstance(total, list | tuple) and not has_column(data, total):
        if len(total) == 2:
            return total[0], total[1]
    elif not needed or total is None or is_constant(data, total):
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
    return names + [name for name in totals if has_column(data, name)]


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


def is_constant(data: Table, total: object) -> bool:
    """Tell a total that is one checked number from one that names a column."""
    if not isinstance(total, numbers.Real) or has_column(data, total):
        return False
    if isinstance(total, bool) or not 0 < cast(float, total) < 1e308:
        raise ValueError(
            f"total={shown(total)} is not a total; name a column, or give a positive "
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
        names: list[ColumnName] = [item] if has_column(data, item) else list(item)
        # Misspelled names are reported later; this is for columns in place of names.
        known = (isinstance(n, str | tuple) or has_column(data, n) for n in names)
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
    if len(items) != 3 and (total is None or len(items) != 2):
        raise ValueError(
            f"{argument}={shown(parts, 120)} must list three items: for the top, left "
            "and right part. To add up columns, pass a dict such as {'Young': ['0-4', "
            "'5-14'], ...}; for two parts and the rest, pass two and total=."
        )
    names = [name for _, terms in items for name in terms]
    names += [total] if has_column(data, total) else []
    seen = set()
    for name in map(repr, names):
        if name in seen:
            raise ValueError(
                f"{argument} names a column twice: {name} in [{listed(names)}]. Use "
                "each column once, as a part or as the total."
            )
        seen.add(name)
    return dict(items)


def remainder_label(labels: Sequence[Hashable], other: str | None = None) -> str:
    """Name the rest of a total: *other*, unless one of the parts *labels* has that."""
    wanted = _REMAINDERS if other is None else (other, *_REMAINDERS)
    return next(name for name in wanted if name not in labels)


def remainder(
    whole: Floats, terms: Floats, total: object, rows: Ints | None = None
) -> Floats:
    """Subtract the *terms*. What rounding alone can leave, below zero, is zero.

    *rows* are those of the user's table that an error names, if it has been pivoted.
    """
    sums = terms.sum(axis=-1)
    rest: Floats = whole - sums
    noise = (5e-7 if fits_float32(terms) else 1e-12) * whole
    rounding = rounding_unit(terms) * (terms.shape[-1] + 1) / 2
    short = np.flatnonzero(rest < -np.minimum(rounding, ROUNDING * whole) - noise)
    if short.size:
        at = short[0]
        row = at if rows is None else rows[at]
        raise ValueError(
            f"total={shown(total)} is {whole.flat[at]:g} in row {row}, less than the "
            f"sum of the parts, {sums.flat[at]:g}. Give a total that includes them, "
            "in the same unit."
        )
    rest[rest <= np.minimum(noise, 0.5)] = 0
    return rest
