"""What the pixels of imshow show."""

import base64
import io
import re
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.colors import Normalize
from matplotlib.transforms import Affine2D
from PIL import Image

import mpl_tricolore as tc
from tests.plots.imshow.screen import (
    assert_shows,
    block_sums,
    counts,
    pixels,
    screen,
    show,
)


@pytest.mark.usefixtures("any_size")
@pytest.mark.parametrize("size", [(20, 24), (17, 13), (1, 1), (97, 5)])
def test_a_pixel_shows_the_sum_of_its_cells(size):
    parts = counts(120, 100)
    assert_shows(pixels(show(parts, *size)), block_sums(parts, *size[::-1]))


def test_a_raster_of_real_size_is_summed_without_overflow():
    parts = np.random.default_rng(0).integers(200, 256, (1201, 1003, 3), dtype=np.uint8)
    parts[-7:, :, 0] = parts[:, :5, 1] = 0
    norm = tc.TernaryNorm(spread=4)
    ax = show(parts, 41, 37, norm=norm)
    assert_shows(pixels(ax), block_sums(parts, 37, 41), norm)
    assert ax.images[0].get_array().size <= 2**20


def test_zoomed_out_classes_are_those_of_the_sums():
    parts = np.eye(3)[np.indices((60, 60)).sum(axis=0) % 3]
    norm = tc.TernaryNorm(breaks=4)
    assert_shows(pixels(show(parts, 10, 10, norm=norm)), np.ones((10, 10, 3)), norm)


@pytest.mark.usefixtures("any_size")
def test_a_missing_cell_adds_nothing():
    parts = counts(60, 80).round()
    clean = parts.copy()
    parts[::3, :, 0], parts[1::6, ::2, 1], parts[5, 5, 2] = np.nan, -9999, np.inf
    masked = np.ma.array(parts)
    masked[20:40, 20:40, 2] = np.ma.masked
    clean[::3] = clean[1::6, ::2] = clean[5, 5] = clean[20:40, 20:40] = 0
    ax = show(masked, 8, 6, nodata=-9999)
    assert_shows(pixels(ax), block_sums(clean, 6, 8))
    assert parts[1, 0, 1] == -9999


@pytest.mark.usefixtures("any_size")
def test_zoom_pan_and_dpi_pool_anew():
    parts = counts(120, 120)
    ax = show(parts, 10, 10)
    pixels(ax)
    ax.set(xlim=(49.5, 79.5), ylim=(69.5, 39.5))
    assert_shows(pixels(ax), block_sums(parts[40:70, 50:80], 10, 10))
    ax.set(xlim=(89.5, 59.5))
    assert_shows(pixels(ax), block_sums(parts[40:70, 60:90], 10, 10)[:, ::-1])
    file = io.BytesIO()
    ax.figure.savefig(file, dpi=48)
    cells = parts[40:70, 89:59:-1].repeat(2, 0).repeat(2, 1)
    assert_shows(np.asarray(Image.open(file)), cells)


@pytest.mark.usefixtures("any_size")
@pytest.mark.parametrize("interpolation", ["auto", "none"])
def test_svg_holds_the_sums_at_the_dpi_of_savefig(interpolation):
    parts, file = counts(120, 120), io.StringIO()
    ax = show(parts, 10, 10, interpolation=interpolation)
    ax.figure.savefig(file, format="svg", dpi=24)
    (data,) = re.findall(r'base64,([^"]+)"', file.getvalue())
    found = np.asarray(Image.open(io.BytesIO(base64.b64decode(data))))
    assert_shows(found[::-1], block_sums(parts, 30, 30))


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs pdftoppm")
@pytest.mark.parametrize("interpolation", ["auto", "none"])
@pytest.mark.parametrize("repeats", [1, 100])
def test_pdf_puts_cells_and_alpha_in_place(tmp_path, interpolation, repeats):
    parts = counts(2, 3)
    cells = parts.repeat(repeats, 0).repeat(repeats, 1)
    ax = show(cells, 24, 16, interpolation=interpolation, alpha=0.5)
    ax.set_position((1 / 3, 0.5, 0.5, 0.5))
    ax.figure.savefig(tmp_path / "a.pdf", dpi=40)
    command = ["pdftoppm", "-r", "40", "-png", tmp_path / "a.pdf"]
    page = subprocess.run(command, capture_output=True, check=True).stdout
    found = np.asarray(Image.open(io.BytesIO(page)))[10:40:20, 50:100:20] / 255
    np.testing.assert_allclose(found, (1 + tc.colorize(parts)[..., :3]) / 2, atol=0.01)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"origin": "lower"},
        {"extent": (10, -5, 2, 8), "aspect": 2},
        {"extent": (0, 5, 4, 0), "origin": "lower", "alpha": 0.4},
        {"alpha": np.linspace(0.2, 1, 20).reshape(4, 5), "aspect": "auto"},
        {"transform": "turned"},
        {"transform": "axes", "extent": (20 / 101, 80 / 101, 23 / 83, 1)},
    ],
)
def test_cells_lie_where_matplotlib_puts_them(options):
    parts, found = counts(4, 5), []
    for ours in (True, False):
        ax = screen(101, 83)
        turned = Affine2D().rotate_deg(25).skew_deg(10, 0) + ax.transData
        transforms = {"turned": turned, "axes": ax.transAxes}
        kwargs = dict(options)
        if "transform" in kwargs:
            kwargs["transform"] = transforms[kwargs["transform"]]
        if ours:
            tc.imshow(parts, ax=ax, key=False, **kwargs)
        else:
            rgba = tc.colorize(parts)
            if np.ndim(kwargs.get("alpha")):  # matplotlib 3.10.0 would ignore it
                rgba[..., 3] = kwargs.pop("alpha")
            ax.imshow(rgba, interpolation="nearest", **kwargs)
        found.append((pixels(ax).astype(int), ax.axis(), ax.get_aspect()))
    (ours, *limits), (theirs, *expected) = found
    assert limits == expected
    # matplotlib smooths a turned image's outline, and may break a tie the other way.
    differs = (abs(ours - theirs) > 2).any(axis=-1)
    assert differs.mean() < (0.04 if options.get("transform") == "turned" else 0.015)


@pytest.mark.usefixtures("any_size")
def test_a_turned_raster_is_summed_too():
    parts = counts(120, 120)
    ax = screen(15, 15)
    turn = Affine2D().rotate_deg_around(59.5, 59.5, 90) + ax.transData
    tc.imshow(parts, ax=ax, key=False, transform=turn)
    assert_shows(pixels(ax), np.rot90(block_sums(parts, 15, 15), -1))


def test_a_log_axis_sums_wide_pixels_and_repeats_narrow_ones():
    parts = counts(1, 999)
    ax = show(parts, 30, 1, extent=(1, 1000, 0, 1))
    ax.set_xscale("log")
    found, edges = pixels(ax)[0], np.logspace(0, 3, 31) - 1
    assert_shows(found[:3], parts[0, [0, 0, 0]])
    inside = (np.arange(1, 1000) - edges[-2]).clip(0, 1)
    assert_shows(found[-1:], inside[None] @ parts[0])


@pytest.mark.usefixtures("any_size")
def test_bilinear_interpolation_mixes_the_parts():
    parts = counts(30, 30)
    ax = show(parts, 20, 20, interpolation="bilinear")
    ax.set(xlim=(3, 4), ylim=(8, 7))
    t = (np.arange(20) + 0.5) / 20
    weights = np.column_stack([1 - t, t])
    sums = np.einsum("ia,jb,abp->ijp", weights, weights, parts[7:9, 3:5])
    assert_shows(pixels(ax), sums)


@pytest.mark.parametrize("turn", [0, 10])
@pytest.mark.parametrize("interpolation", ["bicubic", "lanczos", "hanning", "quadric"])
def test_smoothing_makes_up_no_class_and_keeps_gaps(interpolation, turn):
    parts = np.array([[8, 1, 1], [5, 4, 1.0]])[np.indices((4, 4)).sum(axis=0) // 4]
    parts[0, 0] = np.nan
    norm, found = tc.TernaryNorm(breaks=3), {}
    for name in (interpolation, "nearest"):
        ax = screen(40, 40)
        transform = Affine2D().rotate_deg(turn) + ax.transData
        options = {"interpolation": name, "transform": transform}
        found[name] = pixels(tc.imshow(parts, ax=ax, key=False, norm=norm, **options))
    smooth, sharp = found.values()
    t = np.linspace(0, 1, 50)[:, None]
    between = tc.colorize(t * [8, 1, 1] + (1 - t) * [5, 4, 1], norm, bytes=True)
    shown = smooth[smooth[..., 3] > 0]
    assert set(map(tuple, shown)) == set(map(tuple, between))
    np.testing.assert_array_equal(smooth[..., 3], sharp[..., 3])


@pytest.mark.usefixtures("any_size")
def test_a_pixel_fades_by_the_mean_of_its_measured_cells():
    parts = np.tile([10.0, 20, 50], (40, 160, 1))
    parts[:, 40:80] /= 2
    parts[::2, 80:120] = 0
    parts[::2, 120:] = np.nan
    ax = show(parts, 4, 1, fade=Normalize(0, 80))
    found = pixels(ax)[0]
    np.testing.assert_allclose(found[:, 3] / 255, [1, 0.56, 0.56, 1], atol=0.005)
    np.testing.assert_allclose(
        found[:, :3] - 255 * tc.colorize([1, 2, 5])[:3], 0, atol=2
    )


@pytest.mark.usefixtures("any_size")
def test_fade_by_an_array_combines_with_alpha():
    amounts = np.tile(np.repeat([0.0, 5, 10, 99], 20), (30, 1))
    ax = show(counts(30, 80), 4, 1, fade=(amounts, Normalize(0, 10)), alpha=0.5)
    expected = 0.5 * np.array([0.12, 0.56, 1, 1])
    np.testing.assert_allclose(pixels(ax)[0, :, 3] / 255, expected, atol=0.005)


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_wide_rows_are_summed_in_place(dtype):
    parts = counts(45, 1501).clip(0, 255).astype(dtype)
    assert_shows(pixels(show(parts, 70, 7)), block_sums(parts, 7, 70))
