"""One table, written for the terminal, Markdown, LaTeX or HTML. All its text is plain text."""

import html
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from . import text

MARK = "†"


@dataclass(frozen=True)
class Entry:
    """A value, with an optional second one (such as the published value) to show beside it."""

    value: str
    aside: str = ""
    marked: bool = False
    tooltip: str = ""

    @property
    def joined(self) -> str:
        return self.value + (f" ({self.aside})" if self.aside else "")


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[str | tuple[str, ...]]
    """A heading for each column; tuples give several levels, and equal neighbours are joined."""
    rows: Sequence[Sequence[str | Entry]]
    labels: int = 1
    """How many columns on the left hold labels; repeats of the label above are left blank."""
    note: str = ""

    def plain(self) -> str:
        """For the terminal."""
        headings = self._one_line_headings()
        grid = [headings, *([entry.joined for entry in row] for row, _ in self._body())]
        grid = [[text.terminal(cell) for cell in row] for row in grid]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        grid.insert(1, ["-" * width for width in widths])
        lines = [
            "  ".join(
                cell.ljust(width) if i < self.labels else cell.rjust(width)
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
            return f"**{shown}** {MARK}" if entry.marked else shown

        headings = self._one_line_headings()
        lines = [
            f"**{text.markdown(self.caption)}**",
            "",
            line([text.markdown(heading) for heading in headings]),
            line([":--"] * self.labels + ["--:"] * (len(headings) - self.labels)),
            *(line([cell(entry) for entry in row]) for row, _ in self._body()),
        ]
        return "\n".join(lines + (["", text.markdown(self.note)] if self.note else [])) + "\n"

    def latex(self) -> str:
        """Needs booktabs; with graphicx, a table that would not fit the page is scaled down."""

        def cell(entry: Entry) -> str:
            shown = text.latex(entry.value).replace("-", "$-$", entry.value.startswith("-"))
            aside = text.latex(entry.aside).replace("-", "$-$", entry.aside.startswith("-"))
            shown += rf" {{\scriptsize ({aside})}}" if aside else ""
            return rf"$^\dagger${shown}" if entry.marked else shown

        lines = [r"\toprule"]
        *groups, last = self._header_rows()
        for spans in groups:
            cells = [rf"\multicolumn{{{n}}}{{c}}{{{text.latex(name)}}}" for name, _, n in spans]
            rules = [rf"\cmidrule(lr){{{at + 1}-{at + n}}}" for name, at, n in spans if name]
            lines += [" & ".join(cells) + r" \\", "".join(rules)]
        lines += [" & ".join(text.latex(name) for name, _, _ in last) + r" \\", r"\midrule"]
        for row, opens_group in self._body():
            lines += [r"\addlinespace"] * opens_group + [" & ".join(map(cell, row)) + r" \\"]
        alignment = "l" * self.labels + "r" * (len(self.columns) - self.labels)
        return "\n".join(
            [
                r"% Needs booktabs. With graphicx, a table too large for the page is shrunk.",
                r"\begin{table}[htbp]",
                r"\centering",
                rf"\caption{{{text.latex(self.caption)}}}\smallskip",
                rf"\sbox0{{\small\begin{{tabular}}{{{alignment}}}",
                *lines,
                r"\bottomrule",
                r"\end{tabular}}",
                r"\ifdefined\resizebox",
                r"\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi",
                r"\ifdim\dimexpr\ht0+\dp0>.8\textheight"
                r"\sbox0{\resizebox*{!}{.8\textheight}{\usebox0}}\fi",
                r"\fi",
                r"\usebox0",
                *(
                    [rf"\par\smallskip{{\footnotesize {text.latex(self.note)}\par}}"]
                    * bool(self.note)
                ),
                r"\end{table}",
                "",
            ]
        )

    def html(self) -> str:
        def cell(entry: Entry, label: bool) -> str:
            kind = ' class="label"' if label else ' class="marked"' if entry.marked else ""
            title = f' title="{html.escape(entry.tooltip)}"' if entry.tooltip else ""
            aside = f" <small>({html.escape(entry.aside)})</small>" if entry.aside else ""
            return f"<td{kind}{title}>{MARK * entry.marked}{html.escape(entry.value)}{aside}</td>"

        def heading(name: str, at: int, n: int, last: bool) -> str:
            kind = "label" if at < self.labels else "" if last or not name else "group"
            return f'<th colspan="{n}" class="{kind}">{html.escape(name)}</th>'

        header = self._header_rows()
        head = "".join(
            "<tr>" + "".join(heading(*span, spans is header[-1]) for span in spans) + "</tr>"
            for spans in header
        )
        body = "\n".join(
            ('<tr class="opens">' if opens_group else "<tr>")
            + "".join(cell(entry, i < self.labels) for i, entry in enumerate(row))
            + "</tr>"
            for row, opens_group in self._body()
        )
        note = f'<p class="note">{html.escape(self.note)}</p>' if self.note else ""
        return (
            f'<figure><figcaption>{html.escape(self.caption)}</figcaption><div class="scroll">'
            f"<table><thead>{head}</thead><tbody>\n{body}\n</tbody></table></div>{note}</figure>"
        )

    def _headings(self) -> list[tuple[str, ...]]:
        levels = [(column,) if isinstance(column, str) else column for column in self.columns]
        depth = max(map(len, levels))
        return [("",) * (depth - len(heading)) + heading for heading in levels]

    def _one_line_headings(self) -> list[str]:
        return [", ".join(filter(None, levels)) for levels in self._headings()]

    def _header_rows(self) -> list[list[tuple[str, int, int]]]:
        """For each level, (name, first column, number of columns)."""
        headings = self._headings()
        rows = []
        for depth in range(1, len(headings[0])):
            runs = groupby(range(len(headings)), lambda i, depth=depth: headings[i][:depth])
            spans = [(prefix[-1], list(members)) for prefix, members in runs]
            rows.append([(name, members[0], len(members)) for name, members in spans])
        return [*rows, [(heading[-1], i, 1) for i, heading in enumerate(headings)]]

    def _body(self) -> list[tuple[list[Entry], bool]]:
        """Each row, and whether it opens a new group of rows with the same first label."""
        rows = [[c if isinstance(c, Entry) else Entry(c) for c in row] for row in self.rows]
        grouped = self.labels > 1 and len({row[0] for row in rows}) < len(rows)
        body = []
        for above, row in zip([None, *rows], rows, strict=False):
            repeats = 0
            while above and repeats < self.labels - 1 and above[repeats] == row[repeats]:
                repeats += 1
            opens_group = grouped and above is not None and not repeats
            body.append(([Entry("")] * repeats + row[repeats:], opens_group))
        return body
