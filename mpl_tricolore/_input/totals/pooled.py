"""Looks for a total among rows that are about to be added up."""

import math
from collections.abc import Sequence

import numpy as np

from ..._errors import shown
from ..._math.types import Array, Floats, Ints
from ..pivot import Pivot
from ..tables import Factor, factorize, take_columns
from ..types import ColumnName, Table
from .rule import (
    LIKE_AVERAGE,
    MIN_TOTAL_SHARE,
    Total,
    find_total,
    is_total,
    lies_between,
    may_be_acronym,
    warn_of,
)
from .terms import sample_rows
from .unused import stack_rows, unused_factors, unused_names

#: Of a large table, about so many rows are searched for totals before pooling.
_POOLED_ROWS = 5_000
#: A total is half of all, or somewhat more. Other labels are not searched further...
_TOTAL_SHARE = 0.4, 0.7
#: ...unless there are so many that some can be subtotals.
_MIN_NESTED = 5
#: Two columns are crossed if this share of their pairs of labels occurs.
_CROSSED = 0.6
#: A column with more labels than this tells rows apart, but holds no total.
_MAX_LABELS = 1000
#: An average lies between the others in this share of so many cells or more.
_BETWEEN, _MIN_CELLS = 0.9, 4


def check_pooled_rows(
    data: Table, rows: Ints, cells: Ints, amounts: Floats, used: Sequence[ColumnName]
) -> None:
    """Look for a total among rows that are about to be added up.

    The *rows* of *data* go into *cells*, and *amounts* has one or more values for
    each of them. A column that is not *used*, such as sex, may tell a total from its
    parts. One that proves to be what its name says is refused; any other draws a
    warning.
    """
    factors = list(unused_factors(data, used, rows, _MAX_LABELS))
    if not factors:
        return
    cells, distinct = factorize(cells)
    if len(distinct) == len(cells):
        return
    values = np.nansum(amounts.reshape(len(cells), -1), axis=1)
    for name, codes, labels in factors:
        factor = Factor(name, codes[rows], labels)
        total = _find_total_label(factor, cells, values, averages=True)
        # SQL's ROLLUP leaves the label of a total blank.
        if total is None and (factor.codes < 0).any():
            factor = Factor(name, factor.codes + 1, [None, *labels])
            total = _find_total_label(factor, cells, values)
            total = total if total is not None and total.place == 0 else None
        if total is not None:
            label = factor.labels[total.place]
            what = "the blank label" if label is None else shown(label)
            subject = f"In column {name!r}, {what}"
            remedy = select_remedy(name, label, nested=total.nested)
            remedy = total.remedy if total.terms else remedy
            if total.proven:
                raise ValueError(
                    f"{subject} {total.reason}, so adding up the rows would count them "
                    f"twice. {remedy}"
                )
            warn_of(subject, total.reason, remedy[0].lower() + remedy[1:])


def check_pooled_sample(
    table: Table,
    cells: Ints,
    size: int,
    amounts: Sequence[Array],
    used: Sequence[ColumnName],
) -> None:
    """Apply `check_pooled_rows` to all rows of some cells of a large table.

    Rows whose cell is *size* lie in none.
    """
    if not len(cells) or not unused_names(table, used):
        return
    chosen = np.full(size + 1, len(cells) <= _POOLED_ROWS)
    wanted = max(8, _POOLED_ROWS * size // len(cells))  # cells with that many rows
    chosen[cells[sample_rows(len(cells), wanted)]] = True
    chosen[size] = False
    rows = np.flatnonzero(chosen[cells])
    if len(rows) > 100 * _POOLED_ROWS:  # the cells are crowded, so one will do
        rows = rows[cells[rows] == cells[rows[0]]]
    sample, order = take_columns(table, used[0], rows), np.arange(len(rows))
    check_pooled_rows(sample, order, cells[rows], stack_rows(amounts, rows), used)


def warn_crossed_total(
    data: Table,
    names: Sequence[ColumnName],
    amounts: Floats,
    used: Sequence[ColumnName],
) -> None:
    """Warn of a total among the labels of the columns *names*.

    One sum for each label proves little. But where other columns, such as age and
    year, are crossed with it, each of their cells is evidence.
    """
    rows = np.flatnonzero(amounts > 0)
    factors = [
        factor._replace(codes=factor.codes[rows])
        for factor in unused_factors(data, used, rows, _MAX_LABELS)
    ]
    others = unused_names(data, names)
    for factor in factors:
        known = factor.codes >= 0
        sums = np.bincount(factor.codes[known], amounts[rows][known], 1)
        low, high = _TOTAL_SHARE
        low = MIN_TOTAL_SHARE if len(factor.labels) >= _MIN_NESTED else low
        if (
            factor.name in others
            or not low * sums.sum() < sums.max() < high * sums.sum()
        ):
            continue
        cells: Ints = np.zeros(len(rows), np.intp)
        for other in factors:
            if other is not factor and _are_crossed(factor, other):
                cells = factorize(cells * (len(other.labels) + 1) + other.codes + 1)[0]
        total = _find_total_label(factor, cells, amounts[rows]) if cells.any() else None
        if total is not None:
            subject = f"In column {factor.name!r}, {shown(factor.labels[total.place])}"
            return warn_of(subject, total.reason, total.remedy)


def _are_crossed(first: Factor, second: Factor) -> bool:
    """Test whether most labels of one column occur with most of the other's."""
    pairs = (first.codes + 1) * (len(second.labels) + 1) + second.codes + 1
    possible = len(first.labels) * len(second.labels)
    return bool(np.count_nonzero(np.bincount(pairs)) > _CROSSED * possible)


def _find_total_label(
    factor: Factor, cells: Ints, values: Floats, *, averages: bool = False
) -> Total | None:
    """Find the label whose values are those of the others, cell by cell."""
    shape = int(cells.max(initial=0)) + 1, len(factor.labels)
    if math.prod(shape) > max(20 * len(cells), 10_000):  # most labels are in few cells
        return None
    known = factor.codes >= 0
    pivot = Pivot(cells[known], factor.codes[known], shape)
    amounts = pivot.sum(values[known], nan="slots")
    total = find_total(amounts, factor.labels, excess=True)
    return total or (_find_average(amounts, factor.labels) if averages else None)


def _find_average(amounts: Floats, labels: Sequence[object]) -> Total | None:
    """Find a total among rates or shares, where it lies between the others."""
    rows = amounts[~np.isnan(amounts).any(axis=1)]
    if len(labels) < 3 or len(rows) < _MIN_CELLS or not (rows % 1).any():
        return None
    for place, label in enumerate(labels):
        if is_total(label) and not may_be_acronym(label):
            between = lies_between(rows[:, place], np.delete(rows, place, axis=1), 1)
            if between.mean() >= _BETWEEN:
                return Total(place, LIKE_AVERAGE, named=True)
    return None


def select_remedy(name: ColumnName, total: object, *, nested: bool = False) -> str:
    """Say how to pick between the rows of a *total* and the others."""
    label = "empty" if total is None else shown(total)
    dropped = "those and all subtotals," if nested else "those"
    return (
        f"Select the rows where {name!r} is {label}, or drop {dropped} and add up the "
        "others."
    )
