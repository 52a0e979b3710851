import pandas as pd
import polars as pl
import pytest
import xarray as xr

from mpl_tricolore._input.names import (
    names_of,
    order_by_name,
    order_by_stem,
    read_labels,
)
from mpl_tricolore._mpl.text import literal

NAMES = ["young", "working", "old"]


def test_whatever_has_names_gives_them():
    row = dict.fromkeys(NAMES, 1)
    array = xr.DataArray([1, 1, 1], {"band": NAMES})
    for value in row, pd.Series(row), pd.DataFrame([row]), pl.DataFrame([row]), array:
        assert names_of(value) == tuple(NAMES)
    assert names_of([1, 2, 3]) is None


def test_order_by_name():
    assert order_by_name(list("cab"), list("abc"), "These", "those") == [1, 2, 0]
    assert order_by_name(list("xbz"), list("abc"), "These", "those") is None
    with pytest.raises(ValueError, match=r"These \['B', 'x', 'c'\] do not match those"):
        order_by_name(list("Bxc"), list("abc"), "These", "those")


@pytest.mark.parametrize(
    ("earlier", "now"),
    [
        ("{}_2010", "{}"),
        ("{}2010", "{}2020"),
        ("2010 {} (%)", "2020 {} (%)"),
        ("prev_{}", "{}_now"),
        ("pop_{}_t0", "pop_{}"),
    ],
)
@pytest.mark.parametrize("stems", [NAMES, ["0-14 ", "15-64 ", "65+ "]])
def test_earlier_columns_pair_by_their_stems(earlier, now, stems):
    given = [earlier.format(stems[i]) for i in (2, 0, 1)]
    assert order_by_stem(given, [now.format(s) for s in stems], "before") == [1, 2, 0]


def test_columns_without_stems_pair_by_position():
    assert order_by_stem(list("zyx"), NAMES, "before") == [0, 1, 2]
    with pytest.warns(UserWarning, match="another order"):
        assert order_by_stem(["old0", "adult0", "young0"], NAMES, "b") == [0, 1, 2]
    with pytest.warns(UserWarning, match="another order"):
        assert order_by_stem(["y3", "y2", "y1"], ["x1", "x2", "x3"], "b") == [0, 1, 2]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["A", "$x$", "C"], ("A", "$x$", "C")),
        (["Old", "Young", "Working"], ("Young", "Working", "Old")),
        ({"old": "65+"}, ("young", "working", "65+")),
        (pd.Series(list("cab"), ["old", "young", "working"]), ("a", "b", "c")),
        (pd.Series(list("cab")), ("c", "a", "b")),
        ({"old": "c", "x": "", "y": "", "z": ""}, ("young", "working", "c")),
    ],
)
def test_labels(labels, expected):
    assert read_labels(labels, NAMES, write=literal) == expected


def test_labels_that_miss_their_parts():
    with pytest.raises(ValueError, match=r"'yung'.*mean 'young'"):
        read_labels({"yung": "0-14", "old": "65+"}, NAMES)
    with pytest.raises(ValueError, match="no names"):
        read_labels({"old": "65+"}, None)
    with pytest.warns(UserWarning, match="name of another"):
        read_labels(["Old", "Adults", "Children"], NAMES)


@pytest.mark.parametrize(
    ("before", "parts", "order"),
    [
        ("liblag conlag lablag", "con lab lib", [1, 2, 0]),
        ("LAGLIB LAGCON LAGLAB", "con lab lib", [1, 2, 0]),
        ("liblag conlag lablag", "connow labnow libnow", [1, 2, 0]),
        ("liblag lablag", "lab lib", [1, 0]),
        ("femalelag malelag", "male female", [1, 0]),
        ("conold lablag libthen", "con lab lib", [0, 1, 2]),
        ("v40 v50 v60", "v10 v20 v30", [0, 1, 2]),
        ("cats dogs mice", "a b c", [0, 1, 2]),
    ],
)
def test_names_that_are_run_together_are_paired(before, parts, order):
    assert order_by_stem(before.split(), parts.split(), "before") == order


def test_parts_names_with_unlike_additions_in_another_order_warn():
    with pytest.warns(UserWarning, match="another order.*paired by position"):
        order_by_stem(["libold", "conlag", "prevlab"], ["con", "lab", "lib"], "before")
