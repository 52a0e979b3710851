"""What is missing in a raster or among hexagons looks as the key's swatch does."""

import io
import pickle

import numpy as np
import pytest
from matplotlib.transforms import Affine2D

import mpl_tricolore as tc
from mpl_tricolore._key.options import get_key_options
from tests.plots.test_missing import patch_at
from tests.support.tables import small_axes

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
