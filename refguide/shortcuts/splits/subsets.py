"""The exact best subset of many categories, without scoring every subset.

With residuals centred in the node, a set of m of the n cases whose residuals sum to the vector s
gains |s|^2 n / (m (n - m)). A subset is a part of the first half of the categories joined to a part
of the second, and |s| is at most the sum of the two parts' lengths. That bound dismisses nearly
all the pairs of parts unseen.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter

from refguide.errors import RefguideError
from refguide.shortcuts.splits.candidates import BinSets, Prefixes, Subsets
from refguide.shortcuts.splits.totals import Line, Totals

_MOST_SCORED_ONE_BY_ONE = 11
_MOST_CATEGORIES = 30

_Part = tuple[float, tuple[float, ...], int]
"""The length of a sum of residuals, the sum, and its categories as binary digits."""


def sets_with_the_best(totals: Totals, min_leaf: int) -> BinSets:
    """A few sets of categories, among them the best of all that meet `min_leaf`."""
    k = len(totals.sizes)
    if k <= _MOST_SCORED_ONE_BY_ONE:
        return Subsets()
    # The bound needs one count for all the responses, which curves do not have.
    most = _MOST_SCORED_ONE_BY_ONE if totals.counts else _MOST_CATEGORIES
    if k > most:
        raise RefguideError(f"the baseline searches at most {most} categories here, not {k}")
    best = _best_subset(totals, min_leaf)
    return Prefixes(sorted(range(k), key=lambda category: -(best >> category & 1)))


def _best_subset(totals: Totals, min_leaf: int) -> int:
    """The last category stays out, since a set and its complement make the same split."""
    n, half = sum(totals.sizes), len(totals.sizes) // 2
    centred = [
        [s - size * mean for s, size in zip(line, totals.sizes, strict=True)]
        for line in totals.sums
        for mean in [sum(line) / n]
    ]
    # The second half is negated, so that the length of a joined sum is a distance.
    firsts = _parts_by_size(totals.sizes[:half], [line[:half] for line in centred])
    seconds = _parts_by_size(totals.sizes[half:-1], [[-s for s in ln[half:-1]] for ln in centred])
    weights = {m: math.sqrt(n / (m * (n - m))) for m in range(min_leaf, int(n) - min_leaf + 1)}
    joins = [
        (weights[a + b] * (first[0][0] + second[0][0]), weights[a + b], first, second)
        for a, first in firsts.items()
        for b, second in seconds.items()
        if a + b in weights
    ]
    best, root_gain = 0, -1.0
    for bound, weight, first, second in sorted(joins, key=itemgetter(0), reverse=True):
        if bound <= root_gain:
            break
        if found := _longest_join(first, second, longer_than=root_gain / weight):
            length, first_digits, second_digits = found
            best, root_gain = first_digits | second_digits << half, length * weight
    return best


def _parts_by_size(sizes: Line, lines: Sequence[Line]) -> dict[int, list[_Part]]:
    """Every subset of these categories, by its number of cases, with the longest sum first."""
    subset_sizes, *subset_lines = map(_subset_sums, (sizes, *lines))
    parts: defaultdict[int, list[_Part]] = defaultdict(list)
    for digits, sums in enumerate(zip(*subset_lines, strict=True)):
        parts[int(subset_sizes[digits])].append((math.hypot(*sums), sums, digits))
    return {size: sorted(of_size, reverse=True) for size, of_size in parts.items()}


def _subset_sums(line: Line) -> list[float]:
    sums = [0.0]
    for addend in line:
        sums += [total + addend for total in sums]
    return sums


def _longest_join(
    firsts: Sequence[_Part], seconds: Sequence[_Part], longer_than: float
) -> tuple[float, int, int] | None:
    found = None
    for first_length, first, first_digits in firsts:
        for second_length, second, second_digits in seconds:
            if first_length + second_length <= longer_than:
                break
            if (length := math.dist(first, second)) > longer_than:
                found, longer_than = (length, first_digits, second_digits), length
    return found
