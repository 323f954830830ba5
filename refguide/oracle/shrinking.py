"""Make a failing random case smaller, for as long as it fails in the same way."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from refguide.oracle.judging import Verdict, judge
from refguide.oracle.protocol import Ask
from refguide.oracle.random_cases import Request, answered_vector
from refguide.oracle.schema import Json

# A fault costs a restart of the program, and a hang the whole time-out as well.
_MOST_TRIES = {"hang": 0, "crash": 40, "rubbish": 40}
_MOST_TRIES_OTHERWISE = 600
_COST_OF_ANOTHER_FAULT = 100


def shrunk(failure: Verdict, ask: Ask) -> Verdict:
    """Go round the ways of shrinking, until none works or the tries are used up."""
    tries = _MOST_TRIES.get(failure.problem or "", _MOST_TRIES_OTHERWISE)
    position, progressed = 0, False
    while tries > 0:
        vector = failure.vector
        smaller = next(islice(_smaller(vector.input, vector.options), position, None), None)
        if smaller is None and not progressed:
            break
        if smaller is None:
            position, progressed = 0, False
            continue
        position += 1
        if candidate := answered_vector(vector.id, vector.step, *smaller):
            verdict = judge(candidate, ask)
            tries -= 1
            if verdict.problem == failure.problem:
                failure = replace(verdict, is_shrunk=True)
                position, progressed = position - 1, True
            elif verdict.is_fault:
                tries -= _COST_OF_ANOTHER_FAULT
    return failure


def _smaller(given: Json, options: Json) -> Iterator[Request]:
    """The largest cuts come first. Many of the requests are invalid, and are passed over."""
    for name, value in options.items():
        if name != "min_leaf":
            yield given, {other: options[other] for other in options if other != name}
        elif value > 1:
            yield given, options | {name: 1}
    for name in ("predictors", "responses", "series", "table", "at", "sequence"):
        for keep in _omissions(len(given.get(name, []))):
            yield given | {name: keep(given[name])}, options
    for keep in _omissions(_count_cases(given)):
        yield given | {name: _with_cases(name, given[name], keep) for name in given}, options
    for simpler in _simplified(given):
        yield simpler, options


_Keep = Callable[[Sequence[Json]], list[Json]]


def _omissions(n: int) -> Iterator[_Keep]:
    """Ways to leave a run out of a list of n: halves, then quarters, down to single items."""

    def without(start: int, stop: int) -> _Keep:
        return lambda items: [*items[:start], *items[stop:]]

    size = n // 2
    while size:
        yield from (without(start, start + size) for start in range(0, n, size))
        size //= 2


def _count_cases(given: Json) -> int:
    lengths = [0]

    def measure(cases: Sequence[Json]) -> list[Json]:
        lengths.append(len(cases))
        return []

    for name, value in given.items():
        _with_cases(name, value, measure)
    return max(lengths)


def _with_cases(name: str, value: Json, keep: _Keep) -> Json:
    """A field of an input, with `keep` applied to each list that has an entry per case.

    The points of a smoother and the columns of a table count as cases.
    """
    if name in ("patterns", "times", "values"):
        return keep(value)
    if name in ("responses", "series", "table"):
        return list(map(keep, value))
    if name == "predictors":
        return [_with_cases("predictor", x, keep) for x in value]
    if name in ("predictor", "points"):
        return {field: _with_cases(field, inner, keep) for field, inner in value.items()}
    return value


def _simplified(value: Json) -> Iterator[Json]:
    """The value with one change: a subtree for its tree, fewer points, or a plainer number."""
    if isinstance(value, dict):
        if "left" in value:
            yield from (value["left"], value["right"])
        if value.keys() == {"times", "values"}:
            yield from (_with_cases("points", value, k) for k in _omissions(len(value["times"])))
        for name, inner in value.items():
            yield from (value | {name: simpler} for simpler in _simplified(inner))
    elif isinstance(value, list):
        for k, inner in enumerate(value):
            yield from ([*value[:k], simpler, *value[k + 1 :]] for simpler in _simplified(inner))
    elif isinstance(value, int | float):
        whole = int(value)
        yield from (plain for plain in sorted({0, 1, whole // 2, whole}) if 0 <= plain < value)
