"""A node of a tree, and walks through the tree below it."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field, replace

from refguide.stats.curve import Curve
from refguide.tree.evidence import Decision, Selection, SplitSearch
from refguide.tree.split import Split


@dataclass(frozen=True)
class Spread:
    """How the values of one response lie in a node."""

    sd: float
    """About the node's mean or curve, with divisor n - 1. A single value has 0."""
    lowest: float
    highest: float


@dataclass(frozen=True)
class Estimate:
    """What a node predicts, in the user's units: a mean per response, or a curve per series."""

    means: tuple[float, ...] = ()
    curves: tuple[Curve, ...] = ()
    observed: tuple[int, ...] = ()
    """The number of values behind each mean or curve. With 0 it is the parent's."""
    spreads: tuple[Spread | None, ...] = field(default=(), metadata={"since": 2})
    """None for a response without a value. A model of format version 1 has no spreads."""
    subjects: tuple[tuple[int, ...], ...] = field(default=(), metadata={"since": 2})
    """For each series, the number of subjects observed in each interval; not in version 1."""


@dataclass(frozen=True)
class Node:
    id: int
    """The root is 1, and the children of k are 2k and 2k + 1."""
    n: int
    """The number of training cases (subjects)."""
    estimate: Estimate = field(repr=False)
    impurity: float
    """The squared error about `estimate`, normalized if the options say so."""
    decision: Decision = field(repr=False)
    left: "Node | None" = field(default=None, repr=False)
    right: "Node | None" = field(default=None, repr=False)

    @property
    def selection(self) -> Selection | None:
        """The tests of Algorithm 3.1, if they ran. A pruned node keeps them."""
        return self.decision.selection

    @property
    def search(self) -> SplitSearch | None:
        """The split search, if it found a split. A pruned node keeps it."""
        return self.decision.search

    @property
    def split(self) -> Split | None:
        """None at a leaf."""
        return self.search.split if self.search and self.left else None

    @property
    def children(self) -> tuple["Node", ...]:
        return (self.left, self.right) if self.left and self.right else ()

    @property
    def depth(self) -> int:
        return self.id.bit_length() - 1

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, each before its children, left before right."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.children)

    def leaves(self) -> list["Node"]:
        return [node for node in self.walk() if not node.children]

    def split_variables(self) -> set[str]:
        return {node.split.variable for node in self.walk() if node.split}

    def split_categories(self) -> dict[str, set[str | None]]:
        """For each categorical variable that the tree splits on, the categories its splits name."""
        named: dict[str, set[str | None]] = {}
        for split in (node.split for node in self.walk()):
            if split and split.left_categories and split.right_categories:
                known = named.setdefault(split.variable, set())
                known |= split.left_categories | split.right_categories
        return named

    def path(self, case: Mapping[str, object]) -> list["Node"]:
        """The nodes from this one to the leaf of a case, given its typed values by name."""
        nodes = [self]
        while split := nodes[-1].split:
            left, right = nodes[-1].children
            nodes.append(left if split.goes_left(case[split.variable]) else right)
        return nodes

    def pruned_at(self, ids: Container[int]) -> "Node":
        """The subtree in which the nodes with these ids are leaves."""
        if not self.children:
            return self
        if self.id in ids:
            decision = replace(self.decision, leaf_reason="pruned")
            return replace(self, decision=decision, left=None, right=None)
        left, right = (child.pruned_at(ids) for child in self.children)
        return replace(self, left=left, right=right)
