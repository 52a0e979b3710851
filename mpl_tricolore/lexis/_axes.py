"""The Lexis frame: equal scales, the dotted grid and the axes' names."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.legend import Legend
from matplotlib.transforms import offset_copy

from .._diagram.escaping import literal
from .._input.options import check_number
from .._input.types import Keywords
from .._math.types import Floats
from .._plots.canvas import legend_beside
from ._cohorts import cohort_width, label_cohorts
from ._grid import LexisGrid
from ._ticks import multiples, round_step, tick_years

#: With equal scales, a surface that is this much longer than wide is a sliver.
#: Cells of months or days need the room sooner.
_SLIMMEST, _SLIMMEST_FINE = 12, 3


@dataclass(frozen=True)
class LexisFrame:
    """What surrounds and overlays the cells of a surface."""

    grid: LexisGrid
    steps: tuple[float, float]  #: the years between the lines of periods and of ages
    lines: bool
    equal: bool

    @classmethod
    def of(
        cls, grid: LexisGrid, wanted: bool | float | None, most: int = 15
    ) -> "LexisFrame":
        """Check a plot's ``grid`` argument. By default there are at *most* lines."""
        spans = grid.periods.span, grid.ages.span
        fine = any(len(e) > 1 and np.median(np.diff(e)) < 0.99 for e in grid.edges)
        equal = max(spans) <= (_SLIMMEST_FINE if fine else _SLIMMEST) * min(spans)
        if wanted is None or isinstance(wanted, bool | np.bool_):
            x, y = (round_step((max(spans) if equal else s) / most) for s in spans)
        else:
            x = y = check_number(wanted, "grid", max(spans) / 1000, np.inf)
        return cls(grid, (x, y), bool(wanted), equal)

    def name_axes(self, ax: Axes) -> None:
        """Name the axes after the columns, and tick the periods."""
        x, y = (literal(name[:1].upper() + name[1:]) for name in self.grid.axis_labels)
        ax.set(xlabel=x, ylabel=y)
        ax.grid(False)
        tick_years(ax.xaxis, self.steps[0], self.grid.periods.edges)

    def draw(
        self, axes: Sequence[Axes], cohort_labels: bool, linewidth: float = 0.5
    ) -> None:
        """Give drawn surfaces their scales, their grid and their labels."""
        for ax, outer in zip(axes, outer_sides(axes), strict=True):
            self.name_axes(ax)
            tick_years(ax.yaxis, self.steps[1], self.grid.ages.edges)
            ax.set_aspect("equal" if self.equal else "auto")
            ax.spines[:].set_zorder(0.9)  # or they would hide much of the outer cells
            if self.lines:
                dotted = LineCollection(self._lines(), linestyles=":", label="_grid")
                dotted.set(color="black", alpha=0.45, linewidth=linewidth, zorder=1.6)
                ax.add_collection(dotted, autolim=False)
            if cohort_labels:
                label_cohorts(ax, max(self.steps), top=outer.top, right=outer.right)

    def _lines(self) -> list[Floats]:
        x0, x1 = self.grid.periods.edges[[0, -1]]
        y0, y1 = self.grid.ages.edges[[0, -1]]
        lines = [[(x, y0), (x, y1)] for x in _multiples_within(x0, x1, self.steps[0])]
        lines += [[(x0, y), (x1, y)] for y in _multiples_within(y0, y1, self.steps[1])]
        for born in _multiples_within(x0 - y1, x1 - y0, max(self.steps)):
            lines.append(
                [(x, x - born) for x in (max(x0, born + y0), min(x1, born + y1))]
            )
        return [np.array(line) for line in lines]


def add_legend(
    axes: Sequence[Axes], handles: list[Any], labels: list[str], kws: Keywords
) -> Legend:
    """Put one legend beside the panels, clear of any cohort labels."""
    taken = cohort_width(axes[0])
    if taken and len(axes) == 1 and not kws.keys() & {"loc", "bbox_to_anchor"}:
        ax = axes[0]  # a legend keeps some 8 points of distance by itself
        moved = offset_copy(ax.transAxes, ax.get_figure(True), taken - 6, 0, "points")
        kws = {"bbox_transform": moved, **kws}
    return legend_beside(axes, handles, labels, **kws)


class OuterSides(NamedTuple):
    """On which sides a panel has no neighbor."""

    left: bool
    right: bool
    bottom: bool
    top: bool


def outer_sides(axes: Sequence[Axes]) -> list[OuterSides]:
    """Find the panels along each side of their grid."""
    x0, y0, x1, y1 = np.transpose([ax.get_position(True).extents for ax in axes])
    in_row = (y0[:, None] < y1) & (y1[:, None] > y0)
    in_column = (x0[:, None] < x1) & (x1[:, None] > x0)
    beside, above = in_row & (x0[:, None] < x0), in_column & (y0[:, None] < y0)
    blocked = (
        beside.any(axis=0),
        beside.any(axis=1),
        above.any(axis=0),
        above.any(axis=1),
    )
    return [OuterSides(*free) for free in (~np.transpose(blocked)).tolist()]


def _multiples_within(low: float, high: float, step: float) -> Floats:
    found = multiples(low, high, step)
    return found[(found > low) & (found < high)]
