"""A key for potassium in percent, and thorium and uranium in ppm."""

import pickle
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore._input.units import units_differ
from tests.support.figures import assert_fits, drawn_at, drawn_texts, render, scales

pytestmark = pytest.mark.matrix

NAMES, UNITS = ["K", "Th", "U"], ["%", "ppm", "ppm"]
AMOUNTS = np.random.default_rng(0).lognormal(np.log([2, 10, 3]), 0.4, (12, 14, 3))
ROWS = AMOUNTS.reshape(-1, 3)
GEOMETRIC = np.exp(np.log(ROWS).mean(axis=0))
WEIGHTS = np.random.default_rng(1).random((12, 14)) ** 4
TABLE = dict(zip(NAMES, ROWS.T, strict=True)) | {
    "x": np.arange(len(ROWS)) % 14,
    "y": np.arange(len(ROWS)) // 14,
}


def survey(amounts=AMOUNTS, units=UNITS, **attrs):
    return xr.Dataset(
        {
            name: (("y", "x"), amounts[..., i], {"units": units[i], **attrs})
            for i, name in enumerate(NAMES)
        }
    )


def key_of(data=None, **options):
    ax = plt.figure(layout="constrained").gca()
    tc.imshow(survey() if data is None else data, ax=ax, **options)
    return ax.images[0].colorkey


def texts(key):
    own = key.ax.findobj(plt.Text)
    drawn = drawn_texts(key.ax.figure)
    return [" ".join(text.get_text().split()) for text in drawn if text in own]


def assert_states(key, amounts, units=UNITS):
    expected = [f"center {a:.3g} {u}" for a, u in zip(amounts, units, strict=True)]
    assert [text for text in texts(key) if text.startswith("center")] == expected


def assert_states_proportion(key, amounts):
    _, thorium, uranium = np.divide(amounts, amounts[0])
    line = f"Center: K : Th : U = 1 % : {thorium:.3g} ppm : {uranium:.3g} ppm"
    assert line in texts(key)


def ratios(amounts, center):
    k, th, u = np.divide(amounts, center)
    return np.array([k / ((th + u) / 2), th / ((k + u) / 2), u / ((k + th) / 2)])


@pytest.mark.parametrize(
    ("options", "center"),
    [
        ({"center": "mean"}, GEOMETRIC),
        ({"center": "pooled"}, ROWS.mean(axis=0)),
        ({"center": (2, 10, 3)}, [2, 10, 3]),
        ({"center": (1, 1, 1)}, [1, 1, 1]),
        (
            {"center": "mean", "weights": WEIGHTS},
            np.exp(np.average(np.log(ROWS), 0, WEIGHTS.ravel())),
        ),
    ],
)
@pytest.mark.parametrize("lazy", [False, True])
def test_the_center_is_stated_in_each_unit(options, center, lazy):
    key = key_of(survey().chunk(5) if lazy else survey(), **options)
    assert_states(key, center)
    assert sum("%" in text for text in texts(key)) == 1


@pytest.mark.parametrize("center", ["mean", "pooled"])
def test_missing_cells_do_not_count(center):
    amounts = AMOUNTS.copy()
    amounts[:6, :, 1] = np.nan
    kept = AMOUNTS[6:].reshape(-1, 3)
    mean = np.exp(np.log(kept).mean(axis=0)) if center == "mean" else kept.mean(axis=0)
    assert_states(key_of(survey(amounts), center=center), mean)


def test_a_pooled_center_of_totals_times_areas_is_the_mean_by_area():
    with pytest.warns(UserWarning, match="mean of shares"):
        key = key_of(center="pooled", weights=WEIGHTS * AMOUNTS.sum(axis=-1))
    assert_states(key, np.average(ROWS, 0, WEIGHTS.ravel()))


def test_a_few_zeros_move_the_mean_only_a_little():
    amounts = AMOUNTS.copy()
    amounts[0, :2, 2] = 0
    means = np.exp(np.ma.log(amounts).reshape(-1, 3).mean(axis=0))
    found = texts(key_of(survey(amounts), center="mean"))
    stated = [float(text.split()[1]) for text in found if text.startswith("center")]
    assert_allclose(stated, means, rtol=0.01)


def test_panels_and_later_plots_state_the_center_of_their_norm():
    both = xr.concat([survey(), survey(4 * AMOUNTS)], "t").assign_coords(t=[1, 2])
    axes = tc.facet(tc.imshow, both, col="t", center="mean")
    first, second = (ax.images[0] for ax in axes.flat)
    assert_states(first.colorkey, 2 * GEOMETRIC)
    assert "%" not in second.format_cursor_data(tc.compose([1, 2, 3]))
    assert_states(key_of(survey(AMOUNTS * [9, 1, 5]), norm=first.norm), 2 * GEOMETRIC)


def test_the_key_follows_the_norm_and_survives_a_pickle():
    key = key_of(center=(2, 10, 3))
    key.mappable.norm.center = 4, 20, 6
    assert_states(key, [4, 20, 6])
    key.mappable.norm.center = "pooled"
    figure = pickle.loads(pickle.dumps(key.ax.figure))
    assert_states(figure.axes[0].images[0].colorkey, ROWS.mean(axis=0))


def test_a_mesh_knows_the_amounts_only_if_it_was_given_the_parts():
    for data, check in (
        (AMOUNTS, assert_states),
        (tc.compose(AMOUNTS), assert_states_proportion),
    ):
        ax = plt.figure().gca()
        mesh = ax.pcolormesh(data, norm=tc.TernaryNorm("mean"), cmap="tricolore")
        check(
            tc.colorkey(mesh, labels=NAMES, part_units=dict(U="ppm", K="%", Th="ppm")),
            GEOMETRIC,
        )


def test_what_is_no_amount_is_stated_as_a_proportion():
    for center in (0.1, 0.7, 0.2), (10, 70, 20):
        assert_states_proportion(key_of(center=center), center)
    packed = survey(100 * AMOUNTS, scale_factor=0.01)
    assert_states_proportion(key_of(packed, center="mean"), GEOMETRIC)


@pytest.mark.parametrize("plot", [tc.scatterplot, tc.heatmap, tc.hexbin])
def test_plots_of_tables(plot):
    options = {"center": "pooled", "key_kws": {"part_units": UNITS}}
    key = plot(TABLE, x="x", y="y", parts=NAMES, **options).collections[0].colorkey
    check = assert_states_proportion if plot is tc.hexbin else assert_states
    check(key, ROWS.mean(axis=0))


@pytest.mark.parametrize("spread", [1, 6])
@pytest.mark.parametrize("form", ["centered", "relative", "spokes"])
def test_a_tick_lies_where_its_ratio_is_drawn(form, spread):
    center = np.array([2, 10, 3])
    narrow = center * (AMOUNTS / center) ** (1 / spread)
    key = key_of(survey(narrow), center=center, spread=spread, key_kws={"form": form})
    assert "Ratio to center, over the mean ratio of the other two" in texts(key)
    for part, axis in enumerate(scales(key.ax)):
        ticks = axis.get_major_ticks(len(axis.get_majorticklocs()))
        assert ticks
        for tick in ticks:
            line = tick.gridline.get_transform()
            ends = line.transform([(tick.get_loc(), 0), (tick.get_loc(), 1)])
            factor = float(tick.label1.get_text().removeprefix("×"))
            for others in [(1, 1)] if form == "spokes" else [(1, 1), (0.6, 1.4)]:
                cell = 7 * center * np.insert(np.array(others, float), part, factor)
                (x, y), (dx, dy) = (
                    drawn_at(key.ax, cell)[0] - ends[0],
                    ends[1] - ends[0],
                )
                off = (
                    np.hypot(x, y)
                    if form == "spokes"
                    else (x * dy - y * dx) / np.hypot(dx, dy)
                )
                assert abs(off) < 0.01


@pytest.mark.parametrize(
    "options",
    [
        {"center": "mean"},
        {"center": "pooled", "spread": "auto", "key_kws": {"crop": True}},
        {"center": "mean", "spread": 2, "key_kws": {"form": "spokes"}},
    ],
)
def test_another_unit_changes_only_the_stated_center(options):
    found = []
    for factor, unit in (1, "ppm"), (1000, "ppb"):
        data = survey(AMOUNTS * [1, 1, factor], ["%", "ppm", unit])
        key_kws = {"show_center": False, **options.get("key_kws", {})}
        found.append(render(key_of(data, **options | {"key_kws": key_kws}).ax.figure))
    assert_allclose(*found, atol=2.5 / 255)


def test_the_status_bar_shows_ratios():
    key, cell = key_of(center=(2, 10, 3)), [5, 8, 3]
    found = zip(NAMES, ratios(cell, [2, 10, 3]), strict=True)
    expected = ", ".join(f"{name} ×{ratio:.3g}" for name, ratio in found)
    assert key.mappable.format_cursor_data(tc.compose(cell)) == f"[{expected}]"
    point = key.ax.transData.inverted().transform(drawn_at(key.ax, cell))[0]
    assert key.ax.format_coord(*point) == expected
    image = tc.imshow(survey(), center=(2, 10, 3), key=False).images[-1]
    assert image.format_cursor_data(tc.compose(cell)) == f"[{expected}]"


def test_there_is_no_note_on_a_larger_whole():
    key = key_of(center="mean", total=1000)
    assert not any("hares" in text for text in texts(key))


@pytest.mark.parametrize("size", [(6.4, 4.8), (3.5, 3)])
def test_the_key_fits(size):
    key = key_of(center="mean")
    key.ax.figure.set_size_inches(size)
    assert_fits(key, [key.mappable.axes])


ZEROS = np.where(WEIGHTS[..., None] > [9, 9, 0.1], 0, AMOUNTS) * [1, 1, 1000]


@pytest.mark.parametrize("key", [True, False])
@pytest.mark.parametrize(
    ("amounts", "options", "message"),
    [
        (AMOUNTS, {}, "without a center"),
        (AMOUNTS, {"center": "mean", "breaks": 4}, "cut='centered'"),
        (
            AMOUNTS,
            {"norm": tc.SextantNorm((2, 9, 3)), "cmap": "tricolore_sextant"},
            "sextants",
        ),
        (AMOUNTS, {"center": "pooled", "weights": WEIGHTS}, "mean of shares"),
        (AMOUNTS, {"center": "mean", "fade": True}, "their total"),
        (ZEROS, {"center": "mean"}, "zeros"),
    ],
)
def test_colors_that_depend_on_the_units_warn(amounts, options, message, key):
    with pytest.warns(UserWarning, match=message) as caught:
        tc.imshow(survey(amounts), key=key, **options)
    assert len(caught) == 1


def test_in_a_change_the_units_cancel():
    before = survey(AMOUNTS / [2, 1, 1])
    assert not any("%" in text for text in texts(key_of(before=before)))
    found = texts(key_of(before=before, center="mean"))
    assert {"center ×2", "center ×0.667"} <= set(found)
    with pytest.warns(UserWarning, match="The bands before declare the units"):
        key_of(before=survey(units=["%", "ppm", "ppb"]))


def test_new_bands_in_other_units_warn():
    image = key_of(center="mean").mappable
    image.set_data(survey()[["U", "K", "Th"]])
    with pytest.warns(UserWarning, match="The new bands declare the units"):
        image.set_data(survey(units=["%", "ppm", "ppb"]))


def test_what_the_user_passes_wins():
    key = key_of(center="mean", key_kws={"part_units": {"Th": "ppm eTh"}})
    assert_states(key, GEOMETRIC, ["%", "ppm eTh", "ppm"])
    shares = key_of(key_kws={"part_units": False})
    tc.imshow(survey(), key=False, key_kws={"part_units": False})
    with pytest.warns(UserWarning, match="pass part_units=False"):
        plain = key_of(key_kws={"form": "plain"})
    assert not any("×" in text for text in texts(shares) + texts(plain))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"form": "plain"}, "form='plain' shows shares"),
        ({"form": "crosshair"}, "form='crosshair' shows shares"),
        *(
            ({"units": u}, f"units='{u}' shows")
            for u in ("percent", "points", "logratio")
        ),
        ({"part_units": "ppm"}, "part_units='ppm' must list three"),
        ({"part_units": [1, 2, 3]}, "must hold three texts"),
        ({"part_units": {"Tg": "ppm"}}, "part_units has the key 'Tg'"),
    ],
)
def test_refusals(options, message):
    ax = plt.gca()
    with pytest.raises((ValueError, TypeError), match=re.escape(message)):
        tc.imshow(survey(), center="mean", key_kws={"part_units": UNITS, **options})
    assert not ax.images


def test_the_units_of_a_cube():
    cube = xr.DataArray(AMOUNTS, {"band": [4, 1, 2]}, ["y", "x", "band"])
    listed = cube.assign_attrs(units=("ppm", "ppm", "nGy/h", "%"))
    assert_states(key_of(listed, center="mean"), GEOMETRIC)
    assert_states(key_of(listed.to_dataset("band"), center="mean"), GEOMETRIC)
    along = cube.assign_coords(units=("band", UNITS))
    assert_states(key_of(along, center="mean"), GEOMETRIC)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning", "ignore:Scales differ")
def test_a_packed_geotiff(tmp_path):
    rasterio = pytest.importorskip("rasterio")
    rioxarray = pytest.importorskip("rioxarray")
    steps = 0.01, 0.1, 0.05
    counts = np.rint(AMOUNTS / steps).astype("i2")
    counts[0, 0, 0] = counts[0, 1, 1] = 2001
    grid = {"dtype": "int16", "transform": rasterio.Affine(1, 0, 10, 0, -1, 50)}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 14, 12, 3, **grid) as file:
        file.write(np.moveaxis(counts, -1, 0))
        file.units, file.descriptions, file.scales = UNITS, NAMES, steps
        file.update_tags(valid_range="{0,2000}")
    with rioxarray.open_rasterio(tmp_path / "a.tif", mask_and_scale=True) as cube:
        key = key_of(cube, center="pooled")
    assert_states(key, counts.reshape(-1, 3)[2:].mean(axis=0) * steps)


@pytest.mark.parametrize(
    "units",
    [
        ("%", "percent", "Percent", "wt%"),
        ("ppm", "PPM", "mg/kg", "mg kg-1", "µg/g", ""),
        (
            "kg/m2",
            "kg m-2",
            "kg m**-2",
            "kg/m²",
            "kg m^-2",
            "kg.m-2",
            "kg m$^{-2}$",
            "kilograms per m2",
        ),
        ("1", "fraction", "-", "m2/m2"),
        ("m", "meters", "Metre"),
    ],
)
def test_spelling_is_no_difference(units):
    assert not units_differ(units)


@pytest.mark.parametrize(
    "units",
    [
        ("Mg", "mg"),
        ("%", "1"),
        ("ppm", "ppb"),
        ("$", "€"),
        ("‰", "1"),
        ("m2", "m"),
        ("g/kg", "mg/kg"),
        ("1e-3", "1"),
    ],
)
def test_units_that_differ(units):
    assert units_differ(units)


def test_without_units_too_the_center_of_a_change_is_stated_as_ratios():
    plain = ["", "", ""]
    now, before = survey(units=plain), survey(AMOUNTS / [2, 1, 1], plain)
    found = texts(key_of(now, before=before, center="mean"))
    assert {"center ×2", "center ×0.667"} <= set(found)
