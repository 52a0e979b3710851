"""The pooled center of a change is the change of the sums, in every plot."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support.plain import close
from tests.support.tables import small_axes

NOW, THEN = ["a", "b", "c"], ["a0", "b0", "c0"]
# A city, two villages, and two towns that are each unknown at one date.
END = np.array(
    [[2e6, 1e6, 1e6], [50, 110, 230], [60, 90, 170], [9e5, 1, 7], [np.nan] * 3]
)
START = np.array(
    [[1e6, 3e6, 1e6], [90, 70, 130], [20, 80, 40], [np.nan] * 3, [5, 8e5, 3]]
)
PEOPLE = np.array([700, 20, 300, 500, 400])
PLACES = {"x": [0, 5, 5, 8, 9], "y": range(5), "name": list("pqrst"), "people": PEOPLE}
SCATTER = partial(tc.scatterplot, x="x", y="y")

each_plot = pytest.mark.parametrize(
    "plot",
    [
        SCATTER,
        partial(tc.hexbin, x="x", y="x", gridsize=8),  # the villages share a hexagon
        partial(tc.tree.treemap, levels=["name"]),
        partial(tc.lexis.surface, period="y", age="y", period_width=1, age_width=1),
    ],
    ids=["scatterplot", "hexbin", "treemap", "surface"],
)


def draw(plot, end, start, rows=slice(None), **options):
    table = pd.DataFrame(np.hstack([end, start]), columns=NOW + THEN).assign(**PLACES)
    return plot(
        table[rows], parts=NOW, before=THEN, ax=small_axes(), key=False, **options
    )


def center(*arguments, **options):
    norm = tc.TernaryNorm("pooled")
    draw(*arguments, norm=norm, **options)
    return norm.center


@each_plot
def test_counts(plot):
    expected = close(END[:3].sum(axis=0) / START[:3].sum(axis=0))
    assert_allclose(center(plot, END, START), expected, 1e-6)


@each_plot
@pytest.mark.parametrize("percent", [False, True])
def test_weights_are_each_rows_total_at_both_dates(plot, percent):
    end, start = 100 * close(END), 100 * close(START)
    expected = close((PEOPLE[:3] @ end[:3]) / (PEOPLE[:3] @ start[:3]))
    dates = (end, start) if percent else (END, START)
    assert_allclose(center(plot, *dates, weights="people"), expected, 1e-6)


@each_plot
def test_percentages_without_weights_warn(plot):
    with pytest.warns(UserWarning, match="a village counts as much as a city"):
        center(plot, 100 * close(END), 100 * close(START))


def test_a_center_that_is_set_later_adds_up_all_plots_of_the_norm():
    norm = tc.TernaryNorm()
    axes = [draw(SCATTER, END, START, r, norm=norm) for r in (slice(2), slice(2, 5))]
    norm.center = "pooled"
    expected = close(END[:3].sum(axis=0) / START[:3].sum(axis=0))
    assert_allclose(axes[0].collections[0].norm.center, expected, 1e-6)


def test_weighted_shares_depend_on_the_parts_units():
    options = {"key_kws": {"part_units": ["%", "ppm", "ppm"]}}
    center(SCATTER, END, START, **options)
    with pytest.warns(UserWarning, match="mean of shares.*leave out the weights"):
        center(SCATTER, END, START, weights="people", **options)


@pytest.mark.parametrize("weights", [None, PEOPLE[None]])
def test_a_raster(weights):
    end, start = END[:3], START[:3]
    if weights is not None:
        end, start = (PEOPLE[:3, None] * close(date) for date in (end, start))
    norm = tc.TernaryNorm("pooled")
    options = {"weights": weights, "norm": norm, "key": False, "ax": small_axes()}
    tc.imshow(END[None], before=START[None], **options)
    assert_allclose(norm.center, close(end.sum(axis=0) / start.sum(axis=0)), 1e-6)
