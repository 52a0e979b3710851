"""Reads a hierarchy from paths, level columns, a nested dict or parent-child pairs."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._input.cells import Key
from .._input.numbers import is_instance
from .._input.tables import (
    clean_label,
    column_names,
    columns,
    is_categorical,
    is_table,
)
from .._input.types import ColumnName, Table

#: The names of a node's ancestors, from the top down, and its own.
Path: TypeAlias = tuple[Any, ...]
#: Paths or pairs, a table with a column for each level, or a nested dict.
TreeLike: TypeAlias = Iterable[object] | Table


class Hierarchy:
    """A tree under an unnamed root, node 0. Parents come before their children."""

    def __init__(self, data: Any, levels: Sequence[Any] | None, pairs: bool) -> None:
        self.paths: list[Path] = [()]
        self.parents = [0]
        self.children: list[list[int]] = [[]]
        self.rows: list[int] = []  #: the node of each row of the input; 0 if empty
        self.numbers: dict[int, Any] = {}  #: the values in a nested dict
        self._nodes: dict[tuple[int, Any], int] = {}
        self.data = data
        if isinstance(levels, str):
            levels = [levels]
        self.levels = levels

        self.series = None  #: the values, if they came with the paths as their index
        if is_instance(data, "pandas", "Series") and data.dtype.kind in "iuf":
            self.series, data, levels = data, data.index.to_frame(index=False), None
        if isinstance(data, Mapping) and levels is None and not pairs:
            self._add_nested(data)
            return
        ranks: list[dict[Any, int] | None] = []
        if isinstance(data, Mapping) and levels is None:
            data = [
                (parent, child) for parent in data for child in _listed(data[parent])
            ]
        elif levels is not None or is_table(data):
            data, ranks = _table_rows(data, levels)
        elif isinstance(data, str) or not isinstance(data, Iterable):
            raise TypeError(
                f"The hierarchy is {data!r}; pass a list of paths, a table with "
                "levels=, a nested dict, or parent-child pairs with pairs=True."
            )
        rows = [[clean_label(name) for name in _listed(row)] for row in data]
        if pairs:
            self._add_pairs(rows)
        else:
            self.rows = [self._add_path(row, index) for index, row in enumerate(rows)]
        for node, siblings in enumerate(self.children):
            depth = 1 if pairs else len(self.paths[node])
            rank = ranks[depth] if depth < len(ranks) else None
            if rank is not None:
                siblings.sort(key=lambda child: rank.get(self.paths[child][-1], -1))

    def _child(self, parent: int, name: Any) -> int:
        node = self._nodes.setdefault((parent, name), len(self.paths))
        if node == len(self.paths):
            self.paths.append((*self.paths[parent], name))
            self.parents.append(parent)
            self.children.append([])
            self.children[parent].append(node)
        return node

    def _add_path(self, names: list[Any], row: int) -> int:
        node, ended = 0, False
        for name in names:
            if name is None:
                ended = True
            elif ended:
                raise ValueError(
                    f"The path {tuple(names)!r} in row {row} skips a level above "
                    f"{name!r}. Fill it in; only the lowest levels may be missing."
                )
            else:
                node = self._child(node, name)
        return node

    def _add_nested(self, data: Mapping[Any, Any]) -> None:
        stack: list[tuple[int, Any]] = [(0, data)]
        above: list[int] = []  # the identities of the dicts on the way down
        while stack:
            node, content = stack.pop()
            if isinstance(content, numbers.Number):
                self.numbers[node] = content
            elif isinstance(content, Mapping):
                del above[len(self.paths[node]) :]
                if id(content) in above:
                    raise _cycle(self.paths[node][-1])
                above += [id(content)] * (len(self.paths[node]) + 1 - len(above))
                found = []
                for key, inner in content.items():
                    child = node
                    for name in key if isinstance(key, tuple) else [key]:
                        child = self._child(child, name)
                    found.append((child, inner))
                stack += reversed(found)
            elif content is not None:
                items = _listed(content)
                merged: dict[Any, Any] = {}
                for item in items:
                    merged.update(item if isinstance(item, Mapping) else {item: None})
                stack.append((node, merged))

    def _add_pairs(self, rows: list[list[Any]]) -> None:
        parent_of: dict[Any, Any] = {}
        for index, row in enumerate(rows):
            if len(row) != 2:
                raise ValueError(
                    f"Row {index} is {tuple(row)!r}; with pairs=True, each row must be "
                    "(parent, child)."
                )
            parent, child = row
            if child is not None and parent_of.setdefault(child, parent) != parent:
                raise ValueError(
                    f"The node {child!r} has two parents, {parent_of[child]!r} and "
                    f"{parent!r}. Rename one of them, or pass whole paths."
                )
        below: dict[Any, dict[Any, None]] = {None: {}}
        for parent, child in rows:
            if parent is not None and parent not in parent_of:
                below[None][parent] = None
            if child is not None:
                below.setdefault(parent, {})[child] = None
        nodes, queue = {None: 0}, [None]
        for parent in queue:
            for child in below.get(parent, ()):
                nodes[child] = self._child(nodes[parent], child)
                queue.append(child)
        for name in parent_of.keys() - nodes.keys():
            for _ in parent_of:  # climb until surely on the cycle itself
                name = parent_of[name]
            raise _cycle(name)
        self.rows = [
            nodes[parent if child is None else child] for parent, child in rows
        ]


def _table_rows(
    data: Any, levels: Sequence[Any] | None
) -> tuple[Iterable[Path], list[dict[Any, int] | None]]:
    """Return the rows, and for each categorical level the rank of its names."""
    names = column_names(data) if levels is None else levels
    lists, ranks = [], list[dict[Any, int] | None]()
    found = columns(data, [("levels", name) for name in names])
    for name, values in zip(names, found, strict=True):
        _, codes, labels = Key.read(name, values)
        padded = [*labels, None]
        lists.append([padded[code] for code in codes.tolist()])
        rank = {label: code for code, label in enumerate(labels)}
        ranks.append(rank if is_categorical(values) else None)
    return zip(*lists, strict=True), ranks


def _listed(row: Any) -> list[Any]:
    if isinstance(row, np.ndarray):
        return list(row.tolist())
    return (
        list(row) if isinstance(row, Iterable) and not isinstance(row, str) else [row]
    )


def _cycle(name: Any) -> ValueError:
    return ValueError(
        f"The node {name!r} is its own ancestor, which a tree forbids; break the cycle."
    )
