import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from matplotlib.transforms import Bbox
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.support import data, plain
from tests.support.figures import assert_tidy, render
from tests.tree.trees import LEVELS, PATHS, TABLE, axes, classification, contrasts

pytestmark = pytest.mark.matrix


def tiles_of(ax):
    return [path.get_extents() for path in ax.collections[0].get_paths()]


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("size", [(3.5, 3), (8, 5)])
def test_treemap(whole, size):
    table, levels = classification(*[8, 40, 160] * whole), LEVELS
    ax = tc.tree.treemap(table, levels=levels, value="turnover", ax=axes(*size))
    texts = assert_tidy(ax.figure)
    tiles, values = tiles_of(ax), table.groupby(levels).turnover.sum()
    areas = np.array([tile.width * tile.height for tile in tiles])
    assert_allclose(
        np.sort(areas / areas.sum()),
        np.sort(values[values > 0] / values.sum()),
        rtol=1e-6,
    )
    assert areas.sum() == pytest.approx(np.prod(Bbox.union(tiles).size))
    assert all(
        tile.shrunk(0.99, 0.99).padded(-1e-9).count_overlaps(tiles) == 1
        for tile in tiles[:60]
    )
    stretch = [max(tile.size) / min(tile.size) for tile in tiles]
    assert np.average(stretch, weights=areas) < 2.5

    colors = {
        path[-1]: color for path, color in tc.tree_colors(table, levels=levels).items()
    }
    assert len(texts) >= 6
    for text in texts:
        tab, background = text.get_bbox_patch(), colors[text.get_text()]
        if tab is not None:
            assert tab.get_facecolor()[:3] == to_rgb(background)
    assert contrasts(ax, texts).min() >= 4.5


def test_subtotals_remainders_zeros_and_missing_values():
    paths = [("A",), ("A", "x"), ("A", "y"), ("B",), ("B", "x"), ("C",), ("D",)]
    ax = tc.tree.treemap(paths, value=[3, 1, 2, 4, 5, 0, np.nan])
    areas = np.sort([tile.width * tile.height for tile in tiles_of(ax)])
    assert_allclose(areas / areas[0], [1, 2, 4, 5])


def test_treemap_colored_by_a_composition():
    parts = data.sample(5) * np.arange(1, 6)[:, None]
    table = TABLE.assign(**dict(zip("abc", parts.T, strict=True)))
    ax = tc.tree.treemap(
        table, levels=list(TABLE), parts=list("abc"), norm=tc.TernaryNorm("mean")
    )
    assert_tidy(ax.figure)
    order = np.argsort([tile.width * tile.height for tile in tiles_of(ax)])
    plain.assert_colors(
        ax.collections[0].get_facecolor()[order],
        plain.colors(parts, plain.center(parts)),
    )
    assert ax.collections[0].colorkey.ax.get_tlabel() == "a"


def test_percentages_of_one_tile_are_weighted():
    table = {
        "top": ["A", "A"],
        "n": [1000, 10],
        "a": [90, 5],
        "b": [5, 90],
        "c": [5, 5],
    }
    ax = tc.tree.treemap(table, levels=["top"], value="n", parts=list("abc"))
    render(ax.figure)
    plain.assert_colors(
        ax.collections[0].get_facecolor(), plain.colors([90050, 5900, 5050])
    )


@pytest.mark.parametrize("style", ["default", "dark_background"])
@pytest.mark.parametrize(
    "options",
    [
        {"alpha": 0.4},
        {"facecolor": "none"},
        {"colors": dict.fromkeys(tc.tree_colors(PATHS), "#0000ff50")},
        {"parts": list("abc"), "key": False, "cmap": "tricolore_cvd"},
    ],
)
def test_names_stand_out_on_any_tile(style, options):
    table = TABLE.assign(a=[9, 0, 0, 1, np.nan], b=[0, 9, 0, 1, 1], c=[0, 0, 9, 1, 1])
    with plt.style.context(style):
        ax = tc.tree.treemap(table, levels=list(TABLE), value=[1] * 5, **options)
        found = contrasts(ax)
    assert len(found) >= 7
    assert found.min() >= 4.5


AGES = pd.DataFrame(
    {"town": list("xyy"), "0": [1, 2, 3], "5": [4, 3, 2], "65": [5, 1, 9], "n": 40}
)


def shares(ax):
    return np.asarray(tc.decompose(ax.collections[0].get_array()))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            {"parts": {"Y": ["0", "5"], "O": "65"}, "total": "n"},
            [[5, 5, 30], [10, 10, 60]],
        ),
        ({"parts": ["0", "65"], "total": 20}, [[1, 5, 14], [5, 10, 25]]),
        ({"parts": {"A": ["0", "5"], "B": "65", "C": "n"}}, [[5, 5, 40], [10, 10, 80]]),
        ({"parts": [AGES[name] for name in ("0", "5", "65")]}, [[1, 4, 5], [5, 5, 10]]),
    ],
)
def test_summed_columns_and_the_rest_of_a_total(options, expected):
    ax = tc.tree.treemap(AGES, levels=["town"], key=False, **options)
    assert_allclose(shares(ax), plain.close(np.array(expected)), atol=1e-5)
    small, large = (tile.width * tile.height for tile in tiles_of(ax))
    assert large / small == pytest.approx(2)


def test_rounding_noise_and_empty_rows_change_nothing():
    table = pd.DataFrame(
        {"n": list("xxy"), "a": [0.9, None, 0.5], "b": [0.1, None, 0.2]}
    )
    ax = tc.tree.treemap(table.eval("c = 1 - a - b"), parts=list("abc"), key=False)
    assert_allclose(shares(ax), [[0.9, 0.1, 0], [0.5, 0.2, 0.3]], atol=1e-5)


def test_a_tile_with_unknown_parts_has_no_color():
    table = AGES.assign(**{"0": [1, np.nan, 3]})
    ax = tc.tree.treemap(table, value="n", parts=["0", "5", "65"], key=False)
    assert np.isnan(shares(ax)).any(axis=1).tolist() == [False, True]


def test_a_shared_norm_takes_no_parts_in_another_order():
    table, norm = {"n": ["x"], "a": [10], "b": [20], "c": [70]}, tc.TernaryNorm("mean")
    tc.tree.treemap(table, parts=list("abc"), norm=norm, key=False)
    with pytest.raises(ValueError, match="order"):
        tc.tree.treemap(table, parts=list("cba"), norm=norm, key=False)


@pytest.mark.parametrize(
    "fault",
    [
        {"value": [1, -1, 1]},
        {"fontsize": "tiny"},
        {"key_kws": {"form": "round"}},
        {"linestyle": "wavy"},
        {"center": "mean"},
    ],
)
def test_a_failed_call_leaves_no_trace(fault):
    norm, ax = tc.TernaryNorm("mean"), axes()
    children = ax.get_children()
    with pytest.raises((ValueError, TypeError)):
        tc.tree.treemap(
            AGES, levels=["town"], parts=["0", "5", "65"], norm=norm, ax=ax, **fault
        )
    assert ax.get_children() == children
    assert ax.figure.axes == [ax]
    tc.colorize([[1, 2, 7]], norm)
    assert_allclose(norm.center, [0.1, 0.2, 0.7], atol=1e-6)


def test_a_hatched_tile_is_like_its_swatch_and_its_name_stays_clear():
    table = {"town": ["Ys", "Ur"], "a": [1, np.nan], "b": [1, 1], "c": [1, 1]}
    options = {"value": [1, 1], "parts": list("abc"), "cmap": "tricolore_light"}
    ax = tc.tree.treemap(table, levels=["town"], **options)
    (name,) = (text for text in ax.texts if text.get_text() == "Ur")
    name.set_alpha(0)
    image = render(ax.figure)[::-1, :, :3]
    x0, y0, x1, y1 = name.get_window_extent().extents.astype(int)
    assert image[y0 + 1 : y1, x0 + 1 : x1].min() == 1
    assert image[y1 + 10 : y1 + 20, x0:x1].min() < 0.8
    assert get_key_options(ax.collections[0]).missing_style.hatch


def test_names_of_small_branches_hide_no_tile_and_differ():
    names = [f"Westmorland{end}" for end in "AB"] + [f"Shire {i}" for i in range(28)]
    table = pd.DataFrame(
        {"top": np.repeat(names, 12), "leaf": list("abcdefghijkl") * 30}
    )
    table = table.assign(a=1, b=2, c=2)
    ax = tc.tree.treemap(
        table, levels=["top", "leaf"], parts=list("abc"), key=False, ax=axes(2.5, 2.5)
    )
    tabs = [text for text in assert_tidy(ax.figure) if text.get_text() in names]
    assert {text.get_text() for text in tabs} == set(names[2:])
    assert not any(text.get_bbox_patch().get_visible() for text in tabs)
    ax.figure.set_size_inches(9, 9)
    tabs = [text for text in assert_tidy(ax.figure) if text.get_text() in names]
    assert [text.get_bbox_patch().get_visible() for text in tabs] == [True] * 30
