import numpy as np
import pandas as pd
import pytest
from numpy import nan

import mpl_tricolore as tc
from mpl_tricolore._input.groups import pick_groups
from mpl_tricolore._input.table_parts import read_table_parts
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


def nested(rows, *splits):
    """Put subtotals beside *rows*, before and after each split, and their total."""
    sums = [part.sum(axis=1) for at in splits for part in np.hsplit(rows, [at])]
    return np.column_stack([rows, *sums, rows.sum(axis=1)])


TOTALS = {
    "half of the others": nested(COUNTS, 2),
    "a third of the others": nested(COUNTS, 2, 3),
    "a quarter of the others": nested(COUNTS, 2, 3, 4),
    "half, rounded": nested(COUNTS / 7, 2).round(1),
    "half, with gaps": with_gaps(nested(COUNTS, 2)),
    "half, in one row": nested(np.array([[301_457, 250_112, 199_873, 150_021]]), 2),
    "beside one subtotal": np.delete(nested(COUNTS, 2), 5, axis=1),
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
    "about half of the others": beside(COUNTS.clip(200), np.linspace(0.49, 0.51, 40)),
    "five equal amounts": np.repeat(COUNTS[:, :1], 5, axis=1),
    "half, in round numbers": [30, 25, 15, 10, 40],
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
        ("World", [60, 30, 10, 70, 100], True),
        ("World", [60, 30, 10, 40], False),
        ("ALL", [20, 5, 75], False),
        ("ALL", [35, 20, 45], False),
        ("ALL", [35, 20, 55], True),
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


@pytest.mark.parametrize("row", [0, 391])
def test_a_flag_is_not_named_as_a_term(row):
    data = pd.DataFrame(RNG.integers(50, 900, (400, 3)), columns=["a", "b", "c"])
    data.insert(2, "flag", RNG.integers(0, 2, 400))
    data["sum"] = data.a + data.b + data.c
    data["exit"] = data.a + data.b - 40 * (data.index == row)
    with pytest.warns(UserWarning, match="sum of the others in 399 of 400 rows"):
        read_table_parts(data, ["a", "b", "exit"])
    with pytest.warns(UserWarning, match="other two and of 'c' in a sample of 134 r"):
        read_table_parts(data.rename(columns={"sum": "x9"}), ["a", "b", "x9"])


def test_a_part_that_is_a_flag_is_not_named_as_a_term():
    data = pd.DataFrame(RNG.integers(50, 900, (400, 2)), columns=["entry", "time"])
    data = data.assign(flag=RNG.integers(0, 2, 400), exit=data.entry + data.time)
    with pytest.warns(
        UserWarning, match="'exit' equals the sum of 'time' and of 'entry'"
    ):
        read_table_parts(data, ["exit", "flag", "time"])


def test_a_subtotal_counts_twice_only_beside_its_terms():
    amounts = np.column_stack([COUNTS, COUNTS[:, 1:4].sum(axis=1)])
    names = [*"abcde", "x"]
    with pytest.warns(UserWarning, match="'x' equals the sum of 'b', 'c', 'd'"):
        warn_total_group(amounts, names, np.ones(6, bool))
    warn_total_group(amounts, names, pick_groups(names, list("aex"), None).kept)


@pytest.mark.parametrize(
    ("excess", "outcome"), [(1, ValueError), (1.2, UserWarning), (3, UserWarning)]
)
def test_a_named_group_is_refused_only_if_it_adds_up(excess, outcome):
    with pytest.raises(outcome, match="'Total'"):
        warn_total_group(beside(COUNTS, excess), [*"abcde", "Total"], np.ones(6, bool))


def test_a_total_among_rates_lies_between_the_others():
    men, women = SHARES[:, 0], SHARES[:, 1]
    data = {"sex": np.repeat(["m", "f", "total"], 40)}
    rates = np.concatenate([men, women, 0.4 * men + 0.6 * women])
    with pytest.warns(UserWarning, match="'total'.*between.*where 'sex' is 'total'"):
        check_pooled_rows(data, np.arange(120), np.tile(range(40), 3), rates, [])


@pytest.mark.parametrize("group", ["Location", "LocID"])
def test_the_world_in_the_tables_of_the_un(group):
    data = pytest.importorskip("bokeh_sampledata.population").data
    wide = data.pivot_table("Value", ["Year", "Sex", "AgeGrp"], group)
    amounts, kept = wide.to_numpy(), np.ones(wide.shape[1], bool)
    with pytest.warns(UserWarning, match="group ('World'|900) .*subtotals too"):
        warn_total_group(amounts, list(wide), kept)
    countries = wide[data[group][data.LocID < 900].unique()]
    warn_total_group(countries.to_numpy(), list(countries), kept[: countries.shape[1]])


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
