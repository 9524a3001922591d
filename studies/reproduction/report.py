"""The files that combine the papers, made from their summaries alone."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from html import escape

from ...presentation import document, text
from ...presentation.page import page, picture
from . import wording
from .released import released_summary
from .summary import COLUMNS, Summary, command, score, summary_file

__all__ = ["TOP_FILES", "Summary", "released_summary", "score", "summary_file", "top_files"]

TOP_FILES = "cells.csv", "report.html", "README.md", "paper.tex", "references.bib"
_BADGES = {"holds": "good", "fails": "bad", "undecided": "open"}


def top_files(summaries: Sequence[Summary], files: Mapping[str, bytes]) -> dict[str, str]:
    """`files` are the papers' own; a table or figure that is not among them is left out."""
    return {
        "cells.csv": _cells(summaries),
        "report.html": _report(summaries, files),
        "README.md": _index(summaries),
        "paper.tex": _paper(summaries, files),
        "references.bib": "\n".join(summary["bibtex"] for summary in summaries),
    }


def _cells(summaries: Sequence[Summary]) -> str:
    file = io.StringIO()
    rows = (row for summary in summaries for row in summary["rows"])
    csv.writer(file, lineterminator="\n").writerows([COLUMNS, *rows])
    return file.getvalue()


def _report(summaries: Sequence[Summary], files: Mapping[str, bytes]) -> str:
    return page(
        wording.TITLE,
        [
            wording.overview(summaries).html(),
            f"<p>{escape(wording.VERDICTS)}</p>",
            f'<div class="cards">{"".join(map(_card, summaries))}</div>',
            *(part for summary in summaries for part in _html_section(summary, files)),
            "<p>Every number, with its standard error and replications, is in "
            "<code>cells.csv</code>.</p>",
        ],
    )


def _card(summary: Summary) -> str:
    name = escape(summary["name"])
    items = "".join(
        f'<li><span class="{_BADGES[each["verdict"]]}">{each["verdict"]}</span> '
        f"{escape(wording.claim(each))}<small>{escape(each['evidence'])}</small></li>"
        for each in summary["conclusions"]
    )
    notice = f'<p class="warning">{escape(summary["notice"])}</p>' if summary["notice"] else ""
    return (
        f'<section class="card"><h3><a href="#{name}">{escape(summary["authors"])}</a></h3>'
        f"<p><b>{escape(wording.headline(summary))}</b> "
        f'<a href="#{name}-fitted">{wording.FITTED}</a>. '
        f'<a href="#{name}-differences">{wording.DIFFERENCES}</a>.</p>'
        f"{notice}<ul>{items}</ul></section>"
    )


def _html_section(summary: Summary, files: Mapping[str, bytes]) -> Iterator[str]:
    name = escape(summary["name"])
    yield f'<h2 id="{name}">{escape(summary["authors"])}</h2>'
    yield f"<p>{escape(summary['citation'])}</p>"
    yield f'<p id="{name}-fitted"><b>{wording.FITTED}.</b> {escape(summary["fitted"])}</p>'
    differences = escape(wording.differences(summary))
    yield f'<p id="{name}-differences"><b>{wording.DIFFERENCES}.</b> {differences}</p>'
    yield from summary["tables"].values()
    for label, caption in summary["figures"].items():
        if png := files.get(f"{summary['name']}/figure-{label}.png"):
            yield picture(png, wording.numbered("Figure", label, caption))
    yield f'<p class="note">{escape(wording.origin(summary))}</p>'


def _index(summaries: Sequence[Summary]) -> str:
    citations = [
        f"- [{text.markdown(summary['authors'])}]({summary['name']}/README.md): "
        + text.markdown(f"{summary['citation']} {summary['notice']}".strip())
        + f" Made by `{command(summary)}`."
        for summary in summaries
    ]
    parts = [
        f"# {wording.TITLE}",
        wording.overview(summaries).markdown().strip(),
        wording.VERDICTS,
        "Each paper's page says what was fitted and why numbers differ.",
        "\n".join(citations),
        "[cells.csv](cells.csv) has every number. [report.html](report.html) has everything on "
        "one page (download it to view it), and so has [paper.tex](paper.tex), for pdflatex. "
        "[references.bib](references.bib) cites the papers. Each paper's folder has its tables as "
        "Markdown and LaTeX, and its figures as PNG and PDF with their data as CSV.",
    ]
    return "\n\n".join(parts) + "\n"


def _paper(summaries: Sequence[Summary], files: Mapping[str, bytes]) -> str:
    opening = [document.paragraph(wording.VERDICTS), wording.overview(summaries).latex("overview")]
    sections = (part for summary in summaries for part in _latex_section(summary, files))
    return document.document(wording.TITLE, [*opening, *sections])


def _latex_section(summary: Summary, files: Mapping[str, bytes]) -> Iterator[str]:
    name = summary["name"]
    yield document.section(summary["authors"])
    yield document.paragraph(summary["citation"])
    yield document.paragraph(f"{wording.headline(summary)} {summary['notice']}")
    yield document.items(
        (f"{each['verdict'].capitalize()}.", f"{wording.claim(each)} {each['evidence']}")
        for each in summary["conclusions"]
    )
    yield document.paragraph(summary["fitted"], lead=f"{wording.FITTED}.")
    yield document.paragraph(wording.differences(summary), lead=f"{wording.DIFFERENCES}.")
    yield document.paragraph(wording.origin(summary))
    for label in summary["tables"]:
        if (path := f"{name}/table-{label}.tex") in files:
            yield document.table(path)
    for label, caption in summary["figures"].items():
        if (path := f"{name}/figure-{label}.pdf") in files:
            credited = wording.credited("Figure", label, caption, summary["authors"])
            yield document.figure(path, credited, f"{name}-{label}")
