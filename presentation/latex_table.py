"""A table as LaTeX that needs only booktabs. It is never scaled: what does not fit is continued."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from . import text
from .grid import Entry, Heading, HeadingSpan, TableRow, decimal_padding, grouped_rows, header_rows

# Sizes in digits of 9 pt type, for a text block of 7 by 9 inches, with room for a bad guess.
_PAGE_WIDTH, _COLUMN_WIDTH, _PAGE_LINES = 101, 50, 50
_COLUMN_GAP = 1.8
# A plain article's text is 345 pt wide: 81 digits of 8 pt type, less room for a bad guess.
_ARTICLE_WIDTH, _COMPACT_GAP = 79.5, 1.42
_USUAL_TYPE = r"\small\setlength{\tabcolsep}{4pt}"
_COMPACT_TYPE = r"\footnotesize\setlength{\tabcolsep}{3pt}"
MAX_TEXT_WIDTH, MIN_TEXT_WIDTH, MIN_HEADING_WIDTH = 56, 9, 9
_BOLD_WIDTH = 1.15  # times that of roman type
_CHARACTER_WIDTHS = {
    **dict.fromkeys(" .,:;'ijlf-", 0.62),
    **dict.fromkeys("rst()", 0.8),
    **dict.fromkeys("mw%&+=−±×≤≥<>", 1.6),
}


@dataclass(frozen=True)
class LatexColumn:
    heading: Heading
    entries: list[Entry]
    is_label: bool
    """It is repeated in each panel of a table that is too wide."""
    is_text: bool
    room: float = MAX_TEXT_WIDTH
    """Longer text is wrapped."""

    @cached_property
    def text_widths(self) -> list[float]:
        return [_width(one.joined) * (_BOLD_WIDTH if one.bold else 1) for one in self.entries]

    @property
    def wraps(self) -> bool:
        return self.is_text and max(self.text_widths, default=0) > self.room

    @cached_property
    def body_width(self) -> float:
        if self.is_text:
            return min(max(self.text_widths, default=0), self.room)
        width = _aligned_width([entry.value for entry in self.entries])
        if any(entry.marked for entry in self.entries):
            width += 1
        return width + max((_width(entry.bracketed) for entry in self.entries), default=0)

    @property
    def heading_lines(self) -> list[str]:
        room = max(MIN_HEADING_WIDTH, round(self.body_width))
        return _wrapped(self.heading[-1], room)

    @property
    def width(self) -> float:
        return max([self.body_width, *map(_width, self.heading_lines)]) + _COLUMN_GAP

    @property
    def specification(self) -> str:
        if self.wraps:
            return f"p{{{self.room / 2:.1f}em}}"
        return "l" if self.is_text else "r"


def latex_table(
    caption: str, columns: list[LatexColumn], *, note: str, label: str, compact: bool
) -> str:
    panels = [_fitted_to_article(columns)] if compact else list(_panels(columns))
    is_wide = len(panels) > 1 or sum(column.width for column in columns) > _COLUMN_WIDTH
    environment = "table*" if is_wide else "table"
    pages = list(_pages(panels))
    lines = ["% Needs booktabs."]
    for number, page in enumerate(pages, 1):
        lines += [rf"\begin{{{environment}}}[htbp]", r"\centering"]
        if number == 1:
            lines.append(rf"\caption{{{text.latex(caption)}}}")
            if label:
                lines.append(rf"\label{{tab:{text.latex_label(label)}}}")
        else:
            lines.append(r"\addtocounter{table}{-1}\caption[]{(continued)}")
        lines.append(r"\medskip" + (_COMPACT_TYPE if compact else _USUAL_TYPE))
        tabulars = [_tabular(part, compact) for part in page]
        if note and number == len(pages):
            tabulars[-1] = _with_note(tabulars[-1], note, is_wide)
        lines.append("\n\\par\\medskip\n".join(tabulars))
        lines.append(rf"\end{{{environment}}}")
    return "\n".join(lines) + "\n"


def _with_note(tabular: str, note: str, is_wide: bool) -> str:
    """Set the note flush with the table's left edge, or as much wider as two lines need."""
    two_lines = 0.55 * _width(note)  # over half, since lines end between words
    least = f"{min(two_lines, _ARTICLE_WIDTH if is_wide else _COLUMN_WIDTH) / 2:.0f}em"
    width = rf"\ifdim\wd0>{least}\wd0\else{least}\fi"
    box = rf"\parbox{{{width}}}{{\raggedright {text.latex(note)}}}"
    return f"\\sbox0{{%\n{tabular}}}\\usebox0\n\\par\\smallskip{{\\footnotesize{box}}}"


def _fitted_to_article(columns: list[LatexColumn]) -> list[LatexColumn]:
    """Share what the numbers leave of the width among the columns of text, narrowest first."""
    spare = _ARTICLE_WIDTH - _COMPACT_GAP * (len(columns) - 1)
    spare -= sum(column.width - _COLUMN_GAP for column in columns if not column.is_text)
    fitted = list(columns)
    waiting = [place for place, column in enumerate(columns) if column.is_text]
    waiting.sort(key=lambda place: columns[place].width, reverse=True)
    while waiting:
        room = max(MIN_TEXT_WIDTH, spare / len(waiting))
        place = waiting.pop()
        fitted[place] = replace(columns[place], room=room)
        spare -= fitted[place].width - _COLUMN_GAP
    return fitted


def _panels(columns: list[LatexColumn]) -> Iterator[list[LatexColumn]]:
    """Split the columns to fit the page. Each panel repeats the labels, and keeps groups whole."""
    labels = [column for column in columns if column.is_label]
    numbers = columns[len(labels) :]
    room = _PAGE_WIDTH - sum(column.width for column in labels)
    panel: list[LatexColumn] = []
    for _, members in groupby(numbers, lambda column: column.heading[0]):
        group = list(members)
        fits = sum(column.width for column in group) <= room
        for piece in [group] if fits else [[column] for column in group]:
            if panel and sum(column.width for column in panel + piece) > room:
                yield labels + panel
                panel = []
            panel += piece
    yield labels + panel


def _pages(panels: list[list[LatexColumn]]) -> Iterator[list[list[LatexColumn]]]:
    """Yield the parts of the table that fit in each float."""
    page, used = [], 0.0
    for columns in panels:
        row_count = len(columns[0].entries)
        body = sum(_lines_of_row(columns, row) for row in range(row_count))
        header = len(columns[0].heading) + max(len(c.heading_lines) for c in columns) + 1
        pieces = max(1, math.ceil(body / max(1, _PAGE_LINES - header)))
        step = max(1, math.ceil(row_count / pieces))
        height = header + body / pieces
        for first in range(0, max(1, row_count), step):
            if page and used + height > _PAGE_LINES:
                yield page
                page, used = [], 0.0
            page.append([replace(c, entries=c.entries[first : first + step]) for c in columns])
            used += height
    yield page


def _lines_of_row(columns: list[LatexColumn], row: int) -> int:
    return max([1, *(math.ceil(c.text_widths[row] / c.room) for c in columns if c.is_text)])


def _tabular(columns: list[LatexColumn], compact: bool) -> str:
    labels = sum(column.is_label for column in columns)
    entries = zip(*(column.entries for column in columns), strict=True)
    rows = grouped_rows([list(row) for row in entries], labels)
    cells = [_cells(column, i, rows) for i, column in enumerate(columns)]
    specification = "".join(column.specification for column in columns)
    if compact:
        specification = f"@{{}}{specification}@{{}}"
    # In the last column, \raggedright would take the usual command for a break within its cell.
    row_end = r" \tabularnewline" if columns[-1].wraps else r" \\"
    lines = [rf"\begin{{tabular}}{{{specification}}}", r"\toprule", *_header(columns, compact)]
    lines.append(r"\midrule")
    for row, texts in zip(rows, zip(*cells, strict=True), strict=True):
        if row.opens_group:
            lines.append(r"\addlinespace")
        lines.append(" & ".join(texts) + row_end)
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _header(columns: list[LatexColumn], compact: bool) -> Iterator[str]:
    def spanning(span: HeadingSpan, alignment: str, lines: list[str]) -> str:
        before = "@{}" if compact and span.first == 0 else ""
        after = "@{}" if compact and span.first + span.length == len(columns) else ""
        stacked = _stacked(lines, alignment)
        return rf"\multicolumn{{{span.length}}}{{{before}{alignment}{after}}}{{{stacked}}}"

    def group(span: HeadingSpan) -> str:
        room = sum(column.width for column in columns[span.first :][: span.length])
        return spanning(span, "c", _wrapped(span.name, round(room - _COLUMN_GAP)))

    def rule(span: HeadingSpan) -> str:
        return rf"\cmidrule(lr){{{span.first + 1}-{span.first + span.length}}}"

    def leaf(span: HeadingSpan, column: LatexColumn) -> str:
        alignment = "c" if any(entry.aside for entry in column.entries) else "r"
        return spanning(span, "l" if column.is_text else alignment, column.heading_lines)

    *groups, leaves = header_rows([column.heading for column in columns])
    for spans in groups:
        if any(span.name for span in spans):
            yield " & ".join(map(group, spans)) + r" \\"
            yield "".join(rule(span) for span in spans if span.name)
    yield " & ".join(map(leaf, leaves, columns)) + r" \\"


def _cells(column: LatexColumn, index: int, rows: list[TableRow]) -> list[str]:
    entries = [row.entries[index] for row in rows]
    cells = [_words(one, column) for one in entries] if column.is_text else _numbers(entries)
    return [
        rf"$^\dagger${cell}" if entry.marked else cell
        for entry, cell in zip(entries, cells, strict=True)
    ]


def _words(entry: Entry, column: LatexColumn) -> str:
    if column.wraps:
        words = entry.joined.split(" ")
        cell = " ".join(_breakable(word, column.room) for word in words).replace(" = ", "~=~")
    else:
        cell = text.latex(entry.joined)
    if entry.bold:
        cell = rf"\textbf{{{cell}}}"
    return rf"\raggedright\hangindent1em {cell}" if column.wraps else cell


def _breakable(word: str, room: float) -> str:
    """Let a word that may be wider than its column, such as a function's name, break anywhere."""
    if _BOLD_WIDTH * _width(word) + 2 <= room:  # 2 for the indentation of a further line
        return text.latex(word)
    parts = re.split(r"(?<=[_+–])|(?=\()", word)
    if len(parts) > 1 and all(parts):
        return r"\allowbreak{}".join(_breakable(part, room) for part in parts)
    return r"\allowbreak{}".join(map(text.latex, word))


def _numbers(entries: list[Entry]) -> list[str]:
    """Pad on the right, so that the values' decimal points align and each aside follows its own."""
    asides = [_aside(entry) for entry in entries]
    widest = max(entries, key=lambda entry: _width(entry.bracketed), default=Entry(""))
    paddings = decimal_padding([entry.value for entry in entries])
    cells = []
    for entry, aside, padding in zip(entries, asides, paddings, strict=True):
        hidden = text.latex(padding)
        if _width(entry.bracketed) < _width(widest.bracketed):
            aside = rf"\rlap{{{aside}}}" if aside else ""
            hidden += _aside(widest)
        cell = _signed(entry.value) + aside
        cells.append(rf"{cell}\phantom{{{hidden}}}" if hidden else cell)
    return cells


def _aside(entry: Entry) -> str:
    return rf"\,{{\footnotesize {_signed(entry.bracketed)}}}" if entry.aside else ""


def _signed(number: str) -> str:
    return text.latex(re.sub(r"(?<![\w-])-(?=\d)", "−", number))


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
    return text.wrapped_lines(heading, max(1, room), break_words=False)


def _stacked(lines: list[str], alignment: str) -> str:
    joined = r"\\".join(map(text.latex, lines))
    if len(lines) < 2:
        return joined
    return rf"\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{joined}\end{{tabular}}"
