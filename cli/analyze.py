"""simcover analyze"""

import argparse
from pathlib import Path

from .._runtime.checks import InputError
from ..analysis.analyze import analyze
from ..analysis.report.wording import analysis_remarks, analysis_table
from ..analysis.results import Analysis
from ..analysis.structure.tables import stacked
from . import asking
from .output import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="a table, or one for each run; - for standard input",
    )
    add(
        "--method",
        metavar="NAME",
        help="t, batch_means, geyer, ...; applied with no automatic warm-up removal",
    )
    add("--figure", type=Path, metavar="FILE", help="write a diagnostic figure, .png or .pdf")
    asking.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options = asking.options(args)
    kind = _figure_kind(args.figure) if args.figure else None
    notes: list[str] = []
    table = stacked(asking.tables(args))
    results = analyze(table, method=args.method, note=notes.append, **options)
    asking.show(_print_text, results, notes, args)
    if kind:
        _draw(results, args.figure, kind)
    if args.out:
        from ..analysis.report.files import write_analyses

        asking.write_report(write_analyses, results, notes, args)
    return 0


def _print_text(results: list[Analysis]) -> None:
    print(analysis_table(results).plain())
    for remark in analysis_remarks(results).sentences:
        say(remark)


def _figure_kind(path: Path) -> str:
    if (kind := path.suffix.lower()[1:]) not in ("png", "pdf"):
        raise InputError(f"a figure's name must end in .png or .pdf, but {path} does not")
    return kind


def _draw(results: list[Analysis], path: Path, kind: str) -> None:
    from .._runtime.storage import write_atomically
    from ..analysis.report.diagnostic_plot import MAX_ROWS, diagnostics

    if len(results) > MAX_ROWS:
        raise InputError(f"a figure holds at most {MAX_ROWS} series; choose some with --column")
    write_atomically(path, diagnostics(results)[kind])
