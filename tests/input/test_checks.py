import tracemalloc

import numpy as np
import pandas as pd
import pytest

import mpl_tricolore as tc

POINTS = pd.DataFrame(np.random.default_rng(0).random((10_000, 5)), columns=[*"xyabc"])
POINTS = POINTS.assign(
    name=[f"g{i}" for i in range(10_000)], zero=0, many=range(10_000)
)
PARTS = ["a", "b", "c"]
LONG = {"period": "zero", "age": "zero", "group": "name", "value": "a"}

TOO_MUCH = {
    "heatmap": lambda: tc.heatmap(POINTS, x="x", y="y", parts=PARTS),
    "lexis cells": lambda: tc.lexis.surface(POINTS, period="x", age="y", value=PARTS),
    "surface groups": lambda: tc.lexis.surface(POINTS, **LONG),
    "dominance groups": lambda: tc.lexis.dominance(POINTS, **LONG),
    "small_multiples groups": lambda: tc.lexis.small_multiples(POINTS, **LONG),
    "agewise_area groups": lambda: tc.lexis.agewise_area(POINTS, **LONG),
    "a misspelled group": lambda: tc.lexis.surface(POINTS, groups=["?", "g1"], **LONG),
    "hexbin groups": lambda: tc.hexbin(POINTS, x="x", y="y", group="name"),
    "hexbin cells": lambda: tc.hexbin(
        POINTS, x="x", y="y", parts=PARTS, gridsize=10**5
    ),
    "panels": lambda: tc.facet(
        tc.heatmap, POINTS, col="name", x="x", y="y", parts=PARTS
    ),
    "tree.area": lambda: tc.tree.area(POINTS, levels=["name"], x="many", value="a"),
    "columns": lambda: tc.compose({f"column {i}": [1] for i in range(10_000)}),
    "a center": lambda: tc.TernaryNorm(center=list(range(10_000))),
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_too_much_is_refused_briefly_and_before_allocating(name):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"^.{30,450}$"):
            TOO_MUCH[name]()
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_the_data_may_hold_more_groups_than_are_drawn():
    ax = tc.lexis.surface(POINTS, groups=["g0", "g1"], key=False, **LONG)
    shares = tc.decompose(ax.collections[0].get_array())[0, 0]
    np.testing.assert_allclose(shares[:2], POINTS.a[:2] / POINTS.a.sum(), rtol=1e-4)
