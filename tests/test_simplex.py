import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from matplotlib.path import Path
from numpy.testing import assert_allclose

from mpl_tricolore import simplex
from tests.support import data

positive = st.floats(1e-6, 1e6)
triples = st.integers(2, 6).flatmap(
    lambda n: arrays(float, (3, 2, n), elements=positive)
)
exponents = st.floats(-3, 3)


@given(triples)
def test_perturbation_is_a_commutative_group(three):
    p, q, r = three
    add, zero = simplex.perturb, np.ones(p.shape[-1])
    assert_allclose(add(add(p, q), r), add(p, add(q, r)))
    assert_allclose(add(p, q), add(q, p))
    assert_allclose(add(p, zero), p / p.sum(axis=-1, keepdims=True))
    assert_allclose(add(p, simplex.inverse(p)), 1 / len(zero))
    assert_allclose(add(p, simplex.change(p, q)), simplex.close(q))


@given(triples, exponents, exponents)
def test_powering_distributes(three, a, b):
    p, q, _ = three
    add, times = simplex.perturb, simplex.power
    assert_allclose(times(add(p, q), a), add(times(p, a), times(q, a)))
    assert_allclose(times(p, a + b), add(times(p, a), times(p, b)))


@given(triples, st.sampled_from([1e-300, 0.01, 100, 1e300]))
def test_scale_does_not_matter(three, factor):
    for function in simplex.close, simplex.center, simplex.inverse, simplex.pool:
        assert_allclose(function(three * factor), function(three))
    assert_allclose(simplex.clr(three * factor), simplex.clr(three), atol=1e-9)


@given(triples)
def test_log_ratios_go_back_and_keep_distances(three):
    p, q, r = three
    assert_allclose(simplex.clr_inverse(simplex.clr(p)), simplex.close(p))
    assert_allclose(simplex.ilr_inverse(simplex.ilr(p)), simplex.close(p))
    logs = np.log(p / q)
    pairwise = ((logs[..., None] - logs[..., None, :]) ** 2).sum(axis=(-1, -2))
    expected = np.sqrt(pairwise / (2 * p.shape[-1]))
    moved = simplex.distance(simplex.perturb(p, r), simplex.perturb(q, r))
    in_coordinates = np.linalg.norm(simplex.ilr(p) - simplex.ilr(q), axis=-1)
    assert_allclose([moved, in_coordinates], [expected, expected], atol=1e-9)


def test_center_skips_zeros_and_missing_rows():
    parts = [[0, 1, 1], [1, 1, 2], [np.nan, 5, 5], [0, 0, 0]]
    expected = np.array([0.25, (0.5 * 0.25) ** 0.5, 0.5])
    assert_allclose(simplex.center(parts), expected / expected.sum())


def test_weights_count_like_repeated_rows():
    parts = np.array([[1, 2, 3], [0, 1, 1], [5, 1, 1], [9, 9, 1]])
    weighted = simplex.center(parts, [3, 2, 1, np.nan])
    assert_allclose(weighted, simplex.center(parts[[0, 0, 0, 1, 1, 2]]))


def test_european_centers():
    europe = data.europe()
    assert_allclose(
        simplex.center(europe[data.LABOR]), [0.041210, 0.238872, 0.719919], atol=1e-6
    )
    assert_allclose(
        simplex.center(europe[data.EDUCATION]),
        [0.230152, 0.461236, 0.308612],
        atol=1e-6,
    )


def test_zero_replacement():
    replaced = simplex.replace_zeros(
        [[0, 0, 5], [0, 1, 3], [np.nan, 1, 1]], [0.01, 0.02, 0.5]
    )
    assert_allclose(
        replaced, [[0.01, 0.02, 0.97], [0.01, 0.2475, 0.7425], [np.nan] * 3]
    )


def test_tables_are_matched_by_label():
    before = pd.DataFrame({"a": [1, 2], "b": [1, 1], "c": [2, 1]}, index=["x", "y"])
    assert_allclose(simplex.change(before, before.iloc[::-1, ::-1]), 1 / 3)
    assert_allclose(simplex.change(before.loc["x"][::-1], before)[0], 1 / 3)
    with pytest.raises(ValueError, match="do not match"):
        simplex.change(before, before.iloc[:, ::-1].rename(columns={"a": "A"}))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: simplex.clr([[1, 1, 1], [1, 0, 1]]),
            "part 2 of 3.*position 1.*replace_zeros",
        ),
        (lambda: simplex.change([0, 1, 1], [1, 1, 1]), "before.*zero"),
        (lambda: simplex.power([0, 1, 1], -1), "zero"),
        (lambda: simplex.center([[0, 1, 1], [0, 2, 1]]), "part 1 of 3.*always zero"),
        (lambda: simplex.center([[1, 1, 1]], [1, 2]), r"weights has shape \(2,\)"),
        (lambda: simplex.center([[1, 1, 1]], [-1]), "weights is negative"),
        (lambda: simplex.center([]), "no complete composition"),
        (lambda: simplex.perturb([1, 1, 1], [1, 1]), r"\(3,\) and \(2,\)"),
        (lambda: simplex.replace_zeros([0, 0, 1], 0.6), "delta=0.6"),
        (lambda: simplex.predictive_region(data.sample(2)), "2 complete.*at least 3"),
        (lambda: simplex.predictive_region(data.sample(9), 95), "level=95"),
        (lambda: simplex.predictive_region([[0, 1, 1]] * 5), "delta="),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("level", "n"), [(0.67, 20), (0.9, 5)])
@pytest.mark.slow
def test_regions_cover_what_they_claim(level, n):
    rng = np.random.default_rng(1)
    mean, covariance, trials = np.array([1.0, -2.0]), [[0.5, 0.3], [0.3, 0.5]], 1500
    predicted = covered = 0
    for _ in range(trials):
        ratios = rng.multivariate_normal(mean, covariance, n + 20)
        parts = np.exp(np.column_stack([ratios[:n], np.zeros(n)]))
        regions = (
            simplex.predictive_region(parts, level),
            simplex.confidence_region(parts, level),
        )
        new, middle = (Path(np.log(r[:, :2] / r[:, 2:])) for r in regions)
        predicted += new.contains_points(ratios[n:]).mean() / trials
        covered += middle.contains_point(mean) / trials
    assert predicted == pytest.approx(level, abs=0.015)
    assert covered == pytest.approx(
        level, abs=3 * (level * (1 - level) / trials) ** 0.5
    )


@given(triples)
def test_alr_goes_there_and_back(three):
    p = three[0]
    assert_allclose(simplex.alr(p), np.log(p[..., :-1] / p[..., -1:]), atol=1e-12)
    assert_allclose(simplex.alr_inverse(simplex.alr(p)), simplex.close(p))


def test_total_variance_is_that_of_all_log_ratios():
    parts = data.sample(30, alpha=(2, 3, 4, 5))
    ratios = np.log(parts[:, :, None] / parts[:, None, :])
    expected = ratios.var(axis=0, ddof=1).sum() / (2 * 4)
    assert simplex.total_variance(parts) == pytest.approx(expected)
    moved = np.vstack([parts * [1, 90, 3, 0.1], [np.nan] * 4])
    assert simplex.total_variance(moved) == pytest.approx(expected)
    with pytest.raises(ValueError, match="delta="):
        simplex.total_variance([[0, 1, 1], [1, 1, 1]])
    with pytest.raises(ValueError, match=r"1 complete.*at least 2"):
        simplex.total_variance([[1, 2, 3]])


def test_center_replaces_zeros_as_the_regions_do():
    parts = data.sample(20, alpha=(55, 1, 44))
    parts[parts[:, 1] < 0.01, 1] = 0
    shares = parts / parts.sum(axis=1, keepdims=True)
    filled = np.where(shares[:, [1]] > 0, shares, shares * 0.9935 + [0, 0.0065, 0])
    weights = np.arange(20.0)
    for given_weights in None, weights:
        mean = np.exp(np.average(np.log(filled), axis=0, weights=given_weights))
        center = simplex.center(100 * parts, given_weights, delta=0.0065)
        assert_allclose(center, mean / mean.sum())
    region = Path(simplex.ilr(simplex.confidence_region(parts, delta=0.0065)))
    assert region.contains_point(simplex.ilr(simplex.center(parts, delta=0.0065)))
    assert_allclose(simplex.center([[0, 1], [0, 5]], delta=0.1), [0.1, 0.9])


@pytest.mark.parametrize("alpha", [(9, 5, 7), (0.3, 5, 7), (0.1, 0.2, 9), (0.1,) * 3])
def test_error_polygon_holds_what_is_within_a_deviation(alpha):
    parts = data.sample(25, alpha=alpha)
    corners = simplex.error_polygon(7 * parts)
    assert_allclose(corners.sum(axis=1), 1)
    assert corners.min() >= 0
    probes = np.vstack([data.sample(4000, alpha=a, seed=1) for a in [(1, 1, 1), alpha]])
    probes = probes[probes.min(axis=1) > 1e-9]
    within = (abs(probes - parts.mean(axis=0)) < parts.std(axis=0, ddof=1)).all(axis=1)
    assert within.any()
    assert (Path(corners[:, :2]).contains_points(probes[:, :2]) == within).all()
