"""The flags that say how to read a file."""

import argparse
from dataclasses import fields

import pandas as pd

from ..analysis.reading import read_quietly
from ..analysis.reading.options import ReadOptions


def read_file(path: str, args: argparse.Namespace) -> pd.DataFrame:
    """Read a table. The reader's notes and warnings are attached to it, and not printed."""
    options = ReadOptions(
        **{option.name: getattr(args, option.name) for option in fields(ReadOptions)}
    )
    return read_quietly(path, options)


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
