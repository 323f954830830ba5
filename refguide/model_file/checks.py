"""Whether the parts of a loaded tree, each of the right type, agree with one another."""

from itertools import pairwise

from refguide.data.schema import Schema
from refguide.errors import RefguideError
from refguide.stats.contingency import degrees_of_freedom, without_empty_lines
from refguide.tree.evidence import PredictorTest, Selection, SplitSearch
from refguide.tree.fitted import FittedTree
from refguide.tree.node import Estimate, Node

_LARGEST_COUNT = 10**12


def check_tree(tree: FittedTree) -> None:
    _check_columns(tree)
    _require(tree.grown.id == 1, "the root is not node 1")
    for node in tree.grown.walk():
        try:
            _check_node(node, tree)
        except RefguideError as error:
            raise RefguideError(f"node {node.id}: {error}") from None
    _check_pruning(tree)


def _require(holds: object, problem: str) -> None:
    if not holds:
        raise RefguideError(problem)


def _check_columns(tree: FittedTree) -> None:
    schema = tree.schema
    d = len(schema.responses)
    names = [column.name for column in schema.predictors]
    _require(d and len(set(schema.responses)) == d, "the responses are absent or repeated")
    _require(len(set(names)) == len(names), "a predictor is repeated")
    _require(len(tree.scales) == d and min(tree.scales) > 0, "each response needs a scale above 0")
    _require(len(tree.series) == (0 if schema.time is None else d), "the series do not match")
    _require(all(v.series in schema.responses for v in schema.visits), "a visit has no series")
    for settings in tree.series:
        edges = list(settings.edges)
        in_order = len(edges) == tree.options.intervals + 1 and edges == sorted(edges)
        _require(in_order, "the time intervals do not match the options")


def _check_node(node: Node, tree: FittedTree) -> None:
    _require(
        0 < node.n < _LARGEST_COUNT and node.impurity >= 0, "its size or impurity is impossible"
    )
    _check_estimate(node.estimate, tree.schema)
    if node.left or node.right:
        ids = [child.id for child in node.children]
        _require(ids == [2 * node.id, 2 * node.id + 1], "its children are misnumbered")
        _require(sum(child.n for child in node.children) == node.n, "its children do not add up")
        _require(node.search and not node.decision.leaf_reason, "it has children but no split")
    else:
        _require(node.decision.leaf_reason and not node.search, "it has a split but no children")
    if node.search:
        _check_search(node.search, tree.schema)
    if node.selection:
        _check_selection(node.selection, tree)


def _check_estimate(estimate: Estimate, schema: Schema) -> None:
    d = len(schema.responses)
    shape = (len(estimate.means), len(estimate.curves), len(estimate.observed))
    _require(shape == ((d, 0, d) if schema.time is None else (0, d, d)), "a prediction is missing")
    for curve in estimate.curves:
        _require(0 < len(curve.times) == len(curve.values), "a curve's times and values differ")
        _require(all(a < b for a, b in pairwise(curve.times)), "a curve's times do not increase")


def _check_search(search: SplitSearch, schema: Schema) -> None:
    split = search.split
    column = next((x for x in schema.predictors if x.name == split.variable), None)
    _require(column, f"it splits on {split.variable!r}, which is no predictor")
    left, right = split.left_categories, split.right_categories
    if column and column.categorical:
        fits = left and right and left.isdisjoint(right) and split.threshold is None
    elif split.threshold is None:
        fits = left is None and right is None and split.others_left
    else:
        fits = left is None and right is None and search.between is not None
    _require(fits, f"its split does not suit the type of {split.variable!r}")


def _check_selection(selection: Selection, tree: FittedTree) -> None:
    d = len(tree.schema.responses) * (tree.options.intervals if tree.series else 1)
    patterns = selection.patterns
    _require(
        all(len(p) == d and not p.strip("+-") for p in patterns), "a sign pattern is malformed"
    )
    names = {column.name for column in tree.schema.predictors}
    for tests, size in ((selection.main_effects, 1), (selection.interactions, 2)):
        for test in tests:
            known = len(test.variables) == size and names.issuperset(test.variables)
            _require(known, "a test names the wrong variables")
            _check_test(test, len(patterns))
    selected = any(test.variables == selection.variables for test in selection.contenders)
    _require(selected and selection.main_effects, "the selected variable has no test")
    levels = [selection.main_effect_level]
    if selection.interactions:
        levels.append(selection.interaction_level or 0)
    _require(all(0 < level < 1 for level in levels), "a significance level is impossible")


def _check_test(test: PredictorTest, n_patterns: int) -> None:
    table = test.table
    _require(
        0 < len(table) == len(test.rows)
        and all(len(row) == n_patterns for row in table)
        and all(0 <= count < _LARGEST_COUNT for row in table for count in row)
        and without_empty_lines(table) == table
        and test.df == degrees_of_freedom(table)
        and 0 <= test.statistic < _LARGEST_COUNT**2,
        f"the table of {test.variables} is malformed",
    )
    sizes = [grouping.size for grouping in test.groupings]
    _require(
        all(len(row) == len(sizes) == len(test.variables) for row in test.rows)
        and all(0 <= k < size for row in test.rows for k, size in zip(row, sizes, strict=True)),
        f"the groups of {test.variables} do not match their table",
    )


def _check_pruning(tree: FittedTree) -> None:
    split = {node.id for node in tree.grown.walk() if node.children}
    _require(tree.pruning and tree.pruning[-1].leaves == 1, "the pruning sequence is incomplete")
    for step in tree.pruning:
        _require(split.issuperset(step.collapsed), "pruning removes a split that is not there")
        pending = list(step.collapsed)
        while pending:
            if (id := pending.pop()) in split:
                split.remove(id)
                pending += [2 * id, 2 * id + 1]
        _require(step.leaves == len(split) + 1, "a pruning step has the wrong number of leaves")
        figures = (step.cv_error, step.cv_se)
        _require(figures.count(None) == (2 if tree.cv_choice is None else 0), "an error is missing")
        _require(min(step.alpha, step.cost, *(x or 0 for x in figures)) >= 0, "a cost is negative")
    for position in (tree.cv_choice, tree.in_use):
        _require(position is None or 0 <= position < len(tree.pruning), "no such pruning step")
