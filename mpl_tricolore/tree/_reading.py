"""Finds the hierarchy in whatever the user passed, and each row's node in it."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._errors import shown, warn
from .._input.arrays import read_amounts
from .._input.checks import check_limit, is_instance
from .._input.missing import is_missing
from .._input.tables import (
    Factor,
    column_names,
    columns,
    factorize,
    find_heading,
    is_categorical,
    is_table,
    warn_spellings,
)
from .._input.text import try_cells
from .._input.types import Column, ColumnName, Table
from .._math.types import Ints
from ._hierarchy import Hierarchy, add_nested, add_pairs, add_path, names_in

#: Paths or pairs, a table with a column for each level, or a nested dict.
TreeLike: TypeAlias = Iterable[object] | Table

MAX_LEAVES = 1_000_000  #: in one plot
_FEWER = "Pass fewer levels, or select one branch."


@dataclass(frozen=True)
class TreeData:
    """A hierarchy, and the input that it came from."""

    tree: Hierarchy
    rows: Ints  #: the node of each row; 0 if it is empty
    amounts: Column | None = None  #: one for each row, from a Series or a nested dict
    table: Table | None = None
    levels: list[ColumnName] = field(default_factory=list)
    guessed: bool = True  #: whether the user left open what the levels are

    def columns(self, names: Sequence[ColumnName], argument: str) -> list[Column]:
        """Return columns of the table, in the order of the rows."""
        if self.table is None:
            raise TypeError(
                f"{argument}={shown(names[0])} names a column, but data is no table. "
                "Pass a table with levels=, or give the numbers themselves."
            )
        wanted = [("levels", self.levels[0]), *((argument, name) for name in names)]
        return columns(self.table, wanted)[1:]


class _ReadOptions(NamedTuple):
    pairs: bool
    used: Sequence[ColumnName]
    most: int | None


def read_tree(
    data: TreeLike,
    levels: Sequence[ColumnName] | None,
    pairs: bool,
    used: Sequence[ColumnName] = (),
    most: int | None = MAX_LEAVES,
) -> TreeData:
    """Read a hierarchy of at *most* so many leaves. The columns *used* hold amounts."""
    names: list[ColumnName] | None = None
    if levels is not None:
        names = [levels] if isinstance(levels, str) else list(levels)
    source = _read(data, names, _ReadOptions(pairs, used, most))
    tree = source.tree
    if most is not None:
        check_limit(tree.children[1:].count([]), most, "leaves", _FEWER)
    if source.table is None or not pairs:
        _warn_sibling_spellings(tree, source.levels)
    return source


def _warn_sibling_spellings(tree: Hierarchy, levels: Sequence[ColumnName]) -> None:
    """Compare only siblings, since two states may each have a county of one name."""
    noticed = set()
    for node, siblings in enumerate(tree.children):
        depth = len(tree.paths[node])
        if len(siblings) > 1 and depth not in noticed:
            names = [tree.paths[child][-1] for child in siblings]
            level = levels[depth] if levels else f"level {depth + 1}"
            if warn_spellings(names, level):
                noticed.add(depth)


def _read(
    data: Any, levels: list[ColumnName] | None, options: _ReadOptions
) -> TreeData:
    pairs, used, _ = options
    if is_instance(data, "pandas", "Series") and _holds_amounts(data):
        index = data.index.to_frame(index=False)
        if not levels or not _headings(index, levels) <= set(index):
            levels = list(index)
        return replace(_from_table(index, levels, options), amounts=data, guessed=False)
    if levels is not None:
        return replace(_from_table(data, levels, options), guessed=False)
    if isinstance(data, Mapping) and not (used and _headings(data, used) <= set(data)):
        if not pairs:
            return _from_nested(data)
        data = [(key, child) for key in data for child in names_in(data[key])]
    elif is_table(data):
        return _from_table(*_default_levels(data, used), options)
    if isinstance(data, str) or not isinstance(data, Iterable):
        raise TypeError(
            f"The hierarchy is {shown(data)}; pass a list of paths, a table with "
            "levels=, a nested dict, or parent-child pairs with pairs=True."
        )
    rows = [names_in(row) for row in data]
    return TreeData(*_from_rows(rows, range(len(rows)), pairs))


def _from_rows(
    rows: Sequence[Sequence[object]], row_numbers: Sequence[int], pairs: bool
) -> tuple[Hierarchy, Ints]:
    tree = Hierarchy()
    if pairs:
        nodes = add_pairs(tree, rows, row_numbers)
    else:
        numbered = zip(rows, row_numbers, strict=True)
        nodes = [add_path(tree, row, number) for row, number in numbered]
    return tree, np.array(nodes, np.intp)


def _from_nested(data: Mapping[object, object]) -> TreeData:
    tree = Hierarchy()
    found = add_nested(tree, data)
    for node, number in found:
        if number == number and number < 0:  # so that the error names the node
            read_amounts(number, f"Node {tree.paths[node]!r}")
    rows = np.array([node for node, _ in found], np.intp)
    return TreeData(tree, rows, [number for _, number in found] or None)


def _from_table(
    data: Table, levels: list[ColumnName], options: _ReadOptions
) -> TreeData:
    if not levels:
        raise ValueError(
            "levels is empty, or data has no column to spare for it; name the "
            "columns that hold the hierarchy, from the top down."
        )
    found = columns(data, [("levels", name) for name in levels])
    factors = [
        Factor.read(name, values) if options.pairs else Factor(name, *factorize(values))
        for name, values in zip(levels, found, strict=True)
    ]
    codes = np.array([factor.codes for factor in factors])
    if options.used and not options.pairs:
        codes[:, codes[0] < 0] = -1  # such a row is refused only if it has an amount
    firsts, paths = _distinct_paths(codes)  # a long table has many rows for each path
    if options.most is not None and len(firsts) > 2 * options.most:  # with subtotals
        check_limit(len(firsts), options.most, "different paths", _FEWER)
    padded = [[*factor.labels, None] for factor in factors]
    rows = [
        list(map(list.__getitem__, padded, row)) for row in codes.T[firsts].tolist()
    ]
    tree, nodes = _from_rows(rows, firsts.tolist(), options.pairs)

    ranks = [
        {name: i for i, name in enumerate(factor.labels)}
        if is_categorical(values)
        else {}
        for factor, values in zip(factors, found, strict=True)
    ]
    for node, siblings in enumerate(tree.children):
        if siblings and (rank := ranks[1 if options.pairs else len(tree.paths[node])]):
            siblings.sort(key=lambda child: rank.get(tree.paths[child][-1], -1))
    return TreeData(tree, nodes[paths], None, data, levels)


def _distinct_paths(codes: Ints) -> tuple[Ints, Ints]:
    """Return where each distinct column first occurs, and which one each column is."""
    paths = np.zeros(codes.shape[1], np.intp)
    for level in codes:
        combined = paths * (level.max(initial=0) + 2) + level + 1
        _, firsts, paths = np.unique(combined, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return firsts[order], np.argsort(order)[paths]


def _headings(data: Table, names: Sequence[ColumnName]) -> set[Hashable]:
    """Spell *names* as *data* does, which may have spaces around them."""
    headings = column_names(data)
    return {find_heading(name, headings) for name in names}


def _default_levels(
    data: Table, used: Sequence[ColumnName]
) -> tuple[Table, list[ColumnName]]:
    """Take the columns that are not *used*, or the index if only numbers are left."""
    taken = _headings(data, used)
    levels = [name for name in column_names(data) if name not in taken]
    if is_instance(data, "pandas", "DataFrame"):
        numeric = all(data[levels].dtypes.map(lambda kind: kind.kind in "iuf"))
        if not levels or (numeric and data.index.dtype.kind not in "iuf"):
            names: list[Hashable] = [
                f"level {i + 1}" if name is None or name in data.columns else name
                for i, name in enumerate(data.index.names)
            ]
            return data.rename_axis(index=names), names
    for name, values in zip(
        levels, columns(data, [("levels", n) for n in levels]), strict=True
    ):
        array = np.asarray(values)
        if array.dtype.kind == "f" and (array[np.isfinite(array)] % 1).any():
            warn(
                f"Without levels=, the numbers in column {name!r} are read as names. "
                "Pass the columns of the hierarchy as levels=, and amounts as value=."
            )
            break
    return data, levels


def _holds_amounts(series: Any) -> bool:
    """Test whether a Series holds numbers under paths, rather than the paths."""
    if series.dtype.kind in "iuf":
        return True
    cells = [cell for cell in series.tolist() if not is_missing(cell)]
    if cells and all(isinstance(cell, numbers.Number) for cell in cells):
        return series.dtype.kind != "b" and not is_categorical(series)
    return series.index.dtype.kind not in "iuf" and reads_as_amounts(cells)


def reads_as_amounts(names: Sequence[object]) -> bool:
    """Test whether names are all numbers, and not codes such as "01" or "4.1"."""
    if not all(isinstance(name, str | numbers.Real) for name in names):
        return False
    texts = [name for name in names if isinstance(name, str)]
    coded = len(texts) == len(names) and len(set(map(len, texts))) == 1
    if coded and all(text.replace(".", "").isdigit() for text in texts):
        return False
    values = try_cells(names)
    return values is not None and bool(np.isfinite(values).any())
