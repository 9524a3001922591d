"""Printing notes, and writing a figure."""

import sys
import textwrap
from pathlib import Path

from .._runtime.checks import InputError
from .._runtime.terminal import terminal


def say(text: str, to_stderr: bool = False) -> None:
    lines = textwrap.wrap(
        terminal(text), 100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    print("\n".join(lines), file=sys.stderr if to_stderr else sys.stdout)


def figure_kind(path: Path) -> str:
    if (kind := path.suffix.lower()[1:]) not in ("png", "pdf"):
        raise InputError(f"a figure's name must end in .png or .pdf, but {path} does not")
    return kind
