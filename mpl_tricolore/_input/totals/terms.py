"""Finds the columns that add up to given amounts, but for rounding.

There are too many subsets to try. But only a column that fits under the amounts in
every row can be a term, and among those there are two ways to a likely subset:

- With more rows than columns, least squares gives each term a factor of one and each
  other column zero, wherever they stand.
- Otherwise the terms must be a run of columns, or every second, third or fourth of a
  run, as where each party has its votes, its percentage and its seats.

The subset that fits best must hold in every row, and so well that none of all those
that could have been found would do so by chance.
"""

from collections.abc import Iterator

import numpy as np

from ..._math.types import Bools, Floats, Ints

#: How far a published total may fall short of its rounded parts.
ROUNDING = 0.02
#: Sums that are less likely than this to come out even by chance are no accident.
MAX_CHANCE = 1e-4
#: The rows in a sample.
SAMPLED_ROWS = 2_000
#: How often amounts that were not rounded add up by accident, in one row.
CHANCE_IF_UNROUNDED = 0.02
#: People pick small, round numbers, which add up so much more often than others.
ROUND_NUMBER_BIAS = 4
#: The work grows with the cube of the columns that fit, so only so many are searched.
_MAX_COLUMNS = 300
#: A run may take every so-manyth column.
_MAX_STRIDE = 4
#: A column is a subtotal of smaller ones if they explain all but this share of it, and
#: all but so many units of rounding in a row.
_UNEXPLAINED_SHARE, _UNEXPLAINED_UNITS = 1e-3, 5


def sample_rows(count: int, wanted: int = SAMPLED_ROWS) -> Ints:
    """Pick about *wanted* of *count* rows, evenly. The step is odd, to miss no sex."""
    return np.arange(0, count, count // max(wanted, 1) | 1)


def rounding_unit(values: Floats) -> float:
    """Return the decimal unit to which *values* were rounded; 0 if they were not."""
    finite = values[np.abs(values) < 1e30][:SAMPLED_ROWS]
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


def rounding_slack(total: Floats, unit: float, terms: int) -> Floats:
    """Return how far so many rounded *terms* may miss their rounded *total*."""
    slack: Floats = np.minimum(unit * (terms + 1) / 2, ROUNDING * total)
    return slack + 1e-6 * total


def distinct_ratios(rows: Floats) -> Ints:
    """Return one of each set of *rows* that are multiples of each other."""
    ratios = rows / rows.sum(axis=1, keepdims=True)
    return np.unique(ratios.round(9), axis=0, return_index=True)[1]


def find_terms(
    total: Floats, known: Floats, columns: Floats, *, runs: bool = True
) -> list[int]:
    """List the *columns* that fill the *known* ones up to *total*, if there are such.

    Both have a row for each total, and a blank in *columns* counts as zero. Without
    *runs*, the order of the columns means nothing.
    """
    lacking = total - known.sum(axis=1)
    rows = np.isfinite(lacking) & (total > 0) & (total < 1e150)
    total, known, lacking = total[rows], known[rows], lacking[rows]
    columns = np.nan_to_num(columns[rows], posinf=0, neginf=0)
    most = (lacking + ROUNDING * total)[:, None]
    fits = ((columns >= 0) & (columns <= most)).all(axis=0) & columns.any(axis=0)
    places = np.flatnonzero(fits)[:_MAX_COLUMNS]
    columns = columns[:, places]
    if not places.size or (columns.sum(axis=1) < lacking - ROUNDING * total).any():
        return []

    subsets = list(_best_runs(lacking, columns, places)) if runs else []
    tries = float(_MAX_STRIDE * len(places) ** 2)
    found = [(subset, min(tries, 2.0 ** len(places))) for subset in subsets]
    if len(lacking) > len(places):
        found.append((_solve(lacking, columns), 2.0 ** len(places)))
    found = [(_needed(lacking, columns, subset), count) for subset, count in found]
    found.sort(key=lambda item: np.abs(lacking - columns @ item[0]).sum())
    for subset, count in found:
        if _chance_of_terms(total, known, columns[:, subset]) * count < MAX_CHANCE:
            return [int(place) for place in places[subset]]
    return []


def _best_runs(lacking: Floats, columns: Floats, places: Ints) -> Iterator[Bools]:
    """Yield the run that comes closest to *lacking*, in each series of columns."""
    series = [np.ones(len(places), bool), ~(columns % 1).any(axis=0)]
    for step in range(2, _MAX_STRIDE + 1):
        series += [places % step == first for first in range(step)]
    for members in map(np.flatnonzero, series):
        if not members.size:
            continue
        running = np.cumsum(np.insert(columns[:, members], 0, 0, axis=1), axis=1)
        # A run's sum over all rows grows with its length, which leaves two ends to try.
        sums = running.sum(axis=0)
        starts = np.tile(np.arange(len(members)), 2)
        stops = np.searchsorted(sums, sums[:-1] + lacking.sum())
        stops = np.concatenate([stops - 1, stops]).clip(starts + 1, len(members))
        misses = running[:, stops] - running[:, starts] - lacking[:, None]
        best = np.abs(misses).sum(axis=0).argmin()
        yield np.isin(np.arange(len(places)), members[starts[best] : stops[best]])


def _solve(lacking: Floats, columns: Floats) -> Bools:
    """Find the terms by least squares. Subtotals are left out, to have one solution."""
    order = np.argsort(columns.sum(axis=0), kind="stable")
    unexplained = np.abs(np.diagonal(np.linalg.qr(columns[:, order], mode="r")))
    sizes = np.linalg.norm(columns[:, order], axis=0)
    noise = _UNEXPLAINED_UNITS * rounding_unit(columns) * np.sqrt(len(columns))
    noise = np.minimum(noise, _UNEXPLAINED_SHARE * sizes) + 1e-6 * sizes
    order = order[unexplained > noise]
    subset = np.zeros(columns.shape[1], bool)
    subset[order] = np.linalg.lstsq(columns[:, order], lacking, rcond=None)[0] > 0.5
    return subset


def _needed(lacking: Floats, columns: Floats, subset: Bools) -> Bools:
    """Drop the terms without which the sum is as close, such as a flag of 0 or 1."""
    subset, misses = subset.copy(), lacking - columns @ subset
    for place in np.flatnonzero(subset):
        without = misses + columns[:, place]
        if np.abs(without).sum() <= np.abs(misses).sum():
            subset[place], misses = False, without
    return subset


def _chance_of_terms(total: Floats, known: Floats, terms: Floats) -> float:
    """Estimate how likely unrelated *terms* are to fill *known* up to *total* so."""
    rows = np.column_stack([total, known, terms])
    lacking = total - known.sum(axis=1)
    misses = np.abs(lacking - terms.sum(axis=1))
    unit = rounding_unit(rows)
    slack = rounding_slack(total, unit, rows.shape[1] - 1)
    if not terms.size or (misses > slack).any():
        return 1.0
    chosen = distinct_ratios(rows)
    chosen = chosen[lacking[chosen] > 0]
    if not unit:
        return float(CHANCE_IF_UNROUNDED ** len(chosen))
    # Once one row fits, the others could miss only by as much as the rows differ.
    ranges = lacking[chosen]
    ranges[1:] = np.minimum(ranges[1:], np.ptp(lacking))
    steps = np.rint(rows[chosen] / unit).clip(max=1e18).astype(np.int64)
    step = unit * np.gcd.reduce(steps, axis=1)
    chances = np.minimum((2 * misses[chosen] + step) / (ranges + step), 1)
    with np.errstate(under="ignore"):
        return float(np.minimum(ROUND_NUMBER_BIAS * chances, np.sqrt(chances)).prod())
