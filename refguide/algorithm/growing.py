"""Grow an overly large tree (section 2), for any node model and any rule of decision."""

from collections.abc import Sequence
from dataclasses import dataclass

from refguide.algorithm.selection import varying
from refguide.algorithm.signs.node_model import NodeFit, NodeModel
from refguide.algorithm.steps import Steps
from refguide.data.sample import Predictor
from refguide.options import Options
from refguide.tree.evidence import Decision
from refguide.tree.node import Estimate, Node
from refguide.tree.split import Split


@dataclass(frozen=True)
class Grower:
    """The whole sample, and the way to grow a tree on any part of it."""

    predictors: Sequence[Predictor]
    model: NodeModel
    """The responses, with steps 1 and 2 for means or for curves."""
    options: Options
    steps: Steps

    def grow(self, cases: Sequence[int], inherited: Estimate) -> Node:
        """`inherited` predicts any response that has no value among `cases`."""
        return self._node(1, cases, inherited, n_training=len(cases))

    def _node(self, id: int, cases: Sequence[int], inherited: Estimate, n_training: int) -> Node:
        """The root is node 1, and the children of node k are 2k and 2k + 1."""
        fit = self.model.fit(cases, inherited)
        decision = self.decision(cases, fit, id.bit_length() - 1, n_training)
        estimate, impurity = fit.estimate, fit.impurity
        del fit  # its signs and residuals would otherwise pile up along the branch
        if decision.search is None:
            return Node(id, len(cases), estimate, impurity, decision)
        left_cases, right_cases = self.partition(cases, decision.search.split)
        left = self._node(2 * id, left_cases, estimate, n_training)
        right = self._node(2 * id + 1, right_cases, estimate, n_training)
        return Node(id, len(cases), estimate, impurity, decision, left, right)

    def decision(self, cases: Sequence[int], fit: NodeFit, depth: int, n_training: int) -> Decision:
        """Stop (reading `min-leaf`), or else select a variable and its split: `guide_decision`."""
        if len(cases) < 2 * self.options.min_leaf:
            return Decision(leaf_reason="too_few_cases")
        if fit.impurity == 0:
            return Decision(leaf_reason="no_impurity")
        if depth >= self.options.max_depth:
            return Decision(leaf_reason="max_depth")
        predictors = varying([x.take(cases) for x in self.predictors])
        if not predictors:
            return Decision(leaf_reason="constant_predictors")
        return self.steps.decide(predictors, fit, self.options, n_training, self.steps)

    def partition(self, cases: Sequence[int], split: Split) -> tuple[list[int], list[int]]:
        """The cases that go left, and those that go right."""
        values = next(x.values for x in self.predictors if x.name == split.variable)
        return split.partition(cases, values)
