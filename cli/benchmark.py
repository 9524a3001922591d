"""simcover benchmark"""

import argparse
import shlex
import traceback
import warnings
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from .._runtime.checks import InputError, choice
from .._runtime.terminal import terminal
from ..processes.streams import Streams
from ..studies.benchmarking import benchmark
from ..studies.benchmarking.layout import paired_table
from ..studies.benchmarking.methods import Method, as_methods, caller
from ..studies.benchmarking.study import kind_and_suite
from ..studies.benchmarking.suites import SUITES, SuiteLike
from ..studies.benchmarking.trials import Draws
from .user_code import load_object


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "estimators",
        nargs="*",
        metavar="FILE.py:FUNCTION",
        help="function(x, level) returns (low, high)",
    )
    add(
        "--suite",
        metavar="NAME",
        help=f"{', '.join(SUITES)}, or FILE.py:NAME of your own process or scenarios (default: "
        "steady-state)",
    )
    add("--replications", type=int, metavar="N", help="of each scenario (default: 1000)")
    add(
        "--target-se",
        type=float,
        metavar="SE",
        help="as many replications as keep every coverage's standard error below this",
    )
    add("--level", type=float, default=0.9, metavar="P", help="default: %(default)s")
    add("--baselines", metavar="A,B", help="their names, or 'none' (default: the suite's)")
    add("--seed", type=int, default=1, metavar="N", help="default: %(default)s")
    add("--cores", type=int, metavar="N", help="default: all")
    add(
        "--out",
        type=Path,
        default=Path("benchmark-results"),
        metavar="DIR",
        help="default: %(default)s",
    )
    add(
        "--replay",
        nargs=2,
        metavar=("SCENARIO", "REPLICATION"),
        help="run one replication, and show its result or traceback",
    )


def run(args: argparse.Namespace) -> int:
    methods = as_methods(
        {reference.rpartition(":")[2]: load_object(reference)} for reference in args.estimators
    )
    suite = load_object(args.suite) if args.suite and ":" in args.suite else args.suite
    if args.replay:
        return _replay(methods, suite, args)
    baselines = args.baselines and [name for name in args.baselines.split(",") if name != "none"]
    console = Console(stderr=True)
    with (
        Progress(console=console, transient=True, disable=not console.is_terminal) as bar,
        warnings.catch_warnings(action="ignore"),
    ):
        task = bar.add_task("Simulating", total=None)
        result = benchmark(
            *methods,
            suite=suite,
            replications=args.replications,
            target_se=args.target_se,
            level=args.level,
            baselines=baselines,
            seed=args.seed,
            cores=args.cores,
            out=args.out,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
        )
    if methods and len(result.paired):
        print(paired_table(result).plain())
    print(result)
    own = result.failures[result.failures["estimator"].isin([method.name for method in methods])]
    for first in own.head(1).to_dict("records"):
        flags = shlex.join(["--replay", first["scenario"], str(first["replication"])])
        print(terminal(f"To see it again, add: {flags}"))
    print(terminal(f"Report: {args.out / 'report.html'}"))
    return 0


def _replay(methods: list[Method], suite: SuiteLike | None, args: argparse.Namespace) -> int:
    name, number = args.replay
    if not methods or not number.isdecimal():
        raise InputError("--replay needs an estimator, a scenario's name and a replication number")
    scenarios = {
        scenario.name: scenario for scenario in kind_and_suite(methods, suite)[1].scenarios
    }
    scenario, status = scenarios[choice("the scenario", name, scenarios)], 0
    for method in methods:
        x = scenario.process.sample([int(number)], scenario.n, seed=args.seed, name=name)
        data = x if method.vectorised else x[0]
        if scenario.precision:
            data = Draws(scenario, Streams.of([int(number)], args.seed, name), x[0])
        try:
            print(
                terminal(
                    f"{method.name} returned "
                    f"{caller(method, args.level, scenario.precision)(data)!r}"
                )
            )
        except Exception:  # here the traceback is what was asked for
            traceback.print_exc()
            status = 1
    return status
