"""Sections 4 and 5: which predictor is selected when none matters."""

import math
from random import Random

import pytest
from scipy.stats import chisquare

from refguide import Options
from refguide.algorithm.selection import select_variable
from refguide.studies.bias import measure_shares
from refguide.studies.null_designs import NULL_DESIGNS
from refguide.studies.selection_shares import Shares, selections
from refguide.studies.trials import Runner

TRIALS = 200
LEVEL = 0.001
PRINTED_METHOD_BIAS = 0.06
"""The most that a share of the printed method is off; docs/reproduction.md has the measurements."""

PERMUTED, CATEGORIES, MISSING, CURVES = NULL_DESIGNS


@pytest.fixture(scope="module")
def shares():
    return measure_shares(Runner(), TRIALS, *NULL_DESIGNS)


def fits_uniform(shares):
    return shares.log_p > math.log(LEVEL)


def is_near_uniform(shares):
    return (shares.largest_deviation - 3) * shares.se <= PRINTED_METHOD_BIAS


@pytest.mark.parametrize("method", ["moments", "both", "by response"])
@pytest.mark.parametrize("design", NULL_DESIGNS)
def test_selection_by_moments_is_uniform(shares, design, method):
    assert fits_uniform(shares[design][method])


@pytest.mark.parametrize("design", NULL_DESIGNS)
def test_the_printed_method_is_near_uniform(shares, design):
    assert is_near_uniform(shares[design]["defaults"])


@pytest.mark.parametrize("design", [CATEGORIES, CURVES])
def test_the_baseline_fails_the_test_of_fit(shares, design):
    """Its bias in the other two designs is smaller, and takes more trials to show."""
    assert not fits_uniform(shares[design]["baseline"])


def test_the_baseline_is_far_from_uniform(shares):
    assert not is_near_uniform(shares[CATEGORIES]["baseline"])


def test_every_trial_selects_something(shares):
    for by_method in shares.values():
        for found in by_method.values():
            assert sum(found.of_predictor.values()) == pytest.approx(1)


def test_sharing_the_tests_among_the_methods_changes_no_selection():
    settings = {
        "defaults": Options(),
        "predictors": Options(bonferroni="predictors"),
        "moments": Options(p_value="moments"),
        "both": Options(bonferroni="predictors", p_value="moments"),
    }
    steps = set()
    for seed in range(40):
        root = NULL_DESIGNS[MISSING](Random(seed))
        shared = dict(selections(root))
        for method, options in settings.items():
            alone = select_variable(root.predictors, root.fit, options)
            assert shared[method] == alone.variables
            steps.add((method, alone.step))
    assert {("defaults", 4), ("defaults", 6), ("defaults", 7)} <= steps


def test_without_pairs_the_test_of_fit_is_pearsons():
    counts = {"hgc": 9, "race": 14, "C2": 3, "C8": 20, "U": 11, "U missing": 3}
    records = [{f"m:{name}": 1} for name, count in counts.items() for _ in range(count)]
    found = Shares.of(CURVES, "m", records)
    assert found.se == pytest.approx(math.sqrt(1 / 6 * 5 / 6 / 60))
    assert math.exp(found.log_p) == pytest.approx(chisquare(list(counts.values())).pvalue)


def test_pairs_lower_the_standard_error():
    """A share is 1/2 in a third of the trials and 0 otherwise, so its variance is 1/18."""
    found = Shares.of(CURVES, "m", [{"m:C2": 0.5, "m:U": 0.5}] * 50)
    assert found.se == pytest.approx(math.sqrt(1 / 18 / 50))


def test_the_designs_are_the_papers():
    *_, c2, c20 = NULL_DESIGNS[CATEGORIES](Random(0)).predictors
    assert (len(c2.values), len(c2.categories()), c20.name) == (103, 2, "C20")
    missing = {x.name: x.values.count(None) for x in NULL_DESIGNS[MISSING](Random(0)).predictors}
    assert {name: count for name, count in missing.items() if count} == {"FineAggr": 82}
