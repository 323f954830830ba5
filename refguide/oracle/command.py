"""From the text of `--program` to the arguments of a process. No shell runs."""

import os
import re
import shlex
import shutil
import sysconfig

from refguide.errors import RefguideError

_DRIVE_PATH = re.compile(r"""[A-Za-z]:\\[^\\\s"][^\s"]*(?!\S)""")
_POSIX_WORD = re.compile(rf"""{_DRIVE_PATH.pattern}|(?:\\.|'[^']*'|"(?:\\.|[^"\\])*"|\S)+""", re.S)
# An apostrophe within a word, as in O'Brien, opens no quotation.
_WINDOWS_QUOTATION = re.compile(r""""([^"]*)"|(?<![^\s"'=])'([^']*)'""")
_WINDOWS_WORD = re.compile(rf"(?:{_WINDOWS_QUOTATION.pattern}|\S)+")


def command_arguments(command: str) -> list[str]:
    try:
        words = windows_words(command) if os.name == "nt" else posix_words(command)
    except ValueError as error:
        raise RefguideError(f"cannot read the command {command!r}: {error}") from None
    if not words:
        raise RefguideError("the command is empty; give a program and its arguments")
    # An environment that is not activated still has its own `refguide` and `python`.
    found = shutil.which(words[0]) or shutil.which(words[0], path=sysconfig.get_path("scripts"))
    return [found or words[0], *words[1:]]


def posix_words(command: str) -> list[str]:
    """As a shell quotes, except that a path on a Windows drive stands as it is."""
    words = _POSIX_WORD.findall(command)
    return [word if _DRIVE_PATH.fullmatch(word) else "".join(shlex.split(word)) for word in words]


def windows_words(command: str) -> list[str]:
    """Quotes group words, and a backslash is an ordinary character."""
    words = [word[0] for word in _WINDOWS_WORD.finditer(command)]
    if any(re.search("^'|\"", _WINDOWS_QUOTATION.sub(" ", word)) for word in words):
        raise ValueError("No closing quotation")
    return [_WINDOWS_QUOTATION.sub(r"\1\2", word) for word in words]
