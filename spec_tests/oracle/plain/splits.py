"""Every candidate split is made, and the impurity of its children worked out afresh."""

from collections import Counter, defaultdict
from decimal import Decimal
from functools import partial
from itertools import pairwise

import numpy as np

from spec_tests.oracle.plain.selection import Selection
from spec_tests.oracle.plain.signs import present


class Splits(Selection):
    """A search is in the node of `self.cases`, whose fit is `self.fit`."""

    gain_tie, score_tie = 1e-10, 1e-8
    most_for_subsets, most_classes_to_order = 11, 2
    most_classes_to_merge, most_unmerged = 11, 20
    least_cuts, cuts_in_the_root = 9, 100
    most_for_subsets_first, most_for_subsets_below = 5, 0
    most_with_two_classes_first = most_with_two_classes_below = 11

    def goes_left(self, split, value):
        if split["type"] == "missing":
            return value is None
        if split["type"] == "threshold" and value is not None:
            return value <= split["threshold"]
        if value in split.get("left_categories", ()):
            return True
        if value in split.get("right_categories", ()):
            return False
        return split["others"] == "left"

    def children(self, split, cases):
        values, left, right = self.columns[split["variable"]], [], []
        for case in cases:
            (left if self.goes_left(split, values[case]) else right).append(case)
        return [left, right]

    def values(self, x):
        return [x["values"][case] for case in self.cases]

    def categories(self, x):
        return self.categories_of(self.values(x))

    def squared_error(self, cases):
        by_response = defaultdict(list)
        for case in cases:
            for response, residual in self.fit.residuals[case]:
                by_response[response].append(residual)
        return sum(sum(e * e for e in es) - sum(es) ** 2 / len(es) for es in by_response.values())

    def gini(self, cases):
        counts = Counter(map(self.fit.patterns.get, cases))
        return len(cases) * (1 - sum((count / len(cases)) ** 2 for count in counts.values()))

    def set_impurity(self):
        return self.gini if self.set_criterion == "patterns" else self.squared_error

    def admissible(self, children):
        return min(map(len, children)) >= self.min_leaf

    def gains(self, splits, cases, impurity, below=None):
        """Each admissible split with its gain. `below` gives the splits to try in a child."""
        scored, whole = [], impurity(cases)
        for split in splits:
            if self.admissible(children := self.children(split, cases)):
                gain = whole - sum(map(impurity, children))
                if below:
                    gain += sum(
                        self.gain_below(below(child), child, impurity) for child in children
                    )
                scored.append((split, gain))
        return scored

    def gain_below(self, splits, child, impurity):
        return max([0, *(gain for _, gain in self.gains(splits, child, impurity))])

    def node_impurity(self, impurity):
        return self.gini(self.cases) if impurity == self.gini else self.fit.impurity

    def best(self, scored, impurity):
        enough = max(gain for _, gain in scored) - self.gain_tie * self.node_impurity(impurity)
        return next((split, gain) for split, gain in scored if gain >= enough)

    def search_result(self, scored, impurity):
        if not scored:
            return {"split": None}
        split, gain = self.best(scored, impurity)
        sizes = list(map(len, self.children(split, self.cases)))
        if split["type"] == "categories":
            split = split | {"others": self.unseen_side(*sizes)}
        return {"split": split, "sizes": sizes, "gain": gain}

    def unseen_side(self, n_left, n_right):
        return "left" if n_left >= n_right else "right"

    def threshold_in(self, lower, upper):
        middle = float((Decimal(repr(lower)) + Decimal(repr(upper))) / 2)
        return middle if middle < upper else lower

    def imputed(self, values):
        return 2 * self.mean([value / 2 for value in values])

    def missing_splits(self, x):
        return [{"type": "missing", "variable": x["name"]}] * (None in self.values(x))

    def thresholds(self, x, gaps):
        among = present(self.values(x))
        centre, slack, splits = self.imputed(among), self.slack(among), []
        for threshold in (self.threshold_in(*gap) for gap in gaps):
            others = "right" if self.above(centre, threshold, slack) else "left"
            rule = {"variable": x["name"], "threshold": threshold, "others": others}
            splits.append({"type": "threshold", **rule})
        return splits + self.missing_splits(x)

    def search_numeric(self, x):
        splits = self.thresholds(x, pairwise(sorted(set(present(self.values(x))))))
        scored = self.gains(splits, self.cases, self.squared_error)
        return self.search_result(scored, self.squared_error)

    def set_split(self, x, chosen):
        every = self.categories(x)
        left = [c for c in every if (c in chosen) == (every[0] in chosen)]
        sets = {"left_categories": left, "right_categories": [c for c in every if c not in left]}
        return {"type": "categories", "variable": x["name"], **sets, "others": "left"}

    def subsets(self, x, blocks=None):
        first, *rest = blocks or [[c] for c in self.categories(x)]
        return [
            self.set_split(x, first + [c for j, b in enumerate(rest) if k >> j & 1 for c in b])
            for k in range(2 ** len(rest) - 1)
        ]

    def prefixes(self, x, key):
        order = sorted(self.categories(x), key=key)
        return [self.set_split(x, order[:k]) for k in range(1, len(order))]

    def classes(self):
        return sorted(set(self.fit.patterns.values()), reverse=True)  # - before +

    def majority(self, cases):
        return max(self.classes(), key=[self.fit.patterns[case] for case in cases].count)

    def members(self, x, category, cases):
        return [case for case in cases if x["values"][case] == category]

    def ordered(self, x, cases, pattern):
        def share(category):
            its = [self.fit.patterns[case] for case in self.members(x, category, cases)]
            return its.count(pattern) / len(its) if its else 2

        return self.prefixes(x, share)

    def start(self, k):
        return np.sin(np.arange(1, k + 1) ** 2)

    def discriminant_axes(self, x):
        """Linear discriminant analysis of the dummies, on the axes of their covariance matrix.

        It gives the dummies, the eigenvalues from the largest, and the scores on each axis.
        """
        every = self.categories(x)
        dummies = np.array([[value == c for c in every] for value in self.values(x)], float)
        variances, axes = np.linalg.eigh(np.cov(dummies.T, bias=True))
        sphering = axes[:, variances > 1e-12] / np.sqrt(variances[variances > 1e-12])
        sphered = (np.eye(len(every)) - dummies.mean(0)) @ sphering
        labels, scores = np.array([self.fit.patterns[c] for c in self.cases]), dummies @ sphered
        class_means = np.array([scores[labels == label].mean(0) for label in labels])
        eigenvalues, axes = np.linalg.eigh(class_means.T @ class_means / len(labels))
        return dummies, eigenvalues[::-1], sphered @ axes[:, ::-1]

    def surviving(self, eigenvalues):
        """What reciprocal averaging leaves of each axis, in the limit."""
        return eigenvalues > eigenvalues[0] - 1e-12

    def oriented(self, coordinate):
        return coordinate * -np.sign(coordinate[abs(coordinate) > 1e-9][0])

    def discriminant_order(self, x):
        dummies, eigenvalues, axes = self.discriminant_axes(x)
        if eigenvalues[0] < 1e-12:
            return []
        in_start = (dummies @ self.start(len(axes))) @ (dummies @ axes)
        coordinate = axes @ (in_start * self.surviving(eigenvalues))
        return self.cuts_along(x, self.oriented(coordinate / (dummies @ coordinate).std()))

    def cuts_along(self, x, coordinate):
        scores = dict(zip(self.categories(x), coordinate, strict=True))
        return [
            self.set_split(x, [c for c in scores if scores[c] <= lower])
            for lower, upper in pairwise(sorted(coordinate))
            if upper - lower > self.score_tie
        ]

    def merged(self, x):
        majority = {c: self.majority(self.members(x, c, self.cases)) for c in self.categories(x)}
        blocks = [[c for c in majority if majority[c] == label] for label in self.classes()]
        return [block for block in blocks if block]

    def number_of_categories(self, x):
        return len(self.categories(x))

    def number_of_classes(self):
        return len(self.classes())

    def category_splits(self, x):
        k, j = self.number_of_categories(x), self.number_of_classes()
        if k <= self.most_for_subsets:
            return self.subsets(x)
        if j <= self.most_classes_to_order:
            return self.ordered(x, self.cases, self.majority(self.cases))
        if j <= self.most_classes_to_merge and k > self.most_unmerged:
            return self.subsets(x, self.merged(x))
        return self.discriminant_order(x)

    def search_categorical(self, x):
        scored = self.gains(self.category_splits(x), self.cases, self.set_impurity())
        return self.search_result(scored, self.set_impurity())

    def number_of_cuts(self, n, n_training):
        in_proportion = min(self.cuts_in_the_root * n // n_training, n)
        return min(max(in_proportion, self.least_cuts), n - 2 * self.min_leaf + 1)

    def cut_numbers(self, n, q):
        m = self.min_leaf
        return [m + j * (n - 2 * m) // (q + 1) for j in range(1, q + 1)]

    def restricted(self, x, n_training):
        among, n = present(self.values(x)), len(self.cases)
        ranked = sorted(among + [self.imputed(among) + self.slack(among)] * (n - len(among)))
        marks = {ranked[k - 1] for k in self.cut_numbers(n, self.number_of_cuts(n, n_training))}
        gaps = pairwise(sorted(set(among)))
        return self.thresholds(x, [(a, b) for a, b in gaps if any(a <= c < b for c in marks)])

    def two_levels(self, first, below):
        return self.gains(first, self.cases, self.set_impurity(), below)

    def both_ways(self, x1, x2):
        return [(x1, x2), (x2, x1)]

    def numeric_pair(self, x1, x2, n_training):
        ways = self.both_ways(self.restricted(x1, n_training), self.restricted(x2, n_training))
        return [s for first, second in ways for s in self.two_levels(first, lambda _, b=second: b)]

    def own_order(self, x, cases):
        return self.ordered(x, cases, self.majority(cases))

    def leading_sides(self, scored):
        """The sets of cases that order the categorical predictor when it leads."""
        if not scored:
            return [self.cases]
        return self.children(self.best(scored, self.set_impurity())[0], self.cases)

    def mixed_pair(self, number, category, n_training):
        cuts = self.restricted(number, n_training)
        scored = self.two_levels(cuts, lambda child: self.own_order(category, child))
        orders = [self.own_order(category, side) for side in self.leading_sides(scored)]
        return scored + [s for order in orders for s in self.two_levels(order, lambda _: cuts)]

    def has_two_classes(self):
        return self.number_of_classes() <= 2

    def sets_up_to(self, most, x, cases):
        if self.number_of_categories(x) <= most:
            return self.subsets(x)
        return self.ordered(x, cases, self.majority(self.cases))

    def first_sets(self, x):
        two = self.has_two_classes()
        most = self.most_with_two_classes_first if two else self.most_for_subsets_first
        return self.sets_up_to(most, x, self.cases)

    def second_sets(self, x, child):
        two = self.has_two_classes()
        most = self.most_with_two_classes_below if two else self.most_for_subsets_below
        return self.sets_up_to(most, x, child)

    def categorical_pair(self, x1, x2):
        return [
            scored
            for first, second in self.both_ways(x1, x2)
            for scored in self.two_levels(self.first_sets(first), partial(self.second_sets, second))
        ]

    def search_pair(self, x1, x2, n_training):
        if x1["type"] != x2["type"]:
            scored = self.mixed_pair(
                *((x1, x2) if x1["type"] == "numeric" else (x2, x1)), n_training
            )
        elif x1["type"] == "numeric":
            scored = self.numeric_pair(x1, x2, n_training)
        else:
            scored = self.categorical_pair(x1, x2)
        return self.search_result(scored, self.set_impurity())

    def search(self, xs, cases, fit, n_training):
        self.cases, self.fit = cases, fit
        if len(xs) == 2:
            return self.search_pair(*xs, n_training)
        if xs[0]["type"] == "numeric":
            return self.search_numeric(xs[0])
        return self.search_categorical(xs[0])

    def op_pair_split(self, predictors, n_training, **targets):
        cases, self.columns = self.load(**targets), {x["name"]: x["values"] for x in predictors}
        return self.search(predictors, cases, self.node_fit(cases), n_training)

    def op_numeric_split(self, predictor, **targets):
        return self.op_pair_split([predictor], None, **targets)

    op_categorical_split = op_numeric_split
