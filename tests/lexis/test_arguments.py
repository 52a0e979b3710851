"""The arguments that the Lexis plots share with the other plots."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.lexis.tables import AGES, CAUSES, COUNTS, CUBE, LONG, NAMES, PLOTS, YEARS
from tests.support import plain
from tests.support.figures import colors_at, drawn_texts, render

pytestmark = pytest.mark.matrix

PLACE = {"period": "year", "age": "age"}
DIMS = {**PLACE, "group": "cause"}
ARRAY = {"period": YEARS, "age": AGES, "group": CAUSES}
RNG = np.random.default_rng(3)
EARLIER = RNG.integers(1, 99, COUNTS.shape) / 2
PEOPLE = RNG.integers(200, 900, COUNTS.shape[:2]).astype(float)
PEOPLE_THEN = RNG.integers(200, 900, COUNTS.shape[:2]).astype(float)
TALL = LONG.assign(
    old=EARLIER.ravel(), people=PEOPLE.repeat(3), then=PEOPLE_THEN.repeat(3)
)
TWO = TALL[TALL.cause != "c"]
WIDE = TALL[::3].drop(columns=["cause", "n", "old"])
WIDE[[*CAUSES, "a0", "b0", "c0"]] = np.dstack([COUNTS, EARLIER]).reshape(-1, 6)
WITH_TOTAL = pd.concat(
    [TALL, TALL[::3].assign(cause="Total", n=PEOPLE.ravel(), old=PEOPLE_THEN.ravel())]
)
LABELED = CUBE.assign_coords(people=(("age", "year"), PEOPLE))


def surface(data, **options):
    return tc.lexis.surface(data, **options, ax=plt.figure().gca()).collections[0]


def shares(mesh):
    return tc.decompose(mesh.get_array())


def texts(artist):
    return " ".join(" ".join(t.get_text() for t in drawn_texts(artist.figure)).split())


def with_rest(amounts, totals):
    return np.dstack([amounts, totals - amounts.sum(axis=-1)])


def test_short_forms():
    mesh = surface(
        WIDE, **PLACE, parts=CAUSES, center="mean", spread=2, breaks=4, labels=[*"XYZ"]
    )
    assert_allclose(mesh.norm.center, plain.center(COUNTS.reshape(-1, 3)), rtol=1e-5)
    assert (mesh.norm.spread, mesh.norm.breaks) == (2, 4)
    assert mesh.colorkey.ax.get_rlabel() == "Z"
    with pytest.raises(ValueError, match="center='mean' is short for"):
        surface(LONG, **NAMES, center="mean", norm=tc.TernaryNorm())


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    "parts", [["a", ["b", "a0"], "c"], {"a": "a", "b + a0": ["b", "a0"], "c": "c"}]
)
def test_parts(plot, parts):
    summed = WIDE.assign(**{"b + a0": WIDE.b + WIDE.a0})
    pictures = []
    for table, options in (
        (WIDE, {"parts": parts}),
        (summed, {"value": ["a", "b + a0", "c"]}),
    ):
        plt.figure()
        pictures.append(render(np.ravel(plot(table, **PLACE, **options))[0].figure))
    np.testing.assert_array_equal(*pictures)


@pytest.mark.parametrize(
    ("data", "options", "totals"),
    [
        (WIDE, {**PLACE, "parts": ["a", "b"], "total": "people"}, PEOPLE),
        (WIDE, {**PLACE, "value": ["a", "b"], "total": 500}, 500),
        (
            WIDE,
            {**PLACE, "parts": CAUSES, "groups": [*"ab"], "total": "people"},
            PEOPLE,
        ),
        (TWO, {**NAMES, "total": "people"}, PEOPLE),
        (TWO, {**NAMES, "total": 500}, 500),
        (pd.concat([TWO] * 2), {**NAMES, "total": 500, "sum_duplicates": True}, 500),
        (TALL, {**NAMES, "groups": ["a", "b"], "total": "people"}, PEOPLE),
        (WITH_TOTAL, {**NAMES, "groups": ["a", "b"], "total": "Total"}, PEOPLE),
        (WITH_TOTAL.query("cause != 'c'"), {**NAMES, "total": "Total"}, PEOPLE),
        (LABELED[..., :2], {**DIMS, "total": "people"}, PEOPLE),
        (CUBE[..., :2], {**DIMS, "total": LABELED.people[::-1].T}, PEOPLE),
        (COUNTS, {**ARRAY, "groups": ["a", "b"], "total": PEOPLE}, PEOPLE),
        (np.dstack([COUNTS[..., :2], PEOPLE]), {**ARRAY, "total": "c"}, PEOPLE),
    ],
)
def test_the_rest_of_a_total_is_the_third_group(data, options, totals):
    mesh = surface(data, **options)
    expected = plain.close(with_rest(COUNTS[..., :2], totals))
    assert_allclose(shares(mesh), expected, rtol=1e-5)
    assert mesh.colorkey.ax.get_rlabel() == "Other"
    assert "among" not in texts(mesh)


def test_the_rest_takes_the_place_and_the_name_that_it_is_given():
    mesh = surface(
        TALL, **NAMES, groups=["b", "Alive", "a"], other="Alive", total="people"
    )
    expected = plain.close(with_rest(COUNTS[..., :2], PEOPLE))[..., [1, 2, 0]]
    assert_allclose(shares(mesh), expected, rtol=1e-5)
    assert mesh.colorkey.ax.get_llabel() == "Alive"


PERCENT = 100 * COUNTS / PEOPLE[..., None]


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (WIDE, {**PLACE, "parts": CAUSES, "total": "people"}),
        (TALL, {**NAMES, "total": "people"}),
        (WITH_TOTAL, {**NAMES, "total": "Total"}),
        (WITH_TOTAL, {**NAMES, "groups": CAUSES, "other": None}),
        (COUNTS, {**ARRAY, "total": 500}),
        (LONG.assign(percent=PERCENT.ravel()), {**NAMES, "value": "percent"}),
        (CUBE.copy(data=PERCENT).rename("percent"), DIMS),
        (
            WIDE.assign(**{f"{c} %": 100 * WIDE[c] / WIDE.people for c in CAUSES}),
            {**PLACE, "value": ["a %", "b %", "c %"]},
        ),
    ],
)
def test_three_groups_of_a_larger_whole(data, options):
    mesh = surface(data, **options)
    assert_allclose(shares(mesh), plain.close(COUNTS), rtol=1e-5)
    assert "among these three" in texts(mesh)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (WIDE, {**PLACE, "parts": CAUSES, "total": "people"}),
        (WITH_TOTAL, {**NAMES, "total": "Total"}),
        (COUNTS, {**ARRAY, "total": PEOPLE}),
    ],
)
def test_a_total_in_the_plots_of_many_groups(data, options):
    expected = plain.close(with_rest(COUNTS, PEOPLE))
    panels = tc.lexis.small_multiples(data, **options)
    assert [ax.get_title() for ax in panels] == [*CAUSES, "Other"]
    found = np.dstack([ax.collections[0].get_array() for ax in panels])
    assert_allclose(found, expected)
    assert len(tc.lexis.small_multiples(data, **options, other=None)) == 3
    (alone,) = tc.lexis.small_multiples(data, **options, groups="b")
    assert_allclose(alone.collections[0].get_array(), expected[..., 1])

    ax = tc.lexis.dominance(data, **options, ax=plt.figure().gca())
    render(ax.figure)
    colors = tc.DominanceScale([*CAUSES, "Other"]).colorize(expected)
    assert_allclose(ax.collections[0].get_facecolor(), colors.reshape(-1, 4))
    ax = tc.lexis.agewise_area(data, **options, ax=plt.figure().gca())
    x, y = ax.collections[3].get_paths()[0].vertices.T
    assert np.ptp(y[x == 2000.5]) == pytest.approx(0.9 * expected[0, 0, 3])


@pytest.mark.parametrize(
    ("data", "options", "rest"),
    [
        (WIDE, {**PLACE, "parts": CAUSES, "before": ["b0", "c0", "a0"]}, False),
        (TALL[::-1], {**NAMES, "groups": CAUSES, "before": "old"}, False),
        (COUNTS, {**ARRAY, "before": EARLIER}, False),
        (CUBE, {**DIMS, "before": CUBE.copy(data=EARLIER).T[::-1]}, False),
        (
            WIDE,
            {
                **PLACE,
                "parts": [*"ab"],
                "before": ["a0", "b0"],
                "total": ("people", "then"),
            },
            True,
        ),
        (TWO, {**NAMES, "before": "old", "total": ("people", "then")}, True),
        (
            WITH_TOTAL,
            {**NAMES, "groups": [*"ab"], "before": "old", "total": "Total"},
            True,
        ),
        (
            COUNTS,
            {
                **ARRAY,
                "groups": [*"ab"],
                "before": EARLIER,
                "total": (PEOPLE, PEOPLE_THEN),
            },
            True,
        ),
    ],
)
def test_change(data, options, rest):
    now, then = COUNTS, EARLIER
    if rest:
        now, then = (
            with_rest(now[..., :2], PEOPLE),
            with_rest(then[..., :2], PEOPLE_THEN),
        )
    mesh = surface(data, **options)
    assert_allclose(shares(mesh), plain.close(now / then), rtol=1e-5)
    assert "×" in texts(mesh)


SHARES = 100 * plain.close(COUNTS)
IN_PERCENT = [
    (
        WIDE.assign(**dict(zip(CAUSES, SHARES.reshape(-1, 3).T, strict=True))),
        {**PLACE, "parts": CAUSES},
        "people",
    ),
    (TALL.assign(n=SHARES.ravel()), NAMES, "people"),
    (TALL.assign(n=SHARES.ravel()), NAMES, TALL.people[::-1]),
    (SHARES, ARRAY, PEOPLE),
    (LABELED.copy(data=SHARES), DIMS, "people"),
    (CUBE.copy(data=SHARES), DIMS, LABELED.people.T[::-1]),
    (CUBE.copy(data=SHARES).to_dataset(), NAMES, LABELED.people.T[::-1]),
]


@pytest.mark.parametrize(("data", "options", "weights"), IN_PERCENT)
def test_percentages_need_weights_to_be_pooled(data, options, weights):
    with pytest.warns(UserWarning, match="weights="):
        surface(data, **options, center="pooled", key=False)
    mesh = surface(data, **options, center="pooled", weights=weights, key=False)
    expected = plain.close((SHARES * PEOPLE[..., None]).sum(axis=(0, 1)))
    assert_allclose(mesh.norm.center, expected, rtol=1e-5)


def test_three_of_many_percentages_are_percentages_too():
    four = 100 * plain.close(with_rest(COUNTS, PEOPLE))
    options = {**ARRAY, "group": [*"abcd"], "groups": CAUSES, "other": None}
    with pytest.warns(UserWarning, match="weights="):
        surface(four, **options, center="pooled", key=False)


def test_groups_that_are_left_out_add_no_weight():
    options = {"groups": CAUSES, "other": None, "center": "pooled", "key": False}
    mesh = surface(WITH_TOTAL, **NAMES, **options, weights="n")
    assert_allclose(mesh.norm.center, plain.close(COUNTS.sum(axis=(0, 1))), rtol=1e-5)


def test_weights_are_broadcast_by_name():
    weights = LABELED.people.isel(year=0, drop=True)
    mesh = surface(CUBE, **DIMS, center="pooled", weights=weights, key=False)
    expected = plain.close((SHARES * PEOPLE[:, :1, None]).sum(axis=(0, 1)))
    assert_allclose(mesh.norm.center, expected, rtol=1e-5)


def with_first(value):
    """Return each form of the data, with *value* for the first cell's last group."""
    counts = COUNTS.copy()
    counts[0, 0, 2] = value
    return [
        (WIDE.assign(c=counts[..., 2].ravel()), {**PLACE, "parts": CAUSES}),
        (LONG.assign(n=counts.ravel()), NAMES),
        (CUBE.copy(data=counts), DIMS),
        (counts, ARRAY),
    ]


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(("data", "options"), with_first(-99))
def test_nodata_and_its_hatch(plot, data, options):
    for hatch in None, "xxxx":
        plt.figure()
        axes = plot(data, **options, nodata=-99, missing_hatch=hatch, grid=False)
        ax = np.ravel(axes)[0]
        found = colors_at(ax, [(x, 0.5) for x in np.linspace(2000.2, 2000.8, 40)])
        assert (np.min(found) < 0.9) == bool(hatch)
        assert np.median(found) > 0.5
        if hatch and plot is not tc.lexis.small_multiples:
            assert "No data" in texts(ax)


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(("data", "options"), with_first(np.nan))
def test_a_blank_in_a_sum_is_noticed(plot, data, options):
    total = {"total": 500} if plot is tc.lexis.surface else {}
    with pytest.warns(UserWarning, match=r"1 of 12 .* blanks in .*: 'c'"):
        plot(data, **options, groups={"A": "a", "B": ["b", "c"]}, **total, key=False)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (TALL, {**NAMES, "parts": CAUSES}, "group='cause' and parts="),
        (CUBE, {**PLACE, "parts": CAUSES}, "parts=.* is not an option here.*groups="),
        (WIDE, {**PLACE, "parts": ["a", "b", "x"]}, "parts='x' is not a column"),
        (TWO, {**NAMES, "total": "peple"}, "total='peple'.*Did you mean 'people'"),
        (TWO, {**NAMES, "total": "old"}, "total='old' is both.*Repeat the whole"),
        (TWO, {**NAMES, "total": 20}, r"total=20 is 20 in period 200\d at age"),
        (TWO, {**NAMES, "total": -1}, "total=-1 is not a total"),
        (TALL, {**NAMES, "groups": [*"ab"], "total": "a"}, "'a' is among the groups"),
        (TWO, {**NAMES, "total": "people", "before": "old"}, "a total for each date"),
        (TALL, {**NAMES, "weights": "people"}, "only count toward a learned center"),
        (TALL, {**NAMES, "weights": [1, 2], "center": "mean"}, "data has 36 rows"),
        (COUNTS, {**ARRAY, "weights": PEOPLE.T}, r"weights=.*shape \(4, 3\)"),
        (CUBE, {**DIMS, "weights": LABELED.people[1:]}, "weights lacks some"),
        (COUNTS, {**ARRAY, "before": "old"}, r"before='old'.*\(4, 3, 3\)"),
        (
            COUNTS,
            {**ARRAY, "before": with_first(0)[-1][0]},
            "before is zero for 'c' in period 2000 at age 0",
        ),
    ],
)
def test_errors(data, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tc.lexis.surface(data, **options)
    assert not plt.get_fignums()


@pytest.mark.parametrize("plot", PLOTS)
def test_what_has_no_meaning_is_refused_in_our_words(plot):
    names = ["size", "max_size"]
    if plot is not tc.lexis.surface:
        names += ["before", "weights", "fade", "center", "spread", "breaks", "labels"]
    for name in names:
        with pytest.raises(TypeError, match=f"{name}='n' is not an option here; "):
            plot(LONG, **NAMES, **{name: "n"})


HUGE = range(10**12)


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize("name", ["period", "age", "group", "groups", "value", "parts"])
def test_endless_lists_are_refused_unread(plot, name):
    with pytest.raises(ValueError, match=r"1,?000,?000,?000,?000"):
        plot(COUNTS, **{**ARRAY, name: HUGE})


@pytest.mark.parametrize(
    "call",
    [
        lambda: tc.DominanceScale(HUGE),
        lambda: tc.DominanceScale(CAUSES, bins=HUGE),
        lambda: tc.lexis.dominance(COUNTS, **ARRAY, bins=np.linspace(0, 1, 10**5)),
        lambda: tc.lexis.small_multiples(COUNTS, **ARRAY, bins=HUGE),
        lambda: tc.lexis.surface(COUNTS, **ARRAY, age_width=HUGE),
        lambda: tc.lexis.surface(LONG, **NAMES, period_width=HUGE),
        lambda: tc.lexis.surface(LONG[:3], **NAMES, period_width=1e300),
    ],
)
def test_limits(call):
    with pytest.raises(ValueError, match="limit"):
        call()


def test_col_wrap_stops_at_the_number_of_groups():
    panels = tc.lexis.small_multiples(COUNTS, **ARRAY, col_wrap=10**6)
    assert panels[0].get_gridspec().get_geometry() == (1, 3)
