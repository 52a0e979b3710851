"""Every way to mark a cell as missing, through every function that takes parts."""

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample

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
