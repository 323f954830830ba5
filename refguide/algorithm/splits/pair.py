"""Splits on a pair of predictors: procedures A.2 to A.4 of Loh (2009).

Each looks two levels ahead, one variable at each, and makes only the first split.
"""

from bisect import bisect_right
from collections.abc import Sequence

from refguide.algorithm.grouping import Groups, category_groups
from refguide.algorithm.splits.candidates import (
    Candidates,
    Prefixes,
    Scored,
    Scoring,
    Subsets,
    best_split,
)
from refguide.algorithm.splits.categorical import (
    MOST_FOR_EVERY_SUBSET,
    category_candidates,
    majority_class,
    ordered_by_class,
)
from refguide.algorithm.splits.look_ahead import SecondLevel, children_totals, look_ahead
from refguide.algorithm.splits.numeric import Gap, numeric_candidates
from refguide.algorithm.totals import INADMISSIBLE, Totals
from refguide.data.sample import Categorical, Numeric, Predictor
from refguide.stats.summary import mean
from refguide.stats.ties import first_best, value_tolerance
from refguide.tree.evidence import SplitSearch


def split_pair(
    x1: Predictor, x2: Predictor, scoring: Scoring, n_training: int
) -> SplitSearch | None:
    """`n_training` is N, the number of cases that the whole tree is grown on."""

    def cuts(x: Numeric) -> list[Candidates]:
        return numeric_candidates(x, restricted_gaps(x, n_training, scoring.min_leaf))

    if isinstance(x1, Categorical):
        if isinstance(x2, Categorical):
            scored = procedure_a4(category_groups(x1), category_groups(x2), scoring)
            return best_split(scored, "A.4", scoring)
        x1, x2 = x2, x1
    if isinstance(x2, Categorical):
        return best_split(procedure_a3(cuts(x1), category_groups(x2), scoring), "A.3", scoring)
    return best_split(procedure_a2(cuts(x1), cuts(x2), scoring), "A.2", scoring)


def restricted_gaps(x: Numeric, n_training: int, m0: int) -> list[Gap]:
    """Equation 2.4 of Loh (2009): cuts at q evenly spaced order statistics (reading `pair-cuts`).

    Missing values rank as the mean, and each cut lies between two values that were observed.
    """
    n, values = len(x.values), x.observed()
    q = min(max(min(100 * n // n_training, n), 9), n - 2 * m0 + 1)
    imputed = mean(values) + value_tolerance(values)
    order_statistics = sorted(values + [imputed] * (n - len(values)))
    numbers = [m0 + j * (n - 2 * m0) // (q + 1) for j in range(1, q + 1)]
    distinct = sorted(set(values))
    above = {bisect_right(distinct, order_statistics[number - 1]) for number in numbers}
    return [(distinct[k - 1], distinct[k]) for k in sorted(above) if k < len(distinct)]


def procedure_a2(
    x1: Sequence[Candidates], x2: Sequence[Candidates], scoring: Scoring
) -> list[Scored]:
    """Two numeric predictors: each goes first in turn."""
    return [
        look_ahead(family, [SecondLevel.of(below) for below in second], scoring)
        for first, second in ((x1, x2), (x2, x1))
        for family in first
    ]


def procedure_a3(x1: Sequence[Candidates], x2: Groups, scoring: Scoring) -> list[Scored]:
    """A numeric and a categorical predictor. The order of the result is that of step 3's ties."""
    x2_below = SecondLevel(x2.of_case, x2.grouping.size, _ordered_by_own_majority)
    x1_first = [look_ahead(family, [x2_below], scoring) for family in x1]  # step 1

    x1_below = [SecondLevel.of(family) for family in x1]
    orders = map(_ordered_by_own_majority, _children_of_best(x1_first, x2_below, scoring))
    x2_first = [look_ahead(category_candidates(x2, order), x1_below, scoring) for order in orders]
    return x1_first + x2_first  # step 2


def _children_of_best(
    scored: Sequence[Scored], x2: SecondLevel, scoring: Scoring
) -> Sequence[Totals]:
    """The pattern counts by category on each side of c*; in the whole node if there is no c*."""
    cuts = [(family, k) for family, gains in scored for k in range(len(gains))]
    gains = [gain for _, family_gains in scored for gain in family_gains]
    if max(gains, default=INADMISSIBLE) == INADMISSIBLE:
        return [scoring.patterns.totals(x2.bin_of_case, x2.n_bins)]
    family, k = cuts[first_best(gains, scoring.target.impurity)]
    return next(children_totals(family, [k], x2, scoring.patterns))


def procedure_a4(x1: Groups, x2: Groups, scoring: Scoring) -> list[Scored]:
    """Two categorical predictors: each goes first in turn."""
    return [_categories_first(x1, x2, scoring), _categories_first(x2, x1, scoring)]


def _categories_first(first: Groups, second: Groups, scoring: Scoring) -> Scored:
    two_classes = len(scoring.patterns.labels) <= 2
    classes = scoring.patterns.totals(first.of_case, first.grouping.size)
    majority = majority_class(classes)

    def ordered(totals: Totals) -> Prefixes:
        return ordered_by_class(totals, majority)

    every_first_set = first.grouping.size <= (MOST_FOR_EVERY_SUBSET if two_classes else 5)
    every_second_set = two_classes and second.grouping.size <= MOST_FOR_EVERY_SUBSET
    candidates = category_candidates(first, Subsets() if every_first_set else ordered(classes))
    below = SecondLevel(
        second.of_case, second.grouping.size, Subsets() if every_second_set else ordered
    )
    return look_ahead(candidates, [below], scoring)


def _ordered_by_own_majority(classes: Totals) -> Prefixes:
    return ordered_by_class(classes, majority_class(classes))
