"""Each quantity that could be taken from the node, from the fold or from the whole sample."""

from spec_tests.oracle.cases.designs import (
    below_the_root,
    chain,
    interacting,
    noise_curves,
    noise_only,
    visits_of,
)
from spec_tests.oracle.cases.fitting import fit
from spec_tests.oracle.cases.growing import grow, node, sample
from spec_tests.oracle.cases.numeric_splits import numeric_split
from spec_tests.oracle.cases.signs import OUTLIER, ZEROS_AND_ONES, curve_signs, curves
from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    Noise,
    categorical,
    leaf,
    numeric,
    points,
    sets,
    threshold,
)

curve_signs.choice(
    "settings-of-each-series",
    "one scale, or one number of robust rounds, for all series",
    curves([*ZEROS_AND_ONES, points([], []), points([2], [0])], OUTLIER),
    BRUTE_FORCE,
    "several-series robustness normalize",
    normalize=True,
)
numeric_split.choice(
    "two-series-with-gaps",
    "series pooled in an interval, or a mean per subject in place of each residual",
    {
        "predictor": numeric(range(12)),
        "series": noise_curves(70, 12, [], 2, times=range(8), dropout=0.4)["series"],
    },
    BRUTE_FORCE,
    "curve-split several-series normalize",
    min_leaf=2,
    normalize=True,
)

# The node or the whole sample

for name, seed, kinds in (("numeric", 2, (0, 0)), ("mixed", 2, (0, 4))):
    grow.choice(
        f"{name}-pair-below-the-root",
        "the node's n in place of N in the cuts of a pair",
        below_the_root(interacting(seed, 40, kinds), 300),
        BRUTE_FORCE,
        "pair-cuts ties",
        min_leaf=4,
        max_depth=2,
    )
ON_THE_RIGHT = below_the_root(interacting(2, 40, (0, 0)), 300)
ON_THE_RIGHT["predictors"][0] = categorical("b" * 40 + "a" * 300, "block")
grow.choice(
    "pair-right-of-the-root",
    "an N that is handed down to the left child only",
    ON_THE_RIGHT,
    BRUTE_FORCE,
    "pair-cuts ties",
    min_leaf=4,
    max_depth=2,
)
DEEPER = below_the_root(below_the_root(interacting(3, 40, (0, 0)), 50), 200, 900)
DEEPER["predictors"][0]["name"] = "outer"
DEEPER["predictors"][1]["values"][90:] = ["b"] * 200
grow.choice(
    "pair-two-levels-down",
    "the parent's n in place of N in the cuts of a pair",
    DEEPER,
    BRUTE_FORCE,
    "pair-cuts ties",
    min_leaf=4,
    max_depth=3,
)
BOARD, noise = interacting(6, 30, (0, 0), flipped=0), Noise(74)
grow.choice(
    "pair-cuts-count-subjects",
    "the observations in place of the subjects as N",
    {
        "predictors": BOARD["predictors"],
        "series": [visits_of(noise, *BOARD["responses"], range(9))],
    },
    BRUTE_FORCE,
    "pair-cuts ties",
    min_leaf=3,
    max_depth=1,
)
WITH_EMPTY_CASES = below_the_root(interacting(3, 40, (0, 0)), 200)
WITH_EMPTY_CASES["responses"][0][-140:] = [None] * 140
grow.choice(
    "pair-cuts-count-kept-cases",
    "cases without a response that count in N",
    WITH_EMPTY_CASES,
    BRUTE_FORCE,
    "pair-cuts missing-response ties",
    min_leaf=4,
    max_depth=2,
)
for name, catches, given, least in (
    (
        "groups-of-the-node",
        "four groups because the sample is large",
        noise_only(1, 48, (0, 0, 0), 1),
        8,
    ),
    (
        "four-groups-below-the-root",
        "three groups in every node but the root",
        below_the_root(noise_only(1, 40, (0, 0, 0), 1), 15),
        15,
    ),
    (
        "cuts-of-the-node",
        "the root's mean and deviation in a node's groups",
        noise_only(5, 30, (0, 0, 0), 2),
        5,
    ),
    (
        "pair-groups-of-the-node",
        "the root's mean in a node's pairs",
        below_the_root(interacting(1, 24, (0, 0)), 12, number=30),
        5,
    ),
    (
        "predictors-of-the-node",
        "a K that counts the predictors that vary in the root",
        below_the_root(interacting(2, 16, (0, 0)), 8),
        4,
    ),
    (
        "imputed-mean-of-the-node",
        "the root's mean for a node's missing values",
        noise_only(1, 24, (0, 0), 1, 0.2),
        4,
    ),
    (
        "first-category-of-the-node",
        "the left side for the sample's first category",
        noise_only(1, 20, (6,), 1),
        2,
    ),
    (
        "categories-of-the-node",
        "a k that counts categories absent from the node",
        noise_only(1, 40, (14,), 2),
        4,
    ),
    (
        "many-categories-of-the-node",
        "merging because the sample has over 20 categories",
        noise_only(2, 60, (26,), 2),
        12,
    ),
    (
        "pair-categories-of-the-node",
        "a k in A.4 that counts categories absent from the node",
        below_the_root(interacting(342, 36, (5, 3), d=2, flipped=0.15), 20, category="09"),
        4,
    ),
    (
        "level-of-the-node",
        "a level in step 4 for the predictors that vary in the root",
        below_the_root(interacting(33, 20, (2, 2), flipped=0), 8),
        3,
    ),
    (
        "repeated-eigenvalue-in-a-node",
        "a start sin(k^2) that numbers the sample's categories",
        below_the_root(noise_only(1, 20, (14,), 6), 20, category=""),
        6,
    ),
    (
        "classes-of-the-node",
        "a J that counts the root's patterns",
        noise_only(51, 70, (50,), 4),
        16,
    ),
):
    grow.choice(name, catches, given, BRUTE_FORCE, "ties category-sides", min_leaf=least)
ABSENT = below_the_root(interacting(1, 20, (0, 0), d=4, flipped=0.15), 10)
for y in ABSENT["responses"][2:]:
    y[:20] = [None] * 20
grow.choice(
    "responses-of-the-sample",
    "a d that leaves out the responses absent from the node",
    ABSENT,
    BRUTE_FORCE,
    "bonferroni missing-response ties",
    min_leaf=5,
)
grow.choice(
    "mean-of-the-parent",
    "the root's mean, in place of the parent's, for an absent response",
    sample([numeric([1, 2, 3, 4])], [0, 10, 100, 100], [None, 1, 3, 5]),
    {"tree": {"left": node(threshold(1.5), leaf(0, 1), leaf(10, 1))}},
    "missing-response",
    min_leaf=1,
)
for name, catches, seed, n, series, intervals in (
    ("d-counts-intervals", "a d that counts the series alone", 1, 44, 1, 3),
    ("d-counts-series", "a d that counts the intervals of one series", 3, 44, 2, 1),
):
    grow.choice(
        name,
        catches,
        noise_curves(seed, n, (0, 0, 0), series),
        BRUTE_FORCE,
        "several-series group-cuts ties",
        max_depth=1,
        intervals=intervals,
    )
grow.choice(
    "groups-count-subjects",
    "four groups because the observations are many",
    noise_curves(3, 24, (0, 0, 0), times=range(6)),
    BRUTE_FORCE,
    "group-cuts ties",
    intervals=2,
)

NO_VISITS = points([], [])
SPIKY = [points(range(5), y) for y in ([1, 2, 30, 4, 5], [2, 1, 4, 3, 6], [0.5, 3, 2.5, 5, 4.5])]
FLAT = [points(range(5), [-20] * 5)]
ONE_SPLIT = {"min_leaf": 2, "max_depth": 1}


def in_two_groups(first, second, *more_series):
    return {
        "predictors": [categorical("a" * len(first) + "b" * len(second))],
        "series": [first + second, *more_series],
    }


grow.choice(
    "no-rounds-by-the-sample",
    "robust rounds for a node in which no value is frequent",
    in_two_groups(SPIKY, FLAT * 3),
    BRUTE_FORCE,
    "robustness",
    **ONE_SPLIT,
)
grow.choice(
    "rounds-by-the-sample",
    "no robust rounds for a node in which one value is frequent",
    in_two_groups(SPIKY, [*FLAT, points(range(5), [-20, -21, -40, -22, -18])]),
    BRUTE_FORCE,
    "robustness",
    **ONE_SPLIT,
)
grow.choice(
    "lowess-of-the-node",
    "the sample's time range, or its number of points, in a node's lowess",
    in_two_groups(SPIKY, [points([0, 300, 600], [-20 - k, -25 + k, -22]) for k in range(3)]),
    BRUTE_FORCE,
    "lowess curve-range",
    **ONE_SPLIT,
)
grow.choice(
    "series-absent-from-a-leaf",
    "no curve in place of the parent's, or a subject without any visit that counts",
    in_two_groups([*SPIKY, NO_VISITS], FLAT * 3, [NO_VISITS] * 4 + SPIKY),
    BRUTE_FORCE,
    "missing-response several-series",
    **ONE_SPLIT,
)
SHORT_AND_LONG = noise_curves(1, 12, (0, 3))
SHORT_AND_LONG["series"] += noise_curves(75, 12, (), times=(0, 10, 20, 30))["series"]
grow.choice(
    "intervals-of-each-series",
    "the first series' intervals for the second",
    SHORT_AND_LONG,
    BRUTE_FORCE,
    "several-series intervals ties",
    min_leaf=3,
)
grow.choice(
    "curve-tolerance-of-the-node",
    "residuals that tie with 0 by the range of the whole sample",
    in_two_groups(SPIKY, [points(range(5), [1e13] * 5)] * 3),
    BRUTE_FORCE,
    "ties",
    **ONE_SPLIT,
)
grow.choice(
    "all-on-the-curve",
    "a split of subjects whose residuals are rounding errors",
    in_two_groups(*[[points([0, 1, 3, 7], [0.1, 0.4, 1, 2.2])] * 2] * 2),
    {"tree": {"split": None}},
    "min-leaf ties",
    **ONE_SPLIT,
)
grow.choice(
    "one-pattern",
    "a node with one pattern taken for one without impurity",
    in_two_groups(*([points([0, 0], [-k, k])] * 2 for k in (1, 2))),
    {"tree": {"split": sets("a", "b")}},
    "min-leaf interval-sign",
    **ONE_SPLIT,
)
grow.choice(
    "kernel-times-of-the-node",
    "anchors in a node because the sample has over 500 times",
    in_two_groups(
        [points(range(0, 502, 2), Noise(71).numbers(251, 10, 0))],
        [points(range(1, 502, 2), Noise(72).numbers(251, -10, 0))],
    ),
    BRUTE_FORCE,
    "kernel",
    min_leaf=1,
    smoother="kernel",
    bandwidth=50,
)

# The fold or the whole sample

fit.choice(
    "pair-cuts-of-the-fold",
    "the whole sample, or the node, as N in a fold's tree",
    below_the_root(interacting(2, 64, (0, 0), flipped=0.03), 300),
    BRUTE_FORCE,
    "pair-cuts cross-validation ties",
    min_leaf=4,
    max_depth=2,
    folds=2,
)
fit.choice(
    "pair-cuts-of-unequal-folds",
    "N in a fold's tree worked out from the number of folds",
    below_the_root(interacting(2, 48, (0, 0), flipped=0.03), 200),
    BRUTE_FORCE,
    "pair-cuts cross-validation ties",
    min_leaf=4,
    max_depth=2,
    folds=[0, 0, 0, 1] * 62,
)
LATE = noise_curves(1, 16, (0, 0))
LATE["series"][0][0] = points([0, 3, 9], [1, 2, 0])
fit.choice(
    "intervals-of-the-sample",
    "intervals that are cut afresh in each fold",
    LATE,
    BRUTE_FORCE,
    "intervals cross-validation curve-range",
    min_leaf=3,
    folds=2,
)
fit.choice(
    "rounds-of-the-sample",
    "robust rounds that are decided afresh in each fold",
    in_two_groups(SPIKY, FLAT * 3),
    BRUTE_FORCE,
    "robustness cross-validation",
    min_leaf=2,
    folds=[0, 0, 1, 0, 1, 1],
)
fit.choice(
    "scales-of-curves",
    "a held-out loss in the series' own units, or scales from the fold",
    noise_curves(73, 12, (0,), 2),
    BRUTE_FORCE,
    "normalize several-series cross-validation",
    min_leaf=3,
    folds=2,
    normalize=True,
)
# The second response lies in one fold, whose cases are then predicted by its mean in the sample.
fit.choice(
    "response-absent-from-a-fold",
    "NaN or 0 in place of the mean of the whole sample",
    sample([numeric([1, 2, 3, 4])], [0, 0, 0, 0], [4, 8, None, None]),
    {"sequence": [{"cv_error": 2}]},
    "missing-response cross-validation",
    folds=[0, 0, 1, 1],
)
fit.choice(
    "series-absent-from-a-fold",
    "no curve in place of that of the whole sample",
    in_two_groups(SPIKY, FLAT * 3, [NO_VISITS] * 3 + SPIKY),
    BRUTE_FORCE,
    "missing-response cross-validation",
    folds=[0, 0, 0, 1, 1, 1],
)
fit.choice(
    "labels-as-sent",
    "fold labels that are matched to the cases left after some go",
    sample([numeric(range(9))], [0, None, 1, 3, None, 9, 11, 10, 14]),
    BRUTE_FORCE,
    "folds missing-response",
    min_leaf=1,
    folds=[0, 1, 1, 0, 0, 2, 2, 1, 0],
)
for name, catches, given, least in (
    (
        "held-out-category-unseen",
        "a fixed side for a category that a fold's node never saw",
        noise_only(1, 20, (9,), 1),
        2,
    ),
    (
        "held-out-value-missing",
        "the sample's mean for a held-out missing value",
        noise_only(3, 20, (0,), 1, 0.25),
        2,
    ),
    (
        "root-at-infinity",
        "folds pruned at the last alpha for the root",
        noise_only(1, 16, (0,), 1),
        2,
    ),
    (
        "alpha-on-a-breakpoint",
        "the larger of a fold's subtrees at its breakpoint",
        chain(8, Noise(183).codes(12, 3)[4:].__getitem__),
        1,
    ),
):
    fit.choice(name, catches, given, BRUTE_FORCE, "cross-validation ties", min_leaf=least, folds=2)

# Each option reaches every node, and the folds' trees.

for option, value, given in (
    ("bonferroni", "predictors", interacting(4, 32, (0, 0, 0, 2, 2), d=2)),
    ("p_value", "moments", noise_only(7, 24, (0, 8, 2), 2)),
    ("interactions", False, interacting(3, 32, (0, 0), d=2)),
    ("missing_response_sign", 1, noise_only(1, 24, (0, 3), 2, 0.15)),
    ("normalize", True, noise_only(1, 24, (0,), 2)),
    ("max_depth", 1, noise_only(1, 32, (0,), 1)),
    ("set_criterion", "squared_error", noise_only(1, 24, (6,), 2)),
    ("try_next_predictor", True, noise_only(3, 24, (2, 3, 0), 1)),
    ("intervals", 2, noise_curves(2, 16, (0, 3))),
    ("interval_tie", -1, noise_curves(1, 16, (0, 3), times=range(6))),
    ("span", 1, noise_curves(1, 16, (0, 3))),
    ("lowess_iterations", 0, noise_curves(1, 16, (0, 3))),
):
    name, options = f"option-{option.replace('_', '-')}", {"min_leaf": 3, option: value}
    grow.choice(name, f"{option} ignored below the root", given, BRUTE_FORCE, "ties", **options)
    fit.choice(
        name, f"{option} ignored in the folds", given, BRUTE_FORCE, "ties", folds=2, **options
    )
