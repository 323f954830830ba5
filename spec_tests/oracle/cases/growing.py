"""The tree before pruning."""

from spec_tests.oracle.cases.numeric_splits import FOUR
from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    CONCRETE,
    CONCRETE_RESPONSES,
    Noise,
    Step,
    categorical,
    either,
    leaf,
    numeric,
    points,
    printed,
    sets,
    threshold,
)

grow = Step("grow", "section 2")


def sample(predictors, *responses):
    return {"predictors": predictors, "responses": list(responses)}


def node(split, left, right, **fields):
    return {**fields, "split": split, "left": left, "right": right}


def mixed(seed, n, gaps=0):
    """Two responses that follow a step in x and a category of g."""
    noise = Noise(seed)
    x, z, g = noise.numbers(n), noise.numbers(n), noise.letters(n, 3)
    first = noise.around([4 * (value > 5) for value in x], 4)
    second = noise.around(
        [20 * (c == "b") + 10 * (value > 5) for value, c in zip(x, g, strict=True)], 30
    )
    predictors = [
        numeric(noise.with_gaps(x, gaps)),
        numeric(z, "z"),
        categorical(noise.with_gaps(g, gaps)),
    ]
    return sample(predictors, first, noise.with_gaps(second, gaps))


def longitudinal(seed, n, series=1):
    noise = Noise(seed)
    x, g = noise.numbers(n), noise.letters(n, 2)
    levels = [3 * (value > 5) + 2 * (c == "a") for value, c in zip(x, g, strict=True)]
    subjects = [noise.subjects(levels) for _ in range(series)]
    for one in subjects:  # visits on a grid keep the curves short
        for visits in one:
            visits["times"] = [round(time / 2) * 2 for time in visits["times"]]
    return {"predictors": [numeric(x), categorical(g)], "series": subjects}


STEPS = sample([numeric(FOUR)], [0, 2, 10, 14])
ROOT = {"n": 4, "means": [6.5], "impurity": 131}
HALVES = node(threshold(2.5), leaf(1, n=2, impurity=2), leaf(12, n=2, impurity=8), **ROOT)
# r has the smaller p-value, but its one split would leave a single case.
RARE = sample([categorical("aaaaab", "r"), numeric([1, 2, 3, 4, 5, 6])], [0, 0, 0, 0, 0, 6])
FIGURE_4 = node(
    threshold(182, variable="Water"),
    {"split": threshold(960, variable="CoarseAggr")},
    node(threshold(180, variable="Cement"), {}, {"split": threshold(117, variable="FlyAsh")}),
)
PAPER_CONCRETE = {"normalize": True, "bonferroni": "predictors"}
# The first six subjects end within the root's first interval, where their slopes cancel.
SHAPES = [[0, 2, 4, 6]] * 2 + [[6, 4, 2, 0]] * 2 + [[7, 5, 3, 1]] * 2 + [[20] * 4] * 6
EARLY_AND_LATE = {
    "predictors": [numeric(range(12))],
    "series": [
        [
            points([0, 1, 2, 3] if k < 6 else [0, 3, 6, 9], Noise(40 + k).around(shape, 1))
            for k, shape in enumerate(SHAPES)
        ]
    ],
}

grow.paper(
    "to-single-cases",
    "growth that stops when a test is not significant",
    STEPS,
    {
        "tree": node(
            threshold(2.5),
            node(threshold(1.5), leaf(0), leaf(2)),
            node(threshold(3.5), leaf(10), leaf(14)),
            **ROOT,
        )
    },
    min_leaf=1,
)
grow.paper(
    "selection-before-search",
    "CART's search over all the predictors",
    sample([numeric([1, 2, 3, 4, 5, 6, 7, 8]), categorical("abababab")], [0, 9, 0, 9, 0, 9, 0, 30]),
    {"tree": {"split": sets("a", "b")}},
    min_leaf=1,
)
grow.paper(
    "through-a-checkerboard",
    "growth that stops where a split gains nothing",
    sample([numeric([1, 1, 2, 2] * 4), numeric([1, 2, 1, 2] * 4, "z")], [0, 1, 1, 0] * 4),
    either(
        *(
            {
                "tree": node(
                    threshold(1.5, variable=first),
                    node(threshold(1.5, variable=second), leaf(0, n=4), leaf(1, n=4)),
                    node(threshold(1.5, variable=second), leaf(1, n=4), leaf(0, n=4)),
                )
            }
            for first, second in ("xz", "zx")
        )
    ),
    min_leaf=1,
)
grow.paper(
    "partly-missing-case-stays",
    "a case that is dropped for one missing response",
    sample([numeric([1, 1, 2, 2])], [0, 2, 8, None], [1, None, 5, 7]),
    {"tree": node(threshold(1.5), leaf(1, 1, n=2, impurity=2), leaf(8, 6, n=2, impurity=2), n=4)},
    "missing-response",
    at="section 5",
    min_leaf=1,
)
grow.paper(
    "case-without-response-goes",
    "a case without any response that counts",
    sample([numeric([1, 1, 2, 2])], [0, 2, 8, None]),
    {"tree": node(threshold(1.5), leaf(1, n=2, impurity=2), leaf(8), n=3)},
    "missing-response",
    at="section 5",
    min_leaf=1,
)
grow.choice(
    "figure-4",
    "any of the four splits that the paper names",
    sample(CONCRETE, *CONCRETE_RESPONSES),
    printed({"tree": FIGURE_4}, 0.5),
    "bonferroni normalize set-criterion min-leaf pair-cuts",
    at="Figure 4",
    **PAPER_CONCRETE,
)
grow.choice(
    "twice-min-leaf-splits",
    "a node that needs more than twice min_leaf",
    STEPS,
    {"tree": HALVES},
    "min-leaf",
    min_leaf=2,
)
grow.choice(
    "too-few-cases",
    "a default min_leaf other than 10",
    sample([numeric(range(19))], [0] * 9 + [19] * 10),
    {"tree": leaf(10, n=19, impurity=1710)},
    "min-leaf",
)
grow.choice(
    "max-depth",
    "a depth that counts the root as 1",
    STEPS,
    {"tree": HALVES},
    "min-leaf",
    min_leaf=1,
    max_depth=1,
)
grow.choice(
    "constant-response",
    "splits of a node without impurity",
    sample([numeric([1, 2, 3])], [0.1] * 3),
    {"tree": leaf(0.1, n=3)},
    "min-leaf",
    min_leaf=1,
)
grow.choice(
    "constant-predictors",
    "a failure when nothing varies",
    sample([numeric([1] * 4), categorical("????")], [0, 2, 10, 14]),
    {"tree": ROOT | {"split": None}},
    "constant-predictors",
    min_leaf=1,
)
grow.choice(
    "no-admissible-split-stops",
    "going on to the next predictor",
    RARE,
    {"tree": leaf(1, n=6, impurity=30)},
    "no-admissible-split",
    min_leaf=2,
)
grow.choice(
    "next-predictor",
    "stopping where the next predictor is asked for",
    RARE,
    {"tree": node(threshold(4.5), leaf(0, n=4), leaf(3, n=2, impurity=18))},
    "no-admissible-split",
    min_leaf=2,
    try_next_predictor=True,
)
grow.choice(
    "response-absent-from-a-leaf",
    "NaN or 0 in place of the parent's mean",
    sample([numeric([1, 1, 2, 2])], [0, 0, 8, 8], [3, 5, None, None]),
    {"tree": node(threshold(1.5), leaf(0, 4, n=2, impurity=2), leaf(8, 4, n=2))},
    "missing-response",
    at="section 5",
    min_leaf=1,
)
grow.choice(
    "mixed-predictors",
    "means, groups or categories that are not renewed in each node",
    mixed(41, 40),
    BRUTE_FORCE,
    "min-leaf",
    min_leaf=5,
)
grow.choice(
    "normalized-once",
    "scales that are renewed in each node",
    mixed(41, 40),
    BRUTE_FORCE,
    "normalize",
    min_leaf=5,
    normalize=True,
)
grow.choice(
    "missing-everywhere",
    "the root's mean of a predictor serving in every node",
    mixed(42, 40, 0.2),
    BRUTE_FORCE,
    "numeric-missing missing-response",
    at="section 5",
    min_leaf=5,
    missing_response_sign=1,
)
grow.choice(
    "longitudinal",
    "min_leaf in observations, or the root's curve in every node",
    longitudinal(43, 20),
    BRUTE_FORCE,
    "curve-split lowess",
    at="section 6",
    min_leaf=4,
)
grow.choice(
    "intervals-fixed-at-the-root",
    "intervals that are cut afresh in each node",
    EARLY_AND_LATE,
    BRUTE_FORCE,
    "intervals curve-range",
    at="section 6",
    min_leaf=2,
    max_depth=2,
)
grow.choice(
    "two-series",
    "series that are smoothed as one",
    longitudinal(44, 12, 2),
    BRUTE_FORCE,
    "several-series",
    at="section 8",
    min_leaf=4,
    intervals=2,
)
grow.invalid("unequal-lengths", "a short column that is recycled", sample([numeric([1, 2])], FOUR))
grow.invalid(
    "responses-and-series",
    "two kinds of target at once",
    STEPS | {"series": [[points([0], [1])] * 4]},
)
grow.invalid("misspelt-option", "an unknown option that is ignored", STEPS, minleaf=1)
