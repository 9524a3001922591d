"""The flags that say how to read a file."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "how to read the file (found out unless ambiguous)"
    ).add_argument
    add("--delimiter", metavar="CHAR", help="between columns: a character, 'tab' or 'space'")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--header", type=int, metavar="LINE", help="the line with the column names; 0 for none")
    add("--skip-footer", type=int, metavar="N", help="leave out the last N rows; 0 keeps them all")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--transpose", action=argparse.BooleanOptionalAction, help="each row is a statistic")
    add(
        "--missing",
        choices=["error", "drop"],
        default="error",
        help="what to do with gaps (default: error)",
    )
