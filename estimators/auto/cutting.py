"""Taking runs apart, summing them up, and removing their starts."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._runtime.checks import InputError
from ..core.inputs import Floats
from ..estimands import Estimand, Ratio, ShareAbove
from ..runs import Runs
from ..several_runs.spacing import equally_spaced, one_run

_MOST_BINS = 5000


def starts(runs: Runs) -> NDArray[np.int64]:
    return np.cumsum(runs.lengths) - runs.lengths


def totals(runs: Runs, column: Floats) -> Floats:
    """The sum of `column` over each run."""
    return np.add.reduceat(column, starts(runs))


def first_runs(runs: Runs, count: int) -> Runs:
    lengths = runs.lengths[:count]
    return _rows(runs, slice(lengths.sum()), lengths)


def end_to_end(runs: Runs) -> Runs:
    """The runs as one, each one's clock going on from the last."""
    joined = replace(runs, lengths=runs.lengths.sum(keepdims=True))
    if runs.times is None:
        return joined
    return replace(joined, times=np.cumsum(runs.weights) - runs.weights)


def summaries(runs: Runs, estimand: Estimand) -> Runs:
    """Replications that hold each run's mean or share; for a ratio, its two totals."""
    if isinstance(estimand, Ratio) and runs.denominators is not None:
        numerators = Runs.replications(totals(runs, runs.values))
        return replace(numerators, denominators=totals(runs, runs.denominators))
    if isinstance(estimand, ShareAbove):
        runs = estimand.indicators(runs)
    if runs.times is None:
        return Runs.replications(totals(runs, runs.values) / runs.lengths)
    weights = runs.weights
    durations = totals(runs, weights)
    if not durations.all():
        raise InputError("no time passes in some run, so it has no time average")
    return Runs.replications(totals(runs, runs.values * weights) / durations)


def without_first(runs: Runs, count: int | NDArray[np.int64]) -> Runs:
    """Without the first `count` values of each run."""
    if not np.any(count):
        return runs
    if np.any(runs.lengths <= count):
        raise InputError("the warm-up leaves nothing of some runs")
    first_kept = np.repeat(starts(runs) + count, runs.lengths)
    return _rows(runs, np.arange(len(runs.values)) >= first_kept, runs.lengths - count)


def from_time(runs: Runs, clock: Floats, time: float | Floats) -> Runs:
    """What is left once `clock` reaches `time`. A state that holds then is kept from then on."""
    limit = np.repeat(np.broadcast_to(time, runs.count), runs.lengths)
    if runs.times is None:
        return without_first(runs, totals(runs, (clock < limit).astype(float)).astype(np.int64))
    if np.any(clock[np.cumsum(runs.lengths) - 1] <= time):
        raise InputError("the warm-up leaves nothing of some runs")
    begun = totals(runs, (clock <= limit).astype(float)).astype(np.int64)
    return without_first(replace(runs, times=np.maximum(clock, limit)), np.maximum(begun - 1, 0))


def evenly_spaced(runs: Runs) -> tuple[list[Floats], float]:
    """Each run as a series in equal steps, and the step: 1, or a stretch of time to average."""
    cuts = starts(runs)[1:]
    if runs.times is None:
        return np.split(runs.values, cuts), 1.0
    pairs = zip(np.split(runs.values, cuts), np.split(runs.times, cuts), strict=True)
    each = [one_run(values, times - times[0]) for values, times in pairs]
    longest = float(totals(runs, runs.weights).max())
    if longest == 0:
        raise InputError("no time passes, so there is no time average")
    step = longest / min(runs.lengths.max(), _MOST_BINS)
    return [series for series in equally_spaced(each, step) if len(series)], step


def without_steps(runs: Runs, steps: int, step: float) -> Runs:
    """Without the first `steps` of the series that `evenly_spaced` gave."""
    if runs.times is None or steps == 0:
        return without_first(runs, steps)
    return from_time(runs, runs.times, runs.times[starts(runs)] + steps * step)


def _rows(runs: Runs, kept: slice | NDArray[np.bool_], lengths: NDArray[np.int64]) -> Runs:
    times = None if runs.times is None else runs.times[kept]
    denominators = None if runs.denominators is None else runs.denominators[kept]
    return Runs(runs.values[kept], lengths, times, denominators)
