import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.transforms import Affine2D
from numpy.testing import assert_array_equal

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.support import plain
from tests.support.figures import colors_at, render
from tests.support.tables import PLOTS, SHARES, TABLE, middles, small_axes

pytestmark = pytest.mark.matrix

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


LIGHT = {"cmap": "tricolore_light"}
CELLS = np.array([[[1, 1, 1], [np.nan, 1, 1]], [[0, 0, 0], [5, 1, 1]]])
ROWS = {"x": [0, 0, 0, 2], "y": [0, 0, 0, 2], "kind": list("abca")}


def is_hatched(ax, point):
    return np.ptp(patch_at(ax, point), axis=(0, 1)).max() > 0.15


def hatched_cells(ax):
    place = ax.images[0].get_transform() - ax.transData
    return [
        is_hatched(ax, p) for p in place.transform([(0, 0), (1, 0), (0, 1), (1, 1)])
    ]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [0, 0, 0, 0]),
        (LIGHT, [0, 1, 1, 0]),
        ({"missing_hatch": "xxxx"}, [0, 1, 1, 0]),
        ({**LIGHT, "missing_hatch": False}, [0, 0, 0, 0]),
        ({"fade": True}, [0, 1, 0, 0]),  # an empty cell has faded away
    ],
)
def test_cells_are_hatched_where_blank_would_mislead(options, expected):
    ax = tc.imshow(CELLS, key=False, ax=small_axes(), **options)
    assert hatched_cells(ax) == expected
    defaults = get_key_options(ax.images[0])
    assert defaults.missing == "No data"
    assert bool(defaults.missing_style.hatch) == any(expected)


def test_the_hatch_follows_the_view_and_the_data():
    ax = small_axes()
    turned = Affine2D().rotate_deg_around(0.5, 0.5, 80) + ax.transData
    tc.imshow(np.ones((2, 2, 3)), transform=turned, key=False, ax=ax, **LIGHT)
    assert get_key_options(ax.images[0]).missing is None
    ax.images[0].set_data(CELLS)
    assert get_key_options(ax.images[0]).missing == "No data"
    ax = pickle.loads(pickle.dumps(ax))
    ax.invert_xaxis()
    assert hatched_cells(ax) == [0, 1, 1, 0]
    ax.imshow(np.zeros((1, 1, 4)))  # vector formats merge the images that they can
    ax.figure.savefig(page := io.StringIO(), format="svg")
    assert "<pattern" in page.getvalue()


def test_a_fade_of_counts_has_no_swatch_for_its_zeros():
    ax = tc.imshow(np.nan_to_num(CELLS), fade=True, key=False, ax=small_axes())
    assert get_key_options(ax.images[0]).missing is None


@pytest.mark.parametrize(
    ("options", "label"),
    [
        ({}, None),
        (LIGHT, "No data"),
        ({**LIGHT, "mincnt": 2}, "Too few data"),
        ({**LIGHT, "fade": True}, None),
        ({"missing_hatch": True, "fade": True}, "No data"),
    ],
)
def test_hexagons_that_are_not_drawn(options, label):
    grid = {"gridsize": (2, 2), "extent": (0, 2, 0, 2), "key": False, **options}
    ax = tc.hexbin(ROWS, x="x", y="y", group="kind", ax=small_axes(), **grid)
    ax.set(xlim=(-0.5, 2.5), ylim=(-0.5, 2.5))
    found = [is_hatched(ax, point) for point in [(0, 0), (1, 1), (2, 2)]]
    assert found == [False, label is not None, "mincnt" in options]
    assert get_key_options(ax.collections[0]).missing == label
