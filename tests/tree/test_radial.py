import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.transforms import Bbox
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support import data
from tests.support.figures import drawn_texts
from tests.tree.trees import LEVELS, axes, classification, outline, shown_text

pytestmark = pytest.mark.matrix


def assert_apart(ax, texts):
    outlines = [outline(text) for text in texts]
    boxes = [Bbox([p.vertices.min(axis=0), p.vertices.max(axis=0)]) for p in outlines]
    for i, path in enumerate(outlines):
        assert ax.figure.bbox.count_contains(path.vertices) == 5
        for other, box in zip(outlines[:i], boxes, strict=False):
            assert not (box.overlaps(boxes[i]) and path.intersects_path(other))


def assert_all_named(table, size):
    ax = tc.tree.radial(table, root="F - Construction", ax=axes(*size))
    texts = drawn_texts(ax.figure)
    assert {text.get_text() for text in texts} == {
        "F - Construction",
        *table.values.flat,
    }
    for text in texts:  # what is left of each name holds its whole code
        assert shown_text(text).startswith(text.get_text().split()[0])
    assert_apart(ax, texts)


@pytest.mark.parametrize("size", [(3.5, 3.5), (6.4, 4.8)])
def test_the_papers_figure_names_every_node(size):
    table = data.nace().query("NACE1 == 'F - Construction'")
    assert_all_named(table[["NACE2", "NACE3", "NACE4"]], size)


@pytest.mark.parametrize(
    ("size", "seed"), [((3.5, 3.5), 0), ((3.5, 3), 1), ((7, 7), 2)]
)
def test_every_node_is_named(size, seed):
    assert_all_named(classification(seed=seed)[LEVELS], size)


@pytest.mark.parametrize("size", [(3.5, 3.5), (7, 7)])
def test_a_large_tree_keeps_the_names_of_its_top_branches(size):
    table = classification(12, 60, 300)
    ax = tc.tree.radial(table, levels=LEVELS, ax=axes(*size))
    colors = tc.tree_colors(table, levels=LEVELS)
    nodes = ax.collections[1]
    depths = np.hypot(*nodes.get_offsets().T) * len(LEVELS)
    found = zip(depths.round(6), map(tuple, nodes.get_facecolor()[:, :3]), strict=True)
    assert sorted(found) == sorted((len(p), to_rgb(c)) for p, c in colors.items())
    texts = drawn_texts(ax.figure)
    assert {text.get_text() for text in texts} >= set(table.division)
    assert len(texts) >= 50
    assert_apart(ax, texts)


def test_shortened_names_still_differ():
    tree = {
        f"Branch office number {i}": [f"Department for sales, desk {i}"]
        for i in range(20)
    }
    texts = drawn_texts(tc.tree.radial(tree, ax=axes(3.5, 3.5)).figure)
    assert len({shown_text(text) for text in texts}) == 40


def test_a_lone_top_node_is_the_root():
    ax = tc.tree.radial({"World": {"Europe": ["France", "Spain"], "Asia": ["Japan"]}})
    places = {text.get_text(): text.get_position() for text in drawn_texts(ax.figure)}
    assert_allclose(places["World"], 0, atol=1e-12)
    assert np.hypot(*places["Europe"]) == pytest.approx(0.5)


def test_names_follow_the_figures_size():
    ax = tc.tree.radial(classification(), levels=LEVELS, ax=axes(3.5, 3.5))
    before = sum(len(shown_text(text)) for text in drawn_texts(ax.figure))
    ax.figure.set_size_inches(7, 7)
    assert sum(len(shown_text(text)) for text in drawn_texts(ax.figure)) > 1.3 * before
