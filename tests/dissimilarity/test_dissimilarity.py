import colorsys
import itertools

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.patches import FancyArrowPatch
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore import dissimilarity
from tests.support import plain
from tests.support.figures import assert_tidy, colors_at, overlap

RATIOS = np.random.default_rng(0).random((500, 3))
REACH = 3**-0.5


def position(a, b, c):
    return (c - b) / 2, REACH * (a - (b + c) / 2)


def color(ratios, power=1):
    x, y = position(*ratios)
    return colorsys.hsv_to_rgb(
        np.arctan2(x, y) / (2 * np.pi) % 1, (np.hypot(x, y) / REACH) ** power, 1
    )


def test_the_distance_is_the_standard_deviation():
    z = np.linspace(1, 50, 500)
    found = dissimilarity.measure(RATIOS * z[:, None], z)
    assert_allclose([found.x, found.y], position(*RATIOS.T), atol=1e-12)
    assert_allclose(found.distance / REACH * 2**0.5 / 3, RATIOS.std(axis=1))
    assert_allclose(found.std, RATIOS.std(axis=1))
    assert_allclose((found.angle + 60) // 120 % 3, RATIOS.argmax(axis=1))
    assert_allclose(found.dominant, RATIOS.argmax(axis=1))


def test_the_texts_example_is_green_toward_blue():
    red, green, blue, _ = dissimilarity.colorize([3, 6, 10], 10)
    assert green > blue > red
    assert 180 < dissimilarity.measure([3, 6, 10], 10).angle < 240


@pytest.mark.parametrize("power", [1, 2])
def test_colors_are_hsv(power):
    found = dissimilarity.colorize(RATIOS, wide_white=power == 2)
    plain.assert_colors(found, [color(row, power) for row in RATIOS], 1e-6)


def test_the_wheel_colormap_has_the_same_colors():
    shares = plain.close(RATIOS)
    plain.assert_colors(
        tc.colorize(RATIOS, cmap="tricolore_wheel"),
        [color(row) for row in shares],
        0.01,
    )
    plain.assert_colors(
        tc.colorize(np.eye(3), cmap="tricolore_wheel"),
        [(1, 0, 0), (0, 0, 1), (0, 1, 0)],
        0.01,
    )


def test_zeros_are_white_missing_is_clear_and_labels_match():
    table = pd.DataFrame([[0, 0, 0], [1, np.nan, 1], [4, 0, 0]], index=list("xyz"))
    z = pd.Series({"z": 4, "y": 1, "x": 1})
    assert dissimilarity.colorize(table, z).tolist() == [[1] * 4, [0] * 4, [1, 0, 0, 1]]
    assert dissimilarity.measure(table, z).dominant.to_dict() == {
        "x": -1,
        "y": -1,
        "z": 0,
    }


@pytest.mark.parametrize(
    ("values", "z", "message"),
    [
        (
            [[1, 1, 1], [1, 12, 1]],
            10,
            r"part 2 of 3\) is 12 at position 1, above its bound z=10",
        ),
        ([-1, 0, 0], 1, "negative"),
        ([0, 0, 0], 0, "z is 0"),
        ([[0, 0, 0]], [1, 2], r"z has shape \(2,\)"),
    ],
)
def test_errors(values, z, message):
    with pytest.raises(ValueError, match=message):
        dissimilarity.measure(values, z)


@pytest.mark.parametrize("wide_white", [False, True])
@pytest.mark.parametrize("size", [(3.5, 3), (8, 3), (4, 7)])
def test_the_surface_has_each_points_color_even_outside_the_triangle(wide_white, size):
    ratios = np.array(
        [[0.9, 0.8, 0.05], [0.3, 0.5, 0.9], [0.1, 0.8, 0.95], [0.7, 0.2, 0.4]]
    )
    _, ax = plt.subplots(figsize=size, dpi=200, layout="constrained")
    labels = ["Agriculture, forestry, fishing"] * 3
    dissimilarity.diagram(
        ratios, labels=labels, wide_white=wide_white, hexagon=False, ax=ax, s=0
    )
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
