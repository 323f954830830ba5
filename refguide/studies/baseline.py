"""Fit the CART baseline of `variants.baseline`, on our own grower and pruner."""

from refguide.data.cases import Names, described, multiresponse_sample
from refguide.data.frames import as_table
from refguide.data.sample import Sample
from refguide.errors import RefguideError
from refguide.model import Model
from refguide.modelling import fit_sample
from refguide.options import Options
from refguide.variants.baseline import cart_decision

BASELINE_OPTIONS = Options(min_leaf=3)
"""The paper gives no leaf size for MVPART. Its 13 leaves on 100 cases in Table 4 rule out 10."""


def fit_baseline(
    data: object,
    responses: Names,
    *,
    predictors: Names | None = None,
    options: Options = BASELINE_OPTIONS,
) -> Model:
    """Like `refguide.fit`, but with CART's search, on the cases that have every response."""
    if isinstance(options, Options) and options.method != "paper":
        raise RefguideError(f"the baseline is a method of its own, and not {options.method!r}")
    table = as_table(data)
    sample = complete_responses(multiresponse_sample(table, responses, predictors, ()))
    return fit_sample(table, sample, options, decide=cart_decision)


def complete_responses(sample: Sample) -> Sample:
    cases = enumerate(zip(*(y.values for y in sample.responses), strict=True))
    kept = [case for case, values in cases if None not in values]
    if not kept:
        raise RefguideError("the baseline needs cases that have every response, and there is none")
    return described(sample.take(kept))
