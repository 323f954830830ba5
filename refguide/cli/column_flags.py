"""The flags that give columns their roles."""

import argparse
import csv
from typing import Any

from refguide.data.cases import column_names
from refguide.data.table import Table
from refguide.errors import RefguideError


def add_column_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "columns", 'Separate names with commas, and put "double quotes" round one that has a comma.'
    )
    for flag, purpose in (
        ("--responses", "what to predict (a description file needs no column flags)"),
        ("--predictors", "what to split on (default: all the other columns)"),
        ("--exclude", "columns to leave out of the predictors"),
        ("--categorical", "predictors to treat as categories even if they look like numbers"),
    ):
        group.add_argument(flag, action="append", metavar="A,B", help=purpose)
    group.add_argument("--subject", metavar="ID", help="for a row per visit: whose visit it is")
    group.add_argument("--time", metavar="T", help="for a row per visit: when it took place")
    group.add_argument(
        "--times",
        action="append",
        metavar="0,6,12",
        help="for a column per visit: the time of each response column, as a number or a column",
    )


def is_longitudinal(arguments: argparse.Namespace, table: Table) -> bool:
    described = table.roles is not None and bool(table.roles.times)
    return described or (arguments.subject, arguments.time, arguments.times) != (None, None, None)


def column_roles(arguments: argparse.Namespace, table: Table) -> dict[str, Any]:
    """The keyword arguments for `fit`, or for `fit_longitudinal`."""
    responses = _names(arguments.responses, table)
    if responses is None:
        if table.roles is None:
            raise RefguideError(
                f"name the columns of {table.source} to predict with --responses A,B"
            )
        responses = list(table.roles.responses)
    roles: dict[str, Any] = {
        "responses": responses,
        "predictors": _names(arguments.predictors, table),
        "categorical": _names(arguments.categorical, table) or [],
    }
    times = _names(arguments.times, table)
    if is_longitudinal(arguments, table):
        roles |= {"subject": arguments.subject, "time": arguments.time}
        roles["times"] = times and [name if name in table else _time(name) for name in times]
    if excluded := column_names(table, _names(arguments.exclude, table) or [], "--exclude"):
        if roles["predictors"] is None:
            taken = {*responses, arguments.subject, arguments.time, *(times or ())}
            candidates = table.roles.predictors if table.roles else table
            roles["predictors"] = [name for name in candidates if name not in taken]
        roles["predictors"] = [name for name in roles["predictors"] if name not in excluded]
    return roles


def _names(lists: list[str] | None, table: Table) -> list[str] | None:
    """The names in every use of one flag. Text that is a column's whole name is not split."""
    if lists is None:
        return None
    names = []
    for text in lists:
        try:
            names += [text] if text in table else next(csv.reader([text], skipinitialspace=True))
        except csv.Error:
            raise RefguideError(f"cannot read {text!r:.60} as a list of names") from None
    return [name if name in table else name.strip() for name in names if name]


def _time(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
