"""The sequence of ever smaller subtrees that pruning gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from refguide.tree.node import Node


@dataclass(frozen=True)
class PruningStep:
    alpha: float
    """The least price per leaf at which this subtree is the best."""
    leaves: int
    cost: float
    """The impurity of the leaves, divided by the number of training cases."""
    collapsed: tuple[int, ...]
    """The ids of the nodes whose splits go at this step."""
    cv_error: float | None = None
    """The mean held-out loss per case. None without cross-validation."""
    cv_se: float | None = None


def subtree_at(grown: Node, sequence: Sequence[PruningStep], position: int) -> Node:
    """The tree that is left after the step at `position`."""
    return grown.pruned_at({node for step in sequence[: position + 1] for node in step.collapsed})
