import io
import pickle
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from numpy.testing import assert_array_equal

import mpl_tricolore as tc
from tests.lexis.tables import DEATHS, FOUR, LONG, NAMES, PLOTS
from tests.support.figures import assert_tidy, drawn_texts, render, tick_labels

pytestmark = pytest.mark.matrix


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize("table", [LONG[:0], LONG.assign(n=np.nan), LONG[:3]])
def test_empty_missing_and_single_cells_draw(plot, table):
    ax = np.ravel(plot(table, **NAMES))[0]
    ax.figure.set_layout_engine("none")
    render(ax.figure)
    assert ax.get_xlabel() == "Year"


@pytest.mark.parametrize("plot", PLOTS)
def test_keywords_literal_names_and_pickling(plot):
    table = LONG.replace("a", "$10k-$50k")
    cohorts = {} if plot is tc.lexis.agewise_area else {"cohort_labels": True}
    before = table.copy()
    ax = np.ravel(plot(table, **NAMES, alpha=0.5, **cohorts))[0]
    assert ax.collections[0].get_alpha() == 0.5
    assert r"\$10k-\$50k" in [text.get_text() for text in ax.figure.findobj(plt.Text)]
    assert_array_equal(render(pickle.loads(pickle.dumps(ax.figure))), render(ax.figure))
    pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize("plot", PLOTS[:3])
@pytest.mark.parametrize("layout", ["constrained", "tight", None])
@pytest.mark.parametrize("size", [(3.5, 2.6), (3.5, 3), (3.5, 4), (4.5, 3), (6.4, 4.8)])
def test_small_and_normal_figures_are_tidy(plot, layout, size):
    _, ax = plt.subplots(figsize=size, layout=layout)
    if layout is None:
        ax.figure.subplots_adjust(left=0.2, bottom=0.18)
    groups = FOUR[:2] if plot is tc.lexis.surface else FOUR
    assert len(assert_tidy(plot(DEATHS, **NAMES, groups=groups, ax=ax).figure)) > 12


@pytest.mark.parametrize("plot", PLOTS[:2])
@pytest.mark.parametrize(
    ("size", "layout"),
    [((3.5, 3), "constrained"), ((6.4, 4.8), "tight"), ((6.4, 4.8), None)],
)
def test_cohorts_are_named_outside_the_data_under_a_title(plot, size, layout):
    _, ax = plt.subplots(figsize=size, layout=layout)
    ax.figure.subplotpars.update(top=0.8)
    plot(DEATHS, **NAMES, groups=FOUR[:2], cohort_labels=True, ax=ax)
    ax.set_title("France")
    texts = assert_tidy(ax.figure)
    cohorts = {text: box for text, box in texts.items() if text.get_rotation() == 45}
    title = next(box for text, box in texts.items() if text.get_text() == "Cohort")
    assert len(cohorts) > 3
    for text, box in cohorts.items():
        assert not box.overlaps(ax.bbox)
        assert box.y1 <= title.y0 <= texts[ax.title].y0
        anchor = text.get_transform().transform(text.get_position())
        year, age = ax.transData.inverted().transform(anchor)
        assert year - age == pytest.approx(float(text.get_text()), abs=0.1)


def test_cohort_labels_follow_the_view():
    ax = tc.lexis.dominance(DEATHS, **NAMES, cohort_labels=True, key=False)
    ax.set(xlim=(1950, 1975), ylim=(22, 42))
    found = [t.get_text() for t in drawn_texts(ax.figure) if t.get_rotation() == 45]
    assert sorted(found) == ["1910", "1920", "1930", "1940", "1950"]


def test_months_are_ticked_and_not_squeezed_into_a_sliver():
    months = pd.period_range("2019-07", periods=12, freq="M").astype(str)
    ax = tc.lexis.dominance(
        DEATHS.values[:, :12], period=months, age=DEATHS.age, key=False
    )
    assert ax.get_aspect() == "auto"
    assert tick_labels(ax.xaxis) == [
        "2019-07",
        "2019-10",
        "2020-01",
        "2020-04",
        "2020-07",
    ]


def test_vector_output_has_one_sealed_path_for_each_color():
    ax = tc.lexis.dominance(DEATHS, **NAMES, key=False, grid=False)
    mesh, svg = ax.collections[0], io.StringIO()
    mesh.set_gid("cells")
    ax.figure.savefig(svg, format="svg")
    group = svg.getvalue().split('<g id="cells">')[1].split("</g>")[0]
    paths = re.findall(r'd="([^"]*)"[^>]*fill: (#\w+); stroke: (#\w+)', group)
    assert len(paths) == len(np.unique(mesh.get_array()))
    boxes = [
        np.array(re.findall(r"[\d.]+", d), float).reshape(-1, 4, 2) for d, _, _ in paths
    ]
    areas = [np.ptp(box, axis=1).prod(axis=1).sum() for box in boxes]
    cells = np.outer([1, 4] + [5] * 20, np.ones(75)).ravel() / (105 * 75)
    for area, (_, fill, stroke) in zip(areas, paths, strict=True):
        same = np.abs(mesh.get_facecolor()[:, :3] - to_rgb(fill)).max(axis=1) < 1 / 255
        assert fill == stroke
        assert area / sum(areas) == pytest.approx(cells[same].sum(), rel=1e-4)


def diagonals(ax):
    (lines,) = (item for item in ax.collections if item.get_label() == "_grid")
    return sum(np.ptp(line, axis=0).all() for line in lines.get_segments())


def by_period(name, periods):
    index = pd.MultiIndex.from_product([periods, range(0, 90, 10)], names=[name, "age"])
    table = pd.DataFrame({"a": 5, "b": 3, "c": 1}, index)
    return {"data": table, "period": name, "age": "age", "parts": list("abc")}


@pytest.mark.parametrize("plot", [*PLOTS[:2], PLOTS[3]])
@pytest.mark.parametrize(
    ("name", "periods"),
    [
        ("Week", range(1, 53)),
        ("week_of_year", range(1, 53)),
        ("t", range(1, 13)),
        ("day", range(700)),
    ],
)
def test_periods_that_are_no_years_have_no_cohorts(plot, name, periods):
    ax = np.ravel(plot(**by_period(name, periods)))[0]
    assert (diagonals(ax), ax.get_aspect()) == (0, "auto")
    plt.figure()
    with pytest.warns(UserWarning, match=f"calendar years, but '{name}' runs from"):
        ax = np.ravel(plot(**by_period(name, periods), cohort_labels=True))[0]
    assert diagonals(ax)


@pytest.mark.parametrize(
    ("name", "periods"),
    [
        ("t", range(1990, 2020)),
        ("t", range(800, 900, 10)),
        ("model year", range(50)),
        ("year", range(-9000, 0, 1000)),
        ("week", pd.period_range("2020", periods=200, freq="W")),
    ],
)
def test_years_have_cohorts(name, periods):
    assert diagonals(tc.lexis.dominance(**by_period(name, periods), cohort_labels=True))


def test_parts_of_periods_that_are_no_years_are_not_ticked_as_months():
    ax = tc.lexis.dominance(np.ones((1, 4, 2)), period=[1, 1.25, 1.5, 1.75], age=[0])
    assert ax.get_xlabel() == "Period"
    assert {"1.0", "2.0"} < set(tick_labels(ax.xaxis))


@pytest.mark.parametrize("options", [{"period_width": 1e12}, {"grid": np.inf}])
def test_huge_steps_make_few_lines(options):
    ax = tc.lexis.dominance(LONG[:3], **NAMES, **options)
    assert len(tick_labels(ax.xaxis)) < 20
    assert len(ax.collections[1].get_segments()) < 60


@pytest.mark.parametrize(
    ("periods", "ages", "expected"),
    [
        (range(2003, 2010), range(18, 81), ["2005"]),
        (range(2001, 2004), range(18, 48), ["2002"]),
        (pd.date_range("2020-02-10", periods=9), [0, 1], ["2020-02-14"]),
    ],
)
def test_a_short_axis_has_a_label_within_its_data(periods, ages, expected):
    _, ax = plt.subplots(figsize=(3.5, 2))
    counts = np.ones((len(ages), len(periods), 3))
    tc.lexis.dominance(counts, period=periods, age=ages, key=False, ax=ax)
    assert tick_labels(ax.xaxis) == expected


@pytest.mark.parametrize("plot", PLOTS[1:3])
def test_a_legend_follows_the_size_of_its_figure(plot):
    names = ["Latin America and the Caribbean", *"ABCDEFGHIJKLMNO"]
    ax = plot(np.ones((3, 3, 16)), period=[2000, 2001, 2002], age=range(3), group=names)
    legend = ax.get_legend()
    assert_tidy(ax.figure)
    large = legend.get_window_extent().size
    ax.figure.set_size_inches(3.5, 2.625)
    assert set(legend.get_texts()[:16]) <= set(assert_tidy(ax.figure))
    assert ax.bbox.x1 < legend.get_window_extent().x0
    ax.figure.set_size_inches(6.4, 4.8)
    assert_tidy(ax.figure)
    assert legend.get_window_extent().size == pytest.approx(large, rel=0.03)


def test_the_years_of_neighboring_panels_stay_apart():
    _, axes = plt.subplots(1, 2, sharex=True, sharey=True, gridspec_kw={"wspace": 0.02})
    for ax in axes:
        place = {"period": range(2000, 2020), "age": range(10)}
        tc.lexis.dominance(np.ones((10, 20, 2)), **place, key=False, ax=ax)
    axes[1].set_ylabel("")
    assert "2000" in [text.get_text() for text in assert_tidy(ax.figure)]


def test_the_last_year_stays_in_the_figure_when_the_key_narrows_the_panels():
    cells = [["F", "M"], range(1995, 2010), range(50, 110, 10)]
    index = pd.MultiIndex.from_product(cells, names=["sex", "year", "age"])
    parts = ["Circulatory", "Neoplasms", "Other"]
    counts = np.random.default_rng(0).integers(1, 20, (len(index), 3))
    table = pd.DataFrame(counts, index, parts).reset_index()[1:]
    names = {"period": "year", "age": "age", "parts": parts, "fade": True}
    axes = tc.facet(tc.lexis.surface, table, col="sex", center="pooled", **names)
    assert "2000" in [text.get_text() for text in assert_tidy(axes[0, 0].figure)]
