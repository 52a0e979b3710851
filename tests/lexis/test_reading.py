import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.lexis.tables import (
    AGES,
    CAUSES,
    COUNTS,
    CUBE,
    LONG,
    NAMES,
    PLOTS,
    WIDE,
    YEARS,
    cell,
    shares_of,
)
from tests.support import plain
from tests.support.figures import colors_at, drawn_texts


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (LONG.sample(frac=1, random_state=0), {}),
        (LONG.assign(n=LONG.n / LONG.groupby(["year", "age"]).n.transform("sum")), {}),
        (LONG.convert_dtypes(), {}),
        (LONG.astype({"age": "category", "year": str}), {}),
        (
            LONG.assign(age=LONG.age.map(dict(zip(AGES, [0, 1, 5, 10], strict=True)))),
            {},
        ),
        (pl.from_pandas(LONG), {}),
        (LONG.assign(n=LONG.n.astype(str).str.replace(".", ",")), {}),
        (LONG.to_dict("list"), {}),
        (WIDE, {"group": None, "value": CAUSES}),
        (WIDE.reset_index(), {"group": None, "value": None, "groups": CAUSES}),
        (CUBE.transpose("cause", "year", "age"), {"value": None}),
        (CUBE.to_dataset(), {}),
        (CUBE.to_series(), {"value": None}),
        (
            COUNTS[::-1],
            {"period": YEARS, "age": AGES[::-1], "group": CAUSES, "value": None},
        ),
    ],
)
def test_every_form_of_data_gives_one_surface(table, options):
    assert_allclose(shares_of(table, **options), plain.close(COUNTS), rtol=1e-5)


def test_the_rest_is_summed_or_left_out():
    table = pd.concat([LONG, LONG[LONG.cause == "a"].assign(cause="d")])
    a, b, c = np.moveaxis(COUNTS, -1, 0)
    assert_allclose(
        shares_of(table, groups=["c", "Other", "b"]),
        plain.close(np.dstack([c, 2 * a, b])),
        rtol=1e-5,
    )
    assert_allclose(
        shares_of(table, groups=CAUSES, other=None), plain.close(COUNTS), rtol=1e-5
    )
    with pytest.raises(ValueError, match="other=None"):
        shares_of(table, groups=CAUSES)


def test_missing_cells_years_and_groups():
    table = pd.concat(
        [LONG, LONG[LONG.year == 2000].assign(year=2005)], ignore_index=True
    )
    table.loc[3, "n"] = np.nan  # 2001, <1: one value is unknown
    table = table.drop(
        [0, 9, 10, 11]
    )  # 2000, <1: one group is absent; 2000, 1-4: all are
    ax = tc.lexis.surface(table, **NAMES, grid=False, key=False)
    plain.assert_colors(
        colors_at(ax, [(2001.5, 0.5), (2000.5, 3), (2003.5, 7), (2004.5, 7)]), (1, 1, 1)
    )
    assert_allclose(
        tc.decompose(cell(ax, 2000, 0)),
        plain.close(COUNTS[0, 0] * [0, 1, 1]),
        rtol=1e-5,
    )
    strips = tc.lexis.agewise_area(table, **NAMES, grid=False, ax=plt.figure().gca())
    plain.assert_colors(colors_at(strips, [(2004, 2.5), (2001.5, 0.5)]), (1, 1, 1))


def test_several_rows_for_one_cell():
    sexes = [LONG.assign(sex="f"), LONG.assign(sex="m", n=1)]
    with pytest.raises(
        ValueError,
        match=r"year=2000, age='<1', cause='a'.*'sex' \('f'.*sum_duplicates=True",
    ):
        shares_of(pd.concat(sexes))
    assert_allclose(
        shares_of(pd.concat(sexes), sum_duplicates=True),
        plain.close(COUNTS + 1),
        rtol=1e-5,
    )
    with pytest.raises(ValueError, match="where 'sex' is 'total'"):
        shares_of(
            pd.concat([*sexes, LONG.assign(sex="total", n=LONG.n + 1)]),
            sum_duplicates=True,
        )
    with pytest.warns(UserWarning, match="column 'sex', 'x' equals the sum"):
        shares_of(
            pd.concat([*sexes, LONG.assign(sex="x", n=LONG.n + 1)]), sum_duplicates=True
        )


def with_total(name):
    return pd.concat(
        [LONG, LONG.groupby(["year", "age"], as_index=False).n.sum().assign(cause=name)]
    )


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (LONG, {"period": "Year"}, "period='Year'.*Did you mean 'year'"),
        (
            LONG.replace("a", "Neoplasms"),
            {"groups": ["Neoplasm", "b"]},
            "Did you mean 'Neoplasms'",
        ),
        (LONG.replace("10+", "Total"), {}, "'age' holds 'Total'"),
        (with_total("All causes"), {"groups": ["a", "b"]}, "'All causes' is the sum"),
        (LONG.assign(n=-LONG.n), {}, "column 'n' is negative"),
        (
            LONG.assign(age=LONG.age.mask(LONG.index == 4)),
            {},
            "'age' is empty in row 4",
        ),
        (LONG, {"value": ["n"]}, "wide data"),
        (WIDE, {"group": None, "value": ["a", "b", "a"]}, "each group's column once"),
        (CUBE.expand_dims(sex=2), {}, "further dimension 'sex'"),
        (COUNTS, {"period": YEARS, "age": AGES, "group": list("aba")}, "repeats"),
        (LONG, {"period_width": 0}, "period_width=0"),
        (
            COUNTS,
            {"period": YEARS[:2], "age": AGES, "group": CAUSES},
            r"shape \(4, 3, 3\)",
        ),
    ],
)
def test_errors(plot, table, options, message):
    with pytest.raises(ValueError, match=message):
        plot(table, **{**NAMES, **options})
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("excess", "reason"), [(1, "equals"), (1.05, "is always a little above")]
)
def test_a_total_under_a_code_is_noticed(excess, reason):
    table = with_total("A00-Y89")
    table.loc[table.cause == "A00-Y89", "n"] *= excess
    for form in table, table.set_index(["age", "year", "cause"]).n.to_xarray():
        with pytest.warns(UserWarning, match=f"'A00-Y89' {reason}") as caught:
            shares_of(form, groups=["a", "b"])
        assert caught[0].filename.endswith("tables.py")
        assert "tests" in caught[0].filename


def test_fill_values_are_missing_and_noise_is_zero():
    cube = CUBE.copy().assign_attrs(_FillValue=255)
    cube[0, 0, 0], cube[1, 1, 1] = 255, -1e-16
    expected = COUNTS.copy()
    expected[0, 0], expected[1, 1, 1] = np.nan, 0
    for form in cube, cube.to_dataset():
        assert_allclose(shares_of(form), plain.close(expected), rtol=1e-5)


@pytest.mark.parametrize("other", ["FIÈVRE", "Fièvre.", "Fie\u0300vre"])
def test_two_spellings_of_one_group_are_noticed(other):
    table = LONG.replace("a", "Fièvre")
    table.loc[0, "cause"] = other
    with pytest.warns(UserWarning, match="'cause' holds both.*spell them alike"):
        shares_of(table, groups=["Fièvre", "b"])


def test_the_ways_people_save_tables():
    text = LONG.to_csv(index=False)
    header, *lines = text.splitlines()
    spaced = "\n".join([header, *(f" {line.replace(',', ' , ')} " for line in lines)])
    for same in spaced, text.replace("\n", "\n,,,\n\n"):
        assert_allclose(
            shares_of(pd.read_csv(io.StringIO(same))), plain.close(COUNTS), rtol=1e-5
        )
    continental = LONG.to_csv(index=False, sep=";", decimal=",")
    with pytest.raises(ValueError, match="sep=';'"):
        shares_of(pd.read_csv(io.StringIO(continental)))
    padded = pd.read_csv(io.StringIO(text.replace("age", " age")))
    assert_allclose(shares_of(padded), plain.close(COUNTS), rtol=1e-5)


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (
            {"year": np.arange(4000) / 7, "age": np.arange(4000) / 50},
            "4,000 ages by 4,000",
        ),
        ({"cause": np.arange(4000)}, "4,000 groups to draw; the limit is 200"),
        ({"year": 1e12 * (np.arange(4000) - 9)}, r"limit of 1e\+15 years"),
        (
            {
                "year": np.arange(4000),
                "age": np.arange(4000) % 110,
                "cause": np.arange(4000) % 150,
            },
            "by 150 groups",
        ),
    ],
)
def test_limits(plot, columns, message):
    table = pd.DataFrame({"year": 2000, "age": 0, "cause": "a", "n": 1, **columns})
    with pytest.raises(ValueError, match=message) as caught:
        plot(table, **NAMES)
    assert len(str(caught.value)) < 250


def test_any_number_of_groups_may_go_into_the_rest():
    codes = np.arange(20_000)
    table = {
        "year": 2000 + codes % 2,
        "age": 0 * codes,
        "cause": codes // 2,
        "n": 1 + codes % 2,
    }
    assert_allclose(
        shares_of(table, groups=[7, 9]), [[[1e-4, 1e-4, 0.9998]] * 2], rtol=1e-4
    )


def test_a_huge_array_is_refused_before_it_is_read():
    lazy = np.broadcast_to(1.0, (100, 100, 10**6))
    with pytest.raises(ValueError, match="10,000,000,000 values; the limit"):
        tc.lexis.dominance(lazy, period=range(100), age=range(100))


def test_a_lazy_table_is_named():
    with pytest.raises(TypeError, match=r"LazyFrame.*Compute a lazy table first"):
        shares_of(pl.from_pandas(LONG).lazy())


FIVE = pd.concat([LONG, LONG[LONG.cause != "a"].replace({"b": "d", "c": "e"})])
POOLS = {"a": ["a", "d"], "Bee": "b"}


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (FIVE, {"groups": POOLS}),
        (FIVE, {"groups": {**POOLS, "Other": "c"}}),
        (FIVE.set_index(["age", "year", "cause"]).n.to_xarray(), {"groups": POOLS}),
        (
            WIDE.assign(d=WIDE.b, e=WIDE.c),
            {"group": None, "value": {**POOLS, "c": ["c", "e"]}},
        ),
    ],
)
def test_a_dict_adds_up_groups(table, options):
    a, b, c = np.moveaxis(COUNTS, -1, 0)
    ax = tc.lexis.surface(table, **{**NAMES, **options}, key=False)
    found = cell(ax, 2001, 7)
    assert_allclose(found, tc.compose(a + b, b, 2 * c)[2, 1], rtol=1e-12)


def test_a_dict_of_colors_only_lists_its_groups():
    colors = {"c": "red", "a": (0, 0, 1), "b": "green"}
    assert_allclose(shares_of(LONG, groups=colors), shares_of(LONG, groups=[*colors]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": {"X": ["a", "b"], "Y": "b"}}, "'b' twice"),
        ({"groups": {"X": ["a", "bb"], "Y": "c"}}, "'bb', which is not in the data"),
        ({"groups": {"X": "a", "Y": []}}, "'Y' adds up nothing"),
    ],
)
def test_groups_that_cannot_be_added_up(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        shares_of(LONG, **options)


def test_a_wide_total_is_found_through_the_unused_columns():
    table = WIDE.assign(x9=WIDE.sum(axis=1))
    with pytest.warns(UserWarning, match="'x9' equals the sum of the other two and of"):
        shares_of(table, group=None, value=["a", "b", "x9"])


def test_the_column_to_fade_by_is_named_as_typed():
    ax = tc.lexis.surface(LONG.assign(**{"$n_$": 5}), **NAMES, fade="$n_$")
    assert r"\$n_\$" in {text.get_text() for text in drawn_texts(ax.figure)}


def test_two_periods_may_be_far_apart():
    table = LONG[LONG.year > 2000].replace({"year": {2001: 1000, 2002: 2000}})
    assert tc.lexis.surface(table, **NAMES, key=False).get_xlim()[0] == 1000
    with pytest.warns(UserWarning, match="20000, which is far from 2000"):
        shares_of(table.replace({"year": {1000: 20000}}))


def test_without_value_the_rows_are_counted():
    counts = (COUNTS // 10 + 1).astype(int)
    cases = LONG.loc[LONG.index.repeat(counts.ravel())].assign(people=40, sex="f")
    cases = pd.concat([cases, cases[:1].assign(cause=None)], ignore_index=True)
    expected = counts / counts.sum(axis=-1, keepdims=True)
    assert_allclose(shares_of(cases, value=None), expected, atol=1e-5)
    of_people = shares_of(cases, value=None, groups=["a", "b"], total="people")
    assert_allclose(of_people[..., :2], counts[..., :2] / 40, atol=1e-5)
    names = {**NAMES, "value": None, "key": False}
    tc.facet(tc.lexis.small_multiples, cases, col="sex", groups="a", **names)
    assert_allclose(plt.gcf().axes[0].collections[0].get_array(), expected[..., 0])
    with pytest.warns(UserWarning, match="rows are counted.*as value="):
        tc.lexis.dominance(LONG, **names)
