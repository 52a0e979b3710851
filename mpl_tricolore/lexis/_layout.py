"""Lays rows out on one mesh, also where the age groups or the periods change.

A row may then cover several cells. Its amounts are kept in the first of them alone,
so that it counts once, and `Layout.spread` fills in the others for drawing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .._errors import shown, warn
from .._input.checks import check_cells, check_limit
from .._input.tables import Factor
from .._math.types import Array, Bools, Floats, Ints
from ._bins import OVERLAP_REMEDY, Bins, Usage, is_bare, is_range, read_bins
from ._regrouping import find_regrouping

#: Ages or periods along one axis. The days of a century are 36,525.
MAX_LABELS = 100_000
_BROAD_AGES = 10  # in years
COARSER = "Group the ages and periods more coarsely, or select fewer."


class Coordinate(NamedTuple):
    """The age or the period of each row."""

    factor: Factor
    source: str  #: what an error calls the labels
    widths: Floats | None = None  #: one for each label, if they are given

    def with_widths(self, widths: Floats, argument: str, given: object) -> "Coordinate":
        """Take one width, or one for each row. A label is listed once for each."""
        name, codes, labels = self.factor
        error = ValueError(
            f"{argument}={shown(given)} does not give every cell a width above "
            "zero; pass one number, or a column's name."
        )
        if not widths.shape and widths > 0:
            return self._replace(widths=np.full(len(labels), widths))
        if widths.shape != codes.shape:
            raise error
        known = (codes >= 0) & (widths > 0)
        sizes, ranks = np.unique(widths[known], return_inverse=True)
        pairs, found = np.unique(codes[known] * len(sizes) + ranks, return_inverse=True)
        owners, ranks = np.divmod(pairs, max(len(sizes), 1))
        if len(np.unique(owners)) < len(labels):
            raise error
        # A row without a width takes that of its label, if there is only one.
        counts = np.bincount(owners, minlength=len(labels))
        only = np.where(counts == 1, np.cumsum(counts) - 1, -1)
        codes = np.append(only, -1)[codes]
        codes[known] = found
        factor = Factor(name, codes, [labels[i] for i in owners])
        return self._replace(factor=factor, widths=sizes[ranks])

    def describe(self, code: int) -> str:
        """Write one label for an error."""
        return f"{self.factor.name}={shown(self.factor.labels[code])}"


@dataclass(frozen=True)
class Layout:
    """A mesh of shape (panels, ages, periods), and where the rows lie on it."""

    panels: int
    ages: Bins
    periods: Bins
    places: Ints  #: the flat index of each row's first cell; -1 if it is not drawn
    #: For each cell, the first cell of the row that covers it. ``None`` if no row
    #: covers several.
    owners: Ints | None = None

    @property
    def shape(self) -> tuple[int, int, int]:
        """The number of panels, and of cells along y and x."""
        return self.panels, len(self.ages.labels), len(self.periods.labels)

    @property
    def size(self) -> int:
        """The number of cells in all panels."""
        return math.prod(self.shape)

    @property
    def edges(self) -> tuple[Floats, Floats]:
        """The edges of the cells along x and y."""
        return self.periods.edges, self.ages.edges

    def spread(self, values: Array, panel: int | None = None) -> Array:
        """Repeat each row's *values* in all its cells, for all panels or for one."""
        if self.owners is None:
            return values
        owners = self.owners
        if panel is not None:
            owners = owners[panel] - panel * owners[panel].size
        spread: Array = values.reshape(owners.size, *values.shape[owners.ndim :])[
            owners
        ]
        return spread

    def describe(self, cell: int) -> str:
        """Say where a cell starts, for an error."""
        _, age, period = np.unravel_index(cell, self.shape)
        return f"period {self.periods.edges[period]:g} at age {self.ages.edges[age]:g}"


def mesh_sizes(
    panels: int, ages: Sequence[object], periods: Sequence[object]
) -> dict[str, int]:
    """Name the sides of a mesh, for `check_cells`."""
    sizes = {"ages": len(ages), "periods": len(periods)}
    return {"panels": panels, **sizes} if panels > 1 else sizes


def check_size(panels: int, age: Factor, period: Factor) -> None:
    """Refuse too many ages, periods or cells."""
    for factor in period, age:
        what = f"values of {shown(factor.name)}"
        check_limit(len(factor.labels), MAX_LABELS, what, COARSER)
    check_cells(mesh_sizes(panels, age.labels, period.labels), COARSER)


class Rows(NamedTuple):
    """What places the rows of a table, or the cells of an array."""

    panels: int
    panel: Ints  #: -1 for a row that has no place
    age: Coordinate
    period: Coordinate
    totals: Floats  #: of each row's amounts; NaN if it has none
    #: The rows that can show something. Only they count where groups change, since
    #: a table that was filled up has blanks or zeros for the groups of other years.
    filled: Bools

    @classmethod
    def of(
        cls,
        panels: int,
        panel: Ints,
        age: Coordinate,
        period: Coordinate,
        amounts: Floats,
        *,
        zeros: bool,
    ) -> "Rows":
        """Sum up each row's *amounts*. Without groups to share it, *zeros* show too."""
        totals = amounts @ np.ones(amounts.shape[1])
        if (blank := np.isnan(totals)).any():
            some = amounts[blank]
            known = ~np.isnan(some).all(axis=1)
            totals[blank] = np.where(known, np.nansum(some, axis=1), np.nan)
        return cls(
            panels, panel, age, period, totals, totals >= 0 if zeros else totals > 0
        )


def lay_out(rows: Rows) -> Layout:
    """Make the mesh, unless rows overlap or their widths cannot be told."""
    age, period = rows.age.factor, rows.period.factor
    check_size(rows.panels, age, period)
    placed = rows.panel >= 0
    for role, factor in ("age", age), ("period", period):
        for row in np.flatnonzero(placed & rows.filled & (factor.codes < 0))[:1]:
            raise ValueError(
                f"{role}_width is empty in row {row}, and differs among the other rows "
                f"with that {role}. Fill it in."
            )
        placed &= factor.codes >= 0
    rows = rows._replace(filled=rows.filled & placed)
    periods, ages = (
        read_bins(
            own.factor.labels,
            own.source,
            own.widths,
            ages=own is rows.age,
            usage=partial(_usage, rows, own, across),
        )
        for own, across in ((rows.period, rows.age), (rows.age, rows.period))
    )
    check_cells(mesh_sizes(rows.panels, ages.labels, periods.labels), COARSER)
    changing = ages.changing or periods.changing
    drawn = rows.filled if changing else placed
    places = np.full(len(drawn), -1)
    places[drawn] = (
        rows.panel[drawn] * len(ages.labels) + ages.cells[age.codes[drawn]]
    ) * len(periods.labels) + periods.cells[period.codes[drawn]]
    layout = Layout(rows.panels, ages, periods, places)
    if changing:
        layout = replace(layout, owners=_find_owners(layout, rows))
    _check_regrouping(layout, rows)
    return layout


def _usage(rows: Rows, own: Coordinate, across: Coordinate) -> Usage:
    count, chosen = len(across.factor.labels), rows.filled
    present = np.zeros((rows.panels * count, len(own.factor.labels)), bool)
    lines = rows.panel[chosen] * count + across.factor.codes[chosen]
    present[lines, own.factor.codes[chosen]] = True
    return Usage(present, lambda line: across.describe(line % count))


def _find_owners(layout: Layout, rows: Rows) -> Ints:
    """Give each cell the first cell of the row that covers it, or else itself."""
    drawn = np.flatnonzero(layout.places >= 0)
    tops = layout.ages.ends[rows.age.factor.codes[drawn]]
    rights = layout.periods.ends[rows.period.factor.codes[drawn]]
    panels, height, width = layout.shape
    # The rows of several groups share one box.
    boxes = (layout.places[drawn] * (height + 1) + tops) * (width + 1) + rights
    first = np.unique(boxes, return_index=True)[1]
    drawn, top, right = drawn[first], tops[first], rights[first]
    panel, bottom, left = np.unravel_index(layout.places[drawn], layout.shape)

    def painted(values: Ints | int) -> Ints:
        """Add up the *values* of the boxes that cover each cell."""
        steps = np.zeros((panels, height + 1, width + 1), int)
        for y, x, sign in (
            (bottom, left, 1), (bottom, right, -1), (top, left, -1), (top, right, 1)
        ):  # fmt: skip
            np.add.at(steps, (panel, y, x), sign * values)
        return steps.cumsum(axis=1).cumsum(axis=2)[:, :-1, :-1]

    covers = painted(1)
    for at, y, x in np.argwhere(covers > 1)[:1]:
        inside = (panel == at) & (bottom <= y) & (y < top) & (left <= x) & (x < right)
        one, other = (
            ", ".join(c.describe(c.factor.codes[row]) for c in (rows.period, rows.age))
            for row in drawn[inside][:2]
        )
        raise ValueError(
            f"data has rows for {one} and for {other}, which overlap. {OVERLAP_REMEDY}"
        )
    own = np.arange(layout.size).reshape(layout.shape)
    return np.where(covers > 0, painted(layout.places[drawn]), own)


def _check_regrouping(layout: Layout, rows: Rows) -> None:
    """Ask for widths where bare numbers seem to stand for groups that change."""
    listed = (layout.places >= 0) & ~np.isnan(rows.totals)
    places = layout.places[listed]
    empty = np.bincount(places, None, layout.size) == 0
    if not empty.any():
        return
    sizes = np.where(
        empty, np.nan, np.bincount(places, rows.totals[listed], len(empty))
    )
    messages = []
    for role, own, bins, across, lines in (
        ("age", rows.age, layout.ages, rows.period, layout.periods),
        ("period", rows.period, layout.periods, rows.age, layout.ages),
    ):
        bare = np.array([is_bare(span) for span in bins.spans])
        # Where the other axis changes, its rows leave holes that are none.
        if own.widths is not None or lines.changing or not bare.any():
            continue
        order = (0, 2, 1) if own is rows.age else (0, 1, 2)
        codes, count = own.factor.codes[listed], len(bins.labels)
        ends, ranges = np.full(layout.size, count), np.zeros(layout.size, bool)
        ends[places] = np.where(bare, bins.ends, count)[codes]
        ranges[places] = np.array([is_range(span) for span in bins.spans])[codes]
        amounts, reach, ranged = (
            a.reshape(layout.shape).transpose(order) for a in (sizes, ends, ranges)
        )
        reach[ranged.any(axis=-1)] = count
        found = find_regrouping(amounts, reach, bins.edges[:-1], ages=own is rows.age)
        if found is None:
            continue
        start, stop = (
            shown(own.factor.labels[np.argmax(bins.cells == cell)])
            for cell in (found.start, found.stop)
        )
        where = across.describe(int(np.argmax(lines.cells == found.line)))
        messages.append(
            f"{own.source} goes from {start} straight to {stop} where {where}, but has "
            f"finer steps elsewhere, so its groups seem to change. Pass {role}_width=: "
            "a column with each row's width, or one number if rows are only lacking. "
            "Or write the labels as ranges."
        )
        if found.certain:
            raise ValueError(messages[-1])
    if messages:
        warn(messages[0])
    elif rows.age.widths is None:
        _warn_uneven_ages(layout.ages, rows.age)


def _warn_uneven_ages(bins: Bins, age: Coordinate) -> None:
    """Warn of a gap among broad bare ages, which come in uneven groups by custom."""
    bare = [is_bare(span) for span in bins.spans]
    gaps = [cell for cell, label in enumerate(bins.labels) if label is None]
    if not gaps or bins.changing or sum(bare) < len(bare) - 1:
        return
    widths = np.diff(bins.edges)
    step, others = widths[gaps[0] - 1], np.delete(widths, gaps)
    if step >= _BROAD_AGES and (len(gaps) > 1 or np.ptp(others) > 0):
        start, end, stop = bins.edges[gaps[0] - 1 : gaps[0] + 2]
        warn(
            f"{age.source} goes from {start:g} straight to {stop:g}, so the ages from "
            f"{end:g} are left blank as lacking. If that group is wider, pass a column "
            "of widths as age_width=, or write the labels as ranges. Either also "
            "confirms a gap."
        )
