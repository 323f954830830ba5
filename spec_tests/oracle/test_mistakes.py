"""The vectors catch each deliberate mistake, and blame the step that it is in."""

from itertools import chain

import pytest

from refguide.oracle.conformance import conform
from refguide.oracle.explanation import Explanation, explain
from refguide.oracle.schema import STEPS
from spec_tests.oracle.mistakes import MISTAKES
from spec_tests.oracle.regenerate import ROOT


@pytest.mark.parametrize("mistake", MISTAKES, ids=lambda mistake: mistake.description)
def test_the_mistake_is_caught_in_its_own_step(mistake, small_vectors):
    verdicts = conform(mistake.implementation.ask, small_vectors)
    failures = (verdict for verdict in verdicts if verdict.status == "failed")
    first = next(failures)
    assert first.vector.step == mistake.step
    if mistake.reading:
        named = Explanation(mistake.reading, mistake.description)
        assert named in (explain(one.vector, one.result) for one in chain([first], failures))


def test_every_step_has_a_mistake_and_the_docs_count_them():
    assert {mistake.step for mistake in MISTAKES} == set(STEPS)
    page = (ROOT / "docs" / "oracle.md").read_text(encoding="utf-8")
    assert f"{len(MISTAKES)} deliberately wrong" in page
