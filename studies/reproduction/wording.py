"""The plain text that the HTML, Markdown and LaTeX reports have in common."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..._runtime.storage import versions_in_words
from ...presentation.tables import Table
from ..papers.keys import Check
from .summary import (
    Summary,
    agreeing,
    command,
    is_built_in,
    is_judged,
    is_unpublished,
    papers_verdicts,
    score,
)

_TITLE = "Papers on simulation output analysis, reproduced"
_VERDICTS = (
    "A number differs if its distance from the published one, beyond the printed rounding, is too "
    "large for the Monte Carlo error of both sides, at a false discovery rate of 1% per paper. "
    "Agreement shows less where our number rests on a value that was fitted or chosen to match, "
    "or is an entry of a standard table, so those are counted apart. A conclusion is tested on our "
    "results, not the paper's: it holds or fails by a one-sided test at 0.5%, and is otherwise "
    "undecided at this size."
)
_TRANSCRIBED = "The published numbers of the built-in papers were model-transcribed."
QUICK = "This is a quick run, with too few replications to judge anything by."
FITTED, DIFFERENCES = "What was fitted", "Why numbers differ"
_BY_CHANCE = (
    "No cause is known. A correct reproduction shows some difference at about one seed in a "
    "hundred."
)


def title(summaries: Sequence[Summary]) -> str:
    is_alone = len(summaries) == 1 and not is_built_in(summaries[0])
    return summaries[0]["title"] if is_alone else _TITLE


def method(summaries: Sequence[Summary]) -> str:
    """Say how the verdicts are reached."""
    return f"{_VERDICTS} {_TRANSCRIBED}" if any(map(is_built_in, summaries)) else _VERDICTS


def verdict_lines(summary: Summary) -> list[str]:
    """What the terminal shows of one paper."""
    details = filter(None, [*remarks(summary), summary.get("pattern")])
    return [f"{summary['authors']}: {score(summary)}", *(f"  {line}" for line in details)]


def remarks(summary: Summary) -> list[str]:
    return summary.get("remarks", [])  # 0.2.0 stored none


def overview(summaries: Sequence[Summary]) -> Table:
    columns = [
        "paper",
        "size",
        "seed",
        *(("numbers that agree", str(check)) for check in Check),
        *(("the paper's conclusions", verdict) for verdict in ("hold", "fail", "undecided")),
    ]
    caption = "What each reproduction shows, and its size and seed"
    note = "A quick run is too small for any verdict." if any(map(_is_quick, summaries)) else ""
    rows = list(map(_overview_row, summaries))
    return Table(caption, columns, rows, labels=2, note=note, latex_label="overview")


def _is_quick(summary: Summary) -> bool:
    return not is_judged(summary["size"])


def _overview_row(summary: Summary) -> list[str]:
    size = summary["size"] if summary["scale"] == 1 else f"{summary['size']} × {summary['scale']}"
    verdicts = papers_verdicts(summary)
    return [
        summary["authors"],
        size,
        str(summary["seed"]),
        *(agreeing(summary, check) for check in Check),
        *(str(verdicts.count(v)) if verdicts else "" for v in ("holds", "fails", "undecided")),
    ]


def headline(summary: Summary) -> str:
    line = score(summary)
    return f"{line[0].upper()}{line[1:]}."


def claim(conclusion: Mapping[str, Any]) -> str:
    if conclusion["ours"]:
        return f"Ours, not the paper's: {conclusion['claim']}"
    return conclusion["claim"]


def differences(summary: Summary) -> str:
    if stated := summary["differences"] or summary.get("pattern"):
        return stated
    if _is_quick(summary):
        return "A quick run does not say whether any does."
    if is_unpublished(summary):
        return "No published number was given."
    any_differs = any(counts["differs"] for counts in summary["counts"].values())
    return _BY_CHANCE if any_differs else "None does in this run."


def origin(summary: Summary) -> str:
    versions = versions_in_words(summary["versions"])
    return f"Made by “{command(summary)}” with {versions}."


def numbered(kind: str, label: str, caption: str) -> str:
    """Prefix a caption with the paper's own number for the table or figure."""
    return f"{kind} {label}. {caption}" if label.isdigit() else caption


def credited(kind: str, label: str, caption: str, authors: str) -> str:
    """Credit the paper in a caption, for a document that does its own numbering."""
    return f"{caption} After {kind} {label} of {authors}." if label.isdigit() else caption
