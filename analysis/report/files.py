"""The report of `analyze` or `compare`: one page that needs no network, and the table."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ..._runtime import storage
from ...presentation.report import Element, Paragraph, Report, Section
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
    assumed, warned = wording.analysis_remarks(results)
    sections = [Section("", [table]), *_section("Warnings", list(map(wording.warning, warned)))]
    sections += _section(_ASSUMED, list(map(Paragraph, [*assumed, *notes])))
    sections += _section("Intervals", pictures.of_intervals(results, MAX_PICTURES))
    sections += _section("How the runs start", pictures.of_starts(results, MAX_PICTURES))
    records = [wording.as_record(result) for result in results]
    _write(folder, Report(f"Analysis of {source}", sections), [table], records)


def write_rankings(
    folder: Path, rankings: Sequence[Ranking], notes: Sequence[str], source: str
) -> None:
    tables = [wording.ranking_table(ranking) for ranking in rankings]
    sections = []
    records = []
    for number, (ranking, table) in enumerate(zip(rankings, tables, strict=True)):
        sections.append(wording.ranking_remarks(ranking).section(table))
        if number < MAX_PICTURES:
            sections += _section("", [pictures.of_ranking(ranking)])
        record = wording.as_record(ranking)
        shared = {key: record[key] for key in ("column", "estimand", "level", "paired", "warnings")}
        for row in record["systems"]:
            records.append(row | {"candidate": row["system"] in ranking.candidates} | shared)
    sections += _section(_ASSUMED, list(map(Paragraph, notes)))
    _write(folder, Report(f"Comparison of {source}", sections), tables, records)


def _section(heading: str, elements: Sequence[Element]) -> list[Section]:
    return [Section(heading, elements)] if elements else []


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
