import io
import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import nan
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore._input.arrays import read_floats
from mpl_tricolore._input.positions import read_positions, read_times


def read(column):
    return read_floats(column, "column 'a'")


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (["12,5", "1,250", "3"], [12.5, 1.25, 3]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["1250,125", "1,250"], [1250.125, 1.25]),
        (["1,250", "1,234,567"], [1250, 1234567]),
        (["1,250", "3.5"], [1250, 3.5]),
        (["1.250", "3,5", "1.234.567,8"], [1250, 3.5, 1234567.8]),
        (["1.250", "2.375"], [1.25, 2.375]),
        (["1.250", "0.375", "980", ":"], [1.25, 0.375, 980, nan]),
        (["12,34,567"], [1234567]),
        (["1 234", "1\xa0234,5", "1\u202f234", "1’234"], [1234, 1234.5, 1234, 1234]),
        (["45 %", "4,5%", "%5", 0, "30"], [45, 4.5, 5, 0, 30]),
        (["$1,250.50", "$3"], [1250.5, 3]),
        (["12.3 e", "4 bep", "5 (p)", "6 [r]", "7*"], [12.3, 4, 5, 6, 7]),
        ([":", ": ", ": c", ".", "..", "…", "", " ", "n/a", "#N/A"], [nan] * 10),
        (["１２．５", "#DIV/0!"], [12.5, nan]),
        (["1,5E-3", "−2", "+3", "'4"], [0.0015, -2, 3, 4]),
        ([1.234, "12,5", None, pd.NA, b"7,5"], [1.234, 12.5, nan, nan, 7.5]),
    ],
)
def test_text_with_one_reading(column, expected):
    assert_allclose(read(column), expected)


@given(
    st.lists(st.integers(0, 10**11), min_size=1, max_size=5),
    st.sampled_from([",.", ".,", " ,", " .", "'."]),
)
def test_any_locale_reads_back(cents, marks):
    spell = str.maketrans(",.", marks)
    column = [f"{n / 100:,.2f}".translate(spell) for n in cents]
    assert_allclose(read(column), np.divide(cents, 100))


def remedies(message):
    """Find the lines of code that a message offers."""
    return re.findall(r"column(?:\.[a-z.]+\((?:'[^']*'|[^()'])*\))+", message)


HOLDERS = {
    "pandas": pd.Series,
    "polars": pl.Series,
    "category": lambda cells: pd.Series(cells, dtype="category"),
    "Categorical": lambda cells: pl.Series(cells, dtype=pl.Categorical),
    "Enum": lambda cells: pl.Series(cells, dtype=pl.Enum(cells)),
}


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize(
    ("column", "readings"),
    [
        (["1,250", "2,500", "98"], [[1250, 2500, 98], [1.25, 2.5, 98]]),
        (["1,250 e", ":"], [[1250, nan], [1.25, nan]]),
        (["1.250", "980"], [[1250, 980], [1.25, 980]]),
        (["1.250", ".."], [[1250, nan], [1.25, nan]]),
        (["-", "2", " – "], [[0, 2, 0], [nan, 2, nan]]),
        (["<0.01", "2"], [[0.005, 2], [nan, 2]]),
        (["< 5", "1,5", ">90"], [[2.5, 1.5, 90], [nan, 1.5, nan]]),
        (["<2.25", "12"], [[1.125, 12], [nan, 12]]),
        (["12,5", "3.5"], [[12.5, 3.5]]),
        (["x", "2"], [[nan, 2]]),
        *(
            ([text, "12.5"], [[0, 12.5], [nan, 12.5]])
            for text in ["n.d.", "nd", "ND", "N.D.", "n/d", "bdl", "b.d.l.", "tr."]
        ),
        (["n.d.", "1,5", "ND "], [[0, 1.5, 0], [nan, 1.5, nan]]),
        (["<LOD", "n.d.", "-", "Trace", "2"], [[0, 0, 0, 0, 2], [nan] * 4 + [2]]),
        (["45%", "0.5"], [[45, 0.5]]),
    ],
)
def test_each_remedy_works(holder, column, readings):
    series = HOLDERS[holder](column)
    with pytest.raises((ValueError, UserWarning), match="column 'a' holds") as caught:
        read(series)
    lines = remedies(str(caught.value))
    for line, expected in zip(lines, readings, strict=True):
        assert_allclose(read(eval(line, {"column": series})), expected)


def test_not_detected_stays_missing():
    with pytest.warns(UserWarning, match="'n.d.' in 2 of 3 cells.*not detected"):
        assert_allclose(read(["n.d.", "12.5", "ND"]), [nan, 12.5, nan])


@pytest.mark.parametrize(
    "names", [["ND"], ["ND", "SD"], pd.Categorical(["1", "ND"], ["1", "ND"])]
)
def test_nd_among_names_is_a_name(names):
    assert read_positions(pd.Series(names), "x").labels == tuple(names)


@pytest.mark.parametrize("odd", ["ND", "ALL", "-", "<0.5"])
def test_a_series_keeps_a_name_among_its_numbers(odd):
    with pytest.warns(UserWarning, match="among numbers"):
        assert set(read_times(["1", "2", odd], "x").labels) == {"1", "2", odd}


def test_the_remedy_keeps_numbers_among_the_text():
    series = pd.Series(["1,5", "2.5", 980])
    with pytest.raises(ValueError, match="decimal comma") as caught:
        read(series)
    (line,) = remedies(str(caught.value))
    assert_allclose(read(eval(line, {"column": series})), [1.5, 2.5, 980])


@pytest.mark.parametrize(("option", "value"), [("thousands", 1250), ("decimal", 1.25)])
def test_the_remedy_for_read_csv_works(option, value):
    with pytest.raises(ValueError, match=f"{option}=','"):
        read(["1,250"])
    data = pd.read_csv(io.StringIO("a;b\n1,250;1\n"), sep=";", **{option: ","})
    assert_allclose(read(data.a), [value])


@pytest.mark.parametrize(
    "text", ["12 kg", "5k", "3b", "2 bn", "1 2", "1,2,3", "5-9", "2020-01-01", "(12)"]
)
def test_other_text_is_named(text):
    with pytest.raises(ValueError, match=f"{re.escape(text)}' at position 1"):
        read(["1", text])


def test_each_part_of_an_array_decides_for_itself():
    rows = [["1,5", "1,000.5", "2"], ["1,250", "1,250", "2"]]
    assert_allclose(tc.simplex.close(rows)[1], np.divide([1.25, 1250, 2], 1253.25))


def test_mixed_units():
    with pytest.raises(ValueError, match=r"'\$5'.*'5 €'"):
        read(["$5", "5 €"])
    with pytest.raises(ValueError, match=r"'a' holds percentages.*'b' holds shares"):
        tc.compose({"a": ["45%"], "b": [0.3], "c": [0.25]})
    shares = tc.simplex.close({"a": ["99.5%"], "b": [0.3], "c": [0.2]})
    assert_allclose(shares, [[0.995, 0.003, 0.002]])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["x", "F", "1,234.5E"], [nan, nan, 1234.5]),
        (["12e", "1e3", 15], [12, 1000, 15]),
        (["7 E", "x", "12E"], [7, nan, 12]),
    ],
)
def test_the_remedies_for_flags_keep_the_flagged_numbers(cells, expected):
    column = pd.Series(cells)
    for _ in range(2):
        try:
            read(column)
        except ValueError as error:
            remedy = re.search(r"column\.\w.*\)", str(error))[0]
            column = eval(remedy, {"column": column})
    assert_allclose(read(column), expected)
