"""GUIDE's two moves at a node: first select the variable, then search for its split."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from refguide.algorithm.selection import ranking
from refguide.algorithm.signs.node_model import NodeFit
from refguide.algorithm.splits.categorical import split_categorical
from refguide.algorithm.splits.numeric import split_numeric
from refguide.algorithm.splits.pair import split_pair
from refguide.algorithm.splits.search import SearchNode
from refguide.data.sample import Numeric, Predictor
from refguide.options import Options
from refguide.tree.evidence import Decision, Selection, SplitSearch

if TYPE_CHECKING:
    from refguide.algorithm.steps import Steps


def guide_decision(
    predictors: Sequence[Predictor], fit: NodeFit, options: Options, n_training: int, steps: "Steps"
) -> Decision:
    """`steps` names the two functions: Algorithm 3.1 and `find_split`, or ones in their place."""
    selection = steps.select_variable(predictors, fit, options)
    by_name = {x.name: x for x in predictors}
    without_split: list[tuple[str, ...]] = []
    for variables in _variables_to_try(selection, options):
        search = steps.find_split([by_name[name] for name in variables], fit, options, n_training)
        if search:
            return Decision(selection, search, tuple(without_split))
        without_split.append(variables)
    return Decision(selection, None, tuple(without_split), "no_admissible_split")


def _variables_to_try(selection: Selection, options: Options) -> Iterator[tuple[str, ...]]:
    """The paper tries only the selected ones (reading `no-admissible-split`)."""
    yield selection.variables
    if options.try_next_predictor:
        for test in ranking(selection.main_effects):
            if test.variables != selection.variables:
                yield test.variables


def find_split(
    selected: Sequence[Predictor], fit: NodeFit, options: Options, n_training: int
) -> SplitSearch | None:
    """The split on one predictor or a pair, or None if no candidate meets `min_leaf`.

    A numeric predictor alone is judged by squared error. The others go to the procedures of Loh
    (2009), which judge by the Gini impurity of the sign patterns (reading `set-criterion`).
    """
    node = SearchNode(fit, options.set_criterion, options.min_leaf)
    if len(selected) == 2:
        return split_pair(node, selected[0], selected[1], n_training)
    if isinstance(selected[0], Numeric):
        return split_numeric(SearchNode(fit, "squared_error", options.min_leaf), selected[0])
    return split_categorical(node, selected[0])
