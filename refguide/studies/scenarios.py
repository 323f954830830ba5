"""The simulated data of section 4: two designs for seven predictors, three mean functions."""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import Any

Columns = dict[str, list[Any]]
Point = Sequence[float]

PREDICTORS = tuple(f"X{k}" for k in range(1, 8))
RESPONSES = ("Y1", "Y2", "Y3")
NOISE_SD = 0.5


def uniform_point(random: Random) -> Point:
    return [random.uniform(-0.5, 0.5) for _ in PREDICTORS]


def normal_point(random: Random) -> Point:
    """(X1, X3, X4) share one factor and (X2, X5, X6) another, which gives V with r = 0.5."""
    first, second = random.gauss(0, 1), random.gauss(0, 1)
    factors = (first, second, first, first, second, second)
    normals = [math.sqrt(0.5) * (factor + random.gauss(0, 1)) for factor in factors]
    return [*normals, random.uniform(-0.5, 0.5)]


DESIGNS: dict[str, Callable[[Random], Point]] = {"uniform": uniform_point, "normal": normal_point}

SCENARIOS: dict[int, Callable[[Point], Point]] = {
    1: lambda x: (x[0], x[1], x[2]),
    2: lambda x: (x[0] + x[1],) * 3,
    3: lambda x: (1, -1, 0) if x[0] * x[1] > 0 else (0, 0, 1),
}


def as_columns(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Columns:
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def draw_scenario(
    random: Random, design: str, scenario: int, n: int
) -> tuple[Columns, list[Point]]:
    """The predictors and responses of n cases, and the true means of each case."""
    points = [DESIGNS[design](random) for _ in range(n)]
    means = [SCENARIOS[scenario](x) for x in points]
    responses = [[random.gauss(mean, NOISE_SD) for mean in of_case] for of_case in means]
    return as_columns(PREDICTORS, points) | as_columns(RESPONSES, responses), means
