import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.colors import to_rgba_array
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import data, plain
from tests.tree.trees import LEVELS, PATHS, classification


def test_r_treemap():
    table = pd.read_csv(data.REFERENCE / "tree_colors.csv")
    colors = tc.tree_colors(table, levels=["level1", "level2", "level3"])
    paths = [
        tuple(name for name in row if isinstance(name, str))
        for row in table.iloc[:, :3].values
    ]
    assert set(colors) == set(paths)
    hcl = np.array([colors.hcl[path] for path in paths])
    assert_allclose(hcl[:, 0], table.hue, atol=3)  # R truncates ranges to whole degrees
    assert_array_equal(hcl[:, 1:], table[["chroma", "lightness"]])
    expected = plain.hcl(np.radians(hcl[:, 0]), *hcl[:, 1:].T)
    plain.assert_colors(to_rgba_array([colors[path] for path in paths]), expected)
    top = table.level2.isna()
    assert [colors[path].upper() for path in paths if len(path) == 1] == list(
        table.hex[top]
    )


@pytest.mark.parametrize(
    "order",
    [
        "1",
        "1 2",
        "1 3 2",
        "1 3 2 4",
        "1 3 5 2 4",
        "1 3 5 2 4 6",
        "1 5 9 3 7 2 6 10 4 8",
    ],
)
def test_the_papers_permutations(order):
    names = sorted(order.split(), key=int)
    hcl = tc.tree_colors(names).hcl
    assert sorted(names, key=lambda name: hcl[name,]) == order.split()


def test_options():
    options = {
        "hue_range": (30, 90),
        "fraction": 0.5,
        "permute": False,
        "reverse": False,
    }
    steps = {"chroma": 20, "chroma_slope": 9, "lightness": 40, "lightness_slope": 15}
    hcl = tc.tree_colors({"A": [], "B": ["x", "y"], "C": []}, **options, **steps).hcl
    assert list(hcl.values()) == [
        (40, 20, 40),
        (60, 20, 40),
        (57.5, 29, 55),
        (62.5, 29, 55),
        (80, 20, 40),
    ]


def test_deep_and_large_trees():
    chain = tc.tree_colors([(i, i + 1) for i in range(1500)], pairs=True)
    lightness = [hcl[2] for hcl in chain.hcl.values()]
    assert (np.diff(lightness) < 0).all()
    assert lightness[-1] == pytest.approx(30)
    assert len(tc.tree_colors([("root", i) for i in range(20_000)])) == 20_001
    assert tc.tree_colors(["only"]).hcl == {("only",): (180, 60, 70)}
    assert tc.tree_colors([]) == {}


def test_colors_drop_into_seaborn_and_matplotlib():
    colors = tc.tree_colors(PATHS)
    expected = to_rgba_array([colors[path] for path in PATHS])
    table = pd.DataFrame(
        {"x": range(5), "path": PATHS, "name": [path[-1] for path in PATHS]}
    )
    for hue, palette in ("path", colors), ("name", colors.by_name()):
        ax = sns.scatterplot(
            table,
            x="x",
            y="x",
            hue=hue,
            palette=palette,
            legend=False,
            ax=plt.figure().gca(),
        )
        assert_array_equal(ax.collections[0].get_facecolor(), expected)
    assert pickle.loads(pickle.dumps(colors)).hcl == colors.hcl


def test_hue_ranges():
    colors = tc.tree_colors({"A": ["x", "y"], "B": [], "C": []})
    # Thirds of the circle in the order A, C, B, less an eighth at either end.
    assert colors.hue_ranges == {
        ("A",): (15, 105),
        ("A", "x"): (20.625, 54.375),
        ("A", "y"): (65.625, 99.375),
        ("B",): (255, 345),
        ("C",): (135, 225),
    }
    assert pickle.loads(pickle.dumps(colors)).hue_ranges == colors.hue_ranges


@pytest.mark.parametrize("hue_range", [(30, 390), (-90, 90), (200, 20)])
def test_a_hue_range_holds_its_children_and_has_its_hue_in_the_middle(hue_range):
    colors = tc.tree_colors(classification(), levels=LEVELS, hue_range=hue_range)
    for path, (low, high) in colors.hue_ranges.items():
        assert (low + high) / 2 == pytest.approx(colors.hcl[path][0])
        start, stop = colors.hue_ranges.get(path[:-1], sorted(hue_range))
        assert 0 < high - low < stop - start - (low - start) % 360
