"""What a run adds to the papers' own files: cells.csv, the report page and the Markdown index."""

import csv
import io
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from ..._runtime import storage
from ...presentation import text
from ...presentation.page import page, picture
from ...presentation.tables import Table
from .plan import Plan

Summary = Mapping[str, Any]

TITLE = "Five papers on simulation output analysis, reproduced"
TOP_FILES = "cells.csv", "report.html", "README.md"
_COLUMNS = "paper,table,cell,statistic,value,se,replications,published,z,verdict"
_VERDICTS = (
    "A number differs if its gap from the published one, beyond the printed rounding, is too large "
    "for the Monte Carlo error of both sides, at a false discovery rate of 1% in each paper. "
    "A conclusion is checked against our results, not the paper's."
)
_QUICK = "This is a quick run, with too few replications to judge anything by."


def top_files(
    plan: Plan, summaries: Sequence[Summary], files: Mapping[str, bytes]
) -> dict[str, str]:
    cells = io.StringIO()
    rows = (row for summary in summaries for row in summary["rows"])
    csv.writer(cells, lineterminator="\n").writerows([_COLUMNS.split(","), *rows])
    made = cells.getvalue(), _report(plan, summaries, files), _index(plan, summaries)
    pages = {f"{summary['name']}/README.md": _paper_page(summary) for summary in summaries}
    return dict(zip(TOP_FILES, made, strict=True)) | pages


def score(summary: Summary) -> str:
    counts, held = summary["counts"], [holds for _, holds, _ in summary["conclusions"]]
    return (
        f"{counts['agrees']} of {counts['agrees'] + counts['differs']} published numbers agree; "
        f"{sum(held)} of {len(held)} conclusions hold"
    )


def _command(plan: Plan) -> str:
    return (
        f"simcover reproduce --size {plan.size} --seed {plan.seed}"
        + f" --scale {plan.scale}" * (plan.scale > 1)
    )


def _numbered(label: str, caption: str) -> str:
    return f"Table {label}. {caption}" if label.isdigit() else caption


def _report(plan: Plan, summaries: Sequence[Summary], files: Mapping[str, bytes]) -> str:
    def card(summary: Summary) -> str:
        items = "".join(
            f'<li><span class="{"good" if holds else "bad"}">'
            f"{'holds' if holds else 'fails'}</span> "
            f"{escape(claim)}<small>{escape(evidence)}</small></li>"
            for claim, holds, evidence in summary["conclusions"]
        )
        link = f'<a href="#{summary["name"]}">{escape(summary["authors"])}</a>'
        return (
            "<section "
            f'class="card"><h3>{link}</h3><p><b>{score(summary)}.</b></p><ul>{items}</ul></section>'
        )

    def section(summary: Summary) -> str:
        tables = (
            markup.replace(escape(caption), escape(_numbered(label, caption)), 1)
            for label, (caption, markup, _) in summary["tables"].items()
        )
        figures = (
            picture(files[f"{stem}.png"], caption) for stem, caption in summary["figures"].items()
        )
        return (
            f'<h2 id="{summary["name"]}">{escape(summary["authors"])}</h2>'
            f"<p><i>{escape(summary['title'])}.</i> {score(summary)}. A number differs from "
            f"|z| = {summary['critical_z']:.2f}; point at one for its standard error and z.</p>"
            + "\n".join([*tables, *figures])
        )

    return page(
        TITLE,
        [
            f'<p class="warning">{_QUICK}</p>' * (plan.size == "quick"),
            f"<p>{escape(_VERDICTS)}</p>",
            f'<div class="cards">{"".join(map(card, summaries))}</div>',
            *map(section, summaries),
            f"<h2>How this run was made</h2><p><code>{_command(plan)}</code></p>"
            f"<p>{storage.versions_in_words()}.</p>"
            "<p>Every number, with its standard error and replications, is in "
            "<code>cells.csv</code>. The published numbers were model-transcribed from scans.</p>",
        ],
    )


def _index(plan: Plan, summaries: Sequence[Summary]) -> str:
    lines = [f"# {TITLE}", "", *([_QUICK, ""] * (plan.size == "quick"))]
    lines += [
        "| paper | agree | differ | new | conclusions that hold |",
        "| :-- | --: | --: | --: | --: |",
    ]
    for summary in summaries:
        held = [holds for _, holds, _ in summary["conclusions"]]
        counts = " | ".join(map(str, summary["counts"].values()))
        link = f"[{summary['authors']}]({summary['name']}/README.md)"
        lines.append(f"| {link}, *{summary['title']}* | {counts} | {sum(held)} of {len(held)} |")
    lines += [
        "",
        _VERDICTS,
        "",
        "[cells.csv](cells.csv) has every number. [report.html](report.html) has everything on "
        "one page (download it to view it). Each paper's folder has its tables as Markdown and "
        "LaTeX, and its figures as PNG and PDF.",
        "",
        f"Made by `{_command(plan)}` with {storage.versions_in_words()}.",
    ]
    return "\n".join(lines) + "\n"


def _paper_page(summary: Summary) -> str:
    rows = [
        [claim, "holds" if holds else "fails", why] for claim, holds, why in summary["conclusions"]
    ]
    parts = [
        f"# {summary['authors']}: {summary['title']}\n",
        Table(score(summary), ["conclusion", "verdict", "evidence"], rows, labels=3).markdown(),
        "## Tables\n",
    ]
    for label, (caption, _, markup) in summary["tables"].items():
        parts.append(
            markup.replace(text.markdown(caption), text.markdown(_numbered(label, caption)), 1)
        )
    parts.append("## Figures\n")
    for stem, caption in summary["figures"].items():
        file = stem.split("/")[1]
        parts.append(f"![{file}]({file}.png)\n\n{text.markdown(caption)} ([PDF]({file}.pdf))\n")
    return "\n".join(parts)
