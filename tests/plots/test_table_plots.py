import cartopy.crs as ccrs
import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.colors import rgb_to_hsv
from numpy.testing import assert_allclose
from shapely import GeometryCollection, LineString, MultiPolygon, Polygon, box

import mpl_tricolore as tc
from tests.support import data, plain
from tests.support.figures import (
    assert_tidy,
    colors_at,
    drawn_texts,
    key_colors,
    tick_labels,
)

pytestmark = pytest.mark.matrix

PARTS = data.sample(6)
NAMES = ["$10k-$50k", "b", "c"]
POINTS = np.array([(x, y) for y in range(2) for x in range(3)])
TABLE = pd.DataFrame(np.hstack([POINTS, PARTS]), columns=["x", "y", *NAMES])
XY = {"x": "x", "y": "y", "parts": NAMES}


def shown(ax):
    return {text.get_text() for text in drawn_texts(ax.figure)}


@pytest.mark.parametrize("table", [TABLE, pl.from_pandas(TABLE), TABLE.to_dict("list")])
@pytest.mark.parametrize(
    ("plot", "options", "shift"),
    [(tc.scatterplot, {"s": 200}, 0), (tc.heatmap, {}, 0.5)],
)
def test_one_call_gives_colors_key_and_labels(table, plot, options, shift):
    ax = plot(table, **XY, norm=tc.TernaryNorm("mean"), **options)
    assert ax is plt.gca()
    plt.tight_layout()
    assert_tidy(ax.figure)
    plain.assert_colors(
        colors_at(ax, POINTS + shift), plain.colors(PARTS, plain.center(PARTS))
    )
    assert {"x", "y", r"\$10k-\$50k", "b", "c"} <= shown(ax)
    assert "No data" not in shown(ax)


def test_weights_pooling_and_key_options():
    table = TABLE.assign(people=[5, 1, 1, 0, 1, 1])
    norm = tc.TernaryNorm("mean")
    ax = tc.scatterplot(
        table, **XY, norm=norm, weights="people", key_kws={"labels": list("PQR")}
    )
    assert_allclose(
        norm.center, plain.center(PARTS.repeat(table.people, axis=0)), rtol=1e-5
    )
    assert set("PQR") <= shown(ax)
    pooled, counts = tc.TernaryNorm("pooled"), PARTS * np.arange(1, 7)[:, None]
    table[NAMES] = counts
    assert (
        len(
            tc.heatmap(
                table, **XY, norm=pooled, key=False, ax=plt.figure().gca()
            ).figure.axes
        )
        == 1
    )
    assert_allclose(pooled.center, counts.sum(axis=0) / 21, rtol=1e-5)


def test_heatmap_order_gaps_and_duplicates():
    table = TABLE.assign(x=[10, 9, 100] * 2, y=["5-9"] * 3 + ["10-14"] * 3)
    ax = tc.heatmap(table[:5], **XY)
    assert tick_labels(ax.xaxis) == ["9", "10", "100"]
    assert tick_labels(ax.yaxis) == ["5-9", "10-14"]
    plain.assert_colors(
        colors_at(ax, [(0.5, 0.5), (2.5, 1.5)]), [plain.colors(PARTS[1]), (1, 1, 1)]
    )
    assert "No data" in shown(ax)
    with pytest.raises(ValueError, match="2 rows for the cell x=10, y='5-9'"):
        tc.heatmap(pd.concat([table, table]), **XY)


def test_dates_and_categories_place_points():
    table = TABLE.assign(
        x=pd.date_range("2020", periods=6, freq="YS"), y=list("uvwuvw")
    )
    ax = tc.scatterplot(table, **XY)
    assert tick_labels(ax.yaxis) == list("uvw")
    assert "2022" in tick_labels(ax.xaxis)
    with pytest.raises(ValueError, match="column 'y' holds '1,250'"):
        tc.scatterplot(TABLE.assign(y="1,250"), **XY)


@pytest.mark.parametrize("plot", [tc.scatterplot, tc.heatmap])
def test_empty_tables_and_errors(plot):
    assert "b" in shown(plot(TABLE[:0], **XY, norm=tc.TernaryNorm("mean")))
    with pytest.raises(ValueError, match=r"parts='B'.*Did you mean 'b'"):
        plot(TABLE, x="x", y="y", parts=["x", "B", "c"])
    with pytest.raises(ValueError, match="must list three"):
        plot(TABLE, x="x", y="y", parts=["b", "c"])
    with pytest.raises(ValueError, match="unequal lengths"):
        plot({**TABLE.to_dict("list"), "x": [1]}, **XY)


def test_change_is_gray_for_none_and_reads_as_ratios():
    growth = np.array(
        [[3, 3, 3], [1.2, 1, 1], [1, 1.2, 1], [1, 1, 1.2], [0.9, 1, 1.1], [1, 0.8, 1]]
    )
    table = TABLE.assign(**dict(zip("uvw", (PARTS * growth).T, strict=True)))
    ax = tc.heatmap(
        table,
        x="x",
        y="y",
        parts=list("uvw"),
        before=NAMES,
        ax=plt.figure(dpi=200).gca(),
    )
    mesh = ax.collections[0]
    colors = colors_at(ax, POINTS + 0.5)
    assert np.ptp(colors[0, :3]) == 0
    assert mesh.norm.spread > 5
    plain.assert_colors(colors, plain.colors(growth, spread=mesh.norm.spread))
    plain.assert_colors(key_colors(mesh.colorkey, growth), colors, 6)
    assert "×1" in tick_labels(mesh.colorkey.ax.taxis)
    assert not any("%" in text for text in shown(ax))
    with pytest.raises(ValueError, match=r"column 'b' is zero.*replace_zeros"):
        tc.heatmap(table.assign(b=0), x="x", y="y", parts=list("uvw"), before=NAMES)


def test_holes_multipolygons_and_absent_geometries():
    same_way_round = Polygon(box(0, 0, 3, 3).exterior, [box(1, 1, 2, 2).exterior])
    shapes = [
        None,
        same_way_round,
        Polygon(),
        MultiPolygon([box(4, 0, 5, 1), box(4, 2, 5, 3)]),
        GeometryCollection([box(6, 0, 7, 1), LineString([(6, 2), (7, 3)])]),
        box(6, 2, 7, 3),
    ]
    frame = gpd.GeoDataFrame(
        TABLE.assign(b=TABLE.b.mask(TABLE.index == 5)), geometry=shapes
    )
    ax = tc.choropleth(frame.rename_geometry("shape"), parts=NAMES)
    found = colors_at(
        ax, [(0.5, 0.5), (4.5, 0.5), (4.5, 2.5), (6.5, 0.5), (1.5, 1.5), (6.5, 2.5)]
    )
    plain.assert_colors(
        found, [*plain.colors(PARTS[[1, 3, 3, 4]]), (1, 1, 1), (1, 1, 1)]
    )
    assert "No data" in shown(ax)
    with pytest.raises(TypeError, match="row 0 is a Feature"):
        tc.choropleth(TABLE.assign(geometry=[{"type": "Feature"}] * 6), parts=NAMES)


@pytest.mark.parametrize("options", [{}, {"transform": ccrs.PlateCarree()}])
def test_on_a_cartopy_map(options):
    frame = gpd.GeoDataFrame(
        TABLE,
        geometry=[box(9 * x, 40 + 9 * y, 9 * x + 8, 48 + 9 * y) for x, y in POINTS],
        crs=4326,
    )
    projection = ccrs.LambertAzimuthalEqualArea(10, 52)
    ax = plt.figure(layout="constrained").add_subplot(projection=projection)
    tc.choropleth(frame, parts=NAMES, ax=ax, **options)
    assert_tidy(ax.figure)
    middles = projection.transform_points(
        ccrs.PlateCarree(), *(9 * POINTS + [4, 44]).T
    )[:, :2]
    plain.assert_colors(colors_at(ax, middles), plain.colors(PARTS))


def test_europe_is_pink_until_it_is_centered():
    europe, pink = data.europe(), []
    for center in None, "mean":
        ax = tc.choropleth(
            europe, parts=data.LABOR, norm=tc.TernaryNorm(center), ax=plt.figure().gca()
        )
        assert_tidy(ax.figure)
        hue = rgb_to_hsv(ax.collections[0].get_facecolor()[:, :3])[:, 0]
        pink.append(np.mean((hue > 0.7) & (hue < 0.95)))
    assert pink[0] > 0.85 > 0.35 > pink[1]
    assert_allclose(
        ax.collections[0].norm.center, [0.041210, 0.238872, 0.719919], atol=1e-6
    )


def test_a_key_that_is_added_later_reads_the_same():
    ax = tc.scatterplot(TABLE, x="x", y="y", parts=NAMES[::-1], before=NAMES, key=False)
    key = tc.colorkey(ax)
    assert "×1" in tick_labels(key.ax.taxis)
    assert key.ax.get_tlabel() == "c"


def test_sizes_by_column_or_by_label():
    for sizes in "b", TABLE.b[::-1]:
        ax = tc.scatterplot(TABLE, **XY, s=sizes, ax=plt.figure().gca())
        assert_allclose(ax.collections[0].get_sizes(), TABLE.b)


def test_ranges_are_sorted_by_their_start():
    ax = tc.heatmap(TABLE.assign(x=["10-14", "<1", "5-9"] * 2), **XY)
    assert tick_labels(ax.xaxis) == ["<1", "5-9", "10-14"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"title": "Shares"}, "key_kws="),
        ({"weights": "x"}, "learned center"),
        ({"parts": ["b", "b", "c"]}, "twice"),
        ({"key_kws": {"labels": {"d": "name"}}}, "names no part"),
    ],
)
def test_misplaced_options(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tc.scatterplot(TABLE, **{**XY, **options})


@pytest.mark.parametrize("kind", [pd.DataFrame, dict])
def test_a_column_from_geopandas_keeps_its_coordinate_system(kind):
    frame = gpd.GeoDataFrame(TABLE[:1], geometry=[box(0, 59, 1, 61)], crs=4326)
    ax = tc.choropleth(kind(frame), parts=NAMES, key=False)
    assert ax.get_aspect() == pytest.approx(2)
    with pytest.raises(TypeError, match=r"POLYGON.*GeoSeries.from_wkt"):
        tc.choropleth(kind(frame.to_wkt()), parts=NAMES)


def test_a_map_whose_axes_are_turned_on_states_its_coordinates_in_full():
    table = {"geometry": [box(0, 4e6, 4e6, 8e6)], "a": [1], "b": [2], "c": [3]}
    ax = tc.choropleth(table, parts=["a", "b", "c"], key=False)
    ax.set_axis_on()
    ax.set_yticks([5e6, 7e6])
    assert tick_labels(ax.yaxis) == ["5000000", "7000000"]
