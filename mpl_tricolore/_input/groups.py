"""Picks the groups to draw, pools the rest, and refuses two rows for one cell."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._errors import listed, shown, suggest
from .._math.types import Bools, Floats, Ints
from .checks import MAX_GROUPS, check_limit
from .tables import Factor
from .totals import is_total, name_rows, select_remedy, unused_factors
from .types import ColumnName, Table


class Grouping(NamedTuple):
    """How the groups in the data become the groups that are drawn."""

    names: list[Hashable]  #: the groups in the data
    labels: list[Hashable]  #: the groups that are drawn, the remainder included
    targets: Ints  #: for each of the names, its place among the labels; -1 if dropped

    @property
    def kept(self) -> Bools:
        """Which of the names count toward a group that is drawn."""
        return self.targets >= 0

    def add_up(self, amounts: Floats) -> Floats:
        """Turn a last axis of the names into one of the labels. NaN spreads."""
        sums = np.zeros((*amounts.shape[:-1], len(self.labels)))
        for target in range(len(self.labels)):
            amounts.sum(axis=-1, where=self.targets == target, out=sums[..., target])
        return sums


def pick_groups(
    names: Sequence[Hashable],
    groups: Iterable[Hashable] | None,
    other: Hashable | None = "Other",
    *,
    learned: Sequence[Hashable] | None = None,
    order: Sequence[Hashable] | None = None,
) -> Grouping:
    """Keep the *groups* in their order, and pool the other *names* as *other*.

    With ``other=None`` those are dropped. A dict gives each group the names that it
    adds up. Without *groups* all are kept: in the order that a norm has *learned*, if
    the data hold its groups, or else in *order*, or else as they come.
    """
    known = dict.fromkeys(names)
    if groups is None and learned is not None:
        wanted = [name for name in learned if name != other or name in known]
        pooled = other is not None and other in learned
        if known.keys() == set(wanted) or (pooled and known.keys() > set(wanted)):
            groups = learned
    if pools := read_pools(groups, known):
        members = _check_groups(
            [n for names in pools.values() for n in names], known, None
        )
        owners = (label for label, names in pools.items() for _ in names)
        joins = dict(zip(members, owners, strict=True))
    else:
        picked = (
            list(order or known)
            if groups is None
            else _check_groups(groups, known, other)
        )
        joins = {name: name for name in picked}
    places = {label: i for i, label in enumerate(dict.fromkeys(joins.values()))}
    if other is not None and not joins.keys() >= known.keys():
        places.setdefault(other, len(places))
    check_limit(
        len(places), MAX_GROUPS, "groups to draw", "Name those to keep with groups=."
    )
    rest = -1 if other is None else places.get(other, -1)
    found = [places[joins[name]] if name in joins else rest for name in names]
    targets = np.array(found, dtype=np.intp)
    return Grouping(list(names), list(places), targets)


def read_pools(
    groups: object, known: Collection[Hashable]
) -> dict[Hashable, list[Hashable]]:
    """Read a dict from labels to the *known* names that each adds up, if it is one.

    Any other dict, such as one of colors, only lists its keys.
    """
    if not isinstance(groups, Mapping):
        return {}
    pools = {
        label: [item] if isinstance(item, str) or not np.iterable(item) else list(item)
        for label, item in groups.items()
    }
    members = [name for names in pools.values() for name in names]
    any_known = any(isinstance(name, Hashable) and name in known for name in members)
    if not any_known or any(isinstance(name, float) and name % 1 for name in members):
        return {}
    for label, terms in pools.items():
        if not terms:
            raise ValueError(
                f"The group {shown(label)} adds up nothing; list its names."
            )
    return pools


def _check_groups(
    groups: Iterable[Hashable], known: dict[Hashable, None], other: Hashable | None
) -> list[Hashable]:
    given = list(groups) if np.iterable(groups) and not isinstance(groups, str) else []
    if not given or not all(isinstance(name, Hashable) for name in given):
        raise ValueError(f"groups={shown(groups)} must be a list of group names.")
    picked = [n.strip() if isinstance(n, str) and n not in known else n for n in given]
    for name, count in Counter(picked).items():
        if name not in known and name != other and known:
            raise ValueError(
                f"groups holds {shown(name)}, which is not in the data. "
                + suggest(name, known)
            )
        if count > 1:
            raise ValueError(f"groups holds {shown(name)} twice; list each group once.")
    return picked


def refuse_duplicates(
    data: Table,
    factors: Sequence[Factor],
    rows: Ints,
    cells: Ints,
    used: Sequence[ColumnName],
    remedy: str,
    on_map: bool = False,
) -> None:
    """Name the first cell that holds several of the *rows*, and the likely cause.

    *on_map*, the first factor holds shapes, which another column may have a name for.
    """
    counts = np.bincount(cells)
    if counts.max(initial=0) <= 1:
        return
    repeated = rows[cells == cells[(counts[cells] > 1).argmax()]]
    differing = []
    for name, codes, labels in unused_factors(data, used, rows):
        found = [labels[code] for code in np.unique(codes[repeated]) if code >= 0]
        if len(found) > 1:
            differing.append(f"{name!r} ({listed(found, 4)})")
            for total in filter(is_total, found):
                remedy = select_remedy(name, total)
    named = [f"{f.name}={shown(f.labels[f.codes[repeated[0]]])}" for f in factors]
    if on_map:
        shapes = factors[0].codes
        if place := name_rows(data, used, shapes == shapes[repeated[0]]):
            named[0] = f"{place} ({named[0]})"
    where = ", ".join(named)
    cause = f" They differ in {' and '.join(differing[:3])}." if differing else ""
    raise ValueError(
        f"data has {len(repeated)} rows for the cell {where}.{cause} {remedy}"
    )
