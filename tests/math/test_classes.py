import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import data, plain


@pytest.mark.parametrize("breaks", [2, 3, 4, 5, 7, 10, 20])
def test_edges_and_vertices_get_one_class_that_touches_them(breaks):
    counts = plain.lattice(6 * breaks)
    norm, cmap = tc.TernaryNorm(breaks=breaks), tc.TernaryColormap()
    ids, shares = tc.classify(counts, norm), plain.close(counts)
    corners = norm.class_corners[ids]
    assert set(ids) == set(range(breaks**2))
    assert (corners.min(axis=1) <= shares + 1e-12).all()
    assert (corners.max(axis=1) >= shares - 1e-12).all()
    for same in shares, 100 * shares, shares.astype(np.float32), counts * 1e-300:
        assert_array_equal(tc.classify(same, norm), ids)
        assert_array_equal(cmap(norm(tc.compose(same))), tc.colorize(counts, norm))


def test_half_precision_values_are_not_moved_across_edges():
    parts = data.sample(20_000).astype(np.float16)
    norm = tc.TernaryNorm(breaks=10)
    assert_array_equal(tc.classify(parts, norm), tc.classify(parts.astype(float), norm))


def test_a_share_on_an_edge_belongs_to_the_class_above():
    norm = tc.TernaryNorm(breaks=10)
    lowest = norm.class_corners[tc.classify([0.3, 0.25, 0.45], norm)].min(axis=0)
    assert_allclose(lowest, [0.3, 0.2, 0.4])


def test_ids_run_row_by_row_from_the_top():
    parts = [[8, 1, 1], [1, 8, 1], [1, 1, 1], [1, 1, 8]]
    assert tc.classify(parts, tc.TernaryNorm(breaks=2)).tolist() == [0, 1, 2, 3]


def test_sextant_ties_agree_everywhere():
    counts = plain.lattice(100)
    norm, cmap = tc.SextantNorm((4, 24, 72)), tc.SextantColormap()
    order = {
        (1, 0, 0): 0,
        (1, 1, 0): 1,
        (0, 1, 0): 2,
        (0, 1, 1): 3,
        (0, 0, 1): 4,
        (1, 0, 1): 5,
    }
    expected = [order.get(tuple(row), 0) for row in counts > (4, 24, 72)]
    assert tc.classify(counts / 100, norm).tolist() == expected
    assert_array_equal(cmap(norm(tc.compose(counts))), tc.colorize(counts, norm, cmap))


def test_ids_and_hex_keep_the_index_for_joins():
    table = pd.DataFrame([[8, 1, 1], [np.nan, 1, 1]], index=["x", "y"])
    assert tc.classify(table, tc.SextantNorm()).to_dict() == {"x": 0, "y": -1}
    texts = tc.hex_colors(table, tc.SextantNorm(), "tricolore_sextant")
    assert texts.to_dict() == {"x": "#ffff00", "y": "#00000000"}


def test_a_continuous_norm_has_no_classes():
    assert tc.TernaryNorm().class_corners is None
    with pytest.raises(ValueError, match="breaks="):
        tc.classify([1, 2, 3], tc.TernaryNorm())


def test_cutting_after_centering_uses_more_classes():
    parts = data.sample(500, alpha=(4, 8, 88))
    used = [
        len(set(tc.classify(parts, tc.TernaryNorm("mean", breaks=4, cut=cut))))
        for cut in ("shares", "centered")
    ]
    moved = parts, parts / plain.center(parts)
    assert used == [len(np.unique(plain.steps(p, 4), axis=0)) for p in moved]
    assert used[1] > 3 * used[0]
