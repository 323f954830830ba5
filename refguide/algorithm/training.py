"""The whole method of section 2: grow, prune, cross-validate, choose."""

from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

from refguide.algorithm.cross_validation import (
    HeldOutLoss,
    choose_subtree,
    held_out_sets,
    run_fold,
    with_cv_errors,
)
from refguide.algorithm.growing import Grower
from refguide.algorithm.pruning import pruning_sequence
from refguide.tree.node import Estimate, Node
from refguide.tree.pruning import PruningStep

Progress = Callable[[int, int], None]
"""Called with the number of pieces of work done, and the number in all."""


@dataclass(frozen=True)
class Trained:
    grown: Node
    pruning: tuple[PruningStep, ...]
    cv_choice: int | None


def train(
    grower: Grower,
    fold_of_case: Sequence[Hashable],
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Trained:
    """Without pruning, or with a single fold, there is no cross-validation and no choice."""
    n = len(fold_of_case)
    folds = held_out_sets(fold_of_case)
    if not grower.options.prune or len(folds) < 2:
        folds = []
    report = progress or (lambda done, total: None)

    report(0, len(folds) + 1)
    grown = grower.grow(range(n), Estimate())
    sequence = pruning_sequence(grown)
    report(1, len(folds) + 1)
    if not folds:
        return Trained(grown, tuple(sequence), None)

    fold_losses = partial(run_fold, grower, n, fallback=grown.estimate)
    losses: list[HeldOutLoss] = []
    for done, of_fold in enumerate((executor.map if executor else map)(fold_losses, folds), 2):
        losses += of_fold
        report(done, len(folds) + 1)
    sequence = with_cv_errors(sequence, losses, n)
    return Trained(grown, tuple(sequence), choose_subtree(sequence, grower.options.se_rule))
