"""Notes and progress, which go to standard error so that standard output holds only results."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from refguide.present.formats import shown

_BAR_WIDTH = 24


def say(line: str) -> None:
    print(shown(line), file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A function of (done, total) that draws a bar on a terminal, and nothing elsewhere."""
    visible = sys.stderr.isatty()
    drawn = ""

    def draw(done: int, total: int) -> None:
        nonlocal drawn
        if visible:
            bar = "#" * (_BAR_WIDTH * done // max(total, 1))
            drawn = f"{label} [{bar:<{_BAR_WIDTH}}] {done}/{total}".ljust(len(drawn))
            print("\r" + drawn, end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if drawn:
            print("\r" + " " * len(drawn) + "\r", end="", file=sys.stderr, flush=True)
