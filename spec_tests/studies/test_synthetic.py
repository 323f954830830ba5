"""The data sets in fixtures/synthetic give back their known truth."""

import json
import math
import runpy

import pytest

import refguide
from refguide import Options
from spec_tests.conftest import FIXTURES

FOLDER = FIXTURES / "synthetic"
TRUTH = json.loads((FOLDER / "truth.json").read_text(encoding="utf-8"))
ONE_SE = Options(se_rule=1, folds=5)


def read(name):
    return refguide.read_table(FOLDER / f"{name}.csv")


def fitted(name, options=ONE_SE):
    return refguide.fit(read(name), ["y1", "y2", "y3"], options=options)


def test_the_files_are_what_the_generator_writes(tmp_path):
    runpy.run_path(str(FOLDER / "generate.py"))["write_all"](tmp_path)
    written = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    shipped = [*FOLDER.glob("*.csv"), FOLDER / "truth.json"]
    assert written == {path.name: path.read_bytes() for path in shipped}


@pytest.mark.parametrize("name", ["null", "informative_missingness", "many_categories"])
def test_the_leaves_are_the_true_groups(name):
    truth, model = TRUTH[name], fitted(name)
    assert model.root.split_variables() == set(truth["active"])
    pairs = set(zip(model.apply(read(name)), map(int, truth["groups"]), strict=True))
    assert len(pairs) == len(model.leaves()) == len(truth["means"])
    for id, group in pairs:
        leaf = model.node(id)
        tolerance = 4 * truth["noise_sd"] / math.sqrt(leaf.n)
        assert leaf.estimate.means == pytest.approx(truth["means"][group], abs=tolerance)


def test_the_interaction_is_found_only_by_its_test():
    model = fitted("interaction")
    assert list(model.root.selection.variables) == TRUTH["interaction"]["active"]
    assert (model.root.split_variables(), len(model.leaves())) == ({"x1", "x2"}, 4)
    for node in model.root.walk():
        assert not node.split or abs(node.split.threshold) < 0.1
    blind = fitted("interaction", Options(interactions=False, max_depth=1, prune=False))
    assert blind.root.selection.step == 7


def test_the_curves_are_the_true_lines():
    truth, options = TRUTH["irregular_times"], Options(se_rule=1, folds=3, max_depth=2)
    model = refguide.fit_longitudinal(read("irregular_times"), "id", "time", "y", options=options)
    assert model.root.split.right_categories == {"b"}
    for group, leaf in enumerate(model.leaves()):
        assert leaf.n == truth["groups"].count(str(group))
        intercept, slope = truth["lines"][group]
        # A subject is worth at least one observation, which has two sources of noise.
        tolerance = 4 * truth["noise_sd"] * math.sqrt(2 / leaf.n)
        for time in (2, 5, 8):
            ours = leaf.estimate.curves[0](time)
            assert ours == pytest.approx(intercept + slope * time, abs=tolerance)
