"""The split on one numeric predictor."""

from math import nextafter

from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    CONCRETE_RESPONSES,
    NO_SPLIT,
    ON_MISSING,
    WATER,
    Noise,
    Step,
    best,
    categorical,
    either,
    numeric,
    printed,
    threshold,
)

numeric_split = Step("numeric_split", "section 3")


def on_x(values, *responses):
    return {"predictor": numeric(values), "responses": list(responses)}


# For one response, a split gains n_L n_R / n times the squared distance between the two means.
FOUR, SIX = [1, 2, 3, 4], [1, 2, 3, 4, 5, 6]
HUMP = on_x(FOUR, [0, 3, 3, 0])
TWO_SCALES = on_x(FOUR, [0, 0, 1, 1], [0, 0, 0, 100])
ONE_UP = nextafter(1, 2)
CURVES = {"predictor": numeric(range(8)), "series": [Noise(8).subjects([0, 0, 0, 3, 3, 3, 3, 3])]}
CROSSING = {
    "predictor": numeric(range(8)),
    "series": [Noise(9).subjects([0] * 5, slope=1) + Noise(10).subjects([10] * 3, slope=-1)],
}

numeric_split.paper(
    "concrete-root",
    "any cut but the printed 182",
    {"predictor": WATER, "responses": CONCRETE_RESPONSES},
    printed({"split": threshold(182, variable="Water")}, 0.5),
    at="Figure 4",
)
numeric_split.paper(
    "midpoint",
    "a data value as the threshold",
    on_x([1, 2, 4, 8], [0, 0, 6, 6]),
    best(threshold(3), (2, 2), 36),
    "numeric-split",
    min_leaf=1,
)
numeric_split.paper(
    "unsorted",
    "cases that are assumed to be in order",
    on_x([4, 1, 3, 2], [5, 1, 1, 1]),
    best(threshold(3.5), (3, 1), 12),
    "numeric-split",
    min_leaf=1,
)
numeric_split.paper(
    "repeated-values",
    "a cut between equal values",
    on_x([1, 1, 1, 2], [0, 6, 6, 8]),
    best(threshold(1.5), (3, 1), 12),
    "numeric-split",
    min_leaf=1,
)
numeric_split.paper(
    "squared-error-not-signs",
    "Gini impurity of the signs, or absolute error",
    on_x(SIX, [0, 0, 0, 7, 7, 20]),
    best(threshold(5.5), (5, 1), 5 / 6 * 17.2**2),
    "numeric-split",
    min_leaf=1,
)
numeric_split.paper(
    "responses-add-up",
    "only the first response, or their mean",
    TWO_SCALES,
    best(threshold(3.5), (3, 1), 7500 + 1 / 3),
    "numeric-split",
    min_leaf=1,
)
numeric_split.paper(
    "tie-either",
    "a failure on equal gains",
    HUMP,
    either(best(threshold(1.5), (1, 3), 3), best(threshold(3.5), (3, 1), 3)),
    min_leaf=1,
)
numeric_split.paper(
    "missing-response",
    "a missing response read as 0 or as the mean",
    on_x(FOUR, [0, None, 6, 6], [1, 1, 2, 2]),
    best(threshold(2.5), (2, 2), 25),
    "missing-response",
    at="section 5",
    min_leaf=1,
)
numeric_split.paper(
    "child-without-a-response",
    "0/0 in a child that lacks a response",
    on_x(FOUR, [None, None, 1, 2], [0, 0, 4, 4]),
    best(threshold(2.5), (2, 2), 16),
    "missing-response",
    at="section 5",
    min_leaf=1,
)
numeric_split.paper(
    "missing-follow-the-mean-right",
    "missing values that always go left, or with the larger child",
    on_x([1, 2, 3, 4, 40, None], [0, 0, 0, 6, 6, 6]),
    best(threshold(3.5, "right"), (3, 3), 54),
    "numeric-missing",
    at="section 5",
    min_leaf=1,
)
numeric_split.paper(
    "missing-follow-the-mean-left",
    "missing values sent to the better side",
    on_x([-30, 2, 3, 4, 5, None], [0, 0, 0, 6, 6, 6]),
    best(threshold(3.5, "left"), (4, 2), 27),
    "numeric-missing",
    at="section 5",
    min_leaf=1,
)
numeric_split.paper(
    "missing-against-the-rest",
    "no trial of missing against non-missing",
    on_x([1, None, 2, None, 3], [0, 5, 0, 5, 0]),
    best(ON_MISSING, (2, 3), 30),
    "numeric-missing",
    at="section 5",
    min_leaf=1,
)
numeric_split.paper(
    "one-value-and-missing",
    "no split for want of a midpoint",
    on_x([7, 7, None], [0, 0, 3]),
    best(ON_MISSING, (1, 2), 6),
    "numeric-missing",
    at="section 5",
    min_leaf=1,
)
numeric_split.paper(
    "mean-on-the-threshold",
    "an imputed mean that goes right of x <= c",
    on_x([1, 3, None], [0, 3, 0]),
    best(threshold(2, "left"), (2, 1), 6),
    "numeric-missing",
    at="section 5",
    min_leaf=1,
)
numeric_split.choice(
    "tie-lower-wins",
    "the last of equal gains",
    HUMP,
    best(threshold(1.5), (1, 3), 3),
    "ties",
    min_leaf=1,
)
numeric_split.choice(
    "tie-despite-rounding",
    "rounding that decides between equal gains",
    on_x(SIX, [0.1, 0.7, 0.3, 0.3, 0.7, 0.1]),
    {"split": threshold(1.5)},
    "ties",
    min_leaf=1,
)
numeric_split.choice(
    "tie-keeps-the-midpoint",
    "missing against non-missing on a tie",
    on_x([1, 3, None], [0, 6, -6]),
    best(threshold(2, "left"), (2, 1), 54),
    "numeric-missing ties",
    at="section 5",
    min_leaf=1,
)
numeric_split.choice(
    "none-missing-in-training",
    "no side, or the larger child, for values missing later",
    on_x([1, 2, 3, 4, 40], [0, 0, 0, 5, 5]),
    best(threshold(3.5, "right"), (3, 2), 30),
    "numeric-missing",
    at="section 5",
    min_leaf=1,
)
numeric_split.choice(
    "min-leaf-binds",
    "a child below min_leaf, or > in place of >=",
    on_x(SIX, [12, 0, 0, 0, 0, 0]),
    best(threshold(2.5), (2, 4), 48),
    "min-leaf",
    min_leaf=2,
)
numeric_split.choice(
    "min-leaf-counts-missing",
    "missing cases that do not count towards min_leaf",
    on_x([1, 3, 3, None], [0, 4, 4, 0]),
    NO_SPLIT,
    "min-leaf numeric-missing",
    min_leaf=2,
)
numeric_split.choice(
    "no-admissible-cut",
    "a cut between equal values to meet min_leaf",
    on_x([1, 1, 1, 2], FOUR),
    NO_SPLIT,
    "min-leaf",
    min_leaf=2,
)
numeric_split.choice(
    "no-gain",
    "no split where the best gains nothing",
    on_x([1, 1, 2, 2], [0, 1, 0, 1]),
    best(threshold(1.5), (2, 2), 0),
    "numeric-split",
    min_leaf=1,
)
numeric_split.choice(
    "normalized",
    "the larger response deciding after normalization",
    on_x(FOUR, [0, 0, 1, 1], [0, 20, 40, 100]),
    best(threshold(2.5), (2, 2), 3 + 3 * 3600 / 5600),
    "normalize",
    min_leaf=1,
    normalize=True,
)
numeric_split.choice(
    "huge-values",
    "a midpoint that overflows",
    on_x([1e308, 1.7e308], [0, 2]),
    best(threshold(1.35e308), (1, 1), 2),
    "numeric-split",
    min_leaf=1,
)
numeric_split.choice(
    "neighbouring-floats",
    "a midpoint that rounds onto the upper value",
    on_x([ONE_UP, nextafter(ONE_UP, 2)], [0, 2]),
    {"sizes": [1, 1]},
    "numeric-split",
    min_leaf=1,
)
numeric_split.choice(
    "large-offset",
    "sums of squares that cancel",
    on_x(FOUR, [1e9, 1e9, 1e9, 1e9 + 2]),
    best(threshold(3.5), (3, 1), 3),
    "ties",
    min_leaf=1,
)
numeric_split.choice(
    "curves",
    "a refit of the curve for each candidate",
    CURVES,
    BRUTE_FORCE,
    "curve-split",
    at="section 6",
    min_leaf=2,
)
numeric_split.choice(
    "crossing-curves",
    "residuals pooled over time, where they cancel",
    CROSSING,
    BRUTE_FORCE,
    "curve-split",
    at="section 6",
    min_leaf=2,
)
numeric_split.invalid(
    "categorical-predictor",
    "categories that are read as numbers",
    {"predictor": categorical("ab"), "responses": [[1, 2]]},
)
numeric_split.invalid("no-responses", "a split without a target", {"predictor": numeric(FOUR)})
numeric_split.invalid("min-leaf-zero", "an empty child", HUMP, min_leaf=0)
