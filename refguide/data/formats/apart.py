"""Reading in a process of its own, because a damaged file can crash ReadStat or Arrow."""

import pickle
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec

from refguide import limits
from refguide.data.formats import parquet, stat_packages
from refguide.data.formats.typed import PACKAGES, StoredColumn
from refguide.errors import RefguideError, import_extra

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def read_apart(kind: str, content: bytes, source: str, encoding: str | None) -> list[StoredColumn]:
    library, extra = ("pyarrow", "parquet") if kind == "parquet" else ("pyreadstat", "readstat")
    found = None
    with suppress(ImportError, ValueError):
        found = find_spec(library)
    if found is None:
        import_extra(library, extra)
    in_force = {name: value for name, value in vars(limits).items() if name.isupper()}
    done = subprocess.run(
        [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
        input=pickle.dumps((in_force, kind, content, source, encoding)),
        capture_output=True,
    )
    if done.returncode:
        raise _damaged(kind, source, f"{library} crashed on it, or ran out of memory")
    answer: list[StoredColumn] | RefguideError = pickle.loads(done.stdout)
    if isinstance(answer, RefguideError):
        raise answer
    return answer


def serve() -> None:
    """The other process: a request on standard input, the columns or an error on its output."""
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    in_force, *request = pickle.load(sys.stdin.buffer)
    vars(limits).update(in_force)
    try:
        pickle.dump(read_here(*request), output)
    except RefguideError as error:
        pickle.dump(error, output)
    output.flush()


def read_here(kind: str, content: bytes, source: str, encoding: str | None) -> list[StoredColumn]:
    try:
        if kind == "parquet":
            return parquet.read(content, source)
        return stat_packages.read(kind, content, source, encoding)
    except RefguideError:
        raise
    except Exception as error:  # the libraries have many classes of their own
        reason = " ".join(str(error).split())[:120] or type(error).__name__
        raise _damaged(kind, source, reason) from None


def _damaged(kind: str, source: str, reason: str) -> RefguideError:
    return RefguideError(
        f"{source} is damaged, or not {PACKAGES[kind]} data ({reason}); copy or export it again"
    )
