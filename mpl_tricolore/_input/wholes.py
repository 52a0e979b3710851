"""What three columns are parts of: whether they are shares, and of a larger whole."""

import re
from collections.abc import Sequence
from numbers import Real

import numpy as np

from .._errors import listed, shown, warn
from .._math.types import Array, Floats
from .centers import NEARLY_ALL, PERCENT_ROUNDING
from .parts import Whole
from .tables import column, take
from .totals import find_terms, rounding_unit, sample_rows, stack_rows, unused_numbers
from .types import ColumnName, Table
from .units import declares_percent

_PERCENT_NAME = re.compile(
    r"%|per[ _]?cent(?!ile)|pourcent|porcent|prozent|anteil|proportion"
    r"|^perc(?!e[pn]|h$)|(?<![a-z])(pct|perc|share|prop|frac|fraction)(?![a-z])"
)
#: Those that mean a whole of 1, unless the name also says 100. Not "share":
#: a rare cause's share of all deaths is often a percentage below 1.
_FRACTION_NAME = re.compile(r"proportion|(?<![a-z])(prop|frac|fraction)(?![a-z])")
_HUNDRED_NAME = re.compile(r"%|cent|prozent|pct|perc|100")
#: So many rows are searched for the rest of the whole, and so many columns tried as it.
_SEARCHED_ROWS, _MAX_TOTALS = 300, 8


def find_whole(
    arrays: Sequence[Array], data: Table, used: Sequence[ColumnName]
) -> Whole:
    """Look for evidence in three *arrays*, which come from the columns *used*.

    Measurements and small counts also sum to less than 100, so that tells nothing.
    They are shares if they make up 1 or 100, alone or with other columns, or if their
    names or cells say "percent". Counts have a larger whole if other columns fill them
    up to a column of totals.
    """
    count = arrays[0].size
    if not count:
        return Whole()
    rows = sample_rows(count)
    amounts = stack_rows(arrays, rows)
    present = ((amounts >= 0) & (amounts < 1e150)).all(axis=1) & amounts.any(axis=1)
    rows, amounts = rows[present], amounts[present]
    if not rows.size:
        return Whole()
    sums = amounts.sum(axis=1)
    whole = 1 if _nearly_all(sums <= 1 + PERCENT_ROUNDING) else 100
    misses, most = np.abs(sums - whole), PERCENT_ROUNDING * whole
    below = _nearly_all(sums <= whole + most)
    if amounts.max() <= 100 * (1 + PERCENT_ROUNDING):
        if all(_says_percent(data, name, int(rows[0])) for name in used):
            return Whole(below and not _nearly_all(misses <= most), True)
        terms = max(len(used), len(arrays))
        rounding = rounding_unit(amounts) * terms / 2 + 1e-6 * whole
        counted = whole == 1 and not (amounts % 1).any()  # a row for each person
        if not counted and _nearly_all(misses <= min(rounding, most)):
            return Whole(shares=True)
    if arrays[0].ndim != 1:
        return Whole()
    some = sample_rows(len(rows), _SEARCHED_ROWS)
    _, others = unused_numbers(data, used, count, rows[some])
    if below and find_terms(np.full(len(some), float(whole)), amounts[some], others):
        return Whole(True, True)
    return Whole(_has_larger_total(amounts[some], others))


def warn_total_unit(
    terms: Floats,
    wholes: Floats,
    data: Table,
    used: Sequence[ColumnName],
    total: ColumnName,
) -> None:
    """Warn if the *terms* are evidently shares, but their *wholes* are more than all.

    They come from the columns *used* and *total*. Being a tiny part of the total is no
    evidence, since rare causes of death are so too.
    """
    if wholes.ndim != 1:
        return
    rows = sample_rows(len(wholes), _SEARCHED_ROWS)
    rows = rows[(terms[rows].sum(axis=1) > 0) & (wholes[rows] > 0)]
    if not rows.size:
        return
    amounts, typical, row = terms[rows], np.median(wholes[rows]), int(rows[0])
    whole = 1 if amounts.sum(axis=1).max() <= 1 + PERCENT_ROUNDING else 100
    if not amounts.sum(axis=1).max() <= whole * (1 + PERCENT_ROUNDING) < typical:
        return

    def all_say(pattern: re.Pattern[str]) -> bool:
        return all(_says_percent(data, name, row, pattern) for name in used)

    if whole == 1 and all_say(_FRACTION_NAME) and not all_say(_HUNDRED_NAME):
        evidence = "are called fractions"
    elif typical > 100 * (1 + PERCENT_ROUNDING) and all_say(_PERCENT_NAME):
        whole, evidence = 100, "are marked as percentages or shares"
    else:
        _, others = unused_numbers(data, [*used, total], len(wholes), rows)
        if not find_terms(np.full(len(rows), float(whole)), amounts, others):
            return
        evidence = f"add up to {whole} with other amounts in the table"
    # A total that is a percentage too can exceed 100, as enrollment rates do.
    if whole == 1 or not _says_percent(data, total, row):
        size = "" if isinstance(total, Real) else f", typically {typical:g}"
        warn(
            f"The parts in [{listed(used)}] {evidence}, but are subtracted from "
            f"total={shown(total)}{size}. Pass total=100 for percentages, or total=1 "
            "for fractions; the counts behind them go in weights=."
        )


def _nearly_all(holds: Array) -> bool:
    return bool(holds.mean() >= NEARLY_ALL)


def _says_percent(
    data: Table, name: ColumnName, row: int, pattern: re.Pattern[str] = _PERCENT_NAME
) -> bool:
    """Test a column's name, the units that it declares, and its cell in one *row*."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold()
    if pattern.search(words):
        return True
    try:
        values = column(data, name, "parts")
    except ValueError:  # a raster's bands, or a long table's groups
        return False
    if declares_percent(values):
        return True
    flat = getattr(values, "ndim", 1) == 1 and row < len(values)
    return flat and "%" in str(np.asarray(take(values, np.array([row])))[0])


def _has_larger_total(amounts: Floats, others: Floats) -> bool:
    """Test whether some of the *others* fill the *amounts* up to another of them."""
    sums = amounts.sum(axis=1, keepdims=True)
    known = np.isfinite(others)
    lacking = np.where(known, others - sums, 0)
    rounding = rounding_unit(amounts) * (amounts.shape[1] + 1) / 2
    slack = np.minimum(rounding, PERCENT_ROUNDING * sums) + 1e-6 * sums
    fits = (lacking >= -slack).all(axis=0) & (known.mean(axis=0) > 0.5)
    if (fits & (lacking <= slack).all(axis=0)).any():
        return False  # the table has a total of just these three
    places = np.flatnonzero(fits)
    # A total is nearer to its parts than most columns that have nothing to do with it.
    nearest = places[np.argsort(lacking[:, places].sum(axis=0))][:_MAX_TOTALS]
    return any(
        find_terms(others[:, place], amounts, np.delete(others, place, axis=1))
        for place in nearest
    )
