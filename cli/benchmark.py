"""simcover benchmark"""

import argparse
import re
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import Progress

from .._runtime.arguments import shell_words
from .._runtime.checks import InputError, check_choice
from .._runtime.terminal import terminal
from ..processes.streams import Streams
from ..studies import engine
from ..studies.benchmarking import BenchmarkResult, benchmark, export_paths, from_table, sweep
from ..studies.benchmarking.benchmark import checked_levels, replications_for
from ..studies.benchmarking.exporting import FORMATS
from ..studies.benchmarking.kinds import KINDS
from ..studies.benchmarking.methods import Method, named, parameters
from ..studies.benchmarking.running.answers import CapReached
from ..studies.benchmarking.running.calling import Caller
from ..studies.benchmarking.running.design import BenchmarkDesign
from ..studies.benchmarking.running.precomputed import PrecomputedIntervals
from ..studies.benchmarking.running.probes import PluginWarning
from ..studies.benchmarking.running.trials import Block, Trial
from ..studies.benchmarking.scoring.ranking import RANKINGS
from ..studies.benchmarking.suites import SUITES, SuiteLike
from .figure_flags import add_figure_flags, figure_style
from .user_code import literal, load_object

_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^(]*\))")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "estimators",
        nargs="*",
        metavar="FILE.py:FUNCTION",
        help="an interval, f(x, level); an estimator of σ², a warm-up rule or a bias test, f(x); "
        "a sequential or selection procedure; or FILE.csv, the intervals of exported paths",
    )
    add(
        "--suite",
        metavar="NAME",
        help=f"{', '.join(SUITES)}, or FILE.py:NAME of your own process or scenarios (default: "
        "steady-state)",
    )
    add(
        "--kind",
        choices=list(KINDS),
        help="of your functions, if neither their arguments nor the suite show it",
    )
    add("--replications", type=int, metavar="N", help="per scenario (default: 1000)")
    add(
        "--target-se",
        type=float,
        metavar="SE",
        help="as many replications as keep every coverage's standard error below this",
    )
    add(
        "--level",
        type=levels,
        default=0.9,
        metavar="P",
        help="or several, as 0.9,0.95 (default: %(default)s)",
    )
    add(
        "--baselines",
        metavar="A,B",
        help="their names, such as geyer or 'batch_means(batches=30)', or 'none' (default: the "
        "suite's)",
    )
    add(
        "--featured",
        metavar="A,B",
        help="the baselines beside yours in the detailed tables and figures (default: the leading "
        "ones, and batch means)",
    )
    add(
        "--sweep",
        action="append",
        metavar="NAME=A,B",
        help="run each function at these values of a parameter; give it twice for two parameters",
    )
    add(
        "--rank",
        choices=list(RANKINGS),
        default="penalised",
        help="by penalised width, calibrated width, or the interval score (default: %(default)s)",
    )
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
    add(
        "--export",
        type=Path,
        metavar="DIR",
        help="write the suite's paths there, for a method in another language, and score nothing",
    )
    add(
        "--export-format",
        choices=FORMATS,
        default=FORMATS[0],
        help="8 bytes a value, or text (default: %(default)s)",
    )
    add_figure_flags(parser)


def levels(text: str) -> list[float]:
    return [float(word) for word in text.split(",")]


def run(args: argparse.Namespace) -> int:
    methods = _methods(args)
    suite = load_object(args.suite) if args.suite and ":" in args.suite else args.suite
    if args.export:
        return _export(methods, suite, args)
    if args.replay:
        return _replay(methods, suite, args)
    # Warnings about plug-ins are shown below the leaderboard.
    quiet_plugins = warnings.catch_warnings(action="ignore", category=PluginWarning)
    with _progress_bar() as progress, quiet_plugins:
        result = benchmark(
            *methods,
            suite=suite,
            replications=args.replications,
            target_se=args.target_se,
            level=args.level,
            baselines=_baselines(args.baselines),
            seed=args.seed,
            cores=args.cores,
            out=args.out,
            progress=progress,
            rank=args.rank,
            featured=_baselines(args.featured),
            figure_style=figure_style(args),
        )
    _show(result, methods)
    print(terminal(f"Report: {args.out / 'report.html'}"))
    return 0


def _methods(args: argparse.Namespace) -> list[Method]:
    methods = named(_method(reference) for reference in args.estimators)
    if args.kind:
        methods = [replace(method, kind=method.kind or args.kind) for method in methods]
    if args.sweep is None:
        return methods
    known = {name for method in methods for name in parameters(method.function)}
    values = {}
    for text in args.sweep:
        parameter, _, listed = text.partition("=")
        words = listed.split(",")
        names_another = any("=" in word and word.split("=")[0].strip() in known for word in words)
        if not listed or names_another or not methods or len(_functions(methods)) < len(methods):
            raise InputError(
                "--sweep needs a function and values, as in --sweep batches=5,10,20; give it "
                "again for a second parameter"
            )
        if parameter in values:
            raise InputError(f"--sweep names {parameter} twice; list its values in one")
        values[parameter] = [literal(word) for word in words]
    return named(sweep(method, **values) for method in methods)


def _functions(methods: list[Method]) -> list[Method]:
    return [method for method in methods if not isinstance(method, PrecomputedIntervals)]


def _method(reference: str) -> Any:
    if reference.lower().endswith(".csv"):
        return from_table(reference)
    found = load_object(reference)
    return found if isinstance(found, dict) else {reference.rpartition(":")[2]: found}


def _baselines(text: str | None) -> list[str] | None:
    if text is None:
        return None
    names = [name.strip() for name in _COMMA_OUTSIDE_BRACKETS.split(text)]
    return [name for name in names if name not in ("", "none")]


@contextmanager
def _progress_bar() -> Iterator[engine.Progress]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Simulating", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _show(result: BenchmarkResult, methods: list[Method]) -> None:
    print(result)
    functions = [method.name for method in _functions(methods)]
    own = result.failures.loc[result.failures["estimator"].isin(functions)]
    for first in own.head(1).to_dict("records"):
        flags = shell_words("--replay", first["scenario"], str(first["replication"]))
        print(terminal(f"To see it again, add: {flags}"))


def _export(methods: list[Method], suite: SuiteLike | None, args: argparse.Namespace) -> int:
    if methods:
        raise InputError("--export only writes paths; score estimators in another command")
    replications = replications_for(args.replications, args.target_se)
    index = export_paths(
        args.export,
        suite="steady-state" if suite is None else suite,
        replications=replications,
        seed=args.seed,
        format=args.export_format,
    )
    words = ["simcover", "benchmark", "INTERVALS.csv", "--replications", str(replications)]
    words += ["--seed", str(args.seed)]
    if args.suite:
        words += ["--suite", args.suite]
    print(terminal(f"{index} lists the paths. Score their intervals with:"))
    print(terminal(shell_words(*words)))
    return 0


def _replay(methods: list[Method], suite: SuiteLike | None, args: argparse.Namespace) -> int:
    name, number = args.replay
    functions = _functions(methods)
    if not functions or not number.isdecimal():
        raise InputError("--replay needs an estimator, a scenario's name and a replication number")
    design = BenchmarkDesign.of(functions, suite, baselines=[])
    scenarios = {scenario.name: scenario for scenario in design.suite.scenarios}
    as_shown = {scenario.display_name: key for key, scenario in scenarios.items()}
    typed = name if name in scenarios else as_shown.get(name, name)
    name = check_choice("the scenario", typed, scenarios)
    scenario = scenarios[name]
    block = Block.drawn(scenario, Streams.of([int(number)], args.seed, name))
    level, status = checked_levels(args.level)[0], 0
    for method in design.plugins:
        call = Caller(method, scenario, level)
        try:
            answer = call(block.data(method, 0), block.streams)
            print(terminal(f"{method.name} returned {answer!r}"))
        except (Exception, CapReached):  # here the traceback is what was asked for
            traceback.print_exc()
            status = 1
        else:
            for _, reason in Trial(scenario, method, level).record(block.streams).failures:
                print(terminal(f"That is a failure: it {reason}"))
    return status
