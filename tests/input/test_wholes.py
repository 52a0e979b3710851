import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

import mpl_tricolore as tc
from mpl_tricolore._input.table_parts import read_table_parts

RNG = np.random.default_rng(0)
PARTS = list("ABC")


def whole(table):
    return tuple(read_table_parts(table, PARTS).whole)


def votes(rows, parties="ABCDEFG"):
    """Counts for each party, of which the last two often do not stand."""
    counts = RNG.integers(300, 9000, (rows, len(parties))).astype(float)
    counts[:, -2:][RNG.random((rows, 2)) < 0.5] = np.nan
    table = pd.DataFrame(counts, columns=list(parties))
    return table.assign(Valid=table.sum(axis=1))


def as_published(table):
    """Put each party's percentage behind its votes, and the turnout in front."""
    columns = {"Electorate": np.rint(table.Valid * RNG.uniform(1.2, 1.6, len(table)))}
    columns |= {"Valid": table.Valid, "Spoiled": RNG.integers(5, 90, len(table))}
    for name in table.columns[:-1]:
        share = (100 * table[name] / table.Valid).round(1)
        columns |= {name: table[name], f"{name} %": share}
    return pd.DataFrame(columns)


FORMS = {
    "plain": lambda table: table,
    "published": as_published,
    "nullable": lambda table: table.convert_dtypes(),
    "polars": pl.from_pandas,
    "text": lambda table: table.map(lambda x: f"{x:_.0f}".replace("_", " ")),
    "padded headings": lambda table: table.rename(columns=" {} ".format),
    "Series in other orders": lambda table: {**table, "Valid": table.Valid[::-1]},
    "a subtotal": lambda table: table.assign(Left=table.D + table.E),
    "a blank total": lambda table: table.assign(Valid=table.Valid[1:]),
}


@pytest.mark.parametrize("rows", [4, 16, 650])
@pytest.mark.parametrize("form", FORMS)
def test_counts_that_other_columns_fill_up_to_a_total(form, rows):
    assert whole(FORMS[form](votes(rows))) == (True, False)


def test_the_other_parties_may_stand_anywhere_in_a_long_table():
    table = votes(100, "ABCDEFGHIJKL")
    table = table.join(votes(100, "MNOPQRSTUV").drop(columns="Valid") // 9)
    assert whole(table.sample(frac=1, axis=1, random_state=0)) == (True, False)


@pytest.mark.parametrize("rows", [2, 16, 650])
def test_counts_without_that_evidence(rows):
    table = as_published(votes(rows))
    assert whole(table.drop(columns="Valid")) == (False, False)
    assert whole(table.drop(columns="D")) == (False, False)
    assert whole(table[PARTS].assign(Valid=table[PARTS].sum(axis=1))) == (False, False)


@pytest.mark.parametrize("scale", [0.01, 1, 10])
def test_measurements_are_no_shares_in_any_unit(scale):
    for lengths in [15, 27, 32], [20, 36, 44]:
        table = pd.DataFrame(RNG.normal(lengths, 0.5, (8, 3)).round(1), columns=PARTS)
        assert whole(scale * table.assign(D=26.0)) == (False, False)


def test_small_counts_do_not_add_up_by_chance():
    for rows in [1, 2, 3, 5, 8] * 20:
        counts = RNG.poisson([4, 3, 3, 2, 2, 1, 1, 1, 13, 14], (rows, 10)) + 1
        assert whole(pd.DataFrame(counts, columns=list("ABCDEFGHIJ"))) == (False, False)


@pytest.mark.parametrize(("total", "digits"), [(100, 0), (100, 1), (1, 3), (1, 15)])
def test_shares_that_make_up_their_whole(total, digits):
    five = (total * RNG.dirichlet([9, 7, 3, 4, 2], 40)).round(digits)
    table = pd.DataFrame(five, columns=list("ABCDE"))
    assert whole(table) == (True, True)
    assert whole(table[PARTS]) == (False, False)
    three = (total * RNG.dirichlet([9, 7, 3], 40)).round(digits)
    assert whole(pd.DataFrame(three, columns=PARTS)) == (False, True)


def test_declared_units_are_evidence():
    values = RNG.uniform(5, 30, (3, 9))
    named = zip(PARTS, values, strict=True)
    data = xr.Dataset({name: ("row", v, {"units": "%"}) for name, v in named})
    assert whole(data) == (True, True)


def test_percentages_that_exceed_100_have_no_common_whole():
    table = pd.DataFrame(RNG.uniform(40, 90, (9, 3)), columns=["a %", "b %", "c %"])
    assert tuple(read_table_parts(table, list(table)).whole) == (False, True)


PERCENT = np.array([[20.1, 15.2, 64.7], [30.2, 10.1, 59.7], [25.3, 20.4, 54.3]])
PEOPLE = [120_000, 35_000, 560_000]


def two_of(values, names, total):
    table = pd.DataFrame(values[:, : len(names)], columns=names).assign(pop=PEOPLE)
    return read_table_parts(table, names[:2], total)


@pytest.mark.parametrize(
    ("values", "names", "total", "evidence"),
    [
        (PERCENT, ["Young %", "Old %"], "pop", "marked as percentages"),
        (np.char.mod("%g%%", PERCENT), ["a", "b"], "pop", "marked as percentages"),
        (PERCENT / 100, ["a_share", "b_share"], "pop", "marked as percentages"),
        (PERCENT, ["a", "b", "c"], "pop", "add up to 100 with other"),
        (PERCENT / 100, ["frac_a", "frac_b"], 100, "called fractions"),
        (PERCENT / 100, ["a", "b", "c"], 100, "add up to 1 with other"),
        (PERCENT / 100, ["a %", "b %", "c %"], 100, "add up to 1 with other"),
    ],
)
def test_shares_with_a_total_in_another_unit_warn(values, names, total, evidence):
    with pytest.warns(UserWarning, match=f"{evidence}.*from total={total!r}"):
        two_of(values, names, total)


@pytest.mark.parametrize(
    ("values", "names", "total"),
    [
        (PERCENT.round(), ["rabies", "tetanus"], "pop"),
        (PERCENT / 100, ["rabies", "tetanus"], 100),
        (PERCENT / 100, ["rabies %", "tetanus %"], 100),
        (np.char.mod("%g%%", PERCENT / 100), ["rabies", "tetanus"], 100),
        (PERCENT / 100, ["rabies_share", "tetanus_share"], 100),
        (PERCENT / 100, ["Proportion a (%)", "Proportion b (%)"], 100),
        (PERCENT, ["prop_a", "prop_b"], 100),
        (PERCENT / 100, ["frac_a", "frac_b"], 1),
        (PERCENT * 100, ["share_a", "share_b"], "pop"),
    ],
)
def test_small_parts_of_a_total_do_not_warn(values, names, total):
    two_of(values, names, total)


@pytest.mark.parametrize("plot", [tc.scatterplot, tc.hexbin])
def test_a_long_table_of_percentages_with_a_count_as_total_warns(plot):
    wide = pd.DataFrame(PERCENT[:, :2], columns=["a", "b"]).assign(pop=PEOPLE)
    table = wide.melt("pop", var_name="age", value_name="pct")
    options = {"x": "pop", "y": "pop", "group": "age", "value": "pct", "key": False}
    with pytest.warns(UserWarning, match="total='pop', typically 120000"):
        plot(table, total="pop", **options)
    plot(table, total=100, **options)
