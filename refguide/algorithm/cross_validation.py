"""Estimate the error of each pruned subtree, and choose one (reading `cross-validation`)."""

import hashlib
import math
from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from refguide.algorithm.growing import Grower
from refguide.algorithm.pruning import pruning_sequence
from refguide.stats.ties import RELATIVE_TIE, value_tolerance
from refguide.tree.evidence import SplitSearch
from refguide.tree.node import Estimate, Node
from refguide.tree.pruning import PruningStep
from refguide.tree.split import Split


def seeded_folds(n: int, folds: int, seed: int) -> list[int]:
    """The fold of each case, from 0, in a way that any language can repeat (reading `folds`)."""
    order = sorted(range(n), key=lambda case: hashlib.sha256(f"{seed}:{case}".encode()).digest())
    labels = [0] * n
    for position, case in enumerate(order):
        labels[case] = position % folds
    return labels


def held_out_sets(labels: Sequence[Hashable]) -> list[list[int]]:
    """The cases of each fold."""
    folds: dict[Hashable, list[int]] = {}
    for case, label in enumerate(labels):
        folds.setdefault(label, []).append(case)
    return list(folds.values())


@dataclass(frozen=True)
class HeldOutLoss:
    """The losses of the held-out cases that reach one node of a fold's tree."""

    leaf_from: float
    leaf_until: float
    """The node is a leaf for leaf_from <= alpha < leaf_until."""
    total: float
    total_of_squares: float


def run_fold(
    grower: Grower, n: int, held_out: Sequence[int], fallback: Estimate
) -> list[HeldOutLoss]:
    """Grow a tree without the held-out cases, and send them down it once for all alphas."""
    tree = grower.grow(sorted(set(range(n)).difference(held_out)), fallback)
    collapses_at = {id: step.alpha for step in pruning_sequence(tree) for id in step.collapsed}

    def descend(node: Node, cases: Sequence[int], leaf_until: float) -> Iterator[HeldOutLoss]:
        leaf_from = collapses_at.get(node.id, leaf_until) if node.children else 0.0
        if leaf_from < leaf_until:
            losses = grower.model.losses(node.estimate, cases)
            squares = math.fsum(loss * loss for loss in losses)
            yield HeldOutLoss(leaf_from, leaf_until, math.fsum(losses), squares)
        if node.search and node.children:
            sides = grower.partition(cases, _with_ties_left(node.search))
            for child, its_cases in zip(node.children, sides, strict=True):
                yield from descend(child, its_cases, leaf_from)

    return list(descend(tree, held_out, math.inf))


def _with_ties_left(search: SplitSearch) -> Split:
    """On a grid, a held-out value is often the midpoint itself, up to rounding (reading `ties`)."""
    split = search.split
    if split.threshold is None or search.between is None:
        return split
    raised = split.threshold + value_tolerance(search.between)
    return replace(split, threshold=raised) if raised < search.between[1] else split


def evaluation_alphas(sequence: Sequence[PruningStep]) -> list[float]:
    """The geometric mean of each alpha and the next; infinity for the root."""
    alphas = [step.alpha for step in sequence]
    return [math.sqrt(low) * math.sqrt(high) for low, high in pairwise(alphas)] + [math.inf]


def with_cv_errors(
    sequence: Sequence[PruningStep], losses: Sequence[HeldOutLoss], n: int
) -> list[PruningStep]:
    """Add the mean loss of the n cases, and its standard error, to each step."""
    # Raised by a tie, so that an alpha on a breakpoint of a fold's tree takes the smaller subtree.
    alphas = [alpha * (1 + RELATIVE_TIE) for alpha in evaluation_alphas(sequence)]
    totals, squares = [0.0] * len(alphas), [0.0] * len(alphas)
    for loss in losses:
        stop = len(alphas) if loss.leaf_until == math.inf else bisect_left(alphas, loss.leaf_until)
        for k in range(bisect_left(alphas, loss.leaf_from), stop):
            totals[k] += loss.total
            squares[k] += loss.total_of_squares
    return [
        replace(step, cv_error=total / n, cv_se=math.sqrt(max(square - total**2 / n, 0)) / n)
        for step, total, square in zip(sequence, totals, squares, strict=True)
    ]


def choose_subtree(sequence: Sequence[PruningStep], se_rule: float) -> int:
    """The position of the smallest tree within `se_rule` standard errors of the least error."""
    errors = [math.inf if step.cv_error is None else step.cv_error for step in sequence]

    def smallest_within(bound: float) -> int:
        return max(k for k, error in enumerate(errors) if error <= bound * (1 + RELATIVE_TIE))

    best = smallest_within(min(errors))
    return smallest_within(min(errors) + se_rule * (sequence[best].cv_se or 0.0))
