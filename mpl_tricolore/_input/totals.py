"""Finds a total among the things that it adds up, where it would count them twice.

`find_total` takes amounts with a column for each part or group. Only one can be a
total: the one that is named as such, or else the largest. It must never be below any
other. It then counts as a total if

- its name says so, or suggests it and the amounts agree; or
- it equals the sum of the others, up to rounding, in so many rows that chance is
  ruled out; or
- where groups may be unlisted, it is always a little above that sum.

A sample of the rows rules out nearly all data. A total must then hold in every row.

The other functions bring each kind of input into that shape: parts, groups, summed
columns, and rows that are about to be pooled. All warn in the words of `warn_of`.
"""

import itertools
import math
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._errors import listed, shown, warn
from .._math.types import Array, Bools, Floats, Ints
from .pivot import Pivot
from .tables import (
    Factor,
    column,
    column_names,
    factorize,
    head,
    level_names,
    take,
    take_columns,
)
from .types import ColumnName, Table

_TOTAL_WORD = (
    r"(grand |sub ?)?totals?|totale[sn]?|totaal|totalt|totaux|sum|summe|overall"
    r"|ensemble|insgesamt|gesamt|zusammen"
)
#: Names that mean a total and nothing else.
_CERTAIN_NAME = re.compile(
    rf"{_TOTAL_WORD}|all( (ages?|causes?|years|groups|persons))?|both sexes"
    r"|tous âges|toutes causes|todas las (edades|causas)|ambos sexos"
)
_CONTAINS_TOTAL = re.compile(r"(grand |sub)?totals?\b.*|.*\btotal")
#: Names that a total may have, and so may a firm or a place.
_POSSIBLE_NAME = re.compile(
    rf".*\b({_TOTAL_WORD}|tot|all|alle|both|tous|toutes|tod[oa]s|world|whole)\b.*"
    r"|gesamt.*|t|(eu|ea) ?\d\d.*"
)

#: How far a published total may fall short of its rounded parts.
ROUNDING = 0.02
#: How far a total may exceed the listed groups, when some are not listed.
_LARGEST_EXCESS = 0.4
#: Sums that are less likely than this to come out even by chance are no accident.
_MAX_CHANCE = 1e-4
#: The rows in a sample, and those in which unused columns are searched.
_SAMPLED_ROWS, _SEARCHED_ROWS = 2_000, 200
#: Of a large table, about so many rows are searched for totals before pooling.
_POOLED_ROWS = 5_000
#: So many different rows prove a sum beyond doubt.
_PROVING_ROWS = 50
#: How often amounts that were not rounded add up by accident, in one row.
_CHANCE_IF_UNROUNDED = 0.02
#: People pick small, round numbers, which add up so much more often than others.
_ROUND_NUMBER_BIAS = 4
#: An excess is evidence only among so many other groups, and in so many rows.
_MIN_OTHERS, _MIN_ROWS = 3, 4
#: The rows with a larger excess may hold this share of the total...
_RARE = 0.05
#: ...unless, in so many rows, the others' sum is typically this share of the total.
_MANY_ROWS, _CLOSE = 30, 0.9
#: Not a total if one other group is this much of the sum, as with two sexes.
_DOMINANT = 0.9
#: A total is half of all, or somewhat more. Other labels are not searched further.
_TOTAL_SHARE = 0.4, 0.7
#: Two columns are crossed if this share of their pairs of labels occurs.
_CROSSED = 0.6
#: Each run of unused columns is tried, so the work grows with their square.
_SEARCHED_COLUMNS = 200
_DROP_IT = "drop it from the data."

#: A column with more labels than this tells rows apart, but holds no total.
_MAX_LABELS = 1000
#: Up to so many whole floats are codes, as from Stata, and not amounts.
_MAX_CODES = 30


class Total(NamedTuple):
    """A column that is the total of the others."""

    place: int
    named: bool  #: whether its name says so too, which leaves no doubt
    reason: str  #: such as "equals the sum of the others"


def is_total(label: object) -> bool:
    """Test whether a label, by its name alone, marks the sum of other rows."""
    return isinstance(label, str) and bool(
        label.strip().casefold() == "_t"
        or _CERTAIN_NAME.fullmatch(_split_words(label))
        or _CONTAINS_TOTAL.fullmatch(label.strip().casefold())
    )


def find_total(
    amounts: Floats, labels: Sequence[Hashable], *, excess: bool = False
) -> Total | None:
    """Find the total among the last axis of *amounts*, which *labels* name.

    Without a telling name, a total equals the sum of the others more closely than
    chance allows. With *excess*, one of four or more may also be a little above
    that sum in each of four or more rows. NaN counts as an amount not listed.
    """
    if len(labels) < 2 or not amounts.size:
        return None
    rows = amounts.reshape(-1, len(labels))
    sample = rows[sample_rows(len(rows))]
    if (
        len(sample) < len(rows)
        and sample.any()
        and not _test_rows(sample, labels, excess)
    ):
        return None
    return _test_rows(rows, labels, excess)


def sample_rows(count: int, wanted: int = _SAMPLED_ROWS) -> Ints:
    """Pick about *wanted* of *count* rows, evenly. The step is odd, to miss no sex."""
    return np.arange(0, count, count // max(wanted, 1) | 1)


def stack_rows(arrays: Sequence[Array], rows: Ints) -> Floats:
    """Return some flat *rows* of each array as a column, with NaN where masked."""
    places = np.unravel_index(rows, arrays[0].shape or (1,))
    picked = (np.atleast_1d(array)[places].astype(float) for array in arrays)
    return np.column_stack([np.ma.filled(values, np.nan) for values in picked])


def warn_of(subject: str, reason: str, remedy: str = _DROP_IT) -> None:
    """Warn that *subject*, such as "The group 'All'", looks like a total."""
    warn(f"{subject} {reason}. If it is their total, it counts them twice: {remedy}")


def warn_total_part(
    arrays: Sequence[Array],
    labels: Sequence[Hashable],
    remedy: str = "subtract them from it; a table plot does so with total=.",
) -> None:
    """Warn if one of the named parts is the total of the others."""
    if len(labels) < 3 or not arrays[0].size:
        return
    sample = stack_rows(arrays, sample_rows(arrays[0].size))
    if total := find_total(sample, labels):
        warn_of(f"The part {shown(labels[total.place])}", total.reason, remedy)


def warn_total_group(amounts: Floats, names: Sequence[Hashable], kept: Bools) -> None:
    """Warn if a group that is *kept* is the total of all others, or of those kept."""
    places = np.flatnonzero(kept)
    total = find_total(amounts, names, excess=True)
    if not kept.all() and (total is None or not kept[total.place]):
        names = [names[i] for i in places.tolist()]
        total = find_total(amounts[..., places], names, excess=True)
    if total is not None and len(places) > 1:
        warn_of(f"The group {shown(names[total.place])}", total.reason)


def warn_total_column(
    amounts: Floats, sums: Mapping[Hashable, list[ColumnName]]
) -> bool:
    """Warn if a part adds up a total: of its other columns, or of all parts' columns.

    *sums* lists the columns of each part, which *amounts* holds in that order.
    """
    owners = {name: label for label, names in sums.items() for name in names}
    names, start, found = list(owners), 0, {}
    for terms in sums.values():
        if total := find_total(amounts[..., start : start + len(terms)], terms):
            found[terms[total.place]] = total.reason
        start += len(terms)
    total = None if found else find_total(amounts, names, excess=True)
    if total and len(sums[owners[names[total.place]]]) > 1:  # alone, it is just large
        found[names[total.place]] = total.reason
    for name, reason in found.items():
        remedy = f"leave it out of the part {owners[name]!r}."
        warn_of(f"The column {shown(name)}", reason, remedy)
    return bool(found)


def rounding_unit(values: Floats) -> float:
    """Return the decimal unit to which *values* were rounded; 0 if they were not."""
    finite = values[np.abs(values) < 1e30][:_SAMPLED_ROWS]
    noise = 2e-7 if fits_float32(finite) else 1e-12
    for digits in range(7):
        scaled = finite * 10.0**digits
        slack = np.minimum(noise * np.abs(scaled), 0.01)
        if (np.abs(scaled - np.rint(scaled)) <= slack).all():
            return float(10.0**-digits)
    return 0.0


def fits_float32(values: Floats) -> bool:
    """Test whether doubles could have been widened from float32."""
    with np.errstate(over="ignore", under="ignore"):
        return np.array_equal(values.astype(np.float32), values, equal_nan=True)


def _split_words(label: object) -> str:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", label) if isinstance(label, str) else ""
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


class _TotalCandidate(NamedTuple):
    """The one column that could be a total, in the rows where it has an amount."""

    total: Floats
    others: Floats
    complete: Bools  #: the rows in which no amount is missing
    unit: float

    @property
    def gaps(self) -> Floats:
        """How far the total is above the others' sum; zero if rounding explains it."""
        gaps = self.total - self.others.sum(axis=1)
        rounding = self.unit * (self.others.shape[1] + 1) / 2
        slack = np.minimum(rounding, ROUNDING * self.total) + 1e-6 * self.total
        return np.where(np.abs(gaps) <= slack, 0, gaps)


def _test_rows(rows: Floats, labels: Sequence[Hashable], excess: bool) -> Total | None:
    """Apply the rules for a total to all of *rows*."""
    known = np.where(np.isfinite(rows), rows, 0.0)
    if not 0 < known.max() < 1e290:
        return None
    possible = [
        i for i, x in enumerate(labels) if _POSSIBLE_NAME.fullmatch(_split_words(x))
    ]
    certain = [i for i in possible if _CERTAIN_NAME.fullmatch(_split_words(labels[i]))]
    # Where a total is there at all, it is the largest.
    means = known.sum(axis=0) / np.maximum((known > 0).sum(axis=0), 1)
    place = certain[0] if len(certain) == 1 else int(means.argmax())
    kept = known[:, place] > 0
    total, others = known[kept, place], np.delete(known[kept], place, axis=1)
    if not others.any() or (total < (1 - ROUNDING) * others.max(axis=1)).any():
        return None
    # A group that is not listed in a row is often stored as zero; a part is not.
    absent = (rows[:, place] == 0) & known.any(axis=1)
    if absent.sum() > (len(total) if excess else 0):
        return None

    complete = np.count_nonzero(~np.isfinite(rows[kept]), axis=1) == 0
    candidate = _TotalCandidate(total, others, complete, rounding_unit(known[kept]))
    gaps, ratios = candidate.gaps, others.sum(axis=1) / total
    at_least = bool((gaps >= 0).all())
    equal = at_least and bool(complete.any() and not gaps[complete].any())
    reason = f"{'equals' if equal else 'is at least'} the sum of the others"
    if certain == [place]:
        return Total(place, True, reason if at_least else "is never below the others")
    if possible == [place] and ratios.max() <= 1 + ROUNDING:
        named = is_total(labels[place])
        near = len(labels) > 2 and np.median(ratios) >= 1 / (1 + _LARGEST_EXCESS)
        if equal or near or (named and len(total) > 2):
            return Total(place, equal or named, reason)
    if equal and _chance_of_match(candidate) * len(labels) < _MAX_CHANCE:
        return Total(place, False, f"{reason} throughout")
    # A column that occurs in under half of the rows is just large.
    usual = 2 * len(total) > np.count_nonzero(known.any(axis=1))
    if excess and usual and at_least and _is_a_little_above(total, others):
        return Total(
            place, False, f"{reason} throughout" if equal else _describe_excess(ratios)
        )
    return None


def _chance_of_match(candidate: _TotalCandidate) -> float:
    """Estimate how likely unrelated amounts are to add up as well as these."""
    total, others, complete, unit = candidate
    informative = complete & ((others > 0).sum(axis=1) > 1)
    rows = np.column_stack([total, others])[informative][:_SAMPLED_ROWS]
    wholes = rows.sum(axis=1)
    if any(np.allclose(wholes, whole, rtol=0.005) for whole in (1, 100)):
        return 1.0  # these are shares, one of which is a half
    _, first = np.unique((rows / wholes[:, None]).round(9), axis=0, return_index=True)
    rows = rows[first[:_PROVING_ROWS]]  # multiples of one row count once
    if not unit or rows.max() / unit > 1e15:
        return float(_CHANCE_IF_UNROUNDED ** len(rows))
    steps = np.rint(rows / unit).astype(np.int64)
    # How many values the total could have had and fit as well, against its size.
    misses = 2 * np.abs(2 * steps[:, 0] - steps.sum(axis=1)) + np.gcd.reduce(steps, 1)
    return float(np.minimum(_ROUND_NUMBER_BIAS * misses / steps[:, 0], 0.5).prod())


def _is_a_little_above(total: Floats, others: Floats) -> bool:
    """Test for a total of the *others* and of some further groups that are unlisted."""
    if np.count_nonzero(others.any(axis=0)) < _MIN_OTHERS:
        return False
    sums = others.sum(axis=1)
    far = total > (1 + _LARGEST_EXCESS) * sums
    rarely_far = total[far].sum() <= _RARE * total.sum()
    mostly_close = len(total) >= _MANY_ROWS and np.median(sums / total) > _CLOSE
    if np.count_nonzero(~far) < _MIN_ROWS or not (rarely_far or mostly_close):
        return False
    return bool(np.median(others[~far].max(axis=1) / sums[~far]) < _DOMINANT)


def _describe_excess(ratios: Floats) -> str:
    excess = 1 / np.median(ratios[ratios > 0]) - 1
    return f"is always a little above the sum of the others (typically by {excess:.0%})"


def check_pooled_rows(
    data: Table, rows: Ints, cells: Ints, amounts: Floats, used: Sequence[ColumnName]
) -> None:
    """Look for a total among rows that are about to be added up.

    The *rows* of *data* go into *cells*, and *amounts* has one or more values for
    each of them. A column that is not *used*, such as sex, may tell a total from its
    parts. One that is named as such is refused; any other draws a warning.
    """
    factors = list(unused_factors(data, used, rows, _MAX_LABELS))
    if not factors:
        return
    cells, distinct = factorize(cells)
    if len(distinct) == len(cells):
        return
    values = np.nansum(amounts.reshape(len(cells), -1), axis=1)
    for name, codes, labels in factors:
        factor = Factor(name, codes[rows], labels)
        total = _find_total_label(factor, cells, values)
        # SQL's ROLLUP leaves the label of a total blank.
        if total is None and (factor.codes < 0).any():
            factor = Factor(name, factor.codes + 1, [None, *labels])
            total = _find_total_label(factor, cells, values)
            total = total if total is not None and total.place == 0 else None
        if total is not None:
            label = factor.labels[total.place]
            what = "the blank label" if label is None else shown(label)
            subject, remedy = f"In column {name!r}, {what}", select_remedy(name, label)
            if total.named:
                raise ValueError(
                    f"{subject} {total.reason}, so adding up the rows would count them "
                    f"twice. {remedy}"
                )
            warn_of(subject, total.reason, remedy[0].lower() + remedy[1:])


def check_pooled_sample(
    table: Table,
    cells: Ints,
    size: int,
    amounts: Sequence[Array],
    used: Sequence[ColumnName],
) -> None:
    """Apply `check_pooled_rows` to all rows of some cells of a large table.

    Rows whose cell is *size* lie in none.
    """
    if not len(cells) or set(column_names(table)) <= set(used):
        return
    chosen = np.full(size + 1, len(cells) <= _POOLED_ROWS)
    wanted = max(8, _POOLED_ROWS * size // len(cells))  # cells with that many rows
    chosen[cells[sample_rows(len(cells), wanted)]] = True
    chosen[size] = False
    rows = np.flatnonzero(chosen[cells])
    if len(rows) > 100 * _POOLED_ROWS:  # the cells are crowded, so one will do
        rows = rows[cells[rows] == cells[rows[0]]]
    sample, order = take_columns(table, used[0], rows), np.arange(len(rows))
    check_pooled_rows(sample, order, cells[rows], stack_rows(amounts, rows), used)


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
    factors = [
        factor._replace(codes=factor.codes[rows])
        for factor in unused_factors(data, used, rows, _MAX_LABELS)
    ]
    for factor in factors:
        known = factor.codes >= 0
        sums = np.bincount(factor.codes[known], amounts[rows][known], 1)
        low, high = np.multiply(_TOTAL_SHARE, sums.sum())
        if factor.name not in names or not low < sums.max() < high:
            continue
        cells: Ints = np.zeros(len(rows), np.intp)
        for other in factors:
            if other is not factor and _are_crossed(factor, other):
                cells = factorize(cells * (len(other.labels) + 1) + other.codes + 1)[0]
        total = _find_total_label(factor, cells, amounts[rows]) if cells.any() else None
        if total is not None:
            label = shown(factor.labels[total.place])
            return warn_of(f"In column {factor.name!r}, {label}", total.reason)


def _are_crossed(first: Factor, second: Factor) -> bool:
    """Test whether most labels of one column occur with most of the other's."""
    pairs = (first.codes + 1) * (len(second.labels) + 1) + second.codes + 1
    possible = len(first.labels) * len(second.labels)
    return bool(np.count_nonzero(np.bincount(pairs)) > _CROSSED * possible)


def _find_total_label(factor: Factor, cells: Ints, values: Floats) -> Total | None:
    """Find the label whose values are those of the others, cell by cell."""
    shape = int(cells.max(initial=0)) + 1, len(factor.labels)
    if math.prod(shape) > max(20 * len(cells), 10_000):  # most labels are in few cells
        return None
    known = factor.codes >= 0
    pivot = Pivot(cells[known], factor.codes[known], shape)
    return find_total(pivot.sum(values[known], nan="slots"), factor.labels, excess=True)


def select_remedy(name: ColumnName, total: object) -> str:
    """Say how to pick between the rows of a *total* and the others."""
    label = "empty" if total is None else shown(total)
    return (
        f"Select the rows where {name!r} is {label}, or drop those and add up the "
        "others."
    )


def unused_factors(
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
    rows = sample_rows(len(arrays[0]), _SEARCHED_ROWS)
    parts = stack_rows(arrays, rows).T
    place = int(np.nansum(parts, axis=1).argmax())
    others, kept = np.delete(parts, place, axis=0), np.isfinite(parts).all(axis=0)
    rest = (parts[place] - others.sum(axis=0))[kept]
    if not kept.any() or (rest < 0).any() or is_total(labels[place]):
        return
    spare = {}
    unused = unused_numbers(data, used, len(arrays[0]), rows)
    for name, values in itertools.islice(unused, _SEARCHED_COLUMNS):
        spare[name] = np.nan_to_num(values[kept], posinf=0, neginf=0)
    names = list(spare)
    running = np.cumsum([np.zeros(len(rest)), *spare.values()], axis=0)
    for start in range(len(names)):
        sums = running[start + 1 :] - running[start]
        close = np.abs(sums - rest) <= ROUNDING * parts[place, kept]
        for stop in np.flatnonzero(close.all(axis=1) & sums.any(axis=1)):
            amounts = np.array([parts[place, kept], *others[:, kept], sums[stop]]).T
            if find_total(amounts, range(4)):
                further = listed(names[start : start + stop + 1], 4)
                reason = f"equals the sum of the other two and of {further}"
                return warn_of(f"The part {shown(labels[place])}", reason, remedy)


def unused_numbers(
    data: Table, used: Sequence[ColumnName], length: int, rows: Ints
) -> Iterator[tuple[ColumnName, Floats]]:
    """Yield the other columns that hold *length* numbers: their names, and *rows*."""
    for name in column_names(data):
        if name in used or getattr(data[name], "ndim", 1) != 1:
            continue
        try:
            if len(data[name]) != length:
                continue
            values = np.asarray(take(data[name], rows))
        except (TypeError, ValueError, LookupError):  # not a column like the others
            continue
        if values.ndim == 1 and values.dtype.kind in "iuf":
            yield name, values.astype(float)
