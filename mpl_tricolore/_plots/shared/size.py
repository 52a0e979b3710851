"""The ``size`` argument: a disc's area or a line's width, in proportion to an amount.

Areas are squared diameters in points, as for ``Axes.scatter``. Widths are in points.
"""

from dataclasses import dataclass, replace

import numpy as np
from matplotlib.path import Path
from numpy.typing import ArrayLike

from ..._errors import warn
from ..._input.checks import check_number
from ..._input.types import ColumnName
from ..._key.options import SizeScale
from ..._math.types import Floats, Ints
from ..._mpl.text import literal
from .fade import round_numbers, warn_equal_totals

#: ``True`` for the total, a column, or an amount for each row.
SizeLike = bool | ColumnName | ArrayLike | None

#: The most that ``max_size`` may be: a disc two inches wide, and a line of one inch.
MAX_AREA, _MAX_WIDTH = 144**2, 72
#: By default, the widest disc and line take this share of a panel's mean side...
_WIDEST_DISC, _WIDEST_LINE = 0.125, 0.035
#: ...unless all of them would then cover more than this share of it.
_COVERED_BY_DISCS, _COVERED_BY_LINES = 0.17, 0.4
#: The key shows three amounts, each about so many times the next.
_DISC_STEP, _LINE_STEP = 4, 2.4


@dataclass(frozen=True)
class SizeMapping:
    """A scale from amounts to areas or widths."""

    amounts: Floats  #: of each row; zero where it is unknown
    label: str
    largest: float | None  #: the size of the largest amount, once it is known
    lines: bool

    @classmethod
    def of(
        cls,
        totals: Floats,
        amounts: Floats | None,
        name: str,
        max_size: float | None,
        *,
        lines: bool,
    ) -> "SizeMapping":
        """Size the rows by their *amounts*, or else by the *totals* of their parts."""
        if max_size is not None:
            most = _MAX_WIDTH if lines else MAX_AREA
            max_size = check_number(max_size, "max_size", 0, most, exclusive=True)
        if amounts is None:
            amounts, name = totals, "Total"
            warn_equal_totals(totals[totals > 0], "size", "all are equally large")
        unknown = np.count_nonzero((totals > 0) & np.isnan(amounts))
        if unknown:
            warn(
                f"size is missing for {unknown:,} of {len(totals):,} "
                f"{'lines' if lines else 'discs'}, which have parts. They are not "
                "drawn; fill them in, or drop them."
            )
        return cls(np.nan_to_num(amounts), literal(name), max_size, lines)

    def fit(
        self, room: Floats, panels: list[Ints], lengths: Floats | None = None
    ) -> "SizeMapping":
        """Choose the largest size for *panels* of this width and height in points.

        *panels* lists the rows that are drawn in each. Lines have *lengths* in points.
        """
        drawn = np.zeros(len(self.amounts), dtype=bool)
        drawn[np.concatenate(panels)] = True
        sized = replace(self, amounts=np.where(drawn, self.amounts, 0))
        if self.largest is not None:
            return sized
        area = float(room.prod())
        ink = sized._shares * (1 if lengths is None else lengths)
        most = max(max(ink[rows].sum() for rows in panels), 1e-9)
        if self.lines:
            largest = min(_WIDEST_LINE * area**0.5, _COVERED_BY_LINES * area / most)
        else:
            largest = area * min(_WIDEST_DISC**2, _COVERED_BY_DISCS / most)
        return replace(sized, largest=largest)

    @property
    def sizes(self) -> Floats:
        """The area or the width of each row."""
        assert self.largest is not None
        return self.largest * self._shares

    @property
    def _shares(self) -> Floats:
        shares: Floats = self.amounts / (self.amounts.max(initial=0) or 1)
        return shares

    def largest_first(self, rows: Ints) -> Ints:
        """Order *rows* so that the small ones are drawn on top."""
        return rows[np.argsort(-self.amounts[rows], kind="stable")]

    def scale(self, marker: Path | None) -> SizeScale | None:
        """Return what the key shows: a few round amounts, as a *marker* or as lines."""
        most = float(self.amounts.max(initial=0))
        if not most:
            return None
        numbers = round_numbers(most / 1000, most * (1 + 1e-9), ends=False)
        if not (self.amounts % 1).any():
            numbers = numbers[numbers % 1 == 0]
        simple = np.isin([f"{n:e}"[:3] for n in numbers], ["1.0", "2.0", "5.0"])
        step, ticks = _LINE_STEP if self.lines else _DISC_STEP, [float(numbers[-1])]
        for _ in range(2):
            below = numbers[simple & (numbers <= ticks[-1] / 2)]
            if len(below):
                ticks.append(
                    float(below[abs(np.log(step * below / ticks[-1])).argmin()])
                )
        assert self.largest is not None
        sizes = [self.largest * tick / most for tick in ticks[::-1]]
        return SizeScale(self.label, tuple(ticks[::-1]), tuple(sizes), marker)
