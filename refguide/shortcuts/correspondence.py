"""`stats.correspondence.first_axis`, visiting only the occupied cells of a sparse table."""

import math
from collections.abc import Iterable, Sequence

from refguide.stats.contingency import Counts
from refguide.stats.correspondence import (
    MOST_ROUNDS,
    SETTLED,
    first_below_zero,
    standardized,
    start_scores,
)

_Profile = list[tuple[int, float]]
"""The occupied cells of a row (or column), and their shares of its total."""


def first_axis(table: Counts) -> list[float]:
    rows, columns = _profiles(table), _profiles(zip(*table, strict=True))
    sizes = list(map(sum, table))
    scores = start_scores(sizes)
    for _ in range(MOST_ROUNDS):
        previous, scores = scores, standardized(_means(rows, _means(columns, scores)), sizes)
        if math.dist(scores, previous) <= SETTLED * math.hypot(*scores):
            break
    return first_below_zero(scores)


def _profiles(lines: Iterable[Sequence[int]]) -> list[_Profile]:
    return [
        [(position, count / total) for position, count in enumerate(line) if count]
        for line in lines
        for total in [sum(line)]
    ]


def _means(profiles: Sequence[_Profile], scores: Sequence[float]) -> list[float]:
    return [sum([share * scores[position] for position, share in cells]) for cells in profiles]
