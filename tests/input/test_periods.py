import datetime as dt

import numpy as np
import pandas as pd
import pytest

from mpl_tricolore._input.periods import order_labels


@pytest.mark.parametrize(
    "labels",
    [
        [-3, 0.5, 2, 10],
        ["2", "10", "100"],
        ["<1", "1-4", "5–9", "10 to 99", "100+"],
        ["0-2", "0-5", "0-9", "0+", "1-2"],
        ["0-5 cm", "5-15 cm", "15-100 cm", ">100 cm"],
        ["0-9g/day", "10-19", "20-29", "30+", "Unknown"],
        ["AGELT1", "AGE1-4", "AGE5-9", "Age10_14", "AGE15PLUS"],
        ["2018 [YR2018]", "X2019", "2020*"],
        ["-10--5", "-5-0", "0-5"],
        ["0,5-1,5", "1,5-10", "10-20"],
        ["(-inf, 0.0]", "(0.0, 5.0]", "(5.0, 10.0]", "(10.0, inf]"],
        ["0-6 days", "1-3 weeks", "1-11 months", "1-4 years"],
        ["Y_LT1", "Y1", "Y2", "Y10", "Y_OPEN"],
        ["moins de 5 ans", "5 à 9 ans", "10 ans et plus"],
        ["5-9", "10-14", "15+", "Unknown"],
        ["1998/99", "1999/00", "2000/01"],
        ["1999-00", "2000-01", "2001-02"],
        ["2001-03", "2002-04", "2003-05"],
        ["2019-12", "2020-01", "2020-02", "2020-10"],
        ["2020M2", "2020M10", "2021M01"],
        ["Q4 2019", "Q1 2020", "Q2 2020"],
        ["2020-W09", "2020-W53", "2021-W01"],
        ["Dec 2019", "févr. 2020", "März 2020", "abril de 2020"],
        ["2019-12-31", "2020-01-01T06:00", "2020-01-01 18:00:00"],
        ["31.12.2019", "01.02.2020", "02.03.2020"],
        ["12/31/2019", "1/2/2020", "2/1/2020"],
        ["31/12/2019", "2/1/2020", "1/2/2020"],
        list(pd.period_range("2019Q3", periods=4, freq="Q")),
        list(pd.date_range("2020", periods=3, freq="ms", tz="CET")),
        list(pd.interval_range(pd.Timestamp("2020"), periods=3)),
        list(pd.IntervalIndex.from_breaks([-np.inf, 0, 5, np.inf])),
        list(np.arange("2019-11", "2020-03", dtype="datetime64[M]")),
        list(np.arange(3).astype("timedelta64[D]")),
        [dt.time(1), dt.time(3)],
        [dt.timedelta(hours=5), dt.timedelta(2)],
    ],
    ids=lambda labels: str(labels[0]),
)
def test_labels_find_their_order(labels):
    for shuffled in labels[::-1], labels[1:] + labels[:1]:
        assert [shuffled[i] for i in order_labels(shuffled).order] == labels


@pytest.mark.parametrize(
    "labels",
    [
        [],
        ["North", "South"],
        ["A", "B", "3"],
        ["1/2/2020", "2/1/2020"],  # day or month first?
        ["2020-02-30"],
        ["5 kg", "900 g"],
        ["250", "500", "1k", "2k"],
        [("a", 1), (2, "b")],
        [f"site {i}" for i in range(1000)],
    ],
)
def test_other_labels_have_none(labels):
    assert order_labels(labels) is None


@pytest.mark.parametrize(
    ("labels", "positions"),
    [
        (["2020", "2000", "2001"], [2020, 2000, 2001]),
        (["5-9", "<1", "6-11 months"], [5, 0, 0.5]),
        (["2000-01", "2001-02"], [2000, 2001]),
        (["2000-04", "2005-09"], [2000, 2005]),
        (["2000-01", "2000-02"], np.array(["2000-01", "2000-02"], "M8")),
        (["2001-01", "2002-01"], np.array(["2001-01", "2002-01"], "M8")),
        (["2020Q2", "2020-S2"], np.array(["2020-04", "2020-07"], "M8")),
        (["2021-W01", "March 5, 2021"], np.array(["2021-01-04", "2021-03-05"], "M8")),
        ([pd.Period("1990", "Y")], np.array(["1990"], "M8")),
        (["0-2", "0-5"], None),
        (["0-4", "5-9", "Unknown"], None),
    ],
)
def test_positions(labels, positions):
    np.testing.assert_array_equal(order_labels(labels).positions, positions)
