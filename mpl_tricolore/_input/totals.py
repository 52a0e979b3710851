"""Finds a total among the things that it adds up, by name and by arithmetic."""

import re
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._errors import listed, shown, warn
from .._math.types import Array, Bools, Floats, Ints
from .arrays import read_floats
from .tables import Factor, column, column_names, factorize, head, level_names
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
_MAX_ROWS = 2_000

#: A column with more labels than this tells rows apart, but holds no total.
_MAX_LABELS = 1000
_MAX_CODES = 30

_SEARCHED = 200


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
    # A sample rules out nearly all data; a total must then hold in every row.
    step = len(rows) // _MAX_ROWS | 1
    if step > 1 and rows[::step].any() and not _test_rows(rows[::step], labels, excess):
        return None
    return _test_rows(rows, labels, excess)


def warn_total(
    amounts: Floats,
    labels: Sequence[Hashable],
    what: str,
    remedy: str,
    *,
    excess: bool = False,
) -> bool:
    """Warn of a total, if any: "*what* 'All' equals the sum of ... *remedy*"."""
    total = find_total(amounts, labels, excess=excess)
    if total is not None:
        warn(
            f"{what} {shown(labels[total.place])} {total.reason}, so it looks like "
            f"their total, and would count them twice. {remedy}"
        )
    return total is not None


def rounding_unit(values: Floats) -> float:
    """Return the decimal unit to which *values* were rounded; 0 if they were not."""
    finite = values[np.abs(values) < 1e30][:_MAX_ROWS]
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
    known = np.where(np.isfinite(rows), rows, 0.0)
    if not 0 < known.max() < 1e290:
        return None
    hinted = [
        i for i, x in enumerate(labels) if _POSSIBLE_NAME.fullmatch(_split_words(x))
    ]
    certain = [i for i in hinted if _CERTAIN_NAME.fullmatch(_split_words(labels[i]))]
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
    suspect = _TotalCandidate(total, others, complete, rounding_unit(known[kept]))
    gaps, ratios = suspect.gaps, others.sum(axis=1) / total
    covers = bool((gaps >= 0).all())
    equal = covers and bool(complete.any() and not gaps[complete].any())
    reason = f"{'equals' if equal else 'is at least'} the sum of the others"
    if certain == [place]:
        return Total(place, True, reason if covers else "is never below the others")
    if hinted == [place] and ratios.max() <= 1 + ROUNDING:
        named = is_total(labels[place])
        near = len(labels) > 2 and np.median(ratios) >= 1 / (1 + _LARGEST_EXCESS)
        if equal or near or (named and len(total) > 2):
            return Total(place, equal or named, reason)
    if equal and _chance_of_match(suspect) * len(labels) < _MAX_CHANCE:
        return Total(place, False, f"{reason} throughout")
    # One that is in few rows, as a large country is in its region, is just large.
    usual = 2 * len(total) > np.count_nonzero(known.any(axis=1))
    if excess and usual and covers and _is_a_little_above(total, others):
        return Total(
            place, False, f"{reason} throughout" if equal else _describe_excess(ratios)
        )
    return None


def _chance_of_match(suspect: _TotalCandidate) -> float:
    """Estimate how likely unrelated amounts are to add up as well as these."""
    total, others, complete, unit = suspect
    telling = complete & ((others > 0).sum(axis=1) > 1)
    rows = np.column_stack([total, others])[telling][:_MAX_ROWS]
    wholes = rows.sum(axis=1)
    if any(np.allclose(wholes, whole, rtol=0.005) for whole in (1, 100)):
        return 1.0  # these are shares, one of which is a half
    _, first = np.unique((rows / wholes[:, None]).round(9), axis=0, return_index=True)
    rows = rows[first[:50]]
    if not unit or rows.max() / unit > 1e15:
        return float(0.02 ** len(rows))
    steps = np.rint(rows / unit).astype(np.int64)
    misses = 2 * np.abs(2 * steps[:, 0] - steps.sum(axis=1)) + np.gcd.reduce(steps, 1)
    # People pick small, round numbers, which add up more often than others do.
    return float(np.minimum(4 * misses / steps[:, 0], 0.5).prod())


def _is_a_little_above(total: Floats, others: Floats) -> bool:
    if np.count_nonzero(others.any(axis=0)) < 3:
        return False
    sums = others.sum(axis=1)
    far = total > (1 + _LARGEST_EXCESS) * sums
    # What is not listed can be much in a few small cells. And amounts that crowd
    # just above the sum, but never fall below it, are no accident either.
    rare = total[far].sum() <= 0.05 * total.sum()
    crowded = len(total) >= 30 and np.median(sums / total) > 0.9
    if np.count_nonzero(~far) < 4 or not (rare or crowded):
        return False
    # Women exceed men by a little, whatever small groups are listed with them.
    return bool(np.median(others[~far].max(axis=1) / sums[~far]) < 0.9)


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
