"""One table, written for the terminal, Markdown, LaTeX or HTML. All its text is plain text."""

import html
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from . import text
from .grid import Entry, HeadingSpan, TableRow, decimal_padding, grouped_rows, header_rows, levelled
from .latex_table import LatexColumn, latex_table

__all__ = ["MARK", "Entry", "Table"]

MARK = "†"


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[str | tuple[str, ...]]
    """A heading for each column; tuples give several levels, and equal neighbours are joined."""
    rows: Sequence[Sequence[str | Entry]]
    labels: int = 1
    """How many columns on the left hold labels; repeats of the label above are left blank."""
    note: str = ""
    latex_label: str = ""
    text_columns: Collection[int] = ()
    """The positions of further columns that hold words, and so are aligned on the left."""
    compact: bool = False
    """In LaTeX, use smaller type and wrap the words, to fit the text of a plain `article`."""

    def plain(self) -> str:
        """Format the table for the terminal."""
        headings = self._one_line_headings()
        grid = [headings, *([entry.joined for entry in row] for row, _ in self._body())]
        grid = [[text.terminal(cell) for cell in row] for row in grid]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        grid.insert(1, ["-" * width for width in widths])
        lines = [
            "  ".join(
                cell.ljust(width) if self._is_text(i) else cell.rjust(width)
                for i, (cell, width) in enumerate(zip(row, widths, strict=True))
            ).rstrip()
            for row in grid
        ]
        note = textwrap.wrap(text.terminal(self.note), max(80, len(lines[1])))
        return "\n".join([*filter(None, [text.terminal(self.caption)]), *lines, *note, ""])

    def markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return "| " + " | ".join(cells) + " |"

        def cell(entry: Entry) -> str:
            shown = text.markdown(entry.joined)
            if entry.marked:
                return f"**{shown}** {MARK}"
            return f"**{shown}**" if entry.bold else shown

        headings = self._one_line_headings()
        lines = [
            f"**{text.markdown(self.caption)}**",
            "",
            line([text.markdown(heading) for heading in headings]),
            line([":--" if self._is_text(i) else "--:" for i in range(len(headings))]),
            *(line([cell(entry) for entry in row]) for row, _ in self._body()),
        ]
        if self.note:
            lines += ["", text.markdown(self.note)]
        return "\n".join(lines) + "\n"

    def latex(self) -> str:
        """Format the table as floats that need booktabs, labelled ``tab:<latex_label>``."""
        rows = self._entries()
        columns = [
            LatexColumn(heading, [row[i] for row in rows], i < self.labels, self._is_text(i))
            for i, heading in enumerate(levelled(self.columns))
        ]
        return latex_table(
            self.caption, columns, note=self.note, label=self.latex_label, compact=self.compact
        )

    def html(self) -> str:
        note = f'<p class="note">{html.escape(self.note)}</p>' if self.note else ""
        return (
            f'<figure><figcaption>{html.escape(self.caption)}</figcaption><div class="scroll">'
            f"<table><thead>{self._html_head()}</thead><tbody>\n{self._html_body()}\n</tbody>"
            f"</table></div>{note}</figure>"
        )

    def _html_head(self) -> str:
        def heading(span: HeadingSpan, kind: str) -> str:
            if self._is_text(span.first):
                kind = "label"
            return f'<th colspan="{span.length}" class="{kind}">{html.escape(span.name)}</th>'

        *groups, leaves = header_rows(levelled(self.columns))
        rows = [[heading(span, "group" if span.name else "") for span in row] for row in groups]
        rows.append([heading(span, "") for span in leaves])
        return "".join(f"<tr>{''.join(row)}</tr>" for row in rows)

    def _html_body(self) -> str:
        body = self._body()
        columns = [
            _html_cells(entries, is_text=self._is_text(i))
            for i, entries in enumerate(zip(*(row.entries for row in body), strict=False))
        ]
        return "\n".join(
            ('<tr class="opens">' if row.opens_group else "<tr>") + "".join(cells) + "</tr>"
            for row, cells in zip(body, zip(*columns, strict=True), strict=True)
        )

    def _is_text(self, column: int) -> bool:
        return column < self.labels or column in self.text_columns

    def _one_line_headings(self) -> list[str]:
        return [", ".join(filter(None, levels)) for levels in levelled(self.columns)]

    def _entries(self) -> list[list[Entry]]:
        return [[c if isinstance(c, Entry) else Entry(c) for c in row] for row in self.rows]

    def _body(self) -> list[TableRow]:
        return grouped_rows(self._entries(), self.labels)


def _html_cells(entries: Sequence[Entry], *, is_text: bool) -> list[str]:
    """Hidden text pads each number, so that a column's decimal points are in line."""
    widest_aside = max(len(entry.aside) for entry in entries)
    cells = []
    for entry, padding in zip(entries, decimal_padding([e.value for e in entries]), strict=True):
        attributes = f' title="{html.escape(entry.tooltip)}"' if entry.tooltip else ""
        shown = html.escape(MARK + entry.value if entry.marked else entry.value)
        if entry.bold:
            shown = f"<strong>{shown}</strong>"
        if is_text:
            attributes = f' class="label"{attributes}'
        elif entry.marked:
            attributes = f' class="marked"{attributes}'
        if widest_aside:
            aside = html.escape(entry.bracketed)
            shown += f' <small style="min-width:{widest_aside + 1}ch">{aside}</small>'
        if padding and not is_text:
            shown += f'<span data-pad="{html.escape(padding)}"></span>'
        cells.append(f"<td{attributes}>{shown}</td>")
    return cells
