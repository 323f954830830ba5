"""What several notes need to know of a tree and its sample."""

from collections.abc import Iterator, Sequence

from refguide.data.sample import Predictor, Sample
from refguide.tree.fitted import FittedTree
from refguide.tree.node import Node


def unit_of(tree: FittedTree) -> str:
    return "subject" if tree.series else "case"


def leaves_with_cases(tree: FittedTree, sample: Sample) -> Iterator[tuple[Node, Sequence[int]]]:
    pending: list[tuple[Node, Sequence[int]]] = [(tree.root, range(tree.root.n))]
    while pending:
        node, cases = pending.pop()
        if node.split:
            sides = node.split.partition(cases, predictor_named(sample, node.split.variable).values)
            pending += zip(node.children, sides, strict=True)
        else:
            yield node, cases


def predictor_named(sample: Sample, name: str) -> Predictor:
    return next(x for x in sample.predictors if x.name == name)
