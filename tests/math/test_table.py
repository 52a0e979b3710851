"""Large arrays take their colors from a table, within a bound of the formula."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_rgba_array
from numpy.testing import assert_array_equal

import mpl_tricolore as tc
from mpl_tricolore._math import schemes, table
from tests.support import plain
from tests.support.data import sample
from tests.support.plain import lattice

FEW = 2**18
# All over the triangle, close to its sides and corners, and on them.
PARTS = np.vstack(
    [lattice(60), sample(170_000, alpha=(1, 1, 1)), sample(100_000, alpha=[0.1] * 3)]
)
PACKED = tc.compose(PARTS)
CMAPS = {
    **{name: mpl.colormaps[name] for name in mpl.colormaps if "tricolore" in name},
    "lab": tc.TernaryColormap(80 / 360, 1, 0.9, 0.5, space="lab"),
    "steep": tc.CornerColormap(["#0000ff", "#ffff00", "#00ff00"], "black"),
    "with a pole": tc.TernaryColormap(0.439456, 1, 0.298585, 1),
}
del CMAPS["tricolore_sextant"]


def in_halves(color, values):
    return np.concatenate([color(half) for half in np.array_split(values, 2)])


def levels_off(found, expected):
    return 255 * np.abs(found[:, :3] - expected[:, :3]).max(axis=1)


def test_the_default_colors_match_float64():
    norm, cmap = tc.TernaryNorm((2, 3, 5), 1.5), tc.TernaryColormap()
    expected = plain.colors(PARTS, (2, 3, 5), 1.5)
    for found in tc.colorize(PARTS, norm), cmap(norm(PACKED)):
        plain.assert_colors(found, expected, 1)
        assert (found[:, 3] == 1).all()


@pytest.mark.parametrize("name", CMAPS)
def test_every_colormap_is_within_one_level_of_its_formula(name):
    cmap = CMAPS[name]
    exact = in_halves(lambda half: tc.colorize(half, cmap=cmap), PARTS)
    for found in tc.colorize(PARTS, cmap=cmap), cmap(tc.TernaryNorm()(PACKED)):
        assert 0.1 < levels_off(found, exact).max() <= 1


def test_a_scheme_with_edges_stays_right():
    formula = schemes.Formula(
        schemes.sextants, (tuple(product([0.0, 1.0], repeat=3))[1:7],)
    )
    shares = plain.close(PARTS).T
    cells = table.cells_of(shares)
    words = table.table_of(formula)[cells]
    filled = words != 0
    assert filled.mean() > 0.95
    assert_array_equal(words[filled], table.to_words(255 * formula(shares))[filled])


def test_small_inputs_and_hex_colors_are_exact():
    few = tc.colorize(PARTS[::99])
    # R's digits for the sRGB matrix, which plain uses, are worth a quarter level.
    plain.assert_colors(few, plain.colors(PARTS[::99]), 0.3)
    assert_array_equal(tc.colorize(PARTS[:FEW])[::99], few[: FEW // 99 + 1])
    texts = tc.hex_colors(PARTS)[::99]
    assert_array_equal(to_rgba_array(texts), np.rint(255 * few) / 255)


@pytest.mark.parametrize(
    ("norm", "name"),
    [
        (tc.TernaryNorm((2, 3, 5), breaks=7), "tricolore"),
        (tc.TernaryNorm(breaks=40), "tricolore"),
        (tc.SextantNorm((2, 3, 5)), "tricolore_sextant"),
    ],
)
def test_classes_are_exact(norm, name):
    cmap = mpl.colormaps[name]
    few = tc.colorize(PARTS[::9], norm, cmap)
    assert_array_equal(tc.colorize(PARTS, norm, cmap)[::9], few)
    assert_array_equal(cmap(norm(PACKED))[::9], cmap(norm(PACKED[::9])))


def test_given_corners_and_the_center_are_reached():
    colors = ["#e3000f", "#0087dc", "#fdbb30", "#ffffff"]
    parts = np.resize([*np.eye(3), [1, 1, 1]], (FEW + 4, 3))
    found = tc.colorize(parts, cmap=tc.CornerColormap(colors[:3], colors[3]))
    assert_array_equal(found[-4:], to_rgba_array(colors))


@pytest.mark.parametrize("size", [1000, len(PARTS)])
def test_bytes_are_the_rounded_floats(size):
    parts = np.vstack([PARTS[-size:], [0, 0, 0]])
    cmap = tc.TernaryColormap().with_extremes(bad=(0.5, 0.1, 0.7))
    normed, alpha = tc.TernaryNorm()(tc.compose(parts)), np.linspace(0, 1, size + 1)
    for color in (
        lambda **options: tc.colorize(parts, cmap=cmap, **options),
        lambda **options: cmap(normed, **options),
    ):
        floats = color(alpha=alpha)
        assert_array_equal(floats[:, 3], alpha)
        assert_array_equal(floats[-1, :3], (0.5, 0.1, 0.7))
        assert_array_equal(color(alpha=alpha, bytes=True), np.rint(255 * floats))
    assert_array_equal(cmap(alpha, bytes=True), np.rint(255 * cmap(alpha)))


@pytest.mark.parametrize("size", [1000, len(PARTS)])
def test_a_lazy_result_does_not_depend_on_its_chunks(size):
    da = pytest.importorskip("dask.array")
    parts = PARTS[-size:]
    for chunks in size // 5, (size - 7, 7):
        lazy = tc.colorize(da.from_array(parts, chunks=(chunks, 3)))
        assert_array_equal(lazy.compute(), tc.colorize(parts))


def test_threads_and_equal_formulas_share_one_table():
    def get(_):
        return table.table_of(schemes.Formula(np.multiply, (0.5,)))

    with ThreadPoolExecutor(3) as pool:
        first, *others = pool.map(get, range(3))
    assert all(other is first for other in others)
