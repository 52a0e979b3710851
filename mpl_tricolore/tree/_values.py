"""Reads the amounts that go with a hierarchy's rows, and pools them by node."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from .._input.cells import check_pooled_rows, warn_crossed_total
from .._input.labeled import align
from .._input.numbers import is_instance, read_amount_columns, read_amounts
from .._input.parts import Parts, from_separate
from .._input.sums import part_columns, read_table_parts
from .._input.tables import is_table
from .._input.totals import ROUNDING
from .._input.types import ColumnName, PartColumns
from .._input.warning import warn
from .._math.aitchison import close
from .._math.types import Floats, Ints
from ._reading import TreeData, TreeLike, reads_as_amounts
from ._totals import sum_tree

#: The name of a column, or a number for each row.
ValueLike: TypeAlias = ColumnName | ArrayLike


def used_columns(
    data: TreeLike,
    value: ValueLike,
    parts: PartColumns | None = None,
    total: ColumnName | float | None = None,
) -> list[ColumnName]:
    """List the columns that hold amounts."""
    used: list[ColumnName] = [value] if _is_name(value) else []
    if parts is not None and is_table(data) and not _are_arrays(parts):
        used += part_columns(data, parts, total)
    return used


def row_values(source: TreeData, value: ValueLike) -> Floats:
    """Return one amount for each row, from a column or an array."""
    name, values = "value", value
    if _is_name(value):
        name, (values,) = f"column {value!r}", source.columns([value], "value")
    elif source.amounts is not None:
        values = align([source.amounts, value], ["data", name])[1]
    elif is_instance(source.table, "pandas", "DataFrame"):
        (level,) = source.columns(source.levels[:1], "levels")
        values = align([level, value], ["data", name])[1]
    return _one_for_each_row(source, read_amounts(values, name), name)


def node_values(
    source: TreeData, value: ValueLike, used: Sequence[ColumnName]
) -> tuple[Floats, Floats]:
    """Return each node's own amount and its total, with NaN where none is given."""
    value = source.amounts if value is None else value
    if value is not None:
        return node_sums(source, row_values(source, value), used)
    tree = source.tree
    _warn_amounts_as_names(source)
    own = np.array([float(not siblings) for siblings in tree.children])
    own[0] = 0
    totals = own.copy()
    for node in reversed(range(1, len(own))):
        totals[tree.parents[node]] += totals[node]
    return own, totals


def node_sums(
    source: TreeData, amounts: Floats, used: Sequence[ColumnName]
) -> tuple[Floats, Floats]:
    """Like `node_values`, given each row's amount."""
    given = pool_rows(source, amounts, source.rows, len(source.tree.paths), used)
    own, totals = sum_tree(
        source.tree, given[:, None], lambda: search_levels(source, amounts, used)
    )
    return own[:, 0], totals[:, 0]


def search_levels(
    source: TreeData, amounts: Floats, used: Sequence[ColumnName]
) -> None:
    """Warn of a node that its rows, one by one, show to be the total of the others."""
    if source.table is not None:
        warn_crossed_total(source.table, source.levels, amounts, used)


def pool_rows(
    source: TreeData,
    amounts: Floats,
    cells: Ints,
    count: int,
    used: Sequence[ColumnName],
) -> Floats:
    """Add up the rows in each of *count* cells; NaN where none has an amount."""
    rows = np.flatnonzero(~np.isnan(amounts))
    cells, amounts = cells[rows], amounts[rows]
    if source.table is not None:
        check_pooled_rows(source.table, rows, cells, amounts, [*source.levels, *used])
    sums = np.bincount(cells, amounts, count)
    return np.where(np.bincount(cells, minlength=count) > 0, sums, np.nan)


def row_parts(
    source: TreeData, parts: PartColumns, total: ColumnName | float
) -> tuple[Parts, Floats]:
    """Return the parts as they were read, and as three amounts for each row."""
    if _are_arrays(parts) and total is None:
        names = [f"parts[{i}]" for i in range(3)]
        arrays = [row_values(source, part) for part in parts]
        read = from_separate(arrays, names)
    else:
        table = source.table
        if table is None or isinstance(table, Mapping):  # its indexes may differ
            wanted = part_columns(table or {}, parts, total)
            table = dict(zip(wanted, source.columns(wanted, "parts"), strict=True))
        read = read_table_parts(table, parts, total)
    amounts = read_amount_columns(read.arrays, read.names)
    _one_for_each_row(source, amounts.sum(axis=-1), "parts")
    return read, amounts


def tile_parts(
    source: TreeData, read: Parts, rows: Floats, sizes: Floats | None, tiles: Ints
) -> Parts:
    """Pool the *rows* of parts for the nodes *tiles*. *sizes* are the rows' areas."""
    sums = rows.sum(axis=1)
    if sizes is not None and any(
        (np.abs(sums[sums > 0] / whole - 1) < ROUNDING).all() for whole in (1, 100)
    ):
        rows = close(rows) * sizes[:, None]  # shares add up only with their weights
    # A row that takes no room has no say. One that does, with unknown parts, leaves
    # its tile's composition unknown.
    counted = (sums if sizes is None else sizes) > 0
    amounts = np.zeros((len(source.tree.paths), 3))
    np.add.at(amounts, source.rows[counted], rows[counted])
    return replace(read, arrays=tuple(amounts[tiles].T), template=None)


def _is_name(value: ValueLike) -> TypeGuard[ColumnName]:
    return value is not None and isinstance(value, Hashable) and np.ndim(value) == 0  # type: ignore[arg-type]


def _are_arrays(parts: object) -> bool:
    """Test for three arrays of numbers in place of the names of columns."""
    return (
        isinstance(parts, list | tuple)
        and len(parts) == 3
        and all(hasattr(part, "shape") and np.ndim(part) == 1 for part in parts)
        and all(np.asarray(part).dtype.kind in "iuf" for part in parts)
    )


def _one_for_each_row(source: TreeData, amounts: Floats, name: str) -> Floats:
    if amounts.shape != source.rows.shape:
        raise ValueError(
            f"{name} has shape {amounts.shape}, but the hierarchy has "
            f"{len(source.rows)} rows; give one number for each."
        )
    homeless = np.flatnonzero((source.rows == 0) & (amounts > 0))
    if homeless.size:
        raise ValueError(
            f"Row {homeless[0]} has a value in {name} but no place in the hierarchy; "
            "fill in its levels (merged cells need ffill), or drop it."
        )
    return amounts


def _warn_amounts_as_names(source: TreeData) -> None:
    """Warn if each path ends in a number that tells no siblings apart."""
    tree = source.tree
    leaves = tree.leaves()
    lone = all(
        tree.parents[leaf] and len(tree.children[tree.parents[leaf]]) == 1
        for leaf in leaves
    )
    names = [tree.paths[leaf][-1] for leaf in leaves]
    if source.guessed and lone and len(set(names)) > 1 and reads_as_amounts(names):
        warn(
            f"The paths end in numbers, such as {tree.paths[leaves[0]]!r}, which are "
            "read as names, and each leaf counts as 1. If they are amounts, pass them "
            "as value=, or as numbers in a nested dict."
        )
