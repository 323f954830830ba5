"""One flag for each field of `Options`."""

import argparse
from dataclasses import fields
from typing import Any

from refguide.options import CHOICES, Options

_FLAGS: dict[str, tuple[type, str]] = {
    "method": (str, "what decides at a node; by_response is our extension"),
    "bonferroni": (str, "what divides 0.05 in steps 4 and 6; we recommend predictors"),
    "p_value": (str, "how a table's p-value is found; moments leaves the least bias"),
    "interactions": (bool, "test pairs of predictors when no main effect is significant"),
    "missing_response_sign": (int, "the sign of a missing response"),
    "normalize": (bool, "weigh the responses equally, whatever their units"),
    "min_leaf": (int, "the fewest cases (subjects) in a leaf"),
    "max_depth": (int, "the most splits between the root and a leaf"),
    "set_criterion": (str, "what scores a split on categories or on a pair"),
    "try_next_predictor": (bool, "go down the ranking when the best predictor cannot split"),
    "prune": (bool, "choose a subtree by cross-validation"),
    "folds": (int, "the number of folds"),
    "repeats": (int, "the number of draws of the folds to average over"),
    "se_rule": (float, "take the smallest tree within this many standard errors of the best"),
    "seed": (int, "decides the folds"),
    "intervals": (int, "the number of time intervals in each series"),
    "interval_tie": (int, "the sign of an interval with as many points above the curve as not"),
    "span": (float, "the share of the observations in each local lowess fit"),
    "lowess_iterations": (
        int,
        "robustness rounds (default: 3, or 0 for a series mostly of one value)",
    ),
    "smoother": (str, "what fits a node's curve"),
    "bandwidth": (float, "the standard deviation of the kernel, in units of time"),
}


def add_option_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("options of the method")
    for field in fields(Options):
        kind, purpose = _FLAGS[field.name]
        settings: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
        if field.name in CHOICES:
            settings = {"type": kind, "choices": CHOICES[field.name]}
        elif kind is not bool:
            settings = {"type": kind, "metavar": "N" if kind is int else "X"}
        flag = "--" + field.name.replace("_", "-")
        group.add_argument(flag, help=purpose + _default_text(field.default), **settings)


def _default_text(default: object) -> str:
    if isinstance(default, bool):
        default = "on" if default else "off"
    elif isinstance(default, float):
        default = f"{default:.3g}"
    return "" if default is None else f" (default: {default})"


def options_from(arguments: argparse.Namespace) -> Options:
    """The defaults, with the flags that were given."""
    given = {name: getattr(arguments, name) for name in _FLAGS}
    return Options(**{name: value for name, value in given.items() if value is not None})
