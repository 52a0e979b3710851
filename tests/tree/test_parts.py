"""What colors a treemap's tiles, and what the other tree plots refuse."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.colors import Normalize
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.support.plain import close

ABC, THEN = ["a", "b", "c"], ["a0", "b0", "c0"]
TOWNS = pd.DataFrame(
    {
        "land": ["N", "N", "S", "W"],
        "a": [300, 110, 500, 170],
        "b": [130, 900, 200, 410],
        "c": [250, 140, 330, 290],
        "a0": [100, 150, 700, 120],
        "b0": [170, 400, 260, 480],
        "c0": [350, 190, 230, 310],
        "people": [9000, 100, 2500, 700],
    }
)
PERCENT = TOWNS[["land", "people"]].join(
    100 * TOWNS[ABC].div(TOWNS[ABC].sum(axis=1), axis=0)
)


def tiles(table, **options):
    options = {"levels": ["land"], "parts": ABC, "key": False, **options}
    return tc.tree.treemap(table, ax=plt.figure().gca(), **options).collections[0]


def by_land(amounts):
    return pd.DataFrame(amounts).groupby(TOWNS["land"]).sum().to_numpy()


def assert_shows(found, amounts):
    assert_allclose(tc.decompose(found.get_array()), close(amounts), rtol=1e-5)


@pytest.mark.parametrize("percent", [False, True])
@pytest.mark.parametrize("weights", ["people", TOWNS["people"][::-1]])
def test_a_pooled_center_takes_each_rows_weight_as_its_total(percent, weights):
    found = tiles(PERCENT if percent else TOWNS, center="pooled", weights=weights)
    people = close(TOWNS[ABC]) * TOWNS[["people"]].to_numpy()
    assert_allclose(found.norm.center, close(people.sum(axis=0)), rtol=1e-5)
    assert_shows(found, by_land(people if percent else TOWNS[ABC]))


def test_percentages_warn_unless_they_have_weights_or_areas():
    with pytest.warns(UserWarning, match="weights="):
        tiles(PERCENT, center="pooled")
    halves = PERCENT.assign(**PERCENT[ABC] / 2)  # of a larger whole
    found = tiles(halves, center="pooled", value="people", total=100)
    pooled = TOWNS["people"].to_numpy() @ close(TOWNS[ABC])
    assert_allclose(found.norm.center, close(pooled), rtol=1e-5)
    assert get_key_options(found).among
    assert not get_key_options(tiles(TOWNS)).among


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas, dict])
def test_a_tile_shows_the_change_between_its_sums(convert):
    table = TOWNS.drop(columns="people")
    table.loc[1, ABC] = 0  # a town that is gone
    found = tiles(convert(table), before=["c0", "a0", "b0"], levels=None)
    assert_shows(found, by_land(table[ABC]) / by_land(table[THEN]))
    assert get_key_options(found).units == "ratio"


def test_weights_do_not_hide_a_gap_before():
    table = PERCENT.join(TOWNS[THEN].mask(TOWNS["people"] == 100))
    values = tiles(table, before=THEN, weights="people").get_array()
    assert np.isnan(np.ma.filled(values, np.nan)).tolist() == [True, False, False]


def test_arrays_have_a_change_too():
    now, then = ([TOWNS[name].to_numpy() for name in names] for names in (ABC, THEN))
    found = tiles(TOWNS, parts=now, before=then)
    assert_shows(found, by_land(TOWNS[ABC]) / by_land(TOWNS[THEN]))


@pytest.mark.parametrize("hatch", [False, "xx"])
def test_a_tile_with_a_fill_value_has_no_data(hatch):
    table = TOWNS.copy()
    table.loc[2, "b"], table.loc[3, "people"] = -9, -9
    found = tiles(table, value="people", nodata=-9, missing_hatch=hatch)
    assert np.isnan(np.ma.filled(found.get_array(), np.nan)).tolist() == [False, True]
    assert get_key_options(found).missing_style.hatch == (hatch or None)


def test_a_fill_value_takes_no_room():
    ax = tc.tree.treemap(pd.Series({"N": 5, "S": -9, "W": 3}), nodata=-9)
    assert len(ax.collections[0].get_paths()) == 2


@pytest.mark.parametrize("by", [True, "people", TOWNS["people"][::-1]])
def test_tiles_fade_by_their_sums(by):
    amounts = TOWNS[ABC].sum(axis=1) if by is True else TOWNS["people"]
    found = tiles(TOWNS, fade=(by, Normalize(0, 10_000)))
    assert_allclose(found.get_alpha(), 0.12 + 0.88 * by_land(amounts)[:, 0] / 10_000)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"weights": "people"}, ValueError, "a learned center"),
        ({"weights": [1, 2], "center": "mean"}, ValueError, "one weight for each"),
        ({"weights": "zero", "center": "mean"}, ValueError, "all zero"),
        ({"before": ["a0", "b0", "zero"]}, ValueError, "zero in 3 of 3 tiles"),
        ({"fade": [1, 2]}, ValueError, "fade has shape"),
        ({"fade": [5, -1, 1, 1]}, ValueError, "fade holds -1"),
        ({"total": 100}, ValueError, "less than the sum"),
        ({"group": "land"}, TypeError, "not an option here"),
        ({"size": "people"}, TypeError, "value= sets"),
        ({"parts": None, "center": "mean"}, TypeError, "without parts="),
    ],
)
def test_bad_arguments_leave_no_figure(options, error, message):
    with pytest.raises(error, match=message):
        tc.tree.treemap(
            TOWNS.assign(zero=0), levels=["land"], **{"parts": ABC, **options}
        )
    assert not plt.get_fignums()


@pytest.mark.parametrize("name", ["total", "weights", "group", "size", "center"])
@pytest.mark.parametrize(
    "plot",
    [
        lambda **kws: tc.tree.bar({"N": 1, "S": 2}, **kws),
        lambda **kws: tc.tree.radial({"N": 1, "S": 2}, **kws),
        lambda **kws: tc.tree.area(TOWNS, levels=["land"], x="a", value="b", **kws),
        lambda **kws: tc.tree.legend(tc.tree_colors(["N", "S"]), **kws),
        tc.dissimilarity.diagram,
        tc.dissimilarity.key,
    ],
)
def test_plots_without_compositions_refuse_their_arguments(plot, name):
    with pytest.raises(TypeError, match=f"{name}='people' is not an option here"):
        plot(**{name: "people"})
    assert not plt.get_fignums()
