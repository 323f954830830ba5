"""The first axis of a correspondence analysis, by reciprocal averaging (reading `discriminant`)."""

import math
from collections.abc import Sequence

from refguide.stats.contingency import Counts
from refguide.stats.summary import weighted_mean

SETTLED = 1e-13
MOST_ROUNDS = 50_000  # enough unless the first two eigenvalues agree to three digits


def first_axis(table: Counts) -> list[float]:
    """Scores for the rows that best separate the columns, with mean 0 and variance 1 over cases.

    They are the first linear discriminant coordinate of the rows' dummy variables, with the
    columns as classes. If all rows have one profile there is no axis, and all score 0.
    """
    columns, sizes = list(zip(*table, strict=True)), [sum(row) for row in table]
    scores = start_scores(sizes)
    for _ in range(MOST_ROUNDS):
        # A column scores the mean of its cases' rows, and then a row that of its cases' columns.
        column_scores = [weighted_mean(scores, column) for column in columns]
        row_scores = [weighted_mean(column_scores, row) for row in table]
        previous, scores = scores, standardized(row_scores, sizes)
        if math.dist(scores, previous) <= SETTLED * math.hypot(*scores):
            break
    return first_below_zero(scores)


def start_scores(sizes: Sequence[int]) -> list[float]:
    """Row k starts at sin(k^2). A regular start might be at right angles to the axis."""
    return standardized([math.sin(k * k) for k in range(1, len(sizes) + 1)], sizes)


def standardized(scores: Sequence[float], sizes: Sequence[int]) -> list[float]:
    centre = weighted_mean(scores, sizes)
    spread = math.sqrt(weighted_mean([(score - centre) ** 2 for score in scores], sizes))
    return [(score - centre) / spread if spread > 1e-12 else 0.0 for score in scores]


def first_below_zero(scores: list[float]) -> list[float]:
    """An axis has no direction of its own. Ours puts the first score that is off zero below it."""
    leading = next((score for score in scores if abs(score) > 1e-9), 0.0)
    return [-score for score in scores] if leading > 0 else scores
