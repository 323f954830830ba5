"""The prediction of a given tree."""

from spec_tests.oracle.cases.writing import (
    ON_MISSING,
    Step,
    categorical,
    leaf,
    numeric,
    points,
    sets,
    threshold,
)

predict = Step("predict", "sections 3, 5 and 6")


def fork(split, left, right):
    """For prediction, where only the leaves' estimates count."""
    return left | {"n": left["n"] + right["n"], "split": split, "left": left, "right": right}


def curve_leaf(*curves):
    return {"n": 1, "curves": list(curves), "impurity": 0, "split": None}


def rows(tree, *predictors, **times):
    return {"tree": tree, "predictors": list(predictors), **times}


def predictions(*values):
    return {"predictions": [value if isinstance(value, list) else [value] for value in values]}


STUMP = fork(threshold(2.5, "right"), leaf(10), leaf(20))
BY_SET = fork(sets("a?", "bc", "right"), leaf(10), leaf(20, n=2))
CURVE = curve_leaf(points([0, 2, 6], [1, 5, 3]))

predict.paper(
    "threshold", "left and right exchanged", rows(STUMP, numeric([1, 4])), predictions(10, 20)
)
predict.paper(
    "on-the-threshold",
    "< in place of <=",
    rows(STUMP, numeric([2.5])),
    predictions(10),
    "numeric-split",
)
predict.paper(
    "missing-number",
    "a missing value that always goes left",
    rows(STUMP, numeric([None, 1])),
    predictions(20, 10),
    "numeric-missing",
)
predict.paper(
    "missing-against-the-rest",
    "a threshold that is assumed",
    rows(fork(ON_MISSING, leaf(10), leaf(20)), numeric([-99, None])),
    predictions(20, 10),
    "numeric-missing",
)
predict.paper(
    "categories",
    "a missing category that is treated as unseen",
    rows(BY_SET, categorical("ab?c")),
    predictions(10, 20, 10, 20),
    "unseen-category",
)
predict.paper(
    "two-levels",
    "predictors matched by position, not by name",
    rows(
        fork(
            threshold(2.5, "left"), leaf(1, 2), fork(sets("a", "b", "left"), leaf(3, 4), leaf(5, 6))
        ),
        categorical("bab"),
        numeric([1, 3, 3]),
    ),
    predictions([1, 2], [3, 4], [5, 6]),
)
predict.paper(
    "root-alone",
    "a tree that must have a split",
    rows(leaf(7), numeric([1, None])),
    predictions(7, 7),
)
predict.choice(
    "unseen-category",
    "a failure on a new category, or one that goes left",
    rows(BY_SET, categorical("z")),
    predictions(20),
    "unseen-category",
)
predict.choice(
    "unseen-missing",
    "a missing value that the split never saw",
    rows(fork(sets("a", "b", "left"), leaf(10, n=2), leaf(20)), categorical("?z")),
    predictions(10, 10),
    "unseen-category",
)
predict.choice(
    "curve-between-times",
    "the nearest time in place of interpolation",
    rows(CURVE, numeric([0, 0, 0]), times=[1, 2, 5]),
    predictions(3, 5, 3.5),
    "curve-range",
)
predict.choice(
    "curve-beyond-its-times",
    "a line that is carried on",
    rows(CURVE, numeric([0, 0]), times=[-1, 9]),
    predictions(1, 3),
    "curve-range",
)
predict.choice(
    "two-series",
    "one curve for both series",
    rows(
        fork(
            threshold(2.5, "left"),
            curve_leaf(points([0, 2], [0, 2]), points([1], [7])),
            curve_leaf(points([0, 2], [4, 0]), points([1], [9])),
        ),
        numeric([1, 4]),
        times=[0.5, 0.5],
    ),
    predictions([0.5, 7], [3, 9]),
    "several-series",
)
predict.invalid(
    "predictor-not-given", "an absent column that counts as missing", rows(STUMP, numeric([1], "z"))
)
predict.invalid(
    "wrong-type",
    "categories that are compared with a threshold",
    rows(STUMP, categorical("a", "x")),
)
predict.invalid("curves-without-times", "a time that is guessed", rows(CURVE, numeric([1])))
