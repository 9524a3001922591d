"""The whole decision: which warm-up, which method, and whether to trust the result."""

from dataclasses import dataclass, replace

import numpy as np

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError
from ..core.interval import Flag, Interval, quietly
from ..entry import MethodEntry
from ..estimands import Estimand, Mean
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..registry import METHODS
from ..runs import Layout, Runs
from ..warmup.detection import bin_width, find_warmup
from . import checks
from .choice import recommended, require_estimand
from .diagnostics import Code, Diagnostic, from_flags


@dataclass(frozen=True)
class Question:
    estimand: Estimand
    level: float
    method: MethodEntry | None = None
    """If it is None, simcover chooses the method."""
    find_warmup: bool = True
    """Whether to find the warm-up of one run."""
    steady_state: bool = False
    """Whether to find the warm-up of several runs. Otherwise they are terminating runs."""

    def method_for(self, runs: Runs) -> MethodEntry:
        return self.method or recommended(runs.layout, self.estimand, runs.times is not None)


@dataclass(frozen=True)
class Answer:
    interval: Interval
    method: MethodEntry
    removed: int
    long_enough: bool | None
    diagnostics: list[Diagnostic]


def answer(runs: Runs, question: Question) -> Answer:
    """The interval that `analyze` gives for one experiment."""
    if question.method:
        require_estimand(question.method, question.estimand)
    with quietly():
        if runs.layout is Layout.SEVERAL_RUNS:
            result = _of_several_runs(runs, question)
        elif runs.layout is Layout.ONE_RUN:
            result = _of_one_run(runs, question)
        else:
            result = _of_replications(runs, question)
    if question.estimand.is_proportion:
        low, high = np.clip([result.interval.low, result.interval.high], 0, 1).tolist()
        return replace(result, interval=replace(result.interval, low=low, high=high))
    return result


def _of_replications(runs: Runs, question: Question) -> Answer:
    result = _apply(question.method_for(runs), runs, question)
    result.diagnostics.extend(checks.of_replications(runs, result.method))
    return replace(result, long_enough=None)


def _of_one_run(run: Runs, question: Question) -> Answer:
    kept = run
    settled = True
    if question.find_warmup and not question.method and len(run.values) >= 2 * MINIMUM_LENGTH:
        warmup = find_warmup(run, question.estimand)
        kept = run.after(warmup.length)
        settled = warmup.settled
    result = _apply(question.method_for(run), kept, question)
    if not settled:
        result = replace(result, long_enough=False)
        if not result.interval.flags & Flag.DRIFTING:
            result.diagnostics.append(Diagnostic(Code.LONG_WARMUP))
    if result.method.takes is Layout.REPLICATIONS:
        result.diagnostics.extend(checks.of_replications(kept, result.method))
    return _with_cut_counted(result, run, kept)


def _of_several_runs(runs: Runs, question: Question) -> Answer:
    chosen = question.method
    method_takes_runs = chosen.takes is Layout.SEVERAL_RUNS if chosen else question.steady_state
    if method_takes_runs:
        result = _apply(question.method_for(runs), runs, question)
    elif question.steady_state:
        warmup = find_warmup(runs, question.estimand)
        kept = runs.after(warmup.length)
        result = _with_cut_counted(_of_terminating_runs(kept, question), runs, kept)
        if not warmup.settled:
            result.diagnostics.append(Diagnostic(Code.LONG_COMMON_WARMUP))
    else:
        result = _of_terminating_runs(runs, question)
        result.diagnostics.extend(
            checks.of_terminating_runs(runs, question.estimand, question.level)
        )
    if all(diagnostic.code is not Code.REPEATED_REPLICATIONS for diagnostic in result.diagnostics):
        result.diagnostics.extend(checks.of_repeated_runs(runs))
    return replace(result, interval=replace(result.interval, n=runs.count))


def _of_terminating_runs(runs: Runs, question: Question) -> Answer:
    if question.method and question.method.takes is Layout.ONE_RUN:
        return _of_one_run(runs.joined(), question)
    if question.estimand.is_smooth:
        estimand, replications = question.estimand.summarised(runs)
        return _of_replications(replications, replace(question, estimand=estimand))
    if question.method:
        raise InputError(f"method {question.method.name} needs independent values, not runs")
    name = "terminating_quantile" if runs.times is None else "terminating_time_quantile"
    return _apply(METHODS[name], runs, question)


def _apply(method: MethodEntry, runs: Runs, question: Question) -> Answer:
    """Apply `method`. If it takes no times, give it averages over equal bins of time."""
    estimand = question.estimand
    if method.timed and runs.times is None:
        raise InputError(
            f"method {method.name} needs values weighted by time; see {argument('weight')}"
        )
    if method.takes is Layout.SEVERAL_RUNS and runs.layout is not Layout.SEVERAL_RUNS:
        raise InputError(f"method {method.name} needs several runs; see {argument('by')}")
    if runs.times is not None and not method.timed:
        if not estimand.is_mean:
            raise InputError(
                f"method {method.name} cannot weight by time; see {argument('weight')}"
            )
        runs = Runs.several(estimand.transformed(runs).binned(bin_width(runs)))
        estimand = Mean()
    interval = method.apply(runs, estimand, question.level)
    long_enough = not interval.flags if method.judges_length else None
    return Answer(interval, method, interval.dropped, long_enough, from_flags(interval.flags))


def _with_cut_counted(result: Answer, runs: Runs, kept: Runs) -> Answer:
    return replace(result, removed=result.removed + len(runs.values) - len(kept.values))
