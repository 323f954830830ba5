"""`stats.contingency` for tables without empty lines: a quicker sum, and whole-number moments."""

import math
from collections.abc import Sequence
from functools import lru_cache
from operator import mul, truediv

from refguide.shortcuts.chi_squared import log_survival
from refguide.stats import contingency
from refguide.stats.contingency import Counts, margins


def pearson_statistic(table: Counts) -> float:
    return statistic_given(table, margins(table)[1])


def statistic_given(table: Counts, column_totals: Sequence[int]) -> float:
    """The sum of O^2 / E, less n."""
    shares = [sum(map(truediv, map(mul, row, row), column_totals)) / sum(row) for row in table]
    excess = math.fsum(shares) - 1
    if not is_precise(excess):
        return contingency.pearson_statistic(table)
    return sum(column_totals) * excess


def is_precise(excess: float) -> bool:
    """Whether statistic/n is large enough to be a difference: that cannot tell little from 0."""
    return excess > 1e-4


def moments_log_p(statistic: float, table: Counts) -> float:
    row_totals, column_totals = margins(table)
    if sum(row_totals) <= 3:
        return 0.0
    return scaled_log_p(statistic, *moments(row_totals, column_totals))


def scaled_log_p(statistic: float, mean: float, variance: float) -> float:
    """The tail of the scaled chi-squared with this mean and variance."""
    if variance == 0:
        return 0.0
    scale = 2 * mean / variance
    return log_survival(statistic * scale, mean * scale)


def moments(row_totals: Sequence[int], column_totals: Sequence[int]) -> tuple[float, float]:
    """`exact_moments` from the margins, over one denominator: only the last division rounds."""
    n, r, c = sum(row_totals), len(row_totals), len(column_totals)
    (a, rest_a, below_a), (b, rest_b, below_b) = map(
        margin_terms, map(tuple, (row_totals, column_totals))
    )
    above = 2 * n * rest_a * rest_b + n * n * (n - 1) * (n - 3) * a * b
    below = (n - 3) * (n - 1) ** 2 * (n - 2) ** 2 * below_a * below_b
    return n * (r - 1) * (c - 1) / (n - 1), above / below


@lru_cache(maxsize=256)  # all the tests of a node share their columns
def margin_terms(totals: tuple[int, ...]) -> tuple[int, int, int]:
    """The numerators of a and of (r-1)(n-r)/(n-1) - a, and the factor that both are over."""
    n, r, common = sum(totals), len(totals), math.lcm(*totals)
    a = n * sum([common // total for total in totals]) - r * r * common
    return a, (r - 1) * (n - r) * (n - 2) * common - (n - 1) * a, common
