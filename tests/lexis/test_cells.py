import datetime

import numpy as np
import pandas as pd
import pytest

from mpl_tricolore.lexis._cells import read_bins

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
    ],
)
def test_ages(labels, edges):
    bins = read_bins(labels, "age", None, ages=True)
    assert bins.edges.tolist() == edges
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


def test_given_widths_win():
    bins = read_bins([1990, 1995], "year", np.array([1.0, 2.0]), ages=False)
    assert bins.edges.tolist() == [1990, 1991, 1995, 1997]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (["0-4", "Total"], "'Total'.*sum of other rows"),
        (["0-4", "All ages"], "'All ages'.*sum of other rows"),
        (["0-4", "Unknown"], "'Unknown'.*cannot be read"),
        (["9-5"], "'9-5'.*cannot be read"),
        (["0-4", "5-9", "0-14"], "'0-4' and '0-14', which overlap"),
        (["65+", "80-84"], "'65\\+' and '80-84', which overlap"),
    ],
)
def test_errors(labels, message):
    with pytest.raises(ValueError, match=message):
        read_bins(labels, "age", None, ages=True)
