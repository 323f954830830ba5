"""Means, standard deviations and ties, where plain floating point would go wrong."""

import math
import statistics

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from refguide.stats.summary import mean, standard_deviation
from refguide.stats.ties import first_best, log_p_ties, value_tolerance


@given(st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=8))
def test_mean_and_deviation_equal_the_standard_library(values):
    """Reading `group-cuts`: the divisor is n - 1."""
    assert mean(values) == mean(values[::-1]) == approx(statistics.mean(values))
    assert standard_deviation(values, mean(values)) == approx(statistics.stdev(values), abs=1e-9)


def test_one_value_has_no_deviation():
    assert standard_deviation([5.0], 5.0) == 0


def test_the_largest_floats_do_not_overflow():
    assert mean([1e308, 1.7e308, 1.5e308]) == approx(1.4e308)
    values = [1.7, -1.7, 1.7, 1.7, 1.7]
    huge = [value * 1e308 for value in values]
    assert standard_deviation(huge, mean(huge)) == approx(statistics.stdev(values) * 1e308)


def test_values_tie_within_a_share_of_their_range_or_four_ulps():
    """Reading `ties`."""
    assert value_tolerance([2, 7, -3]) == approx(1e-9, rel=1e-12, abs=0)
    assert value_tolerance([-1.5e308, 1.5e308]) == approx(3e298)
    assert value_tolerance([2.0**40 - 1, 2.0**40]) == 4 * math.ulp(2.0**40)
    assert value_tolerance([-(2.0**40), 1 - 2.0**40]) == 4 * math.ulp(2.0**40)


def test_log_p_values_tie_within_1e_minus_10_of_their_size():
    assert log_p_ties(-1000, -1000 - 0.9e-7)
    assert not log_p_ties(-1000, -1000 - 1.1e-7)


def test_gains_tie_within_1e_minus_10_of_the_impurity():
    assert first_best([1, 5 - 0.9e-8, 5], impurity=100) == 1
    assert first_best([1, 5 - 1.1e-8, 5], impurity=100) == 2
    assert first_best([0, 0], impurity=0) == 0
