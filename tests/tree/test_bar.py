import numpy as np
import pytest
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support.figures import assert_tidy, render
from tests.tree.trees import LEVELS, axes, bars, classification


@pytest.mark.parametrize("size", [(3.5, 3), (6.4, 4.8)])
def test_bar(size):
    table = classification()
    ax = tc.tree.bar(table, levels=LEVELS, value="turnover", ax=axes(*size))
    texts = assert_tidy(ax.figure)
    colors = tc.tree_colors(table, levels=LEVELS).by_name(3)
    assert_allclose(list(bars(ax).values()), table.turnover.fillna(0))
    assert [bar.get_facecolor()[:3] for bar in ax.patches] == [
        to_rgb(colors[name]) for name in table["class"]
    ]
    assert len(ax.get_yticks()) == len(table)
    marked = [text.get_position()[1] for text in texts if text.get_text() == "no data"]
    assert_allclose(marked, np.compress(table.turnover.isna(), ax.get_yticks()))


def test_names_that_are_left_out_warn():
    ax = axes(3.5, 2)
    with pytest.warns(UserWarning, match="fewer levels"):
        render(tc.tree.bar(classification(3, 9, 60), levels=LEVELS, ax=ax).figure)


def test_leaves_of_one_name_are_told_apart():
    ax = tc.tree.bar({"A": {"x": 1, "Other": 2}, "B": {"Other": 4}})
    assert bars(ax) == {"x": 1, "A: Other": 2, "B: Other": 4}


@pytest.mark.parametrize(
    ("start", "ends"),
    [
        ("Construction and maintenance of ", ["roads", "railways", "bridges"]),
        ("Regional_administrative_unit_number_", ["101", "102", "11"]),
        (
            "Making of all kinds of ",
            ["very small wooden toys", "very small wooden boats"],
        ),
    ],
)
def test_shortened_names_keep_what_tells_them_apart(start, ends):
    names = bars(tc.tree.bar([start + end for end in ends], ax=axes(3.5, 2)))
    for name, end in zip(names, ends, strict=True):
        assert name.startswith(start[:4])
        assert name.endswith(end.split()[-1])
        assert len(name) < len(start + end)


def test_names_that_read_alike_warn():
    with pytest.warns(UserWarning, match="both named '1'"):
        tc.tree.bar([1, "1"])
