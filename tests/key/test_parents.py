"""The key is as good a neighbor as a colorbar."""

import copy
import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.cm import ScalarMappable
from mpl_toolkits.axes_grid1 import ImageGrid, make_axes_locatable
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.key.test_placement import assert_hides_nothing, draw_map, key_of
from tests.support.data import sample
from tests.support.figures import LABELS, assert_fits, overlap, render
from tests.support.maps import squares

pytestmark = pytest.mark.matrix

LAYOUTS = ["constrained", "compressed", "tight", None]


def add_key(ax, **options):
    scale = ScalarMappable(tc.TernaryNorm(), "tricolore")
    return tc.colorkey(scale, ax=ax, labels=LABELS, **options)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("place", [{}, {"loc": "best"}, {"loc": "upper left"}, "cax"])
@pytest.mark.parametrize("drawn", [False, True])
def test_a_figure_draws_after_an_axes_is_removed(layout, place, drawn):
    figure, (ax, other) = plt.subplots(1, 2, layout=layout)
    tc.imshow(sample(4, 4), ax=ax, key_kws={"cax": other} if place == "cax" else place)
    key = key_of(ax)
    if drawn:
        render(figure)
    (other if place == "cax" else ax).remove()
    render(figure)
    figure.savefig(io.BytesIO(), bbox_inches="tight")
    key.remove()
    assert figure.axes == [ax if place == "cax" else other]
    assert not figure.artists


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_gridspec_stays_usable(layout):
    figure = plt.figure(figsize=(9, 4), layout=layout)
    grid = figure.add_gridspec(1, 3)
    axes = [figure.add_subplot(grid[0]), figure.add_subplot(grid[1])]
    key = add_key(axes, location="right")
    later = figure.add_subplot(grid[2])
    assert [ax.get_subplotspec() for ax in axes] == [grid[0], grid[1]]
    assert_fits(key, [*axes, later])


@pytest.mark.parametrize("count", [1, 2])
def test_label_outer_keeps_the_outer_labels(count):
    _, axes = plt.subplots(1, count, squeeze=False)
    add_key(axes, location="bottom")
    axes[0, 0].label_outer()
    assert axes[0, 0].get_xticklabels()


@pytest.mark.parametrize("layout", ["constrained", None])
def test_an_inset_makes_room_within_its_bounds(layout):
    _, host = plt.subplots(layout=layout)
    inset = tc.imshow(sample(30, 40), ax=host.inset_axes((0.1, 0.3, 0.8, 0.6)))
    key = key_of(inset)
    render(host.figure)
    assert overlap(key.ax.get_tightbbox(), inset.get_tightbbox()) <= 0
    assert host.bbox.count_contains(key.ax.get_tightbbox().get_points()) == 2
    key.remove()
    render(host.figure)
    assert inset.bbox.height == pytest.approx(0.6 * host.bbox.height)


@pytest.mark.parametrize("rect", [111, (0.1, 0.1, 0.8, 0.8)])
@pytest.mark.parametrize("shape", [(1, 2), (2, 2)])
def test_an_image_grid_moves_as_one(rect, shape):
    grid = ImageGrid(plt.figure(), rect, shape, axes_pad=0.2)
    for ax in grid:
        tc.imshow(sample(30, 40), ax=ax, key=ax is grid[0])
    assert_hides_nothing(key_of(grid[0]))
    assert_allclose([ax.bbox.size for ax in grid], [grid[0].bbox.size] * len(grid))
    assert grid[0].bbox.y0 == pytest.approx(grid[1].bbox.y0)


def test_a_divider_that_is_made_afterward():
    ax = draw_map("square", None)
    render(ax.figure)
    bar = make_axes_locatable(ax).append_axes("right", "5%", pad=0.1)
    assert_hides_nothing(key_of(ax))
    assert bar.bbox.height == pytest.approx(ax.bbox.height)


def test_the_marginals_of_a_joint_grid_stay_in_line():
    seaborn = pytest.importorskip("seaborn")
    x, y = np.random.default_rng(0).normal(size=(2, 90))
    table = {"x": x, "y": y, "g": list("abc") * 30}
    grid = seaborn.JointGrid(table, x="x", y="y").plot_marginals(seaborn.histplot)
    tc.hexbin(table, x="x", y="y", group="g", gridsize=6, ax=grid.ax_joint)
    assert_hides_nothing(key_of(grid.ax_joint))
    assert_allclose(grid.ax_marg_x.bbox.intervalx, grid.ax_joint.bbox.intervalx)
    assert_allclose(grid.ax_marg_y.bbox.intervaly, grid.ax_joint.bbox.intervaly)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("both", [False, True])
def test_axes_that_share_x_stay_in_line(layout, both):
    figure, (top, bottom) = plt.subplots(2, sharex=True, layout=layout)
    key = add_key(top)
    if both:
        add_key(bottom, units="points+percent")
    assert_fits(key, [top, bottom])
    assert_allclose(top.bbox.intervalx, bottom.bbox.intervalx)
    key.remove()
    render(figure)
    assert_allclose(top.bbox.intervalx, bottom.bbox.intervalx)


@pytest.mark.parametrize("shape", [(1, 2), (2, 1)])
@pytest.mark.parametrize("keys", [(False, True), (True, True)])
def test_constrained_layout_keeps_maps_equally_large(shape, keys):
    figure, axes = plt.subplots(*shape, layout="constrained", figsize=(8, 5))
    for ax, key, title in zip(axes, keys, ["", "A title"], strict=True):
        table, kws = squares(12, 6), {"title": title}
        tc.choropleth(table, parts=LABELS, key=key, key_kws=kws, ax=ax)
    figure.savefig(io.BytesIO())
    assert_allclose(*(ax.get_position().size for ax in axes), rtol=1e-3)


def test_a_position_that_the_user_sets_afterward_stays():
    figure, ax = plt.subplots()
    key = add_key(ax)
    render(figure)
    ax.set_position((0.1, 0.2, 0.5, 0.6))
    assert_fits(key, [ax])
    assert_allclose(ax.get_position().bounds, (0.1, 0.2, 0.5, 0.6))


def test_subplots_adjust_and_tight_layout_afterward():
    figure, ax = plt.subplots()
    key = add_key(ax)
    figure.subplots_adjust(left=0.3)
    assert_fits(key, [ax])
    assert ax.get_position().x0 == pytest.approx(0.3)
    figure.tight_layout()
    assert_fits(key, [ax])
    assert ax.get_position().x0 < 0.1


@pytest.mark.parametrize("layout", LAYOUTS)
def test_two_keys_for_one_axes(layout):
    ax = draw_map("corner", layout, (9, 5))
    second = add_key(ax)
    assert_hides_nothing(key_of(ax))
    assert_hides_nothing(second)


@pytest.mark.parametrize("projection", ["polar", "3d", "tricolore"])
def test_other_projections(projection):
    ax = plt.figure(layout="constrained").add_subplot(projection=projection)
    assert_hides_nothing(add_key(ax))


@pytest.mark.parametrize("layout", ["tight", None])
def test_copies_of_a_map_look_the_same(layout):
    figure = draw_map("corner", layout).figure
    image = render(figure)
    for twin in pickle.loads(pickle.dumps(figure)), copy.deepcopy(figure):
        assert_array_equal(render(twin), image)


@pytest.mark.parametrize("aspect", ["auto", "equal"])
@pytest.mark.parametrize("size", [(0, 0.5), (0.5, 0), (0, 0)])
def test_an_axes_without_area(size, aspect):
    """Earlier keys can leave it so, as when a loop draws into one Axes."""
    ax = plt.figure().add_axes((0.1, 0.1, *size), aspect=aspect)
    key = add_key(ax)
    render(ax.figure)
    box = key.ax.get_position()
    assert 0 <= box.x0 < box.x1 <= 1
    assert 0 <= box.y0 < box.y1 <= 1
