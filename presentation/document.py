"""paper.tex: a study's tables and figures with their captions, ready for one run of pdflatex.

Every function takes plain text and gives LaTeX. A path is relative to paper.tex.
"""

from collections.abc import Iterable

from . import text

_PREAMBLE = r"""\documentclass{article}
\usepackage[letterpaper,textwidth=7.02in,textheight=9.4in]{geometry}
\usepackage{booktabs,graphicx}
\extrafloats{500}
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


def document(title: str, parts: Iterable[str]) -> str:
    """`parts` are LaTeX, from the functions below."""
    opening = [_PREAMBLE, rf"\title{{{text.latex(title)}}}\author{{}}\date{{}}"]
    lines = [*opening, r"\begin{document}", r"\maketitle", *parts, r"\end{document}"]
    return "\n\n".join(lines) + "\n"


def section(title: str) -> str:
    """It starts a page, so that no float strays into it from the section before."""
    return rf"\clearpage\section{{{text.latex(title)}}}"


def paragraph(words: str, lead: str = "") -> str:
    """`lead` opens it in bold."""
    return rf"\textbf{{{text.latex(lead)}}} {text.latex(words)}" if lead else text.latex(words)


def items(entries: Iterable[tuple[str, str]]) -> str:
    """A list of pairs: a few bold words, and the text that follows them."""
    lines = [rf"\item {paragraph(rest, lead)}" for lead, rest in entries]
    return "\n".join([r"\begin{itemize}", *lines, r"\end{itemize}"]) if lines else ""


def table(path: str) -> str:
    """The file that `Table.latex` was written to."""
    return rf"\input{{{path}}}"


def figure(path: str, caption: str, label: str) -> str:
    """At its own size, so that its type stays 8 pt; labelled ``fig:<label>``."""
    return "\n".join(
        [
            r"\begin{figure}[htbp]",
            r"\centering",
            rf"\includegraphics{{{path}}}",
            rf"\caption{{{text.latex(caption)}}}",
            rf"\label{{fig:{text.latex_label(label)}}}",
            r"\end{figure}",
        ]
    )
