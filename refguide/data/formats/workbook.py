"""One sheet of an .xlsx workbook as a grid."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from refguide.data.cells import plain_cell
from refguide.data.formats.decoding import check_size
from refguide.data.formats.grid import Grid
from refguide.errors import RefguideError, import_extra, suggestion

SIGNATURE = b"PK\x03\x04"
MAX_EXPANSION = 200  # real workbooks unpack to 5 to 50 times their size
MAX_CELLS = 50_000_000

MAX_ROWS = 1_048_576  # as in Excel
_ZERO_PADDED = re.compile("00+")


def read_sheet(content: bytes, source: str, sheet: str | None) -> tuple[Grid, list[str]]:
    """The named sheet, or else the first visible one that holds a table."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and the like that it skips
            return _read_sheet(content, source, sheet)
    except RefguideError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have their own
        raise RefguideError(
            f"{source} is damaged, or not an .xlsx workbook ({type(error).__name__}); "
            "save the data as CSV or .xlsx"
        ) from None


def _read_sheet(content: bytes, source: str, sheet: str | None) -> tuple[Grid, list[str]]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    _refuse_bomb(archive, len(content), source)
    book = _open(content, values=True)
    page, rows = _first_table(_candidates(book, sheet, source), source)
    if any(rows) and _has_formulas(archive):
        _refuse_uncomputed(page, _open(content, values=False)[page.title], source)
    notes = []
    if any(rows) and sheet is None and len(book.worksheets) > 1:
        notes.append(f"{source}: read the sheet {page.title!r}; --sheet chooses another")
    return Grid(source, rows, range(1, len(rows) + 1)), notes


def _first_table(pages: list[Any], source: str) -> tuple[Any, list[list[Any]]]:
    """Pass over a cover sheet, which is one column of text, unless there is nothing else."""
    cover: tuple[Any, list[list[Any]]] = (None, [])
    for page in pages:
        rows = [_values(row) for row in _cells(page, source)]
        if any(row and (any(row[:-1]) or not isinstance(row[-1], str)) for row in rows):
            return page, rows
        if not any(cover[1]):
            cover = page, rows
    return cover


def _refuse_bomb(archive: zipfile.ZipFile, packed: int, source: str) -> None:
    """zipfile never unpacks more than a member declares, so the declared sizes are enough."""
    unpacked = sum(member.file_size for member in archive.infolist())
    check_size(unpacked, f"{source}, unpacked,")
    if unpacked > max(MAX_EXPANSION * packed, 10_000_000):
        raise RefguideError(
            f"{source} unpacks to more than {MAX_EXPANSION} times its size; save the data as CSV"
        )


def _open(content: bytes, *, values: bool) -> Any:
    openpyxl = import_extra("openpyxl", "xlsx")
    return openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=values, keep_links=False
    )


def _candidates(book: Any, sheet: str | None, source: str) -> list[Any]:
    pages = {page.title: page for page in book.worksheets}
    if sheet is None:
        return [page for page in pages.values() if page.sheet_state == "visible"]
    if sheet not in pages:
        raise RefguideError(f"{source} has no sheet {sheet!r}. {suggestion(str(sheet), pages)}")
    return [pages[sheet]]


def _cells(page: Any, source: str) -> Iterator[Any]:
    page.reset_dimensions()  # some programs declare a wrong extent, which would cut rows off
    height = width = 0
    for number, row in enumerate(page.iter_rows(), 1):
        height, width = height + bool(row), max(width, len(row))
        if number > MAX_ROWS or height * width > MAX_CELLS:
            raise RefguideError(
                f"{source} spans more than {MAX_ROWS:,} rows or {MAX_CELLS:,} "
                "cells; save the data as CSV"
            )
        yield row


def _values(row: Any) -> list[Any]:
    values = ["" if cell.value is None else _value(cell) for cell in row]
    while values and values[-1] == "":
        values.pop()
    return values


def _value(cell: Any) -> Any:
    value = plain_cell(cell.value)
    if isinstance(value, int) and _ZERO_PADDED.fullmatch(cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # a code that the sheet shows as 007
    return "" if value is None else value


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    sheets = (name for name in archive.namelist() if "worksheets/" in name)
    return any(re.search(rb"[/:]f>", archive.read(name)) for name in sheets)


def _refuse_uncomputed(values: Any, formulas: Any, source: str) -> None:
    """A formula written by a script has no value until a spreadsheet program has computed it."""
    for value_row, formula_row in zip(
        _cells(values, source), _cells(formulas, source), strict=True
    ):
        for value, formula in zip(value_row, formula_row, strict=True):
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                raise RefguideError(
                    f"{source}, cell {formula.coordinate}: the formula has no stored value; "
                    "open the workbook in a spreadsheet program and save it"
                )
