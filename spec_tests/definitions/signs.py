"""Steps 1 and 2, for means (section 3) and for curves (section 6).

Both have `fit(cases, inherited)`, which gives a `Fit`, and `loss(estimates, case)`.
"""

from dataclasses import dataclass
from statistics import fmean, stdev

from spec_tests.definitions import smoothers
from spec_tests.definitions.ties import observed, tolerance


@dataclass
class Fit:
    estimates: list
    """A mean for each response, or a curve for each series."""
    patterns: dict
    """For each case, its signs."""
    errors: dict
    """For each case, pairs of a response (or time interval) and a scaled residual."""

    @property
    def cost(self):
        return sum(error**2 for pairs in self.errors.values() for _, error in pairs)


def scale(values, options):
    """Reading `normalize`."""
    return stdev(values) if options.normalize and len(set(values)) > 1 else 1.0


def residual(value, estimate, slack):
    return value - estimate if abs(value - estimate) > slack else 0.0


class Means:
    def __init__(self, responses, options):
        self.columns = list(responses.values())
        self.scales = [scale(observed(y), options) for y in self.columns]
        self.missing_sign = "+" if options.missing_response_sign == 1 else "-"

    def fit(self, cases, inherited=None):
        fit = Fit([], dict.fromkeys(cases, ""), {case: [] for case in cases})
        for k, y in enumerate(self.columns):
            values = observed(y[case] for case in cases)
            fit.estimates.append(fmean(values) if values else inherited[k])
            for case in cases:
                if y[case] is None:
                    fit.patterns[case] += self.missing_sign
                    continue
                error = residual(y[case], fit.estimates[k], tolerance(values))
                fit.patterns[case] += "+" if error > 0 else "-"
                fit.errors[case].append((k, error / self.scales[k]))
        return fit

    def loss(self, means, case):
        return sum(
            ((y[case] - mean) / divisor) ** 2
            for y, mean, divisor in zip(self.columns, means, self.scales, strict=True)
            if y[case] is not None
        )


class Series:
    """One response over time: for each subject, a list of (time, value)."""

    def __init__(self, visits, options):
        self.visits, self.options = visits, options
        times, values = self.pooled(range(len(visits)))
        self.scale = scale(values, options)
        width = (max(times) - min(times)) / options.intervals
        self.ends = [min(times) + k * width + tolerance(times) for k in range(1, options.intervals)]
        self.rounds = options.lowess_iterations
        if self.rounds is None:
            self.rounds = 0 if max(map(values.count, values)) >= len(values) / 2 else 3

    def pooled(self, cases):
        points = [point for case in cases for point in self.visits[case]]
        return [time for time, _ in points], [value for _, value in points]

    def smooth(self, times, values):
        if self.options.smoother == "kernel":
            return smoothers.kernel(times, values, self.options.bandwidth)
        return smoothers.lowess(times, values, self.options.span, self.rounds)

    def interval(self, time):
        return sum(time > end for end in self.ends)

    def sign(self, errors):
        above = sum(error > 0 for error in errors)
        at_or_below = len(errors) - above
        if errors and above == at_or_below:
            return "+" if self.options.interval_tie == 1 else "-"
        return "+" if above > at_or_below else "-"


class Curves:
    def __init__(self, responses, options):
        self.series = [Series(visits, options) for visits in responses.values()]

    def fit(self, cases, inherited=None):
        fit = Fit([], dict.fromkeys(cases, ""), {case: [] for case in cases})
        for k, series in enumerate(self.series):
            times, values = series.pooled(cases)
            curve = series.smooth(times, values) if times else inherited[k]
            fit.estimates.append(curve)
            for case in cases:
                for interval in range(series.options.intervals):
                    errors = [
                        residual(value, curve(time), tolerance(values)) / series.scale
                        for time, value in series.visits[case]
                        if series.interval(time) == interval
                    ]
                    fit.patterns[case] += series.sign(errors)
                    fit.errors[case] += [((k, interval), error) for error in errors]
        return fit

    def loss(self, curves, case):
        return sum(
            ((value - curve(time)) / series.scale) ** 2
            for series, curve in zip(self.series, curves, strict=True)
            for time, value in series.visits[case]
        )
