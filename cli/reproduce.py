"""simcover reproduce"""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from .._runtime import storage
from .._runtime.checks import check_int
from .._runtime.interrupts import raise_if_interrupted
from .._runtime.terminal import terminal
from ..studies import papers
from ..studies.reproduction import folder
from ..studies.reproduction.plan import DEFAULT_SEED, SIZES, Plan, paper_names
from ..studies.reproduction.progress import proportion_done
from .figure_flags import add_figure_flags, figure_style
from .output import say
from .workflow_log import logged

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
        help=f"any of {', '.join(papers.NAMES)} (default: all)",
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
    wanted = paper_names(",".join(args.papers).lower())
    work = args.out.resolve() / storage.WORK
    command = _command(plan, wanted, work, args.cores) + args.passed_on
    folder.require_room(args.out, plan, wanted)  # first, so that a refused folder gets no lock
    with storage.locked(args.out):
        folder.require_room(args.out, plan, wanted)  # a run that it waited for may have changed it
        if args.verbose or args.passed_on:
            return _snakemake(command)
        if folder.is_published(args.out, plan, wanted):
            say(_UP_TO_DATE, to_stderr=True)
        elif status := _run_quietly(
            command, work / _LOG, partial(proportion_done, plan, wanted, work)
        ):
            return status
        print("\n".join(map(terminal, folder.verdicts(args.out, wanted))))
    return 0


def _command(plan: Plan, wanted: list[str], work: Path, cores: int | None) -> list[str]:
    # A cluster's job starts in the work folder, but is not given --directory.
    config = plan.config | {"papers": ",".join(wanted), "out": "..", "claimed": 1}
    return [
        *("--config", *(f"{name}={value}" for name, value in config.items())),
        *("--snakefile", str(_ROOT / "Snakefile")),
        *("--directory", str(work)),
        *("--workflow-profile", str(_ROOT / "profiles" / "default")),
        *("--cores", "all" if cores is None else str(check_int("--cores", cores))),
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
