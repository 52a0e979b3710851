import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from mpl_tricolore._input.arrays import read_amounts
from tests.support import plain
from tests.support.data import sample


def missing(*parts, **options):
    return np.isnan(np.asarray(tc.compose(*parts, **options))).tolist()


def bands(value, dtype, **attrs):
    return xr.DataArray(np.array([[1, 2, 3], [4, value, 6]], dtype), attrs=attrs)


@pytest.mark.parametrize(
    "cube",
    [
        bands(255, "u1", nodata=255.0),
        bands(255, "u1", nodata="255"),
        bands(255, "u1", nodatavals=(255, 255, 255)),
        bands(254, "u1", _FillValue=255, missing_value=np.array([253, 254])),
        bands(9.96921e36, "f4", _FillValue=9.969209968386869e36),
        bands(1e20, "f4", _FillValue=1e20).astype(float),
        bands(np.finfo("f4").max, "f8", nodata=3.402823e38),
        bands(np.finfo("f8").min, "f8", nodata=np.finfo("f8").min),
        bands(np.nan, "f4", _FillValue=np.nan),
        bands("-99", object, missing_value=-99),
    ],
)
def test_a_fill_in_one_band_makes_the_cell_missing(cube):
    before = cube.copy(deep=True)
    assert missing(cube) == [False, True]
    assert missing(cube.chunk()) == [False, True]
    assert missing([cube[:, i] for i in range(3)], axis=0) == [False, True]
    xr.testing.assert_identical(cube, before)


@pytest.mark.parametrize("fill", [-1, 255.5, 511, 1e300, np.nan, None, "none"])
def test_a_fill_that_the_dtype_cannot_hold_matches_nothing(fill):
    assert missing(bands(255, "u1", nodata=fill)) == [False, False]


def test_a_declared_zero_is_a_share_unless_it_is_passed():
    cube = xr.DataArray([[0, 4, 6], [0, 0, 0]], attrs={"_FillValue": 0})
    assert missing(cube) == [False, True]
    assert missing(cube, nodata=0) == [True, True]


def test_nodata_adds_to_fills_and_masks():
    rows = [[255, 1, 1], [1, 254, 1], [1, 1, 253], [1, 1, 1]]
    expected = [True, True, True, False]
    assert (
        missing(xr.DataArray(rows, attrs={"nodata": 255}), nodata=[253, 254])
        == expected
    )
    masked = np.ma.masked_equal(rows, 255)
    assert missing(masked, nodata=(253, 254)) == expected
    assert masked.mask.sum() == 1


def test_each_variable_has_its_own_fill_and_that_of_its_dataset():
    data = xr.Dataset({name: ("row", [7, 8, 9]) for name in "abc"}, attrs={"nodata": 9})
    data["b"].attrs["_FillValue"] = 7
    assert missing(data) == [True, False, True]


def test_what_is_not_a_declaration():
    decoded = bands(255, "f4")
    decoded.encoding["_FillValue"] = 255
    assert missing(decoded) == [False, False]
    assert missing(np.ma.array([[1, 2, 3]], fill_value=2)) == [False]
    assert missing(pd.DataFrame({"nodata": [5], "b": [5], "c": [1]})) == [False]


def test_fills_that_differ_by_band_are_named():
    with pytest.raises(ValueError, match="each band"):
        tc.compose(bands(5, "u1", nodatavals=(255, 5, 255)))


def test_masks_of_dask_arrays_in_a_list():
    band = da.ma.masked_equal(da.from_array([1, 99]), 99)
    assert missing([band, [1, 1], [1, 1]], axis=0) == [False, True]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("options", [{}, {"masked": True}, {"chunks": {"x": 1}}])
def test_a_geotiff(tmp_path, options):
    rioxarray = pytest.importorskip("rioxarray")
    values = np.full((3, 2, 2), 255, "u1")
    values[:, 0, 0] = 60, 10, 30
    cube = xr.DataArray(values, {"y": [7.5, 6.5], "x": [2.5, 3.5]}, ["band", "y", "x"])
    cube.rio.write_nodata(255).rio.write_crs(4326).rio.to_raster(tmp_path / "a.tif")
    norm = tc.TernaryNorm("mean")
    with rioxarray.open_rasterio(tmp_path / "a.tif", **options) as opened:
        assert_array_equal(
            tc.colorize(opened, norm, axis="band")[..., 3], [[1, 0], [0, 0]]
        )
        assert_allclose(norm.center, [0.6, 0.1, 0.3], rtol=1e-5)


def test_scales_matter_only_if_they_differ():
    a, b, c = (xr.DataArray([1], attrs={"scale_factor": s}) for s in (0.1, 0.1, 0.01))
    tc.compose(a, b, b)
    with pytest.warns(UserWarning, match="scale_factor=0.01 and 0.1"):
        tc.compose(a, b, c)


def test_noise_in_amounts_is_zero_but_a_code_is_not():
    assert_array_equal(read_amounts([1 - 0.9 - 0.1, 100 - 99.9 - 0.1], "c"), 0)
    with pytest.raises(ValueError, match=r"negative \(-1\) at position 1"):
        read_amounts(np.array([3e8, -1], "f4"), "c")


COUNTS = 1 + (200 * sample(4, 6)).astype(np.uint8)
GONE = np.zeros((4, 6), bool)
GONE[0], GONE[2, 3] = True, True
FILLED = COUNTS.copy()
FILLED[0], FILLED[2, 3, 1] = 255, 255
CLEAN = np.where(GONE[..., None], np.nan, COUNTS)
MASKED = np.ma.masked_equal(FILLED, 255)


def lazy(array):
    return da.from_array(array, chunks=(2, 4, 1), asarray=False)


KINDS = {
    "argument": (FILLED, 255),
    "several": (FILLED, [-9, 255]),
    "lazy argument": (lazy(FILLED), 255),
    "mask": (MASKED, None),
    "lazy mask": (lazy(MASKED), None),
    **{
        f"{name}, {type(data).__name__}": (xr.DataArray(data, attrs={name: 255}), None)
        for name in ("_FillValue", "missing_value", "nodata")
        for data in (FILLED, lazy(FILLED))
    },
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("function", [tc.colorize, tc.hex_colors, tc.classify])
def test_missing_cells_are_not_colored_and_do_not_move_the_center(function, kind):
    parts, nodata = KINDS[kind]
    norm = tc.TernaryNorm("mean", breaks=5)
    result = np.asarray(function(parts, norm, nodata=nodata))
    assert_allclose(norm.center, plain.center(COUNTS[~GONE]), rtol=1e-5)
    assert_array_equal(result, function(CLEAN, norm))
    assert (result[GONE] == function([0, 0, 0], norm)).all()


@pytest.mark.parametrize("kind", KINDS)
def test_compose(kind):
    parts, nodata = KINDS[kind]
    separate = [parts[..., i] for i in range(3)]
    for values in (
        tc.compose(parts, nodata=nodata),
        tc.compose(*separate, nodata=nodata),
    ):
        assert_allclose(tc.decompose(values), plain.close(CLEAN), rtol=1e-5)
    assert (FILLED[0] == 255).all()


@pytest.mark.parametrize("parts", [FILLED, lazy(FILLED)])
def test_nodata_must_be_a_number(parts):
    with pytest.raises(TypeError, match="nodata='255'"):
        tc.colorize(parts, nodata="255")


BLANKS = {
    "x": [1, 2],
    "y": [1, 1],
    "a": [5, None],
    "b": [None, 3],
    "c": [1, 2],
    "d": [4, 4],
}
CUBE = np.array([[[5, np.nan, 1, 4], [np.nan, 3, 2, 4]]])
SUMS = {"A": ["a", "b"], "C": "c", "D": "d"}
GROUPS = {"period": "x", "age": "y", "group": "g", "groups": SUMS}
LABELS = {"y": [1], "x": [2000, 2001], "g": list("abcd")}


@pytest.mark.parametrize(
    ("data", "plot", "options"),
    [
        *(
            (data, tc.heatmap, {"x": "x", "y": "y", "parts": SUMS})
            for data in (
                BLANKS,
                pd.DataFrame(BLANKS).convert_dtypes().rename(columns=" {}".format),
                pa.table(BLANKS),
                pd.DataFrame(BLANKS).to_xarray(),
            )
        ),
        (xr.DataArray(CUBE, LABELS), tc.lexis.surface, GROUPS),
        (xr.DataArray(CUBE, LABELS).to_series(), tc.lexis.surface, GROUPS),
        (
            CUBE,
            tc.lexis.surface,
            GROUPS | {"period": LABELS["x"], "age": [1], "group": LABELS["g"]},
        ),
    ],
)
def test_the_line_for_blanks_in_a_sum_runs_on_any_kind_of_data(data, plot, options):
    with pytest.warns(UserWarning, match="2 of 2 .* missing") as caught:
        plot(data, key=False, **options)
    scope = {"data": data, "np": np, "pd": pd}
    exec(str(caught[0].message).split("there: ")[1], scope)
    ax = plot(scope["data"], key=False, ax=plt.figure().gca(), **options)
    found = tc.decompose(ax.collections[0].get_array()).reshape(2, 3)
    np.testing.assert_allclose(found * [[10], [9]], [[5, 1, 4], [3, 2, 4]], rtol=1e-4)


def test_no_line_is_offered_where_it_would_not_help():
    for blank, nodata in ("", None), (-9, -9):
        table = pd.DataFrame(BLANKS | {"a": [5, blank], "b": [1, 3]})
        with pytest.warns(UserWarning, match=r"1 of 2 rows.*write 0 there\.$"):
            tc.heatmap(table, x="x", y="y", parts=SUMS, nodata=nodata, key=False)
