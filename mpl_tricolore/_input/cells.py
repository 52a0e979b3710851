"""Puts a table's rows into the cells of a grid."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._math.types import Bools, Floats, Ints
from .intervals import arrange
from .labels import factorize, is_categorical, notice_spellings
from .tables import column_names
from .totals import find_total, is_total
from .warning import warn


class Key(NamedTuple):
    """A column that says where each row belongs."""

    name: Any
    codes: Ints  #: -1 where it is missing
    labels: list[Any]

    @classmethod
    def read(cls, name: Any, values: Any) -> "Key":
        """Factorize a column."""
        codes, labels = factorize(values)
        notice_spellings(labels, name)
        return cls(name, codes, labels)

    @classmethod
    def ordered(cls, name: Any, values: Any) -> "Key":
        """Factorize a column, sorting numbers, dates and ranges but no other text."""
        _, codes, labels = cls.read(name, values)
        arranged = None if is_categorical(values) else arrange(labels)
        if arranged is None:
            return cls(name, codes, labels)
        order = arranged.order
        ranks = np.append(np.argsort(order), -1).astype(int)
        return cls(name, ranks[codes], [labels[i] for i in order])


def placed_rows(keys: Sequence[Key], values: Floats) -> Bools:
    """Tell which rows have a place. Only rows without values may lack one."""
    has_value = ~np.isnan(values).all(axis=1)
    for key in keys:
        lost = np.flatnonzero((key.codes < 0) & has_value)
        if lost.size:
            raise ValueError(
                f"column {key.name!r} is empty in row {lost[0]}, which has a value. "
                "Fill it in (merged cells need ffill), or drop the row."
            )
    placed: Bools = np.all([key.codes >= 0 for key in keys], axis=0)
    return placed


def refuse_duplicates(
    data: Any,
    keys: Sequence[Key],
    rows: Ints,
    cells: Ints,
    used: Sequence[Any],
    remedy: str | None,
) -> None:
    """Name the first cell that holds several of the *rows*, and the likely cause.

    Without a *remedy* they are to be added up, and only a total among them is refused.
    """
    counts = np.bincount(cells)
    if counts.max(initial=0) <= 1:
        return
    twins = rows[cells == cells[(counts[cells] > 1).argmax()]]
    differing = []
    for name in column_names(data):
        if name in used:
            continue
        try:
            codes, labels = factorize(data[name])
            found = [labels[code] for code in np.unique(codes[twins]) if code >= 0]
        except (TypeError, IndexError):  # not a column of labels
            continue
        if len(found) > 1 and not isinstance(found[0], float):
            differing.append(f"{name!r} ({', '.join(map(repr, found[:4]))})")
            for total in filter(is_total, found):
                remedy = (
                    f"Select the rows where {name!r} is {total!r}, or drop those and "
                    "add up the others."
                )
    if remedy is not None:
        where = ", ".join(f"{k.name}={k.labels[k.codes[twins[0]]]!r}" for k in keys)
        cause = f" They differ in {' and '.join(differing[:3])}." if differing else ""
        raise ValueError(
            f"data has {len(twins)} rows for the cell {where}.{cause} {remedy}"
        )


def check_pooled_rows(
    data: Any, rows: Ints, cells: Ints, amounts: Floats, used: Sequence[Any]
) -> None:
    """Look for a total among rows that are about to be added up.

    The *rows* of *data* go into *cells*, and *amounts* has one or more values for
    each of them. A column that is not *used*, such as sex, may tell a total from its
    parts. One that is named as such is refused; any other draws a warning.
    """
    distinct, cells = np.unique(cells, return_inverse=True)
    if len(distinct) == len(cells):
        return
    values = np.nansum(amounts.reshape(len(cells), -1), axis=1)
    for name in column_names(data):
        if name in used:
            continue
        try:
            codes, labels = factorize(data[name])
        except (TypeError, ValueError):  # not a column of labels
            continue
        if not 1 < len(labels) <= 1000 or len(distinct) * len(labels) > 20 * len(cells):
            continue
        known = codes[rows] >= 0
        places = (cells * len(labels) + codes[rows])[known]
        sums = np.bincount(places, values[known], len(distinct) * len(labels))
        total = find_total(sums.reshape(-1, len(labels)), labels, excess=True)
        if total is None:
            continue
        message = (
            f"In column {name!r}, {labels[total.place]!r} {total.reason}, and adding "
            "up the rows would count them twice. If it is their total, select the "
            f"rows where {name!r} is {labels[total.place]!r}, or drop those."
        )
        if total.named:
            raise ValueError(message)
        warn(message)
