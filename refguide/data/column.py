"""One column, and its values as numbers, categories or times."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, cast

from refguide.data import dates, numerals
from refguide.data.cells import MISSING_MARKERS, TRUTH_VALUES, Cell, label, plain_cell, plain_cells
from refguide.errors import RefguideError

Kind = Literal["numeric", "categorical"]

_LEADING_ZERO = re.compile(r"\n0[0-9]")


@dataclass(frozen=True)
class Origin:
    """Where the rows of a table came from, and how numbers and dates are spelled there."""

    source: str = "the data"
    lines: Sequence[int] | None = None
    """The line of each row in its file. None for data in memory."""
    line_word: str = "line"
    decimal: str | None = "."
    """None when the file does not show whether 1,234 is above or below a thousand."""
    date_order: str | None = None

    def where(self, row: int) -> str:
        """The place of a row (from 0) as a person would count it (from 1)."""
        if self.lines is None:
            return f"row {row + 1}"
        return f"{self.source}, {self.line_word} {self.lines[row]}"


class Column:
    """Values are converted on first use, so a fault in an unused column stops nothing.

    The lists returned are cached: do not change them.
    """

    def __init__(
        self, name: str, values: Sequence[Any], origin: Origin, declared: Kind | None = None
    ) -> None:
        self.name = name
        self._values = values
        self._origin = origin
        self._declared = declared

    def __len__(self) -> int:
        return len(self._values)

    def is_categorical(self) -> bool:
        """Whether the column holds categories. Dates count as numbers."""
        return (self._declared or self._inferred_kind) == "categorical"

    def holds_dates(self) -> bool:
        """Whether most of the distinct values are dates."""
        return self._holds_dates

    def date_note(self) -> str | None:
        """What the dates become, if any. A fault in them is reported when the column is used."""
        with suppress(TypeError, ValueError, OverflowError):
            cells = (plain_cell(value) for value in self._values)
            first = next((c for c in cells if c is not None and c not in MISSING_MARKERS), None)
            if isinstance(first, str) and dates.looks_like_date(first) and self._holds_dates:
                return (
                    f"{self.name!r} holds dates, which count as days since 1970-01-01: "
                    f"{first} is {self._days[first]:.10g}"
                )
        return None

    def numbers(self) -> list[float | None]:
        """The values as finite numbers: booleans as 0 and 1, dates as days since 1970-01-01."""
        return self._numbers

    def labels(self) -> list[str | None]:
        """The values as categories."""
        return self._labels

    @cached_property
    def _cells(self) -> Sequence[Cell]:
        if self._origin.lines is not None:  # a file reader has made cells already
            return self._values
        try:
            return plain_cells(self._values)
        except TypeError as error:
            row = error.args[0]
            raise RefguideError(
                f"{self._origin.where(row)}, column {self.name!r}: a value of type "
                f"{type(self._values[row]).__name__} is not a number, a text or a date"
            ) from None

    @cached_property
    def _texts(self) -> list[str]:
        """The distinct texts in order of appearance, but for markers such as NA."""
        texts = dict.fromkeys([cell for cell in self._cells if type(cell) is str])
        for marker in MISSING_MARKERS:
            texts.pop(marker, None)
        return list(texts)

    @cached_property
    def _numerals(self) -> dict[str, float]:
        """The texts that spell a number."""
        decimal = self._origin.decimal or "."
        if plain := numerals.parse_plain_numbers(self._texts, decimal):
            return dict(zip(self._texts, plain, strict=True))
        parsed = ((text, numerals.parse_number(text, decimal)) for text in self._texts)
        return {text: number for text, number in parsed if number is not None}

    @cached_property
    def _words(self) -> list[str]:
        """The texts that spell no number."""
        if len(self._numerals) == len(self._texts):
            return []
        return [text for text in self._texts if text not in self._numerals]

    @cached_property
    def _holds_dates(self) -> bool:
        if self._plain_numbers is not None or not self._words:
            return False
        sample = self._texts[:1000]
        numbers = {cell for cell in self._cells if isinstance(cell, int | float)}
        share_of_text = len(self._texts) / (len(self._texts) + len(numbers))
        return 2 * share_of_text * sum(map(dates.looks_like_date, sample)) > len(sample)

    @cached_property
    def _inferred_kind(self) -> Kind:
        if self._plain_numbers is not None:
            return "numeric"
        if self._holds_codes():
            return "categorical"
        if self._words and not self._holds_dates:
            if not self._mostly_numbers():
                return "categorical"
            raise self._not_a_number(self._words[0], "categorical")
        return "numeric"

    def _holds_codes(self) -> bool:
        """Whether the numbers are all bare digits, and some have a leading zero."""
        return all(map(str.isdigit, self._numerals)) and _has_leading_zero(self._numerals)

    def _mostly_numbers(self) -> bool:
        """By rows, or by distinct values: one word may stand for many missing numbers."""
        words = {word for word in self._words if not numerals.resembles_number(word)}
        present = [cell for cell in self._cells if cell is not None and cell not in MISSING_MARKERS]
        numbers = [cell for cell in present if cell not in words]
        return 2 * len(numbers) > len(present) or len(set(numbers)) > 4 * len(words)

    def _other_reading(self, text: str) -> float | None:
        return numerals.parse_number(text, numerals.OTHER_MARK[self._origin.decimal or "."])

    @cached_property
    def _numbers(self) -> list[float | None]:
        numbers = self._plain_numbers or self._numbers_by_meaning()
        if not math.isfinite(sum(filter(None, numbers))):
            self._refuse_infinity(numbers)
        return numbers

    @cached_property
    def _plain_numbers(self) -> list[float | None] | None:
        """A shortcut for the usual column of a file: plain numerals, none like 01, and gaps."""
        texts: list[Any] = [cell for cell in self._cells if cell is not None]
        if self._origin.decimal is None or set(map(type, texts)) != {str}:
            return None
        numbers = numerals.parse_plain_numbers(texts, self._origin.decimal)
        if numbers is None or _has_leading_zero(texts):
            return None
        present = iter(numbers)
        return [None if cell is None else next(present) for cell in self._cells]

    def _numbers_by_meaning(self) -> list[float | None]:
        meanings = self._meanings().get
        try:
            return [
                meanings(cell) if type(cell) is str else None if cell is None else float(cell)
                for cell in self._cells
            ]
        except OverflowError:
            sizes = [abs(cell) if isinstance(cell, int) else 0 for cell in self._cells]
            raise self._fault(sizes.index(max(sizes)), "the number is too large") from None

    def _meanings(self) -> dict[str, float]:
        """The number that each text stands for."""
        if self._holds_dates:
            return self._days
        if self._origin.decimal is None:
            self._refuse_open_decimal_mark()
        self._refuse_mixed_units()
        if not self._words:
            return self._numerals
        for word in self._words:
            if label(word) not in TRUTH_VALUES:
                raise self._not_a_number(word)
        return self._numerals | {word: TRUTH_VALUES[label(word)] for word in self._words}

    @cached_property
    def _days(self) -> dict[str, float]:
        for row, cell in enumerate(self._cells):
            if isinstance(cell, int | float):
                raise self._fault(row, f"{cell!r} is a number among dates; correct it")
        readings = dates.date_readings(self._texts, self._origin.date_order)
        days, *rivals = readings.values()
        if None in days:
            text = self._texts[days.index(None)]
            raise self._bad_text(
                text, "is not a date like the others; correct it, or list it in --missing"
            )
        if rivals:
            differing = zip(self._texts, days, rivals[0], strict=True)
            raise self._bad_text(
                next(text for text, one, other in differing if one != other),
                "leaves the order of day and month open; write dates as 2024-01-31, or give "
                f"--date-order {' or '.join(readings)}",
            )
        return dict(zip(self._texts, cast(list[float], days), strict=True))

    def _refuse_open_decimal_mark(self) -> None:
        for text, number in self._numerals.items():
            if not text.isdigit() and self._other_reading(text) not in (None, number):
                raise self._bad_text(
                    text,
                    "may have a decimal mark or a thousands separator; "
                    "give --decimal point or --decimal comma",
                )

    def _refuse_mixed_units(self) -> None:
        """12 beside 15% may well mean 12%, and dollars cannot be compared with euros."""
        unit = numerals.unit_of("".join(self._numerals))
        for text, number in self._numerals.items() if unit else ():
            own = numerals.unit_of(text)
            if own != unit and number != 0 and (own or unit == "%"):
                raise self._bad_text(text, f"stands among values in {unit}; write all in one unit")

    def _refuse_infinity(self, numbers: Sequence[float | None]) -> None:
        for row, number in enumerate(numbers):
            if number is not None and math.isinf(number):
                shown = f"{self._cells[row]!r:.60}"
                raise self._fault(row, f"{shown} is not finite; correct it, or make it missing")

    @cached_property
    def _labels(self) -> list[str | None]:
        distinct = dict.fromkeys(self._cells)
        names = {cell: self._label(cell) for cell in distinct if cell is not None}
        # In memory, NA among words may be a real category. Among numbers or dates it is not.
        if (not self._words or self._holds_dates) and not names.keys() <= MISSING_MARKERS:
            names = {cell: name for cell, name in names.items() if cell not in MISSING_MARKERS}
        return [None if cell is None else names.get(cell) for cell in self._cells]

    def _label(self, cell: str | float | int) -> str:
        if self._origin.decimal == "," and isinstance(cell, str) and cell in self._numerals:
            return label(cell if "." in cell else cell.replace(",", "."))
        return label(cell)

    def _not_a_number(self, word: str, alternative: Kind | None = None) -> RefguideError:
        if self._other_reading(word) is not None:
            mark = "comma" if self._origin.decimal == "," else "point"
            mend = f"is not a number with a decimal {mark}; correct it, or give --decimal"
        else:
            mend = "is not a number; correct it, or list it in --missing"
        if alternative:
            mend += ", or name the column in --categorical"
        return self._bad_text(word, mend)

    def _bad_text(self, text: str, complaint: str) -> RefguideError:
        return self._fault(self._cells.index(text), f"{text[:60]!r} {complaint}")

    def _fault(self, row: int, complaint: str) -> RefguideError:
        return RefguideError(f"{self._origin.where(row)}, column {self.name!r}: {complaint}")


def _has_leading_zero(texts: Iterable[str]) -> bool:
    return bool(_LEADING_ZERO.search("\n" + "\n".join(texts)))
