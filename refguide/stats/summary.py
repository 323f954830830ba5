"""Means and standard deviations that do not overflow and do not depend on the order of values."""

import math
from collections.abc import Sequence


def mean(values: Sequence[float]) -> float:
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
