"""Reading `ties`."""

import math


def tolerance(values):
    """How near a computed mean, cut or curve a value must be to count as equal to it."""
    return max(1e-10 * (max(values) - min(values)), 4 * math.ulp(max(map(abs, values))))


def observed(column):
    return [value for value in column if value is not None]


def first_least(scores, slack):
    """The position of the first score within `slack` of the least."""
    enough = min(scores) + slack
    return next(position for position, score in enumerate(scores) if score <= enough)
