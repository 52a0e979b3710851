"""The numbers of Schöley and Willekens (2017), from their data for France."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.lexis.tables import FOUR, cell, is_outlined
from tests.support import data, plain
from tests.support.figures import assert_tidy, colors_at

FRENCH = {"period": "year", "age": "age", "group": "cod", "value": "px"}


@pytest.fixture
def france():
    return data.france().query("sex == 'total'")


def test_figure_2(france):
    ax = tc.lexis.surface(
        france,
        **FRENCH,
        groups=["Neoplasms", "Other", "External"],
        norm=tc.TernaryNorm(breaks=5),
        cmap=tc.TernaryColormap(
            hue=80 / 360, chroma=0.7, lightness=0.9, contrast=0.5, space="lab"
        ),
        grid=False,
    )
    assert_allclose(tc.decompose(cell(ax, 1990, 55)), [0.470, 0.433, 0.097], atol=6e-4)
    assert tc.decompose(cell(ax, 1944, 20))[2] == pytest.approx(0.591, abs=6e-4)
    # Pixels of the published figure, in the classes (7, 7, 1) and (1, 13, 1).
    published = np.array([(111, 166, 106), (0, 243, 255)]) / 255
    plain.assert_colors(colors_at(ax, [(1990.5, 57.5), (1930.5, 92)]), published, 2)


def test_figure_3(france):
    ax = tc.lexis.dominance(france, **FRENCH, groups=FOUR, key=False)
    years = np.arange(1925, 2000)
    expected = np.select([years < 1945, years < 1969, years < 1970], [4, 3, 4], 2)
    assert_array_equal([cell(ax, year, 62) // 4 for year in years], expected)
    assert (cell(ax, 1995, 32), cell(ax, 1944, 22)) == (0, 1)  # external, 40% and 59%


def test_figure_4(france):
    ax = tc.lexis.agewise_area(france, **FRENCH, groups=FOUR, key=False)
    heights = []
    for areas in ax.collections:
        x, y = areas.get_paths()[7].vertices.T  # ages 30-34
        heights.append(np.ptp(y[x == 1995.5]) / 0.9)
    assert_allclose(heights, [0.397, 0.222, 0.107, 0.054, 0.220], atol=6e-4)


def test_figure_5(france):
    axes = tc.lexis.small_multiples(france, **FRENCH, vmax=0.8)
    panels = {ax.get_title(): ax for ax in axes}
    assert_tidy(axes[0].figure)
    assert len(panels) == len(axes[0].figure.axes) - 1 == 10
    assert_array_equal(axes[-1].get_xticks(), [1940, 1960, 1980, 2000])
    assert cell(panels["Infections"], 1930, 30) == pytest.approx(0.425, abs=6e-4)
    assert cell(panels["External"], 1944, 20) == pytest.approx(0.591, abs=6e-4)
    assert [n for n, ax in panels.items() if is_outlined(ax, 1930.5, 32)] == [
        "Infections"
    ]
