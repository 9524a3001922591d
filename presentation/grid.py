"""The parts of a table that every format shares: entries, spanning headings, grouped rows."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import groupby
from typing import NamedTuple

Heading = tuple[str, ...]
"""A column's heading, outermost level first."""

_NUMBER = re.compile(r"[-+−<>≤≥]? ?\d[\d,]*((?:[.e%].*)?)")


@dataclass(frozen=True)
class Entry:
    """A value, with an optional second one beside it, such as its standard error."""

    value: str
    aside: str = ""
    marked: bool = False
    tooltip: str = ""
    _: KW_ONLY
    is_published: bool = False
    """The aside is a published value. Square brackets tell it from a standard error."""
    bold: bool = False

    @property
    def bracketed(self) -> str:
        if not self.aside:
            return ""
        return f"[{self.aside}]" if self.is_published else f"({self.aside})"

    @property
    def joined(self) -> str:
        return f"{self.value} {self.bracketed}" if self.aside else self.value


class HeadingSpan(NamedTuple):
    name: str
    first: int
    length: int


class TableRow(NamedTuple):
    entries: list[Entry]
    opens_group: bool


def levelled(columns: Sequence[str | Heading]) -> list[Heading]:
    """Pad the headings, so that all have as many levels as the deepest."""
    headings = [(column,) if isinstance(column, str) else column for column in columns]
    depth = max(map(len, headings))
    return [("",) * (depth - len(heading)) + heading for heading in headings]


def header_rows(headings: Sequence[Heading]) -> list[list[HeadingSpan]]:
    """Return a row for each level of heading. Above the last, join equal neighbours."""
    rows = []
    for depth in range(1, len(headings[0])):
        spans, first = [], 0
        for prefix, members in groupby(heading[:depth] for heading in headings):
            spans.append(HeadingSpan(prefix[-1], first, len(list(members))))
            first += spans[-1].length
        rows.append(spans)
    return [*rows, [HeadingSpan(heading[-1], i, 1) for i, heading in enumerate(headings)]]


def grouped_rows(rows: Sequence[list[Entry]], labels: int) -> list[TableRow]:
    """Labels that repeat the row above are blanked; a new first label opens a group."""
    has_groups = labels > 1 and len({row[0] for row in rows}) < len(rows)
    body = []
    for above, row in zip([None, *rows], rows, strict=False):
        repeats = 0
        while above and repeats < labels - 1 and above[repeats] == row[repeats]:
            repeats += 1
        opens_group = has_groups and above is not None and not repeats
        body.append(TableRow([Entry("")] * repeats + row[repeats:], opens_group))
    return body


def decimal_padding(column: Sequence[str]) -> list[str]:
    """Return the invisible suffix that aligns each right-aligned number on its decimal point."""
    numbers = [_NUMBER.fullmatch(value) for value in column]
    longest = max((number[1] for number in numbers if number), key=len, default="")
    return [longest[len(number[1]) :] if number else "" for number in numbers]
