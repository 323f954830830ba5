"""Short cuts that JavaScript, R or C invite, and short cuts that only large data exposes."""

# Several mistakes may replace the same method.
# ruff: noqa: F811

import math
from functools import partial

import numpy as np
from scipy.special import gammaln

from spec_tests.oracle.mistakes.registry import mistake, register
from spec_tests.oracle.plain import Plain
from spec_tests.oracle.plain.signs import present

# A fixed number of iterations


@mistake("tail/just-below-1000000-df", "the series has 1000 terms")
def log_tail(self, statistic, df):
    a, x = df / 2, statistic / 2
    if not 0 < x < a:
        return Plain.log_tail(self, statistic, df)
    series = np.cumprod(np.append(1 / a, x / (a + np.arange(1, 1000)))).sum()
    return math.log1p(-math.exp(a * math.log(x) - x - gammaln(a)) * series)


for rounds in (100, 1000):
    register(
        "categorical_split/close-eigenvalues",
        f"reciprocal averaging has {rounds} rounds",
        {"surviving": lambda self, values, rounds=rounds: (values / values[0]) ** rounds},
    )


@mistake("lowess/twenty-rounds", "lowess has at most 10 rounds")
def lowess(self, times, values, span, iterations):
    return Plain.lowess(self, times, values, span, min(iterations, 10))


@mistake("prune/128-leaves", "the sequence has at most 50 subtrees")
def subtrees(self, tree):
    return Plain.subtrees(self, tree)[-50:]


@mistake("kernel/far-points", "the kernel ends at 6 bandwidths")
def kernel_weight(self, distance, bandwidth):
    return Plain.kernel_weight(self, distance, bandwidth) * (abs(distance) <= 6 * bandwidth)


@mistake("numeric_split/600-distinct-values", "at most 256 cuts are tried")
def thresholds(self, x, gaps):
    gaps = list(gaps)
    return Plain.thresholds(self, x, gaps[:: len(gaps) // 256 + 1])


@mistake("select/twenty-predictors", "only the first ten predictors are paired")
def op_select(self, predictors, patterns):
    found = Plain.op_select(self, predictors, patterns)
    return Plain.op_select(self, predictors[:10], patterns) if found["step"] == 6 else found


# Numbers of a fixed width


def as_number(pattern):
    return int(pattern.replace("-", "0").replace("+", "1"), 2)


def kept_as(narrow, pattern):
    bits = f"{narrow(as_number(pattern)):0{len(pattern)}b}"[-len(pattern) :]
    return bits.replace("0", "-").replace("1", "+")


WIDTHS = {
    "31 bits": lambda number: number % 2**31,
    "32 bits": lambda number: number % 2**32,
    "a double": lambda number: int(float(number)),
    "64 bits": lambda number: number % 2**64,
}


def cross_table_with(narrow):
    def cross_table(self, xs, groups, patterns):
        return Plain.cross_table(self, xs, groups, [narrow(as_number(z)) for z in patterns])

    return {"cross_table": cross_table}


def search_with(narrow, procedure):
    def search(self, *arguments):
        self.fit.patterns = {case: kept_as(narrow, z) for case, z in self.fit.patterns.items()}
        return getattr(Plain, procedure)(self, *arguments)

    return {procedure: search}


for d, (width, narrow) in zip((32, 33, 55, 65), WIDTHS.items(), strict=True):
    register(
        f"select/{d}-signs", f"a table's patterns are kept in {width}", cross_table_with(narrow)
    )
    name = "fifty-responses" if d < 50 else "eighty-signs"
    for step, procedure in (
        ("categorical_split", "search_categorical"),
        ("pair_split", "search_pair"),
    ):
        description = f"the classes of {procedure} are kept in {width}"
        register(f"{step}/{name}", description, search_with(narrow, procedure))


def decide_with(kept):
    def decide(self, cases, fit, n_training):
        fit.patterns = {case: z[kept].ljust(len(z), "-") for case, z in fit.patterns.items()}
        return Plain.decide(self, cases, fit, n_training)

    return {"decide": decide}


for name, bits in (("fifty-responses", 32), ("eighty-signs", 64)):
    for end, kept in (("first", slice(bits)), ("last", slice(-bits, None))):
        register(f"grow/{name}", f"a node keeps the {end} {bits} signs", decide_with(kept))


@mistake("groups/30-responses", "2^(d+2) is a shift in 32 bits")
def has_four_groups(self, values, d):
    return len(values) >= 5 << (d + 2) % 32


@mistake("groups/62-responses", "2^(d+2) is a shift in 64 bits")
def has_four_groups(self, values, d):
    return len(values) >= 5 << (d + 2) % 64


def set_split_with(bits):
    def set_split(self, x, chosen):
        every = self.categories(x)
        mask = {every.index(category) % bits for category in chosen}
        return Plain.set_split(self, x, [c for k, c in enumerate(every) if k % bits in mask])

    return {"set_split": set_split}


for name, bits in (
    ("40-categories-merged", 32),
    ("100-categories-two-classes", 64),
    ("100-categories-merged", 64),
    ("70-categories-discriminant", 64),
):
    register(f"categorical_split/{name}", f"a set is kept in {bits} bits", set_split_with(bits))


def merged_in_a_pair(self, x1, x2, n_training):
    def ordered(x, cases, pattern):
        if len(self.categories(x)) > 20:
            return self.subsets(x, self.merged(x))
        return Plain.ordered(self, x, cases, pattern)

    self.ordered = ordered
    return Plain.search_pair(self, x1, x2, n_training)


for name in ("mixed", "categorical"):
    register(
        f"pair_split/{name}-36-categories",
        "a pair merges as A.1 does",
        {"search_pair": merged_in_a_pair},
    )


@mistake("grow/fifty-levels", "growth ends where node numbers leave 32 bits")
def stops(self, cases, fit, depth):
    return Plain.stops(self, cases, fit, depth) or depth >= 31


@mistake("folds/1000-cases", "digests are compared by their first 32 bits")
def digest(self, case):
    return Plain.digest(self, case)[:8]


@mistake("folds/largest-seed", "the seed is kept in 32 bits")
def shuffled(self, n):
    self.seed = (self.seed + 2**31) % 2**32 - 2**31
    return Plain.shuffled(self, n)


@mistake(
    "table_test/moments-one-case-against-three-equal-columns",
    "the variance is worked out in floats",
)
def moments(self, rows, columns):
    return Plain.moments(self, rows, columns, float)


@mistake("pair_split/a-hundred-cuts", "100/N is rounded before it is multiplied by n")
def number_of_cuts(self, n, n_training):
    return min(max(math.floor(n * min(100 / n_training, 1)), 9), n - 2 * self.min_leaf + 1)


@mistake("pair_split/58-of-200-cases", "n/N is rounded before it is multiplied by 100")
def number_of_cuts(self, n, n_training):
    return min(max(math.floor(n / n_training * 100), 9), n - 2 * self.min_leaf + 1)


@mistake("pair_split/cut-on-a-whole-number", "j/(q + 1) is rounded before it is multiplied")
def cut_numbers(self, n, q):
    m = self.min_leaf
    return [m + math.floor(j / (q + 1) * (n - 2 * m)) for j in range(1, q + 1)]


@mistake("numeric_split/decimal-midpoint", "the midpoint is taken in binary")
def threshold_in(self, lower, upper):
    middle = lower / 2 + upper / 2
    return middle if middle < upper else lower


# Keys joined as text


def joined_names(self, pair, between):
    if any(x["type"] == "numeric" for x in pair):
        return Plain.pair_cells(self, pair)
    return [f"{u}{between}{v}" for u, v in zip(*(x["values"] for x in pair), strict=True)]


for between in ("", "|", ".", "\x1f"):
    register(
        "select/names-alike-when-joined",
        f"a cell is two categories joined by {between!r}",
        {"pair_cells": lambda self, pair, between=between: joined_names(self, pair, between)},
    )


@mistake("select/12-by-12-cells", "a cell is the digits of two group numbers")
def pair_cells(self, pair):
    return [f"{i}{j}" for i, j in Plain.pair_cells(self, pair)]


@mistake("select/2-by-100-cells", "a cell is 64 i + j")
def pair_cells(self, pair):
    return [64 * i + j for i, j in Plain.pair_cells(self, pair)]


def groups_by(key):
    def grouped(self, x, cuts_of):
        if x["type"] == "categorical":
            x = x | {"values": [key(value) for value in x["values"]]}
        return Plain.grouped(self, x, cuts_of)

    return {"grouped": grouped}


def missing_if(text, value):
    return None if value == text else value


for text in ("", "null", "NA"):
    register("groups/odd-categories", f"{text!r} is missing", groups_by(partial(missing_if, text)))


def sorted_by(key):
    def categories(self, x):
        return sorted(set(present(self.values(x))), key=key) + [None] * (None in self.values(x))

    return {"categories": categories}


for name, description, key in (
    ("beyond-utf-16", "in UTF-16", lambda category: category.encode("utf-16-be")),
    ("capital-before-small", "by a locale", str.casefold),
    ("ten-before-nine", "as an object's keys", lambda c: (int(c) if c.isdigit() else math.inf, c)),
):
    register(f"categorical_split/sides-{name}", f"categories sort {description}", sorted_by(key))


# Zero as false


@mistake("curve_signs/no-rounds-asked-for", "0 rounds are taken for no setting")
def robustness_rounds(self, values):
    self.lowess_iterations = self.lowess_iterations or None
    return Plain.robustness_rounds(self, values)


@mistake("grow/max-depth-zero", "a max_depth of 0 is taken for no setting")
def stops(self, cases, fit, depth):
    self.max_depth = self.max_depth or 30
    return Plain.stops(self, cases, fit, depth)
