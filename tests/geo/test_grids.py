"""Grids with a longitude and a latitude for each cell."""

import cartopy.crs as ccrs
import numpy as np
import pyproj
import pytest
import xarray as xr

import mpl_tricolore as tc
from mpl_tricolore._geo import grids
from tests.geo.test_places import assert_placed, new_map
from tests.plots.imshow.screen import pixels, screen
from tests.support import plain
from tests.support.figures import colors_at

pytestmark = pytest.mark.matrix

#: A globe whose grid has its poles in Greenland and off Antarctica.
TILTED = pyproj.Transformer.from_crs(ccrs.RotatedPole(-40, 70), 4326, always_xy=True)


def on_globe(rows, columns):
    """Return degrees at places in a grid of 18 by 36 cells."""
    return TILTED.transform(10.0 * columns - 180, 10.0 * rows - 90)


def ocean(**names):
    lon, lat = on_globe(*np.indices((18, 36)) + 0.5)
    parts = np.random.default_rng(0).dirichlet([1, 1, 1], (18, 36)) + 0.02
    x, y = names or ("nav_lon", "nav_lat")
    attrs = names or {x: {}, y: {}}
    coords = {x: (("j", "i"), lon, attrs[x]), y: (("j", "i"), lat, attrs[y])}
    return xr.DataArray(parts, coords, ["j", "i", "part"])


def large_map(projection):
    ax = new_map(projection)
    ax.figure.set_dpi(200)
    return ax


@pytest.mark.parametrize("tile", [128, 5])
def test_points_are_found_in_their_cells(monkeypatch, tile):
    monkeypatch.setattr(grids, "_TILE", tile)
    lon, lat = on_globe(*(np.indices((90, 180)) + 0.5) / 5)
    grid = grids.CurvedGrid(lon, lat, None, spherical=True)
    places = np.random.default_rng(0).uniform([2, 0], [88, 180], (5000, 2)).T
    found = grid.locate(np.column_stack(on_globe(*places / 5)), 360)
    errors = (found - places + 90) % 180 - 90
    assert np.abs(errors).max() < 0.1


@pytest.mark.parametrize(
    "projection", [ccrs.PlateCarree(), ccrs.PlateCarree(180), ccrs.Robinson(60)]
)
def test_a_globe_has_neither_smears_nor_holes(projection):
    cube = ocean()
    ax = tc.imshow(cube, ax=large_map(projection), key=False)
    ax.set_axis_off()
    wide = cube[2:-2].stack(cell=["j", "i"]).T
    wide = wide[
        abs((wide.nav_lon - projection.proj4_params.get("lon_0", 0)) % 180 - 90) < 87
    ]
    wide = wide[abs(wide.nav_lat) < 85]
    assert_placed(ax, wide.nav_lon.values, wide.nav_lat.values, wide.values)
    if isinstance(projection, ccrs.PlateCarree):
        ax = tc.imshow(cube, ax=screen(240, 120, projection=projection), key=False)
        assert (pixels(ax)[..., 3] == 255).all()


@pytest.mark.parametrize(
    "change",
    [
        lambda c: c.transpose("part", "i", "j"),
        lambda c: c.assign_coords(i=np.arange(1, 37), j=np.arange(1, 19)),
        lambda c: c.assign_coords(nav_lon=c.nav_lon.T % 360).chunk(5),
        lambda c: c.to_dataset("part").reset_coords(),
        lambda c: c.rename(nav_lon="XLONG", nav_lat="XLAT"),
        lambda c: ocean(u={"units": "degrees_east"}, v={"standard_name": "latitude"}),
        # Nominal degrees along the dimensions, as some ocean models have
        lambda c: c.assign_coords(i=("i", range(0, 360, 10), {"units": "degrees_E"})),
    ],
)
@pytest.mark.parametrize("options", [{}, {"transform": ccrs.PlateCarree()}])
def test_the_forms_of_models(change, options):
    cube = ocean()
    ax = large_map(ccrs.Orthographic(0, 90))
    tc.imshow(change(cube), ax=ax, key=False, **options)
    north = cube.nav_lat.values > 50
    lon, lat = cube.nav_lon.values[north], cube.nav_lat.values[north]
    assert_placed(ax, lon, lat, cube.values[north])


@pytest.mark.parametrize("turn", [0, 360])
def test_a_plain_axes_shows_degrees_in_one_piece(turn):
    cube = ocean()[8:12, :6]
    cube = cube.assign_coords(
        nav_lon=(cube.nav_lon + 190 + turn / 2) % 360 - 180 + turn / 2
    )
    ax = tc.imshow(cube, ax=new_map(None), key=False)
    west, east = ax.get_xlim()
    assert east - west < 90
    points = np.stack([(cube.nav_lon - west) % 360 + west, cube.nav_lat], -1)
    plain.assert_colors(colors_at(ax, points), plain.colors(cube).reshape(-1, 3), 2)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("nav_lon", "nav_lat")


@pytest.mark.parametrize("order", [[0, 1, 2, 3], [2, 1, 0, 3]])
def test_cells_end_at_their_corners(order):
    rows, columns = np.array([8, 8.2, 9, 11]), np.array([3, 4.5, 5, 5.3, 7])
    middle = np.meshgrid(
        rows[:-1] + np.diff(rows) / 2,
        columns[:-1] + np.diff(columns) / 2,
        indexing="ij",
    )
    lattice = on_globe(*np.meshgrid(rows, columns, indexing="ij"))
    data = ocean()[:3, :4].to_dataset("part")
    for name, center, a in zip(data.coords, on_globe(*middle), lattice, strict=True):
        corners = np.stack([a[:-1, :-1], a[:-1, 1:], a[1:, 1:], a[1:, :-1]], -1)
        data[f"{name}_b"] = ("j", "i", "n"), corners[..., order]
        data.coords[name] = ("j", "i"), center, {"bounds": f"{name}_b"}
    ax = tc.imshow(data, ax=large_map(ccrs.Mercator()), key=False)
    for inset in 0.15, 0.85:
        near = (e[:-1] + inset * np.diff(e) for e in (rows, columns))
        assert_placed(
            ax, *on_globe(*np.meshgrid(*near, indexing="ij")), ocean()[:3, :4]
        )


@pytest.mark.parametrize("fill", [np.nan, 0, 1e20])
def test_cells_without_a_place_leave_the_others_in_theirs(fill):
    cube = ocean()[6:14, 2:12].copy(deep=True)
    lon, lat = cube.nav_lon.values.copy(), cube.nav_lat.values.copy()
    cube.nav_lon[3:5, 3:6] = cube.nav_lat[3:5, 3:6] = fill
    ax = tc.imshow(cube, ax=large_map(ccrs.PlateCarree()), key=False)
    shown = cube.values.copy()
    kept = np.ones(lon.shape, bool)
    kept[3:5, 3:6] = False
    assert_placed(ax, lon[kept], lat[kept], shown[kept])
    plain.assert_colors(colors_at(ax, np.c_[lon[~kept], lat[~kept]]), [1, 1, 1])


def test_a_pixel_shows_the_sum_of_its_cells():
    lon, lat = on_globe(*np.indices((400, 400)) / 100 + 7)
    parts = np.where(np.indices((400, 400))[0, ..., None] % 2, [90, 9, 1], [1, 1, 8])
    cube = xr.DataArray(
        parts, {"lon": (("j", "i"), lon), "lat": (("j", "i"), lat)}, ["j", "i", "p"]
    )
    ax = tc.imshow(cube, ax=screen(30, 30, projection=ccrs.Mercator()), key=False)
    plain.assert_colors(pixels(ax)[12:18, 12:18] / 255, plain.colors([91, 10, 9]), 3)


def test_new_parts_need_the_shape_of_the_grid_or_their_own():
    cube = ocean()[8:12, 3:9]
    ax = tc.imshow(cube, ax=new_map(ccrs.Mercator()), key=False)
    with pytest.raises(ValueError, match=r"curved grid of shape \(4, 6\)"):
        ax.images[0].set_data(np.ones((2, 2, 3)))
    few = cube[:0:-1, 1:]
    ax.images[0].set_data(few)
    assert_placed(ax, few.nav_lon.values, few.nav_lat.values, few)


def test_a_grid_without_area_is_refused():
    with pytest.raises(ValueError, match=r"'nav_lon' and 'nav_lat'.*an area"):
        tc.imshow(ocean()[:1])
