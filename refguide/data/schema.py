"""The columns that a model was trained on, and their types."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PredictorColumn:
    name: str
    categorical: bool
    distinct: int
    """The number of different values among the training cases, missing aside."""
    missing: int
    """The number of training cases without a value."""
    dates: bool
    """If so, the values are days since 1970-01-01."""


@dataclass(frozen=True)
class VisitColumn:
    """In wide data, the column that holds one visit of one series."""

    name: str
    series: str
    time: float | str
    """The time of the visit, or the name of the column that holds it."""


@dataclass(frozen=True)
class Schema:
    responses: tuple[str, ...]
    """The responses, or for a longitudinal model the series."""
    predictors: tuple[PredictorColumn, ...]
    subject: str | None = None
    time: str | None = None
    """None for a multiresponse model."""
    time_is_date: bool = False
    """If so, times are days since 1970-01-01."""
    visits: tuple[VisitColumn, ...] = ()
    """Empty unless the training data had one column per visit."""


@dataclass(frozen=True)
class Provenance:
    """Which data a model was trained on."""

    source: str
    """The name of the file, without its folder."""
    rows: int
    file_sha256: str | None
    values_sha256: str
    """A digest of the values that the fit used, whatever file or frame they came from."""
