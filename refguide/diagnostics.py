"""Notes on data that misleads the method in use."""

from collections.abc import Iterator

from refguide.data.cases import counted
from refguide.data.sample import Sample
from refguide.options import Options
from refguide.tree.node import Node


def size_notes(root: Node, sample: Sample, options: Options) -> Iterator[str]:
    unit = "subject" if sample.series else "case"
    cases = counted(root.n, unit)
    if root.n < 2 * options.min_leaf:
        yield (
            f"the tree has one leaf: a split needs twice min_leaf, {2 * options.min_leaf} {unit}s, "
            f"and the data has {cases}"
        )
    if options.prune and isinstance(options.folds, int) and 1 < root.n < options.folds:
        yield f"{cases} are fewer than {options.folds} folds, so cross-validation is leave-one-out"
    if root.selection and 2 * (patterns := len(root.selection.patterns)) > root.n >= 20:
        mend = (
            "use fewer intervals"
            if sample.series
            else "if they are visits, try the longitudinal fit"
        )
        yield (
            f"the responses give {patterns} sign patterns for {cases}; when nearly every pattern "
            f"is unique the tests have little power; {mend}"
        )
