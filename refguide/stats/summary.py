"""Means, standard deviations and sums of products."""

import math
import sys
from collections.abc import Sequence
from operator import mul


def mean(values: Sequence[float]) -> float:
    """It does not depend on the order of the values, and does not overflow."""
    n = len(values)
    try:
        return math.fsum(values) / n
    except OverflowError:
        return 2 * math.fsum(value / (2 * n) for value in values)


def standard_deviation(values: Sequence[float], centre: float) -> float:
    """With divisor n - 1, about `centre`, the mean. A single value has 0."""
    n = len(values)
    if n < 2:
        return 0.0
    distance = math.dist(values, (centre,) * n)
    if distance == math.inf:
        return 2 * standard_deviation([value / 2 for value in values], centre / 2)
    return distance / math.sqrt(n - 1)


def dot(first: Sequence[float], second: Sequence[float]) -> float:
    if sys.version_info >= (3, 12):
        return math.sumprod(first, second)
    total: float = sum(map(mul, first, second))
    return total
