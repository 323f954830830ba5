"""Multivariate CART, as sections 4 and 5 describe MVPART: every split of every predictor."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from refguide.algorithm.signs.node_model import NodeFit, Residuals
from refguide.algorithm.steps import Steps
from refguide.data.sample import Numeric, Predictor, take
from refguide.options import Options
from refguide.shortcuts.grouping import category_groups
from refguide.shortcuts.splits.candidates import Scored, Scoring, best_split
from refguide.shortcuts.splits.categorical import category_candidates
from refguide.shortcuts.splits.numeric import numeric_candidates
from refguide.shortcuts.splits.subsets import sets_with_the_best
from refguide.tree.evidence import Decision
from refguide.tree.split import Split


def cart_decision(
    predictors: Sequence[Predictor], fit: NodeFit, options: Options, n_training: int, steps: Steps
) -> Decision:
    """The split that removes the most squared error, among all splits on all predictors."""
    scoring = Scoring(fit, "squared_error", options.min_leaf)
    search = best_split([_scored(x, scoring) for x in predictors], "exhaustive", scoring)
    if search is None:
        return Decision(leaf_reason="no_admissible_split")
    x = next(x for x in predictors if x.name == search.split.variable)
    return Decision(search=replace(search, split=_missing_to_larger_child(search.split, x)))


def _scored(x: Predictor, scoring: Scoring) -> Scored:
    """Section 5: a split gains only on the cases where its predictor is present."""
    if None in x.values:
        present = [case for case, value in enumerate(x.values) if value is not None]
        x, scoring = x.take(present), replace(scoring, fit=_among(scoring.fit, present))
    if isinstance(x, Numeric):
        (candidates,) = numeric_candidates(x, list(pairwise(sorted(set(x.observed())))))
    else:
        groups = category_groups(x)
        totals = scoring.target.totals(groups.of_case, groups.grouping.size)
        candidates = category_candidates(groups, sets_with_the_best(totals, scoring.min_leaf))
    return candidates, scoring.gains(candidates)


def _among(fit: NodeFit, cases: Sequence[int]) -> NodeFit:
    """The residuals of these cases alone, which are numbered afresh."""
    number = {case: k for k, case in enumerate(cases)}
    residuals = []
    for response in fit.residuals:
        kept = [k for k, case in enumerate(response.cases) if case in number]
        owners = [number[case] for case in take(response.cases, kept)]
        residuals.append(Residuals(owners, take(response.values, kept)))
    return replace(fit, residuals=residuals)


def _missing_to_larger_child(split: Split, x: Predictor) -> Split:
    """MVPART would try surrogate splits first. No study of the paper depends on them."""
    sides = [split.goes_left(value) for value in x.values if value is not None]
    return replace(split, others_left=2 * sum(sides) >= len(sides))
