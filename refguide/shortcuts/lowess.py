"""`stats.lowess.lowess`, where the points at one time enter a local line through their totals."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from operator import mul

from refguide.shortcuts.sums import tied_runs
from refguide.shortcuts.tricube import Neighbourhood, RunningSums, direct_sums
from refguide.stats.curve import Curve, anchor_times, sorted_points
from refguide.stats.lowess import check_lowess_settings, is_negligible, points_in_a_fit
from refguide.stats.summary import median

_MANY_TIMES = 300  # beyond this, running sums are quicker than direct ones


def lowess(
    x: Iterable[float], y: Iterable[float], span: float = 2 / 3, iterations: int = 3
) -> Curve:
    check_lowess_settings(span, iterations)
    times, values = sorted_points(x, y)
    distinct, runs = tied_runs(times)
    n = len(times)
    q = points_in_a_fit(n, span)

    anchors = anchor_times(distinct, 0.01 * (times[-1] - times[0]))  # step 1
    neighbourhoods = [Neighbourhood(distinct, t, _radius(times, t, q)) for t in anchors]  # step 2
    curve = _local_lines(distinct, runs, values, [1.0] * n, neighbourhoods)
    for _ in range(iterations):
        fitted = dict(zip(distinct, map(curve, distinct), strict=True))
        errors = [abs(value - fitted[time]) for time, value in zip(times, values, strict=True)]
        robustness = _robustness_weights(errors, curve)
        if robustness is None:
            break
        curve = _local_lines(distinct, runs, values, robustness, neighbourhoods)
    return curve


def _radius(times: Sequence[float], anchor: float, q: int) -> float:
    """Step 2: h, the q-th smallest distance. The q nearest times lie side by side."""
    first = bisect_left(
        range(len(times) - q), True, key=lambda i: anchor - times[i] <= times[i + q] - anchor
    )
    return max(anchor - times[first], times[first + q - 1] - anchor)


def _local_lines(
    distinct: Sequence[float],
    runs: Sequence[slice],
    values: Sequence[float],
    robustness: Sequence[float],
    neighbourhoods: Sequence[Neighbourhood],
) -> Curve:
    """Step 3: the weighted line at each anchor."""
    # Measured from the middle, in units of the time range, the sums below lose the fewest digits.
    middle, time_range = median(distinct), distinct[-1] - distinct[0] or 1.0
    level = median(values)
    u = [(time - middle) / time_range for time in distinct]
    weighted = [weight * (value - level) for weight, value in zip(robustness, values, strict=True)]
    r, ry = [sum(robustness[run]) for run in runs], [sum(weighted[run]) for run in runs]
    ru = list(map(mul, r, u))
    terms = (r, ru, list(map(mul, ru, u)), ry, list(map(mul, ry, u)))
    running = RunningSums(u, r, ry, middle, time_range) if len(u) > _MANY_TIMES else None

    def fitted(near: Neighbourhood) -> float:
        total, *sums = (running and running.sums(near)) or direct_sums(near, terms)
        if total == 0:
            return values[runs[bisect_left(distinct, near.anchor)]][0]
        mean_u, mean_uu, mean_y, mean_uy = (weighted_sum / total for weighted_sum in sums)
        variance = mean_uu - mean_u * mean_u
        if variance <= 0.001**2:
            return level + mean_y
        slope = (mean_uy - mean_u * mean_y) / variance
        return level + (mean_y + slope * ((near.anchor - middle) / time_range - mean_u))

    return Curve(tuple(near.anchor for near in neighbourhoods), tuple(map(fitted, neighbourhoods)))


def _robustness_weights(errors: Sequence[float], curve: Curve) -> list[float] | None:
    """Step 4: bisquare weights from the absolute residuals, or None when the fit is exact."""
    s = 6 * median(errors)
    if is_negligible(s, errors, curve):
        return None
    small, large = 0.001 * s, 0.999 * s
    return [1.0 if e <= small else 0.0 if e > large else (1 - (e / s) ** 2) ** 2 for e in errors]
