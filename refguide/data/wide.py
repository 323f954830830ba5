"""From a table with a row per subject and a column per visit to a longitudinal sample."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real

from refguide.data.cases import Names, check_usable, column_names, read_predictors
from refguide.data.sample import Sample, Series
from refguide.data.schema import Schema, VisitColumn
from refguide.data.subjects import observations, observed_subjects, rows_by_subject, untimed_note
from refguide.data.table import Table
from refguide.errors import RefguideError


def wide_sample(
    table: Table,
    subject: str | None,
    time: str | None,
    times: Iterable[float | str],
    responses: Names | Mapping[str, Names],
    predictors: Names | None,
    categorical: Names,
) -> Sample:
    """`times` has a number, or the name of a column, for each response column of a series."""
    grid = _checked_times(table, times)
    visits = _visit_columns(table, responses, grid)
    time_columns = [when for when in grid if isinstance(when, str)]
    roles = dict.fromkeys(time_columns, "a time") | {visit.name: "a response" for visit in visits}
    if subject is not None:
        _check_one_row_each(table, subject)
        roles[subject] = "the subject"
    xs = read_predictors(table, predictors, categorical, roles)

    times_by_row = list(zip(*(visit_times(table, when) for when in grid), strict=True))
    check_usable("the time", [t for row in times_by_row for t in row if t is not None])
    series, untimed = [], 0
    for name in dict.fromkeys(visit.series for visit in visits):
        columns = [table.column(visit.name).numbers() for visit in visits if visit.series == name]
        series.append(
            Series(name, list(map(observations, times_by_row, zip(*columns, strict=True))))
        )
        given = sum(len(column) - column.count(None) for column in columns)
        untimed += given - sum(map(len, series[-1].observations))

    if time is None:
        stem = _stem(time_columns, "time")
        time = stem if stem not in table else "time" if "time" not in table else "visit time"
    if time in [x.name for x in xs]:
        raise RefguideError(f"{time!r} is a predictor, so it cannot also name the time")
    dated = _holds_dates(table, grid)
    schema = Schema(tuple(one.name for one in series), (), subject, time, dated, tuple(visits))
    rows = [(row,) for row in range(table.n_rows)]
    return observed_subjects(Sample(schema, xs, (), series, rows, untimed_note(untimed)))


def visit_times(table: Table, when: float | str) -> Sequence[float | None]:
    """The time of one visit in each row."""
    return table.column(when).numbers() if isinstance(when, str) else [when] * table.n_rows


def _checked_times(table: Table, times: Iterable[float | str]) -> list[float | str]:
    if not table.n_rows:
        raise RefguideError(f"{table.source} has no rows")
    if isinstance(times, str) or not isinstance(times, Iterable):
        raise RefguideError(f"times must be a list with an entry per visit, not {times!r:.60}")
    grid: list[float | str] = []
    for when in times:
        if isinstance(when, str):
            grid.append(table.column(when).name)
        elif isinstance(when, Real) and math.isfinite(when):
            grid.append(float(when))
        else:
            raise RefguideError(f"times must be finite numbers or column names, not {when!r:.60}")
    return grid


def _visit_columns(
    table: Table, responses: Names | Mapping[str, Names], grid: Sequence[float | str]
) -> list[VisitColumn]:
    if not isinstance(responses, Mapping):
        names = column_names(table, responses, "responses")
        responses = {_stem(names, "response"): names}
    visits = []
    for series, columns in responses.items():
        names = column_names(table, columns, "responses")
        if len(names) != len(grid):
            raise RefguideError(
                f"series {series!r} has {len(names)} columns but there are {len(grid)} times; "
                "give one time for each column"
            )
        visits += [
            VisitColumn(name, str(series), when) for name, when in zip(names, grid, strict=True)
        ]
    if not visits:
        raise RefguideError("name at least one response column")
    column_names(table, [visit.name for visit in visits], "responses")
    return visits


def _stem(names: Sequence[str], otherwise: str) -> str:
    """What the names share: wage, for wage1 to wage13."""
    stems = {name.rstrip("0123456789_-. ") for name in names}
    return (stems.pop() if len(stems) == 1 else "") or otherwise


def _holds_dates(table: Table, grid: Sequence[float | str]) -> bool:
    kinds = {
        isinstance(when, str) and table.column(when).holds_dates()
        for when in grid
        if any(time is not None for time in visit_times(table, when))
    }
    if len(kinds) > 1:
        raise RefguideError("some visit times are dates and some are numbers; use one kind")
    return True in kinds


def _check_one_row_each(table: Table, subject: str) -> None:
    for label, rows in rows_by_subject(table, subject).items():
        if len(rows) > 1:
            raise RefguideError(
                f"{table.where(rows[1])}: subject {label!r} has a second row, but data with a "
                "column per visit has one row per subject"
            )
