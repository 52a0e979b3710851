import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import mpl_tricolore as tc
from tests.tree.trees import bars


def test_totals_are_not_counted_twice():
    paths = [("A", "x"), ("A", "y")]
    rounded = tc.tree.bar([*paths, ("A",)], value=[68.4, 48.4, 117])
    assert [bar.get_width() for bar in rounded.patches] == [68.4, 48.4]
    with pytest.warns(UserWarning, match="subtotal"):
        tc.tree.bar([*paths, ("A",)], value=[68, 48, 150])
    for total in ("A", "Total"), ("A", "A"), ("Total",):
        with pytest.raises(ValueError, match="sum of its siblings"):
            tc.tree.treemap([*paths, total], value=[68, 48, 116])


def draw(plot, table, levels):
    """Draw the column "n" with any plot that takes values."""
    table = pd.DataFrame(table)
    if plot == "area":
        both = pd.concat([table.assign(x=1), table.assign(x=2)])
        return tc.tree.area(both, levels=levels, x="x", value="n", key=False)
    if plot == "parts":
        thirds = table.assign(**dict.fromkeys("abc", table.n / 3)).drop(columns="n")
        return tc.tree.treemap(thirds, levels=levels, parts=list("abc"), key=False)
    return getattr(tc.tree, plot)(table, levels=levels, value="n")


each_plot = pytest.mark.parametrize("plot", ["bar", "treemap", "parts", "area"])


@each_plot
@pytest.mark.parametrize(
    ("table", "total"),
    [
        ({"s": ["Steel"] * 3, "sex": ["m", "f", "Total"], "n": [12, 6, 18]}, "Total"),
        ({"s": ["a", "b", "c", "Total"], "n": [60, 30, np.nan, 100]}, "Total"),
        ({"s": ["a", "b", "c", "All sectors"], "n": [60, 30, 10, 100]}, "All sectors"),
        ({"s": ["Insgesamt", "a", "b"], "n": [11, 6, 5]}, "Insgesamt"),
    ],
)
def test_a_named_total_is_refused(plot, table, total):
    with pytest.raises(ValueError, match=f"'{total}'.*twice"):
        draw(plot, table, ["s"])
    assert not plt.get_fignums()


@each_plot
@pytest.mark.parametrize("levels", [["s"], ["s", "code"]])
@pytest.mark.parametrize("excess", [1, 1.1])
def test_a_coded_total_is_found_by_arithmetic(plot, levels, excess):
    counts = 3 * np.random.default_rng(0).integers(50, 200, (6, 4))
    counts = np.column_stack([counts, np.rint(excess * counts.sum(axis=1))])
    table = {"s": np.repeat(list("abcdef"), 5), "code": list("PQRSX") * 6}
    with pytest.warns(UserWarning, match="'X'.*twice"):
        draw(plot, {**table, "n": counts.ravel()}, levels)


@each_plot
@pytest.mark.parametrize(
    "amounts",
    [
        {"Services": 72, "Industry": 24, "Farming": 4},
        {"a": 1, "b": 2, "c": 3},
        {"Shell": 300, "Total": 200, "Eni": 90},
        {"Women": 51, "Men": 49},
        {"ALL": 10, "AML": 40, "CML": 55},
        {"ALL": 75, "AML": 20, "CML": 5},
    ],
)
def test_no_false_alarms(plot, amounts):
    assert draw(
        plot, {"s": list(amounts), "n": list(amounts.values())}, ["s"]
    ).has_data()


def test_one_dominant_member_among_many_families_is_no_total():
    growth = np.linspace(1, 2, 8) ** np.linspace(0.9, 1.1, 12)[:, None]
    sizes = np.array([[110, 40, 35, 25, 9, 8, 7, 6, 5, 4, 3, 3]]).T * growth
    table = {
        "region": np.repeat(list("ABC"), 32),
        "country": np.repeat(list("abcdefghijkl"), 8),
        "x": np.tile(range(8), 12),
        "n": sizes.ravel(),
    }
    assert (
        len(
            tc.tree.area(
                table, levels=["region", "country"], x="x", value="n"
            ).collections
        )
        == 12
    )
    with pytest.warns(UserWarning, match="'a'.* a little above"):
        tc.tree.area(pd.DataFrame(table)[:32], levels=["country"], x="x", value="n")


@pytest.mark.parametrize(
    "amounts",
    [
        {"Total": 500, "Eni": 150, "Repsol": 90},
        {"Whole milk": 5, "Skimmed": 3, "Soy": 2},
        {"Both": 5, "Neither": 5},
        {"Luxembourg": {"Luxembourg": 1010, "Esch": 600, "Wiltz": 400}},
    ],
)
def test_what_the_amounts_do_not_prove_is_drawn(amounts):
    with pytest.warns(UserWarning, match="If it is their total"):
        assert tc.tree.treemap(amounts).has_data()


@pytest.mark.parametrize("holder", [pd.DataFrame, dict])
def test_a_padded_heading_of_amounts_is_no_level(holder):
    table = holder({"name": ["a", "b"], " n ": [3, 8]})
    assert bars(tc.tree.bar(table, value="n")) == {"a": 3, "b": 8}


def test_a_name_alone_only_warns():
    with pytest.warns(UserWarning, match="If it is their total"):
        ax = tc.tree.bar({"Total": 200, "Eni": 150, "Repsol": 90})
    assert bars(ax)["Total"] == 200


@each_plot
def test_a_subtotal_that_does_not_add_up_warns(plot):
    table = {"s": ["I"] * 4, "t": [None, *"abc"], "n": [10, 4, 4, 3]}
    with pytest.warns(UserWarning, match=r"\('I',\) has a value of its own, 91%"):
        draw(plot, table, ["s", "t"])


def test_a_remainder_is_named_as_one():
    ax = tc.tree.bar([("A",), ("A", "x"), ("A", "y")], value=[2, 5, 6])
    assert bars(ax) == {"A (rest)": 2, "x": 5, "y": 6}


@pytest.mark.parametrize(
    "n", [[5, 5, 5, 5, 10, np.nan], [np.nan, 5, np.nan, 5, 10, 10]]
)
def test_subtotals_are_judged_where_they_and_their_parts_are_given(n):
    table = {"s": ["A"] * 6, "b": [*"xxyy", None, None], "x": [1, 2] * 3, "n": n}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*lacks a value")
        ax = tc.tree.area(table, levels=["s", "b"], x="x", value="n", key=False)
    x, y = ax.collections[-1].get_paths()[0].vertices.T
    assert y[x == 1].max() == y[x == 2].max() == 10


def deaths(all_causes):
    """Five causes by age and year, and a sixth that is *all_causes* times their sum."""
    counts = np.random.default_rng(3).integers(20, 900, (3, 4, 5))
    whole = np.rint(counts.sum(axis=-1, keepdims=True) * all_causes)
    index = pd.MultiIndex.from_product(
        [["young", "adult", "old"], range(2000, 2004), [*"ABCDE", "X0"]],
        names=["age", "year", "cause"],
    )
    table = pd.DataFrame({"n": np.dstack([counts, whole]).ravel()}, index).reset_index()
    return table.assign(row=table.index, title="Cause " + table.cause)


@each_plot
@pytest.mark.parametrize("levels", [["cause"], ["cause", "age"]])
def test_rows_that_are_added_up_still_show_a_coded_total(plot, levels):
    with pytest.warns(UserWarning, match="'cause', 'X0' is always a little above"):
        draw(plot, deaths(np.linspace(1.03, 1.35, 4)[:, None]), levels)
    draw(plot, deaths(np.linspace(0.8, 1.6, 4)[:, None]), levels)


@pytest.mark.parametrize(
    ("codes", "message"),
    [([1.0, 2.0, 0.0], "'sex' is 0.0"), (["m", "f", None], "'sex' is empty")],
)
def test_a_total_with_a_float_for_a_code_or_with_none(codes, message):
    men, women = deaths(0.2).iloc[:6], deaths(0.2).iloc[6:12]
    both = men.assign(n=men.n.to_numpy() + women.n.to_numpy())
    sexes = zip((men, women, both), codes, strict=True)
    table = pd.concat(part[["cause", "n"]].assign(sex=code) for part, code in sexes)
    with pytest.warns(UserWarning, match=message):
        draw("bar", table, ["cause"])


def test_those_who_stay_are_no_total_though_they_are_half():
    regions = ["North", "East", "South"]
    moves = [(origin, end) for origin in regions for end in regions]
    counts = [50, 20, 30, 10, 80, 10, 5, 25, 70]
    ax = tc.tree.bar(moves, value=counts)
    assert [bar.get_width() for bar in ax.patches] == counts
