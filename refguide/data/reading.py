"""Reading a data file of any supported kind. `docs/data.md` gives the rules."""

import hashlib
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from refguide.data.cells import MISSING_MARKERS, clean_text
from refguide.data.column import Column, Kind, Origin
from refguide.data.datasets import DATA_SETS, fixture_path
from refguide.data.dates import DATE_ORDERS
from refguide.data.formats import spelling, workbook
from refguide.data.formats.decoding import decode, read_bytes
from refguide.data.formats.delimited import split_table
from refguide.data.formats.description import (
    Description,
    described_body,
    find_data_file,
    looks_like_description,
    parse_description,
)
from refguide.data.formats.grid import Grid, find_body
from refguide.data.table import Table
from refguide.errors import RefguideError
from refguide.files import FilePath

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True)
class _Settings:
    missing: frozenset[str]
    decimal: str | None
    date_order: str | None
    encoding: str | None


@dataclass(frozen=True)
class _File:
    path: str
    content: bytes

    @property
    def name(self) -> str:
        return "standard input" if self.path == "-" else os.path.basename(self.path)


def read_table(
    path: FilePath,
    *,
    missing: Iterable[str | float] = (),
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a text table, an .xlsx workbook or a GUIDE description file.

    `path` may also be "-" for standard input, or "concrete" or "wages" for a shipped data set.
    `missing` adds codes for missing values. The other options settle what a file leaves open:
    `decimal` is "point" or "comma", `date_order` is "dmy", "mdy" or "ymd", `encoding` is the name
    of a Python codec, and `sheet` is the name of a worksheet.
    """
    _check_choice("decimal", decimal, list(DECIMAL_MARKS))
    _check_choice("date_order", date_order, DATE_ORDERS)
    codes = [missing] if isinstance(missing, str | int | float) else missing
    settings = _Settings(
        frozenset(clean_text(str(code)) for code in codes),
        DECIMAL_MARKS[decimal] if decimal else None,
        date_order,
        encoding,
    )
    location = _locate(path)
    file = _File(location, read_bytes(location))
    if file.content.startswith(workbook.SIGNATURE):
        grid, notes = workbook.read_sheet(file.content, file.name, sheet)
        return _from_grid(grid, file, notes, settings)
    if sheet is not None:
        raise RefguideError(f"{file.name} is not an .xlsx workbook, so it has no sheet {sheet!r}")
    text, notes = decode(file.content, file.name, encoding)
    if file.name.lower().endswith(".dsc") or looks_like_description(text):
        return _from_description(parse_description(text, file.name), file, notes, settings)
    return _from_grid(split_table(text, file.name), file, notes, settings)


def _check_choice(name: str, value: str | None, choices: Sequence[str]) -> None:
    if value is not None and value not in choices:
        raise RefguideError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")


def _locate(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise RefguideError(f"read_table takes the path of a file, not {type(path).__name__}")
    file = os.fspath(path)
    if file in DATA_SETS and not os.path.isfile(file):
        return str(fixture_path(DATA_SETS[file]))
    return file


def _from_grid(grid: Grid, file: _File, notes: list[str], settings: _Settings) -> Table:
    body = find_body(grid)
    absent = MISSING_MARKERS | settings.missing
    cells = {name: spelling.cells_of(fields, absent) for name, fields in body.columns.items()}
    decimal = settings.decimal or spelling.find_decimal_mark(cells, grid.separator)
    origin = Origin(grid.source, body.lines, grid.line_word, decimal, settings.date_order)
    return Table(
        _columns(cells, origin, settings.missing, {}),
        origin,
        paths=[file.path],
        checksum=hashlib.sha256(file.content).hexdigest(),
        notes=[*notes, *body.notes, *spelling.number_notes(cells, grid.source, decimal)],
    )


def _from_description(
    description: Description, file: _File, notes: list[str], settings: _Settings
) -> Table:
    location = str(find_data_file(description, Path(file.path).parent.absolute()))
    data = _File(location, read_bytes(location))
    text, data_notes = decode(data.content, data.name, settings.encoding)
    body = described_body(description, text, data.name)
    absent = settings.missing | {description.missing_code}
    cells = {name: spelling.cells_of(fields, absent) for name, fields in body.columns.items()}
    origin = Origin(data.name, body.lines, "line", settings.decimal or ".", settings.date_order)
    return Table(
        _columns(cells, origin, absent, description.kinds()),
        origin,
        source=file.name,
        paths=[file.path, data.path],
        checksum=hashlib.sha256(file.content + data.content).hexdigest(),
        notes=[*notes, *data_notes],
        roles=description.roles(),
    )


def _columns(
    cells: spelling.Columns,
    origin: Origin,
    missing: frozenset[str],
    kinds: Mapping[str, Kind | None],
) -> list[Column]:
    return [
        Column(
            name,
            spelling.without_numeric_codes(values, missing, origin.decimal),
            origin,
            kinds.get(name),
        )
        for name, values in cells.items()
    ]
