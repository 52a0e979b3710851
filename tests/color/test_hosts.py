"""The calls of seaborn, geopandas and xarray."""

import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
import seaborn.objects as so
import xarray as xr
from matplotlib.cm import ScalarMappable
from shapely import MultiPolygon, Point, box

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample
from tests.support.figures import LABELS, assert_tidy, colors_at

PARTS = sample(12)
EXPECTED = plain.colors(PARTS, plain.center(PARTS))
POINTS = np.column_stack([np.arange(12) % 4, np.arange(12) // 4])
TABLE = pd.DataFrame(POINTS, columns=["x", "y"]).assign(mix=tc.compose(PARTS))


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
    shapes = [box(x - 0.4, y - 0.4, x + 0.4, y + 0.4) for x, y in POINTS]
    shapes[0] = MultiPolygon([shapes[0], box(5, 0, 6, 1), box(5, 2, 6, 3)])
    shapes[1] = Point(POINTS[1])
    frame = gpd.GeoDataFrame(TABLE, geometry=shapes)
    ax = frame.plot("mix", norm=norm, cmap="tricolore", markersize=200)
    tc.colorkey(ax.collections[0])
    plain.assert_colors(colors_at(ax, POINTS), EXPECTED)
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
