"""Every candidate split is made, and the impurity of its children worked out afresh."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from spec_tests.oracle.plain.selection import Selection, categories_of
from spec_tests.oracle.plain.signs import present


class Splits(Selection):
    """A search is in the node of `self.cases`, whose fit is `self.fit`."""

    def goes_left(self, split, value):
        if split["type"] == "missing":
            return value is None
        if split["type"] == "threshold" and value is not None:
            return value <= split["threshold"]
        if value in split.get("left_categories", []) + split.get("right_categories", []):
            return value in split["left_categories"]
        return split["others"] == "left"

    def children(self, split, cases):
        values = self.columns[split["variable"]]
        sides = [self.goes_left(split, values[case]) for case in cases]
        return [
            [c for c, side in zip(cases, sides, strict=True) if side is s] for s in (True, False)
        ]

    def values(self, x):
        return [x["values"][case] for case in self.cases]

    def squared_error(self, cases):
        by_response = defaultdict(list)
        for case in cases:
            for response, residual in self.fit.residuals[case]:
                by_response[response].append(residual)
        return sum(sum(e * e for e in es) - sum(es) ** 2 / len(es) for es in by_response.values())

    def gini(self, cases):
        counts = Counter(self.fit.patterns[case] for case in cases)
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

    def best(self, scored, impurity):
        enough = max(gain for _, gain in scored) - 1e-10 * impurity(self.cases)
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
        middle = lower / 2 + upper / 2
        return middle if middle < upper else lower

    def imputed(self, values):
        return 2 * self.mean([value / 2 for value in values])

    def missing_splits(self, x):
        return [{"type": "missing", "variable": x["name"]}] * (None in self.values(x))

    def thresholds(self, x, gaps):
        among = present(self.values(x))
        centre, splits = self.imputed(among), []
        for threshold in (self.threshold_in(*gap) for gap in gaps):
            others = "right" if self.above(centre, threshold, among) else "left"
            rule = {"variable": x["name"], "threshold": threshold, "others": others}
            splits.append({"type": "threshold", **rule})
        return splits + self.missing_splits(x)

    def search_numeric(self, x):
        splits = self.thresholds(x, pairwise(sorted(set(present(self.values(x))))))
        scored = self.gains(splits, self.cases, self.squared_error)
        return self.search_result(scored, self.squared_error)

    def set_split(self, x, chosen):
        every = categories_of(self.values(x))
        left = [c for c in every if (c in chosen) == (every[0] in chosen)]
        sets = {"left_categories": left, "right_categories": [c for c in every if c not in left]}
        return {"type": "categories", "variable": x["name"], **sets, "others": "left"}

    def subsets(self, x, blocks=None):
        first, *rest = blocks or [[c] for c in categories_of(self.values(x))]
        return [
            self.set_split(x, first + [c for j, b in enumerate(rest) if k >> j & 1 for c in b])
            for k in range(2 ** len(rest) - 1)
        ]

    def prefixes(self, x, key):
        order = sorted(categories_of(self.values(x)), key=key)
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

    def discriminant_order(self, x):
        """Linear discriminant analysis of the dummies, on the axes of their covariance matrix."""
        every = categories_of(self.values(x))
        dummies = np.array([[value == c for c in every] for value in self.values(x)], float)
        variances, axes = np.linalg.eigh(np.cov(dummies.T))
        sphering = axes[:, variances > 1e-12] / np.sqrt(variances[variances > 1e-12])
        scores = (dummies - dummies.mean(0)) @ sphering
        labels = np.array([self.fit.patterns[case] for case in self.cases])
        class_means = np.array([scores[labels == label].mean(0) for label in labels])
        coordinate = sphering @ np.linalg.eigh(class_means.T @ class_means)[1][:, -1]
        coordinate -= (dummies @ coordinate).mean()
        coordinate *= -np.sign(coordinate[abs(coordinate) > 1e-9][0])
        return self.prefixes(x, lambda c: round(coordinate[every.index(c)], 9))

    def category_splits(self, x):
        every, classes = categories_of(self.values(x)), self.classes()
        if len(every) <= 11:
            return self.subsets(x)
        if len(classes) <= 2:
            return self.ordered(x, self.cases, self.majority(self.cases))
        if len(classes) <= 11 and len(every) > 20:
            majority = {c: self.majority(self.members(x, c, self.cases)) for c in every}
            blocks = [[c for c in every if majority[c] == label] for label in classes]
            return self.subsets(x, [block for block in blocks if block])
        return self.discriminant_order(x)

    def search_categorical(self, x):
        scored = self.gains(self.category_splits(x), self.cases, self.set_impurity())
        return self.search_result(scored, self.set_impurity())

    def number_of_cuts(self, n, n_training):
        return min(max(min(100 * n // n_training, n), 9), n - 2 * self.min_leaf + 1)

    def restricted(self, x, n_training):
        values, m = self.values(x), self.min_leaf
        among, n = present(values), len(values)
        ranked = sorted(among + [self.imputed(among)] * (n - len(among)))
        q = self.number_of_cuts(n, n_training)
        marks = {ranked[m + j * (n - 2 * m) // (q + 1) - 1] for j in range(1, q + 1)}
        gaps = pairwise(sorted(set(among)))
        return self.thresholds(x, [(a, b) for a, b in gaps if any(a <= c < b for c in marks)])

    def two_levels(self, first, below):
        return self.gains(first, self.cases, self.set_impurity(), below)

    def both_ways(self, x1, x2):
        return [(x1, x2), (x2, x1)]

    def numeric_pair(self, x1, x2, n_training):
        ways = self.both_ways(self.restricted(x1, n_training), self.restricted(x2, n_training))
        return [s for first, second in ways for s in self.two_levels(first, lambda _, b=second: b)]

    def mixed_pair(self, number, category, n_training):
        def ordered_in(cases):
            return self.ordered(category, cases, self.majority(cases))

        cuts = self.restricted(number, n_training)
        scored, sides = self.two_levels(cuts, ordered_in), [self.cases]
        if scored:
            sides = self.children(self.best(scored, self.set_impurity())[0], self.cases)
        return scored + [
            s for side in sides for s in self.two_levels(ordered_in(side), lambda _: cuts)
        ]

    def level_splits(self, x, cases, most_for_subsets):
        most = 11 if len(self.classes()) <= 2 else most_for_subsets
        if len(set(self.values(x))) <= most:
            return self.subsets(x)
        return self.ordered(x, cases, self.majority(self.cases))

    def categorical_pair(self, x1, x2):
        scored = []
        for first, second in self.both_ways(x1, x2):
            splits = self.level_splits(first, self.cases, 5)
            scored += self.two_levels(
                splits, lambda child, x=second: self.level_splits(x, child, 0)
            )
        return scored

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
        self.cases, self.fit, self.columns = cases, fit, {x["name"]: x["values"] for x in xs}
        if len(xs) == 2:
            return self.search_pair(*xs, n_training)
        if xs[0]["type"] == "numeric":
            return self.search_numeric(xs[0])
        return self.search_categorical(xs[0])

    def op_pair_split(self, predictors, n_training, **targets):
        cases = self.load(**targets)
        return self.search(predictors, cases, self.node_fit(cases), n_training)

    def op_numeric_split(self, predictor, **targets):
        return self.op_pair_split([predictor], None, **targets)

    op_categorical_split = op_numeric_split
