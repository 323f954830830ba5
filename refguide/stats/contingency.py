"""Contingency tables and Pearson's test of independence."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import compress
from operator import mul, truediv

from refguide.options import PValue
from refguide.stats.chi_squared import log_survival

Counts = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class TableTest:
    """A chi-squared test of independence between the rows and the columns of a table."""

    table: Counts
    """The counts, row by row. No row or column is empty."""
    statistic: float
    df: int
    p_value: PValue
    """The distribution that the statistic is referred to (reading `p-value`)."""

    @cached_property
    def log_p(self) -> float:
        """The natural logarithm of the p-value. It is worked out when first asked for."""
        if self.p_value == "moments":
            return _moments_log_p(self.table, self.statistic)
        return log_survival(self.statistic, self.df)

    @property
    def p(self) -> float:
        """The p-value, which is 0 where it is too small for a float."""
        return math.exp(self.log_p)


def independence_test(counts: Iterable[Sequence[int]], p_value: PValue = "pearson") -> TableTest:
    """Test any table of counts, without continuity correction (reading `empty-cells`)."""
    table = without_empty_lines(counts)
    return TableTest(table, pearson_statistic(table), degrees_of_freedom(table), p_value)


def cross_tabulate(
    rows: Iterable[int], n_rows: int, columns: Iterable[int], n_columns: int
) -> list[list[int]]:
    """Count the cases in each cell, given the row and the column of each case."""
    counts = [[0] * n_columns for _ in range(n_rows)]
    for row, column in zip(rows, columns, strict=True):
        counts[row][column] += 1
    return counts


def without_empty_lines(counts: Iterable[Sequence[int]]) -> Counts:
    """The table without its empty rows and columns."""
    rows = [row for row in counts if any(row)]
    occupied = list(map(any, zip(*rows, strict=True)))
    return tuple(tuple(compress(row, occupied)) for row in rows)


def margins(table: Counts) -> tuple[list[int], list[int]]:
    """The row totals and the column totals."""
    return list(map(sum, table)), list(map(sum, zip(*table, strict=True)))


def degrees_of_freedom(table: Counts) -> int:
    return (len(table) - 1) * (len(table[0]) - 1) if table else 0


def pearson_statistic(table: Counts) -> float:
    """The sum of (O - E)^2 / E, with E = RC/N.

    The sum of O^2 / E, less N, is the same and is quicker, but it cannot tell a small value from 0.
    """
    row_totals, column_totals = margins(table)
    n = sum(row_totals)
    rows = list(zip(table, row_totals, strict=True))
    shares = [math.fsum(map(truediv, map(mul, row, row), column_totals)) / r for row, r in rows]
    if (statistic := n * math.fsum(shares) - n) > 1e-4 * n:
        return statistic
    return math.fsum(
        (observed - r * c / n) ** 2 / (r * c / n)
        for row, r in rows
        for observed, c in zip(row, column_totals, strict=True)
    )


def exact_moments(table: Counts) -> tuple[Fraction, Fraction]:
    """Mean and variance of the statistic given the margins (Haldane 1940, Dawson 1954); N > 3.

    Fractions, because whether the variance is zero must not be left to rounding.
    """
    row_totals, column_totals = margins(table)
    n, r, c = Fraction(sum(row_totals)), len(row_totals), len(column_totals)
    a = (sum(n / total for total in row_totals) - Fraction(r * r)) / (n - 2)
    b = (sum(n / total for total in column_totals) - Fraction(c * c)) / (n - 2)
    mean = n * (r - 1) * (c - 1) / (n - 1)
    variance = (
        2 * n / (n - 3) * ((r - 1) * (n - r) / (n - 1) - a) * ((c - 1) * (n - c) / (n - 1) - b)
        + n * n / (n - 1) * a * b
    )
    return mean, variance


def _moments_log_p(table: Counts, statistic: float) -> float:
    """Refer the statistic to the scaled chi-squared that has its exact mean and variance."""
    if sum(map(sum, table)) <= 3:
        return 0.0
    mean, variance = exact_moments(table)
    if variance <= 0:
        return 0.0
    scale = 2 * mean / variance
    return log_survival(statistic * float(scale), float(mean * scale))
