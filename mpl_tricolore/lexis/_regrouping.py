"""Tells groups that change, where bare numbers name them, from rows that are lacking.

A *line* is the ages of one period, or the periods of one age. A *hole* is a step in a
line that passes over the start of other lines' rows, as from 45 to 65 where others
have 50. Either the row at 45 is wider there, or rows are lacking. Rows that are lacking
leave holes here and there, so the evidence for wider rows is that most holes

- follow each other, as in 0, 20, 40, and do so in neighboring lines too; or
- last from the first or to the last period; or
- come after an amount that is as large as those that it would stand for.

The first is taken for certain, unless only two holes do and the amounts disagree. So
are the other two together, if few holes are left unexplained. Any less is uncertain,
and so are lines that each have even steps of their own. A hole between counts of
a few cases is no evidence, since the rows in it are likely to be zeros.
"""

from typing import NamedTuple

import numpy as np

from .._math.types import Bools, Floats, Ints

#: A hole that lasts to either end counts after so many periods, or this share of them.
_END_LINES, _END_SHARE = 3, 0.25
#: Nothing is certain unless this share of the holes has a pattern.
_TIDY = 0.8
#: So many holes in a single line are no chance, if some are evenly spaced.
_MANY_HOLES = 5
#: So many equal steps in each line show its width.
_EVEN_STEPS = 3
#: Amounts tell a wide row from a narrow one only if it would be so much larger...
_LEAST_CONTRAST = 1.5
#: ...and if they miss its size by no more than this factor.
_LARGEST_MISS = 1.25
#: Beside counts up to this, a count of zero is no surprise.
_FEW_CASES = 3


class Regrouping(NamedTuple):
    """A row that seems to reach further than those of other lines that start there."""

    line: int
    start: int  #: the cell in which it starts
    stop: int  #: the cell in which the next row of its line does
    certain: bool


class _Holes(NamedTuple):
    """The holes of one or all panels, and what is known of each."""

    line: Ints
    start: Ints
    stop: Ints
    lasting: Bools  #: a neighboring line has it too
    to_end: Bools  #: and so have all lines up to the first or the last
    coarse: Bools  #: it is one of a row of holes that cannot be chance
    plain: Bools  #: and that row is too long or too even for rows that are lacking
    suspect: Bools  #: it is one of a row of holes that could be


def find_regrouping(
    sizes: Floats, ends: Ints, starts: Floats, *, ages: bool
) -> Regrouping | None:
    """Look for wider rows among *sizes* of shape (panels, lines, cells).

    They are NaN where no row starts. *ends* has the cell after each row's last, or
    the number of cells if its width is no guess. The cells begin at *starts*.
    """
    panels, lines, cells = sizes.shape
    present = ~np.isnan(sizes)
    places = np.where(present, np.arange(cells), cells)
    following = np.full(sizes.shape, cells)
    following[..., :-1] = np.minimum.accumulate(places[..., :0:-1], axis=-1)[..., ::-1]
    following[~present] = cells
    # The starts in use, up to each cell.
    ranks = np.append(present.any(axis=(0, 1)).cumsum(), 0)
    is_hole = (ranks[following] > ranks[:-1] + 1) & (ends < following)
    if not is_hole.any():
        return None

    found = []
    for panel in np.flatnonzero(is_hole.any(axis=(1, 2))).tolist():
        own = np.flatnonzero(present[panel].any(axis=1))
        holes = _list_holes(is_hole[panel, own], following[panel, own], ages=ages)
        found.append(holes._replace(line=panel * lines + own[holes.line]))
    holes = _Holes(*map(np.concatenate, zip(*found, strict=True)))
    # Cohorts that are five years apart leave holes everywhere, but nothing is finer.
    finer = _holds_finer_step(following.min(axis=(0, 1))[None], 0 * holes.line, holes)

    tidy = bool((holes.coarse | holes.lasting).mean() >= _TIDY)
    by_chance = _between_few_cases(sizes.reshape(-1, cells), holes)

    def most_common(marked: Bools) -> int | None:
        """Pick a hole of those *marked*, if they are the rule and not the exception."""
        marked = marked & ~by_chance
        chosen = np.flatnonzero(marked & finer)
        if not chosen.size or marked.mean() <= 0.5:
            return None
        kinds = (holes.start * cells + holes.stop)[chosen]
        _, first, counts = np.unique(kinds, return_index=True, return_counts=True)
        return int(chosen[first[counts.argmax()]])

    def result(i: int, certain: bool) -> Regrouping:
        line, start, stop = holes.line[i] % lines, holes.start[i], holes.stop[i]
        return Regrouping(int(line), int(start), int(stop), certain and tidy)

    def agrees(i: int) -> bool:
        flat = (panels * lines, cells)
        start, stop = holes.start[i], holes.stop[i]
        return _amounts_agree(sizes.reshape(flat), following.reshape(flat), start, stop)

    if (i := most_common(holes.coarse)) is not None:
        # One country may well count its people every year, and another every tenth.
        nearby = _holds_finer_step(following.min(axis=1), holes.line // lines, holes)
        proven = bool(holes.plain[holes.line == holes.line[i]].any()) or agrees(i)
        return result(i, proven and (ages or bool(nearby[i])))
    # Of two censuses, one may have a single wider group.
    long = (ranks[holes.stop] > ranks[holes.start] + 2) & (np.ptp(holes.line) == 0)
    if (i := most_common(holes.lasting | holes.suspect | long)) is not None:
        agree = agrees(i)
        # Old ages are often lacking for some years, which is no sign of wider periods.
        if ages and (agree or most_common(holes.to_end | holes.suspect) is not None):
            return result(i, agree and bool(holes.to_end[i]))
        return result(i, False) if agree else None
    if not ages:
        return None
    # A single period at either end may have had other groups.
    outer = np.flatnonzero(present.any(axis=(0, 2)))[[0, -1]]
    i = most_common(np.isin(holes.line % lines, outer))
    if i is None or not agrees(i):
        i = _with_own_step(holes, following.reshape(-1, cells), starts)
    return None if i is None else result(i, False)


def _list_holes(is_hole: Bools, following: Ints, *, ages: bool) -> _Holes:
    """Describe the holes of one panel, whose lines all have rows."""
    lines, cells = is_hole.shape
    stops = np.where(is_hole, following, -1)
    repeats = is_hole[1:] & (stops[1:] == stops[:-1])
    lasting, to_end = np.zeros((2, lines, cells), bool)
    lasting[1:] |= repeats
    lasting[:-1] |= repeats
    for way in slice(None), slice(None, None, -1):
        run = np.logical_and.accumulate(is_hole[way] & (stops[way] == stops[way][0]))
        to_end[way] |= run & (run.sum(axis=0) >= min(_END_LINES, _END_SHARE * lines))

    line, start = np.nonzero(is_hole)
    stop, lasts, lengths = stops[line, start], lasting[line, start], is_hole.sum(axis=1)
    lasts_to_end = to_end[line, start] & lasts
    # Each of these marks a hole that the next one joins.
    joined = (np.diff(line) == 0) & (stop[:-1] == start[1:])
    even = joined & (np.diff(stop - start) == 0)
    paired = _with_next(joined & lasts[:-1] & lasts[1:])
    thrice = _with_next(_with_next(even[:-1] & even[1:]))[: len(line)]
    only_holes = ((lengths == (following < cells).sum(axis=1)) & (lengths > 1))[line]
    if not ages:  # periods do not change for a while at just one age
        thrice &= lasts | only_holes
    alone = np.unique(line[~lasts]).size == 1
    plain = thrice & (lasts | only_holes | (lengths[line] >= _MANY_HOLES))
    plain |= paired & only_holes
    coarse = plain | (paired & lasts_to_end & ages)
    suspect = paired | thrice | (only_holes & alone)
    return _Holes(line, start, stop, lasts, lasts_to_end, coarse, plain, suspect)


def _between_few_cases(sizes: Floats, holes: _Holes) -> Bools:
    """Mark the holes that have a small count on either side."""
    known = sizes[~np.isnan(sizes)]
    counts = not (known % 1).any() and known.min() <= 1 < known.max()
    sides = sizes[holes.line, [holes.start, holes.stop]]
    few: Bools = (sides.max(axis=0) <= _FEW_CASES) & counts
    return few


def _with_own_step(holes: _Holes, following: Ints, starts: Floats) -> int | None:
    """Pick a hole of a line in even steps, if all others are in shorter, even ones."""
    line, cell = np.nonzero(following < len(starts))
    steps = (starts[following[line, cell]] - starts[cell]).round(6)
    uneven = (np.diff(line) == 0) & (np.diff(steps) != 0)
    if (
        uneven.any()
        or np.ptp(steps) == 0
        or np.bincount(line)[line].min() < _EVEN_STEPS
    ):
        return None
    found = np.flatnonzero(np.isin(holes.line, line[steps == steps.max()]))
    return int(found[0]) if found.size else None


def _with_next(pairs: Bools) -> Bools:
    """Turn a mark for each pair of neighbors into one for both of them."""
    both: Bools = np.append(pairs, False) | np.append(False, pairs)
    return both


def _holds_finer_step(nearest: Ints, rows: Ints, holes: _Holes) -> Bools:
    """Test holes for a shorter step within, given each cell's *nearest* next start."""
    soonest = np.minimum.accumulate(nearest[:, ::-1], axis=1)[:, ::-1]
    finer: Bools = nearest[rows, holes.start] < holes.stop
    return finer | (soonest[rows, holes.start + 1] <= holes.stop)


def _amounts_agree(sizes: Floats, following: Ints, start: int, stop: int) -> bool:
    """Test that the rows before a hole are as large as all that others have in it."""
    wide = sizes[following[:, start] == stop]
    narrow = sizes[following[:, start] < stop]
    if not len(narrow):
        return False
    ours, theirs = (
        np.nansum(rows, axis=0) / np.maximum((rows >= 0).sum(axis=0), 1)
        for rows in (wide, narrow)
    )
    # The other cells tell how much larger these lines are anyway.
    shared = (ours > 0) & (theirs > 0)
    shared[start:stop] = False
    scale = np.median(ours[shared] / theirs[shared]) if shared.any() else 1
    pooled = theirs[start:stop].sum()
    if not pooled > _LEAST_CONTRAST * theirs[start]:
        return False
    low, high = np.quantile(wide[:, start], [0.25, 0.75]) / (scale * pooled)
    return bool(low > 1 / _LARGEST_MISS and high < _LARGEST_MISS)
