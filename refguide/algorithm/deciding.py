"""GUIDE's two moves at a node: first select the variable, then search for its split."""

from collections.abc import Iterator, Sequence

from refguide.algorithm.selection import ranking, select_variable
from refguide.algorithm.signs.node_model import NodeFit
from refguide.algorithm.splits.candidates import Scoring
from refguide.algorithm.splits.categorical import split_categorical
from refguide.algorithm.splits.numeric import split_numeric
from refguide.algorithm.splits.pair import split_pair
from refguide.data.sample import Numeric, Predictor
from refguide.options import Options
from refguide.tree.evidence import Decision, Selection, SplitSearch


def guide_decision(
    predictors: Sequence[Predictor], fit: NodeFit, options: Options, n_training: int
) -> Decision:
    selection = select_variable(predictors, fit.patterns, options)
    by_name = {x.name: x for x in predictors}
    without_split: list[tuple[str, ...]] = []
    for variables in _variables_to_try(selection, options):
        search = find_split([by_name[name] for name in variables], fit, options, n_training)
        if search:
            return Decision(selection, search, tuple(without_split))
        without_split.append(variables)
    return Decision(selection, None, tuple(without_split), "no_admissible_split")


def _variables_to_try(selection: Selection, options: Options) -> Iterator[tuple[str, ...]]:
    """Reading `no-admissible-split`."""
    yield selection.variables
    if options.try_next_predictor:
        for test in ranking(selection.main_effects):
            if test.variables != selection.variables:
                yield test.variables


def find_split(
    selected: Sequence[Predictor], fit: NodeFit, options: Options, n_training: int
) -> SplitSearch | None:
    """The split on one predictor or a pair, or None if none meets `min_leaf`.

    A numeric predictor alone is judged by squared error; the rest follow reading `set-criterion`.
    """
    scoring = Scoring(options.set_criterion, fit, options.min_leaf)
    if len(selected) == 2:
        return split_pair(selected[0], selected[1], scoring, n_training)
    if isinstance(selected[0], Numeric):
        return split_numeric(selected[0], Scoring("squared_error", fit, options.min_leaf))
    return split_categorical(selected[0], scoring)
