"""Plain arrays of parts: meshes compose them, and images never miscolor them."""

import dask.array as da
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.colorizer import Colorizer
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample
from tests.support.figures import colors_at, render

PARTS = sample(4, 5)
COUNTS = 1 + (PARTS * np.arange(1, 21).reshape(4, 5, 1) ** 3).astype(int)
X, Y = np.arange(5.0), np.arange(4.0)
POINTS = np.stack(np.meshgrid(X, Y), axis=-1).reshape(-1, 2)
EDGES = np.arange(6) - 0.5, np.arange(5) - 0.5
METHODS = pytest.mark.parametrize("method", ["pcolormesh", "pcolor"])


def scale(center="mean"):
    return {"norm": tc.TernaryNorm(center), "cmap": "tricolore"}


def new_axes():
    return plt.figure(figsize=(1, 1)).add_axes((0, 0, 1, 1), xticks=[], yticks=[])


def assert_shows(ax, parts, center):
    expected = np.nan_to_num(plain.colors(np.nan_to_num(parts, nan=1), center))
    expected[np.isnan(parts).any(axis=-1)] = 1
    plain.assert_colors(colors_at(ax, POINTS), expected.reshape(-1, 3))


@METHODS
@pytest.mark.parametrize(
    ("coordinates", "shading"),
    [(EDGES, "flat"), ((X, Y), "nearest"), (EDGES, "auto"), ((X, Y), "auto")],
)
def test_parts_are_composed(method, coordinates, shading):
    ax, given = new_axes(), PARTS.copy()
    mesh = getattr(ax, method)(*coordinates, given, shading=shading, **scale())
    assert_shows(ax, PARTS, plain.center(PARTS))
    assert_allclose(tc.decompose(mesh.get_array()), PARTS, rtol=1e-5)
    assert_array_equal(given, PARTS)


def test_gouraud_shading():
    images = []
    for data in PARTS, tc.compose(PARTS):
        mesh = new_axes().pcolormesh(X, Y, data, shading="gouraud", **scale())
        images.append(render(mesh.figure))
    assert_allclose(*images, atol=1.1 / 255)


@METHODS
@pytest.mark.parametrize("dtype", [int, np.uint16, np.float32])
def test_counts_have_a_pooled_center(method, dtype):
    ax = new_axes()
    getattr(ax, method)(X, Y, COUNTS.astype(dtype), **scale("pooled"))
    assert_shows(ax, COUNTS, COUNTS.sum(axis=(0, 1)))


def test_a_pooled_center_can_be_asked_for_later_or_of_several_panels():
    mesh = new_axes().pcolormesh(COUNTS, **scale(None))
    norm, pooled = mesh.norm, plain.close(COUNTS.sum(axis=(0, 1)))
    norm.center = "pooled"
    assert_allclose(norm.center, pooled, rtol=1e-5)
    mesh.set_array(COUNTS[..., ::-1])
    mesh.autoscale()
    assert_allclose(norm.center, pooled[::-1], rtol=1e-5)
    norm.autoscale([COUNTS[:1], COUNTS[1:]])
    assert_allclose(norm.center, pooled, rtol=1e-5)


@METHODS
def test_set_array_and_colorizer(method):
    ax = new_axes()
    mesh = getattr(ax, method)(X, Y, PARTS, colorizer=Colorizer(**scale()))
    later = np.where(X[:, None] == 1, np.nan, COUNTS)
    mesh.set_array(later)
    assert_shows(ax, later, plain.center(PARTS))


def test_a_norm_that_is_given_later():
    ax = new_axes()
    ax.pcolormesh(X, Y, PARTS).set(**scale())
    assert_shows(ax, PARTS, plain.center(PARTS))


@METHODS
@pytest.mark.parametrize("kind", ["mask", "fill value", "zeros"])
def test_missing_cells(method, kind):
    gone = np.zeros(COUNTS.shape, bool)
    gone[1, 2, 0] = gone[3, :, 2] = True
    rows = gone.any(axis=-1, keepdims=True)
    cube = {
        "mask": np.ma.array(COUNTS, mask=gone),
        "fill value": xr.DataArray(
            np.where(gone, 9999, COUNTS), attrs={"nodata": 9999}
        ),
        "zeros": COUNTS * ~rows,
    }[kind]
    ax = new_axes()
    mesh = getattr(ax, method)(X, Y, cube, **scale())
    clean, center = np.where(rows, np.nan, COUNTS), plain.center(COUNTS[~rows[..., 0]])
    assert_shows(ax, clean, center)
    mesh.set_array(cube[::-1])
    assert_shows(ax, clean[::-1], center)


def test_named_parts_must_agree_with_the_center():
    cube = xr.DataArray(PARTS, {"band": list("abc")}, ["y", "x", "band"])
    with pytest.raises(ValueError, match="same order"):
        new_axes().pcolormesh(cube, **scale({"c": 1, "b": 2, "a": 3}))


@METHODS
def test_bad_parts_teach_nothing_and_are_never_drawn(method):
    ax, options, bad = new_axes(), scale(), PARTS * (1, 1, -1)
    with pytest.raises(ValueError, match="negative"):
        getattr(ax, method)(X, Y, bad, **options)
    assert options["norm"].center is None
    mesh = getattr(ax, method)(X, Y, PARTS, **options)
    with pytest.raises(ValueError, match="negative"):
        mesh.set_array(bad)
    plain.assert_colors(colors_at(ax, POINTS), (1, 1, 1))


IMAGES = {
    "imshow": lambda ax, **k: ax.imshow(PARTS, **k),
    "counts": lambda ax, **k: ax.imshow(COUNTS, **k),
    "colorizer": lambda ax, **k: ax.imshow(PARTS, colorizer=Colorizer(**k)),
    "set_data": lambda ax, **k: ax.imshow(tc.compose(PARTS), **k).set_data(PARTS),
    "set_array": lambda ax, **k: ax.imshow(tc.compose(PARTS), **k).set_array(PARTS),
    "pcolorfast": lambda ax, **k: ax.pcolorfast(PARTS, **k),
    "uneven": lambda ax, **k: ax.pcolorfast(EDGES[0] ** 3, EDGES[1], PARTS, **k),
    "figimage": lambda ax, **k: ax.figure.figimage(PARTS, **k),
}


@pytest.mark.parametrize("call", IMAGES)
def test_images_refuse_parts(call):
    with pytest.raises(ValueError, match=r"\(4, 5, 3\).*compose\(parts\).*imshow"):
        IMAGES[call](new_axes(), **scale())


def test_an_rgb_image_cannot_use_a_norm():
    with pytest.warns(UserWarning, match="no effect"):
        new_axes().imshow(PARTS).set_norm(tc.TernaryNorm())


@pytest.mark.parametrize("method", ["imshow", "pcolormesh", "pcolor"])
def test_parts_with_the_colormap_alone_are_not_shown_as_rgb_in_silence(method):
    plot = getattr(new_axes(), method)
    # Before 3.11, matplotlib does not touch a colormap that is passed as an object.
    objects = [tc.TernaryColormap()] * (mpl.__version_info__ >= (3, 11))
    for cmap in "tricolore", *objects:
        with pytest.warns(UserWarning, match="red, green and blue") as caught:
            plot(PARTS, cmap=cmap)
        assert caught[0].filename == __file__
    with mpl.rc_context({"image.cmap": "tricolore"}):
        plot(PARTS)
    plot(tc.colorize(PARTS), cmap="tricolore")


@METHODS
def test_the_mask_of_a_dask_array_holds(method):
    ax, masked = new_axes(), np.ma.array(PARTS, mask=False)
    masked[1, 2, 0] = np.ma.masked
    getattr(ax, method)(X, Y, da.from_array(masked, 2), **scale(None))
    assert_shows(ax, masked.filled(np.nan), [1 / 3] * 3)


def test_autoscale_takes_datasets_of_parts():
    counts = np.random.default_rng(0).integers(1, 90, (2, 3, 4, 5))
    first, second = (
        xr.Dataset(
            {name: (("y", "x"), band) for name, band in zip("abc", panel, strict=True)}
        )
        for panel in counts
    )
    norm = tc.TernaryNorm("pooled")
    norm.autoscale([first, second])
    assert_allclose(norm.center, counts.sum(axis=(0, 2, 3)) / counts.sum(), rtol=1e-5)
    norm.autoscale(first)
    assert_allclose(
        norm.center, counts[0].sum(axis=(1, 2)) / counts[0].sum(), rtol=1e-5
    )
    with pytest.raises(ValueError, match="Use the same order"):
        norm.autoscale([first, second[["b", "a", "c"]]])
