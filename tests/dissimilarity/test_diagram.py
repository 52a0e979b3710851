import itertools
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, Polygon
from numpy.testing import assert_allclose

from mpl_tricolore import dissimilarity
from tests.dissimilarity.formulas import color, position
from tests.support import plain
from tests.support.figures import assert_tidy, colors_at, overlap

pytestmark = pytest.mark.matrix


@pytest.mark.parametrize("wide_white", [False, True])
@pytest.mark.parametrize("size", [(3.5, 3), (8, 3), (4, 7)])
def test_the_surface_has_each_points_color_even_outside_the_triangle(wide_white, size):
    ratios = np.array(
        [[0.9, 0.8, 0.05], [0.3, 0.5, 0.9], [0.1, 0.8, 0.95], [0.7, 0.2, 0.4]]
    )
    _, ax = plt.subplots(figsize=size, dpi=200, layout="constrained")
    labels = ["Agriculture, forestry, fishing"] * 3
    dissimilarity.diagram(ratios, labels=labels, wide_white=wide_white, ax=ax, s=0)
    assert_tidy(ax.figure)
    expected = [color(row, 1 + wide_white) for row in ratios]
    plain.assert_colors(colors_at(ax, ax.collections[0].get_offsets()), expected, 6)


def test_a_corner_of_the_hexagon_is_shown_and_named():
    ax = dissimilarity.diagram(
        [[1, 1, 0], [1, 1, 0.01], [1, 0, 0]], names=["One", "Two", "$3$"]
    )
    assert {"One", "Two", r"\$3\$", "A", "B", "C"} == {
        t.get_text() for t in assert_tidy(ax.figure)
    }
    assert ax.viewLim.padded(-0.01).contains(*position(1, 1, 0))


def test_the_path_takes_three_steps():
    ax = dissimilarity.diagram([[0, 0, 0], [3, 6, 10]], 10, path=1)
    steps = [
        patch._posA_posB for patch in ax.patches if isinstance(patch, FancyArrowPatch)
    ][3:]
    stops = [
        position(*ratios)
        for ratios in [(0, 0, 0), (0.3, 0, 0), (0.3, 0.6, 0), (0.3, 0.6, 1)]
    ]
    assert_allclose(steps, list(itertools.pairwise(stops)), atol=1e-12)


@pytest.mark.parametrize("layout", ["constrained", "tight", None])
def test_as_the_key_of_a_map(layout):
    _, ax = plt.subplots(layout=layout, dpi=200)
    ax.imshow(dissimilarity.colorize([[[0.9, 0.7, 0.1]]]))
    key = dissimilarity.key(labels=["Rent", "Median income", "Age"])
    assert plt.gca() is ax
    assert_tidy(ax.figure)
    assert overlap(key.bbox, ax.bbox) <= 0
    plain.assert_colors(
        colors_at(key, position(0.9, 0.7, 0.1)), colors_at(ax, (0, 0)), 6
    )


@pytest.mark.parametrize(("hexagon", "corners"), [(None, 6), (True, 6), (False, 3)])
def test_hexagon_is_honored_and_no_point_is_cut_off(hexagon, corners):
    ax = dissimilarity.diagram([[1, 9, 9]], 10, hexagon=hexagon, names=["P"])
    assert len(assert_tidy(ax.figure)) == 4
    outline = next(patch for patch in ax.patches if isinstance(patch, Polygon))
    assert len(outline.get_xy()) - 1 == corners
    assert ax.viewLim.padded(-0.02).contains(*position(0.1, 0.9, 0.9))


def test_a_ring_passes_through_the_points_with_its_standard_deviation():
    rows = np.array([[0.2, 0.5, 0.4], [0.9, 0.1, 0.3]])
    stds = rows.std(axis=1)
    ax = dissimilarity.diagram(rows, rings=stds)
    radii = [patch.radius for patch in ax.patches if isinstance(patch, Circle)]
    assert_allclose(radii, np.hypot(*position(*rows.T)))


@pytest.mark.parametrize("draw", [dissimilarity.diagram, dissimilarity.key])
def test_rings_are_labeled(draw):
    ax = draw(rings=True, ax=plt.figure(figsize=(3.5, 3)).gca())
    texts = {text.get_text() for text in assert_tidy(ax.figure) if text in ax.texts}
    assert {"SD 0.4", "0.2"} <= texts <= {"SD 0.4", "0.3", "0.2", "0.1", *"ABC"}


def test_many_names_keep_clear_of_each_other():
    rows = np.random.default_rng(0).random((250, 3))
    ax = dissimilarity.diagram(rows, names=range(250))
    texts = assert_tidy(ax.figure)
    assert len(texts) > 30
    points = ax.transData.transform(ax.collections[0].get_offsets())
    for text, box in texts.items():
        if text.get_text().isdigit():
            assert box.padded(10).contains(*points[int(text.get_text())])


def test_labels_go_by_column():
    table = pd.DataFrame([[1, 0, 0]], columns=["a", "b", "$c$"])
    for labels, expected in [
        (None, ["a", "b", r"\$c\$"]),
        ({"b": "Beta"}, ["a", "Beta", r"\$c\$"]),
        (["b", "$c$", "a"], ["a", "b", "$c$"]),
    ]:
        ax = dissimilarity.diagram(table, labels=labels, ax=Figure().subplots())
        assert [text.get_text() for text in ax.texts] == expected


@pytest.mark.parametrize("draw", [dissimilarity.diagram, dissimilarity.key])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rings": [2]}, r"rings=\[2\].*divide one .* by z"),
        ({"values": [[1, 1, 2]]}, "above its bound"),
        ({"values": [[1, 1, 1]], "names": ["a", "b"]}, "2 items for 1 rows"),
        ({"values": [[1, 1, 1]], "marker": "??"}, "marker"),
        ({"values": np.ones((60_000, 3)), "names": range(60_000)}, "limit is 50,000"),
    ],
)
def test_a_failed_call_draws_nothing(draw, options, message):
    ax = plt.gca()
    place = ax.get_position().bounds
    with pytest.raises(ValueError, match=message):
        draw(ax=ax, **options)
    assert ax.figure.axes == [ax]
    assert not ax.has_data()
    assert_allclose(ax.get_position().bounds, place)


def test_keys_in_threads_leave_the_rcparams_alone():
    before = mpl.rcParams["axes.labelsize"]
    with ThreadPoolExecutor(4) as pool:
        keys = list(pool.map(lambda _: dissimilarity.key(ax=Figure().gca()), range(6)))
    assert mpl.rcParams["axes.labelsize"] == before
    assert {key.texts[0].get_fontsize() for key in keys} == {8.5}
