import warnings

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose

from mpl_tricolore._input.table_parts import read_table_change, read_table_parts
from tests.support.data import sample

DATA = pd.DataFrame({"a": [1, 2], "b": [3, nan], "c": [5, 9], "d": [2, 1], "All": 20})


@pytest.mark.parametrize(
    ("parts", "total", "labels", "first"),
    [
        ({"X": ["a", "b"], "Y": "c", "Z": ("d",)}, None, "X Y Z", [4, 5, 2]),
        ([["a", "b"], "c", "d"], None, "a + b c d", [4, 5, 2]),
        ({"X": DATA.columns[:2], "Y": "c"}, "All", "X Y Other", [4, 5, 11]),
        ({"X": "b", "Other": "c"}, 100, "X Other Rest", [3, 5, 92]),
    ],
)
def test_sums_and_remainders(parts, total, labels, first):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read = read_table_parts(DATA, parts, total)
    assert " ".join(read.labels) == labels
    assert_allclose(read.amounts(), [first, [nan] * 3])
    is_summed = first[0] == 4
    assert [str(item.message)[:11] for item in caught] == ["1 of 2 rows"] * is_summed


def test_a_tuple_names_a_column_if_there_is_one():
    data = pd.concat({"n": DATA[:1]}, axis=1)
    parts = {"X": ("n", "a"), "Y": [("n", "b"), ("n", "c")]}
    assert_allclose(
        read_table_parts(data, parts, ("n", "All")).amounts()[0], [1, 8, 11]
    )


def test_rounding_leaves_no_remainder():
    data = {"a": [60.1, 99.9], "b": [40.0, 0.1]}
    assert read_table_parts(data, ["a", "b"], 100).amounts()[:, 2].tolist() == [0, 0]
    single = {"a": np.float32([0.3, 0.7, nan]), "b": np.float32([0.7, 0.3, 1])}
    assert not read_table_parts(single, ["a", "b"], 1).amounts()[:2, 2].any()


@pytest.mark.parametrize(
    ("parts", "total", "message"),
    [
        (["a", "b"], None, "three items.*total="),
        ("abc", None, "three items"),
        (["a"], "All", "three items"),
        (["a", "c", "d"], 10, "is 10 in row 1, less than.* 12"),
        (["a", "c"], 10, "is 10 in row 1, less than.* 11"),
        (["a", "c"], -1, "total=-1"),
        (["a", "c"], "all", "total='all'.*mean 'All'"),
        (["a", "All"], "All", "twice"),
        ({"X": [], "Y": "c", "Z": "d"}, None, r"holds \[\]"),
        ([DATA.a, DATA.b, DATA.c], None, "name of a column"),
    ],
)
def test_errors(parts, total, message):
    with pytest.raises((ValueError, TypeError), match=message):
        read_table_parts(DATA, parts, total)


def test_a_negative_is_not_hidden_in_a_sum():
    with pytest.raises(ValueError, match="column 'a' is negative"):
        read_table_parts(DATA.assign(a=-1), [["a", "c"], "b", "d"])


def test_a_subtotal_among_summed_columns():
    data = DATA.fillna(0).eval("subtotal = a + b")
    with pytest.warns(UserWarning, match="'subtotal'.*out of the part 'X'"):
        read_table_parts(data, {"X": ["a", "b", "subtotal"], "Y": "c", "Z": "d"})


@pytest.mark.parametrize("before", [{"Y": "c0", "X": "a0"}, ["c0", "a0"]])
def test_change_with_a_total_for_each_date(before):
    data = DATA.assign(a0=7, c0=2, All0=10)
    parts = {"X": "a", "Y": "c"}
    now, then = read_table_change(data, parts, before, ("All", "All0"))
    assert_allclose([now.amounts()[0], then.amounts()[0]], [[1, 5, 14], [7, 2, 1]])
    with pytest.raises(ValueError, match="a total for each date"):
        read_table_change(data, parts, before, "All")


def test_columns_of_a_dict_are_matched_by_their_index():
    data = {name: DATA[name] for name in "acd"}
    data |= {f"{name}0": DATA[name][::-1] for name in "acd"}
    now, then = read_table_change(data, list("acd"), ["a0", "c0", "d0"])
    assert_allclose(then.amounts(), now.amounts())


@pytest.mark.parametrize("excess", [1, np.linspace(1.03, 1.35, 12)])
def test_the_total_of_all_columns_is_not_summed_into_one_part(excess):
    counts = np.random.default_rng(0).integers(20, 900, (12, 4))
    table = pd.DataFrame(counts, columns=list("abcd"))
    table["x9"] = np.rint(excess * counts.sum(axis=1))
    with pytest.warns(
        UserWarning, match="'x9'.*leave it out of the part 'Z'"
    ) as caught:
        read_table_parts(table, {"X": "a", "Y": "b", "Z": ["c", "d", "x9"]})
    assert len(caught) == 1


def test_a_part_of_just_over_a_half_is_no_total():
    ages = np.random.default_rng(0).normal([16, 27, 54, 3], 0.3, (12, 4))
    table = pd.DataFrame(ages, columns=["0-4", "5-14", "15-64", "65+"])
    read = read_table_parts(table, [["0-4", "5-14"], "15-64", "65+"])
    assert_allclose(read.arrays[1], ages[:, 2])


def test_summed_age_groups_do_not_overlap():
    names = ["Y_LT15", "Y15-24", "Y25-64", "Y15-64", "Y_GE65", "Y_GE80"]
    table = pd.DataFrame([[17, 11, 52, 63, 20, 6]], columns=names)
    read_table_parts(table, [names[:2], "Y25-64", "Y_GE65"])
    with pytest.warns(UserWarning, match="'Y15-24' and 'Y15-64' are ranges that over"):
        read_table_parts(table, [names[:2], "Y15-64", "Y_GE65"])
    with pytest.warns(UserWarning, match="'Y_GE65' and 'Y_GE80'"):
        read_table_parts(table, ["Y_LT15", names[4:]], 100)


FIVE = 100 * sample(40, alpha=(9, 7, 3, 4, 2))
THREE = 100 * sample(40)
SMALL = 100 * sample(40, alpha=(1, 1, 1, 9, 9))
RNG = np.random.default_rng(1)


def among(values, names="abcde", parts=None, total=None):
    table = pd.DataFrame(values, columns=list(names)[: np.shape(values)[1]])
    return read_table_parts(table, parts or list(table)[:3], total).whole.larger


@pytest.mark.parametrize(
    ("values", "names"),
    [
        ([[40, 27, 8], [44, 23, 8]], ["A %", "B %", "C %"]),
        (SMALL[:, :3], ["pct_a", "pctB", "c (percent)"]),
        (SMALL[:, :3] / 100, ["share_a", "share_b", "share_c"]),
        ([["40 %", "27 %", "8 %"]], "abc"),
        (FIVE.round(), "abcde"),
        (SMALL.round(1), "abcde"),
    ],
)
def test_percentages_of_a_larger_whole(values, names):
    assert among(values, names)


def test_the_rest_of_the_whole_is_found_far_along_a_wide_table():
    counts = np.full((len(SMALL), 300), 1000.0)
    values = np.hstack([SMALL[:, :3], counts, SMALL[:, 3:]]).round(1)
    assert among(values, [f"v{i}" for i in range(values.shape[1])])


@pytest.mark.parametrize(
    ("values", "names"),
    [
        (THREE.round(), ["A %", "B %", "C %"]),
        ((THREE / 100).round(2), ["share_a", "share_b", "share_c"]),
        (RNG.poisson(25, (40, 3)).clip(max=33), "abc"),
        (RNG.poisson(20, (40, 5)), "abcde"),
        ([[40, 27, 8], [44, 23, 8]], "abc"),
        (FIVE[:, :3].round(1), "abc"),  # or lengths in cm
        (FIVE[:, :3] / 100, "abc"),
        (RNG.lognormal(0, 1, (40, 3)), "abc"),
        (RNG.random((40, 3)), "abc"),
        (RNG.poisson(9, (40, 3)), ["perch", "percussion", "shareholders"]),
        (40 * FIVE[:, :3], ["share_a", "share_b", "share_c"]),
    ],
)
def test_no_false_alarm(values, names):
    assert not among(values, names)


def test_a_remainder_completes_the_whole():
    assert not among(FIVE[:, :2], ["A %", "B %"], total=100)
