"""Tails, tables and smoothers."""

import math
from fractions import Fraction
from statistics import fmean, median

import mpmath
import numpy as np
from scipy.special import chdtr, chdtrc


class Statistics:
    value_tie, ulps = 1e-10, 4
    most_cases_without_moments = 3
    anchor_spacing, least_spread = 0.01, 0.001 * (1 + 1e-8)
    full_weight, no_weight = 0.001, 0.999
    negligible_scale, rounding_ulps, rounding_share = 1e-7, 64, 1e-10
    most_times, kernel_spacing = 500, 0.1

    def mean(self, values):
        return fmean(values)

    def sd(self, values):
        centre = self.mean(values)
        return math.sqrt(sum((v - centre) * (v - centre) for v in values) / max(len(values) - 1, 1))

    def slack(self, among):
        low, high = min(among), max(among)
        share = self.value_tie * high - self.value_tie * low
        return max(share, self.ulps * math.ulp(max(-low, high)))

    def above(self, value, mark, slack):
        """Whether a value lies above a computed mark by more than rounding."""
        return value > mark + slack

    def log_tail(self, statistic, df):
        if df == 0:
            return 0.0
        p = chdtrc(df, statistic)
        if p < 1e-300:
            p = mpmath.gammainc(df / 2, statistic / 2, mpmath.inf, regularized=True)
            return float(mpmath.log(p))
        return math.log(p) if p < 0.5 else math.log1p(-chdtr(df, statistic))

    def op_tail(self, statistic, df):
        return {"log_p": self.log_tail(statistic, df)}

    def degrees(self, table):
        return max(sum(map(any, table)) - 1, 0) * max(
            sum(map(any, zip(*table, strict=True))) - 1, 0
        )

    def cell_term(self, observed, expected, df):
        return (observed - expected) ** 2 / expected

    def op_table_test(self, table):
        rows, columns = list(map(sum, table)), list(map(sum, zip(*table, strict=True)))
        n, df = sum(rows), self.degrees(table)
        statistic = math.fsum(
            self.cell_term(table[i][j], r * c / n, df)
            for i, r in enumerate(rows)
            for j, c in enumerate(columns)
            if r and c
        )
        if self.p_value == "moments":
            log_p = self.moments_tail(statistic, [*filter(None, rows)], [*filter(None, columns)])
        else:
            log_p = self.log_tail(statistic, df)
        return {"statistic": statistic, "df": df, "log_p": log_p}

    def moments_tail(self, statistic, rows, columns):
        if sum(rows) <= self.most_cases_without_moments:
            return 0.0
        return self.scaled_tail(statistic, *self.moments(rows, columns))

    def moments(self, rows, columns, number=Fraction):
        n = number(sum(rows))
        a, b = ((sum(n / t for t in side) - len(side) ** 2) / (n - 2) for side in (rows, columns))
        u, v = ((len(side) - 1) * (n - len(side)) / (n - 1) for side in (rows, columns))
        e = n * (len(rows) - 1) * (len(columns) - 1) / (n - 1)
        return e, 2 * n / (n - 3) * (u - a) * (v - b) + n**2 / (n - 1) * a * b

    def scaled_tail(self, statistic, e, variance):
        if variance <= 0:
            return 0.0
        return self.log_tail(float(statistic * 2 * e / variance), float(2 * e**2 / variance))

    def curve_at(self, curve, time):
        return float(np.interp(time, curve["times"], curve["values"]))

    def curve_along(self, curve, times):
        arrays = {field: np.array(numbers) for field, numbers in curve.items()}
        return [self.curve_at(arrays, time) for time in times]

    def neighbours(self, span, n):
        return max(2, min(n, math.floor(span * n + 1e-7)))

    def anchors(self, times):
        return self.spaced(times, self.anchor_spacing * (times[-1] - times[0]))

    def spaced(self, times, delta):
        anchors = [times[0]]
        while later := [t for t in times if t > anchors[-1]]:
            anchors.append(max([later[0], *(t for t in later if t <= anchors[-1] + delta)]))
        return anchors

    def local_line(self, x, y, weights, t):
        if not weights.any():
            return y[x == t][0]
        weights = weights / weights.sum()
        x, level, y = x - t, y[0], y - y[0]  # so that equal times, or values, are exactly 0
        centre = weights @ x
        variance = weights @ (x - centre) ** 2
        if math.sqrt(variance) <= self.least_spread * (x[-1] - x[0]):
            return level + weights @ y
        return level + (weights @ y - centre * (weights @ ((x - centre) * y)) / variance)

    def robustness_scale(self, errors):
        return 6 * median(errors)

    def tapered(self, distance, reach, power):
        weights = (1 - np.minimum(distance / (reach or 1), 1) ** power) ** power
        weights *= distance <= self.no_weight * reach
        return np.where(distance <= self.full_weight * reach, 1, weights)

    def is_exact(self, s, errors, fitted):
        noise = self.rounding_ulps * math.ulp(max(map(abs, fitted)))
        rounding = max(noise, self.rounding_share * np.ptp(fitted))
        return s < self.negligible_scale * errors.mean() or s <= rounding

    def lowess(self, times, values, span, iterations):
        x, y = np.array(sorted(zip(times, values, strict=True)), float).T
        anchors, q = self.anchors(list(x)), min(self.neighbours(span, len(x)), len(x))
        near = [self.tapered(abs(x - t), np.sort(abs(x - t))[q - 1], 3) for t in anchors]
        robustness = np.ones(len(x))
        for _ in range(iterations + 1):
            fitted = [
                self.local_line(x, y, weights * robustness, t)
                for t, weights in zip(anchors, near, strict=True)
            ]
            errors = abs(y - np.interp(x, anchors, fitted))
            s = self.robustness_scale(errors)
            if self.is_exact(s, errors, fitted):
                break
            robustness = self.tapered(errors, s, 2)
        return {"times": anchors, "values": fitted}

    def kernel_weight(self, distance, bandwidth):
        return np.exp(-((distance / bandwidth) ** 2) / 2)

    def has_many_times(self, times):
        return len(set(times)) > self.most_times

    def kernel(self, times, values, bandwidth):
        anchors, x, y = sorted(set(times)), np.array(times), np.array(values)
        if self.has_many_times(times):
            anchors = self.spaced(anchors, self.kernel_spacing * bandwidth)
        weights = self.kernel_weight(x - np.array(anchors)[:, None], bandwidth)
        return {"times": anchors, "values": list(y[0] + weights @ (y - y[0]) / weights.sum(1))}

    def op_lowess(self, points, span, iterations, at):
        curve = self.lowess(points["times"], points["values"], span, iterations)
        return {"fitted": [self.curve_at(curve, time) for time in at]}

    def op_kernel(self, points, bandwidth, at):
        curve = self.kernel(points["times"], points["values"], bandwidth)
        return {"fitted": [self.curve_at(curve, time) for time in at]}
