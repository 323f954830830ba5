"""Lowess point by point (reading `lowess`), and the estimator of section 9.2 (reading `kernel`)."""

import math
from itertools import pairwise
from statistics import fmean, median

from spec_tests.definitions.ties import tolerance


def lowess(x, y, span=2 / 3, iterations=3):
    points = sorted(zip(x, y, strict=True))
    q = max(2, min(len(points), math.floor(span * len(points) + 1e-7)))
    robustness = [1.0] * len(points)
    for _ in range(iterations + 1):
        curve = joined([(t, local_line(points, t, q, robustness)) for t in anchors(x)])
        errors = [abs(value - curve(time)) for time, value in points]
        s = 6 * median(errors)
        if s <= tolerance(y) or s < 1e-7 * fmean(errors):  # s ties with 0, or is negligible
            break
        robustness = [tapered(error, s, power=2) for error in errors]
    return curve


def anchors(times):
    reach = 0.01 * (max(times) - min(times))
    chosen = [min(times)]
    while later := [time for time in times if time > chosen[-1]]:
        chosen.append(max((t for t in later if t <= chosen[-1] + reach), default=min(later)))
    return chosen


def tapered(distance, limit, power):
    """The bisquare weight for power 2, and the tricube weight for power 3."""
    if distance > 0.999 * limit:
        return 0.0
    return 1.0 if distance <= 0.001 * limit else (1 - (distance / limit) ** power) ** power


def local_line(points, t, q, robustness):
    times, values = zip(*points, strict=True)
    h = sorted(abs(time - t) for time in times)[min(q, len(times)) - 1]
    weights = [tapered(abs(u - t), h, power=3) * r for u, r in zip(times, robustness, strict=True)]
    if not any(weights):
        return values[times.index(t)]
    mean_time, mean_value = weighted_mean(times, weights), weighted_mean(values, weights)
    variance = weighted_mean([(u - mean_time) ** 2 for u in times], weights)
    if math.sqrt(variance) <= 0.001 * (times[-1] - times[0]) or times[0] == times[-1]:
        return mean_value
    covariance = weighted_mean([(u - mean_time) * (y - mean_value) for u, y in points], weights)
    return mean_value + covariance / variance * (t - mean_time)


def weighted_mean(values, weights):
    return sum(w * value for w, value in zip(weights, values, strict=True)) / sum(weights)


def kernel_estimate(x, y, bandwidth, t):
    return weighted_mean(y, [math.exp(-(((u - t) / bandwidth) ** 2) / 2) for u in x])


def kernel(x, y, bandwidth):
    return joined([(t, kernel_estimate(x, y, bandwidth, t)) for t in sorted(set(x))])


def joined(points):
    """Reading `curve-range`: straight lines between the points, and level beyond them."""

    def curve(t):
        for (t0, y0), (t1, y1) in pairwise(points):
            if t0 <= t < t1:
                return y0 + (y1 - y0) * (t - t0) / (t1 - t0)
        return points[0][1] if t < points[0][0] else points[-1][1]

    return curve
