"""Shapes land where pyproj says: systems, by ways to state them, by plots."""

import itertools
from functools import cache

import cartopy.crs as ccrs
import numpy as np
import pyproj
import pytest
import shapely
from shapely import Point, box

import mpl_tricolore as tc
from tests.geo.shapes import PARTS, SHARE, on_globe, table_of, web_shapes
from tests.support import plain
from tests.support.figures import last_pixels, render

pytestmark = pytest.mark.matrix

ROTATED = ccrs.RotatedPole(-162, 39.25)
#: A system, and a region in it. Most lie across Greenwich or the date line.
SYSTEMS = {
    "degrees": ("EPSG:4326", box(-20, 30, 25, 60)),
    "0 to 360": ("EPSG:4326", box(150, 20, 260, 60)),
    "area of use": ("EPSG:3035", box(2e6, 1e6, 6e6, 5e6)),
    "no area of use": (
        "+proj=lcc +lat_1=40 +lat_2=60 +lat_0=50 +lon_0=175 +units=km",
        box(-2000, -2000, 2000, 2000),
    ),
    "rotated pole": (ROTATED, box(-28, -23, 18, 21)),
    "grads from Paris": ("EPSG:4807", box(-30, 30, 30, 70)),
    "from the date line": (ccrs.PlateCarree(180), box(-30, 20, 30, 60)),
    "around the pole": ("EPSG:3413", box(-4e6, -4e6, 4e6, 4e6)),
}
MAPS = {
    "Pacific": ccrs.PlateCarree(180),
    "Robinson": ccrs.Robinson(),
    "globe": ccrs.Orthographic(90, 50),
    "polar": ccrs.NorthPolarStereo(),
}
WAYS = ["declared", "crs", "transform"]
#: The places that are checked, as shares of a width and a height.
GRID = np.random.default_rng(0).random((600, 2))


def stated(way, crs, *shapes):
    if way == "declared":
        return table_of(shapes, crs), {}
    return table_of(shapes, 3857 if way == "transform" else None), {way: crs}


@cache
def converter(source, target):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform


def holds(shape, crs, xy, system):
    """Tell by pyproj which places of a *system* lie in a shape."""
    x, y = converter(*(getattr(c, "srs", c) for c in (system, crs)))(*xy.T)
    unit = pyproj.CRS(crs).axis_info[0]
    turn = 2 * np.pi / unit.unit_conversion_factor
    turns = (-turn, 0, turn) if round(turn, -1) in (360, 400) else (0,)
    return np.any([shapely.contains_xy(shape, x + t, y) for t in turns], axis=0)


def assert_drawn(ax, shape, crs):
    """Check the pixels all over a map, but for those at a border."""
    ax.set_global()
    if isinstance(ax.projection, ccrs.NorthPolarStereo):  # which is mostly the south
        ax.set(xlim=(-1e7, 1e7), ylim=(-1e7, 1e7))
    ax.set_axis_off()
    ax.collections[0].set_linewidth(0)
    render(ax.figure)
    projection, pixels = ax.projection, ax.bbox.min + GRID * ax.bbox.size
    inside, on_map = [], []
    for shift in itertools.product((0, -3, 3), repeat=2):
        xy = ax.transData.inverted().transform(pixels + shift)
        inside.append(holds(shape, crs, xy, projection))
        on_map.append(shapely.contains_xy(projection.domain, *xy.T))
    clear = np.all(on_map, axis=0) & (np.all(inside, 0) == np.any(inside, 0))
    expected = np.where(inside[0][:, None], plain.colors(SHARE), 1)
    plain.assert_colors(last_pixels(ax.figure, pixels[clear]), expected[clear])
    return np.count_nonzero(inside[0] & clear)


@pytest.mark.parametrize("projection", MAPS)
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("system", SYSTEMS)
def test_on_a_map(system, way, projection):
    crs, shape = SYSTEMS[system]
    table, options = stated(way, crs, shape)
    ax = tc.choropleth(table, **PARTS, ax=on_globe(MAPS[projection]), **options)
    assert assert_drawn(ax, shape, crs)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("system", SYSTEMS)
def test_through_facet(system, way):
    crs, shape = SYSTEMS[system]
    table, options = stated(way, crs, shape, shape)
    options["subplot_kws"] = {"projection": ccrs.Robinson(180)}
    axes = tc.facet(tc.choropleth, table.assign(k=[1, 2]), col="k", **PARTS, **options)
    assert assert_drawn(axes[0, 1], shape, crs)


def assert_on_web(found, shape, crs):
    places = GRID * (360, 170) - (180, 85)
    shown = holds(found, 4326, places, 4326)
    wrong = shapely.points(places[shown != holds(shape, crs, places, 4326)])
    assert shown.any()
    assert (shapely.distance(found.boundary, wrong) < 0.3).all()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("system", SYSTEMS)
def test_on_a_web_map(system, way):
    crs, shape = SYSTEMS[system]
    table, options = stated(way, crs, shape)
    assert_on_web(web_shapes(table, **options)[0], shape, crs)


def disc(radius, x=0, y=0):
    return Point(x, y).buffer(radius)


HARD = {
    "band": (4326, box(-180, 0, 180, 30)),
    "band from Greenwich": (4326, box(0, -30, 360, 40)),
    "wide box": (4326, box(-170, -40, 170, 70)),
    "world": (4326, box(-180, -90, 180, 90)),
    "cap": (4326, box(-180, -90, 180, -20)),
    "holes": (4326, box(-60, -50, 200, 70) - box(-20, 20, 20, 50) - disc(15, 180)),
    "Antarctica": (3031, disc(4e6, 2e5) - disc(1e6, 0, -2.5e6)),
    "ring around a pole": (3413, disc(6e6) - disc(2e6)),
    "edge through a pole": (3031, box(0, -5e6, 5e6, 5e6)),
    "corner at a pole": (3031, shapely.Polygon([(0, 0), (3e6, -7e6), (-5e6, -6e6)])),
    "beyond the equator": (3413, disc(1.5e7)),
    "both poles": (ROTATED, box(-180, -50, 180, 50)),
}
HARD_MAPS = {
    "Mercator": ccrs.Mercator(180),
    "Lambert": ccrs.LambertConformal(),
    "Europe": ccrs.epsg(3035),
    "azimuthal": ccrs.AzimuthalEquidistant(0, 90),
    "globe": ccrs.Orthographic(180, -40),
}


@pytest.mark.parametrize("projection", [*HARD_MAPS, "web"])
@pytest.mark.parametrize("case", HARD)
def test_poles_bands_and_holes(case, projection):
    crs, shape = HARD[case]
    if projection == "web":
        assert_on_web(web_shapes(table_of([shape], crs))[0], shape, crs)
        return
    ax = on_globe(HARD_MAPS[projection])
    # It is a warning if nothing lies on the map, so a speck in its middle does.
    middle = shapely.get_coordinates(ax.projection.domain.centroid)[0] + 1e4
    speck = disc(1e-3, *converter(ax.projection.srs, crs)(*middle.tolist()))
    table = table_of([shape, speck], crs)
    assert_drawn(tc.choropleth(table, **PARTS, ax=ax), shape, crs)


def test_a_map_in_the_system_of_the_data():
    shape = box(1e6, 2e6, 5e6, 9e6)  # which leaves the map
    ax = tc.choropleth(table_of([shape], 3035), **PARTS, ax=on_globe(ccrs.epsg(3035)))
    assert assert_drawn(ax, shape, 3035)


@pytest.mark.parametrize("crs", [4326, 3857])
def test_a_region_that_to_crs_has_torn_at_the_date_line(crs):
    shape = disc(2e6, 3.4e6)
    table = table_of([shape], 3832).to_crs(crs)
    assert np.ptp(table.to_crs(4326).total_bounds[::2]) > 350
    assert_on_web(web_shapes(table)[0], shape, 3832)
    for projection in ccrs.Robinson(), ccrs.Robinson(180):
        ax = tc.choropleth(table, **PARTS, ax=on_globe(projection))
        assert assert_drawn(ax, shape, 3832)


def test_a_pole_that_to_crs_has_left_out():
    shape = disc(4e6, 5e5)
    table = table_of([shape], 3031).to_crs(4326)
    assert_on_web(web_shapes(table)[0], shape, 3031)
    for projection in ccrs.Robinson(), ccrs.AzimuthalEquidistant(0, 90):
        ax = tc.choropleth(table, **PARTS, ax=on_globe(projection))
        assert assert_drawn(ax, shape, 3031)


def test_the_cells_of_a_grid_fill_the_map():
    cells = [box(x, y, x + 30, y + 30) for x in range(0, 360, 30) for y in (-30, 0)]
    ax = on_globe(ccrs.Mercator(180))
    tc.choropleth(table_of(cells, 4326), **PARTS, ax=ax)
    ax.collections[0].set_antialiased(False)
    assert assert_drawn(ax, box(0, -30, 360, 30), 4326)
    assert len(ax.collections[0].get_paths()) == len(cells)
