"""Selection bias: Figures 5 and 6, and the same experiment on longitudinal data."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from statistics import correlation

from refguide.present.formats import p_text
from refguide.studies.datasets import shipped
from refguide.studies.null_designs import NULL_DESIGNS
from refguide.studies.pictures import bias_figure
from refguide.studies.report import Report, Section, table
from refguide.studies.selection_shares import METHODS, Shares, selection_trial
from refguide.studies.trials import Experiment, Runner
from refguide.studies.verdicts import STANDARD_ERRORS, Measure, claim_verdict, mean_verdict

_PERMUTED, _CATEGORIES, _MISSING, _LONGITUDINAL = NULL_DESIGNS

_Results = Mapping[str, Mapping[str, Shares]]
"""By design, then by method."""

_LEGEND = [
    "predictors: bonferroni=predictors. moments: p_value=moments. both: the two together.",
    "by response: method=by_response. It and moments are our extensions.",
    f"uniform: no share is more than {STANDARD_ERRORS} standard errors from an equal one.",
]


def measure_shares(runner: Runner, trials: int, *designs: str) -> _Results:
    records = runner.run({x: Experiment(x, trials, selection_trial, (x,)) for x in designs})
    return {x: {method: Shares.of(x, method, records[x]) for method in METHODS} for x in designs}


def figure_5(runner: Runner, trials: int) -> Report:
    results = measure_shares(runner, trials, _PERMUTED, _CATEGORIES)
    baseline = results[_CATEGORIES]["baseline"].of_predictor
    c20, c2 = _binomial(baseline["C20"], trials), _binomial(baseline["C2"], trials)
    claims = [
        _within("GUIDE within 2 se, seven predictors", results[_PERMUTED]["defaults"], 2),
        _within("GUIDE within 3 se, with C2 and C20", results[_CATEGORIES]["defaults"], 3),
        _follows_distinct_values(results[_PERMUTED]["baseline"]),
        [
            "MVPART selects C20 with share above 0.86",
            _share_text(c20),
            claim_verdict(c20.value + STANDARD_ERRORS * c20.se > 0.86),
        ],
        [
            "MVPART selects C2 with share 0.0020",
            _share_text(c2),
            mean_verdict("0.0020", _binomial(10 / 5000, 5000).se, c2),
        ],
    ]
    return _report(results, trials, claims)


def figure_6(runner: Runner, trials: int) -> Report:
    results = measure_shares(runner, trials, _PERMUTED, _MISSING)
    before, after = (
        _binomial(results[design]["baseline"].of_predictor["FineAggr"], trials)
        for design in (_PERMUTED, _MISSING)
    )
    drop = before.value - after.value > STANDARD_ERRORS * math.hypot(before.se, after.se)
    claims = [
        _within("GUIDE within 3 se, none missing", results[_PERMUTED]["defaults"], 3),
        _within("GUIDE within 3 se, 80% missing", results[_MISSING]["defaults"], 3),
        [
            "MVPART selects FineAggr less when it is missing",
            f"{before.value:.3f} to {after.value:.3f}",
            claim_verdict(drop),
        ],
    ]
    return _report(results, trials, claims)


def longitudinal_bias(runner: Runner, trials: int) -> Report:
    return _report(measure_shares(runner, trials, _LONGITUDINAL), trials, claims=[])


def _binomial(share: float, trials: int) -> Measure:
    return Measure(share, (share * (1 - share) / trials) ** 0.5)


def _share_text(share: Measure) -> str:
    return f"{share.value:.4f} (se {share.se:.4f})"


def _within(claim: str, shares: Shares, limit: int) -> list[str]:
    deviation = shares.largest_deviation
    return [claim, f"{deviation:.1f} se", claim_verdict(deviation <= limit)]


def _follows_distinct_values(shares: Shares) -> list[str]:
    """It holds if the method is biased, and towards the predictors with more values."""
    distinct = [len(set(shipped("concrete")[name])) for name in shares.of_predictor]
    varies = len(set(shares.of_predictor.values())) > 1
    r = correlation(distinct, list(shares.of_predictor.values())) if varies else 0.0
    holds = r > 0 and shares.largest_deviation > STANDARD_ERRORS
    return ["MVPART favours more distinct values", f"correlation {r:.2f}", claim_verdict(holds)]


def _report(results: _Results, trials: int, claims: Sequence[Sequence[str]]) -> Report:
    sections = [_shares_table(design, shares, trials) for design, shares in results.items()]
    if claims:
        sections.append(table("The paper's claims", ["paper", "ours", "verdict"], claims, (0, 1)))
    return Report([*sections, _LEGEND], partial(bias_figure, results, trials))


def _shares_table(design: str, by_method: Mapping[str, Shares], trials: int) -> Section:
    columns = list(by_method.values())
    rows = [
        *(
            [name, *(f"{shares.of_predictor[name]:.3f}" for shares in columns)]
            for name in columns[0].of_predictor
        ),
        ["standard error", *(f"{shares.se:.4f}" for shares in columns)],
        ["largest deviation, in se", *(f"{shares.largest_deviation:.2f}" for shares in columns)],
        ["p, test of equal shares", *(_p_cell(shares.log_p) for shares in columns)],
        ["verdict", *map(_verdict, columns)],
    ]
    title = f"Share of {trials} root selections, {design}; uniform is {columns[0].uniform:.3f}"
    return table(title, ["predictor", *by_method], rows)


def _p_cell(log_p: float) -> str:
    """So far out in the tail, the digits of an approximate test mean nothing."""
    return p_text(log_p) if log_p > math.log(1e-6) else "< 1e-6"


def _verdict(shares: Shares) -> str:
    return "uniform" if shares.largest_deviation <= STANDARD_ERRORS else "biased"
