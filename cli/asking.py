"""The flags that `analyze` and `compare` share, and how both read files and give their results."""

import argparse
import json
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from .._runtime.checks import InputError, check_level
from ..analysis.options import KINDS, WEIGHTS, Options
from ..analysis.reading import read_quietly
from ..analysis.reading.options import ReadOptions
from ..analysis.report.wording import as_record
from ..analysis.results import Analysis, Ranking
from .output import say

_Results = TypeVar("_Results", list[Analysis], list[Ranking])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what to estimate (default: the mean)").add_argument
    repeated = {"action": "append", "type": float}
    add("--column", action="append", metavar="NAME", help="may be repeated (default: all)")
    add("--quantile", **repeated, metavar="P", help="the P-quantile; may be repeated")
    add("--above", **repeated, metavar="X", help="the proportion of values or time above X")
    add("--per", metavar="COLUMN", help="the ratio of each total to this column's total")
    add("--level", type=float, default=0.95, metavar="P", help="default: %(default)s")
    add(
        "--precision",
        type=float,
        metavar="R",
        help="estimate the sample size for a relative half-width R",
    )
    add("--half-width", type=float, metavar="H", help="estimate the sample size for a half-width H")

    add = parser.add_argument_group("what the rows are (default: detected)").add_argument
    add("--assume", choices=KINDS, help="the design of the experiment")
    add("--by", metavar="COLUMN", help="the column that identifies the run")
    add(
        "--system", action="append", metavar="COLUMN", help="identifies the system; may be repeated"
    )
    add("--weight", choices=WEIGHTS, help="weight each value by its duration, or count it once")
    add("--clock", metavar="COLUMN", help="the column of times")
    add("--steady-state", action="store_true", help="remove the warm-up of several runs")
    add("--warmup", type=int, metavar="N", help="remove the first N values of each run")
    add("--warmup-time", type=float, metavar="T", help="remove what comes before time T")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print a list of objects; notes go to standard error")
    add("--out", type=Path, metavar="DIR", help="write a report, and the table in three formats")

    add = parser.add_argument_group(
        "how to read the file (default: detected, unless ambiguous)"
    ).add_argument
    add("--delimiter", metavar="CHAR", help="between columns: a character, 'tab' or 'space'")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--header", type=int, metavar="LINE", help="the line with the column names; 0 for none")
    add("--skip-footer", type=int, metavar="N", help="leave out the last N rows; 0 keeps them all")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--transpose", action=argparse.BooleanOptionalAction, help="each row is a statistic")
    add(
        "--missing",
        choices=["error", "drop"],
        default="error",
        help="what to do with missing values (default: error)",
    )


def options(args: argparse.Namespace) -> dict[str, Any]:
    check_level(args.level, "--level")
    return _flags_for(Options, args)


def _flags_for(kind: type[Options | ReadOptions], args: argparse.Namespace) -> dict[str, Any]:
    return {option.name: getattr(args, option.name) for option in fields(kind)}


def tables(args: argparse.Namespace) -> dict[str, pd.DataFrame]:
    """Read the files. Each table is named by its file's stem, or by its path if stems clash.

    The reader's notes and warnings are attached to each table, and not printed.
    """
    if len({Path(file).resolve() for file in args.files}) < len(args.files):
        raise InputError("a file is listed twice")
    stems = [Path(file).stem for file in args.files]
    names = stems if len(set(stems)) == len(stems) else args.files
    how = ReadOptions(**_flags_for(ReadOptions, args))
    return {name: read_quietly(file, how) for name, file in zip(names, args.files, strict=True)}


def show(
    print_text: Callable[[_Results], None],
    results: _Results,
    notes: list[str],
    args: argparse.Namespace,
) -> None:
    """Print the results, as JSON or with `print_text`, and then the notes."""
    if args.json:
        print(json.dumps([as_record(result) for result in results], indent=1, allow_nan=False))
    else:
        print_text(results)
    for note in notes:
        say(note, to_stderr=args.json)


def write_report(
    write: Callable[..., None], results: _Results, notes: list[str], args: argparse.Namespace
) -> None:
    """Write the report with `write`, which names the files in its title, and say where it is."""
    names = ["standard input" if file == "-" else Path(file).name for file in args.files]
    source = ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} more files"
    write(args.out, results, notes, source)
    say(f"Wrote {args.out / 'report.html'}.", to_stderr=args.json)
