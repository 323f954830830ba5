"""How a file spells numbers, decided once for the columns in use."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from refguide.data.cells import Cell
from refguide.data.fields import Fields
from refguide.data.numerals import is_bare, parse_number, proven_mark, resembles_number

_ROWS_FOR_AN_EXAMPLE = 1000


def find_decimal_mark(columns: Sequence[Fields], separator: str | None) -> str | None:
    """The mark that most columns prove. None if a value such as 1,234 could go either way."""
    if separator != ";" and not any("," in column.joined for column in columns):
        return "."
    numeric = [
        texts for column in columns if _are_numbers(texts := _distinct_texts(column.distinct))
    ]
    if separator != ";" and not any("," in text for texts in numeric for text in texts):
        return "."
    marks = list(map(proven_mark, numeric))
    votes = Counter(marks)
    # A list such as 1,2 in one column must not turn 2.125 in another into 2125. Only semicolons
    # are a sign of their own that the decimal mark is a comma.
    disputed = separator != ";" and any(
        mark is None and "." in "".join(texts) for mark, texts in zip(marks, numeric, strict=True)
    )
    if votes[","] > votes["."] and not disputed:
        return ","
    return "." if votes["."] > votes[","] or separator == "," else None


def _are_numbers(texts: Sequence[str]) -> bool:
    sample = texts[:_ROWS_FOR_AN_EXAMPLE]
    return 2 * sum(map(resembles_number, sample)) >= len(sample)


def number_notes(columns: Sequence[Fields], source: str, decimal: str | None) -> Iterator[str]:
    """Show, by an example from each column, how numbers with separators or units were read."""
    if decimal == ",":
        yield f"{source}: numbers have a decimal comma"
    mark = decimal or "."
    usual = decimal or ".,"
    for column in columns:
        if is_bare(column.joined, usual):
            continue
        texts = _distinct_texts(column.cells[:_ROWS_FOR_AN_EXAMPLE])
        numerals = [text for text in texts if parse_number(text, mark) is not None]
        example = next((text for text in numerals if not is_bare(text, usual)), None)
        if example and 2 * len(numerals) > len(texts):
            number = parse_number(example, mark)
            yield f"{source}, column {column.name!r}: {example!r} is read as {number:.15g}"


def _distinct_texts(cells: Iterable[Cell]) -> list[str]:
    return [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]
