"""Weights, totals, change and fill values, in wide, long and lazy tables."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.plots.hexbin.test_plot import assert_same, expected, hexagons
from tests.support.plain import close

pytestmark = pytest.mark.matrix

ABC, THEN = ["a", "b", "c"], ["a0", "b0", "c0"]
LONG = {"group": "kind", "value": "n"}
KINDS = pytest.mark.parametrize(
    "convert",
    [lambda t: t, pl.from_pandas, lambda t: dd.from_pandas(t, npartitions=5)],
    ids=["pandas", "polars", "dask"],
)


def towns(count=200):
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.random((count, 2)), columns=["x", "y"])
    table[[*ABC, "d", *THEN]] = rng.integers(200, 9000, (count, 7)).astype(float)
    table["all"] = table[[*ABC, "d"]].sum(axis=1)
    return table.assign(people=(1e3 * table["a"] / table["b"]) ** 2)


def percent(table, names=ABC):
    return table.assign(**{n: 100 * table[n] / table[names].sum(axis=1) for n in names})


def melted(table, names=ABC):
    """Sort by group, so that the rows of a place lie in different partitions."""
    kept = [name for name in ("x", "y", "people", "all") if name not in names]
    return table.melt(kept, names, "kind", "n")


def sums(table, names=ABC):
    return expected(table, [table[name] for name in names])


@KINDS
@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("as_percent", [False, True])
def test_a_pooled_center_takes_each_rows_weight_as_its_total(convert, long, as_percent):
    table = percent(towns()) if as_percent else towns()
    data, form = (melted(table), LONG) if long else (table, {"parts": ABC})
    ours = hexagons(convert(data), **form, center="pooled", weights="people")
    people = close(table[ABC]) * table[["people"]].to_numpy()
    assert_allclose(ours.norm.center, close(people.sum(axis=0)), rtol=1e-5)
    # Counts add up as they are, and percentages only with their weights.
    assert_same(ours, *expected(table, people.T if as_percent else table[ABC].T.values))


def test_weights_count_toward_a_mean_and_a_center_that_is_set_later():
    table = towns()
    weights = table["people"].sample(frac=1, random_state=0)
    ours = hexagons(table, parts=ABC, center="mean", weights=weights)
    logs, people = np.log(close(sums(table)[1])), sums(table, ["people"])[1][:, 0]
    mean = np.exp(np.average(logs, axis=0, weights=people))
    assert_allclose(ours.norm.center, close(mean), rtol=1e-5)
    ours.norm.center = "pooled"
    pooled = table["people"].to_numpy() @ close(table[ABC])
    assert_allclose(ours.norm.center, close(pooled), rtol=1e-5)


def test_only_percentages_can_be_weighted_without_a_center():
    with pytest.raises(ValueError, match="only count toward a learned center"):
        hexagons(towns(), parts=ABC, weights="people")
    table = percent(towns())
    people = [table[name] * table["people"] for name in ABC]
    assert_same(hexagons(table, parts=ABC, weights="people"), *expected(table, people))


def test_panels_share_the_weighted_center():
    table = towns().assign(east=lambda t: t["x"] > 0.3)
    options = {"x": "x", "y": "y", "parts": ABC, "gridsize": 3, "key": False}
    weights = table["people"].to_numpy()
    axes = tc.facet(
        tc.hexbin, table, col="east", center="pooled", weights=weights, **options
    )
    center = axes[0, 1].collections[0].norm.center
    assert_allclose(center, close(weights @ close(table[ABC])), rtol=1e-5)


@pytest.mark.parametrize(
    ("data", "form"),
    [
        (percent(towns())[["x", "y", *ABC]], {"parts": ABC}),
        (dd.from_pandas(percent(towns()), npartitions=4), {"parts": ABC}),
        (percent(towns(), [*ABC, "d"]), {"parts": ABC, "total": 100}),
        (melted(percent(towns())), LONG),
        (melted(percent(towns(), [*ABC, "d"])), {**LONG, "total": 100}),
    ],
)
def test_pooling_percentages_without_weights_warns(data, form):
    with pytest.warns(UserWarning, match="weights="):
        hexagons(data, **form, center="pooled")


def test_rows_that_count_one_person_are_no_percentages():
    table = towns()[["x", "y"]]
    table[ABC] = np.eye(3)[np.arange(200) % 4 % 3]
    ours = hexagons(table, parts=ABC, center="pooled")
    assert_allclose(ours.norm.center, [0.5, 0.25, 0.25], rtol=1e-5)


def test_hexagons_of_one_point_each_are_no_percentages():
    table = {"x": np.arange(6), "y": np.arange(6), "kind": list("aaabbc")}
    ours = hexagons(table, group="kind", center="pooled", gridsize=40)
    assert_allclose(ours.norm.center, [3 / 6, 2 / 6, 1 / 6], rtol=1e-5)


@KINDS
@pytest.mark.parametrize("total", ["column", "group", "number"])
def test_a_long_table_takes_three_kinds_of_total(convert, total):
    table = towns()
    if total == "number":
        table = percent(table, [*ABC, "d"]).assign(all=100)
    data = melted(table, [*ABC, "all"] if total == "group" else ABC)
    options = {**LONG, "total": 100 if total == "number" else "all"}
    ours = hexagons(convert(data), groups=["b", "a"], other="Rest", **options)
    assert_same(ours, *sums(table.assign(rest=table.c + table.d), ["b", "a", "rest"]))
    key = get_key_options(ours)
    assert (key.labels, key.among) == (("b", "a", "Rest"), False)
    ours = hexagons(convert(data), **options)
    assert_same(ours, *sums(table))
    assert get_key_options(ours).among


def test_towns_in_one_place_each_have_the_total():
    table = {"x": [0] * 4, "y": [0] * 4, "kind": list("abab"), "n": [10, 20, 30, 60]}
    found = hexagons(table, **LONG, total=100).get_array()
    assert_allclose(tc.decompose(found), [[0.2, 0.4, 0.4]], rtol=1e-5)
    with pytest.raises(ValueError, match="differs between rows of the same x and y"):
        hexagons({**table, "all": [99, 98, 97, 96]}, **LONG, total="all")


def test_a_blank_group_does_not_go_to_the_rest():
    table = {
        "x": [0, 0, 1, 1],
        "y": [0] * 4,
        "kind": list("abab"),
        "n": [1, None, 3, 6],
    }
    found = hexagons(table, **LONG, total=10).get_array()
    assert_allclose(tc.decompose(found), [[0.3, 0.6, 0.1]], rtol=1e-5)


def test_the_key_tells_of_a_larger_whole():
    def among(data, **options):
        return get_key_options(hexagons(data, **options)).among

    table = towns()
    assert among(table, parts=ABC, total="all")
    assert among(melted(table, [*ABC, "d"]), **LONG, groups=ABC, other=None)
    assert not among(melted(table), **LONG)


@KINDS
@pytest.mark.parametrize("long", [False, True])
def test_a_change_is_that_between_sums_of_the_rows_known_at_both_dates(convert, long):
    table = towns(600)
    table.loc[:9, THEN], table.loc[10:19, ABC], table.loc[20:22, THEN] = -9, np.nan, 0
    data, form = table, {"parts": ABC, "before": ["c0", "a0", "b0"]}
    if long:
        data = melted(table).assign(n0=melted(table, THEN)["n"])
        form = {**LONG, "before": "n0"}
    ours = hexagons(convert(data), **form, nodata=-9, gridsize=4, extent=(0, 1, 0, 1))
    known = table[20:]
    theirs, both = expected(
        known, known[ABC + THEN].T.values, gridsize=4, extent=(0, 1, 0, 1)
    )
    assert_same(ours, theirs, both[:, :3] / both[:, 3:])
    assert get_key_options(ours).units == "ratio"
    assert ours.norm.spread > 1


@KINDS
@pytest.mark.parametrize("long", [False, True])
def test_nodata_holds_for_every_column_of_amounts(convert, long):
    table = towns()
    table.loc[5:20, ABC], table.loc[30:40, "people"] = -999, -999
    data, form = (melted(table), LONG) if long else (table, {"parts": ABC})
    ours = hexagons(
        convert(data), **form, nodata=-999, weights="people", center="pooled"
    )
    known = table[(table["a"] > 0) & (table["people"] > 0)]
    pooled = known["people"].to_numpy() @ close(known[ABC])
    assert_allclose(ours.norm.center, close(pooled), rtol=1e-5)


@pytest.mark.parametrize("by", ["people", "n"])
def test_a_fade_that_repeats_for_each_group_counts_once(by):
    table = towns().assign(n=lambda t: t[ABC].sum(axis=1))
    wide = hexagons(table, parts=ABC, fade=by)
    long = hexagons(melted(table.drop(columns="n")), **LONG, fade=by)
    assert_allclose(long.get_alpha(), wide.get_alpha())


@KINDS
def test_zoned_times_are_shown_in_their_zone(convert):
    times = pd.date_range("2020-01-01", periods=20, freq="h", tz="Asia/Tokyo")
    table = pd.DataFrame({"x": times, "y": range(20), "a": 1, "b": 2, "c": 3})
    ax = hexagons(convert(table), parts=ABC).axes
    formatter = ax.xaxis.get_major_formatter()
    ax.xaxis.get_major_locator()()
    formatter.scaled = {1: "%d %H:%M"}
    assert formatter(ax.convert_xunits(times[0])) == "01 00:00"


@KINDS
def test_rows_with_a_value_but_no_group_are_counted_in_one_warning(convert):
    table = melted(towns(10), [*ABC, "d"])
    table.loc[30:, "kind"] = None
    table.loc[30, "n"], table.loc[31, "n"], table.loc[32, "x"] = 0, np.nan, np.nan
    options = {"x": "x", "y": "y", "key": False, **LONG}
    with pytest.warns(UserWarning, match="'kind' is empty in 7 of the rows") as caught:
        tc.hexbin(convert(table), **options)
    assert len(caught) == 1
    tc.hexbin(convert(table[:33]), **options)
