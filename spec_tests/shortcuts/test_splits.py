"""Split searches from sums over bins, against measuring the children of every candidate."""

from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refguide.shortcuts.splits import look_ahead
from spec_tests.both_paths import root_search
from spec_tests.strategies import (
    categorical,
    curve_options,
    fewer,
    numeric,
    options,
    panels,
    samples,
)

training_sizes = st.sampled_from([None, 150, 5000])


@given(samples(st.tuples(numeric())), options())
def test_midpoints(sample, options):
    root_search(sample, options)


@pytest.mark.parametrize(
    ("procedure", "categories", "cases", "responses"),
    [
        ("every subset", (2, 7), (8, 30), (1, 3)),
        ("ordered by a class", (12, 24), (30, 50), (1, 1)),
        ("merged by majority class", (21, 24), (40, 60), (2, 3)),
        ("discriminant order", (12, 19), (50, 80), (2, 4)),
        ("discriminant order", (21, 40), (45, 70), (6, 12)),
        ("merged by majority class", (257, 270), (400, 420), (2, 2)),
    ],
)
def test_every_branch_of_a1(procedure, categories, cases, responses):
    reached = set()

    @fewer(4)
    @given(samples(st.tuples(categorical(*categories)), cases, responses), options())
    def run(sample, options):
        found = root_search(sample, options)
        reached.add(found and found.procedure)

    run()
    assert f"A.1 {procedure}" in reached


@fewer(2)
@given(samples(st.tuples(numeric(), numeric()), cases=(8, 24)), options(), training_sizes)
def test_a2(sample, options, n_training):
    root_search(sample, options, n_training)


@fewer(8)
@given(samples(st.tuples(numeric(), numeric() | categorical()), (200, 260)), options(min_leaf=10))
def test_a2_and_a3_in_a_node_too_large_to_sweep(sample, options):
    root_search(sample, options, n_training=2000)


@given(
    samples(st.tuples(numeric(), categorical(2, 7)).flatmap(st.permutations), cases=(8, 24)),
    options(),
    training_sizes,
)
def test_a3(sample, options, n_training):
    root_search(sample, options, n_training)


@fewer(2)
@given(samples(st.tuples(categorical(2, 7), categorical(2, 4)), responses=(2, 3)), options())
def test_a4_with_many_classes(sample, options):
    root_search(sample, options)


@fewer(2)
@given(
    samples(
        st.tuples(categorical(2, 5) | categorical(12, 13), categorical(2, 3)), (16, 30), (1, 1)
    ),
    options(),
)
def test_a4_with_two_classes(sample, options):
    root_search(sample, options)


@fewer(2)
@given(
    panels(st.lists(numeric() | categorical(), min_size=1, max_size=2)),
    curve_options(set_criterion="squared_error"),
)
def test_searches_on_residuals_by_interval(panel, options):
    root_search(panel, options)


@fewer(3)
@given(samples(st.tuples(numeric() | categorical(), numeric() | categorical())), options())
def test_pairs_with_too_many_cells_to_keep(sample, options):
    with patch.object(look_ahead, "_MOST_CELLS", 0):
        root_search(sample, options)
