"""Lowess's distance weights, and the five weighted sums that a local line needs.

`direct_sums` is the definition. `RunningSums` is a shortcut to it for many distinct times.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import accumulate
from math import comb
from operator import mul, sub

from refguide.shortcuts.sums import dot

_DEGREE = 9  # of (1 - z^3)^3
_MOST_CANCELLATION = 1e5  # which leaves about 11 of a float's 16 digits


class Neighbourhood:
    """Step 2: among the sorted distinct `times`, those that have weight at `anchor`.

    The weight is (1 - (distance / h)^3)^3, made 1 within 0.001 h and 0 beyond 0.999 h.
    """

    def __init__(self, times: Sequence[float], anchor: float, h: float) -> None:
        def within(distance: float) -> slice:
            return slice(
                bisect_left(times, -distance, key=lambda time: time - anchor),
                bisect_right(times, distance, key=lambda time: time - anchor),
            )

        self.times, self.anchor, self.h = times, anchor, h
        self.window, self.core = within(0.999 * h), within(0.001 * h)
        self.left = slice(self.window.start, self.core.start)
        self.right = slice(self.core.stop, self.window.stop)

    @cached_property
    def weights(self) -> list[float]:
        """For the times in `window`. They are the same in every robustness round."""

        def tricube(side: slice) -> list[float]:
            distances = [abs(time - self.anchor) / self.h for time in self.times[side]]
            return [(w := 1 - z * z * z) * w * w for z in distances]

        ones = [1.0] * (self.core.stop - self.core.start)
        return tricube(self.left) + ones + tricube(self.right)


def direct_sums(near: Neighbourhood, terms: Sequence[Sequence[float]]) -> list[float]:
    """The sum of each term over the neighbourhood, with the distance weights."""
    return [dot(near.weights, term[near.window]) for term in terms]


class RunningSums:
    """The weighted sums of r, r u, r u^2, r y and r y u, without a pass over each neighbourhood.

    On either side of an anchor the weight is a polynomial in u, the time from `centre` in units of
    `unit`. So each sum is a combination of running sums of r u^k or of r y u^k.
    """

    def __init__(
        self,
        u: Sequence[float],
        r: Sequence[float],
        ry: Sequence[float],
        centre: float,
        unit: float,
    ) -> None:
        self.centre, self.unit = centre, unit
        self.of_r = _running_power_sums(u, r, _DEGREE + 2)
        self.of_ry = _running_power_sums(u, ry, _DEGREE + 1)

    def sums(self, near: Neighbourhood) -> list[float] | None:
        """None where the terms cancel so far that the line would lose digits."""
        a, h = (near.anchor - self.centre) / self.unit, near.h / self.unit
        if h < 1e-3:
            return None
        in_core = (*self.of_r[:3], *self.of_ry[:2])  # where the weight is 1
        sums = [line[near.core.stop] - line[near.core.start] for line in in_core]
        before_cancelling = 0.0
        for part, signed_h in ((near.left, -h), (near.right, h)):
            weight = _tricube_polynomial(a, signed_h)
            r = [line[part.stop] - line[part.start] for line in self.of_r]
            ry = [line[part.stop] - line[part.start] for line in self.of_ry]
            for k, powers in enumerate((r[:-2], r[1:-1], r[2:], ry[:-1], ry[1:])):
                sums[k] += dot(weight, powers)
            sizes = [abs(line[part.stop]) + abs(line[part.start]) for line in self.of_r[:-2]]
            before_cancelling += sum(map(mul, map(abs, weight), sizes))
        total, of_u, of_uu = sums[:3]
        spread = of_uu - of_u * of_u / total if total > 0 else 0.0
        return sums if before_cancelling * (abs(a) + h) ** 2 < _MOST_CANCELLATION * spread else None


def _running_power_sums(
    u: Sequence[float], values: Sequence[float], highest: int
) -> list[list[float]]:
    """For each power k, a line whose entry j less entry i is the sum of value u^k from i up to j.

    The sums run outwards from u = 0, so that the large powers of far times swamp no near ones.
    """
    zero = bisect_left(u, 0)
    leftwards, u_leftwards = values[:zero][::-1], u[:zero][::-1]
    rightwards, u_rightwards = values[zero:], u[zero:]
    lines = []
    for power in range(highest + 1):
        if power:
            leftwards = list(map(mul, leftwards, u_leftwards))
            rightwards = list(map(mul, rightwards, u_rightwards))
        line = list(accumulate(leftwards, sub, initial=0.0))
        line.reverse()
        line += accumulate(rightwards)
        lines.append(line)
    return lines


@lru_cache(maxsize=512)  # every robustness round asks for the same ones
def _tricube_polynomial(a: float, h: float) -> Sequence[float]:
    """The coefficients of u^0 to u^9 in 1 - 3 z^3 + 3 z^6 - z^9, where z = (u - a) / h."""
    coefficients = [0.0] * (_DEGREE + 1)
    for power, factor in ((0, 1), (3, -3), (6, 3), (9, -1)):
        for k in range(power + 1):
            coefficients[k] += factor * comb(power, k) * (-a) ** (power - k) / h**power
    return coefficients
