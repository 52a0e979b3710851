"""On which copy of the world a web map puts its shapes."""

import gc

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from shapely import MultiPolygon, Point, box

import mpl_tricolore as tc
from tests.geo.shapes import PARTS, SHARE, table_of, web_shapes
from tests.support import browser, plain

USA = [
    box(-125, 25, -67, 49),
    MultiPolygon([box(-168, 55, -141, 71), box(172, 52, 179, 53)]),
]
WORLD = [box(x, 0, x + 50, 10) for x in range(-180, 180, 60)]


def spans(shapes, crs=4326, **options):
    found = web_shapes(table_of(shapes, 4326).to_crs(crs), **options)
    return shapely.bounds(found)[:, ::2]


@pytest.mark.parametrize("crs", [4326, 3857, 4269])
@pytest.mark.parametrize(
    ("shapes", "expected"),
    [
        (USA, [(-125, -67), (-188, -141)]),
        ([box(30, 50, 180, 75) | box(-180, 64, -170, 70)], [(30, 190)]),  # Russia
        (
            [box(166, -47, 178, -34), box(-177, -44, -176, -43)],  # New Zealand
            [(166, 178), (183, 184)],
        ),
        ([Point(178, -18), Point(177, -17), Point(-179, -17)], [[178], [177], [181]]),
        ([box(235, 25, 293, 49)], [(-125, -67)]),
        ([box(340, 40, 350, 50), box(0, 40, 20, 50)], [(-20, -10), (0, 20)]),
        (WORLD, [(x, x + 50) for x in range(-180, 180, 60)]),
    ],
)
def test_the_larger_side_of_the_date_line_stays(shapes, expected, crs):
    found = spans(shapes, crs)
    assert_allclose(found, np.broadcast_to(expected, found.shape), atol=0.01)


@pytest.mark.parametrize("crs", [4326, 3857, 4087, 6933, 8857, "ESRI:54030", 4269])
def test_bands_span_the_globe(crs):
    bands = [box(-180, 0, 180, 30), box(-180, 30, 180, 60), box(-180, -80, 180, -60)]
    assert_allclose(spans(bands, crs), [(-180, 180)] * 3, atol=0.01)


def test_shapes_lie_around_a_location():
    assert_allclose(spans(USA, location=[39, -98]), [(-125, -67), (-188, -141)])
    assert_allclose(spans(USA, location=[52, 175]), [(235, 293), (172, 219)])
    assert_allclose(spans(WORLD, location=[0, 170])[:, 0], [180, 240, 300, 0, 60, 120])
    assert_allclose(spans(WORLD, location=[39, -98])[:, 0], range(-180, 180, 60))
    (band,) = web_shapes(table_of([box(-180, 0, 180, 30)]), location=[0, 170])
    assert_allclose([*band.bounds, band.area], [-10, 0, 350, 30, 360 * 30])


def test_a_box_means_its_long_edges_unless_it_is_a_cell_of_a_grid():
    assert_allclose(spans([box(-175, 0, 175, 10)]), [(-175, 175)])
    cells = [box(155, 0, 165, 10), box(165, 0, 175, 10), box(-175, 0, 175, 10)]
    assert_allclose(spans(cells)[2], (175, 185))


def test_in_a_browser(tmp_path):
    leaflet = tc.webmap(
        table_of(USA, 4326), **PARTS, location=[50, -130], zoom_start=3, tiles=None
    )
    assert gc.isenabled()
    assert leaflet.get_root().render().count("-125.0,49.0") == 1
    with browser.chromium() as driver:
        browser.show(driver, leaflet, tmp_path)  # which renders it a second time
        places = (-98, 39), (-150, 60), (-150, 39)
        spots = [browser.pixel_of(driver, leaflet, *place) for place in places]
        image = browser.screenshot(driver)
        assert len(driver.find_elements("css selector", ".leaflet-interactive")) == 2
        assert driver.get_log("browser") == []
    found = [image[y, x] for x, y in spots]
    plain.assert_colors(found[:2], [plain.colors(SHARE)] * 2, 1.5)
    assert np.ptp(found[2]) == 0


@pytest.mark.parametrize("key", [True, False])
def test_tooltips_state_amounts_in_their_units(key):
    table = {"K": [1.95], "Th": [12], "U": [3.1]}
    table["geometry"] = [{"type": "Point", "coordinates": (140, -30)}]
    units = {"part_units": ["%", "ppm", "ppm"]}
    web = tc.webmap(
        table, parts=["K", "Th", "U"], center=(2, 9, 3), key=key, key_kws=units
    )
    (layer,) = (child for child in web._children.values() if hasattr(child, "data"))
    note = layer.data["features"][0]["properties"]["note"]
    assert note == "K: 1.95 %<br>Th: 12 ppm<br>U: 3.1 ppm"
