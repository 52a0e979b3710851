"""Bounds, depths, calendars and longitudes along one dimension."""

import cartopy.crs as ccrs
import matplotlib.dates as mdates
import numpy as np
import pandas as pd
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from affine import Affine

import mpl_tricolore as tc
from tests.plots.imshow.screen import (
    assert_shows,
    block_sums,
    counts,
    pixels,
    screen,
    show,
)

PARTS = counts(4, 6) + 0.1
CUBE = xr.DataArray(PARTS, {"y": [0, 1, 2, 3], "x": range(6), "part": list("abc")})
LAYERS = np.array([(0, 1), (1, 4), (4, 5), (5, 12)])


def bounded(bounds, name="y", centers=None, **attrs):
    centers = bounds.mean(axis=1) if centers is None else centers
    data = CUBE.to_dataset("part").assign(limits=((name, "nv"), bounds))
    return data.assign_coords({name: (name, centers, {"bounds": "limits", **attrs})})


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data,
        lambda data: data.isel(y=slice(None, None, -1)),
        lambda data: data.isel(nv=[1, 0]).transpose("nv", "x", "y"),
        lambda data: xr.decode_cf(data, decode_coords="all"),
        lambda data: data.assign(limits=data.limits.expand_dims(time=2)),
        lambda data: xr.Dataset(
            {"cube": data[list("abc")].to_dataarray(), "limits": data.limits}
        ),
    ],
)
def test_cells_end_at_their_bounds(change):
    ax = show(change(bounded(LAYERS)), 6, 12)
    assert ax.get_ylim() == (0, 12)
    assert_shows(pixels(ax), PARTS.repeat([1, 3, 1, 7], axis=0)[::-1])


def test_intervals_are_bounds():
    ax = show(CUBE.assign_coords(y=pd.IntervalIndex.from_arrays(*LAYERS.T)), 6, 12)
    assert_shows(pixels(ax), PARTS.repeat([1, 3, 1, 7], axis=0)[::-1])


def test_gaps_between_bounds_are_blank():
    ax = show(bounded(np.array([(0, 2), (2, 4), (8, 10), (10, 12)])), 6, 12)
    expected = np.insert(PARTS, [2, 2], np.nan, axis=0).repeat(2, axis=0)
    assert_shows(pixels(ax), expected[::-1])


@pytest.mark.parametrize("bounds", [LAYERS + 100, np.add.outer(range(4), [-2, 2])])
def test_bounds_that_are_left_over_or_overlap_are_not_used(bounds):
    assert show(bounded(bounds, centers=range(4)), 6, 4).get_ylim() == (-0.5, 3.5)


def test_new_parts_keep_the_bounds():
    data = bounded(LAYERS)
    ax = show(data, 6, 12)
    ax.images[0].set_data(data[list("abc")].to_dataarray() * [[[2]], [[1]], [[1]]])
    assert_shows(pixels(ax), (PARTS * [2, 1, 1]).repeat([1, 3, 1, 7], axis=0)[::-1])


def test_a_single_row_is_as_tall_as_its_file_says():
    row = CUBE[:1].assign_coords(y=[985.0], x=15.0 + 30 * np.arange(6))
    row = row.rio.write_transform(Affine(30, 0, 0, 0, -30, 1000))
    assert list(show(row, 6, 1).images[0].get_extent()) == [0, 180, 970, 1000]


@pytest.mark.parametrize("attrs", [{"positive": "Down"}, {"standard_name": "depth"}])
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("order", [("y", "x"), ("x", "y")])
def test_depth_points_down(attrs, step, order):
    data = bounded(LAYERS, **attrs).isel(y=slice(None, None, step))
    ax = show(data.transpose(*order, ...).rename(x="time", y="z"), 6, 12)
    assert ax.get_ylim() == (12, 0)
    assert_shows(pixels(ax), PARTS.repeat([1, 3, 1, 7], axis=0))


def test_a_height_points_up_and_an_extent_keeps_a_depth_across():
    up = bounded(LAYERS, positive="up", standard_name="depth")
    assert show(up, 6, 12).get_ylim() == (0, 12)
    across = CUBE.assign_coords(x=("x", range(6), {"positive": "down"}))
    assert_shows(pixels(show(across, 6, 4, extent=(0, 6, 0, 4))), PARTS)


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap", "julian"])
def test_model_calendars_give_dates(calendar):
    months = xr.date_range("2001", periods=7, freq="MS", calendar=calendar).values
    middles = months[:-1] + np.diff(months) / 2
    ax = show(bounded(np.c_[months[:-1], months[1:]], "x", middles), 181, 4)
    ends = [f"{day:%F}" for day in mdates.num2date(ax.get_xlim())]
    assert ends == ["2001-01-01", "2001-07-01"]
    assert_shows(pixels(ax), PARTS.repeat([31, 28, 31, 30, 31, 30], axis=1)[::-1])
    assert isinstance(ax.xaxis.get_major_locator(), mdates.DateLocator)


def test_a_thirtieth_of_february_stays_in_february():
    days = xr.date_range("2001-02-27", periods=6, freq="D", calendar="360_day")
    limits = show(CUBE.assign_coords(x=days), 6, 4).get_xlim()
    expected = mdates.date2num(np.array(["2001-02-25", "2001-03-02T12"], "M8[h]"))
    np.testing.assert_allclose(limits, expected, atol=0.25)


def test_the_first_years_of_a_control_run_are_numbers():
    years = xr.date_range("0001", periods=6, freq="YS", calendar="noleap")
    ax = show(CUBE.assign_coords(x=years), 6, 4)
    assert (ax.get_xlim(), ax.get_xlabel()) == ((0.5, 6.5), "x (year)")


@pytest.mark.parametrize(
    ("lon", "limits"),
    [
        ([0, 10, 20, 30, 340, 350], (-25, 35)),
        ([-180, -170, -160, -150, 160, 170], (155, 215)),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("width", [6, 2])
def test_a_region_across_the_seam_is_in_one_piece(lon, limits, step, width):
    cube = CUBE.assign_coords(x=lon).rename(x="lon")[:, ::step]
    ax = show(cube, width, 4)
    assert ax.get_xlim() == limits
    expected = block_sums(np.roll(PARTS, 2, axis=1)[::-1], 4, width)
    assert_shows(pixels(ax), expected)
    ax.images[0].set_data(cube[:, ::-1] * [3, 1, 1])
    assert_shows(pixels(ax), expected * [3, 1, 1])


def test_a_large_region_across_the_seam_with_bounds_and_alphas(any_size):
    lon = np.r_[0:30, 330:360] + 0.5
    parts, alpha = counts(30, 60), np.tile(np.where(lon < 30, 1, 0.0), (30, 1))
    cube = xr.DataArray(
        parts, {"lat": np.arange(30) + 0.5, "lon": lon, "p": list("abc")}
    )
    data = cube.to_dataset("p")
    data["limits"] = ("lon", "nv"), np.add.outer(lon, [-0.5, 0.5])
    data.lon.attrs["bounds"] = "limits"
    ax = screen(20, 10, projection=ccrs.PlateCarree())
    tc.imshow(data, alpha=alpha, ax=ax, key=False)
    assert ax.get_xlim() == (-30, 30)
    expected = block_sums(np.roll(parts, 30, axis=1)[::-1], 10, 20)
    expected[:, :10] = np.nan
    assert_shows(pixels(ax), expected)


def test_a_stretched_global_grid_keeps_its_longitudes():
    cube = CUBE.assign_coords(x=[0, 40, 100, 190, 270, 330]).rename(x="lon")
    assert show(cube, 6, 4).get_xlim() == (-20, 360)


def test_uneven_cells_whose_bounds_were_left_out_warn():
    with pytest.warns(UserWarning, match="Select 'limits' with the bands"):
        show(bounded(LAYERS)[list("abc")], 6, 12)
    show(bounded(np.add.outer(range(4), [0, 1]))[list("abc")], 6, 4)


SEASONS = ["DJF", "JJA", "MAM", "SON"]


@pytest.mark.parametrize(
    "names", [SEASONS, np.array(SEASONS, "S"), pd.Categorical(SEASONS)]
)
@pytest.mark.parametrize("across", [False, True])
def test_a_coordinate_of_text_names_the_ticks(names, across):
    data = CUBE.rename(y="season", x="n").assign_coords(season=names)
    ax = tc.imshow(data.transpose("n", ...) if across else data, key=False)
    axis = ax.xaxis if across else ax.yaxis
    assert [text.get_text() for text in axis.get_ticklabels()] == SEASONS
    assert list(axis.get_ticklocs()) == [0, 1, 2, 3]
    assert axis.get_label_text() == "season"
    assert list(axis.get_view_interval()) == ([-0.5, 3.5] if across else [3.5, -0.5])


def test_new_cells_under_other_names_warn():
    data = CUBE.assign_coords(y=SEASONS)
    image = tc.imshow(data, key=False).images[0]
    image.set_data(2 * data)
    with pytest.warns(UserWarning, match=r"have \['SON', .* along 'y'"):
        image.set_data(data[::-1])
