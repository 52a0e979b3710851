"""The artist of imshow: its norm, its key and its life after the call."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.plots.imshow.screen import assert_shows, block_sums, counts, pixels, show
from tests.support.figures import assert_tidy, status_bar


def mean_of(parts):
    center = np.exp(np.log(parts).mean(axis=(0, 1)))
    return center / center.sum()


def positive(rows=90, columns=110):
    return (counts(rows, columns) + 0.1) * [1, 3, 9]


def test_a_small_raster_is_copied_and_composed():
    parts = counts(5, 6)
    parts[1, 2] = np.nan
    before = parts.copy()
    ax = show(parts, 6, 5)
    parts[:] = 1
    np.testing.assert_array_equal(
        ax.images[0].get_array().filled(np.nan), tc.compose(before)
    )
    assert_shows(pixels(ax), before)


@pytest.mark.usefixtures("any_size")
def test_the_norm_learns_from_all_cells_now_and_later():
    parts = positive()
    norm = tc.TernaryNorm(center="mean", spread="auto")
    ax = show(parts, 10, 10, norm=norm)
    expected = tc.TernaryNorm(center="mean", spread="auto")
    tc.colorize(parts, expected)
    np.testing.assert_allclose(norm.center, mean_of(parts), rtol=1e-5)
    assert norm.spread == expected.spread

    ax.set(xlim=(-0.5, 9.5), ylim=(9.5, -0.5))
    assert_shows(pixels(ax), parts[:10, :10], expected)
    norm.center = "pooled"
    np.testing.assert_allclose(norm.center, parts.sum((0, 1)) / parts.sum(), rtol=1e-5)
    assert_shows(pixels(ax), parts[:10, :10], norm)

    other = tc.TernaryNorm(center="mean", breaks=5)
    ax.images[0].set_norm(other)
    np.testing.assert_allclose(other.center, mean_of(parts), rtol=1e-5)
    assert_shows(pixels(ax), parts[:10, :10], other)


@pytest.mark.usefixtures("any_size")
def test_set_data_keeps_the_center_until_autoscale():
    parts = positive()
    norm = tc.TernaryNorm(center="mean")
    ax = show(np.moveaxis(parts, -1, 0), 11, 9, norm=norm, axis=0)
    image, later = ax.images[0], parts[..., ::-1]
    pixels(ax)
    image.set_data(np.moveaxis(later, -1, 0))
    np.testing.assert_allclose(norm.center, mean_of(parts), rtol=1e-5)
    assert_shows(pixels(ax), block_sums(later, 9, 11), norm)
    image.autoscale()
    np.testing.assert_allclose(norm.center, mean_of(later), rtol=1e-5)
    image.set_array(tc.compose(parts[:9, :11]))
    assert_shows(pixels(ax), parts[:9, :11], norm)


@pytest.mark.usefixtures("large")
def test_a_pickled_figure_still_pools_and_learns():
    parts = positive()
    ax = show(parts, 10, 10, fade=True)
    before = pixels(ax)
    twin = pickle.loads(pickle.dumps(ax.figure)).axes[0]
    np.testing.assert_array_equal(pixels(twin), before)
    twin.images[0].norm.center = "mean"
    np.testing.assert_allclose(twin.images[0].norm.center, mean_of(parts), rtol=1e-5)


@pytest.mark.usefixtures("large")
def test_the_key_covers_every_cell_and_ignores_the_view():
    parts = np.random.default_rng(0).uniform(30, 33, (90, 110, 3))
    parts[44, 57], parts[3, 100], parts[80, 1] = (60, 20, 20), (18, 41, 41), np.nan
    _, ax = plt.subplots(layout="constrained")
    key_kws = {"crop": True, "labels": ["K", "Th", "U"]}
    tc.imshow(parts, ax=ax, fade=True, key_kws=key_kws)
    image = ax.images[0]
    key = image.colorkey.ax
    assert {"No data", "Total per cell"} <= {
        text.get_text() for text in assert_tidy(ax.figure)
    }
    shares = tc.decompose(get_key_options(image).values)
    np.testing.assert_allclose(np.nanmax(shares, axis=0), [0.6, 0.41, 0.41], rtol=1e-5)
    limits = key.get_tlim(), key.get_llim(), key.get_rlim()
    assert limits[0][0] < 0.18 < 0.6 < limits[0][1]
    ax.set(xlim=(56, 58), ylim=(45, 43))
    assert "[K 60.0%, Th 20.0%, U 20.0%]" in status_bar(ax, (57, 44))
    assert (key.get_tlim(), key.get_llim(), key.get_rlim()) == limits


def test_the_status_bar_shows_the_sum_under_the_mouse():
    parts = np.zeros((40, 40, 3))
    parts[::2, :20, 0], parts[1::2, :20, 1] = 3, 1
    ax = show(parts, 4, 4)
    assert "[75.0%, 25.0%, 0.0%]" in status_bar(ax, (14, 14))
    assert "%" not in status_bar(ax, (34, 14))


@pytest.mark.usefixtures("large")
def test_a_bad_cell_anywhere_is_refused_before_anything_changes():
    parts, norm = positive(), tc.TernaryNorm(center="mean")
    parts[77, 101, 1] = -5
    with pytest.raises(ValueError, match=r"part 2 .*\(-5\) at position \(77, 101\)"):
        tc.imshow(parts, norm=norm)
    assert norm.center is None
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"parts": np.ones((4, 5))}, ValueError, "rows, columns and three parts"),
        ({"parts": np.ones((3, 4, 5))}, ValueError, "Pass axis=0"),
        ({"parts": np.ones((0, 4, 3))}, ValueError, "at least one row"),
        ({"parts": {"a": [1], "b": [1], "c": [1]}}, ValueError, "heatmap or hexbin"),
        ({"fade": np.ones((5, 4))}, ValueError, r"fade has shape \(5, 4\)"),
        ({"fade": -np.ones((4, 5))}, ValueError, "fade holds -1"),
        ({"fade": "depth"}, ValueError, "not a coordinate"),
        ({"alpha": np.ones((5, 4))}, ValueError, r"alpha has shape \(5, 4\)"),
        ({"extent": (0, 1)}, ValueError, "four numbers"),
        ({"extent": (0, 0, 0, 1)}, ValueError, "no area"),
        ({"origin": "top"}, ValueError, "origin='top'"),
        ({"interpolation": "smooth"}, ValueError, "smooth"),
        ({"nodata": "x"}, TypeError, "nodata='x'"),
        ({"vmin": 0}, TypeError, "vmin=0"),
        ({"center": "mean"}, ValueError, "cannot go with norm="),
        ({"key_kws": {"form": "round"}}, ValueError, "form='round'"),
    ],
)
def test_bad_arguments_leave_no_trace(options, error, message):
    norm = tc.TernaryNorm(center="mean")
    with pytest.raises(error, match=message):
        tc.imshow(**{"parts": counts(4, 5), "norm": norm, **options})
    assert norm.center is None
    assert not plt.get_fignums()


def test_percentages_of_a_larger_whole_are_noted_for_the_key():
    shares = 100 * np.random.default_rng(0).dirichlet([30, 30, 30, 10], (9, 9))
    named = {f"{name} %": shares[..., i] for i, name in enumerate("abc")}
    declared = xr.DataArray(shares[..., :3], attrs={"units": "%"})
    for parts in named, declared:
        assert get_key_options(show(parts, 9, 9).images[0]).among
    # Bare numbers may be measurements that happen to add up to less than 100.
    assert not get_key_options(show(shares[..., :3], 9, 9).images[0]).among


def test_a_fade_may_have_negative_amounts_but_warns_of_gaps():
    with pytest.warns(UserWarning, match="fade is missing"):
        ax = show(counts(1, 3), 3, 1, fade=([[-5, 0, np.nan]], Normalize(-10, 0)))
    np.testing.assert_allclose(pixels(ax)[0, :, 3] / 255, [0.56, 1, 0.12], atol=0.005)


def test_the_image_follows_its_colormap():
    parts = counts(2, 2)
    ax = show(parts, 2, 2)
    pixels(ax)
    ax.images[0].set_cmap("tricolore_light")
    scale = ScalarMappable(tc.TernaryNorm(), "tricolore_light")
    np.testing.assert_array_equal(
        pixels(ax), scale.to_rgba(tc.compose(parts), bytes=True)
    )
