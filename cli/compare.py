"""simcover compare"""

import argparse
import json
from pathlib import Path

from .._runtime.checks import InputError, confidence_level
from ..analysis import Ranking, compare
from ..analysis.reading import Hints
from ..presentation.tables import Table
from . import reading
from .output import say, to_width


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="one for each system; or one, with a column for each or a column that names them",
    )
    add(
        "--best",
        choices=["min", "max"],
        required=True,
        help="whether the smallest or the largest mean wins",
    )
    add("--column", metavar="NAME", help="the measurement to compare (default: each)")
    add("--system", metavar="COLUMN", help="the column that names the systems")
    add(
        "--by",
        metavar="COLUMN",
        help="the column that numbers the replications, or tells stacked runs apart",
    )
    pairing = parser.add_mutually_exclusive_group().add_argument
    pairing(
        "--paired",
        action="store_true",
        default=None,
        help="default if the systems have the same replications",
    )
    pairing("--independent", action="store_false", dest="paired", default=None)
    add("--half-width", type=float, metavar="H", help="say how many more replications this needs")
    add(
        "--level",
        type=float,
        default=0.95,
        metavar="P",
        help="of all the intervals together (default: %(default)s)",
    )
    add("--json", action="store_true", help="print a list of objects; notes go to standard error")
    reading.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    confidence_level(args.level, "--level")
    if len(set(args.files)) < len(args.files):
        raise InputError("a file is listed twice")
    stems = [Path(file).stem for file in args.files]
    names = stems if len(set(stems)) == len(stems) else args.files
    tables = {n: reading.read_file(file, args) for n, file in zip(names, args.files, strict=True)}
    notes = [note for table in tables.values() for note in Hints.of(table).notes]
    options = "best", "column", "system", "by", "paired", "half_width", "level", "missing"
    data = tables if len(tables) > 1 else tables[names[0]]
    rankings = compare(data, note=notes.append, **{name: getattr(args, name) for name in options})
    if args.json:
        objects = [vars(r) | {"systems": r.systems.to_dict("records")} for r in rankings]
        print(json.dumps(objects, indent=1, allow_nan=False))
    else:
        for ranking in rankings:
            _show(ranking, args.best, args.half_width)
    for note in dict.fromkeys(notes):
        say(note, to_stderr=args.json)
    return 0


def _show(ranking: Ranking, best: str, goal: float | None) -> None:
    numbers, extreme = (
        ["mean", "difference", "low", "high"],
        "smallest" if best == "min" else "largest",
    )
    rows = [
        [
            row["system"],
            f"{row['n']:,}",
            *(to_width(row[name], ranking.half_width) for name in numbers),
            *([f"{row['more_replications']:,}"] if goal else []),
        ]
        for row in ranking.systems.to_dict("records")
    ]
    caption = (
        f"{ranking.column or 'Systems'}: each mean minus the {extreme} of the others, at "
        f"{100 * ranking.level:g}% together"
    )
    print(
        Table(
            caption,
            ["system", "n", *numbers, *[f"more for ±{goal:g}" if goal else ""] * bool(goal)],
            rows,
        ).plain()
    )
    say(
        f"Best: {ranking.best}."
        if ranking.best is not None
        else f"Not settled: the best is one of {', '.join(ranking.candidates)}."
    )
    say(
        f"Compared as {'paired' if ranking.paired else 'independent'} ({ranking.reason}); the "
        f"half-width is {ranking.half_width:.4g}."
    )
    if ranking.more_if_spherical is not None:
        say(
            "If all differences are equally variable, the large-k procedure needs "
            f"{ranking.more_if_spherical:,} more."
        )
    for warning in ranking.warnings:
        say(f"Warning: {warning}.")
    print()
