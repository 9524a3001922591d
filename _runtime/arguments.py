"""Naming an argument in a message: as a keyword in Python, and as a flag on the command line."""

import os
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_on_command_line = ContextVar("on_command_line", default=False)


@contextmanager
def command_line() -> Iterator[None]:
    """Make `argument` name flags within this block."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def argument(keyword: str, value: object = None, *, flag: str | None = None) -> str:
    """The argument as its user would type it: ``weight='time'``, or ``--weight time``.

    Without a `value` it is ``weight=``, or ``--weight``. Give `flag` if the command line does not
    spell it like the keyword. A flag takes no value where the keyword's is True or False.
    """
    if not _on_command_line.get():
        return f"{keyword}={'' if value is None else repr(value)}"
    flag = flag or "--" + keyword.replace("_", "-")
    return flag if value is None or isinstance(value, bool) else shell_words(flag, str(value))


def shell_words(*words: str) -> str:
    """The words of a command, quoted for this platform's shell."""
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
