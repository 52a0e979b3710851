"""The arguments by the plots, as the manual's table lists them.

Where it says yes, an argument has the same effect in every plot. Where it says no, the
error is ours.
"""

import json
import re
from collections import defaultdict

import folium
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import to_rgba_array

import mpl_tricolore as tc
from tests.input import results
from tests.input.cases import AGES, AMOUNTS, CLEAN, PARTS, ROW, YEARS
from tests.support import plain
from tests.support.data import ROOT
from tests.support.figures import drawn_texts, render

pytestmark = pytest.mark.matrix

RNG = np.random.default_rng(8)
PEOPLE = RNG.integers(1, 9, 12) ** 3 * 100.0
GROWTH = RNG.uniform(0.5, 2, (12, 3))
EARLIER = [f"{name}_1990" for name in PARTS]
TABLE = CLEAN.with_squares()
PERCENT = TABLE.assign(**dict(zip(PARTS, 100 * plain.close(AMOUNTS).T, strict=True)))


def grid(column):
    return xr.DataArray(np.reshape(column, (len(AGES), len(YEARS))), dims=["y", "x"])


def imshow(data, parts=PARTS, **options):
    """Give `imshow` rasters where the other plots get the names of columns."""
    for name, value in options.items():
        if name == "before":
            options[name] = xr.Dataset({n[:4]: grid(data[n]) for n in value})
        elif name in ("total", "weights", "fade") and isinstance(value, str):
            options[name] = grid(data[value]).rename(value)
    bands = xr.Dataset({name: grid(data[name]) for name in parts or PARTS})
    return tc.imshow(bands, **options)


XY = {"x": "year", "y": "age"}
PLOTS = {
    "scatterplot": lambda data, **k: tc.scatterplot(data, **XY, **k),
    "heatmap": lambda data, **k: tc.heatmap(data, **XY, **k),
    "choropleth": tc.choropleth,
    "webmap": tc.webmap,
    "hexbin": lambda data, **k: tc.hexbin(data, **XY, gridsize=12, **k),
    "imshow": lambda data, **k: (
        imshow(data, **k)
        if "group" not in k
        else tc.imshow(CLEAN.cube(), group=k["group"])
    ),
    "lexis.surface": lambda data, **k: tc.lexis.surface(
        data, period="year", age="age", **k
    ),
    "tree.treemap": lambda data, **k: tc.tree.treemap(data, levels=["place"], **k),
}


def read_manual():
    """Return the plots that have each argument, and those that do not."""
    text = (ROOT / "docs/tables.rst").read_text("utf-8")
    common, header, body = re.search(
        r"All plots\s+below take ((?s:.*?))\.\n\n.*\n"
        r"   :header: Plot, (.*)\n\n((?:   .*\n)+)",
        text,
    ).groups()
    rows, found = (
        [line.strip().split(", ") for line in body.splitlines()],
        defaultdict(list),
    )
    assert [row[0].strip("`") for row in rows] == list(PLOTS)
    for plot, (_, *cells) in zip(PLOTS, rows, strict=True):
        for names, cell in zip(
            [common, *header.split(", ")], ["yes", *cells], strict=True
        ):
            for name in re.findall(r"``(\w+)``", names):
                found[name, {"yes": True, "no": False}[cell]].append(plot)
    return found


MANUAL = read_manual()


def having(argument):
    assert MANUAL[argument, True]
    return pytest.mark.parametrize("plot", MANUAL[argument, True])


def draw(plot, data=TABLE, **options):
    plt.close("all")
    return PLOTS[plot](data, **{"parts": PARTS, "key": False, **options})


def assert_shows(result, expected):
    """Check that the colors that are drawn are those *expected*, in any order."""
    drawn = np.concatenate([c.reshape(-1, 4) for c in results.read(result)[0]])
    misses = np.abs(drawn[drawn[:, 3] == 1, None, :3] - expected).max(axis=-1)
    assert misses.min(axis=0).max() < 3 / 255


def key_text(result):
    if isinstance(result, folium.Map):
        (key,) = [c for c in result._children.values() if c._name == "colorkey"]
        texts = re.findall(r">([^<>]+)</text>", json.loads(key.picture))
    else:
        texts = [text.get_text() for text in drawn_texts(result.figure)]
    return " ".join(" ".join(texts).split())


@pytest.mark.parametrize(
    ("argument", "plot"),
    [
        (name, plot)
        for (name, yes), plots in list(MANUAL.items())
        for plot in plots
        if not yes and (name, plot) != ("value", "tree.treemap")  # its tiles' areas
    ],
)
def test_an_argument_without_a_meaning_is_refused_in_our_words(argument, plot):
    with pytest.raises(
        TypeError, match=rf"^{argument}='age' is not an option here; \w"
    ):
        draw(plot, **{argument: "age"})
    assert not plt.get_fignums()


@having("parts")
def test_the_default_is_uncentered(plot):
    assert_shows(draw(plot), plain.colors(AMOUNTS))


@having("center")
def test_center_spread_and_breaks(plot):
    center = plain.center(AMOUNTS)
    assert_shows(draw(plot, center="mean"), plain.colors(AMOUNTS, center))
    expected = plain.colors(AMOUNTS, (1, 2, 3), 2, 7)
    assert_shows(draw(plot, center=(1, 2, 3), spread=2, breaks=7), expected)
    for name, value in ("center", "mean"), ("spread", 2), ("breaks", 4):
        with pytest.raises(ValueError, match=f"{name}={value!r} is short for norm="):
            draw(plot, norm=tc.TernaryNorm(), **{name: value})


@having("labels")
def test_labels(plot):
    text = key_text(draw(plot, key=True, labels={"farm": "Land"}))
    assert {"Land", "mill"} <= set(text.split())
    assert "farm" not in text
    with pytest.raises(ValueError, match=r"labels=.*only one"):
        draw(plot, labels=list("abc"), key_kws={"labels": list("abc")})


@having("group")
def test_a_long_table(plot):
    long = CLEAN.but(data=TABLE).long()
    options = {"group": "group", "value": "n", "groups": PARTS[:0:-1], "other": "Land"}
    assert_shows(
        draw(plot, long, parts=None, **options), plain.colors(AMOUNTS[:, ::-1])
    )


@having("group")
@pytest.mark.parametrize("total", ["whole", "All"])
def test_the_rest_of_a_long_tables_total(plot, total):
    table = TABLE.assign(whole=AMOUNTS.sum(axis=1), All=AMOUNTS.sum(axis=1))
    long = CLEAN.but(data=table, parts=["farm", "mill", "All"]).long()
    options = {"parts": None, "group": "group", "value": "n", "groups": PARTS[:2]}
    options |= {"total": total, "other": "Trade"}
    assert_shows(draw(plot, long, **options), plain.colors(AMOUNTS))
    assert "Trade" in key_text(draw(plot, long, key=True, **options))


@having("group")
def test_a_blank_among_groups_that_are_added_up(plot):
    table = TABLE.assign(shop=TABLE.shop - 5, dock=np.where(TABLE.index < 5, np.nan, 5))
    long, norm = (
        CLEAN.but(data=table, parts=[*PARTS, "dock"]).long(),
        tc.TernaryNorm("pooled"),
    )
    with pytest.warns(UserWarning, match="^5 of 12 .* missing.*'dock'"):
        draw(
            plot,
            long,
            parts=None,
            group="group",
            value="n",
            groups=PARTS[:2],
            norm=norm,
        )
    assert norm.center == pytest.approx(plain.close(AMOUNTS[5:].sum(axis=0)), 1e-4)


@having("total")
def test_total(plot):
    table = TABLE.assign(whole=AMOUNTS.sum(axis=1))
    rest = draw(plot, table, parts=PARTS[:2], total="whole", key=True)
    assert "among" not in key_text(rest)
    assert_shows(
        draw(plot, table, parts=PARTS[:2], total="whole"), plain.colors(AMOUNTS)
    )
    table["whole"] += PEOPLE
    assert "Shares among these three" in key_text(
        draw(plot, table, total="whole", key=True)
    )
    assert_shows(draw(plot, table, total="whole"), plain.colors(AMOUNTS))
    with pytest.raises(ValueError, match=r"^total.*50.*less than the sum"):
        draw(plot, total=50)


@having("before")
def test_before(plot):
    table = TABLE.assign(**dict(zip(EARLIER, (AMOUNTS / GROWTH).T, strict=True)))
    options = {"before": EARLIER[::-1]}
    assert_shows(draw(plot, table, spread=2, **options), plain.colors(GROWTH, spread=2))
    assert "×1" in key_text(draw(plot, table, key=True, **options))
    norm = tc.TernaryNorm(spread="auto")
    tc.colorize(GROWTH, norm)
    assert_shows(draw(plot, table, **options), plain.colors(GROWTH, spread=norm.spread))


@having("nodata")
def test_nodata(plot):
    table, norm = TABLE.copy(), tc.TernaryNorm("mean")
    table.loc[ROW, "mill"] = -9
    draw(plot, table, nodata=-9, norm=norm)
    assert norm.center == pytest.approx(plain.center(np.delete(AMOUNTS, ROW, 0)), 1e-4)


@having("weights")
def test_weights(plot):
    shares, table = plain.close(AMOUNTS), PERCENT.assign(people=PEOPLE)
    centers = {
        "pooled": np.average(shares, axis=0, weights=PEOPLE),
        "mean": np.exp(np.average(np.log(shares), axis=0, weights=PEOPLE)),
    }
    for rule, center in centers.items():
        result = draw(plot, table, center=rule, weights="people")
        assert_shows(result, plain.colors(AMOUNTS, center))
    with pytest.raises(ValueError, match="weights only count toward a learned center"):
        draw(plot, TABLE.assign(people=PEOPLE), weights="people")


@having("center")
@pytest.mark.parametrize("whole", [1, 100])
def test_a_pooled_center_of_shares_asks_for_weights(plot, whole):
    assert_shows(
        draw(plot, center="pooled"), plain.colors(AMOUNTS, AMOUNTS.sum(axis=0))
    )
    shares = (PERCENT[PARTS].round() * whole / 100).to_dict("series")
    with pytest.warns(UserWarning, match=r"center='pooled'.*weights=") as caught:
        draw(plot, TABLE.assign(**shares), center="pooled")
    assert len(caught) == 1


def test_rows_that_each_count_one_person_are_no_shares():
    norm = tc.TernaryNorm("pooled")
    tc.colorize(np.eye(3)[[0, 0, 1, 2]], norm)
    assert norm.center == pytest.approx([0.5, 0.25, 0.25])


@pytest.mark.parametrize("plot", ["hexbin", "scatterplot", "lexis.surface"])
def test_the_world_is_found_among_many_countries(plot):
    countries = RNG.integers(100, 9000, (12, 60))
    regions = countries.reshape(12, 4, 15).sum(axis=2)
    amounts = np.column_stack([countries, regions, countries.sum(axis=1)])
    names = [*(f"c{i}" for i in range(64)), "World"]
    wide = TABLE[["year", "age"]].assign(**dict(zip(names, amounts.T, strict=True)))
    long = wide.melt(["year", "age"], var_name="place", value_name="n")
    with pytest.warns(UserWarning, match="'World' equals half of the sum"):
        draw(plot, long, parts=None, group="place", value="n", groups=names[:2])


@having("fade")
def test_fade(plot):
    scale = plt.Normalize(0, PEOPLE.max())
    options = {"fade": ("people", scale)}
    if plot == "imshow":
        options = {"fade": (grid(PEOPLE).rename("people"), scale)}
    result = draw(plot, TABLE.assign(people=PEOPLE), **options)
    opacity = 0.12 + 0.88 * PEOPLE[:, None] / PEOPLE.max()
    expected = 1 - opacity * (1 - plain.colors(AMOUNTS))
    if plot == "webmap":
        drawn = to_rgba_array(results.web_colors(result))
    else:
        drawn = np.unique(render(result.figure).reshape(-1, 4), axis=0)
    assert (
        np.abs(drawn[:, None, :3] - expected).max(axis=-1).min(axis=0).max() < 3 / 255
    )
    shown = key_text(draw(plot, TABLE.assign(people=PEOPLE), key=True, **options))
    assert "people" in shown


@having("missing_hatch")
def test_missing_hatch(plot):
    table = TABLE.assign(mill=TABLE.mill.mask(TABLE.index == ROW), people=PEOPLE)
    options = {"value": "people"} if plot == "tree.treemap" else {}

    def picture(hatch):
        result = draw(plot, table, missing_hatch=hatch, **options)
        if plot == "webmap":
            return "<pattern" in result.get_root().render()
        return render(result.figure)

    assert np.array_equal(picture(None), picture(False))
    assert not np.array_equal(picture("xxxx"), picture(False))
    keyed = draw(plot, table, missing_hatch=True, key=True, **options)
    assert "No data" in key_text(keyed)
    with pytest.raises(ValueError, match="missing_hatch='red' is not a hatch"):
        draw(plot, table, missing_hatch="red")


@having("size")
def test_size(plot):
    result = draw(
        plot, TABLE.assign(people=PEOPLE), size="people", max_size=300, key=True
    )
    assert re.search(r"people( \d+k?){3}", key_text(result))


@pytest.mark.parametrize("call", [tc.colorize, tc.hex_colors, tc.classify])
def test_colors_without_a_plot_take_the_short_forms_too(call):
    norm = tc.TernaryNorm("mean", 2, 5)
    assert np.array_equal(
        call(AMOUNTS, center="mean", spread=2, breaks=5), call(AMOUNTS, norm)
    )
    with pytest.warns(UserWarning, match=r"center='pooled'.*norm.autoscale"):
        call(PERCENT[PARTS], center="pooled", breaks=5)
