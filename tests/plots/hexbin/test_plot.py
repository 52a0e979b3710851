import io
import pickle
import shutil
import subprocess

import cartopy.crs as ccrs
import dask.dataframe as dd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.colors import Normalize
from PIL import Image

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.plots.imshow.screen import pixels, screen
from tests.support.figures import assert_tidy, colors_at, status_bar

KINDS = ["oak", "ash", "elm", "yew"]
BY_KIND = {"group": "kind", "groups": ["oak", "ash"]}
BY_PARTS = {"parts": ["a", "b", "c"]}


def points(count=2000):
    rng = np.random.default_rng(0)
    table = {"x": rng.lognormal(0, 0.5, count), "y": rng.uniform(1, 50, count)}
    table["kind"] = rng.choice(KINDS, count)
    return pd.DataFrame(
        table | dict(zip("abc", rng.gamma(1, 5, (3, count)), strict=True))
    )


def hexagons(table, **options):
    options = {"x": "x", "y": "y", "gridsize": 8, "key": False, **options}
    options.setdefault("ax", screen(160, 160))
    return tc.hexbin(table, **options).collections[0]


def expected(table, columns, **options):
    """Return matplotlib's hexagons, and its sum of each column in them."""
    ax = screen(8, 8)
    options = {"gridsize": 8, "reduce_C_function": np.sum, **options}
    found = [ax.hexbin(table["x"], table["y"], C=c, **options) for c in columns]
    return found[0], np.column_stack([item.get_array() for item in found])


def assert_same(ours, theirs, sums):
    np.testing.assert_array_equal(ours.get_offsets(), theirs.get_offsets())
    np.testing.assert_array_equal(
        ours.get_paths()[0].vertices, theirs.get_paths()[0].vertices
    )
    shares = sums / sums.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(tc.decompose(ours.get_array()), shares, rtol=1e-5)


def kinds(table):
    oak, ash = (table["kind"] == kind for kind in KINDS[:2])
    return [oak * 1.0, ash * 1.0, ~(oak | ash) * 1.0]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"gridsize": (5, 9), "mincnt": 12},
        {"extent": (0.5, 2, 10, 30)},
        {"xscale": "log"},
        {"xscale": "log", "yscale": "log", "extent": (-0.3, 0.4, 0.5, 1.5)},
    ],
)
def test_hexagons_and_sums_are_matplotlibs(options):
    table = points()
    ours = hexagons(table, **BY_KIND, **options)
    assert_same(ours, *expected(table, kinds(table), **options))
    ours = hexagons(table, **BY_PARTS, **options)
    theirs, sums = expected(table, [table[c] for c in "abc"], **options)
    assert_same(ours, theirs, sums)
    centers = np.array(theirs.get_offsets())
    for axis, name in enumerate(("xscale", "yscale")):
        centers[:, axis] = (
            10 ** centers[:, axis] if name in options else centers[:, axis]
        )
    ours.axes.set_position((0.1, 0.1, 0.8, 0.8))
    ours.set_clip_on(False)
    np.testing.assert_allclose(
        colors_at(ours.axes, centers), tc.colorize(sums), atol=0.005
    )


@pytest.mark.parametrize("count", [1, 2000])
def test_points_on_borders_go_where_matplotlib_puts_them(count):
    table = points(count).round({"x": 0, "y": -1})
    assert_same(
        hexagons(table, **BY_PARTS), *expected(table, [table[c] for c in "abc"])
    )


@pytest.mark.parametrize(
    "convert",
    [
        lambda t: t.sample(frac=1, random_state=0),
        lambda t: t.astype({"kind": "category"}).set_index("x"),
        pl.from_pandas,
        lambda t: t.to_dict("list"),
        lambda t: dd.from_pandas(
            t.sort_values("kind", ignore_index=True), npartitions=9
        ),
    ],
)
def test_every_table_gives_the_same_and_gaps_are_left_out(convert):
    table = points()
    table.loc[10:20, "y"] = np.nan
    whole = table.copy()
    table.loc[30:99, ["kind", "b"]] = None
    whole.loc[30:99, ["a", "b", "c"]] = 0
    known = table["kind"].notna()
    for options, columns in (
        (BY_KIND, [column * known for column in kinds(whole)]),
        (BY_PARTS, [whole[c] for c in "abc"]),
    ):
        theirs, sums = expected(whole, columns)
        theirs.set_offsets(theirs.get_offsets()[sums.any(axis=1)])
        assert_same(hexagons(convert(table), **options), theirs, sums[sums.any(axis=1)])


def test_groups_are_ordered_weighted_pooled_or_dropped():
    table = pd.DataFrame({"x": 1, "y": 1, "kind": KINDS, "n": [1, 2, 3, 4]})

    def shown(table, **options):
        found = hexagons(table, group="kind", value="n", **options)
        return get_key_options(found).labels, (
            10 * tc.decompose(found.get_array())
        ).round(3)

    labels, shares = shown(table, groups=["yew", "Rest", "oak"], other="Rest")
    assert (labels, shares.tolist()) == (("yew", "Rest", "oak"), [[4, 5, 1]])
    labels, shares = shown(table, groups=["oak", "elm", "yew"], other=None)
    assert shares.tolist() == [[1.25, 3.75, 5]]
    assert not len(shown(table, groups=KINDS[:3], other=None, mincnt=4)[1])
    assert shown(table[:3])[0] == ("ash", "elm", "oak")
    ordered = table[:3].assign(kind=pd.Categorical(KINDS[:3], ["elm", "oak", "ash"]))
    assert shown(ordered)[0] == ("elm", "oak", "ash")
    assert shown(dd.from_pandas(ordered, npartitions=3))[0] == ("elm", "oak", "ash")
    assert shown(table[:2], groups=["ash", "oak"])[0] == ("ash", "oak", "Other")
    norm = tc.TernaryNorm(center={"yew": 1, "Other": 1, "ash": 1})
    labels, shares = shown(table, norm=norm)
    assert (labels, shares.tolist()) == (("yew", "Other", "ash"), [[4, 4, 2]])


def test_thousands_of_groups_pool_into_the_remainder():
    table = {"x": [0] * 5000, "y": [0] * 5000, "kind": np.arange(5000) // 2}
    found = hexagons(table, group="kind", groups=[7, 9], gridsize=200)
    np.testing.assert_allclose(
        5000 * tc.decompose(found.get_array()), [[2, 2, 4996]], 1e-5
    )


def test_percentages_of_a_larger_whole_are_noted_for_the_key():
    table = points(100)
    assert not get_key_options(hexagons(table, **BY_PARTS)).among
    table[list("abcd")] = 100 * np.random.default_rng(0).dirichlet([2, 2, 2, 5], 100)
    assert get_key_options(hexagons(table, **BY_PARTS)).among


def test_two_parts_and_a_total():
    table = points().assign(whole=lambda t: t["a"] + t["b"] + t["c"])
    ours = hexagons(table, parts={"A": "a", "B": "b"}, total="whole")
    assert_same(ours, *expected(table, [table[c] for c in "abc"]))
    assert get_key_options(ours).labels == ("A", "B", "Other")


def test_the_norm_learns_from_the_hexagons_and_recolors_them():
    table, norm = points(), tc.TernaryNorm(center="mean")
    ours = hexagons(table, **BY_PARTS, norm=norm, mincnt=20)
    theirs, sums = expected(table, [table[c] for c in "abc"], mincnt=20)
    center = np.exp(np.log(sums).mean(axis=0))
    np.testing.assert_allclose(norm.center, center / center.sum(), rtol=1e-5)
    twin = pickle.loads(pickle.dumps(ours.figure)).axes[0]
    norm = twin.collections[0].norm
    norm.center, norm.spread = "pooled", 5
    np.testing.assert_allclose(norm.center, sums.sum(axis=0) / sums.sum(), rtol=1e-5)
    twin.margins(0.2)
    found = colors_at(twin, theirs.get_offsets())
    np.testing.assert_allclose(found, tc.colorize(sums, norm), atol=0.005)


@pytest.mark.parametrize("by", [True, "a"])
def test_fade_goes_by_the_count_or_by_the_sum_of_a_column(by):
    table = points()
    ours = hexagons(table, **BY_KIND, fade=(by, Normalize(0, 80)))
    _, sums = expected(table, [np.ones(len(table)) if by is True else table[by]])
    np.testing.assert_allclose(
        ours.get_alpha(), 0.12 + 0.88 * (sums[:, 0] / 80).clip(0, 1)
    )
    assert get_key_options(ours).fade.label == ("Count" if by is True else "a")


@pytest.mark.parametrize("alpha", [None, 0.5])
@pytest.mark.parametrize("form", ["png", "pdf"])
def test_hexagons_leave_no_seams(tmp_path, form, alpha):
    if form == "pdf" and not shutil.which("pdftoppm"):
        pytest.skip("needs pdftoppm")
    x, y = np.mgrid[:40, :40].reshape(2, -1)
    table = {"x": x, "y": y} | dict.fromkeys("abc", np.ones(x.size))
    figure = plt.figure(figsize=(1, 1), dpi=100)
    hexagons(table, **BY_PARTS, alpha=alpha, ax=figure.add_axes((0, 0, 1, 1)))
    figure.savefig(file := tmp_path / f"a.{form}")
    if form == "pdf":
        command = ["pdftoppm", "-r", "100", "-png", file]
        file = io.BytesIO(
            subprocess.run(command, capture_output=True, check=True).stdout
        )
    inner = np.asarray(Image.open(file))[15:85, 15:85, 0] / 255
    gray = 1 - (alpha or 1) * (1 - tc.colorize([1, 1, 1])[0])
    np.testing.assert_allclose(inner, gray, atol=0.01)


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs pdftoppm")
def test_faded_hexagons_lie_in_pdf_as_they_do_in_png(tmp_path):
    ax = plt.figure(figsize=(1, 1), dpi=100).add_axes((0.3, 0.1, 0.6, 0.7))
    ax.set_axis_off()
    hexagons(points(), **BY_KIND, gridsize=4, fade=True, ax=ax)
    ax.figure.savefig(tmp_path / "a.pdf")
    command = ["pdftoppm", "-r", "100", "-png", tmp_path / "a.pdf"]
    page = subprocess.run(command, capture_output=True, check=True).stdout
    difference = np.asarray(Image.open(io.BytesIO(page)), int) - pixels(ax)[..., :3]
    assert np.abs(difference).mean() < 1.5


def test_panels_share_one_grid_and_one_center():
    table, norm = points().assign(tall=lambda t: t["y"] > 20), tc.TernaryNorm("pooled")
    options = {"x": "x", "y": "y", "gridsize": 8, "norm": norm, "key": False}
    tc.facet(tc.hexbin, table, col="tall", **BY_KIND, **options)
    np.testing.assert_allclose(norm.center, np.mean(kinds(table), axis=1), rtol=1e-5)
    extent = *table["x"].agg(["min", "max"]), *table["y"].agg(["min", "max"])
    for ax, (_, rows) in zip(plt.gcf().axes, table.groupby("tall"), strict=True):
        assert_same(ax.collections[0], *expected(rows, kinds(rows), extent=extent))


def test_an_outline_is_drawn_if_asked_for():
    found = pixels(hexagons(points(), **BY_KIND, ec="red", lw=30).axes)
    assert (found == (255, 0, 0, 255)).all(axis=-1).mean() > 0.05


def test_labels_key_dates_and_status_bar():
    days = pd.date_range("2020-01-01", periods=4, freq="90D").repeat(4)
    table = {"day": days, "depth": [1.0, 1, 1, 1] * 2 + [3] * 8, "kind": KINDS * 4}
    _, ax = plt.subplots(layout="constrained")
    tc.hexbin(table, x="day", y="depth", **BY_KIND, gridsize=6, ax=ax)
    ax.margins(0.2)
    ax.xaxis.set_major_locator(plt.matplotlib.dates.YearLocator())
    texts = {text.get_text() for text in assert_tidy(ax.figure)}
    assert {"day", "depth", "oak", "ash", "Other", "2020"} <= texts
    place = ax.convert_xunits(days[4]), 1
    assert "[oak 25.0%, ash 25.0%, Other 50.0%]" in status_bar(ax, place)


def test_on_a_map_the_grid_is_in_its_projection():
    table, projection = points(), ccrs.Mercator()
    ax = screen(40, 40, projection=projection)
    ours = hexagons(table, **BY_KIND, ax=ax, transform=ccrs.PlateCarree())
    places = projection.transform_points(ccrs.PlateCarree(), table["x"], table["y"])
    moved = table.assign(x=places[:, 0], y=places[:, 1])
    assert_same(ours, *expected(moved, kinds(table)))


@pytest.mark.parametrize("count", [200, 4000])
def test_rows_that_are_totals_of_others_are_refused(count):
    half = points(count)
    whole = half.assign(**{c: 2 * half[c] for c in "abc"})
    table = pd.concat(
        [half.assign(sex="f"), half.assign(sex="m"), whole.assign(sex="Total")]
    )
    with pytest.raises(ValueError, match="In column 'sex', 'Total'"):
        hexagons(table, **BY_PARTS)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({}, TypeError, "pass one"),
        ({**BY_KIND, **BY_PARTS}, TypeError, "pass one"),
        ({**BY_PARTS, "groups": ["oak"]}, TypeError, "goes with group="),
        ({**BY_KIND, "total": "all"}, ValueError, "neither a column nor a group"),
        ({**BY_KIND, "total": np.ones(50)}, TypeError, "total is a ndarray"),
        ({**BY_KIND, "total": -1}, ValueError, "total=-1"),
        ({**BY_KIND, "total": ("a", "b")}, ValueError, "is not a total"),
        ({**BY_KIND, "value": "a", "total": 1}, ValueError, "less than the sum"),
        ({**BY_KIND, "before": "a"}, TypeError, "are not two columns"),
        ({**BY_PARTS, "weights": "minus"}, ValueError, "'minus' is negative"),
        ({**BY_PARTS, "weights": [1, 2]}, ValueError, "one weight for each"),
        ({**BY_PARTS, "weights": "zero"}, ValueError, "all zero or missing"),
        ({**BY_PARTS, "before": ["x", "y", "zero"]}, ValueError, "ratio to zero"),
        ({**BY_PARTS, "size": "a"}, TypeError, "size='a' is not an option"),
        ({**BY_PARTS, "center": "mean"}, ValueError, "cannot go with norm="),
        ({"group": "kind"}, ValueError, "holds 4 groups"),
        ({"group": "kind", "groups": KINDS[:3]}, ValueError, "other=None"),
        ({"group": "kind", "groups": ["oak", "asch"]}, ValueError, "mean 'ash'"),
        ({**BY_KIND, "x": "xx"}, ValueError, "x='xx' is not a column"),
        ({**BY_KIND, "x": "kind"}, ValueError, "column 'kind'"),
        ({**BY_KIND, "y": "text"}, ValueError, "column 'text'"),
        ({**BY_KIND, "value": "minus"}, ValueError, "'minus' is negative"),
        ({"parts": ["a", "b", "minus"]}, ValueError, "'minus' is negative"),
        ({**BY_KIND, "y": "minus", "yscale": "log"}, ValueError, "yscale='log'"),
        ({**BY_KIND, "xscale": "symlog"}, ValueError, "xscale='symlog'"),
        ({**BY_KIND, "gridsize": 0}, ValueError, "gridsize=0"),
        ({**BY_KIND, "gridsize": 10**5}, ValueError, "the limit is"),
        ({**BY_KIND, "extent": (1, 0, 0, 1)}, ValueError, "each maximum"),
        ({**BY_KIND, "mincnt": -1}, ValueError, "mincnt=-1"),
        ({**BY_KIND, "C": "a"}, TypeError, "value="),
        ({**BY_KIND, "transform": ccrs.PlateCarree()}, ValueError, "needs a map"),
    ],
)
def test_bad_arguments_leave_no_trace(options, error, message):
    norm = tc.TernaryNorm(center="mean")
    with pytest.raises(error, match=message):
        tc.hexbin(
            points(50).assign(minus=-1, zero=0, text=["1.5"] * 49 + ["about 2"]),
            **{"x": "x", "y": "y", **options},
            norm=norm,
        )
    assert norm.center is None
    assert not plt.get_fignums()


def test_a_bad_row_of_a_dask_table_is_found_by_its_partition():
    table = points(40)
    table.loc[25, "b"] = -1
    with pytest.raises(ValueError, match=r"partition 2 .* position 5"):
        hexagons(dd.from_pandas(table, npartitions=4), **BY_PARTS)


@pytest.mark.parametrize("others", [1, 60])
def test_a_dict_adds_groups_up(others):
    kinds = ["oak", "ash", "ash", "yew", *(f"kind {i}" for i in range(others))]
    table = {"x": [0] * len(kinds), "y": [0] * len(kinds), "kind": kinds}
    groups = {"Broadleaf": ["oak", "ash"], "Conifer": "yew"}
    ax = tc.hexbin(table, x="x", y="y", group="kind", groups=groups, key=False)
    shares = tc.decompose(ax.collections[0].get_array())
    np.testing.assert_allclose(shares * len(kinds), [[3, 1, others]], rtol=1e-5)
    assert get_key_options(ax.collections[0]).labels == (
        "Broadleaf",
        "Conifer",
        "Other",
    )


def test_countless_gaps_are_hatched_like_a_few():
    x, y = np.mgrid[:1:400j, :1:400j].reshape(2, -1)
    table = {"x": x[x < 0.5], "y": y[x < 0.5]} | dict.fromkeys("abc", np.ones(80_000))
    options = {"extent": (0, 1, 0, 1), "missing_hatch": "xx", **BY_PARTS}
    shots = []
    for gridsize in 40, 250:
        ax = plt.figure(figsize=(2, 2), dpi=100).add_axes((0, 0, 1, 1))
        hexagons(table, gridsize=gridsize, ax=ax, **options)
        ax.set(xlim=(0.1, 0.9), ylim=(0.1, 0.9))
        shots.append(pixels(ax)[5:-5, np.r_[5:90, 110:195]].astype(int))
    assert np.ptp(shots[0][:, 100:, 0]) > 50
    assert np.abs(shots[0] - shots[1]).mean() < 1
