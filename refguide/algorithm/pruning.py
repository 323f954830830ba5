"""Weakest-link pruning, as in CART (Breiman et al. 1984; reading `cost-complexity`).

R(t) is the impurity of node t, and R(T_t) that of the leaves of the branch below it. Both are sums
over cases here; the sequence records them, and alpha, divided by the N training cases.
"""

from refguide.stats.ties import RELATIVE_TIE
from refguide.tree.node import Node
from refguide.tree.pruning import PruningStep


def pruning_sequence(grown: Node) -> list[PruningStep]:
    """The smallest subtree that minimises cost + alpha x leaves, for each alpha from 0 up."""
    sequence, n = [], grown.n
    tree, alpha = grown, 0.0
    while True:
        collapsed = []
        while tree.children:  # cut every link with g(t) <= alpha, the weakest first
            t = weakest_link(tree)
            if g(t) > alpha + RELATIVE_TIE * t.impurity:
                break
            tree = tree.pruned_at({t.id})
            collapsed.append(t.id)
        leaves, cost = len(tree.leaves()), branch_impurity(tree)
        sequence.append(PruningStep(alpha / n, leaves, cost / n, tuple(sorted(collapsed))))
        if leaves == 1:
            return sequence
        alpha = g(weakest_link(tree))


def weakest_link(tree: Node) -> Node:
    return min((t for t in tree.walk() if t.children), key=lambda t: (g(t), t.id))


def g(t: Node) -> float:
    """(R(t) - R(T_t)) / (|T_t| - 1): the impurity that a branch saves per leaf that it adds."""
    return (t.impurity - branch_impurity(t)) / (len(t.leaves()) - 1)


def branch_impurity(t: Node) -> float:
    """R(T_t)."""
    return sum(branch_impurity(child) for child in t.children) if t.children else t.impurity
