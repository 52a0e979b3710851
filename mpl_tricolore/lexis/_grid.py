"""The grid of ages, periods and groups that every Lexis plot draws."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._input.cells import Factor
from .._input.limits import MAX_AMOUNTS, check_cells, check_limit, shown
from .._input.numbers import read_amounts
from .._input.tables import columns
from .._input.types import ColumnName, Groups, Table
from .._math.aitchison import close
from .._math.types import Floats
from ._cells import Bins, read_bins

#: A column or a dimension, or else a list: of columns, or of an array's labels.
LabelsLike: TypeAlias = ColumnName | Iterable[Hashable]

#: Ages or periods along one axis. The days of a century are 36,525.
_MAX_LABELS = 100_000
_COARSER = "Group the ages and periods more coarsely, or select fewer."


@dataclass(frozen=True)
class LexisGrid:
    """Amounts of shape ``(panels, ages, periods, groups)``; NaN where unknown."""

    periods: Bins
    ages: Bins
    groups: list[Hashable]
    amounts: Floats
    axis_labels: tuple[str, str]
    named: bool = True  #: whether the groups' names come from the data
    partial: bool = False  #: whether groups were left out
    fade: Floats | None = None  #: what to fade each cell by, if it was asked for

    @property
    def shares(self) -> Floats:
        """The amounts, closed. All are NaN in a missing cell."""
        return close(self.amounts) if self.groups else self.amounts

    @property
    def edges(self) -> tuple[Floats, Floats]:
        """The edges of the cells along x and y."""
        return self.periods.edges, self.ages.edges


@dataclass(frozen=True)
class LexisArguments:
    """The arguments with which every Lexis plot takes its data."""

    period: Any  #: `LabelsLike`, of a kind that depends on the data
    age: Any
    group: Any
    value: Any
    groups: Groups | None
    other: str | None
    sum_duplicates: bool
    period_width: ColumnName | ArrayLike | None
    age_width: ColumnName | ArrayLike | None
    learned: Sequence[Hashable] | None = None  #: the groups that the norm knows
    fade: ColumnName | ArrayLike | None = None
    single: bool = False  #: whether data without groups will do

    def bins(
        self, table: Table | None, period: Factor, age: Factor, panels: int
    ) -> tuple[Bins, Bins]:
        """Read the periods and the ages, unless there are too many."""
        for key in period, age:
            what = f"values of {shown(key.name)}"
            check_limit(len(key.labels), _MAX_LABELS, what, _COARSER)
        check_cells(_sizes(panels, age.labels, period.labels), _COARSER)
        periods, ages = (
            read_bins(
                key.labels,
                role if table is None else f"column {key.name!r}",
                self._widths(table, key, f"{role}_width"),
                ages=role == "age",
            )
            for role, key in (("period", period), ("age", age))
        )
        check_cells(_sizes(panels, ages.labels, periods.labels), _COARSER)
        return periods, ages

    def _widths(self, table: Table | None, key: Factor, argument: str) -> Floats | None:
        given = width = getattr(self, argument)
        if width is None:
            return None
        if isinstance(width, str) and table is not None:
            width = columns(table, [(argument, width)])[0]
        per_row = read_amounts(width, argument)
        widths = np.zeros(len(key.labels))
        if per_row.shape in ((), key.codes.shape):
            known = key.codes >= 0
            widths[key.codes[known]] = np.broadcast_to(per_row, known.shape)[known]
        if not (widths > 0).all():
            raise ValueError(
                f"{argument}={shown(given)} does not give every cell a width above "
                "zero; pass one number, or a column's name."
            )
        return widths


def grid_shape(
    panels: int, ages: Bins, periods: Bins, groups: Sequence[Hashable]
) -> tuple[int, int, int, int]:
    """Return the shape of a grid's amounts, unless it is too large."""
    sizes = {**_sizes(panels, ages.labels, periods.labels), "groups": len(groups)}
    check_cells(sizes, f"Name fewer groups with groups=. {_COARSER}", MAX_AMOUNTS)
    return panels, len(ages.labels), len(periods.labels), len(groups)


def _sizes(
    panels: int, ages: Sequence[object], periods: Sequence[object]
) -> dict[str, int]:
    sizes = {"ages": len(ages), "periods": len(periods)}
    return {"panels": panels, **sizes} if panels > 1 else sizes
