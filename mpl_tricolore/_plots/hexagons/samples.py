"""Applies the checks that read whole tables to a few thousand of their rows."""

from collections.abc import Sequence

import numpy as np

from ..._input.cells import check_pooled_rows
from ..._input.tables import column_names, columns
from ..._input.types import Column, ColumnName, Table
from ..._math.types import Array, Floats, Ints
from ..percentages import is_part_of_larger_whole
from ..rows import take

_CHECKED_ROWS = 5_000


def check_totals(
    table: Table,
    used: list[ColumnName],
    cells: Ints,
    size: int,
    amounts: Sequence[Array],
) -> None:
    """Look for rows that are totals of others, among all those of some hexagons."""
    if not len(cells) or set(column_names(table)) <= set(used):
        return
    chosen = np.full(size + 1, len(cells) <= _CHECKED_ROWS)
    chosen[cells[:: len(cells) // max(8, _CHECKED_ROWS * size // len(cells)) or 1]] = (
        True
    )
    chosen[size] = False
    rows = np.flatnonzero(chosen[cells])
    if len(rows) > 100 * _CHECKED_ROWS:
        rows = rows[cells[rows] == cells[rows[0]]]
    sample = _take_rows(table, used[0], rows)
    order = np.arange(len(rows))
    check_pooled_rows(sample, order, cells[rows], _stack_rows(amounts, rows), used)


def are_among_three(
    table: Table, first: ColumnName, parts: list[ColumnName], amounts: Sequence[Array]
) -> bool:
    """Test whether the columns *parts* are evidently shares of a larger whole."""
    rows = np.arange(0, len(amounts[0]), len(amounts[0]) // _CHECKED_ROWS | 1)
    return is_part_of_larger_whole(
        _stack_rows(amounts, rows), _take_rows(table, first, rows), parts
    )


def _stack_rows(amounts: Sequence[Array], rows: Ints) -> Floats:
    return np.column_stack(
        [np.ma.filled(a[rows].astype(float), np.nan) for a in amounts]
    )


def _take_rows(table: Table, first: ColumnName, rows: Ints) -> dict[ColumnName, Column]:
    """Take *rows*, in the order of the column *first*, from every column."""
    sample = {}
    for name in column_names(table):
        try:
            sample[name] = take(columns(table, [("x", first), ("data", name)])[1], rows)
        except ValueError:  # not a column like the others
            continue
    return sample
