"""Means and standard deviations that neither overflow nor depend on the order of the values."""

import math
from collections.abc import Sequence
from operator import mul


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
    distance = math.dist(values, (centre,) * n)  # the root of the sum of squared deviations
    if distance == math.inf:
        return 2 * standard_deviation([value / 2 for value in values], centre / 2)
    return distance / math.sqrt(n - 1)


def weighted_mean(values: Sequence[float], weights: Sequence[float]) -> float:
    return math.fsum(map(mul, weights, values)) / math.fsum(weights)


def median(values: Sequence[float]) -> float:
    ordered, half = sorted(values), len(values) // 2
    return ordered[half] if len(values) % 2 else (ordered[half - 1] + ordered[half]) / 2
