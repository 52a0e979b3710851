"""The color that is seen on many small shapes is that of the key."""

import io
import shutil
import subprocess

import matplotlib.pyplot as plt
import numpy as np
import pytest
import shapely
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore._mpl.paths import PathSizes
from tests.support import plain
from tests.support.figures import LABELS, render
from tests.support.maps import squares

pytestmark = pytest.mark.matrix

PARTS = np.array([20.0, 60, 20])
COLOR = plain.colors(PARTS[None])[0]


def communes(count):
    """Return irregular regions that tile the unit square."""
    points = shapely.multipoints(np.random.default_rng(0).random((count, 2)))
    cells = shapely.get_parts(shapely.voronoi_polygons(points))
    table = dict(zip(LABELS, np.tile(PARTS, (count, 1)).T, strict=True))
    return {**table, "geometry": list(shapely.clip_by_rect(cells, 0, 0, 1, 1))}


def small_axes(dpi=200, inches=1.5):
    return plt.figure(figsize=(inches, inches), dpi=dpi).add_axes((0, 0, 1, 1))


def middle(image):
    quarter = len(image) // 4
    return image[quarter:-quarter, quarter:-quarter, :3].mean(axis=(0, 1))


@pytest.mark.parametrize("dpi", [100, 300])
@pytest.mark.parametrize("count", [150, 900, 8000])
@pytest.mark.parametrize("faint", [False, True])
def test_small_regions_have_the_color_of_the_key(count, dpi, faint):
    fade = (np.full(count, 0.5), plt.Normalize(0, 1)) if faint else None
    ax = small_axes(dpi)
    tc.choropleth(communes(count), parts=LABELS, fade=fade, key=False, ax=ax)
    opacity = 0.12 + 0.88 * 0.5 if faint else 1
    plain.assert_colors(middle(render(ax.figure)), 1 + opacity * (COLOR - 1), 5)


@pytest.mark.parametrize(
    ("kind", "command"),
    [("pdf", "pdftoppm -r 300 -png"), ("svg", "rsvg-convert -d 300 -p 300 -b white")],
)
@pytest.mark.parametrize("count", [900, 4000])
def test_vector_files_have_no_seams(kind, command, count):
    if shutil.which(command.split()[0]) is None:
        pytest.skip(f"needs {command.split()[0]}")
    ax = tc.choropleth(communes(count), parts=LABELS, key=False, ax=small_axes())
    ax.figure.savefig(file := io.BytesIO(), format=kind)
    png = subprocess.run(command.split(), input=file.getvalue(), capture_output=True)
    plain.assert_colors(middle(plt.imread(io.BytesIO(png.stdout))), COLOR, 5)


def test_the_order_of_the_rows_favors_no_color():
    table = communes(8000)
    table["Primary"][4000:], table["Secondary"][4000:] = 90, 5
    table["geometry"] = list(np.random.default_rng(0).permutation(table["geometry"]))
    ax = tc.choropleth(table, parts=LABELS, key=False, ax=small_axes(100))
    mean = plain.colors(np.array([PARTS, [90, 5, 20]])).mean(axis=0)
    plain.assert_colors(middle(render(ax.figure)), mean, 8)


def test_outlines_come_back_with_a_zoom():
    table = squares(80, 80, parts=PARTS)
    ax = tc.choropleth(table, parts=LABELS, key=False, ax=small_axes())
    assert np.ptp(render(ax.figure)[50:-50, 50:-50, 1]) < 0.01
    ax.set(xlim=(10, 14), ylim=(10, 14))
    assert render(ax.figure)[..., 1].min() < COLOR[1] - 0.1


@pytest.mark.parametrize("later", [False, True])
@pytest.mark.parametrize("style", [{"edgecolor": "black"}, {"lw": 0.3}])
def test_outlines_that_the_user_sets_stay(style, later):
    table, given = squares(60, 60, parts=PARTS), {} if later else style
    ax = tc.choropleth(table, parts=LABELS, key=False, ax=small_axes(), **given)
    ax.collections[0].set(**(style if later else {}))
    assert middle(render(ax.figure))[1] < COLOR[1] - 0.05


def test_small_tiles_of_a_treemap():
    table = {"group": np.arange(3000) // 10, "leaf": np.arange(3000)}
    table.update(zip(LABELS, np.tile(PARTS, (3000, 1)).T, strict=True))
    ax = tc.tree.treemap(table, parts=LABELS, key=False, ax=small_axes())
    plain.assert_colors(middle(render(ax.figure)), COLOR, 5)


def point_color(**kwargs):
    table = {"x": [0], "y": [0], **dict(zip(LABELS, PARTS[:, None], strict=True))}
    ax = small_axes(1200, 0.1)
    tc.scatterplot(table, x="x", y="y", parts=LABELS, key=False, ax=ax, **kwargs)
    ax.set_axis_off()
    pixels = render(ax.figure)[..., :3].reshape(-1, 3)
    return np.median(pixels[(pixels < 1).any(axis=1)], axis=0)


def test_the_edge_of_a_faint_point_does_not_darken_it():
    fade = [0.5], plt.Normalize(0, 1)
    plain.assert_colors(point_color(s=4, fade=fade), 1 + 0.56 * (COLOR - 1), 2)


def test_small_points_of_a_pale_colormap_lose_their_outline():
    color = tc.colorize(PARTS, cmap="tricolore_light")[:3]
    plain.assert_colors(point_color(s=0.6, cmap="tricolore_light"), color, 2)


def test_crowded_dots_in_a_key_are_no_blot():
    parts = np.random.default_rng(0).dirichlet([300, 300, 300], (30, 45))
    _, ax = plt.subplots(figsize=(3.5, 2.6), dpi=300, layout="constrained")
    mesh = ax.pcolormesh(parts, norm=tc.TernaryNorm(), cmap="tricolore")
    key = tc.colorkey(mesh, show_data=True, show_center=False)
    key.ax.grid(False)
    image = render(ax.figure)[::-1]
    x, y = (key.ax.transProjection + key.ax.transData).transform([[1, 1, 1]])[0]
    seen = image[int(y) - 4 : int(y) + 5, int(x) - 4 : int(x) + 5, :3].mean()
    gray = plain.colors(np.ones((1, 3))).mean()
    assert 0.55 * gray < seen < 0.95 * gray


def test_dots_that_the_user_restyles_stay_so():
    mesh = plt.pcolormesh(np.ones((3, 3, 3)), norm=tc.TernaryNorm(), cmap="tricolore")
    dots = tc.colorkey(mesh, show_data=True).ax.collections[-1]
    dots.set(facecolor="red", sizes=[20])
    render(mesh.figure)
    assert dots.get_facecolor().tolist() == [[1, 0, 0, 1]]
    assert dots.get_sizes().tolist() == [20]


def test_sizes_go_by_area_and_rings():
    square = Path([(0, 0), (4, 0), (4, 4), (0, 4), (99, 99)], closed=True)
    islands = Path.make_compound_path(
        square, square.transformed(Affine2D().translate(50, 0))
    )
    strip = Path([(0, 0), (9, 0), (9, 1), (0, 1)])
    sizes = PathSizes.of(
        PathCollection([square, Path(np.empty((0, 2))), islands, strip])
    )
    assert_allclose(sizes.boxes[[0, 2]], [(0, 0, 4, 4), (0, 0, 54, 4)])
    assert_allclose(sizes.drawn_widths(Affine2D().scale(2)), [8, 0, 8, 3.6])
