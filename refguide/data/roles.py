"""What a description file says of its columns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Roles:
    """Column names by role, in the order of the columns in the data file."""

    responses: tuple[str, ...]
    times: tuple[str, ...]
    """Empty, or as long as `responses`: the k-th time belongs to the k-th response."""
    predictors: tuple[str, ...]
    categorical: tuple[str, ...]
    """The predictors that are categorical."""
