"""Lines, their cells, and the layout that a table has among them."""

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


class Line(NamedTuple):
    number: int
    text: str


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Layout:
    delimiter: str
    names: list[str]
    """Empty if there is no header."""
    rows: list[Row]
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


def usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def numeric_columns(rows: list[Row]) -> list[int]:
    balance: dict[int, float] = {}
    for row in [row for row in rows if any(map(is_number, row.cells))][-50:]:
        for at, cell in enumerate(row.cells):
            if is_number(cell):
                balance[at] = balance.get(at, 0) + 1
            elif is_text(cell):
                balance[at] = balance.get(at, 0) - 0.5
    return sorted(at for at, excess in balance.items() if excess > 0)
