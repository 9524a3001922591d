"""One paper's finished files: its tables, figures, page and summary."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from ..._runtime import storage
from ...presentation.report import CaptionedFigure, Element, Paragraph, Phrase, Report, Section
from ...presentation.tables import Table
from ..papers.claims import Conclusion
from ..papers.design import Findings, PaperStudy
from ..papers.keys import Check, Key
from ..tally import Tally
from . import folder, wording
from .plan import Plan
from .summary import Summary, is_judged, summarise, summary_file


def write(findings: Findings, plan: Plan, work: Path) -> None:
    """Keep a paper's files in the work folder, until all papers are ready."""
    file = work / plan.bundle_file(findings.cells.paper)
    storage.write_atomically(file, folder.packed(assemble(findings, plan)))


def summary_alone(findings: Findings, plan: Plan) -> Summary:
    """Summarise a run without making its tables and figures."""
    return _summary(findings, plan, {}, {})


def assemble(findings: Findings, plan: Plan) -> dict[str, bytes]:
    """Make a paper's files, keyed by their paths, which all begin with ``<name>/``."""
    name, paper = findings.cells.paper, findings.study
    tables = paper.tables(findings.cells)
    drawings = list(findings.draw())
    shown = {
        label: replace(table, caption=wording.numbered("Table", label, table.caption))
        for label, table in tables.items()
    }
    summary = _summary(findings, plan, shown, {label: caption for label, caption, _ in drawings})
    files = {"README.md": _page(summary, shown).markdown().encode(), **findings.files}
    for label, table in tables.items():
        caption = wording.credited("Table", label, table.caption, paper.citation.authors)
        credited = replace(table, caption=caption, latex_label=f"{name}-{label}")
        files[f"table-{label}.md"] = credited.markdown().encode()
        files[f"table-{label}.tex"] = credited.latex().encode()
    for label, _, rendered in drawings:
        files |= {f"figure-{label}.{extension}": data for extension, data in rendered.items()}
    return {f"{name}/{file}": data for file, data in files.items()} | summary_file(summary)


def _summary(
    findings: Findings, plan: Plan, tables: Mapping[str, Table], figures: Mapping[str, str]
) -> Summary:
    judged = is_judged(plan.size)
    conclusions = _conclusions(findings.study, findings.tallies) if judged else ()
    summary = summarise(
        findings.cells.paper,
        findings.study,
        {"size": plan.size, "seed": plan.seed, "scale": plan.scale, "versions": storage.versions()},
        rows=findings.cells.rows(),
        tables=tables,
        figures=figures,
        conclusions=[each._asdict() for each in conclusions],
        notice="" if judged else wording.QUICK,
    )
    remarks = list(findings.remarks)
    return summary | {"remarks": remarks, "pattern": findings.pattern, "source": findings.source}


def _conclusions(paper: PaperStudy, tallies: Mapping[Key, Tally]) -> Iterator[Conclusion]:
    for claim in paper.claims:
        conclusion = claim.judge(tallies)
        evidence = conclusion.evidence
        if Check.FITTED in map(paper.check, claim.cells):
            evidence += " This rests on a fitted value."
        # Six digits hide last-bit differences between math libraries.
        margin, se = (float(f"{number:.6g}") for number in (conclusion.margin, conclusion.se))
        yield conclusion._replace(evidence=evidence, margin=margin, se=se)


def _page(summary: Summary, tables: Mapping[str, Table]) -> Report:
    fitted = Phrase("what was fitted", link="#what-was-fitted")
    differences = Phrase("why numbers differ", link="#why-numbers-differ")
    headline = Phrase(wording.headline(summary), bold=True)
    opening: list[Element] = [
        Paragraph(summary["citation"]),
        Paragraph(headline, " See ", fitted, " and ", differences, "."),
        *(Paragraph(remark) for remark in wording.remarks(summary)),
    ]
    if summary["conclusions"]:
        rows = [[wording.claim(c), c["verdict"], c["evidence"]] for c in summary["conclusions"]]
        columns = ["conclusion", "verdict", "evidence"]
        opening.append(Table("Conclusions, tested on our results", columns, rows, 3))
    pictures = [
        CaptionedFigure(wording.numbered("Figure", label, caption), stem=f"figure-{label}")
        for label, caption in summary["figures"].items()
    ]
    sections = [
        Section("", opening),
        Section(wording.FITTED, [Paragraph(summary["fitted"])]),
        Section(wording.DIFFERENCES, [Paragraph(wording.differences(summary))]),
        Section("Tables", list(tables.values())),
        Section("Figures" if pictures else "", [*pictures, Paragraph(wording.origin(summary))]),
    ]
    return Report(": ".join(dict.fromkeys([summary["authors"], summary["title"]])), sections)
