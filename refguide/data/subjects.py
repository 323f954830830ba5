"""From a table with a row per visit to a longitudinal sample: one case per subject."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from refguide.data.cases import (
    Names,
    check_usable,
    column_names,
    counted,
    described,
    read_predictors,
    read_responses,
)
from refguide.data.sample import Numeric, Observation, Predictor, Sample, Series, take
from refguide.data.schema import Schema
from refguide.data.table import Table
from refguide.errors import RefguideError


def long_sample(
    table: Table,
    subject: str,
    time: str,
    responses: Names,
    predictors: Names | None,
    categorical: Names,
) -> Sample:
    """Subjects are put in order of their ids, so that the order of the rows changes nothing."""
    response_names = column_names(table, responses, "responses")
    column_names(table, [subject, time, *response_names], "subject, time and responses")
    ys = read_responses(table, response_names)
    times = table.column(time).numbers()
    check_usable(f"time column {time!r}", Numeric(time, times).observed())
    roles = {subject: "the subject", time: "the time"} | dict.fromkeys(response_names, "a response")
    xs = read_predictors(table, predictors, categorical, roles)

    rows_of = rows_by_subject(table, subject)
    series = [
        Series(
            y.name,
            [observations(take(times, rows), take(y.values, rows)) for rows in rows_of.values()],
        )
        for y in ys
    ]
    notes = untimed_note(
        sum(t is None and v is not None for y in ys for t, v in zip(times, y.values, strict=True))
    )
    fixed = [_per_subject(x, rows_of, table, notes) for x in xs]
    schema = Schema(tuple(response_names), (), subject, time, table.column(time).holds_dates())
    return observed_subjects(Sample(schema, fixed, (), series, list(rows_of.values()), notes))


def rows_by_subject(table: Table, subject: str) -> dict[str, list[int]]:
    """In order of id: as numbers if all are numbers, and otherwise as text."""
    rows_of: dict[str, list[int]] = {}
    for row, label in enumerate(table.column(subject).labels()):
        if label is None:
            raise RefguideError(f"{table.where(row)}: subject column {subject!r} is empty")
        rows_of.setdefault(label, []).append(row)
    ids = sorted(rows_of)
    if all(map(_is_number, ids)):
        ids.sort(key=float)
    return {label: rows_of[label] for label in ids}


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def observations(
    times: Iterable[float | None], values: Iterable[float | None]
) -> list[Observation]:
    """The visits that have both a time and a value."""
    visits = zip(times, values, strict=True)
    return sorted((time, value) for time, value in visits if time is not None and value is not None)


def untimed_note(untimed: int) -> list[str]:
    return [f"left out {counted(untimed, 'response value')} with no time"] if untimed else []


def _per_subject(
    x: Predictor, rows_of: dict[str, list[int]], table: Table, notes: list[str]
) -> Predictor:
    """Section 8: a predictor is fixed in time. One visit that gives its value is enough."""
    source_rows = []
    partly_given = 0
    for label, rows in rows_of.items():
        given = [row for row in rows if x.values[row] is not None]
        for row in given:
            if x.values[row] != x.values[given[0]]:
                raise RefguideError(
                    f"{table.where(row)}: predictor {x.name!r} changes within subject {label!r}, "
                    f"from {x.values[given[0]]!r} to {x.values[row]!r}; a predictor is fixed in "
                    "time, so leave it out, or add it to the responses to fit it as a second series"
                )
        source_rows.append(given[0] if given else rows[0])
        partly_given += 0 < len(given) < len(rows)
    if partly_given:
        notes.append(
            f"{x.name!r} is missing at some visits of {counted(partly_given, 'subject')}, "
            "and is taken from their other visits"
        )
    return x.take(source_rows)


def observed_subjects(sample: Sample) -> Sample:
    """Leave out the subjects with no observation in any series, and describe the rest."""
    for one in sample.series:
        check_usable(f"response {one.name!r}, at the visits that have a time,", one.observed())
    n = len(sample.rows)
    kept = [case for case in range(n) if any(one.observations[case] for one in sample.series)]
    notes: Sequence[str] = sample.notes
    if len(kept) < n:
        notes = [*notes, f"left out {counted(n - len(kept), 'subject')} with no observation"]
    return described(replace(sample.take(kept), notes=notes))
