"""Section 2: grow a tree by selecting a variable and then its split, until told to stop."""

from dataclasses import dataclass

from spec_tests.definitions.selection import is_categorical, ranked, select
from spec_tests.definitions.signs import Fit
from spec_tests.definitions.splits import Rule, find_split
from spec_tests.definitions.ties import observed, tolerance


@dataclass
class Node:
    cases: list
    fit: Fit
    rule: Rule | None


def grow(predictors, model, options, cases, inherited=None):
    """A dict from node id to node. `model` is a `Means` or a `Curves`."""
    tree = {}

    def add(id, depth, members, parents_estimates):
        fit = model.fit(members, parents_estimates)
        xs = {name: {case: x[case] for case in members} for name, x in predictors.items()}
        xs = {name: x for name, x in xs.items() if len(set(x.values())) > 1}
        may_split = len(members) >= 2 * options.min_leaf and depth < options.max_depth
        rule = decide(xs, fit, options, len(cases)) if may_split and xs and fit.cost else None
        tree[id] = Node(members, fit, rule)
        if rule:
            add(2 * id, depth + 1, [i for i in members if i in rule.left], fit.estimates)
            add(2 * id + 1, depth + 1, [i for i in members if i not in rule.left], fit.estimates)

    add(1, 0, list(cases), inherited)
    return tree


def decide(xs, fit, options, n_training):
    _, selected, main_effects, _ = select(xs, fit.patterns, options)
    fallbacks = [test.variables for test in ranked(main_effects) if options.try_next_predictor]
    for variables in [selected, *fallbacks]:
        if found := find_split({name: xs[name] for name in variables}, fit, options, n_training):
            return found.rule
    return None


def goes_left(node, predictors, case):
    """For a held-out case. One that ties with the threshold goes left (reading `ties`)."""
    x, rule = predictors[node.rule.variable], node.rule
    if is_categorical({member: x[member] for member in node.cases}):
        alike = [member for member in node.cases if x[member] == x[case]]
        return alike[0] in rule.left if alike else rule.others_left
    if x[case] is None:
        return rule.others_left
    slack = tolerance(observed(x[member] for member in node.cases))
    return rule.threshold is not None and x[case] <= rule.threshold + slack
