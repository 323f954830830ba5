"""The protocol's operations by brute force, written from docs/readings.md without refguide.

It works out the answers of the vectors that are too long for arithmetic on paper, and each
deliberate mistake in `mistakes/` overrides one of its methods. It assumes valid input.
"""

from spec_tests.oracle.plain.trees import Trees

DEFAULTS = {
    "bonferroni": "responses",
    "p_value": "pearson",
    "interactions": True,
    "missing_response_sign": -1,
    "normalize": False,
    "min_leaf": 10,
    "max_depth": 30,
    "set_criterion": "patterns",
    "try_next_predictor": False,
    "folds": 10,
    "se_rule": 0,
    "seed": 0,
    "intervals": 3,
    "interval_tie": 1,
    "span": 2 / 3,
    "lowess_iterations": None,
    "bandwidth": None,
}


class Plain(Trees):
    def __init__(self, options):
        vars(self).update(DEFAULTS | options)

    @classmethod
    def ask(cls, op, given, options):
        return {"result": getattr(cls(options), f"op_{op}")(**given)}
