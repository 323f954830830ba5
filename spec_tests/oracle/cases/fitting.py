"""The whole fit: growing, pruning and cross-validation together."""

from spec_tests.oracle.cases.growing import PAPER_CONCRETE, longitudinal, mixed, node, sample
from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    CONCRETE,
    CONCRETE_RESPONSES,
    Step,
    leaf,
    numeric,
    threshold,
)

fit = Step("fit", "section 2")


TWO_LEVELS = sample([numeric([1, 1, 5, 5])], [0, 2, 10, 12])


def steps(*rows):
    return [dict(zip(("alpha", "leaves", "cost", "cv_error"), row, strict=True)) for row in rows]


# Held out, a case is 2 from its partner, and 3 or 7 from the mean of the other fold.
fit.paper(
    "split-is-kept",
    "training error in place of held-out error",
    TWO_LEVELS,
    {
        "sequence": steps((0, 2, 1, 4), (25, 1, 26, 29)),
        "tree": node(threshold(3), {"means": [1]}, {"means": [11]}),
    },
    "cross-validation",
    min_leaf=1,
    folds=[0, 1, 0, 1],
)
fit.paper(
    "split-is-pruned",
    "the grown tree in place of the chosen one",
    sample([numeric([1, 1, 5, 5])], [0, 4, 5, 1]),
    {"sequence": steps((0, 2, 4, 16), (0.25, 1, 4.25, 4.25)), "tree": leaf(2.5, n=4, impurity=17)},
    "cross-validation",
    min_leaf=1,
    folds=[0, 1, 0, 1],
)
fit.choice(
    "given-folds",
    "a fold's tree pruned at the main tree's alphas, or by its size",
    mixed(50, 36),
    BRUTE_FORCE,
    "cross-validation cost-complexity",
    min_leaf=3,
    folds=[0, 1, 2] * 12,
)
fit.choice(
    "unequal-folds",
    "a mean of the folds' means",
    mixed(51, 24),
    BRUTE_FORCE,
    "cross-validation",
    min_leaf=3,
    folds=[7] * 4 + [3] * 12 + [5] * 8,
)
fit.choice(
    "seeded-folds",
    "folds dealt in the order of the rows",
    mixed(52, 24),
    BRUTE_FORCE,
    "folds",
    min_leaf=4,
    folds=3,
    seed=5,
)
fit.choice(
    "fewer-cases-than-folds",
    "empty folds",
    sample([numeric(range(6))], [0, 1, 3, 9, 11, 10]),
    BRUTE_FORCE,
    "folds",
    min_leaf=1,
)
fit.choice(
    "one-standard-error",
    "a standard error over folds, not over cases",
    mixed(50, 36),
    BRUTE_FORCE,
    "cross-validation",
    min_leaf=3,
    folds=[0, 1, 2] * 12,
    se_rule=1,
)
fit.choice(
    "scales-from-the-whole-sample",
    "scales that are renewed in each fold",
    mixed(53, 24),
    BRUTE_FORCE,
    "normalize cross-validation",
    min_leaf=4,
    folds=3,
    normalize=True,
)
fit.choice(
    "missing-values",
    "a loss for a missing response",
    mixed(54, 28, 0.2),
    BRUTE_FORCE,
    "missing-response numeric-missing unseen-category",
    at="section 5",
    min_leaf=4,
    folds=3,
)
fit.choice(
    "folds-count-kept-cases",
    "folds dealt before cases without a response go",
    sample([numeric(range(9))], [0, None, 1, 3, None, 9, 11, 10, 14]),
    BRUTE_FORCE,
    "folds missing-response",
    min_leaf=1,
    folds=2,
)
fit.choice(
    "whole-subjects",
    "folds of observations, or a loss per observation",
    longitudinal(55, 18),
    BRUTE_FORCE,
    "cross-validation folds",
    at="section 6",
    min_leaf=3,
    folds=3,
)
fit.choice(
    "kernel-curves",
    "lowess in the folds' trees",
    longitudinal(56, 12),
    BRUTE_FORCE,
    "kernel",
    at="section 9.2",
    min_leaf=3,
    folds=2,
    smoother="kernel",
    bandwidth=2,
)
fit.choice(
    "one-case",
    "cross-validation without a case to train on",
    sample([numeric([1])], [5]),
    {"sequence": steps((0, 1, 0, None)), "tree": leaf(5)},
    "folds",
)
fit.choice(
    "concrete",
    "a slip that shows only in a sample of real size",
    sample(CONCRETE, *CONCRETE_RESPONSES),
    BRUTE_FORCE,
    "bonferroni normalize cross-validation folds",
    at="section 3",
    **PAPER_CONCRETE,
)
fit.invalid(
    "one-fold", "cross-validation with nothing left to train on", TWO_LEVELS, folds=[0, 0, 0, 0]
)
fit.invalid("too-few-labels", "fold labels that are recycled", TWO_LEVELS, folds=[0, 1])
