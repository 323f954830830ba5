"""Mistakes on the way to selecting a variable."""

# Several mistakes may replace the same method.
# ruff: noqa: F811

import math
from statistics import median, pstdev

import numpy as np
from scipy.special import chdtr, chdtrc

from spec_tests.oracle.mistakes.registry import mistake
from spec_tests.oracle.plain import Plain
from spec_tests.oracle.plain.signs import present


@mistake("tail", "the tail is 1 minus the distribution function", "log-p")
def log_tail(self, statistic, df):
    return math.log(max(1 - chdtr(df, statistic), 5e-324)) if df else 0


@mistake("tail", "p underflows before its logarithm is taken")
def log_tail(self, statistic, df):
    if df and chdtrc(df, statistic) == 0:
        return math.log(5e-324)
    return Plain.log_tail(self, statistic, df)


@mistake("table_test", "Yates' continuity correction", "empty-cells")
def cell_term(self, observed, expected, df):
    return max(abs(observed - expected) - 0.5 * (df == 1), 0) ** 2 / expected


@mistake("table_test", "empty rows and columns count in the degrees of freedom", "empty-cells")
def degrees(self, table):
    return (len(table) - 1) * (len(table[0]) - 1)


@mistake("table_test", "the likelihood ratio statistic")
def cell_term(self, observed, expected, df):
    return 2 * observed * math.log(observed / expected) if observed else 0


@mistake("signs", "a residual of 0 is positive")
def response_sign(self, value, centre, slack):
    return "+" if value == centre else Plain.response_sign(self, value, centre, slack)


@mistake("signs", "a missing response is always -1", "missing-response")
def response_sign(self, value, centre, slack):
    return "-" if value is None else Plain.response_sign(self, value, centre, slack)


@mistake("signs", "a missing response counts as 0 in the mean")
def response_mean(self, values):
    return sum(present(values)) / len(values)


@mistake("signs", "values are compared with a rounded mean exactly", "ties")
def above(self, value, mark, slack):
    return value > mark


@mistake("signs", "responses are normalized with divisor n", "normalize")
def scale(self, values):
    return pstdev(values) or 1


@mistake("lowess", "span times n is rounded up", "lowess")
def neighbours(self, span, n):
    return max(2, math.ceil(span * n))


@mistake("lowess", "a line is fitted at every time", "lowess")
def anchors(self, times):
    return sorted(set(times))


@mistake("lowess", "the robustness scale is the mean absolute residual")
def robustness_scale(self, errors):
    return 6 * errors.mean()


@mistake("lowess", "a curve is extrapolated", "curve-range")
def curve_at(self, curve, time):
    times, values = curve["times"], curve["values"]
    if len(times) == 1 or times[0] <= time <= times[-1]:
        return Plain.curve_at(self, curve, time)
    ends = slice(2) if time < times[0] else slice(-2, None)
    return float(np.polyval(np.polyfit(times[ends], values[ends], 1), time))


@mistake("kernel", "the kernel's quartiles lie at a quarter of the bandwidth", "kernel")
def kernel_weight(self, distance, bandwidth):
    return Plain.kernel_weight(self, distance, 0.3706506 * bandwidth)


@mistake("curve_signs", "an empty interval is +1", "interval-sign")
def interval_sign(self, residuals):
    return Plain.interval_sign(self, residuals) if residuals else "+"


@mistake("curve_signs", "an interval takes the sign of its mean residual")
def interval_sign(self, residuals):
    return "+" if sum(residuals) > 0 else "-"


@mistake("curve_signs", "time intervals are closed on the left", "intervals")
def interval_of(self, time, edges):
    return sum(time >= edge for edge in edges[1:-1])


@mistake("curve_signs", "time intervals hold equal counts")
def interval_edges(self, times):
    return np.quantile(times, np.linspace(0, 1, self.intervals + 1)).tolist()


@mistake("curve_signs", "a 0/1 series is smoothed with robust weights", "robustness")
def robustness_rounds(self, values):
    return 3 if self.lowess_iterations is None else self.lowess_iterations


@mistake("groups", "s has divisor n", "group-cuts")
def main_cuts(self, values, d):
    centre, n = self.mean(present(values)), len(present(values))
    return [
        centre + (cut - centre) * math.sqrt(1 - 1 / n) for cut in Plain.main_cuts(self, values, d)
    ]


@mistake("groups", "intervals are closed on the left", "group-cuts")
def group_of(self, value, cuts, slack):
    return len(cuts) + 1 if value is None else sum(value >= cut for cut in cuts)


@mistake("groups", "only the values that are present count as data points", "group-cuts")
def has_four_groups(self, values, d):
    return Plain.has_four_groups(self, present(values), d)


@mistake("groups", "exactly 5 x 2^(d+2) cases give three groups")
def has_four_groups(self, values, d):
    return len(values) > 5 * 2 ** (d + 2)


@mistake("pair_groups", "a pair's predictors are cut at the median")
def pair_cuts(self, values):
    return [median(present(values))]


@mistake("pair_groups", "missing values join the lower half", "missing-in-pairs")
def op_pair_groups(self, predictor):
    found = Plain.op_pair_groups(self, predictor)
    return found | {"groups": [group % 2 for group in found["groups"]]} if found["cuts"] else found


@mistake("select", "the group of missing values is dropped from the table")
def cross_table(self, xs, groups, patterns):
    kept = [i for i in range(len(groups)) if all(x["values"][i] is not None for x in xs)]
    return Plain.cross_table(self, xs, [groups[i] for i in kept], [patterns[i] for i in kept])


@mistake("select", "the largest statistic wins")
def most_significant(self, tests):
    return max(tests, key=lambda test: test["statistic"])


@mistake("select", "tests are ranked by p, which underflows")
def most_significant(self, tests):
    return min(tests, key=lambda test: math.exp(test["log_p"]))


@mistake("select", "the later column wins a tie")
def most_significant(self, tests):
    return Plain.most_significant(self, tests[::-1])


@mistake("select", "the levels always divide by the number of predictors")
def divisor(self, d, predictors):
    return Plain.divisor(self, 1, predictors)


@mistake("select", "constant predictors count in K", "constant-predictors")
def divisor(self, d, predictors):
    return len(predictors) if d == 1 or self.bonferroni == "predictors" else d


@mistake("select", "the level of step 6 divides by the number of pairs", "bonferroni")
def pair_level(self, m):
    return 0.05 / math.comb(m, 2)
