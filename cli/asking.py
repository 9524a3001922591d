"""The flags that `analyze` and `compare` share, and how both take files and print JSON."""

import argparse
import json
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from .._runtime.checks import InputError, check_level
from ..analysis.options import KINDS, WEIGHTS, Options
from ..analysis.report.wording import as_record
from ..analysis.results import Analysis, Ranking
from . import reading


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
    reading.add_arguments(parser)


def options(args: argparse.Namespace) -> dict[str, Any]:
    check_level(args.level, "--level")
    return {option.name: getattr(args, option.name) for option in fields(Options)}


def tables(args: argparse.Namespace) -> dict[str, pd.DataFrame]:
    """Read the files. Each table is named by its file's stem, or by its path if stems clash."""
    if len({Path(file).resolve() for file in args.files}) < len(args.files):
        raise InputError("a file is listed twice")
    stems = [Path(file).stem for file in args.files]
    names = stems if len(set(stems)) == len(stems) else args.files
    return {n: reading.read_file(file, args) for n, file in zip(names, args.files, strict=True)}


def source(args: argparse.Namespace) -> str:
    """Name the files, for a report's title."""
    names = ["standard input" if file == "-" else Path(file).name for file in args.files]
    return ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} more files"


def print_json(results: Sequence[Analysis | Ranking]) -> None:
    print(json.dumps([as_record(result) for result in results], indent=1, allow_nan=False))
