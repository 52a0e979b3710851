"""Samples on the edge, corners that are cut off, and the legend of fields."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.support.figures import assert_tidy, drawn_at, render, scales

pytestmark = pytest.mark.matrix

ON_EDGE = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (3, 2, 0), (0, 2, 3), (2, 0, 3)]
FIELDS = {
    "upper": [[2, 0, 0], [1, 1, 0], [1, 0, 1]],
    "lower": [[1, 1, 0], [0, 2, 0], [0, 0, 2], [1, 0, 1]],
}
MARKERS = {
    "scatter": lambda ax, p, **kws: ax.scatter(*p, s=36, color="red", lw=0, **kws),
    "plot": lambda ax, p, **kws: ax.plot(*p, "ro", ms=6, mew=0, **kws),
}


def diagram(center=None, size=(3.5, 3.3)):
    figure = plt.figure(figsize=size, layout="constrained", dpi=200)
    return figure.add_subplot(projection="tricolore", center=center)


def red_discs(ax):
    """Return the red area, in markers 6 points wide."""
    image = render(ax.figure)
    return (image[..., 0] - image[..., 1]).sum() / (np.pi * (3 * 200 / 72) ** 2)


@pytest.mark.parametrize("center", [None, (4, 24, 72)])
@pytest.mark.parametrize("method", MARKERS)
def test_markers_on_the_edge_are_whole(method, center):
    ax = diagram(center)
    MARKERS[method](ax, np.transpose(ON_EDGE), zorder=9)
    assert red_discs(ax) == pytest.approx(6, rel=0.03)
    assert_array_equal(render(pickle.loads(pickle.dumps(ax.figure))), render(ax.figure))


@pytest.mark.parametrize("method", MARKERS)
def test_markers_beyond_the_limits_are_left_out(method):
    ax = diagram()
    MARKERS[method](
        ax, np.transpose([(50, 25, 25), (51, 40, 9), (70, 15, 15)]), zorder=9
    )
    ax.set_tlim(0, 0.5)
    assert red_discs(ax) == pytest.approx(1, rel=0.03)


@pytest.mark.parametrize("method", MARKERS)
def test_a_clip_that_the_user_asks_for_stays(method):
    ax = diagram()
    MARKERS[method](ax, np.transpose([(0, 1, 1)]), zorder=9, clip_on=True)
    assert red_discs(ax) == pytest.approx(0.5, abs=0.08)


@pytest.mark.parametrize("size", [(3.5, 3), (6.4, 4.8)])
@pytest.mark.parametrize("part", range(3))
def test_the_name_of_a_cut_corner_goes_to_its_own_ticks(size, part):
    ax = diagram(size=size)
    (ax.set_tlim, ax.set_llim, ax.set_rlim)[part](0, 0.5)
    ax.set_labels(["Wo", "En", "Fs"])
    boxes = assert_tidy(ax.figure)

    def owner(text):
        """Return the part whose tick label is nearest to a text."""
        place = boxes[text].get_points().mean(axis=0)
        distances = [
            min(
                np.hypot(*(boxes[label].get_points().mean(axis=0) - place))
                for label in axis.get_ticklabels()
                if label in boxes
            )
            for axis in scales(ax)
        ]
        return np.argmin(distances)

    assert owner(scales(ax)[part].label) == part
    for index, axis in enumerate(scales(ax)):
        assert axis.caption not in boxes or owner(axis.caption) == index


def test_ticks_that_go_around_a_cut_have_an_arrow_on_each_leg():
    ax = diagram(size=(6.4, 4.8))
    ax.set_tlim(0, 0.5)
    ax.set_labels(["Wo", "En", "Fs"])
    with_arrows = render(ax.figure)
    assert ax.laxis.caption.get_text() == "En"
    ax.laxis.arrow.set_visible(False)
    rows = np.flatnonzero((render(ax.figure) != with_arrows)[::-1].any(axis=(1, 2)))
    assert rows.min() < drawn_at(ax, [1, 9, 0])[0, 1]
    assert rows.max() > drawn_at(ax, [2, 1, 1])[0, 1]


def test_a_legend_lists_only_fields_that_it_can_tell_apart():
    ax = diagram()
    polygons = ax.fields(FIELDS)
    ax.scatter(1, 1, 1, label="samples")
    assert ax.get_legend_handles_labels()[1] == ["samples"]
    polygons["upper"].set_facecolor("wheat")
    assert ax.get_legend_handles_labels()[1] == ["upper", "samples"]
    polygons["lower"].set_edgecolor("red")
    assert ax.get_legend_handles_labels()[1] == ["upper", "lower", "samples"]
    ax.clear()
    ax.fields(FIELDS, edgecolor="blue")
    ax.fields({"one": FIELDS["upper"]}, label="Named by the user")
    assert ax.get_legend_handles_labels()[1] == ["Named by the user"]
