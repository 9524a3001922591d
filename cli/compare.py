"""simcover compare"""

import argparse

from ..analysis.compare import compare
from ..analysis.report.wording import ranking_remarks, ranking_table
from ..analysis.results import Ranking
from . import asking
from .output import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="a file for each system, or one file whose columns hold or identify the systems",
    )
    add("--best", choices=["min", "max"], required=True, help="the smallest or the largest wins")
    pairing = parser.add_mutually_exclusive_group().add_argument
    pairing(
        "--paired",
        action="store_true",
        default=None,
        help="pair the replications (default if the systems share most of them)",
    )
    pairing(
        "--independent", action="store_false", dest="paired", default=None, help="do not pair them"
    )
    asking.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options = asking.options(args)
    tables = asking.tables(args)
    data = tables if len(tables) > 1 else next(iter(tables.values()))
    notes: list[str] = []
    rankings = compare(data, best=args.best, paired=args.paired, note=notes.append, **options)
    asking.show(_print_text, rankings, notes, args)
    if args.out:
        from ..analysis.report.files import write_rankings

        asking.write_report(write_rankings, rankings, notes, args)
    return 0


def _print_text(rankings: list[Ranking]) -> None:
    for ranking in rankings:
        print(ranking_table(ranking).plain())
        for remark in ranking_remarks(ranking).sentences:
            say(remark)
        print()
