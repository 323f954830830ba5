"""The upper tail of the chi-squared distribution, as a logarithm (reading `log-p`).

With a = df/2 and x = statistic/2 the tail is the incomplete gamma ratio Q(a, x): the factor
x^a e^-x / Gamma(a) times a series or a continued fraction. The terms of the factor's logarithm
are large and cancel, so mpmath adds them at high precision. Floats are enough for the rest.
"""

import math
import sys

import mpmath

from refguide.errors import RefguideError

# A context of our own leaves mpmath's global precision alone.
_precise = mpmath.MPContext()
_precise.dps = 30

_CONVERGED = 4 * sys.float_info.epsilon
# The series takes about sqrt(df) terms at the top of this range, and loses digits below it.
_SMALLEST_DF, _LARGEST_DF = 1e-6, 1e12


def log_survival(statistic: float, df: float) -> float:
    """log P(chi-squared with `df` degrees of freedom > statistic). `df` need not be whole.

    Zero degrees of freedom give p = 1 (reading `empty-cells`).
    """
    if not 0 <= statistic <= sys.float_info.max:
        raise RefguideError(f"a chi-squared statistic is finite and 0 or more, not {statistic!r}")
    if df != 0 and not _SMALLEST_DF <= df <= _LARGEST_DF:
        raise RefguideError(
            f"degrees of freedom must be 0, or from {_SMALLEST_DF:g} to {_LARGEST_DF:g}, not {df!r}"
        )
    a, x = float(df) / 2, float(statistic) / 2
    if a == 0 or x == 0:
        return 0.0
    log_factor = float(a * _precise.ln(x) - x - _precise.loggamma(a))
    if x < a + 1:
        lower_tail = math.exp(log_factor) * _lower_series(a, x)
        return math.log1p(-lower_tail)
    return log_factor - math.log(_upper_fraction(a, x))


def _lower_series(a: float, x: float) -> float:
    """1/a + x/(a(a+1)) + x^2/(a(a+1)(a+2)) + ..."""
    term = total = 1 / a
    n = 0
    while term > total * _CONVERGED:
        n += 1
        term *= x / (a + n)
        total += term
    return total


def _upper_fraction(a: float, x: float) -> float:
    """(x-a+1) + 1(a-1)/((x-a+3) + 2(a-2)/((x-a+5) + ...)), by Lentz's method."""
    value = numerator_ratio = x - a + 1
    denominator_ratio = math.inf
    n, change = 0, 0.0
    while abs(change - 1) > _CONVERGED:
        n += 1
        above, beside = n * (a - n), x - a + 2 * n + 1
        numerator_ratio = beside + above / numerator_ratio
        denominator_ratio = beside + above / denominator_ratio
        change = numerator_ratio / denominator_ratio
        value *= change
    return value
