"""Looks at the columns that a call does not name, for a total that they reveal."""

from collections.abc import Hashable, Sequence

import numpy as np

from .._math.types import Array, Floats
from .limits import listed, shown
from .numbers import read_floats
from .tables import column_names, head
from .totals import ROUNDING, find_total, is_total
from .types import ColumnName, Table
from .warning import warn

_SEARCHED = 200


def warn_wider_total(
    data: Table,
    arrays: Sequence[Array],
    labels: Sequence[Hashable] | None,
    used: Sequence[ColumnName],
    remedy: str,
) -> None:
    """Warn of a part that is the other two plus adjacent columns that are not used."""
    if arrays[0].ndim != 1 or not arrays[0].size or labels is None:
        return
    parts = np.array([read_floats(array[:_SEARCHED], "parts") for array in arrays])
    place = int(np.nansum(parts, axis=1).argmax())
    others, kept = np.delete(parts, place, axis=0), np.isfinite(parts).all(axis=0)
    rest = (parts[place] - others.sum(axis=0))[kept]
    if not kept.any() or (rest < 0).any() or is_total(labels[place]):
        return
    spare = {}
    for name in column_names(data)[:_SEARCHED]:
        values = _numeric_head(data[name]) if name not in used else None
        if values is not None and values.shape == kept.shape:
            spare[name] = np.nan_to_num(values[kept], posinf=0, neginf=0)
    names = list(spare)
    running = np.cumsum([np.zeros(len(rest)), *spare.values()], axis=0)
    for start in range(len(names)):
        sums = running[start + 1 :] - running[start]
        close = np.abs(sums - rest) <= ROUNDING * parts[place, kept]
        for stop in np.flatnonzero(close.all(axis=1) & sums.any(axis=1)):
            rows = np.array([parts[place, kept], *others[:, kept], sums[stop]]).T
            if find_total(rows, range(4)):
                warn(
                    f"The part {shown(labels[place])} equals the sum of the other "
                    f"two and of {listed(names[start : start + stop + 1], 4)}, so it "
                    f"looks like their total. {remedy}"
                )
                return


def _numeric_head(values: object) -> Floats | None:
    """Return the first numbers of a column, or ``None`` if it holds anything else."""
    if getattr(values, "ndim", 1) != 1:
        return None
    try:
        first = np.asarray(head(values, _SEARCHED))
    except (TypeError, ValueError, LookupError):
        return None
    return first.astype(float) if first.dtype.kind in "iuf" else None
