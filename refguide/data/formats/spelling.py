"""How a file spells missing values and numbers, decided once for all its columns."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from refguide.data.cells import Cell, clean_text
from refguide.data.numerals import parse_number, proven_mark

Columns = Mapping[str, Sequence[Cell]]

_ROWS_FOR_AN_EXAMPLE = 1000


def cells_of(fields: Sequence[Any], missing: Collection[str]) -> list[Cell]:
    """Trimmed fields, with None for the empty ones and those in `missing`."""
    absent = {"", *missing}
    trimmed: list[Cell]
    try:
        joined = "\0".join(fields)
    except TypeError:  # a sheet has numbers too
        trimmed = [clean_text(field) if type(field) is str else field for field in fields]
    else:  # split afresh, a column's texts lie together in memory, which halves each later pass
        trimmed = list(map(str.strip if joined.isascii() else clean_text, joined.split("\0")))
    if absent.isdisjoint(trimmed):
        return trimmed
    return [None if cell in absent else cell for cell in trimmed]


def without_numeric_codes(
    cells: Sequence[Cell], missing: Collection[str], decimal: str | None
) -> Sequence[Cell]:
    """A missing code such as -99 also stands for -99.0, and for that number in a sheet."""
    codes = {parse_number(code, ".") for code in missing} - {None}
    if not codes:
        return cells
    mark = decimal or "."
    absent = codes | {
        cell
        for cell in set(cells)
        if isinstance(cell, str) and not cell.isdigit() and parse_number(cell, mark) in codes
    }
    return [None if cell in absent else cell for cell in cells]


def find_decimal_mark(columns: Columns, separator: str | None) -> str | None:
    """The mark that most columns prove. None if a value such as 1,234 could go either way."""
    has_commas = any("," in _joined(cells) for cells in columns.values())
    if not has_commas and separator != ";":
        return "."
    votes = Counter(proven_mark(_distinct_texts(cells)) for cells in columns.values())
    if votes["."] != votes[","]:
        return "." if votes["."] > votes[","] else ","
    if separator == ",":
        return "."
    return None


def number_notes(columns: Columns, source: str, decimal: str | None) -> list[str]:
    """Show, by an example from each column, how numbers with separators or units were read."""
    notes = [f"{source}: numbers have a decimal comma"] if decimal == "," else []
    mark = decimal or "."
    unusual = re.compile(f"[^-+0-9eE{decimal or '.,'}]")
    for name, cells in columns.items():
        texts = _distinct_texts(cells[:_ROWS_FOR_AN_EXAMPLE])
        if not unusual.search("".join(texts)):
            continue
        numerals = [text for text in texts if parse_number(text, mark) is not None]
        example = next(filter(unusual.search, numerals), None)
        if example and 2 * len(numerals) > len(texts):
            number = parse_number(example, mark)
            notes.append(f"{source}, column {name!r}: {example!r} is read as {number:.15g}")
    return notes


def _joined(cells: Sequence[Cell]) -> str:
    return "".join([cell for cell in cells if type(cell) is str])


def _distinct_texts(cells: Sequence[Cell]) -> list[str]:
    return [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]
