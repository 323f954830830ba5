"""Mistakes in predicting, growing and pruning."""

# Several mistakes may replace the same method.
# ruff: noqa: F811

import math
from statistics import stdev

from spec_tests.oracle.mistakes.registry import mistake
from spec_tests.oracle.plain import Plain
from spec_tests.oracle.plain.trees import leaves_of


@mistake("predict", "a value on the threshold goes right", "numeric-split")
def routed_left(self, split, value):
    on_it = value is not None and value == split.get("threshold")
    return self.goes_left(split, value) and not on_it


@mistake("predict", "whatever is not in the left set goes right", "unseen-category")
def routed_left(self, split, value):
    if split["type"] == "categories":
        return value in split["left_categories"]
    return self.goes_left(split, value)


@mistake("grow", "a case with any missing response is dropped")
def is_kept(self, case):
    return Plain.is_kept(self, case) and all(y[case] is not None for y in self.responses)


@mistake("grow", "a response without values is predicted as 0")
def inherited(self, parent, k):
    return 0


@mistake("grow", "the next predictor is always tried")
def choices(self, selection):
    self.try_next_predictor = True
    return Plain.choices(self, selection)


@mistake("grow", "the root has depth 1")
def stops(self, cases, fit, depth):
    return Plain.stops(self, cases, fit, depth + 1)


@mistake("grow", "time intervals are cut afresh in each node")
def node_edges(self, k, times):
    return self.interval_edges(times)


@mistake("prune", "alphas are evaluated at arithmetic means", "cross-validation")
def between(self, low, high):
    return (low + high) / 2


@mistake("prune", "a link's gain is not divided by the leaves that it adds")
def strength(self, node):
    return node["impurity"] - sum(leaf["impurity"] for leaf in leaves_of(node))


@mistake("prune", "splits that gain nothing stay at alpha 0", "cost-complexity")
def subtrees(self, tree):
    members = Plain.subtrees(self, tree)
    return members if leaves_of(members[0][1]) == leaves_of(tree) else [(0, tree), *members]


@mistake("folds", "folds go by row", "folds")
def shuffled(self, n):
    return list(range(n))


@mistake("folds", "the sorted order is used as its own inverse")
def op_folds(self, n):
    return {"folds": [case % self.folds for case in self.shuffled(n)]}


@mistake("choose", "the one-standard-error rule always applies")
def op_choose(self, sequence):
    self.se_rule = 1
    return Plain.op_choose(self, sequence)


@mistake("fit", "held-out cases are predicted by the tree of the whole sample")
def held_out_losses(self, cases, alphas):
    tree = self.grow(cases, len(cases))
    prices = [math.inf if alpha is None else alpha * len(cases) for alpha in alphas]
    return [[self.loss(self.pruned(tree, price), case) for case in cases] for price in prices]


@mistake("fit", "a fold's costs are divided by the size of the whole sample")
def fold_price(self, alpha, training, cases):
    return alpha * len(cases)


@mistake("fit", "the standard error has divisor n - 1")
def standard_error(self, losses):
    return stdev(losses) / math.sqrt(len(losses))
