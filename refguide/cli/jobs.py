"""The --jobs flag."""

import argparse
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from refguide.errors import RefguideError

_MOST_JOBS = 256


def add_jobs_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs",
        type=int,
        default=1,
        metavar="N",
        help="the number of processes; it does not change the result (default: 1)",
    )


@contextmanager
def worker_pool(jobs: int) -> Iterator[Executor | None]:
    """None for one job, which runs in this process."""
    if not 1 <= jobs <= _MOST_JOBS:
        raise RefguideError(f"--jobs must be from 1 to {_MOST_JOBS}, not {jobs}")
    if jobs == 1:
        yield None
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    # Ctrl-C reaches every process. Only this one answers it, by stopping the workers.
    pool = ProcessPoolExecutor(
        jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield pool
    except BaseException:
        workers = set(multiprocessing.active_children()) - others
        if sys.version_info < (3, 12):  # else it can wait for ever to feed a stopped worker
            pool._call_queue.cancel_join_thread()
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.terminate()
        raise
    pool.shutdown()
