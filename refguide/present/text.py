"""A fitted tree as plain text: its rules, sizes and predictions, and its pruning table."""

import math
from collections.abc import Iterator

from refguide.data.cases import counted
from refguide.data.schema import Schema
from refguide.present.formats import aligned, column_format, shown, time_text
from refguide.present.rules import rule_texts
from refguide.tree.fitted import FittedTree
from refguide.tree.node import Node

_TIMES_SHOWN = 5


def model_text(tree: FittedTree, with_notes: bool) -> str:
    sections = [[f"{headline(tree)} (*)"], tree_lines(tree), pruning_lines(tree)]
    if with_notes and tree.notes:
        sections.append([f"note: {shown(note)}" for note in tree.notes])
    return "\n\n".join("\n".join(lines) for lines in sections)


def case_word(tree: FittedTree) -> str:
    return "subject" if tree.series else "case"


def headline(tree: FittedTree) -> str:
    root, schema = tree.root, tree.schema
    size = counted(len(tree.leaves()), "leaf", "leaves")
    if schema.time is None:
        return f"Tree for {shown(', '.join(schema.responses))}: {counted(root.n, 'case')}, {size}"
    return (
        f"Tree for {shown(', '.join(schema.responses))} over {shown(schema.time)}: "
        f"{counted(root.n, 'subject')}, {counted(sum(root.estimate.observed), 'observation')}, "
        f"{size}"
    )


def node_rules(tree: FittedTree, most: int | None = None) -> dict[int, str]:
    """For each node of the tree in use, the condition that leads to it from its parent.

    `most` limits the number of categories that a condition names.
    """
    rules = {1: f"all {case_word(tree)}s"}
    never_missing: dict[int, set[str]] = {1: set()}  # a split above sent those cases elsewhere
    for node in tree.root.walk():
        if node.search and node.children:
            split, known = node.search.split, never_missing[node.id]
            texts = rule_texts(node.search, tree.schema, most)
            for child, text in zip(node.children, texts, strict=True):
                needless = split.threshold is not None and split.variable in known
                rules[child.id] = text.removesuffix(" or missing") if needless else text
                takes_missing = split.goes_left(None) == (child is node.left)
                never_missing[child.id] = known if takes_missing else known | {split.variable}
    return rules


def tree_lines(tree: FittedTree) -> list[str]:
    nodes, rules = list(tree.root.walk()), node_rules(tree)
    columns = [
        ["node", *(str(node.id) for node in nodes)],
        ["rule", *("  " * node.depth + rules[node.id] for node in nodes)],
        ["n", *(str(node.n) for node in nodes)],
        *prediction_columns(tree, nodes),
        ["", *("" if node.children else "*" for node in nodes)],
    ]
    return aligned(list(zip(*columns, strict=True)), left={1})


def prediction_columns(tree: FittedTree, nodes: list[Node]) -> Iterator[list[str]]:
    """A heading and a value per node, for each response, or for each series at a few times."""
    for k, name in enumerate(map(shown, tree.schema.responses)):
        if tree.series:
            dated = tree.schema.time_is_date
            values = {
                f"{name}({time_text(t, dated)})": [node.estimate.curves[k](t) for node in nodes]
                for t in _times_to_show(tree.root.estimate.curves[k].times, dated)
            }
        else:
            values = {name: [node.estimate.means[k] for node in nodes]}
        as_text = column_format(value for column in values.values() for value in column)
        yield from ([heading, *map(as_text, column)] for heading, column in values.items())


def _times_to_show(fitted: tuple[float, ...], dated: bool) -> list[float]:
    """The fitted times if they are few; otherwise round times across their range."""
    if len(fitted) <= _TIMES_SHOWN:
        return list(fitted)
    step = fitted[-1] / (_TIMES_SHOWN - 1) - fitted[0] / (_TIMES_SHOWN - 1)
    decimals = 1 - math.floor(math.log10(step or 1.0))
    if step >= 1 and (dated or all(time.is_integer() for time in fitted)):
        decimals = 0
    return [round(fitted[0] + k * step, max(decimals, 0)) for k in range(_TIMES_SHOWN)]


def pruning_title(tree: FittedTree) -> str:
    if tree.cv_choice is None:
        return "Pruning sequence, not cross-validated"
    options = tree.options
    if not isinstance(options.folds, int):
        method = f"cross-validation on {len(set(options.folds))} given folds"
    elif options.folds >= tree.root.n:
        method = "leave-one-out cross-validation"
    else:
        method = f"{options.folds}-fold cross-validation, seed {options.seed}"
    return f"Pruning by {method}" + (f", {options.se_rule:g}-SE rule" if options.se_rule else "")


def pruning_rows(tree: FittedTree) -> list[list[str]]:
    """The pruning table: its headings, and then a row per step."""
    validated = tree.cv_choice is not None
    rows = [
        ["leaves", "alpha", "training error", *(["cv error", "cv se"] if validated else []), ""]
    ]
    for position, step in enumerate(tree.pruning):
        figures = (step.alpha, step.cost, step.cv_error, step.cv_se)
        mark = (
            "<- chosen"
            if position == tree.cv_choice
            else "<- in use"
            if position == tree.in_use
            else ""
        )
        rows.append([str(step.leaves), *(_five_digits(x) for x in figures if x is not None), mark])
    return rows


def _five_digits(value: float) -> str:
    return f"{value:.0f}" if value == 0 or 1e4 <= value < 1e12 else f"{value:#.5g}"


def pruning_lines(tree: FittedTree) -> list[str]:
    rows = pruning_rows(tree)
    return [pruning_title(tree), *aligned(rows, left={len(rows[0]) - 1})]


def column_type_lines(schema: Schema) -> list[str]:
    """How each column was understood."""
    kinds: dict[str, list[str]] = {}
    if schema.subject is not None:
        kinds["subject"] = [schema.subject]
    if schema.time is not None:
        kinds["time"] = [schema.time + (" (dates)" if schema.time_is_date else "")]
    kinds["responses"] = [visit.name for visit in schema.visits] or list(schema.responses)
    for x in schema.predictors:
        details = [counted(x.distinct, "category", "categories")] if x.categorical else []
        details += ["dates"] if x.dates else []
        details += [f"{x.missing} missing"] if x.missing else []
        kinds.setdefault(f"{'categorical' if x.categorical else 'numeric'} predictors", []).append(
            x.name + (f" ({', '.join(details)})" if details else "")
        )
    return [f"{kind}: {shown(', '.join(names))}" for kind, names in kinds.items()]
