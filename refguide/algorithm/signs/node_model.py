"""The interface behind which node means (section 3) and node curves (section 6) look alike."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Protocol

from refguide.algorithm.totals import Line, Totals, add_by_bin
from refguide.stats.contingency import cross_tabulate
from refguide.stats.summary import mean, standard_deviation
from refguide.stats.ties import value_tolerance
from refguide.tree.node import Estimate


@dataclass(frozen=True)
class Patterns:
    """The sign vectors of a node's cases, as class labels."""

    labels: tuple[str, ...]
    """The patterns that occur, with - before +; never all 2^d (reading `empty-cells`)."""
    of_case: Sequence[int]
    """For each case, the position of its pattern in `labels`."""

    @staticmethod
    def from_signs(signs: Iterable[Iterable[str]]) -> "Patterns":
        """From one line of "+" and "-" per response, with an entry per case."""
        patterns = list(map("".join, zip(*signs, strict=True)))
        labels = tuple(sorted(set(patterns), reverse=True))
        position = {label: k for k, label in enumerate(labels)}
        return Patterns(labels, [position[pattern] for pattern in patterns])

    @property
    def d(self) -> int:
        return len(self.labels[0])

    @property
    def impurity(self) -> float:
        """The Gini index times the number of cases."""
        n = len(self.of_case)
        return n - sum(count * count for count in Counter(self.of_case).values()) / n

    def totals(self, bins: Sequence[int], n_bins: int) -> Totals:
        counts = cross_tabulate(self.of_case, len(self.labels), bins, n_bins)
        return Totals(list(map(sum, zip(*counts, strict=True))), counts)


@dataclass(frozen=True)
class Residuals:
    """The residuals of a node's cases, already divided by the scale of their response."""

    sums: Sequence[Line]
    """One line per response (or time interval), with the sum of each case's residuals."""
    counts: Sequence[Line]
    """How many residuals each sum holds. Empty when all hold one."""
    impurity: float
    """The sum of the squared residuals."""

    def totals(self, bins: Sequence[int], n_bins: int) -> Totals:
        return Totals(
            add_by_bin(repeat(1, len(bins)), bins, n_bins),
            [add_by_bin(line, bins, n_bins) for line in self.sums],
            [add_by_bin(line, bins, n_bins) for line in self.counts],
        )


@dataclass(frozen=True)
class NodeFit:
    estimate: Estimate
    residuals: Residuals
    signs: Sequence[Sequence[str]]
    """One line of "+" and "-" per response (or time interval), with an entry per case."""

    @cached_property
    def patterns(self) -> Patterns:
        return Patterns.from_signs(self.signs)


class NodeModel(Protocol):
    """The responses of the whole sample, and the way to fit them in a node."""

    @property
    def scales(self) -> tuple[float, ...]: ...

    def fit(self, cases: Sequence[int], inherited: Estimate) -> NodeFit:
        """Steps 1 and 2. `inherited` stands in for a response that has no value in the node."""

    def losses(self, estimate: Estimate, cases: Sequence[int]) -> list[float]:
        """The summed squared error of each case."""


def sign_symbol(sign: int) -> str:
    return "+" if sign > 0 else "-"


def normalizing_scale(values: Sequence[float]) -> float:
    """The standard deviation in the whole sample, or 1 for a constant (reading `normalize`)."""
    if max(values) - min(values) <= value_tolerance(values):
        return 1.0
    return standard_deviation(values, mean(values))
