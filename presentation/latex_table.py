"""A table as LaTeX that needs only booktabs. It is never scaled: what does not fit is continued."""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, groupby

from . import text
from .grid import Entry, Heading, HeadingSpan, TableRow, decimal_padding, grouped_rows, header_rows

# Sizes in digits of 9 pt type, for a text block of 7 by 9 inches, with room for a bad guess.
_PAGE_WIDTH, _COLUMN_WIDTH, _PAGE_LINES = 101, 50, 50
_COLUMN_GAP = 1.8
MAX_LABEL_WIDTH, MIN_HEADING_WIDTH = 56, 9
_CHARACTER_WIDTHS = {
    **dict.fromkeys(" .,:;'ijlf-", 0.62),
    **dict.fromkeys("rst()", 0.8),
    **dict.fromkeys("mw%&+=−±×≤≥<>", 1.6),
}


@dataclass(frozen=True)
class _LatexColumn:
    heading: Heading
    entries: list[Entry]
    is_label: bool

    @property
    def has_asides(self) -> bool:
        """Whether it is set as two columns, each aligned on its own decimal point."""
        return not self.is_label and any(entry.aside for entry in self.entries)

    @cached_property
    def body_width(self) -> float:
        if self.is_label:
            longest = max((_width(entry.joined) for entry in self.entries), default=0)
            return min(longest, MAX_LABEL_WIDTH)
        width = _aligned_width([entry.value for entry in self.entries])
        if any(entry.marked for entry in self.entries):
            width += 1
        if self.has_asides:
            width += _aligned_width([entry.aside for entry in self.entries]) + 1.5
        return width

    @property
    def heading_lines(self) -> list[str]:
        room = max(MIN_HEADING_WIDTH, round(self.body_width))
        return _wrapped(self.heading[-1], room)

    @property
    def width(self) -> float:
        return max([self.body_width, *map(_width, self.heading_lines)]) + _COLUMN_GAP

    @property
    def specification(self) -> str:
        if not self.is_label:
            return r"r@{\,}r" if self.has_asides else "r"
        if any(_width(entry.joined) > MAX_LABEL_WIDTH for entry in self.entries):
            return f"p{{{MAX_LABEL_WIDTH / 2}em}}"
        return "l"


def latex_table(
    caption: str,
    headings: Sequence[Heading],
    rows: Sequence[list[Entry]],
    *,
    labels: int,
    note: str,
    label: str,
) -> str:
    columns = [
        _LatexColumn(heading, [row[i] for row in rows], is_label=i < labels)
        for i, heading in enumerate(headings)
    ]
    panels = list(_panels(columns[:labels], columns[labels:]))
    is_wide = len(panels) > 1 or sum(column.width for column in columns) > _COLUMN_WIDTH
    environment = "table*" if is_wide else "table"
    pages = list(_pages(panels, len(rows)))
    lines = ["% Needs booktabs."]
    for number, tabulars in enumerate(pages, 1):
        lines += [rf"\begin{{{environment}}}[htbp]", r"\centering"]
        if number == 1:
            lines.append(rf"\caption{{{text.latex(caption)}}}")
            if label:
                lines.append(rf"\label{{tab:{text.latex_label(label)}}}")
        else:
            lines.append(r"\addtocounter{table}{-1}\caption[]{(continued)}")
        lines.append(r"\smallskip\small\setlength{\tabcolsep}{4pt}")
        lines.append("\n\\par\\medskip\n".join(tabulars))
        if note and number == len(pages):
            lines.append(rf"\par\smallskip{{\footnotesize {text.latex(note)}\par}}")
        lines.append(rf"\end{{{environment}}}")
    return "\n".join(lines) + "\n"


def _panels(
    labels: list[_LatexColumn], numbers: list[_LatexColumn]
) -> Iterator[list[_LatexColumn]]:
    """Split the columns to fit the page. Each panel repeats the labels, and keeps groups whole."""
    room = _PAGE_WIDTH - sum(column.width for column in labels)
    panel: list[_LatexColumn] = []
    for _, members in groupby(numbers, lambda column: column.heading[0]):
        group = list(members)
        fits = sum(column.width for column in group) <= room
        for piece in [group] if fits else [[column] for column in group]:
            if panel and sum(column.width for column in panel + piece) > room:
                yield labels + panel
                panel = []
            panel += piece
    yield labels + panel


def _pages(panels: list[list[_LatexColumn]], row_count: int) -> Iterator[list[str]]:
    """Yield the tabulars that fit in each float."""
    page, used = [], 0
    for columns in panels:
        header = len(columns[0].heading) + max(len(c.heading_lines) for c in columns) + 1
        pieces = max(1, math.ceil(row_count / max(1, _PAGE_LINES - header)))
        step = max(1, math.ceil(row_count / pieces))
        for first in range(0, max(1, row_count), step):
            rows = slice(first, first + step)
            if page and used + header + step > _PAGE_LINES:
                yield page
                page, used = [], 0
            page.append(_tabular([replace(c, entries=c.entries[rows]) for c in columns]))
            used += header + step
    yield page


def _tabular(columns: list[_LatexColumn]) -> str:
    labels = sum(column.is_label for column in columns)
    entries = zip(*(column.entries for column in columns), strict=True)
    rows = grouped_rows([list(row) for row in entries], labels)
    cells = [_cells(column, i, rows) for i, column in enumerate(columns)]
    specification = "".join(column.specification for column in columns)
    lines = [rf"\begin{{tabular}}{{{specification}}}", r"\toprule", *_header(columns), r"\midrule"]
    for row, texts in zip(rows, zip(*cells, strict=True), strict=True):
        if row.opens_group:
            lines.append(r"\addlinespace")
        lines.append(" & ".join(texts) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _header(columns: list[_LatexColumn]) -> Iterator[str]:
    starts = [0, *accumulate(2 if column.has_asides else 1 for column in columns)]

    def spanning(span: HeadingSpan, alignment: str, lines: list[str]) -> str:
        length = starts[span.first + span.length] - starts[span.first]
        return rf"\multicolumn{{{length}}}{{{alignment}}}{{{_stacked(lines, alignment)}}}"

    def group(span: HeadingSpan) -> str:
        room = sum(column.width for column in columns[span.first :][: span.length])
        return spanning(span, "c", _wrapped(span.name, round(room - _COLUMN_GAP)))

    def rule(span: HeadingSpan) -> str:
        return rf"\cmidrule(lr){{{starts[span.first] + 1}-{starts[span.first + span.length]}}}"

    def leaf(span: HeadingSpan, column: _LatexColumn) -> str:
        alignment = "c" if column.has_asides else "r"
        return spanning(span, "l" if column.is_label else alignment, column.heading_lines)

    *groups, leaves = header_rows([column.heading for column in columns])
    for spans in groups:
        if any(span.name for span in spans):
            yield " & ".join(map(group, spans)) + r" \\"
            yield "".join(rule(span) for span in spans if span.name)
    yield " & ".join(map(leaf, leaves, columns)) + r" \\"


def _cells(column: _LatexColumn, index: int, rows: list[TableRow]) -> list[str]:
    entries = [row.entries[index] for row in rows]
    if column.is_label:
        values = [text.latex(entry.joined) for entry in entries]
    else:
        values = _aligned([entry.value for entry in entries], "{}")
    cells = [
        rf"$^\dagger${value}" if entry.marked else value
        for entry, value in zip(entries, values, strict=True)
    ]
    if not column.has_asides:
        return cells
    asides = _aligned([entry.aside for entry in entries], "({})")
    return [
        rf"{cell} & {{\footnotesize {aside}}}" if aside else f"{cell} &"
        for cell, aside in zip(cells, asides, strict=True)
    ]


def _aligned(values: list[str], form: str) -> list[str]:
    cells = []
    for value, padding in zip(values, decimal_padding(values), strict=True):
        cell = form.format(text.latex(re.sub(r"^-(?=\d)", "−", value))) if value else ""
        cells.append(rf"{cell}\phantom{{{text.latex(padding)}}}" if padding else cell)
    return cells


def _aligned_width(values: list[str]) -> float:
    padded = map("".join, zip(values, decimal_padding(values), strict=True))
    return max(map(_width, padded), default=0)


def _width(words: str) -> float:
    """Estimate the width of a text in Computer Modern, in digits."""
    return sum(
        _CHARACTER_WIDTHS.get(character, 1.5 if character.isupper() else 1.03)
        for character in text.terminal(words)
    )


def _wrapped(heading: str, room: int) -> list[str]:
    return textwrap.wrap(
        text.terminal(heading), max(1, room), break_long_words=False, break_on_hyphens=False
    )


def _stacked(lines: list[str], alignment: str) -> str:
    joined = r"\\".join(map(text.latex, lines))
    if len(lines) < 2:
        return joined
    return rf"\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{joined}\end{{tabular}}"
