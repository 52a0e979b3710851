import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from colorspacious import cspace_convert
from matplotlib.colors import to_rgb
from matplotlib.patches import Rectangle
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import data, plain
from tests.support.figures import assert_tidy, colors_at, render

FRENCH = {"period": "year", "age": "age", "group": "cod", "value": "px"}
FIVE = ["External", "Infections", "Neoplasms", "Circulatory diseases"]
COLORS = ["green", "orange", "blue", "red", "black"]

AGES, YEARS, CAUSES = ["<1", "1-4", "5-9", "10+"], [2000, 2001, 2002], ["a", "b", "c"]
COUNTS = np.random.default_rng(0).integers(1, 99, (4, 3, 3)) / 2
CUBE = xr.DataArray(COUNTS, {"age": AGES, "year": YEARS, "cause": CAUSES}, name="n")
LONG = CUBE.to_dataframe().reset_index()
NAMES = {"period": "year", "age": "age", "group": "cause", "value": "n"}
PLOTS = [
    tc.lexis.surface,
    tc.lexis.dominance,
    tc.lexis.agewise_area,
    tc.lexis.small_multiples,
]


@pytest.fixture
def france():
    return data.france().query("sex == 'total'")


def cell(ax, year, age):
    """Return the mesh's value at a year and an age."""
    mesh = ax.collections[0]
    corners = mesh.get_coordinates()
    column = np.searchsorted(corners[0, :, 0], year, "right") - 1
    return mesh.get_array()[np.searchsorted(corners[:, 0, 1], age, "right") - 1, column]


def shares_of(table, **options):
    ax = tc.lexis.surface(
        table, **{**NAMES, "key": False, "ax": plt.figure().gca(), **options}
    )
    return tc.decompose(ax.collections[0].get_array())


def tint(color, weight):
    lab = weight * cspace_convert(to_rgb(color), "sRGB1", "CIELab") + [
        100 * (1 - weight),
        0,
        0,
    ]
    return cspace_convert(lab, "CIELab", "sRGB1").clip(0, 1)


def test_figure_2(france):
    ax = tc.lexis.surface(
        france, **FRENCH, groups=["Neoplasms", "External"], cohort_labels=True
    )
    texts = assert_tidy(ax.figure)
    assert_allclose(tc.decompose(cell(ax, 1990, 55)), [0.470, 0.097, 0.433], atol=6e-4)
    assert tc.decompose(cell(ax, 1944, 20))[1] == pytest.approx(0.591, abs=6e-4)
    plain.assert_colors(
        colors_at(ax, (1990.6, 57.5)), plain.colors([470, 97, 433]), 1.5
    )
    assert (ax.get_xlim(), ax.get_ylim(), ax.get_aspect()) == (
        (1925, 2000),
        (0, 105),
        1,
    )
    assert ax.collections[0].colorkey.ax.get_rlabel() == "Other"
    cohorts = [text for text in ax.texts if text in texts]
    assert len(cohorts) > 10
    for text in cohorts:
        year, age = text.get_position()
        assert year - age == pytest.approx(float(text.get_text()))
    slopes = {
        tuple(np.sign(np.diff(line, axis=0)[0]))
        for line in ax.collections[1].get_segments()
    }
    assert slopes == {(0, 1), (1, 0), (1, 1)}


def test_figure_3(france):
    ax = tc.lexis.dominance(france, **FRENCH, groups=FIVE, colors=COLORS, grid=False)
    assert_tidy(ax.figure)
    ax.spines[:].set_visible(False)  # they cover part of the first and last year
    years = np.arange(1925, 2000)
    found = colors_at(ax, [(year + 0.5, 62) for year in years])[:, :3]
    table = np.array(
        [[tint(color, w) for w in np.linspace(0.2, 1, 4)] for color in COLORS]
    )
    errors = np.abs(found[:, None, None] - table).max(axis=3).min(axis=2)
    assert errors.min(axis=1).max() < 1.5 / 255
    expected = np.select([years < 1945, years < 1969, years < 1970], [4, 3, 4], 2)
    assert_array_equal(errors.argmin(axis=1), expected)
    plain.assert_colors(colors_at(ax, [(1995.5, 32), (1944.5, 22)]), table[0, :2], 1.5)
    swatches = [
        r.get_facecolor() for r in ax.get_legend().findobj(Rectangle) if r.get_visible()
    ]
    plain.assert_colors(swatches[:20], table.reshape(-1, 3))


def test_figure_4(france):
    ax = tc.lexis.agewise_area(france, **FRENCH, groups=FIVE)
    assert_tidy(ax.figure)
    strip = [label.get_text() for label in ax.get_yticklabels()].index("30–34")
    heights = []
    for areas in ax.collections:
        x, y = areas.get_paths()[strip].vertices.T
        heights.append(np.ptp(y[x == 1995.5]) / 0.9)
    assert_allclose(heights, [0.397, 0.222, 0.107, 0.054, 0.220], atol=6e-4)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "Other",
        *FIVE[::-1],
    ]


def test_figure_5(france):
    panels = {ax.get_title(): ax for ax in tc.lexis.small_multiples(france, **FRENCH)}
    infections = panels["Infections"]
    assert_tidy(infections.figure)
    assert len(panels) == len(infections.figure.axes) - 1 == 10
    assert cell(infections, 1930, 30) == pytest.approx(0.425, abs=6e-4)
    assert cell(panels["External"], 1944, 20) == pytest.approx(0.591, abs=6e-4)
    assert_allclose(infections.collections[0].norm.boundaries, np.arange(11) / 10)
    for name, ax in panels.items():
        # A ray from a cell crosses the outline an odd number of times if it is inside.
        (x0, y0), (_, y1) = (
            np.array(ax.collections[-1].get_segments())
            .reshape(-1, 2, 2)
            .transpose(1, 2, 0)
        )
        assert ((x0 < 1930.5) & (y0 < 32) & (y1 > 32)).sum() % 2 == (
            name == "Infections"
        )


WIDE = LONG.pivot(index=["year", "age"], columns="cause", values="n")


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
    ax = tc.lexis.surface(table, **NAMES, grid=False)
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
    with pytest.raises(
        ValueError,
        match=r"year=1925, age='<1', cod='Circ.*'sex' \('female'.*'total'",
    ):
        tc.lexis.surface(data.france(), **FRENCH, groups=FIVE[:2])
    with pytest.raises(ValueError, match="where 'sex' is 'total'"):
        tc.lexis.surface(data.france(), **FRENCH, groups=FIVE[:2], sum_duplicates=True)
    twice = pd.concat([LONG, LONG.assign(n=1)])
    with pytest.raises(ValueError, match="sum_duplicates=True"):
        shares_of(twice)
    assert_allclose(
        shares_of(twice, sum_duplicates=True), plain.close(COUNTS + 1), rtol=1e-5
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
        (LONG, {"group": None}, "wide data"),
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


def test_a_total_under_an_unknown_name_is_noticed():
    with pytest.warns(UserWarning, match="'Razem' equals the sum"):
        shares_of(with_total("Razem"), groups=["a", "b"])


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
    with pytest.raises(ValueError, match="decimal=','"):
        shares_of(pd.read_csv(io.StringIO(continental), sep=";"))
    with pytest.raises(ValueError, match="sep=';'"):
        shares_of(pd.read_csv(io.StringIO(continental)))
    with pytest.raises(ValueError, match="Did you mean ' age'"):
        shares_of(pd.read_csv(io.StringIO(text.replace("age", " age"))))


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize("table", [LONG[:0], LONG.assign(n=np.nan), LONG[:3]])
def test_empty_missing_and_single_cells_draw(plot, table):
    ax = np.ravel(plot(table, **NAMES))[0]
    render(ax.figure)
    assert ax.get_xlabel() == "Year"


@pytest.mark.parametrize("plot", PLOTS)
def test_keywords_literal_names_and_pickling(plot):
    table = LONG.replace("a", "$10k-$50k")
    before = table.copy()
    ax = np.ravel(plot(table, **NAMES, alpha=0.5))[0]
    assert ax.collections[0].get_alpha() == 0.5
    assert r"\$10k-\$50k" in [text.get_text() for text in ax.figure.findobj(plt.Text)]
    assert_array_equal(render(pickle.loads(pickle.dumps(ax.figure))), render(ax.figure))
    pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize("plot", PLOTS[:3])
@pytest.mark.parametrize("layout", ["constrained", "tight", None])
@pytest.mark.parametrize("size", [(3.5, 2.6), (3.5, 3), (3.5, 4), (4.5, 3), (6.4, 4.8)])
def test_small_and_normal_figures_are_tidy(france, plot, layout, size):
    _, ax = plt.subplots(figsize=size, layout=layout)
    if layout is None:
        ax.figure.subplots_adjust(left=0.2, bottom=0.18)
    groups = FIVE[:2] if plot is tc.lexis.surface else FIVE
    assert len(assert_tidy(plot(france, **FRENCH, groups=groups, ax=ax).figure)) > 12


def test_vector_output_closes_the_seams_between_cells():
    ax = tc.lexis.surface(LONG, **NAMES)
    ax.figure.savefig(io.BytesIO(), format="pdf")
    assert len(ax.collections[0].get_edgecolor()) == 12
    render(ax.figure)
    assert len(ax.collections[0].get_edgecolor()) == 0


def test_dominance_colors_off_the_surface():
    scale = tc.DominanceScale(list("abcdefghij"), ["red"] + ["blue"] * 9)
    parts = [[11] + [10] * 9, [40, 30, 30] + [0] * 7, [0, 1] + [0] * 8, [0] * 10]
    colors = scale.colorize(parts)
    plain.assert_colors(
        colors[:3], [tint("red", 0.2), tint("red", 0.6), to_rgb("blue")]
    )
    assert_array_equal(colors[3], 0)
    assert_array_equal(
        scale.colorize(pd.DataFrame(parts, columns=list("abcdefghij")).iloc[:, ::-1]),
        colors,
    )
    with pytest.raises(ValueError, match=r"bins=.*at most 0\.1"):
        tc.DominanceScale(list("abcdefghij"), bins=[0.2, 0.6, 1])
    with pytest.raises(ValueError, match="no entry for 'b'"):
        tc.DominanceScale(["a", "b"], {"a": "red"})


def test_a_large_table():
    year, age, group = np.mgrid[:300, :110, :10].reshape(3, -1)
    table = {
        "year": 1700 + year,
        "age": age,
        "cause": group,
        "n": 1 + (group == year % 10),
    }
    ax = tc.lexis.dominance(table, **NAMES)
    assert_tidy(ax.figure)
    assert_array_equal(ax.collections[0].get_array()[50] // 5, np.arange(300) % 10)


def test_dominance_matches_labeled_parts_by_name():
    scale = tc.DominanceScale(CAUSES, ["red", "green", "blue"])
    series = pd.Series({"c": 9, "b": 1, "a": 0})
    for parts in series, series.to_xarray():
        plain.assert_colors(scale.colorize(parts), to_rgb("blue"))
    with pytest.raises(ValueError, match="do not match the groups"):
        scale.colorize(series.rename({"a": "A"}))


def test_a_missing_age_group_keeps_a_blank_strip():
    ax = tc.lexis.agewise_area(LONG[LONG.age != "1-4"], **NAMES, grid=False)
    plain.assert_colors(colors_at(ax, (2001.5, 1.5)), (1, 1, 1))
    assert_allclose(ax.get_yticks(), [0.45, 2.45, 3.45])


def test_small_multiples_in_one_column_of_a_journal(france):
    _, axes = plt.subplots(
        2, 3, figsize=(3.5, 3.5), layout="constrained", sharex=True, sharey=True
    )
    panels = tc.lexis.small_multiples(
        france, **FRENCH, groups=[*FIVE, "Ill-defined"], ax=axes
    )
    texts = assert_tidy(axes[0, 0].figure)
    assert all(ax.title in texts for ax in panels)
