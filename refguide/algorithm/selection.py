"""Algorithm 3.1, steps 3-7: select the variable, or the pair, that splits a node."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, compress, product, takewhile

from refguide.algorithm.grouping import Groups, interaction_groups, main_effect_groups
from refguide.algorithm.signs.node_model import Patterns
from refguide.data.sample import Predictor
from refguide.options import Options, PValue
from refguide.stats.contingency import cross_tabulate, degrees_of_freedom, pearson_statistic
from refguide.stats.ties import log_p_ties
from refguide.tree.evidence import PredictorTest, Selection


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
    return _test([groups], groups.of_case, _cells([groups]), patterns, p_value)


def interaction_tests(
    predictors: Sequence[Predictor], patterns: Patterns, p_value: PValue
) -> tuple[PredictorTest, ...]:
    """Step 5, for every pair in the order of the columns."""
    groups = [interaction_groups(x) for x in predictors]
    return tuple(_pair_test(*pair, patterns, p_value) for pair in combinations(groups, 2))


def _pair_test(first: Groups, second: Groups, patterns: Patterns, p_value: PValue) -> PredictorTest:
    """Steps 5b and 5c: the rows are the sets B(k, m)."""
    width = second.grouping.size
    rows = [k * width + m for k, m in zip(first.of_case, second.of_case, strict=True)]
    if first.grouping.size * width <= len(rows):
        return _test([first, second], rows, _cells([first, second]), patterns, p_value)
    # Many categories: most of the sets are empty, so give a row only to those that occur.
    position = {row: k for k, row in enumerate(sorted(set(rows)))}
    cells = [divmod(row, width) for row in position]
    return _test([first, second], [position[row] for row in rows], cells, patterns, p_value)


def _cells(groups: Sequence[Groups]) -> list[tuple[int, ...]]:
    return list(product(*(range(one.grouping.size) for one in groups)))


def _test(
    groups: Sequence[Groups],
    row_of_case: Sequence[int],
    rows: Sequence[tuple[int, ...]],
    patterns: Patterns,
    p_value: PValue,
) -> PredictorTest:
    """Steps 3d and 5c. Empty rows are dropped; no column is empty (reading `empty-cells`)."""
    counts = cross_tabulate(row_of_case, len(rows), patterns.of_case, len(patterns.labels))
    occupied = list(map(any, counts))
    table = tuple(map(tuple, compress(counts, occupied)))
    return PredictorTest(
        table=table,
        statistic=pearson_statistic(table),
        df=degrees_of_freedom(table),
        p_value=p_value,
        variables=tuple(one.variable for one in groups),
        groupings=tuple(one.grouping for one in groups),
        rows=tuple(compress(rows, occupied)),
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
