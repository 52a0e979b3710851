import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support.figures import assert_tidy, drawn_texts, render
from tests.tree.trees import LEVELS, axes, bars, classification, contrasts, outline

pytestmark = pytest.mark.matrix


def stack(values, x=None, **options):
    """Draw a band for each item of *values*."""
    count = len(next(iter(values.values())))
    rows = [
        pd.DataFrame({"name": name, "x": range(count) if x is None else x, "n": ns})
        for name, ns in values.items()
    ]
    options = {"levels": ["name"], "x": "x", "value": "n", "key": False, **options}
    return tc.tree.area(pd.concat(rows), **options)


def tops(ax):
    x, y = ax.collections[-1].get_paths()[0].vertices.T
    return {place: y[x == place].max() for place in np.unique(x)}


@pytest.mark.parametrize("size", [(3.5, 3), (7, 6)])
def test_area_and_legend(size):
    now = classification()
    table = pd.concat(
        [now.assign(year=2), now.assign(year=1, turnover=now.turnover / 2)]
    )
    ax = tc.tree.area(table, levels=LEVELS, x="year", value="turnover", ax=axes(*size))
    assert_tidy(ax.figure)
    x, y = ax.collections[-1].get_paths()[0].vertices.T
    assert y[x == 2].max() == pytest.approx(now.turnover.sum())
    assert np.ptp(y[x == 1]) == pytest.approx(now.turnover[0] / 2)
    legend = ax.get_legend()
    labels = [text.get_text() for text in legend.get_texts()]
    assert [label.startswith(" ") for label in labels[:2]] == [False, True]
    assert len(labels) == (34 if size[1] > 5 else 12)
    assert legend.legend_handles[0].get_facecolor()[:3] == to_rgb("#cca65a")
    if size[1] > 5:
        empty = {label.split()[0] for label in labels if label.endswith("(no data)")}
        assert empty >= {name.split()[0] for name in now["class"][now.turnover.isna()]}


@pytest.mark.parametrize(
    "options", [{}, {"baseline": "wiggle"}, {"step": "mid"}, {"alpha": 0.3}]
)
def test_thick_bands_carry_their_names(options):
    values = {
        "Rising": [0, 0, 3, 9, 9],
        "Thin": [0.1] * 5,
        "A name that takes two lines to fit in": [7, 8, 7, 8, 7],
        "Falling": [9, 9, 5, 1, 0],
    }
    dark = {(name,): color for name, color in zip(values, "rgby", strict=True)}
    dates = pd.date_range("2000", periods=5, freq="YS")
    ax = stack(values, dates, colors=dark, ax=axes(3.5, 3), **options)
    ax.set_ylim(-15 * ("baseline" in options), 18)
    texts = {t: box for t, box in drawn_texts(ax.figure).items() if t in ax.texts}
    assert {text.get_text() for text in texts} == set(values) - {"Thin"}
    bands = dict(zip(reversed(values), ax.collections, strict=True))
    assert contrasts(ax, texts).min() >= 4.5
    for text in texts:
        band = bands[text.get_text()].get_paths()[0].transformed(ax.transData)
        assert band.contains_points(outline(text).vertices).all()


def test_a_name_follows_a_steep_band():
    ax = stack({"A narrow, steep band": [1, 1], "Base": [0, 9]}, ax=axes(3.5, 3))
    (text,) = [t for t in drawn_texts(ax.figure) if t.get_text().startswith("A")]
    dx, dy = np.diff(ax.transData.transform([(0, 0), (1, 9)]), axis=0)[0]
    assert text.get_rotation() == pytest.approx(np.degrees(np.arctan2(dy, dx)), abs=2)


@pytest.mark.parametrize(
    ("x", "steps"),
    [
        (["2020", "2000", "2001"], [1, 19]),
        (["2021-01-01", "2019-01-01", "2020-01-01"], [365, 366]),
        (pd.to_datetime(["2021-01-01", "2019-01-01", "2020-01-01"]), [365, 366]),
        (["2020-10", "2019-12", "2020-02"], None),
        (["2021Q1", "2020Q2", "2020Q4"], None),
        (["2020/21", "2018/19", "2019/20"], [1, 1]),
        (["10-14", "0-4", "5-9"], None),
        (pd.PeriodIndex(["2002", "2000", "2001"], freq="Y"), None),
        (pd.cut([11, 1, 6], [0, 5, 10, 15]), None),
        (pd.Categorical(["high", "low", "mid"], ["low", "mid", "high"]), [1, 1]),
    ],
)
def test_x_runs_forward(x, steps):
    found = tops(stack({"A": [3, 1, 2]}, x))
    assert list(found.values()) == [1, 2, 3]
    if steps:
        assert_allclose(np.diff(list(found)), steps)


@pytest.mark.parametrize("values", [[1, np.nan, 1], [1, 1, None], [":", "1", "1"]])
def test_a_missing_value_is_not_zero_in_silence(values):
    with pytest.warns(UserWarning, match=r"\('B',\) lacks a value at x=\d") as caught:
        stack({"A": [2, 2, 2], "B": values})
    assert caught[0].filename == __file__


def test_a_band_may_begin_late_but_not_skip_a_date():
    table = {"s": list("AAABB"), "x": [1, 2, 3, 2, 3], "n": [5] * 5}
    options = {"levels": ["s"], "x": "x", "value": "n", "key": False}
    assert tops(tc.tree.area(table, **options)) == {1: 5, 2: 10, 3: 10}
    with pytest.warns(UserWarning, match="lacks a value at x=2"):
        tc.tree.area({**table, "x": [1, 2, 3, 1, 3]}, **options)


def test_durations_show_their_unit():
    table = {"a": ["x"] * 3, "wait": pd.to_timedelta([0, 5, 9], "D"), "n": [1, 2, 3]}
    ax = tc.tree.area(table, levels=["a"], x="wait", value="n", key=False, ax=axes())
    assert (ax.get_xlabel(), ax.get_xlim()) == ("wait (days)", (0, 9))


def test_a_date_without_any_value_is_not_drawn():
    assert tops(stack({"A": [1, 2, None], "B": [3, 3, None]})) == {0: 4, 1: 5}
    with pytest.warns(UserWarning, match="All values are missing at x=1"):
        assert tops(stack({"A": [1, None, 2]})) == {0: 1, 2: 2}
    with pytest.warns(UserWarning, match="only one place"):
        stack({"A": [1]})


def test_a_failed_call_draws_nothing():
    ax = axes()
    with pytest.raises(ValueError, match="depth=0"):
        stack({"A": [1, 2]}, key=True, key_kws={"depth": 0}, ax=ax)
    assert not ax.collections
    assert not ax.texts


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([2018, 2019, 20200], "20200, which is far from 2019"),
        ([0, 5, 999], "999, which is no age"),
    ],
)
def test_a_slip_or_a_code_in_x_is_named(x, message):
    with pytest.warns(UserWarning, match=message):
        stack({"a": [1, 2, 3]}, x)
    stack({"a": [1, 2, 3]}, [1, 10, 1000])


def test_a_split_year_is_named():
    with pytest.raises(ValueError, match="'1959-', one side of a year"):
        stack({"a": [1, 2, 3, 4]}, ["1958", "1959-", "1959+", "1960"])


def test_months_written_as_digits_are_evenly_spaced():
    ax = stack({"a": [1, 2, 3]}, [202001, 201911, 201912])
    x = np.unique(ax.collections[0].get_paths()[0].vertices[:, 0])
    assert_allclose(np.diff(x), [30, 31])


def test_codes_among_numbers_are_names():
    codes = ["01", "02", "2A"]
    with pytest.warns(UserWarning, match="'2A' among numbers.*categorical"):
        stack({"a": [1, 2, 3]}, codes)
    plt.close()
    ax = stack({"a": [1, 2, 3]}, pd.Categorical(codes))
    assert [label.get_text() for label in ax.get_xticklabels()] == codes
    with pytest.raises(ValueError, match="'Total'"):
        stack({"a": [1, 2, 3]}, ["2000", "2001", "Total"])


@pytest.mark.parametrize("size", [(3.5, 3), (6.4, 4.8)])
def test_bar(size):
    table = classification()
    ax = tc.tree.bar(table, levels=LEVELS, value="turnover", ax=axes(*size))
    texts = assert_tidy(ax.figure)
    colors = tc.tree_colors(table, levels=LEVELS).by_name(3)
    assert_allclose(list(bars(ax).values()), table.turnover.fillna(0))
    assert [bar.get_facecolor()[:3] for bar in ax.patches] == [
        to_rgb(colors[name]) for name in table["class"]
    ]
    assert len(ax.get_yticks()) == len(table)
    marked = [text.get_position()[1] for text in texts if text.get_text() == "no data"]
    assert_allclose(marked, np.compress(table.turnover.isna(), ax.get_yticks()))


def test_names_that_are_left_out_warn():
    ax = axes(3.5, 2)
    with pytest.warns(UserWarning, match="fewer levels"):
        render(tc.tree.bar(classification(3, 9, 60), levels=LEVELS, ax=ax).figure)


def test_leaves_of_one_name_are_told_apart():
    ax = tc.tree.bar({"A": {"x": 1, "Other": 2}, "B": {"Other": 4}})
    assert bars(ax) == {"x": 1, "A: Other": 2, "B: Other": 4}


@pytest.mark.parametrize(
    ("start", "ends"),
    [
        ("Construction and maintenance of ", ["roads", "railways", "bridges"]),
        ("Regional_administrative_unit_number_", ["101", "102", "11"]),
        (
            "Making of all kinds of ",
            ["very small wooden toys", "very small wooden boats"],
        ),
    ],
)
def test_shortened_names_keep_what_tells_them_apart(start, ends):
    names = bars(tc.tree.bar([start + end for end in ends], ax=axes(3.5, 2)))
    for name, end in zip(names, ends, strict=True):
        assert name.startswith(start[:4])
        assert name.endswith(end.split()[-1])
        assert len(name) < len(start + end)


def test_names_that_read_alike_warn():
    with pytest.warns(UserWarning, match="both named '1'"):
        tc.tree.bar([1, "1"])
