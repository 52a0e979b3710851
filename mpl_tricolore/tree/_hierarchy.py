"""A tree of named nodes, built from paths, parent-child pairs or a nested dict.

Node 0 is the root, and a parent has a lower number than its children, so that no walk
needs recursion.
"""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._errors import shown
from .._input.checks import check_limit
from .._input.tables import clean_label

#: The names of a node's ancestors, from the top down, and its own.
NodePath: TypeAlias = tuple[Any, ...]

MAX_DEPTH = 5_000  # each node holds its whole path

Children = Sequence[Sequence[int]]


class Hierarchy:
    """A tree under an unnamed root, node 0. Parents come before their children."""

    def __init__(self) -> None:
        self.paths: list[NodePath] = [()]
        self.parents = [0]
        self.children: list[list[int]] = [[]]
        self._nodes: dict[tuple[int, object], int] = {}

    def child(self, parent: int, name: object) -> int:
        """Return the node *name* below *parent*, and add it if it is new."""
        node = self._nodes.setdefault((parent, name), len(self.paths))
        if node == len(self.paths):
            path = (*self.paths[parent], name)
            check_limit(len(path), MAX_DEPTH, "levels or more", "Merge some levels.")
            self.paths.append(path)
            self.parents.append(parent)
            self.children.append([])
            self.children[parent].append(node)
        return node

    def preorder(self) -> list[int]:
        """List all nodes but the root, each followed by its descendants."""
        return list_preorder(self.children)

    def leaves(self) -> list[int]:
        """List the nodes without children, in the order of the hierarchy."""
        return [node for node in self.preorder() if not self.children[node]]


def list_preorder(children: Children) -> list[int]:
    """List all nodes but the root, each followed by its descendants."""
    order, stack = [], [0]
    while stack:
        order.append(stack.pop())
        stack += reversed(children[order[-1]])
    return order[1:]


def names_in(row: object) -> list[Any]:
    """Return a row's names without outer spaces, and ``None`` for blank ones."""
    return [clean_label(name) for name in _as_list(row)]


def add_path(tree: Hierarchy, names: Sequence[object], row: int, start: int = 0) -> int:
    """Add the nodes on a path below *start*, and return its last."""
    node, ended = start, False
    for name in names:
        if name is None:
            ended = True
        elif ended:
            raise ValueError(
                f"The path {shown(tuple(names), 200)} in row {row} skips a level above "
                f"{name!r}. Fill it in; only the lowest levels may be missing."
            )
        else:
            node = tree.child(node, name)
    return node


def add_nested(tree: Hierarchy, data: Mapping[object, object]) -> list[tuple[int, Any]]:
    """Add the nodes of a nested dict, and return those with a number, and that."""
    amounts = []
    above: list[int] = []  # the identities of the dicts on the way down
    stack: list[tuple[int, object, int]] = [(0, data, 0)]
    while stack:
        node, content, depth = stack.pop()
        if isinstance(content, numbers.Number):
            amounts.append((node, content))
            continue
        del above[depth:]
        if id(content) in above:
            raise _cycle_error(tree.paths[node][-1] if node else None)
        above.append(id(content))
        found = []
        for row, (key, inner) in enumerate(_entries(content)):
            names = names_in(key if isinstance(key, tuple) else [key])
            found.append((add_path(tree, names, row, node), inner, depth + 1))
        stack += [item for item in reversed(found) if item[1] is not None]
    return amounts


def add_pairs(
    tree: Hierarchy, rows: Sequence[Sequence[object]], row_numbers: Sequence[int]
) -> list[int]:
    """Add the nodes of ``(parent, child)`` rows, and return each row's."""
    parent_of: dict[object, object] = {}
    for number, row in zip(row_numbers, rows, strict=True):
        if len(row) != 2:
            raise ValueError(
                f"Row {number} is {shown(tuple(row), 200)}; with pairs=True, each row "
                "must be (parent, child). In a table, name those columns in levels=."
            )
        parent, child = row
        if child is not None and parent_of.setdefault(child, parent) != parent:
            raise ValueError(
                f"The node {child!r} has two parents, {parent_of[child]!r} and "
                f"{parent!r}. Rename one of them, or pass whole paths."
            )
    below: dict[object, dict[object, None]] = {None: {}}
    for parent, child in rows:
        if parent is not None and parent not in parent_of:
            below[None][parent] = None
        if child is not None:
            below.setdefault(parent, {})[child] = None
    nodes: dict[object, int] = {None: 0}
    queue: list[object] = [None]
    for parent in queue:
        for child in below.get(parent, ()):
            nodes[child] = tree.child(nodes[parent], child)
            queue.append(child)
    for name in parent_of.keys() - nodes.keys():
        for _ in parent_of:  # climb until surely on the cycle itself
            name = parent_of[name]
        raise _cycle_error(name)
    return [nodes[parent if child is None else child] for parent, child in rows]


def _entries(content: object) -> list[tuple[object, object]]:
    """Return the items of a dict, or of a list of names and dicts."""
    return [
        entry
        for item in ([content] if isinstance(content, Mapping) else _as_list(content))
        for entry in (item.items() if isinstance(item, Mapping) else [(item, None)])
    ]


def _as_list(row: object) -> list[object]:
    if isinstance(row, np.ndarray):
        return list(np.atleast_1d(row).tolist())
    if isinstance(row, Iterable) and not isinstance(row, str):
        return list(row)
    return [row]


def _cycle_error(name: object) -> ValueError:
    return ValueError(
        f"The node {name!r} is its own ancestor, which a tree forbids; break the cycle."
    )
