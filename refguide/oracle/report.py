"""The outcome of a conformance run: one record, which is printed as JSON or as text."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import groupby
from operator import itemgetter
from typing import get_args

from refguide.oracle.explanation import explain
from refguide.oracle.judging import FAULTS, Status, Verdict
from refguide.oracle.schema import VERSION, Json
from refguide.oracle.validation import excerpt
from refguide.present.formats import aligned, shown

_STATUSES: tuple[Status, ...] = get_args(Status)
_LONGEST_INPUT = 1_500


def summary(verdicts: Iterable[Verdict]) -> Json:
    """A run is `ok` if something passed and nothing failed."""
    by_step: dict[str, Counter[str]] = {}
    failures = []
    for verdict in verdicts:
        by_step.setdefault(verdict.vector.step, Counter())[verdict.status] += 1
        if verdict.status == "failed":
            failures.append(_failure(verdict))
    total = sum(by_step.values(), Counter[str]())
    return {
        "protocol": VERSION,
        "ok": total["passed"] > 0 and not failures,
        "first_failing_step": failures[0]["step"] if failures else None,
        "total": _counts(total),
        "steps": {step: _counts(counts) for step, counts in by_step.items()},
        "failures": failures,
    }


def _counts(counts: Counter[str]) -> dict[str, int]:
    return {status.replace(" ", "_"): counts[status] for status in _STATUSES}


def _failure(verdict: Verdict) -> Json:
    explanation = explain(verdict.vector, verdict.result) if verdict.difference else None
    return {
        **asdict(verdict.vector),
        "random": verdict.vector.is_random,
        "shrunk": verdict.is_shrunk,
        "problem": verdict.problem,
        "message": verdict.message,
        "difference": _finite(asdict(verdict.difference)) if verdict.difference else None,
        "explanation": asdict(explanation) if explanation else None,
        "result": _finite(verdict.result),
        "stderr": verdict.stderr,
    }


def _finite(value: Json) -> Json:
    """A program's 1e999 was read as infinity, which JSON cannot hold but as a text."""
    return json.loads(json.dumps(value), parse_constant=str)


def text(record: Json) -> str:
    lines = list(_all_failure_lines(record["failures"]))
    rows = [[step, *map(str, counts.values())] for step, counts in record["steps"].items()]
    lines += [*aligned([["step", *_STATUSES], *rows], left={0}), "", *_closing_lines(record)]
    return "\n".join(map(shown, lines))


def _all_failure_lines(failures: Json) -> Iterator[str]:
    """Of a step's random failures only the first, which is the one that gets shrunk."""
    for (step, is_random), group in groupby(failures, key=itemgetter("step", "random")):
        alike = list(group)
        for failure in alike[:1] if is_random else alike:
            yield from (*_failure_lines(failure), "")
        if is_random and len(alike) > 1:
            yield from (f"{len(alike)} random cases of {step} failed; --json has them all.", "")


def _failure_lines(failure: Json) -> Iterator[str]:
    yield f"FAILED {failure['id']}" + (", shrunk" if failure["shrunk"] else "")
    for label, content in _details(failure):
        if content:
            yield f"  {label:<10}{content}"


def _details(failure: Json) -> Iterator[tuple[str, str]]:
    given = excerpt(failure["input"], _LONGEST_INPUT)
    yield "input", given + (" (--json has all of it)" if given.endswith("...") else "")
    yield "options", json.dumps(failure["options"]) if failure["options"] else ""
    if found := failure["difference"]:
        yield "differs", found["path"]
        yield "expected", excerpt(found["expected"], 200)
        yield "got", excerpt(found["got"], 200)
    else:
        yield "problem", failure["message"]
    for line in failure["stderr"].splitlines()[-5:]:
        yield "stderr", line
    if explanation := failure["explanation"]:
        yield "explained", f"by reading {explanation['reading']}: {explanation['variant']}"
    if failure["random"] or failure["problem"] in FAULTS:
        return
    yield "catches", failure["catches"]
    basis = "the paper" if failure["required_by"] == "paper" else "a choice of refguide"
    yield "rests on", "; ".join(filter(None, [basis, failure["paper"]]))
    yield "readings", ", ".join(failure["readings"])


def _closing_lines(record: Json) -> Iterator[str]:
    total = record["total"]
    if total["not_run"]:
        yield "Some cases were not run, because the program broke the protocol again and again."
    if record["first_failing_step"]:
        yield f"Start with {record['first_failing_step']}: no step before it failed."
    elif not record["ok"]:
        yield "Nothing was checked: the program supports none of these cases."
    yield ", ".join(f"{n} {status}" for n, status in zip(total.values(), _STATUSES, strict=True))
