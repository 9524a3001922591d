"""The files that combine the papers, made from their summaries alone."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...presentation.report import (
    BulletList,
    CaptionedFigure,
    CodePhrase,
    Element,
    Paragraph,
    Phrase,
    Report,
    Section,
    TableFile,
)
from . import wording
from .summary import COLUMNS, Summary, command

TOP_FILES = "cells.csv", "report.html", "README.md", "paper.tex", "references.bib"
_USES = {
    "cells.csv": "has every number.",
    "report.html": "has everything on one page; download it to view it.",
    "paper.tex": "has the same, for pdflatex.",
    "references.bib": "cites the papers.",
}


class _StoredTable(Phrase):
    """A summary stores each table as HTML that is already escaped."""

    def html(self) -> str:
        return self.words


def top_files(summaries: Sequence[Summary], files: Mapping[str, bytes]) -> dict[str, str]:
    """Make the `TOP_FILES`. A table or figure that is not among the papers' `files` is left out."""
    return {
        "cells.csv": cells_csv(summaries),
        "report.html": _report(summaries, files, for_print=False).html(),
        "README.md": _index(summaries).markdown(),
        "paper.tex": _report(summaries, files, for_print=True).latex(),
        "references.bib": "\n".join(summary["bibtex"] for summary in summaries),
    }


def cells_csv(summaries: Sequence[Summary]) -> str:
    file = io.StringIO()
    rows = (row for summary in summaries for row in summary["rows"])
    csv.writer(file, lineterminator="\n").writerows([COLUMNS, *rows])
    return file.getvalue()


def _report(summaries: Sequence[Summary], files: Mapping[str, bytes], for_print: bool) -> Report:
    """On a screen, the verdicts stand together at the top. In print, each stays with its paper."""
    where = Paragraph("Every number, with its standard error, is in ", CodePhrase("cells.csv"), ".")
    method = Paragraph(wording.method(summaries))
    sections = [Section("", [wording.overview(summaries), method, where])]
    if not for_print:
        sections.append(Section("", list(map(_card, summaries)), css_class="cards"))
    for summary in summaries:
        elements = list(_paper_elements(summary, files, for_print))
        sections.append(Section(summary["authors"], elements, anchor=summary["name"]))
    return Report(wording.title(summaries), sections)


def _card(summary: Summary) -> Section:
    name = summary["name"]
    title = Paragraph(Phrase(summary["authors"], bold=True, link=f"#{name}"))
    fitted = Phrase(wording.FITTED, link=f"#{name}-fitted")
    differences = Phrase(wording.DIFFERENCES, link=f"#{name}-differences")
    links = Paragraph(fitted, ". ", differences, ".")
    return Section("", [title, *_verdicts(summary), links], css_class="card")


def _verdicts(summary: Summary) -> Iterator[Element]:
    yield Paragraph(Phrase(wording.headline(summary), bold=True))
    for notice in filter(None, [summary["notice"], *wording.remarks(summary)]):
        yield Paragraph(notice, css_class="warning")
    yield BulletList(list(map(_conclusion, summary["conclusions"])))


def _conclusion(conclusion: Mapping[str, Any]) -> Paragraph:
    verdict = conclusion["verdict"]
    badge = Phrase(f"{verdict.capitalize()}:", bold=True, css_class=verdict)
    evidence = Phrase(conclusion["evidence"], css_class="evidence")
    return Paragraph(badge, f" {wording.claim(conclusion)} ", evidence)


def _paper_elements(
    summary: Summary, files: Mapping[str, bytes], for_print: bool
) -> Iterator[Element]:
    name = summary["name"]
    yield Paragraph(summary["citation"])
    if for_print:
        yield from _verdicts(summary)
    fitted = Phrase(f"{wording.FITTED}. ", bold=True)
    yield Paragraph(fitted, summary["fitted"], anchor=f"{name}-fitted")
    differences = Phrase(f"{wording.DIFFERENCES}. ", bold=True)
    yield Paragraph(differences, wording.differences(summary), anchor=f"{name}-differences")
    yield Paragraph(wording.origin(summary), css_class="note")
    for label, html in summary["tables"].items():
        path = f"{name}/table-{label}.tex"
        if path in files or not for_print:
            yield TableFile(_StoredTable(html), path)
    for label, caption in summary["figures"].items():
        stem = f"{name}/figure-{label}"
        if for_print and f"{stem}.pdf" in files:
            credited = wording.credited("Figure", label, caption, summary["authors"])
            yield CaptionedFigure(credited, stem=stem, latex_label=f"{name}-{label}")
        elif not for_print and f"{stem}.png" in files:
            yield CaptionedFigure(wording.numbered("Figure", label, caption), files[f"{stem}.png"])


def _index(summaries: Sequence[Summary]) -> Report:
    elements = [
        wording.overview(summaries),
        Paragraph(wording.method(summaries)),
        Paragraph("Each paper's page says what was fitted and why numbers differ."),
        BulletList(list(map(_index_entry, summaries))),
        BulletList([Paragraph(Phrase(file, link=file), f" {use}") for file, use in _USES.items()]),
        Paragraph(
            "Each paper's folder has its tables as Markdown and LaTeX, and its figures as PNG and "
            "PDF with their data as CSV."
        ),
    ]
    return Report(wording.title(summaries), [Section("", elements)])


def _index_entry(summary: Summary) -> Paragraph:
    link = Phrase(summary["authors"], link=f"{summary['name']}/README.md")
    sentences = [summary["citation"], summary["notice"], *wording.remarks(summary)]
    about = " ".join(filter(None, sentences))
    return Paragraph(link, f": {about} Made by ", CodePhrase(command(summary)), ".")
