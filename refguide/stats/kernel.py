"""The kernel estimator of section 9.2, with a Gaussian kernel (reading `kernel`)."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from refguide.errors import RefguideError
from refguide.stats.curve import Curve, anchor_times, sorted_points, tied_runs
from refguide.stats.summary import dot

# With more distinct times than this, the curve is fitted a tenth of a bandwidth apart.
_MOST_TIMES_FITTED = 500
# Beyond this many bandwidths a weight is below 1e-21 of the weight at the fitted time itself.
_REACH = 10


def kernel_smooth(x: Iterable[float], y: Iterable[float], bandwidth: float) -> Curve:
    """The sum of K((u - t)/h) y over the sum of K((u - t)/h), at observed times t."""
    if not 0 < bandwidth < math.inf:
        raise RefguideError(f"bandwidth must be above 0, not {bandwidth!r}")
    times, values = sorted_points(x, y)
    distinct, runs = tied_runs(times)
    level = values[0]  # deviations from any one value keep a constant series exact
    counts = [run.stop - run.start for run in runs]
    totals = [math.fsum(value - level for value in values[run]) for run in runs]

    def estimate(t: float) -> float:
        reach = _REACH * bandwidth
        window = slice(bisect_left(distinct, t - reach), bisect_right(distinct, t + reach))
        weights = [math.exp(-(((u - t) / bandwidth) ** 2) / 2) for u in distinct[window]]
        return level + dot(weights, totals[window]) / dot(weights, counts[window])

    anchors = anchor_times(distinct, bandwidth / 10 if len(distinct) > _MOST_TIMES_FITTED else 0)
    return Curve(tuple(anchors), tuple(map(estimate, anchors)))
