"""What only large data reaches: long iterations, many values, many categories, deep trees."""

from dataclasses import replace

from spec_tests.oracle.cases.boundaries import ZIGZAG
from spec_tests.oracle.cases.categorical_splits import categorical_split
from spec_tests.oracle.cases.designs import (
    chain,
    classed,
    classed_pair,
    in_binary,
    noise_only,
    tabled,
)
from spec_tests.oracle.cases.fitting import fit
from spec_tests.oracle.cases.growing import grow, node, sample
from spec_tests.oracle.cases.numeric_splits import numeric_split, on_x
from spec_tests.oracle.cases.pairs import pair_split
from spec_tests.oracle.cases.prediction import fork, predict, predictions, rows
from spec_tests.oracle.cases.pruning import folds, grown, prune
from spec_tests.oracle.cases.selection import among, checkerboard, decided, select
from spec_tests.oracle.cases.signs import curve_signs, curves
from spec_tests.oracle.cases.smoothers import averaging, kernel, lowess, smoothing
from spec_tests.oracle.cases.tables import chi, table_test, tail
from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    FROM_R,
    Noise,
    best,
    leaf,
    numeric,
    points,
    threshold,
)

# In floats, the terms of the leading factor cancel to about 1e-9 at a million degrees of freedom.
for df in (10_000, 1_000_000):
    for side, statistic in (("below", df - 10), ("above", df + 10)):
        tail.choice(
            f"just-{side}-{df}-df",
            "a series or a continued fraction with a fixed number of terms",
            chi(statistic, df),
            replace(FROM_R, absolute=1e-7),
            "log-p",
        )
tail.choice("far-below-the-mean", "a factor that underflows", chi(10, 2000), {"log_p": 0}, "log-p")
tail.choice(
    "df-below-one", "a series that needs df of 1 or more", chi(0.3, 0.05), FROM_R, "p-value"
)
table_test.choice(
    "forty-by-forty",
    "a table of a fixed size",
    {"table": [Noise(k).codes(43, 3)[3:] for k in range(40)]},
    FROM_R,
)
table_test.choice(
    "moments-large-counts",
    "32-bit products in the moments",
    {"table": [[90000, 50000, 3], [91000, 49900, 0]]},
    BRUTE_FORCE,
    "p-value",
    p_value="moments",
)

noise = Noise(80)
LONG = noise.numbers(700, 1000)
SKEWED = [
    round(time / 100 + value**3 / 30, 1)
    for time, value in zip(LONG, noise.numbers(700), strict=True)
]
lowess.choice(
    "700-points",
    "a short cut for many points",
    smoothing(LONG, SKEWED, at=[0, 3, 333, 500, 999]),
    FROM_R,
    "lowess",
)
lowess.choice(
    "twenty-rounds",
    "rounds that are capped, or that stop when the fit has nearly settled",
    smoothing(LONG[:30], SKEWED[:30], iterations=20),
    FROM_R,
    "lowess",
)
kernel.choice(
    "far-points",
    "a kernel that is cut off at a few bandwidths",
    averaging([0, 4.5, 7], [0, 1e4, 1e10], 1, [0]),
    BRUTE_FORCE,
    "kernel",
)
kernel.choice(
    "700-points-with-gaps",
    "anchors on a grid, in place of observed times",
    averaging(LONG, SKEWED, 31.5, [0, 3, 333, 500, 999]),
    BRUTE_FORCE,
    "kernel",
)
curve_signs.choice(
    "kernel-beyond-500-times",
    "residuals from an estimate at every time, where it is interpolated",
    curves([points(LONG[k::7], SKEWED[k::7]) for k in range(7)]),
    BRUTE_FORCE,
    "kernel",
    smoother="kernel",
    bandwidth=120.5,
)

MANY = noise_only(81, 1000, (0, 40, 0), 3, gaps=0.05, most=100)
select.choice(
    "1000-cases",
    "a sample of the cases, or rare categories that are pooled",
    among(in_binary(noise.codes(1000, 8), 3), *MANY["predictors"]),
    BRUTE_FORCE,
    "missing-in-pairs",
)
BOARD = checkerboard(5, 5, 2)
select.choice(
    "twenty-predictors",
    "pairs among the first or the strongest predictors only",
    among(
        BOARD["patterns"],
        *(numeric(noise.numbers(20, 9, 0), f"x{k}") for k in range(18)),
        *BOARD["predictors"],
    ),
    decided(6, "u", "v"),
)
numeric_split.paper(
    "600-distinct-values",
    "cuts at quantiles or in bins, where every midpoint is due",
    on_x(range(600), [0] * 203 + [1] * 397),
    best(threshold(202.5), (203, 397), 203 * 397 / 600),
    "numeric-split",
)
for name, seed, k, j, n in (
    ("40-categories-merged", 1, 40, 6, 120),
    ("100-categories-two-classes", 1, 100, 2, 200),
    ("100-categories-merged", 1, 100, 4, 200),
    ("70-categories-discriminant", 1, 70, 14, 210),
):
    categorical_split.choice(
        name,
        "a set of categories kept in 32 or 64 bits",
        classed(seed, k, j, n),
        BRUTE_FORCE,
        "ties",
    )
# The second eigenvalue is 0.9984 or 0.9998 of the first, and 2000 rounds still give another split.
for name, table in (
    ("close-eigenvalues", "003 103 302 320 033 131 132 331 402 200 332 313"),
    ("closer-eigenvalues", "100 321 332 233 001 130 031 320 023 302 123 203"),
):
    categorical_split.choice(
        name,
        "a fixed number of rounds of reciprocal averaging",
        tabled(table),
        BRUTE_FORCE,
        "discriminant",
        min_leaf=1,
    )
for name, seed, kinds in (("mixed", 1, (0, 36)), ("categorical", 1, (36, 4))):
    pair_split.choice(
        f"{name}-36-categories",
        "A.1's merging in a pair, or a set of categories kept in 32 bits",
        classed_pair(seed, 80, kinds, 4, n_training=900),
        BRUTE_FORCE,
        "pair-cuts ties",
    )


def staircase(depth, step=0):
    """Each node sends one more value to a leaf."""
    if step == depth:
        return leaf(step)
    return fork(threshold(step + 0.5, "right"), leaf(step), staircase(depth, step + 1))


def nested(depth):
    return (float(depth**2), 0, nested(depth - 1)) if depth else 0


predict.paper(
    "seventy-levels",
    "node numbers kept in 32, 53 or 64 bits",
    rows(staircase(70), numeric([0, 33, 55, 69, 70])),
    predictions(0, 33, 55, 69, 70),
)
prune.choice(
    "seventy-levels",
    "node numbers kept in 32, 53 or 64 bits, or a fixed number of rounds",
    grown(nested(70)),
    BRUTE_FORCE,
    "cost-complexity",
)


def balanced(noise, depth):
    if not depth:
        return round(10 * noise.share(), 1)
    left, right = balanced(noise, depth - 1), balanced(noise, depth - 1)
    below = sum(side[0] if isinstance(side, tuple) else side for side in (left, right))
    return (round(below + 2**depth * noise.share(), 3), left, right)


prune.choice(
    "128-leaves",
    "a fixed number of rounds",
    grown(balanced(noise, 7), 1000),
    BRUTE_FORCE,
    "cost-complexity",
)
grow.choice(
    "huge-values",
    "a failure where the range and the variance of a predictor overflow",
    sample([numeric([-1.7e308, 1.7e308] * 2)], [0, 2, 0, 2]),
    {"tree": node(threshold(0), leaf(0, n=2), leaf(2, n=2))},
    "numeric-split",
    min_leaf=1,
)
grow.choice(
    "fifty-levels",
    "node numbers kept in 32 bits, or a depth that is capped at 30",
    ZIGZAG,
    BRUTE_FORCE,
    "min-leaf ties",
    min_leaf=1,
    max_depth=50,
)
grow.choice(
    "400-cases",
    "a slip that shows only in a large tree with every kind of predictor",
    noise_only(82, 400, (0, 24, 0, 4, 14), 2, gaps=0.05),
    BRUTE_FORCE,
    "ties category-sides numeric-missing missing-response",
)
fit.choice(
    "default-max-depth",
    "a default max_depth other than 30",
    chain(34, lambda k: 3.0**k),
    BRUTE_FORCE,
    "min-leaf ties",
    min_leaf=1,
    folds=2,
)
fit.choice(
    "200-cases",
    "a slip that shows only in a large sample with every kind of predictor",
    noise_only(83, 200, (0, 22, 3), 2, gaps=0.05),
    BRUTE_FORCE,
    "ties cross-validation",
    folds=3,
)
fit.choice(
    "twelve-fold-labels",
    "labels taken for positions, or sorted and matched as text",
    sample([numeric(range(24))], noise.numbers(24)),
    BRUTE_FORCE,
    "folds",
    min_leaf=5,
    folds=[*range(11), 2**40] * 2,
)
# Case 841 and an earlier one have digests that begin with the same 32 bits.
folds.choice(
    "1000-cases",
    "digests compared by their first 32 bits",
    {"n": 1000},
    BRUTE_FORCE,
    "folds",
    folds=13,
    seed=26726,
)
folds.choice(
    "largest-seed", "a seed kept in 32 bits", {"n": 12}, BRUTE_FORCE, "folds", seed=2**53 - 1
)
