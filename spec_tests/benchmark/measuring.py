"""Time and peak memory of one piece of work, in Python or in R."""

import multiprocessing
import resource
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

SECONDS_PER_WORKLOAD = 5


def _peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak / 1e3


def _measure_here(prepare, arguments):
    work = prepare(*arguments)
    timings = []
    while len(timings) < 2 or (sum(timings) < SECONDS_PER_WORKLOAD and len(timings) < 7):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings), _peak_megabytes()


def measure(prepare, *arguments):
    """The least of two to seven timings, and the peak memory, in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure_here, prepare, arguments).result()


def measure_r(*arguments):
    """As `measure`, or None without R and partykit."""
    if not shutil.which("Rscript"):
        return None
    script = Path(__file__).with_name("rivals.R")
    done = subprocess.run(["Rscript", script, *arguments], capture_output=True, text=True)
    print(done.stderr, end="", file=sys.stderr)
    return None if done.returncode else tuple(map(float, done.stdout.split()))
