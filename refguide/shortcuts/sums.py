"""Sums that several shortcuts need."""

import math
import sys
from bisect import bisect_left
from collections.abc import Sequence
from operator import mul


def dot(first: Sequence[float], second: Sequence[float]) -> float:
    if sys.version_info >= (3, 12):
        return math.sumprod(first, second)
    total: float = sum(map(mul, first, second))
    return total


def tied_runs(times: Sequence[float]) -> tuple[list[float], list[slice]]:
    """The distinct values of sorted `times`, and the positions that each one occupies."""
    distinct = list(dict.fromkeys(times))
    starts = [bisect_left(times, time) for time in distinct]
    return distinct, list(map(slice, starts, [*starts[1:], len(times)]))
