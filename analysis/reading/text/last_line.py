"""A last line that was cut off, as when a program is killed or is still writing."""

import re

from ..hints import Hints
from ..numerals import is_number
from .lines import Layout, split
from .streaming import Text

_COMPARED = 1000
_UNFINISHED = re.compile(r"[-+]|[-+]?[\d.,]+[eE][-+]?")


def drops_last_line(text: Text, layout: Layout, line: int, may_drop: bool, hints: Hints) -> bool:
    """Warns of a line that looks cut off, and is true if that is sure enough to leave it out."""
    *above, last = text.last_lines()
    cells = split(last, layout.delimiter)
    if not any(map(is_number, cells)) and not _UNFINISHED.fullmatch(last.strip()):
        return False
    count = min(_COMPARED, line - layout.rows[0].number)
    lines = above[max(1, len(above) - count) :] if len(above) > count else above
    rows = [split(other, layout.delimiter) for other in lines if other.strip()]
    if not rows or last.endswith('"'):
        return False
    verdict = _verdict(cells, rows)
    if verdict is None:
        return False
    dropped = verdict == "sure" and may_drop
    outcome = "was left out (--skip-footer 0 keeps it)" if dropped else "was kept"
    if verdict == "maybe" and may_drop:
        outcome += " (--skip-footer 1 leaves it out)"
    hints.warnings.append(f"the last line, line {line}, looks cut off and {outcome}")
    return dropped


def _verdict(cells: list[str], rows: list[list[str]]) -> str | None:
    if len(cells) < min(map(len, rows)) or _UNFINISHED.fullmatch(cells[-1]):
        return "sure"
    column = [row[len(cells) - 1] for row in rows if len(row) >= len(cells)]
    if len(column) < 5 or not all(map(is_number, column)):
        return None
    if cells[-1] and not is_number(cells[-1]):
        return None
    lengths = _telling_lengths([*column, cells[-1]])
    shortfall = min(lengths[:-1]) - lengths[-1]
    # By chance, a whole number is the shortest of n once in n times.
    if shortfall <= 0 or (len(column) < 20 and shortfall == 1):
        return None
    is_fixed_width = len(set(lengths[:-1])) == 1
    return "sure" if len(column) >= (20 if is_fixed_width else 100) else "maybe"


def _telling_lengths(cells: list[str]) -> list[int]:
    """From the decimal mark on, if all but the last have one; otherwise in all."""
    fractions = [re.sub(r"^[-+]?\d*", "", cell) for cell in cells]
    return [len(cell) for cell in (fractions if all(fractions[:-1]) else cells)]
