"""Puts a table's rows into the cells of a grid, and checks rows that share one."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._math.types import Bools, Floats, Ints
from .intervals import order_labels
from .labels import factorize, is_categorical, warn_spellings
from .limits import listed, shown
from .tables import column, column_names, head, level_names
from .totals import Total, find_total, is_total
from .types import Column, ColumnName, Table
from .warning import warn

#: A column with more labels than this tells rows apart, but holds no total.
_MAX_LABELS = 1000
_MAX_CODES = 30


class Factor(NamedTuple):
    """A column that says where each row belongs."""

    name: ColumnName
    codes: Ints  #: -1 where it is missing
    labels: list[Any]

    @classmethod
    def read(cls, name: ColumnName, values: Column) -> "Factor":
        """Factorize a column."""
        codes, labels = factorize(values)
        warn_spellings(labels, name)
        return cls(name, codes, labels)

    @classmethod
    def ordered(cls, name: ColumnName, values: Column) -> "Factor":
        """Factorize a column, sorting numbers, ranges and times but no other text."""
        _, codes, labels = cls.read(name, values)
        arranged = None if _has_declared_order(values, labels) else order_labels(labels)
        if arranged is None:
            return cls(name, codes, labels)
        ranks = np.append(np.argsort(arranged.order), -1).astype(int)
        return cls(name, ranks[codes], [labels[i] for i in arranged.order])


def _has_declared_order(values: Column, labels: list[Any]) -> bool:
    """Test for a categorical whose order is more than pandas' alphabetical default."""
    if not is_categorical(values):
        return False
    unordered = getattr(getattr(values, "dtype", None), "ordered", None) is False
    texts = all(isinstance(label, str) for label in labels)
    return not (unordered and texts and labels == sorted(labels))


def placed_rows(keys: Sequence[Factor], values: Floats) -> Bools:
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
    data: Table,
    keys: Sequence[Factor],
    rows: Ints,
    cells: Ints,
    used: Sequence[ColumnName],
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
    for name, codes, labels in _unused_factors(data, used, rows):
        found = [labels[code] for code in np.unique(codes[twins]) if code >= 0]
        if len(found) > 1:
            differing.append(f"{name!r} ({listed(found, 4)})")
            for total in filter(is_total, found):
                remedy = _select_remedy(name, total)
    if remedy is not None:
        where = ", ".join(
            f"{k.name}={shown(k.labels[k.codes[twins[0]]])}" for k in keys
        )
        cause = f" They differ in {' and '.join(differing[:3])}." if differing else ""
        raise ValueError(
            f"data has {len(twins)} rows for the cell {where}.{cause} {remedy}"
        )


def check_pooled_rows(
    data: Table, rows: Ints, cells: Ints, amounts: Floats, used: Sequence[ColumnName]
) -> None:
    """Look for a total among rows that are about to be added up.

    The *rows* of *data* go into *cells*, and *amounts* has one or more values for
    each of them. A column that is not *used*, such as sex, may tell a total from its
    parts. One that is named as such is refused; any other draws a warning.
    """
    keys = list(_unused_factors(data, used, rows, _MAX_LABELS))
    if not keys:
        return
    cells, distinct = factorize(cells)
    if len(distinct) == len(cells):
        return
    values = np.nansum(amounts.reshape(len(cells), -1), axis=1)
    for name, codes, labels in keys:
        key = Factor(name, codes[rows], labels)
        total = _find_total_label(key, cells, values)
        if total is None and (key.codes < 0).any():  # as a rollup leaves its totals
            key = Factor(name, key.codes + 1, [None, *labels])
            total = _find_total_label(key, cells, values)
            total = total if total is not None and total.place == 0 else None
        if total is not None:
            label = key.labels[total.place]
            what = "the blank label" if label is None else shown(label)
            message = (
                f"In column {name!r}, {what} {total.reason}, so adding up the rows "
                f"would count them twice. {_select_remedy(name, label)}"
            )
            if total.named:
                raise ValueError(message)
            warn(message)


def warn_crossed_total(
    data: Table,
    names: Sequence[ColumnName],
    amounts: Floats,
    used: Sequence[ColumnName],
) -> None:
    """Warn of a total among the labels of the columns *names*.

    One sum for each label proves little. But where other columns, such as age and
    year, are crossed with it, each of their cells is evidence.
    """
    rows = np.flatnonzero(amounts > 0)
    keys = [
        key._replace(codes=key.codes[rows])
        for key in _unused_factors(data, used, rows, _MAX_LABELS)
    ]
    for key in keys:
        known = key.codes >= 0
        sums = np.bincount(key.codes[known], amounts[rows][known], 1)
        if (
            key.name not in names
            or not 0.4 * sums.sum() < sums.max() < 0.7 * sums.sum()
        ):
            continue
        cells: Ints = np.zeros(len(rows), np.intp)
        for other in keys:
            if other is not key and _are_crossed(key, other):
                cells = factorize(cells * (len(other.labels) + 1) + other.codes + 1)[0]
        total = _find_total_label(key, cells, amounts[rows]) if cells.any() else None
        if total is not None:
            return warn(
                f"In column {key.name!r}, {shown(key.labels[total.place])} "
                f"{total.reason}. If it is their total, it counts them twice: drop it "
                "from the data."
            )


def _are_crossed(first: Factor, second: Factor) -> bool:
    """Test whether most labels of one column occur with most of the other's."""
    pairs = (first.codes + 1) * (len(second.labels) + 1) + second.codes + 1
    possible = len(first.labels) * len(second.labels)
    return bool(np.count_nonzero(np.bincount(pairs)) > 0.6 * possible)


def _find_total_label(key: Factor, cells: Ints, values: Floats) -> Total | None:
    """Find the label whose values are those of the others, cell by cell."""
    size = (int(cells.max(initial=0)) + 1) * len(key.labels)
    if size > max(20 * len(cells), 10_000):  # most labels are in few cells
        return None
    known = key.codes >= 0
    places = (cells * len(key.labels) + key.codes)[known]
    sums = np.bincount(places, values[known], size).astype(float)
    sums[np.bincount(places, minlength=size) == 0] = np.nan
    return find_total(sums.reshape(-1, len(key.labels)), key.labels, excess=True)


def _select_remedy(name: ColumnName, total: object) -> str:
    label = "empty" if total is None else shown(total)
    return (
        f"Select the rows where {name!r} is {label}, or drop those and add up the "
        "others."
    )


def _unused_factors(
    data: Table, used: Sequence[ColumnName], rows: Ints, most: int | None = None
) -> Iterator[Factor]:
    """Yield the other columns and index levels with two to *most* labels."""
    for name in [*column_names(data), *level_names(data)]:
        if name in used:
            continue
        try:
            values = column(data, name, "data")
            if _are_amounts(factorize(head(values, 5 * _MAX_CODES))[1]):
                continue
            if most and len(factorize(head(values, 5 * most))[1]) > most:
                continue
            codes, labels = factorize(values)
        except (TypeError, ValueError, LookupError):  # lists, or a name that repeats
            continue
        fits = 1 < len(labels) <= (most or np.inf) and len(codes) > rows.max(initial=0)
        if fits and not _are_amounts(labels):
            yield Factor(name, codes, labels)


def _are_amounts(labels: list[object]) -> bool:
    """Test for floats, unless they are a few whole ones, as codes from Stata are."""
    if not labels or not isinstance(labels[0], float):
        return False
    whole = (isinstance(label, float) and label.is_integer() for label in labels)
    return len(labels) > _MAX_CODES or not all(whole)
