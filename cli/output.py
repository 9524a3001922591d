"""Printing numbers and notes, and writing a figure."""

import math
import sys
import textwrap
from pathlib import Path

from .._runtime.checks import InputError
from .._runtime.terminal import terminal


def to_width(value: float, half_width: float) -> str:
    """With the digits that an interval of this half-width justifies: three of the half-width."""
    if not (half_width > 0 and value):
        return f"{value:.10g}"
    last = math.floor(math.log10(half_width)) - 2
    if -9 <= last <= 6:
        return f"{value:.{max(0, -last)}f}"
    return f"{value:.{min(17, max(3, math.floor(math.log10(abs(value))) - last + 1))}g}"


def say(text: str, to_stderr: bool = False) -> None:
    lines = textwrap.wrap(
        terminal(text), 100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    print("\n".join(lines), file=sys.stderr if to_stderr else sys.stdout)


def figure_kind(path: Path) -> str:
    if (kind := path.suffix.lower()[1:]) not in ("png", "pdf"):
        raise InputError(f"a figure's name must end in .png or .pdf, unlike {path}")
    return kind
