"""The kinds of raster that imshow takes, and where their cells go."""

import io
import tracemalloc

import cartopy.crs as ccrs
import dask
import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from dask.diagnostics import ProgressBar
from matplotlib.colors import Normalize

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.plots.imshow.screen import (
    assert_shows,
    block_sums,
    counts,
    pixels,
    screen,
    show,
)
from tests.support.figures import colors_at, status_bar

BANDS = ["K", "Th", "U"]
# rioxarray multiplies affine transforms in a way that is to be deprecated.
pytestmark = pytest.mark.filterwarnings("ignore:Use `@` matmul")


def labeled(parts, **coords):
    return xr.DataArray(parts, {"band": BANDS, **coords}, ("y", "x", "band"))


def assert_at(ax, points, parts):
    assert_shows(255 * colors_at(ax, points), np.reshape(parts, (-1, 3)))


@pytest.mark.usefixtures("large")
@pytest.mark.parametrize(
    "form",
    [
        lambda p: (np.moveaxis(p, -1, 1), {"axis": 1}),
        lambda p: (list(np.moveaxis(p, -1, 0)), {"axis": 0}),
        lambda p: (dict(zip(BANDS, np.moveaxis(p, -1, 0), strict=True)), {}),
        lambda p: (p.tolist(), {}),
        lambda p: (labeled(p).transpose("band", "x", "y"), {}),
        lambda p: (labeled(p).expand_dims(time=1), {"axis": "band"}),
        lambda p: (labeled(p).to_dataset("band").chunk(x=33), {}),
        lambda p: (da.from_array(p, ((7, 0, 53), 45, 1)), {}),
        lambda p: (
            da.ma.masked_equal(da.from_array(np.nan_to_num(p, nan=7), 40), 7),
            {},
        ),
        lambda p: (labeled(np.nan_to_num(p, nan=-1)).assign_attrs(_FillValue=-1), {}),
    ],
)
def test_every_form_gives_the_same_pixels(form):
    parts = counts(60, 80)
    parts[10:30:2, 5:] = np.nan
    given, options = form(parts)
    assert_shows(pixels(show(given, 16, 15, **options)), block_sums(parts, 15, 16))


@pytest.mark.usefixtures("large")
def test_a_huge_raster_is_read_once_and_then_only_for_a_zoom(monkeypatch):
    monkeypatch.setattr("mpl_tricolore._plots.imshow.raster._MAX_CELLS_REREAD", 9999)
    parts, read = counts(120, 120) + 0.1, []

    def note(block, block_id=None):
        read.append(block_id[:2])
        return block

    lazy = da.from_array(parts, (40, 40, 3)).map_blocks(note, meta=parts[:0])
    norm, bar = tc.TernaryNorm(center="mean"), io.StringIO()
    with ProgressBar(out=bar, dt=0.001):
        ax = show(lazy, 5, 5, norm=norm, fade=np.ones((120, 120)))
    assert "100%" in bar.getvalue()
    assert_shows(pixels(ax), block_sums(parts, 5, 5), norm)
    assert len(read) == len(set(read)) == 9
    np.testing.assert_allclose(
        norm.center, tc.simplex.center(parts.reshape(-1, 3)), 1e-5
    )

    read.clear()
    ax.set(xlim=(69.5, 89.5), ylim=(19.5, -0.5))
    assert_shows(pixels(ax), block_sums(parts[:20, 70:90], 5, 5), norm)
    status_bar(ax, (80, 10))
    assert sorted(read) == [(0, 1), (0, 2)]


@pytest.mark.usefixtures("large")
def test_a_distributed_cluster_does_the_work():
    from distributed import Client, LocalCluster

    parts = counts(60, 60) + 0.1
    norm = tc.TernaryNorm(center="pooled", spread="auto")
    options = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1"}
    with (
        LocalCluster(n_workers=1, dashboard_address=None, **options) as cluster,
        Client(cluster),
    ):
        found = pixels(show(da.from_array(parts, 30), 12, 12, norm=norm))
        assert cluster.workers[0].state.executed_count > 0
    np.testing.assert_allclose(norm.center, parts.sum((0, 1)) / parts.sum(), rtol=1e-5)
    assert_shows(found, block_sums(parts, 12, 12), norm)


def test_dask_reports_a_bad_cell_by_its_place_in_the_whole():
    parts = counts(20, 20)
    parts[13, 17, 2] = -1
    with (
        dask.config.set(scheduler="sync"),
        pytest.raises(ValueError, match=r"position \(13, 17\)"),
    ):
        tc.imshow(da.from_array(parts, 8))


def test_a_memory_map_is_never_copied(tmp_path, monkeypatch):
    monkeypatch.setattr("mpl_tricolore._plots.imshow.raster._OVERVIEW_CELLS", 10_000)
    monkeypatch.setattr("mpl_tricolore._plots.imshow.tiles._TILE_CELLS", 2**15)
    parts = np.memmap(tmp_path / "bands", np.uint16, "w+", shape=(3, 1200, 2000))
    parts[:] = np.reshape([1, 2, 5], (3, 1, 1))
    parts[0, :600] = 255
    tracemalloc.start()
    try:
        found = pixels(show(parts, 1, 2, axis=0, nodata=255))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert_shows(found, [[[0, 0, 0]], [[1, 2, 5]]])
    assert peak < parts.nbytes / 2


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ([10, 20, 30, 40], [5, 3, 1]),
        ([40, 30, 20, 10], [1, 3, 5]),
        ([1, 2, 4, 12], [9, 8, 1]),
    ],
)
def test_cells_lie_at_their_coordinates(x, y):
    parts = counts(3, 4)
    array = labeled(parts, x=("x", x, {"long_name": "Easting", "units": "km"}), y=y)
    ax = tc.imshow(array, ax=screen(200, 200), key=False)
    assert_at(ax, np.stack(np.meshgrid(x, y), axis=-1), parts)
    halfway = (x[2] + x[3]) / 2 + np.sign(x[3] - x[2]) * np.array([-0.3, 0.3])
    assert_at(ax, [(place, y[1]) for place in halfway], parts[1, 2:])
    assert not ax.xaxis_inverted()
    assert not ax.yaxis_inverted()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Easting (km)", "y")
    assert get_key_options(ax.images[0]).labels == tuple(BANDS)


def test_dates_are_placed_and_disorder_is_refused():
    days = np.arange("2020-01-01", "2020-01-05", dtype="datetime64[D]")
    parts = counts(3, 4)
    array = labeled(parts, x=days.astype("datetime64[ns]"), y=[0, 100, 200])
    ax = tc.imshow(array.rename(x="time", y="depth"), ax=screen(40, 40), key=False)
    assert_at(ax, [(ax.convert_xunits(days[2]), 100)], parts[1, 2])
    assert ax.get_aspect() == "auto"
    with pytest.raises(ValueError, match=r"sortby\('x'\)"):
        tc.imshow(labeled(parts, x=[180, 270, 0, 90]))


def test_a_band_that_is_the_total_draws_a_warning():
    parts = counts(6, 6)
    parts[..., 2] = parts[..., 0] + parts[..., 1]
    with pytest.warns(UserWarning, match="'U' equals the sum"):
        show(labeled(parts), 6, 6)


@pytest.fixture
def geotiff(tmp_path):
    """Write 60 by 80 cells of 100 m in UTM zone 32, and return them and the path."""
    import rasterio

    parts = np.random.default_rng(0).integers(1, 255, (6, 8, 3), dtype=np.uint8)
    parts = parts.repeat(10, 0).repeat(10, 1)
    parts[:10, :10, 1] = 255
    profile = {"width": 80, "height": 60, "count": 3, "dtype": "uint8", "nodata": 255}
    corner = rasterio.Affine(100, 0, 500_000, 0, -100, 5_300_000)
    path = tmp_path / "survey.tif"
    with rasterio.open(
        path, "w", crs="EPSG:32632", transform=corner, **profile
    ) as file:
        file.write(np.moveaxis(parts, -1, 0))
        file.descriptions = BANDS
    return np.where(parts == 255, np.nan, parts), path


@pytest.mark.usefixtures("large")
@pytest.mark.parametrize("options", [{}, {"chunks": 32}, {"masked": True}])
def test_a_geotiff_brings_its_place_names_and_fill_value(geotiff, options):
    import rioxarray

    parts, path = geotiff
    with rioxarray.open_rasterio(path, **options) as bands:
        ax = show(bands.sel(band=[3, 1, 2]), 8, 6)
        assert_shows(pixels(ax), parts[::10, ::10][..., [2, 0, 1]])
    assert ax.axis() == (500_000, 508_000, 5_294_000, 5_300_000)
    assert get_key_options(ax.images[0]).labels == ("U", "K", "Th")


def test_a_geotiff_finds_its_place_on_a_map(geotiff):
    import rioxarray

    parts, path = geotiff
    ax = screen(120, 90, projection=ccrs.PlateCarree())
    with rioxarray.open_rasterio(path) as bands:
        tc.imshow(bands, ax=ax, key=False)
    x, y = np.meshgrid(500_500 + 1000 * np.arange(8), 5_299_500 - 1000 * np.arange(6))
    points = ax.projection.transform_points(ccrs.UTM(32), x, y)[..., :2]
    assert_at(ax, points, parts[::10, ::10])


@pytest.mark.parametrize(
    ("projection", "west"),
    [
        (ccrs.PlateCarree(), -180),
        (ccrs.PlateCarree(), 0),
        (ccrs.Robinson(120), -180),
        (ccrs.Orthographic(170, 40), 0),
    ],
)
def test_a_global_raster_is_summed_on_any_map(projection, west):
    blocks = counts(3, 6) + 1
    parts = blocks.repeat(120, 0).repeat(120, 1)
    # Like a chessboard, so that only sums of cells have the blocks' shares.
    parts *= np.array([[2, 0, 1], [0, 2, 1]])[np.indices((360, 720)).sum(axis=0) % 2]
    ax = screen(90, 60, projection=projection)
    options = {"transform": ccrs.PlateCarree(), "extent": (west, west + 360, -90, 90)}
    tc.imshow(parts, ax=ax, key=False, **options)
    lon, lat = np.meshgrid(west + 30 + 60 * np.arange(6), [60, 0, -60])
    points = projection.transform_points(ccrs.PlateCarree(), lon, lat)[..., :2]
    seen = np.isfinite(points).all(axis=-1)
    if isinstance(projection, ccrs.Orthographic):
        seen &= 0.8 * projection.x_limits[1] > np.hypot(*points.T).T
    assert seen.sum() > 2
    found = colors_at(ax, points[seen])
    np.testing.assert_allclose(found, tc.colorize(blocks[seen]), atol=0.03)
    np.testing.assert_allclose(ax.get_xlim(), projection.x_limits)
    assert "%" in status_bar(ax, points[seen][0])


def test_longitude_and_latitude_need_no_transform():
    parts, lon, lat = counts(2, 3), [170, 190, 210], [50, 30]
    ax = screen(60, 40, projection=ccrs.Mollweide(180))
    tc.imshow(labeled(parts, x=lon, y=lat).rename(x="lon", y="lat"), ax=ax, key=False)
    points = ax.projection.transform_points(ccrs.PlateCarree(), *np.meshgrid(lon, lat))
    assert_at(ax, points[..., :2], parts)


def test_a_fourth_variable_can_fade():
    bands = labeled(counts(1, 2)).to_dataset("band").assign(n=(("y", "x"), [[25, 100]]))
    ax = show(bands, 2, 1, fade=("n", Normalize(0, 100)))
    np.testing.assert_allclose(pixels(ax)[0, :, 3] / 255, [0.34, 1], atol=0.005)
    assert get_key_options(ax.images[0]).fade.label == "n"


def test_panels_learn_one_center_from_all_their_cells():
    parts, norm = counts(6, 4), tc.TernaryNorm(center="pooled")
    cube = xr.concat([labeled(parts[:3]), labeled(parts[3:])], "year")
    tc.facet(
        tc.imshow, cube.assign_coords(year=[1, 2]), col="year", norm=norm, key=False
    )
    np.testing.assert_allclose(norm.center, parts.sum((0, 1)) / parts.sum(), rtol=1e-5)
    assert_shows(255 * colors_at(plt.gcf().axes[1], (2, 1)), parts[4:5, 2], norm)


def test_a_projection_needs_a_map():
    with pytest.raises(ValueError, match="ax is no map"):
        tc.imshow(counts(2, 2), transform=ccrs.PlateCarree())
