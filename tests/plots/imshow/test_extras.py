"""Weights, totals and an earlier raster."""

import pickle
import tracemalloc

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.plots.imshow.screen import assert_shows, block_sums, counts, pixels, show
from tests.support.plain import close

pytestmark = pytest.mark.matrix

NOW, THEN = counts(60, 80) + 0.1, counts(60, 80, seed=1) + 0.1
NOW[:20, :, 0] *= 9  # so that a weight for each row matters
LAT = np.linspace(88.5, 0, 60)
COS = np.cos(np.radians(LAT))
PLAIN = {"spread": 1}


def cube(values, names="abc"):
    places = {"lat": LAT, "lon": np.arange(80.0), "band": list(names)}
    return xr.DataArray(values, places, tuple(places))


def weighted_center(rule, amounts, weights):
    weights = np.broadcast_to(weights, amounts.shape[:-1]).ravel()
    cells = close(amounts).reshape(-1, 3)
    if rule == "pooled":
        return close(weights @ cells)
    return close(np.exp(weights @ np.log(cells) / weights.sum()))


def weighted_forms():
    raster = cube(NOW)
    cosine, full = np.cos(np.radians(raster.lat)), COS[:, None] * np.ones(80)
    lazy = raster.chunk({"lat": 25, "lon": 30})
    return {
        "array": (NOW, full),
        "column": (NOW, COS[:, None]),
        "lazy array": (NOW, da.from_array(full, 17)),
        "by name": (raster, cosine[::-1]),
        "sideways": (raster.transpose("band", "lon", "lat"), cosine),
        "lazy": (lazy, cosine),
        "coordinate": (lazy.assign_coords(area=cosine), "area"),
        "variable": (
            raster.to_dataset("band").assign(area=cosine * raster.lon**0),
            "area",
        ),
    }


@pytest.mark.parametrize("rule", ["mean", "pooled"])
@pytest.mark.parametrize("form", weighted_forms())
def test_weights_move_the_center_and_leave_the_sums(any_size, form, rule):
    parts, weights = weighted_forms()[form]
    ax = show(parts, 8, 6, center=rule, weights=weights)
    center = weighted_center(rule, NOW, COS[:, None])
    assert_allclose(ax.images[0].norm.center, center, rtol=1e-4)
    assert_shows(pixels(ax), block_sums(NOW, 6, 8), tc.TernaryNorm(center))


def test_weights_last_for_a_later_center_and_for_new_data(any_size):
    raster = cube(NOW)
    ax = show(raster, 8, 6, center="mean", weights=np.cos(np.radians(raster.lat)))
    image = pickle.loads(pickle.dumps(ax.figure)).axes[0].images[0]
    image.norm.center = "pooled"
    expected = weighted_center("pooled", NOW, COS[:, None])
    assert_allclose(image.norm.center, expected, rtol=1e-4)
    image.set_data(cube(THEN)[::-1])
    image.autoscale()
    expected = weighted_center("pooled", THEN, COS[:, None])
    assert_allclose(image.norm.center, expected, rtol=1e-4)


def test_weights_for_each_row_are_never_spread_over_a_lazy_raster():
    lazy = da.ones((3000, 3000, 3), chunks=(300, 1000, 3), dtype="f4")
    raster = xr.DataArray(lazy, {"lat": np.linspace(0, 80, 3000)}, ("lat", "x", "band"))
    options = {"center": "mean", "weights": np.cos(np.radians(raster.lat))}
    with pytest.importorskip("dask").config.set(scheduler="synchronous"):
        tracemalloc.start()
        show(raster, 8, 8, **options)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < 3000 * 3000 * 8 / 2


def test_shares_need_weights_for_a_pooled_center():
    percent = 100 * close(np.dstack([NOW, THEN]))[..., :3]
    with pytest.warns(UserWarning, match="weights="):
        show(percent, 8, 6, total=100, center="pooled")
    show(percent, 8, 6, total=100, center="pooled", weights=np.ones((60, 80)))


def total_forms():
    whole = NOW.sum(axis=-1)
    bands = cube(np.dstack([NOW[..., :2], whole]), ["a", "b", "all"])
    return {
        "array": (NOW[..., :2], whole),
        "lazy": (da.from_array(NOW[..., :2], (25, 30, 1)), whole),
        "band": (bands, "all"),
        "variable": (bands.to_dataset("band"), "all"),
        "reversed": (bands[..., :2], bands[::-1, :, 2]),
    }


@pytest.mark.parametrize("form", total_forms())
def test_the_rest_of_a_total_is_the_third_part(any_size, form):
    parts, total = total_forms()[form]
    ax = show(parts, 8, 6, total=total)
    assert_shows(pixels(ax), block_sums(NOW, 6, 8))
    key = get_key_options(ax.images[0])
    assert not key.among
    assert key.labels == (None if form in ("array", "lazy") else ("a", "b", "Other"))


def test_a_cell_of_two_zeros_is_all_rest_and_new_data_keep_the_total():
    ax = show(
        np.array([[[0, 0], [20, 30], [5, 255]]], "u1"), 3, 1, total=100, nodata=255
    )
    assert_shows(pixels(ax), [[[0, 0, 1], [2, 3, 5], [0, 0, 0]]])
    ax.images[0].set_data([[[10, 10], [100, 0], [50, 25]]])
    assert_shows(pixels(ax), [[[1, 1, 8], [1, 0, 0], [2, 1, 1]]])


def test_a_total_beside_three_bands_states_a_larger_whole():
    ax = show(NOW, 8, 6, total=2 * NOW.sum(axis=-1))
    assert_shows(pixels(ax), block_sums(NOW, 6, 8))
    assert get_key_options(ax.images[0]).among


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("extra", [{}, {"alpha": np.ones((60, 80))}])
def test_a_pixel_shows_the_change_between_its_sums(any_size, lazy, extra):
    now, then = NOW.copy(), THEN.copy()
    now[:5, :7, 1], then[30:34, 40:, 0], now[50:53] = np.nan, -1, 0
    known = ~np.isnan(now).any(axis=-1) & (then > 0).all(axis=-1)
    before = cube(then)[::-1, :, [2, 0, 1]]
    before = before.chunk({"lat": 25}) if lazy else before
    ax = show(cube(now), 8, 6, before=before, nodata=-1, **PLAIN, **extra)
    sums = [block_sums(date * known[..., None], 6, 8) for date in (now, then)]
    assert_shows(pixels(ax), sums[0] / sums[1])
    assert get_key_options(ax.images[0]).units == "ratio"


def test_a_change_learns_from_the_cells_and_keeps_its_start(any_size):
    ax = show(NOW, 8, 6, before=THEN, center="mean")
    image = ax.images[0]
    assert_allclose(image.norm.center, weighted_center("mean", NOW / THEN, 1), 1e-4)
    image.norm.center = None
    image.set_data(3 * THEN)
    assert_shows(pixels(ax), np.ones((6, 8, 3)))
    assert show(THEN * [1, 1.1, 1.2], 8, 6, before=THEN).images[0].norm.spread > 5


@pytest.mark.parametrize("named", [False, True])
def test_a_change_of_two_bands_has_a_total_for_each_date(named):
    totals = NOW.sum(axis=-1), THEN.sum(axis=-1)
    now, then = (dict(a=d[..., 0], b=d[..., 1], all=d.sum(-1)) for d in (NOW, THEN))
    if not named:
        now, then = NOW[..., :2], THEN[..., :2]
    ax = show(now, 8, 6, before=then, total="all" if named else totals, **PLAIN)
    assert_shows(pixels(ax), block_sums(NOW, 6, 8) / block_sums(THEN, 6, 8))


def test_a_zero_before_counts_in_a_sum_but_has_no_change_of_its_own():
    now, then = [[[1, 2, 3], [4, 4, 4]]], [[[0, 1, 1], [2, 2, 2]]]
    with pytest.warns(UserWarning, match="zero in 1 cells"):
        ax = show(now, 2, 1, before=then, **PLAIN)
    assert_shows(pixels(ax), [[[0, 0, 0], [1, 1, 1]]])
    assert get_key_options(ax.images[0]).missing
    ax.figure.set_figwidth(1 / 8)
    assert_shows(pixels(ax), [[[5 / 2, 6 / 3, 7 / 3]]])


def test_a_change_fades_by_the_total_now():
    options = {"fade": plt.Normalize(0, 40), **PLAIN}
    change, plain = show(NOW, 8, 6, before=THEN, **options), show(NOW, 8, 6, **options)
    assert_allclose(pixels(change)[..., 3], pixels(plain)[..., 3])


@pytest.mark.parametrize("fixed", [False, True])
def test_each_panel_gets_its_own_slice_by_label(fixed):
    years = pd.Index([1990, 2000, 2010], name="year")
    now = xr.concat([cube(NOW * [k, 1, 1]) for k in (1, 2, 3)], years)
    then = xr.concat([cube(THEN * [1, k, 1]) for k in (1, 4, 5)], years)[::-1]
    people = xr.DataArray([3, 7, 1], [years[::-1]])
    options = {"center": "mean", "weights": people, "key": False}
    before = then.sel(year=1990) if fixed else then
    axes = tc.facet(
        tc.imshow, now, col="year", col_order=[2010, 2000], before=before, **options
    )
    factors = np.array([[3, 1, 1], [2, 1, 1]]) / (
        1 if fixed else [[1, 5, 1], [1, 4, 1]]
    )
    changes = NOW / THEN * factors[:, None, None]
    for ax, change in zip(axes.flat, changes, strict=True):
        assert_allclose(tc.decompose(ax.images[0].get_array()), close(change), 1e-4)
    center = weighted_center("mean", changes, np.reshape([3, 7], (2, 1, 1)))
    assert_allclose(ax.images[0].norm.center, center, rtol=1e-4)


def test_zoned_times_are_shown_in_their_zone():
    times = pd.date_range("2020-01-01", periods=4, freq="h", tz="Asia/Tokyo")
    raster = xr.DataArray(np.ones((2, 4, 3)), {"t": times}, ("y", "t", "band"))
    ax = tc.imshow(raster, key=False)
    ax.set_xticks([times[0]])
    ax.xaxis.get_major_formatter().scaled = {1: "%d %H:%M"}
    assert ax.get_xticklabels()[0].get_text() == "01 00:00"


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"weights": COS}, ValueError, r"weights has shape \(60,\)"),
        ({"weights": 2}, ValueError, r"weights has shape \(\)"),
        ({"weights": -NOW[..., 0]}, ValueError, "weights is negative"),
        ({"weights": np.zeros((60, 1))}, ValueError, "all zero"),
        ({"weights": "area"}, ValueError, "weights='area' is not a coordinate"),
        ({"weights": cube(NOW).lat[1:]}, ValueError, "different indexes"),
        ({"weights": cube(NOW)}, ValueError, "different dimensions"),
        ({"weights": "lat", "norm": None}, ValueError, "a learned center"),
        ({"parts": NOW, "weights": cube(NOW).lat}, ValueError, "no names to match"),
        ({"total": 1}, ValueError, r"total is 1 at position \(.*less than the sum"),
        ({"total": np.nan}, ValueError, "total=nan"),
        ({"parts": NOW[..., :2]}, ValueError, "pass total="),
        ({"before": "a"}, TypeError, "is not a raster"),
        ({"before": THEN[1:]}, ValueError, r"before \(part 1 of 3\) has shape"),
        ({"before": -THEN}, ValueError, r"before \(part . of 3\) is negative"),
        ({"before": cube(THEN, "bcd")}, ValueError, "bands before"),
        (
            {"parts": NOW[..., :2], "before": THEN[..., :2], "total": NOW.sum(axis=-1)},
            ValueError,
            "a total for each date",
        ),
        ({"group": "a"}, TypeError, "is not an option here"),
        ({"size": True}, TypeError, "is not an option here"),
    ],
)
def test_bad_extras_leave_no_trace(options, error, message):
    norm = tc.TernaryNorm(center="mean")
    with pytest.raises(error, match=message):
        tc.imshow(**{"parts": cube(NOW), "norm": norm, **options})
    assert norm.center is None
    assert not plt.get_fignums()


def stored(amounts, scale=1, **attrs):
    """Return bands a, b and c as a file packs them, in two cells."""
    values = np.multiply.outer([[1, 0.5]], amounts) / scale
    places = {"y": [0], "x": [0, 1], "band": list("abc")[: len(amounts)]}
    return xr.DataArray(values, places, attrs={"scale_factor": scale, **attrs})


PACKED, UNPACKED = stored([10, 15, 40], 0.5), stored([10, 15, 40])
TWO = PACKED[..., :2]


@pytest.mark.parametrize(
    ("parts", "options", "message"),
    [
        (TWO, {"total": 100}, "scale_factor=0.5, unlike total"),
        (TWO.to_dataset("band"), {"total": 100}, "scale_factor=0.5, unlike total"),
        (UNPACKED[..., :2], {"total": PACKED[..., 2]}, "total still declares"),
        (UNPACKED[..., :2], {"total": PACKED[0, :, 2]}, "total still declares"),
        (UNPACKED[..., :2], {"total": 100, "before": TWO}, "before .* unlike total"),
        (PACKED, {"fade": True}, "the fade goes by packed numbers"),
        (UNPACKED, {"fade": PACKED[..., 0]}, "fade still declares"),
        (
            cube(NOW),
            {
                "center": "pooled",
                "weights": cube(NOW)[..., 0].assign_attrs(add_offset=5),
            },
            "add_offset=5",
        ),
    ],
)
def test_packed_numbers_warn_where_amounts_matter(parts, options, message):
    with pytest.warns(UserWarning, match=message) as caught:
        tc.imshow(parts, key=False, **options)
    assert len(caught) == 1


def test_packing_is_named_for_new_data_and_for_a_sum_above_the_total():
    image = tc.imshow(UNPACKED[..., :2], total=np.full((1, 2), 40), key=False).images[0]
    with (
        pytest.warns(UserWarning, match="unlike total"),
        pytest.raises(ValueError, match=r"less than the sum.*mask_and_scale=True"),
    ):
        image.set_data(TWO)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"total": "c"}, [10, 15, 15]),
        ({"parts": PACKED.to_dataset("band"), "total": "c"}, [10, 15, 15]),
        ({"before": stored([10, 5, 20], 0.1)}, [1, 3, 2]),
        ({"weights": PACKED[..., 0], "fade": UNPACKED[..., 0]}, [10, 15, 40]),
    ],
)
def test_a_scale_that_cancels_needs_no_warning(options, expected):
    ax = tc.imshow(**{"parts": PACKED, **options}, center="mean", key=False)
    assert_allclose(ax.images[0].norm.center, close(expected), rtol=1e-5)


@pytest.mark.parametrize(
    ("percent", "scale", "among"),
    [([10, 15, 40], 0.01, True), ([20, 30, 50], 2, False)],
)
def test_packed_percentages_are_compared_with_100_as_amounts(percent, scale, among):
    ax = tc.imshow(stored(percent, scale, units="%")[:, :1], key=False)
    assert get_key_options(ax.images[0]).among == among


@pytest.mark.parametrize(
    ("units", "message"),
    [
        (["m", "m", "mm"], r"\['m', 'm'\].*total, which is in 'mm'"),
        (["1", "1", "%"], "which is in '%'"),
        (["%", "ppm", ""], r"\['%', 'ppm'\].*from total, so"),
    ],
)
def test_a_total_in_another_unit_warns(units, message):
    bands = stored([10, 15, 40], units=units)
    described = bands.assign_attrs(long_name=list("abc"))
    for parts in bands, described.to_dataset("band"):
        with pytest.warns(UserWarning, match=message):
            tc.imshow(parts, total="c", center="mean", key=False)


def test_a_total_has_the_unit_of_its_own_date_however_it_is_spelled():
    now = stored([10, 15, 40], units=["m", "metres", "m"])
    tc.imshow(now, total="c", before=now.assign_attrs(units="mm"), key=False)
    before = now.assign_attrs(units=["m", "m", "mm"])
    with pytest.warns(UserWarning, match="The bands of before .* in 'mm'"):
        tc.imshow(now, total="c", before=before, key=False)


def test_a_pooled_change_is_that_of_the_sums_over_cells_with_both_dates(any_size):
    now, then = NOW.copy(), THEN.copy()
    now[:9, :30, 1], then[30:, 40:, 0], now[50:53] = np.nan, np.nan, 0
    known = ~np.isnan(now + then).any(axis=-1)
    expected = close(now[known].sum(axis=0) / then[known].sum(axis=0))
    options = {"center": "pooled", "key": False, **PLAIN}
    image = tc.imshow(now, before=then, **options).images[0]
    assert_allclose(image.norm.center, expected, rtol=1e-5)
    image.autoscale()
    assert_allclose(image.norm.center, expected, rtol=1e-5)


def test_a_pooled_change_adds_up_panels_and_needs_weights_for_shares():
    now, then = (
        xr.DataArray(a.reshape(2, 30, 80, 3), {"t": [1, 2]}, ["t", "y", "x", "band"])
        for a in (NOW, THEN)
    )
    options = {"center": "pooled", "key": False, **PLAIN}
    ax = tc.facet(tc.imshow, now.chunk(y=20), col="t", before=then, **options)[0, 0]
    expected = close(NOW.sum(axis=(0, 1)) / THEN.sum(axis=(0, 1)))
    assert_allclose(ax.images[0].norm.center, expected, rtol=1e-5)
    with pytest.warns(UserWarning, match="weights="):
        tc.imshow(close(NOW), before=close(THEN), **options)
    ax = tc.imshow(close(NOW), before=close(THEN), weights=COS[:, None], **options)
    end, start = (weighted_center("pooled", a, COS[:, None]) for a in (NOW, THEN))
    assert_allclose(ax.images[-1].norm.center, close(end / start), rtol=1e-5)
