"""Algorithm 3.1, steps 3-7: select the variable, or the pair, that splits a node."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, takewhile

from refguide.algorithm.grouping import Groups, interaction_groups, main_effect_groups
from refguide.algorithm.signs.node_model import Patterns
from refguide.data.sample import Predictor
from refguide.options import Options, PValue
from refguide.stats.contingency import cross_tabulate, degrees_of_freedom, pearson_statistic
from refguide.stats.ties import log_p_ties
from refguide.tree.evidence import PredictorTest, Selection

_Rows = dict[tuple[int, ...], list[int]]
"""The pattern counts of each group, or of each pair of groups."""


def select_variable(
    predictors: Sequence[Predictor], patterns: Patterns, options: Options
) -> Selection:
    """Steps 3-7, among predictors that vary in the node."""
    m = bonferroni_count(patterns.d, len(predictors), options)

    main_effects = tuple(
        main_effect_test(x, patterns, options.p_value) for x in predictors
    )  # step 3
    best = most_significant(main_effects)
    main_level = 0.05 / m
    if best.log_p < math.log(main_level):  # step 4
        return Selection(patterns.labels, main_effects, main_level, (), None, 4, best.variables)
    if not options.interactions or len(predictors) < 2:
        return Selection(patterns.labels, main_effects, main_level, (), None, 7, best.variables)

    pairs = interaction_tests(predictors, patterns, options.p_value)  # step 5
    best_pair = most_significant(pairs)
    pair_level = 0.05 / (m * (m - 1))
    evidence = (patterns.labels, main_effects, main_level, pairs, pair_level)
    if best_pair.log_p < math.log(pair_level):  # step 6
        return Selection(*evidence, 6, best_pair.variables)
    return Selection(*evidence, 7, best.variables)  # step 7


def varying(predictors: Sequence[Predictor]) -> list[Predictor]:
    """Those with two or more values; missing counts as one (reading `constant-predictors`)."""
    return [x for x in predictors if any(value != x.values[0] for value in x.values)]


def bonferroni_count(d: int, k: int, options: Options) -> int:
    """Steps 4 and 6 print d, which cannot serve when it is 1 (reading `bonferroni`)."""
    return d if options.bonferroni == "responses" and d > 1 else k


def main_effect_test(x: Predictor, patterns: Patterns, p_value: PValue) -> PredictorTest:
    """Step 3."""
    groups = main_effect_groups(x, patterns.d)
    size, n_patterns = groups.grouping.size, len(patterns.labels)
    counts = cross_tabulate(groups.of_case, size, patterns.of_case, n_patterns)
    return _test([groups], {(k,): row for k, row in enumerate(counts)}, p_value)


def interaction_tests(
    predictors: Sequence[Predictor], patterns: Patterns, p_value: PValue
) -> tuple[PredictorTest, ...]:
    """Step 5, for every pair in the order of the columns."""
    groups = [interaction_groups(x) for x in predictors]
    return tuple(
        _test(pair, _pair_counts(*pair, patterns), p_value) for pair in combinations(groups, 2)
    )


def _pair_counts(first: Groups, second: Groups, patterns: Patterns) -> _Rows:
    """Step 5b: the pattern counts in each set B(k, m) that has a case."""
    counts: list[dict[int, list[int]]] = [{} for _ in range(first.grouping.size)]
    for k, m, pattern in zip(first.of_case, second.of_case, patterns.of_case, strict=True):
        try:
            counts[k][m][pattern] += 1
        except KeyError:
            counts[k][m] = [0] * len(patterns.labels)
            counts[k][m][pattern] = 1
    return {(k, m): rows[m] for k, rows in enumerate(counts) for m in sorted(rows)}


def _test(groups: Sequence[Groups], rows: _Rows, p_value: PValue) -> PredictorTest:
    """Steps 3d and 5c. Empty rows are dropped; no column is empty (reading `empty-cells`)."""
    occupied = {label: tuple(row) for label, row in rows.items() if any(row)}
    table = tuple(occupied.values())
    return PredictorTest(
        table=table,
        statistic=pearson_statistic(table),
        df=degrees_of_freedom(table),
        p_value=p_value,
        variables=tuple(one.variable for one in groups),
        groupings=tuple(one.grouping for one in groups),
        rows=tuple(occupied),
    )


def most_significant(tests: Sequence[PredictorTest]) -> PredictorTest:
    """The smallest p-value, and the earlier test on a tie (readings `log-p` and `ties`).

    Tests that share a distribution rank by their statistics, so most need no p-value.
    """
    rivals: defaultdict[int, list[int]] = defaultdict(list)
    for k in sorted(range(len(tests)), key=lambda k: -tests[k].statistic):
        rivals[tests[k].df if tests[k].p_value == "pearson" else k].append(k)
    smallest = min(tests[ranked[0]].log_p for ranked in rivals.values())

    def ties(k: int) -> bool:
        return log_p_ties(tests[k].log_p, smallest)

    return tests[min(k for ranked in rivals.values() for k in takewhile(ties, ranked))]


def ranking(tests: Sequence[PredictorTest]) -> Iterator[PredictorTest]:
    """The tests from the most significant down."""
    remaining = list(tests)
    while remaining:
        best = most_significant(remaining)
        remaining = [test for test in remaining if test is not best]
        yield best
