"""The one rule for what counts as a total.

`find_total` takes amounts with a column for each part or group. A total is one that is
named as such, or else the largest, and it is never below any other. It counts if

- its name says so, or suggests it and the amounts agree; or
- it equals the sum of the others, up to rounding, in so many rows that chance is
  ruled out. Where those hold subtotals too, as the world's regions and their countries
  do, it is a half, a third or a quarter of their sum; or
- where groups may be unlisted, it is always a little above that sum, or else it equals
  the sum of some of the others.

A sample of the rows rules out nearly all data. A total must then hold in every row.
Only one whose name and amounts agree is proven, and may be refused.
"""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..._errors import listed, warn
from ..._math.types import Bools, Floats
from .terms import (
    CHANCE_IF_UNROUNDED,
    MAX_CHANCE,
    ROUND_NUMBER_BIAS,
    ROUNDING,
    SAMPLED_ROWS,
    distinct_ratios,
    find_terms,
    rounding_slack,
    rounding_unit,
    sample_rows,
)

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
_WORLD = re.compile(r"(the )?world|welt|monde|mundo")
#: Every name of a total has one of these, which is quick to test.
_STEMS = re.compile(r"tot|all|sum|samt|samm|ense|both|tou|toda|ambos|_t|w[oe]|m[ou]nd")

#: The others may hold the total so often: as continents, regions, countries and more.
_MAX_LAYERS = 4
#: So a total is at least about this share of all amounts.
MIN_TOTAL_SHARE = (1 - ROUNDING) / (1 + _MAX_LAYERS)
_FRACTIONS = "", "half of ", "a third of ", "a quarter of "
#: How far a total may exceed the listed groups, when some are not listed.
_LARGEST_EXCESS = 0.4
#: So many different rows prove a sum beyond doubt.
_PROVING_ROWS = 50
#: An excess is evidence only among so many other groups, and in so many rows.
_MIN_OTHERS, _MIN_ROWS = 3, 4
#: The rows with a larger excess may hold this share of the total...
_RARE = 0.05
#: ...unless, in so many rows, the others' sum is typically this share of the total.
_MANY_ROWS, _CLOSE = 30, 0.9
#: Not a total if one other group is this much of the sum, as with two sexes.
_DOMINANT = 0.9
#: So many named groups are tried as subtotals, and in so many rows more than groups.
_MAX_SUBTOTALS, _SPARE_ROWS = 3, 200
#: Why a name counts among rates or shares, whose total is no sum.
LIKE_AVERAGE = (
    "is named like a total, and lies between the others as their average does"
)
_DROP_IT = "drop it from the data."
_DROP_ALL = "drop it from the data, and all other totals and subtotals too."


class Total(NamedTuple):
    """A column that is the total of the others."""

    place: int
    reason: str  #: such as "equals the sum of the others"
    named: bool = False  #: whether its name says so too
    proven: bool = False  #: whether name and amounts together leave no doubt
    nested: bool = False  #: whether there seem to be subtotals as well
    terms: tuple[int, ...] = ()  #: what it adds up, if that is not all others

    @property
    def remedy(self) -> str:
        """What to do about it."""
        return _DROP_ALL if self.nested else _DROP_IT


def is_total(label: object) -> bool:
    """Test whether a label, by its name alone, marks the sum of other rows."""
    return isinstance(label, str) and bool(
        label.strip().casefold() == "_t"
        or _CERTAIN_NAME.fullmatch(_split_words(label))
        or _CONTAINS_TOTAL.fullmatch(label.strip().casefold())
    )


def names_total(label: object) -> bool:
    """Like `is_total`, but the world counts too, which is a total among places."""
    if not isinstance(label, str) or not _STEMS.search(label.casefold()):
        return False
    return is_total(label) or bool(_WORLD.fullmatch(_split_words(label)))


def find_total(
    amounts: Floats, labels: Sequence[Hashable], *, excess: bool = False
) -> Total | None:
    """Find the total among the last axis of *amounts*, which *labels* name.

    Without a telling name, a total equals the sum of the others more closely than
    chance allows. With *excess*, one of four or more may also be a little above
    that sum in each of four or more rows, or be the sum of only some. NaN counts as an
    amount not listed.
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


def warn_of(subject: str, reason: str, remedy: str = _DROP_IT) -> None:
    """Warn that *subject*, such as "The group 'All'", looks like a total."""
    warn(f"{subject} {reason}. If it is their total, it counts them twice: {remedy}")


def _split_words(label: object) -> str:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", label) if isinstance(label, str) else ""
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


class TotalCandidate:
    """Amounts that could be a total, beside a row of *others* for each.

    *complete* marks the rows in which no amount is missing.
    """

    def __init__(self, total: Floats, others: Floats, complete: Bools) -> None:
        self.total, self.others, self.complete = total, others, complete
        self.unit = min(rounding_unit(total), rounding_unit(others))
        self.ratios: Floats = others.sum(axis=1) / total
        #: How often the others hold the total. Each layer takes two or more of them.
        self.layers = round(min(self.ratios.max(), _MAX_LAYERS + 1))
        if not 1 < self.layers <= min(_MAX_LAYERS, others.shape[1] / 2):
            self.layers = 1
        gaps = self.layers * total - others.sum(axis=1)
        slack = rounding_slack(total, self.unit, others.shape[1] + self.layers - 1)
        #: How far the total is above the others' sum; zero if rounding explains it.
        self.gaps: Floats = np.where(np.abs(gaps) <= slack, 0, gaps)
        self.fits = bool((self.gaps >= 0).all() and not self.gaps[complete].any())
        self.equal = self.fits and bool(complete.any())

    @property
    def at_least(self) -> bool:
        """Whether the total is never below the sum of the others."""
        return self.layers == 1 and bool((self.gaps >= 0).all())

    @property
    def near(self) -> bool:
        """Whether the others' sum is typically not far below the total."""
        return bool(np.median(self.ratios) >= 1 / (1 + _LARGEST_EXCESS))

    def describe(self) -> str:
        """Say what holds of a total that is never below any of the others."""
        if self.equal:
            return f"equals {_FRACTIONS[self.layers - 1]}the sum of the others"
        if self.at_least:
            return "is at least the sum of the others"
        return "is named like a total, and is never below the others"

    def chance(self) -> float:
        """Estimate how likely unrelated amounts are to add up as well as these."""
        if not self.equal:
            return 1.0
        informative = self.complete & ((self.others > 0).sum(axis=1) > 1)
        if self.layers > 1:  # one of five equal amounts is a quarter of the others
            informative &= self.others.max(axis=1) < (1 - ROUNDING) * self.total
        rows = np.column_stack([self.total, self.others])[informative][:SAMPLED_ROWS]
        wholes = rows.sum(axis=1)
        if any(np.allclose(wholes, whole, rtol=0.005) for whole in (1, 100)):
            return 1.0  # these are shares, one of which is a half
        rows = rows[distinct_ratios(rows)[:_PROVING_ROWS]]
        if not self.unit or rows.max() / self.unit > 1e15:
            return float(CHANCE_IF_UNROUNDED ** len(rows))
        steps = np.rint(rows / self.unit).astype(np.int64)
        # How many values the total could have had and fit as well, against its size.
        misses = 2 * np.abs((self.layers + 1) * steps[:, 0] - steps.sum(axis=1))
        chances = ROUND_NUMBER_BIAS * (misses + np.gcd.reduce(steps, 1)) / steps[:, 0]
        return float(np.minimum(chances, 0.5).prod())


def _test_rows(rows: Floats, labels: Sequence[Hashable], excess: bool) -> Total | None:
    """Apply the rules for a total to all of *rows*."""
    known = np.where(np.isfinite(rows), rows, 0.0)
    if not 0 < known.max() < 1e290:
        return None
    named = [i for i, label in enumerate(labels) if names_total(label)]
    certain = [i for i in named if _is_certain(labels[i])]
    if len(certain) == len(labels):
        certain = []
    # Where a total is there at all, it is the largest.
    means = known.sum(axis=0) / np.maximum((known > 0).sum(axis=0), 1)
    largest = int(means.argmax())
    for place in dict.fromkeys(
        [*sorted(certain, key=lambda i: -means[i])[:1], largest]
    ):
        if total := _test_column(rows, known, labels, place, place in certain, excess):
            return total
    if excess and len(rows) > len(labels) > _MIN_OTHERS:
        for place in dict.fromkeys([largest, *named[:_MAX_SUBTOTALS]]):
            if total := _test_subtotal(known, labels, place):
                return total
    return None


def lies_between(own: Floats, others: Floats, axis: int) -> Bools:
    """Tell which amounts lie within the range of the *others* along *axis*."""
    low, high = np.nanmin(others, axis=axis), np.nanmax(others, axis=axis)
    inside: Bools = (own >= (1 - ROUNDING) * low) & (own <= (1 + ROUNDING) * high)
    return inside


def may_be_acronym(label: object) -> bool:
    """Test for "ALL", which is also a leukemia and a currency, and needs its sum."""
    return label == "ALL"


def _is_certain(label: object) -> bool:
    """Test for a name that is a total's and no more."""
    words = _split_words(label)
    found = _CERTAIN_NAME.fullmatch(words) or _WORLD.fullmatch(words)
    return bool(found) and not may_be_acronym(label)


def _test_column(
    rows: Floats,
    known: Floats,
    labels: Sequence[Hashable],
    place: int,
    certain: bool,
    excess: bool,
) -> Total | None:
    """Test one column of *rows*, in which *known* has zeros for what is missing."""
    kept = known[:, place] > 0
    total, others = known[kept, place], np.delete(known[kept], place, axis=1)
    if not others.any():
        return None
    # A group that is not listed in a row is often stored as zero; a part is not.
    absent = np.count_nonzero((rows[:, place] == 0) & known.any(axis=1))
    if absent > (len(total) if excess else 0) and not (certain and excess):
        return None
    below = total < (1 - ROUNDING) * others.max(axis=1)
    if below.any():
        reason = "is named like a total, and is hardly ever below the others"
        return Total(place, reason, True) if certain and below.mean() <= _RARE else None

    complete = np.count_nonzero(~np.isfinite(rows[kept]), axis=1) == 0
    candidate = TotalCandidate(total, others, complete)
    equal, reason, label = candidate.equal, candidate.describe(), labels[place]
    single = candidate.layers == 1
    sure = candidate.chance() * len(labels) < MAX_CHANCE
    found = Total(place, reason, nested=not candidate.at_least)
    if certain or _alone_suggests_total(labels, place):
        if is_total(label):
            proven = sure or (single and candidate.fits and candidate.near)
        else:  # "All sectors" is as telling, once it adds up; "Whole milk" is not
            several = _split_words(label).startswith("all ") and len(labels) > 2
            proven = single and (sure or (equal and several))
        within = candidate.ratios.max() <= 1 + ROUNDING
        named = certain or equal or (is_total(label) and within and len(total) > 2)
        if named or (within and candidate.near and len(labels) > 2):
            return found._replace(named=named or is_total(label), proven=proven)
    if sure:
        return found
    # A column that occurs in under half of the rows is just large.
    usual = 2 * len(total) > np.count_nonzero(known.any(axis=1))
    if excess and usual and candidate.at_least and _is_a_little_above(total, others):
        return found if equal else Total(place, _describe_excess(candidate.ratios))
    return None


def _alone_suggests_total(labels: Sequence[Hashable], place: int) -> bool:
    """Test whether one label, and no other, is a name that a total may have."""
    if not _POSSIBLE_NAME.fullmatch(_split_words(labels[place])):
        return False
    return sum(bool(_POSSIBLE_NAME.fullmatch(_split_words(x))) for x in labels) == 1


def _test_subtotal(
    known: Floats, labels: Sequence[Hashable], place: int
) -> Total | None:
    """Test whether a column is the sum of two or more others, if not of all."""
    rows = known[known[:, place] > 0]
    sample = rows[sample_rows(len(rows), len(labels) + _SPARE_ROWS)]
    places = np.delete(np.arange(len(labels)), place)
    found = find_terms(sample[:, place], sample[:, :0], sample[:, places], runs=False)
    if len(found) < 2:
        return None
    terms = places[found].tolist()
    total = known[:, place]
    misses = np.abs(total - known[:, terms].sum(axis=1))
    if (misses > rounding_slack(total, rounding_unit(rows), len(terms))).any():
        return None
    reason = f"equals the sum of {listed([labels[i] for i in terms], 4)}"
    return Total(place, reason, nested=True, terms=tuple(terms))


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
