"""Steps 3a to 3c and 5a: the groups of a predictor."""

from math import sqrt

from spec_tests.oracle.cases.writing import WATER, Step, categorical, numeric, printed

groups = Step("groups", "Algorithm 3.1, steps 3a to 3c")
pair_groups = Step("pair_groups", "Algorithm 3.1, step 5a")


def grouping(values, d=1):
    return {"predictor": numeric(values), "d": d}


def thirds(centre, s):
    return [centre - s / sqrt(3), centre + s / sqrt(3)]


def quarters(centre, s):
    return [centre - s * sqrt(3) / 2, centre, centre + s * sqrt(3) / 2]


# 1, 2, ..., n has mean (n + 1)/2 and variance n(n + 1)/12.
groups.paper(
    "table-3-water",
    "divisor n, which gives 185.6",
    {"predictor": WATER, "d": 3},
    printed({"cuts": [185.5, 208.8]}, 0.05),
    "group-cuts",
    at="Table 3",
)
groups.paper(
    "three-groups",
    "divisor n, or sample quantiles as cuts",
    grouping([1, 2, 3, 4, 5]),
    {"cuts": thirds(3, sqrt(2.5)), "groups": [0, 0, 1, 2, 2]},
    "group-cuts",
)
groups.paper(
    "39-cases-give-three",
    "four groups too early",
    grouping(range(1, 40)),
    {"cuts": thirds(20, sqrt(130))},
    "group-cuts",
)
groups.paper(
    "40-cases-give-four",
    "<= in place of < 5 x 2^(d+2)",
    grouping(range(1, 41)),
    {"cuts": quarters(20.5, sqrt(410 / 3)), "groups": sorted([0, 1, 2, 3] * 10)},
    "group-cuts",
)
groups.paper(
    "two-responses-need-80",
    "a limit that ignores d",
    grouping(range(1, 80), 2),
    {"cuts": thirds(40, sqrt(79 * 80 / 12))},
    "group-cuts",
)
groups.paper(
    "two-responses-and-80",
    "a limit that grows too fast with d",
    grouping(range(1, 81), 2),
    {"cuts": quarters(40.5, sqrt(540))},
    "group-cuts",
)
groups.paper(
    "forty-responses",
    "2^(d+2) overflowing 32 bits",
    grouping([1, 2, 3], 40),
    {"cuts": thirds(2, 1), "groups": [0, 1, 2]},
)
groups.paper(
    "value-on-a-cut",
    "intervals that are closed on the left",
    grouping([-1, 0, 1] * 14),
    {"groups": [0, 1, 3] * 14},
    "group-cuts",
    at="Tables 1 and 3",
)
groups.paper(
    "missing-group",
    "missing values that are imputed or dropped",
    grouping([1, None, 2, 3, None]),
    {"cuts": thirds(2, 1), "groups": [0, 3, 1, 2, 3]},
    "group-cuts",
)
groups.paper(
    "empty-interval",
    "groups that are numbered by those that occur",
    grouping([0, 0, 10, 10]),
    {"cuts": thirds(5, sqrt(100 / 3)), "groups": [0, 0, 2, 2]},
)
groups.paper(
    "categories",
    "categories numbered in order of appearance",
    {"predictor": categorical("cab?a"), "d": 1},
    {"cuts": [], "groups": [2, 0, 1, 3, 0]},
)
groups.choice(
    "categories-by-code-point",
    "a locale's order, or digits sorted as numbers",
    {"predictor": categorical(["b", "B", "10", "9", "\u00e9", "NA"]), "d": 1},
    {"cuts": [], "groups": [4, 2, 0, 1, 5, 3]},
    "category-sides",
)
groups.choice(
    "missing-count-as-cases",
    "a limit on the values that are present",
    grouping([1, 2, 3] + [None] * 37),
    {"cuts": quarters(2, 1), "groups": [0, 1, 3] + [4] * 37},
    "group-cuts",
)
groups.choice(
    "one-value-and-missing",
    "NaN as the standard deviation of one value",
    grouping([5, None]),
    {"cuts": [5, 5], "groups": [0, 3]},
    "group-cuts constant-predictors",
)
groups.choice(
    "values-1e-9-apart",
    "a variance from sums of squares, or a fixed tolerance",
    grouping([1 + 1e-9, 1 + 2e-9, 1 + 3e-9]),
    {"groups": [0, 1, 2]},
    "ties",
)
groups.invalid("no-responses", "d = 0", grouping([1, 2, 3], 0))
groups.invalid("text-among-numbers", "a silent change of type", grouping([1, "two", 3]))

pair_groups.paper(
    "cut-at-the-mean",
    "the median in place of the mean",
    {"predictor": numeric([1, 2, 3, 10])},
    {"cuts": [4], "groups": [0, 0, 0, 1]},
)
pair_groups.paper(
    "categories",
    "categories that are merged into two",
    {"predictor": categorical("bacb")},
    {"cuts": [], "groups": [1, 0, 2, 1]},
)
pair_groups.choice(
    "value-at-the-mean",
    "the mean itself in the upper half",
    {"predictor": numeric([1, 2, 3])},
    {"cuts": [2], "groups": [0, 0, 1]},
    "group-cuts",
)
pair_groups.choice(
    "rounded-mean",
    "0.2 lying above the rounded mean",
    {"predictor": numeric([0.1, 0.2, 0.3])},
    {"groups": [0, 0, 1]},
    "ties",
)
pair_groups.choice(
    "missing-third-group",
    "missing values that join a half",
    {"predictor": numeric([1, None, 5])},
    {"cuts": [3], "groups": [0, 2, 1]},
    "missing-in-pairs",
)
pair_groups.invalid(
    "constant", "groups for a predictor that takes no part", {"predictor": numeric([2, 2, 2])}
)
