"""The calls of seaborn, geopandas, pandas, xarray and cartopy."""

import inspect
import sys

import cartopy.crs as ccrs
import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
import seaborn.objects as so
import shapely
import xarray as xr
from matplotlib.cm import ScalarMappable
from matplotlib.colorizer import Colorizer
from numpy.testing import assert_allclose
from shapely import MultiPolygon, Point, box

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample
from tests.support.figures import LABELS, assert_tidy, colors_at, render

PARTS = sample(12)
EXPECTED = plain.colors(PARTS, plain.center(PARTS))
POINTS = np.column_stack([np.arange(12) % 4, np.arange(12) // 4])
TABLE = pd.DataFrame(POINTS, columns=["x", "y"]).assign(mix=tc.compose(PARTS))

SQUARES = [box(x - 0.4, y - 0.4, x + 0.4, y + 0.4) for x, y in POINTS]
MAP = gpd.GeoDataFrame(TABLE, geometry=SQUARES)
HUE = {"x": "x", "y": "y", "hue": "mix", "palette": "tricolore"}


@pytest.fixture
def norm():
    return tc.TernaryNorm("mean")


def test_heatmap(norm):
    wide = TABLE.pivot(index="y", columns="x", values="mix")
    ax = sns.heatmap(wide, norm=norm, cmap="tricolore", cbar=False)
    tc.colorkey(ax.collections[0])
    plain.assert_colors(colors_at(ax, POINTS + 0.5), EXPECTED)
    with pytest.raises(ValueError, match="cbar=False"):
        sns.heatmap(wide, norm=norm, cmap="tricolore")


def test_scatterplot_learns_from_the_whole_column(norm):
    table = pd.concat(
        [TABLE, TABLE[:1], pd.DataFrame({"x": [9], "y": [9]})], ignore_index=True
    )
    ax = sns.scatterplot(
        table,
        x="x",
        y="y",
        hue="mix",
        hue_norm=norm,
        palette="tricolore",
        legend=False,
        s=200,
    )
    plain.assert_colors(
        colors_at(ax, POINTS), plain.colors(PARTS, plain.center([*PARTS, PARTS[0]]))
    )
    with pytest.raises(TypeError, match=r"ScalarMappable\(norm, cmap\)"):
        tc.colorkey(ax.collections[0])


@pytest.mark.parametrize("rows", [3, 12])
@pytest.mark.parametrize("function", [sns.scatterplot, sns.relplot])
def test_seaborn_may_not_list_packed_numbers(norm, function, rows):
    with pytest.raises(ValueError, match="legend=False"):
        function(
            TABLE[:rows], x="x", y="y", hue="mix", hue_norm=norm, palette="tricolore"
        )


@pytest.mark.parametrize(
    "name",
    [
        "line",
        "strip",
        "swarm",
        "bar",
        "box",
        "point",
        "hist",
        "rug",
        "ecdf",
        "cat",
        "dis",
    ],
)
def test_no_seaborn_plot_lists_packed_numbers(norm, name):
    options = {**HUE, "y": None} if name == "ecdf" else HUE
    with pytest.raises(ValueError, match="legend=False"):
        getattr(sns, f"{name}plot")(TABLE[:5], **options, hue_norm=norm)
    assert norm.center is None


def test_seaborn_without_a_hue_has_no_legend_to_refuse(norm):
    ax = sns.scatterplot(
        TABLE, x="x", y="y", c=TABLE.mix, norm=norm, cmap="tricolore", s=200
    )
    plain.assert_colors(colors_at(ax, POINTS), EXPECTED)


@pytest.mark.parametrize("palette", [None, "viridis", "light:b"])
def test_seaborn_with_an_ordinary_palette(norm, palette):
    with pytest.raises(ValueError, match="palette='tricolore'"):
        sns.scatterplot(
            TABLE, **{**HUE, "palette": palette}, hue_norm=norm, legend=False
        )
    assert norm.center is None


def test_seaborn_may_not_dull_the_colors_in_silence(norm):
    options = {**HUE, "hue_norm": norm, "legend": False, "errorbar": None}
    norm.autoscale(TABLE.mix)
    with pytest.warns(UserWarning, match="saturation=1"):
        sns.barplot(TABLE[4:8], **options)
    ax = sns.barplot(TABLE[4:8], **options, saturation=1, ax=plt.figure().gca())
    plain.assert_colors(colors_at(ax, [(x, 0.5) for x in range(4)]), EXPECTED[4:8])


AS_OBJECTS, AS_CATEGORIES = (
    MAP.astype({"mix": object}),
    TABLE.astype({"mix": "category"}),
)
GRID = xr.DataArray(TABLE.mix.to_numpy().reshape(3, 4))
CATEGORIES = {
    "geopandas objects": lambda **k: AS_OBJECTS.plot("mix", cmap="tricolore", **k),
    "geopandas categorical": lambda **k: MAP.plot(
        "mix", categorical=True, cmap="tricolore", **k
    ),
    "geopandas scheme": lambda **k: MAP.plot(
        "mix", scheme="quantiles", cmap="tricolore", **k
    ),
    "seaborn FacetGrid": lambda **k: sns.FacetGrid(
        TABLE, hue="mix", palette="tricolore"
    ),
    "seaborn categories": lambda **k: sns.scatterplot(AS_CATEGORIES, **HUE),
    "seaborn center": lambda **k: sns.heatmap(GRID, center=0, cmap="tricolore", **k),
    "xarray levels": lambda **k: GRID.plot(levels=4, cmap="tricolore", **k),
    "pandas categories": lambda **k: AS_CATEGORIES.plot.scatter(
        "x", "y", c="mix", cmap="tricolore"
    ),
}


@pytest.mark.parametrize("case", CATEGORIES)
def test_composed_values_are_never_colored_as_categories(norm, case):
    for options in {}, {"norm": norm}:
        with pytest.raises(
            (ValueError, TypeError), match=f"{case.split()[0]} is sorting"
        ):
            CATEGORIES[case](**options)


@pytest.mark.filterwarnings("ignore:The copy keyword is deprecated")
def test_seaborn_objects_with_categories():
    plot = so.Plot(TABLE, x="x", y="y", color="mix").add(so.Dot())
    with pytest.raises(Exception, match="Scale setup failed") as caught:
        plot.scale(color=so.Nominal("tricolore")).plot()
    assert "hex_colors" in str(caught.value.__cause__)


def test_geopandas_never_drops_the_norm_in_silence(norm):
    with pytest.raises(ValueError, match=r"astype\(float\)"):
        AS_OBJECTS.plot("mix", norm=norm)
    ax = AS_OBJECTS.astype({"mix": float}).plot("mix", norm=norm, cmap="tricolore")
    plain.assert_colors(colors_at(ax, POINTS), EXPECTED)
    with pytest.raises(ValueError, match="hex_colors"):
        MAP.explore("mix", cmap="tricolore")


def test_real_categories_may_still_sample_the_colormap():
    assert len(sns.FacetGrid(TABLE, hue="y", palette="tricolore").hue_names) == 3
    if gpd.__version__.startswith(("1.0.", "1.1.")):  # draws the codes as scalar data
        with pytest.raises(ValueError, match="no ternary norm has seen"):
            render(MAP.plot("y", categorical=True, cmap="tricolore").figure)
        return
    ax = MAP.plot("y", categorical=True, cmap="tricolore")
    border = plt.get_cmap("tricolore")([0, 0.5, 1.0])
    plain.assert_colors(colors_at(ax, POINTS[::4]), border)


def test_an_unrelated_map_teaches_nothing():
    _, (left, right) = plt.subplots(1, 2)
    image = left.imshow(GRID, norm=tc.TernaryNorm(), cmap="tricolore")
    MAP[:2].plot("mix", ax=right, norm=tc.TernaryNorm("mean"), cmap="tricolore")
    image.norm.center = "mean"
    MAP.plot(ax=left, facecolor="none")
    assert_allclose(image.norm.center, plain.center(PARTS), rtol=1e-5)


def test_cartopy_images_learn_from_the_cells_and_not_the_projection(norm):
    ax = plt.axes(projection=ccrs.NorthPolarStereo())
    ax.set_global()
    place = {"extent": (-180, 180, -90, 90), "transform": ccrs.PlateCarree()}
    ax.imshow(GRID.values, regrid_shape=20, norm=norm, cmap="tricolore", **place)
    assert_allclose(norm.center, plain.center(PARTS), rtol=1e-5)
    norm.center = "mean"
    assert_allclose(norm.center, plain.center(PARTS), rtol=1e-5)


@pytest.mark.parametrize("method", ["pcolormesh", "pcolor"])
def test_cartopy_meshes_take_parts_across_the_date_line(norm, method):
    ax = plt.axes(projection=ccrs.PlateCarree())
    ax.set_global()
    edges, cube = (np.arange(5) * 40 + 90, np.arange(4) * 20), PARTS.reshape(3, 4, 3)
    mesh = getattr(ax, method)(*edges, cube, norm=norm, cmap="tricolore")
    places = (POINTS * (40, 20) + (115 + 180, 10)) % 360 - (180, 0)
    plain.assert_colors(colors_at(ax, places), EXPECTED)
    mesh.set_array(cube[::-1])
    norm.center = "mean"
    flipped = EXPECTED.reshape(3, 4, 3)[::-1].reshape(-1, 3)
    plain.assert_colors(colors_at(ax, places), flipped)
    if method == "pcolormesh":
        with pytest.raises(ValueError, match="norm= and cmap="):
            ax.pcolormesh(*edges, cube, colorizer=Colorizer("tricolore", norm))


def test_scatterplot_without_the_norm():
    with pytest.raises(ValueError, match="hue_norm="):
        sns.scatterplot(TABLE, x="x", y="y", hue="mix", palette="tricolore")


def test_facets_share_one_center_and_one_key(norm):
    norm.autoscale(TABLE.mix)
    grid = sns.FacetGrid(TABLE, col="y")
    grid.map_dataframe(
        sns.scatterplot,
        x="x",
        y="y",
        hue="mix",
        hue_norm=norm,
        palette="tricolore",
        s=200,
        legend=False,
    )
    tc.colorkey(ScalarMappable(norm, "tricolore"), ax=grid.axes, labels=LABELS)
    sns.despine(grid.figure)
    assert_tidy(grid.figure)
    found = [
        colors_at(ax, POINTS[4 * i : 4 * i + 4]) for i, ax in enumerate(grid.axes.flat)
    ]
    plain.assert_colors(np.vstack(found), EXPECTED)


# seaborn.objects passes pandas a keyword that pandas 3 has deprecated.
@pytest.mark.filterwarnings("ignore:The copy keyword is deprecated")
def test_seaborn_objects(norm):
    figure = plt.figure()
    table = TABLE.assign(color=tc.hex_colors(PARTS, norm))
    plot = so.Plot(table, x="x", y="y", color="color").add(so.Dot(pointsize=15))
    plot.scale(color=None).on(figure).plot()
    tc.colorkey(ScalarMappable(norm, "tricolore"), ax=figure.axes[0], labels=LABELS)
    with pytest.raises(Exception, match="Scaling operation failed") as caught:
        so.Plot(TABLE, x="x", y="y", color="mix").add(so.Dot()).scale(
            color="tricolore"
        ).plot()
    assert "hex_colors" in str(caught.value.__cause__)
    assert not figure.legends
    plain.assert_colors(colors_at(figure.axes[0], POINTS), EXPECTED)


def test_geopandas_learns_from_the_whole_column(norm):
    shapes = SQUARES.copy()
    shapes[0] = MultiPolygon([shapes[0], box(5, 0, 6, 1), box(5, 2, 6, 3)])
    shapes[1] = Point(POINTS[1])
    frame = gpd.GeoDataFrame(TABLE, geometry=shapes)
    ax = frame.plot("mix", norm=norm, cmap="tricolore", markersize=200)
    tc.colorkey(ax.collections[0])
    plain.assert_colors(colors_at(ax, POINTS), EXPECTED)
    norm.center = None
    norm.center = "mean"
    assert_allclose(norm.center, plain.center(PARTS), rtol=1e-5)
    with pytest.raises(ValueError, match="legend=False"):
        frame.plot("mix", norm=norm, cmap="tricolore", legend=True)


@pytest.mark.parametrize("method", ["__call__", "imshow"])
def test_xarray(norm, method):
    cube = xr.DataArray(
        PARTS.reshape(3, 4, 3), {"y": range(3), "x": range(4)}, ["y", "x", "band"]
    )
    plot = getattr(tc.compose(cube).plot, method)
    artist = plot(norm=norm, cmap="tricolore", add_colorbar=False)
    tc.colorkey(artist)
    plain.assert_colors(colors_at(artist.axes, POINTS), EXPECTED, 1.1)
    with pytest.raises(ValueError, match="add_colorbar=False"):
        plot(norm=norm, cmap="tricolore", ax=plt.figure().gca())


def rename(monkeypatch, function, old, new):
    """Rename a host's function, or one of its variables, as a new version might."""
    code = function.__code__

    def renamed(names):
        return tuple(new if name == old else name for name in names)

    changed = code.replace(
        co_name=renamed([code.co_name])[0],
        co_varnames=renamed(code.co_varnames),
        co_cellvars=renamed(code.co_cellvars),
        co_freevars=renamed(code.co_freevars),
    )
    monkeypatch.setattr(function, "__code__", changed)


def squares():
    shapes = [shapely.box(x, 0, x + 1, 1) for x in range(4)]
    return gpd.GeoDataFrame({"mix": tc.compose(sample(4))}, geometry=shapes)


@pytest.mark.parametrize("name", ["plot_dataframe", "df"])
def test_a_changed_geopandas_warns(monkeypatch, name):
    table = squares()
    rename(monkeypatch, sys.modules["geopandas.plotting"].plot_dataframe, name, "other")
    with pytest.warns(UserWarning, match="version of geopandas.*norm.autoscale"):
        table.plot("mix", norm=tc.TernaryNorm("mean"), cmap="tricolore")


def test_a_host_that_only_runs_other_code_does_not_warn():
    table, style = squares().assign(x=range(4)), {"cmap": "tricolore"}
    norms = [tc.TernaryNorm("mean") for _ in range(2)]

    def draw(column):
        plt.scatter(range(4), range(4), c=column, norm=norms[0], **style)

    table[["mix", "geometry"]].apply(lambda c: draw(c) if c.name == "mix" else None)
    table.plot(
        kind="scatter", x="x", y="x", c="mix", norm=norms[1], colorbar=False, **style
    )
    for norm in norms:
        np.testing.assert_allclose(norm.center, plain.center(sample(4)), rtol=1e-4)


@pytest.mark.parametrize("name", ["wrapper", "func"])
def test_a_changed_cartopy_warns(monkeypatch, name):
    ax = plt.figure().add_subplot(projection=ccrs.PlateCarree())
    rename(monkeypatch, type(ax).imshow, name, "other")
    with pytest.warns(UserWarning, match="version of cartopy.*norm.autoscale"):
        ax.imshow(
            tc.compose(sample(2, 2)), norm=tc.TernaryNorm("mean"), cmap="tricolore"
        )


@pytest.mark.parametrize("name", ["pcolormesh", "args"])
def test_a_changed_matplotlib_warns(monkeypatch, name):
    ax = plt.gca()
    rename(monkeypatch, inspect.unwrap(type(ax).pcolormesh), name, "other")
    with pytest.warns(UserWarning, match=r"version of matplotlib.*compose\(parts\)"):
        ax.pcolormesh(sample(2, 2), norm=tc.TernaryNorm(), cmap="tricolore")


@pytest.mark.parametrize("method", ["pcolor", "pcolormesh", "pcolorfast"])
def test_parts_without_a_norm_warn_before_the_array_is_unpacked(monkeypatch, method):
    """The next matplotlib looks at the colormap before it names the array C."""
    ax = plt.gca()
    rename(monkeypatch, inspect.unwrap(getattr(type(ax), method)), "C", "other")
    with pytest.warns(UserWarning, match="as red, green and blue") as caught:
        getattr(ax, method)(sample(2, 2), cmap="tricolore")
    assert len(caught) == 1
