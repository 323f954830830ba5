"""The discriminant coordinate of procedure A.1, against its definition by dummy variables."""

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from refguide.stats.correspondence import first_axis
from spec_tests.definitions.discriminant import discriminant_coordinate
from spec_tests.strategies import generators


def by_dummy_variables(table):
    cases = [(i, j) for i, row in enumerate(table) for j, n in enumerate(row) for _ in range(n)]
    return discriminant_coordinate(*zip(*cases, strict=True), range(len(table)))


@given(generators, st.integers(2, 14), st.integers(2, 8))
def test_equals_the_first_discriminant_coordinate_of_the_dummy_variables(rng, rows, columns):
    table = [[rng.choice([0, 1, 2, 5]) for _ in range(columns)] for _ in range(rows)]
    assume(all(map(any, [*table, *zip(*table, strict=True)])))
    coordinate, eigenvalues = by_dummy_variables(table)
    assume(eigenvalues[0] - eigenvalues[1] > 1e-3)
    assert first_axis(table) == approx(coordinate, abs=1e-8)


@pytest.mark.parametrize("outer", [((3, 1), (1, 3)), ((1, 3), (3, 1))])
def test_the_first_row_off_zero_scores_below_it(outer):
    """The middle profile scores 0; the others, half of the cases, need a square of 2."""
    assert first_axis(((4, 4), *outer)) == approx([0, -(2**0.5), 2**0.5], abs=1e-9)


def test_a_faint_association_still_has_an_axis():
    assert first_axis(((501, 499), (499, 501))) == approx([-1, 1])


def test_rows_with_one_profile_all_score_zero():
    assert first_axis(((1, 2), (3, 6), (7, 14))) == [0, 0, 0]
