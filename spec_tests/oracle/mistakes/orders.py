"""Mistakes in which sets and cuts are tried, in what order, and at which level of a pair."""

# Several mistakes may replace the same method.
# ruff: noqa: F811

import math

import numpy as np

from spec_tests.oracle.mistakes.registry import mistake, register
from spec_tests.oracle.plain import Plain
from spec_tests.oracle.plain.signs import present


@mistake("categorical_split/no-cut-between-equal-scores", "cuts fall between equal scores too")
def cuts_along(self, x, coordinate):
    return self.prefixes(x, dict(zip(self.categories(x), coordinate.round(9), strict=True)).get)


def linear_start(self, k):
    return np.arange(k)


for name in ("five-blocks", "many-patterns"):
    register(
        f"categorical_split/repeated-eigenvalue-{name}",
        "reciprocal averaging starts from 0, 1, 2, ...",
        {"start": linear_start},
    )


@mistake("categorical_split/repeated-eigenvalue-many-patterns", "sin(k^2) starts at k = 0")
def start(self, k):
    return np.sin(np.arange(k) ** 2)


def other_sign(self, coordinate):
    return -Plain.oriented(self, coordinate)


for name in ("off", "near", "at"):
    register(
        f"categorical_split/sign-of-the-axis-first-category-{name}-zero",
        "the first score that is off zero lies above it",
        {"oriented": other_sign},
    )


@mistake("categorical_split/unequal-categories", "the axis is a principal component of the shares")
def discriminant_order(self, x):
    members = [self.members(x, c, self.cases) for c in self.categories(x)]
    patterns = [[self.fit.patterns[case] for case in its] for its in members]
    shares = np.array([[its.count(z) / len(its) for z in self.classes()] for its in patterns])
    return self.cuts_along(x, np.linalg.svd(shares - shares.mean(0))[0][:, 0])


def plus_first(self, cases):
    return max(self.classes()[::-1], key=[self.fit.patterns[case] for case in cases].count)


for name in ("tie-of-majorities", "tie-of-merged-majorities"):
    register(f"categorical_split/{name}", "+ sorts before -", {"majority": plus_first})


@mistake("pair_split/categorical-tie-of-majorities", "+ sorts before - in A.4")
def categorical_pair(self, x1, x2):
    self.majority = lambda cases: plus_first(self, cases)
    return Plain.categorical_pair(self, x1, x2)


@mistake("categorical_split/equal-shares", "equal shares are in reverse order")
def prefixes(self, x, key):
    order = sorted(self.categories(x), key=key, reverse=True)[::-1]
    return [self.set_split(x, order[:k]) for k in range(1, len(order))]


@mistake("categorical_split/tie-of-prefixes", "the longest prefix is tried first")
def prefixes(self, x, key):
    return Plain.prefixes(self, x, key)[::-1]


@mistake("categorical_split/tie-of-merged-sets", "merged sets go by their first categories")
def merged(self, x):
    return sorted(Plain.merged(self, x), key=lambda block: self.categories(x).index(block[0]))


@mistake("categorical_split/tie-in-binary-order", "the last category is the lowest digit")
def subsets(self, x, blocks=None):
    first, *rest = blocks or [[c] for c in self.categories(x)]
    return Plain.subsets(self, x, [first, *rest[::-1]])


def without_missing(self, x):
    return len(present(self.categories(x)))


for name in ("11-categories-and-missing", "20-categories-and-missing"):
    register(
        f"categorical_split/{name}",
        "missing is not in k",
        {"number_of_categories": without_missing},
    )


@mistake("pair_split/5-categories-and-missing", "missing is not in the k of A.4")
def first_sets(self, x):
    self.most_for_subsets_first = 5 + (None in self.categories(x))
    return Plain.first_sets(self, x)


for j in (2, 5):
    register(
        f"categorical_split/{j}-of-16-patterns-occur",
        "J is 2^d",
        {"number_of_classes": lambda self: 2 ** len(self.classes()[0])},
    )


@mistake("pair_split/twice-min-leaf", "there are at most n - 2m cuts")
def number_of_cuts(self, n, n_training):
    return min(Plain.number_of_cuts(self, n, n_training), n - 2 * self.min_leaf)


@mistake("pair_split/fewer-places-than-nine-cuts", "the cuts go up to order statistic n - m")
def cut_numbers(self, n, q):
    m = self.min_leaf
    return range(m, n - m + 1) if q > n - 2 * m else Plain.cut_numbers(self, n, q)


@mistake("pair_split/ten-cuts", "the places of the cuts are rounded to the nearest")
def cut_numbers(self, n, q):
    m = self.min_leaf
    return [m + round(j * (n - 2 * m) / (q + 1)) for j in range(1, q + 1)]


@mistake("pair_split/no-cut-at-the-lower-end", "j counts from 0")
def cut_numbers(self, n, q):
    return [self.min_leaf] * (q > 0) + Plain.cut_numbers(self, n, q)


@mistake("pair_split/no-cut-at-the-upper-end", "j counts up to q + 1")
def cut_numbers(self, n, q):
    return Plain.cut_numbers(self, n, q) + [n - self.min_leaf] * (0 < q < n - 2 * self.min_leaf)


@mistake("pair_split/two-classes-in-a-child", "A.4 counts the classes of the child")
def second_sets(self, x, child):
    has_two = len({self.fit.patterns[case] for case in child}) <= 2
    return self.sets_up_to(11 * has_two, x, child)


@mistake("pair_split/2-of-4-patterns-occur", "A.4 has two classes only for one response")
def has_two_classes(self):
    return len(self.classes()[0]) == 1


@mistake("pair_split/6-categories-first", "three classes count as two in A.4")
def has_two_classes(self):
    return self.number_of_classes() <= 3


def numeric_pair_with(cuts_below):
    def numeric_pair(self, x1, x2, n_training):
        return [
            scored
            for u, v in self.both_ways(x1, x2)
            for scored in self.two_levels(
                self.restricted(u, n_training),
                lambda child, u=u, v=v: cuts_below(self, u, v, child, n_training),
            )
        ]

    return {"numeric_pair": numeric_pair}


def within(self, child, work):
    """What `work` gives if the child is taken for the node."""
    node, self.cases = self.cases, child
    found = work()
    self.cases = node
    return found


def cuts_of_the_child(self, u, v, child, n_training):
    has_values = present(v["values"][case] for case in child)
    return within(self, child, lambda: self.restricted(v, n_training)) if has_values else []


def mean_of_the_child(self, u, v, child, n_training):
    centre = self.imputed(present(v["values"][case] for case in child) or [0])
    return [
        s | {"others": "left" if centre <= s.get("threshold", 0) else "right"}
        for s in self.restricted(v, n_training)
    ]


def thresholds_only(self, u, v, child, n_training):
    return [split for split in self.restricted(v, n_training) if "threshold" in split]


def either_variable(self, u, v, child, n_training):
    return self.restricted(u, n_training) + self.restricted(v, n_training)


for name, description, cuts_below in (
    ("same-cuts-at-both-levels", "a child has cuts of its own", cuts_of_the_child),
    ("missing-below", "missing values follow the child's mean", mean_of_the_child),
    ("missing-below", "a child is never split on missing", thresholds_only),
    ("other-variable-below", "a child may be split on either variable", either_variable),
):
    register(f"pair_split/{name}", description, numeric_pair_with(cuts_below))


@mistake("pair_split/missing-rank-as-the-mean", "missing values have no rank")
def restricted(self, x, n_training):
    having = [case for case in self.cases if x["values"][case] is not None]
    cuts = within(self, having, lambda: Plain.restricted(self, x, n_training))
    return cuts + self.missing_splits(x)


@mistake("pair_split/missing-count-in-q", "there are no more cuts than values that are present")
def restricted(self, x, n_training):
    most = max(len(present(self.values(x))), 9)
    self.number_of_cuts = lambda *sizes: min(Plain.number_of_cuts(self, *sizes), most)
    return Plain.restricted(self, x, n_training)


@mistake("pair_split/min-leaf-below", "min_leaf holds at the first level only")
def gain_below(self, splits, child, impurity):
    least, self.min_leaf = self.min_leaf, 1
    gain = Plain.gain_below(self, splits, child, impurity)
    self.min_leaf = least
    return gain


for name, description, sides in (
    ("mixed-left-order", "only the right child orders the categories", slice(-1, None)),
    ("mixed-right-order", "only the left child orders the categories", slice(1)),
    ("mixed-tie-of-orders", "the right child's order comes first", slice(None, None, -1)),
):
    register(
        f"pair_split/{name}",
        description,
        {"leading_sides": lambda self, scored, kept=sides: Plain.leading_sides(self, scored)[kept]},
    )


@mistake("pair_split/mixed-missing-is-left", "the missing values are the right child of c")
def leading_sides(self, scored):
    is_on_missing = scored and self.best(scored, self.set_impurity())[0]["type"] == "missing"
    return Plain.leading_sides(self, scored)[:: -1 if is_on_missing else 1]


@mistake("pair_split/missing-tie-with-the-mean", "missing values rank just below the mean")
def restricted(self, x, n_training):
    self.imputed = lambda values: Plain.imputed(self, values) - 2 * self.slack(values)
    return Plain.restricted(self, x, n_training)


@mistake("pair_split/mixed-best-cut", "c is the best cut of one level")
def leading_sides(self, scored):
    splits = [split for split, _ in scored]
    return Plain.leading_sides(self, self.gains(splits, self.cases, self.set_impurity()))


@mistake("pair_split/mixed-two-classes", "A.3 tries every subset of two classes")
def mixed_pair(self, number, category, n_training):
    if self.has_two_classes():
        self.own_order = lambda x, cases: self.subsets(x)
    return Plain.mixed_pair(self, number, category, n_training)


@mistake("pair_split/mixed-order-of-the-node", "without a cut c, every subset is tried")
def leading_sides(self, scored):
    if not scored:
        self.own_order = lambda x, cases: self.subsets(x)
    return Plain.leading_sides(self, scored)


def ordered_with_absent_at(default):
    def ordered(self, x, cases, pattern):
        def share(category):
            its = [self.fit.patterns[case] for case in self.members(x, category, cases)]
            return its.count(pattern) / len(its) if its else default

        return self.prefixes(x, share)

    return {"ordered": ordered}


for share in (-math.inf, 0, 1):
    register(
        "pair_split/mixed-category-absent",
        f"a category that a child lacks has the share {share}",
        ordered_with_absent_at(share),
    )


@mistake("pair_split/categorical-class-of-the-node", "A.4 orders a child by its own majority")
def second_sets(self, x, child):
    return Plain.second_sets(self, x, child) if self.has_two_classes() else self.own_order(x, child)


@mistake("pair_split/categorical-shares-of-the-child", "A.4 orders a child as it does the node")
def second_sets(self, x, child):
    return Plain.second_sets(self, x, self.cases)


@mistake("grow/third-predictor", "only the runner-up is tried next")
def choices(self, selection):
    return list(Plain.choices(self, selection))[:3]


@mistake("grow/next-predictor-by-rank", "the predictors are tried next in column order")
def choices(self, selection):
    tests = selection["main_effects"] if self.try_next_predictor else []
    return [selection["variables"], *(test["variables"] for test in tests)]


@mistake("grow/pair-without-a-split-stops", "a pair without a split yields to step 7")
def choices(self, selection):
    yield from Plain.choices(self, selection)
    yield self.most_significant(selection["main_effects"])["variables"]


@mistake("grow/next-predictor-after-a-pair", "nothing is tried after a pair")
def choices(self, selection):
    return [selection["variables"]] if selection["step"] == 6 else Plain.choices(self, selection)
