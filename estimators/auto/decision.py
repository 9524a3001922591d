"""The whole decision: which warm-up, which method, and whether to trust the result."""

from dataclasses import replace

import numpy as np

from ..._runtime.checks import InputError
from ..core.interval import Flag, Interval, quietly
from ..entry import MethodEntry
from ..estimands import Estimand, Mean, Quantile, Ratio, ShareAbove
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..runs import Layout, Runs
from ..several_runs.common_warmup import common_warmup
from ..several_runs.pooled_quantile import pooled_quantile
from ..warmup.truncation import confirmed_mser
from . import diagnostics as doubts
from .choice import recommended
from .cutting import end_to_end, evenly_spaced, summaries, without_steps
from .question import Answer, Question


def answer(runs: Runs, question: Question) -> Answer:
    """The interval that `analyze` gives for one experiment."""
    if question.method and not question.method.answers(question.estimand):
        raise InputError(
            f"method {question.method.name} does not estimate the {question.estimand.words}; "
            "leave it out to get one that does"
        )
    with quietly():
        if runs.layout is Layout.REPLICATIONS:
            found = _of_replications(runs, question)
        elif runs.layout is Layout.ONE_RUN:
            found = _of_one_run(runs, question)
        else:
            found = _of_several_runs(runs, question)
    if isinstance(question.estimand, ShareAbove):
        return replace(found, interval=_within_0_and_1(found.interval))
    return found


def without_common_warmup(runs: Runs) -> tuple[Runs, bool]:
    """Several runs after their joint warm-up, and whether they have settled by then."""
    series, step = evenly_spaced(runs)
    warmup = common_warmup(series)
    return without_steps(runs, warmup.cut, step), warmup.settled


def _of_replications(runs: Runs, question: Question) -> Answer:
    method = question.method or recommended(runs, question.estimand)
    interval = _apply(method, runs, question.estimand, question.level)
    found = [*interval.warnings, *doubts.of_replications(runs.values, method)]
    return Answer(interval, method, interval.dropped, doubts=tuple(found))


def _of_one_run(run: Runs, question: Question) -> Answer:
    method = question.method or recommended(run, question.estimand)
    kept = run
    settled = True
    if question.find_warmup and not question.method and len(run.values) >= 2 * MINIMUM_LENGTH:
        (series,), step = evenly_spaced(run)
        warmup = confirmed_mser(series)
        kept = without_steps(run, warmup.cut, step)
        settled = warmup.settled
    interval = _apply(method, kept, question.estimand, question.level)
    found = list(interval.warnings)
    if not settled and not interval.flags & Flag.DRIFTING:
        found.append("the warm-up may last beyond half the run: make the run longer")
    if method.takes is Layout.REPLICATIONS:
        found += doubts.of_replications(kept.values, method)
    removed = len(run.values) - len(kept.values) + interval.dropped
    long_enough = settled and not interval.flags if method.judges_length else None
    return Answer(interval, method, removed, long_enough, tuple(found))


def _of_several_runs(runs: Runs, question: Question) -> Answer:
    given = question.method
    if given is None and question.steady_state:
        found = _by_method_for_runs(runs, question, recommended(runs, question.estimand))
    elif given is not None and given.takes is Layout.SEVERAL_RUNS:
        found = _by_method_for_runs(runs, question, given)
    elif question.steady_state:
        found = _after_common_warmup(runs, question)
    else:
        found = _of_whole_runs(runs, question)
        found = _doubted(found, doubts.of_whole_runs(runs, question))
    if not any("repeat" in doubt for doubt in found.doubts):
        found = _doubted(found, doubts.of_copied_runs(runs))
    return replace(found, interval=replace(found.interval, n=runs.count))


def _by_method_for_runs(runs: Runs, question: Question, method: MethodEntry) -> Answer:
    interval = _apply(method, runs, question.estimand, question.level)
    long_enough = not interval.flags if method.judges_length else None
    return Answer(interval, method, interval.dropped, long_enough, interval.warnings)


def _after_common_warmup(runs: Runs, question: Question) -> Answer:
    kept, settled = without_common_warmup(runs)
    found = _of_whole_runs(kept, question)
    found = replace(found, removed=found.removed + len(runs.values) - len(kept.values))
    if settled:
        return found
    return _doubted(found, ["the warm-up may last beyond half of each run: make them longer"])


def _of_whole_runs(runs: Runs, question: Question) -> Answer:
    estimand = question.estimand
    if question.method and question.method.takes is Layout.ONE_RUN:
        return _of_one_run(end_to_end(runs), question)
    if isinstance(estimand, Quantile):
        if question.method:
            raise InputError(f"method {question.method.name} needs independent values, not runs")
        method = recommended(Runs.replications(runs.lengths), Mean())
        interval = pooled_quantile(runs, estimand, method, question.level)
        return Answer(interval, method, doubts=interval.warnings)
    of_summaries = estimand if isinstance(estimand, Ratio) else Mean()
    return _of_replications(summaries(runs, estimand), replace(question, estimand=of_summaries))


def _apply(method: MethodEntry, runs: Runs, estimand: Estimand, level: float) -> Interval:
    """A method that knows nothing of times is given averages over equal stretches of time."""
    if method.timed and runs.times is None:
        raise InputError(f"method {method.name} needs values weighted by time; see --weight")
    if method.takes is Layout.SEVERAL_RUNS and runs.layout is not Layout.SEVERAL_RUNS:
        raise InputError(f"method {method.name} needs several runs; see --by")
    if runs.times is None or method.timed:
        return method.apply(runs, estimand, level)
    if isinstance(estimand, Quantile):
        raise InputError(f"method {method.name} cannot weight by time; see --weight")
    if isinstance(estimand, ShareAbove):
        runs = estimand.indicators(runs)
    series, _ = evenly_spaced(runs)
    return method.apply(Runs.several(series), Mean(), level)


def _doubted(found: Answer, more: list[str]) -> Answer:
    return replace(found, doubts=(*found.doubts, *more))


def _within_0_and_1(interval: Interval) -> Interval:
    low, high = np.clip([interval.low, interval.high], 0, 1).tolist()
    return replace(interval, low=low, high=high)
