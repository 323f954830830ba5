"""`refguide conform`."""

import argparse
import json
from collections.abc import Iterable, Iterator
from contextlib import closing

from refguide.cli.terminal import progress_bar
from refguide.errors import RefguideError
from refguide.oracle import report
from refguide.oracle.conformance import conform
from refguide.oracle.judging import Verdict
from refguide.oracle.program import Program
from refguide.oracle.schema import STEPS
from refguide.oracle.vectors import chosen_steps, filtered, load_vectors

_MOST_RANDOM_CASES = 100_000
_LONGEST_TIMEOUT = 86_400


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--program", metavar="CMD", required=True, help="the command to check; no shell runs it")
    add("--step", metavar="A,B", action="append", default=[], help="only these steps")
    add("--id", metavar="A,B", action="append", default=[], help="only these vectors; * is wild")
    add("--paper-only", action="store_true", help="leave out what rests on refguide's own choices")
    add("--random", metavar="N", type=int, default=0, help="add N random cases to each step")
    add("--seed", type=int, default=0, help="decides the random cases (default 0)")
    add("--timeout", metavar="SECONDS", type=float, default=10, help="for each reply (default 10)")
    add("--json", action="store_true", help="print the report as JSON")
    parser.epilog = f"The steps are {', '.join(STEPS)}."


def run(arguments: argparse.Namespace) -> int:
    _check(arguments)
    steps = chosen_steps(_names(arguments.step))
    vectors = filtered(load_vectors(), steps, _names(arguments.id), arguments.paper_only)
    total = len(vectors) + arguments.random * len({vector.step for vector in vectors})
    with closing(Program(arguments.program, arguments.timeout)) as program:
        verdicts = conform(program.ask, vectors, arguments.random, arguments.seed)
        record = report.summary(_with_progress(verdicts, total))
    print(json.dumps(record) if arguments.json else report.text(record))
    return 0 if record["ok"] else 1


def _check(arguments: argparse.Namespace) -> None:
    if not 0 <= arguments.random <= _MOST_RANDOM_CASES:
        raise RefguideError(f"--random must be from 0 to {_MOST_RANDOM_CASES}")
    if not 0 < arguments.timeout <= _LONGEST_TIMEOUT:
        raise RefguideError(f"--timeout must be above 0 and at most {_LONGEST_TIMEOUT} seconds")
    if arguments.random and arguments.paper_only:
        raise RefguideError(
            "random cases rest on refguide's choices; drop --random or --paper-only"
        )


def _names(flags: list[str]) -> list[str]:
    return [name.strip() for flag in flags for name in flag.split(",")]


def _with_progress(verdicts: Iterable[Verdict], total: int) -> Iterator[Verdict]:
    with progress_bar("cases") as progress:
        for done, verdict in enumerate(verdicts, 1):
            progress(done, total)
            yield verdict
