import pickle

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from numpy.testing import assert_array_equal

import mpl_tricolore as tc
from tests.support.figures import drawn_texts, render

pytestmark = pytest.mark.matrix


@pytest.mark.parametrize("plot", [tc.tree.treemap, tc.tree.radial, tc.tree.bar])
def test_literal_names_single_nodes_and_pickling(plot):
    ax = plot(["$10k-$50k"])
    assert r"\$10k-\$50k" in [text.get_text() for text in drawn_texts(ax.figure)]
    assert_array_equal(render(pickle.loads(pickle.dumps(ax.figure))), render(ax.figure))
    render(plot([], ax=plt.figure().gca()).figure)


@pytest.mark.parametrize("parse_math", [True, False])
@pytest.mark.parametrize("plot", ["treemap", "radial", "bar", "area"])
def test_names_appear_as_typed(plot, parse_math):
    mpl.rcParams["text.parse_math"] = parse_math
    names = ["$5 (10%) to $9", "$25k-$75k"]
    table = {"s": names * 2, "x": [1, 1, 2, 2], "n": [1, 2, 3, 4]}
    options = {"x": "x", "value": "n"} if plot == "area" else {}
    ax = getattr(tc.tree, plot)(table, levels=["s"], **options)
    drawn = {t._preprocess_math(t.get_text()) for t in drawn_texts(ax.figure)}
    assert drawn >= {(name, False) for name in names}
    assert_array_equal(render(pickle.loads(pickle.dumps(ax.figure))), render(ax.figure))
