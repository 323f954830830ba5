"""Notes on data that misleads the method in use. `docs/notes.md` gives the thresholds' reasons."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, pairwise, repeat
from operator import sub

from refguide.algorithm.signs.curves import pooled
from refguide.data.cases import counted
from refguide.data.dates import clock_text
from refguide.data.sample import Predictor, Sample, Series, take
from refguide.data.schema import Schema
from refguide.shortcuts.contingency import moments_log_p, pearson_statistic
from refguide.shortcuts.grouping import main_effect_groups
from refguide.stats.ties import value_tolerance
from refguide.tree.fitted import FittedTree
from refguide.tree.lone_cases import lone_case_notes
from refguide.tree.node import Node

_DROPOUT_LEVEL = 0.01
_LEAST_ASSOCIATION = 0.1
_STRAY_SHARE = 0.1
_LOPSIDED = 0.25
_LOPSIDED_BY_CHANCE = 1.6
_CLEAR_SPLIT = 25
_UNIQUE_SHARE = 0.4
_FEWEST_FOR_PATTERNS = 20


def method_notes(tree: FittedTree, sample: Sample, folds: Sequence[Hashable]) -> Iterator[str]:
    """`folds` has the fold of each case. Splits on ordinal predictors must still be on ranks."""
    yield from _one_interval_notes(tree, sample)
    yield from _dropout_notes(tree, sample)
    yield from _robust_curve_notes(tree, sample)
    yield from _min_leaf_notes(tree, sample)
    yield from _fold_notes(tree, sample, folds)
    yield from _pattern_notes(tree)
    yield from lone_case_notes(tree.root, tree.schema.responses)


def _unit(tree: FittedTree) -> str:
    return "subject" if tree.series else "case"


def _leaves_with_cases(tree: FittedTree, sample: Sample) -> Iterator[tuple[Node, Sequence[int]]]:
    pending: list[tuple[Node, Sequence[int]]] = [(tree.root, range(tree.root.n))]
    while pending:
        node, cases = pending.pop()
        if node.split:
            sides = node.split.partition(cases, _predictor(sample, node.split.variable).values)
            pending += zip(node.children, sides, strict=True)
        else:
            yield node, cases


def _predictor(sample: Sample, name: str) -> Predictor:
    return next(x for x in sample.predictors if x.name == name)


def _upper_ends(edges: Sequence[float]) -> list[float]:
    """`bisect_left` on these gives a time's interval (reading `intervals`)."""
    return [edge + value_tolerance(edges) for edge in edges[1:-1]]


def _one_interval_notes(tree: FittedTree, sample: Sample) -> Iterator[str]:
    for series, settings in zip(sample.series, tree.series, strict=True):
        ends = _upper_ends(settings.edges)
        spans = [(visits[0][0], visits[-1][0]) for visits in series.observations if visits]
        confined = sum(bisect_left(ends, first) == bisect_left(ends, last) for first, last in spans)
        if ends and 2 * confined > len(spans):
            yield (
                f"{confined} of {counted(len(spans), 'subject')} have {series.name!r} in only one "
                f"of the {len(ends) + 1} time intervals, so the tests cannot see how it changes "
                f"over time: {_why_confined(tree, series, spans)}"
            )
            return


def _why_confined(tree: FittedTree, series: Series, spans: Sequence[tuple[float, float]]) -> str:
    shown = partial(_time_text, tree.schema)
    times = sorted(time for visits in series.observations for time, _ in visits)
    gaps = [after - before for before, after in pairwise(times)]
    if gaps and max(gaps) > (times[-1] - times[0]) / 2:
        before = gaps.index(max(gaps)) + 1
        stray, rest = sorted((times[:before], times[before:]), key=len)
        if len(stray) <= _STRAY_SHARE * len(times) or len(stray) < len(spans) / 2:
            return (
                f"{counted(len(stray), 'visit')} at or beyond "
                f"{shown(stray[0] if stray[0] > rest[0] else stray[-1])}, far from the others "
                f"({shown(rest[0])} to {shown(rest[-1])}), stretched the intervals; correct such "
                "times, or list them in --missing"
            )
    if 2 * sum(first == last for first, last in spans) > len(spans):
        return "most were seen only once; give --intervals 1, or make time a predictor"
    starts, lengths = sorted(first for first, _ in spans), [last - first for first, last in spans]
    if starts[-1] - starts[0] > max(lengths) / 2:
        return (
            "they start at different times, as with calendar dates; --from-first-visit counts "
            "time from each subject's own start"
        )
    return (
        "their follow-up is short beside the longest; leave out the late visits, take the "
        "logarithm of time, or give more --intervals"
    )


def _time_text(schema: Schema, time: float) -> str:
    if schema.time_is_date:
        from datetime import date, timedelta

        with suppress(OverflowError):
            return str(date(1970, 1, 1) + timedelta(days=time))
    return clock_text(time) if schema.time_is_clock else f"{time:.10g}"


def _dropout_notes(tree: FittedTree, sample: Sample) -> Iterator[str]:
    """A gap has a sign of its own, and so has a tie between an interval's visits (readings
    `missing-response` and `interval-sign`).
    """
    if not (tree.grown.selection and tree.grown.split):
        return
    # The first split counts even if it was pruned, for it kept other predictors from the root.
    splits = [(node.split.variable, node) for node in (tree.grown, *tree.root.walk()) if node.split]
    counts, tied = _counts_of_values(tree, sample), []
    if tree.grown.selection.patterns:
        tied = _tied_to(_gaps(counts), {name for name, _ in splits}, sample)
    if tied:
        what = "time intervals were observed (dropout)" if tree.series else "responses are missing"
        high = not tree.series and tree.options.missing_response_sign > 0
        yield (
            f"{_are(tied)} tied to which {what}; the tests take a gap for a "
            f"{'high' if high else 'low'} value, so such a split may show who was measured and "
            f"not how they fared; --method by_response{' --interval-tie 0' * bool(tree.series)} "
            "tests only the values that exist, as does --recommended"
        )
    if tree.series and tree.options.interval_tie:
        clear = {name for name, node in splits if node.selection and node.selection.winner.p < 0.05}
        even = [[case for case, k in enumerate(line) if k and k % 2 == 0] for line in counts]
        if swayed := _tied_to(even, clear.difference(tied), sample):
            yield (
                f"{_are(swayed)} tied to the number of visits in an interval; an even number can "
                "lie half above the curve and half below, which the tests count as "
                f"{'high' if tree.options.interval_tie > 0 else 'low'}; give --interval-tie 0"
            )


def _are(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names)) + (" is" if len(names) == 1 else " are")


def _counts_of_values(tree: FittedTree, sample: Sample) -> list[list[int]]:
    """For each response or interval in which the cases differ, how many values each case has."""
    lines = [
        [int(value is not None) for value in y.values]
        for y, observed in zip(sample.responses, tree.grown.estimate.observed, strict=False)
        if observed < tree.grown.n
    ]
    for series, settings in zip(sample.series, tree.series, strict=True):
        ends = [(end, math.inf) for end in (-math.inf, *_upper_ends(settings.edges), math.inf)]
        so_far = [list(map(bisect_left, series.observations, repeat(end))) for end in ends]
        lines += [list(map(sub, after, before)) for before, after in pairwise(so_far)]
    return [line for line in lines if min(line) < max(line)]


def _gaps(counts: Sequence[Sequence[int]]) -> list[list[int]]:
    """For each line, the cases that have no value; and then the cases with more gaps than usual."""
    gaps = [[case for case, k in enumerate(line) if not k] for line in counts]
    lacks = Counter(chain(*gaps))
    usual = lacks.total() / len(counts[0]) if counts else 0
    return [*gaps, sorted(case for case, count in lacks.items() if count > usual)]


def _tied_to(kinds: Iterable[Sequence[int]], names: Container[str], sample: Sample) -> list[str]:
    """Those of the named predictors whose groups differ in their share of some kind of case."""
    n, tied = len(sample.rows), []
    distinct = {tuple(cases) for cases in kinds if 0 < len(cases) < n}
    for x in (x for x in sample.predictors if distinct and x.name in names):
        level = math.log(_DROPOUT_LEVEL / (len(distinct) * len(sample.predictors)))
        group = main_effect_groups(x, 1).of_case
        sizes = Counter(group)
        for cases in distinct if len(sizes) > 1 else ():
            among = Counter(take(group, cases))
            table = tuple((among[g], size - among[g]) for g, size in sizes.items())
            statistic = pearson_statistic(table)
            if statistic > n * _LEAST_ASSOCIATION**2 and moments_log_p(statistic, table) < level:
                tied.append(x.name)
                break
    return tied


def _robust_curve_notes(tree: FittedTree, sample: Sample) -> Iterator[str]:
    """About a mean, the residuals above and below would cancel."""
    robust = [k for k, settings in enumerate(tree.series) if settings.lowess_iterations]
    if not robust or tree.options.smoother != "lowess":
        return
    leaves = list(_leaves_with_cases(tree, sample))
    share = max(_LOPSIDED, _LOPSIDED_BY_CHANCE / math.sqrt(tree.root.n))
    for k in robust:
        series = sample.series[k]
        residuals: list[float] = []
        for leaf, cases in leaves:
            times, values = pooled(take(series.observations, cases))
            fitted = {time: leaf.estimate.curves[k](time) for time in set(times)}
            residuals += map(sub, values, map(fitted.__getitem__, times))
        if abs(sum(residuals)) <= share * sum(map(abs, residuals)):
            continue
        values = series.observed()
        mean, gap = sum(values) / len(values), sum(residuals) / len(values)
        # A smoother that only cuts the corner of a bent trend is as far from the typical value.
        typical = sorted(residuals)[len(residuals) // 2]
        if abs(gap) > value_tolerance(values) and typical / gap < 0.5:
            yield (
                f"the curves of {series.name!r} average {mean - gap:.4g} where the data average "
                f"{mean:.4g}: robust lowess discounts far values, so it follows the typical "
                "subject and not the mean; --lowess-iterations 0 fits the mean"
            )


def _min_leaf_notes(tree: FittedTree, sample: Sample) -> Iterator[str]:
    root, least, unit = tree.grown, int(tree.options.min_leaf), _unit(tree)
    cases, mend = counted(root.n, unit), "lower --min-leaf"
    if root.n < 2 * least:
        yield (
            f"the tree has one leaf: a split needs twice min_leaf, {2 * least} {unit}s, "
            f"and the data has {cases}; {mend}"
        )
    elif root.decision.leaf_reason == "no_admissible_split":
        if not tree.options.try_next_predictor and len(sample.predictors) > 1:
            mend += ", or give --try-next-predictor"
        names = " with ".join(map(repr, root.decision.without_split[0]))
        yield (
            f"the tree has one leaf: the tests chose {names}, which offers no split that leaves "
            f"min_leaf, {least} {unit}s, on each side; {mend}"
        )
    elif (
        root.search and root.n < 3 * least and any(_is_cramped(x, least) for x in sample.predictors)
    ):
        sizes = f"{least} to {root.n - least}" if root.n > 2 * least else least
        yield (
            f"min_leaf leaves few candidates at the root: each side must have {sizes} of the "
            f"{cases}, so a smaller group cannot be found; {mend}"
        )


def _is_cramped(x: Predictor, least: int) -> bool:
    """Whether `min_leaf` rules out some split on this predictor."""
    counts = Counter(x.values)
    return len(counts) > 1 and min(counts.values()) < least


def _fold_notes(tree: FittedTree, sample: Sample, folds: Sequence[Hashable]) -> Iterator[str]:
    """A split that the folds' trees cannot make is pruned, however good it is."""
    if tree.cv_choice is None:
        return
    n, least, unit = tree.grown.n, int(tree.options.min_leaf), _unit(tree)
    if isinstance(tree.options.folds, int) and n < tree.options.folds:
        yield (
            f"{counted(n, unit)} are fewer than {tree.options.folds} folds, so cross-validation "
            "is leave-one-out"
        )
    grown, labels = {node.id: node for node in tree.grown.walk()}, set(folds)
    if not any(grown[leaf.id].children for leaf in tree.leaves()):
        return
    for leaf, cases in _leaves_with_cases(tree, sample):
        node = grown[leaf.id]
        if node.split is None:
            continue
        held_out = Counter(take(folds, cases))
        if node.id == 1 and 2 * sum(n - held_out[f] < 2 * least for f in labels) > len(labels):
            fewest = [(n - held_out[f]) // 2 for f in labels]
        elif _is_clear(node):
            sides = node.split.partition(cases, _predictor(sample, node.split.variable).values)
            gone = [(len(side), Counter(take(folds, side))) for side in sides]
            fewest = [min(size - counts[f] for size, counts in gone) for f in labels]
        else:
            continue
        if 2 * (unable := sum(size < least for size in fewest)) >= len(labels):
            yield (
                f"cross-validation pruned the split of node {node.id} on {node.split.variable!r} "
                f"without a fair test: {unable} of the {len(labels)} folds have too few {unit}s "
                f"left to make it with min_leaf {least}; lower --min-leaf, or give --no-prune"
            )
            return


def _is_clear(node: Node) -> bool:
    """By the ratio of what the split removes to what is left for each case, as in an F test."""
    left = sum(child.impurity for child in node.children)
    return (node.impurity - left) * (node.n - 2) > _CLEAR_SPLIT * left


def _pattern_notes(tree: FittedTree) -> Iterator[str]:
    selection, n = tree.grown.selection, tree.grown.n
    if not selection or n < _FEWEST_FOR_PATTERNS or len(selection.patterns) < _UNIQUE_SHARE * n:
        return
    unique = [sum(column) for column in zip(*selection.winner.table, strict=True)].count(1)
    if unique >= _UNIQUE_SHARE * n:
        other = (
            "give fewer --intervals"
            if tree.series
            else "if they are visits, try the longitudinal fit"
        )
        yield (
            f"the responses give {len(selection.patterns)} sign patterns for "
            f"{counted(n, _unit(tree))}; when nearly every pattern is unique the tests have little "
            f"power; give --method by_response, which tests each response apart; or {other}"
        )
