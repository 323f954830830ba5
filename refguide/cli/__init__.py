"""The command line. Each command is a module with `add_arguments(parser)` and `run(arguments)`.

The exit status is 0 on success, 1 when a check finds a disagreement and 2 on bad input.
"""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from typing import NoReturn

from refguide.cli.terminal import say
from refguide.errors import RefguideError
from refguide.version import __version__

COMMANDS = {
    "fit": "fit a tree to a data file, and print it",
    "predict": "write a saved model's predictions for a data file, as CSV",
    "explain": "show why a node of a saved model split as it did",
    "plot": "draw a saved model",
    "report": "write a saved model's audit report, as one HTML file",
    "reproduce": "run a study of the paper, or list the studies",
    "answer": "answer oracle requests on standard input",
    "conform": "check another program against the conformance vectors",
    "audit": "check, node by node, a tree that was grown elsewhere",
}

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports those signals


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise RefguideError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        say("refguide: interrupted")
        return _INTERRUPTED
    except (MemoryError, BrokenExecutor):
        say("refguide: error: memory ran out, or a worker was stopped; try less data or fewer jobs")
        return 2
    except (RefguideError, OSError) as error:
        say(f"refguide: error: {error}")
        return 2
    return status


def _run(argv: list[str]) -> int:
    parser = _Parser(
        prog="refguide",
        description="GUIDE regression trees for multiresponse and longitudinal data.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"refguide {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        description = f"{purpose[0].upper()}{purpose[1:]}."
        command = commands.add_parser(
            name, help=purpose, description=description, allow_abbrev=False
        )
        if argv[:1] == [name]:  # only the command in use is imported, which keeps start-up short
            module = importlib.import_module(f"refguide.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    status: int = arguments.run(arguments)
    return status


def _discard_output() -> None:
    """Python flushes again at exit, which would print a second error."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
