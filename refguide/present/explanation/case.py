"""The path of one case from the root to its leaf."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from refguide.data.cases import counted
from refguide.data.new_rows import predictor_values, times_of, wanted_visits
from refguide.data.table import Table
from refguide.present.document import Block, Caution, Document, Grid, Section
from refguide.present.explanation.node import leaf_reason
from refguide.present.formats import number, time_text
from refguide.present.rules import CATEGORIES_SHOWN, category_text, node_rule, value_text
from refguide.present.text import borrowed_key, case_word, prediction_columns
from refguide.tree.fitted import FittedTree
from refguide.tree.node import Node
from refguide.tree.split import Split


def explain_case(tree: FittedTree, table: Table, row: int) -> Document:
    """`row` counts from 0."""
    case = predictor_values(table, tree.schema, tree.root.split_variables())[row]
    path = tree.root.path(case)
    leaf = path[-1]
    lead = (
        f"The leaf holds {counted(leaf.n, 'training ' + case_word(tree))}. It is a leaf because "
        f"{leaf_reason(tree, leaf)}."
    )
    sections = [_path_section(tree, path, case)] if len(path) > 1 else []
    blocks = list(_prediction(tree, leaf, table, row))
    sections.append(Section("The prediction", blocks, readings=["curve-range"] * bool(tree.series)))
    return Document(f"The case goes to node {leaf.id}", [lead], sections)


def _path_section(tree: FittedTree, path: list[Node], case: Mapping[str, Any]) -> Section:
    rows, cautions, readings = [], [], []
    for node, child in pairwise(path):
        assert node.search is not None
        split, between = node.search.split, node.search.between
        value = case[split.variable]
        is_number = isinstance(value, float)
        text = value_text(value, tree.schema, split.variable) if is_number else category_text(value)
        rule = node_rule(tree, child.id, CATEGORIES_SHOWN)
        if exception := _exception(split, value):
            rule = exception[0]
            readings.append(exception[1])
        elif between and between[0] < value < between[1]:
            cautions.append(
                Caution(
                    f"Near tie at node {node.id}: {text} lies between the training values on "
                    "either side of the threshold, so the data do not say which side it is on."
                )
            )
        side = "right" if child.id % 2 else "left"
        rows.append([str(node.id), f"{split.variable} = {text}", f"{side}, to {child.id}", rule])
    grid = Grid([["node", "the case has", "it goes", "because"]], rows, left={1, 2, 3})
    return Section("The path", [grid, *cautions], [Split.goes_left], sorted(set(readings)))


def _exception(split: Split, value: Any) -> tuple[str, str] | None:
    """Why a value that the rule does not cover goes where it does, and the reading that says so."""
    if split.left_categories is not None and split.right_categories is not None:
        if value not in split.left_categories | split.right_categories:
            return "a category that the node never saw goes to the larger child", "unseen-category"
    elif value is None and split.threshold is not None:
        return "a missing number goes where the node's mean goes", "numeric-missing"
    return None


def _prediction(tree: FittedTree, leaf: Node, table: Table, row: int) -> Iterator[Block]:
    schema = tree.schema
    # All the leaves share in the choice of digits, as they do in the printed tree.
    nodes = [leaf, tree.root, *tree.leaves()]
    columns = [column[:3] for column in prediction_columns(tree, nodes)]
    yield Grid([["", f"node {leaf.id}", f"all {case_word(tree)}s"]], columns)
    yield from borrowed_key(columns)
    for visit in wanted_visits(table, schema):
        if isinstance(visit.time, str) and visit.time not in table:
            continue
        if (time := times_of(visit, table, schema)[row]) is not None:
            curve = leaf.estimate.curves[schema.responses.index(visit.series)]
            text = (
                f"At {schema.time} = {time_text(time, schema.time_scale)}, the leaf's curve "
                f"gives {visit.name} = {number(curve(time))}."
            )
            if curve.times[0] <= time <= curve.times[-1]:
                yield text
            else:
                yield Caution(
                    f"{text} That is its end value: the time is outside the leaf's range."
                )
