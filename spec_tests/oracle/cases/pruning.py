"""The pruning sequence, the folds, and the choice of a subtree."""

from math import sqrt

from spec_tests.oracle.cases.writing import BRUTE_FORCE, Step

prune = Step("prune", "section 2; Breiman et al. (1984)")
folds = Step("folds", "section 2")
choose = Step("choose", "section 2")


def tree(shape):
    """A number is a leaf's impurity, and a triple is (impurity, left, right)."""
    if not isinstance(shape, tuple):
        return {"impurity": shape}
    return {"impurity": shape[0], "left": tree(shape[1]), "right": tree(shape[2])}


def grown(shape, n=1):
    return {"tree": tree(shape), "n": n}


def sequence(*rows):
    fields = ("alpha", "leaves", "cost", "cv_alpha")
    return {"sequence": [dict(zip(fields, row, strict=False)) for row in rows]}


NESTED = (100, (20, 8, 8), (30, 7, 7))

prune.paper(
    "root-alone",
    "a tree that must have a split",
    grown(12, 4),
    sequence((0, 1, 3, None)),
    "cost-complexity",
)
prune.paper(
    "one-split",
    "costs that are not divided by n",
    grown((50, 10, 20), 10),
    sequence((0, 2, 3, 0), (2, 1, 5, None)),
    "cost-complexity",
)
prune.paper(
    "weakest-link-first",
    "the strongest link first",
    grown(NESTED),
    sequence((0, 4, 30), (4, 3, 34), (16, 2, 50), (50, 1, 100)),
    "cost-complexity",
)
prune.paper(
    "geometric-means",
    "arithmetic means of neighbouring alphas",
    grown(NESTED),
    sequence((0, 4, 30, 0), (4, 3, 34, 8), (16, 2, 50, sqrt(800)), (50, 1, 100, None)),
    "cross-validation",
)
prune.paper(
    "whole-branch-at-once",
    "pruning of one pair of leaves at a time",
    grown((100, (21, (18, 2, 4), 2), 10)),
    sequence((0, 4, 18), (6.5, 2, 31), (69, 1, 100)),
    "cost-complexity",
)
prune.paper(
    "strengths-are-renewed",
    "strengths that are worked out once",
    grown((30, (12, 5, 5), 8)),
    sequence((0, 3, 18), (2, 2, 20), (10, 1, 30)),
    "cost-complexity",
)
prune.paper(
    "equal-links-go-together",
    "two subtrees at one alpha",
    grown((100, (20, 8, 8), (30, 13, 13))),
    sequence((0, 4, 42), (4, 2, 50), (50, 1, 100)),
    "cost-complexity",
)
prune.paper(
    "parent-ties-with-child",
    "the larger tree at a breakpoint",
    grown((20, (10, 3, 3), 6)),
    sequence((0, 3, 12), (4, 1, 20)),
    "cost-complexity",
)
prune.paper(
    "no-gain-goes-at-zero",
    "a sequence that starts with the grown tree",
    grown((40, (10, 4, 6), 10)),
    sequence((0, 2, 20), (20, 1, 40)),
    "cost-complexity",
)
prune.paper(
    "no-gain-above-a-gain",
    "a split cut off for gaining nothing itself",
    grown((8, (4, 0, 0), (4, 0, 0))),
    sequence((0, 4, 0), (8 / 3, 1, 8)),
    "cost-complexity",
)
prune.choice(
    "tie-despite-rounding",
    "rounding that parts equal links",
    grown((10, (0.3, 0.1, 0.1), (1.3, 0.5, 0.7))),
    sequence((0, 4, 1.4), (0.1, 2, 1.6), (8.4, 1, 10)),
    "ties",
)
prune.choice(
    "children-fit-worse",
    "a negative alpha, which curves can give",
    grown((40, (10, 6, 6), 10)),
    sequence((0, 2, 20), (20, 1, 40)),
    "cost-complexity curve-split",
)
prune.choice(
    "tiny-impurities",
    "a fixed tolerance such as 1e-8",
    grown((100e-18, (20e-18, 8e-18, 8e-18), 30e-18)),
    {"sequence": [{"leaves": 3}, {"leaves": 2}, {"leaves": 1}]},
    "ties",
)
prune.invalid(
    "one-child", "a node with half a split", {"tree": {"impurity": 2, "left": tree(1)}, "n": 2}
)
prune.invalid("negative-impurity", "a sum of squares below 0", grown(-1))

folds.choice(
    "default-ten", "another text to hash, or cases numbered from 1", {"n": 25}, BRUTE_FORCE, "folds"
)
folds.choice(
    "uneven", "blocks in place of dealing in turn", {"n": 11}, BRUTE_FORCE, "folds", folds=3
)
folds.choice(
    "another-seed", "a seed that is ignored", {"n": 11}, BRUTE_FORCE, "folds", folds=3, seed=2013
)
folds.choice(
    "negative-seed",
    "a seed that is written without its sign",
    {"n": 8},
    BRUTE_FORCE,
    "folds",
    folds=2,
    seed=-1,
)
folds.choice(
    "round-seed", "100000 written as 1e+05", {"n": 8}, BRUTE_FORCE, "folds", folds=4, seed=100000
)
folds.choice(
    "fewer-cases-than-folds", "a failure where it is leave-one-out", {"n": 4}, BRUTE_FORCE, "folds"
)
folds.choice("one-case", "folds numbered from 1", {"n": 1}, {"folds": [0]}, "folds")
folds.invalid("one-fold", "a single fold", {"n": 5}, folds=1)


def errors(*rows):
    return {"sequence": [{"cv_error": error, "cv_se": se} for error, se in rows]}


VALLEY = errors((6, 0.1), (4, 1), (4.5, 0.2), (5, 0.1), (9, 5))

choose.paper(
    "least-error",
    "CART's one-standard-error rule as the default",
    VALLEY,
    {"position": 1},
    "cross-validation",
)
choose.paper(
    "past-a-local-minimum",
    "a search that stops when the error first rises",
    errors((3, 0), (5, 0), (2, 0), (4, 0)),
    {"position": 2},
)
choose.paper("largest-tree", "a tree that must be pruned", errors((1, 0), (2, 0)), {"position": 0})
choose.choice(
    "tie-smaller-tree",
    "the larger tree on a tie",
    errors((2, 1), (2, 1), (3, 1)),
    {"position": 1},
    "cross-validation",
)
choose.choice(
    "tie-despite-rounding",
    "rounding that decides between equal errors",
    errors((0.3, 0), (0.1 + 0.2, 0)),
    {"position": 1},
    "ties",
)
choose.choice(
    "one-standard-error",
    "each tree's own standard error, or < at the bound",
    VALLEY,
    {"position": 3},
    "cross-validation",
    se_rule=1,
)
choose.choice(
    "half-a-standard-error",
    "a rule that is only on or off",
    VALLEY,
    {"position": 2},
    "cross-validation",
    se_rule=0.5,
)
choose.invalid("no-trees", "a choice among nothing", errors())
choose.invalid("negative-rule", "a bound below the least error", VALLEY, se_rule=-1)
