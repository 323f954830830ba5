"""Lowess and the kernel estimator."""

from dataclasses import replace
from math import exp

from spec_tests.oracle.cases.writing import BRUTE_FORCE, FROM_R, Noise, Step, points

lowess = Step("lowess", "section 6, step 1")
kernel = Step("kernel", "section 9.2")


def smoothing(times, values, span=2 / 3, iterations=3, at=None):
    at = at or sorted(set(times))
    return {"points": points(times, values), "span": span, "iterations": iterations, "at": at}


# Cleveland's weights have none of R's cut-offs at 0.001 and 0.999, which move a fit this much.
AS_CLEVELAND = replace(FROM_R, absolute=1e-4)
TIMES = list(range(12))
WAVE = Noise(2).around([(t - 5) ** 2 / 4 for t in TIMES])
SPIKE = [*WAVE[:7], 30, *WAVE[8:]]
CROWDED = [*Noise(3).numbers(24, most=3, decimals=2), 40, 70, 100]
VISITS = [0, 6, 12] * 5

lowess.paper(
    "straight-line",
    "local means in place of local lines",
    smoothing(range(6), [1, 3, 5, 7, 9, 11]),
    {"fitted": [1, 3, 5, 7, 9, 11]},
)
lowess.paper(
    "constant",
    "NaN from residuals that are all 0",
    smoothing(range(6), [0.3] * 6),
    {"fitted": [0.3] * 6},
)
lowess.paper(
    "tricube-weights",
    "another weight function, or another neighbourhood",
    smoothing(TIMES, WAVE, 0.5, 0),
    AS_CLEVELAND,
    "lowess",
)
lowess.paper(
    "one-robust-round",
    "a scale other than 6 median absolute residuals",
    smoothing(TIMES, SPIKE, iterations=1),
    AS_CLEVELAND,
    "lowess",
)
lowess.paper(
    "three-robust-rounds",
    "the first fit being counted as a round",
    smoothing(TIMES, SPIKE),
    AS_CLEVELAND,
    "lowess",
)
lowess.paper(
    "unsorted-points",
    "points that are assumed to be in order",
    smoothing(TIMES[::-1], WAVE, 1, 0),
    AS_CLEVELAND,
    "lowess",
)
lowess.choice(
    "span-rounds-down",
    "span times n rounded to the nearest, or up",
    smoothing(TIMES[:10], WAVE[:10], iterations=0),
    FROM_R,
    "lowess",
)
lowess.choice(
    "span-just-below-whole",
    "0.58 x 50 rounding down to 28",
    smoothing(range(50), Noise(4).numbers(50), 0.58, 0, [0, 20, 49]),
    FROM_R,
    "lowess",
)
lowess.choice(
    "tiny-span", "a neighbourhood of no points", smoothing(TIMES, WAVE, 0.01, 0), FROM_R, "lowess"
)
lowess.choice(
    "crowded-times",
    "a fit at every time, where R interpolates",
    smoothing(CROWDED, Noise(5).numbers(27), 0.5, 2),
    FROM_R,
    "lowess",
)
lowess.choice(
    "three-distinct-times",
    "a singular local line",
    smoothing(VISITS, Noise(6).around(VISITS, 4)),
    FROM_R,
    "lowess",
)
lowess.choice(
    "ties-beyond-the-span",
    "a radius of 0, or tied points that are left out",
    smoothing(VISITS, Noise(6).around(VISITS, 4), 0.2, 0),
    FROM_R,
    "lowess",
)
lowess.choice(
    "step",
    "a division by a median residual of 0",
    smoothing(range(20), [0] * 10 + [1] * 10),
    FROM_R,
    "lowess",
)
lowess.choice(
    "no-weight-left",
    "0/0 where every neighbour is an outlier",
    smoothing([0, 0, 1, 1, 2, 2, 3, 3], [1, 1.2, 2, 2.3, 50, -40, 3, 3.1], 0.25),
    FROM_R,
    "lowess",
)
lowess.choice(
    "two-points", "a neighbourhood without weight", smoothing([1, 3], [5, 9]), FROM_R, "lowess"
)
lowess.choice(
    "one-point",
    "a division by a time range of 0",
    smoothing([2], [7], at=[0, 2, 5]),
    {"fitted": [7, 7, 7]},
    "lowess curve-range",
)
lowess.choice(
    "between-times",
    "a new local fit in place of interpolation",
    smoothing(TIMES, WAVE, at=[0.5, 4.25, 10.9]),
    FROM_R,
    "curve-range",
)
lowess.choice(
    "beyond-the-range",
    "a line that is carried on past the data",
    smoothing(range(6), [1, 3, 5, 7, 9, 11], at=[-4, 2.5, 20]),
    {"fitted": [1, 6, 11]},
    "curve-range",
)
lowess.invalid("no-points", "a curve through nothing", smoothing([], [], at=[0]))
lowess.invalid("zero-span", "a span that holds no points", smoothing(TIMES, WAVE, 0))
lowess.invalid("unequal-lengths", "values that are recycled", smoothing([0, 1, 2, 3], [1, 2]))


def averaging(times, values, bandwidth, at):
    return {"points": points(times, values), "bandwidth": bandwidth, "at": at}


NEAR = exp(-1 / 2)  # the weight of a point one bandwidth away

kernel.paper(
    "constant",
    "weights that do not add up to 1",
    averaging([0, 1, 5], [4, 4, 4], 1, [0, 1, 5]),
    {"fitted": [4, 4, 4]},
    "kernel",
)
kernel.paper(
    "symmetric",
    "a one-sided kernel",
    averaging([0, 1, 2], [1, 4, 7], 2, [1]),
    {"fitted": [4]},
    "kernel",
)
kernel.choice(
    "gaussian-weights",
    "a bandwidth that is not the standard deviation",
    averaging([0, 2], [0, 1], 2, [0, 2]),
    {"fitted": [NEAR / (1 + NEAR), 1 / (1 + NEAR)]},
    "kernel",
)
kernel.choice(
    "repeated-times",
    "tied points that count as one",
    averaging([0, 0, 0, 1], [1, 2, 3, 10], 1, [0]),
    {"fitted": [(6 + 10 * NEAR) / (3 + NEAR)]},
    "kernel",
)
kernel.choice(
    "between-and-beyond",
    "a new average in place of interpolation",
    averaging(TIMES, WAVE, 1.5, [-3, 2.5, 7, 14]),
    BRUTE_FORCE,
    "kernel curve-range",
)
kernel.invalid("zero-bandwidth", "a division by 0", averaging([0, 1], [1, 2], 0, [0]))
