"""Printing users' text safely, and printing warnings."""

import sys
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

_DIRECTION_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}
_warnings_shown: set[str] = set()


def terminal(text: str) -> str:
    """Escape the control characters in `text`, so that they cannot move the cursor."""
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in ("Cc", "Cs")
        or unicodedata.bidirectional(character) in _DIRECTION_CONTROLS
        else character
        for character in text
    )


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """Stand in for `warnings.showwarning`: print each message once, as one line with no source."""
    line = terminal(" ".join(str(message).split()))
    if line not in _warnings_shown:
        _warnings_shown.add(line)
        print(f"simcover: warning: {line}", file=sys.stderr)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print warnings with `show_warning` inside this block. The filters stay as they are."""
    _warnings_shown.clear()
    with warnings.catch_warnings():
        warnings.showwarning = show_warning
        yield
