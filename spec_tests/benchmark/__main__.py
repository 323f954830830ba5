"""Time refguide beside R, and print the tables of docs/performance.md."""

import csv
import os
import platform
import tempfile
from pathlib import Path

from refguide.data.datasets import fixture_path
from spec_tests.benchmark import workloads
from spec_tests.benchmark.measuring import measure, measure_r

TABLE_4_FITS = 12


def measure_ctree():
    table = workloads.nmes_table()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "nmes.csv")
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([table, *zip(*table.values(), strict=True)])
        return measure_r("ctree", path, *table.roles.responses)


def show(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def show_work(name, measured, rival=None, rival_name=""):
    seconds, megabytes = measured
    beside = f"{rival_name} {rival[0]:.2g} s; ratio {seconds / rival[0]:.3g}" if rival else ""
    show(name, f"{seconds:.3g}", f"{megabytes:.0f}" if megabytes else "", beside)


def fixed_workloads():
    show("Work", "Seconds", "Peak MB", "R, in the same run")
    show(*["---"] * 4)
    show_work("concrete", measure(workloads.concrete))
    if os.environ.get("REFGUIDE_STUDY_DATA"):
        show_work("NMES", measure(workloads.nmes, True))
        show_work("NMES, one tree", measure(workloads.nmes, False), measure_ctree(), "ctree")
    else:
        show("NMES", "skipped: set REFGUIDE_STUDY_DATA", "", "")
    show_work("wages", measure(workloads.wages, 1))
    show_work("wages, 2 jobs", measure(workloads.wages, 2))
    r_lowess = measure_r("lowess", fixture_path("wages.csv"))
    show_work("lowess of the wages", measure(workloads.lowess), r_lowess, "lowess")
    seconds, megabytes = measure(workloads.table_4_fits, TABLE_4_FITS)
    show_work("one Table 4 fit", (seconds / TABLE_4_FITS, megabytes))
    show_work("100,000 cases, one tree", measure(workloads.one_tree, 100_000, 10, 8))
    for name, *arguments in (
        ("refguide --help", "-m", "refguide", "--help"),
        ("import refguide", "-c", "import refguide"),
    ):
        show_work(name, (measure(workloads.process, *arguments)[0], None))


def growth():
    show("Growth, one tree", "Seconds", "Ratio", "Peak MB", "Ratio")
    show(*["---"] * 5)
    for name, prepare, small, large in (
        ("10,000 to 100,000 cases", workloads.one_tree, (10_000, 10, 5), (100_000, 10, 5)),
        ("500 to 5,000 subjects", workloads.one_longitudinal_tree, (500, 2), (5_000, 2)),
        ("10 to 100 predictors", workloads.one_tree, (2_000, 10, 5), (2_000, 100, 5)),
    ):
        (t0, m0), (t1, m1) = measure(prepare, *small), measure(prepare, *large)
        show(
            name,
            f"{t0:.3g} to {t1:.3g}",
            f"{t1 / t0:.1f}",
            f"{m0:.0f} to {m1:.0f}",
            f"{m1 / m0:.1f}",
        )


if __name__ == "__main__":
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    fixed_workloads()
    print()
    growth()
