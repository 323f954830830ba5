"""Steps 1 and 2 as section 6 replaces them: a node predicts a smooth curve for each series."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from refguide.algorithm.signs.node_model import NodeFit, Residuals, normalizing_scale, sign_symbol
from refguide.data.sample import Observation, Series, take
from refguide.options import Options
from refguide.stats.curve import Curve
from refguide.stats.kernel import kernel_smooth
from refguide.stats.lowess import lowess
from refguide.stats.ties import value_tolerance
from refguide.tree.fitted import SeriesSettings
from refguide.tree.node import Estimate


@dataclass(frozen=True)
class CurveModel:
    series: Sequence[Series]
    settings: tuple[SeriesSettings, ...]
    scales: tuple[float, ...]
    options: Options

    @staticmethod
    def of(series: Sequence[Series], options: Options) -> "CurveModel":
        """Fix the intervals, robustness and scale of each series from the whole sample."""
        settings, scales = [], []
        for one in series:
            times, values = _pooled(one.observations)
            edges = interval_edges(min(times), max(times), options.intervals)
            settings.append(SeriesSettings(edges, robustness_rounds(values, options)))
            scales.append(normalizing_scale(values) if options.normalize else 1.0)
        return CurveModel(series, tuple(settings), tuple(scales), options)

    def fit(self, cases: Sequence[int], inherited: Estimate) -> NodeFit:
        """Each series has its own curve, and their signs are joined (reading `several-series`).

        In a split search each time interval acts as one response (reading `curve-split`).
        """
        curves, observed, signs, sums, counts, squares = [], [], [], [], [], []
        for k, (series, settings) in enumerate(zip(self.series, self.settings, strict=True)):
            subjects = take(series.observations, cases)
            times, values = _pooled(subjects)
            curve = smooth(times, values, settings, self.options) if times else inherited.curves[k]
            curves.append(curve)
            observed.append(len(values))
            tolerance, scale = value_tolerance(values or curve.values), self.scales[k]
            for interval in residuals_by_interval(subjects, curve, settings.edges, tolerance):
                signs.append(
                    [interval_sign(errors, self.options.interval_tie) for errors in interval]
                )
                sums.append([sum(errors) / scale for errors in interval])
                counts.append(list(map(len, interval)))
                squares += [(error / scale) ** 2 for errors in interval for error in errors]
        estimate = Estimate(curves=tuple(curves), observed=tuple(observed))
        return NodeFit(estimate, Residuals(sums, counts, math.fsum(squares)), signs)

    def losses(self, estimate: Estimate, cases: Sequence[int]) -> list[float]:
        return [
            math.fsum(
                ((value - curve(time)) / scale) ** 2
                for series, curve, scale in zip(
                    self.series, estimate.curves, self.scales, strict=True
                )
                for time, value in series.observations[case]
            )
            for case in cases
        ]


def interval_edges(first: float, last: float, intervals: int) -> tuple[float, ...]:
    """The ends of equal parts of the time range (reading `intervals`)."""
    return (*(first + (last - first) * k / intervals for k in range(intervals)), last)


def robustness_rounds(values: Sequence[float], options: Options) -> int:
    """Reading `robustness`: robust weights would flatten a series that is mostly one value."""
    if options.lowess_iterations is not None:
        return options.lowess_iterations
    return 0 if 2 * max(Counter(values).values()) >= len(values) else 3


def smooth(
    times: Sequence[float], values: Sequence[float], settings: SeriesSettings, options: Options
) -> Curve:
    """Step 1: the curve S(u) through the observations of all the node's subjects."""
    if options.bandwidth is not None:
        return kernel_smooth(times, values, options.bandwidth)
    return lowess(times, values, options.span, settings.lowess_iterations)


def residuals_by_interval(
    subjects: Sequence[Sequence[Observation]],
    curve: Curve,
    edges: Sequence[float],
    tolerance: float,
) -> list[list[list[float]]]:
    """For each interval and subject, the residuals; 0 within `tolerance` (reading `ties`)."""
    upper_ends = [edge + value_tolerance(edges) for edge in edges[1:-1]]
    times = {time for observations in subjects for time, _ in observations}
    at_time = {time: (bisect_left(upper_ends, time), curve(time)) for time in times}
    residuals: list[list[list[float]]] = [[[] for _ in subjects] for _ in edges[1:]]
    for subject, observations in enumerate(subjects):
        for time, value in observations:
            interval, fitted = at_time[time]
            error = value - fitted
            residuals[interval][subject].append(error if abs(error) > tolerance else 0.0)
    return residuals


def interval_sign(residuals: Sequence[float], tie: int) -> str:
    """Step 2, for one subject in one interval (reading `interval-sign`)."""
    if not residuals:
        return "-"
    above = len([residual for residual in residuals if residual > 0])
    at_or_below = len(residuals) - above
    return sign_symbol(tie if above == at_or_below else above - at_or_below)


def _pooled(subjects: Sequence[Sequence[Observation]]) -> tuple[list[float], list[float]]:
    points = [point for observations in subjects for point in observations]
    return [time for time, _ in points], [value for _, value in points]
