"""Looks for what counts twice among parts, groups and summed columns."""

import itertools
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from ..._errors import listed, shown, warn
from ..._math.types import Array, Bools, Floats, Ints
from ..periods import read_spans
from ..types import ColumnName, Table
from .rule import Total, find_total, is_total, warn_of
from .terms import find_terms, sample_rows
from .unused import stack_rows, unused_numbers

#: The rows in which unused columns are searched.
_SEARCHED_ROWS = 200
#: A sum that holds in this share of the rows is mistyped in the others.
_MIN_FITTING = 0.98
#: What a table plot can do with a part that is a total.
AS_TOTAL = "give the other two as parts, and pass it as total=."


def warn_total_part(
    arrays: Sequence[Array],
    labels: Sequence[Hashable],
    remedy: str = "subtract them from it; a table plot does so with total=.",
) -> None:
    """Warn if one of the named parts is the total of the others."""
    if len(labels) < 3 or not arrays[0].size:
        return
    rows = sample_rows(arrays[0].size)
    amounts = stack_rows(arrays, rows)
    total, where = find_total(amounts, labels), _sampled(rows, arrays[0].size)
    if total is None:  # a typing error or two must not hide it
        amounts = amounts[
            np.isfinite(amounts).all(axis=1) & (amounts < 1e150).all(axis=1)
        ]
        largest = amounts.max(axis=1, initial=0)
        fits = np.abs(2 * largest - amounts.sum(axis=1)) <= 1e-6 * largest
        if _MIN_FITTING * len(fits) <= fits.sum() < len(fits):
            total = find_total(amounts[fits], labels)
            where = (
                f" in {fits.sum():,} of {len(fits):,} {'sampled ' * bool(where)}rows"
            )
    if total is not None:
        warn_of(f"The part {shown(labels[total.place])}", total.reason + where, remedy)


def _sampled(rows: Ints, count: int) -> str:
    return f" in a sample of {len(rows):,} rows" if len(rows) < count else ""


def warn_overlap(names: Sequence[Hashable], what: str) -> None:
    """Warn of *names* of ranges that overlap, as Y15-24 and Y15-64 do."""
    ranges = sorted(
        (span.start, np.inf if span.stop is None else span.stop, str(name))
        for span, name in zip(read_spans(names), names, strict=True)
        if span is not None and (span.stop is not None or span.open)
    )
    for (_, stop, first), (start, _, second) in itertools.pairwise(ranges):
        if start < stop - 1e-9:
            return warn(
                f"The {what} {shown(first)} and {shown(second)} are ranges that "
                "overlap, so what they share counts twice. Choose ones that do not."
            )


def warn_total_group(
    amounts: Floats, names: Sequence[Hashable], kept: Bools, *, counted: bool = False
) -> None:
    """Warn if a group that is *kept* is the total of all others, or of those kept.

    One that is named as a total, and proves to be one, is refused. Groups that are
    ranges must not overlap either, unless rows are *counted*, each in one group.
    """
    places = np.flatnonzero(kept)
    if len(places) < 2:
        return
    total = find_total(amounts, names, excess=True)
    kept_names = [names[i] for i in places.tolist()]
    if not kept.all() and not _counts_twice(total, kept):
        names = kept_names
        total = find_total(amounts[..., places], names, excess=True)
    if total is None:
        if not counted:
            warn_overlap(kept_names, "groups")
        return
    name, remedy = names[total.place], total.remedy
    subject = f"The group {shown(name)}"
    if isinstance(name, str) and not (total.nested or total.terms):
        remedy = f"{remedy.removesuffix('.')}, or pass total={shown(name)}."
    if total.proven and is_total(name):
        raise ValueError(
            f"{subject} {total.reason.replace('equals', 'is')}, and would be counted "
            f"as a part. {remedy[0].upper()}{remedy[1:]} If it is a part after all, "
            "rename it."
        )
    warn_of(subject, total.reason, remedy)


def _counts_twice(total: Total | None, kept: Bools) -> bool:
    """Test whether a *total* is kept, and a subtotal together with one of its terms."""
    if total is None or not kept[total.place]:
        return False
    return not total.terms or bool(kept[list(total.terms)].any())


def warn_total_column(
    amounts: Floats, sums: Mapping[Hashable, list[ColumnName]]
) -> bool:
    """Warn if a part adds up a total: of its other columns, or of all parts' columns.

    *sums* lists the columns of each part, which *amounts* holds in that order.
    """
    owners = {name: label for label, names in sums.items() for name in names}
    names, start, found = list(owners), 0, {}
    for terms in sums.values():
        if total := find_total(amounts[..., start : start + len(terms)], terms):
            found[terms[total.place]] = total
        start += len(terms)
    total = None if found else find_total(amounts, names, excess=True)
    if total and len(sums[owners[names[total.place]]]) > 1:  # alone, it is just large
        found[names[total.place]] = total
    for name, total in found.items():
        further = ", and all other subtotals too" * total.nested
        remedy = f"leave it out of the part {owners[name]!r}{further}."
        warn_of(f"The column {shown(name)}", total.reason, remedy)
    return bool(found)


def warn_wider_total(
    data: Table,
    arrays: Sequence[Array],
    labels: Sequence[Hashable] | None,
    used: Sequence[ColumnName],
) -> None:
    """Warn of a part that is the other two plus columns that are not used."""
    if arrays[0].ndim != 1 or not arrays[0].size or labels is None:
        return
    count = len(arrays[0])
    rows = sample_rows(count, _SEARCHED_ROWS)
    parts = stack_rows(arrays, rows)
    parts[~np.isfinite(parts)] = np.nan
    place = int(np.nansum(parts, axis=0).argmax())
    total, others = parts[:, place], np.delete(parts, place, axis=1)
    if (total < others.sum(axis=1)).any() or find_total(parts, labels):
        return
    names, spare = unused_numbers(data, used, count, rows)
    if terms := find_terms(total, others, spare):
        further = listed([names[i] for i in terms], 4)
        misses = total - others.sum(axis=1) - np.nansum(spare[:, terms], axis=1)
        # A flag of 0 or 1 fits into any sum, as rounding does.
        without = np.nansum(np.abs(misses[:, None] + others), axis=0)
        needed = without > np.nansum(np.abs(misses))
        if not needed.any():
            return
        rest = [label for i, label in enumerate(labels) if i != place]
        own = "the other two" if needed.all() else shown(rest[needed.argmax()])
        reason = f"equals the sum of {own} and of {further}"
        subject = f"The part {shown(labels[place])}"
        warn_of(subject, reason + _sampled(rows, count), AS_TOTAL)
