"""Reads the amounts that go with a hierarchy, and totals them."""

import warnings
from typing import Any

import numpy as np

from .._input.intervals import is_total
from .._input.labeled import align
from .._input.numbers import is_instance, read_amounts
from .._input.tables import column_names, columns, is_table
from .._math.aitchison import close
from .._math.types import Floats
from ._hierarchy import Hierarchy

_ROUNDING = 0.02  # how far a published subtotal may be from the sum of its parts


def column_of(tree: Hierarchy, name: Any, argument: str) -> Any:
    """Return a column of the hierarchy's table, in the order of its rows."""
    first = (tree.levels or column_names(tree.data))[0]
    return columns(tree.data, [("levels", first), (argument, name)])[1]


def row_values(tree: Hierarchy, value: Any, argument: str = "value") -> Floats:
    """Return one amount per row of the input, from a column or an array."""
    name = argument
    if is_table(tree.data) and np.ndim(value) == 0:
        name, value = f"column {value!r}", column_of(tree, value, argument)
    elif is_instance(tree.data, "pandas", "DataFrame"):
        value = align([tree.data.iloc[:, 0], value], ["data", argument])[1]
    amounts = read_amounts(value, name)
    if amounts.shape != (len(tree.rows),):
        raise ValueError(
            f"{argument} has shape {amounts.shape}, but the hierarchy has "
            f"{len(tree.rows)} rows; give one number for each."
        )
    homeless = np.flatnonzero((np.array(tree.rows) == 0) & (amounts > 0))
    if homeless.size:
        raise ValueError(
            f"Row {homeless[0]} has a value in {name} but no place in the hierarchy; "
            "fill in its levels, or drop it."
        )
    return amounts


def node_values(tree: Hierarchy, value: Any) -> tuple[Floats, Floats]:
    """Return each node's own amount, and its total with all descendants."""
    own = np.zeros(len(tree.paths))
    value = tree.series if value is None else value
    if value is not None:
        np.add.at(own, tree.rows, np.nan_to_num(row_values(tree, value)))
    elif tree.numbers:
        for node, number in tree.numbers.items():
            own[node] = np.nan_to_num(
                read_amounts(number, f"Node {tree.paths[node]!r}")
            )
    else:
        own[1:] = [not siblings for siblings in tree.children[1:]]
    return add_up(tree, own)


def node_parts(tree: Hierarchy, names: Any, value: Any) -> Floats:
    """Return each node's three parts, summed over its rows."""
    rows = np.column_stack([row_values(tree, name, "parts") for name in names])
    sums = rows.sum(axis=1)
    are_shares = any(
        (np.abs(sums[sums > 0] / whole - 1) < 0.02).all() for whole in (1, 100)
    )
    if are_shares and value is not None:  # shares add up only with their weights
        weights = np.nan_to_num(row_values(tree, value))[:, None]
        rows = np.where(weights > 0, close(rows) * weights, 0)
    amounts = np.zeros((len(tree.paths), 3))
    np.add.at(amounts, tree.rows, rows)
    return amounts


def add_up(tree: Hierarchy, own: Floats) -> tuple[Floats, Floats]:
    """Total the amounts upward. One that repeats its children's sum is dropped."""
    own, totals = own.copy(), own.copy()
    for node in reversed(range(len(own))):
        siblings = tree.children[node]
        if not siblings:
            continue
        below = totals[siblings].sum(axis=0)
        _refuse_total_child(tree, node, totals)
        if abs(own[node].sum() - below.sum()) <= _ROUNDING * below.sum():
            own[node] = 0
        elif own[node].sum() > below.sum() > 0:
            warnings.warn(
                f"The node {tree.paths[node]!r} has a value of its own that exceeds "
                "its children's sum, and counts in addition to them. If it is their "
                "subtotal, drop it.",
                stacklevel=4,
            )
        totals[node] = own[node] + below
    return own, totals


def _refuse_total_child(tree: Hierarchy, parent: int, totals: Floats) -> None:
    siblings = tree.children[parent]
    for child in siblings if len(siblings) > 1 else []:
        path = tree.paths[child]
        repeats_parent = path[-2:-1] == path[-1:] and len(siblings) > 2
        if is_total(path[-1]) or repeats_parent:
            half = totals[siblings].sum() / 2
            if abs(totals[child].sum() - half) < _ROUNDING * half:
                raise ValueError(
                    f"The node {path!r} is the sum of its siblings, and would be "
                    "counted twice. Drop it from the data."
                )
