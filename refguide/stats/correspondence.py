"""The first axis of a correspondence analysis, by reciprocal averaging."""

import math
from collections.abc import Iterable, Sequence
from operator import mul

from refguide.stats.contingency import Counts, margins

_SETTLED = 1e-13
_MOST_ROUNDS = 50_000  # enough unless the first two eigenvalues agree to three digits


def first_axis(table: Counts) -> list[float]:
    """Scores for the rows that best separate the columns, with weighted mean 0 and variance 1.

    They are the first linear discriminant coordinate of the rows' dummy variables for the
    columns as classes. Each round scores every column by the mean score of its cases' rows, and
    then every row by the mean score of its cases' columns. The first row that is off zero scores
    below it. If all rows have one profile there is no axis, and all score 0.
    """
    row_totals, column_totals = margins(table)
    rows, columns = _profiles(table, row_totals), _profiles(zip(*table, strict=True), column_totals)
    # Any start will do that is not at right angles to the axis, as a regular one might be.
    scores = _standardized([math.sin(k * k) for k in range(1, len(table) + 1)], row_totals)
    for _ in range(_MOST_ROUNDS):
        previous, scores = scores, _standardized(_means(rows, _means(columns, scores)), row_totals)
        if math.dist(scores, previous) <= _SETTLED * math.hypot(*scores):
            break
    leading = next((score for score in scores if abs(score) > 1e-9), 0.0)
    return [-score for score in scores] if leading > 0 else scores


_Profile = list[tuple[int, float]]


def _profiles(lines: Iterable[Sequence[int]], totals: Sequence[int]) -> list[_Profile]:
    """For each row (or column), its occupied cells and their shares of its total."""
    return [
        [(position, count / total) for position, count in enumerate(line) if count]
        for line, total in zip(lines, totals, strict=True)
    ]


def _means(profiles: Sequence[_Profile], scores: Sequence[float]) -> list[float]:
    return [sum([share * scores[position] for position, share in cells]) for cells in profiles]


def _standardized(scores: Sequence[float], weights: Sequence[int]) -> list[float]:
    centre = math.fsum(map(mul, scores, weights)) / sum(weights)
    centred = [score - centre for score in scores]
    spread = math.sqrt(math.fsum(map(mul, weights, map(mul, centred, centred))) / sum(weights))
    return [score / spread if spread > 1e-12 else 0.0 for score in centred]
