import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
import seaborn as sns
from matplotlib.colors import to_rgb, to_rgba_array
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import data, plain
from tests.support.figures import assert_tidy, drawn_texts, render

PATHS = [("B", "y", "1"), ("B", "x"), ("A", "z"), ("B", "y", "2"), ("C",)]
LEVELS = ["NACE2", "NACE3", "NACE4"]
TABLE = pd.DataFrame(
    [(*path, None, None)[:3] for path in PATHS], columns=["one", "two", "three"]
)


@pytest.fixture
def construction():
    return data.nace().query("NACE1 == 'F - Construction'")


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


@pytest.mark.parametrize(
    ("given", "options"),
    [
        (TABLE, {}),
        (pl.from_pandas(TABLE), {}),
        (TABLE.to_dict("list"), {"levels": list(TABLE)}),
        (pd.MultiIndex.from_frame(TABLE), {}),
        (iter(PATHS), {}),
        ({"B": {"y": ["1", "2"], "x": None}, "A": "z", "C": 4}, {}),
        (
            [("B", "y"), ("y", "1"), ("B", "x"), ("A", "z"), ("y", "2"), (None, "C")],
            {"pairs": True},
        ),
    ],
)
def test_every_form_of_a_ragged_tree(given, options):
    colors = tc.tree_colors(given, **options)
    assert list(colors.items()) == list(tc.tree_colors(PATHS).items())
    assert list(colors)[:4] == [("B",), ("B", "y"), ("B", "y", "1"), ("B", "y", "2")]


def test_sibling_order():
    table = pd.DataFrame({"top": list("AABB"), "low": list("xyyx")})
    assert [path[1] for path in tc.tree_colors(table) if len(path) == 2] == list("xyyx")
    ordered = table.astype({"top": pd.CategoricalDtype(list("CBA"))})
    assert [path for path in tc.tree_colors(ordered) if len(path) == 1] == [
        ("B",),
        ("A",),
    ]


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
    assert len(tc.tree_colors([("root", i) for i in range(100_000)])) == 100_001
    assert tc.tree_colors(["only"]).hcl == {("only",): (180, 60, 70)}
    assert tc.tree_colors([]) == {}


def looped():
    inner = {}
    inner["loop"] = inner
    return {"top": inner}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: tc.tree_colors([("a", "b"), ("b", "a"), ("b", "z")], pairs=True),
            "'[ab]' is its own ancestor",
        ),
        (lambda: tc.tree_colors([("a", "a")], pairs=True), "'a' is its own ancestor"),
        (lambda: tc.tree_colors(looped()), "'loop' is its own ancestor"),
        (
            lambda: tc.tree_colors([("a", "x"), ("b", "x")], pairs=True),
            "'x' has two parents, 'a' and 'b'",
        ),
        (lambda: tc.tree_colors([("a", None, "x")]), "skips a level above 'x'"),
        (lambda: tc.tree_colors(TABLE, levels=["one", "twoo"]), "Did you mean 'two'"),
        (lambda: tc.tree_colors(PATHS, fraction=2), "fraction=2"),
        (lambda: tc.tree_colors(PATHS, lightness_slope=-40), "lightness_slope=-40"),
        (
            lambda: tc.tree_colors([("a", "x"), ("b", "x")]).by_name(),
            "'x' stands for both",
        ),
        (lambda: tc.tree.treemap({"a": {"x": -1}}), r"\('a', 'x'\) is negative"),
        (
            lambda: tc.tree.bar(
                TABLE.assign(n=[1, -2, 1, 1, 1]), levels=["one"], value="n"
            ),
            "'n' is negative",
        ),
        (lambda: tc.tree.radial(PATHS, colors={}), "no entry for the node"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()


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


def tiles_of(ax):
    return [path.get_extents() for path in ax.collections[0].get_paths()]


def luminance(color):
    rgb = np.array(to_rgb(color))
    return np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4) @ [
        0.2126,
        0.7152,
        0.0722,
    ]


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("size", [(3.5, 3), (8, 5)])
def test_treemap(construction, whole, size):
    table, levels = (
        (data.nace(), ["NACE1", *LEVELS]) if whole else (construction, LEVELS)
    )
    ax = tc.tree.treemap(
        table,
        levels=levels,
        value="turnover",
        ax=plt.figure(figsize=size, layout="constrained").gca(),
    )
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
        low, high = sorted([luminance(background), luminance(text.get_color())])
        assert (high + 0.05) / (low + 0.05) >= 4.5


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


def outline(text):
    """Return the rotated rectangle that a text covers."""
    angle, anchor = (
        text.get_rotation(),
        text.get_transform().transform(text.get_position()),
    )
    text.set_rotation(0)
    corners = text.get_window_extent().corners()[[0, 1, 3, 2, 0]]
    return Path(Affine2D().rotate_deg_around(*anchor, angle).transform(corners))


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("size", [(3.5, 3.5), (7, 7)])
def test_radial(construction, whole, size):
    table, levels = (
        (data.nace(), ["NACE1", *LEVELS]) if whole else (construction, LEVELS)
    )
    ax = tc.tree.radial(
        table, levels=levels, ax=plt.figure(figsize=size, layout="constrained").gca()
    )
    colors = tc.tree_colors(table, levels=levels)
    nodes = ax.collections[1]
    depths = np.hypot(*nodes.get_offsets().T) * len(levels)
    found = sorted(
        zip(depths.round(6), map(tuple, nodes.get_facecolor()[:, :3]), strict=True)
    )
    assert found == sorted((len(path), to_rgb(color)) for path, color in colors.items())
    outlines = [outline(text) for text in drawn_texts(ax.figure)]
    assert len(outlines) >= 22
    for i, path in enumerate(outlines):
        assert ax.figure.bbox.count_contains(path.vertices) == 5
        assert not any(path.intersects_path(other) for other in outlines[:i])


@pytest.mark.parametrize("size", [(3.5, 2.5), (6.4, 4.8)])
def test_bar(construction, size):
    ax = tc.tree.bar(
        construction,
        levels=LEVELS,
        value="turnover",
        ax=plt.figure(figsize=size, layout="constrained").gca(),
    )
    assert_tidy(ax.figure)
    colors = tc.tree_colors(construction, levels=LEVELS).by_name(3)
    assert_allclose(
        [bar.get_width() for bar in ax.patches], construction.turnover.fillna(0)
    )
    assert [bar.get_facecolor()[:3] for bar in ax.patches] == [
        to_rgb(colors[n]) for n in construction.NACE4
    ]


@pytest.mark.parametrize("size", [(3.5, 3), (7, 6)])
def test_area_and_legend(construction, size):
    table = construction.melt(LEVELS, ["turnover", "turnover.prev"], "year")
    table["year"] = table.year.map({"turnover": 2, "turnover.prev": 1})
    ax = tc.tree.area(
        table,
        levels=LEVELS,
        x="year",
        value="value",
        ax=plt.figure(figsize=size, layout="constrained").gca(),
    )
    assert_tidy(ax.figure)
    x, y = ax.collections[-1].get_paths()[0].vertices.T
    assert y[x == 2].max() == pytest.approx(construction.turnover.sum())
    assert np.ptp(y[x == 1]) == pytest.approx(construction["turnover.prev"].iloc[0])
    legend = ax.get_legend()
    indents = [
        len(text.get_text()) - len(text.get_text().lstrip())
        for text in legend.get_texts()
    ]
    assert indents[0] == 0 < indents[1]
    assert len(indents) == (34 if size[1] > 5 else 12)
    assert legend.legend_handles[0].get_facecolor()[:3] == to_rgb("#cca65a")


@pytest.mark.parametrize("plot", [tc.tree.treemap, tc.tree.radial, tc.tree.bar])
def test_literal_names_single_nodes_and_pickling(plot):
    ax = plot(["$10k-$50k"])
    assert r"\$10k-\$50k" in [text.get_text() for text in drawn_texts(ax.figure)]
    assert_array_equal(render(pickle.loads(pickle.dumps(ax.figure))), render(ax.figure))
    render(plot([], ax=plt.figure().gca()).figure)


def test_a_series_brings_its_values():
    table = pd.DataFrame({"top": list("AAB"), "low": list("xyz"), "n": [68, 48, 124]})
    ax = tc.tree.bar(table.groupby(["top", "low"]).n.sum())
    assert [bar.get_width() for bar in ax.patches] == [68, 48, 124]


def test_totals_are_not_counted_twice():
    paths = [("A", "x"), ("A", "y")]
    rounded = tc.tree.bar([*paths, ("A",)], value=[68.4, 48.4, 117])
    assert [bar.get_width() for bar in rounded.patches] == [68.4, 48.4]
    with pytest.warns(UserWarning, match="subtotal"):
        tc.tree.bar([*paths, ("A",)], value=[68, 48, 150])
    for total in ("A", "Total"), ("A", "A"), ("Total",):
        with pytest.raises(ValueError, match="sum of its siblings"):
            tc.tree.treemap([*paths, total], value=[68, 48, 116])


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
