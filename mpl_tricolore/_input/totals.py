"""Finds a total among the things that it adds up, by name and by arithmetic."""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .._math.types import Floats
from .limits import shown
from .warning import warn

_WORD = (
    r"(grand |sub ?)?totals?|totale[sn]?|totaal|totalt|totaux|sum|summe|overall"
    r"|ensemble|insgesamt|gesamt|zusammen"
)
#: Names that mean a total and nothing else.
_CERTAIN = re.compile(
    rf"{_WORD}|all( (ages?|causes?|years|groups|persons))?|both sexes"
    r"|tous âges|toutes causes|todas las (edades|causas)|ambos sexos"
)
_CONTAINED = re.compile(r"(grand |sub)?totals?\b.*|.*\btotal")
#: Names that a total may have, and so may a firm or a place.
_POSSIBLE = re.compile(
    rf".*\b({_WORD}|tot|all|alle|both|tous|toutes|tod[oa]s|world|whole)\b.*"
    r"|gesamt.*|t|(eu|ea) ?\d\d.*"
)

#: How far a published total may fall short of its rounded parts.
ROUNDING = 0.02
#: How far a total may exceed the listed groups, when some are not listed.
_LARGEST_EXCESS = 0.4
#: Sums that are less likely than this to come out even by chance are no accident.
_CHANCE = 1e-4
_MOST_ROWS = 2_000


class Total(NamedTuple):
    """A column that is the total of the others."""

    place: int
    named: bool  #: whether its name says so too, which leaves no doubt
    reason: str  #: such as "equals the sum of the others in every row"


def is_total(label: object) -> bool:
    """Test whether a label, by its name alone, marks the sum of other rows."""
    return isinstance(label, str) and bool(
        label.strip().casefold() == "_t"
        or _CERTAIN.fullmatch(_words(label))
        or _CONTAINED.fullmatch(label.strip().casefold())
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
    step = len(rows) // _MOST_ROWS | 1
    if step > 1 and rows[::step].any() and not _judge(rows[::step], labels, excess):
        return None
    return _judge(rows, labels, excess)


def notice_total(
    amounts: Floats,
    labels: Sequence[Hashable],
    what: str,
    remedy: str,
    *,
    excess: bool = False,
) -> None:
    """Warn of a total: "*what* 'All' equals the sum of ... *remedy*"."""
    total = find_total(amounts, labels, excess=excess)
    if total is not None:
        warn(
            f"{what} {shown(labels[total.place])} {total.reason}, so it looks like "
            f"their total, and would count them twice. {remedy}"
        )


def resolution(values: Floats) -> float:
    """Return the decimal unit to which *values* were rounded; 0 if they were not."""
    finite = values[np.isfinite(values)][:_MOST_ROWS]
    single = (finite.astype(np.float32) == finite).all() if _small(finite) else False
    for digits in range(7):
        scaled = finite * 10.0**digits
        slack = np.minimum((2e-7 if single else 1e-12) * np.abs(scaled), 0.01)
        if (np.abs(scaled - np.rint(scaled)) <= slack).all():
            return float(10.0**-digits)
    return 0.0


def _small(values: Floats) -> bool:
    return bool((np.abs(values) < 1e30).all())


def _words(label: object) -> str:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", label) if isinstance(label, str) else ""
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def _judge(rows: Floats, labels: Sequence[Hashable], excess: bool) -> Total | None:
    known = np.where(np.isfinite(rows), rows, 0.0)
    largest = known.max()
    if not 0 < largest < 1e290:
        return None
    # Where a total is there at all, it is the largest.
    present = np.maximum((known > 0).sum(axis=0), 1)
    place = int((known.sum(axis=0) / present).argmax())
    hinted = [i for i, x in enumerate(labels) if _POSSIBLE.fullmatch(_words(x))]
    certain = [i for i in hinted if _CERTAIN.fullmatch(_words(labels[i]))]
    if len(certain) == 1:
        place = certain[0]
    kept = known[:, place] > 0
    total, others = known[kept, place], np.delete(known[kept], place, axis=1)
    sums = others.sum(axis=1)
    # Rows with a zero in the total's place and amounts elsewhere speak against it.
    zero = (rows[:, place] == 0) & (known.sum(axis=1) > 0)
    if not sums.any() or (zero.any() and not excess) or zero.mean() > 0.5:
        return None

    unit = resolution(known[kept])
    slack = np.minimum(unit * len(labels) / 2, ROUNDING * total) + 1e-6 * total
    complete = np.isfinite(rows[kept]).all(axis=1)
    covers = (total >= sums - slack).all()
    equal = bool(covers and complete.any() and (total <= sums + slack)[complete].all())
    reason = f"{'equals' if equal else 'is at least'} the sum of the others"
    ratios = sums / total
    if place in certain and (total >= others.max(axis=1)).all():
        return Total(place, True, reason if covers else "is never below the others")
    if hinted == [place] and ratios.max() <= 1 + ROUNDING:
        near = np.median(ratios) >= 1 / (1 + _LARGEST_EXCESS)
        if (
            (near and len(labels) > 2)
            or equal
            or (is_total(labels[place]) and len(total) > 2)
        ):
            return Total(place, equal or is_total(labels[place]), reason)
    telling = complete & ((others > 0).sum(axis=1) > 1)
    if equal and _chance(total[telling], others[telling], unit) * len(labels) < _CHANCE:
        return Total(place, False, f"{reason} throughout")
    if excess and len(labels) >= 4 and covers and _is_a_little_above(total, others):
        return Total(place, False, f"{reason} throughout" if equal else _above(ratios))
    return None


def _chance(total: Floats, others: Floats, unit: float) -> float:
    """Estimate how likely unrelated amounts are to add up as well as these."""
    rows = np.column_stack([total, others])[:_MOST_ROWS]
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
    sums = others.sum(axis=1)
    # In a cell with few events, the unlisted ones can be any part of the total.
    whole = (total == np.rint(total)).all()
    few = (
        (total < 30) if whole and np.median(total) >= 30 else np.zeros(len(sums), bool)
    )
    total, others, sums = total[~few], others[~few], sums[~few]
    if len(total) < 4 or (total > (1 + _LARGEST_EXCESS) * sums).any():
        return False
    # Women exceed men by a little, whatever small groups are listed with them.
    return bool(np.median(others.max(axis=1) / sums) < 0.9)


def _above(ratios: Floats) -> str:
    excess = 1 / np.median(ratios[ratios > 0]) - 1
    return f"is always a little above the sum of the others (typically by {excess:.0%})"
