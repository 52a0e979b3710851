"""Looks for rows that are the total of the others, where each row is drawn.

The candidates are the rows that are named like a total, the largest row, all rows that
share one of its labels, and the largest of each year or other group. Each set is added
up and held against the remaining rows of its panel, part by part.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..._errors import shown
from ..._math.types import Bools, Floats, Ints
from ..checks import is_instance
from ..tables import Factor, factorize, head, take
from ..types import ColumnName, Table
from .rule import (
    LIKE_AVERAGE,
    MIN_TOTAL_SHARE,
    Total,
    TotalCandidate,
    lies_between,
    may_be_acronym,
    names_total,
    warn_of,
)
from .terms import MAX_CHANCE, ROUNDING
from .unused import unused_columns

#: In a longer table, only the labels of the largest, first and last rows are read.
_MAX_LABELED_ROWS = 20_000
_FEW_ROWS = 100
#: So many columns of text are read, and so many of codes such as years.
_MAX_FACTORS = 8
#: Codes come before the amounts, so they are looked for in so many numeric columns.
_MAX_NUMERIC = 12


def warn_total_row(
    data: Table,
    amounts: Floats,
    used: Sequence[ColumnName],
    panels: Sequence[Ints | slice],
) -> None:
    """Warn of a row that is the total of the others in its panel, or of several such.

    *amounts* holds the parts of each row, from the columns *used*, or NaN.
    """
    sizes = amounts @ np.ones(amounts.shape[1])
    members = [np.arange(len(sizes))[rows] for rows in panels]
    members = [rows for rows in members if np.count_nonzero(sizes[rows] > 0) > 2]
    if not members or not np.nanmax(sizes) < 1e150:
        return
    sizes = np.nan_to_num(sizes, copy=False)
    labeled = np.concatenate(members)
    if len(labeled) > _MAX_LABELED_ROWS:
        largest = [rows[sizes[rows].argmax()] for rows in members]
        labeled = np.concatenate([labeled[:_FEW_ROWS], labeled[-_FEW_ROWS:], largest])
    factors = _read_labels(data, used, len(sizes), labeled)
    found = _find_named(factors, amounts, members) or _find_unnamed(
        factors, amounts, sizes, members
    )
    if found is not None:
        total, factor = found
        warn_of(_name_row(total.place, factors, factor), total.reason, total.remedy)


def _read_labels(
    data: Table, used: Sequence[ColumnName], count: int, rows: Ints
) -> list[Factor]:
    """Read *rows* of the columns of text, then of codes. Other rows get the code -2."""
    texts, codes, numeric = [], [], 0
    found = list(unused_columns(data, used, count))
    if is_instance(data, "pandas", "DataFrame") and data.index.names == [None]:
        found.append((None, data.index.to_series()))
    for name, values in found:
        if getattr(getattr(values, "dtype", None), "kind", "O") in "biuf":
            numeric += 1
            if numeric > _MAX_NUMERIC:
                continue
        kind = _kind_of_labels(values)
        if kind == "text":
            texts.append((name, values))
        elif kind == "codes":
            codes.append((name, values))
    factors = []
    for name, values in texts[:_MAX_FACTORS] + codes[:_MAX_FACTORS]:
        places = np.full(count, -2)
        try:
            places[rows], labels = factorize(take(values, rows))
        except TypeError:  # lists among the text
            continue
        factors.append(Factor(name, places, labels))
    return factors


def _kind_of_labels(values: Any) -> str | None:
    """Tell by its first rows whether a column holds "text", or "codes" that repeat."""
    kind = getattr(getattr(values, "dtype", None), "name", "")
    if kind == "geometry":
        return None
    try:
        codes, labels = factorize(head(values, _FEW_ROWS))
    except (TypeError, ValueError):
        return None
    if any(isinstance(label, str) for label in labels):
        return "text"
    return "codes" if 2 * len(labels) <= len(codes) else None


def _find_named(
    factors: Sequence[Factor], amounts: Floats, panels: Sequence[Ints]
) -> tuple[Total, Factor] | None:
    """Find rows that are named like a total, and whose amounts allow for that."""
    for factor in factors:
        named = [i for i, label in enumerate(factor.labels) if names_total(label)]
        if not named:
            continue
        chosen = np.isin(factor.codes, named) & (amounts > 0).any(axis=1)
        for rows in panels:
            own, others = rows[chosen[rows]], amounts[rows[~chosen[rows]]]
            if not 0 < len(own) <= np.count_nonzero((others > 0).any(axis=1)):
                continue
            row = int(own[amounts[own].sum(axis=1).argmax()])
            candidate = _compare(amounts, rows, chosen)
            adds_up = candidate.equal or (candidate.at_least and candidate.near)
            plain = not may_be_acronym(factor.labels[factor.codes[row]])
            highest = (1 - ROUNDING) * np.nanmax(others, axis=0)
            if (amounts[own].max(axis=0) >= highest).all() and (adds_up or plain):
                return _describe(row, candidate, len(own)), factor
            shares = plain and _are_percentages(amounts[rows])
            if shares and lies_between(amounts[row], others, 0).all():
                return Total(row, LIKE_AVERAGE), factor
    return None


def _are_percentages(amounts: Floats) -> bool:
    """Test for rows that each make up 100, or have decimals and stay below that."""
    sums = amounts.sum(axis=1)
    sums = sums[sums > 0] / 100
    whole = (np.abs(sums - 1) <= ROUNDING).all()
    return bool(whole or (sums.max() <= 1 + ROUNDING and (amounts % 1 > 0).any()))


def _find_unnamed(
    factors: Sequence[Factor], amounts: Floats, sizes: Floats, panels: Sequence[Ints]
) -> tuple[Total, Factor | None] | None:
    """Find rows that equal the sum of the others more closely than chance allows."""
    tries = 1 + 2 * len(factors)
    if sum(map(len, panels)) > _MAX_LABELED_ROWS:
        factors = []
    by_panel = [_candidate_rows(factors, sizes, rows) for rows in panels]
    for sets in zip(*by_panel, strict=True):
        matches = []
        for rows, (own, factor) in zip(panels, sets, strict=True):
            # Two groups of like size, such as the sexes, have like sums.
            few = 0 < 3 * len(own) <= np.count_nonzero(sizes[rows])
            if not few or sizes[own].sum() < MIN_TOTAL_SHARE * sizes[rows].sum():
                continue
            chosen = np.zeros(len(sizes), bool)
            chosen[own] = True
            candidate = _compare(amounts, rows, chosen)
            if candidate.equal and len(rows) > 2 * candidate.layers * len(own):
                total = _describe(int(own[sizes[own].argmax()]), candidate, len(own))
                matches.append((candidate.chance(), total, factor))
        if not matches:
            continue
        chances = [min(chance, 1) for chance, _, _ in matches]
        everywhere = len(matches) == len(panels)
        chance = math.prod(chances) if everywhere else min(chances) * len(panels)
        if chance * tries < MAX_CHANCE:
            return matches[int(np.argmin(chances))][1:]
    return None


def _candidate_rows(
    factors: Sequence[Factor], sizes: Floats, rows: Ints
) -> Iterator[tuple[Ints, Factor | None]]:
    """Yield sets of a panel's *rows*, and the column that names them if one does."""
    largest = rows[[sizes[rows].argmax()]]
    yield largest, None
    for factor in factors:
        yield rows[factor.codes[rows] == factor.codes[largest]], factor
    falling = rows[np.argsort(-sizes[rows], kind="stable")]
    for factor in factors:
        yield falling[np.unique(factor.codes[falling], return_index=True)[1]], None


def _compare(amounts: Floats, rows: Ints, chosen: Bools) -> TotalCandidate:
    """Hold the sum of the *chosen* among *rows* against the others, in each part."""
    total = np.nansum(amounts[rows[chosen[rows]]], axis=0)
    others = np.nan_to_num(amounts[rows[~chosen[rows]]])
    # A part that the total lacks must be lacking in the others too.
    parts = (total > 0) | others.any(axis=0)
    total = np.maximum(total[parts], 1e-100)
    return TotalCandidate(total, others.T[parts], np.ones(len(total), bool))


def _describe(row: int, candidate: TotalCandidate, count: int) -> Total:
    reason = candidate.describe()
    if count > 1:
        like = f"{count - 1:,} more like it"
        if candidate.equal or candidate.at_least:
            reason = f"together with {like} {reason}"
        else:
            reason = f"and {like} are named like totals, and hold the largest amounts"
    return Total(row, reason, nested=count > 1 or not candidate.at_least)


def name_rows(data: Table, used: Sequence[ColumnName], chosen: Bools) -> str:
    """Name the *chosen* rows by the text that they share with the fewest others."""
    found: list[tuple[int, int, str]] = []
    for name, codes, labels in _read_labels(
        data, used, len(chosen), np.arange(len(chosen))
    ):
        code = codes[chosen][0]
        if (
            code >= 0
            and isinstance(labels[code], str)
            and (codes[chosen] == code).all()
        ):
            text = f"{'index' if name is None else name}={shown(labels[code])}"
            found.append((int((codes == code).sum()), len(found), text))
    return min(found)[-1] if found else ""


def _name_row(row: int, factors: Sequence[Factor], first: Factor | None) -> str:
    """Name a row by its label in *first*, or else in the text that tells most."""
    texts = [f for f in factors if any(isinstance(label, str) for label in f.labels)]
    texts.sort(key=lambda factor: -len(factor.labels))
    for factor in itertools.chain([first] if first else [], texts):
        if factor.codes[row] >= 0:
            where = "the index" if factor.name is None else f"column {factor.name!r}"
            return f"In {where}, the row {shown(factor.labels[factor.codes[row]])}"
    return f"The row at position {row}"
