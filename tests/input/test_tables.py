import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from mpl_tricolore._input.tables import factorize

TEXT = ["b", None, " a", "b ", "", "a"]


@pytest.mark.parametrize(
    "column",
    [
        TEXT,
        np.array([text or "" for text in TEXT]),
        np.ma.masked_equal([text or "?" for text in TEXT], "?"),
        pd.Series(TEXT),
        pd.Series(TEXT, dtype=object),
        pl.Series(TEXT),
        pl.Series(TEXT, dtype=pl.Categorical),
        pa.chunked_array([TEXT[:2], TEXT[2:]]),
        pa.array(TEXT).dictionary_encode(),
    ],
)
def test_text_in_order_of_appearance(column):
    codes, labels = factorize(column)
    assert (codes.tolist(), labels) == ([0, -1, 1, 0, -1, 1], ["b", "a"])


def test_a_declared_order_is_kept_without_unused_labels():
    order, cells = ["low", "mid", "high"], ["high", None, "low"]
    for column in pd.Categorical(cells, order), pl.Series(cells, dtype=pl.Enum(order)):
        codes, labels = factorize(column)
        assert (codes.tolist(), labels) == ([1, -1, 0], ["low", "high"])


@pytest.mark.parametrize("dtype", ["i1", "u1", "i8", "u8", "f4", "U4", "?"])
@pytest.mark.parametrize("kind", [np.asarray, pl.Series])
def test_long_columns_with_rare_labels_agree_with_pandas(dtype, kind):
    values = np.random.default_rng(0).integers(0, 4, 30_000) * 3
    values[[20_001, 29_998]] = -128, 127
    values = values.astype(dtype)
    codes, labels = factorize(kind(values))
    expected, distinct = pd.factorize(values)
    assert np.array_equal(codes, expected)
    assert labels == distinct.tolist()


def test_dates_and_missing_numbers():
    codes, labels = factorize(np.array(["2020", "NaT", "2020"], "M8[ns]"))
    assert (codes.tolist(), labels) == ([0, -1, 0], [datetime.datetime(2020, 1, 1)])
    assert factorize(np.array([np.nan, 1.5, np.nan]))[0].tolist() == [-1, 0, -1]
    assert factorize(np.array([]))[1] == []
