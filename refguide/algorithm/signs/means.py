"""Steps 1 and 2 of Algorithm 3.1: a node predicts the mean of each response."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from refguide.algorithm.signs.node_model import NodeFit, Residuals, normalizing_scale, sign_symbol
from refguide.data.sample import Numeric
from refguide.options import Options
from refguide.stats.summary import mean
from refguide.stats.ties import value_tolerance
from refguide.tree.node import Estimate


@dataclass(frozen=True)
class MeanModel:
    responses: Sequence[Numeric]
    scales: tuple[float, ...]
    missing_sign: int

    @staticmethod
    def of(responses: Sequence[Numeric], options: Options) -> "MeanModel":
        scales = (normalizing_scale(y.observed()) if options.normalize else 1.0 for y in responses)
        return MeanModel(responses, tuple(scales), options.missing_response_sign)

    def fit(self, cases: Sequence[int], inherited: Estimate) -> NodeFit:
        """Means and squared errors use the values that are present (reading `missing-response`)."""
        responses = [y.take(cases) for y in self.responses]
        means, observed, residuals, signs = [], [], [], []
        for k, (y, scale) in enumerate(zip(responses, self.scales, strict=True)):
            values = y.observed()
            centre = node_mean(values) if values else inherited.means[k]
            tolerance = value_tolerance(values or [centre])
            means.append(centre)
            observed.append(len(values))
            signs.append(residual_signs(y.values, centre + tolerance, self.missing_sign))
            residuals.append(scaled_residuals(y.values, centre, tolerance, scale))
        complete = min(observed) == len(cases)
        counts = [] if complete else [[value is not None for value in y.values] for y in responses]
        impurity = math.fsum(math.hypot(*line) ** 2 for line in residuals)
        estimate = Estimate(means=tuple(means), observed=tuple(observed))
        return NodeFit(estimate, Residuals(residuals, counts, impurity), signs)

    def losses(self, estimate: Estimate, cases: Sequence[int]) -> list[float]:
        losses = [0.0] * len(cases)
        for y, centre, scale in zip(self.responses, estimate.means, self.scales, strict=True):
            losses = [
                loss if value is None else loss + ((value - centre) / scale) ** 2
                for loss, value in zip(losses, y.take(cases).values, strict=True)
            ]
        return losses


def node_mean(values: Sequence[float]) -> float:
    """Step 1. The mean of equal values is that value, which dividing a sum can miss."""
    return mean(values) if any(value != values[0] for value in values) else values[0]


def residual_signs(
    values: Sequence[float | None], highest_tie: float, missing_sign: int
) -> list[str]:
    """Step 2: + above the mean and all that ties with it, and the user's choice where missing."""
    missing = sign_symbol(missing_sign)
    return [missing if y is None else "+" if y > highest_tie else "-" for y in values]


def scaled_residuals(
    values: Sequence[float | None], centre: float, tolerance: float, scale: float
) -> list[float]:
    """0 for a missing value, and for one that ties with the mean (reading `ties`)."""
    low, high = centre - tolerance, centre + tolerance
    return [0.0 if y is None or low <= y <= high else (y - centre) / scale for y in values]
