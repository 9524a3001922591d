"""Naming an argument in a message: as a keyword in Python, and as a flag on the command line."""

import re
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_on_command_line = ContextVar("on_command_line", default=False)
_SAFE_ON_WINDOWS = re.compile(r"[\w+=:./\\-]+")


@contextmanager
def command_line() -> Iterator[None]:
    """Make `argument` name flags within this block."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def on_command_line() -> bool:
    """Whether the caller is the `simcover` command, and not a user's Python."""
    return _on_command_line.get()


def argument(keyword: str, value: object = None, *, flag: str | None = None) -> str:
    """The argument as its user would type it: ``weight='time'``, or ``--weight time``.

    Without a `value` it is ``weight=``, or ``--weight``. Give `flag` if the command line does not
    spell it like the keyword. A flag takes no value where the keyword's is True or False.
    """
    if not on_command_line():
        return f"{keyword}={'' if value is None else repr(value)}"
    flag = flag or "--" + keyword.replace("_", "-")
    return flag if value is None or isinstance(value, bool) else shell_words(flag, str(value))


def shell_words(*words: str) -> str:
    """The words of a command, quoted for this platform's shell."""
    quote = _quote_for_windows if sys.platform == "win32" else shlex.quote
    return " ".join(map(quote, words))


def _quote_for_windows(word: str) -> str:
    """Double quotes protect spaces and ``( ) , ; & | < > ^ '`` in both cmd and PowerShell.

    No quoting suits both for ``%NAME%``, which cmd expands, or for ``$`` and the backtick, which
    PowerShell does.
    """
    if _SAFE_ON_WINDOWS.fullmatch(word):
        return word
    # A program reads backslashes as escapes only where a quote follows them.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'
