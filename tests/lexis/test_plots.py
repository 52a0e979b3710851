import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.lexis.tables import (
    AGES,
    CAUSES,
    COUNTS,
    CUBE,
    DEATHS,
    LONG,
    MORTALITY,
    NAMES,
    YEARS,
    shares_of,
    swatches,
)
from tests.support import plain
from tests.support.figures import colors_at, drawn_at, key_colors, tick_labels


@pytest.mark.parametrize("table", [LONG[::-1], CUBE[..., ::-1]])
def test_a_second_panel_takes_the_order_that_the_norm_has_learned(table):
    norm = tc.TernaryNorm(center="mean")
    assert_array_equal(shares_of(LONG, norm=norm), shares_of(table, norm=norm))
    with pytest.raises(ValueError, match="order"):
        shares_of(table, norm=norm, groups=CAUSES[::-1])


def test_the_norm_remembers_which_groups_were_pooled():
    norm = tc.TernaryNorm(center="mean")
    first = shares_of(MORTALITY, norm=norm, groups=["Neoplasms", "Other", "External"])
    assert_allclose(shares_of(MORTALITY[::-1], norm=norm), first, rtol=1e-5)


def test_groups_without_names_pair_with_a_norm_by_position():
    norm = tc.TernaryNorm(center="mean")
    bare = {"period": YEARS, "age": AGES, "group": None}
    assert_array_equal(shares_of(COUNTS, **bare, norm=norm), shares_of(LONG, norm=norm))


@pytest.mark.parametrize(
    "wrong",
    [
        {"grid": -1},
        {"ax": 3},
        {"vmax": 1},
        {"fade": "nobody"},
        {"nonsense": 1},
        {"key": True, "key_kws": {"form": "round"}},
    ],
    ids=str,
)
def test_a_failed_call_leaves_the_norm_untouched(wrong):
    norm = tc.TernaryNorm(center="mean")
    with pytest.raises((ValueError, TypeError, AttributeError)):
        shares_of(LONG.assign(n=LONG.n**3), norm=norm, **wrong)
    shares_of(LONG, norm=norm)
    assert_allclose(
        norm.center, plain.close(np.exp(np.log(COUNTS).mean(axis=(0, 1)))), rtol=1e-5
    )


PEOPLE = 10.0 * np.arange(1, 13).reshape(4, 3)
ARRAY = {"period": YEARS, "age": AGES, "group": CAUSES}
REPEATED = LONG.assign(people=PEOPLE.repeat(3))


@pytest.mark.parametrize(
    ("table", "options", "by", "amounts"),
    [
        (LONG, NAMES, True, COUNTS.sum(axis=-1)),
        (LONG, NAMES, "n", COUNTS.sum(axis=-1)),
        (LONG.assign(cases=2 * LONG.n), NAMES, "cases", 2 * COUNTS.sum(axis=-1)),
        (REPEATED, NAMES, "people", PEOPLE),
        (LONG, NAMES, REPEATED.people[::-1], PEOPLE),
        (
            pd.concat([REPEATED] * 2),
            {**NAMES, "sum_duplicates": True},
            "people",
            2 * PEOPLE,
        ),
        (
            REPEATED.pivot(
                index=["age", "year", "people"], columns="cause", values="n"
            ),
            {**NAMES, "group": None, "value": CAUSES},
            "people",
            PEOPLE,
        ),
        (COUNTS[::-1], {**ARRAY, "age": AGES[::-1]}, PEOPLE[::-1], PEOPLE),
        (
            CUBE.assign_coords(people=(("year", "age"), PEOPLE.T)),
            NAMES,
            "people",
            PEOPLE,
        ),
        (
            CUBE,
            NAMES,
            xr.DataArray(PEOPLE, {"age": AGES, "year": YEARS})[::-1].T,
            PEOPLE,
        ),
    ],
)
def test_fade(table, options, by, amounts):
    fade = by, Normalize(0, 400)
    ax = tc.lexis.surface(table, **options, fade=fade, key=False, ax=Figure().gca())
    assert_allclose(ax.collections[0].get_alpha(), 0.12 + 0.88 * amounts / 400)


def test_fade_needs_an_amount_for_each_cell():
    with pytest.raises(ValueError, match=r"fade=.*shape \(4, 3\)"):
        tc.lexis.surface(COUNTS, **ARRAY, fade=PEOPLE.T)
    with pytest.raises(ValueError, match="but data has 36 rows"):
        shares_of(LONG, fade=PEOPLE)
    with pytest.warns(UserWarning, match="fade is missing in 3 cells"):
        shares_of(LONG, fade=LONG.n.mask(LONG.age == "<1"))


def test_colors_scales_and_lines():
    ax = tc.lexis.surface(MORTALITY, **NAMES, groups=["Neoplasms", "External"])
    _, external, _, neoplasms, *_ = counts = DEATHS.sel(year=1993, age="55-59").values
    expected = plain.colors([neoplasms, external, counts.sum() - neoplasms - external])
    plain.assert_colors(colors_at(ax, (1993.5, 57.5)), expected, 1.5)
    assert (ax.get_xlim(), ax.get_ylim(), ax.get_aspect()) == (
        (1925, 2000),
        (0, 105),
        1,
    )
    assert ax.collections[0].colorkey.ax.get_rlabel() == "Other"
    steps = [np.diff(line, axis=0)[0] for line in ax.collections[1].get_segments()]
    assert {tuple(step / step.max()) for step in steps} == {(0, 1), (1, 0), (1, 1)}


@pytest.mark.parametrize(
    "corners", [["top", "left", "right"], ["left", "top", "right"]]
)
def test_the_papers_key_has_its_published_colors_wherever_the_corners_are(corners):
    cmap = tc.TernaryColormap(
        hue=80 / 360, chroma=0.7, lightness=0.9, contrast=0.5, space="lab"
    )
    ax = tc.lexis.surface(
        DEATHS,
        **NAMES,
        groups=["Neoplasms", "Other", "External"],
        norm=tc.TernaryNorm(breaks=5),
        cmap=cmap,
        key_kws={"corners": corners},
    )
    key = ax.collections[0].colorkey
    # Pixels of Figure 2 in Schöley and Willekens (2017), at five classes' centroids.
    published = {
        (13, 1, 1): (255, 186, 0),
        (1, 13, 1): (0, 243, 255),
        (1, 1, 13): (255, 142, 255),
        (7, 7, 1): (111, 166, 106),
        (1, 4, 10): (172, 154, 255),
    }
    shares = np.array(list(published)) / 15
    plain.assert_colors(
        key_colors(key, shares), np.array([*published.values()]) / 255, 2
    )
    x, y = drawn_at(key.ax, shares[:3]).T
    assert [corners[i] for i in (x.argmin(), y.argmax(), x.argmax())] == [
        "left",
        "top",
        "right",
    ]


def test_each_band_is_as_thick_as_its_share():
    ax = tc.lexis.agewise_area(LONG, **NAMES)
    for i, areas in enumerate(ax.collections):
        for strip, path in enumerate(areas.get_paths()):
            x, y = path.vertices.T
            found = [np.ptp(y[x == year + 0.5]) / 0.9 for year in YEARS]
            assert_allclose(found, plain.close(COUNTS)[strip, :, i])
    assert i == 2
    assert strip == 3
    assert tick_labels(ax.yaxis) == ["<1", "1–4", "5–9", "10+"]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == CAUSES[::-1]
    colors = [areas.get_facecolor()[0] for areas in ax.collections]
    plain.assert_colors(swatches(ax.get_legend()), colors[::-1])


def test_a_missing_age_group_keeps_a_blank_strip():
    ax = tc.lexis.agewise_area(LONG[LONG.age != "1-4"], **NAMES, grid=False)
    plain.assert_colors(colors_at(ax, (2001.5, 1.5)), (1, 1, 1))
    assert_allclose(ax.get_yticks(), [0.45, 2.45, 3.45])


# The men's rows run backward, and lack a year and a group.
