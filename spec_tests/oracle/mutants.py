"""Make mutants with mutmut's operators, and try each on vectors in a forked process."""

import difflib
import inspect
import os
import resource
import signal
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import ModuleType

import libcst
from mutmut.mutation.file_mutation import Mutation, create_mutations, deep_replace

from refguide.oracle.judging import judge
from refguide.oracle.protocol import ask_refguide

ask_literal = partial(ask_refguide, literal=True)


@dataclass(frozen=True)
class Mutant:
    module: ModuleType
    original: libcst.Module
    mutation: Mutation

    @property
    def lines(self):
        span = self.mutation.source_span
        return range(span.start_line, span.end_line + 1)

    @property
    def function(self):
        """Its name, or None for a constant of the module."""
        holder = self.mutation.contained_by_top_level_function
        return holder.name.value if isinstance(holder, libcst.FunctionDef) else None

    def source(self):
        change = (self.mutation.original_node, self.mutation.mutated_node)
        return deep_replace(self.original, *change).code

    def name(self):
        """Its place and its changed lines. Without line numbers, it outlasts edits elsewhere."""
        changes = difflib.unified_diff(
            self.original.code.split("\n"), self.source().split("\n"), n=0
        )
        lines = [line.partition("  # ")[0] for line in list(changes)[2:]]
        added = [line[1:].strip() for line in lines if line[0] == "+"]
        removed = ["without " + line[1:].strip() for line in lines if line[0] == "-"]
        place = filter(None, (self.module.__name__.rpartition(".")[2], self.function))
        return f"{'.'.join(place)}: {' '.join(added or removed)}"

    def install(self):
        """In place, since other modules hold the functions and constants under their own names."""
        ours, changed = vars(self.module), {"__name__": self.module.__name__}
        exec(self.source(), changed)
        for old, new in zip(functions_in(ours), functions_in(changed), strict=True):
            old.__code__, old.__defaults__ = new.__code__, new.__defaults__
        for name, value in changed.items():
            if isinstance(value, int | float) and value != ours[name]:
                for module in [
                    m
                    for m in sys.modules.values()
                    if getattr(m, "__name__", "").startswith("refguide")
                ]:
                    if name in vars(module):
                        setattr(module, name, value)

    def outcome(self, timed_vectors):
        """It is "killed" by a wrong reply or a crash, "timed out", or "survived"."""
        if (child := os.fork()) == 0:
            status = 1
            try:
                resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
                self.install()
                status = int(not all(passes_in_time(*timed) for timed in timed_vectors))
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return {0: "survived", -signal.SIGPROF: "timed out"}.get(status, "killed")


def passes_in_time(seconds, vector):
    signal.setitimer(signal.ITIMER_PROF, 1 + 10 * seconds)
    return judge(vector, ask_literal).status == "passed"


def functions_in(namespace):
    """Those written in the module, at its top level or in a class."""
    for value in namespace.values():
        if getattr(value, "__module__", None) == namespace["__name__"]:
            for member in vars(value).values() if inspect.isclass(value) else [value]:
                function = getattr(member, "__func__", member)
                if inspect.isfunction(function) and function.__globals__ is namespace:
                    yield function


def mutants_of(module):
    """All that mutmut makes in functions, and also those of the numbers that a module names."""
    original, mutations, *_ = create_mutations(module.__file__, Path(module.__file__).read_text())
    for mutant in (Mutant(module, original, mutation) for mutation in mutations):
        is_number = isinstance(mutant.mutation.original_node, libcst.BaseNumber)
        line = original.code.split("\n")[mutant.lines[0] - 1]
        if mutant.function or (is_number and not line.startswith(" ")):
            yield mutant
