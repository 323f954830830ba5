"""Algorithm 3.1, steps 3-7, with every p-value worked out.

A column is a dict from each of the node's cases to its value. Text is categorical.
"""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from statistics import fmean

from scipy.special import chdtr, chdtrc

from spec_tests.definitions.ties import first_least, observed, tolerance


@dataclass
class Association:
    variables: tuple
    statistic: float
    df: int
    log_p: float


def is_categorical(x):
    return any(isinstance(value, str) for value in x.values())


def groups(x, multiples_of_s):
    """Categories, or intervals closed on the right. Missing is a group of its own."""
    if is_categorical(x):
        return list(x.values())
    values = observed(x.values())
    mean = fmean(values)
    s = math.sqrt(sum((value - mean) ** 2 for value in values) / max(len(values) - 1, 1))
    cuts = [mean + multiple * s + tolerance(values) for multiple in multiples_of_s]
    return [None if value is None else sum(value > cut for cut in cuts) for value in x.values()]


def main_effect_groups(x, d):
    third, half = math.sqrt(3) / 3, math.sqrt(3) / 2
    return groups(x, (-third, third) if len(x) < 5 * 2 ** (d + 2) else (-half, 0, half))


def pair_groups(x1, x2):
    return list(zip(groups(x1, [0]), groups(x2, [0]), strict=True))


def log_tail(statistic, df):
    if df == 0:
        return 0.0
    upper = chdtrc(df, statistic)
    return math.log(upper) if upper < 0.5 else math.log1p(-chdtr(df, statistic))


def moments_log_tail(statistic, row_totals, column_totals):
    """Reading `p-value`."""
    n, r, c = Fraction(sum(row_totals)), len(row_totals), len(column_totals)
    if n <= 3:
        return 0.0
    a = (n * sum(Fraction(1, total) for total in row_totals) - r**2) / (n - 2)
    b = (n * sum(Fraction(1, total) for total in column_totals) - c**2) / (n - 2)
    e = n * (r - 1) * (c - 1) / (n - 1)
    v = 2 * n / (n - 3) * ((r - 1) * (n - r) / (n - 1) - a) * ((c - 1) * (n - c) / (n - 1) - b)
    v += n**2 / (n - 1) * a * b
    return log_tail(statistic * float(2 * e / v), float(2 * e**2 / v)) if v > 0 else 0.0


def association(variables, row_of_case, column_of_case, p_value):
    rows, columns = Counter(row_of_case), Counter(column_of_case)
    cells = Counter(zip(row_of_case, column_of_case, strict=True))
    statistic = 0.0
    for row in rows:
        for column in columns:
            expected = rows[row] * columns[column] / len(row_of_case)
            statistic += (cells[row, column] - expected) ** 2 / expected
    df = (len(rows) - 1) * (len(columns) - 1)
    if p_value == "pearson":
        return Association(variables, statistic, df, log_tail(statistic, df))
    log_p = moments_log_tail(statistic, rows.values(), columns.values())
    return Association(variables, statistic, df, log_p)


def ranked(tests):
    """By p-value, with the earlier test first among those that tie."""
    remaining, order = list(tests), []
    while remaining:
        log_ps = [test.log_p for test in remaining]
        order.append(remaining.pop(first_least(log_ps, 1e-10 * abs(min(log_ps)))))
    return order


def select(xs, patterns, options):
    """The deciding step, the selected variables, the main-effect tests and the pair tests."""
    signs = list(patterns.values())
    d = len(signs[0])
    m = len(xs) if options.bonferroni == "predictors" or d == 1 else d
    main_effects = [
        association((name,), main_effect_groups(x, d), signs, options.p_value)
        for name, x in xs.items()
    ]
    best = ranked(main_effects)[0]
    if math.exp(best.log_p) < 0.05 / m:
        return 4, best.variables, main_effects, []
    pairs = [
        association((i, j), pair_groups(xs[i], xs[j]), signs, options.p_value)
        for i, j in combinations(xs, 2)
        if options.interactions
    ]
    if pairs and math.exp(ranked(pairs)[0].log_p) < 0.05 / (m * (m - 1)):
        return 6, ranked(pairs)[0].variables, main_effects, pairs
    return 7, best.variables, main_effects, pairs
