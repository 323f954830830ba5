"""The orders in which procedures A.1 to A.4 try their sets, and what each level of a pair sees."""

from spec_tests.oracle.cases.categorical_splits import categorical_split, on_g
from spec_tests.oracle.cases.designs import classed, classed_pair, noise_only, tabled
from spec_tests.oracle.cases.growing import grow
from spec_tests.oracle.cases.pairs import pair_split
from spec_tests.oracle.cases.selection import XOR, among, decided, flat, select, with_more
from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    NO_SPLIT,
    best,
    categorical,
    numeric,
    points,
    sets,
)

# a, b and the other eleven have three distinct scores, and min_leaf allows neither cut.
categorical_split.choice(
    "no-cut-between-equal-scores",
    "a cut between categories whose discriminant scores are equal",
    on_g("aabcdefghijkl", [1, 1] + [0] * 11, [1] + [0] * 12),
    NO_SPLIT,
    "discriminant min-leaf",
    min_leaf=3,
)
categorical_split.choice(
    "no-discriminant-axis",
    "an order among categories that all have one profile",
    tabled("111 " * 12),
    NO_SPLIT,
    "discriminant",
    min_leaf=1,
)
categorical_split.choice(
    "one-majority-class",
    "another search where merging leaves a single category",
    tabled("210 201 100 " * 7),
    NO_SPLIT,
    "no-admissible-split",
    min_leaf=1,
)
categorical_split.choice(
    "equal-scores-of-unequal-profiles",
    "scores that are compared exactly",
    tabled("300 " + "012 021 003 030 " * 2 + "011 022 033"),
    NO_SPLIT,
    "discriminant min-leaf",
    min_leaf=4,
)
# The one cut that min_leaf allows lies between scores that are 1.6e-7 apart.
categorical_split.choice(
    "nearly-equal-scores",
    "scores that count as equal within 1e-6",
    tabled("405 110 004 323 023 523 541 445 341 005 043 250"),
    BRUTE_FORCE,
    "discriminant min-leaf",
    min_leaf=43,
)
for name, rows in {
    "three-blocks": "200 010 003 100 020 001 300 010 002 100 030 001",
    "five-blocks": "10000 02000 00100 00020 00001 20000 01000 00200 00010 00002 00100 01000 10000",
}.items():
    categorical_split.choice(
        f"repeated-eigenvalue-{name}",
        "another axis than the limit from the start sin(k^2), where the first eigenvalue repeats",
        tabled(rows),
        BRUTE_FORCE,
        "discriminant",
        min_leaf=1,
    )
categorical_split.choice(
    "repeated-eigenvalue-many-patterns",
    "another start than sin(k^2), where nearly every case has a pattern of its own",
    classed(1, 16, 30, 36),
    BRUTE_FORCE,
    "discriminant",
    min_leaf=4,
)
for name, rows in {
    "first-category-off-zero": "300 003 " + "111 " * 10,
    "first-category-near-zero": "102 201 300 003 " + "111 " * 2 + "300 003 " * 3,
    "first-category-at-zero": "111 003 300 " + "111 " * 9,
}.items():
    categorical_split.choice(
        f"sign-of-the-axis-{name}",
        "the other sign of the discriminant coordinate, which decides a tie",
        tabled(rows),
        BRUTE_FORCE,
        "discriminant ties",
        min_leaf=1,
    )
categorical_split.choice(
    "one-pattern",
    "a failure where every gain, and the impurity, is 0",
    {"predictor": categorical("abc"), "series": [[points([0, 0], [-k, k]) for k in (1, 2, 3)]]},
    best(sets("a", "bc"), (1, 2), 0),
    "ties interval-sign",
    min_leaf=1,
)
categorical_split.choice(
    "tie-in-binary-order",
    "subsets by size, or with the last category as the lowest digit",
    on_g("abcd", [1, 0, 0, 0]),
    best(sets("ab", "cd"), (2, 2), 0.5),
    "category-sides ties",
    min_leaf=2,
)
for name, catches, seed, (k, j, n), least in (
    ("tie-of-majorities", "+ before - as the majority class", 11, (12, 2, 24), 8),
    ("tie-of-prefixes", "the longest prefix first", 3, (12, 2, 24), 1),
    ("equal-shares", "another order of equal shares, or no cut among them", 1, (14, 2, 24), 11),
    ("tie-of-merged-majorities", "+ before - in a category's majority", 1, (22, 4, 44), 1),
    ("tie-of-merged-sets", "merged sets in the order of their categories", 95, (21, 4, 24), 1),
    ("unequal-categories", "a discriminant coordinate without the sizes", 2, (13, 4, 40), 1),
):
    categorical_split.choice(
        name, catches, classed(seed, k, j, n), BRUTE_FORCE, "ties category-sides", min_leaf=least
    )
for seed, k, d in ((1, 13, 1), (1, 13, 2), (1, 22, 2)):
    given = noise_only(seed, 48, [k], d)
    categorical_split.choice(
        f"by-squared-error-{k}-categories-{d}-responses",
        "other candidates than those of the patterns",
        {"predictor": given["predictors"][0], "responses": given["responses"]},
        BRUTE_FORCE,
        "set-criterion ties",
        min_leaf=2,
        set_criterion="squared_error",
    )

for name, catches, seed, n, kinds, j, gaps, least in (
    (
        "same-cuts-at-both-levels",
        "cuts that are worked out anew in a child",
        1,
        24,
        (0, 0),
        3,
        0,
        2,
    ),
    ("missing-below", "a child's own mean, or no split on missing below", 2, 24, (0, 0), 3, 0.3, 2),
    ("missing-rank-as-the-mean", "missing values ranked first or last", 1, 30, (0, 0), 3, 0.3, 2),
    ("min-leaf-below", "a second split below min_leaf", 1, 20, (0, 0), 3, 0, 4),
    ("other-variable-below", "a second split on the same variable", 1, 16, (0, 0), 2, 0, 2),
    ("mixed-left-order", "only the order from the right of c", 16, 24, (0, 6), 3, 0, 2),
    ("mixed-right-order", "only the order from the left of c", 10, 24, (6, 0), 3, 0, 2),
    ("mixed-tie-of-orders", "the order from the right of c on a tie", 2, 16, (0, 5), 3, 0, 2),
    ("mixed-best-cut", "c chosen by one level", 5, 24, (0, 6), 3, 0, 2),
    (
        "mixed-two-classes",
        "every subset in A.3 where there are two classes",
        2,
        20,
        (0, 5),
        2,
        0,
        4,
    ),
    (
        "mixed-category-absent",
        "a lacking category taken to have a share of 0 or 1",
        2,
        20,
        (0, 8),
        3,
        0,
        2,
    ),
    (
        "categorical-class-of-the-node",
        "a child's own majority class in A.4",
        1,
        24,
        (3, 5),
        3,
        0,
        2,
    ),
    ("categorical-shares-of-the-child", "the node's shares in a child", 1, 24, (3, 5), 3, 0, 2),
    ("categorical-tie-of-majorities", "+ before - as the majority class", 1, 24, (6, 6), 4, 0, 2),
):
    pair_split.choice(
        name,
        catches,
        classed_pair(seed, n, kinds, j, gaps, n_training=300),
        BRUTE_FORCE,
        "pair-cuts ties",
        min_leaf=least,
    )
pair_split.choice(
    "missing-count-in-q",
    "a number of cuts that counts only the values that are present",
    classed_pair(4, 24, (0, 0), 3, gaps=0.4),
    BRUTE_FORCE,
    "pair-cuts numeric-missing ties",
    min_leaf=2,
)
ON_MISSING = classed_pair(692, 16, (0, 5), 3, gaps=0.4)
ON_MISSING["predictors"][0]["values"] = [v and 1 for v in ON_MISSING["predictors"][0]["values"]]
pair_split.choice(
    "mixed-missing-is-left",
    "the order from the values that are present first, where c is the split on missing",
    ON_MISSING,
    BRUTE_FORCE,
    "numeric-missing ties",
    min_leaf=2,
)
# The mean is 2. Cuts follow the ranks 3, 6, 9 and 12, and rank 12 is that of a missing value.
AT_THE_MEAN = classed_pair(1, 30, (0, 2), 3, n_training=1000)
AT_THE_MEAN["predictors"][0] = numeric([0] * 8 + [1, 2, None, None, None] + [3] * 17, "u")
pair_split.choice(
    "missing-tie-with-the-mean",
    "missing values ranked below a value that equals the mean",
    AT_THE_MEAN,
    BRUTE_FORCE,
    "pair-cuts numeric-missing ties",
    min_leaf=1,
)
NO_CUT = classed_pair(1, 20, (0, 6), 3)
NO_CUT["predictors"][0] = numeric([1] * 19 + [2], "u")
pair_split.choice(
    "mixed-order-of-the-node",
    "every subset, where the numeric predictor has no cut",
    NO_CUT,
    BRUTE_FORCE,
    "min-leaf ties",
    min_leaf=2,
)
for seed, name, kinds in ((1, "numeric", (0, 0)), (1, "categorical", (6, 4))):
    pair_split.choice(
        f"{name}-by-squared-error",
        "Gini impurity at either level, where squared error is asked for",
        noise_only(seed, 24, kinds, 2, gaps=0.1) | {"n_training": 24},
        BRUTE_FORCE,
        "set-criterion ties",
        min_leaf=3,
        set_criterion="squared_error",
    )

select.choice(
    "pairs-tie",
    "the later of two equal pairs",
    with_more(XOR, XOR["predictors"][1] | {"name": "a"}),
    decided(6, "u", "v"),
    "ties",
)
select.choice(
    "one-pattern",
    "a failure where every p is 1",
    among(["--"] * 4, numeric([1, 2, 3, 4]), flat("f", 4)),
    decided(7, "x"),
    "ties empty-cells",
)
for name, catches, seed in (
    ("third-predictor", "only one more predictor tried", 14),
    ("next-predictor-by-rank", "the next column in place of the next p-value", 6),
):
    grow.choice(
        name,
        catches,
        noise_only(seed, 16, (2, 2, 0, 3), 1),
        BRUTE_FORCE,
        "no-admissible-split ties",
        min_leaf=4,
        try_next_predictor=True,
    )
# The pair is selected, but its halves are too small. Of the single predictors, only w can be cut.
TOO_SMALL = {
    "predictors": [
        numeric([0] * 4 + [1] * 8, "u"),
        numeric([0, 0, 1, 1] + [0, 1, 1, 1] * 2, "v"),
        numeric([0, 1, 1, 1, 1, 0, 0, 1, 0, 0, 0, 1], "w"),
    ],
    "responses": [[0, 0, 1, 1] + [1, 0, 0, 0] * 2] * 2,
}
for name, goes_on in (("pair-without-a-split-stops", False), ("next-predictor-after-a-pair", True)):
    grow.choice(
        name,
        "the wrong course after a selected pair has no split",
        TOO_SMALL,
        BRUTE_FORCE,
        "no-admissible-split",
        min_leaf=5,
        try_next_predictor=goes_on,
    )
