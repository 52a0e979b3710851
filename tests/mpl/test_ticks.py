import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
import pytest

import mpl_tricolore as tc
from tests.support.figures import assert_tidy, tick_labels
from tests.support.tables import ABC

pytestmark = pytest.mark.matrix


def heatmap(names, axis="y", size=(4, 3), key=False):
    ones = np.ones(len(names))
    table = {"x": ones, "y": ones, "a": ones, "b": 2 * ones, "c": 4 * ones, axis: names}
    ax = plt.figure(figsize=size, layout="constrained").add_subplot()
    return tc.heatmap(table, x="x", y="y", parts=ABC, key=key, ax=ax)


def places(count):
    return [f"Place {chr(65 + i // 26)}{chr(97 + i % 26)}" for i in range(count)]


@pytest.mark.parametrize("axis", ["x", "y"])
def test_every_name_shows_or_there_is_one_warning(axis):
    ax = heatmap(places(22), axis)
    assert set(places(22)) <= {text.get_text() for text in assert_tidy(ax.figure)}
    with pytest.warns(UserWarning, match="no room for all of its 90 names") as caught:
        assert_tidy(heatmap(places(90), axis).figure)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_figure_that_shrinks_later_warns_when_it_is_drawn():
    ax = heatmap(places(22))
    ax.figure.set_figheight(1.5)
    with pytest.warns(UserWarning, match="rows cannot be identified"):
        ax.figure.canvas.draw()


def test_years_are_thinned_to_round_ones_without_a_warning():
    labels = tick_labels(heatmap(list(range(1951, 2024)), "x").xaxis)
    assert len(labels) > 2
    assert all(label.endswith("0") for label in labels)


def test_numbers_that_are_codes_cannot_be_inferred():
    codes = np.random.default_rng(0).choice(9000, 90, replace=False)
    with pytest.warns(UserWarning, match="rows cannot be identified"):
        heatmap(codes)
    heatmap(["<1", "1-4", *(f"{age}-{age + 4}" for age in range(5, 400, 5))])


@pytest.mark.parametrize(("axis", "count"), [("y", 1), ("y", 12), ("x", 12)])
def test_long_names_leave_a_plot_and_stay_distinct(axis, count):
    names = ["Manufacture of refined products " * 3 + name for name in places(count)]
    ax = heatmap(names, axis, size=(6.4, 4.8), key=count == 1)
    assert_tidy(ax.figure)
    assert min(ax.get_position().size) > 0.25
    labels = [text.get_text() for text in getattr(ax, f"get_{axis}ticklabels")()]
    assert len(set(labels)) == count


def test_continuous_points_are_refused_before_a_figure_is_made():
    table = dict(
        zip("xyabc", np.random.default_rng(0).random((5, 10_000)), strict=True)
    )
    with pytest.raises(ValueError, match=r"100,000,000 cells.*hexbin or scatterplot"):
        tc.heatmap(table, x="x", y="y", parts=ABC)
    assert not plt.get_fignums()


def dated(plot, dates):
    table = {"x": dates, **{name: np.arange(1, len(dates) + 1) for name in "yabc"}}
    ax = plt.figure(figsize=(3.5, 2.5), layout="constrained").add_subplot()
    if plot is tc.tree.area:
        table["y"] = ["all"] * len(dates)
        return plot(table, x="x", levels=["y"], value="a", ax=ax)
    return plot(table, x="x", y="y", parts=ABC, ax=ax)


@pytest.mark.parametrize("plot", [tc.scatterplot, tc.heatmap, tc.tree.area])
@pytest.mark.parametrize("dates", [("2020-01-01", "2020-03-01"), ("2001", "2012")])
def test_dates_do_not_overlap_in_one_column_of_a_journal(plot, dates):
    ax = dated(plot, np.arange(*dates, dtype="datetime64"))
    assert_tidy(ax.figure)
    assert len(ax.get_xticks()) >= 2


@pytest.mark.parametrize("plot", [tc.scatterplot, tc.tree.area])
def test_year_end_dates_are_named_by_their_year(plot):
    ends = np.array(["2018-12-31", "2019-12-31"], "datetime64[ns]")
    ax = dated(plot, ends)
    assert tick_labels(ax.xaxis) == ["2018", "2019"]
    assert list(ax.get_xticks()) == list(mdates.date2num(ends))


def test_date_ticks_that_the_user_has_set_stay():
    ax = plt.figure().add_subplot()
    ax.xaxis.set_major_locator(locator := mdates.YearLocator())
    ax.xaxis.set_major_formatter(mdates.DateFormatter("'%y"))
    table = {"x": np.array(["2018", "2019"], "M8"), **dict.fromkeys("yabc", (1, 2))}
    tc.scatterplot(table, x="x", y="y", parts=ABC, key=False, ax=ax)
    assert ax.xaxis.get_major_locator() is locator
    assert {"'18", "'19"} <= set(tick_labels(ax.xaxis))
