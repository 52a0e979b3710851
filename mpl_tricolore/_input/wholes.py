"""What three columns are parts of: whether they are shares, and of a larger whole."""

import re
from collections.abc import Sequence

import numpy as np

from .._math.types import Array, Floats
from .centers import PERCENT_ROUNDING
from .parts import Whole
from .tables import column_names
from .totals import sample_rows, stack_rows, unused_numbers
from .types import ColumnName, Table

_PERCENT_NAME = re.compile(
    r"%|per[ _]?cent|pourcent|porcent|prozent|anteil|proportion|^perc(?!ep|h$)"
    r"|(?<![a-z])(pct|perc|share|prop|frac|fraction)(?![a-z])"
)
#: So many rows of fractional values that fill over half of the whole are evidence.
_ENOUGH_ROWS = 5


def find_whole(
    arrays: Sequence[Array], data: Table, used: Sequence[ColumnName]
) -> Whole:
    """Look for evidence in three *arrays*, which come from the columns *used*.

    Small counts also sum to less than 100, so it takes evidence: the columns'
    names or cells say "percent", other columns fill the whole up, or fractional
    values have sums that stay just below it.
    """
    count = arrays[0].size
    if not count:
        return Whole()
    rows = sample_rows(count)
    amounts = stack_rows(arrays, rows)
    present = amounts.sum(axis=1) > 0
    rows, amounts = rows[present], amounts[present]
    if not rows.size or amounts.max() > 100 * (1 + PERCENT_ROUNDING):
        return Whole()
    sums = amounts.sum(axis=1)
    whole = 1 if sums.max() <= 1 + PERCENT_ROUNDING else 100
    filled = sums / whole
    if (np.abs(filled - 1) > PERCENT_ROUNDING).mean() < 0.1:  # nearly all are whole
        return Whole(shares=True)
    if all(_says_percent(data, name, int(rows[0])) for name in used):
        return Whole(True, True)
    if filled.max() > 1 + PERCENT_ROUNDING:
        return Whole()
    if len(rows) >= _ENOUGH_ROWS and filled.min() > 0.5 and (amounts % 1).any():
        return Whole(True, True)
    unused = unused_numbers(data, used, count, rows)
    others = [np.nan_to_num(values) / whole for _, values in unused]
    found = len(rows) > 1 and _completes_whole(filled, others)
    return Whole(found, found)


def _says_percent(data: Table, name: ColumnName, row: int) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold()
    if _PERCENT_NAME.search(words):
        return True
    return name in column_names(data) and "%" in str(np.ravel(data[name])[row])


def _completes_whole(filled: Floats, others: Sequence[Floats]) -> bool:
    """Test whether one column, or a run of them, is what each row lacks."""
    lacking = 1 - filled
    # Where the sums hardly vary, any constant column could fit by chance.
    tolerance = min(PERCENT_ROUNDING, 0.1 * float(np.ptp(lacking))) + 1e-9
    fitting = [
        values
        for values in others
        if (values >= 0).all() and (values <= lacking + PERCENT_ROUNDING).all()
    ]
    for first in range(len(fitting)):
        misses = np.abs(np.cumsum(fitting[first:], axis=0) - lacking).max(axis=1)
        if misses.min() <= tolerance:
            return True
    return False
