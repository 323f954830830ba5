"""Short cuts that other languages invite: patterns as integers, and categories as object keys."""

from dataclasses import replace
from itertools import combinations

from spec_tests.oracle.cases.categorical_splits import categorical_split
from spec_tests.oracle.cases.designs import as_responses, as_series, named, noise_only
from spec_tests.oracle.cases.fitting import fit
from spec_tests.oracle.cases.grouping import grouping, groups, pair_groups, thirds
from spec_tests.oracle.cases.growing import grow
from spec_tests.oracle.cases.numeric_splits import numeric_split, on_x
from spec_tests.oracle.cases.pairs import pair_split
from spec_tests.oracle.cases.prediction import fork, predict, predictions, rows
from spec_tests.oracle.cases.selection import among, decided, flat, halves, select
from spec_tests.oracle.cases.signs import curve_signs, curves, signs, ys
from spec_tests.oracle.cases.smoothers import SPIKE, TIMES, lowess, smoothing
from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    FROM_R,
    Noise,
    best,
    categorical,
    leaf,
    numeric,
    points,
    sets,
    threshold,
)

# Patterns as integers


def nearly_alike(d):
    """Six patterns, some of which are one if either end is cut off, rounded or wrapped round."""
    return [
        first + sign * (d - 2) + last
        for sign, other in ("+-", "-+")
        for first, last in ((sign, sign), (other, sign), (sign, other))
    ]


def wide(d, n=24, seed=90):
    return [nearly_alike(d)[k] for k in Noise(seed).codes(n, 6)]


for d in (29, 30, 61, 62, 1000):
    groups.paper(
        f"{d}-responses",
        "5 x 2^(d+2) overflowing 32 or 64 bits",
        grouping(range(1, 48), d),
        {"cuts": thirds(24, 188**0.5)},
    )
for d in (32, 33, 55, 65, 1000):
    # Each of six categories has one pattern, so the statistic is n (6 - 1).
    select.paper(
        f"{d}-signs",
        "patterns kept in 31, 32, 53 or 64 bits",
        among(nearly_alike(d), categorical("abcdef")),
        {"main_effects": [{"statistic": 30, "df": 25}]},
    )
signs.paper(
    "fifty-responses",
    "patterns kept in 32 bits",
    ys(*as_responses(nearly_alike(50))),
    {"patterns": nearly_alike(50)},
)
curve_signs.choice(
    "eighty-signs",
    "patterns kept in 53 or 64 bits",
    curves(*as_series(nearly_alike(80), 20)),
    {"patterns": nearly_alike(80)},
    "several-series",
    intervals=20,
)
for name, n, seed, targets, options in (
    ("fifty-responses", 24, 1, lambda z: {"responses": as_responses(z(50))}, {}),
    ("eighty-signs", 12, 23, lambda z: {"series": as_series(z(80), 20)}, {"intervals": 20}),
):
    given = targets(lambda d, n=n, seed=seed: wide(d, n, seed))
    u, v = noise_only(91, n, (4, 0), 1)["predictors"]
    for step, predictors in (
        (categorical_split, {"predictor": u}),
        (pair_split, {"predictors": [u, v], "n_training": n}),
        (grow, {"predictors": [u, v]}),
    ):
        step.choice(
            name,
            "patterns kept in 32, 53 or 64 bits",
            predictors | given,
            BRUTE_FORCE,
            "ties",
            min_leaf=4 if n < 20 else 3,
            **options,
        )

# Keys joined as text

SEPARATORS = ["", *" ,;:|/\\._-+*&#@~=\t\n\r\x01\x1e\x1f", ", ", "::", "||", "__"]
JOINED = [
    pair
    for k, between in enumerate(SEPARATORS)
    for pair in ((f"{k}a{between}b", "c"), (f"{k}a", f"b{between}c"))
]
ALIKE_WHEN_JOINED = [
    categorical(side, name) for side, name in zip(zip(*JOINED, strict=True), "gh", strict=True)
]
# Each case has a cell of its own.
select.paper(
    "names-alike-when-joined",
    "a pair's cell named by joining two categories, with or without a separator",
    among(("-++-" * len(JOINED))[: len(JOINED)], *ALIKE_WHEN_JOINED),
    {"interactions": [{"statistic": len(JOINED), "df": len(JOINED) - 1}]},
)
# Two cells of opposite signs have the same joined name.
for name, between in (("nothing", ""), ("a-comma", ","), ("a-bar", "|")):
    g = categorical([f"a{between}b", f"a{between}b", "a", "a", "a"])
    h = categorical(["c", "d", f"b{between}c", "d", "c"], "h")
    pair_split.choice(
        f"names-joined-by-{name}",
        "counts kept by the joined names of two categories",
        {"predictors": [g, h], "responses": [[1, 0, 0, 1, 0]], "n_training": 5},
        BRUTE_FORCE,
        "pair-ties",
        min_leaf=1,
    )
for first, second in ((12, 12), (2, 100), (100, 2)):
    cells = [(i, j) for i in range(first) for j in range(second)]
    select.paper(
        f"{first}-by-{second}-cells",
        "a pair's cell numbered by joining digits, or as 10 i + j or 64 i + j",
        among(
            ["-+"[(i + j) % 2] for i, j in cells],
            *map(named, zip(*cells, strict=True), "gh"),
        ),
        {"interactions": [{"statistic": len(cells), "df": len(cells) - 1}]},
    )
TWELVE_SERIES = [
    [points(range(12), Noise(12 * k + i).numbers(12, 9, 0)) for i in range(4)] for k in range(12)
]
numeric_split.choice(
    "twelve-series-of-twelve-intervals",
    "an interval keyed by joining the digits of its series and its number",
    {"predictor": numeric(range(4)), "series": TWELVE_SERIES},
    BRUTE_FORCE,
    "curve-split several-series",
    min_leaf=1,
    intervals=12,
    lowess_iterations=0,
)

# Categories and names as keys. The list is in the order of code points.

ODD = [
    *("", " ", "-1", "0", "01", "1", "1.0", "10", "9", "<NA>", "A", "NA", "NaN", "None", "Z"),
    *(
        "__missing__",
        "__proto__",
        "a",
        "a ",
        "a,b",
        "constructor",
        "e\u0301",
        "missing",
        "nan",
        "null",
    ),
    *(
        "undefined",
        "x" * 300 + "a",
        "x" * 300 + "b",
        "~",
        "\u00e9",
        "\uff5e",
        "\uffff",
        "\U0001f600",
        None,
    ),
]


def odd(numbers, name="g"):
    return {"type": "categorical", "name": name, "values": [ODD[k] for k in numbers]}


BACKWARDS = range(len(ODD))[::-1]
ODD_NAMES = "a category taken for missing or for another, or sorted by locale or in UTF-16"
groups.choice(
    "odd-categories",
    ODD_NAMES,
    {"predictor": odd(BACKWARDS), "d": 1},
    {"groups": list(BACKWARDS)},
    "category-sides",
)
pair_groups.choice(
    "odd-categories",
    ODD_NAMES,
    {"predictor": odd(BACKWARDS)},
    {"groups": list(BACKWARDS)},
    "category-sides",
)
select.paper(
    "odd-categories",
    "a category taken for missing or for another",
    among(
        "-+" * len(ODD),
        odd(k // 2 for k in range(2 * len(ODD))),
        flat("f", 2 * len(ODD)) | {"values": list("aabb" * (len(ODD) // 2))},
    ),
    {"main_effects": [{"df": len(ODD) - 1}, {"df": 1}], "interactions": [{"df": len(ODD) - 1}]},
)
noise = Noise(92)
SHUFFLED = noise.codes(2 * len(ODD), len(ODD))[::-1]
LEVELS = noise.numbers(len(SHUFFLED), 9, 0)
OTHER = numeric(noise.numbers(len(SHUFFLED), 3, 0))
for step, given, options in (
    (categorical_split, {"predictor": odd(SHUFFLED)}, {}),
    (pair_split, {"predictors": [odd(SHUFFLED), OTHER], "n_training": 100}, {}),
    (grow, {"predictors": [odd(SHUFFLED)]}, {}),
    (fit, {"predictors": [odd(SHUFFLED)]}, {"folds": 2}),
):
    step.choice(
        "odd-categories",
        ODD_NAMES,
        given | {"responses": [LEVELS]},
        BRUTE_FORCE,
        "category-sides ties",
        min_leaf=12,
        **options,
    )
for name, first, second in (
    ("capital-before-small", "Z", "a"),
    ("ten-before-nine", "10", "9"),
    ("beyond-utf-16", "\uff5e", "\U0001f600"),
    ("missing-last", "\U0001f600", None),
):
    categorical_split.choice(
        f"sides-{name}",
        "another order of the categories than that of their code points",
        {"predictor": categorical([second, first]), "responses": [[0, 1]]},
        {"split": sets([first], [second])},
        "category-sides",
        min_leaf=1,
    )
predict.choice(
    "odd-categories",
    "a category taken for missing or for another",
    rows(
        fork(sets(ODD[0:-1:3], [*ODD[1:-1:3], None], "right"), leaf(0), leaf(1)),
        odd(range(len(ODD))),
    ),
    predictions(*(int(k % 3 > 0 or ODD[k] is None) for k in range(len(ODD)))),
    "unseen-category",
)
predict.choice(
    "odd-categories-unseen",
    "a new category taken for missing, or found among an object's own names",
    rows(fork(sets("b", "c?", "left"), leaf(0), leaf(1)), odd(range(len(ODD)))),
    predictions(*(int(category is None) for category in ODD)),
    "unseen-category",
)
NAMES = ["b", "10", "9", "__proto__", "", "a", "ab", "bc", "c", "a,b", "b,c"]
select.choice(
    "odd-predictor-names",
    "predictors kept as an object's keys, which put whole numbers first, or pairs as joined names",
    among(halves(4, 1), *(flat(name, 8) for name in NAMES)),
    {
        "main_effects": [{"variables": [name]} for name in NAMES],
        "interactions": [{"variables": list(two)} for two in combinations(NAMES, 2)],
    }
    | decided(7, "b"),
    "ties",
)

# Numbers

predict.paper(
    "zeros",
    "a value or a threshold of 0 taken for missing",
    rows(fork(threshold(0, "right"), leaf(0), leaf(1)), numeric([0, -1, 1, None])),
    predictions(0, 0, 1, 1),
)
numeric_split.paper(
    "numbers-not-text",
    "values that are sorted as text",
    on_x([-2, -10, 9, 10, 100, 0], [0, 0, 0, 6, 6, 0]),
    best(threshold(9.5), (4, 2), 48),
    "numeric-split",
    min_leaf=1,
)
numeric_split.choice(
    "negative-zero",
    "a cut between -0 and 0",
    on_x([-0.0, 0.0, 1], [0, 6, 6]),
    best(threshold(0.5), (2, 1), 6),
    "numeric-split",
    min_leaf=1,
)
for name, start, step in (("in-epoch-seconds", 1_700_000_000, 3600), ("close-together", 0, 1e-12)):
    lowess.choice(
        f"times-{name}",
        "sums of squares that cancel, or times rounded to serve as keys",
        smoothing([start + step * time for time in TIMES], SPIKE),
        replace(FROM_R, absolute=1e-7),
        "lowess",
    )
