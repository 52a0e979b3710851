"""What holds for every table plot: the parts that it takes, and a clean refusal."""

from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from shapely import Polygon

import mpl_tricolore as tc
from tests.support import plain
from tests.support.tables import ABC, COUNTS, PLOTS, SHARES, TABLE, TOTALS, small_axes


def drawn(name, table, **options):
    artist = PLOTS[name](table, key=False, ax=small_axes(), **options).collections[0]
    return tc.decompose(artist.get_array()).reshape(-1, 3)


@pytest.mark.parametrize("name", PLOTS)
def test_sums_remainders_and_change(name):
    table = TABLE.assign(a1=TABLE.a / 4, a2=3 * TABLE.a / 4, all=TOTALS)
    parts = {"A": ["a1", "a2"], "B": "b"}
    assert_allclose(drawn(name, table, parts=parts, total="all"), SHARES, atol=1e-5)
    table = TABLE.join(TABLE[ABC].add_suffix("_2010"))
    before = ["c_2010", "a_2010", "b_2010"]
    assert_allclose(drawn(name, table, before=before), 1 / 3, atol=1e-5)


@pytest.mark.parametrize("name", PLOTS)
@pytest.mark.parametrize(
    "fault",
    [
        {"colour": "red"},
        {"edgecolor": "reddish"},
        {"key_kws": {"form": "round"}},
        {"key_kws": {"titel": "A"}},
        {"key_kws": {"show_data": True, "data_kws": {"colour": "red"}}},
    ],
)
def test_a_refused_call_leaves_nothing(name, fault):
    norm, ax = tc.TernaryNorm("mean", spread="auto"), small_axes()
    children, box = ax.get_children(), ax.get_position().bounds
    with pytest.raises((AttributeError, TypeError, ValueError)):
        PLOTS[name](TABLE, norm=norm, ax=ax, **fault)
    assert (norm.center, norm.spread) == (None, None)
    assert ax.get_children() == children
    assert (ax.axis(), ax.get_xlabel(), ax.axison) == ((0, 1, 0, 1), "", True)
    assert (ax.figure.axes, ax.get_position().bounds) == ([ax], box)


@pytest.mark.parametrize("name", PLOTS)
def test_a_refused_call_does_not_widen_the_next_plot(name):
    ax = small_axes()
    late_fault = {"show_data": True, "data_kws": {"colour": "red"}}
    with pytest.raises(AttributeError, match="colour"):
        PLOTS[name](TABLE, ax=ax, key_kws=late_fault)
    ax.plot([100, 110], [200, 220])
    assert_allclose(ax.axis(), [99.5, 110.5, 199, 221])  # matplotlib's 5% margins


def test_a_refused_call_leaves_no_figure():
    with pytest.raises(AttributeError):
        PLOTS["heatmap"](TABLE, colour="red")
    assert not plt.get_fignums()


@pytest.mark.parametrize("name", PLOTS)
def test_a_center_that_is_asked_for_later_knows_the_totals(name):
    ax = PLOTS[name](TABLE, key=False, ax=small_axes())
    norm = ax.collections[0].norm
    norm.center = "pooled"
    assert_allclose(norm.center, plain.close(COUNTS.sum(axis=0)), rtol=1e-5)


def test_identical_polygons_draw_a_warning():
    ring = np.array(TABLE.geometry[1].exterior.coords)[:-1]
    twin = TABLE[:1].assign(geometry=Polygon(np.roll(ring[::-1], 1, axis=0)))
    with pytest.warns(UserWarning, match="Rows 1 and 6 of data have identical"):
        drawn("choropleth", pd.concat([TABLE, twin]))


def test_columns_may_be_grids():
    grids = {name: TABLE[name].to_numpy().reshape(2, 3) for name in ["x", "y", *ABC]}
    assert_allclose(drawn("scatterplot", grids), SHARES, atol=1e-5)


@pytest.mark.parametrize(
    "plot", [*PLOTS.values(), partial(tc.tree.treemap, levels=["x", "y"])]
)
def test_new_labels_do_not_hide_columns_in_another_order(plot):
    norm = tc.TernaryNorm({"a": 0.6, "b": 0.3, "c": 0.1})
    plot(TABLE, parts={"X": "a", "Y": "b", "Z": "c"}, norm=norm, key=False)
    with pytest.raises(ValueError, match=r"columns as \('b', 'a', 'c'\). Use the same"):
        plot(TABLE, parts={"Y": "b", "X": "a", "Z": "c"}, norm=norm)
