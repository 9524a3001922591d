"""The summary of a paper that version 0.1.0 stored, recovered from its pages."""

import csv
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...presentation.tables import Entry, Table
from .. import papers
from . import wording
from .summary import is_judged, summarise

_NOTICE = (
    "Stored by simcover 0.1.0, which did not test conclusions against their standard errors. "
    "Reproduce this paper again to have them tested. Its tables have the published values in round "
    "brackets."
)
_FIGURE = re.compile(r"^!\[figure-(.+?)\]\(.*\)\n\n(?:Figure \d+\. )?(.*) \(\[PDF\]", re.MULTILINE)
_ENTRY = re.compile(r"(.*?\d)(?: \((-?[\d.]+)\))?")


def released_summary(folder: Path, name: str, manifest: Mapping[str, Any]) -> dict[str, Any]:
    """Rebuild a paper's summary, before the manifest with its size and seed is replaced."""
    page = (folder / name / "README.md").read_text(encoding="utf-8")
    with (folder / "cells.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.reader(file) if row[:1] == [name]]
    tables = {
        file.stem.removeprefix("table-"): file.read_text(encoding="utf-8")
        for file in sorted((folder / name).glob("table-*.md"))
    }
    in_page_order = sorted(tables, key=lambda label: page.find(tables[label].partition("\n")[2]))
    summary = summarise(
        name,
        papers.load(name),
        manifest,
        rows=rows if is_judged(manifest["size"]) else [],
        tables={label: _table(label, tables[label]) for label in in_page_order},
        figures={label: _unescaped(caption) for label, caption in _FIGURE.findall(page)},
        notice=_NOTICE if is_judged(manifest["size"]) else f"{wording.QUICK} {_NOTICE}",
    )
    return summary | {"rows": rows}


def _table(label: str, markdown: str) -> Table:
    caption, grid, *note = markdown.strip().split("\n\n")
    headings, alignments, *body = (line[2:-2].split(" | ") for line in grid.splitlines())
    return Table(
        wording.numbered("Table", label, _unescaped(caption.strip("*"))),
        list(map(_unescaped, headings)),
        [list(map(_entry, row)) for row in body],
        labels=alignments.count(":--"),
        note=_unescaped(" ".join(note)),
    )


def _entry(cell: str) -> Entry:
    marked = cell.endswith("** †")
    shown = _unescaped(cell.removesuffix("** †").removeprefix("**"))
    number = _ENTRY.fullmatch(shown)
    # The published value keeps its round brackets, as in the stored page and its note.
    return Entry(number[1], number[2] or "", marked) if number else Entry(shown, marked=marked)


def _unescaped(markdown: str) -> str:
    return re.sub(r"\\(.)", r"\1", markdown)
