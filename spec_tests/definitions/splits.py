"""Every split search by brute force: list the candidates, and measure the children of each.

A column is a dict from each of the node's cases to its value. Text is categorical.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from statistics import fmean

from spec_tests.definitions.discriminant import discriminant_coordinate
from spec_tests.definitions.selection import is_categorical
from spec_tests.definitions.ties import first_least, observed, tolerance


class UndeterminedError(Exception):
    """The readings allow more than one answer here."""


@dataclass(frozen=True)
class Rule:
    variable: str
    left: frozenset
    """The node's cases that go left."""
    others_left: bool
    """The side of a missing number, or of a category that the node never saw."""
    threshold: float | None = None


@dataclass
class Found:
    procedure: str
    rule: Rule
    gain: float
    other_gains: list


def squared_error(errors):
    """About the mean of each response, or of each time interval (reading `curve-split`)."""
    by_response = defaultdict(list)
    for pairs in errors:
        for response, error in pairs:
            by_response[response].append(error)
    means = {response: fmean(values) for response, values in by_response.items()}
    return sum((e - means[response]) ** 2 for response, es in by_response.items() for e in es)


def gini(patterns):
    """Weighted by the number of cases."""
    n = len(patterns)
    return n * (1 - sum((count / n) ** 2 for count in Counter(patterns).values()))


def find_split(xs, fit, options, n_training):
    """The split on the one or two columns of `xs`, or None."""
    numeric = [name for name in xs if not is_categorical(xs[name])]
    categorical = [name for name in xs if is_categorical(xs[name])]
    by_patterns = options.set_criterion == "patterns" and (len(xs) == 2 or not numeric)
    search = Search(xs, fit, by_patterns, options.min_leaf, n_training)
    procedure = {
        (1, 0): search.midpoints,
        (0, 1): search.a1,
        (2, 0): search.a2,
        (1, 1): search.a3,
        (0, 2): search.a4,
    }[len(numeric), len(categorical)]
    name, scored = procedure(*numeric, *categorical)
    if not scored:
        return None
    gains = [search.impurity(search.cases) - score for _, score in scored]
    position = search.best(scored)
    return Found(name, scored[position][0], gains.pop(position), gains)


def subsets(items):
    """Proper subsets with the first item, counted in binary with the second as the lowest digit."""
    first, *others = items
    return [
        [first, *(item for item, digit in zip(others, reversed(digits), strict=True) if digit)]
        for digits in product((0, 1), repeat=len(others))
        if not all(digits)
    ]


def prefixes(order):
    return [order[:length] for length in range(1, len(order))]


class Search:
    """A procedure returns its name, and each admissible rule with the impurity it leaves."""

    def __init__(self, xs, fit, by_patterns, min_leaf, n_training):
        self.xs, self.patterns, self.min_leaf = xs, fit.patterns, min_leaf
        self.cases, self.n_training = frozenset(fit.patterns), n_training
        self.classes = sorted(set(fit.patterns.values()), key=lambda p: p.replace("-", " "))
        measure, values = (gini, fit.patterns) if by_patterns else (squared_error, fit.errors)
        self.impurity = cache(lambda cases: measure([values[case] for case in cases]))
        self.slack = 1e-10 * (self.impurity(self.cases) if by_patterns else fit.cost)

    # Candidates

    def numeric_rules(self, name, thresholds):
        """Reading `numeric-missing`: the thresholds, then missing against non-missing."""
        x = self.xs[name]
        values = observed(x.values())
        missing = frozenset(case for case in x if x[case] is None)
        rules = []
        for c in thresholds:
            mean_is_left = fmean(values) <= c + tolerance(values)
            below = frozenset(case for case in self.cases - missing if x[case] <= c)
            rules.append(Rule(name, below | missing if mean_is_left else below, mean_is_left, c))
        return [*rules, Rule(name, missing, True)]

    def restricted_rules(self, name):
        """Equation 2.4 of Loh (2009); reading `pair-cuts`."""
        values, n, m0 = observed(self.xs[name].values()), len(self.cases), self.min_leaf
        f = min(Fraction(100, self.n_training), 1)
        q = min(max(math.floor(f * n), 9), n - 2 * m0 + 1)
        order_statistics = sorted(values + [fmean(values)] * (n - len(values)))
        thresholds = set()
        for j in range(1, q + 1):
            number = m0 + math.floor(Fraction(j * (n - 2 * m0), q + 1))
            cut = order_statistics[number - 1] + tolerance(values)
            if above := [value for value in values if value > cut]:
                thresholds.add((max(value for value in values if value <= cut) + min(above)) / 2)
        return self.numeric_rules(name, sorted(thresholds))

    def categories(self, name):
        values = set(self.xs[name].values())
        return sorted(observed(values)) + [None] * (None in values)

    def set_rules(self, name, sets):
        """Readings `category-sides` and `unseen-category`."""
        x, first = self.xs[name], self.categories(name)[0]
        lefts = [frozenset(i for i in x if (x[i] in one) == (first in one)) for one in sets]
        return [Rule(name, left, len(left) >= len(x) - len(left)) for left in lefts]

    def every_subset(self, name):
        return self.set_rules(name, subsets(self.categories(name)))

    def majority(self, cases):
        return max(self.classes, key=[self.patterns[case] for case in cases].count)

    def ordered_by_class(self, name, cases, pattern=None):
        """By the share of a pattern among `cases`, their majority class unless one is given."""
        pattern = pattern or self.majority(cases)

        def share(category):
            members = [self.patterns[case] for case in cases if self.xs[name][case] == category]
            return members.count(pattern) / len(members) if members else math.inf

        return self.set_rules(name, prefixes(sorted(self.categories(name), key=share)))

    # Scores

    def scored(self, cases, rules, measure):
        return [
            (rule, measure(cases & rule.left) + measure(cases - rule.left))
            for rule in rules
            if min(len(cases & rule.left), len(cases - rule.left)) >= self.min_leaf
        ]

    def one_level(self, rules):
        return self.scored(self.cases, rules, self.impurity)

    def two_levels(self, rules, rules_in_child):
        def after_second_split(child):
            scored = self.scored(child, rules_in_child(child), self.impurity)
            return min((score for _, score in scored), default=self.impurity(child))

        return self.scored(self.cases, rules, after_second_split)

    def best(self, scored):
        return first_least([score for _, score in scored], self.slack)

    # Procedures

    def midpoints(self, name):
        distinct = sorted(set(observed(self.xs[name].values())))
        thresholds = [(lower + upper) / 2 for lower, upper in pairwise(distinct)]
        return "midpoints", self.one_level(self.numeric_rules(name, thresholds))

    def a1(self, name):
        k, j = len(self.categories(name)), len(self.classes)
        if k <= 11:
            return "A.1 every subset", self.one_level(self.every_subset(name))
        if j <= 2:
            return "A.1 ordered by a class", self.one_level(self.ordered_by_class(name, self.cases))
        if j <= 11 and k > 20:
            return "A.1 merged by majority class", self.one_level(self.merged(name))
        return "A.1 discriminant order", self.one_level(self.discriminant_order(name))

    def merged(self, name):
        x = self.xs[name]
        class_of = {c: self.majority([i for i in x if x[i] == c]) for c in self.categories(name)}
        sets = subsets([pattern for pattern in self.classes if pattern in class_of.values()])
        return self.set_rules(name, [[c for c in class_of if class_of[c] in one] for one in sets])

    def discriminant_order(self, name):
        categories = self.categories(name)
        scores, eigenvalues = discriminant_coordinate(
            list(self.xs[name].values()), list(self.patterns.values()), categories
        )
        if eigenvalues[0] - eigenvalues[1] < 1e-6:
            raise UndeterminedError("the first two discriminant coordinates separate equally well")
        lower = [sum(other < score - 1e-8 for other in scores) for score in scores]
        order = sorted(categories, key=dict(zip(categories, lower, strict=True)).get)
        return self.set_rules(name, prefixes(order))

    def a2(self, x1, x2):
        cuts1, cuts2 = self.restricted_rules(x1), self.restricted_rules(x2)
        x1_first = self.two_levels(cuts1, lambda child: cuts2)
        return "A.2", x1_first + self.two_levels(cuts2, lambda child: cuts1)

    def a3(self, x1, x2):
        cuts = self.restricted_rules(x1)
        scored = self.two_levels(cuts, lambda child: self.ordered_by_class(x2, child))
        children = [self.cases]  # with no admissible c*, the node itself gives the order
        if scored:
            c_star, _ = scored[self.best(scored)]
            children = [c_star.left, self.cases - c_star.left]
        for child in children:
            scored += self.two_levels(self.ordered_by_class(x2, child), lambda _: cuts)
        return "A.3", scored

    def a4(self, x1, x2):
        two_classes, majority = len(self.classes) <= 2, self.majority(self.cases)

        def rules(name, cases, most_for_every_subset):
            if len(self.categories(name)) <= most_for_every_subset:
                return self.every_subset(name)
            return self.ordered_by_class(name, cases, majority)

        def in_turn(first, second):
            return self.two_levels(
                rules(first, self.cases, 11 if two_classes else 5),
                lambda child: rules(second, child, 11 if two_classes else 0),
            )

        return "A.4", in_turn(x1, x2) + in_turn(x2, x1)
