"""The Lexis frame: equal scales, the dotted grid, and ticks for years and cohorts."""

import re
from calendar import monthrange
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import Collection, LineCollection
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.ticker import Formatter, ScalarFormatter
from matplotlib.transforms import offset_copy

from .._errors import warn
from .._input.checks import check_integer, check_number
from .._input.types import Keywords, Properties
from .._key.options import NO_DATA, MissingStyle
from .._math.types import Floats
from .._mpl.text import LINE_HEIGHT, Ruler, literal
from .._mpl.ticks import (
    ThinningLocator,
    TickSet,
    first_fitting,
    is_vertical,
    points_per_unit,
    tick_text,
)
from .._plots.shared.legend import legend_beside
from .._plots.shared.missing import HATCH_COLOR, mark_missing
from ._bins import Bins
from ._grid import LexisGrid
from ._layout import Layout

#: With equal scales, a surface that is this much longer than wide is too thin to
#: read, and gets free scales. With cells of months or days, that happens sooner.
_SLIMMEST, _SLIMMEST_FINE = 12, 3

_YEARS = np.outer(10.0 ** np.arange(16), [1, 2, 5]).ravel()
#: Parts of a year: months on the axis of periods, decimals on that of ages.
_MONTHS = np.array([1, 3, 6]) / 12
_DECIMALS = np.array([0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5])

_FONT_SIZE = "x-small"
_OFFSET = 4.5  # points up and to the right, so that no corner of a label is inside
_IDENTITY = np.positive, np.positive  # matplotlib's own identity cannot be pickled
#: Multiples of the grid's step that ticks may take, so that they stay on its lines.
_STEP_MULTIPLES = np.array([1, 2, 4, 5, 10, 20, 50, 100, 1000])
_MOST_TICKS = 1000
_MAX_COLUMNS = 10_000  # of a legend
#: An axis that is shorter than this may have ticks within years.
_FEW_YEARS = 3
#: A cell that is shorter than this many years is a month, a day or the like.
_ALMOST_A_YEAR = 0.99

#: Numbers up to here count the days, weeks or months of a year. Years have four digits
#: at most, and those between these two are years whatever their column is called.
_MOST_DAYS, _LAST_YEAR, _SURE_YEARS = 366, 9999, (1500, 2500)
_YEAR_WORD = re.compile(r"year|jahr|ann[eé]e|\b(yrs?|a[nñ]os?|anno)\b")
_SHORTER_WORD = re.compile(
    r"week|month|quarter|hour|woche|monat|quartal|semaine|semana|trimestre"
    r"|\b(days?|dayofyear|doy|tage?|jours?|mois|mes|d[ií]as?)\b"
)


@dataclass(frozen=True)
class LexisFrame:
    """What surrounds and overlays the cells of a surface."""

    layout: Layout
    names: tuple[str, str]  #: of the periods and the ages
    steps: tuple[float, float]  #: the years between the lines of periods and of ages
    lines: bool
    equal: bool
    calendar: bool  #: whether the periods are years, or dates within them
    cohort_labels: bool

    @classmethod
    def of(
        cls,
        grid: LexisGrid,
        wanted: bool | float | None,
        cohort_labels: bool = False,
        most: int = 15,
    ) -> "LexisFrame":
        """Check a plot's ``grid`` argument. By default there are at *most* lines."""
        layout = grid.layout
        calendar = _is_calendar(layout.periods, grid.names[0] if grid.names else "")
        names = grid.names or ("Year" if calendar else "Period", "Age")
        spans = layout.periods.span, layout.ages.span
        fine = any(
            len(e) > 1 and np.median(np.diff(e)) < _ALMOST_A_YEAR for e in layout.edges
        )
        equal = max(spans) <= (_SLIMMEST_FINE if fine else _SLIMMEST) * min(spans)
        equal &= bool(calendar or cohort_labels)  # a week is not a year of age
        if wanted is None or isinstance(wanted, bool | np.bool_):
            x, y = (round_step((max(spans) if equal else s) / most) for s in spans)
        else:
            step = check_number(wanted, "grid", max(spans) / 1000, np.inf)
            x = y = min(step, _YEARS[-1])
        if cohort_labels and not calendar:
            starts = [span.start for span in layout.periods.spans]
            warn(
                f"cohort_labels=True takes the periods for calendar years, but "
                f"{names[0]!r} runs from {min(starts):.10g} to {max(starts):.10g}. If "
                "these are weeks or the like, the cohorts are wrong: give dates such "
                "as '2020-W05', or leave cohort_labels out."
            )
        return cls(layout, names, (x, y), bool(wanted), equal, calendar, cohort_labels)

    def name_axes(self, ax: Axes) -> None:
        """Name the axes after the columns, and tick the periods."""
        x, y = (literal(name[:1].upper() + name[1:]) for name in self.names)
        ax.set(xlabel=x, ylabel=y)
        ax.grid(False)
        edges = self.layout.periods.edges
        tick_years(ax.xaxis, self.steps[0], edges, months=self.calendar)

    def draw(self, axes: Sequence[Axes], linewidth: float = 0.5) -> None:
        """Give drawn surfaces their scales, their grid and their labels."""
        for ax, outer in zip(axes, outer_sides(axes), strict=True):
            self.name_axes(ax)
            tick_years(ax.yaxis, self.steps[1], self.layout.ages.edges, months=False)
            ax.set_aspect("equal" if self.equal else "auto")
            ax.spines[:].set_zorder(0.9)  # or they would hide much of the outer cells
            if self.lines:
                dotted = LineCollection(self._lines(), linestyles=":", label="_grid")
                dotted.set(color="black", alpha=0.45, linewidth=linewidth, zorder=1.6)
                ax.add_collection(dotted, autolim=False)
            if self.cohort_labels:
                label_cohorts(ax, max(self.steps), top=outer.top, right=outer.right)

    def _lines(self) -> list[Floats]:
        (x0, x1), (y0, y1) = (edges[[0, -1]] for edges in self.layout.edges)
        lines = [[(x, y0), (x, y1)] for x in _multiples_within(x0, x1, self.steps[0])]
        lines += [[(x0, y), (x1, y)] for y in _multiples_within(y0, y1, self.steps[1])]
        if self.calendar or self.cohort_labels:
            lines += [
                [(x, x - born) for x in (max(x0, born + y0), min(x1, born + y1))]
                for born in _multiples_within(x0 - y1, x1 - y0, max(self.steps))
            ]
        return [np.array(line) for line in lines]


def _is_calendar(periods: Bins, name: str) -> bool:
    """Test whether the periods can be calendar years, by their values and *name*."""
    spans = periods.spans
    if not spans or any(span.moment for span in spans):
        return True
    starts = np.array([span.start for span in spans])
    if _SURE_YEARS[0] <= np.median(starts) <= _SURE_YEARS[1]:
        return True
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_\d]", " ", name).casefold()
    if _SHORTER_WORD.search(words) or starts.min() > _LAST_YEAR:
        return False
    return bool(np.abs(starts).max() > _MOST_DAYS or _YEAR_WORD.search(words))


def hatch_missing(mesh: Collection, hatch: str | None) -> None:
    """Hatch the cells without data, if that is asked for."""
    if hatch:
        style = MissingStyle(hatch=hatch, edgecolor=HATCH_COLOR)
        mark_missing(mesh, style, cover=False, outline=False)


def hatch_style(hatch: str) -> Properties:
    """Return the keywords for a patch that stands for no data."""
    return {"facecolor": "none", "edgecolor": HATCH_COLOR, "hatch": hatch, "lw": 0}


def add_legend(
    axes: Sequence[Axes],
    handles: list[Any],
    labels: list[str],
    kws: Keywords,
    hatch: str | None = None,
) -> Legend:
    """Put one legend beside the panels, clear of any cohort labels.

    A *hatch* adds an entry for what has no data.
    """
    if "ncols" in kws:
        check_integer(kws["ncols"], "ncols", 1, _MAX_COLUMNS)
    if hatch:
        handles, labels = [*handles, Patch(**hatch_style(hatch))], [*labels, NO_DATA]
    taken = cohort_width(axes[0])
    if taken and len(axes) == 1 and not kws.keys() & {"loc", "bbox_to_anchor"}:
        ax = axes[0]  # a legend keeps some 8 points of distance by itself
        moved = offset_copy(ax.transAxes, ax.get_figure(True), taken - 6, 0, "points")
        kws = {"bbox_transform": moved, **kws}
    return legend_beside(axes, handles, labels, kws)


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


def round_step(least: float) -> float:
    """Return the first of 1, 2, 5, 10, ... years that is at least *least*."""
    return float(_YEARS[np.searchsorted(_YEARS[:-1], least)])


def multiples(low: float, high: float, step: float) -> Floats:
    """Return the multiples of *step* from *low* to *high*."""
    first, last = np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9)
    return np.arange(first, last + 1) * step + 0.0  # never a negative zero


def tick_years(axis: Axis, step: float, edges: Floats, *, months: bool) -> None:
    """Put ticks on the grid lines, and between years only where cells are shorter."""
    fine = bool(len(edges) > 1 and np.diff(edges).min() < _ALMOST_A_YEAR)
    fractions = (_MONTHS if months else _DECIMALS) if fine else np.empty(0)
    axis.set_major_locator(_YearLocator(step, fractions, edges))
    axis.set_major_formatter(_YearFormatter(months=months))


class _YearLocator(ThinningLocator):
    """Ticks every *step* years, or at round multiples if the labels need more room.

    *fractions* are the steps below a year that a short axis may take. Where no
    round ticks fit, there is a single one, if need be at one of the cells' *edges*.
    """

    def __init__(self, step: float, fractions: Floats, edges: Floats) -> None:
        self._step, self._fractions, self._edges = step, fractions, edges

    def tick_sets(self) -> Iterator[TickSet]:
        low, high = sorted(self.axis.get_view_interval())
        steps = self._step * _STEP_MULTIPLES
        if high - low < 2 * self._step:  # zoomed in, or a narrow surface
            steps = _YEARS[(high - low) / _MOST_TICKS <= _YEARS]
        if high - low < _FEW_YEARS:
            steps = np.concatenate([self._fractions, _YEARS])
        # Panels share this locator, and its own may not have been drawn yet.
        self.axis.axes.get_position()  # applies the aspect
        scale = points_per_unit(self.axis)
        gap, margin = self._room_after_panels()
        # A tick at the very end names no cell.
        start, end = np.array([low, high]) - 1e-6 * (high - low)
        inside = self._edges[(self._edges >= start) & (self._edges < end)]
        for step in steps:
            places = multiples(low, high, step)
            if (named := places[(places >= start) & (places < end)]).size:
                inside = named
                needed = self._label_length(high, within_years=step < 1)
                # The last label may be too near the next panel's first, or the edge.
                before, after = (places[0] - low) * scale, (high - places[-1]) * scale
                room = min(after + gap + before, 2 * (after + margin))
                crowded = len(places) > 1 and room < needed
                yield TickSet(places[:-1] if crowded else places, step * scale, needed)
        yield TickSet(inside[len(inside) // 2 :][:1], 0, 0)

    def _room_after_panels(self) -> Floats:
        """Return the points between panels with these periods, and right of them."""
        ax = self.axis.axes
        shared = (
            [] if is_vertical(self.axis) else ax.get_shared_x_axes().get_siblings(ax)
        )
        lefts = np.unique(
            [other.get_position().x0 for other in shared if other.figure is ax.figure]
        )
        if len(lefts) < 2:
            return np.full(2, np.inf)
        gaps = np.diff([*lefts, 1]) - ax.get_position().width
        least = gaps[:-1].min(initial=np.inf, where=gaps[:-1] >= 0)
        points: Floats = np.array([least, gaps[-1]]) * ax.figure.bbox.width
        return points * 72 / ax.figure.dpi

    def _label_length(self, year: float, *, within_years: bool) -> float:
        """Return the points that a label takes. Fractions of years get more air."""
        text = tick_text(self.axis)
        ruler = Ruler.of(text)
        if is_vertical(self.axis) or text.get_rotation() >= 45:
            return (3 if within_years else 1.7) * ruler.size
        if within_years:
            return ruler.width(f"{year:.0f}-00") + ruler.size
        return ruler.width(f"{year:.0f}") + 0.25 * ruler.size


class _YearFormatter(ScalarFormatter):
    """Plain numbers, but "2020-04" or "2020-04-15" for periods within years."""

    def __init__(self, *, months: bool) -> None:
        super().__init__(useOffset=False)
        self.set_scientific(False)
        self._months, self._within_years = months, False

    def set_locs(self, locs: Any) -> None:
        super().set_locs(locs)
        years = np.asarray(locs, dtype=float)
        whole = [np.allclose(n, n.round(), 0, 1e-6) for n in (years, 12 * years)]
        # A lone tick is the start of a cell, which may be any day.
        dated = whole[1] or len(years) == 1
        self._within_years = self._months and dated and not whole[0]

    def __call__(self, x: float, pos: int | None = None) -> str:
        if not self._within_years:
            return super().__call__(x, pos)
        months, rest = divmod(round(12 * x, 6), 1)
        year, month = divmod(int(months), 12)
        days = rest * monthrange(year, month + 1)[1]
        day = f"-{int(days + 0.01) + 1:02}" if rest else ""
        return f"{year}-{month + 1:02}{day}"


def label_cohorts(ax: Axes, step: float, *, top: bool, right: bool) -> None:
    """Label the diagonals along the top, under a title, and along the right side.

    They are ticks of secondary axes, so layouts and the Axes' title make room.
    """
    sides: list[Axis] = [ax.secondary_xaxis("top", _IDENTITY).xaxis] if top else []
    sides += [ax.secondary_yaxis("right", _IDENTITY).yaxis] if right else []
    for axis in sides:
        on_top = axis is axis.axes.xaxis
        axis.axes.spines[:].set_visible(False)
        axis.set_major_locator(_CohortLocator(ax, step, on_top))
        axis.set_major_formatter(_CohortFormatter(ax, on_top))
        axis.set_tick_params(which="both", length=0, pad=0, labelsize=_FONT_SIZE)
        if on_top:
            axis.set_label_text("Cohort", fontsize="small", style="italic")


def cohort_width(ax: Axes) -> float:
    """Return the points that the labels take to the right of an Axes."""
    for child in ax.child_axes:
        if isinstance(child.yaxis.get_major_locator(), _CohortLocator):
            return _OFFSET + _label_size(child.yaxis)
    return 0.0


def _label_size(axis: Axis) -> float:
    """Return the side of the square that a slanted label takes, in points."""
    ruler = Ruler.of(axis.majorTicks[0].label2)
    return float((ruler.width("0000") + LINE_HEIGHT * ruler.size) / 2**0.5)


class _CohortLocator(ThinningLocator):
    """Ticks where round cohorts leave *parent*, through its top or its right side."""

    def __init__(self, parent: Axes, step: float, top: bool) -> None:
        self._parent, self._step, self._top = parent, step, top

    def tick_sets(self) -> Iterator[TickSet]:
        return self._along_top() if self._top else self._along_right()

    def _along_top(self) -> Iterator[TickSet]:
        (x0, x1), y1 = sorted(self._parent.get_xlim()), max(self._parent.get_ylim())
        scale, needed = points_per_unit(self._parent.xaxis), _label_size(self.axis)
        for step in self._step * _STEP_MULTIPLES:
            years = multiples(x0 - y1, x1 - y1, step) + y1
            yield TickSet(years[years > x0], step * scale, needed)

    def _along_right(self) -> Iterator[TickSet]:
        x1, (y0, y1) = max(self._parent.get_xlim()), sorted(self._parent.get_ylim())
        scale, needed = points_per_unit(self._parent.yaxis), _label_size(self.axis)
        # The corner belongs to the top, whose last label may be just left of it.
        to_corner = x1 - first_fitting(self._along_top()).max(initial=-np.inf)
        crowded = to_corner * points_per_unit(self._parent.xaxis) < needed
        oldest = y1 - needed / scale if crowded else y1
        for step in self._step * _STEP_MULTIPLES:
            ages = x1 - multiples(x1 - y1, x1 - y0, step)[::-1]
            yield TickSet(ages[(ages > y0) & (ages < oldest)], step * scale, needed)


class _CohortFormatter(Formatter):
    def __init__(self, parent: Axes, top: bool) -> None:
        self._parent, self._top = parent, top

    def format_ticks(self, values: list[float]) -> list[str]:
        """Also lay each label along its diagonal, since ticks are made as needed."""
        axis: Any = self.axis
        edge = (
            axis.axes.get_xaxis_transform
            if self._top
            else axis.axes.get_yaxis_transform
        )
        moved = offset_copy(
            edge("tick2"), axis.get_figure(True), _OFFSET, _OFFSET, "points"
        )
        for tick in axis.get_major_ticks(len(values)):
            tick.label2.set(rotation=45, rotation_mode="anchor", transform=moved)
            tick.label2.set(ha="left", va="center_baseline")
        return super().format_ticks(values)

    def __call__(self, x: float, pos: int | None = None) -> str:
        year, age = max(self._parent.get_xlim()), max(self._parent.get_ylim())
        cohort = x - age if self._top else year - x
        return self.fix_minus(f"{round(cohort, 6) + 0.0:g}")
