import sys

import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose
from shapely import LineString, Point, box

import mpl_tricolore as tc
from tests.support import browser, plain
from tests.support.figures import covered
from tests.support.tables import ABC, CELLS, SHARES, TABLE

folium = pytest.importorskip("folium")

REGIONS = gpd.GeoDataFrame(TABLE, crs=4326).assign(place=list("uvwxyz"))
REGIONS.geometry = REGIONS.translate(10, 50)
MARKUP = [
    "<img src=x onerror='window.ran=1'>",
    "</script><b>{{ 7 * 7 }}{% raw %}",
    '`${window.ran=1}` \\n $5 & "Côte d\'Ivoire" <!--',
]


def features(data=REGIONS, **options):
    leaflet = tc.webmap(data, **{"parts": ABC, "key": False, **options})
    assert isinstance(leaflet, folium.Map)
    layers = [c for c in leaflet._children.values() if isinstance(c, folium.GeoJson)]
    return layers[0].data["features"] if layers else []


def notes(*args, **options):
    return [feature["properties"]["note"] for feature in features(*args, **options)]


def outlines(*args, **options):
    shapes = [feature["geometry"] for feature in features(*args, **options)]
    return [np.array(part[0]) for shape in shapes for part in shape["coordinates"]]


@pytest.mark.slow
def test_in_a_browser(tmp_path):
    table = REGIONS.assign(
        place=[*MARKUP, "x", "y", "z"], a=TABLE.a.mask(TABLE.a.index == 5)
    )
    table = table.rename(columns=dict(zip(ABC, MARKUP, strict=True))).to_crs(3035)
    leaflet = tc.webmap(
        table,
        parts=MARKUP,
        norm=tc.TernaryNorm("mean"),
        key_kws={"loc": "upper right", "shrink": 0.8},
        tiles=None,
    )
    with browser.chromium() as driver:
        browser.show(driver, leaflet, tmp_path)
        spots = [
            browser.pixel_of(driver, leaflet, *at) for at in np.add(CELLS, (10.2, 50.2))
        ]
        east = browser.pixel_of(driver, leaflet, 13, 52)
        image = browser.screenshot(driver)
        hovers = [browser.hover(driver, *spots[row]) for row in (0, 1, 2, 5)]
        key = driver.find_element("css selector", ".leaflet-top.leaflet-right svg")
        words, corner = key.get_attribute("textContent"), key.rect
        assert driver.execute_script("return window.ran") is None
        assert driver.find_elements("css selector", "img") == []
        assert driver.get_log("browser") == []  # no error, and no failed request

    expected = plain.colors(SHARES[:5], plain.center(SHARES[:5]))
    plain.assert_colors([image[y, x] for x, y in spots], [*expected, (1, 1, 1)], 1.5)
    for text, name, shares in zip(hovers, MARKUP, SHARES, strict=False):
        lines = [
            f"{part}: {share:.1%}" for part, share in zip(MARKUP, shares, strict=True)
        ]
        assert text.strip().split("\n") == [name, *lines]
    assert hovers[3].split() == ["z", "No", "data"]
    for label in *MARKUP, "No data":
        assert "".join(label.split()) in "".join(words.split())
    assert corner["x"] > image.shape[1] / 2 > 10 * corner["y"]
    assert east[0] <= corner["x"] or east[1] >= corner["y"] + corner["height"]
    x, y, width, height = (int(corner[side]) for side in ("x", "y", "width", "height"))
    assert np.mean(np.ptp(image[y : y + height, x : x + width], axis=2) > 0.2) > 0.04


def layer_of(data=REGIONS, **options):
    leaflet = tc.webmap(data, **{"parts": ABC, "key": False, **options})
    (layer,) = [c for c in leaflet._children.values() if isinstance(c, folium.GeoJson)]
    return [(f, layer.style_function(f)) for f in layer.data["features"]]


SIZES = np.array([400, 1600, 100, 900, 2500, 625])
FLOWS = REGIONS.set_geometry(
    [LineString([(10, 50 + i / 3), (13, 50 + i / 3)]) for i in range(6)]
)


@pytest.mark.slow
def test_discs_lines_and_a_hatch_in_a_browser(tmp_path):
    table = REGIONS.assign(n=SIZES, a=TABLE.a.mask(TABLE.a.index == 4))
    discs = tc.webmap(table, parts=ABC, size="n", max_size=2500, tiles=None)
    lines = tc.webmap(FLOWS, parts=ABC, size=SIZES, max_size=30, tiles=None, key=False)
    expected = plain.colors(SHARES)

    def run(pixels, color):
        return np.count_nonzero(np.abs(pixels - color).max(axis=-1) < 2 / 255)

    with browser.chromium() as driver:
        browser.show(driver, discs, tmp_path)
        spots = [
            browser.pixel_of(driver, discs, *c) for c in np.add(CELLS, (10.5, 50.5))
        ]
        image = browser.screenshot(driver)
        hover = browser.hover(driver, *spots[1])
        key = driver.find_element("css selector", ".tricolore-key svg")
        points = float(key.get_dom_attribute("width").removesuffix("pt"))
        assert key.rect["width"] == pytest.approx(points * 4 / 3, abs=1)
        assert driver.get_log("browser") == []
        browser.show(driver, lines, tmp_path)
        flows = browser.screenshot(driver)
        middles = [browser.pixel_of(driver, lines, 11, 50 + i / 3) for i in range(6)]
        assert driver.get_log("browser") == []

    assert hover.split()[0] == "v"
    for row, (x, y) in enumerate(spots):
        across = image[y, x - 40 : x + 40]
        if row == 4:
            inner = across[20:60]
            assert inner.min() < 0.65 < 0.95 < inner.max()
        else:  # a point is 4/3 of a pixel, and the border takes one at each end
            assert 0 <= SIZES[row] ** 0.5 * 4 / 3 - run(across, expected[row]) < 4
        x, y = middles[row]
        width = covered(flows[max(y - 30, 0) : y + 30, x], expected[row])
        assert width == pytest.approx(SIZES[row] / 2500 * 40, abs=0.5)


def test_small_discs_lie_on_large_ones_and_on_the_outlines():
    drawn = layer_of(size=SIZES)
    assert [style["fillOpacity"] for _, style in drawn] == [0] * 6 + [1] * 6
    radii = np.array([style["radius"] for _, style in drawn[6:]])
    assert_allclose((radii / radii[0]) ** 2, np.sort(SIZES)[::-1] / 2500, rtol=1e-3)
    assert drawn[6][0]["geometry"]["coordinates"] == list(
        np.add(CELLS[4], (10.5, 50.5))
    )


def test_lines_and_points_in_any_coordinate_system():
    for table in FLOWS, REGIONS.set_geometry([Point(10 + i, 50) for i in range(6)]):
        own, moved = (layer_of(t) for t in (table, table.to_crs(3035)))
        for (first, _), (second, _) in zip(own, moved, strict=True):
            assert_allclose(*(f["geometry"]["coordinates"] for f in (first, second)))
        colors = [to_rgb(s.get("fillColor", s["color"])) for _, s in own]
        plain.assert_colors(colors, plain.colors(SHARES))
    assert "dashArray" in layer_of(FLOWS.assign(a=np.nan))[0][1]


def test_gray_stands_in_for_a_hatch_on_a_canvas():
    gap = REGIONS.assign(a=np.nan)
    assert layer_of(gap, missing_hatch=True)[0][1]["fillColor"].startswith("url(")
    style = layer_of(gap, missing_hatch=True, prefer_canvas=True)[0][1]
    assert max(to_rgb(style["fillColor"])) < 0.7


def test_the_colors_of_choropleth_and_no_figure():
    norm = tc.TernaryNorm("pooled", spread=2, breaks=5)
    fills = [to_rgb(f["properties"]["color"]) for f in features(norm=norm, key=True)]
    assert not plt.get_fignums()
    center = plain.close(TABLE[ABC].sum())
    plain.assert_colors(fills, plain.colors(SHARES, center, 2, 5))


def test_any_coordinate_system():
    projected = REGIONS.to_crs(25832)
    plain_table = {**TABLE, "geometry": list(projected.geometry)}
    expected = outlines()
    assert_allclose(expected[0].min(axis=0), (10, 50))
    assert_allclose(outlines(projected), expected, atol=1e-5)
    assert_allclose(outlines(plain_table, crs="EPSG:25832"), expected, atol=1e-5)
    with pytest.raises(ValueError, match=r"no longitude and latitude.*crs="):
        features(plain_table)
    with pytest.raises(ValueError, match="data state that they are in"):
        features(projected, crs=3035)
    with pytest.raises(ValueError, match="crs='nowhere' is not"):
        features(plain_table, crs="nowhere")


def test_the_date_line_and_a_pole_tear_nothing():
    fiji = REGIONS[:2].set_geometry([box(179, -17, 181, -16), box(182, -19, 183, -18)])
    spans = [(o[:, 0].min(), o[:, 0].max()) for o in outlines(fiji.to_crs(3460))]
    assert_allclose(
        np.subtract(spans, spans[0][0] // 360 * 360),
        [(179, 181), (182, 183)],
        atol=1e-5,
    )
    cap = REGIONS[:1].set_geometry([Point(0, 0).buffer(1e6)], crs=3031)
    (outline,) = outlines(cap)
    assert (np.ptp(outline[:, 0]), outline[:, 1].min()) == pytest.approx((360, -90))


def test_names_labels_and_change():
    assert notes()[0].startswith("<b>u</b><br>a: ")
    assert notes(REGIONS.assign(NAME=7))[0].startswith("<b>7</b>")
    assert notes(REGIONS.set_index("place"))[1].startswith("<b>v</b>")
    assert notes(REGIONS.assign(place="same"))[0].startswith("a: ")
    assert notes(name="x", key_kws={"labels": {"a": "A"}})[1].startswith(
        "<b>1</b><br>A:"
    )
    then = REGIONS.assign(a0=2, b0=1, c0=1)
    change = notes(then, before=["a0", "b0", "c0"])[0]
    assert f"a: 50.0% → {SHARES[0, 0]:.1%}" in change


def test_missing_regions_stand_out_on_a_light_colormap():
    gap = REGIONS.assign(a=np.nan, geometry=[None, *REGIONS.geometry[1:]])
    found = features(gap, cmap="tricolore_light")
    assert len(found) == 5
    assert max(to_rgb(found[0]["properties"]["color"])) < 0.7
    assert features(REGIONS[:0]) == []


@pytest.mark.parametrize(
    "fault", [{"key_kws": {"loc": "best"}}, {"name": "nome"}, {"center": "mean"}]
)
def test_a_refused_call_teaches_nothing(fault):
    norm = tc.TernaryNorm("mean")
    with pytest.raises((TypeError, ValueError), match=r"loc=|name=|center="):
        features(norm=norm, key=True, **fault)
    assert norm.center is None


def test_without_folium(monkeypatch):
    monkeypatch.setitem(sys.modules, "folium", None)
    with pytest.raises(ImportError, match="pip install folium"):
        features()
