"""Tells whether three columns are percentages of a whole that has further parts."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from .._input.tables import column_names
from .._input.types import ColumnName, Table
from .._math.types import Floats

_PERCENT_NAME = re.compile(
    r"%|per[ _]?cent|pourcent|porcent|prozent|anteil|proportion|^perc(?!ep|h$)"
    r"|(?<![a-z])(pct|perc|share|prop|frac|fraction)(?![a-z])"
)
#: How far rounding takes the sum of published percentages from their whole.
_PERCENT_ROUNDING = 0.025
_ENOUGH_ROWS = 5
_SAMPLED_ROWS = 2000


def is_part_of_larger_whole(
    amounts: Floats, data: Table, used: Iterable[ColumnName]
) -> bool:
    """Test the ``(rows, 3)`` *amounts* that come from the columns *used*.

    Small counts also sum to less than 100, so it takes evidence: the columns'
    names or cells say "percent", other columns fill the whole up, or fractional
    values have sums that stay just below it.
    """
    amounts = amounts.reshape(-1, 3)
    sums = amounts.sum(axis=1)
    rows = np.flatnonzero(sums > 0)
    if not rows.size or amounts[rows].max() > 100 * (1 + _PERCENT_ROUNDING):
        return False
    whole = 1 if sums[rows].max() <= 1 + _PERCENT_ROUNDING else 100
    if np.mean(np.abs(sums[rows] / whole - 1) > _PERCENT_ROUNDING) < 0.1:
        return False
    rows = rows[:: -(-len(rows) // _SAMPLED_ROWS)]
    filled, used = sums[rows] / whole, list(used)
    if all(_says_percent(data, name, int(rows[0])) for name in used):
        return True
    if filled.max() > 1 + _PERCENT_ROUNDING:
        return False
    if len(rows) >= _ENOUGH_ROWS and filled.min() > 0.5 and (amounts[rows] % 1).any():
        return True
    others = [
        values[rows] / whole for values in _numeric_columns(data, used, len(sums))
    ]
    return len(rows) > 1 and _completes_whole(filled, others)


def _says_percent(data: Table, name: ColumnName, row: int) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold()
    if _PERCENT_NAME.search(words):
        return True
    return name in column_names(data) and "%" in str(np.ravel(data[name])[row])


def _numeric_columns(
    data: Table, used: list[ColumnName], length: int
) -> Iterator[Floats]:
    for name in column_names(data):
        values = None if name in used else data[name]
        if isinstance(values, list | tuple) and not all(map(np.isscalar, values)):
            continue
        array = np.asarray(values)
        if array.shape == (length,) and array.dtype.kind in "iuf":
            yield np.nan_to_num(array.astype(float))


def _completes_whole(filled: Floats, others: Sequence[Floats]) -> bool:
    """Test whether one column, or a run of them, is what each row lacks."""
    lacking = 1 - filled
    # Where the sums hardly vary, any constant column could fit by chance.
    tolerance = min(_PERCENT_ROUNDING, 0.1 * float(np.ptp(lacking))) + 1e-9
    fitting = [
        values
        for values in others
        if (values >= 0).all() and (values <= lacking + _PERCENT_ROUNDING).all()
    ]
    for first in range(len(fitting)):
        misses = np.abs(np.cumsum(fitting[first:], axis=0) - lacking).max(axis=1)
        if misses.min() <= tolerance:
            return True
    return False
