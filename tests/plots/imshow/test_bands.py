"""What a raster's bands are called, files of one band, and a center by area."""

import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.text import Text
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options

pytestmark = pytest.mark.matrix

VALUES = np.random.default_rng(0).integers(1, 90, (4, 5, 3))
PLACES = {"y": np.arange(4), "x": np.arange(5)}


def corners(artist):
    key = artist.colorkey.ax
    return [key.get_tlabel(), key.get_llabel(), key.get_rlabel()]


def along(values, **attrs):
    return xr.DataArray(VALUES, {**PLACES, "p": ("p", values, attrs)}, ["y", "x", "p"])


@pytest.mark.parametrize(
    ("cube", "names"),
    [
        (along([200, 500, 850], units="hPa"), ["200 hPa", "500 hPa", "850 hPa"]),
        (along(np.float32([0.55, 1, 2.2]), units="µm"), ["0.55 µm", "1 µm", "2.2 µm"]),
        (along([0.1, 0.5, 0.9], units="1"), ["0.1", "0.5", "0.9"]),
        (
            along(pd.date_range("2000-01-16 12:00", periods=3)),
            ["2000-01-16", "2000-01-17", "2000-01-18"],
        ),
        (
            along(pd.date_range("2000-01-16", periods=3, freq="6h")),
            ["2000-01-16", "2000-01-16 06:00:00", "2000-01-16 12:00:00"],
        ),
    ],
)
def test_parts_along_a_coordinate(cube, names):
    assert corners(tc.imshow(cube).images[0]) == names
    for data, value in (cube, None), (cube.to_dataset(name="v"), "v"):
        plt.figure()
        ax = tc.lexis.surface(data, period="x", age="y", group="p", value=value)
        assert corners(ax.collections[0]) == names


def test_dates_of_a_model_calendar():
    cftime = pytest.importorskip("cftime")
    cube = along([cftime.Datetime360Day(2000, month, 30, 12) for month in (1, 2, 3)])
    assert corners(tc.imshow(cube).images[0]) == [f"2000-0{m}-30" for m in (1, 2, 3)]


def test_parts_with_a_unit_are_matched_by_their_numbers():
    cube = along([200, 500, 850], units="hPa")
    ax = tc.imshow(cube, center={200: 1, 500: 2, 850: 3}, labels={850: "Low"})
    assert corners(ax.images[0]) == ["200 hPa", "500 hPa", "Low"]
    ax.images[0].set_data(cube.isel(p=[2, 0, 1]))
    shares = VALUES / VALUES.sum(axis=-1, keepdims=True)
    assert_allclose(tc.decompose(ax.images[0].get_array()), shares, rtol=1e-5)


@pytest.mark.parametrize(
    ("values", "names"),
    [
        ([1, 1, 1], ["Band 1", "Band 2", "Band 3"]),
        (["a", "b", "a"], ["a (1)", "b", "a (2)"]),
    ],
)
def test_no_two_corners_share_a_name(values, names):
    assert corners(tc.imshow(along(values)).images[0]) == names


@pytest.fixture
def files(tmp_path):
    """Write three GeoTIFFs of one band, each with its own fill in another cell."""
    rasterio = pytest.importorskip("rasterio")
    rioxarray = pytest.importorskip("rioxarray")
    for i, (name, fill) in enumerate({"sand": -9, "silt": 255, "clay": 32767}.items()):
        band = VALUES[..., i].astype("i2")
        band[0, i] = fill
        grid = {"crs": 32633, "transform": rasterio.Affine(1, 0, 10, 0, -1, 50)}
        with rasterio.open(
            tmp_path / name, "w", "GTiff", 5, 4, 1, dtype="int16", nodata=fill, **grid
        ) as file:
            file.write(band, 1)
            file.descriptions = [name]
    return lambda **options: {
        name: rioxarray.open_rasterio(tmp_path / name, **options)
        for name in ("sand", "silt", "clay")
    }


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("options", [{}, {"masked": True}, {"chunks": 2}])
@pytest.mark.parametrize("join", [dict, xr.Dataset, lambda bands: [*bands.values()]])
def test_three_files_of_one_band(files, join, options):
    image = tc.imshow(join(files(**options)), center="pooled").images[0]
    sums = VALUES.reshape(-1, 3)[3:].sum(axis=0)
    assert_allclose(image.norm.center, sums / sums.sum(), rtol=1e-5)
    assert corners(image) == ["sand", "silt", "clay"]
    assert_allclose(image.get_extent()[:2], [10, 15])


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_files_that_are_joined_by_concat(files):
    cube = xr.concat(files(masked=True).values(), "band")
    assert tc.imshow(cube, key=False).images[0].get_array().mask.sum() == 3
    with pytest.warns(UserWarning, match="holds 255.*keeps only the first file's"):
        tc.imshow(xr.concat(files().values(), "band"), key=False)


@pytest.mark.parametrize("shape", [(4, 5), (1, 5), (4, 1), (4, 3), (1, 1)])
@pytest.mark.parametrize("order", [("band", "y", "x"), ("y", "x", "band"), None])
def test_a_dimension_of_length_one_is_dropped(shape, order):
    values = VALUES[: shape[0], : shape[1]]

    def one_band(cells):
        if order is None:
            return cells[None]
        return xr.DataArray(cells[None], dims=["band", "y", "x"]).transpose(*order)

    parts = [one_band(values[..., i]) for i in range(3)]
    amounts = one_band(values.sum(axis=-1) + 5)
    ax = tc.imshow(
        parts[:2],
        total=amounts,
        weights=amounts,
        fade=amounts,
        center="pooled",
        key=False,
    )
    rest = np.add(values, [0, 0, 5])
    found = tc.decompose(ax.images[0].get_array())
    assert_allclose(found, rest / rest.sum(axis=-1, keepdims=True), rtol=1e-5)
    ax = tc.imshow(parts, before=parts, key=False)
    assert_allclose(tc.decompose(ax.images[1].get_array()), np.full((*shape, 3), 1 / 3))


@pytest.mark.parametrize("center", ["mean", "pooled"])
@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("faceted", [False, True])
def test_the_cosine_of_the_latitude_gives_a_center_by_area(center, lazy, faceted):
    edges = np.linspace(80, 20, 7)
    shares = np.random.default_rng(0).dirichlet([2, 3, 4], (2, 6, 8))
    # Files state the range of a coordinate, and its cosine inherits that.
    limits = {"valid_min": 25.0, "valid_max": 75.0}
    places = {"t": [1, 2], "lat": ("lat", edges[1:] + 5, limits), "lon": np.arange(8)}
    cube = xr.DataArray(shares, places, ["t", "lat", "lon", "part"])
    cube = cube.chunk({"lat": 4}) if lazy else cube
    weights = np.cos(np.radians(cube.lat)).assign_attrs(limits)
    options = {"center": center, "weights": weights, "key": False}
    if faceted:
        ax = tc.facet(tc.imshow, cube, col="t", **options)[0, 0]
    else:
        ax, shares = tc.imshow(cube[0], **options), shares[:1]
    areas = -np.diff(np.sin(np.radians(edges)))  # of the zones of a sphere
    terms = np.log(shares) if center == "mean" else shares
    mean = np.average(terms.mean(axis=(0, 2)), axis=0, weights=areas)
    mean = np.exp(mean) if center == "mean" else mean
    assert_allclose(ax.images[0].norm.center, mean / mean.sum(), rtol=1e-5)


SURVEY = xr.DataArray(
    np.ones((3, 4, 5)) * np.reshape([2, 10, 3], (3, 1, 1)),
    {"band": [1, 2, 3]},
    ["band", "y", "x"],
    attrs={"units": ("%", "ppm", "ppb"), "long_name": ("K", "Th", "U")},
)


def key_texts(ax):
    ax.figure.canvas.draw()
    texts = ax.images[0].colorkey.ax.findobj(Text)
    return " ".join(" ".join(text.get_text() for text in texts).split())


@pytest.mark.parametrize(
    "bands",
    [
        {"uranium": SURVEY[2], "potassium": SURVEY[0], "thorium": SURVEY[1]},
        [SURVEY[2], SURVEY[0], SURVEY[1]],
        {n: SURVEY.sel(band=b, drop=True) for n, b in [("U", 3), ("K", 1), ("Th", 2)]},
    ],
)
def test_bands_that_are_picked_from_one_file_keep_their_units(bands):
    texts = key_texts(tc.imshow(bands, center="mean"))
    assert all(amount in texts for amount in ["2 %", "10 ppm", "3 ppb"])


@pytest.mark.parametrize(
    "bands",
    [
        SURVEY.assign_coords(band=["K", "eTh", "eU"]).sel(band=["eU", "K", "eTh"]),
        [SURVEY.sel(band=b, drop=True) for b in (3, 1, 2)],
    ],
)
def test_units_that_cannot_be_matched_warn(bands):
    with pytest.warns(UserWarning, match="no longer tell which is whose"):
        assert "ppm" not in key_texts(tc.imshow(bands, center="mean"))


RENAMED = SURVEY[[2, 0, 1]].assign_coords(band=["Uranium", "Potassium", "Thorium"])
FIVE = {"units": ("%", "ppm", "ppm", "nGy/h", "cps"), "long_name": tuple("KTUDC")}


def units_of(bands):
    image = tc.imshow(bands, center="mean", key=False).images[-1]
    return get_key_options(image).part_units


@pytest.mark.parametrize(
    "bands",
    [
        RENAMED,
        RENAMED.assign_attrs(FIVE),
        RENAMED.to_dataset("band"),
        RENAMED.drop_vars("band"),
        RENAMED.assign_attrs(long_name=None).assign_coords(spatial_ref=0),
    ],
)
def test_renamed_bands_get_no_units_by_position(bands):
    with pytest.warns(UserWarning, match="no longer tell which is whose") as caught:
        assert units_of(bands) is None
    assert len(caught) == 1


@pytest.mark.parametrize(
    "bands",
    [
        RENAMED.assign_coords(band=["u", "k", "Thorium"]),
        RENAMED.assign_coords(band=["U", "Potassium", "Th"]).to_dataset("band"),
        RENAMED.assign_coords(units=("band", ["ppb", "%", "ppm"])),
        RENAMED.assign_attrs(long_name="Survey", units=["ppb", "%", "ppm"]),
    ],
)
def test_renamed_bands_keep_the_units_that_are_certain(bands):
    assert units_of(bands) == ("ppb", "%", "ppm")


def test_compose_needs_no_units_of_renamed_bands_but_their_scales():
    tc.compose(RENAMED, axis="band")
    with pytest.warns(UserWarning, match="scale_factor=0.1 and 1"):
        tc.compose(RENAMED.assign_attrs(FIVE, scales=(0.1, 1, 1, 1, 1)), axis="band")


@pytest.mark.parametrize(
    "units",
    [
        ("wt%", "wt. %", "percent by weight"),
        ("% sand", "% silt", "% clay"),
        ("(0 - 1)", "1", "fraction"),
        ("m", "m of water equivalent", "metres"),
        ("km2", "sq km", "square kilometres"),
        ("Mg/ha", "t/ha", "t ha-1"),
    ],
)
def test_spellings_of_one_unit_give_shares(units):
    assert "33.3% each" in key_texts(tc.imshow(SURVEY.assign_attrs(units=units)))


def numbered(values, names, form):
    """Return bands as rioxarray does, also with band_as_variable=True."""
    cube = along([1, 2, 3]).copy(data=values).rename(p="band")
    if form in ("cube", "to_dataset"):
        cube = cube.assign_attrs(long_name=names)
        return cube if form == "cube" else cube.to_dataset("band")
    bands = xr.Dataset(
        {
            f"band_{i + 1}": (("y", "x"), values[..., i], {"long_name": name})
            for i, name in enumerate(names or [""] * 3)
        }
    )
    return bands if form == "variables" else list(bands.values())


@pytest.mark.parametrize("form", ["cube", "to_dataset", "variables", "list"])
def test_numbered_bands_are_named_and_matched_by_their_descriptions(form):
    names = "clay", "silt", "sand"
    now = numbered(VALUES * [1, 2, 5], names, form)
    before = numbered(VALUES[..., ::-1], names[::-1], form)
    image = tc.imshow(now, before=before, key=False).images[0]
    assert get_key_options(image).labels == names
    assert_allclose(tc.decompose(image.get_array())[0, 0], [1 / 8, 2 / 8, 5 / 8], 1e-5)
    image.set_data(before)
    assert_allclose(tc.decompose(image.get_array()), 1 / 3, 1e-5)


def test_described_bands_still_go_by_their_numbers():
    now = numbered(VALUES, ("clay", "silt", "sand"), "variables")
    bare = numbered(VALUES, None, "variables")
    now = now[["band_3", "band_1", "band_2"]]
    image = tc.imshow(now, before=bare, labels={"band_1": "Clay"}).images[0]
    assert corners(image) == ["sand", "Clay", "silt"]
    assert_allclose(tc.decompose(image.get_array()), 1 / 3, 1e-5)
    image = pickle.loads(pickle.dumps(image))
    image.set_data(bare)
    assert_allclose(tc.decompose(image.get_array()), 1 / 3, 1e-5)


@pytest.mark.parametrize(
    "paths", ["a.tif", Path("a.tif"), ["a.tif", "b.tif"], dict.fromkeys("abc", "a.tif")]
)
def test_files_must_be_opened_first(paths):
    with pytest.raises(TypeError, match=r"parts holds .*a\.tif.*Open each file first"):
        tc.imshow(paths)


def test_images_that_share_a_norm_need_the_same_units():
    options = {"norm": tc.TernaryNorm("mean"), "key": False}
    tc.imshow(SURVEY, **options)
    tc.imshow(SURVEY.assign_attrs(units=("percent", "mg/kg", "ppb")), **options)
    with pytest.warns(UserWarning, match=r"this norm are in \['%', 'ppm', 'ppb'\]"):
        tc.imshow(SURVEY.assign_attrs(units=("%", "ppm", "ppm")), **options)
