"""Where the shipped fixtures are."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathlib import Path

DATA_SETS = {"concrete": "concrete.csv", "wages": "wages.csv"}


def fixture_file(name: str) -> str:
    """A wheel holds `fixtures/` inside the package; a checkout has it beside the package."""
    package = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
    installed = os.path.join(package, "_fixtures")
    beside = os.path.join(os.path.dirname(package), "fixtures")
    return os.path.join(installed if os.path.isdir(installed) else beside, name)


def fixture_path(name: str) -> "Path":
    from pathlib import Path  # slow to import, and a fit does without it

    return Path(fixture_file(name))
