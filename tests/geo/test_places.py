"""Coordinate systems, by the ways to declare them, by plots of rasters and points.

Each case looks at the pixels where pyproj says that the cells are.
"""

import io
import pickle
from functools import cache

import cartopy.crs as ccrs
import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pyproj
import pytest
import rasterio
import rioxarray
import xarray as xr
from affine import Affine
from matplotlib.transforms import Affine2D

import mpl_tricolore as tc
from tests.support import plain
from tests.support.figures import colors_at

pytestmark = pytest.mark.matrix

PARTS = np.random.default_rng(0).dirichlet([1, 1, 1], (3, 4)) + 0.02
ROTATED = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}
LAMBERT = "+proj=lcc +lat_1=30 +lat_2=55 +lat_0=40 +lon_0=-100 +ellps=WGS84"
#: Each system, with the middle of a raster and the side of its cells.
SYSTEMS = {
    "degrees": (4326, (10, 50), 3),
    "0 to 360": (4326, (300, -20), 3),
    "date line": (4326, (180, -17), 9),
    "UTM south": (32754, (5.5e5, 6.25e6), 3e4),
    "northing first": (3035, (4.3e6, 3.2e6), 3e5),
    "Lambert": (LAMBERT, (0, 0), 5e5),
    "feet": (2263, (1e6, 2e5), 3e4),
    "polar": (3413, (0, -3e5), 9e5),
    "Mercator, date line": (3857, (2.0037e7, 1e6), 9e5),
    "rotated pole": (ROTATED, (0, 0), 5),
    "Paris, grads": (4807, (1, 52), 2),
    "Ferro": (4805, (31, 47), 2),
}
UTM = pyproj.CRS(32633)


@cache
def system(name):
    crs = SYSTEMS[name][0]
    return pyproj.CRS.from_cf(crs) if isinstance(crs, dict) else pyproj.CRS(crs)


def centers(name):
    _, (x, y), step = SYSTEMS[name]
    return x + step * (np.arange(4) - 1.5), y - step * (np.arange(3) - 1.0)


def bare(name):
    x, y = centers(name)
    return xr.DataArray(PARTS, {"y": y, "x": x, "part": list("abc")})


@cache
def to_degrees(name):
    return pyproj.Transformer.from_crs(system(name), 4326, always_xy=True).transform


def degrees(name):
    return to_degrees(name)(*np.meshgrid(*centers(name)))


def map_of(name):
    """Return a projection that is not the raster's, nor centered on it."""
    lon, lat = (a[1, 1] for a in degrees(name))
    return ccrs.LambertAzimuthalEqualArea(round(lon) + 15, round(lat) - 10)


def new_map(projection):
    return plt.figure(figsize=(4, 3)).add_axes((0, 0, 1, 1), projection=projection)


def assert_placed(ax, lon, lat, parts=PARTS):
    points = ax.projection.transform_points(ccrs.PlateCarree(), lon, lat)[..., :2]
    found = colors_at(ax, points)
    plain.assert_colors(found, plain.colors(parts).reshape(-1, 3), levels=2)


def mapped(cube, attrs):
    return cube.assign_coords(gm=((), 0, attrs)).assign_attrs(grid_mapping="gm")


def as_variable(cube, crs):
    bands = {
        n: cube.sel(part=n, drop=True).assign_attrs(grid_mapping="gm") for n in "abc"
    }
    return xr.Dataset({**bands, "gm": ((), 0, {"crs_wkt": crs.to_wkt()})})


def extent_of(cube):
    step = float(cube.x[1] - cube.x[0])
    return np.r_[cube.x[[0, -1]], cube.y[[-1, 0]]] + step * np.array([-1, 1, -1, 1]) / 2


def without_wkt(crs):
    return {key: value for key, value in crs.to_cf().items() if key != "crs_wkt"}


def by_geotransform(cube, crs):
    left, right, _, top = extent_of(cube)
    step = (right - left) / 4
    transform = Affine(step, 0, left, 0, -step, top)
    return cube.rio.write_crs(crs).rio.write_transform(transform).drop_vars(["x", "y"])


def by_lonlat(cube, crs):
    convert = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    lon, lat = convert.transform(*np.meshgrid(cube.x, cube.y))
    return cube.assign_coords(lon=(("y", "x"), lon), lat=(("y", "x"), lat))


#: Each returns the data and the further arguments.
WAYS = {
    "rioxarray": lambda c, crs: (c.rio.write_crs(crs), {}),
    "spatial_ref": lambda c, crs: (mapped(c, {"spatial_ref": crs.to_wkt()}), {}),
    "parameters": lambda c, crs: (mapped(c, without_wkt(crs)), {}),
    "data variable": lambda c, crs: (as_variable(c, crs), {}),
    "attrs": lambda c, crs: (c.assign_attrs(crs=crs.to_wkt()).T, {}),
    "Dataset attrs": lambda c, crs: (c.to_dataset("part").assign_attrs(crs=crs), {}),
    "extent": lambda c, crs: (c.rio.write_crs(crs), {"extent": extent_of(c)}),
    "GeoTransform": lambda c, crs: (by_geotransform(c, crs), {}),
    "lon and lat": lambda c, crs: (by_lonlat(c, crs), {}),
    "crs=": lambda c, crs: (c, {"crs": crs.to_wkt()}),
    "transform=": lambda c, crs: (c.rio.write_crs(UTM), {"transform": crs}),
    "array": lambda c, crs: (c.values, {"crs": crs, "extent": extent_of(c)}),
}
#: CF parameters have no unit of their own.
CASES = [
    (name, way)
    for name in SYSTEMS
    for way in WAYS
    if way != "parameters"
    or name not in ("feet", "Paris, grads", "Mercator, date line")
]


@pytest.mark.parametrize(("name", "way"), CASES)
def test_rasters(name, way):
    data, options = WAYS[way](bare(name), system(name))
    ax = tc.imshow(data, ax=new_map(map_of(name)), key=False, **options)
    assert_placed(ax, *degrees(name))


@pytest.mark.parametrize("name", ["date line", "rotated pole", "Paris, grads", "polar"])
@pytest.mark.parametrize("way", ["data variable", "lon and lat", "crs=", "transform="])
def test_rasters_in_panels(name, way):
    data, options = WAYS[way](bare(name), system(name))
    # As open_mfdataset does, this also repeats a grid mapping that is a variable.
    joined = data.expand_dims(year=[1990, 2020])
    options["subplot_kws"] = {"projection": map_of(name)}
    axes = tc.facet(tc.imshow, joined, col="year", key=False, **options)
    assert_placed(axes[0, 1], *degrees(name))


def test_maps_that_share_their_limits_zoom_to_the_raster_as_one_alone_does():
    lon, lat = np.linspace(-110, -80, 4), np.linspace(30, 50, 3)
    cube = xr.DataArray(
        np.ones((3, 4, 3)), {"lat": lat, "lon": lon}, ["lat", "lon", "p"]
    )
    conic = ccrs.LambertConformal()
    alone = tc.imshow(cube, ax=new_map(conic), key=False)
    options = {"subplot_kws": {"projection": conic}, "key": False}
    axes = tc.facet(tc.imshow, cube.expand_dims(year=[1, 2]), col="year", **options)
    assert alone.viewLim.width < 0.2 * np.ptp(conic.x_limits)
    for ax in axes.flat:
        assert ax.viewLim.extents == pytest.approx(alone.viewLim.extents)


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize("argument", ["crs", "transform"])
@pytest.mark.parametrize("plot", [tc.hexbin, tc.scatterplot])
def test_points(name, argument, plot):
    x, y = (np.tile(a.ravel(), 2) for a in np.meshgrid(*centers(name)))
    table = dict(zip("abc", np.tile(PARTS.reshape(-1, 3).T, 2), strict=True), x=x, y=y)
    options = {"x": "x", "y": "y", "parts": list("abc"), "key": False}
    options |= {"gridsize": 14} if plot is tc.hexbin else {"s": 90}
    options[argument] = system(name)
    if argument == "crs":
        ax = plot(table, ax=new_map(map_of(name)), **options)
    else:
        table["year"] = np.repeat([1, 2], 12)
        options["subplot_kws"] = {"projection": map_of(name)}
        ax = tc.facet(plot, table, col="year", height=3, **options)[0, 1]
    if plot is tc.scatterplot:
        assert_placed(ax, *degrees(name))
        return
    points = ax.projection.transform_points(ccrs.PlateCarree(), *degrees(name))
    hexagons = ax.collections[0].get_offsets()
    apart = np.hypot(*(points[..., :2].reshape(-1, 1, 2) - hexagons).T)
    assert apart.min(axis=0).max() < np.ptp(points[..., :2], axis=(0, 1)).max() / 14
    found = colors_at(ax, hexagons[apart.argmin(axis=0)])
    plain.assert_colors(found, plain.colors(PARTS).reshape(-1, 3), levels=2)


@pytest.mark.parametrize("plot", [tc.hexbin, tc.scatterplot])
def test_longitudes_past_180_are_on_the_map(plot):
    table = {"x": [350, 10], "y": [0, 9], "a": [1, 2], "b": [2, 1], "c": [1, 1]}
    ax = new_map(ccrs.PlateCarree())
    plot(table, x="x", y="y", parts=list("abc"), crs=4326, key=False)
    x = np.sort(ax.collections[0].get_offsets()[:, 0])
    np.testing.assert_allclose(x, [-10, 10], atol=0.2)


@pytest.mark.parametrize(
    ("name", "projection"),
    [
        ("date line", ccrs.PlateCarree()),
        ("date line", ccrs.Robinson()),
        ("0 to 360", ccrs.PlateCarree()),
        ("degrees", ccrs.PlateCarree(-170)),
        ("Mercator, date line", ccrs.Mercator.GOOGLE),
        ("rotated pole", ccrs.Mollweide(-162)),
        ("rotated pole", ccrs.RotatedPole(-162, 39.25)),
        ("polar", ccrs.PlateCarree()),
        ("UTM south", ccrs.epsg(32754)),
        ("northing first", ccrs.epsg(3035)),
    ],
)
@pytest.mark.parametrize("way", ["rioxarray", "lon and lat"])
def test_at_the_edge_of_a_map_and_in_its_own_projection(name, projection, way):
    ax = new_map(projection)
    ax.figure.set_dpi(200)
    tc.imshow(WAYS[way](bare(name), system(name))[0], ax=ax, key=False)
    assert_placed(ax, *degrees(name))


@pytest.mark.parametrize("name", ["UTM south", "rotated pole", "date line"])
def test_the_view_fits_the_raster(name):
    ax = new_map(map_of(name))
    tc.imshow(bare(name), crs=system(name), ax=ax, key=False)
    extent = extent_of(bare(name))[[0, 2, 1, 3]]
    convert = pyproj.Transformer.from_crs(system(name), ax.projection, always_xy=True)
    x, y = convert.transform(*np.meshgrid(*np.linspace(extent[:2], extent[2:], 99).T))
    expected = x.min(), y.min(), x.max(), y.max()
    np.testing.assert_allclose(ax.viewLim.extents, expected, atol=1e-3 * np.ptp(x))


def in_units(cube, units, size):
    scaled = {n: (n, cube[n].values / size, {"units": units}) for n in "xy"}
    return cube.assign_coords(scaled)


@pytest.mark.parametrize(
    ("name", "units", "size"),
    [
        ("Lambert", "km", 1000),
        ("northing first", "kilometers", 1000),
        ("polar", "100 km", 1e5),
        ("UTM south", "km", 1),  # converted by the user, with the attribute left over
        ("feet", "m", 3937 / 1200),
        ("feet", "US_survey_foot", 1),
        ("degrees", "radians", 180 / np.pi),
        ("Paris, grads", "degrees_east", 1),  # as rioxarray writes
    ],
)
@pytest.mark.parametrize("extent", [None, "own", "system's"])
def test_units_of_the_coordinates(name, units, size, extent):
    cube = in_units(bare(name), units, size).rio.write_crs(system(name))
    extents = {None: None, "own": extent_of(cube), "system's": extent_of(bare(name))}
    ax = tc.imshow(cube, extent=extents[extent], ax=new_map(map_of(name)), key=False)
    assert_placed(ax, *degrees(name))


@pytest.mark.parametrize("size", [1, 1000])
def test_a_false_easting_is_in_the_unit_of_the_coordinates_or_in_meters(size):
    attrs = without_wkt(system("northing first"))
    attrs.update({key: attrs[key] / size for key in attrs if "false" in key})
    cube = mapped(in_units(bare("northing first"), "km", 1000), attrs)
    ax = tc.imshow(cube, ax=new_map(map_of("northing first")), key=False)
    assert_placed(ax, *degrees("northing first"))


@pytest.mark.parametrize(
    ("attrs", "proj", "units", "size"),
    [
        (
            {
                "grid_mapping_name": "lambert_conformal_conic",
                "standard_parallel": np.float32(25),
                "latitude_of_projection_origin": np.float32(40),
                "longitude_of_central_meridian": np.float32(265),
            },
            "+proj=lcc +lat_1=25 +lat_2=25 +lat_0=40 +lon_0=-95",
            "m",
            1,
        ),
        (
            {
                "grid_mapping_name": "geostationary",
                "perspective_point_height": 35786023.0,
                "longitude_of_projection_origin": -75.0,
                "sweep_angle_axis": "x",
            },
            "+proj=geos +h=35786023 +lon_0=-75 +sweep=x",
            "rad",
            35786023,
        ),
    ],
)
def test_parameters_as_models_and_satellites_write_them(attrs, proj, units, size):
    cube = mapped(in_units(bare("Lambert"), units, size), attrs)
    ax = tc.imshow(cube, ax=new_map(ccrs.PlateCarree()), key=False)
    grid = np.meshgrid(*centers("Lambert"))
    assert_placed(ax, *pyproj.Proj(proj + " +ellps=WGS84")(*grid, inverse=True))


def test_a_satellite_does_not_see_through_the_earth():
    ax = new_map(ccrs.PlateCarree())
    view = {"crs": "+proj=geos +h=35786000 +R=6371000", "extent": [-6e6, 6e6] * 2}
    tc.imshow(np.ones((2, 2, 3)), ax=ax, key=False, **view)
    ax.set_global()
    near, *far = colors_at(ax, [(9, 9), (170, 9), (-120, -30)])
    plain.assert_colors(near, plain.colors([1, 1, 1]))
    plain.assert_colors(far, [1, 1, 1])


@pytest.mark.parametrize(
    "attrs",
    [
        {"crs": "+init=epsg:32754"},
        {"crs": np.int32(32754)},
        {"pyproj_srs": "+proj=utm +zone=54 +south +datum=WGS84"},
        {"grid_mapping": "wgs: lat lon utm: x y"},
    ],
)
def test_other_spellings(attrs):
    cube = bare("UTM south").assign_attrs(attrs)
    if "grid_mapping" in attrs:
        codes = {"wgs": 4326, "utm": 32754}
        cube = cube.assign_coords(
            {n: ((), 0, pyproj.CRS(code).to_cf()) for n, code in codes.items()}
        )
    ax = tc.imshow(cube, ax=new_map(map_of("UTM south")), key=False)
    assert_placed(ax, *degrees("UTM south"))


@pytest.mark.filterwarnings("ignore:Use `@` matmul")  # rasterio's, with a new affine
@pytest.mark.parametrize("parse", [True, False])
@pytest.mark.parametrize("on_map", [True, False])
def test_a_turned_geotiff(tmp_path, parse, on_map):
    turn = Affine(8e3, 6e3, 5e5, 6e3, -8e3, 5e6)
    profile = {
        "height": 3,
        "width": 4,
        "count": 3,
        "dtype": "float64",
        "transform": turn,
    }
    with rasterio.open(tmp_path / "a.tif", "w", crs=UTM, **profile) as file:
        file.write(PARTS.transpose(2, 0, 1))
    column, row = np.meshgrid(np.arange(4) + 0.5, np.arange(3) + 0.5)
    x, y = 5e5 + 8e3 * column + 6e3 * row, 5e6 + 6e3 * column - 8e3 * row
    ax = new_map(ccrs.Mercator() if on_map else None)
    with rioxarray.open_rasterio(tmp_path / "a.tif", parse_coordinates=parse) as cube:
        tc.imshow(cube, ax=ax, key=False)
    if on_map:
        assert_placed(ax, *pyproj.Proj(UTM)(x, y, inverse=True))
    else:
        found = colors_at(ax, np.stack([x, y], -1))
        plain.assert_colors(found, plain.colors(PARTS).reshape(-1, 3), levels=2)


CUBE = bare("UTM south")
BANDS = {name: CUBE.sel(part=name, drop=True) for name in "abc"}
UNUSABLE = {
    "do not hold it": as_variable(CUBE, UTM)[["a", "b", "c"]],
    "crs_wkt='nonsense'": mapped(CUBE, {"crs_wkt": "nonsense"}),
    "grid_mapping_name='polar": mapped(
        CUBE, {"grid_mapping_name": "polar_stereographic"}
    ),
    "crs='LOCAL_CS": CUBE.assign_attrs(crs='LOCAL_CS["site",UNIT["metre",1]]'),
    "control points": mapped(CUBE, {**UTM.to_cf(), "gcps": "{}"}),
    "none of its attributes": mapped(CUBE, {"comment": "UTM"}),
    "rotated pole": CUBE.rename(x="rlon", y="rlat"),
    "is in 'km', but the map": in_units(CUBE, "km", 1),
    "bands in": {
        **BANDS,
        "b": BANDS["b"].rio.write_crs(32755),
        "c": BANDS["c"].rio.write_crs(32754),
    },
}


@pytest.mark.parametrize("message", UNUSABLE)
def test_a_system_that_cannot_be_used_is_never_taken_for_the_maps(message):
    ax, data = new_map(ccrs.PlateCarree()), UNUSABLE[message]
    with pytest.raises(ValueError, match=f"{message}.*(transform|crs)="):
        tc.imshow(data, ax=ax)
    assert not ax.images
    tc.imshow(data, ax=ax, transform=ccrs.epsg(32754), key=False)
    assert_placed(ax, *degrees("UTM south"))
    assert tc.imshow(data, ax=new_map(None), key=False).images


def test_longitudes_stand_in_for_a_system_that_is_lost_or_unreadable():
    cube = by_lonlat(CUBE, system("UTM south"))
    ax = tc.imshow(cube.assign_attrs(grid_mapping="gm"), ax=new_map(ccrs.Mercator()))
    assert_placed(ax, *degrees("UTM south"))
    with pytest.warns(UserWarning, match="'nonsense'.*by their longitude"):
        ax = tc.imshow(cube.assign_attrs(crs="nonsense"), ax=new_map(ccrs.Mercator()))
    assert_placed(ax, *degrees("UTM south"))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (CUBE.rio.write_crs(32754), {"crs": 3857}, "crs=3857, but.*zone 54S"),
        (CUBE, {"crs": 3857, "transform": ccrs.Robinson()}, "pass only one"),
        (CUBE, {"crs": 3857, "transform": Affine2D()}, "pass only one"),
        (CUBE, {"crs": "Mordor"}, "crs='Mordor' is not a coordinate system"),
        (CUBE, {"transform": 3.5}, "transform=3.5 is not a coordinate system"),
        (CUBE.drop_vars("x").rio.write_crs(UTM), {}, "do not both have coordinates"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(ValueError, match=message):
        tc.imshow(data, ax=new_map(ccrs.Mercator()), **options)


@pytest.mark.parametrize("options", [{}, {"crs": 4326}])
def test_a_raster_that_is_off_the_map_warns(options):
    with pytest.warns(UserWarning, match="x from 490000 to 610000.*off the map"):
        tc.imshow(CUBE, ax=new_map(ccrs.PlateCarree()), key=False, **options)


def test_the_same_system_may_be_declared_and_given():
    cube = mapped(CUBE, without_wkt(system("UTM south")))
    both = {"crs": 32754, "transform": ccrs.UTM(54, southern_hemisphere=True)}
    for options in {"crs": 32754}, both:
        ax = tc.imshow(cube, ax=new_map(ccrs.Mercator()), key=False, **options)
        assert_placed(ax, *degrees("UTM south"))


@pytest.mark.parametrize(
    "way", ["data variable", "lon and lat", "extent", "GeoTransform"]
)
def test_new_parts_pickles_and_vector_files_keep_the_place(way):
    data, options = WAYS[way](bare("rotated pole"), system("rotated pole"))
    kept = data.copy(deep=True)
    ax = new_map(ccrs.Mercator())
    tc.imshow(data, ax=ax, key=False, interpolation="none", **options)
    ax.figure.savefig(io.BytesIO(), format="pdf")
    xr.testing.assert_identical(data, kept)
    ax = pickle.loads(pickle.dumps(ax))
    ax.images[0].set_data(PARTS[::-1])
    assert_placed(ax, *degrees("rotated pole"), PARTS[::-1])
    ax.images[0].set_data(data)
    assert_placed(ax, *degrees("rotated pole"))


@pytest.mark.parametrize("plot", [tc.hexbin, tc.scatterplot])
def test_swapped_columns_warn(plot):
    table = {"x": [35, 40], "y": [139, 9], "a": [1, 2], "b": [2, 1], "c": [1, 1]}
    ax = new_map(ccrs.PlateCarree())
    with pytest.warns(UserWarning, match="y holds 139, which is no latitude"):
        plot(table, x="x", y="y", parts=list("abc"), crs=4326, key=False)
    assert ax.dataLim.y1 < 12


def test_degrees_are_those_of_the_maps_planet():
    mars = ccrs.Globe(semimajor_axis=3396190, semiminor_axis=3396190, ellipse=None)
    ax = new_map(ccrs.Mercator(globe=mars))
    tc.imshow(bare("degrees").rename(x="lon", y="lat"), ax=ax, key=False)
    lon, lat = np.radians(np.meshgrid(*centers("degrees")))
    points = 3396190 * np.stack([lon, np.arcsinh(np.tan(lat))], -1)
    plain.assert_colors(colors_at(ax, points), plain.colors(PARTS).reshape(-1, 3), 2)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("order", [[0, 1, 2, 3], [0, 1, 3, 2]])
def test_an_extent_does_not_turn_a_raster_upside_down(step, order):
    cube = CUBE[::step].rio.write_crs(32754)
    ax = new_map(ccrs.Mercator())
    tc.imshow(cube, extent=extent_of(CUBE)[order], ax=ax, key=False)
    assert_placed(ax, *degrees("UTM south"))


def test_a_curved_grid_keeps_its_prime_meridian():
    lon, lat = np.meshgrid(*centers("Ferro"))
    lon = lon + np.array([[0], [0.3], [0]])
    coords = {"lon": (("j", "i"), lon), "lat": (("j", "i"), lat)}
    cube = xr.DataArray(PARTS, coords, ["j", "i", "part"], attrs={"crs": 4805})
    ax = tc.imshow(cube, ax=new_map(ccrs.Mercator()), key=False)
    assert_placed(ax, lon - 17 - 40 / 60, lat)


def test_an_extent_places_a_plain_picture_upright():
    cube = CUBE.assign_coords(y=[0.5, 1.5, 2.5], x=np.arange(4) + 0.5)
    ax = new_map(ccrs.Mercator())
    tc.imshow(cube, extent=extent_of(CUBE), crs=32754, ax=ax, key=False)
    assert_placed(ax, *degrees("UTM south"))


def test_an_extent_keeps_north_up_on_a_plain_axes():
    cube = bare("degrees")
    rising = cube[::-1].rename(y="lat")
    ax = tc.imshow(rising, extent=extent_of(cube), ax=new_map(None), key=False)
    found = colors_at(ax, np.stack(degrees("degrees"), -1))
    plain.assert_colors(found, plain.colors(PARTS).reshape(-1, 3), levels=2)


def test_set_extent_is_in_the_rasters_system():
    ax = new_map(ccrs.PlateCarree())
    tc.imshow(CUBE.assign_coords(x=CUBE.x + 5e4), crs=32754, ax=ax, key=False)
    ax.images[0].set_extent(extent_of(CUBE))
    assert 140 < ax.get_xlim()[0] < ax.get_xlim()[1] < 143
    assert_placed(ax, *degrees("UTM south"))


def test_a_curved_grid_in_radians():
    cube = by_lonlat(CUBE, system("UTM south"))
    for name in "lon", "lat":
        cube[name] = np.radians(cube[name]).assign_attrs(units="radians")
    ax = tc.imshow(cube, ax=new_map(ccrs.Mercator()), key=False)
    assert_placed(ax, *degrees("UTM south"))


@pytest.mark.parametrize("name", ["Lambert", "rotated pole", "Mercator, date line"])
def test_longitudes_that_contradict_the_system_are_used(name):
    cube = by_lonlat(bare(name), system(name)).rio.write_crs(system(name))
    tc.imshow(cube, ax=new_map(map_of(name)), key=False)
    moved = cube.assign_coords(x=cube.x + 3 * SYSTEMS[name][2])
    with pytest.warns(UserWarning, match="elsewhere than 'lon' and 'lat'"):
        ax = tc.imshow(moved, ax=new_map(map_of(name)), key=False)
    assert_placed(ax, *degrees(name))


def test_a_second_raster_from_another_place_warns():
    here, there = CUBE.rio.write_crs(32754), CUBE.rio.write_crs(32755)
    with pytest.warns(UserWarning, match="before.*is in.*55S, and not in.*54S"):
        tc.imshow(here, before=there * [1, 2, 3], key=False)
    image = tc.imshow(here, ax=new_map(ccrs.Mercator()), key=False).images[0]
    with pytest.warns(UserWarning, match="are in.*55S, but the image stays in.*54S"):
        image.set_data(there)
    mesh = by_lonlat(CUBE, UTM).drop_vars(["x", "y"])
    tc.imshow(mesh, before=mesh.assign_coords(lon=mesh.lon + 360), key=False)
    with pytest.warns(UserWarning, match="before.*other values of 'l"):
        tc.imshow(mesh, before=mesh[::-1], key=False)


@pytest.mark.parametrize("plot", [tc.hexbin, tc.scatterplot])
@pytest.mark.parametrize("columns", [4326, 3035, ccrs.Robinson(), None])
def test_the_columns_of_a_geodataframe_are_matched_to_its_geometry(plot, columns):
    points = gpd.GeoSeries.from_xy([2, 13, 24], [49, 52, 38], crs=4326)
    own = points.to_crs(columns or 3857)
    table = {"x": own.x, "y": own.y, "a": [1, 2, 3], "b": [3, 2, 1], "c": 1}
    data = gpd.GeoDataFrame(table, geometry=points.to_crs(3035))
    ax = new_map(ccrs.Robinson())
    options = {"x": "x", "y": "y", "parts": list("abc"), "key": False}
    if columns is None:
        with pytest.warns(UserWarning, match="do not lie on their geometry.*crs="):
            plot(data, **options)
        return
    found = np.sort(plot(data, **options).collections[0].get_offsets()[:, 0])
    np.testing.assert_allclose(found, points.to_crs(ax.projection).x, atol=2e4)


def test_a_grid_of_whole_degrees_is_no_picture():
    places = {"y": [9.5, 10.5, 11.5], "x": np.arange(4) + 0.5, "part": list("abc")}
    cube = xr.DataArray(PARTS, places, attrs={"crs": "EPSG:4326"})
    ax = tc.imshow(cube, extent=(0, 4, 9, 12), ax=new_map(ccrs.Mercator()), key=False)
    assert_placed(ax, *np.meshgrid(cube.x, cube.y))


@pytest.mark.parametrize("plot", [tc.hexbin, tc.scatterplot])
def test_text_is_no_category_on_a_map(plot):
    table = {"x": ["3.5 W", "9 E"], "y": [0, 9], "a": [1, 2], "b": [2, 1], "c": [1, 1]}
    new_map(ccrs.Robinson())
    with pytest.raises(ValueError, match=r"column 'x' holds '3\.5 W'"):
        plot(table, x="x", y="y", parts=list("abc"), crs=4326)
