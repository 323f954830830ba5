import math
import re

import pytest

from refguide.present.formats import aligned, distinct_numbers, p_text, shown
from refguide.present.rules import category_text
from spec_tests.present.samples import AWKWARD, awkward_model, grown, prose


@pytest.mark.parametrize(
    ("start", "step"), [(1e-8, 1e-10), (1e-8, 1e-21), (1.0, 1e-9), (1.0, 2**-52), (1e308, 1e306)]
)
def test_a_printed_threshold_sorts_the_training_rows_as_the_model_does(start, step):
    x = [start + k * step for k in range(30)]
    model = grown({"x": x, "y": [0] * 13 + [1] * 17})
    printed = float(re.search(r"x <= (\S+)", str(model))[1])
    assert [value <= printed for value in x] == [True] * 13 + [False] * 17


def test_names_are_printed_as_they_are():
    text = str(awkward_model())
    assert [name for name in AWKWARD if name not in text] == []
    assert "dose, in mg <= 9.5" in text


def test_the_concrete_tree_has_the_figures_of_the_paper(concrete_model):
    text = prose(str(concrete_model.subtree(5)))
    assert "4 CoarseAggr <= 960.5 17 5.53 26.75 44.37 *" in text
    assert "15 FlyAsh > 117.5 24 22.73 61.20 42.81 *" in text


def test_a_rule_says_where_missing_values_go():
    x = [*range(30), None, None]
    assert "x > 9.5 or missing" in str(grown({"x": x, "y": [0] * 10 + [1] * 22}))


def test_text_cannot_steer_a_terminal():
    assert shown("a\x1b[2Jb\n\u202e") == r"a\x1b[2Jb\n\u202e"


@pytest.mark.parametrize(
    ("category", "text"),
    [("a b", "a b"), ("a, b", '"a, b"'), ("(missing)", '"(missing)"'), (None, "(missing)")],
)
def test_a_category_is_quoted_where_it_could_be_misread(category, text):
    assert category_text(category) == text


def test_wide_characters_stay_in_their_column():
    assert aligned([["水", "1"], ["abc", "2"]], left={0}) == ["水   1", "abc  2"]


@pytest.mark.parametrize(
    ("log_p", "text"),
    [
        (0.0, "1.00"),
        (math.log(0.0477), "0.0477"),
        (math.log(8.104e-5), "8.10e-5"),
        (math.log(9.999e-5), "1.00e-4"),
        (math.log(2.5) - 1000 * math.log(10), "2.50e-1000"),
    ],
)
def test_a_p_value_has_three_digits_however_small(log_p, text):
    assert p_text(log_p) == text


def test_cuts_that_differ_late_are_told_apart():
    assert distinct_numbers([1e9 + 0.25, 1e9 + 0.75]) == ["1000000000.25", "1000000000.75"]


@pytest.mark.parametrize(
    ("days", "cut"),
    [
        (["2024-03-01", "2024-03-04"], "2024-03-02"),
        (["2024-03-01 06:00", "2024-03-01 12:00"], "2024-03-01 09:00"),
    ],
)
def test_a_predictor_of_dates_is_shown_as_dates(days, cut):
    model = grown({"born": days * 10, "y": [0, 1] * 10})
    assert f"born <= {cut} 10" in prose(str(model))
    assert f"between the values {days[0]} and {days[1]}." in prose(model.explain())
    assert "born > 2024-03-0" in model.explain().partition("The split")[0]
    assert f"born = {days[1]} right" in prose(model.explain(case={"born": days[1]}))
