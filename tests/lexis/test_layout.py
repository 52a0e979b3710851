"""Age groups that change between years, and periods that change between ages."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.colors import Normalize
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.lexis.tables import CAUSES, PLOTS, cell, is_outlined, with_groups
from tests.support import plain
from tests.support.figures import colors_at

pytestmark = pytest.mark.matrix

OLD, NEW = [0, 15, 45, 65, 85], [0, 15, 45, 50, 55, 60, 65, 70, 85]
TABLE = with_groups({2000: OLD, 2001: OLD, 2002: NEW, 2003: NEW})
COUNTS = TABLE[CAUSES].to_numpy()
LONG = TABLE.melt(["year", "age", "width", "label"], var_name="cause", value_name="n")
CUBE = LONG.set_index(["label", "year", "cause"]).n.to_xarray()
NUMBERED = LONG.set_index(["age", "year", "cause"]).to_xarray().set_coords("width")
WIDE = {"period": "year", "parts": CAUSES}
BY_GROUP = {"period": "year", "group": "cause"}


def points(row):
    """Return a place near each end of a row's ages."""
    return [(row.year + 0.5, row.age + x) for x in (0.1, row.width - 0.1)]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (TABLE, {**WIDE, "age": "label"}),
        (TABLE[::-1], {**WIDE, "age": "age", "age_width": "width"}),
        (pl.from_pandas(TABLE), {**WIDE, "age": "age", "age_width": "width"}),
        (TABLE, {**WIDE, "age": "label", "age_width": TABLE.width[::-1]}),
        (LONG, {**BY_GROUP, "age": "label", "value": "n"}),
        (LONG, {**BY_GROUP, "age": "age", "value": "n", "age_width": "width"}),
        (CUBE, {**BY_GROUP, "age": "label"}),
        (CUBE.fillna(0).to_series(), {**BY_GROUP, "age": "label"}),
        (
            NUMBERED.n.assign_coords(width=NUMBERED.width.max("cause")),
            {**BY_GROUP, "age": "age", "age_width": "width"},
        ),
    ],
)
def test_each_row_is_as_wide_as_it_says_and_counts_once(table, options):
    fade = Normalize(0, 300)
    ax = tc.lexis.surface(table, **options, center="pooled", fade=fade, key=False)
    mesh = ax.collections[0]
    assert mesh.get_coordinates()[:, 0, 1].tolist() == NEW
    assert_allclose(mesh.norm.center, plain.close(COUNTS.sum(axis=0)), rtol=1e-5)
    for row, counts in zip(TABLE.itertuples(), COUNTS, strict=True):
        for year, age in points(row):
            found = tc.decompose(cell(ax, year, age))
            assert_allclose(found, plain.close(counts), rtol=1e-5)
            alpha = mesh.get_alpha()[np.searchsorted(NEW, age) - 1, row.year - 2000]
            assert alpha == pytest.approx(0.12 + 0.88 * counts.sum() / 300)


def test_the_mean_the_fades_scale_and_the_keys_points_are_those_of_the_rows():
    options = {"fade": True, "key_kws": {"show_data": True}}
    ax = tc.lexis.surface(TABLE, **WIDE, age="label", center="mean", **options)
    ours = ax.collections[0]
    ax = plt.figure().gca()
    tc.scatterplot(TABLE, x="year", y="age", parts=CAUSES, ax=ax, **options)
    assert_allclose(ours.norm.center, plain.center(COUNTS), rtol=1e-5)
    alphas = [np.unique(a.get_alpha().round(9)) for a in (ours, ax.collections[0])]
    assert_allclose(*alphas)
    ours.figure.canvas.draw()
    counts = [len(item.get_offsets()) for item in ours.colorkey.ax.collections]
    assert max(counts) == len(TABLE)


def test_the_other_plots():
    names = {**WIDE, "age": "label", "grid": False}
    largest = tc.lexis.dominance(TABLE, **names)
    panels = tc.lexis.small_multiples(TABLE, **names)
    colors = tc.DominanceScale(CAUSES).colorize(COUNTS)
    for row, shares, color in zip(
        TABLE.itertuples(), plain.close(COUNTS), colors, strict=True
    ):
        for year, age in points(row):
            mesh = largest.collections[0]
            assert_allclose(mesh.to_rgba(cell(largest, year, age)), color)
            assert_allclose([cell(ax, year, age) for ax in panels], shares)
            assert is_outlined(panels[shares.argmax()], year, age)

    ax = tc.lexis.agewise_area(TABLE, **names, ax=plt.figure().gca())
    (wide,) = plain.close(TABLE.query("year == 2000 and age == 45")[CAUSES].to_numpy())
    for areas, share in zip(ax.collections, wide, strict=True):
        for path in areas.get_paths()[2:6]:  # 45-49 to 60-64
            x, y = path.vertices.T
            assert np.ptp(y[x == 2000.5]) == pytest.approx(0.9 * share)


@pytest.mark.parametrize("plot", PLOTS)
def test_panels_may_have_their_own_groups(plot):
    table = TABLE.assign(land=TABLE.year // 2002, year=2000 + TABLE.year % 2)
    one = {"groups": "a"} if plot is tc.lexis.small_multiples else {}
    axes = tc.facet(plot, table, col="land", **WIDE, age="label", grid=False, **one)
    y = 4.05 if plot is tc.lexis.agewise_area else 57
    for ax in axes.flat:
        assert np.min(colors_at(ax, (2000.5, y))) < 0.97
    if plot is tc.lexis.surface:
        for row, counts in zip(table.itertuples(), COUNTS, strict=True):
            found = tc.decompose(cell(axes[0, row.land], *points(row)[1]))
            assert_allclose(found, plain.close(counts), rtol=1e-5)


@pytest.mark.parametrize("end", ["+", "-", " and over"])
def test_an_open_group_reaches_as_high_as_those_of_other_years(end):
    ages = ["80-84", f"85{end}", "80-84", "85-89", "90-99", f"100{end}"]
    table = {"year": [2000] * 2 + [2001] * 4, "age": ages, "a": range(1, 7)}
    table |= {"b": [1] * 6, "c": [1] * 6}
    ax = tc.lexis.surface(table, **WIDE, age="age", key=False)
    assert ax.get_ylim() == (80, 110)
    found = tc.decompose([cell(ax, 2000, 86), cell(ax, 2000, 109), cell(ax, 2001, 109)])
    assert_allclose(found[:, 0], [2 / 4, 2 / 4, 6 / 8], rtol=1e-5)


def test_a_label_is_read_among_those_of_its_own_year():
    ages = ["0-4", "5-9", *map(str, range(10))]  # "4" does not make "0-4" end at 4
    table = pd.DataFrame({"year": [2000] * 2 + [2001] * 10, "age": ages})
    ax = tc.lexis.dominance(table.assign(a=1, b=2, c=3), **WIDE, age="age")
    assert ax.collections[0].get_array().count() == 20


@pytest.mark.parametrize(
    "options", [{"period": "label"}, {"period": "start", "period_width": "width"}]
)
def test_periods_that_change_between_ages(options):
    years = {0: range(1990, 2001), 1: [1990, 1995, 2000]}
    table = with_groups(years).rename(columns={"age": "start", "year": "age"})
    names = {**options, "age": "age", "parts": CAUSES}
    ax = tc.lexis.surface(table, **names, center="pooled", key=False)
    counts = table[CAUSES].to_numpy()
    assert_allclose(
        ax.collections[0].norm.center, plain.close(counts.sum(axis=0)), rtol=1e-5
    )
    found = tc.decompose([cell(ax, year, 1) for year in range(1990, 2000)])
    assert_allclose(found, plain.close(counts[-2:]).repeat(5, axis=0), rtol=1e-5)
    strips = tc.lexis.agewise_area(table, **names, ax=plt.figure().gca())
    x = strips.collections[0].get_paths()[1].vertices[:, 0]
    assert np.unique(x).tolist() == [1990, 1992.5, 1997.5, 2000]


def added(**row):
    return pd.concat([TABLE, TABLE[-1:].assign(**row)], ignore_index=True)


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (
            added(label="45-64"),
            {},
            "'45-64' and '45-49', which overlap where year=2003",
        ),
        (
            added(year=2000, label="50-54"),
            {},
            "year=2000.*'45-64'.*'50-54'|'50-54'.*2000",
        ),
        (
            added(width=5),
            {"age": "age", "age_width": "width"},
            r"70 \(width 5\) and 70 \(width 15\).*where year=2003",
        ),
        (
            TABLE.assign(width=TABLE.width.mask(TABLE.index == 2)),
            {"age": "age", "age_width": "width"},
            "age_width is empty in row 2",
        ),
        (
            added(year="2000-03", label="50-51"),
            {},
            "rows for year=2000, label='45-64' and for year='2000-03'.*overlap",
        ),
    ],
)
def test_what_overlaps_is_named(plot, table, options, message):
    with pytest.raises(ValueError, match=message):
        plot(table, **{**WIDE, "age": "label", **options}, sum_duplicates=True)
    assert not plt.get_fignums()


def test_one_width_is_enough_for_a_label_that_has_no_other():
    table = TABLE[TABLE.year > 2001].assign(
        width=lambda t: t.width.mask(t.year == 2003)
    )
    ax = tc.lexis.dominance(table, **WIDE, age="age", age_width="width")
    assert ax.collections[0].get_array().count() == len(table)
