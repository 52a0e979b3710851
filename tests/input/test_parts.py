from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample

COUNTS = np.array([[200, 100, 250], [10, 240, 30], [0, 0, 7], [255, 255, 0]])
TABLE = dict(zip("abc", COUNTS.T.tolist(), strict=True))
FORMS = {
    "list": COUNTS.tolist(),
    "percent": 100 * plain.close(COUNTS),
    "tiny": COUNTS * 1e-300,
    "huge": COUNTS * 7e305,
    "masked": np.ma.array(COUNTS),
    **{
        t: COUNTS.astype(t)
        for t in ["uint8", "int16", "uint64", "f2", "f4", ">f8", "g", "O"]
    },
    **{
        f"pandas {t}": pd.DataFrame(TABLE, dtype=t)
        for t in [
            "int64",
            "UInt8",
            "Float32",
            "int64[pyarrow]",
            "double[pyarrow]",
            "object",
            "category",
        ]
    },
    "decimal": [[Decimal(int(n)) for n in row] for row in COUNTS],
    "dict": TABLE,
    "polars": pl.DataFrame(TABLE),
    "arrow": pa.table(TABLE),
    "records": pd.DataFrame(TABLE).to_records(index=False),
    "DataArray": xr.DataArray(COUNTS, dims=["row", "band"]),
    "Dataset": xr.Dataset({name: ("row", column) for name, column in TABLE.items()}),
}


def both_ways(parts, **options):
    """Color through colorize, and through compose, a norm and a colormap."""
    norm = tc.TernaryNorm(**options)
    packed = tc.TernaryColormap()(norm(tc.compose(parts)))
    return np.array([tc.colorize(parts, tc.TernaryNorm(**options)), packed])


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_colors(form):
    expected = plain.colors(COUNTS, plain.center(COUNTS))
    plain.assert_colors(both_ways(FORMS[form], center="mean"), expected, 0.3)


MISSING = {
    "nan": [[1, 2, 3], [np.nan, 2, 3]],
    "inf": [[1, 2, 3], [1, np.inf, 3]],
    "-inf": [[1, 2, 3], [1, 2, -np.inf]],
    "zeros": [[1, 2, 3], [0, 0, 0]],
    "None": [[1, 2, 3], [None, 2, 3]],
    "masked": np.ma.masked_equal([[1, 2, 3], [-9999, 2, 3]], -9999),
    "masked rows": [np.ma.array([1, 2, 3]), np.ma.masked_less([-9999, 2, 3], 0)],
    "NA": pd.DataFrame([[1, 2, 3], [pd.NA, 2, 3]], dtype="Int64"),
    "NA object": pd.DataFrame([[1, 2, 3], [pd.NA, 2, 3]]),
    "NA arrow": pd.DataFrame([[1, 2, 3], [None, 2, 3]], dtype="int64[pyarrow]"),
    "null": pl.DataFrame({"a": [1, None], "b": [2, 2], "c": [3, 3]}),
}


@pytest.mark.parametrize("kind", MISSING)
def test_missing_rows_are_bad_and_leave_the_center_alone(kind):
    colors = both_ways(MISSING[kind], center="mean")
    plain.assert_colors(colors[:, 0], plain.colors([1, 1, 1]))
    assert_array_equal(colors[:, 1], 0)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_negative_rounding_noise_is_zero(dtype):
    a = np.linspace(0.01, 0.99, 99)
    a, b = a.astype(dtype), a[::-1].astype(dtype)
    c = np.minimum(1 - a - b, 0)
    assert c.min() < 0
    assert_array_equal(tc.decompose(tc.compose(a, b, c))[:, 2], 0)


def test_positive_rounding_noise_does_not_drag_the_center():
    norm = tc.TernaryNorm("mean")
    tc.colorize([[0.7, 0.3, 1 - 0.7 - 0.3], [0.2, 0.3, 0.5]], norm)
    assert_allclose(
        norm.center, plain.center([[0.7, 0.3, 0], [0.2, 0.3, 0.5]]), rtol=1e-5
    )


def test_extremes_within_one_row():
    plain.assert_colors(both_ways([[1e300, 1e300, 1e-300]]), plain.colors([1, 1, 0]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([(-1, 2, 3)], r"part 1 of 3.*negative \(-1\).*position 0.*NaN"),
        (
            [[1, 1], [1e12, -9999], [1, 1e12]],
            r"part b is negative \(-9999\) at position 1",
        ),
        ([np.full((2, 2, 3), -9999)], r"position \(0, 0\)"),
        (
            [pd.DataFrame({"a": [1], "b": ["1,250"], "c": [1]})],
            "column 'b' holds '1,250'",
        ),
        (
            [pl.DataFrame({"a": ["1", "-"], "b": [1, 1], "c": [1, 1]})],
            "column 'a' holds '-'",
        ),
        ([[1], [1], pd.Series(["<5"], name="tax")], "column 'tax'.*'<5'"),
        ([np.ones((3, 5))], r"shape \(3, 5\).*axis=0"),
        ([np.ones((5, 4))], r"shape \(5, 4\)"),
        ([xr.DataArray(np.ones((3, 5)), dims=["band", "x"])], "axis='band'"),
        ([[[1, 2, 3], [1, 2]]], r"unequal shapes \[\(2,\), \(3,\)\]"),
        ([np.ones(2), np.ones(2), np.ones((2, 1))], r"\(2,\).*\(2, 1\)"),
        ([pd.DataFrame({"id": [1], **dict.fromkeys("abc", 1)})], "4 columns"),
        ([pd.Series([1], ["x"]), pd.Series([1], ["y"]), [1]], "different indexes.*'x'"),
        ([pd.Series(1, [0, 0, 1]), pd.Series(1, [0, 1, 0]), [1] * 3], "labels repeat"),
        (
            [xr.DataArray([1], dims="x"), xr.DataArray([1], dims="y"), [1]],
            "different dimensions",
        ),
    ],
)
def test_errors_say_what_and_where(arguments, message):
    with pytest.raises(ValueError, match=message):
        tc.compose(*arguments)


def test_position_of_a_negative_beyond_the_first_block():
    parts = np.ones((400, 200, 3))
    parts[350, 17, 2] = -4
    with pytest.raises(ValueError, match=r"part 3 of 3.*position \(350, 17\)"):
        tc.colorize(parts)


def test_wrong_calls_are_type_errors():
    with pytest.raises(TypeError, match=r"compose\(a, b, c\)"):
        tc.compose([1], [2])
    with pytest.raises(TypeError, match="complex"):
        tc.compose(np.ones(3, complex))


def test_pandas_is_matched_by_label_and_keeps_its_index():
    table = pd.DataFrame(TABLE, index=list("wxyz"))
    columns = [table.a, table.b[::-1], table.c.sort_values()]
    for values in (
        tc.compose(*columns),
        tc.compose(columns, axis=0),
        tc.compose(table.T, axis=0),
    ):
        assert list(values.index) == list("wxyz")
        assert_allclose(tc.decompose(values), plain.close(COUNTS), rtol=1e-5)
    wide = tc.compose(table, table.iloc[::-1, ::-1], table + 1)
    assert list(wide.columns) == list("abc")
    assert_array_equal(wide, tc.compose(COUNTS, COUNTS, COUNTS + 1))


def test_xarray_is_matched_by_label_and_keeps_its_coordinates():
    cube = xr.DataArray(sample(4, 4), {"y": [1, 2, 3, 4]}, ["y", "x", "band"])
    a, b, c = (cube.isel(band=i) for i in range(3))
    for values in tc.compose(a, b.T, c[::-1]), tc.compose(cube.T, axis="band").T:
        assert values.dims == ("y", "x")
        assert list(values.y) == [1, 2, 3, 4]
        assert_array_equal(values, tc.compose(cube.values))
    assert tc.colorize(cube).dims == ("y", "x", "rgba")


@pytest.mark.parametrize("shape", [(0,), (0, 4), (), (2, 70_000), (70, 3, 400)])
def test_any_leading_shape_and_memory_order(shape):
    parts = sample(*shape) if shape else sample(1)[0]
    bands = np.asfortranarray(np.moveaxis(parts, -1, 0))
    bands.flags.writeable = False
    assert_allclose(tc.decompose(tc.compose(bands, axis=0)), parts, rtol=1e-5)
    assert tc.colorize(bands, axis=0).shape == (*shape, 4)


def test_the_callers_data_stay_as_they_are():
    parts = np.ma.masked_equal(
        [[1.0, -1e-17, 3], [np.inf, 1, 1], [0, 0, 0], [9, 9, 7]], 7
    )
    before = parts.copy()
    for function in tc.compose, tc.colorize, tc.hex_colors, tc.simplex.close:
        function(parts)
    assert_array_equal(parts.data, before.data)
    assert_array_equal(parts.mask, before.mask)
