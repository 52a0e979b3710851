import numpy as np
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.lexis.tables import CAUSES, COUNTS, LONG, NAMES, YEARS, swatches
from tests.support import plain
from tests.support.figures import colors_at, tick_labels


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
