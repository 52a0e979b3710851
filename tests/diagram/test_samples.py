import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex
from numpy.testing import assert_allclose

from mpl_tricolore import simplex
from tests.support.data import sample


@pytest.fixture
def ax():
    return plt.figure().add_subplot(projection="tricolore", center=(4, 24, 72))


def censored(size, zeros):
    shares = sample(size, alpha=(55, 1, 44))
    shares[np.argsort(shares[:, 1])[:zeros], 1] = 0
    return shares


def test_a_center_warns_where_zeros_bias_it(ax):
    with pytest.warns(UserWarning, match=r"zero in 10 of 20.*delta=") as caught:
        ax.group_center(*censored(20, 10).T)
    assert caught[0].filename == __file__
    ax.group_center(*censored(2000, 1).T)  # too few to matter
    marker = ax.group_center(*censored(20, 10).T, delta=0.005)
    expected = ax.scatter(*simplex.center(censored(20, 10), delta=0.005))
    assert_allclose(marker.get_offsets(), expected.get_offsets())


def test_the_error_polygon_is_perturbed_with_the_data(ax):
    shares = sample(30)
    line = ax.error_polygon(*shares.T)
    drawn = ax.transProjection.inverted().transform(line.get_xydata())
    mean, deviation = shares.mean(axis=0), shares.std(axis=0, ddof=1)
    assert_allclose(drawn.min(axis=0), mean - deviation)
    assert_allclose(drawn.max(axis=0), mean + deviation)


def test_outlines_take_the_color_of_the_last_points(ax):
    parts = sample(20).T
    ways = [
        lambda: ax.scatter(*parts, color="red", edgecolors="black"),
        lambda: ax.scatter(*parts, facecolors="none", edgecolors="red"),
        lambda: ax.scatter(*parts, facecolors="white", edgecolors="red"),
        lambda: ax.scatter(*parts, marker="+", color="red"),
        lambda: ax.scatter(*parts, c=["red"] * 20),
        lambda: ax.plot(*parts, "o", mfc="none", mec="red"),
        lambda: ax.plot(*parts, "rx"),
    ]
    for draw in ways:
        ax.scatter(*parts, color="green")
        draw()
        for outline in ax.predictive_region, ax.confidence_region, ax.error_polygon:
            assert to_hex(outline(*parts).get_color()) == "#ff0000"
        assert to_hex(ax.group_center(*parts).get_facecolor()[0]) == "#ff0000"
    assert ax.error_polygon(*parts, color="blue").get_color() == "blue"
