"""Adds up a hierarchy's amounts, so that none of them counts twice.

Amounts have a row for each node and a column for each date, with NaN where none
is given.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator

import numpy as np

from .._input.limits import shown
from .._input.totals import ROUNDING, find_total, is_total
from .._input.warning import warn
from .._math.types import Floats, Ints
from ._hierarchy import Hierarchy, NodePath

#: From this fraction of its children's sum on, a node's amount may be a subtotal.
_NEARLY = 0.8


def sum_tree(
    tree: Hierarchy, given: Floats, look_closer: Callable[[], None]
) -> tuple[Floats, Floats]:
    """Return each node's own amounts, less subtotals, and its totals with all below.

    If these show no total among siblings, *look_closer* is called to search the rows.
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
        _warn_sibling_total(*found)
    else:
        look_closer()
    _warn_subtotals(tree, remainders, subtotals > len(remainders))
    return own, totals


def _warn_subtotals(tree: Hierarchy, ratios: dict[int, float], usual: bool) -> None:
    """Warn of amounts on inner nodes that look like subtotals, but do not add up."""
    doubtful = [
        node
        for node, ratio in ratios.items()
        if ratio > 1
        or (ratio >= _NEARLY and len(tree.children[node]) > 1)
        or (usual and ratio >= 0.5)
    ]
    if doubtful:
        node, more = doubtful[-1], len(doubtful) - 1
        warn(
            f"The node {shown(tree.paths[node], 200)} has a value of its own, "
            f"{ratios[node]:.0%} of its children's sum, which counts in addition to "
            f"them{f' (and so do {more} more)' * bool(more)}. If it is their subtotal, "
            "drop it; if it is a remainder, make it a child."
        )


def _sibling_total(tree: Hierarchy, totals: Floats) -> tuple[NodePath, str] | None:
    """Find a node that is the total of its siblings, and why. Refuse a sure one."""
    sizes = np.nansum(totals, axis=1)
    families = [siblings for siblings in tree.children if len(siblings) > 1]
    _refuse_total_named_as_parent(tree, families, sizes)
    large = Counter(len(tree.paths[nodes[0]]) for nodes in families if len(nodes) > 3)
    above: dict[int, list[tuple[NodePath, str]]] = defaultdict(list)
    for names, nodes in _stack_families(tree, families):
        sums = sizes[nodes].sum(axis=0)
        if sums.max() < 0.3 * sums.sum() and not is_total(names[sums.argmax()]):
            continue
        amounts = totals[nodes].transpose(0, 2, 1)
        total = find_total(amounts, names, excess=True)
        if total is None:
            continue
        path = tree.paths[nodes[0, total.place]]
        if total.named and sums[total.place] >= (1 - ROUNDING) * sums.sum() / 2:
            raise _counted_twice_error(path)
        if total.named or find_total(amounts, names):
            return path, total.reason
        above[len(path)] += [(path, total.reason)] * len(nodes)
    # Among many families, one may well have a member that is always a little above
    # the rest, as Nigeria is in West Africa. A table's totals are in most of them.
    for depth, found in above.items():
        if 2 * len(found) > large[depth]:
            return found[0]
    return None


def _stack_families(
    tree: Hierarchy, families: list[list[int]]
) -> Iterator[tuple[list[Hashable], Ints]]:
    """Stack families of the same names, such as the sexes: each is more evidence."""
    alike: dict[frozenset[Hashable], list[dict[Hashable, int]]] = defaultdict(list)
    for siblings in families:
        family = {tree.paths[child][-1]: child for child in siblings}
        alike[frozenset(family)].append(family)
    for group in alike.values():
        names = list(group[0])
        yield names, np.array([[family[name] for name in names] for family in group])


def _warn_sibling_total(path: NodePath, reason: str) -> None:
    warn(
        f"Among its siblings, the node {shown(path, 200)} {reason}. If it is their "
        "total, it counts them twice: drop it from the data."
    )


def _refuse_total_named_as_parent(
    tree: Hierarchy, families: list[list[int]], sizes: Floats
) -> None:
    """Refuse a branch's total that is listed among its children, under its name."""
    for siblings in families:
        for child in siblings if len(siblings) > 2 else []:
            path = tree.paths[child]
            if path[-2:-1] != path[-1:]:
                continue
            half = sizes[siblings].sum() / 2
            if abs(sizes[child] - half) < ROUNDING * half and not _cousins_share_name(
                tree, child
            ):
                raise _counted_twice_error(path)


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
        f"The node {shown(path, 200)} is a total: it holds the sum of its siblings, "
        "which would be counted twice. Drop it from the data; if it is no total, "
        "rename it."
    )
