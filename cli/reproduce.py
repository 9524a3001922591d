"""simcover reproduce"""

import argparse
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from .._runtime import storage
from .._runtime.checks import check_int
from .._runtime.interrupts import raise_if_interrupted
from .._runtime.terminal import terminal
from ..studies import papers
from ..studies.reproduction import folder, sources
from ..studies.reproduction.plan import DEFAULT_SEED, SIZES, Plan, paper_names
from ..studies.reproduction.progress import proportion_done
from ..studies.reproduction.staging import CannotBeSent, stage
from .figure_flags import add_figure_flags, figure_style
from .output import say
from .workflow_log import logged

if TYPE_CHECKING:
    from ..studies.any_paper.prepared import PreparedPaper

_ROOT = Path(__file__).parent.parent
_LOG = "snakemake.log"
_UP_TO_DATE = "Nothing to be done: these are stored results. A new --out computes them again."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Anything after -- goes to Snakemake, as in: -- --profile profiles/slurm"
    add = parser.add_argument
    add(
        "papers",
        nargs="*",
        metavar="PAPER",
        help=f"a .py file that defines a simcover.Paper, or any of {', '.join(papers.NAMES)} "
        "(default: all of those)",
    )
    add(
        "--size",
        choices=SIZES,
        default="paper",
        help="how many replications (default: the papers' own)",
    )
    add("--scale", type=int, default=1, metavar="N", help="multiply the size's replications by N")
    add("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    add("--seed", type=int, default=DEFAULT_SEED, metavar="N", help="default: %(default)s")
    add("--cores", type=int, metavar="N", help="default: all")
    add("--verbose", action="store_true", help="show Snakemake's log in place of a progress bar")
    add_figure_flags(parser)
    parser.set_defaults(passed_on=[])


def run(args: argparse.Namespace) -> int:
    plan = Plan.of(Plan(args.size, args.seed, args.scale, figure_style(args)).config)
    cores = None if args.cores is None else check_int("--cores", args.cores)
    words = [word for given in dict.fromkeys(args.papers) for word in _words(given)]
    names = [sources.built_in_name(word) for word in words if not sources.is_file(word)]
    own = [sources.from_file(word) for word in words if sources.is_file(word)]
    plan = sources.including(plan, own)
    wanted = paper_names(",".join([*names, *(paper.name for paper in own)]), plan)
    with folder.claimed(args.out, plan, wanted):
        sources.warn_if_replacing(own, args.out)
        is_quiet = not args.verbose and not args.passed_on
        if is_quiet and folder.is_published(args.out, plan, wanted):
            say(_UP_TO_DATE, to_stderr=True)
        elif not _staged(own, plan, args):
            from ..studies.reproduction.reproduce import run_here  # slow to load

            run_here([*map(sources.built_in, dict.fromkeys(names)), *own], plan, args.out, cores=1)
        else:
            work = args.out.resolve() / storage.WORK
            command = _command(plan, wanted, work, cores) + args.passed_on
            if not is_quiet:
                return _snakemake(command)
            progress = partial(proportion_done, plan, wanted, work)
            if status := _run_quietly(command, work / _LOG, progress):
                return status
        print("\n".join(map(terminal, folder.verdicts(args.out, wanted))))
    return 0


def _words(given: str) -> list[str]:
    """Built-in papers may be separated by commas."""
    return [given] if sources.is_file(given) else list(filter(None, given.split(",")))


def _staged(own: "Sequence[PreparedPaper]", plan: Plan, args: argparse.Namespace) -> bool:
    """Hand the user's papers to the jobs. Return False, with a warning, if that cannot be done."""
    try:
        for paper in own:
            stage(paper, plan, args.out.resolve() / storage.WORK)
    except CannotBeSent as error:
        if args.passed_on:
            raise
        warnings.warn(f"{error}, so one core is used", stacklevel=1)
        return False
    return True


def _command(plan: Plan, wanted: list[str], work: Path, cores: int | None) -> list[str]:
    # A cluster's job starts in the work folder, but is not given --directory.
    # The last comma keeps Snakemake from reading a name such as 1e5 as a number.
    config = plan.config | {"papers": ",".join(wanted) + ",", "out": "..", "claimed": 1}
    return [
        *("--config", *(f"{name}={value}" for name, value in config.items())),
        *("--snakefile", str(_ROOT / "Snakefile")),
        *("--directory", str(work)),
        *("--workflow-profile", str(_ROOT / "profiles" / "default")),
        *("--cores", str(cores or "all")),
    ]


def _snakemake(command: list[str]) -> int:
    """Run Snakemake in this process, so that a signal sent to the command stops the work too."""
    from snakemake.cli import main

    try:
        return main(command) or 0
    except SystemExit as ending:
        if ending.code:
            raise
        return 0


def _run_quietly(command: list[str], log: Path, progress: Callable[[], float]) -> int:
    try:
        with logged(log, progress):
            return _snakemake(command)
    except SystemExit:
        raise_if_interrupted()
        sys.stderr.write(log.read_text(encoding="utf-8", errors="replace"))
        say(f"simcover reproduce: error: the workflow failed; its log is {log}", to_stderr=True)
        return 1
