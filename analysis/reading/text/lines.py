"""Split lines into cells, and join the lines of a quoted cell that holds line breaks."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..numerals import is_number, is_text

WHITESPACE = " "
ONE_COLUMN = "\x1f"
_WORD = re.compile(r'"((?:[^"]|"")*+)"|([^ \t]+)')
_ALL_BUT_QUOTES = bytes(set(range(256)) - set(b'"\n'))
_CLOSED_CELL = re.compile(rb'(?<![^,;|\t ])"(?:[^"]|"")*+"')
_OPENING = re.compile(rb'(?<![^,;|\t ])"')
_CLOSING = re.compile(rb'(?:[^"]|"")*+"(?![^,;|\t ])')
MAX_LINES_PER_RECORD = 100


class Line(NamedTuple):
    number: int
    text: str


class SplitLine(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class TextLayout:
    """How a table is laid out in delimited text."""

    delimiter: str
    names: list[str]
    """The column names, which are empty if there is no header."""
    rows: list[SplitLine]
    """The first rows of data."""
    header: int = 0
    """The line with the names."""
    skipped: list[int] = field(default_factory=list)

    @cached_property
    def width(self) -> int:
        return usual_width(self.rows)

    @cached_property
    def widest(self) -> int:
        return max(len(self.names), *(len(row.cells) for row in self.rows))


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == WHITESPACE:
        return [quoted.replace('""', '"') or bare for quoted, bare in _WORD.findall(line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    if delimiter == ONE_COLUMN and not line.rstrip().endswith('"'):
        return [line]  # "1",20 is a row's name and its value, never 1,20
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def uncommented(text: str) -> str:
    """Remove the # that begins a line, but keep a quotation mark before it."""
    return re.sub(r'^\s*("?)[# ]+', r"\1", text)


def usual_width(rows: list[SplitLine]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def numeric_columns(rows: list[SplitLine]) -> list[int]:
    balance: dict[int, float] = {}
    for row in [row for row in rows if any(map(is_number, row.cells))][-50:]:
        for at, cell in enumerate(row.cells):
            if is_number(cell):
                balance[at] = balance.get(at, 0) + 1
            elif is_text(cell):
                balance[at] = balance.get(at, 0) - 0.5
    return sorted(at for at, excess in balance.items() if excess > 0)


def has_open_quotes(data: bytes) -> bool:
    """Whether any line has an odd number of quotation marks."""
    return b'"' in data and b'"' in data.translate(None, _ALL_BUT_QUOTES).replace(b'""', b"")


def one_line_per_record(data: bytes) -> tuple[bytes, list[int]]:
    """Join each record into one line, and list the lines at which a joined record begins.

    The lines that were absorbed become blank, so that line numbers do not change.
    """
    if not has_open_quotes(data):
        return data, []
    lines = data.split(b"\n")
    joined = []
    for at in range(len(lines)):
        if not lines[at].lstrip().startswith(b"#") and (end := _record_end(lines, at)) > at:
            record = b" ".join(lines[at : end + 1])
            lines[at : end + 1] = [record] + [b""] * (end - at)
            joined.append(at + 1)
    return b"\n".join(lines), joined


def _is_left_open(line: bytes) -> bool:
    return b'"' in line and bool(_OPENING.search(_CLOSED_CELL.sub(b"x", line)))


def _record_end(lines: list[bytes], start: int) -> int:
    """Find a record's last line. It is `start` if the quotes close there, or never close."""
    if not _is_left_open(lines[start]):
        return start
    for at in range(start + 1, min(start + MAX_LINES_PER_RECORD, len(lines))):
        if closing := _CLOSING.match(lines[at]):
            if not _is_left_open(lines[at][closing.end() :]):
                return at
        elif b'"' in lines[at].replace(b'""', b""):
            break
    return start
