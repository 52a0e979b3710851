import numpy as np
import pandas as pd
import polars as pl
import pytest

import mpl_tricolore as tc
from mpl_tricolore._input.totals import warn_total_row

PARTS = list("abc")


def regions(count=6, seed=0, most=9000):
    counts = np.random.default_rng(seed).integers(most // 10, most, (count, 3))
    table = pd.DataFrame(counts, columns=PARTS)
    return table.assign(region=[f"R{i}" for i in range(count)])


def with_sums(table, **sums):
    """Add a row for each name, with the sum of some rows."""
    rows = [{**table[PARTS][some].sum(), "region": name} for name, some in sums.items()]
    return pd.concat([table, pd.DataFrame(rows)], ignore_index=True)


def by_year(name):
    years = (with_sums(regions(seed=i), **{name: ALL}) for i in range(4))
    return pd.concat(table.assign(year=2000 + i) for i, table in enumerate(years))


def percent(table):
    shares = table[PARTS].div(table[PARTS].sum(axis=1), axis=0)
    return table.assign(**(100 * shares).round(1))


def check(table, panels=(slice(None),), holder=None):
    data = table if holder is None else holder(table)
    warn_total_row(data, table[PARTS].to_numpy(float), PARTS, panels)


ALL = slice(None)
TOTAL = with_sums(regions(), Total=ALL)
NESTED = {"East": slice(0, 2), "West": slice(2, 6)}
TOTALS = {
    "named": (TOTAL, "column 'region', the row 'Total' equals the sum of the others"),
    "in the index": (TOTAL.set_index("region").rename_axis(None), "index.*'Total'"),
    "in a level": (TOTAL.set_index("region"), "'region', the row 'Total'"),
    "small numbers": (with_sums(regions(2, most=10), Total=ALL), "'Total' equals"),
    "some rows left out": (TOTAL[2:], "'Total' is at least"),
    "a blank": (TOTAL.assign(a=TOTAL.a.mask(TOTAL.index == 1)), "'Total' is at least"),
    "a code": (with_sums(regions(), DE=ALL), "'DE' equals the sum"),
    "no label": (TOTAL[PARTS], "row at position 6 equals the sum"),
    "a blank label": (TOTAL.replace("Total", ""), "position 6"),
    "each year": (by_year("Total"), "'Total' together with 3 more like it equals"),
    "a code each year": (by_year("DE"), "'DE' together with 3 more"),
    "only the year": (by_year("DE").drop(columns="region"), "together with 3 more"),
    "regions too": (with_sums(regions(), W0=ALL, **NESTED), "'W0' equals half of"),
    "one region": (with_sums(regions(), World=ALL, EU=slice(2)), "'World' is named"),
    "percentages": (percent(TOTAL), "'Total'.*between the others"),
    "percentages each year": (percent(by_year("All")), "'All'.*between the others"),
    "a long table": (with_sums(regions(30_000), DE=ALL), "'DE' equals the sum"),
    "long percentages": (percent(with_sums(regions(30_000), Total=ALL)), "'Total'"),
}


@pytest.mark.parametrize("kind", TOTALS)
def test_a_total_row_is_named(kind):
    table, message = TOTALS[kind]
    with pytest.warns(UserWarning, match=message) as caught:
        check(table)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "holder",
    [
        pl.from_pandas,
        lambda table: table.to_dict("list"),
        lambda table: {**table, "region": table.region[::-1]},
        lambda table: table.rename(columns=" {} ".format),
    ],
)
def test_in_any_kind_of_table(holder):
    with pytest.warns(UserWarning, match="'DE' equals"):
        check(with_sums(regions(), DE=ALL), holder=holder)


@pytest.mark.parametrize("name", ["Total", "DE"])
def test_each_panel_is_judged_by_itself(name):
    with pytest.warns(UserWarning, match=f"'{name}' equals the sum"):
        check(by_year(name), np.arange(28).reshape(4, 7))


def test_a_plot_warns_of_a_total_row_wide_or_long():
    table = TOTAL.assign(x=range(7))
    with pytest.warns(UserWarning, match="'Total' equals the sum"):
        tc.scatterplot(table, x="x", y="x", parts=PARTS, key=False)
    long = table.melt(["region", "x"], var_name="group")
    with pytest.warns(UserWarning, match="'Total' equals the sum"):
        tc.scatterplot(long, x="x", y="x", group="group", value="value", key=False)


def test_a_panel_of_totals_counts_nothing_twice():
    men, women = regions(seed=1), regions(seed=2)
    both = men.assign(**(men[PARTS] + women[PARTS]), sex="Total")
    table = pd.concat([men.assign(sex="m"), women.assign(sex="f"), both])
    check(table, np.arange(18).reshape(3, 6))
    with pytest.warns(UserWarning, match="'sex', the row 'Total'"):
        check(table)


@pytest.mark.parametrize("name", ["Total", "ALL", "World"])
def test_a_name_alone_is_no_total(name):
    check(regions().replace("R2", name))


def test_ordinary_tables_raise_no_alarm():
    for seed in range(60):
        table = regions(4 + seed % 9, seed, most=[12, 100, 9000][seed % 3])
        table["sex"] = np.resize(["m", "f"], len(table))
        check(table)
        check(percent(table))
    for value in 0, 5, np.nan:
        check(regions().assign(a=value, b=value, c=value))
