"""The pair tests of a node in a few flat arrays. A record is built when it is asked for."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, takewhile
from typing import Annotated, overload

from refguide.errors import RefguideError
from refguide.options import PValue
from refguide.shortcuts.chi_squared import log_survival
from refguide.stats.contingency import Counts
from refguide.stats.ties import log_p_ties
from refguide.tree.evidence import Grouping, PredictorTest

# Either is an `array`. The letters are the type codes that it may have in a model file.
Wholes = Annotated[Sequence[int], "BHIQ"]
Reals = Annotated[Sequence[float], "d"]


def wholes(largest: int) -> "array[int]":
    """An empty array of the narrowest items that hold 0 to `largest`."""
    return array(next(code for code in "BHIQ" if largest < 256 ** array(code).itemsize))


@dataclass(frozen=True, eq=False, repr=False)
class PackedTests(Sequence[PredictorTest]):
    """A test for each pair of `variables`, in their order. It behaves as a tuple of records."""

    variables: tuple[str, ...]
    groupings: tuple[Grouping, ...]
    p_value: PValue
    width: int
    """The number of columns in every table."""
    heights: Wholes
    """The number of rows in each table."""
    groups: Wholes
    """For each row of each table in turn, its group of the first variable and of the second."""
    counts: Wholes
    """Each row of each table in turn."""
    dfs: Wholes
    statistics: Reals
    log_ps: Reals
    """Empty if they are the tails of `statistics` on `dfs`."""
    moments: Reals
    """Empty, or the mean and the variance of each test in turn."""

    def __len__(self) -> int:
        return len(self.heights)

    @overload
    def __getitem__(self, position: int) -> PredictorTest: ...
    @overload
    def __getitem__(self, position: slice) -> tuple[PredictorTest, ...]: ...
    def __getitem__(self, position: int | slice) -> PredictorTest | tuple[PredictorTest, ...]:
        wanted = range(len(self))[position]
        return self._test(wanted) if isinstance(wanted, int) else tuple(map(self._test, wanted))

    def __iter__(self) -> Iterator[PredictorTest]:
        return map(self._test, range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple | PackedTests):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __add__(self, other: Sequence[PredictorTest]) -> tuple[PredictorTest, ...]:
        return tuple(chain(self, other))

    def __radd__(self, other: Sequence[PredictorTest]) -> tuple[PredictorTest, ...]:
        return tuple(chain(other, self))

    def __repr__(self) -> str:
        return repr(tuple(self))

    def most_significant(self) -> PredictorTest:
        """Tests that share a distribution rank by their statistics, so most need no p-value."""
        rivals: defaultdict[int, list[int]] = defaultdict(list)
        for k in sorted(range(len(self)), key=self.statistics.__getitem__, reverse=True):
            rivals[k if self.log_ps else self.dfs[k]].append(k)
        smallest = min(self._log_p(ranked[0]) for ranked in rivals.values())

        def ties(k: int) -> bool:
            return log_p_ties(self._log_p(k), smallest)

        return self[min(k for ranked in rivals.values() for k in takewhile(ties, ranked))]

    def _log_p(self, k: int) -> float:
        return self.log_ps[k] if self.log_ps else log_survival(self.statistics[k], self.dfs[k])

    @cached_property
    def _first_rows(self) -> Sequence[int]:
        return array("Q", accumulate(self.heights, initial=0))

    def _pair(self, k: int) -> tuple[int, int]:
        """Counted from the end, the pairs of each first variable make one row of a triangle."""
        last, back = len(self.variables) - 1, len(self) - 1 - k
        row = (math.isqrt(8 * back + 1) - 1) // 2
        return last - 1 - row, last - (back - row * (row + 1) // 2)

    def _test(self, k: int) -> PredictorTest:
        (i, j), start, stop = self._pair(k), self._first_rows[k], self._first_rows[k + 1]
        table = in_rows(self.counts[start * self.width : stop * self.width], self.width)
        rows = in_rows(self.groups[2 * start : 2 * stop], 2)
        first, second = self.groupings[i], self.groupings[j]
        if any(a >= first.size or b >= second.size for a, b in rows):
            raise RefguideError("the model is damaged: a pair's groups do not match its table")
        return PredictorTest(
            table=table,
            statistic=self.statistics[k],
            df=self.dfs[k],
            p_value=self.p_value,
            log_p=self._log_p(k),
            variables=(self.variables[i], self.variables[j]),
            groupings=(first, second),
            rows=rows,
            moments=(self.moments[2 * k], self.moments[2 * k + 1]) if self.moments else None,
        )


def in_rows(flat: Sequence[int], width: int) -> Counts:
    return tuple(zip(*[iter(flat)] * width, strict=True))
