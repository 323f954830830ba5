"""What steps 1 and 2 make of a node, alike for means (section 3) and for curves (section 6).

From here on, the n cases of a node are numbered 0 to n - 1.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from refguide.stats.summary import mean, standard_deviation
from refguide.stats.ties import value_tolerance
from refguide.tree.node import Estimate, Spread


@dataclass(frozen=True)
class Residuals:
    """The residuals of one response, or of one time interval, divided by the response's scale."""

    cases: Sequence[int]
    """The case of each residual, in order. A case may have none, or in an interval several."""
    values: Sequence[float]


@dataclass(frozen=True)
class NodeFit:
    estimate: Estimate
    """Step 1: the means or the curves."""
    signs: Sequence[str]
    """Step 2: for each of the d responses or intervals, the "+" or "-" of every case."""
    residuals: Sequence[Residuals]
    """For each of the d responses or intervals."""
    impurity: float
    """The sum of the squared residuals."""

    @cached_property
    def patterns(self) -> list[str]:
        """The sign vector Z of each case, such as "-+-"."""
        return ["".join(z) for z in zip(*self.signs, strict=True)]


class NodeModel(Protocol):
    """The responses of the whole sample, and the way to fit them in a node."""

    @property
    def scales(self) -> tuple[float, ...]: ...

    def fit(self, cases: Sequence[int], inherited: Estimate) -> NodeFit:
        """Steps 1 and 2. `inherited` stands in for a response that has no value in the node."""

    def losses(self, estimate: Estimate, cases: Sequence[int]) -> list[float]:
        """The summed squared error of each case."""


def distinct_patterns(patterns: Iterable[str]) -> list[str]:
    """Those that occur, with - before +; never all 2^d (reading `empty-cells`)."""
    return sorted(set(patterns), reverse=True)  # as characters, "+" comes before "-"


def sign_symbol(sign: int) -> str:
    return "+" if sign > 0 else "-"


def sum_of_squares(residuals: Iterable[Residuals]) -> float:
    return math.fsum(value**2 for response in residuals for value in response.values)


def spread_of(values: Sequence[float], errors: Sequence[float]) -> Spread | None:
    """For the record only: no step uses it. `errors` are the values' residuals, not scaled."""
    return Spread(standard_deviation(errors, 0.0), min(values), max(values)) if values else None


def normalizing_scale(values: Sequence[float]) -> float:
    """The standard deviation in the whole sample, or 1 for a constant (reading `normalize`)."""
    if max(values) - min(values) <= value_tolerance(values):
        return 1.0
    return standard_deviation(values, mean(values))
