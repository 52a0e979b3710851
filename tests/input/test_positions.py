import datetime as dt

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from mpl_tricolore._input.positions import read_positions
from tests.support.figures import tick_labels
from tests.support.tables import ABC, small_axes

LATE_EARLY_MIDDLE = [2, 0, 1]
DAYS = ["2021-01-01", "2018-01-01", "2019-01-01"]


def scatter(x, ax=None):
    table = {"x": x, "y": [1, 2, 3], "a": [1] * 3, "b": [2] * 3, "c": [4] * 3}
    return tc.scatterplot(
        table, x="x", y="y", parts=ABC, key=False, ax=ax or small_axes()
    )


def places(ax, index=0):
    return np.ma.filled(ax.collections[index].get_offsets()[:, 0], np.nan)


@pytest.mark.parametrize(
    "column",
    [
        DAYS,
        ["2021-01", "2018-01", "2019-01"],
        ["2021Q1", "2018Q1", "2019Q1"],
        pd.PeriodIndex(DAYS, freq="Y").to_series(),
        pd.to_datetime(DAYS).to_series(),
        pd.to_datetime(DAYS, utc=True).tz_convert("Asia/Tokyo").to_series(),
        [dt.date.fromisoformat(day) for day in DAYS],
        pl.Series(DAYS).str.to_date(),
    ],
)
def test_dates_of_any_kind_lie_at_their_start(column):
    assert_allclose(places(scatter(column)), mdates.datestr2num(DAYS))


@pytest.mark.parametrize(
    ("column", "expected", "labels"),
    [
        (["2020/21", "2017/18", "2018/19"], [2020, 2017, 2018], None),
        (["10-14", "<5", "5-9"], LATE_EARLY_MIDDLE, None),
        (["5-9", "0", "1-4"], LATE_EARLY_MIDDLE, None),
        (pd.cut([11, 1, 6], [0, 5, 10, 15]), LATE_EARLY_MIDDLE, None),
        (pd.Categorical(["hi", "lo", "mid"], ["lo", "mid", "hi"]), [2, 0, 1], None),
        (["S", None, "N"], [0, np.nan, 1], ["S", "N"]),
        (["N", "N ", "S"], [0, 0, 1], ["N", "S"]),
        (["5 b", "5 c", "6 b"], [0, 1, 2], None),
        (["$5 (1%) to $9", "b", "b"], [0, 1, 1], [r"\$5 (1%) to \$9", "b"]),
    ],
)
def test_labels_are_in_order_and_as_typed(column, expected, labels):
    ax = scatter(column)
    assert_array_equal(places(ax), expected)
    in_order = [str(column[i]) for i in np.argsort(expected)]
    unwrapped = [" ".join(label.split()) for label in tick_labels(ax.xaxis)]
    assert unwrapped == (labels or in_order)


def test_text_years_are_numbers_with_whole_ticks():
    ax = scatter(["2001", "2000", "2002"])
    assert_array_equal(places(ax), [2001, 2000, 2002])
    assert all(label.isdigit() for label in tick_labels(ax.xaxis))


def test_durations_are_counted_in_a_unit_that_the_axis_names():
    ax = scatter(pd.to_timedelta([36, 12, None], "h").to_series(index=range(3)))
    assert_array_equal(places(ax), [36, 12, np.nan])
    assert ax.get_xlabel() == "x (hours)"


@pytest.mark.parametrize("kind", [pd.Series, pl.Series])
def test_ticks_keep_the_time_zone(kind):
    hours = pd.Series(pd.date_range("2020", periods=3, freq="3h", tz="Asia/Tokyo"))
    assert "01-01 03" in tick_labels(scatter(kind(hours)).xaxis)


def test_later_plots_share_the_categories():
    ax = scatter(list("wvv"), scatter(list("uvu")))
    ax.plot(["z"], [1])
    assert_array_equal(places(ax, 1), [2, 1, 1])
    assert tick_labels(ax.xaxis) == list("uvwz")


@pytest.mark.parametrize("odd", ["1,250", "-", "<0.01", "oops"])
def test_numbers_that_cannot_be_read_are_no_names(odd):
    with pytest.raises(ValueError, match="column 'x' holds"):
        read_positions(["12", odd, "7", "30"], "x")


def test_ranges_with_open_ends_are_no_limits_of_detection():
    assert_array_equal(places(scatter([">1", "<0.5", "0.5-1"])), LATE_EARLY_MIDDLE)


def test_the_axis_names_the_sign_that_its_numbers_had():
    ax = scatter(["10 %", "5 %", "7,5 %"])
    assert_array_equal(places(ax), [10, 5, 7.5])
    assert ax.get_xlabel() == "x (%)"
