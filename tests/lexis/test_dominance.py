import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal

import mpl_tricolore as tc
from tests.lexis.search_colorblind import distances
from tests.lexis.tables import (
    CAUSES,
    DEATHS,
    FOUR,
    MORTALITY,
    NAMES,
    PLOTS,
    swatches,
    tint,
)
from tests.support import plain
from tests.support.figures import assert_tidy, colors_at, drawn_texts

COLORS = ["green", "orange", "blue", "red", "black"]
TABLE = np.array([[tint(c, w) for w in np.linspace(0.2, 1, 4)] for c in COLORS])
PICKED = DEATHS.sel(cause=FOUR).values
SHARES = plain.close(np.dstack([PICKED, DEATHS.sum("cause") - PICKED.sum(axis=-1)]))
CLASSES = SHARES.argmax(axis=-1), (5 * SHARES.max(axis=-1)).astype(int) - 1


def test_the_surface_and_its_key_agree():
    ax = tc.lexis.dominance(MORTALITY, **NAMES, groups=FOUR, colors=COLORS, grid=False)
    years, ages = np.meshgrid(np.arange(1925.5, 2000), [0.5, 3, *range(7, 105, 5)])
    found = colors_at(ax, np.dstack([years, ages]))
    plain.assert_colors(found, TABLE[CLASSES].reshape(-1, 3), 1.5)
    plain.assert_colors(swatches(ax.get_legend()), TABLE.reshape(-1, 3))


def test_the_key_can_leave_out_what_does_not_occur():
    ax = tc.lexis.dominance(
        DEATHS, **NAMES, groups=FOUR, colors=COLORS, unused_bins=False
    )
    used = np.zeros((5, 4), dtype=bool)
    used[CLASSES] = True
    assert not used.all()
    plain.assert_colors(swatches(ax.get_legend()), TABLE[used])


def test_a_shortened_key_keeps_its_numbers_at_the_right_swatches():
    scale = tc.DominanceScale(list("abcde"), COLORS)
    legend = scale.legend(only=[[0, 5, 2, 3, 0], [0, 0, 3, 7, 0]], title="")
    assert [
        t.get_text()
        for t in drawn_texts(legend.figure)
        if t in legend.findobj(plt.Text)
    ] == ["b", "d", "40", "60", "80"]
    plain.assert_colors(swatches(legend), TABLE[[1, 3], [1, 2]])


def key_of(plot, count, colors):
    groups = [*"abcdef"[:count], "Other"]
    ax = plot(
        np.ones((1, 1, count + 1)),
        period=2000,
        age=0,
        group=groups,
        colors=colors,
        ax=Figure().gca(),
    )
    return np.reshape(swatches(ax.get_legend()), (count + 1, -1, 3))


@pytest.mark.parametrize("plot", PLOTS[1:3])
@pytest.mark.parametrize(("count", "least"), [(2, 9), (3, 9), (4, 9), (5, 5), (6, 5)])
def test_color_blind_readers_can_tell_the_groups_apart(plot, count, least):
    assert distances(key_of(plot, count, "colorblind")).min() >= least


def test_the_color_blind_set_does_not_repeat_itself():
    with pytest.raises(ValueError, match=r"has 6 colors.*7 groups"):
        tc.DominanceScale(list("abcdefg"), "colorblind")
    with pytest.raises(ValueError, match="colors='colourblind' must be 'colorblind'"):
        tc.DominanceScale(list("abc"), "colourblind")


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
