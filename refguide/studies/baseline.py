"""Multivariate CART, as sections 4 and 5 describe MVPART, on our own grower and pruner."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from refguide.algorithm.grouping import category_groups
from refguide.algorithm.signs.node_model import NodeFit, Residuals
from refguide.algorithm.splits.candidates import Scored, Scoring, best_split
from refguide.algorithm.splits.categorical import category_candidates
from refguide.algorithm.splits.numeric import numeric_candidates
from refguide.data.cases import Names, described, multiresponse_sample
from refguide.data.frames import as_table
from refguide.data.sample import Numeric, Predictor, Sample, take
from refguide.errors import RefguideError
from refguide.fitting import fit_sample
from refguide.model import Model
from refguide.options import Options
from refguide.studies.subsets import sets_with_the_best
from refguide.tree.evidence import Decision
from refguide.tree.split import Split

BASELINE_OPTIONS = Options(min_leaf=3)
"""The paper gives no leaf size for MVPART. Its 13 leaves on 100 cases in Table 4 rule out 10."""


def fit_baseline(
    data: object,
    responses: Names,
    *,
    predictors: Names | None = None,
    options: Options = BASELINE_OPTIONS,
) -> Model:
    """Like `refguide.fit`, but with CART's search, on the cases that have every response."""
    table = as_table(data)
    sample = _complete_responses(multiresponse_sample(table, responses, predictors, ()))
    return fit_sample(table, sample, options, decide=cart_decision)


def _complete_responses(sample: Sample) -> Sample:
    cases = enumerate(zip(*(y.values for y in sample.responses), strict=True))
    kept = [case for case, values in cases if None not in values]
    if not kept:
        raise RefguideError("the baseline needs cases that have every response, and there is none")
    return described(sample.take(kept))


def cart_decision(
    predictors: Sequence[Predictor], fit: NodeFit, options: Options, n_training: int
) -> Decision:
    """The split that removes the most squared error, among all splits on all predictors."""
    scoring = Scoring("squared_error", fit, options.min_leaf)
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
    residuals = fit.residuals
    sums = [take(line, cases) for line in residuals.sums]
    counts = [take(line, cases) for line in residuals.counts]
    return replace(fit, residuals=Residuals(sums, counts, residuals.impurity))


def _missing_to_larger_child(split: Split, x: Predictor) -> Split:
    """MVPART would try surrogate splits first. No study of the paper depends on them."""
    sides = [split.goes_left(value) for value in x.values if value is not None]
    return replace(split, others_left=2 * sum(sides) >= len(sides))
