import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.support import plain
from tests.support.figures import colors_at, render
from tests.support.tables import PLOTS, SHARES, TABLE, middles, small_axes

GAP = TABLE.assign(a=TABLE.a.mask(TABLE.index == 4))


def patch_at(ax, point, radius=5):
    image = render(ax.figure)
    x, y = ax.transData.transform(point).astype(int)
    row = len(image) - 1 - y
    return image[row - radius : row + radius, x - radius : x + radius, :3]


@pytest.mark.parametrize(
    ("bad", "expected"), [(None, 1), ("black", 0), ((0, 0, 0, 0.2), 0.8)]
)
def test_no_base_map_shows_through_a_missing_region(bad, expected):
    ax = small_axes()
    ax.fill([-1, 4, 4, -1], [-1, -1, 3, 3], color="green")
    PLOTS["choropleth"](GAP, key=False, ax=ax)
    if bad is not None:
        ax.collections[0].set_cmap(tc.TernaryColormap().with_extremes(bad=bad))
    found = colors_at(ax, middles("choropleth"))
    plain.assert_colors(found[4], [expected] * 3)
    plain.assert_colors(found[:4], plain.colors(SHARES[:4]))


@pytest.mark.parametrize("name", PLOTS)
@pytest.mark.parametrize("options", [{"cmap": "tricolore_light"}, {"fade": True}])
def test_it_is_hatched_where_blank_would_mislead(name, options):
    ax = PLOTS[name](GAP, key=False, ax=small_axes(), **options)
    assert np.ptp(patch_at(ax, middles(name)[4])) > 0.15
    assert np.ptp(patch_at(ax, middles(name)[1]), axis=(0, 1)).max() == 0
    assert get_key_options(ax.collections[0]).missing_style.hatch


@pytest.mark.parametrize("name", ["heatmap", "choropleth"])
def test_hatching_on_request_follows_the_data(name):
    ax = PLOTS[name](GAP, missing_hatch="xxxx", key=False, ax=small_axes())
    assert get_key_options(ax.collections[0]).missing_style.hatch == "xxxx"
    ax.figure.savefig(io.BytesIO(), format="pdf")
    ax = pickle.loads(pickle.dumps(ax))
    assert np.ptp(patch_at(ax, (1.5, 1.5))) > 0.15
    regions = ax.collections[0]
    regions.set_array(tc.compose(SHARES).reshape(regions.get_array().shape))
    plain.assert_colors(patch_at(ax, (1.5, 1.5)), plain.colors(SHARES[4]))
    ax = PLOTS[name](GAP, fade=True, missing_hatch=False, key=False, ax=small_axes())
    assert patch_at(ax, (1.5, 1.5)).min() == 1
    with pytest.raises(ValueError, match="missing_hatch='red' is not a hatch"):
        PLOTS[name](GAP, missing_hatch="red")


def test_only_a_point_without_data_has_an_outline():
    whole, gap = (
        PLOTS["scatterplot"](table, key=False, ax=small_axes())
        for table in (TABLE, GAP)
    )
    for ax in whole, gap:
        ax.set_axis_off()
    assert_array_equal(patch_at(whole, (1, 0), 14), patch_at(gap, (1, 0), 14))
    assert patch_at(gap, (1, 1), 5).min() == 1
    assert patch_at(gap, (1, 1), 14).min() < 0.8


@pytest.mark.parametrize("name", PLOTS)
def test_an_empty_row_changes_nothing(name):
    longer = TABLE.reindex([0, 1, 2, 99, 3, 4, 5])
    axes = [
        PLOTS[name](t, norm=tc.TernaryNorm("mean"), key=False, ax=small_axes())
        for t in (TABLE, longer)
    ]
    assert_array_equal(*(render(ax.figure) for ax in axes))
    assert get_key_options(axes[1].collections[0]).missing is None


def test_near_white_points_get_an_edge():
    ax = plt.figure(figsize=(2, 2)).add_subplot()
    typical = TABLE.assign(a=1, b=1, c=1)
    PLOTS["scatterplot"](typical, cmap="tricolore_light", key=False, ax=ax)
    assert ax.collections[0].get_edgecolor()[0, :3].max() < 0.7
