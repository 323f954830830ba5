"""Steps 1 and 2, for means and for curves."""

from collections import Counter
from types import SimpleNamespace

from spec_tests.oracle.plain.statistics import Statistics


def present(values):
    return [value for value in values if value is not None]


def pooled(subjects, field):
    return [number for points in subjects for number in points[field]]


class Signs(Statistics):
    usual_rounds = 3

    def load(self, responses=(), series=()):
        """Fix what the whole sample decides, and return its cases."""
        self.responses, self.series = responses, series
        values = [*map(present, responses), *(pooled(one, "values") for one in series)]
        self.scales = [self.scale(y) if self.normalize else 1 for y in values]
        self.edges = [self.interval_edges(pooled(one, "times")) for one in series]
        self.rounds = [self.robustness_rounds(pooled(one, "values")) for one in series]
        return list(range(len((responses or series)[0])))

    def scale(self, values):
        return self.sd(values) if self.above(max(values), min(values), self.slack(values)) else 1

    def interval_edges(self, times):
        first, last = min(times), max(times)
        return [first + (last - first) * k / self.intervals for k in range(self.intervals + 1)]

    def robustness_rounds(self, values):
        if self.lowess_iterations is not None:
            return self.lowess_iterations
        return 0 if max(Counter(values).values()) >= len(values) / 2 else self.usual_rounds

    def node_fit(self, cases, parent=None):
        """The estimate, and for each case its pattern and its residuals by response or interval."""
        fit = SimpleNamespace(
            estimate=[], patterns=dict.fromkeys(cases, ""), residuals={i: [] for i in cases}
        )
        for k in range(len(self.responses)):
            self.add_mean(fit, k, cases, parent)
        for k in range(len(self.series)):
            self.add_curve(fit, k, cases, parent)
        fit.impurity = sum(e * e for case in cases for _, e in fit.residuals[case])
        return fit

    def response_mean(self, values):
        return self.mean(present(values))

    def response_sign(self, value, centre, slack):
        if value is None:
            return "+" if self.missing_response_sign == 1 else "-"
        return "+" if self.above(value, centre, slack) else "-"

    def inherited(self, parent, k):
        return parent[k]

    def residual(self, k, error, slack):
        return error / self.scales[k] if self.above(abs(error), 0, slack) else 0

    def add_mean(self, fit, k, cases, parent):
        y = [self.responses[k][case] for case in cases]
        among = present(y)
        centre = self.response_mean(y) if among else self.inherited(parent, k)
        fit.estimate.append(centre)
        slack = self.slack(among or [0])
        for case, value in zip(cases, y, strict=True):
            fit.patterns[case] += self.response_sign(value, centre, slack)
            if value is not None:
                fit.residuals[case].append((k, self.residual(k, value - centre, slack)))

    def node_edges(self, k, times):
        return self.edges[k]

    def interval_of(self, time, edges):
        return sum(self.above(time, edge, self.slack(edges)) for edge in edges[1:-1])

    def interval_sign(self, residuals):
        above = sum(e > 0 for e in residuals)
        lead = above - (len(residuals) - above)
        return "+" if residuals and (lead or self.interval_tie) > 0 else "-"

    def smooth(self, k, times, values):
        if self.smoother == "kernel":
            return self.kernel(times, values, self.bandwidth)
        return self.lowess(times, values, self.span, self.rounds[k])

    def add_curve(self, fit, k, cases, parent):
        subjects = [self.series[k][case] for case in cases]
        times, values = pooled(subjects, "times"), pooled(subjects, "values")
        curve = self.smooth(k, times, values) if times else self.inherited(parent, k)
        fit.estimate.append(curve)
        edges, slack = self.node_edges(k, times), self.slack(values or [0])
        fitted = dict(zip(times, self.curve_along(curve, times), strict=True))
        for case, points in zip(cases, subjects, strict=True):
            by_interval = [[] for _ in range(self.intervals)]
            for time, value in zip(points["times"], points["values"], strict=True):
                error = self.residual(k, value - fitted[time], slack)
                by_interval[self.interval_of(time, edges)].append(error)
            fit.patterns[case] += "".join(map(self.interval_sign, by_interval))
            fit.residuals[case] += [((k, j), e) for j, its in enumerate(by_interval) for e in its]

    def op_signs(self, responses):
        fit = self.node_fit(self.load(responses))
        return {
            "means": fit.estimate,
            "patterns": [*fit.patterns.values()],
            "impurity": fit.impurity,
        }

    def op_curve_signs(self, series):
        fit = self.node_fit(self.load(series=series))
        return {"edges": self.edges, "patterns": [*fit.patterns.values()], "impurity": fit.impurity}
