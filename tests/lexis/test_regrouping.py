"""Bare numbers: groups that change are told from rows that are lacking."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import mpl_tricolore as tc
from tests.lexis.tables import CAUSES, PLOTS, with_groups

pytestmark = pytest.mark.matrix

NAMES = {"period": "year", "age": "age", "parts": CAUSES, "key": False}
FIVES, TENS = range(0, 90, 5), range(0, 100, 10)
MERGED = [*range(0, 50, 5), *range(65, 90, 5)]


def eras(*groups):
    return with_groups(dict(enumerate(groups, 2000)))


def counted(table):
    """Make the amounts grow with the width, as people do."""
    return table.assign(**{c: (500 + table[c]) * table.width for c in CAUSES})


def drawn_cells(table, **options):
    ax = tc.lexis.dominance(table, **{**NAMES, **options}, ax=Figure().gca())
    return ax.collections[0].get_array().count()


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    "table",
    [
        eras(*[range(0, 80, 20)] * 2, *[range(0, 70, 10)] * 2),
        eras(FIVES, TENS),
        eras(*[FIVES] * 9, *[[0, 15, 45, 65, 85]] * 2, *[FIVES] * 9),
        eras(*[range(0, 105, 15)] * 3, *[TENS] * 3),
        eras(*[[0, 1, *range(5, 90, 5)]] * 4, *[range(86)] * 4).drop([30, 200, 300]),
        counted(eras(*[MERGED] * 3, *[FIVES] * 3)),
    ],
)
def test_widths_are_asked_for(plot, table):
    with pytest.raises(ValueError, match=r"'age' goes from.*year=20.*age_width="):
        plot(table, **NAMES)
    assert drawn_cells(table, age_width="width") > len(table)


def test_periods_and_panels():
    table = with_groups({0: range(1990, 2011), 1: range(1990, 2015, 5)})
    table = table.rename(columns={"age": "year", "year": "age"})
    with pytest.raises(ValueError, match=r"1990 straight to 1995.*period_width="):
        drawn_cells(table)
    assert drawn_cells(table, period_width=1) == len(table)
    with pytest.warns(UserWarning, match="period_width="):  # a census every five years
        tc.facet(tc.lexis.surface, table.assign(land=table.age), col="land", **NAMES)
    lands = eras(FIVES, TENS).assign(land=lambda t: t.year, year=2000)
    with pytest.raises(ValueError, match="age_width="):
        tc.facet(tc.lexis.surface, lands, col="land", **NAMES)


@pytest.mark.parametrize(
    "table",
    [
        eras(*[MERGED] * 3, *[FIVES] * 3),
        eras(*[FIVES] * 5, *[[0, 1, *FIVES[1:]]] * 20),
        counted(eras(MERGED, FIVES)),
        eras([0, 15, 45, 65, 85], FIVES),
        eras(range(0, 61, 15), range(0, 61, 10)),
        counted(eras(FIVES, *[[0, 1, *FIVES[1:]]] * 5)),
        counted(eras(*[FIVES] * 9)).query("year > 2004 or age not in (5, 15)"),
    ],
)
def test_a_doubt_draws_a_warning(table):
    with pytest.warns(UserWarning, match=r"seem to change. Pass age_width="):
        assert drawn_cells(table) == len(table)


@pytest.mark.parametrize(
    "kept",
    [
        "year - age >= 1995",
        "1990 <= year - age <= 2000",
        "(year - age) % 5 == 0",
        "(year + age) % 2 == 0",
        "age < 15 or year > 2005",
        "age < 15 or year < 2004 or year > 2009",
        "age < 15 or year not in (2004, 2006)",
        "age != 7",
        "age != 7 or year not in (2004, 2005)",
        "age not in (6, 7, 8) or year not in (2004, 2005, 2006)",
        "age not in (1, 3) or year != 2000",
        "index % 7 != 3",
    ],
)
def test_a_table_that_lacks_rows_is_drawn_with_blanks(kept):
    table = eras(*[range(21)] * 16).query(kept)
    assert drawn_cells(table) == len(table)


@pytest.mark.parametrize(
    "edges", [[0, 15, 25, 45, 55, 65, 75], [5, 15, 25, 45, 65, 75, 85, 95]]
)
def test_a_gap_among_broad_uneven_ages_draws_a_warning(edges):
    table = eras(edges, edges)
    with pytest.warns(UserWarning, match=r"from 25 straight to 45.*age_width="):
        drawn_cells(table)
    assert drawn_cells(table, age_width="width") == len(table)


@pytest.mark.parametrize("share", [0.97, 0.8, 0.5, 0.2])
def test_rows_that_are_lacking_by_chance(share):
    full = eras(*[FIVES] * 12)
    for seed in range(25):
        table = full.sample(frac=share, random_state=seed)
        assert drawn_cells(table) == len(table)
    assert np.ptp(table.age) > 60


@pytest.mark.parametrize(
    ("years", "amount"),
    [
        ([1996, 1999, 2001, 2003, 2005, 2007, 2008, 2009], 0.5),
        (range(1996, 2006, 2), 1),
    ],
)
def test_scattered_years_of_a_rare_age_are_no_wider_periods(years, amount):
    table = with_groups(dict.fromkeys(range(1995, 2010), (90, 95, 100, 105)))
    table.loc[table.age == 100, CAUSES] = 0
    table = table.assign(a=table.a + amount).query("age < 100 or year in @years")
    assert drawn_cells(table) == 2 * 15 + len(years)
