"""Each count in the readings, with a case on either side of it, and each default."""

from spec_tests.oracle.cases.categorical_splits import categorical_split, on_g
from spec_tests.oracle.cases.designs import (
    chain,
    classed,
    classed_pair,
    in_binary,
)
from spec_tests.oracle.cases.fitting import fit
from spec_tests.oracle.cases.grouping import grouping, groups, quarters, thirds
from spec_tests.oracle.cases.growing import grow, mixed, node, sample
from spec_tests.oracle.cases.numeric_splits import numeric_split, on_x
from spec_tests.oracle.cases.pairs import pair, pair_split
from spec_tests.oracle.cases.pruning import choose, errors, grown, prune, sequence
from spec_tests.oracle.cases.selection import (
    WEAK,
    among,
    checkerboard,
    decided,
    flat,
    halves,
    select,
    with_more,
)
from spec_tests.oracle.cases.signs import curve_signs, curves, mirrored, signed
from spec_tests.oracle.cases.smoothers import SPIKE, TIMES, averaging, kernel, lowess, smoothing
from spec_tests.oracle.cases.tables import by_permutation, chi, table_test, tail
from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    FROM_R,
    NO_SPLIT,
    Noise,
    best,
    categorical,
    either,
    leaf,
    numeric,
    points,
    sets,
    threshold,
)

tail.paper("one-and-two-df", "a statistic of 1 taken for 0", chi(1, 2), {"log_p": -0.5})
tail.choice(
    "zero-df-with-a-statistic",
    "p = 0 where nothing is tested",
    chi(5, 0),
    {"log_p": 0},
    "empty-cells",
)
table_test.choice(
    "moments-four-cases",
    "p = 1 at four cases, as at three",
    {"table": [[2, 0], [0, 2]]},
    by_permutation([[2, 0], [0, 2]]),
    "p-value",
    p_value="moments",
)

# Smoothers

lowess.choice(
    "anchors-a-hundredth-apart",
    "another spacing of the anchors, or < at exactly 0.01 R",
    smoothing([10, 10.5, 11, 11.5, 12.01, 13, 14, 30, 60, 110], Noise(60).numbers(10), 0.6, 0),
    FROM_R,
    "lowess",
)
lowess.choice(
    "span-above-one",
    "more neighbours than points",
    smoothing(TIMES, SPIKE, 1.5, 0),
    FROM_R,
    "lowess",
)
lowess.choice(
    "two-neighbours-at-least",
    "a neighbourhood of at least 3 points",
    smoothing([0, 0.5, 500, 1000], [1, 3, 5, 9], 0.1, 0),
    FROM_R,
    "lowess",
)
for count in (500, 501):
    kernel.choice(
        f"{count}-times",
        "anchors at 500 distinct times, none at 501, or another spacing than a tenth",
        averaging([*range(count), 7, 7], Noise(61).numbers(count + 2, 100, 0), 40, [3, 250, 498]),
        BRUTE_FORCE,
        "kernel",
    )

MOSTLY_ZERO = [points(range(3), y) for y in ([0, 1, 0], [2, 0, 30], [0, 1, 3])]
curve_signs.choice(
    "just-under-half-one-value",
    "half rounded down, or another number of robust rounds than 3",
    curves(MOSTLY_ZERO),
    BRUTE_FORCE,
    "robustness",
)
curve_signs.choice(
    "half-one-value-not-zero",
    "a count of the zeros, or of the first or last value",
    curves([points(range(4), y) for y in ([1, 5, 5, 40], [5, 4, 5, 5], [6, 5, 2, 7])]),
    BRUTE_FORCE,
    "robustness",
)
curve_signs.choice(
    "no-rounds-asked-for",
    "0 rounds read as no setting",
    curves(MOSTLY_ZERO),
    BRUTE_FORCE,
    "robustness",
    lowess_iterations=0,
)
curve_signs.choice(
    "rounds-asked-for-mostly-zeros",
    "the rule for 0/1 series overriding the option",
    curves([*MOSTLY_ZERO, points([0, 2], [0, 0])]),
    BRUTE_FORCE,
    "robustness",
    lowess_iterations=2,
)
for count in (99, 100):
    curve_signs.choice(
        f"default-span-of-{count}-points",
        "a default span of 0.66, 0.67 or 0.75",
        curves([points(Noise(62).numbers(count), Noise(63).numbers(count))]),
        BRUTE_FORCE,
        "lowess",
    )
curve_signs.paper(
    "one-interval",
    "a failure without an inner edge",
    curves(mirrored([0, 4, 9], [1, -2, 3])),
    signed("+ -", [0, 9]),
    "intervals",
    intervals=1,
)

# Groups and levels

groups.paper(
    "two-values",
    "a standard deviation that needs three values",
    grouping([1, 3]),
    {"cuts": thirds(2, 2**0.5), "groups": [0, 2]},
    "group-cuts",
)
for d in (3, 4, 5):
    least = 5 * 2 ** (d + 2)
    for n, cuts in ((least - 1, thirds), (least, quarters)):
        groups.paper(
            f"{d}-responses-and-{n}",
            "a limit other than 5 x 2^(d+2)",
            grouping(range(1, n + 1), d),
            {"cuts": cuts((n + 1) / 2, (n * (n + 1) / 12) ** 0.5)},
            "group-cuts",
        )
for n in (79, 80):
    select.choice(
        f"{n}-cases-two-responses",
        "groups by the patterns that occur, or by the values present, in place of d and n",
        among(
            in_binary(Noise(64).codes(n, 3), 2), numeric(Noise(65).with_gaps(Noise(66).numbers(n)))
        ),
        BRUTE_FORCE,
        "group-cuts",
    )


def two_by_two(a, b, c, d):
    return among(
        ["--"] * (a + b) + ["++"] * (c + d), categorical("a" * a + "b" * b + "a" * c + "b" * d)
    )


for name, table, step in (("0.02499", (18, 9, 1, 5), 4), ("0.02507", (17, 9, 2, 7), 7)):
    select.choice(
        f"p-of-{name}", "a level near 0.05/2", two_by_two(*table), decided(step, "g"), "bonferroni"
    )
select.choice(
    "pair-p-just-above-the-level",
    "a pair level a little over 0.05/{d(d-1)}",
    checkerboard(14, 21, 2),  # p = 0.02517
    either(decided(7, "u"), decided(7, "v")),
    "bonferroni",
)
# The pair's p = 0.0024 lies between 0.05/(6 x 5) and 0.05/(5 x 4).
for names in ("pqr", "pqrs"):
    select.choice(
        f"pair-level-of-{len(names) + 2}-predictors",
        "a pair level that is not 0.05/{K(K-1)} for the K that vary",
        with_more(checkerboard(8, 10, 1), numeric([1] * 40, "c"), *map(flat, names)),
        BRUTE_FORCE,
        "bonferroni constant-predictors ties",
    )
select.choice(
    "constants-do-not-count-when-asked",
    "constant predictors in K, where the levels divide by it for any d",
    among(halves(20, 2), categorical("?" * 40, "c"), WEAK, *map(flat, "pqr")),
    decided(4, "g"),
    "constant-predictors bonferroni",
    bonferroni="predictors",
)
groups.invalid("one-case", "groups for a single case, which cannot vary", grouping([1]))

# Procedure A.1

for name, seed, (k, j, n), least in (
    ("11-categories-two-classes", 2, (11, 2, 24), 10),
    ("12-categories-two-classes", 26, (12, 2, 24), 10),
    ("12-categories-three-classes", 2, (12, 3, 36), 1),
    ("20-categories-three-classes", 1, (20, 3, 50), 1),
    ("21-categories-two-classes", 1, (21, 2, 50), 1),
    ("21-categories-three-classes", 1, (21, 3, 50), 1),
    ("20-categories-11-classes", 1, (20, 11, 50), 1),
    ("21-categories-11-classes", 1, (21, 11, 50), 1),
    ("21-categories-12-classes", 1, (21, 12, 50), 1),
):
    categorical_split.choice(
        name,
        "a branch of A.1 that begins one category or one class too soon or too late",
        classed(seed, k, j, n),
        BRUTE_FORCE,
        "ties min-leaf",
        min_leaf=least,
    )
for seed, k in ((1, 12), (1, 21)):
    categorical_split.choice(
        f"{k - 1}-categories-and-missing",
        "missing not counting as a category in k",
        classed(seed, k, 4, 48, missing=True),
        BRUTE_FORCE,
        "ties unseen-category",
        min_leaf=1,
    )
for seed, k, j, n in ((3, 12, 2, 24), (1, 22, 5, 50)):
    categorical_split.choice(
        f"{j}-of-16-patterns-occur",
        "2^d in place of the number of patterns that occur",
        classed(seed, k, j, n, d=4),
        BRUTE_FORCE,
        "ties empty-cells",
    )
categorical_split.choice(
    "default-min-leaf",
    "a default min_leaf other than 10",
    on_g("a" * 9 + "b" + "c" + "d" * 15, [1] * 9 + [0] * 17),
    best(sets("ab", "cd"), (10, 16), 2 * 9 * 17 / 26 - 1.8),
    "min-leaf ties",
)
numeric_split.choice(
    "default-min-leaf",
    "a default min_leaf other than 10",
    on_x(range(24), [10] + [0] * 23),
    best(threshold(9.5), (10, 14), 10 * 14 / 24),
    "min-leaf",
)
numeric_split.choice(
    "min-leaf-binds-on-the-right",
    "min_leaf held for the left child only",
    on_x(range(6), [0, 0, 0, 0, 0, 12]),
    best(threshold(3.5), (4, 2), 48),
    "min-leaf",
    min_leaf=2,
)
numeric_split.choice(
    "too-few-missing",
    "a split on missing that ignores min_leaf",
    on_x([1, 2, 3, 4, None], [0, 0, 0, 0, 6]),
    best(threshold(2.5, "left"), (3, 2), 4.8),
    "min-leaf numeric-missing",
    min_leaf=2,
)

# Procedures A.2 to A.4

for name, seed, n, n_training, least in (
    ("nine-cuts-where-eight-are-due", 2, 26, 300, 2),
    ("ten-cuts", 2, 30, 300, 2),
    ("a-fraction-short-of-ten-cuts", 1, 29, 300, 2),
    ("fewer-places-than-nine-cuts", 3, 15, 1000, 4),
    ("twice-min-leaf", 1, 8, 8, 4),
):
    pair_split.choice(
        name,
        "another number of cuts, or other order statistics",
        classed_pair(seed, n, (0, 0), 3, n_training=n_training),
        BRUTE_FORCE,
        "pair-cuts ties",
        min_leaf=least,
    )

pair_split.choice(
    "far-fewer-cases-than-min-leaf",
    "order statistics beyond the last case",
    classed_pair(1, 4, (0, 0), 2),
    NO_SPLIT,
    "pair-cuts min-leaf",
)


def step_at(n, cut):
    """Only the cut after this order statistic of x, and then one on z, remove all impurity."""
    x, z = range(1, n + 1), [k % 2 for k in range(n)]
    return pair(
        numeric(x), numeric(z, "z"), [int((u > cut) != v) for u, v in zip(x, z, strict=True)]
    )


# With n = N = 161 and m = 1, the 100 cuts follow the numbers 1 + floor(159 j / 101). The best of
# them is not among 99 or 101 cuts. In floats, 161 x (100 / 161) is a little under 100.
pair_split.choice(
    "a-hundred-cuts",
    "99 or 101 cuts at the root, or n x (100 / N) rounded down in floats",
    step_at(161, 39),
    BRUTE_FORCE,
    "pair-cuts ties",
    min_leaf=1,
)
for name, n, n_training, cut, catches in (
    ("58-of-200-cases", 58, 200, 15, "58 / 200 x 100 rounded down to 28 in floats"),
    ("cut-on-a-whole-number", 46, 219, 31, "15 / 22 x 44 rounded down in floats"),
    ("no-cut-at-the-lower-end", 42, 1000, 1, "a cut for j = 0"),
    ("no-cut-at-the-upper-end", 42, 1000, 41, "a cut for j = q + 1"),
):
    given = step_at(n, cut) | {"n_training": n_training}
    pair_split.choice(name, catches, given, BRUTE_FORCE, "pair-cuts ties", min_leaf=1)
for name, seed, n, kinds, j, least in (
    ("5-categories-first", 1, 30, (5, 2), 3, 2),
    ("6-categories-first", 12, 30, (6, 2), 3, 2),
    ("11-categories-first", 3, 24, (11, 2), 2, 5),
    ("12-categories-first", 6, 24, (12, 2), 2, 5),
    ("11-categories-below", 5, 24, (2, 11), 2, 5),
    ("12-categories-below", 18, 24, (2, 12), 2, 5),
    ("two-classes-in-a-child", 53, 24, (3, 6), 3, 4),
    ("3-categories-below", 14, 24, (3, 3), 3, 2),
):
    pair_split.choice(
        name,
        "every subset for one category or class more, or fewer, than A.4 has",
        classed_pair(seed, n, kinds, j),
        BRUTE_FORCE,
        "min-leaf ties",
        min_leaf=least,
    )
TWO_OF_FOUR = classed_pair(4, 24, (7, 3), 2)
TWO_OF_FOUR["responses"] *= 2
pair_split.choice(
    "2-of-4-patterns-occur",
    "2^d in place of the number of patterns that occur",
    TWO_OF_FOUR,
    BRUTE_FORCE,
    "empty-cells ties",
    min_leaf=5,
)
pair_split.choice(
    "5-categories-and-missing",
    "missing not counting as a category",
    classed_pair(4, 30, (5, 2), 3, gaps=0.15),
    BRUTE_FORCE,
    "unseen-category ties",
    min_leaf=2,
)

# Trees

ZIGZAG = chain(54, lambda k: k % 2)
grow.choice(
    "default-max-depth",
    "a default max_depth other than 30",
    ZIGZAG,
    BRUTE_FORCE,
    "min-leaf ties",
    min_leaf=1,
)
grow.choice(
    "max-depth-zero",
    "a max_depth of 0 read as no setting",
    sample([numeric([1, 2])], [0, 2]),
    {"tree": leaf(1, n=2, impurity=2)},
    "min-leaf",
    min_leaf=1,
    max_depth=0,
)
grow.choice(
    "twenty-cases-split",
    "a default min_leaf other than 10",
    sample([numeric(range(20))], [0] * 10 + [2] * 10),
    {"tree": node(threshold(9.5), leaf(0, n=10), leaf(2, n=10))},
    "min-leaf",
)
choose.choice(
    "two-standard-errors",
    "a search that stops at the first tree past the bound",
    errors((4, 1), (7, 0), (6, 0), (6.01, 0)),
    {"position": 2},
    "cross-validation",
    se_rule=2,
)
choose.choice(
    "standard-error-of-the-smaller-tree",
    "the standard error of the larger of two best trees",
    errors((4, 2), (4, 1), (5, 0), (6, 0)),
    {"position": 2},
    "cross-validation ties",
    se_rule=1,
)
choose.choice(
    "standard-error-of-zero",
    "a standard error of 0 read as absent",
    errors((4, 0), (4.5, 1)),
    {"position": 0},
    "cross-validation",
    se_rule=1,
)
prune.paper(
    "split-without-impurity",
    "a link of strength 0 that is never cut",
    grown((0, 0, 0)),
    sequence((0, 1, 0)),
    "cost-complexity",
)
fit.choice(
    "two-cases",
    "no cross-validation for two cases",
    sample([numeric([1, 2])], [0, 2]),
    {"sequence": [{"cv_error": 4, "cv_se": 0}]},
    "folds",
)
fit.choice(
    "all-defaults",
    "another default for the folds, the seed or se_rule",
    mixed(1, 48),
    BRUTE_FORCE,
    "cross-validation folds min-leaf",
)
