"""A tree of named nodes."""

from typing import Any, TypeAlias

from .._input.limits import check_limit
from ._layouts import list_preorder

#: The names of a node's ancestors, from the top down, and its own.
NodePath: TypeAlias = tuple[Any, ...]

MAX_DEPTH = 5_000  # each node holds its whole path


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
