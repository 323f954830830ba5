"""Cost-complexity pruning by listing all subtrees, and cross-validation as a plain loop.

Here a tree is a dict from node id to impurity, and a subtree is the tuple of its leaves' ids.
"""

import math
from itertools import product
from statistics import fmean, pstdev

from spec_tests.definitions.growing import goes_left, grow


def all_subtrees(tree, id=1):
    if 2 * id not in tree:
        return [(id,)]
    branches = product(all_subtrees(tree, 2 * id), all_subtrees(tree, 2 * id + 1))
    return [(id,), *(left + right for left, right in branches)]


def cost(tree, leaves, n):
    return sum(tree[leaf] for leaf in leaves) / n


def optimal_subtree(tree, n, alpha):
    """The smallest of the subtrees with the least cost + alpha x leaves."""
    if alpha == math.inf:
        return (1,)
    prices = {leaves: cost(tree, leaves, n) + alpha * len(leaves) for leaves in all_subtrees(tree)}
    enough = min(prices.values()) + 1e-10 * tree[1] / n
    return min((leaves for leaves in prices if prices[leaves] <= enough), key=len)


def sequence(tree, n):
    """Each alpha at which a smaller subtree becomes optimal, with that subtree."""
    steps = [(0.0, optimal_subtree(tree, n, 0.0))]
    while len(current := steps[-1][1]) > 1:
        alpha = min(
            (cost(tree, leaves, n) - cost(tree, current, n)) / (len(current) - len(leaves))
            for leaves in all_subtrees(tree)
            if len(leaves) < len(current)
        )
        steps.append((alpha, optimal_subtree(tree, n, alpha)))
    return steps


def impurities(grown):
    return {id: node.fit.cost for id, node in grown.items()}


def cross_validate(predictors, model, options, fold_of_case):
    """For each subtree of the sequence: its number of leaves, mean loss and standard error."""
    cases = range(len(fold_of_case))
    whole = grow(predictors, model, options, cases)
    steps = sequence(impurities(whole), len(cases))
    alphas = [math.sqrt(steps[k][0] * steps[k + 1][0]) for k in range(len(steps) - 1)] + [math.inf]
    losses = [[] for _ in steps]
    for fold in set(fold_of_case):
        training = [case for case in cases if fold_of_case[case] != fold]
        grown = grow(predictors, model, options, training, whole[1].fit.estimates)
        for alpha, losses_at_alpha in zip(alphas, losses, strict=True):
            leaves = optimal_subtree(impurities(grown), len(training), alpha)
            for case in set(cases) - set(training):
                id = 1
                while id not in leaves:
                    id = 2 * id if goes_left(grown[id], predictors, case) else 2 * id + 1
                losses_at_alpha.append(model.loss(grown[id].fit.estimates, case))
    return [
        (len(leaves), fmean(of_cases), pstdev(of_cases) / math.sqrt(len(cases)))
        for (_, leaves), of_cases in zip(steps, losses, strict=True)
    ]


def chosen_size(table, se_rule):
    """The fewest leaves within `se_rule` standard errors of the least mean loss."""
    least = min(error for _, error, _ in table)
    _, _, se = min(row for row in table if row[1] <= least * (1 + 1e-10))
    return min(
        leaves for leaves, error, _ in table if error <= (least + se_rule * se) * (1 + 1e-10)
    )
