"""The upper tail behind every p-value (reading `log-p`)."""

import math
import sys

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.special import chdtrc

from refguide import RefguideError
from refguide.shortcuts import chi_squared as quick
from refguide.stats import chi_squared as literal


@pytest.fixture(params=[literal, quick], ids=["literal", "shortcut"], scope="module")
def log_survival(request):
    return request.param.log_survival


def precise_log_tail(statistic, df):
    with mpmath.workdps(50):
        a, x = mpmath.mpf(df) / 2, mpmath.mpf(statistic) / 2
        if x < a:
            return float(mpmath.log1p(-mpmath.gammainc(a, 0, x, regularized=True)))
        return float(mpmath.log(mpmath.gammainc(a, x, mpmath.inf, regularized=True)))


def test_two_degrees_of_freedom_give_the_exponential_tail(log_survival):
    for statistic in (1e-300, 0.5, 2, 3.999, 4, 4.001, 1e6, sys.float_info.max):
        assert log_survival(statistic, 2) == approx(-statistic / 2, rel=1e-13, abs=0)


@given(st.floats(0, 300), st.integers(1, 200) | st.floats(0.01, 200))
def test_equals_scipy(log_survival, statistic, df):
    assert math.exp(log_survival(statistic, df)) == approx(chdtrc(df, statistic), rel=1e-10, abs=0)


@pytest.mark.parametrize("df", [0.03, 1, 7.5, 14, 693, 5000])
def test_equals_mpmath_at_fifty_digits_from_p_near_one_to_p_below_any_float(log_survival, df):
    for statistic in (df / 1000, df / 2, df, df + 2, df + 2.1, 3 * df + 50, 1e5, 1e9):
        expected = precise_log_tail(statistic, df)
        assert log_survival(statistic, df) == approx(expected, rel=1e-12, abs=1e-300)


def test_the_ends_of_the_range_of_degrees_of_freedom(log_survival):
    assert log_survival(5, 1e-6) == approx(precise_log_tail(5, 1e-6), rel=1e-12)
    # Three standard deviations out, the skewness of 3e-6 moves the normal tail by 1.4e-5 of itself.
    normal_tail = math.erfc(3 / math.sqrt(2)) / 2
    p = math.exp(log_survival(1e12 + 3 * math.sqrt(2e12), 1e12))
    assert p == approx(normal_tail, rel=2e-5)


def test_no_degrees_of_freedom_or_a_zero_statistic_give_p_of_one(log_survival):
    """Reading `empty-cells`."""
    assert log_survival(3.2, 0) == log_survival(0, 4) == log_survival(0, 0) == 0


def test_neither_uses_nor_changes_the_global_precision_of_mpmath(log_survival):
    with mpmath.workdps(3):
        assert log_survival(5100, 5000) == approx(precise_log_tail(5100, 5000), rel=1e-12)
        assert mpmath.mp.dps == 3


@pytest.mark.parametrize("statistic", [-0.5, math.inf, math.nan])
def test_refuses_a_statistic_that_cannot_be_one(log_survival, statistic):
    with pytest.raises(RefguideError, match=f"statistic is finite and 0 or more, not {statistic}"):
        log_survival(statistic, 3)


@pytest.mark.parametrize("df", [-1, 1e-7, 1e13, math.nan])
def test_refuses_degrees_of_freedom_out_of_range(log_survival, df):
    with pytest.raises(RefguideError, match="degrees of freedom must be 0, or from"):
        log_survival(3, df)
