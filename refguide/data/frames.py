"""Data in memory as a Table. Frames are known by their methods, so no library is imported."""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from refguide.data.column import Column, Kind, Origin
from refguide.data.table import Table, check_names, check_width
from refguide.errors import RefguideError

_ACCEPTED = "a dict of columns, a list of dicts, or a pandas or polars data frame"


def as_table(data: object) -> Table:
    """A Table, a dict of columns, a list of dicts, or a pandas or polars frame, as a Table."""
    if isinstance(data, Table):
        return data
    named = _named_columns(data)
    check_names([str(name) for name, _ in named], "the data")
    origin = Origin()
    columns = [
        Column(str(name), _values(name, series), origin, _declared_kind(series))
        for name, series in named
    ]
    for column in columns:
        if len(column) != len(columns[0]):
            raise RefguideError(
                f"columns differ in length: {columns[0].name!r} has {len(columns[0])} values "
                f"and {column.name!r} has {len(column)}"
            )
    return Table(columns, origin)


def _named_columns(data: Any) -> list[tuple[object, Any]]:
    if isinstance(data, str | bytes | os.PathLike):
        raise RefguideError(f"data must be {_ACCEPTED}; read a file with refguide.read_table first")
    if isinstance(data, Mapping):
        return list(data.items())
    if hasattr(type(data), "collect"):
        raise RefguideError("data is a lazy frame; call its collect() first")
    if hasattr(type(data), "get_columns"):  # polars
        return [(series.name, series) for series in data.get_columns()]
    if hasattr(type(data), "columns") and hasattr(data, "items"):  # pandas
        return list(data.items())
    if fields := getattr(getattr(data, "dtype", None), "names", None):  # NumPy records
        return [(name, data[name]) for name in fields]
    if isinstance(data, Iterable) and not hasattr(data, "shape"):
        return _columns_of_records(list(data))
    raise RefguideError(f"data must be {_ACCEPTED}, not {type(data).__name__}")


def _columns_of_records(records: Sequence[Any]) -> list[tuple[object, Any]]:
    """A key that a record lacks is a missing value."""
    names: dict[object, object] = {}
    for row, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise RefguideError(
                f"data must be {_ACCEPTED}, but row {row} is of type {type(record).__name__}"
            )
        names.update(record)
    check_width(len(names), "the data")
    return [(name, [record.get(name) for record in records]) for name in names]


def _values(name: object, series: Any) -> list[Any]:
    dimensions = len(getattr(series, "shape", [0]))
    unordered_or_single = isinstance(series, str | bytes | Mapping | Set)
    if unordered_or_single or dimensions != 1 or not isinstance(series, Iterable):
        raise RefguideError(
            f"column {name!r} must be a list of values, not {type(series).__name__}; "
            "give a single row as a list of one dict"
        )
    # NumPy's tolist() would turn dates in nanoseconds into integers.
    if hasattr(series, "tolist") and getattr(getattr(series, "dtype", None), "kind", "") not in (
        "M",
        "m",
    ):
        return list(series.tolist())
    return list(series.to_list() if hasattr(series, "to_list") else series)


def _declared_kind(series: Any) -> Kind | None:
    dtype = str(getattr(series, "dtype", "")).lower()
    return "categorical" if dtype.startswith(("categor", "enum", "dictionary")) else None
