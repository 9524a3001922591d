"""A report is a list of sections, written as HTML, Markdown or LaTeX.

Every string is plain text, which each format escapes. A path is relative to the report's file.
"""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Protocol

from . import text

_PREAMBLE = r"""\documentclass{article}
\usepackage[letterpaper,textwidth=7.02in,textheight=9.4in]{geometry}
\usepackage{booktabs,graphicx}
\extrafloats{500}
% The usual bullet and dollar need a font that is often installed only as a bitmap (Type 3).
\renewcommand{\$}{\ensuremath{\mathdollar}}
\renewcommand{\labelitemi}{$\bullet$}
\renewcommand{\topfraction}{.95}
\renewcommand{\bottomfraction}{.95}
\renewcommand{\textfraction}{.03}
\renewcommand{\floatpagefraction}{.75}
\setcounter{topnumber}{9}
\setcounter{bottomnumber}{9}
\setcounter{totalnumber}{9}
\setlength{\parindent}{0pt}
\setlength{\parskip}{.5em}
\setlength{\emergencystretch}{3em}"""


class Element(Protocol):
    """A part of a report, such as a `Paragraph` or a `Table`."""

    def html(self) -> str: ...
    def markdown(self) -> str: ...
    def latex(self) -> str: ...


@dataclass(frozen=True)
class Phrase:
    """Words within a paragraph. On a page, they can link to a file or to an #anchor."""

    words: str
    bold: bool = False
    link: str = ""
    css_class: str = ""

    def html(self) -> str:
        shown = f"<strong>{escape(self.words)}</strong>" if self.bold else escape(self.words)
        if self.css_class:
            shown = f"<span{_attributes(self.css_class)}>{shown}</span>"
        return f'<a href="{escape(self.link)}">{shown}</a>' if self.link else shown

    def markdown(self) -> str:
        shown = f"**{text.markdown(self.words)}**" if self.bold else text.markdown(self.words)
        return f"[{shown}]({self.link})" if self.link else shown

    def latex(self) -> str:
        return rf"\textbf{{{text.latex(self.words)}}}" if self.bold else text.latex(self.words)


class CodePhrase(Phrase):
    """One of simcover's own commands or file names."""

    def html(self) -> str:
        return f"<code>{super().html()}</code>"

    def markdown(self) -> str:
        return f"`{self.words}`"


class Paragraph:
    """Pieces of text, joined without spaces. Only HTML uses the class and the anchor."""

    def __init__(self, *pieces: str | Phrase, css_class: str = "", anchor: str = "") -> None:
        self._pieces = [Phrase(piece) if isinstance(piece, str) else piece for piece in pieces]
        self._attributes = _attributes(css_class, anchor)

    def html(self) -> str:
        return f"<p{self._attributes}>{''.join(piece.html() for piece in self._pieces)}</p>"

    def markdown(self) -> str:
        return "".join(piece.markdown() for piece in self._pieces)

    def latex(self) -> str:
        return "".join(piece.latex() for piece in self._pieces)


@dataclass(frozen=True)
class BulletList:
    items: Sequence[Paragraph]

    def html(self) -> str:
        return f"<ul>{''.join(f'<li>{item.html()}</li>' for item in self.items)}</ul>"

    def markdown(self) -> str:
        return "\n".join(f"- {item.markdown()}" for item in self.items)

    def latex(self) -> str:
        lines = [rf"\item {item.latex()}" for item in self.items]
        return "\n".join([r"\begin{itemize}", *lines, r"\end{itemize}"]) if lines else ""


@dataclass(frozen=True)
class TableFile:
    """A table that is also saved as LaTeX at `path`, which a LaTeX report then inputs."""

    table: Element
    path: str

    def html(self) -> str:
        return self.table.html()

    def markdown(self) -> str:
        return self.table.markdown()

    def latex(self) -> str:
        return rf"\input{{{self.path}}}"


@dataclass(frozen=True)
class CaptionedFigure:
    """HTML embeds the PNG. The other formats refer to the files `stem`.png and `stem`.pdf."""

    caption: str
    png: bytes = b""
    stem: str = ""
    latex_label: str = ""

    def html(self) -> str:
        source = "data:image/png;base64," + base64.b64encode(self.png).decode()
        width = int.from_bytes(self.png[16:20]) * 2 // 3  # from the PNG header, at print sharpness
        return (
            f'<figure><img src="{source}" width="{width}" alt="{escape(self.caption)}">'
            f"<figcaption>{escape(self.caption)}</figcaption></figure>"
        )

    def markdown(self) -> str:
        image = f"![{Path(self.stem).name}]({self.stem}.png)"
        return f"{image}\n\n{text.markdown(self.caption)} ([PDF]({self.stem}.pdf))"

    def latex(self) -> str:
        lines = [
            r"\begin{figure}[htbp]",
            r"\centering",
            rf"\includegraphics{{{self.stem}.pdf}}",  # unscaled, so that its type stays 8 pt
            rf"\caption{{{text.latex(self.caption)}}}",
            rf"\label{{fig:{text.latex_label(self.latex_label)}}}",
            r"\end{figure}",
        ]
        return "\n".join(lines)


@dataclass(frozen=True)
class Section:
    """Elements under a heading, which may be empty. Only HTML uses the class and the anchor."""

    heading: str
    elements: Sequence[Element]
    css_class: str = ""
    anchor: str = ""

    def html(self) -> str:
        heading = f"<h2>{escape(self.heading)}</h2>\n" if self.heading else ""
        body = "\n".join(element.html() for element in self.elements)
        return f"<section{_attributes(self.css_class, self.anchor)}>{heading}{body}</section>"

    def markdown(self) -> str:
        heading = f"## {text.markdown(self.heading)}" if self.heading else ""
        return _joined([heading, *(element.markdown() for element in self.elements)])

    def latex(self) -> str:
        # A new page keeps the floats of the previous section out of this one.
        heading = rf"\clearpage\section{{{text.latex(self.heading)}}}" if self.heading else ""
        return _joined([heading, *(element.latex() for element in self.elements)])


@dataclass(frozen=True)
class Report:
    title: str
    sections: Sequence[Section]

    def html(self) -> str:
        """Return one page that needs no network."""
        style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
        body = "\n".join(section.html() for section in self.sections)
        return (
            '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f'<link rel="icon" href="data:,"><title>{escape(self.title)}</title>'
            f"<style>\n{style}</style></head>\n"
            f"<body><main><h1>{escape(self.title)}</h1>\n{body}\n</main></body></html>\n"
        )

    def markdown(self) -> str:
        title = f"# {text.markdown(self.title)}"
        return _joined([title, *(section.markdown() for section in self.sections)])

    def latex(self) -> str:
        """Return a document that one run of pdflatex compiles."""
        title = rf"\title{{{text.latex(self.title)}}}\author{{}}\date{{}}"
        opening = [_PREAMBLE, title, r"\begin{document}", r"\maketitle"]
        body = [section.latex() for section in self.sections]
        return _joined([*opening, *body, r"\end{document}"])


def _attributes(css_class: str, anchor: str = "") -> str:
    given = {"class": css_class, "id": anchor}
    return "".join(f' {name}="{escape(value)}"' for name, value in given.items() if value)


def _joined(blocks: Sequence[str]) -> str:
    return "\n\n".join(block.strip() for block in blocks if block) + "\n"
