import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample

FIRST, SECOND = sample(50), sample(3, 7, alpha=(9, 1, 1))


def test_data_at_the_center_are_gray():
    norm = tc.TernaryNorm(center=(4, 24, 72), spread=3)
    assert_allclose(norm.center, [0.04, 0.24, 0.72])
    assert np.ptp(tc.colorize([8, 48, 144], norm)[:3]) < 1e-5


def test_mean_is_learned_once_and_then_stays():
    norm = tc.TernaryNorm("mean")
    assert norm.center is None
    norm(tc.compose(FIRST))
    norm(tc.compose(SECOND))
    tc.colorize(SECOND, norm)
    assert_allclose(norm.center, plain.center(FIRST), rtol=1e-5)
    norm.autoscale(tc.compose(SECOND))
    assert_allclose(norm.center, plain.center(SECOND), rtol=1e-5)


def test_a_given_center_survives_autoscale():
    norm = tc.TernaryNorm("mean")
    norm.center = (1, 1, 2)
    norm.autoscale(tc.compose(FIRST))
    assert_allclose(norm.center, [0.25, 0.25, 0.5])
    with pytest.raises(ValueError, match="read-only"):
        norm.center[0] = 1


def test_learning_from_several_panels():
    norm = tc.SextantNorm("mean")
    norm.autoscale([tc.compose(FIRST), tc.compose(SECOND)])
    assert_allclose(
        norm.center, plain.center([*FIRST, *SECOND.reshape(-1, 3)]), rtol=1e-5
    )


def test_missing_data_teach_nothing():
    norm = tc.TernaryNorm("mean", "auto")
    assert norm(tc.compose(np.zeros((2, 3)))).mask.all()
    assert norm(np.nan) is np.ma.masked
    assert (norm.center, norm.spread) == (None, None)


def test_a_single_value_is_not_enough():
    with pytest.raises(ValueError, match="autoscale"):
        tc.TernaryNorm("mean")(tc.compose(1, 2, 3))


def test_weighted_mean():
    weights = np.arange(50) % 4
    norm = tc.TernaryNorm("mean")
    norm.autoscale(tc.compose(FIRST), weights=weights)
    assert_allclose(
        norm.center, plain.center(np.repeat(FIRST, weights, axis=0)), rtol=1e-5
    )


def test_pooled_total():
    counts = FIRST * np.arange(1, 51)[:, None] ** 2
    direct, packed = tc.TernaryNorm("pooled"), tc.TernaryNorm("pooled")
    tc.colorize([*counts, [np.nan, 1e9, 1]], direct)
    with pytest.raises(ValueError, match="weights=totals"):
        packed(tc.compose(counts))
    packed.autoscale(tc.compose(counts), weights=counts.sum(axis=1))
    assert_allclose(
        [direct.center, packed.center], [plain.close(counts.sum(axis=0))] * 2, rtol=1e-5
    )


def auto_spread(parts):
    norm = tc.TernaryNorm((4, 24, 72), "auto")
    tc.colorize(parts, norm)
    return norm.spread


def test_auto_spread_fills_the_scale_and_ignores_outliers():
    parts = sample(1000, alpha=(400, 2400, 7200))
    spread = auto_spread(parts)
    stretched = (parts / (4, 24, 72)) ** spread
    assert np.quantile(
        stretched.max(axis=1) / stretched.min(axis=1), 0.95
    ) == pytest.approx(12, rel=0.05)
    spoiled = np.vstack([parts, [[1, 1e-9, 1e-9], [0, 1, 1]] * 3])
    assert auto_spread(spoiled) == pytest.approx(spread, rel=0.03)
    assert auto_spread(np.vstack([parts[:8], [1, 1e-9, 1]])) > spread / 2


@pytest.mark.parametrize(
    "parts", [[[4, 24, 72]] * 3, [[0, 1, 1]], sample(99, alpha=(1, 1, 1))]
)
def test_auto_spread_never_shrinks_or_explodes(parts):
    assert auto_spread(parts) == 1


@pytest.mark.parametrize(
    "clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
@pytest.mark.parametrize(
    "norm", [tc.TernaryNorm("mean", 2, 5, cut="centered"), tc.SextantNorm("mean")]
)
def test_copies(clone, norm):
    values = tc.compose(FIRST)
    expected = norm(values)
    twin = clone(norm)
    assert_array_equal(twin(values[:3]), expected[:3])
    twin.center = None
    assert_array_equal(norm(values), expected)


@pytest.mark.parametrize(
    "text",
    [
        "TernaryNorm(center='mean', spread='auto', breaks=None)",
        "TernaryNorm(center=(0.2, 0.3, 0.5), spread=1.5, breaks=3, cut='centered')",
        "SextantNorm(center=None)",
    ],
)
def test_repr_is_code(text):
    assert repr(eval(text, vars(tc))) == text


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("center", v)
        for v in [
            (0, 1, 1),
            (-1, 2, 3),
            (1, 2),
            (1, np.nan, 1),
            (1e-20, 1, 1),
            "median",
            3,
        ]
    ]
    + [("spread", v) for v in [0, -1, np.nan, np.inf, "wide", None]]
    + [("breaks", v) for v in [0, 1, 2.5, 101, "4", True, np.inf]]
    + [("cut", "after")],
)
def test_parameters_out_of_range(name, value):
    with pytest.raises(ValueError, match=f"^{name}="):
        tc.TernaryNorm(**{name: value})


def test_mean_of_a_part_that_is_always_zero():
    with pytest.raises(ValueError, match=r"second part is always zero.*'mean'"):
        tc.TernaryNorm("mean")(tc.compose([[1, 0, 2], [2, 0, 1]]))


def test_a_center_is_never_paired_with_parts_in_another_order():
    table = pd.DataFrame([[10, 30, 60]], columns=list("abc"))
    for center in table.iloc[0], dict(table.iloc[0]), "mean":
        norm = tc.TernaryNorm(center)
        plain.assert_colors(tc.colorize(table, norm), plain.colors([1, 1, 1]))
        plain.assert_colors(
            tc.colorize(table.add_suffix("_2000"), norm), plain.colors([1, 1, 1])
        )
        with pytest.raises(ValueError, match="same order"):
            tc.colorize(table[list("cba")], norm)
