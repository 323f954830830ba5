"""Steps 3a-c and 5a: sort a node's cases into a few groups by the value of a predictor."""

import math
import sys
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from refguide.data.sample import Categorical, Numeric, Predictor
from refguide.stats.summary import mean, standard_deviation
from refguide.stats.ties import value_tolerance
from refguide.tree.evidence import Grouping


@dataclass(frozen=True)
class Groups:
    variable: str
    grouping: Grouping
    of_case: Sequence[int]
    """The number of each case's group."""


def main_effect_groups(x: Predictor, d: int) -> Groups:
    """Steps 3a-c, for `d` responses (reading `group-cuts`)."""
    if isinstance(x, Categorical):
        return category_groups(x)
    values = x.observed()
    centre = mean(values)
    s = standard_deviation(values, centre)
    if len(x.values) < 5 * 2 ** (d + 2):
        cuts = [centre - s * (math.sqrt(3) / 3), centre + s * (math.sqrt(3) / 3)]
    else:
        cuts = [centre - s * (math.sqrt(3) / 2), centre, centre + s * (math.sqrt(3) / 2)]
    return _interval_groups(x, cuts, value_tolerance(values))


def interaction_groups(x: Predictor) -> Groups:
    """Step 5a. Missing numbers form a third group (reading `missing-in-pairs`)."""
    if isinstance(x, Categorical):
        return category_groups(x)
    values = x.observed()
    return _interval_groups(x, [mean(values)], value_tolerance(values))


def category_groups(x: Categorical) -> Groups:
    """Steps 3b and 3c."""
    categories = x.categories()
    group = {category: number for number, category in enumerate(categories)}
    return Groups(x.name, Grouping(categories=tuple(categories)), [group[v] for v in x.values])


def _interval_groups(x: Numeric, cuts: Sequence[float], tolerance: float) -> Groups:
    """Intervals closed on the right, and after them the group of missing values (step 3c)."""
    finite_cuts = tuple(max(-sys.float_info.max, min(cut, sys.float_info.max)) for cut in cuts)
    upper_ends = [cut + tolerance for cut in cuts]
    missing = len(cuts) + 1
    groups = [missing if value is None else bisect_left(upper_ends, value) for value in x.values]
    return Groups(x.name, Grouping(cuts=finite_cuts), groups)
