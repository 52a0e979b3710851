import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.cm import ScalarMappable
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.key.test_layout import LABELS as LONG
from tests.support import figures
from tests.support.data import sample
from tests.support.figures import LABELS, assert_fits, assert_tidy, overlap, render

pytestmark = pytest.mark.matrix


def mesh_plot(**options):
    """Two ticks an axis take the room that more would, and less time."""
    mesh = figures.mesh_plot(**options)
    mesh.axes.set(xticks=[1, 3], yticks=[1, 3])
    return mesh


LAYOUTS = ["constrained", "compressed", "tight", None]
LOCATIONS = ["right", "left", "top", "bottom"]


def panels(figure, *shape):
    axes, norm = figure.subplots(*shape, squeeze=False), tc.TernaryNorm((4, 24, 72))
    for ax in axes.flat:
        mesh = ax.pcolormesh(tc.compose(sample(4, 4)), norm=norm, cmap="tricolore")
        ax.set(xticks=[2], yticks=[2])
    return axes, mesh


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("location", LOCATIONS)
@pytest.mark.parametrize("shape", [(1, 1), (2, 2)])
def test_every_side_under_every_layout(layout, location, shape):
    figure = plt.figure(layout=layout)
    axes, mesh = panels(figure, *shape)
    current = figure.gca()
    key = tc.colorkey(mesh, ax=axes, labels=LABELS, location=location)
    assert figure.gca() is current
    assert_fits(key, axes.flat)
    plots = np.array([ax.bbox.extents for ax in axes.flat])
    box = key.ax.bbox
    beyond = {
        "right": box.x0 > plots[:, 2],
        "left": box.x1 < plots[:, 0],
        "top": box.y0 > plots[:, 3],
        "bottom": box.y1 < plots[:, 1],
    }
    assert beyond[location].all()
    assert box.width > 55


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("size", [(3.5, 3), (8, 3)])
@pytest.mark.parametrize("labels", [LONG, ["W" * 30, "M" * 30, "x" * 30]])
def test_everything_at_once_in_a_small_figure(layout, size, labels):
    mesh = mesh_plot(norm=tc.TernaryNorm("mean"), figsize=size, layout=layout)
    mesh.axes.set_xticks([0, 2, 4])
    key = tc.colorkey(
        mesh, labels=labels, title="Labor force", missing="No data", crop=True
    )
    assert_fits(key, [mesh.axes])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_key_for_each_panel_and_for_some(layout):
    figure = plt.figure(layout=layout, figsize=(10, 6))
    axes, mesh = panels(figure, 2, 2)
    keys = [tc.colorkey(mesh, ax=ax, labels=LABELS) for ax in (axes[0, 0], axes[0, 1])]
    keys.append(tc.colorkey(mesh, ax=list(axes[1]), labels=LABELS))
    for key in keys:
        assert_fits(key, axes.flat)


@pytest.mark.parametrize("layout", ["constrained", None])
def test_subfigures(layout):
    left, right = plt.figure(layout=layout, figsize=(9, 4)).subfigures(1, 2)
    for subfigure in left, right:
        axes, mesh = panels(subfigure, 1, 1)
        key = tc.colorkey(mesh, labels=LABELS)
        assert_fits(key, axes.flat)
        assert subfigure.bbox.count_contains(key.ax.bbox.get_points()) == 2


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("loc", ["upper left", "lower right", (0.5, 1)])
def test_inside_the_axes(layout, loc):
    mesh = mesh_plot(layout=layout)
    render(mesh.figure)
    before = mesh.axes.bbox.frozen()
    key = tc.colorkey(mesh, labels=LABELS, loc=loc)
    assert_tidy(mesh.figure)
    box = key.ax.get_tightbbox()
    assert before.count_contains(box.get_points()) == 2
    assert_allclose(mesh.axes.bbox, before, atol=1)
    if loc == "upper left":
        assert box.x0 - before.x0 < 12
        assert before.y1 - box.y1 < 12


def test_best_avoids_the_points():
    _, ax = plt.subplots()
    x, y = np.random.default_rng(0).random((2, 300))
    keep = (x > 0.6) | (y > 0.7)
    points = ax.scatter(
        x[keep],
        y[keep],
        c=tc.compose(sample(keep.sum())),
        norm=tc.TernaryNorm(),
        cmap="tricolore",
    )
    key = tc.colorkey(points, loc="best")
    render(ax.figure)
    assert (ax.transAxes.inverted().transform(key.ax.bbox.max) < 0.55).all()


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kind", ["rectilinear", "tricolore", "inset"])
def test_cax(layout, kind):
    figure = plt.figure(layout=layout)
    ax = figure.add_subplot(1, 2, 1)
    cax = (
        ax.inset_axes((0.1, 0.1, 0.8, 0.5))
        if kind == "inset"
        else figure.add_subplot(1, 2, 2, projection=kind)
    )
    key = tc.colorkey(
        ScalarMappable(tc.TernaryNorm((4, 24, 72)), "tricolore"), cax=cax, labels=LABELS
    )
    assert (key.ax is cax) == (kind == "tricolore")
    assert_fits(key, [] if kind == "inset" else [ax])
    room = (
        cax.bbox
        if kind == "inset"
        else cax.get_position(original=True).transformed(figure.transFigure)
    )
    assert room.padded(1).count_contains(key.ax.get_tightbbox().get_points()) == 2
    assert key.ax.bbox.width > 0.55 * room.width


@pytest.mark.parametrize("layout", ["constrained", None])
def test_shrink_and_pad(layout):
    def place(**options):
        key = tc.colorkey(mesh_plot(layout=layout), **options)
        render(key.ax.figure)
        return key.ax.bbox.width, key.ax.bbox.x0 - key.mappable.axes.bbox.x1

    width, gap = place()
    assert place(shrink=0.6)[0] < 0.7 * width
    assert place(pad=0.2)[1] > gap + 30


@pytest.mark.parametrize("layout", LAYOUTS)
def test_tight_bbox_cuts_nothing_off(layout):
    mesh = mesh_plot(layout=layout, figsize=(3.5, 3))
    tc.colorkey(mesh, labels=LONG, title="Title", missing="No data")
    inked = []
    for box in "tight", None:
        file = io.BytesIO()
        mesh.figure.savefig(file, bbox_inches=box, pad_inches=0.03, dpi=200)
        ink = plt.imread(io.BytesIO(file.getvalue()))[..., :3].min(axis=2) < 0.9
        assert ink[1:-1, 1:-1].sum() == ink.sum()
        inked.append(ink.sum())
    assert inked[0] == pytest.approx(inked[1], rel=0.02)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("shape", [(1, 1), (2, 2)])
@pytest.mark.parametrize("options", [{}, {"location": "top"}])
def test_remove_gives_the_room_back(layout, shape, options):
    figures = [plt.figure(layout=layout) for _ in range(2)]
    (axes, mesh), (untouched, _) = (panels(figure, *shape) for figure in figures)
    key = tc.colorkey(mesh, ax=axes, labels=LABELS, **options)
    assert mesh.colorkey is key
    render(figures[0])
    key.remove()
    mesh.norm.center = None
    for figure in figures:
        render(figure)
    assert figures[0].axes == list(axes.flat)
    assert mesh.colorkey is None
    assert_allclose(
        [ax.bbox.extents for ax in axes.flat],
        [ax.bbox.extents for ax in untouched.flat],
        atol=1,
    )


def test_axes_outside_a_grid():
    ax = plt.figure().add_axes((0.1, 0.1, 0.8, 0.8))
    key = tc.colorkey(
        ScalarMappable(tc.TernaryNorm(), "tricolore"), ax=ax, labels=LABELS
    )
    assert_fits(key, [ax])
    key.remove()
    assert_allclose(ax.get_position().bounds, (0.1, 0.1, 0.8, 0.8))


def test_a_colorbar_and_a_key_side_by_side():
    mesh = mesh_plot()
    bar = mesh.figure.colorbar(ScalarMappable(), ax=mesh.axes)
    key = tc.colorkey(mesh, labels=LABELS)
    assert_fits(key, [mesh.axes])
    assert overlap(bar.ax.bbox, key.ax.get_tightbbox()) <= 0


@pytest.mark.parametrize("layout", ["constrained", "tight"])
def test_a_layout_that_is_set_afterward(layout):
    key = tc.colorkey(mesh_plot(layout=None), labels=LABELS)
    key.ax.figure.set_layout_engine(layout)
    assert_fits(key, [key.mappable.axes])


def test_a_colorizer_serves_as_the_mappable():
    mesh = mesh_plot()
    key = tc.colorkey(mesh.colorizer, ax=mesh.axes, labels=LABELS)
    mesh.norm.center = (1, 1, 2)
    assert_fits(key, [mesh.axes])
    assert_allclose(key.ax.center, [0.25, 0.25, 0.5])


def test_resizing():
    key = tc.colorkey(mesh_plot(), labels=LONG)
    render(key.ax.figure)
    for size in (3.5, 3), (10, 8):
        key.ax.figure.set_size_inches(size)
        assert_fits(key, [key.mappable.axes])
        assert key.mappable.axes.bbox.width > 0.35 * key.ax.figure.bbox.width


@pytest.mark.parametrize("layout", ["constrained", None])
def test_a_pickled_key_looks_the_same_and_still_follows(layout):
    mesh = mesh_plot(norm=tc.TernaryNorm("mean"), layout=layout)
    tc.colorkey(mesh, labels=LONG, show_data=True).highlight([1, 2, 3])
    twin = pickle.loads(pickle.dumps(mesh.figure))
    assert_array_equal(render(twin), render(mesh.figure))
    for figure in twin, mesh.figure:
        figure.axes[0].collections[0].norm.center = (4, 24, 72)
    assert_array_equal(render(twin), render(mesh.figure))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("twin_first", [True, False])
def test_twin_axes(layout, twin_first):
    mesh = mesh_plot(layout=layout)
    key = None if twin_first else tc.colorkey(mesh, labels=LABELS)
    twin = mesh.axes.twinx()
    twin.set_ylabel("Twin")
    key = key or tc.colorkey(mesh, labels=LABELS)
    assert_fits(key, [mesh.axes, twin])
    assert overlap(key.ax.bbox, twin.get_tightbbox()) <= 0


def test_a_key_below_makes_room_for_its_texts():
    mesh = mesh_plot(norm=tc.TernaryNorm("mean"), figsize=(3.5, 4.5))
    key = tc.colorkey(
        mesh,
        labels=LABELS,
        title="Title",
        location="bottom",
        units="points",
        missing="No data",
    )
    assert_fits(key, [mesh.axes])
    assert key.ax.bbox.width > 0.9 * mesh.figure.dpi


def test_axes_may_come_as_an_iterator():
    axes, mesh = panels(plt.figure(layout="constrained"), 2, 2)
    assert_fits(tc.colorkey(mesh, ax=axes.flat, labels=LABELS), axes.flat)
