"""When a norm learns, and from what."""

import copy
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from mpl_tricolore._errors import undo_on_error
from mpl_tricolore._input.centers import Weighted
from mpl_tricolore._input.parts import from_stacked
from tests.support import plain
from tests.support.data import sample

FIRST, SECOND = sample(4, 6), sample(4, 6, alpha=(9, 1, 1))
CALLS = pytest.mark.parametrize("call", ["imshow", "pcolormesh"])


def plot(parts, norm, call="pcolormesh", figure=None):
    ax = (figure or plt.figure(figsize=(1, 1))).add_subplot(xticks=[], yticks=[])
    return getattr(ax, call)(tc.compose(parts), norm=norm, cmap="tricolore")


def assert_center(norm, *parts):
    assert_allclose(norm.center, plain.center(np.concatenate(parts)), rtol=1e-5)


def assert_draw_teaches_nothing(artist):
    changes = []
    artist.norm.callbacks.connect("changed", lambda: changes.append(1))
    artist.axes.set(xlim=(0, 1), ylim=(0, 1))
    artist.figure.canvas.draw()
    assert not changes


@CALLS
def test_the_first_data_teach_at_once(call):
    norm = tc.TernaryNorm("mean")
    plot(FIRST, norm, call)
    assert_center(norm, FIRST)
    second = plot(SECOND, norm, call)
    second.set_array(tc.compose(SECOND))
    assert_draw_teaches_nothing(second)
    assert_center(norm, FIRST)


@CALLS
def test_setting_the_center_learns_from_all_artists(call):
    norm = tc.TernaryNorm()
    figure = plt.figure(figsize=(1, 1))
    artists = [plot(parts, norm, call, figure) for parts in (FIRST, SECOND)]
    norm.center, norm.spread = "mean", "auto"
    assert_center(norm, FIRST, SECOND)
    assert norm.spread >= 1
    assert_draw_teaches_nothing(artists[0])


def test_artists_that_are_gone_do_not_count():
    norm = tc.TernaryNorm()
    kept, removed, cleared, other = (plot(p, norm) for p in [FIRST, *[SECOND] * 3])
    removed.remove()
    cleared.axes.clear()
    other.set_norm(tc.TernaryNorm())
    plot(SECOND, norm, figure=Figure())
    norm.center = "mean"
    assert_center(kept.norm, FIRST)


@CALLS
def test_a_norm_that_is_given_later_learns_at_once(call):
    artist = plot(FIRST, tc.TernaryNorm(), call)
    artist.set_norm(tc.TernaryNorm("mean"))
    assert_center(artist.norm, FIRST)
    assert_draw_teaches_nothing(artist)
    artist.set_array(tc.compose(SECOND))
    assert_center(artist.norm, FIRST)


@CALLS
def test_a_new_norm_and_new_data_may_come_in_either_order(call):
    artist = plot(FIRST, tc.TernaryNorm(), call)
    artist.set_norm(tc.TernaryNorm("mean"))
    artist.set_array(tc.compose(SECOND))
    assert_center(artist.norm, SECOND)


@CALLS
def test_an_empty_first_frame_waits_for_data(call):
    artist = plot(FIRST * np.nan, tc.TernaryNorm("mean"), call)
    artist.figure.canvas.draw()
    artist.set_array(tc.compose(SECOND))
    assert_center(artist.norm, SECOND)


def test_a_pooled_center_can_wait_for_its_totals():
    mesh = plot(FIRST, tc.TernaryNorm())
    mesh.norm.center = "pooled"
    with pytest.raises(ValueError, match="weights=totals"):
        mesh.figure.canvas.draw()
    totals = np.arange(24.0).reshape(4, 6)
    mesh.norm.autoscale(mesh.get_array(), weights=totals)
    pooled = (FIRST * totals[..., None]).sum(axis=(0, 1))
    assert_allclose(mesh.norm.center, plain.close(pooled), rtol=1e-5)


def test_a_center_that_cannot_be_learned_leaves_the_old_one():
    mesh = plot(FIRST * (1, 0, 1), tc.TernaryNorm((1, 1, 2)))
    with pytest.raises(ValueError, match="always zero"):
        mesh.norm.center = "mean"
    assert_allclose(mesh.norm.center, [0.25, 0.25, 0.5])


TABLE = pd.DataFrame(SECOND[0], columns=list("abc"))
FAILURES = {
    "alpha": lambda norm: tc.colorize(TABLE, norm, alpha=[1, 1]),
    "continuous": lambda norm: tc.classify(TABLE, norm),
    "cmap": lambda norm: tc.hex_colors(TABLE, norm, "tricolore_sextant"),
    "always zero": lambda norm: tc.colorize(TABLE.assign(b=0), norm),
    "negative": lambda norm: tc.colorize(TABLE.assign(b=-1), norm),
    "compose": lambda norm: norm.autoscale([tc.compose(TABLE), np.ones(3)]),
}


@pytest.mark.parametrize("cause", FAILURES)
def test_a_failed_call_leaves_the_norm_untouched(cause):
    norm = tc.TernaryNorm("mean", "auto")
    with pytest.raises(ValueError, match=cause):
        FAILURES[cause](norm)
    assert (norm.center, norm.spread, norm._part_names) == (None, None, None)


def test_a_fit_is_taken_back_if_its_plot_fails():
    norm = tc.TernaryNorm("mean")
    pending = norm._fit(from_stacked(TABLE))
    assert norm.center is None
    with pytest.raises(AttributeError), undo_on_error() as undo:  # noqa: PT012
        pending.commit(undo)
        assert norm._part_names == ("a", "b", "c")
        plot(FIRST, norm).set(colour="red")
    assert (norm.center, norm._part_names) == (None, None)


def test_sources_that_are_learned_together_agree_by_name():
    with pytest.raises(ValueError, match="same order"):
        tc.TernaryNorm("mean")._fit(*map(from_stacked, [TABLE, TABLE[list("cba")]]))


def test_ignored_weights_warn():
    parts, weights = from_stacked(TABLE), np.arange(1.0, 7)
    with pytest.warns(UserWarning, match="weights are ignored.*center='mean'"):
        tc.TernaryNorm(spread="auto").autoscale(tc.compose(TABLE), weights=weights)
    norm = tc.TernaryNorm("mean")
    for _ in range(2):  # the same weights again change nothing, and need no warning
        norm._fit(Weighted(parts, weights)).commit()
    with pytest.warns(UserWarning, match="weights are ignored.*new norm"):
        norm._fit(Weighted(parts, weights[::-1]))


def test_threads_that_learn_at_once_agree(monkeypatch):
    together = threading.Barrier(4, timeout=20)

    fit = tc.TernaryNorm._fit

    def fit_together(*arguments):
        pending = fit(*arguments)
        together.wait()
        return pending

    norm = tc.TernaryNorm("mean", "auto")
    tables = [sample(20, alpha=(2, 5, 3 * i + 1)) for i in range(4)]
    with monkeypatch.context() as patch, ThreadPoolExecutor(4) as pool:
        patch.setattr(tc.TernaryNorm, "_fit", fit_together)
        results = list(pool.map(lambda table: tc.colorize(table, norm), tables))
    assert sum(np.allclose(norm.center, plain.center(table)) for table in tables) == 1
    for table, result in zip(tables, results, strict=True):
        assert_array_equal(result, tc.colorize(table, norm))


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_of_a_norm_has_no_artists(clone):
    mesh = plot(FIRST, tc.TernaryNorm("mean"))
    twin = clone(mesh.norm)
    assert_center(twin, FIRST)
    twin.center = "mean"
    assert twin.center is None
    assert_center(plot(SECOND, twin).norm, SECOND)
    assert_center(mesh.norm, FIRST)


@pytest.mark.parametrize("spread", [0.1, 4])
def test_the_mean_of_many_rows_of_any_length(spread):
    parts = np.random.default_rng(0).lognormal([0, 1, -2], spread, (50_003, 3))
    parts[-1] = 1e-9, 1, 1e3  # the odd one out must count
    norm = tc.TernaryNorm(center="mean")
    tc.colorize(parts, norm)
    center = np.exp(np.log(parts).mean(axis=0))
    np.testing.assert_allclose(norm.center, center / center.sum(), rtol=2e-6)
