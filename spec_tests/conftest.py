"""Fixtures and settings for all the tests."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import refguide

FIXTURES = Path(__file__).parent.parent / "fixtures"

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=2000)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def study_data():
    """The folder of the study data that the project may not ship."""
    folder = os.environ.get("REFGUIDE_STUDY_DATA")
    if not folder:
        pytest.skip(
            "set REFGUIDE_STUDY_DATA to the data of Fitzmaurice, Laird and Ware (2004; "
            "R-Forge package ALA) and the examples of Wei-Yin Loh's GUIDE; see fixtures/README.md"
        )
    return Path(folder)


@pytest.fixture(scope="session")
def concrete():
    return refguide.read_table(FIXTURES / "concrete.csv")


@pytest.fixture(scope="session")
def wages():
    return refguide.read_table(FIXTURES / "wages.csv")


@pytest.fixture(scope="session")
def concrete_model(concrete):
    """The fit whose five-leaf subtree is Figure 4."""
    options = refguide.Options(normalize=True, bonferroni="predictors")
    return refguide.fit(concrete, ["Slump", "Flow", "Strength"], options=options)


def pytest_terminal_summary(terminalreporter):
    if terminalreporter.stats.get("skipped"):
        terminalreporter.write_line(
            "Some tests need study data (fixtures/README.md), R or the dev extra; -rs lists them."
        )
