import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample

parts = arrays(
    float,
    (5, 3),
    elements=st.one_of(st.just(0), st.floats(1e-12, 1), st.floats(1e-12, 1e-9)),
)


@given(parts, st.sampled_from([1e-290, 1, 100, 1e300]))
def test_round_trip_keeps_zeros_and_relative_precision(parts, scale):
    present = parts.any(axis=1)
    shares = tc.decompose(tc.compose(parts * scale))
    assert_allclose(shares[present], plain.close(parts[present]), rtol=5e-6, atol=0)
    assert np.isnan(shares[~present]).all()


def test_a_value_does_not_depend_on_its_neighbors():
    parts = sample(5000)
    for odd in [np.nan, 1, 1], [1e300, 1, -0.0], [1e-300] * 3, [1, 1, -1e-17]:
        np.testing.assert_array_equal(tc.compose([*parts, odd])[:-1], tc.compose(parts))


def test_one_float64_per_composition():
    assert tc.compose(sample(4, 5)).shape == (4, 5)
    assert type(tc.compose(1, 2, 3)) is np.float64


def is_refused(value):
    try:
        tc.decompose(value)
    except ValueError:
        return True
    return False


@pytest.mark.parametrize("alpha", [(1, 1, 1), (3000, 3000, 3000)])
def test_nearly_every_single_average_is_caught(alpha):
    first, second = tc.compose(sample(2, 2000, alpha=alpha))
    assert np.mean([is_refused(value) for value in (first + second) / 2]) > 0.98


def test_every_cast_and_every_plain_number_is_caught():
    assert all(map(is_refused, tc.compose(sample(500)).astype(np.float32)))
    assert all(map(is_refused, [0, 1, -3, 0.25, 1e9, 1e18, 1e30, 1e300]))


def test_errors_name_the_remedy():
    values = tc.compose(sample(9))
    with pytest.raises(ValueError, match="float64"):
        tc.decompose(values.astype(np.float32))
    with pytest.raises(ValueError, match=r"compose\(a, b, c\)"):
        tc.decompose(sample(9))
