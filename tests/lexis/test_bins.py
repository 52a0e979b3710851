import datetime

import numpy as np
import pandas as pd
import pytest

from mpl_tricolore.lexis._bins import read_bins

GAP = None


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        (["100+", "5–9", "<1", "1-4", "10 to 99"], [0, 1, 5, 10, 100, 190]),
        (["0", "1-4", "5-9", "10+"], [0, 1, 5, 10, 15]),
        (["Under 1 year", "1 to 4 years", "5 years and over"], [0, 1, 5, 9]),
        (["Y_LT5", "Y5-9", "Y_GE10"], [0, 5, 10, 15]),
        (["0-1", "1-4", "5-9", "10-14"], [0, 1, 5, 10, 15]),
        (["Y0T4", "5 to under 20"], [0, 5, 20]),
        (["0-5", "5-10", "10-15"], [0, 5, 10, 15]),
        (["<=14", "15-64", ">64"], [0, 15, 65, 115]),
        (["0", "1", "5", "10", "15+"], [0, 1, 5, 10, 15, 20]),
        (["[0, 5)", "[5, 20)"], [0, 5, 20]),
        (list(pd.IntervalIndex.from_breaks([0, 1, 5])), [0, 1, 5]),
        ([0, 1, 5, 10, 15], [0, 1, 5, 10, 15, 20]),
        ([0, 15, 65], [0, 15, 65, 115]),
        ([0, 5, 10, 15, 25, 35], [0, 5, 10, 15, 25, 35, 45]),
        ([7], [7, 8]),
        ([-2, -1, 0, 1], [-2, -1, 0, 1, 2]),  # years since an event
        (["Y_LT1", "Y1", "Y_OPEN"], [0, 1, 2, 3]),
        (["Y_OPEN", "Y_LE4", "Y5-9"], [0, 5, 10, 15]),
        (["Y_LT15", "Y15-64", "Y_GT64"], [0, 15, 65, 115]),
        (["[0]", "[1-4]", "[5+]"], [0, 1, 5, 9]),
        (["[0;5[", "[5;10[", "[10, Inf)"], [0, 5, 10, 15]),
        (["(0, 5]", "(5, 10]"], [0, 5, 10]),
        (["75-79", "80-84", "over 85"], [75, 80, 85, 90]),
        (["75-80", "80-85", ">85"], [75, 80, 85, 90]),
        (["80 - 84", "85 -"], [80, 85, 90]),
        (["20-", "25-"], [20, 25, 30]),
        (["20-", "25+"], [20, 25, 30]),
        (["14-", "15+"], [0, 15, 30]),
        (["0-", "1-", "5-", "10+"], [0, 1, 5, 10, 15]),
        (["<1", "1-4", "5-", "10-", "15-"], [0, 1, 5, 10, 15, 20]),
        (["12-", "13", "14-"], [0, 13, 14, 15]),
        ([-1, 0, 1, 2], [-1, 0, 1, 2, 3]),
        ([-20, -10, -5, 0, 5], [-20, -10, -5, 0, 5, 10]),
        (["Moins d'un an", "De 1 à 4 ans", "5 ans et plus"], [0, 1, 5, 9]),
        (["0 an", "1 à moins de 5 ans", "Plus de 5 ans"], [0, 1, 5, 9]),
        (["unter 1 Jahr", "1 bis unter 5 Jahre", "5 Jahre und älter"], [0, 1, 5, 9]),
        (["unter 1 Jahr", "1-Jährige", "2 Jahre und mehr"], [0, 1, 2, 3]),
        (["bis 14", "von 15 bis 64 Jahren", "ab 65"], [0, 15, 65, 115]),
        (["Menores de 1 año", "De 1 a 4 años", "5 y más años"], [0, 1, 5, 9]),
        (["Menos de un año", "1-4 años", "De 5 años o más"], [0, 1, 5, 9]),
        (["<28 days", "28 days - 1 year", "1-4 years"], [0, 28 / 365, 1, 5]),
        (["0 months", "1-11 months", "1+"], [0, 1 / 12, 1, 2]),
        (["0-1", "1-4"], [0, 1, 5]),
        (["12-", "13", "14+"], [0, 13, 14, 15]),
        (["age_0_4", "YEARS5-9", "10_plus"], [0, 5, 10, 15]),
        (["6-11 months", "12-23 months"], [0.5, 1, 2]),
        (
            ["0-6 days", "7-27 days", "28-364 days", "1-4 years"],
            [0, 7 / 365, 28 / 365, 1, 5],
        ),
        (["<1 day", "1-27 days", "1-11 months", "1 year"], [0, 1 / 365, 1 / 12, 1, 2]),
        (["under 4 weeks", "4-51 weeks", "1-4"], [0, 28 / 365, 1, 5]),
        (["0-27 jours", "28 jours à 11 mois", "1-4 ans"], [0, 28 / 365, 1, 5]),
        (["D_LT7", "D7-27", "M1-11", "Y1-4"], [0, 7 / 365, 1 / 12, 1, 5]),
        (["0 Monate", "1 Monat", "2 Monate"], [0, 1 / 12, 2 / 12, 3 / 12]),
        (range(0, 1000, 111), list(range(0, 1111, 111))),  # trees
    ],
)
def test_ages(labels, edges):
    bins = read_bins(labels, "age", None, ages=True)
    assert bins.edges.tolist() == pytest.approx(edges)
    assert GAP not in bins.labels


@pytest.mark.parametrize(
    ("labels", "ages", "edges", "gaps"),
    [
        (["1950-1954", "1960-64"], False, [1950, 1955, 1960, 1965], [1]),
        (["1950-1955", "1960-1965"], False, [1950, 1955, 1960, 1965], [1]),
        (["1980s", "1990s"], False, [1980, 1990, 2000], []),
        (["1995-99", "2000-04"], False, [1995, 2000, 2005], []),
        (
            ["1990-1990", "1991-1991", "1993-1993"],
            False,
            [1990, 1991, 1992, 1993, 1994],
            [2],
        ),
        ([1990, 1991, 1994], False, [1990, 1991, 1992, 1994, 1995], [2]),
        ([1990, 1992, 1993], False, [1990, 1991, 1992, 1993, 1994], [1]),
        ([1962, 1968, 1975, 1982], False, [1962, 1968, 1975, 1982, 1989], []),
        ([0, 5, 15, 20], True, [0, 5, 10, 15, 20, 25], [2]),
        (["0-4", "10-14"], True, [0, 5, 10, 15], [1]),
        (
            [pd.Period("2000", "Y"), pd.Period("2002", "Y")],
            False,
            [2000, 2001, 2002, 2003],
            [1],
        ),
        (
            [datetime.date(2000, 1, 1), datetime.date(2001, 1, 1)],
            False,
            [2000, 2001, 2002],
            [],
        ),
    ],
)
def test_what_is_missing_becomes_a_gap(labels, ages, edges, gaps):
    bins = read_bins(labels, "column", None, ages=ages)
    assert bins.edges.tolist() == edges
    assert [i for i, label in enumerate(bins.labels) if label is GAP] == gaps


@pytest.mark.parametrize(
    ("labels", "months", "gaps"),
    [
        (["2018-19", "2019-20", "2021-22"], [-24, -12, 0, 12, 24], [2]),
        (["2018/19", "2020/2021"], [-24, -12, 0, 12], [1]),
        (["2017-18", "2019-20"], [-36, -12, 12], []),  # two years each
        (["2019-12", "2020-01", "2020-03"], [-1, 0, 1, 2, 3], [2]),
        (["2020M01", "2020M03"], [0, 1, 2, 3], [1]),
        ([201911, 201912, 202002], [-2, -1, 0, 1, 2], [2]),
        (["2019Q4", "2020-Q1", "2020Q3"], [-3, 0, 3, 6, 9], [2]),
        (["2019-01-01", "2020-01-01", "2022-01-01"], [-12, 0, 12, 24, 36], [2]),
        ([20200101, 20200201], [0, 1, 2], []),
        (["2019-12-31"], [-12, 0], []),
        (["31.12.2015", "31.12.2020"], [-60, 0, 60], []),
        (pd.date_range("2019", periods=3, freq="YE"), [-12, 0, 12, 24], []),
        (pd.date_range("2020", periods=2, freq="QE"), [0, 3, 6], []),
        (pd.date_range("2020", periods=3, freq="BME"), [0, 1, 2, 3], []),
        (["2020-01-31", "2020-02-29", "2020-04-30"], [0, 1, 2, 3, 4], [2]),
        (pd.period_range("2020", periods=2, freq="M"), [0, 1, 2], []),
        (pd.interval_range(pd.Timestamp("2020"), periods=2, freq="QS"), [0, 3, 6], []),
        (["2019", "2020-21"], [-12, 0, 24], []),
        (["FY2019", "FY2020"], [-12, 0, 12], []),
        (["2020-01-31", "2020-12-31"], [0, 1, 11, 12], [1]),
        (["2019", "2020+"], [-12, 0, 12], []),
        (["2010-", "2015–", "2020 -"], [-120, -60, 0, 60], []),
        (["2010 to 14", "2015 to 19"], [-120, -60, 0], []),
        (["2019-", "2020", "2021"], [-12, 0, 12, 24], []),
        (["2010-14", "2015-19", "2020-"], [-120, -60, 0, 60], []),
    ],
)
def test_periods(labels, months, gaps):
    """The edges are given in months from the start of 2020."""
    bins = read_bins(list(labels), "period", None, ages=False)
    np.testing.assert_allclose(12 * (bins.edges - 2020), months, atol=1e-6)
    assert [i for i, label in enumerate(bins.labels) if label is GAP] == gaps


@pytest.mark.parametrize("step", ["D", "W", "14D"])
def test_days_and_weeks_have_gaps_only_where_dates_are_missing(step):
    days = list(pd.date_range("2019-12-20", periods=90, freq=step))
    for missing in 3, 11, 70:
        bins = read_bins(days[:missing] + days[missing + 1 :], "day", None, ages=False)
        assert [i for i, label in enumerate(bins.labels) if label is GAP] == [missing]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (["1958", "1959-", "1959+"], "'1959-', one side of a year that is split"),
        (["1959+", "1960"], "'1959\\+' and '1960', which overlap"),
        (["1/2/2020", "2/1/2020"], "pandas.to_datetime"),
        (["2020", "2020Q1"], "overlap"),
    ],
)
def test_periods_that_are_named_and_not_drawn(labels, message):
    with pytest.raises(ValueError, match=message):
        read_bins(labels, "year", None, ages=False)


@pytest.mark.parametrize(
    "years", [[1, 1000, 1500, 1820], [1348, 1349, 1350, 2019, 2020, 2021]]
)
def test_long_histories_are_no_typing_errors(years):
    assert set(years) < set(read_bins(years, "year", None, ages=False).edges)


def test_codes_are_shown_as_ages():
    bins = read_bins(["Y_LT1", "Y1-4", "Y_OPEN"], "age", None, ages=True)
    assert bins.labels == ["0", "1–4", "5+"]


def test_given_widths_win():
    bins = read_bins([1990, 1995], "year", np.array([1.0, 2.0]), ages=False)
    assert bins.edges.tolist() == [1990, 1991, 1995, 1997]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (["0-4", "Total"], "'Total'.*named like a total"),
        (["0-4", "All ages"], "'All ages'.*named like a total"),
        (["0-4", "Unknown"], "'Unknown'.*cannot be read"),
        (["9-5"], "'9-5'.*cannot be read"),
        (["0-4", "5-9", "0-14"], "'0-4' and '0-14', which overlap"),
        (["65+", "80-84"], "'65\\+' and '80-84', which overlap"),
        (["Y_LT1", "UNK"], "'UNK'.*cannot be read"),
        (["2020-01-01"], "cannot be read"),
    ],
)
def test_errors(labels, message):
    with pytest.raises(ValueError, match=message):
        read_bins(labels, "age", None, ages=True)


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ([2018, 2019, 20200], "20200, which is far from 2019"),
        ([2018, 2019, 20200101], "20200101, which is far from 2019"),
        ([201, 2019, 2020], "201, which is far from 2019"),
        ([1020, 2019, 2020], "1020, which is far"),
        ([-9999, 2019], "-9999, which is far"),
        ([2019, 2020, 9999], "9999, which is no year"),
        ([202011, 202012, 202013], "202013, which is no year"),
        ([0, 5, 10, 999], "999, which is no age"),
        ([0, 999], "999, which is no age"),
        (["0-4", "5-9", "9999"], "'9999', which is no age"),
        ([0, 5, 10, 1000], "1000, which is far from 10"),
        ([0, 5, 10, -9999], "-9999, which is below zero"),
        ([*range(111), 255], "255, which is far from 110"),
        ([0, 5, 998, 999], "998, which is far from 5"),
        ([-9, -8, 0, 1], "-9, which is below zero"),
        ([0, 5, -1], "-1, which is below zero"),
    ],
)
def test_likely_codes_and_slips_are_drawn_with_a_warning(labels, message):
    ages = labels[0] in (0, -9, "0-4")
    with pytest.warns(UserWarning, match=message):
        bins = read_bins(labels, "column", None, ages=ages)
    assert {x for x in labels if not isinstance(x, str)} < set(bins.edges)


@pytest.mark.parametrize(
    ("labels", "width", "ages"),
    [
        ([-1, 0, 5], 1, True),
        ([0, 5, 10, 1000], 5, True),
        ([1000, 1900, 1910, 1920], 10, False),
        ([200001, 200002, 200003], 1, False),  # years of a model run, not months
    ],
)
def test_a_given_width_beats_every_guess(labels, width, ages):
    bins = read_bins(labels, "column", np.full(len(labels), float(width)), ages=ages)
    assert bins.edges[bins.cells].tolist() == labels
    assert (bins.edges[bins.ends] - labels == width).all()


def test_a_width_does_not_hide_a_code():
    with pytest.warns(UserWarning, match="999, which is no age"):
        read_bins([0, 5, 999], "age", np.full(3, 5.0), ages=True)


def test_widths_that_fit_only_after_month_ends_start_there():
    dates = [datetime.date(2019, 12, 31), datetime.date(2020, 3, 31)]
    bins = read_bins(dates, "date", np.array([0.25, 0.5]), ages=False)
    np.testing.assert_allclose(bins.edges, [2020, 2020.25, 2020.75], atol=0.003)


def test_ranges_without_their_dash_draw_a_warning():
    for ages in ["014", "1524", "2534", "3564", "65"], [4, 514, 1524, 2599]:
        with pytest.warns(UserWarning, match=r"(1524.*'15-24'|514.*'5-14') without"):
            read_bins(ages, "age", None, ages=True)
    for trees in range(0, 3000, 7), range(0, 3000, 250):
        read_bins(trees, "age", None, ages=True)
