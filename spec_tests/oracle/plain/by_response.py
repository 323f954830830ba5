"""The extension `method="by_response"`, written from docs/by-response.md."""

import math

import numpy as np

from spec_tests.oracle.plain.trees import Trees


class ByResponse(Trees):
    least_cases, no_axis, eigenvalue_tie = 4, 1e-10, 1e-6

    def response_sign(self, value, centre, slack):
        return "?" if value is None else super().response_sign(value, centre, slack)

    def interval_sign(self, residuals):
        is_tied = 2 * sum(e > 0 for e in residuals) == len(residuals)
        has_none = not residuals or (is_tied and self.interval_tie == 0)
        return "?" if has_none else super().interval_sign(residuals)

    def divisor(self, d, predictors):
        return super().divisor(1, predictors)

    def main_groups(self, x, d):
        return super().main_groups(x, 1)

    def observed_signs(self, signs):
        return {case: sign == "+" for case, sign in enumerate(signs) if sign != "?"}

    def is_tested(self, z):
        return len(z) >= self.least_cases and len(set(z.values())) == 2

    def correlation(self, first, second):
        c, d = (
            {case: sign - sum(z.values()) / len(z) for case, sign in z.items()}
            for z in (first, second)
        )
        squares = sum(e * e for e in c.values()) * sum(e * e for e in d.values())
        return sum(c[case] * d.get(case, 0) for case in c) / math.sqrt(squares)

    def tested(self, xs, groups, patterns):
        every = map(self.observed_signs, zip(*patterns, strict=True))
        zs = [z for z in every if self.is_tested(z)]
        tables = [self.cross_table(xs, [groups[i] for i in z], [*z.values()]) for z in zs]
        tests = list(map(self.op_table_test, tables))
        moments = [
            self.moments(list(map(sum, table)), list(map(sum, zip(*table, strict=True))))
            for table in tables
        ]
        spreads = [(z, math.sqrt(v)) for z, (_, v) in zip(zs, moments, strict=True)]
        variance = sum(self.correlation(y, z) ** 2 * s * t for y, s in spreads for z, t in spreads)
        statistic = sum(test["statistic"] for test in tests)
        return {
            "variables": [x["name"] for x in xs],
            "statistic": statistic,
            "df": sum(test["df"] for test in tests),
            "log_p": self.scaled_tail(statistic, sum(e for e, _ in moments), variance),
        }

    def set_impurity(self):
        return self.squared_error

    def category_weights(self, members):
        return np.array([len(cases) for cases in members])

    def centred_means(self, members, sizes):
        """A row for each category, and a column for each response that has a value."""
        residuals = [[pair for i in cases for pair in self.fit.residuals[i]] for cases in members]
        columns = []
        for response in sorted({k for pairs in residuals for k, _ in pairs}):
            its = [[e for k, e in pairs if k == response] for pairs in residuals]
            has_values = np.array([bool(es) for es in its])
            means = np.array([self.mean(es or [0]) for es in its])
            columns.append((means - np.average(means, weights=sizes * has_values)) * has_values)
        return np.array(columns).T

    def principal_scores(self, members):
        """By singular values, where the definition has the eigenvalues of their square."""
        sizes = self.category_weights(members)
        means = self.centred_means(members, sizes)
        if not means.size:
            return np.zeros(len(members))
        _, roots, axes = np.linalg.svd(means * np.sqrt(sizes)[:, None], full_matrices=False)
        if (largest := roots[0] ** 2) <= self.no_axis * self.fit.impurity:
            return np.zeros(len(members))
        first_axes = axes[roots**2 >= (1 - self.eigenvalue_tie) * largest]
        projections = means @ first_axes.T / math.sqrt(largest / sizes.sum())
        return -projections @ self.direction(projections)

    def direction(self, projections):
        leader = next(u for u in projections if np.linalg.norm(u) > 1e-8)
        return leader / np.linalg.norm(leader)

    def own_order(self, x, cases):
        members = {c: its for c in self.categories(x) if (its := self.members(x, c, cases))}
        scores = self.principal_scores(list(members.values()))
        ranks = [sum(scores < score - self.score_tie) for score in scores]
        rank_of = dict(zip(members, ranks, strict=True))
        return self.prefixes(x, lambda category: rank_of.get(category, math.inf))

    def sets_up_to(self, most, x, cases):
        return self.subsets(x) if len(self.categories(x)) <= most else self.own_order(x, cases)

    def category_splits(self, x):
        return self.sets_up_to(self.most_for_subsets, x, self.cases)

    def has_two_classes(self):
        return False
