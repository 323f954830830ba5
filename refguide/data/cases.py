"""From a table to a multiresponse sample: one case per row."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from refguide import limits
from refguide.data.sample import Categorical, Numeric, Predictor, Sample
from refguide.data.schema import PredictorColumn, Schema
from refguide.data.table import Table
from refguide.errors import RefguideError

Names = str | Iterable[str]


def multiresponse_sample(
    table: Table, responses: Names, predictors: Names | None, categorical: Names
) -> Sample:
    """A row with no response at all is left out (reading `missing-response`)."""
    ys = read_responses(table, column_names(table, responses, "responses"))
    xs = read_predictors(table, predictors, categorical, {y.name: "a response" for y in ys})
    rows = enumerate(zip(*(y.values for y in ys), strict=True))
    kept = [row for row, values in rows if values.count(None) < len(ys)]
    notes = []
    if len(kept) < table.n_rows:
        notes.append(f"left out {counted(table.n_rows - len(kept), 'row')} with no response")
        ys, xs = [y.take(kept) for y in ys], [x.take(kept) for x in xs]
    schema = Schema(tuple(y.name for y in ys), tuple(map(describe, xs)))
    return Sample(schema, xs, ys, (), [(row,) for row in kept], notes)


def column_names(table: Table, names: Names, role: str) -> list[str]:
    """The names as a list, once each is known to be a column and to be given only once."""
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    for name in listed:
        if not isinstance(name, str):
            raise RefguideError(f"{role} must be column names, not {name!r:.60}")
        table.column(name)
    for name, times in Counter(listed).items():
        if times > 1:
            raise RefguideError(f"column {name!r} is listed {times} times in {role}")
    return listed


def read_responses(table: Table, names: Sequence[str]) -> list[Numeric]:
    if not table.n_rows:
        raise RefguideError(f"{table.source} has no rows")
    if not names:
        raise RefguideError("name at least one response column")
    responses = [Numeric(name, table.column(name).numbers()) for name in names]
    for y in responses:
        check_usable(f"response {y.name!r}", y.observed())
    return responses


def check_usable(what: str, values: Sequence[float]) -> None:
    """Refuse a response or a time whose squares a float could not hold."""
    if not values:
        raise RefguideError(f"{what} has no values")
    low, high = min(values), max(values)
    if max(-low, high) > limits.MAX_MAGNITUDE:
        raise RefguideError(f"{what} has values beyond {limits.MAX_MAGNITUDE:g}; rescale it")
    if 0 < high - low < limits.MIN_SPREAD:
        raise RefguideError(f"{what} varies by less than {limits.MIN_SPREAD:g}; rescale it")


def read_predictors(
    table: Table, predictors: Names | None, categorical: Names, other_roles: dict[str, str]
) -> list[Predictor]:
    """The named columns, or all those that `other_roles` does not claim."""
    if predictors is None:
        predictors = table.roles.predictors if table.roles else list(table)
        predictors = [name for name in predictors if name not in other_roles]
    names = column_names(table, predictors, "predictors")
    forced = column_names(table, categorical, "categorical")
    for name in names + forced:
        if name in other_roles:
            raise RefguideError(
                f"column {name!r} is {other_roles[name]}, so it cannot be a predictor"
            )
    if not names:
        raise RefguideError(f"no column of {table.source} is left to be a predictor")
    return [
        read_predictor(table, name, name in forced or table.column(name).is_categorical())
        for name in names
    ]


def read_predictor(table: Table, name: str, categorical: bool) -> Predictor:
    column = table.column(name)
    if categorical:
        return Categorical(name, column.labels())
    return Numeric(name, column.numbers(), column.holds_dates())


def described(sample: Sample) -> Sample:
    """With a schema that counts the predictors' values among the sample's own cases."""
    return replace(
        sample, schema=replace(sample.schema, predictors=tuple(map(describe, sample.predictors)))
    )


def describe(x: Predictor) -> PredictorColumn:
    distinct = len({*x.values} - {None})
    categorical = isinstance(x, Categorical)
    if categorical and distinct > limits.MAX_CATEGORIES:
        raise RefguideError(
            f"column {x.name!r} has {distinct:,} categories, past the limit of "
            f"{limits.MAX_CATEGORIES:,}; leave it out of the predictors"
        )
    return PredictorColumn(
        x.name, categorical, distinct, x.values.count(None), isinstance(x, Numeric) and x.dates
    )


def counted(n: int, singular: str, plural: str = "") -> str:
    return f"{n} {singular if n == 1 else plural or singular + 's'}"
