"""Each tolerance and cut-off in the readings, with a case just inside it and one just outside."""

from dataclasses import replace
from math import nextafter, ulp

from spec_tests.oracle.cases.categorical_splits import categorical_split, on_g
from spec_tests.oracle.cases.designs import below_the_root
from spec_tests.oracle.cases.fitting import fit
from spec_tests.oracle.cases.grouping import grouping, groups, pair_groups
from spec_tests.oracle.cases.growing import grow, node, sample
from spec_tests.oracle.cases.numeric_splits import FOUR, numeric_split, on_x
from spec_tests.oracle.cases.prediction import STUMP, predict, predictions, rows
from spec_tests.oracle.cases.pruning import choose, errors, grown, prune
from spec_tests.oracle.cases.selection import among, decided, halves, select
from spec_tests.oracle.cases.signs import curve_signs, curves, mirrored, signed, signs, ys
from spec_tests.oracle.cases.smoothers import SPIKE, TIMES, lowess, smoothing
from spec_tests.oracle.cases.tables import table_test
from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    FROM_R,
    categorical,
    either,
    numeric,
    points,
    sets,
    threshold,
)

SIDES = {"inside": 0.9e-10, "outside": 1.1e-10}
"""Of the relative tolerance 1e-10."""


def about_ten(share):
    """The mean is 10, and the last value lies above it by this share of the range."""
    return [9, 11, 10 - 2 * share, 10 + 2 * share]


def tables(*pairs):
    """Against `halves(60)`, a predictor for each pair of columns of counts."""
    return [
        categorical(
            [c for counts in two for c, n in zip("abcde", counts, strict=False) for c in c * n],
            name,
        )
        for name, two in zip("gh", pairs, strict=True)
    ]


# The second table's log p is lower than the first's by 0.77e-10, and by 1.28e-10, of itself.
NEARLY_EQUAL = {
    "inside": tables(([17, 18, 13, 9, 3], [6, 10, 20, 8, 16]), ([24, 19, 16, 1], [18, 12, 14, 16])),
    "outside": tables(([31, 12, 12, 5], [5, 11, 17, 27]), ([24, 13, 17, 6], [4, 7, 16, 33])),
}

for side, share in SIDES.items():
    ties, another = side == "inside", "a tolerance other than 1e-10 of "
    signs.choice(
        f"{side}-the-tie-with-the-mean",
        another + "the range",
        ys(about_ten(share)),
        {"patterns": ["-", "+", "-", "-" if ties else "+"]},
        "ties",
    )
    curve_signs.choice(
        f"{side}-the-tie-with-the-curve",
        another + "the range of the values",
        curves(mirrored([0, 4, 9], [1, 6 * share, 3])),
        signed("+-+ ---" if ties else "+++ ---"),
        "ties",
    )
    curve_signs.choice(
        f"{side}-the-tie-with-an-edge",
        another + "the range of the times",
        curves(mirrored([20, 29], [1, 2]) + mirrored([23 + 9 * share], [3])),
        signed("+-+ --- +-- ---" if ties else "+-+ --- -+- ---"),
        "intervals ties",
    )
    groups.choice(
        f"{side}-the-tie-with-a-cut",
        another + "the range",
        grouping(about_ten(share) * 10),
        {"groups": [0, 3, 1, 1 if ties else 2] * 10},
        "ties",
    )
    pair_groups.choice(
        f"{side}-the-tie-with-the-mean",
        another + "the range",
        {"predictor": numeric(about_ten(share))},
        {"groups": [0, 1, 0, 0 if ties else 1]},
        "ties",
    )
    select.choice(
        f"{side}-the-tie-of-log-p",
        another + "log p",
        among(halves(60, 2), *NEARLY_EQUAL[side]),
        decided(4, "g" if ties else "h"),
        "ties",
    )
    # The last cut gains 9 x share more than the first, and the node's impurity is 9.
    hump = [0, 3, 3, -9 * share / 4]
    numeric_split.choice(
        f"{side}-the-tie-of-gains",
        another + "the node's impurity",
        on_x(FOUR, hump),
        {"split": threshold(1.5 if ties else 3.5)},
        "ties",
        min_leaf=1,
    )
    # The mean lies above the threshold 10 by this share of the range, 6.
    numeric_split.choice(
        f"{side}-the-tie-of-the-imputed-mean",
        another + "the range",
        on_x([7, 9, 11, 13 + 24 * share], [0, 0, 1, 1]),
        {"split": threshold(10, "left" if ties else "right")},
        "ties numeric-missing",
        min_leaf=1,
    )
    # Cutting off c gains 2.5 x share more than cutting off a, and the node's impurity is 2.5.
    categorical_split.choice(
        f"{side}-the-tie-of-gains",
        another + "the node's impurity",
        on_g("abbc", [-1, 0.5, -0.5, 1 + 1.875 * share]),
        {"split": sets("a", "bc") if ties else sets("ab", "c")},
        "ties",
        min_leaf=1,
        set_criterion="squared_error",
    )
    prune.choice(
        f"{side}-the-tie-of-links",
        another + "the impurity of the link's own node",
        grown((1000, (20, 8, 8), (30, 13, 13 - 30 * share)), 10),
        {"sequence": [{"leaves": k} for k in ((4, 2, 1) if ties else (4, 3, 2, 1))]},
        "ties",
    )
    choose.choice(
        f"{side}-the-tie-of-errors",
        another + "the error",
        errors((50, 0), (50 * (1 + share), 0)),
        {"position": int(ties)},
        "ties",
    )
    # The second fold is held out of a tree that cuts at 2, between 1 and 3.
    fit.choice(
        f"{side}-the-tie-with-a-threshold",
        another + "the gap around the threshold, for a held-out value",
        sample([numeric([-50, 1, 3, 100, 2 + 2 * share, 100])], [0, 0, 10, 10, 0, 10]),
        BRUTE_FORCE,
        "ties cross-validation",
        min_leaf=1,
        folds=[0, 0, 0, 0, 1, 1],
    )

# From 2^50 up, an ulp is 0.25; below, it is half of that.
BIG = 2.0**50
signs.choice(
    "four-and-five-ulp",
    "a tolerance other than 4 ulp of the largest magnitude",
    ys(
        *([mean - e, mean + e] for mean in (BIG + 8, -BIG - 8) for e in (1, 1.25)),
        *([mean - 0.75, mean + 0.75] for mean in (BIG, -BIG)),
    ),
    {"patterns": ["------", "-+-+--"]},
    "ties",
)
pair_groups.choice(
    "four-ulp",
    "a value 4 ulp above the mean that counts as above it",
    {"predictor": numeric([BIG + 7, BIG + 9])},
    {"groups": [0, 0]},
    "ties",
)
curve_signs.choice(
    "four-ulp-beyond-an-edge",
    "a time 4 ulp beyond an edge that counts as beyond it",
    curves(mirrored([BIG, BIG + 16], [1, 2]) + mirrored([BIG + 9], [3])),
    signed("++ -- +- --"),
    "intervals ties",
    intervals=2,
    smoother="kernel",
    bandwidth=1,
)
numeric_split.choice(
    "imputed-mean-four-ulp-above",
    "a mean 4 ulp above the threshold that goes right",
    on_x([BIG + 4, BIG + 10, BIG + 10], [0, 1, 1]),
    {"split": threshold(BIG + 7, "left")},
    "ties numeric-missing",
    min_leaf=1,
)
numeric_split.choice(
    "neighbouring-floats-in-decimal",
    "a decimal midpoint that rounds onto the upper value",
    on_x([1 + 3 * ulp(1), 1 + 4 * ulp(1)], [0, 2]),
    {"sizes": [1, 1]},
    "numeric-split",
    min_leaf=1,
)
categorical_split.choice(
    "gini-ties-by-its-own-impurity",
    "a tolerance for Gini gains that follows the squared error",
    on_g("abc", [0, 0, 1e9]),
    {"split": sets("ab", "c")},
    "ties set-criterion",
    min_leaf=1,
)
# The curve is all but level, so that the intervals' means make up nearly all of the impurity.
numeric_split.choice(
    "curves-tie-by-the-impurity",
    "a tolerance that follows the squared error about the intervals' means",
    {
        "predictor": numeric(FOUR),
        "series": [[points([0, 1], [y - 1000, 1000]) for y in (0, 3, 3, -1e-4)]],
    },
    {"split": threshold(1.5)},
    "ties curve-split",
    min_leaf=1,
    smoother="kernel",
    bandwidth=100,
)
signs.choice(
    "normalized-nearly-constant",
    "rounding errors that are scaled up to a variance of 1",
    ys([0.3, 0.1 + 0.2, 0.3], [1, 2, 6]),
    {"patterns": ["--", "--", "-+"], "impurity": 2},
    "normalize ties",
    normalize=True,
)
groups.choice(
    "value-on-a-rounded-cut",
    "1 lying above the rounded product of the root of 3 and a third of it",
    grouping([-2, 1, 1]),
    {"cuts": [-1, 1], "groups": [0, 1, 1]},
    "ties",
)
numeric_split.choice(
    "decimal-midpoint",
    "a midpoint taken in binary, which sends a new 0.4 to the right",
    on_x([0.1, 0.7], [0, 1]),
    either({"split": threshold(0.4)}, relative=0, absolute=0),
    "numeric-split",
    min_leaf=1,
)
predict.choice(
    "just-above-the-threshold",
    "the tolerance of cross-validation in prediction",
    rows(STUMP, numeric([nextafter(2.5, 3)])),
    predictions(20),
    "numeric-split ties",
)
grow.choice(
    "impurity-of-rounding-errors",
    "a split between values that tie with their mean",
    sample([numeric(FOUR)], [0.3, 0.3, 0.1 + 0.2, 0.1 + 0.2]),
    {"tree": {"split": None}},
    "min-leaf ties",
    min_leaf=1,
)
grow.choice(
    "tiny-impurity",
    "a fixed tolerance for no impurity",
    sample([numeric(FOUR)], [0, 0, 1e-20, 1e-20]),
    {"tree": {"split": threshold(2.5)}},
    "min-leaf ties",
    min_leaf=1,
)
grow.choice(
    "tolerances-of-the-node",
    "tolerances from the range or the impurity of the root",
    below_the_root(sample([numeric(FOUR)], [0, 0, 0, 1]), 4, response=1e12, number=1e12),
    {"tree": {"left": node(threshold(3.5, "left"), {"n": 3}, {"n": 1})}},
    "ties category-sides",
    min_leaf=1,
)
fit.choice(
    "equal-losses",
    "a variance of the losses that rounds below 0",
    sample([numeric(range(6))], [0, 0.3] * 3),
    either({"sequence": [{"cv_error": 0.09, "cv_se": 0}]}, absolute=1e-8),
    "cross-validation",
    folds=[0, 1] * 3,
)
for ulps in (1, 8):
    fit.choice(
        f"no-room-for-a-tie-in-{ulps}-ulp",
        "a tolerance that sends the value above the threshold to the left as well",
        sample([numeric([1, 1 + ulps * ulp(1)] * 2)], [0, 10, 0, 10]),
        {"sequence": [{"cv_error": 0}, {"cv_error": 25}]},
        "ties cross-validation",
        min_leaf=1,
        folds=[0, 0, 1, 1],
    )

for name, table in {
    "each-case-a-row": [[1, 0]] * 2 + [[0, 1]] * 5,
    "each-case-a-column": [[1] * 3 + [0] * 8, [0] * 3 + [1] * 7 + [0], [0] * 10 + [1]],
    "one-case-against-two-equal-columns": [[1, 0], [5, 6]],
    "one-case-against-three-equal-columns": [[1, 0, 0], [3, 4, 4]],
    "one-case-against-seven-equal-columns": [[1] + [0] * 6, [9] + [10] * 6],
    "equal-rows-against-one-case": [[1, 6], [0, 7]],
}.items():
    table_test.choice(
        f"moments-{name}",
        "a variance of 0 that rounding makes positive",
        {"table": table},
        {"log_p": 0},
        "p-value",
        p_value="moments",
    )
table_test.choice(
    "moments-little-variance",
    "a small variance that is taken for 0",
    {"table": [[1, 0], [299, 301]]},
    replace(BRUTE_FORCE, relative=1e-5),  # the formula's terms cancel
    "p-value",
    p_value="moments",
)

# Lowess

for name, short in (("inside", 0.9e-7), ("outside", 1.1e-7)):
    lowess.choice(
        f"{name}-the-allowance-of-the-span",
        "an allowance other than 1e-7 in floor(span n)",
        smoothing(TIMES, SPIKE, (6 - short) / 12, 0),
        FROM_R,
        "lowess",
    )
lowess.choice(
    "cut-offs-of-the-tricube",
    "tricube weights that are not made 1 up to 0.001 h and 0 beyond 0.999 h",
    smoothing([0, 0.9, 1.1, 999, 999.1, 1000], [0, 1e3, -1e3, 1e5, -1e5, 0], 1, 0, at=[0]),
    FROM_R,
    "lowess",
)
# The first fit is 0, and s is 6000.
lowess.choice(
    "cut-offs-of-the-bisquare",
    "robustness weights that are not made 1 up to 0.001 s and 0 beyond 0.999 s",
    smoothing([0] * 10, [5994.5, -5993.5, 5.9, -6.1, -1000.8, 1e3, -1e3, 1e3, -1e3, 1e3], 1, 1),
    FROM_R,
    "lowess",
)
# The two times near 5000 have a standard deviation of 0.95, and those near 6000 one of 1.05.
lowess.choice(
    "times-too-close-for-a-line",
    "a limit other than 0.001 R on the standard deviation of the times",
    smoothing([5000, 5001.9, 5997.9, 6000], [1, 3, 5, 9], 0.75, 0),
    FROM_R,
    "lowess",
)


def two_clusters(first, error, second):
    """s is 6 x `error`. One more round leaves no weight at time 1, whose fit then falls by 1."""
    values = [first - error, first + error] * 4 + [second - 1, second + 1]
    return smoothing([0] * 8 + [1] * 2, values, 0.2, 1, at=[1])


# R lacks the last two rules, and would go on among rounding errors. So that a program which calls
# R's lowess passes, no case lies inside them.
for name, first, error, second, fall in (
    ("inside-1e-7-of-the-mean-residual", 0, 3.2e-9, 0, 0),
    ("outside-1e-7-of-the-mean-residual", 0, 3.5e-9, 0, 1),
    ("outside-1e-10-of-the-range", 3000, 1.75e-8, 4000, 1),
    ("outside-64-ulp", -(2.0**30) - 8, 12 * 2.0**-22, -(2.0**30) - 8, 1),
):
    lowess.choice(
        f"scale-{name}",
        "robustness rounds that stop too soon or too late",
        two_clusters(first, error, second),
        either({"fitted": [second - fall]}, relative=0, absolute=1e-3),
        "lowess",
    )
