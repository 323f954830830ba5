"""`algorithm.grouping`, with each case's group found by bisection or look-up and kept in a byte."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import repeat
from typing import cast

from refguide.algorithm.grouping import Groups, main_effect_cuts, recorded_cuts
from refguide.data.sample import Categorical, Numeric, Predictor
from refguide.stats.summary import mean
from refguide.stats.ties import value_tolerance
from refguide.tree.evidence import Grouping


def main_effect_groups(x: Predictor, d: int) -> Groups:
    if isinstance(x, Categorical):
        return category_groups(x)
    values = observed(x.values)
    return _interval_groups(x, values, main_effect_cuts(values, len(x.values), d))


def interaction_groups(x: Predictor) -> Groups:
    if isinstance(x, Categorical):
        return category_groups(x)
    values = observed(x.values)
    return _interval_groups(x, values, [mean(values)])


def category_groups(x: Categorical) -> Groups:
    categories = x.categories()
    groups = map(dict(zip(categories, range(len(categories)), strict=True)).__getitem__, x.values)
    of_case = bytes(groups) if len(categories) <= 256 else list(groups)
    return Groups(x.name, Grouping(categories=tuple(categories)), of_case)


def observed(values: Sequence[float | None]) -> Sequence[float]:
    """The values that are present: the same object, if all are. A sum is the quickest check."""
    complete = cast("Sequence[float]", values)
    try:
        sum(complete)
    except TypeError:
        return [value for value in values if value is not None]
    return complete


def _interval_groups(x: Numeric, values: Sequence[float], cuts: Sequence[float]) -> Groups:
    tolerance = value_tolerance(values)
    ends, missing = [cut + tolerance for cut in cuts], len(cuts) + 1
    if values is x.values:
        groups = bytes(map(bisect_left, repeat(ends), values))
    else:
        groups = bytes([missing if v is None else bisect_left(ends, v) for v in x.values])
    return Groups(x.name, recorded_cuts(cuts), groups)
