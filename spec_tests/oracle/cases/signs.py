"""Steps 1 and 2, for means and for curves."""

from spec_tests.oracle.cases.writing import BRUTE_FORCE, Noise, Step, either, points

signs = Step("signs", "Algorithm 3.1, steps 1 and 2")
curve_signs = Step("curve_signs", "section 6, steps 1 and 2")


def ys(*responses):
    return {"responses": list(responses)}


def found(means, patterns, impurity):
    return {"means": means, "patterns": patterns.split(), "impurity": impurity}


signs.paper(
    "one-response", "the median in place of the mean", ys([1, 2, 3, 10]), found([4], "- - - +", 50)
)
signs.paper("at-the-mean", "+ for a residual of 0", ys([1, 2, 3]), found([2], "- - +", 2))
signs.paper(
    "two-responses",
    "the sign of the average residual, or responses in reverse",
    ys([0, 0, 2, 2], [0, 10, 0, 10]),
    found([1, 5], "-- -+ +- ++", 104),
)
signs.paper(
    "constant",
    "a rounded mean that lies just below a constant",
    ys([0.7] * 6),
    found([0.7], "- - - - - -", 0),
    "ties",
)
signs.paper(
    "missing-is-minus",
    "a missing response that is read as 0, or a case that is dropped",
    ys([2, None, 4, 9], [0, 4, 0, 0]),
    found([5, 1], "-- -+ -- +-", 38),
    "missing-response",
    at="section 5",
)
signs.paper(
    "missing-is-plus",
    "the user's choice of sign being ignored",
    ys([2, None, 4, 9], [0, 4, 0, 0]),
    found([5, 1], "-- ++ -- +-", 38),
    "missing-response",
    at="section 5",
    missing_response_sign=1,
)
signs.paper("one-case", "a division by n - 1", ys([5], [-2]), found([5, -2], "--", 0))
signs.paper(
    "forty-responses",
    "patterns that are packed into 32 bits",
    ys(*([k % 2, 1 - k % 2] for k in range(40))),
    found([0.5] * 40, "-+" * 20 + " " + "+-" * 20, 20),
)
signs.choice(
    "rounded-mean",
    "0.2 lying above the rounded mean of 0.1, 0.2 and 0.3",
    ys([0.1, 0.2, 0.3]),
    found([0.2], "- - +", 0.02),
    "ties",
)
signs.choice(
    "tiny-scale",
    "a fixed tolerance such as 1e-8",
    ys([1e-12, 2e-12, 6e-12]),
    either(found([3e-12], "- - +", 14e-24), absolute=0),
    "ties",
)
signs.choice(
    "large-offset",
    "a sum of squares that cancels",
    ys([1e9 + 1, 1e9 + 2, 1e9 + 6]),
    found([1e9 + 3], "- - +", 14),
    "ties",
)
# A response divided by its n - 1 standard deviation has a sum of squares of n - 1.
signs.choice(
    "normalized",
    "divisor n, or means that lose their units",
    ys([1, 2, 6], [100, 500, 0]),
    found([3, 200], "-- -+ +-", 4),
    "normalize",
    normalize=True,
)
signs.choice(
    "normalized-constant",
    "a division by a standard deviation of 0",
    ys([1, 2, 6], [4, 4, 4]),
    found([3, 4], "-- -- +-", 2),
    "normalize",
    normalize=True,
)
signs.invalid("unequal-lengths", "a short response that is recycled", ys([1, 2, 3], [1, 2]))
signs.invalid("response-without-values", "a mean of nothing", ys([1, 2], [None, None]))
signs.invalid(
    "sign-of-zero", "a sign other than -1 and 1", ys([1, None, 3]), missing_response_sign=0
)


def mirrored(times, residuals):
    """Two subjects on either side of 10, at the same times, so that their curve is flat at 10."""
    return [points(times, [10 + side * e for e in residuals]) for side in (1, -1)]


def curves(*series):
    return {"series": list(series)}


def signed(patterns, *edges):
    return {**({"edges": list(edges)} if edges else {}), "patterns": patterns.split()}


EVERYWHERE = mirrored([0, 4, 9], [1, -2, 3])
EVEN = mirrored([0, 1, 4, 5, 8, 9], [1, -2, 3, 1, -1, -2])
ZEROS_AND_ONES = [
    points(range(6), values)
    for values in ([0, 0, 1, 0, 0, 0], [0] * 6, [1, 0, 0, 0, 0, 1], [0] * 6)
]
OUTLIER = [*Noise(1).subjects([0, 0, 1, 1, 2]), points([2, 5, 8], [3, 40, 5])]

curve_signs.paper(
    "one-visit-per-interval",
    "signs in the wrong order",
    curves(EVERYWHERE),
    signed("+-+ -+-", [0, 3, 6, 9]) | {"impurity": 28},
    "intervals",
)
curve_signs.paper(
    "equal-lengths",
    "intervals with equal counts in place of equal lengths",
    curves(mirrored([2, 2.5, 3, 3.5, 4, 7, 11], [1, 2, -1, -2, -3, 1, 2])),
    signed("-++ +--", [2, 5, 8, 11]),
    "intervals",
)
curve_signs.paper(
    "counts-not-sums",
    "the sign of the mean residual",
    curves(mirrored([0, 1, 2, 4, 9], [1, 1, -5, 2, -3])),
    signed("++- --+"),
)
curve_signs.paper(
    "empty-interval",
    "+ for an interval without observations",
    curves(EVERYWHERE + mirrored([1], [2])),
    signed("+-+ -+- +-- ---"),
    "interval-sign",
)
curve_signs.paper(
    "on-the-curve",
    "an observation on the curve that counts as above it",
    curves(mirrored([0, 4, 9], [1, 0, 3])),
    signed("+-+ ---"),
    "ties",
)
curve_signs.paper(
    "two-intervals",
    "a number of intervals that is fixed at 3",
    curves(mirrored([0, 9], [1, -2]) + mirrored([4, 5], [-1, -3])),
    signed("+- -+ -- ++", [0, 4.5, 9]),
    "intervals",
    intervals=2,
)
curve_signs.choice(
    "even-count-is-plus",
    "> in place of the text's >=",
    curves(EVEN),
    signed("++- +-+"),
    "interval-sign",
)
curve_signs.choice(
    "even-count-as-in-caption",
    "the caption's rule being ignored",
    curves(EVEN),
    signed("-+- --+"),
    "interval-sign",
    at="Figure 9",
    interval_tie=-1,
)
curve_signs.choice(
    "time-on-an-edge",
    "intervals that are closed on the left",
    curves(mirrored([0, 9], [1, 2]) + mirrored([3, 6], [3, -1])),
    signed("+-+ --- +-- -+-"),
    "intervals",
)
curve_signs.choice(
    "time-on-a-rounded-edge",
    "0.1 lying beyond a third of 0.3",
    curves(mirrored([0, 0.3], [1, 2]) + mirrored([0.1], [3])),
    signed("+-+ --- +-- ---"),
    "intervals ties",
)
curve_signs.choice(
    "one-time",
    "a division by a time range of 0",
    curves(mirrored([5], [1])),
    signed("+-- ---", [5, 5, 5, 5]),
    "intervals",
)
curve_signs.choice(
    "two-series",
    "one curve or one set of intervals for both series",
    curves(EVERYWHERE, [points([0, 30, 60], [99, 98, 103]), points([0, 30, 60], [101, 102, 97])]),
    signed("+-+--+ -+-++-", [0, 3, 6, 9], [0, 20, 40, 60]),
    "several-series",
    at="section 8",
)
curve_signs.choice(
    "robust-curve",
    "an outlier that pulls the curve",
    curves(OUTLIER),
    BRUTE_FORCE,
    "lowess robustness",
)
curve_signs.choice(
    "mostly-zeros",
    "robust weights that flatten a 0/1 series",
    curves(ZEROS_AND_ONES),
    BRUTE_FORCE,
    "robustness",
    at="section 8",
)
curve_signs.choice(
    "exactly-half-one-value",
    "more than half in place of half or more",
    curves([points(range(4), values) for values in ([0, 1, 0, 9], [2, 0, 3, 0], [0, 1, 0, 2])]),
    BRUTE_FORCE,
    "robustness",
)
curve_signs.choice(
    "given-span-and-rounds",
    "smoother settings that are ignored",
    curves(OUTLIER),
    BRUTE_FORCE,
    "lowess robustness",
    span=0.5,
    lowess_iterations=1,
)
curve_signs.choice(
    "kernel-curve",
    "lowess where the kernel is asked for",
    curves(OUTLIER),
    BRUTE_FORCE,
    "kernel",
    at="section 9.2",
    smoother="kernel",
    bandwidth=1.5,
)
curve_signs.choice(
    "normalized",
    "a scale taken from the residuals, not the values",
    curves(OUTLIER),
    BRUTE_FORCE,
    "normalize",
    normalize=True,
)
curve_signs.invalid(
    "times-without-values", "visits of unequal length", curves([points([0, 1], [1])])
)
curve_signs.invalid(
    "kernel-without-bandwidth", "a bandwidth that is guessed", curves(EVERYWHERE), smoother="kernel"
)
