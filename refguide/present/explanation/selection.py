"""Steps 3 to 7 in words: the tests, their thresholds, and the step that decided."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from refguide.algorithm.grouping import interaction_groups, main_effect_groups
from refguide.algorithm.selection import (
    bonferroni_count,
    interaction_tests,
    main_effect_test,
    ranking,
    select_variable,
)
from refguide.present.document import Block, Caution, Section
from refguide.present.explanation.tables import name_of, ranking_grid, table_blocks
from refguide.present.formats import listed, p_text
from refguide.stats.ties import log_p_ties
from refguide.tree.evidence import PredictorTest, Selection
from refguide.tree.fitted import FittedTree

_PREDICTORS_SHOWN, _PAIRS_SHOWN = 15, 5
_NEAR = 1.5
"""Two p-values, or a p-value and its threshold, are near within this factor."""


def selection_summary(selection: Selection) -> str:
    name, p = name_of(selection.winner), p_text(selection.winner.log_p)
    if selection.step == 4:
        return f"Step 4 selected {name}, the most significant predictor (p = {p})."
    if selection.step == 6:
        return f"No predictor is significant alone, and step 6 selected the pair {name} (p = {p})."
    return f"No test is significant, so step 7 selected {name}, which has the smallest p ({p})."


def selection_sections(tree: FittedTree, selection: Selection) -> Iterator[Section]:
    mains = list(islice(ranking(selection.main_effects), _PREDICTORS_SHOWN))
    yield _main_effects(tree, selection, mains)
    if selection.main_effect_level is not None:
        yield _threshold(tree, selection, 4, mains, selection.main_effect_level)
    if selection.interaction_level is not None:
        pairs = list(islice(ranking(selection.interactions), _PAIRS_SHOWN))
        yield _interactions(tree, selection, pairs)
        yield _threshold(tree, selection, 6, pairs, selection.interaction_level)
    if selection.step == 7:
        yield _fallback(tree, selection, mains)


def _main_effects(
    tree: FittedTree, selection: Selection, ranked: Sequence[PredictorTest]
) -> Section:
    tests, d = selection.main_effects, len(selection.patterns[0])
    possible = str(2**d) if d <= 16 else f"2^{d}"
    blocks: list[Block] = [
        "Each predictor's groups are tested against the sign patterns. Of the "
        f"{possible} possible patterns, the node has {len(selection.patterns)}.",
        ranking_grid(ranked, len(tests), "predictor"),
    ]
    readings = ["group-cuts"] if any(test.groupings[0].cuts for test in tests) else []
    tested = {test.variables[0] for test in tests}
    if constant := [x.name for x in tree.schema.predictors if x.name not in tested]:
        blocks.append(f"Constant in this node, and not tested: {listed(constant, 10)}.")
        readings.append("constant-predictors")
    if selection.step != 6:
        blocks += table_blocks(tree, selection)
    if len(selection.patterns) < 2**d or any(map(_lost_a_row, tests)):
        readings.append("empty-cells")
    if ranked[0].p == 0:
        readings.append("log-p")
    if tree.options.p_value == "moments":
        blocks.append("Each p comes from the exact mean and variance of its table's statistic.")
        readings.append("p-value")
    return Section("Step 3: main effects", blocks, [main_effect_groups, main_effect_test], readings)


def _lost_a_row(test: PredictorTest) -> bool:
    """Whether an interval of a numeric predictor is empty."""
    cuts = test.groupings[0].cuts
    return bool(cuts) and any((group,) not in test.rows for group in range(len(cuts) + 1))


def _interactions(
    tree: FittedTree, selection: Selection, ranked: Sequence[PredictorTest]
) -> Section:
    blocks: list[Block] = [
        "Each pair's combined groups are tested. A numeric predictor is cut at its mean.",
        ranking_grid(ranked, len(selection.interactions), "pair"),
    ]
    if selection.step == 6:
        blocks += table_blocks(tree, selection)
    readings = ["missing-in-pairs"] if any(map(_has_missing_number, selection.main_effects)) else []
    return Section(
        "Step 5: interactions", blocks, [interaction_groups, interaction_tests], readings
    )


def _has_missing_number(test: PredictorTest) -> bool:
    grouping = test.groupings[0]
    return bool(grouping.cuts) and (grouping.size - 1,) in test.rows


def _threshold(
    tree: FittedTree, selection: Selection, step: int, ranked: Sequence[PredictorTest], level: float
) -> Section:
    """Step 4 or step 6."""
    best, decided = ranked[0], selection.step == step
    d, k = len(selection.patterns[0]), len(selection.main_effects)
    m = bonferroni_count(d, k, tree.options)
    by_signs = tree.options.bonferroni == "responses" and d > 1
    counted_in_m = "signs in a pattern" if by_signs else "predictors that vary here"
    blocks: list[Block] = [
        f"The threshold is {_level_text(step, m)}, where {m} is the number of {counted_in_m}. "
        f"The smallest p, {p_text(best.log_p)}, is "
        + (f"below it, so {name_of(best)} is selected." if decided else "not below it.")
    ]
    if abs(best.log_p - math.log(level)) < math.log(_NEAR):
        blocks.append(Caution(f"Near tie: this p is within a factor of {_NEAR} of the threshold."))
    by_responses = tree.options.bonferroni == "responses"
    other = replace(tree.options, bonferroni="predictors" if by_responses else "responses")
    other_m = bonferroni_count(d, k, other)
    if k > 1 and (best.log_p < math.log(0.05 / _divisor(step, other_m))) != decided:
        blocks.append(
            Caution(
                f"With bonferroni={other.bonferroni} the threshold would be "
                f"{_level_text(step, other_m)}, and this step would go the other way."
            )
        )
    title = f"Step {step}: is {'a predictor' if step == 4 else 'a pair'} significant?"
    section = Section(title, blocks, [select_variable], ["bonferroni"])
    return _with_rival(section, ranked) if decided else section


def _divisor(step: int, m: int) -> int:
    return m if step == 4 else m * (m - 1)


def _level_text(step: int, m: int) -> str:
    written = str(m) if step == 4 else f"({m} x {m - 1})"
    return f"0.05/{written} = {p_text(math.log(0.05 / _divisor(step, m)))}"


def _fallback(tree: FittedTree, selection: Selection, ranked: Sequence[PredictorTest]) -> Section:
    blocks: list[Block] = []
    if not selection.interactions:
        why = "only one predictor varies" if tree.options.interactions else "interactions are off"
        blocks.append(f"Steps 5 and 6 did not run: {why}.")
    blocks.append(f"{name_of(ranked[0])} has the smallest p of step 3, and is selected.")
    return _with_rival(Section("Step 7: the best main effect", blocks, [select_variable]), ranked)


def _with_rival(section: Section, ranked: Sequence[PredictorTest]) -> Section:
    """Flag a runner-up that ties with the winner, or nearly does."""
    if len(ranked) < 2 or abs(ranked[1].log_p - ranked[0].log_p) >= math.log(_NEAR):
        return section
    best, rival = ranked[:2]
    if log_p_ties(best.log_p, rival.log_p):
        tie = Caution(f"Tie: {name_of(rival)} has the same p. The order of the columns decides.")
        return replace(section, blocks=[*section.blocks, tie], readings=[*section.readings, "ties"])
    near = Caution(
        f"Near tie: {name_of(rival)} has p = {p_text(rival.log_p)}, against "
        f"{p_text(best.log_p)} for {name_of(best)}."
    )
    return replace(section, blocks=[*section.blocks, near])
