"""summary.json: all that the combined pages need to know of one paper."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..._runtime.arguments import shell_words
from ...presentation.tables import Table
from ..papers.keys import Check, Key

if TYPE_CHECKING:
    from ..papers.design import PaperStudy

Summary = Mapping[str, Any]

FORMAT_VERSION = 1
COLUMNS = "paper,table,cell,statistic,value,se,replications,published,z,verdict".split(",")  # noqa: SIM905
READERS_TABLE = "published.csv"
"""In the folder of a `Paper`: the table that it was given, or else the one made for readers."""
_CHECKS = {
    Check.INDEPENDENT: "independent checks",
    Check.FITTED: "that rest on a fitted value",
    Check.LOOKUP: "table look-ups",
}


def summarise(
    name: str,
    paper: "PaperStudy",
    settings: Mapping[str, Any],
    *,
    rows: Sequence[Sequence[str]],
    tables: Mapping[str, Table],
    figures: Mapping[str, str],
    conclusions: Sequence[Mapping[str, Any]] = (),
    notice: str = "",
) -> dict[str, Any]:
    """`settings` has the size, seed, scale and versions; `figures` maps labels to captions."""
    return {
        "format_version": FORMAT_VERSION,
        "name": name,
        **{setting: settings[setting] for setting in ("size", "seed", "scale", "versions")},
        "authors": paper.citation.authors,
        "title": paper.citation.title,
        "citation": str(paper.citation),
        "bibtex": paper.citation.bibtex(name),
        "fitted": paper.fitted,
        "differences": paper.differences,
        "notice": notice,
        "counts": _counts(paper, rows),
        "conclusions": list(conclusions),
        "tables": {label: table.html() for label, table in tables.items()},
        "figures": dict(figures),
        "rows": list(rows),
    }


def summary_file(summary: Summary) -> dict[str, bytes]:
    return {f"{summary['name']}/summary.json": (json.dumps(summary) + "\n").encode()}


def _counts(paper: "PaperStudy", rows: Sequence[Sequence[str]]) -> dict[str, dict[str, int]]:
    counts = {str(check): {"agrees": 0, "differs": 0} for check in Check}
    for _, table, cell, statistic, *_, verdict in rows:
        if verdict in ("agrees", "differs"):
            counts[paper.check(Key(table, cell, statistic))][verdict] += 1
    return counts


def is_judged(size: str) -> bool:
    return size != "quick"


def agreeing(summary: Summary, check: Check) -> str:
    """How many checks of this kind agree, such as "72 of 72"; empty if there are none."""
    counts = summary["counts"][check]
    total = counts["agrees"] + counts["differs"]
    return f"{counts['agrees']} of {total}" if total else ""


def papers_verdicts(summary: Summary) -> list[str]:
    """The verdicts on the paper's own conclusions, without those that we added."""
    return [each["verdict"] for each in summary["conclusions"] if not each["ours"]]


def score(summary: Summary) -> str:
    """The verdicts on one paper, in a line."""
    if not is_judged(summary["size"]):
        return f"{len(summary['rows'])} numbers computed; a quick run is too small for any verdict"
    counts = [
        f"{agreeing(summary, check)} {words}"
        for check, words in _CHECKS.items()
        if agreeing(summary, check)
    ]
    unchecked = f"{len(summary['rows'])} numbers computed, and none compared with a published one"
    parts = [f"agreement in {', '.join(counts)}" if counts else unchecked]
    if verdicts := papers_verdicts(summary):
        parts.append(
            f"its conclusions: {verdicts.count('holds')} shown to hold, "
            f"{verdicts.count('fails')} to fail, {verdicts.count('undecided')} undecided"
        )
    return "; ".join(parts)


def is_built_in(summary: Summary) -> bool:
    return summary.get("source") is None


def is_unpublished(summary: Summary) -> bool:
    """Whether it is a user's paper that was given no table, and so has made one."""
    is_own = not is_built_in(summary) and is_judged(summary["size"])
    return is_own and all(row[-1] == "new" for row in summary["rows"])


def command(summary: Summary) -> str:
    """The command that makes these results, or the call if the paper was in no file."""
    settings = {name: summary[name] for name in ("size", "seed", "scale")}
    if settings["scale"] == 1:
        del settings["scale"]
    paper = summary["name"] if is_built_in(summary) else summary["source"]
    if not paper:
        arguments = ", ".join(f"{name}={value!r}" for name, value in settings.items())
        return f"simcover.reproduce(paper, {arguments})"
    if not re.fullmatch(r"\w[\w .:()+=,-]*", paper):  # it must stay text in Markdown's backticks
        paper = "FILE.py"
    flags = " ".join(f"--{name} {value}" for name, value in settings.items())
    return f"simcover reproduce {shell_words(paper)} {flags}"
