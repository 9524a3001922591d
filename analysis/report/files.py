"""What `--out` writes: one page that needs no network, and the table for other documents."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ..._runtime import storage
from ...presentation.page import page, picture
from ...presentation.tables import Table
from ...presentation.text import spreadsheet
from ..results import Analysis, Ranking
from . import pictures, wording

_MOST_PICTURES = 12
_KIND = "analysis"


def write_analyses(
    folder: Path, results: Sequence[Analysis], notes: Sequence[str], source: str
) -> None:
    table = wording.analysis_table(results, answer_first=True)
    sections = [table.html(), *_remarks(wording.analysis_remarks(results), notes)]
    with warnings.catch_warnings(action="ignore"):  # about letters that the font lacks
        sections += _figures("Intervals", pictures.of_intervals(results, _MOST_PICTURES))
        sections += _figures("How the runs start", pictures.of_starts(results, _MOST_PICTURES))
    records = [wording.as_record(result) for result in results]
    _write(folder, page(f"Analysis of {source}", sections), [table], records)


def write_rankings(
    folder: Path, rankings: Sequence[Ranking], notes: Sequence[str], source: str
) -> None:
    tables = [wording.ranking_table(ranking) for ranking in rankings]
    sections = []
    records = []
    for number, (ranking, table) in enumerate(zip(rankings, tables, strict=True)):
        sections += [table.html(), wording.paragraphs(wording.ranking_remarks(ranking))]
        if number < _MOST_PICTURES:
            with warnings.catch_warnings(action="ignore"):
                sections.append(picture(*pictures.of_ranking(ranking)))
        record = wording.as_record(ranking)
        shared = {key: record[key] for key in ("column", "estimand", "level", "paired", "warnings")}
        for row in record["systems"]:
            records.append(row | {"candidate": row["system"] in ranking.candidates} | shared)
    sections += _remarks([], notes)
    _write(folder, page(f"Comparison of {source}", sections), tables, records)


def _remarks(remarks: Sequence[str], notes: Sequence[str]) -> list[str]:
    doubts = [text for text in remarks if text.startswith(wording.WARNING)]
    assumed = [*(text for text in remarks if text not in doubts), *notes]
    sections = []
    if doubts:
        sections += ["<h2>Warnings</h2>", wording.paragraphs(doubts)]
    if assumed:
        sections += ["<h2>What was assumed</h2>", wording.paragraphs(assumed)]
    return sections


def _figures(heading: str, drawn: list[pictures.Picture]) -> list[str]:
    return [f"<h2>{heading}</h2>", *(picture(*each) for each in drawn)] if drawn else []


def _csv(records: list[dict]) -> str:
    table = pd.DataFrame(records)
    table["warnings"] = table["warnings"].map("; ".join)
    safe = table.map(lambda cell: spreadsheet(cell) if isinstance(cell, str) else cell)
    return safe.to_csv(index=False, lineterminator="\n")


def _write(folder: Path, html: str, tables: list[Table], records: list[dict]) -> None:
    markdown = "\n".join(table.markdown() for table in tables)
    latex = "\n".join(table.latex() for table in tables)
    files = {
        "report.html": html,
        "table.csv": _csv(records),
        "table.md": markdown,
        "table.tex": latex,
    }
    storage.require_room(folder, _KIND, files)
    with storage.locked(folder):
        storage.publish(folder, _KIND, files, {})
