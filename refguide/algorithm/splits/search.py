"""What every split search shares: candidates, the impurity of a set of cases, and the winner."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from refguide.algorithm.signs.node_model import NodeFit
from refguide.options import SetCriterion
from refguide.stats.summary import mean
from refguide.stats.ties import first_best
from refguide.tree.evidence import Procedure, SplitSearch
from refguide.tree.split import Split

Cases = frozenset[int]


@dataclass(frozen=True)
class Candidate:
    """A split that a search may choose."""

    split: Split
    left: Cases
    """The cases of the node that it sends left."""
    between: tuple[float, float] | None = None
    """The two neighbouring values that its threshold separates."""


Measured = tuple[Candidate, float]
"""A candidate, and the impurity that remains after it."""


@dataclass(frozen=True)
class SearchNode:
    """The node that is to be split, and what its candidates are judged by."""

    fit: NodeFit
    criterion: SetCriterion
    min_leaf: int

    @cached_property
    def cases(self) -> Cases:
        return frozenset(range(len(self.fit.patterns)))

    def impurity(self, cases: Cases) -> float:
        measure = gini_impurity if self.criterion == "patterns" else squared_error
        return measure(self.fit, cases)

    def admits(self, candidate: Candidate, cases: Cases) -> bool:
        """Whether it leaves `min_leaf` of these cases on each side (reading `min-leaf`)."""
        return min(len(cases & candidate.left), len(cases - candidate.left)) >= self.min_leaf

    def measure(self, candidates: Iterable[Candidate], cases: Cases) -> list[Measured]:
        """Split `cases` by each admissible candidate, and add the impurities of the children."""
        return [
            (c, self.impurity(cases & c.left) + self.impurity(cases - c.left))
            for c in candidates
            if self.admits(c, cases)
        ]

    def least(self, measured: Sequence[Measured], procedure: Procedure) -> SplitSearch | None:
        """The candidate that leaves the least impurity, the earliest on a tie (reading `ties`)."""
        if not measured:
            return None
        before = self.impurity(self.cases)
        # This only sets the width of a tie, and is recorded. It exceeds `before` for curves, whose
        # residuals in an interval need not have mean 0 (reading `curve-split`).
        impurity = before if self.criterion == "patterns" else self.fit.impurity
        gains = [before - after for _, after in measured]
        position = first_best(gains, impurity)
        best, _ = measured[position]
        return SplitSearch(
            split=best.split,
            between=best.between,
            procedure=procedure,
            criterion=self.criterion,
            impurity=impurity,
            gain=gains[position],
            runner_up_gain=max(gains[:position] + gains[position + 1 :], default=None),
            candidates=len(measured),
        )


def squared_error(fit: NodeFit, cases: Cases) -> float:
    """The squared deviations of these cases from their own mean, added over the responses.

    Residuals serve as well as values. With curves, a time interval acts as a response.
    """
    squares: list[float] = []
    for response in fit.residuals:
        values = [y for i, y in zip(response.cases, response.values, strict=True) if i in cases]
        if values:
            y_bar = mean(values)
            squares += [(y - y_bar) ** 2 for y in values]
    return math.fsum(squares)


def gini_impurity(fit: NodeFit, cases: Cases) -> float:
    """The number of cases times the Gini index, with the sign patterns as classes."""
    n, counts = len(cases), Counter(fit.patterns[i] for i in cases)
    return n * (1 - math.fsum((count / n) ** 2 for count in counts.values()))
