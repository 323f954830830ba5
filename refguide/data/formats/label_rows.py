"""Rows of labels or units between the header and the data, as survey tools and loggers write."""

import re
from collections.abc import Collection, Sequence
from itertools import zip_longest
from typing import Any

from refguide.data.cells import MISSING_MARKERS, SHEET_ERRORS
from refguide.data.dates import looks_like_time
from refguide.data.numerals import is_detection_limit, resembles_number

_MOST_LABEL_ROWS = 3


def count_label_rows(rows: Sequence[Sequence[Any]], codes: Collection[str]) -> int:
    """How many of the first rows under a header are labels. A doubtful row stays, as data."""
    absent = {"", *MISSING_MARKERS, *SHEET_ERRORS, *codes}

    def filled(row: Sequence[Any]) -> list[str | None]:
        return [None if (text := str(cell).strip()) in absent else text for cell in row]

    heads = []
    for row in map(filled, rows[:_MOST_LABEL_ROWS]):
        if any(map(_is_quantity, filter(None, row))):
            break
        heads.append(row)
    for count in range(len(heads), 0, -1):
        below = [list(filter(None, cells)) for cells in zip_longest(*map(filled, rows[count:]))]
        if all(_is_labels(row, below) for row in heads[:count]):
            return count
    return 0


def _is_quantity(text: str) -> bool:
    return resembles_number(text) or looks_like_time(text)


def _is_labels(row: Sequence[str | None], below: Sequence[Sequence[str]]) -> bool:
    """Whether a row has words over numbers, and nothing that its columns hold again."""
    over_numbers, may_be_an_id = set(), False
    for text, cells in zip(row, below, strict=False):
        if text is None or not cells:
            continue
        if text in cells:
            return False
        if 2 * sum(map(_is_quantity, cells)) > len(cells):
            if not is_detection_limit(text) and not re.match(r"[-+~]?[.,]?[0-9]", text):
                over_numbers.add(text)
        elif len(set(cells)) == len(cells):
            may_be_an_id = True
    return len(over_numbers) > may_be_an_id  # "Ann, absent, absent" is a case
