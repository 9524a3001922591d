"""One paper's finished files: its tables, figures, page and summary."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec

from ..._runtime import storage
from ...presentation.options import Drawing
from ...presentation.report import CaptionedFigure, Element, Paragraph, Phrase, Report, Section
from ...presentation.tables import Table
from .. import papers
from ..papers.cells import Cells
from ..papers.claims import Conclusion
from ..papers.design import Paper
from ..papers.drawing import agreement
from ..papers.keys import Check, Key
from ..tally import Tally
from . import wording
from .plan import Plan
from .summary import Summary, is_judged, summarise, summary_file


def assemble(name: str, tallies: Mapping[Key, Tally], plan: Plan) -> dict[str, bytes]:
    """Make a paper's files, keyed by their paths, which all begin with ``<name>/``."""
    paper = papers.load(name)
    judged = is_judged(plan.size)
    cells = Cells(name, tallies, paper.exact(), judged=judged)
    tables = paper.tables(cells)
    drawings = list(_drawings(paper, cells, plan))
    shown = {
        label: replace(table, caption=wording.numbered("Table", label, table.caption))
        for label, table in tables.items()
    }
    summary = summarise(
        name,
        paper,
        {"size": plan.size, "seed": plan.seed, "scale": plan.scale, "versions": storage.versions()},
        rows=cells.rows(),
        tables=shown,
        figures={label: caption for label, caption, _ in drawings},
        conclusions=[each._asdict() for each in _conclusions(paper, tallies)] if judged else [],
        notice="" if judged else wording.QUICK,
    )
    files = {"README.md": _page(summary, shown).markdown().encode()}
    for label, table in tables.items():
        caption = wording.credited("Table", label, table.caption, paper.citation.authors)
        credited = replace(table, caption=caption, latex_label=f"{name}-{label}")
        files[f"table-{label}.md"] = credited.markdown().encode()
        files[f"table-{label}.tex"] = credited.latex().encode()
    for label, _, rendered in drawings:
        files |= {f"figure-{label}.{extension}": data for extension, data in rendered.items()}
    return {f"{name}/{file}": data for file, data in files.items()} | summary_file(summary)


def _drawings(paper: Paper, cells: Cells, plan: Plan) -> Iterator[Drawing]:
    module = f"{papers.package(cells.paper)}.figures"
    if find_spec(module):
        yield from import_module(module).figures(cells, plan.seed, plan.style)
    if any(cell.z is not None for cell in cells.where()):
        yield agreement(cells, paper.check, plan.style)


def _conclusions(paper: Paper, tallies: Mapping[Key, Tally]) -> Iterator[Conclusion]:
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
        Section("Figures", [*pictures, Paragraph(wording.origin(summary))]),
    ]
    return Report(f"{summary['authors']}: {summary['title']}", sections)
