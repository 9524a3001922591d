"""Printing notes."""

import sys
import textwrap

from .._runtime.terminal import terminal


def say(text: str, to_stderr: bool = False) -> None:
    lines = textwrap.wrap(
        terminal(text), 100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    print("\n".join(lines), file=sys.stderr if to_stderr else sys.stdout)
