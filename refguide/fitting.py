"""Data in, Model out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from refguide.algorithm.training import Progress
from refguide.data.cases import Names, multiresponse_sample
from refguide.data.frames import as_table
from refguide.data.sample import Sample
from refguide.data.subjects import long_sample
from refguide.data.table import Table
from refguide.data.wide import wide_sample
from refguide.errors import RefguideError
from refguide.model import Model
from refguide.modelling import fit_sample
from refguide.options import Options

if TYPE_CHECKING:
    from concurrent.futures import Executor


def fit(
    data: object,
    responses: Names | None = None,
    *,
    predictors: Names | None = None,
    categorical: Names = (),
    options: Options | None = None,
    executor: "Executor | None" = None,
    progress: Progress | None = None,
    literal: bool = False,
) -> Model:
    """Fit a tree that predicts the mean of one or more responses (sections 2, 3 and 5).

    `data` is a table from `read_table`, a dict of columns, a list of dicts or a data frame.
    `predictors` defaults to the other columns; those in `categorical` are categories even if they
    look like numbers. The folds run on `executor`, if given, and `progress(done, total)` is called
    as trees are finished. `literal` runs the paper's steps without shortcuts: the same tree, slowly.
    """
    table = as_table(data)
    if responses is None and table.roles and table.roles.times:
        raise RefguideError(f"{table.source} describes longitudinal data; use fit_longitudinal")
    if responses is None:
        responses = _described_responses(table)
    sample = multiresponse_sample(table, responses, predictors, categorical)
    return fit_sample(table, sample, options, executor, progress, literal=literal)


def fit_longitudinal(
    data: object,
    subject: str | None = None,
    time: str | None = None,
    responses: Names | Mapping[str, Names] | None = None,
    *,
    times: Iterable[float | str] | None = None,
    predictors: Names | None = None,
    categorical: Names = (),
    options: Options | None = None,
    executor: "Executor | None" = None,
    progress: Progress | None = None,
    literal: bool = False,
) -> Model:
    """Fit a tree that predicts a curve over time for each response (sections 6 and 8).

    Long data has a row per visit: name its `subject` and `time` columns. Wide data has a row per
    subject and a response column per visit: give `times`, with a number or a column name for each
    visit, and for several series let `responses` map the name of each to its columns. The other
    arguments are those of `fit`.
    """
    table = as_table(data)
    sample = longitudinal_sample(table, subject, time, responses, times, predictors, categorical)
    return fit_sample(table, sample, options, executor, progress, literal=literal)


def longitudinal_sample(
    table: Table,
    subject: str | None,
    time: str | None,
    responses: Names | Mapping[str, Names] | None,
    times: Iterable[float | str] | None,
    predictors: Names | None,
    categorical: Names,
) -> Sample:
    """Long or wide, as the arguments or a description file say."""
    if responses is None:
        responses = _described_responses(table)
    if times is None and time is None and table.roles and table.roles.times:
        times = table.roles.times
    if times is not None:
        return wide_sample(table, subject, time, times, responses, predictors, categorical)
    if subject is None or time is None or isinstance(responses, Mapping):
        raise RefguideError(
            "a longitudinal fit needs the subject and time columns (a row per visit), "
            "or the times of the response columns (a row per subject)"
        )
    return long_sample(table, subject, time, responses, predictors, categorical)


def _described_responses(table: Table) -> Sequence[str]:
    if table.roles is None:
        raise RefguideError("name the response columns")
    return table.roles.responses
