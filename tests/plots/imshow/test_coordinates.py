"""Coordinates as files have them, and new parts for an image that has some."""

import itertools

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import mpl_tricolore as tc
from tests.plots.imshow.screen import assert_shows, counts, pixels, screen, show
from tests.support.figures import colors_at

PARTS = counts(4, 6) + 0.1
CUBE = xr.DataArray(PARTS, {"y": [0, 1, 2, 3], "x": range(6), "band": ["K", "Th", "U"]})


@pytest.mark.parametrize(
    "new",
    [CUBE[::-1], CUBE[:, ::-1], CUBE[..., [2, 0, 1]], CUBE.T[::-1].to_dataset("band")],
)
def test_new_parts_are_matched_by_their_coordinates(new):
    ax = show(CUBE * [9, 1, 1], 6, 4)
    for _ in range(2):
        ax.images[0].set_data(new)
        assert_shows(pixels(ax), PARTS[::-1])


def test_new_parts_from_another_place_warn():
    image = show(CUBE, 6, 4).images[0]
    image.set_data(CUBE.coarsen(x=2, y=2).sum())
    with pytest.warns(UserWarning, match="along 'x'.*set_extent"):
        image.set_data(CUBE.assign_coords(x=CUBE.x + 2))


@pytest.mark.parametrize("order", [("j", "i", "band"), ("i", "band", "j")])
def test_degrees_are_known_by_their_units_and_cross_the_date_line(order):
    lon, lat = [130, 150, 170, -170, -150, -130], [-30, -10, 10, 30]
    cube = CUBE.rename(x="i", y="j").assign_coords(
        i=("i", lon, {"units": "degrees_east"}), j=("j", lat, {"units": "degree_N"})
    )
    ax = screen(90, 60, projection=ccrs.Robinson(180))
    tc.imshow(cube.transpose(*order), ax=ax, key=False)
    x, y = (a.ravel() for a in np.meshgrid(lon, lat))
    points = ax.projection.transform_points(ccrs.PlateCarree(), x, y)[:, :2]
    expected = tc.colorize(PARTS).reshape(-1, 4)[:, :3]
    np.testing.assert_allclose(colors_at(ax, points)[:, :3], expected, atol=0.01)


def test_a_gap_in_a_coordinate_warns():
    show(CUBE.assign_coords(x=[1, 10, 100, 1e3, 1e4, 1e5]), 6, 4)
    with pytest.warns(UserWarning, match="'x' of parts jumps from 2 to 20"):
        show(CUBE.assign_coords(x=[0, 1, 2, 20, 21, 22]), 6, 4)


def test_a_grid_without_coordinates_warns_on_a_map():
    ax = screen(9, 6, projection=ccrs.PlateCarree())
    with pytest.warns(UserWarning, match="rotated or curved"):
        tc.imshow(CUBE.drop_vars(["x", "y"]), ax=ax, key=False)


@pytest.mark.parametrize(
    "dataset",
    [CUBE.to_dataset(name="band_data"), CUBE.to_dataset("band").assign(crs=0)],
)
def test_datasets_as_files_have_them(dataset):
    assert_shows(pixels(show(dataset, 6, 4)), PARTS[::-1])


def test_four_bands_are_too_many():
    with pytest.raises(ValueError, match="Select three bands"):
        tc.imshow(np.ones((4, 5, 6)))


@pytest.mark.parametrize(
    ("dtype", "fill"), [("u1", 255), ("u2", 65535), ("f4", 9.96921e36)]
)
def test_a_fill_value_that_is_not_declared_warns(dtype, fill):
    parts = (1 + PARTS.clip(0, 99)).astype(dtype)
    parts[0, 0] = fill
    with pytest.warns(UserWarning, match="looks like a fill value") as caught:
        show(parts, 6, 4)
    advised = float(str(caught[0].message).rpartition("=")[2][:-1])
    assert pixels(show(parts, 6, 4, nodata=advised))[0, 0, 3] == 0
    parts[0, 1, 0] = 0.95 * fill  # a sensor that saturates
    show(parts, 6, 4)


@pytest.mark.parametrize("order", [("band", "y", "x"), ("y", "band", "x")])
def test_three_rows_or_columns_are_not_taken_for_the_parts(order):
    assert_shows(pixels(show(CUBE[:3, :3].transpose(*order), 3, 3)), PARTS[2::-1, :3])


def test_plain_alphas_turn_with_the_parts():
    alpha = np.linspace(0.2, 1, 16).reshape(4, 4)
    ax = show(CUBE[:, :4].transpose("x", "y", "band"), 4, 4, alpha=alpha)
    np.testing.assert_allclose(pixels(ax)[..., 3], 255 * alpha.T[::-1], atol=0.51)


@pytest.mark.parametrize(
    ("times", "limits", "label"),
    [
        (pd.date_range("1970-01-02", periods=6, tz="Etc/GMT-12"), (0, 6), "x"),
        (pd.period_range("1970-01-02", periods=6, freq="D"), (1, 7), "x"),
        (pd.to_timedelta(np.arange(6) * 2, "h"), (-1, 11), "x (hours)"),
    ],
)
def test_times_of_all_kinds_place_the_cells(times, limits, label):
    ax = show(CUBE.assign_coords(x=times), 6, 4)
    np.testing.assert_allclose(ax.get_xlim(), limits, atol=1e-6)
    assert ax.get_xlabel() == label


@pytest.mark.parametrize("width", [3.5, 6.4])
@pytest.mark.parametrize(
    "x", [5e5 + 250 * np.arange(6), pd.date_range("2020-01-01", periods=6)]
)
@pytest.mark.parametrize("plot", ["imshow", "hexbin"])
def test_long_tick_labels_do_not_overlap(plot, x, width):
    ax = plt.figure(figsize=(width, 3)).add_axes((0.1, 0.2, 0.4, 0.7))
    if plot == "imshow":
        tc.imshow(CUBE.assign_coords(x=x), ax=ax, key=False)
    else:
        table = {"x": x, "y": range(6), "kind": list("abcabc")}
        tc.hexbin(table, x="x", y="y", group="kind", gridsize=3, ax=ax, key=False)
    ax.figure.draw_without_rendering()
    low, high = ax.get_xlim()
    labels = [t for t in ax.get_xticklabels() if low <= t.get_position()[0] <= high]
    assert len(labels) >= 2
    boxes = [label.get_window_extent() for label in labels]
    assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))
