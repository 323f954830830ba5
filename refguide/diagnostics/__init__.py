"""Notes on data that misleads the method in use. `docs/notes.md` gives the thresholds' reasons."""

from collections.abc import Hashable, Iterator, Sequence

from refguide.data.sample import Sample
from refguide.diagnostics.patterns import dropout_notes, pattern_notes
from refguide.diagnostics.sizes import fold_notes, min_leaf_notes
from refguide.tree.fitted import FittedTree
from refguide.tree.lone_cases import lone_case_notes


def method_notes(tree: FittedTree, sample: Sample, folds: Sequence[Hashable]) -> Iterator[str]:
    """`folds` has the fold of each case. Splits on ordinal predictors must still be on ranks."""
    if tree.series:
        from refguide.diagnostics.curves import one_interval_notes, robust_curve_notes

        yield from one_interval_notes(tree, sample)
        yield from robust_curve_notes(tree, sample)
    yield from dropout_notes(tree, sample)
    yield from min_leaf_notes(tree, sample)
    yield from fold_notes(tree, sample, folds)
    yield from pattern_notes(tree)
    yield from lone_case_notes(tree.root, tree.schema.responses)
