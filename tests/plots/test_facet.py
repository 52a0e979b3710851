import cartopy.crs as ccrs
import dask.dataframe as dd
import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample
from tests.support.figures import assert_tidy, pixels_at, render, tick_labels
from tests.support.tables import ABC, COUNTS, PLOTS, TABLE, middles

pytestmark = pytest.mark.matrix

LATER = 3000 * sample(6, alpha=(9, 2, 2))
BOTH = np.vstack([LATER, COUNTS])
YEARS = pd.concat(
    [
        TABLE.assign(year=2020, **dict(zip(ABC, LATER.T, strict=True))),
        TABLE.assign(year=1990),
    ],
    ignore_index=True,
).assign(people=np.arange(1, 13), sex=list("FFFMMM") * 2)
FLAT = YEARS.drop(columns="geometry")
SCATTER = PLOTS["scatterplot"]
LEXIS = {"period": "x", "age": "y"}


def titles(axes):
    return [ax.get_title() for ax in axes.flat]


def keys(figure):
    return [ax for ax in figure.axes if ax.name == "tricolore"]


def shares(ax):
    return tc.decompose(ax.collections[0].get_array()).reshape(-1, 3)


@pytest.mark.parametrize("name", [*PLOTS, "surface"])
def test_one_center_one_key_and_shared_limits(name):
    plot, options = PLOTS.get(name), {}
    if plot is None:
        plot, options = tc.lexis.surface, {**LEXIS, "value": ABC, "grid": False}
    axes = tc.facet(plot, YEARS, col="year", norm=tc.TernaryNorm("mean"), **options)
    assert axes.shape == (1, 2)
    assert titles(axes) == ["year = 1990", "year = 2020"]
    figure = axes[0, 0].figure
    assert_tidy(figure)
    assert len(keys(figure)) == 1
    image = np.asarray(figure.canvas.buffer_rgba()) / 255
    for ax, parts in zip(axes.flat, (COUNTS, LATER), strict=True):
        found = pixels_at(figure, ax.transData.transform(middles(name)), image)
        plain.assert_colors(found, plain.colors(parts, plain.center(BOTH)))
        assert ax.axis() == axes[0, 0].axis()


@pytest.mark.parametrize(
    ("center", "options", "expected"),
    [
        ("pooled", {}, plain.close(BOTH.sum(axis=0))),
        ("mean", {"weights": "people"}, plain.center(BOTH.repeat(YEARS.people, 0))),
        ("mean", {"col_order": [1990]}, plain.center(COUNTS)),
        (
            "mean",
            {"col_order": ["1990"], "weights": YEARS.people[::-1]},
            plain.center(COUNTS.repeat(range(7, 13), 0)),
        ),
    ],
)
def test_the_center_comes_from_what_is_shown(center, options, expected):
    norm = tc.TernaryNorm(center)
    tc.facet(SCATTER, YEARS, col="year", norm=norm, key=False, **options)
    assert_allclose(norm.center, expected, rtol=1e-5)


def test_one_fade_scale_and_keywords_by_row():
    options = {"fade": "people", "s": YEARS.people.to_numpy(), "key": False}
    early, late = tc.facet(SCATTER, YEARS, col="year", **options).flat
    for ax, people in (early, np.arange(7, 13)), (late, np.arange(1, 7)):
        expected = 0.12 + 0.88 * np.sqrt(people / 8).clip(max=1)
        assert_allclose(ax.collections[0].get_alpha(), expected)
        assert_array_equal(ax.collections[0].get_sizes(), people)


@pytest.mark.parametrize(
    "table",
    [
        pl.from_pandas(FLAT),
        pa.Table.from_pandas(FLAT),
        FLAT.to_dict("list"),
        {**FLAT, "a": FLAT.a[::-1], "year": FLAT.year[::-1], "source": "census"},
        FLAT.set_index(["year", "sex"]),
        FLAT.to_records(),
        FLAT.to_xarray(),
    ],
    ids=lambda table: type(table).__module__,
)
def test_any_table_splits_by_row_and_column(table):
    order = {"row_order": ["M"], "col_order": [2020, 1990]}
    axes = tc.facet(SCATTER, table, row="sex", col="year", key=False, **order)
    assert titles(axes) == ["sex = M | year = 2020", "sex = M | year = 1990"]
    assert_allclose(shares(axes[0, 0]), plain.close(LATER[3:]), atol=1e-5)
    assert_allclose(shares(axes[0, 1]), plain.close(COUNTS[3:]), atol=1e-5)


def test_panels_share_categories_and_may_be_empty():
    table = YEARS.assign(x=list("uvw") * 2 + list("zwv") * 2)[:9]
    axes = tc.facet(PLOTS["heatmap"], table, row="sex", col="year", key=False)
    assert tick_labels(axes[1, 0].xaxis) == list("uvwz")
    first = shares(axes[0, 0]).reshape(2, 4, 3)
    assert_allclose(first[0, :0:-1], plain.close(COUNTS[:3]), atol=1e-5)
    assert np.isnan(first[0, 0]).all()
    assert np.isnan(shares(axes[1, 0])).all()


def test_wrapped_panels_label_the_outside_only():
    table = YEARS.assign(
        income=["$5 to $9", "Rather well off, all things considered", "c"] * 4
    )
    axes = tc.facet(SCATTER, table, col="income", col_wrap=2, height=1.5, key=False)
    assert axes.shape == (3,)
    assert len(axes[0].figure.axes) == 3
    texts = assert_tidy(axes[0].figure)
    assert axes[0].get_title() == r"income = \$5 to \$9"
    assert [ax.xaxis.label in texts for ax in axes] == [False, True, True]
    assert [ax.yaxis.label in texts for ax in axes] == [True, False, True]
    assert [bool(ax.get_xticklabels()) for ax in axes] == [False, True, True]


def test_lexis_panels_have_the_same_groups_and_colors():
    long = FLAT[6:].melt(["x", "y"], ABC, "cause")
    both = pd.concat([long.assign(sex="F"), long[::-1].assign(sex="M")])
    options = {**LEXIS, "group": "cause", "value": "value", "col": "sex"}
    women, men = tc.facet(tc.lexis.surface, both, key=False, **options).flat
    assert_array_equal(shares(women), shares(men))
    fewer = both[(both.sex == "F") | (both.cause != "a")]
    women, men = tc.facet(tc.lexis.dominance, fewer, grid=False, **options).flat
    figure = women.figure
    assert len(figure.legends) == 1
    assert_tidy(figure)
    image = render(figure)
    points = middles("heatmap")[COUNTS[:, 0] < COUNTS[:, 1:].max(axis=1)]
    found = [
        pixels_at(figure, a.transData.transform(points), image) for a in (women, men)
    ]
    assert_array_equal(*(colors[:, :3].argmin(axis=1) for colors in found))


def test_the_dimension_of_a_data_array():
    cube = xr.DataArray(
        BOTH.reshape(2, 2, 3, 3),
        {"sex": ["M", "F"], "y": [0, 1], "x": [0, 1, 2], "cause": ABC},
    )
    norm = tc.TernaryNorm("pooled")
    options = {**LEXIS, "group": "cause", "norm": norm, "key": False}
    axes = tc.facet(tc.lexis.surface, cube, row="sex", **options)
    assert titles(axes) == ["sex = M", "sex = F"]
    assert_allclose(shares(axes[1, 0]), plain.close(COUNTS), atol=1e-5)
    assert_allclose(norm.center, plain.close(BOTH.sum(axis=0)), rtol=1e-5)


@pytest.mark.parametrize("table", [FLAT, dd.from_pandas(FLAT, npartitions=2)])
def test_hexagons(table):
    norm = tc.TernaryNorm("pooled")
    options = {"x": "x", "y": "y", "parts": ABC, "gridsize": 9, "key": False}
    early, _ = tc.facet(tc.hexbin, table, col="year", norm=norm, **options).flat
    assert_allclose(norm.center, plain.close(BOTH.sum(axis=0)), rtol=1e-5)
    assert_allclose(
        np.sort(shares(early), axis=0), np.sort(plain.close(COUNTS), axis=0), atol=1e-5
    )


def test_projected_maps_with_a_key_inside():
    axes = tc.facet(
        tc.choropleth,
        gpd.GeoDataFrame(YEARS, crs=4326),
        col="year",
        parts=ABC,
        subplot_kws={"projection": ccrs.Mercator()},
        key_kws={"loc": "lower left"},
    )
    assert len(keys(axes[0, 0].figure)) == 1
    assert_allclose(axes[0, 1].get_xlim(), (0, 3 * 111_319), atol=20_000)


def test_rows_without_a_panel():
    table = YEARS.assign(year=YEARS.year.mask(YEARS.year == 2020))
    norm = tc.TernaryNorm("mean")
    with pytest.warns(UserWarning, match="col='year' is empty in some rows"):
        axes = tc.facet(SCATTER, table, col="year", norm=norm, key=False)
    assert titles(axes) == ["year = 1990"]
    assert_allclose(norm.center, plain.center(COUNTS), rtol=1e-5)
    tc.facet(SCATTER, YEARS.reindex(range(13)), col="year", key=False)


@pytest.mark.parametrize(
    ("plot", "options", "message"),
    [
        (PLOTS["heatmap"], {"col": "sex"}, "2 rows for the cell.*'year'"),
        (SCATTER, {"col": "year", "marker": "nonsense"}, "marker"),
        (SCATTER, {"col": "year", "key_kws": {"units": "cm"}}, "units='cm'"),
        (SCATTER, {}, "needs col= or row="),
        (SCATTER, {"col": "Year"}, "Did you mean 'year'"),
        (SCATTER, {"col": "year", "row": "sex", "col_wrap": 2}, "pass only one"),
        (SCATTER, {"col": "year", "col_order": [1991]}, "col_order lists 1991"),
        (SCATTER, {"col": "year", "ax": None}, "its own figure"),
        (tc.tree.treemap, {"col": "year"}, "plot is treemap.*lexis.surface"),
    ],
)
def test_a_failure_leaves_no_figure_and_an_untaught_norm(plot, options, message):
    norm = tc.TernaryNorm("mean")
    with pytest.raises((TypeError, ValueError), match=message):
        tc.facet(plot, YEARS, norm=norm, **options)
    assert norm.center is None
    assert not plt.get_fignums()


def test_too_many_panels():
    with pytest.raises(ValueError, match="500 panels by 'n'; the limit is 200"):
        tc.facet(SCATTER, {"n": np.arange(500)}, col="n")


def test_titles_have_the_unit_and_no_digits_that_float32_has_added():
    depth = "depth", np.float32([0.1, 2.4, 30]), {"units": "m"}
    cube = xr.DataArray(np.ones((3, 2, 2, 3)), {"depth": depth}, ["depth", *"yxp"])
    axes = tc.facet(tc.imshow, cube, col="depth", col_order=[2.4, 0.1, 30], key=False)
    titles = [ax.get_title() for ax in axes.flat]
    assert titles == ["depth = 2.4 m", "depth = 0.1 m", "depth = 30 m"]


def test_the_titles_of_maps_in_meters_are_level():
    world = pd.DataFrame(tc.datasets.countries()).assign(half=lambda t: t.index % 2)
    parts = ["young", "working", "old"]
    axes = tc.facet(tc.choropleth, world, col="half", parts=parts, key=False)
    axes[0, 0].figure.set_size_inches(2, 1)
    axes[0, 0].figure.draw_without_rendering()
    assert [ax.title.get_position()[1] for ax in axes.flat] == [1, 1]
