import dask
import dask.array as da
import numpy as np
import pytest
import xarray as xr
from dask.distributed import Client
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample

# The chunks differ, so a center for each would show.
PARTS = sample(60, 50) * np.linspace([9, 1, 1], [1, 1, 9], 60)[:, None]
PARTS[:20, :25] = np.nan
NORMS = [
    lambda: tc.TernaryNorm("mean"),
    lambda: tc.TernaryNorm("pooled", "auto"),
    lambda: tc.TernaryNorm((1, 2, 3), breaks=5),
    lambda: tc.SextantNorm("mean"),
]


def forbid(*args, **kwargs):
    raise AssertionError("computed too early")


@pytest.mark.slow
def test_a_cluster_gives_the_in_memory_result():
    bands = da.from_array(np.moveaxis(PARTS, -1, 0), chunks=(1, 20, 25))
    cube = xr.DataArray(bands, {"y": np.arange(60)}, ["band", "y", "x"])
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with Client(
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        **options,
    ):
        for make in NORMS:
            with dask.config.set(scheduler=forbid):
                lazy = tc.colorize(cube, make(), axis="band", bytes=True)
            assert lazy.dims == ("y", "x", "rgba")
            assert lazy.dtype == np.uint8
            assert lazy.chunks == ((20, 20, 20), (25, 25), (4,))
            assert_array_equal(lazy.compute(), tc.colorize(PARTS, make(), bytes=True))


def test_the_norm_learns_from_the_first_array_when_asked():
    norm = tc.TernaryNorm("mean")
    with dask.config.set(scheduler=forbid):
        tc.colorize(da.from_array(PARTS, chunks=20), norm)
        later = tc.colorize(da.ones((2, 3)), norm)
    center = plain.center(PARTS[~np.isnan(PARTS[..., 0])])
    assert_allclose(norm.center, center, rtol=1e-5)
    norm.center = None
    plain.assert_colors(later.compute(), plain.colors([1, 1, 1], center))


def test_alpha_and_masks():
    masked = np.ma.masked_equal(np.nan_to_num(PARTS, nan=-9999), -9999)
    alpha = np.random.default_rng(0).random((60, 50))
    lazy = tc.colorize(da.from_array(masked, chunks=17), alpha=alpha)
    assert_array_equal(lazy.compute(), tc.colorize(PARTS, alpha=alpha))


def test_errors():
    with pytest.raises(ValueError, match="axis=0"):
        tc.colorize(da.ones((3, 5, 5)))
    with pytest.raises(ValueError, match="negative"):
        tc.colorize(-da.ones((5, 3))).compute()


def test_names_are_checked_as_in_memory():
    cube = xr.DataArray([[10, 20, 70]], {"band": list("abc")}, ["i", "band"]).chunk()
    with pytest.raises(ValueError, match="same order"):
        tc.colorize(cube, tc.TernaryNorm({"c": 70, "b": 20, "a": 10}))
    norm = tc.TernaryNorm("mean")
    with dask.config.set(scheduler=forbid):
        lazy = tc.colorize(cube, norm)
        with pytest.raises(ValueError, match="same order"):
            tc.colorize(cube[:, ::-1], norm)
    with pytest.raises(ValueError, match="same order"):
        tc.colorize(cube[:, ::-1].compute(), norm)
    plain.assert_colors(lazy.values, plain.colors([1, 1, 1]))


def test_data_that_prove_bad_teach_nothing():
    for ask in False, True:
        norm = tc.TernaryNorm("mean")
        tc.colorize(-da.ones((5, 3)), norm)
        if ask:
            with pytest.raises(ValueError, match="negative"):
                _ = norm.center
        tc.colorize([1, 1, 2], norm)
        assert_allclose(norm.center, [0.25, 0.25, 0.5], rtol=1e-5)


def test_a_lazy_alpha_with_a_fill_value():
    cube = xr.DataArray(PARTS[30:34, :2], dims=["y", "x", "band"])
    alpha = xr.DataArray([[0.5, 9, 1, 0]] * 2, dims=["x", "y"], attrs={"nodata": 9})
    for opacity in alpha, alpha.chunk(1):
        lazy = tc.colorize(cube.chunk(2), alpha=opacity)
        assert_array_equal(lazy[:, 0, 3], [0.5, 0, 1, 0])


@pytest.mark.parametrize("mixed", [False, True])
def test_a_lazy_dataset_stays_lazy(mixed):
    counts = np.random.default_rng(0).integers(1, 250, (4, 6, 3))
    counts[0, 0, 0], counts[1, 1, 1], counts[2, 2, 2] = 255, 300, 251
    dims, signed = ("y", "x"), counts[..., 0].astype("u1").view("i1")
    bands = {
        "a": (dims, signed, {"_Unsigned": "true", "_FillValue": -1}),
        "b": (dims[::-1], counts[..., 1].T.astype("f4"), {"valid_max": 299}),
        "c": (dims, counts[..., 2]),
    }
    lazy = xr.Dataset(bands, {"x": np.arange(6)}).chunk(x=4)
    data = {**lazy, "c": lazy.c.compute()} if mixed else lazy
    norm = tc.TernaryNorm("pooled")
    with dask.config.set(scheduler=forbid):
        rgba = tc.colorize(data, norm, nodata=251)
    assert rgba.chunks
    assert rgba.dims == ("y", "x", "rgba")
    assert_array_equal(rgba.x, np.arange(6))
    counts[[0, 1, 2], [0, 1, 2]] = 0
    center = plain.close(counts.sum(axis=(0, 1)))
    assert_allclose(rgba, tc.colorize(counts, center=center), atol=1e-5)
    with pytest.raises(ValueError, match="Use the same order"):
        tc.colorize(lazy[["c", "a", "b"]], norm)
