"""The parametric models that the paper sets beside its trees, fitted by statsmodels."""

import warnings
from collections.abc import Sequence
from typing import Any

from refguide.errors import import_extra

Rows = Sequence[Sequence[float]]


def statsmodels() -> Any:
    return import_extra("statsmodels.api", "compare")


def _array(values: Sequence[Any]) -> Any:
    return import_extra("numpy", "compare").array(values)


def least_squares(y: Sequence[float], design: Rows) -> Any:
    return statsmodels().OLS(_array(y), _array(design)).fit()


def estimating_equations(
    y: Sequence[float], design: Rows, subjects: Sequence[float], *, logistic: bool = False
) -> Any:
    """GEE with compound symmetry."""
    sm = statsmodels()
    family = sm.families.Binomial() if logistic else sm.families.Gaussian()
    arrays = map(_array, (y, design, subjects))
    return sm.GEE(*arrays, family=family, cov_struct=sm.cov_struct.Exchangeable()).fit()


def mixed_effects(
    y: Sequence[float], design: Rows, subjects: Sequence[float], times: Sequence[float]
) -> Any:
    """A random intercept and slope for each subject, by REML. Callers report `converged`."""
    u = _array(times)
    standardized = (u - u.mean()) / u.std()  # the same model, but far easier to optimize
    effects = [(1, time) for time in standardized]
    model = statsmodels().MixedLM(*map(_array, (y, design, subjects, effects)))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it warns of each optimizer that it gives up on
        return model.fit()
