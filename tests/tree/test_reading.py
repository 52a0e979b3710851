from decimal import Decimal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest

import mpl_tricolore as tc
from tests.tree.trees import PATHS, TABLE, bars


@pytest.mark.parametrize(
    ("given", "options"),
    [
        (TABLE, {}),
        (pl.from_pandas(TABLE), {}),
        (TABLE.to_dict("list"), {"levels": list(TABLE)}),
        (pd.MultiIndex.from_frame(TABLE), {}),
        (iter(PATHS), {}),
        ({"B": {"y": ["1", "2"], "x": None}, "A": "z", "C": 4}, {}),
        (
            [("B", "y"), ("y", "1"), ("B", "x"), ("A", "z"), ("y", "2"), (None, "C")],
            {"pairs": True},
        ),
    ],
)
def test_every_form_of_a_ragged_tree(given, options):
    colors = tc.tree_colors(given, **options)
    assert list(colors.items()) == list(tc.tree_colors(PATHS).items())
    assert list(colors)[:4] == [("B",), ("B", "y"), ("B", "y", "1"), ("B", "y", "2")]


def test_sibling_order():
    table = pd.DataFrame({"top": list("AABB"), "low": list("xyyx")})
    assert [path[1] for path in tc.tree_colors(table) if len(path) == 2] == list("xyyx")
    ordered = table.astype({"top": pd.CategoricalDtype(list("CBA"))})
    assert [path for path in tc.tree_colors(ordered) if len(path) == 1] == [
        ("B",),
        ("A",),
    ]


def looped():
    inner = {}
    inner["loop"] = inner
    return {"top": inner}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: tc.tree_colors([("a", "b"), ("b", "a"), ("b", "z")], pairs=True),
            "'[ab]' is its own ancestor",
        ),
        (lambda: tc.tree_colors([("a", "a")], pairs=True), "'a' is its own ancestor"),
        (lambda: tc.tree_colors(looped()), "'loop' is its own ancestor"),
        (
            lambda: tc.tree_colors([("a", "x"), ("b", "x")], pairs=True),
            "'x' has two parents, 'a' and 'b'",
        ),
        (lambda: tc.tree_colors([("a", None, "x")]), "skips a level above 'x'"),
        (lambda: tc.tree_colors(TABLE, levels=["one", "twoo"]), "Did you mean 'two'"),
        (lambda: tc.tree_colors(PATHS, fraction=2), "fraction=2"),
        (lambda: tc.tree_colors(PATHS, lightness_slope=-40), "lightness_slope=-40"),
        (
            lambda: tc.tree_colors([("a", "x"), ("b", "x")]).by_name(),
            "'x' stands for both",
        ),
        (lambda: tc.tree.treemap({"a": {"x": -1}}), r"\('a', 'x'\) is negative"),
        (
            lambda: tc.tree.bar(
                TABLE.assign(n=[1, -2, 1, 1, 1]), levels=["one"], value="n"
            ),
            "'n' is negative",
        ),
        (lambda: tc.tree.radial(PATHS, colors={}), "no entry for the node"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_series_brings_its_values():
    table = pd.DataFrame({"top": list("AAB"), "low": list("xyz"), "n": [68, 48, 124]})
    ax = tc.tree.bar(table.groupby(["top", "low"]).n.sum())
    assert [bar.get_width() for bar in ax.patches] == [68, 48, 124]


SALES = pd.DataFrame({"sector": ["Steel", "Cars"], "sales": [15, 250]})


@pytest.mark.parametrize(
    ("given", "options"),
    [
        (SALES, {"value": "sales"}),
        (pl.from_pandas(SALES), {"value": "sales"}),
        (SALES.to_dict("list"), {"value": "sales"}),
        (SALES.set_index("sector"), {"value": "sales"}),
        (SALES.set_index("sector").assign(staff=[1, 2]), {"value": "sales"}),
        (SALES.set_index("sector").rename_axis(None), {"value": "sales"}),
        (SALES.set_index("sector").sales.astype(object), {}),
        (SALES.set_index("sector").sales.map(Decimal), {}),
        (SALES.set_index("sector").sales.astype(str), {}),
        (SALES.assign(sales=["15,0", "250,0 e"]), {"value": "sales"}),
        (SALES[["sector"]], {"value": SALES.sales[::-1]}),
        ({"Steel": 10, "Steel ": 5, " Cars": np.int8(125), "Cars": 125.0}, {}),
        ([("Steel ",), "Cars", (None,)], {"value": [15, 250, None]}),
    ],
)
def test_amounts_never_become_names(given, options):
    assert bars(tc.tree.bar(given, **options)) == {"Steel": 15, "Cars": 250}


@pytest.mark.parametrize(
    "given",
    [SALES, [("Steel", 15), ("Cars", 250)], {"Steel": "1,5", "Cars": "250"}],
)
def test_paths_that_end_in_amounts_warn(given):
    with pytest.warns(UserWarning, match="read as names"):
        tc.tree.bar(given)


def test_numbers_can_be_names():
    with pytest.warns(UserWarning, match="column 'sales' are read as names"):
        tc.tree_colors(SALES.assign(sales=[1.5, 2]))
    assert bars(tc.tree.bar(SALES, levels=list(SALES))) == {"15": 1, "250": 1}
    assert list(bars(tc.tree.bar({"A": [1, 2], "B": [3]}))) == ["1", "2", "3"]
    assert list(tc.tree_colors(pd.Series(["01", "02"], ["a", "b"]))) == [
        ("01",),
        ("02",),
    ]


def test_nested_names_are_cleaned_as_columns_are():
    colors = tc.tree_colors({"A": ["x", np.nan], "A ": {"y ": pd.NA}, ("A", None): "z"})
    assert list(colors) == [("A",), ("A", "x"), ("A", "y"), ("A", "z")]
    with pytest.warns(UserWarning, match="'Steel' and 'steel'"):
        tc.tree_colors({"A": ["Steel", "steel"]})


def test_fill_values_and_rounding_noise_take_no_room():
    sales = pd.Series([5, -999, 1 - 0.9 - 0.1], list("abc"))
    sales.attrs["_FillValue"] = -999
    assert bars(tc.tree.bar(sales)) == {"a": 5, "b": 0, "c": 0}


def test_a_row_without_a_place_matters_only_if_it_has_a_value():
    table = {"top": ["A", None], "low": ["x", "y"], "n": [1, None]}
    assert bars(tc.tree.bar(table, value="n")) == {"x": 1}
    with pytest.raises(ValueError, match=r"Row 1 has a value.*ffill"):
        tc.tree.bar({**table, "n": [1, 2]}, value="n")


def test_limits():
    table = {"id": np.arange(30_000), "x": np.arange(30_000) % 5_000}
    with pytest.raises(ValueError, match="30,000 different paths; the limit is 10,000"):
        tc.tree.bar(table, levels=["id"])
    with pytest.raises(ValueError, match=r"5,001 nodes by 5,000 values of 'x'"):
        tc.tree.area({**table, "id": table["x"]}, levels=["id"], x="x", value="id")
    assert not plt.get_fignums()


def test_spellings_are_compared_only_among_siblings():
    table = {"state": ["IL", "WI"], "county": ["Winnebago", "WINNEBAGO"]}
    assert len(tc.tree_colors(table, levels=[*table])) == 4
    with pytest.warns(UserWarning, match="'county' holds both 'Winnebago'"):
        tc.tree_colors({**table, "state": ["IL", "IL"]}, levels=[*table])
