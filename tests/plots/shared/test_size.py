import io
import pickle

import cartopy.crs as ccrs
import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.collections import PathCollection
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support import plain
from tests.support.figures import assert_tidy, colors_at, covered, drawn_texts, render
from tests.support.tables import ABC, CELLS, SHARES, TABLE

pytestmark = pytest.mark.matrix

PEOPLE = np.array([4e4, 2e5, 9e5, 1e5, 3e5, 6e4])
REGIONS = gpd.GeoDataFrame(TABLE).assign(people=PEOPLE)
MIDDLES = np.add(CELLS, 0.5)
REGIONS[["x", "y"]] = MIDDLES
POINTS = REGIONS.set_geometry(shapely.points(MIDDLES))
LINES = REGIONS.set_geometry([shapely.LineString([(0, i), (8, i)]) for i in range(6)])

PLOTS = {
    "scatterplot": lambda data=REGIONS, **k: tc.scatterplot(data, x="x", y="y", **k),
    "regions": lambda data=REGIONS, **k: tc.choropleth(data, **k),
    "points": lambda data=REGIONS, **k: tc.choropleth(
        data.set_geometry(POINTS.geometry), **k
    ),
    "lines": lambda data=REGIONS, **k: tc.choropleth(
        data.set_geometry(LINES.geometry), **k
    ),
}
DISCS = list(PLOTS)[:3]


def draw(name, *data, **options):
    return PLOTS[name](*data, **{"parts": ABC, "size": "people", **options})


def painted(ax):
    """Count the pixels in the Axes that have each row's color."""
    image = render(ax.figure)[::-1, :, :3]
    x0, y0, x1, y1 = ax.bbox.extents.astype(int)
    misses = np.abs(image[y0:y1, x0:x1, None] - plain.colors(SHARES)).max(axis=-1)
    return (misses < 3 / 255).sum(axis=(0, 1))


def legend(ax):
    """Return the key's amounts, and the height of the symbol over each in points."""
    key, boxes = ax.collections[0].colorkey, drawn_texts(ax.figure)
    (symbols,) = [c for c in key.ax.collections if type(c) is PathCollection]
    found = {}
    for path in symbols.get_paths():
        box = path.get_extents(symbols.get_transform())
        (text,) = [
            text.get_text()
            for text, at in boxes.items()
            if at.x0 < (box.x0 + box.x1) / 2 < at.x1 and 0 < box.y0 - at.y1 < at.height
        ]
        found[float(text.replace("k", "e3"))] = box.height * 72 / ax.figure.dpi
    return np.array(list(found)), np.array(list(found.values()))


@pytest.mark.parametrize("name", DISCS)
def test_the_painted_area_is_in_proportion(name):
    plt.figure(dpi=288)
    ax = draw(name, max_size=1800, key=False)
    radii = np.sqrt(painted(ax) / np.pi) / 4
    assert_allclose(radii, np.sqrt(1800 * PEOPLE / 9e5) / 2, atol=0.35)
    plain.assert_colors(colors_at(ax, MIDDLES), plain.colors(SHARES))


def test_the_painted_width_is_in_proportion():
    plt.figure(dpi=288)
    ax = draw("lines", max_size=18, key=False)
    image = render(ax.figure)[::-1]
    spots = ax.transData.transform([(4, i) for i in range(6)]).astype(int)
    widths = [
        covered(image[y - 50 : y + 50, x], color)
        for (x, y), color in zip(spots, plain.colors(SHARES), strict=True)
    ]
    assert_allclose(np.divide(widths, 4), 18 * PEOPLE / 9e5, atol=0.1)


@pytest.mark.parametrize("name", PLOTS)
@pytest.mark.parametrize("width", [6.4, 3.5])
@pytest.mark.parametrize("resized", [False, True])
def test_the_key_shows_the_scale_of_the_plot(name, width, resized):
    figure = plt.figure(figsize=(6.4, 4.8) if resized else (width, 0.8 * width))
    figure.set_layout_engine("constrained")
    ax = draw(name)
    figure.canvas.draw()
    figure.set_size_inches(width, 0.8 * width)
    assert "people" in {text.get_text() for text in assert_tidy(figure)}
    amounts, heights = legend(ax)
    items = ax.collections[0]
    if name == "lines":
        largest, sizes = max(items.get_linewidth()), heights
    else:
        largest, sizes = max(items.get_sizes()), heights**2
        assert 0.04 < largest**0.5 / 72 / width < 0.11
        radii = np.sqrt(items.get_sizes())[:, None] / 2 * figure.dpi / 72
        places = ax.transData.transform(items.get_offsets())
        assert (places - radii > ax.bbox.min - 1).all()
        assert (places + radii < ax.bbox.max + 1).all()
    assert len(amounts) == 3
    assert_allclose(sizes / amounts, largest / 9e5, rtol=0.01)


def test_sizes_that_the_user_has_set_stay_and_a_tight_box_changes_none():
    given = draw("regions", max_size=500)
    later = draw("regions", ax=plt.figure().gca())
    sizes = later.collections[0].get_sizes().copy()
    later.figure.savefig(io.BytesIO(), format="svg", bbox_inches="tight")
    assert_allclose(later.collections[0].get_sizes(), sizes)
    later.collections[0].set_sizes([500])
    for ax in given, pickle.loads(pickle.dumps(later)):
        ax.figure.set_size_inches(4, 3)
        ax.figure.canvas.draw()
        assert ax.collections[0].get_sizes().max() == 500


def test_small_discs_lie_on_top_with_their_own_properties():
    near = REGIONS.assign(x=[0, 0, 0, 1, 1, 1], y=0)
    widths = pd.Series(np.arange(6) / 10)
    ax = draw("scatterplot", near, linewidth=widths[::-1], fade="people")
    assert_allclose(ax.collections[0].get_linewidth(), widths[[2, 4, 1, 3, 5, 0]])
    assert (np.diff(ax.collections[0].get_alpha()) <= 0).all()
    ax = draw("scatterplot", near, ax=plt.figure().gca())
    plain.assert_colors(colors_at(ax, [(0, 0), (1, 0)]), plain.colors(SHARES[[0, 5]]))


def test_many_discs_do_not_bury_the_map():
    places = np.random.default_rng(0).random((2, 3000))
    table = dict(zip("xyabc", [*places, *np.ones((3, 3000)) * 7], strict=True))
    ax = draw("scatterplot", table, size=True, key=False)
    x0, y0, x1, y1 = ax.bbox.extents.astype(int)
    assert 0.05 < (render(ax.figure)[::-1][y0:y1, x0:x1, 0] < 0.75).mean() < 0.25


def test_a_disc_lies_within_its_region_over_faint_outlines():
    bay = shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 9, 8)
    ring = shapely.box(10, 0, 19, 9) - shapely.box(11, 1, 17, 8)
    isles = shapely.box(20, 0, 21, 1) | shapely.box(24, 4, 28, 8)
    table = REGIONS[:3].set_geometry([bay, ring, isles]).assign(people=[3, 2, 1])
    ax = draw("regions", table, key=False)
    places = ax.collections[0].get_offsets()
    assert table.contains(gpd.GeoSeries(shapely.points(places))).all()
    assert_allclose(places[2], (26, 6))
    assert 0.9 < colors_at(ax, (5, 0.5))[0, :3].min() < 1


@pytest.mark.parametrize("name", ["regions", "points", "lines"])
@pytest.mark.parametrize("options", [{}, {"transform": ccrs.PlateCarree()}])
def test_on_a_cartopy_map(name, options):
    projection = ccrs.LambertAzimuthalEqualArea(3, 5)
    ax = plt.figure(dpi=300, layout="constrained").add_subplot(projection=projection)
    table = {"regions": REGIONS, "points": POINTS, "lines": LINES}[name].set_crs(4326)
    if name == "lines":
        table = table.set_geometry(
            table.geometry.set_crs(None, allow_override=True).segmentize(1), crs=4326
        )
    tc.choropleth(table, parts=ABC, size=PEOPLE**0.3, ax=ax, **options)
    middles = np.array([(4, i) for i in range(6)]) if name == "lines" else MIDDLES
    places = projection.transform_points(ccrs.PlateCarree(), *middles.T)[:, :2]
    plain.assert_colors(colors_at(ax, places), plain.colors(SHARES))


def test_panels_share_one_scale():
    table = REGIONS.assign(half=[0, 0, 0, 1, 1, 1])
    axes = tc.facet(
        tc.choropleth, table, col="half", col_order=[1, 0], parts=ABC, size=PEOPLE
    )
    sizes = np.concatenate([ax.collections[0].get_sizes() for ax in axes.flat])
    assert_allclose(sizes / sizes.max(), PEOPLE[[4, 3, 5, 2, 1, 0]] / 9e5)
    assert_tidy(axes[0, 0].figure)


def test_polygons_lines_and_points_in_one_table():
    shapes = [
        shapely.box(0, 0, 9, 9),
        shapely.MultiLineString([[(1, 1), (3, 1)], [(6, 1), (8, 1)]]),
        shapely.MultiPoint([(2, 5), (7, 5)]),
        None,
    ]
    table = REGIONS[:4].set_geometry(shapes)
    ax = tc.choropleth(table, parts=ABC, ax=plt.figure(dpi=200).gca())
    found = colors_at(ax, [(2, 1), (4.5, 1), (7, 1), (2, 5), (7, 5)])
    plain.assert_colors(found, plain.colors(SHARES[[1, 0, 1, 2, 2]]))
    with pytest.raises(ValueError, match=r"a width for the lines.*area"):
        tc.choropleth(table, parts=ABC, size="people")


def test_a_line_without_data_is_dashed_and_encloses_nothing():
    bends = [shapely.LineString([(0, i), (8, i), (8, i + 0.9)]) for i in range(6)]
    table = LINES.set_geometry(bends).assign(a=LINES.a.mask(LINES.index == 2))
    ax = tc.choropleth(table, parts=ABC, fade="people", ax=plt.figure(dpi=300).gca())
    along = np.linspace(5, 7, 80)
    line, inside = (colors_at(ax, np.c_[along, [y] * 80])[:, 0] for y in (2, 2.3))
    assert line.min() < 0.6 < 0.99 < line.max()
    assert inside.min() == 1
    assert "No data" in {text.get_text() for text in drawn_texts(ax.figure)}


def test_a_region_with_neither_data_nor_a_disc_is_hatched():
    table = REGIONS.assign(**{name: REGIONS[name] * PEOPLE for name in ABC})
    table.loc[1, "a"] = np.nan
    ax = draw("regions", table, size=True)
    along = np.c_[np.linspace(-0.3, 0.3, 40), np.zeros(40)] + MIDDLES[1]
    assert np.ptp(colors_at(ax, along)[:, 0]) > 0.2
    assert {"No data", "Total"} <= {text.get_text() for text in drawn_texts(ax.figure)}
    ax = draw("scatterplot", table, size=True, ax=plt.figure().gca())
    assert "No data" not in {text.get_text() for text in drawn_texts(ax.figure)}


@pytest.mark.parametrize("name", PLOTS)
def test_warnings_and_errors(name):
    with pytest.warns(UserWarning, match="size is missing for 1 of 6"):
        draw(name, REGIONS.assign(people=[np.nan, *PEOPLE[1:]]), key=False)
    with pytest.warns(UserWarning, match="always add up to 1, .* as size="):
        draw(name, REGIONS.assign(**dict(zip(ABC, SHARES.T, strict=True))), size=True)
    draw(name, REGIONS.assign(people=0)).figure.canvas.draw()
    plt.close("all")
    other = {"linewidth": 2} if name == "lines" else {"s": 9}
    for options, message in [
        ({"size": -PEOPLE}, r"size is negative \(-40000\)"),
        ({"size": 30}, r"size has shape \(\).*s="),
        ({"size": "peple"}, "size='peple'.*mean 'people'"),
        ({"max_size": 1e9}, "max_size=1000000000.0 is out of range"),
        ({"max_size": 0}, "max_size=0 is out of range"),
        ({"size": None, "max_size": 5}, "max_size=5 is given without size"),
        (other, "each set the.*max_size="),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            draw(name, **options)
    assert not plt.get_fignums()


def test_other_libraries_sizes_point_to_ours():
    for table, name in (REGIONS, "s"), (POINTS, "s"), (POINTS, "markersize"):
        with pytest.raises(TypeError, match=f"{name}='people' is not.*use size="):
            tc.choropleth(table, parts=ABC, **{name: "people"})
    assert tc.choropleth(POINTS, parts=ABC, s=9).collections[0].get_sizes() == [9]


def test_a_dashed_line_of_no_width_is_left_out():
    ax = draw("lines", REGIONS.assign(people=[0, *PEOPLE[1:]]), linestyle="--")
    ax.figure.canvas.draw()
    assert len(ax.collections[0].get_paths()) == 5


def test_head_counts_as_s_are_scaled():
    with pytest.warns(UserWarning, match="13.2 inches wide.*size='people'"):
        ax = draw("scatterplot", size=None, s="people")
    amounts, heights = legend(ax)
    assert_allclose(heights**2 / amounts, ax.collections[0].get_sizes()[0] / 9e5, 0.01)
    assert heights.max() < 72
