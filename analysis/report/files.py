"""What `--out` writes: one page that needs no network, and the table for other documents."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ..._runtime import storage
from ...presentation.report import CaptionedFigure, Element, Paragraph, Report, Section
from ...presentation.tables import Table
from ...presentation.text import spreadsheet
from ..results import Analysis, Ranking
from . import pictures, wording

MAX_PICTURES = 12  # each takes time to draw, and the tables show every result
_KIND = "analysis"
_ASSUMED = "What was assumed"


def write_analyses(
    folder: Path, results: Sequence[Analysis], notes: Sequence[str], source: str
) -> None:
    table = wording.analysis_table(results, answer_first=True)
    count = len({warning for result in results for warning in result.warnings})
    assumed, warned = _paragraphs(wording.analysis_remarks(results), count)
    sections = [Section("", [table]), *_section("Warnings", warned)]
    sections += _section(_ASSUMED, [*assumed, *map(Paragraph, notes)])
    with warnings.catch_warnings(action="ignore"):  # about letters that the font lacks
        sections += _figures("Intervals", pictures.of_intervals(results, MAX_PICTURES))
        sections += _figures("How the runs start", pictures.of_starts(results, MAX_PICTURES))
    records = [wording.as_record(result) for result in results]
    _write(folder, Report(f"Analysis of {source}", sections), [table], records)


def write_rankings(
    folder: Path, rankings: Sequence[Ranking], notes: Sequence[str], source: str
) -> None:
    tables = [wording.ranking_table(ranking) for ranking in rankings]
    sections = []
    records = []
    for number, (ranking, table) in enumerate(zip(rankings, tables, strict=True)):
        remarks, warned = _paragraphs(wording.ranking_remarks(ranking), len(ranking.warnings))
        sections.append(Section("", [table, *remarks, *warned]))
        if number < MAX_PICTURES:
            with warnings.catch_warnings(action="ignore"):
                sections += _figures("", [pictures.of_ranking(ranking)])
        record = wording.as_record(ranking)
        shared = {key: record[key] for key in ("column", "estimand", "level", "paired", "warnings")}
        for row in record["systems"]:
            records.append(row | {"candidate": row["system"] in ranking.candidates} | shared)
    sections += _section(_ASSUMED, list(map(Paragraph, notes)))
    _write(folder, Report(f"Comparison of {source}", sections), tables, records)


def _paragraphs(remarks: Sequence[str], count: int) -> tuple[list[Paragraph], list[Paragraph]]:
    """Split off the last `count` remarks, which are the results' warnings."""
    first = len(remarks) - count
    warned = [Paragraph(remark, css_class="warning") for remark in remarks[first:]]
    return list(map(Paragraph, remarks[:first])), warned


def _section(heading: str, elements: Sequence[Element]) -> list[Section]:
    return [Section(heading, elements)] if elements else []


def _figures(heading: str, drawn: Sequence[tuple[bytes, str]]) -> list[Section]:
    return _section(heading, [CaptionedFigure(caption, png) for png, caption in drawn])


def _csv(records: list[dict]) -> str:
    table = pd.DataFrame(records)
    table["warnings"] = table["warnings"].map("; ".join)
    safe = table.map(lambda cell: spreadsheet(cell) if isinstance(cell, str) else cell)
    return safe.to_csv(index=False, lineterminator="\n")


def _write(folder: Path, report: Report, tables: list[Table], records: list[dict]) -> None:
    markdown = "\n".join(table.markdown() for table in tables)
    latex = "\n".join(table.latex() for table in tables)
    files = {
        "report.html": report.html(),
        "table.csv": _csv(records),
        "table.md": markdown,
        "table.tex": latex,
    }
    storage.require_room(folder, _KIND, files)
    with storage.locked(folder):
        storage.publish(folder, _KIND, files, {})
