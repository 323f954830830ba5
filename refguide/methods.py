"""The one table that says which function carries out each step."""

from dataclasses import replace

from refguide.algorithm.steps import Steps
from refguide.options import Method
from refguide.shortcuts import (
    chi_squared,
    cross_validation,
    curves,
    deciding,
    means,
    pruning,
    selection,
)

LITERAL = Steps()
SHORTCUTS = Steps(
    mean_model=means.MeanModel,
    curve_model=curves.CurveModel,
    log_survival=chi_squared.log_survival,
    select_variable=selection.select_variable,
    find_split=deciding.find_split,
    pruning_sequence=pruning.pruning_sequence,
    held_out_losses=cross_validation.held_out_losses,
)


def steps_for(method: Method, literal: bool = False) -> Steps:
    """GUIDE 41.2's rule also depends on the sample, so `modelling.grower_for` adds it."""
    steps = LITERAL if literal else SHORTCUTS
    if method != "by_response":
        return steps
    from refguide.shortcuts import by_response as quick
    from refguide.variants import by_response

    ours = by_response if literal else quick
    return replace(steps, select_variable=ours.select_variable, find_split=ours.find_split)
