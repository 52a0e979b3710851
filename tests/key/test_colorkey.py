"""What a key stands for, and when it goes."""

import copy

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support.data import sample
from tests.support.figures import bare_plot, render, settle

ROW = {"x": [1], "y": [1], "a": [1], "b": [2], "c": [3]}


def scatter(ax, parts, cmap="tricolore", **norm):
    places, norm = range(len(parts)), tc.TernaryNorm(**norm)
    return ax.scatter(places, places, c=tc.compose(parts), norm=norm, cmap=cmap)


def test_the_key_of_an_axes_reads_all_its_artists():
    ax = plt.gca()
    scatter(ax, sample(20, alpha=(60, 5, 5)))
    scatter(ax, sample(20, alpha=(5, 30, 30)))
    key = tc.colorkey(ax, crop=True, show_data=True)
    assert len(key.ax.collections[-1].get_offsets()) == 40
    assert key.ax.get_tlim()[1] > 0.9


@pytest.mark.parametrize(
    ("other", "kind"),
    [({"cmap": "tricolore_cvd"}, "colormap"), ({"spread": 2}, "norm")],
)
def test_one_key_for_other_colors_warns(other, kind):
    ax = plt.gca()
    first = scatter(ax, sample(3))
    scatter(ax, sample(3), **other)
    tc.colorkey(first)  # which is plainly meant for one layer
    with pytest.warns(UserWarning, match=f"Give them one {kind}"):
        tc.colorkey(ax)


def test_a_table_plots_key_goes_when_its_axes_is_cleared():
    figure, ax = plt.subplots()
    whole = ax.get_position().bounds
    for _ in range(2):
        tc.heatmap(ROW, x="x", y="y", parts=list("abc"), ax=ax)
        ax.clear()
        assert figure.axes == [ax]
        assert_allclose(ax.get_position().bounds, whole)
    key = (
        tc.heatmap(ROW, x="x", y="y", parts=list("abc"), ax=ax).collections[0].colorkey
    )
    figure.clear()
    key.remove()
    key.remove()
    assert not figure.axes


@pytest.mark.parametrize("own_axes", [False, True])
def test_a_new_key_replaces_that_of_a_cleared_plot(own_axes):
    figure, (ax, cax) = plt.subplots(1, 2)
    seen = set()
    for _ in range(3):
        ax.clear()
        tc.colorkey(scatter(ax, sample(3)), cax=cax if own_axes else None)
        seen.add((len(figure.axes), round(ax.get_position().width, 9)))
    assert len(seen) == 1


def test_a_key_outlasts_the_frames_of_an_animation():
    ax = plt.gca()
    key = tc.colorkey(scatter(ax, sample(3)), show_data=True)
    ax.clear()
    scatter(ax, sample(5))
    assert key.ax in ax.figure.axes
    assert len(settle(key).ax.collections[-1].get_offsets()) == 5


def test_a_deep_copy_follows_its_own_norm():
    mesh = bare_plot(figsize=(4, 3))
    tc.colorkey(mesh, show_data=True).annotate([1, 2, 3], "Note")
    render(mesh.figure)
    twin = copy.deepcopy(mesh.figure)
    for figure in twin, mesh.figure:
        figure.axes[0].collections[0].norm.spread = 2
    assert np.array_equal(render(twin), render(mesh.figure))
    twin.axes[0].collections[0].colorkey.remove()
    assert (len(twin.axes), len(mesh.figure.axes)) == (1, 3)


def test_values_teach_the_norm_at_once():
    norm, parts = tc.TernaryNorm("mean"), sample(9)
    scale = plt.cm.ScalarMappable(norm, "tricolore")
    tc.colorkey(scale, ax=plt.gca(), values=tc.compose(parts))
    assert_allclose(norm.center, tc.simplex.center(parts), rtol=1e-5)
