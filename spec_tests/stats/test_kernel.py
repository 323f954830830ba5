"""The estimator of section 9.2, against its formula (reading `kernel`)."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from refguide import RefguideError
from refguide.stats.kernel import kernel_smooth
from spec_tests.strategies import generators


def kernel_estimate(x, y, bandwidth, t):
    weights = [math.exp(-(((u - t) / bandwidth) ** 2) / 2) for u in x]
    return sum(w * value for w, value in zip(weights, y, strict=True)) / sum(weights)


def test_two_times_one_bandwidth_apart_by_hand():
    k = math.exp(-1 / 2)
    curve = kernel_smooth([2, 0, 2], [4, 1, 6], bandwidth=2)
    assert curve.times == (0, 2)
    assert curve.values == approx([(1 + 10 * k) / (1 + 2 * k), (k + 10) / (k + 2)])


@given(generators, st.integers(1, 30), st.sampled_from([1, 0.01, 0.3, 8, 1e6]))
def test_equals_the_formula_at_every_observed_time(rng, n, bandwidth):
    x = [rng.randint(0, 40) / 4 for _ in range(n)]
    y = [rng.gauss(time, 1) for time in x]
    expected = [kernel_estimate(x, y, bandwidth, time) for time in x]
    assert list(map(kernel_smooth(x, y, bandwidth), x)) == approx(expected, abs=1e-12)


def test_beyond_500_times_the_formula_is_met_a_tenth_of_a_bandwidth_apart():
    x, y = range(501), [math.sin(time / 50) for time in range(501)]
    curve = kernel_smooth(x, y, bandwidth=200)
    assert curve.times == tuple(range(0, 501, 20))
    assert curve.values == approx([kernel_estimate(x, y, 200, time) for time in curve.times])
    assert kernel_smooth(x[:500], y[:500], bandwidth=20).times == tuple(range(500))


def test_a_constant_series_is_fitted_exactly():
    assert kernel_smooth([0, 1, 1, 3], [0.1] * 4, 1).values == (0.1, 0.1, 0.1)


@pytest.mark.parametrize("bandwidth", [0, -1, math.inf, math.nan])
def test_refuses_a_bandwidth_that_is_not_above_zero(bandwidth):
    with pytest.raises(RefguideError, match="bandwidth must be above 0"):
        kernel_smooth([1, 2], [1, 2], bandwidth)
