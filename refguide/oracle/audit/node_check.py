"""Run the algorithm on the cases of one node, and compare a split with the result."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

from refguide.algorithm.growing import Grower
from refguide.algorithm.selection import ranking
from refguide.algorithm.signs.node_model import NodeFit
from refguide.algorithm.splits.search import Cases, gini_impurity, squared_error
from refguide.data.sample import Numeric, Predictor
from refguide.oracle.audit.findings import MeasuredSplit, Verdict
from refguide.stats.summary import mean
from refguide.stats.ties import RELATIVE_TIE, log_p_ties
from refguide.tree.evidence import Decision, SplitSearch
from refguide.tree.split import Split


@dataclass(frozen=True)
class NodeCheck:
    grower: Grower
    id: int
    cases: Sequence[int]
    fit: NodeFit

    def under(self, grower: Grower) -> "NodeCheck":
        """The same node under other options. It is fitted again only for another node model."""
        if grower.model is self.grower.model:
            return replace(self, grower=grower)
        return replace(self, grower=grower, fit=grower.model.fit(self.cases, self.fit.estimate))

    @cached_property
    def decision(self) -> Decision:
        return self.grower.decision(
            self.cases, self.fit, self.id.bit_length() - 1, self._n_training
        )

    @property
    def _n_training(self) -> int:
        return len(self.grower.predictors[0].values)

    def predictor(self, name: str) -> Predictor:
        return next(x for x in self.grower.predictors if x.name == name).take(self.cases)

    def search_on(self, variables: Sequence[str]) -> SplitSearch | None:
        """The algorithm's split, had it selected these variables."""
        selected = list(map(self.predictor, variables))
        if any(len(set(x.values)) < 2 for x in selected):
            return None
        return self.grower.steps.find_split(
            selected, self.fit, self.grower.options, self._n_training
        )

    def verdict(self, split: Split) -> Verdict:
        search = self.decision.search
        if search and self._part_alike(split, search.split):
            return "agrees"
        if any(self._as_good(split, rival) for rival in self._tied_searches()):
            return "tie"
        if search is None:
            return "no_split"
        return "other_split" if split.variable == search.split.variable else "other_variable"

    def _part_alike(self, first: Split, second: Split) -> bool:
        """Whichever side is called left."""
        left, _ = self.grower.partition(self.cases, first)
        return left in self.grower.partition(self.cases, second)

    def _tied_searches(self) -> Iterator[SplitSearch]:
        """The algorithm's splits under other orders of the columns, which is what breaks ties."""
        selection = self.decision.selection
        if selection is None:
            return
        for test in ranking(selection.contenders):
            if not log_p_ties(test.log_p, selection.winner.log_p):
                break
            yield from filter(None, map(self.search_on, permutations(test.variables)))
        if self.decision.search and self.decision.without_split:
            yield self.decision.search

    def _as_good(self, split: Split, search: SplitSearch) -> bool:
        """The gain of a pair's search spans two levels, so there only its own split counts."""
        if self._part_alike(split, search.split):
            return True
        if split.variable != search.split.variable or search.procedure in ("A.2", "A.3", "A.4"):
            return False
        measured = self.measure(split)
        gain = measured.gini_gain if search.criterion == "patterns" else measured.squared_error_gain
        return (
            min(measured.sizes) >= self.grower.options.min_leaf
            and abs(gain - search.gain) <= RELATIVE_TIE * search.impurity
            and self._missing_follow_the_mean(split)
        )

    def _missing_follow_the_mean(self, split: Split) -> bool:
        """Whether a threshold is among the candidates at all (reading `numeric-missing`)."""
        x = self.predictor(split.variable)
        if split.threshold is None or not isinstance(x, Numeric) or None not in x.values:
            return True
        return split.others_left == split.goes_left(mean(x.observed()))

    def measure(self, split: Split, between: tuple[float, float] | None = None) -> MeasuredSplit:
        values, everyone = self.predictor(split.variable).values, range(len(self.cases))
        left, right = map(frozenset, split.partition(everyone, values))

        def gain(impurity: Callable[[NodeFit, Cases], float]) -> float:
            after = impurity(self.fit, left) + impurity(self.fit, right)
            return max(0.0, impurity(self.fit, left | right) - after)

        sizes = len(left), len(right)
        return MeasuredSplit(split, between, sizes, gain(squared_error), gain(gini_impurity))

    def measure_search(self, search: SplitSearch | None) -> MeasuredSplit | None:
        return self.measure(search.split, search.between) if search else None
