"""The whole method of section 2: grow, prune, cross-validate, choose.

`grower.steps.NAME` is the function NAME of `pruning` or `cross_validation`, or its shortcut.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from refguide.algorithm.cross_validation import (
    Losses,
    choose_subtree,
    evaluation_alphas,
    held_out_sets,
    with_cv_error,
)
from refguide.algorithm.growing import Grower
from refguide.tree.node import Estimate, Node
from refguide.tree.pruning import PruningStep

if TYPE_CHECKING:
    from concurrent.futures import Executor

Progress = Callable[[int, int], None]
"""Called with the number of pieces of work done, and the number in all."""


@dataclass(frozen=True)
class Trained:
    grown: Node
    pruning: tuple[PruningStep, ...]
    cv_choice: int | None


def train(
    grower: Grower,
    draws: Sequence[Sequence[Hashable]],
    executor: "Executor | None" = None,
    progress: Progress | None = None,
) -> Trained:
    """Each of `draws` gives every case a fold. The paper makes one draw (reading `repeats`).

    Without pruning, or with a single case, there is no cross-validation and no choice.
    """
    n, options = len(draws[0]), grower.options
    validating = options.prune and n > 1
    folds = [fold for draw in draws for fold in held_out_sets(draw)] if validating else []
    report = progress or (lambda done, total: None)

    report(0, len(folds) + 1)
    grown = grower.grow(range(n), inherited=Estimate())  # the whole sample lacks no response
    sequence = grower.steps.pruning_sequence(grown)
    report(1, len(folds) + 1)
    if not folds:
        return Trained(grown, tuple(sequence), None)

    run = partial(run_fold, grower, n, evaluation_alphas(sequence), grown.estimate)
    losses = []  # for each fold, for each subtree
    for of_fold in (executor.map if executor else map)(run, folds):
        losses.append(of_fold)
        report(len(losses) + 1, len(folds) + 1)
    sequence = [
        with_cv_error(step, [of_fold[k] for of_fold in losses], n, len(draws))
        for k, step in enumerate(sequence)
    ]
    return Trained(grown, tuple(sequence), choose_subtree(sequence, options.se_rule))


def run_fold(
    grower: Grower, n: int, alphas: Sequence[float], fallback: Estimate, held_out: Sequence[int]
) -> list[Losses]:
    """Grow a tree without the held-out cases, and measure their losses at each alpha.

    `fallback`, from all n cases, predicts a response that only the held-out cases have.
    """
    tree = grower.grow(sorted(set(range(n)).difference(held_out)), fallback)
    return grower.steps.held_out_losses(tree, alphas, held_out, grower.predictors, grower.model)
