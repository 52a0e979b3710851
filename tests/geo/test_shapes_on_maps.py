"""Lines, points, discs and the view on a map, and what a call may say of its system."""

import copy
import subprocess
import sys
from functools import partial

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import pyproj
import pytest
import shapely
from matplotlib.transforms import Affine2D
from numpy.testing import assert_allclose
from shapely import LineString, MultiPoint, Point, box

import mpl_tricolore as tc
from tests.geo.shapes import PARTS, SHARE, on_globe, table_of
from tests.support import plain
from tests.support.figures import colors_at

COLOR, WHITE = plain.colors(SHARE), (1, 1, 1)
PACIFIC = ccrs.Robinson(180)


def draw(shapes, projection, crs=4326, **options):
    ax = on_globe(projection)
    return tc.choropleth(table_of(shapes, crs), **PARTS, ax=ax, **options)


def places(ax, *points):
    to_map = pyproj.Transformer.from_crs(4326, ax.projection, always_xy=True)
    return [to_map.transform(*point) for point in points]


def test_a_line_is_cut_at_the_edge_and_follows_the_map():
    lines = [LineString([(-40, 10), (40, 10)]), LineString([(100, -70), (100, 70)])]
    ax = draw(lines, PACIFIC, linewidth=5)
    ax.set_global()
    at = places(ax, (-20, 10), (20, 10), (100, -30), (100, 40), (180, 10))
    plain.assert_colors(colors_at(ax, at), [COLOR] * 4 + [WHITE])


def test_geodetic_lines_are_great_circles():
    ends = (140, 36), (-74, 41)
    ax = draw([LineString(ends)], ccrs.Robinson(), transform=ccrs.Geodetic(), lw=5)
    ax.set_global()
    at = places(ax, *pyproj.Geod(ellps="WGS84").npts(*ends[0], *ends[1], 2), (33, 38.5))
    plain.assert_colors(colors_at(ax, at), [COLOR, COLOR, WHITE])


def test_points_behind_the_globe_are_left_out():
    points = [Point(350, 10), Point(180, 0), MultiPoint([(170, 5), (20, -10)])]
    ax = draw(points, ccrs.Orthographic())
    offsets = np.ma.filled(ax.collections[0].get_offsets(), np.nan)
    first, last = places(ax, (-10, 10), (20, -10))
    assert_allclose(offsets, [first, (np.nan, np.nan), last])


def test_the_disc_of_a_cut_shape_lies_on_it():
    shapes = [box(-30, 20, 10, 40), MultiPoint([(-5, 0), (5, 0)])]
    ax = draw(shapes, ccrs.PlateCarree(180), size=[2, 1])
    assert_allclose(ax.collections[0].get_offsets(), [(165, 30), (175, 0)], atol=1e-3)


@pytest.mark.parametrize("size", [None, [1, 2]])
def test_the_view_fits_what_is_on_the_map(size):
    shapes = [box(-20, -10, 20, 10), box(150, -50, 170, 60)]
    ax = draw(shapes, ccrs.Orthographic(), size=size)
    (right, _), (_, top) = places(ax, (20, 0), (0, 10))
    assert_allclose(ax.dataLim.extents, [-right, -top, right, top], rtol=1e-3)
    assert right <= ax.get_xlim()[1] < 1.3 * right


def test_shapes_that_need_no_cutting_skip_cartopy(monkeypatch):
    projection = ccrs.Orthographic()
    monkeypatch.setattr(projection, "project_geometry", None)
    ax = draw([box(340, 0, 350, 10), box(170, 0, 190, 10)], projection)
    assert [len(path) > 0 for path in ax.collections[0].get_paths()] == [True, False]


def test_a_warning_if_cartopy_fails_or_nothing_is_on_the_map(monkeypatch):
    projection = ccrs.Orthographic()
    with pytest.warns(UserWarning, match="None of the shapes lies on the map"):
        draw([box(170, 0, 190, 10)], projection)
    monkeypatch.setattr(projection, "project_geometry", lambda *_: shapely.Polygon())
    with pytest.warns(UserWarning, match="cartopy could not cut"):
        draw([box(60, 0, 100, 10), box(0, 0, 1, 1)], projection)


def test_wrong_systems_are_refused_before_anything_is_drawn():
    meters, ax = table_of([box(4e6, 3e6, 5e6, 4e6)]), on_globe(PACIFIC)
    for options, message in [
        ({"crs": 4326}, "no longitude and latitude"),
        ({"transform": ccrs.PlateCarree()}, "no longitude and|lies outside its"),
        ({"crs": "+proj=ortho +datum=WGS84 +to_meter=9"}, "lies outside"),
        ({"crs": "nowhere"}, "crs='nowhere' is not"),
        ({"crs": 3035, "transform": ccrs.PlateCarree()}, "they differ"),
    ]:
        with pytest.raises(ValueError, match=message):
            tc.choropleth(meters, **PARTS, ax=ax, **options)
    with pytest.raises(ValueError, match="data state that they are in"):
        tc.choropleth(meters.set_crs(3035), **PARTS, ax=ax, crs=3857)
    assert not ax.collections


def test_a_local_system_has_no_place_on_a_map():
    site = table_of([box(0, 0, 9, 9)], 'LOCAL_CS["Site",UNIT["metre",1]]')
    assert tc.choropleth(site, **PARTS).get_aspect() == 1
    for plot in tc.webmap, partial(tc.choropleth, ax=on_globe(PACIFIC)):
        with pytest.raises(ValueError, match="not a coordinate system of the Earth"):
            plot(site, **PARTS)


@pytest.mark.parametrize(
    ("crs", "latitude"), [(4326, 60), (ccrs.PlateCarree(), 60), (4807, 60 / 0.9)]
)
def test_on_a_plain_axes_crs_sets_the_aspect(crs, latitude):
    table = table_of([box(0, latitude - 1, 1, latitude + 1)])
    assert tc.choropleth(table, **PARTS, crs=crs).get_aspect() == pytest.approx(2)
    with pytest.raises(ValueError, match="needs a map"):
        tc.choropleth(table, **PARTS, transform=crs)


@pytest.mark.parametrize("projection", [None, ccrs.PlateCarree(180)])
def test_a_transform_of_matplotlib_places_the_shapes(projection):
    ax, table = on_globe(projection), table_of([box(0, 0, 10, 10)], 4326)
    moved = Affine2D().translate(50, 0) + ax.transData
    tc.choropleth(table, **PARTS, ax=ax, transform=moved).set(xlim=(0, 70), ylim=(0, 9))
    plain.assert_colors(colors_at(ax, [(55, 5), (5, 5)]), [COLOR, WHITE])
    with pytest.raises(TypeError, match="a web map cannot use"):
        tc.webmap(table, **PARTS, transform=moved)


def test_shapely_and_geojson_in_one_column_are_left_as_they_are():
    ring = np.array([(200.0, 0), (200, 40), (240, 40), (240, 0)])  # open and clockwise
    hole = [(210, 10), (210, 30), (230, 30), (230, 10)]
    nested = shapely.GeometryCollection([box(0, 0, 9, 9) | box(20, 0, 29, 9)])
    shapes = [{"type": "Polygon", "coordinates": [ring, hole]}, None, nested]
    table = {
        "geometry": shapes,
        **dict(zip("abc", np.outer(SHARE, [1] * 3), strict=True)),
    }
    before = copy.deepcopy(table)
    ax = tc.choropleth(table, **PARTS, crs=4326, ax=on_globe(ccrs.PlateCarree()))
    found = colors_at(ax, [(-155, 20), (-140, 20), (25, 5)])
    plain.assert_colors(found, [COLOR, WHITE, COLOR])
    tc.webmap(table, **PARTS)
    np.testing.assert_equal(table, before)


def test_nan_interrupts_a_line():
    line = [(0, 0), (1, 0), (np.nan, np.nan), (2, 0), (3, 0), (3, 1)]
    table = {"geometry": [{"type": "LineString", "coordinates": line}]}
    table.update(zip("abc", SHARE[:, None], strict=True))
    ax = tc.choropleth(table, **PARTS, lw=6, ax=plt.gca())
    found = colors_at(ax, [(0.5, 0), (1.5, 0), (2.5, 0)])
    plain.assert_colors(found, [COLOR, WHITE, COLOR])


@pytest.mark.parametrize("shapes", [[], [None], [shapely.Polygon()]])
def test_no_shapes(shapes):
    assert len(draw(shapes, PACIFIC).collections[0].get_paths()) == len(shapes)
    tc.webmap(table_of(shapes, 3035), **PARTS)


@pytest.mark.slow
def test_without_the_libraries_of_geography():
    code = """
import sys
sys.modules.update(dict.fromkeys(["pyproj", "shapely", "cartopy", "geopandas"]))
import mpl_tricolore as tc
ages = ["young", "working", "old"]
for size in None, True:
    tc.choropleth(tc.datasets.countries(), parts=ages, size=size).figure.canvas.draw()
ring = [(179, 0), (-179, 1), (-179, 2), (179, 3)]
table = {"geometry": [{"type": "Polygon", "coordinates": [ring]}]}
web = tc.webmap({**table, **dict.fromkeys(ages, [1])}, parts=ages, key=False)
assert web.get_bounds() == [[0, 179], [3, 181]], web.get_bounds()
web.get_root().render()
"""
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True)
