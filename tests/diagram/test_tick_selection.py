"""The key's lines run through the data, and each can be read."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.cm import ScalarMappable
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import LABOR, around, europe, sample
from tests.support.figures import (
    LABELS,
    assert_fits,
    bare_plot,
    corner_ahead,
    drawn_at,
    scales,
    settle,
    tick_labels,
)

pytestmark = pytest.mark.matrix

CENTERS = [
    order
    for center in [(1, 3, 96), (47, 51, 2), (16, 66, 18)]
    for order in itertools.permutations(center)
]


def lines_through(key, shares):
    low, high = np.quantile(np.reshape(shares, (-1, 3)), [0.025, 0.975], axis=0)
    ticks = [axis.get_majorticklocs() for axis in scales(key.ax)]
    return [((t > a) & (t < b)).sum() for t, a, b in zip(ticks, low, high, strict=True)]


def numbers(axis):
    texts = (text.split()[0].replace("−", "-") for text in tick_labels(axis))
    return [float(text) for text in texts]


@pytest.mark.parametrize("size", [(6.4, 4.8), (3.5, 2.6)])
@pytest.mark.slow
def test_every_part_has_two_labeled_lines_through_its_data(size):
    mesh = bare_plot(np.ones((1, 400, 3)), figsize=size)
    key = tc.colorkey(mesh, labels=LABELS)
    counts = []
    for i, center in enumerate(CENTERS):
        for spread in (1, (2, 4, 8)[i % 3]):
            parts = around(center, 0.5 / spread)
            mesh.set(array=tc.compose(parts), norm=tc.TernaryNorm(center, spread))
            counts += lines_through(settle(key), parts)
            assert min(counts) >= 2, (center, spread)
        if i % 3 == 0:
            texts = assert_fits(key, [mesh.axes])
            for axis in scales(key.ax):
                shown = [label in texts for label in axis.get_ticklabels()]
                assert shown == [True] * len(axis.get_majorticklocs())
    assert size[0] < 6 or np.mean(np.greater_equal(counts, 3)) > 0.85


def test_without_data_lines_go_where_the_colors_change():
    norm = tc.TernaryNorm()
    key = tc.colorkey(ScalarMappable(norm, "tricolore"), ax=plt.gca(), labels=LABELS)
    mixes = sample(500, alpha=(1, 1, 1))
    for center, spread in zip(CENTERS[::2], itertools.cycle([1, 3, 8])):
        norm.center, norm.spread = center, spread
        shares = plain.close(mixes ** (1 / spread) * center)
        assert min(lines_through(settle(key), shares)) >= 2, (center, spread)


def test_the_papers_labor_force():
    parts = plain.close(europe()[LABOR].to_numpy())
    mesh = bare_plot(parts[None], tc.TernaryNorm("mean"))
    assert min(lines_through(settle(tc.colorkey(mesh, labels=LABELS)), parts)) >= 3
    mesh.colorkey.remove()
    key = tc.colorkey(mesh, labels=LABELS, units="points")
    assert {-10, 0, 10} <= set(numbers(key.ax.laxis))


@pytest.mark.parametrize("units", ["points", "points+percent", "logratio"])
def test_differences_have_true_lines_on_both_sides_of_zero(units):
    center = np.array([0.04, 0.24, 0.72])
    mesh = bare_plot(around(center, 0.4), tc.TernaryNorm(center))
    key = tc.colorkey(mesh, labels=LABELS, units=units)
    assert_fits(key, [mesh.axes])
    for axis, origin in zip(scales(key.ax), center, strict=True):
        shares, values = axis.get_majorticklocs(), numbers(axis)
        true = (
            np.log(shares / origin) if units == "logratio" else 100 * (shares - origin)
        )
        assert_allclose(values, true, atol=1e-6)
        assert min(values) < 0 < max(values)
    if units == "points+percent":
        assert "+10 (34)" in tick_labels(key.ax.laxis)


def test_lines_that_meet_at_a_corner_are_labeled_where_they_are_apart():
    center = (47, 51, 2)
    mesh = bare_plot(around(center, 0.4), tc.TernaryNorm(center))
    key = tc.colorkey(mesh, labels=LABELS)
    assert_fits(key, [mesh.axes])
    for axis in key.ax.taxis, key.ax.laxis:
        marks = [tick.tick1line for tick in axis.get_major_ticks()]
        feet = np.vstack([m.get_transform().transform(m.get_xydata()) for m in marks])
        assert np.hypot(*np.diff(feet, axis=0).T).min() > 7
        assert corner_ahead(key.ax, axis.arrow) == axis.part


@pytest.mark.parametrize("center", [(48.4, 50, 1.6), (4.6, 8.3, 87.2)])
@pytest.mark.parametrize(
    "ticks", [[0.01, 0.1, 0.33, 0.67, 0.9, 0.99], np.r_[1:20] / 20]
)
def test_the_users_ticks_never_overprint(center, ticks):
    mesh = bare_plot(norm=tc.TernaryNorm(center))
    key = tc.colorkey(mesh, labels=LABELS)
    for axis in scales(key.ax):
        axis.set_ticks(ticks)
    assert_fits(key, [mesh.axes])
    for axis in scales(key.ax):
        assert_allclose(axis.get_majorticklocs(), ticks)
        assert sum(map(bool, tick_labels(axis))) >= 3


@pytest.mark.parametrize(("position", "turn"), [("tick1", 1), ("tick2", 2)])
def test_arrows_and_names_follow_the_ticks(position, turn):
    mesh = bare_plot()
    key = tc.colorkey(mesh, labels=LABELS)
    for axis in scales(key.ax):
        axis.set_ticks_position(position)
        axis.set_label_position(position)
    texts = assert_fits(key, [mesh.axes])
    corners = drawn_at(key.ax, np.eye(3))
    for part, axis in enumerate(scales(key.ax)):
        arrow = axis.arrow.get_window_extent()
        for box in texts[axis.label], arrow, texts[axis.get_ticklabels()[1]]:
            away = np.hypot(*(corners - (box.min + box.max) / 2).T)
            assert away.argmax() == (part + turn) % 3  # the corner opposite its side
        assert corner_ahead(key.ax, axis.arrow) == part
    stated = "Center: 33.3% each"
    assert stated in {text.get_text() for text in texts}


def test_lines_hold_still_while_the_data_change_a_little():
    parts = around((16, 66, 18), 0.1)
    mesh = bare_plot(parts, tc.TernaryNorm((16, 66, 18), 4))
    key = settle(tc.colorkey(mesh))
    before = [axis.get_majorticklocs().tolist() for axis in scales(key.ax)]
    mesh.set_array(tc.compose(0.9 * parts + [0.016, 0.066, 0.018]))
    settle(key)
    assert [axis.get_majorticklocs().tolist() for axis in scales(key.ax)] == before


@pytest.mark.parametrize(
    ("center", "part", "step"),
    [((16, 66, 18), 0, 2), ((20, 30, 50), 0, 2), ((4, 24, 72), 0, 0.5)],
)
def test_evenly_spaced_lines_go_on_past_the_data(center, part, step):
    """Three lines cross the data, and the next keeps their step."""
    parts = around(center, 0.1)
    mesh = plt.gca().pcolormesh(parts, norm=tc.TernaryNorm(center, 3), cmap="tricolore")
    key = settle(tc.colorkey(mesh, labels=list("ABC")))
    ticks = 100 * scales(key.ax)[part].get_majorticklocs()
    assert_allclose(np.diff(ticks[:4]), step)
    assert ticks[0] < 100 * np.quantile(parts[..., part], 0.025)
