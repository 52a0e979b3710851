"""Reads a hierarchy's amounts and adds them up, so that none counts twice.

A total can hide in two places. An amount on an inner node that equals its children's
sum is their subtotal, and is dropped. A node that is the total of its siblings is
found by `find_total`, and is refused or warned of.

Amounts have a row for each node and a column for each date, with NaN where none is
given.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from .._errors import shown, warn
from .._input.arrays import align, read_amounts
from .._input.checks import is_instance
from .._input.pivot import Pivot
from .._input.table_parts import part_columns
from .._input.tables import Factor, is_table
from .._input.totals import (
    MIN_TOTAL_SHARE,
    ROUNDING,
    Total,
    check_pooled_rows,
    find_total,
    names_total,
    rounding_unit,
    warn_crossed_total,
    warn_of,
)
from .._input.types import ColumnName, PartColumns
from .._math.types import Floats, Ints
from ._hierarchy import Hierarchy, NodePath
from ._reading import TreeData, TreeLike, reads_as_amounts

#: The name of a column, or a number for each row.
ValueLike: TypeAlias = ColumnName | ArrayLike

#: From this fraction of its children's sum on, a node's amount may be a subtotal.
_NEARLY = 0.8
#: The same, in a tree where most such amounts are subtotals.
_NEARLY_IF_USUAL = 0.5
#: Without subtotals, a total is half of its family's sum, and surely this share of it.
_MIN_SHARE_IF_FLAT = 0.3


def used_columns(
    data: TreeLike,
    value: ValueLike,
    parts: PartColumns | None = None,
    total: ColumnName | float | None = None,
) -> list[ColumnName]:
    """List the columns that hold amounts."""
    used: list[ColumnName] = [value] if _is_name(value) else []
    if parts is not None and is_table(data) and not are_arrays(parts):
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
    return one_for_each_row(source, read_amounts(values, name), name)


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
    given = pool_rows(source, amounts, used)
    own, totals = sum_tree(
        source.tree, given, lambda: search_levels(source, amounts, used)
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
    used: Sequence[ColumnName],
    times: Factor | None = None,
) -> Floats:
    """Add up the rows by node and by time; NaN where none has an amount."""
    rows = np.flatnonzero(~np.isnan(amounts))
    shape = len(source.tree.paths), 1 if times is None else len(times.labels)
    pivot = Pivot(source.rows[rows], 0 if times is None else times.codes[rows], shape)
    if source.table is not None:
        used = [*source.levels, *used]
        check_pooled_rows(source.table, rows, pivot.slots, amounts[rows], used)
    return pivot.sum(amounts[rows], nan="slots")


def _is_name(value: ValueLike) -> TypeGuard[ColumnName]:
    return value is not None and isinstance(value, Hashable) and np.ndim(value) == 0  # type: ignore[arg-type]


def are_arrays(parts: object) -> bool:
    """Test for three arrays of numbers in place of the names of columns."""
    return (
        isinstance(parts, list | tuple)
        and len(parts) == 3
        and all(hasattr(part, "shape") and np.ndim(part) == 1 for part in parts)
        and all(np.asarray(part).dtype.kind in "iuf" for part in parts)
    )


def one_for_each_row(source: TreeData, amounts: Floats, name: str) -> Floats:
    """Return *amounts* if there are as many as rows."""
    if amounts.shape != source.rows.shape:
        raise ValueError(
            f"{name} has shape {amounts.shape}, but the hierarchy has "
            f"{len(source.rows)} rows; give one number for each."
        )
    unplaced = np.flatnonzero((source.rows == 0) & (amounts > 0))
    if unplaced.size:
        raise ValueError(
            f"Row {unplaced[0]} has a value in {name} but no place in the hierarchy; "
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


def sum_tree(
    tree: Hierarchy, given: Floats, search_rows: Callable[[], None]
) -> tuple[Floats, Floats]:
    """Return each node's own amounts, less subtotals, and its totals with all below.

    If these show no total among siblings, *search_rows* is called to search the rows.
    """
    own, totals = given.copy(), given.copy()
    subtotals = 0
    remainders: dict[int, float] = {}  # each one's ratio to its children's sum
    for node in reversed(range(len(own))):
        siblings = tree.children[node]
        if not siblings:
            continue
        below = np.nansum(totals[siblings], axis=0)
        both = (own[node] > 0) & (below > 0)
        if both.any():
            ratio = own[node, both].sum() / below[both].sum()
            if abs(ratio - 1) <= ROUNDING:
                own[node, both] = 0
                subtotals += 1
            else:
                remainders[node] = ratio
        unknown = np.isnan(totals[[node, *siblings]]).all(axis=0)
        totals[node] = np.where(unknown, np.nan, np.nan_to_num(own[node]) + below)
    if found := _sibling_total(tree, totals):
        path, total = found
        subject = f"Among its siblings, the node {shown(path, 200)}"
        warn_of(subject, total.reason, total.remedy)
    else:
        search_rows()
    _warn_subtotals(tree, remainders, subtotals > len(remainders))
    return own, totals


def _warn_subtotals(tree: Hierarchy, ratios: dict[int, float], usual: bool) -> None:
    """Warn of amounts on inner nodes that look like subtotals, but do not add up."""
    doubtful = [
        node
        for node, ratio in ratios.items()
        if ratio > 1
        or (ratio >= _NEARLY and len(tree.children[node]) > 1)
        or (usual and ratio >= _NEARLY_IF_USUAL)
    ]
    if doubtful:
        node, more = doubtful[-1], len(doubtful) - 1
        warn(
            f"The node {shown(tree.paths[node], 200)} has a value of its own, "
            f"{ratios[node]:.0%} of its children's sum, which counts in addition to "
            f"them{f' (and so do {more} more)' * bool(more)}. If it is their subtotal, "
            "drop it; if it is a remainder, make it a child."
        )


def _sibling_total(tree: Hierarchy, totals: Floats) -> tuple[NodePath, Total] | None:
    """Find a node that is the total of its siblings. Refuse one that is proven."""
    sizes = np.nansum(totals, axis=1)
    families = [siblings for siblings in tree.children if len(siblings) > 1]
    doubtful = _find_total_named_as_parent(tree, families, sizes)
    large = Counter(len(tree.paths[nodes[0]]) for nodes in families if len(nodes) > 3)
    above: dict[int, list[tuple[NodePath, Total]]] = defaultdict(list)
    for names, nodes in _stack_families(tree, families):
        sums = sizes[nodes].sum(axis=0)
        rows = len(nodes) * totals.shape[1]
        if not (_may_hold_total(sums, rows) or names_total(names[sums.argmax()])):
            continue
        amounts = totals[nodes].transpose(0, 2, 1)
        total = find_total(amounts, names, excess=True)
        if total is None:
            continue
        path = tree.paths[nodes[0, total.place]]
        if total.proven:
            raise _counted_twice_error(path)
        if total.named or total.terms or find_total(amounts, names):
            return path, total
        above[len(path)] += [(path, total)] * len(nodes)
    # In one family, a member may be a little above the rest by chance. So this counts
    # only if most families at that depth have such a member.
    for depth, found in above.items():
        if 2 * len(found) > large[depth]:
            return found[0]
    return doubtful


def _may_hold_total(sums: Floats, rows: int) -> bool:
    """Rule out most families by their members' *sums* over so many *rows*."""
    largest, whole = sums.max(), sums.sum()
    if largest >= _MIN_SHARE_IF_FLAT * whole:
        return True
    # Beside subtotals, a single row tells of a total only if it divides the sum.
    divides = abs(whole / largest - round(whole / largest)) <= ROUNDING
    return bool(largest >= MIN_TOTAL_SHARE * whole and (divides or rows > 1))


def _stack_families(
    tree: Hierarchy, families: list[list[int]]
) -> Iterator[tuple[list[Hashable], Ints]]:
    """Stack families of the same names, such as the sexes, to test them together."""
    alike: dict[frozenset[Hashable], list[dict[Hashable, int]]] = defaultdict(list)
    for siblings in families:
        family = {tree.paths[child][-1]: child for child in siblings}
        alike[frozenset(family)].append(family)
    for group in alike.values():
        names = list(group[0])
        yield names, np.array([[family[name] for name in names] for family in group])


def _find_total_named_as_parent(
    tree: Hierarchy, families: list[list[int]], sizes: Floats
) -> tuple[NodePath, Total] | None:
    """Find a branch's total that is listed among its children, under its name.

    It is refused if it adds up. One that only comes close may be a province's capital.
    """
    found = None
    for siblings in families:
        for child in siblings if len(siblings) > 2 else []:
            path = tree.paths[child]
            if path[-2:-1] != path[-1:]:
                continue
            half = sizes[siblings].sum() / 2
            miss = abs(sizes[child] - half)
            if miss >= ROUNDING * half or _cousins_share_name(tree, child):
                continue
            if miss <= rounding_unit(sizes[siblings]) * len(siblings) / 4 + 1e-6 * half:
                raise _counted_twice_error(path)
            reason = "has its parent's name, and is close to the sum of the others"
            found = found or (path, Total(siblings.index(child), reason))
    return found


def _cousins_share_name(tree: Hierarchy, node: int) -> bool:
    """Test for a name that its cousins have too, as in a table of moves or classes."""
    parent, name = tree.parents[node], tree.paths[node][-1]
    return any(
        tree.paths[cousin][-1] == name
        for uncle in tree.children[tree.parents[parent]]
        if uncle != parent
        for cousin in tree.children[uncle]
    )


def _counted_twice_error(path: NodePath) -> ValueError:
    return ValueError(
        f"The node {shown(path, 200)} is a total by its name and by the sum of its "
        "siblings, which would be counted twice. Drop it from the data, and any "
        "subtotals; if it is no total, rename it."
    )
