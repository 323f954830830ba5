"""When two computed numbers count as equal (reading `ties`), so that rounding decides nothing."""

import math
from collections.abc import Sequence

RELATIVE_TIE = 1e-10


def value_tolerance(values: Sequence[float]) -> float:
    """How near one of `values` must be to a computed mean, cut or curve to count as equal to it."""
    low, high = min(values), max(values)
    largest = max(abs(low), abs(high))
    half_range = high / 2 - low / 2  # the whole range can overflow
    return max(2 * RELATIVE_TIE * half_range, 4 * math.ulp(largest))


def residual(value: float, fitted: float, tolerance: float) -> float:
    """The value less the fitted one, or exactly 0 where the two count as equal."""
    return value - fitted if abs(value - fitted) > tolerance else 0.0


def log_p_ties(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=RELATIVE_TIE)


def first_best(gains: Sequence[float], impurity: float) -> int:
    """The position of the first gain that ties with the largest, in a node of this impurity."""
    enough = max(gains) - RELATIVE_TIE * impurity
    return next(position for position, gain in enumerate(gains) if gain >= enough)
