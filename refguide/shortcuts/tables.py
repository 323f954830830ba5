"""Count contingency tables with integers as sets of cases: a cell is the bits that two share.

A case is one binary digit, the first case the highest. Where a table has so many cells that one
pass over the cases is quicker, they are counted that way.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import chain, combinations

from refguide.algorithm.grouping import Groups
from refguide.algorithm.signs.node_model import NodeFit, distinct_patterns
from refguide.shortcuts.packed import wholes

_MOST_CELLS = 1000
_MOST_SIGNS = 8  # a pattern of these fits in a byte
_PLUS_IS_ONE = bytes.maketrans(b"-+", b"01")
_PLUS_IS_BIT = bytes.maketrans(b"-+", b"\0\1")

Row = tuple[int, ...]
"""A group, or a pair of groups."""


def plus_cases(signs: str) -> int:
    return int(signs.encode().translate(_PLUS_IS_ONE), 2)


def cases_in(of_case: bytes, group: int) -> int:
    return int(of_case.translate(b"0" * group + b"1" + b"0" * (255 - group)), 2)


class Rows:
    """The groups of one predictor, as the rows of tables."""

    def __init__(self, groups: Groups) -> None:
        self.groups, self.size = groups, groups.grouping.size

    @cached_property
    def sets(self) -> list[tuple[int, int]]:
        """Each group that has a case, with its cases."""
        of_case = bytes(self.groups.of_case)
        return [(k, cases_in(of_case, k)) for k in range(self.size) if k in of_case]


class Columns(ABC):
    """The columns that all the tables of a node share."""

    sets: list[int]
    """The cases of each column."""
    sizes: list[int]
    most_rows: int
    """In a table that is counted on `sets`."""

    @abstractmethod
    def count_cases(self, row_of_case: Iterable[Row]) -> tuple[list[Row], list[int]]:
        """As `count`, in one pass over the cases."""

    def count(self, x: Rows) -> tuple[list[Row], list[int]]:
        """The rows that have a case, and their counts, one row after another."""
        if x.size > self.most_rows:
            return self.count_cases(zip(x.groups.of_case, strict=True))
        counts = [(cases & z).bit_count() for _, cases in x.sets for z in self.sets]
        return [(k,) for k, _ in x.sets], counts

    def count_pairs(self, xs: Sequence[Rows]) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
        """The `heights`, `groups` and `counts` of `PackedTests`, for every pair of `xs`."""
        n, sets = len(xs[0].groups.of_case), self.sets
        heights, groups, counts = wholes(n), wholes(n + 2), wholes(max(self.sizes))
        for x1, x2 in combinations(xs, 2):
            rows: Collection[Row]
            if x1.size * x2.size > self.most_rows:
                rows, cells = self.count_cases(
                    zip(x1.groups.of_case, x2.groups.of_case, strict=True)
                )
            else:
                rows = both = {(k, m): a & b for k, a in x1.sets for m, b in x2.sets if a & b}
                cells = [(cases & z).bit_count() for cases in both.values() for z in sets]
            heights.append(len(rows))
            groups.extend(chain.from_iterable(rows))
            counts.fromlist(cells)
        return heights, groups, counts


class PatternColumns(Columns):
    """The sign patterns of a node, as the columns of tables."""

    def __init__(self, fit: NodeFit) -> None:
        self.fit, self.sets = fit, []
        if len(fit.signs) <= _MOST_SIGNS:
            parts = [("", (1 << len(fit.signs[0])) - 1)]
            for plus in map(plus_cases, fit.signs):
                parts = [
                    (label + sign, part)
                    for label, cases in parts
                    for sign, part in (("-", cases & ~plus), ("+", cases & plus))
                    if part
                ]
            self.labels, self.sets = [label for label, _ in parts], [cases for _, cases in parts]
            self.sizes = list(map(int.bit_count, self.sets))
        else:
            self.labels, count = distinct_patterns(fit.patterns), Counter(fit.patterns)
            self.sizes = [count[label] for label in self.labels]
        self.most_rows = min(_MOST_CELLS // len(self.sets), 256) if self.sets else 0

    @cached_property
    def of_case(self) -> Sequence[int]:
        """For each case, the position of its pattern in `labels`."""
        if not self.sets:
            position = {label: k for k, label in enumerate(self.labels)}
            return list(map(position.__getitem__, self.fit.patterns))
        # A byte for each case, to which each response adds its sign as one more binary digit.
        numbers = 0
        for signs in self.fit.signs:
            numbers = 2 * numbers + int.from_bytes(signs.encode().translate(_PLUS_IS_BIT), "big")
        occurring = bytes(map(plus_cases, self.labels))
        positions = bytes.maketrans(occurring, bytes(range(len(occurring))))
        return numbers.to_bytes(len(self.fit.signs[0]), "big").translate(positions)

    def count_cases(self, row_of_case: Iterable[Row]) -> tuple[list[Row], list[int]]:
        counts: dict[Row, list[int]] = {}
        for row, column in zip(row_of_case, self.of_case, strict=True):
            try:
                counts[row][column] += 1
            except KeyError:
                counts[row] = [0] * len(self.labels)
                counts[row][column] = 1
        rows, flat = sorted(counts), []
        for row in rows:
            flat += counts[row]
        return rows, flat
