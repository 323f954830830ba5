"""Pearson's test of a table: steps 3d and 5c, and Table 1."""

from collections import Counter
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import chi2, chi2_contingency

from refguide.stats.contingency import exact_moments, independence_test

tables = st.integers(1, 5).flatmap(
    lambda width: st.lists(st.tuples(*[st.integers(0, 30)] * width), min_size=1, max_size=5)
)
SMALL_TABLES = [
    ((2, 0), (1, 1)),
    ((2, 1), (0, 2)),
    ((3, 1), (1, 1)),
    ((1, 0, 2), (0, 2, 1)),
    ((2, 0), (1, 0), (0, 1), (0, 1), (0, 1)),
    ((1, 0, 0), (0, 1, 1), (0, 1, 2)),
    ((1, 0, 0), (0, 1, 0), (1, 0, 0), (1, 1, 2)),
]


def enumerated_moments(table):
    """The mean and variance of the statistic over all the ways to pair rows with columns."""
    cases = [(i, j) for i, row in enumerate(table) for j, n in enumerate(row) for _ in range(n)]
    rows, columns = zip(*cases, strict=True)

    def statistic(arrangement):
        cells = Counter(zip(rows, arrangement, strict=True))
        shares = (Fraction(n * n, rows.count(i) * columns.count(j)) for (i, j), n in cells.items())
        return len(cases) * (sum(shares) - 1)

    statistics = list(map(statistic, set(permutations(columns))))
    mean = sum(statistics) / len(statistics)
    return mean, sum((value - mean) ** 2 for value in statistics) / len(statistics)


def test_table_1():
    x1 = independence_test([(5, 17), (16, 12), (17, 10), (6, 17)])
    x2 = independence_test([(9, 16), (14, 11), (9, 16), (12, 13)])
    assert (round(x1.p, 3), round(x2.p, 3)) == (0.005, 0.404)
    assert (round(x1.p, 5), round(x2.p, 4)) == (0.00477, 0.4038)


def test_lines_of_unequal_length_are_refused_and_not_cut_short():
    with pytest.raises(ValueError):
        independence_test([(1, 2, 3), (4, 5)])


@given(tables.filter(np.any))
def test_equals_scipy_without_continuity_correction(table):
    """Reading `empty-cells`."""
    counts = np.array(table)
    occupied = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    ours, theirs = independence_test(table), chi2_contingency(occupied, correction=False)
    assert list(map(list, ours.table)) == occupied.tolist()
    assert (ours.statistic, ours.df) == (approx(theirs.statistic, abs=1e-10), theirs.dof)
    assert ours.p == approx(theirs.pvalue, rel=1e-9, abs=0)


def test_empty_rows_and_columns_add_no_degrees_of_freedom():
    """Reading `empty-cells`. Each cell of what is left is 1 away from the 2 expected."""
    test = independence_test([(3, 0, 1), (0, 0, 0), (1, 0, 3)])
    assert (test.table, test.statistic, test.df) == (((3, 1), (1, 3)), 2, 1)
    assert test.p_value == "pearson"


@pytest.mark.parametrize("p_value", ["pearson", "moments"])
def test_one_row_one_column_or_no_case_gives_p_of_one(p_value):
    for table in ([(4, 2, 7)], [(4,), (2,)], [(0, 0), (0, 0)], []):
        test = independence_test(table, p_value)
        assert (test.statistic, test.df, test.p) == (0, 0, 1)


@pytest.mark.parametrize("table", SMALL_TABLES)
def test_exact_moments_equal_full_enumeration(table):
    assert exact_moments(table) == enumerated_moments(table)


@pytest.mark.parametrize("table", SMALL_TABLES[1:])
def test_moments_refers_the_statistic_to_a_chi_squared_with_the_enumerated_moments(table):
    """Reading `p-value`."""
    mean, variance = map(float, enumerated_moments(table))
    matched = chi2(2 * mean**2 / variance, scale=variance / (2 * mean))
    assert (matched.mean(), matched.var()) == approx((mean, variance))
    test = independence_test(table, "moments")
    assert test.p == approx(matched.sf(test.statistic), rel=1e-10)


def test_moments_needs_four_cases():
    """Reading `p-value`. With margins (2, 2) and (2, 2), E = 4/3 and V = 32/9."""
    assert independence_test([(2, 0), (0, 1)], "moments").p == 1
    assert independence_test([(2, 0), (0, 2)], "moments").p == approx(chi2.sf(3, 1))


def test_moments_gives_p_of_one_when_the_margins_fix_the_statistic():
    one_case_per_row = ((1, 0), (1, 0), (0, 1), (0, 1), (0, 1))
    assert enumerated_moments(one_case_per_row)[1] == 0
    assert independence_test(one_case_per_row, "moments").p == 1


@given(
    st.lists(st.integers(1, 3000), min_size=2, max_size=4),
    st.lists(st.integers(1, 3000), min_size=2, max_size=4),
    st.sampled_from([0, 1, 100, 10_000, 1_000_000]),
)
def test_the_statistic_equals_the_exact_sum_even_near_independence(rows, columns, excess):
    table = [[r * c for c in columns] for r in rows]
    table[0][0] += excess
    n = sum(map(sum, table))
    exact = sum(
        (observed - (expected := Fraction(sum(row) * sum(column), n))) ** 2 / expected
        for row in table
        for observed, column in zip(row, zip(*table, strict=True), strict=True)
    )
    floor = 1e-15 * excess  # the expected counts are rounded
    assert independence_test(table).statistic == approx(exact, rel=1e-11, abs=floor)
