"""The discriminant coordinate of procedure A.1, against eigenvectors (reading `discriminant`)."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from refguide.stats.correspondence import first_axis
from spec_tests.strategies import generators


def by_dummy_variables(table):
    """The first coordinate of each row, with variance 1 over the cases; and all the eigenvalues."""
    cases = [(i, j) for i, row in enumerate(table) for j, n in enumerate(row) for _ in range(n)]
    rows, classes = np.array(cases).T
    dummies = np.eye(len(table))[rows]
    centre = dummies.mean(axis=0)
    variances, directions = np.linalg.eigh(np.cov(dummies.T, bias=True))
    positive = variances > 1e-12
    # Scaled to unit variance, so that between-class over total variance is a plain eigenproblem.
    projection = directions[:, positive] / np.sqrt(variances[positive])
    projected = (dummies - centre) @ projection
    class_means = np.array([projected[classes == label].mean(axis=0) for label in classes])
    eigenvalues, axes = np.linalg.eigh(class_means.T @ class_means / len(classes))
    coordinate = (np.eye(len(table)) - centre) @ projection @ axes[:, -1]
    leading = next(score for score in coordinate if abs(score) > 1e-9)
    return list(-np.sign(leading) * coordinate), [*eigenvalues[::-1], 0.0]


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


def test_in_a_table_of_blocks_each_row_scores_the_mean_start_of_its_block():
    table = ((2, 1, 0, 0), (1, 1, 0, 0), (0, 0, 4, 0), (0, 0, 0, 1), (0, 0, 0, 3))
    start, sizes = [math.sin(k * k) for k in range(1, 6)], [3, 2, 4, 1, 3]
    means = [np.average(start[a:b], weights=sizes[a:b]) for a, b in ((0, 2), (2, 3), (3, 5))]
    scores = np.repeat(means, [2, 1, 2]) - np.average(start, weights=sizes)
    scores /= -np.sign(scores[0]) * np.sqrt(np.average(scores**2, weights=sizes))
    assert first_axis(table) == approx(scores, abs=1e-10)
