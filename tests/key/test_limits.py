"""The zoom, the spokes and the corners: other views of the same colors."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import around
from tests.support.figures import (
    LABELS,
    assert_fits,
    bare_plot,
    drawn_at,
    key_colors,
    scales,
    settle,
    tick_labels,
)

pytestmark = pytest.mark.matrix

AGES = np.array([0.16, 0.66, 0.18])


def lowest(key):
    return np.array([key.ax.get_tlim(), key.ax.get_llim(), key.ax.get_rlim()])[:, 0]


@pytest.mark.parametrize("center", [AGES, (1, 3, 96), (47, 51, 2), (80, 10, 10)])
def test_squeezed_colors_are_zoomed_in_on(center):
    parts = around(center, 0.08)
    key = tc.colorkey(bare_plot(parts, tc.TernaryNorm(center, 5), dpi=200))
    colors = key_colors(key, parts[0, :30])
    plain.assert_colors(colors, plain.colors(parts[0, :30], center, 5), 6)
    points = drawn_at(key.ax, parts)
    assert key.ax.patch.contains_points(points).all()
    assert np.ptp(points[:, 0]) > key.ax.bbox.width / 3


@pytest.mark.parametrize(("spread", "crop"), [(1, None), (5, False)])
def test_no_zoom(spread, crop):
    mesh = bare_plot(around(AGES, 0.08), tc.TernaryNorm(AGES, spread))
    assert not lowest(tc.colorkey(mesh, crop=crop)).any()


def test_an_outlier_among_many_keeps_its_color_and_is_owned_up_to():
    parts = around(AGES, 0.05, 40_000)
    parts[0, 12_345] = 0.01, 0.79, 0.2
    key = tc.colorkey(bare_plot(parts, tc.TernaryNorm(AGES, 8)))
    floor = lowest(key)
    assert floor[0] > 0.01
    on_edge = [floor[0], *(1 - floor[0]) * plain.close([0.79, 0.2])]
    plain.assert_colors(*plain.colors([on_edge, parts[0, 12_345]], AGES, 8), 4)
    assert any("past the edges" in text.get_text() for text in key.ax.texts)
    assert (lowest(tc.colorkey(key.mappable, crop=True)) <= [0.01, 0.79, 0.2]).all()


def test_the_zoom_holds_notes_and_later_artists():
    mesh = bare_plot(around(AGES, 0.1), tc.TernaryNorm(AGES, 2))
    key = tc.colorkey(mesh)
    key.annotate([5, 75, 20], "Few young")
    assert 0 < lowest(key)[0] < 0.05 < lowest(key)[2]
    mesh.axes.scatter([0], [0], c=tc.compose([[25, 70, 5]]), colorizer=mesh.colorizer)
    assert lowest(settle(key))[2] < 0.05


def test_the_users_limits_stay():
    mesh = bare_plot(around(AGES, 0.05), tc.TernaryNorm(AGES, 4))
    key = tc.colorkey(mesh)
    key.ax.set_ternary_min(0.1, 0.2, 0.05)
    mesh.norm.spread = 6
    probe = [[0.2, 0.6, 0.2]]
    plain.assert_colors(key_colors(key, probe), plain.colors(probe, AGES, 6), 8)
    assert_allclose(lowest(key), [0.1, 0.2, 0.05])


def test_zoomed_classes_keep_their_colors():
    norm, parts = tc.TernaryNorm(AGES, 4, breaks=10), around(AGES, 0.1)
    key = tc.colorkey(bare_plot(parts, norm), crop=True)
    inner = parts[0][(np.abs(parts[0] * 10 % 1 - 0.5) < 0.35).all(axis=1)]
    plain.assert_colors(key_colors(key, inner), tc.colorize(inner, norm))


@pytest.mark.parametrize(
    "corners", list(itertools.permutations(["top", "left", "right"]))
)
def test_any_part_can_be_on_top(corners):
    parts = around(AGES, 0.5, 10)
    mesh = bare_plot(parts, tc.TernaryNorm(AGES))
    key = tc.colorkey(mesh, labels=LABELS, corners=corners)
    plain.assert_colors(key_colors(key, parts), plain.colors(parts[0], AGES), 5)
    names = np.array([axis.label.get_window_extent().min for axis in scales(key.ax)])
    for x, y in drawn_at(key.ax, np.eye(3)).T, names.T:
        found = y.argmax(), x.argmin(), x.argmax()
        assert [corners[part] for part in found] == ["top", "left", "right"]


@pytest.mark.parametrize(
    ("norm", "cmap", "units"),
    [
        (tc.TernaryNorm(AGES, 6), "tricolore", "percent"),
        (tc.TernaryNorm((1, 3, 96)), "tricolore_uniform", "points"),
        (tc.TernaryNorm(breaks=4), "tricolore_light", "percent"),
        (tc.TernaryNorm(spread=3), "tricolore", "ratio"),
        (tc.SextantNorm(AGES), "tricolore_sextant", "logratio"),
    ],
)
def test_spokes_at_one_inch(norm, cmap, units):
    center = np.full(3, 1 / 3) if norm.center is None else norm.center
    spread = getattr(norm, "spread", 1)
    figure = plt.figure(figsize=(1, 1.4), dpi=200)
    key = tc.colorkey(
        plt.cm.ScalarMappable(norm, cmap),
        cax=figure.add_axes((0, 0, 1, 1)),
        labels=["Young", "Adult", "Old"],
        form="spokes",
        units=units,
        values=tc.compose(around(center, 0.3 / spread, 20)),
        show_data=True,
    )
    texts = assert_fits(key, [], clear=False)
    corners = drawn_at(key.ax, np.eye(3))
    for part, axis in enumerate(scales(key.ax)):
        shares = axis.get_majorticklocs()
        assert len(shares) == len(tick_labels(axis)) >= 1 + (units == "percent")
        for share, label in zip(shares, axis.get_ticklabels(), strict=True):
            spot = center * (1 - share) / (1 - center[part])
            spot[part] = share
            place = plain.close((spot / center) ** spread) @ corners
            assert_allclose(drawn_at(key.ax, spot)[0], place)
            assert_allclose((texts[label].min + texts[label].max) / 2, place, atol=4)


def test_spokes_show_the_plots_colors():
    parts = around(AGES, 0.08, 30)
    key = tc.colorkey(bare_plot(parts, tc.TernaryNorm(AGES, 6)), form="spokes")
    key.ax.tick_params(label1On=False)
    plain.assert_colors(key_colors(key, parts), plain.colors(parts[0], AGES, 6), 4)
