"""Read the rows that a model is asked about: columns by name, with their training types."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from refguide.data.cases import read_predictor
from refguide.data.schema import Schema, VisitColumn
from refguide.data.table import Table
from refguide.data.wide import visit_times
from refguide.errors import RefguideError, first_few


def predictor_values(table: Table, schema: Schema, needed: Collection[str]) -> list[dict[str, Any]]:
    """For each row, the typed values of the `needed` predictors."""
    cases: list[dict[str, Any]] = [{} for _ in range(table.n_rows)]
    for column in schema.predictors:
        if column.name in needed and cases:
            values: Sequence[Any] = read_predictor(table, column.name, column.categorical).values
            if not column.categorical:
                _check_dates(table, column.name, column.dates)
            if schema.subject is not None and schema.subject in table and None in values:
                values = _filled_within_subjects(values, table.column(schema.subject).labels())
            for case, value in zip(cases, values, strict=True):
                case[column.name] = value
    return cases


def _filled_within_subjects(values: Sequence[Any], subjects: Sequence[str | None]) -> list[Any]:
    """As in training, a value that a subject's other visits agree on fills a gap."""
    given: dict[str | None, set[Any]] = {}
    for subject, value in zip(subjects, values, strict=True):
        if subject is not None and value is not None:
            given.setdefault(subject, set()).add(value)
    agreed = {subject: seen.pop() for subject, seen in given.items() if len(seen) == 1}
    return [agreed.get(subject, value) for subject, value in zip(subjects, values, strict=True)]


def unseen_category_notes(table: Table, known: Mapping[str, set[str | None]]) -> Iterator[str]:
    """A new spelling of an old category should not pass unnoticed."""
    for name, categories in known.items():
        labels = set(table.column(name).labels()) if table.n_rows else set()
        if unseen := sorted(filter(None, labels - categories)):
            listed = first_few(unseen, 10)
            yield f"no split on {name!r} saw {listed} in training; such rows go to the larger child"


def wanted_visits(table: Table, schema: Schema) -> Sequence[VisitColumn]:
    """What to predict in each row: every series at the row's time, or else every wide column."""
    if schema.time is None:
        return ()
    if schema.visits and schema.time not in table:
        return schema.visits
    return [VisitColumn(series, series, schema.time) for series in schema.responses]


def times_of(visit: VisitColumn, table: Table, schema: Schema) -> Sequence[float | None]:
    if isinstance(visit.time, str):
        _check_dates(table, visit.time, schema.time_is_date)
    return visit_times(table, visit.time)


def _check_dates(table: Table, name: str, trained_on_dates: bool) -> None:
    """A spreadsheet's day numbers are not days since 1970, so neither kind stands for the other."""
    column = table.column(name)
    if column.holds_dates() != trained_on_dates and column.numbers().count(None) < table.n_rows:
        found, wanted = ("numbers", "dates") if trained_on_dates else ("dates", "numbers")
        raise RefguideError(f"column {name!r} holds {found}, but the model was trained on {wanted}")
