import numpy as np
import pandas as pd
import pytest
from numpy import nan

import mpl_tricolore as tc
from mpl_tricolore._input.groups import pick_groups
from mpl_tricolore._input.totals import (
    check_pooled_rows,
    find_total,
    is_total,
    warn_total_group,
)
from tests.support.data import EDUCATION, LABOR, europe, france, nace

RNG = np.random.default_rng(0)
COUNTS = RNG.integers(5, 400, (40, 5)).astype(float)
SHARES = RNG.dirichlet([3, 3, 3], 40)


def found(rows, name="x"):
    """Tell whether the last column is taken for the total of the others."""
    rows = np.atleast_2d(np.array(rows, float))
    total = find_total(rows, [*range(rows.shape[1] - 1), name], excess=True)
    return total is not None and total.place == rows.shape[1] - 1


def beside(rows, factor=1):
    return np.column_stack([rows, factor * rows.sum(axis=1)])


def with_gaps(rows):
    return np.where(RNG.random(rows.shape) < 0.05, nan, rows)


TOTALS = {
    "two parts": beside(COUNTS[:, :2]),
    "float32": beside(SHARES[:, :2]).astype("f4"),
    "rounded one by one": beside(100 * SHARES[:, :2]).round(1),
    "shares of the total": beside(SHARES),
    "with gaps": with_gaps(beside(COUNTS)),
    "many rows": np.tile(beside(COUNTS), (200, 1)),
    "one row of long numbers": [123_456, 654_321, 222_223, 1_000_000],
    "3 to 35% above": beside(COUNTS, np.linspace(1.03, 1.35, 40)),
    "mostly just above": beside(COUNTS, 1 + np.linspace(0, 1, 40) ** 5),
    "above, in equal rows": [[10, 70, 12, 8, 105]] * 4,
    "above, but for tiny cells": [*beside(COUNTS, 1.1), [0, 1, 0, 0, 0, 3]],
}
NO_TOTALS = {
    "services at 72%": beside(COUNTS, 72 / 28),
    "a little above two others": beside(COUNTS[:, :2], 1.1),
    "above in most rows": beside(COUNTS, np.linspace(0.9, 1.3, 40)),
    "1, 2, 3 throughout": [[1, 2, 3]] * 50,
    "three rows by chance": [[1, 4, 5], [5, 2, 7], [3, 9, 12]],
    "round numbers": [[100, 200, 300], [250, 250, 500], [1000, 3000, 4000]],
    "in few rows": [*beside(COUNTS[:9], 1.1), *beside(COUNTS[9:], nan)],
    "one row": [20, 15, 10, 55],
    "a share of one half": beside(SHARES[:, :2]) / (2 - 2 * SHARES[:, 2:]),
    "one row of many breaks it": [*np.tile(beside(COUNTS), (200, 1)), [9] * 6],
    "women": np.array([980, 3, 2, 1020]) + RNG.random((40, 4)),
    "two equal parts": np.column_stack([COUNTS[:, 0], np.zeros(40), COUNTS[:, 0]]),
}


@pytest.mark.parametrize("kind", TOTALS | NO_TOTALS)
def test_by_arithmetic(kind):
    assert found((TOTALS | NO_TOTALS)[kind]) == (kind in TOTALS)


@pytest.mark.parametrize("count", range(1, 7))
def test_small_numbers_must_add_up_in_five_rows(count):
    """Each of these rows adds up by accident in about one table of ten."""
    rows = np.array([[13, 24], [31, 12], [18, 23], [7, 22], [26, 21], [19, 34]])
    assert found(beside(rows[:count])) == (count >= 5)


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        ("Total", [60, 30, nan, 100], True),
        ("TOTAL", [60, 70, 100], True),
        ("All sectors", [60, 30, 10, 100], True),
        ("pop_total", [60, 40, 100], True),
        ("Insgesamt", [6, 3, 100], True),
        ("EU27_2020", [60, 30, 10, 100], True),
        ("All Saints", [60, 30, 10, 70], False),
        ("Total", [60, 30, 10, 40], False),
        ("Whole milk", [5, 3, 2, 90], False),
    ],
)
def test_a_name_needs_amounts_that_fit(name, row, expected):
    assert found(row, name) == expected


def test_three_columns_called_total_are_three_parts():
    a, b, c = (pd.Series([n, 2 * n], name="Total") for n in (1, 2, 9))
    assert np.isfinite(tc.compose(a, b, c)).all()


def test_names_alone():
    assert all(
        map(is_total, ["Total", " grand total", "_T", "All causes", "Tous âges"])
    )
    assert not any(map(is_total, ["Totalizers", "All other", "Summer", "T", 5, None]))


def test_random_data_raise_no_alarm():
    for rows in (1, 2, 3, 5):
        for columns in (3, 4):
            for _ in range(100):
                amounts = RNG.integers(0, 12, (rows, columns)).astype(float)
                assert find_total(amounts, range(columns), excess=True) is None


def test_a_total_counts_if_it_is_picked_and_its_parts_are_dropped():
    names = [*"abcde", "x"]
    with pytest.warns(UserWarning, match="'x' equals the sum"):
        warn_total_group(
            beside(COUNTS), names, pick_groups(names, list("abx"), None).kept
        )
    warn_total_group(beside(COUNTS), names, pick_groups(names, list("abc"), None).kept)


def test_a_part_that_adds_up_unused_columns():
    data = pd.DataFrame(beside(COUNTS), columns=[*"abcde", "A00-Y89"]).assign(y=2000)
    with pytest.warns(UserWarning, match="'A00-Y89'.*'c', 'd', 'e'.*total="):
        tc.scatterplot(data, x="y", y="y", parts=["a", "b", "A00-Y89"], key=False)


def test_a_total_in_a_level_of_the_index():
    index = pd.Index(["men", "women", "Total"], name="sex")
    data = pd.DataFrame({"n": [10.0, 5, 15]}, index)
    with pytest.raises(ValueError, match="'sex' is 'Total'"):
        check_pooled_rows(data, np.arange(3), np.zeros(3, int), data.n.values, ["n"])


def test_real_tables_draw_without_a_warning():
    for parts in EDUCATION, LABOR:
        tc.choropleth(europe(), parts=parts, key=False)
    places = {"period": "year", "age": "age", "group": "cod", "value": "px"}
    for _, data in france().groupby("sex"):
        tc.lexis.surface(data, groups=["Neoplasms", "External"], key=False, **places)
    levels = [f"NACE{level}" for level in (1, 2, 3, 4)]
    for value in nace().select_dtypes("number"):
        for depth in 1, 2:
            ax = tc.tree.bar(nace(), levels=levels[:depth], value=value)
    assert tc.tree.treemap(nace(), levels=levels, value="turnover", ax=ax).has_data()
