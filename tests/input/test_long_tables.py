"""A long table gives what the wide one would, in every table plot."""

import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
import shapely
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.input import results
from tests.support import plain
from tests.support.figures import drawn_texts

pytestmark = pytest.mark.matrix

GROUPS = ["White", "Black", "Asian", "Native", "Mixed"]
COUNTS = np.random.default_rng(5).integers(10, 900, (6, 5))
WIDE = gpd.GeoDataFrame(
    pd.DataFrame(COUNTS, columns=GROUPS).assign(
        x=[0, 1, 2] * 2,
        y=[0] * 3 + [1] * 3,
        name=list("uvwxyz"),
        everyone=COUNTS.sum(axis=1) + np.arange(6) * 50,
    ),
    geometry=[shapely.box(x, y, x + 1, y + 1) for y in (0, 1) for x in (0, 1, 2)],
    crs=4326,
)
KEYS = ["x", "y", "name", "everyone", "geometry"]
LONG = WIDE.melt(KEYS, GROUPS, var_name="race", value_name="n")
TWO = {"White": "White", "Black": "Black"}
AMONG = "Shares among these three"

each_plot = pytest.mark.parametrize(
    "plot", [tc.scatterplot, tc.heatmap, tc.choropleth, tc.webmap]
)


def draw(plot, data, **options):
    plt.close("all")
    if "parts" not in options:
        options = {"group": "race", "value": "n", **options}
    if plot in (tc.scatterplot, tc.heatmap):
        options = {"x": "x", "y": "y", **options}
    return plot(data, **{"key": False, **options})


def shares(data, **options):
    return tc.decompose(
        draw(tc.scatterplot, data, **options).collections[0].get_array()
    )


def texts(ax):
    return {" ".join(text.get_text().split()) for text in drawn_texts(ax.figure)}


@each_plot
@pytest.mark.parametrize(
    ("long", "wide"),
    [
        ({"groups": GROUPS[:2]}, {"parts": TWO | {"Other": GROUPS[2:]}}),
        ({"groups": GROUPS[2::-1], "other": None}, {"parts": GROUPS[2::-1]}),
        (
            {"groups": {"A": GROUPS[3:], "B": "White"}},
            {"parts": [GROUPS[3:], "White", GROUPS[1:3]]},
        ),
        ({"groups": GROUPS[:2], "total": "everyone"}, {"parts": TWO}),
        ({"groups": GROUPS[:3], "total": "everyone"}, {"parts": GROUPS[:3]}),
    ],
)
@pytest.mark.parametrize(
    "options", [{}, {"center": "mean", "weights": "everyone", "fade": "everyone"}]
)
def test_it_is_drawn_as_the_wide_one(plot, long, wide, options):
    before = LONG.copy()
    actual = results.read(draw(plot, LONG, **long, **options))
    total = long.get("total")
    expected = results.read(draw(plot, WIDE, total=total, **wide, **options))
    results.assert_same(actual, expected)
    pd.testing.assert_frame_equal(LONG, before)


def test_the_shares_are_right_and_an_absent_group_is_zero():
    pooled = np.column_stack([COUNTS[:, :2], COUNTS[:, 2:].sum(axis=1)])
    pooled[5, 1] = 0
    rows = LONG.drop(index=11)
    assert_allclose(shares(rows, groups=GROUPS[:2]), plain.close(pooled), atol=1e-4)


def test_the_groups_keep_the_order_of_the_rows_or_of_a_categorical():
    three = LONG[:18]
    assert_allclose(shares(three), plain.close(COUNTS[:, :3]), atol=1e-4)
    turned = three.astype({"race": pd.CategoricalDtype(GROUPS[::-1])})
    assert_allclose(shares(turned), plain.close(COUNTS[:, 2::-1]), atol=1e-4)


def test_a_group_may_be_the_total():
    whole = WIDE.assign(Total=WIDE.everyone).melt(KEYS, var_name="race", value_name="n")
    rest = WIDE.everyone - COUNTS[:, :2].sum(axis=1)
    found = shares(whole, groups=GROUPS[:2], total="Total")
    assert_allclose(found, plain.close(np.c_[COUNTS[:, :2], rest]), atol=1e-4)
    with pytest.warns(UserWarning, match="'Total'"):
        shares(whole, groups=GROUPS[:2])


@pytest.mark.parametrize(
    ("options", "among"),
    [
        ({"groups": GROUPS[:2]}, False),
        ({"groups": GROUPS[:2], "total": "everyone"}, False),
        ({"groups": GROUPS[:3], "other": None}, True),
        ({"groups": GROUPS[:3], "total": "everyone"}, True),
    ],
)
def test_the_key_tells_of_groups_that_are_left_out(options, among):
    assert (AMONG in texts(draw(tc.heatmap, LONG, key=True, **options))) == among


def test_a_change_from_a_column_of_earlier_amounts():
    growth = np.random.default_rng(0).uniform(0.5, 2, (3, 6))
    rows = LONG[:18].assign(earlier=LONG.n[:18] / growth.ravel())
    assert_allclose(shares(rows, before="earlier"), plain.close(growth.T), atol=1e-4)


def test_rows_are_counted_without_a_value():
    people = LONG[:18].loc[np.repeat(range(18), LONG.n[:18] // 10)]
    found = shares(people, value=None)
    assert_allclose(found, plain.close(COUNTS[:, :3] // 10), atol=1e-4)
    with pytest.warns(UserWarning, match="rows are counted.*value="):
        shares(LONG[:18], value=None)


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        (True, COUNTS.sum(axis=1)),
        ("n", COUNTS.sum(axis=1)),
        ("everyone", WIDE.everyone),
        (LONG.everyone[::-1], WIDE.everyone),
    ],
)
def test_an_amount_is_summed_unless_it_repeats(size, expected):
    ax = draw(tc.scatterplot, LONG, groups=GROUPS[:2], size=size, max_size=100)
    sizes = np.sort(expected)[::-1]
    assert_allclose(ax.collections[0].get_sizes(), 100 * sizes / sizes[0])


def test_places_that_never_gather_two_groups_draw_a_warning():
    with pytest.warns(UserWarning, match="No two rows of data agree in 'x' and 'y'"):
        shares(LONG[:18].assign(y=range(18)))


def test_a_place_that_is_the_total_of_the_others_draws_a_warning():
    sums = LONG[:18].groupby("race", sort=False).n.sum().reset_index()
    rows = pd.concat([LONG[:18], sums.assign(x=9, y=9, name="Total")])
    with pytest.warns(UserWarning, match=r"'Total'.*sum of the other"):
        shares(rows)


def test_a_point_is_one_place_however_its_position_is_written():
    rows = LONG[:18].assign(x=["0", "1", "2"] * 2 + ["0,0", "1,0", "2,0"] * 4)
    assert_allclose(shares(rows), plain.close(COUNTS[:, :3]), atol=1e-4)


def test_a_point_without_a_position_is_left_out_but_a_part_of_one_is_refused():
    rows = LONG[:18].assign(y=LONG.y.astype(float).mask(LONG.name == "u", np.inf))
    with pytest.warns(UserWarning, match=r"'y' is empty in row 0. In all, 3 rows"):
        assert_allclose(shares(rows), plain.close(COUNTS[1:, :3]), atol=1e-4)
    merged = LONG[:18].assign(y=LONG.y.where(LONG.race == "White"))
    with pytest.raises(ValueError, match=r"'y' is empty in row 6.*ffill"):
        shares(merged)


def test_keywords_with_a_value_for_each_row():
    ax = draw(tc.scatterplot, LONG[:18], s=LONG.everyone[:18] / 100)
    assert_allclose(ax.collections[0].get_sizes(), WIDE.everyone / 100)


def test_shapes_are_equal_wherever_a_ring_starts_and_lines_have_a_direction():
    squares = WIDE.geometry
    rows = LONG[:18].set_geometry([*squares, *squares.reverse(), *squares.normalize()])
    regions = draw(tc.choropleth, rows.rename_geometry("shape")).collections[0]
    found = tc.decompose(regions.get_array())
    assert_allclose(found, plain.close(COUNTS[:, :3]), atol=1e-4)
    line = shapely.LineString([(0, 0), (1, 1)])
    flows = LONG[:18][LONG.y[:18] + LONG.x[:18] // 2 == 0]
    flows = flows.set_geometry([line, line.reverse()] * 3)
    assert len(draw(tc.choropleth, flows, size=True).collections[0].get_array()) == 2


def test_a_web_map_names_each_place():
    page = draw(tc.webmap, LONG, groups=GROUPS[:2]).get_root().render()
    white = COUNTS[1, 0] / COUNTS[1].sum()
    assert rf"\u003cb\u003ev\u003c/b\u003e\u003cbr\u003eWhite: {white:.1%}" in page


@pytest.mark.parametrize("plot", [tc.scatterplot, tc.heatmap, tc.choropleth])
def test_panels(plot):
    years = pd.concat([LONG.assign(year=1), LONG.assign(year=2, n=LONG.n.values[::-1])])
    options = {} if plot is tc.choropleth else {"x": "x", "y": "y"}
    axes = tc.facet(
        plot, years, col="year", group="race", value="n", groups=GROUPS[:2], **options
    )
    for ax, counts in zip(axes.flat, [COUNTS, COUNTS[::-1, ::-1]], strict=True):
        found = tc.decompose(ax.collections[0].get_array()).reshape(6, 3)
        assert_allclose(found[:, :2], plain.close(counts)[:, :2], atol=1e-4)
    with pytest.raises(
        ValueError, match=r"2 rows for the cell.*differ in 'year'.*facet"
    ):
        draw(plot, years, groups=GROUPS[:2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, r"'race' holds 5 groups.*groups="),
        ({"groups": GROUPS[:3]}, "gives 4 groups.*other=None"),
        ({"groups": ["White", "Blak"]}, "'Blak'.*mean 'Black'"),
        ({"parts": GROUPS[:3], "group": "race"}, "pass one"),
        ({"groups": GROUPS[:2], "other": "Black"}, "rest joins the group 'Black'"),
        ({"group": None}, "pass one"),
        ({"parts": ["x", "y", "n"], "value": "n"}, "value='n' goes with group="),
        (
            {"groups": GROUPS[:2], "before": ["a", "b"]},
            r"before=\['a', 'b'\].*one column",
        ),
        ({"groups": GROUPS[:2], "total": "n"}, "total='n' differs"),
        ({"groups": GROUPS[:2], "total": 100}, "total=100 is 100 in row 0"),
        ({"groups": GROUPS[:2], "total": "all"}, "total='all' is not a column"),
    ],
)
def test_errors(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        draw(tc.choropleth, LONG, **options)
    assert not plt.get_fignums()


def test_rows_without_a_shape_are_left_out_with_a_warning():
    rows = LONG[:18].copy()
    rows.loc[rows.name == "u", "geometry"] = None
    with pytest.warns(
        UserWarning, match=r"'geometry' is empty in row 0. In all, 3 rows"
    ):
        assert len(draw(tc.choropleth, rows).collections[0].get_array()) == 5
    draw(tc.choropleth, rows.assign(n=rows.n.mask(rows.name == "u", 0)))


@each_plot
@pytest.mark.parametrize("form", ["wide", "long", "polars"])
def test_a_blank_in_a_sum_gives_the_count_and_the_line_that_settles_it(plot, form):
    counts = COUNTS.astype(float)
    counts[:3, 3], counts[2:4, 4], counts[5] = np.nan, np.nan, np.nan
    data = WIDE.assign(**dict(zip(GROUPS, counts.T, strict=True)))
    options = {"parts": TWO | {"Other": GROUPS[2:]}}
    if form == "long":
        data = data.melt(KEYS, GROUPS, var_name="race", value_name="n")
        options = {"groups": GROUPS[:2]}
    elif form == "polars":
        shapes = pl.Series(list(data.geometry), dtype=pl.Object)
        data = pl.from_pandas(pd.DataFrame(data[["x", "y", *GROUPS]]))
        data = data.with_columns(geometry=shapes)
    with pytest.warns(UserWarning, match="^4 of 6 .*'Native', 'Mixed'") as caught:
        draw(plot, data, **options)
    scope, norm = {"data": data, "pl": pl}, tc.TernaryNorm("pooled")
    exec(str(caught[0].message).split("there: ")[1], scope)
    draw(plot, scope["data"], norm=norm, **options)
    sums = np.nansum(counts, axis=0)
    assert_allclose(norm.center[:2], sums[:2] / sums.sum(), rtol=1e-5)


def test_a_pooled_center_of_nothing_but_blanks_is_no_error():
    with pytest.warns(UserWarning, match="6 of 6 rows"):
        ax = draw(
            tc.choropleth,
            WIDE.assign(Mixed=np.nan),
            parts=TWO | {"Other": GROUPS[2:]},
            center="pooled",
            key=True,
        )
    assert "No data" in texts(ax)


def by_age(names, amounts=(147, 702, 225, 75)):
    return pd.DataFrame({"x": 1, "y": 2, "age": names, "n": amounts})


def by_group(plot, table, **options):
    if plot is tc.lexis.surface:
        options |= {"period": "x", "age": "y", "period_width": 1, "age_width": 1}
    else:
        options |= {"x": "x", "y": "y"}
    return plot(table, **{"group": "age", "value": "n", "key": False, **options})


@pytest.mark.parametrize("plot", [tc.scatterplot, tc.hexbin, tc.lexis.surface])
@pytest.mark.parametrize(
    "names",
    [["0-14", "15-64", "65+", "80+"], ["Y_LT15", "Y15-64", "Y_GE65", "Y_GE80"]],
)
def test_groups_that_are_added_up_do_not_overlap(plot, names):
    table = by_age(names)
    for groups in names[:2], {"Y": names[0], "W": names[1], "O": names[2:]}:
        with pytest.warns(UserWarning, match="ranges that overlap") as caught:
            by_group(plot, table, groups=groups)
        assert f"groups {names[2]!r} and {names[3]!r}" in str(caught[0].message)
    by_group(plot, table, groups=names[:3], other=None)
    by_group(plot, table, groups=names[:2], total=1074)


@pytest.mark.parametrize("plot", [tc.scatterplot, tc.hexbin])
def test_ranges_that_touch_or_whose_rows_are_counted_do_not_overlap(plot):
    names = ["0-15", "15-65", "65-80", "80+"]
    by_group(plot, by_age(names), groups=names[:2])
    scores = ["0-1", "0-2", "0-3", "1-2"]
    table = by_age([*scores, "0-1"], 1)
    by_group(plot, table, groups=scores[:2], value=None)


@pytest.mark.parametrize("plot", [tc.scatterplot, tc.hexbin, tc.lexis.surface])
def test_the_errors_for_a_group_of_totals_offer_total(plot):
    names = ["Y_LT15", "Y15-64", "Y_GE65", "TOTAL"]
    table = by_age(names, [147, 702, 225, 1074])
    for groups in None, names[:2]:
        with pytest.raises(ValueError, match="pass total='TOTAL'"):
            by_group(plot, table, groups=groups)
        by_group(plot, table, groups=groups, total="TOTAL")


def test_two_rows_for_one_shape_are_called_by_its_name():
    table = pd.concat([LONG, LONG[2:3]], ignore_index=True)
    table.insert(0, "country", "US")
    with pytest.raises(ValueError, match=r"cell name='w' \(geometry='as in row 2'\)"):
        draw(tc.choropleth, table)
