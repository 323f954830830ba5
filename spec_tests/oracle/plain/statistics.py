"""Tails, tables and smoothers."""

import math
from fractions import Fraction
from statistics import fmean, median

import mpmath
import numpy as np
from scipy.special import chdtr, chdtrc


class Statistics:
    def mean(self, values):
        return fmean(values)

    def sd(self, values):
        return float(np.std(values, ddof=1)) if len(values) > 1 else 0.0

    def above(self, value, mark, among):
        """Whether a value lies above a computed mark by more than rounding."""
        low, high = min(among), max(among)
        return value > mark + max(1e-10 * (high - low), 4 * math.ulp(max(-low, high)))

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
        n = Fraction(sum(rows))
        if n <= 3:
            return 0.0
        a, b = ((sum(n / t for t in side) - len(side) ** 2) / (n - 2) for side in (rows, columns))
        u, v = ((len(side) - 1) * (n - len(side)) / (n - 1) for side in (rows, columns))
        e = n * (len(rows) - 1) * (len(columns) - 1) / (n - 1)
        variance = 2 * n / (n - 3) * (u - a) * (v - b) + n**2 / (n - 1) * a * b
        if variance <= 0:
            return 0.0
        return self.log_tail(float(statistic * 2 * e / variance), float(2 * e**2 / variance))

    def curve_at(self, curve, time):
        return float(np.interp(time, curve["times"], curve["values"]))

    def neighbours(self, span, n):
        return max(2, min(n, math.floor(span * n + 1e-7)))

    def anchors(self, times):
        anchors, delta = [times[0]], 0.01 * (times[-1] - times[0])
        while later := [t for t in times if t > anchors[-1]]:
            anchors.append(max([later[0], *(t for t in later if t <= anchors[-1] + delta)]))
        return anchors

    def local_line(self, x, y, weights, t):
        if not weights.any():
            return y[x == t][0]
        weights = weights / weights.sum()
        centre = weights @ x
        variance = weights @ (x - centre) ** 2
        if math.sqrt(variance) <= 0.001 * (x[-1] - x[0]):
            return weights @ y
        return weights @ y + (t - centre) * (weights @ ((x - centre) * y)) / variance

    def robustness_scale(self, errors):
        return 6 * median(errors)

    def lowess(self, times, values, span, iterations):
        def tapered(distance, reach, power):
            weights = (1 - np.minimum(distance / (reach or 1), 1) ** power) ** power
            return np.where(distance <= 0.001 * reach, 1, weights * (distance <= 0.999 * reach))

        x, y = np.array(sorted(zip(times, values, strict=True)), float).T
        anchors, q = self.anchors(list(x)), min(self.neighbours(span, len(x)), len(x))
        near = [tapered(abs(x - t), np.sort(abs(x - t))[q - 1], 3) for t in anchors]
        robustness = np.ones(len(x))
        for _ in range(iterations + 1):
            fitted = [
                self.local_line(x, y, weights * robustness, t)
                for t, weights in zip(anchors, near, strict=True)
            ]
            errors = abs(y - np.interp(x, anchors, fitted))
            s = self.robustness_scale(errors)
            if s < 1e-7 * errors.mean() or s <= 64 * math.ulp(max(map(abs, fitted))):
                break
            robustness = tapered(errors, s, 2)
        return {"times": anchors, "values": fitted}

    def kernel_weight(self, distance, bandwidth):
        return math.exp(-((distance / bandwidth) ** 2) / 2)

    def kernel(self, times, values, bandwidth):
        distinct = sorted(set(times))
        weights = [[self.kernel_weight(u - t, bandwidth) for u in times] for t in distinct]
        return {"times": distinct, "values": [np.average(values, weights=w) for w in weights]}

    def op_lowess(self, points, span, iterations, at):
        curve = self.lowess(points["times"], points["values"], span, iterations)
        return {"fitted": [self.curve_at(curve, time) for time in at]}

    def op_kernel(self, points, bandwidth, at):
        curve = self.kernel(points["times"], points["values"], bandwidth)
        return {"fitted": [self.curve_at(curve, time) for time in at]}
