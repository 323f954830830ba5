"""Measure the vectors as the only test of stats/ and algorithm/, on the literal path.

    python -m spec_tests.oracle.measure coverage
    python -m spec_tests.oracle.measure mutants [--only FILE]

A survivor counts against the score unless `survivors.txt` says why it can change no reply.
"""

import argparse
import importlib
import re
import time
from collections import Counter
from pathlib import Path

from coverage import Coverage

ROOT = Path(__file__).parents[2]
FILES = sorted(f for room in ("stats", "algorithm") for f in ROOT.glob(f"refguide/{room}/**/*.py"))
SURVIVORS = Path(__file__).with_name("survivors.txt")


def traced_run():
    """The coverage of each vector, and the vectors with their seconds, from the cheapest."""
    coverage = Coverage(data_file=None, branch=True, include=list(map(str, FILES)))
    with coverage.collect():
        # Imported here, so that the lines which define the functions are traced as well.
        from refguide.oracle.judging import judge
        from refguide.oracle.protocol import ask_refguide
        from refguide.oracle.vectors import load_vectors

        timed = []
        for vector in load_vectors():
            coverage.switch_context(vector.id)
            start = time.process_time()
            verdict = judge(vector, lambda *request: ask_refguide(*request, literal=True))
            timed.append((time.process_time() - start, vector))
            assert verdict.status == "passed", vector.id
    return coverage, sorted(timed, key=lambda pair: pair[0])


def kinds_of_survivors():
    """For each listed name, the heading above it."""
    kinds, heading = {}, None
    for line in SURVIVORS.read_text().splitlines():
        if line.startswith("# "):
            heading = line[2:]
        elif line:
            kinds[line] = heading
    return kinds


def kind_of(mutant, name, kinds):
    def without_strict(source):
        return re.sub(r"strict=\w+|[\s,]", "", source)

    if without_strict(mutant.source()) == without_strict(mutant.original.code):
        return "strict=True of a zip whose arguments have one length"
    return kinds.get(name)


def run_mutants(coverage, timed, only):
    from spec_tests.oracle.mutants import mutants_of

    counts, kinds = Counter(), kinds_of_survivors()
    for file in FILES:
        module = importlib.import_module(".".join(file.relative_to(ROOT).with_suffix("").parts))
        ids_by_line = coverage.get_data().contexts_by_lineno(str(file))
        for mutant in mutants_of(module):
            if (name := mutant.name()) not in (only or [name]):
                continue
            # The line of a constant or a default is run on import, by no vector.
            ids = {id for line in mutant.lines for id in ids_by_line.get(line, ())} - {""}
            ids = ids or {id for its in ids_by_line.values() for id in its}
            outcome = mutant.outcome([pair for pair in timed if pair[1].id in ids])
            if outcome == "survived" and not (outcome := kind_of(mutant, name, kinds)):
                outcome = "survived, and may change a reply"
                print(name, flush=True)
            counts[outcome] += 1
    return counts


def main():
    parser = argparse.ArgumentParser(description="Measure the vectors.")
    parser.add_argument("what", choices=["coverage", "mutants"])
    parser.add_argument("--only", type=Path, help="try only the mutants that this file names")
    arguments = parser.parse_args()
    coverage, timed = traced_run()
    if arguments.what == "coverage":
        coverage.report(show_missing=True, skip_covered=True, precision=1)
        return
    only = arguments.only and arguments.only.read_text().splitlines()
    counts = run_mutants(coverage, timed, only)
    print("", *(f"{count:5}  {outcome}" for outcome, count in counts.most_common()), sep="\n")
    caught = counts["killed"] + counts["timed out"]
    relevant = caught + counts["survived, and may change a reply"]
    print(f"{caught} of {relevant} that can change a reply, and of {counts.total()} in all")


if __name__ == "__main__":
    main()
