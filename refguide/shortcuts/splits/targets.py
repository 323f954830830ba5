"""What a split tries to make homogeneous, as sums over bins: the residuals, or the patterns."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import NamedTuple

from refguide.algorithm.signs.node_model import NodeFit
from refguide.data.sample import take
from refguide.shortcuts.splits.totals import Totals
from refguide.shortcuts.tables import PatternColumns


class ResidualTarget(NamedTuple):
    fit: NodeFit

    @property
    def impurity(self) -> float:
        return self.fit.impurity

    def totals(self, bins: Sequence[int], n_bins: int) -> Totals:
        """The totals of each bin, given the bin of each case."""
        residuals, everyone = self.fit.residuals, range(len(bins))
        sizes = _add_by_bin(repeat(1, len(bins)), bins, n_bins)
        if all(r.cases == everyone or r.cases == [*everyone] for r in residuals):
            return Totals(sizes, [_add_by_bin(r.values, bins, n_bins) for r in residuals])
        lines = [(r.values, take(bins, r.cases)) for r in residuals]
        return Totals(
            sizes,
            [_add_by_bin(values, its_bins, n_bins) for values, its_bins in lines],
            [_add_by_bin(repeat(1, len(its_bins)), its_bins, n_bins) for _, its_bins in lines],
        )


class PatternTarget(PatternColumns):
    @property
    def impurity(self) -> float:
        n = len(self.fit.signs[0])
        return n - sum(size * size for size in self.sizes) / n

    def totals(self, bins: Sequence[int], n_bins: int) -> Totals:
        counts = [[0] * n_bins for _ in self.labels]
        for pattern, position in zip(self.of_case, bins, strict=True):
            counts[pattern][position] += 1
        return Totals(list(map(sum, zip(*counts, strict=True))), counts)


Target = ResidualTarget | PatternTarget


def _add_by_bin(values: Iterable[float], bins: Sequence[int], n_bins: int) -> list[float]:
    sums = [0.0] * n_bins
    for value, position in zip(values, bins, strict=True):
        sums[position] += value
    return sums
