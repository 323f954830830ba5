"""Seeded random requests, with refguide's answers as the right ones.

Only `Random.random` is used, the one method that Python keeps the same in every version.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from typing import TypeVar

from refguide.oracle.protocol import ask_refguide
from refguide.oracle.schema import Json
from refguide.oracle.vectors import Vector

T = TypeVar("T")
Request = tuple[Json, Json]
"""An input and its options."""


def random_vectors(step: str, n: int, seed: int) -> Iterator[Vector]:
    """Case k of a step depends only on the seed, the step and k."""
    for k in range(n):
        draw = _Draw(f"{seed}:{step}:{k}")
        id = f"{step}/random-{seed}-{k}"
        attempts = (answered_vector(id, step, *_GENERATORS[step](draw)) for _ in count())
        yield from islice(filter(None, attempts), 1)


def answered_vector(id: str, step: str, given: Json, options: Json) -> Vector | None:
    """The request as a vector, unless it is invalid."""
    reply = ask_refguide(step, given, options)
    if "result" not in reply:
        return None
    return Vector(
        id=id,
        step=step,
        paper="",
        required_by="refguide",
        readings=[],
        catches="",
        source="refguide",
        tolerance={"relative": 1e-7, "absolute": 1e-7},
        input=given,
        options=options,
        accept=[reply["result"]],
    )


class _Draw:
    def __init__(self, seed: str) -> None:
        self.share = random.Random(seed).random

    def whole(self, least: int, most: int) -> int:
        return least + int(self.share() * (most - least + 1))

    def pick(self, *values: T) -> T:
        return values[self.whole(0, len(values) - 1)]

    def number(self, most: float = 10, decimals: int = 2) -> float:
        return round(most * self.share(), decimals)

    def with_gaps(self, values: Sequence[T]) -> list[T | None]:
        rate = self.pick(0, 0, 0.15)
        return [None if self.share() < rate else value for value in values]

    def options(self, **unusual: Json) -> Json:
        """Each option now and then, so that most cases suit a program without it."""
        return {name: value for name, value in unusual.items() if self.share() < 0.2}

    def predictor(self, name: str, n: int, kind: str = "") -> Json:
        kind = kind or self.pick("numeric", "numeric", "categorical")
        decimals, k = self.pick(0, 1, 2), self.pick(2, 3, 4, 6)
        values = [
            self.number(10, decimals) if kind == "numeric" else "abcdef"[self.whole(0, k - 1)]
            for _ in range(n)
        ]
        return {"type": kind, "name": name, "values": self.with_gaps(values)}

    def predictors(self, n: int, k: int) -> Json:
        return [self.predictor(f"x{j + 1}", n) for j in range(k)]

    def points(self, n: int, level: float = 0) -> Json:
        times = [self.number(10, 1) for _ in range(n)]
        values = [round(level + time / 3 + self.number(4), 2) for time in times]
        return {"times": times, "values": values}

    def responses(self, levels: Sequence[float]) -> Json:
        return [
            self.with_gaps([round(level + self.number(), 2) for level in levels])
            for _ in range(self.whole(1, 3))
        ]

    def series(self, levels: Sequence[float]) -> Json:
        return [
            [self.points(self.whole(3, 6), level) for level in levels]
            for _ in range(self.pick(1, 1, 2))
        ]

    def levels(self, predictors: Json) -> list[float]:
        """A signal for the responses to follow: the first predictor, or an interaction."""
        highs = [
            [value in (None, "a") or (isinstance(value, float) and value > 5) for value in values]
            for values in (x["values"] for x in predictors[: self.pick(1, 2)])
        ]
        return [5.0 * (sum(case) % 2) for case in zip(*highs, strict=True)]

    def sample(self, predictors: Json) -> Request:
        options = self.options(normalize=True, set_criterion="squared_error")
        options["min_leaf"] = self.whole(4, 7)
        if self.share() < 0.2:
            return {"series": self.series(self.levels(predictors))}, options
        return {"responses": self.responses(self.levels(predictors))}, options

    def impurities(self, depth: int) -> Json:
        if depth == 0 or self.share() < 0.2:
            return {"impurity": self.whole(0, 9)}
        left, right = self.impurities(depth - 1), self.impurities(depth - 1)
        impurity = left["impurity"] + right["impurity"] + self.whole(0, 12)
        return {"impurity": impurity, "left": left, "right": right}


def _table_test(draw: _Draw) -> Request:
    columns, most = range(draw.whole(1, 5)), draw.pick(2, 10, 60)
    table = [[draw.whole(0, most) for _ in columns] for _ in range(draw.whole(1, 5))]
    return {"table": table}, draw.options(p_value="moments")


def _signs(draw: _Draw) -> Request:
    responses = draw.responses([0] * draw.whole(1, 15))
    return {"responses": responses}, draw.options(missing_response_sign=1, normalize=True)


def _smoothing(draw: _Draw, **settings: float) -> Request:
    at = [round(draw.number(12) - 1, 2) for _ in range(6)]
    return {"points": draw.points(draw.whole(15, 40)), **settings, "at": at}, {}


def _curve_signs(draw: _Draw) -> Request:
    options = draw.options(intervals=draw.whole(1, 4), interval_tie=-1, lowess_iterations=0)
    return {"series": draw.series([0] * draw.whole(5, 10))}, options


def _select(draw: _Draw) -> Request:
    predictors, d = draw.predictors(draw.whole(10, 90), draw.whole(1, 4)), draw.whole(1, 3)
    patterns = [
        "".join("+" if level + draw.number() > 7.5 else "-" for _ in range(d))
        for level in draw.levels(predictors)
    ]
    options = draw.options(bonferroni="predictors", p_value="moments", interactions=False)
    return {"predictors": predictors, "patterns": patterns}, options


def _split(draw: _Draw, kind: str) -> Request:
    x = draw.predictor("x", draw.whole(12, 30), kind)
    targets, options = draw.sample([x])
    return {"predictor": x, **targets}, options


def _several(draw: _Draw, k: int, **more: Json) -> Request:
    predictors = draw.predictors(draw.whole(16, 36), k)
    targets, options = draw.sample(predictors)
    return {"predictors": predictors, **targets}, options | more


def _pair_split(draw: _Draw) -> Request:
    given, options = _several(draw, 2)
    return given | {"n_training": draw.pick(40, 200, 1000)}, options


def _predict(draw: _Draw) -> Request:
    given, options = _several(draw, 2)
    tree = ask_refguide("grow", given, options).get("result", {}).get("tree")
    rows = [draw.predictor(x["name"], 8, x["type"]) for x in given["predictors"]]
    times = {"times": [draw.number(11) for _ in range(8)]} if "series" in given else {}
    return {"tree": tree, "predictors": rows, **times}, {}


def _choose(draw: _Draw) -> Request:
    steps = range(draw.whole(1, 7))
    sequence = [{"cv_error": draw.number(2, 1), "cv_se": draw.number(1)} for _ in steps]
    return {"sequence": sequence}, draw.options(se_rule=1)


_GENERATORS: dict[str, Callable[[_Draw], Request]] = {
    "tail": lambda draw: (
        {"statistic": draw.number(draw.pick(5, 60, 3000)), "df": draw.whole(1, 40)},
        {},
    ),
    "table_test": _table_test,
    "signs": _signs,
    "lowess": lambda draw: _smoothing(
        draw, span=draw.pick(0.5, 2 / 3, 1), iterations=draw.whole(0, 3)
    ),
    "kernel": lambda draw: _smoothing(draw, bandwidth=draw.pick(0.3, 1, 4)),
    "curve_signs": _curve_signs,
    "groups": lambda draw: (
        {"predictor": draw.predictor("x", draw.whole(2, 60)), "d": draw.pick(1, 1, 2)},
        {},
    ),
    "pair_groups": lambda draw: ({"predictor": draw.predictor("x", draw.whole(2, 20))}, {}),
    "select": _select,
    "numeric_split": lambda draw: _split(draw, "numeric"),
    "categorical_split": lambda draw: _split(draw, "categorical"),
    "pair_split": _pair_split,
    "predict": _predict,
    "grow": lambda draw: _several(draw, draw.whole(1, 3)),
    "prune": lambda draw: ({"tree": draw.impurities(4), "n": draw.whole(16, 99)}, {}),
    "folds": lambda draw: (
        {"n": draw.whole(1, 30)},
        {"folds": draw.whole(2, 10), "seed": draw.whole(0, 999)},
    ),
    "choose": _choose,
    "fit": lambda draw: _several(
        draw, draw.whole(1, 3), folds=draw.whole(2, 4), seed=draw.whole(0, 999)
    ),
}
