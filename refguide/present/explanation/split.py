"""The split of a node in words: how it was searched, what it gains, and who goes where."""

from collections.abc import Callable, Iterator

from refguide.algorithm.splits.categorical import procedure_a1
from refguide.algorithm.splits.numeric import split_numeric
from refguide.algorithm.splits.pair import procedure_a2, procedure_a3, procedure_a4
from refguide.algorithm.splits.search import SearchNode
from refguide.data.cases import counted
from refguide.present.document import Block, Caution, Grid, Section
from refguide.present.formats import listed, number
from refguide.present.rules import CATEGORIES_SHOWN, node_rule, value_text
from refguide.present.text import case_word
from refguide.stats.ties import RELATIVE_TIE
from refguide.tree.evidence import Procedure, SplitSearch
from refguide.tree.fitted import FittedTree
from refguide.tree.node import Node

_NEAR = 0.01
"""A runner-up is near if its gain is within this share of the best."""

_SUBSETS = "Procedure A.1 of Loh (2009) "
_TWO_LEVELS = (
    " of Loh (2009) tries each variable of the pair first, with the other below it in both "
    "children. It scores the two levels together, and makes only the first split."
)
_SEARCHES: dict[Procedure, tuple[str, Callable[..., object]]] = {
    "midpoints": ("Every midpoint between neighbouring values is tried.", split_numeric),
    "A.1 every subset": (_SUBSETS + "tries every subset of the categories.", procedure_a1),
    "A.1 ordered by a class": (
        _SUBSETS + "sorts the categories by their share of one pattern, and cuts that order.",
        procedure_a1,
    ),
    "A.1 merged by majority class": (
        _SUBSETS + "merges the categories that have the same most frequent pattern, and tries "
        "every subset of the merged ones.",
        procedure_a1,
    ),
    "A.1 discriminant order": (
        _SUBSETS + "sorts the categories by their first discriminant coordinate, and cuts that "
        "order.",
        procedure_a1,
    ),
    "A.2": ("Procedure A.2" + _TWO_LEVELS, procedure_a2),
    "A.3": ("Procedure A.3" + _TWO_LEVELS, procedure_a3),
    "A.4": ("Procedure A.4" + _TWO_LEVELS, procedure_a4),
    "exhaustive": ("The splits of all the predictors compete, as in CART.", SearchNode.least),
}


def split_section(tree: FittedTree, grown: Node, search: SplitSearch) -> Section:
    """`grown` is the node before pruning, so it has its children."""
    how, function = _SEARCHES[search.procedure]
    children = [
        [str(child.id), str(child.n), node_rule(tree, child.id, CATEGORIES_SHOWN)]
        for child in grown.children
    ]
    blocks: list[Block] = [
        *_skipped(tree, grown),
        f"{how} {_score(tree, search)}",
        *_rival(search),
        Grid([["node", f"{case_word(tree)}s", "rule"]], children, left={2}),
        *_placement(tree, search),
    ]
    return Section("The split", blocks, [function], list(_readings(tree, grown, search)))


def _skipped(tree: FittedTree, node: Node) -> Iterator[str]:
    if tried := [" with ".join(variables) for variables in node.decision.without_split]:
        yield (
            f"No split on {listed(tried, 10)} meets min_leaf, {tree.options.min_leaf}, so "
            "try_next_predictor goes down the ranking of step 3."
        )


def _score(tree: FittedTree, search: SplitSearch) -> str:
    if search.criterion == "patterns":
        impurity = "Gini impurity of the sign patterns (n times the Gini index)"
    else:
        impurity = ("normalized " if tree.options.normalize else "") + "squared error"
        impurity += " about the curve, with each interval as one response" if tree.series else ""
    return (
        f"Of {counted(search.candidates, 'candidate')} with at least "
        f"{counted(tree.options.min_leaf, case_word(tree))} in each child, the best removes "
        f"{number(search.gain, 5)} of the node's {number(search.impurity, 5)} in {impurity}."
    )


def _is_tied(search: SplitSearch) -> bool:
    rival = search.runner_up_gain
    return rival is not None and search.gain - rival <= RELATIVE_TIE * search.impurity


def _rival(search: SplitSearch) -> Iterator[Block]:
    rival = search.runner_up_gain
    if rival is None:
        return
    if _is_tied(search):
        yield Caution("Tie: another candidate removes as much. The first one tried is taken.")
    elif search.gain - rival < _NEAR * search.gain:
        yield Caution(f"Near tie: the next best removes {number(rival, 5)}, within {_NEAR:.0%}.")
    else:
        yield f"The next best removes {number(rival, 5)}."


def _placement(tree: FittedTree, search: SplitSearch) -> Iterator[str]:
    split = search.split
    side = "left" if split.others_left else "right"
    if split.left_categories is not None:
        yield f"A category that this node never saw goes {side}, to the larger child."
    elif search.between and split.threshold is not None:
        lower, upper, exact = (
            value_text(value, tree.schema, split.variable)
            for value in (*search.between, split.threshold)
        )
        by_size = search.procedure == "exhaustive"
        why = "to the larger child" if by_size else f"as the node's mean of {split.variable} does"
        yield (
            f"The threshold, {exact}, lies between the values {lower} and {upper}. A missing "
            f"{split.variable} goes {side}, {why}."
        )
    else:
        yield "Parting the missing values from the others beats every threshold."


def _readings(tree: FittedTree, node: Node, search: SplitSearch) -> Iterator[str]:
    if node.decision.without_split:
        yield "no-admissible-split"
    if search.procedure == "midpoints":
        yield "numeric-split"
    elif search.procedure != "exhaustive":
        yield "set-criterion"
    if search.procedure in ("A.2", "A.3"):
        yield "pair-cuts"
    if search.criterion == "squared_error":
        yield from ["normalize"] * tree.options.normalize + ["curve-split"] * bool(tree.series)
    if search.split.left_categories is not None:
        yield from ("category-sides", "unseen-category")
    elif search.procedure != "exhaustive":
        yield "numeric-missing"
    yield "min-leaf"
    if _is_tied(search):
        yield "ties"
