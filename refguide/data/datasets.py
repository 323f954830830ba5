"""Where the shipped fixtures are."""

from pathlib import Path

DATA_SETS = {"concrete": "concrete.csv", "wages": "wages.csv"}


def fixture_path(name: str) -> Path:
    """A wheel holds `fixtures/` inside the package; a checkout has it beside the package."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "_fixtures"
    return (installed if installed.is_dir() else package.parent / "fixtures") / name
