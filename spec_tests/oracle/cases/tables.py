"""The chi-squared tail, and the test of a table."""

from itertools import combinations
from math import log, pi
from statistics import fmean, pvariance

from scipy import stats

from spec_tests.oracle.cases.writing import BRUTE_FORCE, FROM_R, Answer, Step, either, printed

tail = Step("tail", "Algorithm 3.1, step 3d")
table_test = Step("table_test", "Algorithm 3.1, steps 3d and 5c")

TABLE_3 = [[5, 16, 0, 0, 1, 4, 6, 2], [6, 2, 1, 0, 4, 1, 14, 13], [3, 2, 1, 1, 0, 0, 13, 8]]
TABLE_1 = {
    "x1": [[5, 17], [16, 12], [17, 10], [6, 17]],
    "x2": [[9, 16], [14, 11], [9, 16], [12, 13]],
}


def chi(statistic, df):
    return {"statistic": statistic, "df": df}


def scipy_tail(statistic, df):
    return Answer("SciPy", ({"log_p": stats.chi2.logsf(statistic, df)},))


def scipy_test(table):
    statistic, p, df, _ = stats.chi2_contingency(table, correction=False)
    return Answer("SciPy", ({"statistic": statistic, "df": int(df), "log_p": log(p)},))


def by_permutation(table):
    """The moments of a two-column table's statistic, from every way to deal its first column."""
    row_of_case = [i for i, row in enumerate(table) for _ in range(sum(row))]

    def statistic(firsts):
        counts = [[k, sum(row) - k] for k, row in zip(firsts, table, strict=True)]
        return stats.chi2_contingency(counts, correction=False)[0]

    deals = combinations(row_of_case, sum(row[0] for row in table))
    every = [statistic([deal.count(i) for i in range(len(table))]) for deal in deals]
    scale = 2 * fmean(every) / pvariance(every)
    return scipy_tail(statistic([row[0] for row in table]) * scale, fmean(every) * scale)


tail.paper(
    "five-percent-point",
    "the lower tail, or a logarithm to base 10",
    chi(3.841458820694124, 1),
    {"log_p": log(0.05)},
)
tail.paper("two-df-is-exponential", "a statistic that is not halved", chi(7, 2), {"log_p": -3.5})
tail.paper(
    "four-df-closed-form",
    "degrees of freedom that are not halved",
    chi(6, 4),
    {"log_p": log(4) - 3},
)
tail.paper("zero-statistic", "the logarithm of 0 on the way to p = 1", chi(0, 3), {"log_p": 0})
tail.paper(
    "below-the-mean",
    "a continued fraction where the series is needed",
    chi(3.2, 14),
    scipy_tail(3.2, 14),
)
tail.paper(
    "odd-df",
    "a formula that holds for even degrees of freedom only",
    chi(35.5, 21),
    scipy_tail(35.5, 21),
)
tail.paper("many-df", "a gamma function that overflows", chi(1100, 1000), FROM_R)
tail.paper(
    "p-near-1e-40", "1 minus the lower tail, which rounds to 0", chi(200, 5), FROM_R, "log-p"
)
tail.choice(
    "p-below-the-smallest-float",
    "a p-value that underflows before its logarithm is taken",
    chi(5000, 14),
    FROM_R,
    "log-p",
)
tail.choice(
    "huge-statistic",
    "a series that does not converge far out",
    chi(1e12, 1),
    {"log_p": -5e11 - log(pi * 5e11) / 2},
    "log-p",
)
tail.choice(
    "p-just-below-one",
    "the logarithm of a p-value that has rounded to 1",
    chi(1e-20, 2),
    either({"log_p": -5e-21}, absolute=0),
    "log-p",
)
tail.choice(
    "fractional-df",
    "degrees of freedom cut to a whole number",
    chi(4.4, 2.7),
    scipy_tail(4.4, 2.7),
    "p-value",
)
tail.choice(
    "zero-df", "p = 0 or NaN where nothing can be tested", chi(0, 0), {"log_p": 0}, "empty-cells"
)
tail.invalid("negative-statistic", "an answer for a statistic that cannot occur", chi(-1, 2))
tail.invalid("negative-df", "NaN in place of an error", chi(1, -2))
tail.invalid("statistic-as-text", "text that is read as a number", chi("3.84", 1))

table_test.paper(
    "table-1-x1",
    "a p-value that is not the printed 0.005",
    {"table": TABLE_1["x1"]},
    printed({"log_p": log(0.005)}, 0.1),
    at="Table 1",
)
table_test.paper(
    "table-1-x2",
    "a p-value that is not the printed 0.404",
    {"table": TABLE_1["x2"]},
    printed({"log_p": log(0.404)}, 0.0013),
    at="Table 1",
)
table_test.paper(
    "table-3-water",
    "a p-value that is not the printed 8e-5",
    {"table": TABLE_3},
    printed({"log_p": log(8e-5)}, 0.061),
    at="Table 3",
)
table_test.paper(
    "table-3-in-full",
    "the likelihood ratio statistic in place of Pearson's",
    {"table": TABLE_3},
    FROM_R,
    at="Table 3",
)
table_test.paper(
    "two-by-two",
    "Yates' correction, which R and SciPy apply unless told not to",
    {"table": [[8, 2], [3, 7]]},
    scipy_test([[8, 2], [3, 7]]),
    "empty-cells",
)
# Every expected count is 2, and with 2 degrees of freedom log p is minus half the statistic.
table_test.paper(
    "three-by-two",
    "degrees of freedom of rc - 1",
    {"table": [[4, 0], [2, 2], [0, 4]]},
    {"statistic": 8, "df": 2, "log_p": -4},
)
table_test.paper(
    "exact-independence",
    "a statistic that rounds below 0",
    {"table": [[1, 2, 3], [3, 6, 9]]},
    {"statistic": 0, "df": 2, "log_p": 0},
)
table_test.paper(
    "sparse",
    "cells with small expected counts that are merged or skipped",
    {"table": [[1, 0, 0, 2], [0, 1, 0, 0], [0, 3, 1, 0]]},
    FROM_R,
)
table_test.paper(
    "empty-column",
    "an empty column that counts in the degrees of freedom",
    {"table": [[4, 0, 0], [2, 0, 2], [0, 0, 4]]},
    {"statistic": 8, "df": 2, "log_p": -4},
    "empty-cells",
)
table_test.paper(
    "empty-row",
    "an empty row that counts in the degrees of freedom",
    {"table": [[5, 1, 2], [0, 0, 0], [1, 6, 2]]},
    FROM_R,
    "empty-cells",
)
table_test.choice(
    "one-row",
    "a goodness-of-fit test of a single row",
    {"table": [[9, 1, 2]]},
    {"statistic": 0, "df": 0, "log_p": 0},
    "empty-cells",
)
table_test.choice(
    "one-column-left",
    "NaN when every case has one pattern",
    {"table": [[3, 0], [5, 0]]},
    {"statistic": 0, "df": 0, "log_p": 0},
    "empty-cells",
)
table_test.choice(
    "no-cases",
    "a division by a total of 0",
    {"table": [[0, 0], [0, 0]]},
    {"statistic": 0, "df": 0, "log_p": 0},
    "empty-cells",
)
table_test.choice(
    "large-counts",
    "32-bit products, or a p-value that underflows",
    {"table": [[900000, 100000], [100000, 900000]]},
    FROM_R,
    "log-p",
)
table_test.choice(
    "moments-by-permutation",
    "a slip in the formula for the variance",
    {"table": [[3, 0], [1, 2], [0, 3]]},
    by_permutation([[3, 0], [1, 2], [0, 3]]),
    "p-value",
    p_value="moments",
)
table_test.choice(
    "moments-with-empty-column",
    "an empty column in the moments",
    {"table": [[4, 0, 1, 1], [0, 0, 5, 2], [1, 0, 1, 6]]},
    BRUTE_FORCE,
    "p-value empty-cells",
    p_value="moments",
)
table_test.choice(
    "moments-three-cases",
    "a division by N - 3",
    {"table": [[2, 0], [0, 1]]},
    {"statistic": 3, "df": 1, "log_p": 0},
    "p-value",
    p_value="moments",
)
table_test.choice(
    "moments-no-variance",
    "a p-value for a statistic that the margins fix",
    {"table": [[1, 0], [1, 0], [0, 1], [0, 1]]},
    {"statistic": 4, "df": 3, "log_p": 0},
    "p-value",
    p_value="moments",
)
table_test.invalid("negative-count", "a count below 0", {"table": [[1, -2], [3, 4]]})
table_test.invalid("fractional-count", "shares in place of counts", {"table": [[0.5, 2], [3, 4]]})
table_test.invalid(
    "ragged-rows", "a short row that is padded or recycled", {"table": [[1, 2], [3]]}
)
