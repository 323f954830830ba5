"""Grow an overly large tree (section 2), for any node model and any rule of decision."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from refguide.algorithm.deciding import guide_decision
from refguide.algorithm.selection import varying
from refguide.algorithm.signs.node_model import NodeFit, NodeModel
from refguide.data.sample import Predictor
from refguide.options import Options
from refguide.tree.evidence import Decision
from refguide.tree.node import Estimate, Node
from refguide.tree.split import Split

Decide = Callable[[Sequence[Predictor], NodeFit, Options, int], Decision]
"""From the predictors that vary in a node, its fit, the options and the training sample's size."""


@dataclass(frozen=True)
class Grower:
    """The whole sample, and the way to grow a tree on any part of it."""

    predictors: Sequence[Predictor]
    model: NodeModel
    options: Options
    decide: Decide = guide_decision

    def grow(self, cases: Sequence[int], inherited: Estimate) -> Node:
        """`inherited` predicts any response that has no value among `cases`."""
        return self._node(1, cases, inherited, n_training=len(cases))

    def _node(self, id: int, cases: Sequence[int], inherited: Estimate, n_training: int) -> Node:
        estimate, impurity, decision = self._examine(id, cases, inherited, n_training)
        if decision.search is None:
            return Node(id, len(cases), estimate, impurity, decision)
        left_cases, right_cases = self.partition(cases, decision.search.split)
        left = self._node(2 * id, left_cases, estimate, n_training)
        right = self._node(2 * id + 1, right_cases, estimate, n_training)
        return Node(id, len(cases), estimate, impurity, decision, left, right)

    def _examine(
        self, id: int, cases: Sequence[int], inherited: Estimate, n_training: int
    ) -> tuple[Estimate, float, Decision]:
        """Keep only what the node records, so that its working lists are freed before recursing."""
        fit = self.model.fit(cases, inherited)
        decision = self.decision(cases, fit, id.bit_length() - 1, n_training)
        return fit.estimate, fit.residuals.impurity, decision

    def decision(self, cases: Sequence[int], fit: NodeFit, depth: int, n_training: int) -> Decision:
        """Stop (reading `min-leaf`), or else decide on a split."""
        if len(cases) < 2 * self.options.min_leaf:
            return Decision(leaf_reason="too_few_cases")
        if fit.residuals.impurity == 0:
            return Decision(leaf_reason="no_impurity")
        if depth >= self.options.max_depth:
            return Decision(leaf_reason="max_depth")
        predictors = varying([x.take(cases) for x in self.predictors])
        if not predictors:
            return Decision(leaf_reason="constant_predictors")
        return self.decide(predictors, fit, self.options, n_training)

    def partition(self, cases: Sequence[int], split: Split) -> tuple[list[int], list[int]]:
        """The cases that go left, and those that go right."""
        values = next(x.values for x in self.predictors if x.name == split.variable)
        left: list[int] = []
        right: list[int] = []
        for case in cases:
            (left if split.goes_left(values[case]) else right).append(case)
        return left, right
