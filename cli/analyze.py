"""simcover analyze"""

import argparse
import json
import warnings
from pathlib import Path

from .._runtime.checks import InputError, confidence_level
from ..analysis.intervals import KINDS, Analysis, analyze
from ..analysis.reading import Hints
from ..presentation.tables import Table
from . import reading
from .output import figure_kind, say, to_width

_KINDS = {
    "replications": "independent replications",
    "long-run": "one long run",
    "runs": "stacked runs",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, TSV, plain text, .xlsx or .npy; - for standard input")
    add(
        "--column",
        action="append",
        metavar="NAME",
        help="may be repeated (default: every measurement)",
    )
    add("--level", type=float, default=0.95, metavar="P", help="default: %(default)s")
    add("--assume", choices=KINDS, help="what the rows are (default: decided from the file)")
    add("--by", metavar="COLUMN", help="the column that tells stacked runs apart")
    add("--system", metavar="COLUMN", help="analyse each of this column's groups separately")
    add(
        "--method",
        metavar="NAME",
        help="t, willink, mean_interval, batch_means, geyer, ...; removes no warm-up",
    )
    add(
        "--warmup", type=int, metavar="N", help="remove this many values from the start of each run"
    )
    add("--json", action="store_true", help="print a list of objects; notes go to standard error")
    add("--figure", type=Path, metavar="FILE", help="write a diagnostic figure, .png or .pdf")
    reading.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    confidence_level(args.level, "--level")
    kind = args.figure and figure_kind(args.figure)
    table = reading.read_file(args.file, args)
    notes = list(Hints.of(table).notes)
    options = "column", "by", "system", "assume", "method", "warmup", "level", "missing"
    results = analyze(table, note=notes.append, **{name: getattr(args, name) for name in options})
    if args.json:
        objects = [
            {key: value for key, value in vars(r).items() if key != "values"} for r in results
        ]
        print(json.dumps(objects, indent=1, allow_nan=False))
    else:
        _show(results)
    for note in notes:
        say(note, to_stderr=args.json)
    if kind:
        from .._runtime.storage import write_atomically
        from ..analysis.diagnostics import MOST_ROWS, diagnostics

        if len(results) > MOST_ROWS:
            raise InputError(
                f"a figure holds at most {MOST_ROWS} series; choose some with --column"
            )
        with warnings.catch_warnings(action="ignore"):  # about letters that the font lacks
            write_atomically(args.figure, diagnostics(results)[kind])
    return 0


def _show(results: list[Analysis]) -> None:
    runs = any(result.long_enough is not None or result.removed for result in results)
    rows = [
        [
            result.column,
            result.method,
            f"{result.n:,}",
            *(
                to_width(value, (result.high - result.low) / 2)
                for value in (result.estimate, result.low, result.high)
            ),
            *[f"{result.removed:,}", {True: "yes", False: "no", None: ""}[result.long_enough]]
            * runs,
        ]
        for result in results
    ]
    columns = [
        "column",
        "method",
        "n",
        "estimate",
        "low",
        "high",
        *["removed", "long enough"] * runs,
    ]
    print(
        Table(
            f"{100 * results[0].level:g}% confidence intervals for the mean", columns, rows, 2
        ).plain()
    )
    remarks: dict[str, list[str]] = {}
    for result in results:
        remarks.setdefault(f"Taken as {_KINDS[result.assumed]}{{}}: {result.reason}.", []).append(
            result.column
        )
    for result in results:
        for warning in result.warnings:
            remarks.setdefault(f"Warning{{}}: {warning}.", []).append(result.column)
    for text, names in remarks.items():
        say(text.replace("{}", "" if len(names) == len(results) else f" ({', '.join(names)})", 1))
