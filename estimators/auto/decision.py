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
    """None leaves the choice to simcover."""
    find_warmup: bool = True
    """Whether to find the warm-up of one run."""
    steady_state: bool = False
    """Whether to find that of several runs, which are otherwise taken for terminating runs."""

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
            found = _of_several_runs(runs, question)
        elif runs.layout is Layout.ONE_RUN:
            found = _of_one_run(runs, question)
        else:
            found = _of_replications(runs, question)
    if question.estimand.is_proportion:
        low, high = np.clip([found.interval.low, found.interval.high], 0, 1).tolist()
        return replace(found, interval=replace(found.interval, low=low, high=high))
    return found


def _of_replications(runs: Runs, question: Question) -> Answer:
    found = _apply(question.method_for(runs), runs, question)
    found.diagnostics.extend(checks.of_replications(runs.values, found.method))
    return replace(found, long_enough=None)


def _of_one_run(run: Runs, question: Question) -> Answer:
    kept = run
    settled = True
    if question.find_warmup and not question.method and len(run.values) >= 2 * MINIMUM_LENGTH:
        warmup = find_warmup(run, question.estimand)
        kept = run.after(warmup.length)
        settled = warmup.settled
    found = _apply(question.method_for(run), kept, question)
    if not settled:
        found = replace(found, long_enough=False)
        if not found.interval.flags & Flag.DRIFTING:
            found.diagnostics.append(Diagnostic(Code.LONG_WARMUP))
    if found.method.takes is Layout.REPLICATIONS:
        found.diagnostics.extend(checks.of_replications(kept.values, found.method))
    return _counting_cut(found, run, kept)


def _of_several_runs(runs: Runs, question: Question) -> Answer:
    given = question.method
    by_a_method_for_runs = given.takes is Layout.SEVERAL_RUNS if given else question.steady_state
    if by_a_method_for_runs:
        found = _apply(question.method_for(runs), runs, question)
    elif question.steady_state:
        warmup = find_warmup(runs, question.estimand)
        kept = runs.after(warmup.length)
        found = _counting_cut(_of_terminating_runs(kept, question), runs, kept)
        if not warmup.settled:
            found.diagnostics.append(Diagnostic(Code.LONG_COMMON_WARMUP))
    else:
        found = _of_terminating_runs(runs, question)
        found.diagnostics.extend(
            checks.of_terminating_runs(runs, question.estimand, question.level)
        )
    if all(diagnostic.code is not Code.REPEATED_REPLICATIONS for diagnostic in found.diagnostics):
        found.diagnostics.extend(checks.of_repeated_runs(runs))
    return replace(found, interval=replace(found.interval, n=runs.count))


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
    """A method that takes no times is given averages over equal bins of time."""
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


def _counting_cut(found: Answer, runs: Runs, kept: Runs) -> Answer:
    return replace(found, removed=found.removed + len(runs.values) - len(kept.values))
