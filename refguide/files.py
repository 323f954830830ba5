"""Writing a file so that a failure leaves the old one whole."""

import os
import stat
from contextlib import suppress

from refguide.errors import RefguideError

FilePath = str | os.PathLike[str]


def write_atomically(path: FilePath, content: bytes) -> None:
    """Write beside `path`, then rename over it."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as file:  # a pipe or a device must not be replaced
                file.write(content)
        else:
            _replace(os.path.realpath(path), content)
    except OSError as error:
        raise RefguideError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from None


def _replace(target: str, content: bytes) -> None:
    draft = os.path.join(os.path.dirname(target), f".refguide-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)


def check_output(output: FilePath, *inputs: FilePath) -> None:
    """Stop before the work if `output` cannot be a file, or is an input under any name or link."""
    name = os.fspath(output)
    if os.path.isdir(name or ".") or not os.path.isdir(os.path.dirname(name) or "."):
        raise RefguideError(f"cannot write {name!r}: name a file in a folder that exists")
    for source in inputs:
        if os.path.exists(output) and os.path.exists(source) and os.path.samefile(output, source):
            raise RefguideError(f"{name} is an input file; choose another name for the output")
