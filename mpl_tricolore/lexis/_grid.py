"""What a Lexis plot is given and what it draws, and the steps that all data share."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._errors import shown
from .._input.checks import MAX_AMOUNTS, MAX_GROUPS, check_cells
from .._input.groups import Grouping, pick_groups
from .._input.parts import Whole
from .._input.table_parts import PartSource, remainder, remainder_label
from .._input.types import ColumnName, Groups, NoData
from .._input.wholes import find_whole
from .._math.aitchison import close
from .._math.types import Floats
from .._plots.shared.fade import FadeSpec
from ._layout import COARSER, MAX_LABELS, Layout, mesh_sizes

#: A column or a dimension, or else a list: of columns, or of an array's labels.
LabelsLike: TypeAlias = ColumnName | Iterable[Hashable]
#: A number, a column or a group. For an array, also an amount for each cell.
TotalLike: TypeAlias = ColumnName | ArrayLike | None

_LONGEST_LISTS = {
    **dict.fromkeys(("period", "age", "value", "parts"), MAX_LABELS),
    **dict.fromkeys(("period_width", "age_width"), MAX_AMOUNTS),  # one for each row
    "groups": MAX_GROUPS,
}


@dataclass(frozen=True)
class LexisGrid:
    """Amounts of shape ``(panels, ages, periods, groups)``; NaN where unknown.

    A row that covers several cells is in the first alone; see `Layout.spread`.
    """

    layout: Layout
    groups: list[Hashable]
    amounts: Floats
    names: tuple[str, str] | None  #: of the periods and the ages, if the data have any
    named: bool = True  #: whether the groups' names come from the data
    # Only for a ternary surface:
    whole: Whole = field(default_factory=Whole)
    before: Floats | None = None  #: the earlier amounts
    fade: Floats | None = None  #: what to fade each cell by, if it was asked for
    weights: Floats | None = None
    source: PartSource | None = None

    @property
    def shares(self) -> Floats:
        """The amounts, closed, in all their cells. All are NaN in a missing cell."""
        return self.layout.spread(close(self.amounts) if self.groups else self.amounts)


@dataclass(frozen=True)
class LexisArguments:
    """The arguments with which every Lexis plot takes its data."""

    period: Any  #: `LabelsLike`, of a kind that depends on the data
    age: Any
    group: Any
    value: Any
    parts: Any
    groups: Groups | None
    other: str | None
    total: Any
    nodata: NoData
    sum_duplicates: bool
    period_width: ColumnName | ArrayLike | None
    age_width: ColumnName | ArrayLike | None
    series: bool = False  #: whether the table was made from a Series
    single: bool = False  #: whether data without groups will do
    ternary: bool = False  #: whether the plot shows three groups, and takes these:
    learned: Sequence[Hashable] | None = None  #: the groups that the norm knows
    before: Any = None
    fade: FadeSpec | None = None  #: unless it goes by the total
    weights: Any = None

    def __post_init__(self) -> None:
        """Refuse lists that are too long to read, and arguments that clash."""
        for name, limit in _LONGEST_LISTS.items():
            given = getattr(self, name)
            if not isinstance(given, str) and (count := length(given)) > limit:
                raise ValueError(
                    f"{name} lists {count:,} items; the limit is {limit:,}. Pass fewer."
                )
        for name in ("group", "value") if self.parts is not None else ():
            if getattr(self, name) is not None:
                raise TypeError(
                    f"The plot got {name}={shown(getattr(self, name))} and "
                    f"parts={shown(self.parts)}; pass parts= for a column per group, "
                    "or group= and value= for a column of categories."
                )
        if self.total is not None and self.other is None and not self.ternary:
            raise ValueError(
                f"total={shown(self.total)} adds the rest as a group, which other=None "
                "leaves out; pass only one of them."
            )

    def totals(self, groups: Sequence[Hashable]) -> tuple[Any, Any]:
        """Return the total now and the total before. One of the *groups* is both."""
        total = self.total
        if self.before is None:
            return total, None
        if isinstance(total, tuple | list) and len(total) == 2:
            return total[0], total[1]
        if total is None or isinstance(total, numbers.Real) or is_among(total, groups):
            return total, total
        if len(self.groups or groups) >= 3:  # then the earlier one is not needed
            return total, None
        raise ValueError(
            f"total={shown(total)} does not give a total for each date; with before=, "
            "pass total=(the one now, the one before)."
        )


def length(given: object) -> int:
    """Count the items of a list or an array without reading it; else return zero."""
    return len(given) if isinstance(given, Sized) and np.iterable(given) else 0


def is_among(name: object, names: Sequence[Hashable]) -> bool:
    """Test whether an argument of any type is one of the *names*."""
    if isinstance(name, bool):  # it would equal a group 0 or 1
        return False
    return isinstance(name, str | numbers.Real) and name in names


class Selection(NamedTuple):
    """The groups to draw."""

    grouping: Grouping
    rest: int | None = None  #: the place of the one that is the rest of a total
    partial: bool = False  #: whether they are known to belong to a larger whole

    @classmethod
    def of(
        cls,
        names: Sequence[Hashable],
        arguments: LexisArguments,
        totals: Sequence[object],
        order: Sequence[Hashable] | None = None,
    ) -> "Selection":
        """Pick from the *names*, some of which may be the *totals*."""
        groups, other, learned = arguments.groups, arguments.other, arguments.learned
        if totals[0] is None:
            grouping = pick_groups(names, groups, other, learned=learned, order=order)
            return cls(grouping, None, not grouping.kept.all())
        wholes = [total for total in totals if is_among(total, names)]
        for total in wholes:
            if np.iterable(groups) and total in groups:
                raise ValueError(
                    f"total={shown(total)} is among the groups too; leave it out there."
                )
        own = [name for name in names if name not in wholes]
        order = order and [name for name in order if name not in wholes]
        picked = pick_groups(own, groups, other, learned=learned, order=order)
        labels, found = picked.labels, dict(zip(own, picked.targets, strict=True))
        targets = np.array([found.get(name, -1) for name in names], dtype=np.intp)
        # What would have been pooled is part of the rest, whether listed or not.
        chosen = groups is None or other in groups
        drawn = other in own or (isinstance(groups, Mapping) and other in groups)
        rest = None
        if other in labels and not (arguments.ternary and chosen and drawn):
            rest = labels.index(other)
            targets[targets == rest] = -1
            del labels[rest]
            targets[targets > rest] -= 1
        if arguments.ternary and len(labels) >= 3:
            return cls(Grouping(list(names), labels, targets), None, True)
        rest = len(labels) if rest is None else rest
        labels.insert(rest, remainder_label(labels, other))
        targets[targets >= rest] += 1
        return cls(Grouping(list(names), labels, targets), rest)

    def shape(self, layout: Layout) -> tuple[int, int, int, int]:
        """Return the shape of a grid's amounts, unless it is too large."""
        sizes = mesh_sizes(layout.panels, layout.ages.labels, layout.periods.labels)
        sizes["groups"] = len(self.grouping.labels)
        check_cells(sizes, f"Name fewer groups with groups=. {COARSER}", MAX_AMOUNTS)
        return *layout.shape, sizes["groups"]

    def add_rest(
        self, amounts: Floats, wholes: Floats, total: object, layout: Layout
    ) -> None:
        """Check that each cell's whole holds its *amounts*, and fill in their rest."""
        terms = amounts if self.rest is None else np.delete(amounts, self.rest, axis=-1)
        try:
            rest = remainder(wholes, terms, total)
        except ValueError:  # it names a row, where here there are cells
            sums = terms.sum(axis=-1)
            cell = int(np.nanargmax(sums - wholes))
            name = f"total={shown(total)}" if np.isscalar(total) else "total"
            raise ValueError(
                f"{name} is {wholes.flat[cell]:g} in {layout.describe(cell)}, less "
                f"than the sum of the parts, {sums.flat[cell]:g}. Give a total that "
                "includes them, in the same unit."
            ) from None
        if self.rest is not None:
            amounts[..., self.rest] = rest

    def whole(
        self, sample: Floats, total: object, name: Hashable, text: object = None
    ) -> Whole:
        """Find what three groups are parts of, from a *sample* of all groups' amounts.

        The *name* of the values, and the *text* of one, may say that they are shares.
        """
        grouping = self.grouping
        if len(grouping.labels) != 3 or not sample.size:
            return Whole(self.partial)
        if isinstance(total, numbers.Real) and not is_among(total, grouping.names):
            return Whole(self.partial, total in (1, 100))
        arrays = list(grouping.add_up(sample).T)
        dropped = np.nansum(sample[:, ~grouping.kept], axis=1)
        table = {name: np.full(len(sample), str(text)), (name, "rest"): dropped}
        found = find_whole(arrays, table, [name])
        return Whole(self.partial or (found.larger and total is None), found.shares)
