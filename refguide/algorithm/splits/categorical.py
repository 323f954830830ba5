"""Splits on one categorical predictor: procedure A.1 of Loh (2009), with patterns as classes."""

from bisect import bisect_left
from collections.abc import Sequence

from refguide.algorithm.grouping import Groups, category_groups
from refguide.algorithm.signs.node_model import Patterns
from refguide.algorithm.splits.candidates import (
    BinSets,
    Candidates,
    Prefixes,
    Rule,
    Scoring,
    Subsets,
    best_split,
)
from refguide.algorithm.totals import Totals
from refguide.data.sample import Categorical
from refguide.stats.correspondence import first_axis
from refguide.tree.evidence import Procedure, SplitSearch
from refguide.tree.split import Split

MOST_FOR_EVERY_SUBSET = 11


def split_categorical(x: Categorical, scoring: Scoring) -> SplitSearch | None:
    procedure, candidates = procedure_a1(category_groups(x), scoring.patterns)
    return best_split([(candidates, scoring.gains(candidates))], procedure, scoring)


def procedure_a1(groups: Groups, patterns: Patterns) -> tuple[Procedure, Candidates]:
    """The sets worth trying, for k categories and J classes."""
    k, j = groups.grouping.size, len(patterns.labels)
    if k <= MOST_FOR_EVERY_SUBSET:
        return "A.1 every subset", category_candidates(groups, Subsets())
    classes = patterns.totals(groups.of_case, k)
    if j <= 2:
        order = ordered_by_class(classes, majority_class(classes))
        return "A.1 ordered by a class", category_candidates(groups, order)
    table = tuple(tuple(map(int, counts)) for counts in zip(*classes.sums, strict=True))
    if j <= MOST_FOR_EVERY_SUBSET and k > 20:
        majorities = [counts.index(max(counts)) for counts in table]
        merged = sorted(set(majorities))
        bins = [merged.index(majority) for majority in majorities]
        return "A.1 merged by majority class", category_candidates(groups, Subsets(), bins)
    order = _ordered_by_score(first_axis(table))
    return "A.1 discriminant order", category_candidates(groups, order)


def _ordered_by_score(scores: Sequence[float]) -> Prefixes:
    """Categories whose scores differ only by rounding share a rank, and so keep their order."""
    ascending = sorted(scores)
    ranks = [bisect_left(ascending, score - 1e-8) for score in scores]
    return Prefixes(sorted(range(len(ranks)), key=ranks.__getitem__))


def majority_class(classes: Totals) -> int:
    """The most frequent pattern, and the first of them on a tie."""
    frequencies = list(map(sum, classes.sums))
    return frequencies.index(max(frequencies))


def ordered_by_class(classes: Totals, pattern: int) -> Prefixes:
    """The categories by increasing share of one pattern. Those without a case come last."""
    shares = [
        count / size if size else 2.0
        for count, size in zip(classes.sums[pattern], classes.sizes, strict=True)
    ]
    return Prefixes(sorted(range(len(shares)), key=shares.__getitem__))


def category_candidates(
    groups: Groups, sets: BinSets, bin_of_category: Sequence[int] | None = None
) -> Candidates:
    """Candidates whose bins are the categories, or else the given unions of them.

    The left child has the first category (reading `category-sides`). A category that the node
    never saw goes to the larger child, and left on a tie (reading `unseen-category`).
    """
    categories = groups.grouping.categories
    bins = bin_of_category or range(len(categories))
    bin_of_case = [bins[category] for category in groups.of_case]

    def rule(chosen_bins: Sequence[int]) -> Rule:
        chosen = set(chosen_bins)
        left_bins = chosen if bins[0] in chosen else set(bins) - chosen
        left = frozenset(c for c, b in zip(categories, bins, strict=True) if b in left_bins)
        n_left = sum(b in left_bins for b in bin_of_case)
        larger_is_left = 2 * n_left >= len(bin_of_case)
        return Split(
            groups.variable, None, left, frozenset(categories) - left, larger_is_left
        ), None

    return Candidates(bin_of_case, max(bins) + 1, sets, rule)
