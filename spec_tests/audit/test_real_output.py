"""The figures of docs/guide-program.md."""

import pytest

import refguide
from spec_tests.audit.trees import node, verdicts


def ranked(model):
    tests = sorted(model.root.selection.main_effects, key=lambda test: test.log_p)
    return [test.variables[0] for test in tests]


def assert_only_variables_differ(result):
    for one in result["nodes"].values():
        assert one["n"] == one["claimed_n"]
        if one["verdict"] == "other_variable":
            best = one["best_on_variable"]
            assert one["tree"]["sizes"] == best["sizes"]
            assert one["tree"]["split"]["threshold"] == pytest.approx(best["split"]["threshold"])


def test_concrete(audit, study_data, concrete_model):
    output = study_data / "guide_output" / "concrete.out"
    result = audit("concrete", output)
    assert result["options"]["normalize"]
    assert verdicts(result) == dict.fromkeys([1, 2, 7], "agrees") | dict.fromkeys(
        [3, 6, 15], "other_variable"
    )
    assert_only_variables_differ(result)
    expected = {3: (3, 22.42, 16.93), 6: (2, 3.01, 6.80), 15: (2, 3.15, 3.38)}
    for id, figures in expected.items():
        one = result["nodes"][id]
        gains = (round(one[side]["squared_error_gain"], 2) for side in ("tree", "algorithm"))
        assert (one["rank"], *gains) == figures
        assert (one["step"], one["agrees_with"]) == (7, [])

    with_pairs = verdicts(audit("concrete", output, "--interactions", "--bonferroni=predictors"))
    assert [id for id, verdict in with_pairs.items() if verdict == "agrees"] == [1]
    assert with_pairs[3] == "other_split"
    assert ranked(concrete_model)[:4] == ["Water", "Slag", "Cement", "FlyAsh"]


def test_wages(audit, study_data):
    data = study_data / "guide_format" / "wagedsc.txt"
    result = audit(data, study_data / "guide_output" / "wages.out")
    assert verdicts(result) == {1: "other_variable", 3: "agrees"}
    assert_only_variables_differ(result)
    assert result["agrees_with"] == [{"lowess_iterations": 0}]


def test_nmes(audit, study_data):
    data = study_data / "guide_format" / "nmes.dsc"
    result = audit(data, study_data / "guide_output" / "nmes.out")
    assert (verdicts(result), result["nodes"][1]["selected"]) == ({}, ["numchron"])

    options = refguide.Options(normalize=True, interactions=False, min_leaf=220)
    model = refguide.fit(refguide.read_table(data), options=options)
    assert (ranked(model)[:2], len(model.leaves())) == (["numchron", "health"], 9)
    errors = [round(model.pruning[k].cv_error, 2) for k in (-1, model.cv_choice)]
    assert errors == [6.00, 5.81]


def test_the_concrete_tree_of_version_19(audit):
    right = node("Slag", 135, node("Cement", 157.1, None, node("FlyAsh", 117.5)))
    tree = {"tree": node("Water", 182.25, node("Cement", 161), right)}
    flags = ["--responses=Slump,Flow,Strength", "--normalize", "--no-interactions"]
    assert list(verdicts(audit("concrete", tree, *flags)).values()) == ["agrees"] * 5
